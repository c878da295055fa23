//! The fleets as they are declared: the F that an effort of 1 stands for, and their roles.

use super::history::total_f;
use super::tables::Report;
use crate::import::assessment::Fleet;
use crate::import::assessment::synthesis::Synthesis;
use crate::import::digits::round;

/// The last year in which fish were landed. Early forecast years often have given catches; the last
/// has the fleets in the proportions that the forecast keeps.
fn year(report: &Report) -> i32 {
    let last = report.layout.last_year();
    let has_landings = |&year: &i32| {
        report
            .series
            .year(year)
            .is_some_and(|own| own.landings > 0.0)
    };

    (report.layout.first_year..=last)
        .rfind(has_landings)
        .unwrap_or(last)
}

pub fn fleets(report: &Report, results: &Synthesis, notes: &mut Vec<String>) -> Vec<Fleet> {
    let year = year(report);
    let mut fleets = Vec::new();

    for (index, fleet) in report.layout.fleets.iter().enumerate() {
        fleets.push(Fleet {
            name: fleet.name.clone(),
            area: fleet.area,
            f: report.f(fleet.number, year),
            scaled_without_landings: is_scaled(report, results, index),
        });
    }

    notes.push(note_on_effort(report, year));
    fleets
}

/// Before there were bycatch fleets the benchmarks scaled every fleet, and an analyst held one
/// steady by inputs to the end of the forecast.
fn is_scaled(report: &Report, results: &Synthesis, fleet: usize) -> bool {
    let target = results.spr_target.as_ref();
    let Ok(rules) = &results.rules else {
        return report.layout.fleets[fleet].bycatch
            && target.is_some_and(|own| own.fishing[fleet].scaled);
    };

    let last_year = report.layout.last_year();
    let is_held = rules
        .inputs
        .iter()
        .any(|own| own.fleet == fleet && own.year == last_year);
    rules.relative_f[fleet].scaled && !is_held
}

pub fn basis(report: &Report) -> String {
    let meaning = match (report.layout.pope, report.layout.shape.seasons) {
        (true, 1) => "its harvest rate",
        (true, _) => "its harvest rate over the season's length",
        (false, 1) => "its F",
        (false, _) => "its F, as a rate per year in each season,",
    };
    format!("Each fleet's `f` is {meaning} in {}.", year(report))
}

fn note_on_effort(report: &Report, year: i32) -> String {
    let assessed = report.series.end_year;
    if year == assessed {
        return format!("Effort 1 is the fishing of {year}, the last assessed year.");
    }

    let ratio = total_f(report, year) / total_f(report, assessed);
    let against = match ratio.is_finite() {
        true => format!("Its total F is {} times that of", round(ratio, 2)),
        false => "There was none in".to_owned(),
    };
    format!("Effort 1 is the fishing of {year}. {against} {assessed}, the last assessed year.")
}
