//! Reading the output of Stock Synthesis, 3.24 and 3.30, by its headers rather than its version.

mod anchor;
mod benchmark_fishing;
mod benchmarks;
mod biology;
mod calendar;
mod document;
mod estimates;
mod fecundity;
mod fishery;
mod fleet_rows;
mod fleets;
mod forecast_report;
mod groups;
mod growth;
mod layout;
mod life;
mod mortality;
mod per_recruit;
mod plus_group;
mod rates;
mod recruitment;
mod refusals;
mod series;
mod settlers;
mod shares;
mod spawners;
mod spawning_unit;
mod tables;
mod transitions;
mod yearly;

use anchor::Anchor;
use benchmarks::Benchmarks;
use biology::BiologyTables;
use document::{Document, with_line_feeds};
use fishery::Fishery;
use forecast_report::ForecastReport;
use layout::Layout;
use tables::Report;

use super::assessment::synthesis::{Cvs, Forecast, Synthesis};
use super::assessment::{
    Assessment, Conditions, Estimated, Fleet, History, InYear, Results, SpawningUnit,
};
use super::files::Source;
use crate::diagnostic::Diagnostic;

/// The series of DERIVED_QUANTITIES whose standard errors are kept, and the names that they take.
const CV_SERIES: [(&str, &str); 3] = [
    ("ForeCatch", "forecast_catch_cv"),
    ("ForeCatchret", "forecast_landings_cv"),
    ("OFLCatch", "forecast_ofl_cv"),
];

pub fn read(source: &Source, unit: Option<SpawningUnit>) -> Result<Assessment, Diagnostic> {
    let text = with_line_feeds(&source.text);
    let document = Document::new(&text);
    let version = refusals::check(&document)?;

    let mut report = Report::read(document)?;
    spawners::infer_time(&mut report)?;
    settlers::correct_lags(&mut report);

    let forecast_report = source.folder.text("Forecast-report.sso")?;
    let forecast_report = forecast_report.as_deref().map(with_line_feeds);

    let mut weights_at_age = Vec::new();
    for name in ["wtatage.ss", "wtatage.ss_new"] {
        weights_at_age.extend(source.folder.text(name)?);
    }

    assessment(
        &report,
        version,
        forecast_report.as_deref(),
        &weights_at_age,
        unit,
    )
}

fn assessment(
    report: &Report,
    version: &str,
    forecast_report: Option<&str>,
    weights_at_age: &[String],
    unit: Option<SpawningUnit>,
) -> Result<Assessment, Diagnostic> {
    let layout = &report.layout;
    let virgin = virgin_anchor(report)?;
    let fishery = Fishery::read(report)?;
    let tables = BiologyTables::read(report, weights_at_age)?;
    let years = conditions(layout, &fishery, &tables)?;
    let biology = &years[0].biology;

    let mut notes = layout_notes(layout);
    let spawning_unit =
        unit.unwrap_or_else(|| spawning_unit::read(report, biology, virgin.form, &mut notes));
    fishery.add_notes(&mut notes);
    tables.add_notes(&years, &mut notes)?;

    let stated = forecast_report.and_then(|text| ForecastReport::of_run(text, report, &mut notes));
    let benchmarks = Benchmarks::read(report, stated, virgin, &tables, biology, &mut notes)?;
    let f_year = f_year(report);

    Ok(Assessment {
        program: format!("Stock Synthesis {version}"),
        basis: basis(layout),
        shape: layout.shape,
        ages: layout.stock_ages(),
        recruit_lag: layout.recruit_lag(),
        calendar: layout.calendar.clone(),
        groups: layout.growth_groups(),
        pope: layout.pope,
        spawning_unit,
        year_length: layout.year_length,
        start_year: layout.start_year(),
        numbers: settlers::starting_numbers(report, biology)?,
        history: earlier_ssb(report),
        summary_age: None,
        mean_f_ages: None,
        fleets: fleets_in(report, f_year),
        f_basis: f_basis(layout, f_year),
        recruitment: recruitment::forecast(
            report,
            biology,
            [virgin, benchmarks.anchor],
            &mut notes,
        )?,
        results: Results::Synthesis(Box::new(Synthesis {
            unfished: benchmarks.unfished(&mut notes),
            spr_target: benchmarks.spr_target(&fishery, &mut notes),
            forecast: layout.has_forecast.then(|| forecast(report)),
        })),
        years,
        notes,
    })
}

fn basis(layout: &Layout) -> String {
    let period = if layout.has_forecast {
        "forecast"
    } else {
        "last year"
    };

    format!(
        "The stock is that at the start of {}, with the biology, selectivity and recruitment of \
         the report's {period}. The surveys and the rules that set the forecast's F are left out.",
        layout.start_year()
    )
}

