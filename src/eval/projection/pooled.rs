//! Statistics over the whole pool that its own rules read, such as the median catch.
//!
//! They are found year by year. Each year takes runs from the start, since keeping every
//! replicate's stock in between could take too much memory.

use rayon::prelude::*;

use super::forecast::{Plan, PooledSeries, Watch};
use super::simulate::observe;
use crate::eval::context::Context;
use crate::eval::outcome::statistic_of;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::weights::replicate_weights;
use crate::ir::Pooled;
use crate::numeric::Sample;

/// A statistic may move the SSB that it reads, so it is worked out again until it stays this close.
const CONVERGED: f64 = 1e-12;
const MOST_ROUNDS: usize = 100;

/// For all the members of a pool, up to the last year that any of them watches.
pub fn pooled_series(plans: &[Plan], context: &Context) -> Result<Vec<PooledSeries>, Stop> {
    let mut wanted: Vec<&Pooled> = Vec::new();
    for &own in plans.iter().flat_map(|plan| &plan.forecast.reads.pooled) {
        if wanted.iter().all(|known| known.span != own.span) {
            wanted.push(own);
        }
    }
    if wanted.is_empty() {
        return Ok(Vec::new());
    }

    let mut pool = Pool {
        plans,
        context,
        series: wanted.iter().map(|own| PooledSeries::of(own)).collect(),
    };

    let last = plans.iter().map(|plan| *plan.watch.years.end()).max();
    for year in *plans[0].forecast.years.start()..=last.unwrap_or_default() {
        pool.add_year(&wanted, year)?;
    }

    Ok(pool.series)
}

struct Pool<'a> {
    plans: &'a [Plan<'a>],
    context: &'a Context<'a>,
    series: Vec<PooledSeries>,
}

impl Pool<'_> {
    fn add_year(&mut self, wanted: &[&Pooled], year: i32) -> Result<(), Stop> {
        for series in &mut self.series {
            let last = series.values.last().filter(|last| last.is_finite());
            series.values.push(last.copied().unwrap_or(1.0));
        }

        let mut unsettled = wanted[0];
        for _ in 0..MOST_ROUNDS {
            let mut moved = None;
            for (index, &own) in wanted.iter().enumerate() {
                if self.update(index, own, year)? {
                    moved = Some(own);
                }
            }

            let Some(moved) = moved else {
                return Ok(());
            };
            unsettled = moved;
        }

        let detail =
            format!("in {year}, no value of this agrees with the fishing that it calls for");
        let help = "it reads an SSB that the year's fishing moves; use `at.ssb` or `ssb[year - 1]`";
        Err(Problem::unreachable(unsettled.span, detail)
            .help(help)
            .into())
    }

    /// Returns whether the year's value has moved.
    fn update(&mut self, index: usize, pooled: &Pooled, year: i32) -> Result<bool, Stop> {
        let observed = self
            .plans
            .par_iter()
            .map(|plan| self.values(plan, pooled, year));
        let values = in_order(observed)?.concat();

        let weights = replicate_weights(self.plans.iter().map(|plan| plan.forecast.task));
        let sample = Sample::new(values, weights.as_deref());
        let new = statistic_of(&sample, pooled.statistic);

        let values = &mut self.series[index].values;
        let old = values.pop().unwrap_or(f64::NAN);
        values.push(new);

        let has_stayed =
            old.to_bits() == new.to_bits() || (new - old).abs() <= CONVERGED * new.abs();
        Ok(!has_stayed)
    }

    /// Undefined for a member whose formulas have no use for it.
    fn values(&self, plan: &Plan, pooled: &Pooled, year: i32) -> Result<Vec<f64>, Stop> {
        let mut own = plan.forecast.reads.pooled.iter();
        let Some(own) = own.find(|own| own.span == pooled.span) else {
            return Ok(vec![f64::NAN; plan.forecast.task.replicates()]);
        };

        let yearly = [&own.of];
        let plan = Plan {
            pooled: &self.series,
            watch: Watch::by_year(&yearly, year..=year),
            ..*plan
        };

        Ok(observe(plan, self.context)?.concat())
    }
}
