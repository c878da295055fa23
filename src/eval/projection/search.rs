//! Running a projection again and again, until it meets its target.

use rayon::prelude::*;

use super::attempt::Attempt;
use super::forecast::{Held, Plan};
use super::member::{Member, observe_pool};
use super::scan::Scan;
use crate::eval::context::Context;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::weights::replicate_weights;
use crate::ir::{Formula, Measure, Quantity, TargetKind, Unknown};
use crate::numeric::scan::Grid;

/// From one end of a range, at 0, to the other. The steps are short near the low end, since a range
/// is often far too wide.
const OVER_A_RANGE: Grid = Grid {
    first: 2e-3,
    ratio: 1.6,
    end: 1.0,
};

/// A step to just beside an answer, relative to its position.
const NUDGE: f64 = 1e-3;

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

        self.find(&scan, Grid { first, ratio, end }, value_at)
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
        let scan = Scan::new(member.forecast, member.target, &unknown.name);

        self.find(&scan.within(unknown, [low, high]), OVER_A_RANGE, value_at)
    }

    fn find(&self, scan: &Scan, grid: Grid, value_at: impl Fn(f64) -> f64) -> Result<f64, Stop> {
        let attempt = |position| self.attempt(Held::Value(value_at(position)));

        let found = scan.run(grid, attempt)?;
        let beyond = found + NUDGE * found.max(grid.first);
        let value = value_at(found);

        if let TargetKind::Maximize(_) = self.members[0].target.kind {
            self.check_is_no_wall(value_at(found * (1.0 - NUDGE)), value_at(beyond))?;
            return Ok(value);
        }
        if !scan.may_cross_twice()
            || beyond >= grid.end
            || !self.spares_fish(value, value_at(beyond))?
        {
            return Ok(value);
        }

        let rest = Grid {
            end: grid.end - beyond,
            ..grid
        };
        match scan.run(rest, |position| attempt(beyond + position)) {
            Ok(position) => Ok(value_at(beyond + position)),
            Err(Stop::Unreachable(_)) => Ok(value),
            Err(cancelled) => Err(cancelled),
        }
    }

    /// Whether more effort leaves more fish between these values, as it may where it displaces
    /// another fleet's.
    fn spares_fish(&self, one: f64, other: f64) -> Result<bool, Stop> {
        let member = self.members[0];
        let (first, last) = (*member.forecast.years.start(), member.last_year());

        let change = |quantity, from: i32| {
            let sum_at = |value| {
                member.sum(
                    Measure::total(quantity),
                    from..=last,
                    Held::Value(value),
                    self.context,
                )
            };
            Ok::<_, Stop>(sum_at(other)? - sum_at(one)?)
        };

        // SSB shows what the earlier years have left, and SPR what the last one does.
        let effort = change(Quantity::Effort, first)?;
        Ok(effort * change(Quantity::Ssb, last)? > 0.0
            || effort * change(Quantity::Spr, last)? > 0.0)
    }

    /// A peak at which the first shortfall begins is set by `max_f`, and not by the stock.
    fn check_is_no_wall(&self, before: f64, beyond: f64) -> Result<(), Stop> {
        let member = self.members[0];
        let is_short = |held| Ok::<_, Stop>(!member.shortfalls(held, self.context)?.is_empty());

        if is_short(before)? == is_short(beyond)? {
            return Ok(());
        }

        let name = &member.target.kind.sides().0.name;
        let detail = format!("{name} has no peak; it rises until the fleets cannot take the catch");
        let help =
            "hold `effort` or an F, or aim at what is left, as in `target depletion = 40% in YEAR`";

        Err(Problem::unreachable(member.target.span, detail)
            .help(help)
            .into())
    }

    /// The greatest of the members'.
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
