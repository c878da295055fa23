//! Tmin, and Tmax by each of the three methods.

use rayon::prelude::*;

use super::stock::{Harvest, Recovery, Stock};
use crate::eval::context::Context;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::weights::task_weights;
use crate::ir::{Finding, Formula, Rebuilding};
use crate::numeric::weighted_mean;

/// Where Tmin is no more than this many calendar years, Tmax is this.
const SHORT_PLAN: f64 = 10.0;
/// The chance of having rebuilt at which Tmin and Tmax are defined, less rounding.
const EVEN_ODDS: f64 = 0.5 - 1e-12;

/// In the model's years, from the plan's start.
pub struct Times {
    tmin: f64,
    /// By generation time, by doubling, and by fishing at 75% of the overfishing limit.
    tmax: [f64; 3],
}

impl Times {
    /// There is at least one stock.
    pub fn of(
        stocks: &[Stock],
        context: &Context,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Stop> {
        let mut pool = Pool {
            stocks,
            context,
            problems,
        };

        let tmin = pool.tmin()?;
        Ok(Self {
            tmin,
            tmax: pool.tmax(tmin)?,
        })
    }

    /// NaN for anything else.
    pub fn finding(&self, leaf: &Formula, plan: &Rebuilding) -> f64 {
        let Formula::Finding(finding) = leaf else {
            return f64::NAN;
        };

        // A plan may not run past its limit, so a part of a year is dropped.
        let year = |years: f64| f64::from(plan.from) + years.floor();
        let [by_generation, by_doubling, while_fishing] = self.tmax;

        match finding {
            Finding::Tmin => self.tmin,
            Finding::TminYear => year(self.tmin),
            Finding::GenerationTime => plan.generation_time,
            Finding::TmaxGeneration => by_generation,
            Finding::TmaxDouble => by_doubling,
            Finding::Tmax75 => while_fishing,
            Finding::TmaxGenerationYear => year(by_generation),
            Finding::TmaxDoubleYear => year(by_doubling),
            Finding::Tmax75Year => year(while_fishing),
            _ => f64::NAN,
        }
    }
}

struct Pool<'a> {
    stocks: &'a [Stock<'a>],
    context: &'a Context<'a>,
    problems: &'a mut Vec<Problem>,
}

impl Pool<'_> {
    fn tmin(&mut self) -> Result<f64, Stop> {
        if let Some(years) = self.years_to_rebuild(Harvest::NoFishing)? {
            return Ok(years);
        }

        let plan = self.stocks[0].plan;
        let detail = format!(
            "with no fishing at all from {}, the goal is not reached within {} years",
            plan.from, plan.horizon
        );
        let help = "the stock cannot rebuild under this recruitment and mortality";

        Err(Problem::unreachable(plan.span, detail).help(help).into())
    }

    fn tmax(&mut self, tmin: f64) -> Result<[f64; 3], Stop> {
        let short_plan = SHORT_PLAN / self.stocks[0].plan.year_length;
        if tmin <= short_plan {
            return Ok([short_plan; 3]);
        }

        let plans = self.stocks.iter().map(|stock| stock.plan);
        let generation_times: Vec<f64> = plans.map(|plan| plan.generation_time).collect();
        let weights = task_weights(self.stocks.iter().map(|stock| stock.task));
        let while_fishing = self.years_to_rebuild(Harvest::ShareOfLimit)?;

        Ok([
            tmin + weighted_mean(&generation_times, weights.as_deref()),
            2.0 * tmin,
            while_fishing.unwrap_or(f64::INFINITY),
        ])
    }

    /// Years from the plan's start to the first in which the goal is met at even odds.
    fn years_to_rebuild(&mut self, harvest: Harvest) -> Result<Option<f64>, Stop> {
        let horizons = self.stocks.iter().map(|stock| stock.plan.horizon);
        let horizon = horizons.min().unwrap_or(0);

        let runs = self.recover(harvest, horizon)?;
        let years = (0..=horizon).find(|&year| self.chance_in(year, &runs) >= EVEN_ODDS);

        // Again, and only that far, since a shortfall after the stock is rebuilt has no bearing on
        // the answer.
        for run in self.recover(harvest, years.unwrap_or(horizon))? {
            self.problems.extend(run.warnings);
        }

        Ok(years.map(|years| years as f64))
    }

    /// That the goal is met, `year` years into the plan.
    fn chance_in(&self, year: usize, runs: &[Recovery]) -> f64 {
        let mut met = 0.0;
        let mut all = 0.0;

        for (stock, run) in self.stocks.iter().zip(runs) {
            let replicates = stock.task.replicates() as f64;
            let each = stock.task.weight.map_or(1.0, |weight| weight / replicates);

            met += each * run.rebuilt[year] as f64;
            all += each * replicates;
        }

        met / all
    }

    fn recover(&self, harvest: Harvest, last: usize) -> Result<Vec<Recovery>, Stop> {
        let (stocks, context) = (self.stocks.par_iter(), self.context);

        in_order(stocks.map(|stock| stock.recover(harvest, last, context)))
    }
}
