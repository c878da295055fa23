//! Reading the output of Stock Synthesis, 3.24 and 3.30, by its headers rather than its version.

mod anchor;
mod benchmark_fishing;
mod benchmarks;
mod biology;
mod calendar;
mod control_rule;
mod declared_f;
mod document;
mod estimates;
mod fecundity;
mod fishery;
mod fleet_rows;
mod fleets;
mod forecast_report;
mod forecast_rules;
mod forecast_settings;
mod groups;
mod growth;
mod history;
mod inputs;
mod layout;
mod life;
mod mortality;
mod passes;
mod per_recruit;
mod plus_group;
mod rates;
mod recruitment;
mod refusals;
mod results;
mod series;
mod settlers;
mod shares;
mod sharing;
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
use forecast_settings::ForecastSettings;
use history::Measures;
use layout::Layout;
use recruitment::ForecastRecruits;
use tables::Report;

use super::assessment::synthesis::Synthesis;
use super::assessment::{Assessment, Conditions, Results, SpawningUnit};
use super::files::{Folder, Source};
use crate::diagnostic::Diagnostic;

/// The texts of the files beside a report. One that is missing is empty.
struct Companions {
    forecast_report: String,
    /// forecast.ss
    forecast_file: String,
    weights_at_age: Vec<String>,
}

impl Companions {
    fn read(folder: &Folder) -> Result<Self, Diagnostic> {
        let texts = |names: &[&str]| -> Result<Vec<String>, Diagnostic> {
            let found = names
                .iter()
                .filter_map(|name| folder.text(name).transpose());
            found
                .map(|text| Ok(with_line_feeds(&text?).into_owned()))
                .collect()
        };

        Ok(Self {
            forecast_report: texts(&["Forecast-report.sso"])?.pop().unwrap_or_default(),
            forecast_file: texts(&["forecast.ss", "forecast.ss_new"])?
                .pop()
                .unwrap_or_default(),
            weights_at_age: texts(&["wtatage.ss", "wtatage.ss_new"])?,
        })
    }
}

pub fn read(source: &Source, unit: Option<SpawningUnit>) -> Result<Assessment, Diagnostic> {
    let text = with_line_feeds(&source.text);
    let document = Document::new(&text);
    let version = refusals::check(&document)?;

    let mut report = Report::read(document)?;
    spawners::infer_time(&mut report)?;
    settlers::correct_lags(&mut report);

    assessment(&report, version, &Companions::read(&source.folder)?, unit)
}

fn assessment(
    report: &Report,
    version: &str,
    companions: &Companions,
    unit: Option<SpawningUnit>,
) -> Result<Assessment, Diagnostic> {
    let layout = &report.layout;
    let settings = ForecastSettings::of_run(&companions.forecast_report, report);
    if let Some(settings) = &settings {
        settings.check_that_catch_dies(layout)?;
    }

    let virgin = virgin_anchor(report)?;
    let fishery = Fishery::read(report)?;
    let tables = BiologyTables::read(report, &companions.weights_at_age)?;
    let years = conditions(layout, &fishery, &tables)?;
    let biology = &years[0].biology;
    let numbers = settlers::starting_numbers(report, biology)?;

    let mut notes = layout_notes(layout);
    let spawning_unit =
        unit.unwrap_or_else(|| spawning_unit::read(report, biology, virgin.form, &mut notes));
    fishery.add_notes(&mut notes);
    tables.add_notes(&years, &mut notes)?;
    let measures = Measures::read(report, &numbers, biology, &mut notes);

    let stated = ForecastReport::of_run(&companions.forecast_report, report, &mut notes);
    let benchmarks = Benchmarks::read(report, stated, virgin, &tables, biology, &mut notes)?;

    let base = settings
        .as_ref()
        .and_then(ForecastSettings::base_recruitment);
    let recruits = ForecastRecruits::read(report, [virgin, benchmarks.anchor], base)?;
    let recruitment = recruits.recruitment(biology, layout, &mut notes);

    let in_yield = results::in_yield(report, stated);
    let rules = match &settings {
        _ if !layout.has_forecast => Err(forecast_rules::NO_FORECAST),
        None => Err(forecast_rules::NO_SETTINGS),
        Some(settings) => forecast_rules::Reader {
            report,
            settings,
            benchmarks: stated,
            forecast_file: &companions.forecast_file,
            unfished_and_virgin_ssb: benchmarks.unfished_and_virgin_ssb(),
            recruits: &recruits,
            numbers: &numbers,
            in_yield: &in_yield,
        }
        .read(),
    };
    let results = Synthesis {
        unfished: benchmarks.unfished(&mut notes),
        spr_target: benchmarks.spr_target(&fishery, &mut notes),
        forecast: layout.has_forecast.then(|| results::forecast(report)),
        rules,
        in_yield,
    };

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
        numbers,
        history: measures.history(report),
        summary_age: measures.summary_age,
        mean_f_ages: measures.mean_f_ages,
        fleets: declared_f::fleets(report, &results, &mut notes),
        f_basis: declared_f::basis(report),
        recruitment,
        results: Results::Synthesis(Box::new(results)),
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
         the report's {period}. The surveys are left out. `msy import --advice` states the rules \
         that set the forecast's F.",
        layout.start_year()
    )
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
