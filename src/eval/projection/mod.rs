//! Runs through the years, for one stock or for many replicates of it.
//!
//! A [`Forecast`] is what all runs of a task share. A [`Plan`] adds what a search varies, and what
//! to record. [`simulate`] takes replicates a batch at a time through [`year`], or through
//! [`shared_f`] where F does not depend on the stock.

mod deviations;
mod forecast;
mod lane;
mod leaves;
mod recorder;
mod run;
mod shared_f;
mod simulate;
mod start;
mod target;
mod year;

pub use deviations::DeviationBank;
pub use forecast::{Forecast, Held, Plan, Watch};
pub use simulate::simulate;
pub use start::StartingStock;
pub use target::{Member, Search, needed};

use rayon::prelude::*;

use super::context::Context;
use super::problem::{Problem, Stop, in_order};
use super::samples::Samples;
use crate::ir::{Formula, Let, Projection};

/// Solves each projection's target, then runs them side by side, handing on their samples some
/// years at a time.
pub fn answer(
    projections: &[(&Projection, &[Let])],
    [yearly, overall]: [&[&Formula]; 2],
    context: &Context,
    consume: impl FnMut(&[Samples]),
) -> Result<Vec<Problem>, Stop> {
    let forecasts = in_order(
        projections
            .par_iter()
            .map(|&(projection, lets)| Forecast::of(projection, lets)),
    )?;
    let projections: Vec<&Projection> = projections
        .iter()
        .map(|&(projection, _)| projection)
        .collect();
    let solutions = target::solve(&projections, &forecasts, &context.without_progress())?;

    let plan = |index: usize| {
        let Projection {
            years, summaries, ..
        } = projections[index];
        let (start, held) = &solutions[index];

        Plan {
            forecast: &forecasts[index],
            start,
            held: *held,
            watch: Watch {
                yearly,
                years: years.clone(),
                summaries,
                overall,
            },
        }
    };
    let plans: Vec<Plan> = (0..projections.len()).map(plan).collect();

    let mut problems = simulate(&plans, context, consume)?;
    problems.extend(
        solutions
            .iter()
            .flat_map(|(start, _)| start.warnings.iter().cloned()),
    );
    Ok(problems)
}
