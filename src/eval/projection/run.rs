//! One batch of replicates on its way through the years, with the rules solved in each year and
//! each replicate.

use super::forecast::Plan;
use super::recorder::{Record, Recorder};
use super::year::Year;
use crate::eval::problem::Stop;
use crate::numeric::Batch;

/// `deviations` multiply recruitment from the second year on; where there are none, all are 1. The
/// first `width` lanes are replicates.
pub fn run_solving<T: Batch>(plan: &Plan, width: usize, deviations: &[T]) -> Result<Record, Stop> {
    let mut state = Year::first(plan);
    let mut recorder = Recorder::new(plan, width);
    let reads_spawning = plan.hold_reads_spawning();

    for year in *plan.forecast.years.start()..=*plan.watch.years.end() {
        if let Some(index) = plan.forecast.offset(year).checked_sub(1) {
            state.advance(deviations.get(index).copied().unwrap_or(T::from(1.0)));
        }
        state.fish(plan.held, reads_spawning)?;

        if plan.watch.records_in(year) {
            state.in_scope(|scope| recorder.record(year, scope))?;
        }
        recorder.end_years(year..=year, &state.shortfalls);
    }

    Ok(recorder.finish())
}
