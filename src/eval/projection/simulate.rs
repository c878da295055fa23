//! Sharing plans' replicates among the cores, within a bound on memory.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::chance::Chance;
use super::forecast::{Forecast, Period, Plan, Watch};
use super::recorder::{Example, Record};
use super::run::run_solving;
use super::shared_f::{Schedule, run_with_shared_f};
use crate::eval::context::Context;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::sampler::Sampler;
use crate::eval::samples::{Samples, gather};
use crate::eval::shortfall;
use crate::numeric::{Batch, Lanes};

/// Yearly values held at once: 64 MiB. Where there are more, the replicates are run again for each
/// span of years, since keeping every replicate's stock between spans could take far more.
const HELD_VALUES: usize = 8 << 20;

/// Runs plans that watch the same years. `consume` gets a [`Samples`] for each batch, in order, for
/// some years at a time. Returns a warning for each rule that falls short.
pub fn simulate(
    plans: &[Plan],
    context: &Context,
    mut consume: impl FnMut(&[Samples]),
) -> Result<Vec<Problem>, Stop> {
    let watch = &plans[0].watch;
    let count: usize = plans.iter().map(replicates_in).sum();
    let years_at_a_time = (HELD_VALUES / (count * watch.yearly.len()).max(1)).max(1);
    let first_years = watch.years.clone().step_by(years_at_a_time);
    let share = 1.0 / first_years.clone().count() as f64;

    // Each run starts from the first year, so the last meets every shortfall.
    let mut warnings = Vec::new();
    for first in first_years {
        let last = (first + years_at_a_time as i32 - 1).min(*watch.years.end());
        let parts: Vec<Plan> = plans.iter().map(|own| part_of(own, first..=last)).collect();

        let mut batches = Vec::new();
        let mut examples = Vec::new();
        for (forecast, record) in run_batches(&parts, context, share)? {
            batches.push(record.samples);
            for example in record.examples {
                examples.push((forecast, example));
            }
        }

        let short = batches.iter().map(|batch| batch.short).sum();
        warnings = describe(examples, short, count);
        consume(&batches);
    }

    Ok(warnings)
}

/// What a plan watches in its one year, and then what it gives once, each in every replicate.
pub fn observe(plan: Plan, context: &Context) -> Result<Vec<Vec<f64>>, Stop> {
    let (yearly, overall) = (plan.watch.yearly.len(), plan.watch.overall.len());
    let mut observed = Vec::new();

    simulate(&[plan], context, |batches| {
        observed.extend((0..yearly).map(|row| gather(batches, row, |own| &own.by_period)));
        observed.extend((0..overall).map(|row| gather(batches, row, |own| &own.overall)));
    })?;

    Ok(observed)
}

fn replicates_in(plan: &Plan) -> usize {
    plan.forecast.task.replicates()
}

/// What is given once comes with the last years.
fn part_of<'a>(plan: &Plan<'a>, years: RangeInclusive<i32>) -> Plan<'a> {
    let watch = if years.end() == plan.watch.years.end() {
        Watch {
            years,
            ..plan.watch
        }
    } else {
        Watch::by_year(plan.watch.yearly, years)
    };

    Plan { watch, ..*plan }
}

/// `share` is how much of the case's progress these runs make up.
fn run_batches<'a>(
    plans: &'a [Plan<'a>],
    context: &Context,
    share: f64,
) -> Result<Vec<(&'a Forecast<'a>, Record)>, Stop> {
    let mut schedules = Vec::new();
    let mut batches = Vec::new();
    for (index, plan) in plans.iter().enumerate() {
        schedules.push(match plan.forecast.replicates() {
            Some(_) => Schedule::of(plan)?,
            None => None,
        });

        let count = replicates_in(plan).div_ceil(Lanes::WIDTH);
        batches.extend((0..count).map(|batch| (index, batch)));
    }

    let run = |&(index, batch): &(usize, usize)| {
        context.check_cancelled()?;
        let record = run_batch(&plans[index], schedules[index].as_ref(), batch, context)?;
        context.advance(share / batches.len() as f64);
        Ok((plans[index].forecast, record))
    };

    match &batches[..] {
        [only] => Ok(vec![run(only)?]),
        _ => in_order(batches.par_iter().map(run)),
    }
}

fn run_batch(
    plan: &Plan,
    schedule: Option<&Schedule>,
    batch: usize,
    context: &Context,
) -> Result<Record, Stop> {
    let Some(replicates) = plan.forecast.replicates() else {
        return run_solving::<f64>(plan, 1, Chance::none());
    };

    let width = (replicates.count - batch * Lanes::WIDTH).min(Lanes::WIDTH);
    let sampler = Sampler {
        replicates,
        batch,
        years: plan.forecast.offset(*plan.watch.years.end()),
    };
    let chance = Chance::draw(plan.forecast, sampler, context.deviations);

    match schedule {
        Some(schedule) => Ok(run_with_shared_f(plan, schedule, width, &chance.deviations)),
        None => run_solving(plan, width, chance),
    }
}

/// The earliest shortfall of each rule. `short` of `count` replicates fall short.
fn describe(mut examples: Vec<(&Forecast, Example)>, short: usize, count: usize) -> Vec<Problem> {
    examples.sort_by_key(|(_, example)| example.year);

    let mut described: Vec<Example> = Vec::new();
    let mut warnings = Vec::new();
    for (forecast, example) in examples {
        if described.iter().any(|known| known.is_like(&example)) {
            continue;
        }
        described.push(example);

        let mut warning = warning(forecast, example);
        if count > 1 && !example.is_overruled() {
            let first = warning.detail;
            warning.detail = format!("{short} of {count} replicates fall short; the first {first}");
        }
        warnings.push(warning);
    }

    warnings
}

fn warning(forecast: &Forecast, example: Example) -> Problem {
    let Example {
        shortfall,
        quantity,
        year,
        trial,
    } = example;
    let forecast = trial.map_or(forecast, |trial| &forecast.trials[trial]);
    let Period { system, hold, .. } = forecast.period_in(year);

    shortfall::warning(&shortfall, system.regime, hold.span, quantity, Some(year))
}
