//! Answering the tasks of one case.

use rayon::prelude::*;

use super::context::Context;
use super::formula::plain_value;
use super::layout::Layout;
use super::outcome::Outcome;
use super::problem::{Problem, Stop, in_order};
use super::samples::{Findings, Samples};
use super::weights::{replicate_weights, task_weights};
use super::{equilibrium, projection, rebuilding};
use crate::ir::{Formula, Question, Task, is_blank};

/// The tasks' references are already numbers. None if the run was cancelled.
pub fn answer(tasks: &[&Task], layout: &Layout, context: &Context) -> Option<Outcome> {
    match answer_tasks(tasks, layout, context) {
        Ok(mut outcome) => {
            report_undefined_lets(&mut outcome, tasks[0], layout);
            Some(outcome)
        }
        Err(Stop::Unreachable(problem)) => Some(Outcome::of_problem(*problem)),
        Err(Stop::Cancelled) => None,
    }
}

/// They are all of one kind. A pool of projections or of rebuilding plans is answered as a whole.
fn answer_tasks(tasks: &[&Task], layout: &Layout, context: &Context) -> Result<Outcome, Stop> {
    context.check_cancelled()?;

    let mut projections = Vec::new();
    let mut plans = Vec::new();
    for task in tasks {
        match &task.question {
            Question::Projection(projection) => projections.push((*task, &**projection)),
            Question::Rebuilding(plan) => plans.push((*task, &**plan)),
            _ => {}
        }
    }

    let mut outcome = Outcome::default();
    if let Some((_, first)) = projections.first() {
        let weights = replicate_weights(tasks.iter().copied());

        outcome.first_year = *first.years.start();
        outcome.problems = projection::answer(&projections, layout, context, |batches| {
            outcome.add(batches, layout, weights.as_deref())
        })?;
        return Ok(outcome);
    }

    let findings = if plans.is_empty() {
        in_order(
            tasks
                .par_iter()
                .map(|task| answer_alone(task, layout, context)),
        )?
    } else {
        rebuilding::answer(&plans, &layout.overall, context)?
    };

    let mut batches = Vec::new();
    for Findings { samples, problems } in findings {
        batches.push(samples);
        outcome.problems.extend(problems);
    }
    let weights = task_weights(tasks.iter().copied());
    outcome.add(&batches, layout, weights.as_deref());

    Ok(outcome)
}

fn answer_alone(task: &Task, layout: &Layout, context: &Context) -> Result<Findings, Stop> {
    context.check_cancelled()?;
    let lets = &task.lets;

    match &task.question {
        Question::Equilibrium(question) => equilibrium::answer(question, lets, &layout.overall),
        Question::YieldCurve { regime, points } => {
            equilibrium::yield_curve(regime, *points, layout.request.span, lets, &layout.periodic)
        }
        Question::Calculation
        | Question::Projection(_)
        | Question::Rebuilding(_)
        | Question::DecisionAnalysis(_) => {
            let outputs = layout.overall.iter();
            let values = outputs.map(|output| plain_value(output, lets, None));

            Ok(Findings {
                samples: Samples::once(values.collect(), false),
                problems: Vec::new(),
            })
        }
    }
}

fn report_undefined_lets(outcome: &mut Outcome, task: &Task, layout: &Layout) {
    // Lets that use a missing finding are undefined too, and the finding's own problem has said
    // why.
    if outcome.fails() {
        return;
    }

    for (output, places) in layout.request.outputs.iter().zip(&layout.places) {
        let (Formula::Let(index), true) = (&output.formula, output.reported) else {
            continue;
        };

        let first_undefined = if layout.is_periodic(output) {
            let mut periods = outcome.by_period.chunks_exact(layout.period_width);
            periods.position(|period| is_undefined(period[places.start]))
        } else {
            is_undefined(outcome.overall[places.start]).then_some(0)
        };

        if let Some(period) = first_undefined {
            let year = output.yearly.then_some(outcome.first_year + period as i32);
            outcome.problems.push(Problem {
                what: "has a value that is undefined",
                ..Problem::undefined(task.lets[*index].span, year)
            });
        }
    }
}

fn is_undefined(value: f64) -> bool {
    value.is_nan() && !is_blank(value)
}
