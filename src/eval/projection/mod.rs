//! Runs through the years, for one stock or for many replicates of it.
//!
//! A [`Forecast`] is what all runs of a task share. A [`Plan`] adds what a search varies, and what
//! to record. [`simulate`] takes replicates a batch at a time through [`year`], or through
//! [`shared_f`] where F does not depend on the stock.

mod demand;
mod forecast;
mod lane;
mod leaves;
mod recorder;
mod run;
mod search;
mod shared_f;
mod simulate;
mod start;
mod target;
mod year;

pub use forecast::{Forecast, Held, Interim, Plan, Watch};
pub use search::{Member, Search, needed};
pub use simulate::simulate;
pub use start::StartingStock;

use rayon::prelude::*;

use super::context::Context;
use super::layout::Layout;
use super::problem::{Problem, Stop, in_order};
use super::samples::Samples;
use crate::ir::{Let, Projection};

/// Solves each projection's target, then runs them side by side, handing on their samples some
/// years at a time.
pub fn answer(
    pool: &[(&Projection, &[Let])],
    layout: &Layout,
    context: &Context,
    consume: impl FnMut(&[Samples]),
) -> Result<Vec<Problem>, Stop> {
    let projections: Vec<&Projection> = pool.iter().map(|&(projection, _)| projection).collect();
    let forecasts = pool
        .par_iter()
        .map(|&(projection, lets)| Forecast::of(projection, lets));
    let forecasts = in_order(forecasts)?;

    let searching = context.without_progress();
    let starts = target::starts(&projections, &forecasts, &searching)?;
    let holds = target::holds(&projections, &forecasts, &starts, &searching)?;

    let mut plans = Vec::new();
    for (index, projection) in projections.iter().enumerate() {
        plans.push(Plan {
            forecast: &forecasts[index],
            start: &starts[index],
            held: holds[index],
            watch: Watch {
                yearly: &layout.periodic,
                years: projection.years.clone(),
                summaries: &projection.summaries,
                overall: &layout.overall,
            },
        });
    }

    let mut problems = simulate(&plans, context, consume)?;
    for start in &starts {
        problems.extend_from_slice(&start.warnings);
    }

    Ok(problems)
}
