//! The constant effort, SPR and landings that rebuild in the year chosen.

use super::stock::Stock;
use super::times::Times;
use crate::eval::context::Context;
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::projection::{Forecast, Member, Search};
use crate::eval::wording::significant;
use crate::ir::{BLANK, Finding, Formula, Hold, Quantity, YearTarget};
use crate::model::Catch;

const CANNOT: &str = "cannot rebuild in the year chosen";

/// NaN where there is none. The other findings then stand.
pub struct Constants {
    pub effort: f64,
    pub spr: f64,
    pub landings: f64,
}

/// The year `by` of each stock. None where there is none, or it cannot be used.
pub fn chosen_year(
    stocks: &[Stock],
    times: &Times,
    problems: &mut Vec<Problem>,
) -> Option<Vec<i32>> {
    let mut years = Vec::new();

    for Stock { plan, task, .. } in stocks {
        let findings = |leaf: &Formula| times.finding(leaf, plan);
        let by = Scope::new(&task.lets, None, findings).value(plan.by.as_ref()?);

        let (first, last) = (plan.from + 1, *plan.years().end());
        if by.fract() == 0.0 && (f64::from(first)..=f64::from(last)).contains(&by) {
            years.push(by as i32);
            continue;
        }

        let detail = if by.is_finite() {
            format!(
                "`by` comes to {}, which is no year from {first} to {last}",
                significant(by)
            )
        } else {
            "`by` is a year that is never reached".to_owned()
        };
        let help =
            "`by` takes a year, such as `tmax_generation_year`; `round` it, or raise the `horizon`";

        problems.push(Problem {
            what: CANNOT,
            ..Problem::unreachable(plan.span, detail).help(help)
        });
        return None;
    }

    Some(years)
}

impl Constants {
    pub const NONE: Self = Self {
        effort: f64::NAN,
        spr: f64::NAN,
        landings: f64::NAN,
    };

    /// Each takes a search, so only the effort is sought unless it `is_wanted`.
    pub fn of(
        stocks: &[Stock],
        years: &[i32],
        is_wanted: impl Fn(Finding) -> bool,
        context: &Context,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Stop> {
        let is_a_chance = stocks.len() > 1 || stocks[0].plan.setting.replicates.is_some();
        let targets = (stocks.iter().zip(years)).map(|(stock, &by)| stock.target(is_a_chance, by));
        let goal = Goal {
            stocks,
            targets: targets.collect(),
            context,
        };

        let effort = goal.constant(Quantity::Effort, problems)?;
        let landings = match is_wanted(Finding::ConstantLandings) {
            true => goal.constant(Quantity::Catch(Catch::LANDINGS), problems)?,
            false => f64::NAN,
        };
        let spr = match is_wanted(Finding::RebuildingSpr) && effort.is_finite() {
            true => goal.spr(problems)?,
            false => f64::NAN,
        };

        Ok(Self {
            effort,
            spr,
            landings,
        })
    }
}

struct Goal<'a> {
    stocks: &'a [Stock<'a>],
    /// One for each stock.
    targets: Vec<YearTarget>,
    context: &'a Context<'a>,
}

impl Goal<'_> {
    /// Blank where no one SPR can be kept in every year, as when fixed fleets alone pass it. That
    /// is no fault of a plan whose effort has been found.
    fn spr(&self, known: &[Problem]) -> Result<f64, Stop> {
        let mut problems = Vec::new();
        let spr = self.constant(Quantity::Spr, &mut problems)?;

        let plan = self.stocks[0].plan.span;
        let is_new = |problem: &Problem| {
            problem.span == plan || known.iter().all(|known| known.span != problem.span)
        };
        Ok(if problems.iter().any(is_new) {
            BLANK
        } else {
            spr
        })
    }

    fn constant(&self, quantity: Quantity, problems: &mut Vec<Problem>) -> Result<f64, Stop> {
        let stocks = self.stocks.iter();
        let holds: Vec<Vec<Hold>> = stocks.clone().map(|own| own.holds(quantity)).collect();
        let forecasts: Vec<Forecast> = (stocks.clone().zip(&holds))
            .map(|(stock, holds)| stock.forecast(&stock.plan.setting.timeline, holds))
            .collect();

        let mut members = Vec::new();
        for ((stock, forecast), target) in stocks.zip(&forecasts).zip(&self.targets) {
            members.push(Member {
                forecast,
                start: &stock.start,
                target,
                summaries: &[],
            });
        }

        let search = Search {
            members: &members,
            context: self.context,
        };
        match search.constant() {
            Ok(value) => {
                for member in &members {
                    problems.extend(member.shortfalls(value, self.context)?);
                }
                Ok(value)
            }
            Err(Stop::Unreachable(mut problem)) => {
                problem.what = CANNOT;
                problems.push(*problem);
                Ok(f64::NAN)
            }
            Err(cancelled) => Err(cancelled),
        }
    }
}
