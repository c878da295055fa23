//! The females alive at spawning, and the time of spawning where the report does not print it.

use super::calendar::states_spawning_time;
use super::life::{Life, no_fishing};
use super::mortality::NaturalMortality;
use super::tables::Report;
use super::yearly::Key;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;
use crate::import::digits::{ROUNDING, dot, within};
use crate::import::grid::{BY_GROUP, Grid};

/// Spawning times are tried at each half month.
const STEPS_IN_A_YEAR: f64 = 24.0;

/// By growth group, at these rates of mortality.
pub fn females(
    report: &Report,
    year: i32,
    natural: &Grid<ByAge>,
    fishing: &Grid<ByAge>,
) -> Result<Grid<ByAge>, Diagnostic> {
    let layout = &report.layout;
    let spawners = Life::at_rates(layout, natural, fishing).spawners(&report.numbers(year)?);

    Ok(layout
        .shape
        .grid(BY_GROUP, |females| spawners[females].clone()))
}

/// Early 3.30 does not print the time within the season. It is the one that gives the virgin SSB,
/// or else the season's start.
pub fn infer_time(report: &mut Report) -> Result<(), Diagnostic> {
    if states_spawning_time(report.document.require("DEFINITIONS")?) {
        return Ok(());
    }
    let layout = &report.layout;
    let mortality = NaturalMortality::read(report)?.in_year(layout, layout.virgin_year())?;
    let duration = layout.year_length * layout.calendar.seasons[layout.calendar.spawning_season];
    let stated = layout.calendar.clone();

    for step in 0..(STEPS_IN_A_YEAR * duration.min(1.0)).round() as u32 {
        let share = f64::from(step) / STEPS_IN_A_YEAR / duration;
        report.layout.calendar.spawning_within = share;
        report.layout.calendar.mortality_before_spawning = share / duration;

        if gives_virgin_ssb(report, &mortality) == Some(true) {
            return Ok(());
        }
    }
    report.layout.calendar = stated;
    Ok(())
}

fn gives_virgin_ssb(report: &Report, mortality: &Grid<ByAge>) -> Option<bool> {
    let layout = &report.layout;
    let spawners = females(report, layout.virgin_year(), mortality, &no_fishing(layout)).ok()?;

    let mut ssb = 0.0;
    for (place, numbers) in spawners.iter() {
        let key = Key {
            factor: "Fecund",
            ..Key::at(place)
        };
        ssb += dot(numbers, &report.by_age.filled(key, layout.first_year)?);
    }
    Some(within(
        ssb,
        report.series.year(layout.virgin_year())?.female_ssb,
        ROUNDING,
    ))
}