fn f_basis(layout: &Layout, year: i32) -> String {
    let meaning = match (layout.pope, layout.shape.seasons) {
        (true, 1) => "its harvest rate",
        (true, _) => "its harvest rate over the season's length",
        (false, 1) => "its F",
        (false, _) => "its F, as a rate per year in each season,",
    };
    format!("Each fleet's `f` is {meaning} in {year}.")
}

fn virgin_anchor(report: &Report) -> Result<Anchor, Diagnostic> {
    let parameters = estimates::parameters(&report.document, "SR_");
    let virgin = report.spawnings.virgin;
    Anchor::new(&report.document, &parameters, virgin.on_curve, virgin.ssb)
}

fn conditions(
    layout: &Layout,
    fishery: &Fishery,
    tables: &BiologyTables,
) -> Result<Vec<Conditions>, Diagnostic> {
    let mut years: Vec<Conditions> = Vec::new();

    for (year, setup) in layout.years.clone().zip(fishery.years()) {
        let before = years.last().map(|conditions| &conditions.biology);
        years.push(Conditions {
            biology: tables.in_forecast(year, &setup, before)?,
            growth: setup.growth,
            gear: setup.gear,
        });
    }
    Ok(years)
}

fn layout_notes(layout: &Layout) -> Vec<String> {
    let mut notes = Vec::new();

    if !layout.has_forecast {
        let note = "The report has no forecast, so the stock starts in its last year, and no \
                    projection checks it.";
        notes.push(note.to_owned());
    }
    if layout.year_length != 1.0 {
        notes.push(format!(
            "Each of the assessment's \"years\" is {} of a real year, and so is each year and age \
             here. M, F, catches and a `rebuilding`'s times are in steps of that length.",
            layout.year_length
        ));
    }
    if layout
        .groups
        .iter()
        .any(|group| group.settlement.delay > 0.0)
    {
        let note = "Some recruits settle after the start of a season. As in the report's numbers \
                    at age, they and R0 are counted back to that day through the natural mortality \
                    that they skip.";
        notes.push(note.to_owned());
    }
    for group in &layout.growth_groups() {
        if group.age_shift != 0 {
            let whose = if layout.shape.groups == 1 {
                "all fish"
            } else {
                &group.name
            };
            notes.push(format!(
                "The ages of {whose} are the report's {:+}, so that a year class has one age, and \
                 is no older than the years since it was spawned.",
                group.age_shift
            ));
        }
    }
    if !layout.predators.is_empty() {
        notes.push(format!(
            "Natural mortality includes the predation by {}, which is not catch.",
            layout.predators.join(", ")
        ));
    }
    notes
}

fn earlier_ssb(report: &Report) -> Vec<History> {
    let start = report.layout.start_year();
    let first_year = start + 1 - report.layout.recruit_lag() as i32;
    let years = (first_year..start).filter_map(|year| report.series.year(year));
    let values: Vec<f64> = years.map(|totals| totals.ssb).collect();

    Vec::from_iter((!values.is_empty()).then_some(History {
        quantity: Estimated::Ssb,
        first_year,
        values,
    }))
}

/// The last year in which fish were landed. Early forecast years often have given catches; the last
/// has the fleets in the proportions that the forecast keeps.
fn f_year(report: &Report) -> i32 {
    let last = report.layout.last_year();
    let years = report.layout.first_year..=last;

    years
        .rev()
        .find(|&year| {
            report
                .series
                .year(year)
                .is_some_and(|totals| totals.landings > 0.0)
        })
        .unwrap_or(last)
}

fn fleets_in(report: &Report, year: i32) -> Vec<Fleet> {
    let mut fleets = Vec::new();
    for fleet in &report.layout.fleets {
        fleets.push(Fleet {
            name: fleet.name.clone(),
            area: fleet.area,
            f: report.f(fleet.number, year),
            scaled_without_landings: false,
        });
    }
    fleets
}

fn forecast(report: &Report) -> Forecast {
    let years = &report.layout.years;
    let totals: Vec<_> = years
        .clone()
        .filter_map(|year| report.series.year(year))
        .collect();

    let mut f = Vec::new();
    for fleet in &report.layout.fleets {
        f.push(
            years
                .clone()
                .map(|year| report.f(fleet.number, year))
                .collect(),
        );
    }

    Forecast {
        f,
        ssb: totals.iter().map(|year| year.ssb).collect(),
        landings: totals.iter().map(|year| year.landings).collect(),
        dead_catch: totals.iter().map(|year| year.dead_catch).collect(),
        cvs: forecast_cvs(report),
    }
}

fn forecast_cvs(report: &Report) -> Vec<Cvs> {
    let mut series = Vec::new();

    for (label, name) in CV_SERIES {
        let mut years = Vec::new();
        for year in report.layout.years.clone() {
            let cv = report.derived.cv(&format!("{label}_{year}"));
            years.extend(cv.map(|value| InYear { year, value }));
        }
        if !years.is_empty() {
            series.push(Cvs { name, years });
        }
    }
    series
}
