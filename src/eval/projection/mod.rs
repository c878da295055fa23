//! Runs through the years, for one stock or for many replicates of it.
//!
//! A [`Forecast`] is what all runs of a task share. A [`Plan`] adds what a search varies, and what
//! to record. [`simulate`] takes replicates a batch at a time through [`year`], or through
//! [`shared_f`] where F does not depend on the stock.

mod attempt;
mod chance;
mod demand;
mod forecast;
mod lane;
mod leaves;
mod member;
mod past;
mod pooled;
mod reads;
mod recorder;
mod run;
mod scan;
mod search;
mod shared_f;
mod simulate;
mod start;
mod target;
mod year;

pub use forecast::{Forecast, Held, Plan, Watch};
pub use member::Member;
pub use search::Search;
pub use simulate::simulate;
pub use start::StartingStock;

use rayon::prelude::*;

use super::context::Context;
use super::layout::Layout;
use super::problem::{Problem, Stop};
use super::samples::Samples;
use crate::ir::{Projection, Task};

/// Solves each projection's target, then runs them side by side, handing on their samples some
/// years at a time.
pub fn answer(
    pool: &[(&Task, &Projection)],
    layout: &Layout,
    context: &Context,
    consume: impl FnMut(&[Samples]),
) -> Result<Vec<Problem>, Stop> {
    let projections: Vec<&Projection> = pool.iter().map(|&(_, projection)| projection).collect();
    let forecasts: Vec<Forecast> = (pool.par_iter())
        .map(|&(task, projection)| Forecast::of(task, projection))
        .collect();

    let searching = context.without_progress();
    let starts = target::starts(&projections, &forecasts, &searching)?;
    let solved = target::solved_values(&projections, &forecasts, &starts, &searching)?;

    let mut plans = Vec::new();
    for (index, projection) in projections.iter().enumerate() {
        let watch = Watch {
            yearly: &layout.periodic,
            years: projection.years.clone(),
            summaries: &projection.summaries,
            overall: &layout.overall,
        };
        plans.push(Plan::new(
            &forecasts[index],
            &starts[index],
            solved[index],
            watch,
        ));
    }

    let pooled = pooled::pooled_series(&plans, &searching)?;
    for plan in &mut plans {
        plan.pooled = &pooled;
    }

    let mut problems = simulate(&plans, context, consume)?;
    for start in &starts {
        problems.extend_from_slice(&start.warnings);
    }

    Ok(problems)
}
