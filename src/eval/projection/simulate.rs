//! Sharing plans' replicates among the cores, within a bound on memory.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::recorder::{Example, Record};
use super::run::run_solving;
use super::shared_f::{Schedule, run_with_shared_f};
use super::{Forecast, Plan, Watch};
use crate::eval::context::Context;
use crate::eval::problem::{self, Problem, Stop, in_order};
use crate::eval::samples::Samples;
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
    let (watch, count) = (
        &plans[0].watch,
        plans.iter().map(replicates_in).sum::<usize>(),
    );
    let at_a_time = (HELD_VALUES / (count * watch.yearly.len()).max(1)).max(1);
    let (firsts, end) = (watch.years.clone().step_by(at_a_time), *watch.years.end());
    let (share, mut warnings) = (1.0 / firsts.clone().count() as f64, Vec::new());
    for first in firsts {
        let years = first..=end.min(first + at_a_time as i32 - 1);
        let parts: Vec<Plan> = plans
            .iter()
            .map(|plan| part_of(plan, years.clone()))
            .collect();
        let (mut batches, mut examples) = (Vec::new(), Vec::new());
        for (forecast, (samples, own)) in run_batches(&parts, context, share)? {
            batches.push(samples);
            examples.extend(own.into_iter().map(|example| (forecast, example)));
        }
        warnings = describe(
            examples,
            batches.iter().map(|batch| batch.short).sum(),
            count,
        );
        consume(&batches);
    }
    Ok(warnings)
}

fn replicates_in(plan: &Plan) -> usize {
    plan.forecast
        .replicates
        .map_or(1, |replicates| replicates.count)
}

/// What is given once comes with the last years.
fn part_of<'a>(plan: &Plan<'a>, years: RangeInclusive<i32>) -> Plan<'a> {
    let is_last = years.end() == plan.watch.years.end();
    let (summaries, overall) = if is_last {
        (plan.watch.summaries, plan.watch.overall)
    } else {
        Default::default()
    };
    Plan {
        watch: Watch {
            years,
            summaries,
            overall,
            ..plan.watch
        },
        ..*plan
    }
}

/// `share` is how much of the case's progress these runs make up.
fn run_batches<'a>(
    plans: &'a [Plan<'a>],
    context: &Context,
    share: f64,
) -> Result<Vec<(&'a Forecast<'a>, Record)>, Stop> {
    let schedule_of = |plan: &'a Plan<'a>| {
        if plan.forecast.replicates.is_some() {
            Schedule::of(plan)
        } else {
            Ok(None)
        }
    };
    let schedules = plans
        .iter()
        .map(schedule_of)
        .collect::<Result<Vec<_>, _>>()?;
    let batches_of = |index: usize| {
        (0..replicates_in(&plans[index]).div_ceil(Lanes::WIDTH)).map(move |batch| (index, batch))
    };
    let batches: Vec<_> = (0..plans.len()).flat_map(batches_of).collect();
    let run = |&(index, batch): &(usize, usize)| {
        context.check_cancelled()?;
        let record = run_batch(&plans[index], schedules[index].as_ref(), batch, context)?;
        context.advance(share / batches.len() as f64);
        Ok((plans[index].forecast, record))
    };
    if let [only] = &batches[..] {
        Ok(vec![run(only)?])
    } else {
        in_order(batches.par_iter().map(run))
    }
}

fn run_batch(
    plan: &Plan,
    schedule: Option<&Schedule>,
    batch: usize,
    context: &Context,
) -> Result<Record, Stop> {
    let Some(replicates) = plan.forecast.replicates else {
        return run_solving::<f64>(plan, 1, &[]);
    };
    let width = (replicates.count - batch * Lanes::WIDTH).min(Lanes::WIDTH);
    let deviations = context.deviations.batch(
        replicates,
        batch,
        plan.forecast.offset(*plan.watch.years.end()),
    );
    match schedule {
        Some(schedule) => Ok(run_with_shared_f(plan, schedule, width, &deviations)),
        None => run_solving(plan, width, &deviations),
    }
}

/// The earliest shortfall of each rule.
fn describe(mut examples: Vec<(&Forecast, Example)>, short: usize, count: usize) -> Vec<Problem> {
    examples.sort_by_key(|(_, example)| example.year);

    let mut earliest: Vec<(&Forecast, Example)> = Vec::new();
    for (forecast, example) in examples {
        if !earliest.iter().any(|(_, known)| known.is_like(&example)) {
            earliest.push((forecast, example));
        }
    }

    let describe = |(forecast, example): (&Forecast, Example)| {
        let Example {
            shortfall,
            quantity,
            year,
            trial,
        } = example;
        let forecast = trial.map_or(forecast, |trial| &forecast.trials[trial]);
        let regime = forecast.system_in(year).regime;

        let mut warning =
            problem::shortfall(&shortfall, regime, (forecast.span, quantity), Some(year));
        if count > 1 && !example.is_overruled() {
            warning.detail = format!(
                "{short} of {count} replicates fall short; the first {}",
                warning.detail
            );
        }
        warning
    };

    earliest.into_iter().map(describe).collect()
}
