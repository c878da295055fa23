//! Reading the output of Stock Synthesis, versions 3.24 and 3.30, by its headers rather than its version.

mod benchmark_fishing;
mod benchmarks;
mod biology;
mod document;
mod fecundity;
mod fishery;
mod fleet_rows;
mod forecast_report;
mod growth;
mod layout;
mod mortality;
mod per_recruit;
mod rates;
mod recruitment;
mod refusals;
mod series;
mod shares;
mod tables;
mod transitions;
mod yearly;

use benchmarks::Benchmarks;
use biology::BiologyTables;
use document::Document;
use fishery::{Fishery, Setup};
use forecast_report::ForecastReport;
use layout::{FleetEntry, Layout};
use recruitment::SpawnRecruit;
use series::Year;
use tables::Report;

use super::Reports;
use super::assessment::{Assessment, Conditions, Fleet, Forecast, SpawningUnit};
use crate::diagnostic::Diagnostic;
use crate::model::Structure;

/// The series of DERIVED_QUANTITIES whose standard errors are kept, and the names that they take.
const CV_SERIES: [(&str, &str); 3] = [
    ("ForeCatch", "forecast_catch_cv"),
    ("ForeCatchret", "forecast_landings_cv"),
    ("OFLCatch", "forecast_ofl_cv"),
];

pub fn read(reports: &Reports) -> Result<Assessment, Diagnostic> {
    let document = Document::new(&reports.report);
    let version = refusals::check(&document)?;
    let report = &Report::read(document)?;
    let (layout, fishery, spawn_recruit) = (
        &report.layout,
        Fishery::read(report)?,
        SpawnRecruit::read(report)?,
    );
    let biology = BiologyTables::read(report, &reports.weights_at_age)?;
    let years = conditions(&fishery, &biology)?;
    let (spawning_unit, unit_note) = spawning_unit(report, &years[0]);
    let notes = [
        layout_notes(layout),
        Vec::from_iter(unit_note),
        fishery.notes(),
        biology.notes(&years)?,
    ];
    let mut notes = [notes.concat(), transitions::notes(&years[0].biology)].concat();
    let stated = reports
        .forecast_report
        .as_ref()
        .and_then(|text| ForecastReport::of_run(text, report, &mut notes));
    let benchmarks = Benchmarks::read(
        report,
        stated,
        &spawn_recruit,
        &biology,
        &years[0].biology,
        &mut notes,
    )?;
    let (first_age, f_year) = (layout.settlement_age, f_year(report));
    let fleet = |fleet: &FleetEntry| Fleet {
        name: fleet.name.clone(),
        area: fleet.area,
        f: report.series.f(fleet.number, f_year),
    };
    Ok(Assessment {
        program: format!("Stock Synthesis {version}"),
        structure: Structure {
            first_age,
            ages: layout.structure.ages - first_age,
            ..layout.structure
        },
        spawning_time: layout.spawning_time,
        spawning_unit,
        start_year: layout.start_year(),
        numbers: report.numbers(layout.start_year())?,
        earlier_ssb: earlier_ssb(report),
        fleets: layout.fleets.iter().map(fleet).collect(),
        f_year,
        recruitment: spawn_recruit.forecast(&years[0].biology, benchmarks.anchor(), &mut notes)?,
        unfished: benchmarks.unfished(),
        spr_target: benchmarks.spr_target(&fishery, &mut notes),
        forecast: layout.has_forecast.then(|| forecast(report)),
        years,
        notes,
    })
}

fn earlier_ssb(report: &Report) -> Vec<(i32, f64)> {
    let start = report.layout.start_year();
    let years = start + 1 - report.layout.settlement_age as i32..start;

    years
        .filter_map(|year| Some((year, report.series.year(year)?.ssb)))
        .collect()
}

fn conditions(fishery: &Fishery, biology: &BiologyTables) -> Result<Vec<Conditions>, Diagnostic> {
    let setups = fishery.years();
    let years = biology.years(&setups)?.into_iter().zip(setups).map(
        |(mut biology, Setup { growth, gear, .. })| {
            per_recruit::forbid_spawning_of_age_zero(&mut biology);
            Conditions {
                biology,
                growth,
                gear,
            }
        },
    );
    Ok(years.collect())
}

fn spawning_unit(report: &Report, conditions: &Conditions) -> (SpawningUnit, Option<String>) {
    let biology = &conditions.biology;
    let caught = || {
        report.by_age.filled(
            ("bodywt", report.layout.fleets[0].number, 0),
            report.layout.start_year(),
        )
    };
    let weight = biology
        .stock_weight
        .as_ref()
        .map(|weights| weights[0].clone())
        .or_else(caught)
        .unwrap_or_default();
    fecundity::spawning_unit(report, &biology.fecundity[0], &weight)
}

fn layout_notes(layout: &Layout) -> Vec<String> {
    let no_forecast = "The report has no forecast, so the stock starts in its last year, and no projection checks it.";
    let late = "Recruits settle after 1 January. As in the report's numbers at age, they and R0 are counted back to \
                that day through the natural mortality that they skip.";
    applying([
        (!layout.has_forecast, no_forecast),
        (layout.settlement_time > 0.0, late),
    ])
}

/// The notes whose conditions hold.
fn applying<const N: usize>(notes: [(bool, &str); N]) -> Vec<String> {
    notes
        .into_iter()
        .filter(|&(applies, _)| applies)
        .map(|(_, note)| note.to_owned())
        .collect()
}

/// The last year in which fish were landed. Early forecast years often have given catches; the last has the fleets in
/// the proportions that the forecast settles to.
fn f_year(report: &Report) -> i32 {
    let last = *report.layout.years.end();
    let landed = |&year: &i32| {
        report
            .series
            .year(year)
            .is_some_and(|year| year.landings > 0.0)
    };
    (report.layout.first_year..=last)
        .rev()
        .find(landed)
        .unwrap_or(last)
}

fn forecast(report: &Report) -> Forecast {
    let years = || report.layout.years.clone();
    let series = |value: fn(&Year) -> f64| {
        years()
            .filter_map(|year| report.series.year(year))
            .map(value)
            .collect()
    };
    let cvs = |label| {
        years().filter_map(move |year| Some((year, report.derived.cv(&format!("{label}_{year}"))?)))
    };
    let cvs = CV_SERIES
        .into_iter()
        .map(|(label, name)| (name, cvs(label).collect::<Vec<_>>()));
    Forecast {
        f: report
            .layout
            .fleets
            .iter()
            .map(|fleet| {
                years()
                    .map(|year| report.series.f(fleet.number, year))
                    .collect()
            })
            .collect(),
        ssb: series(|year| year.ssb),
        landings: series(|year| year.landings),
        dead_catch: series(|year| year.dead_catch),
        cvs: cvs.filter(|(_, cvs)| !cvs.is_empty()).collect(),
    }
}
