//! Running a projection again and again, until it meets its target.

use rayon::prelude::*;

use super::attempt::Attempt;
use super::forecast::{Forecast, Held, Plan, Watch};
use super::pooled::pooled_series;
use super::scan::Scan;
use super::simulate::observe;
use super::start::StartingStock;
use crate::eval::context::Context;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::weights::replicate_weights;
use crate::ir::{Formula, Hold, Quantity, Summary, Unknown, YearTarget};
use crate::numeric::scan::Grid;
use crate::numeric::statistics::mean;

/// From one end of a range, at 0, to the other. The steps are short near the low end, since a range
/// is often far too wide.
const OVER_A_RANGE: Grid = Grid {
    first: 2e-3,
    ratio: 1.6,
    end: 1.0,
};

/// One of a pool, or a projection by itself.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub forecast: &'a Forecast<'a>,
    pub start: &'a StartingStock,
    pub target: &'a YearTarget,
    pub summaries: &'a [Summary],
}

/// The replicates of all its members count as one sample.
pub struct Search<'a> {
    /// At least one.
    pub members: &'a [Member<'a>],
    pub context: &'a Context<'a>,
}

impl Search<'_> {
    /// The value for the `hold` that has none.
    pub fn constant(&self) -> Result<f64, Stop> {
        let member = self.members[0];
        let held = member.open_hold()?.1.measure.quantity;

        // The search runs from no fishing to much. What falls with fishing, as SPR does, is put on
        // a scale that rises.
        let falls = held.is_of_the_stock();
        let scale = self.scale(falls)?;
        let value_at = |position: f64| {
            if falls {
                scale * libm::exp(-position)
            } else {
                scale * position
            }
        };

        let varied = if falls || held == Quantity::F {
            "effort"
        } else {
            held.name()
        };
        let scan = Scan::new(member.forecast, member.target, varied);

        // A stock declines steadily with fishing, so long steps lose nothing. A catch has a peak to
        // step over.
        let (first, ratio) = if scan.aims_at_the_stock() {
            (0.5, 2.0)
        } else {
            (0.02, 1.4)
        };
        let end = if falls { 30.0 } else { 1e4 };

        let position = scan.run(Grid { first, ratio, end }, |position| {
            self.attempt(Held::Value(value_at(position)))
        })?;
        Ok(value_at(position))
    }

    /// The value of `solve`.
    pub fn unknown(&self, unknown: &Unknown) -> Result<f64, Stop> {
        let member = self.members[0];
        let lets = member.forecast.lets();

        let [low, high] = (unknown.range.each_ref()).map(|end| plain_value(end, lets, None));
        if low >= high || !(high - low).is_finite() {
            let detail = "this range does not run from a lower value to a higher one";
            return Err(Problem::unreachable(unknown.span, detail).into());
        }

        let value_at = |position: f64| low + position * (high - low);
        let attempt = |position| self.attempt(Held::Value(value_at(position)));

        let scan = Scan::new(member.forecast, member.target, &unknown.name);
        let position = scan
            .within(unknown, [low, high])
            .run(OVER_A_RANGE, attempt)?;
        Ok(value_at(position))
    }

    /// The most that a measure which `falls` with fishing can be, or else its value under light
    /// fishing. It is taken in the first year that has a fleet to move.
    fn scale(&self, falls: bool) -> Result<f64, Stop> {
        let members = self.members.par_iter();
        let scales = in_order(members.map(|member| member.scale(falls, self.context)))?;
        let greatest = scales.into_iter().fold(0.0, f64::max);

        Ok(if greatest > 0.0 { greatest } else { 1.0 })
    }

    pub(super) fn attempt(&self, held: Held) -> Result<Attempt, Stop> {
        let members = self.members.iter();
        let sides: Vec<[&Formula; 2]> = members.clone().map(Member::sides).collect();
        let plans: Vec<Plan> = (members.clone().zip(&sides))
            .map(|(member, sides)| member.plan(held, sides))
            .collect();

        let mut values = Vec::new();
        let mut asked = Vec::new();
        for sides in observe_pool(&plans, self.context)? {
            values.extend_from_slice(&sides[0]);
            asked.extend_from_slice(&sides[1]);
        }

        // A member that is solved by itself has all the weight.
        let weights = replicate_weights(members.map(|member| member.forecast.task));
        let weights = weights.as_deref().filter(|_| self.members.len() > 1);

        let kind = &self.members[0].target.kind;
        Ok(Attempt::of(kind, &values, &asked, weights))
    }
}

/// By plan, then formula, then replicate.
fn observe_pool(plans: &[Plan], context: &Context) -> Result<Vec<Vec<Vec<f64>>>, Stop> {
    let pooled = &pooled_series(plans, context)?;

    in_order(plans.par_iter().map(|plan| {
        let watch = plan.watch.clone();
        observe(
            Plan {
                pooled,
                watch,
                ..*plan
            },
            context,
        )
    }))
}

impl<'a> Member<'a> {
    fn sides(&self) -> [&'a Formula; 2] {
        let (aim, asked) = self.target.kind.sides();

        [&aim.formula, asked]
    }

    pub fn last_year(&self) -> i32 {
        let ends = self.summaries.iter().map(|summary| *summary.years.end());
        let first = *self.forecast.years.start();

        self.target
            .year
            .unwrap_or_else(|| ends.fold(first, i32::max))
    }

    fn plan(&self, held: Held, sides: &'a [&'a Formula]) -> Plan<'a> {
        let year = self.last_year();
        let watch = match self.target.year {
            Some(_) => Watch::by_year(sides, year..=year),
            None => Watch {
                summaries: self.summaries,
                overall: sides,
                ..Watch::by_year(&[], year..=year)
            },
        };

        Plan::new(self.forecast, self.start, held, watch)
    }

    /// With the first year in which it has a fleet to move.
    fn open_hold(&self) -> Result<(i32, &'a Hold), Stop> {
        let last = self.last_year();

        for year in *self.forecast.years.start()..=last {
            let period = self.forecast.period_in(year);

            if period.steers() && period.hold.value.is_none() {
                return Ok((year, period.hold));
            }
        }

        let detail = format!(
            "no fleet is scaled by this `hold` in any year up to {last}, so there is nothing to \
             solve for"
        );
        Err(Problem::unreachable(self.target.span, detail).into())
    }

    /// See [`Search::scale`].
    fn scale(&self, falls: bool, context: &Context) -> Result<f64, Stop> {
        let (year, hold) = self.open_hold()?;

        let system = self.forecast.system_in(year);
        if hold.measure.quantity == Quantity::Spr && system.regime.displaces_effort() {
            return Ok(1.0);
        }

        let level = if falls {
            0.0
        } else {
            0.2 * system.natural_level()
        };
        let measure = Formula::Measure(hold.measure.clone());
        let yearly = [&measure];

        let watch = Watch::by_year(&yearly, year..=year);
        let plan = Plan::new(self.forecast, self.start, Held::Level(level), watch);

        Ok(mean(&observe_pool(&[plan], context)?[0][0]))
    }
}
