//! One batch of replicates on its way through the years, with the rules solved in each year and
//! each replicate.

use super::chance::Chance;
use super::forecast::Plan;
use super::recorder::{Record, Recorder};
use super::year::Year;
use crate::eval::problem::Stop;
use crate::numeric::Batch;

/// The first `width` lanes are replicates.
pub fn run_solving<'a, T: Batch>(
    plan: &'a Plan<'a>,
    width: usize,
    chance: Chance<'a, T>,
) -> Result<Record, Stop> {
    let mut recorder = Recorder::new(plan, chance.first_replicate, width);
    let mut state = Year::first(plan, chance);
    let first_year = *plan.forecast.years.start();

    for year in first_year..=*plan.watch.years.end() {
        if year > first_year {
            state.advance();
        }
        state.fish()?;

        if plan.watch.records_in(year) {
            state.in_scope(|scope| recorder.record(year, scope))?;
        }
        state.remember()?;
        recorder.end_years(year..=year, &state.shortfalls);
    }

    Ok(recorder.finish())
}
