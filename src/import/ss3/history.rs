//! The assessment's years as the stock's `history`, and the ages that its measures cover.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::document::{Row, words};
use super::tables::Report;
use crate::import::assessment::{Biology, Estimated, History};
use crate::import::digits::{dot, within};
use crate::import::grid::{BY_COMPARTMENT, Grid};

type ByYear<'a> = &'a dyn Fn(i32) -> Option<f64>;

/// The report's measures of the stock and of fishing, where the language has them.
pub struct Measures {
    pub summary_age: Option<usize>,
    pub mean_f_ages: Option<RangeInclusive<usize>>,
    /// Whether the report's F is the plain mean over those ages.
    has_mean_f: bool,
}

impl Measures {
    /// `numbers` and `biology` are the stock's, in the start year.
    pub fn read(
        report: &Report,
        numbers: &Grid<Vec<f64>>,
        biology: &Biology,
        notes: &mut Vec<String>,
    ) -> Self {
        let basis = f_basis(report).unwrap_or_default();
        let stated_age = stated_summary_age(report);
        let summary_age =
            stated_age.filter(|&age| gives_summary_biomass(report, numbers, biology, age));

        if stated_age.is_some() && summary_age.is_none() {
            let note = "There is no `summary_age`, since the stock's weights on 1 January do not \
                        give the report's summary biomass.";
            notes.push(note.to_owned());
        }

        let measures = Self {
            summary_age,
            mean_f_ages: mean_f_ages(report, basis),
            has_mean_f: basis.contains("unweighted"),
        };
        notes.extend(measures.note_on_f(basis));
        measures
    }

    fn note_on_f(&self, basis: &str) -> Option<String> {
        let ours = if basis.contains("Exploit(bio)") {
            self.summary_age.and(Some("is `harvest_rate` here"))?
        } else if basis.contains("Exploit(num)") {
            "is dead fish over those from its summary age up; `exploitation` is over all ages"
        } else if basis.contains("sum(full_Fs)") {
            "is `f` here"
        } else if self.mean_f_ages.is_none() {
            return None;
        } else if self.has_mean_f {
            "is `mean_f` here"
        } else {
            "weights the `mean_f_ages` by their numbers, and `mean_f` does not"
        };

        let ratio = if basis.contains("(F)/") {
            ", before it is divided by a benchmark's,"
        } else {
            ""
        };
        Some(format!("The report's annual F{ratio} {ours}."))
    }

    pub fn history(&self, report: &Report) -> Vec<History> {
        let totals = |year| report.series.year(year);
        let summary = |year| self.summary_age.and(Some(totals(year)?.summary_biomass));
        let mean_f = by_year(report, "F=Z-M");
        let spr = by_year(report, "SPR");

        let series: [(Estimated, ByYear); 9] = [
            (Estimated::Ssb, &|year| Some(totals(year)?.ssb)),
            (Estimated::Recruits, &|year| recruits(report, year)),
            (Estimated::SummaryBiomass, &summary),
            (Estimated::Landings, &|year| Some(totals(year)?.landings)),
            (Estimated::DeadCatch, &|year| Some(totals(year)?.dead_catch)),
            (Estimated::F, &|year| Some(total_f(report, year))),
            (Estimated::HarvestRate, &|year| {
                Some(totals(year)?.dead_catch / summary(year)?)
            }),
            (Estimated::MeanF, &|year| {
                let f = mean_f
                    .get(&year)
                    .filter(|_| self.has_mean_f && self.mean_f_ages.is_some());
                // With no fishing, Z − M can round to just below 0.
                f.map(|f| f.max(0.0))
            }),
            (Estimated::Spr, &|year| {
                spr.get(&year).map(|spr| spr.min(1.0))
            }),
        ];

        let known = series.into_iter();
        known
            .filter_map(|(quantity, value)| up_to_the_start(report, quantity, value))
            .collect()
    }
}

/// The unbroken run of years that ends just before the start year.
fn up_to_the_start(report: &Report, quantity: Estimated, value: ByYear) -> Option<History> {
    let start = report.layout.start_year();
    let years = (report.layout.first_year..start).rev();
    let is_sound = |value: &f64| value.is_finite() && *value >= 0.0;

    let mut values: Vec<f64> = years
        .map_while(|year| value(year).filter(is_sound))
        .collect();
    values.reverse();

    (!values.is_empty()).then(|| History {
        quantity,
        first_year: start - values.len() as i32,
        values,
    })
}

/// The year class that enters the stock in `year`, counted as the stock counts it.
fn recruits(report: &Report, year: i32) -> Option<f64> {
    let layout = &report.layout;
    let spawned = year - layout.recruit_lag() as i32;
    let places = layout.shape.places(BY_COMPARTMENT);

    places
        .map(|place| {
            report.settlers(
                place,
                spawned + layout.groups[place.group].settlement.lag as i32,
            )
        })
        .sum()
}

pub fn total_f(report: &Report, year: i32) -> f64 {
    let layout = &report.layout;
    let fleets = layout.fleets.iter();

    fleets
        .map(|fleet| dot(&report.f(fleet.number, year), &layout.calendar.seasons))
        .sum()
}

/// A column of the tables that have a row for each year.
fn by_year(report: &Report, name: &str) -> HashMap<i32, f64> {
    for title in ["ANNUAL_TIME_SERIES", "SPR_SERIES*"] {
        let section = report.document.section(title);
        let table = section.and_then(|section| section.table(&["Yr", "Year"]).ok());

        if let Some(table) = table
            && let Some(column) = table.find(&[name])
        {
            let whole = |row: &Row| row.cells.len() == table.header.len();
            let rows = table.rows().filter(whole);
            return rows
                .filter_map(|row| Some((row.year(0)?, row.number(column)?)))
                .collect();
        }
    }
    HashMap::new()
}

/// As in `(F)/(Fmsy);_with_F=Z-M;_for_ages_3_8`.
fn f_basis<'a>(report: &Report<'a>) -> Option<&'a str> {
    let mut lines = report.document.section("DERIVED_QUANTITIES")?.preamble();
    lines.find(|line| line.contains("_with_F="))
}

/// In the stock's ages. None where growth groups differ in them.
fn stock_age(report: &Report, age: usize) -> Option<usize> {
    let layout = &report.layout;
    let shift = layout.age_shift(0);
    let ages = layout.stock_ages();

    let is_common = (0..layout.groups.len()).all(|group| layout.age_shift(group) == shift);
    let age = age
        .saturating_add_signed(shift)
        .clamp(*ages.start(), *ages.end());
    (is_common || age == *ages.start()).then_some(age)
}

fn mean_f_ages(report: &Report, basis: &str) -> Option<RangeInclusive<usize>> {
    let (_, rest) = basis.split_once("_for_ages_")?;
    let mut ages = rest
        .split(['_', ';', ' '])
        .filter_map(|word| word.trim().parse::<usize>().ok());
    let (first, last) = (
        stock_age(report, ages.next()?)?,
        stock_age(report, ages.next()?)?,
    );

    (first <= last).then_some(first..=last)
}

fn stated_summary_age(report: &Report) -> Option<usize> {
    let title = report.document.section("TIME_SERIES")?.lines().next()?;
    let age = words(title).find_map(|word| word.strip_prefix("BioSmry_age:_"))?;

    stock_age(report, age.parse().ok()?)
}

/// Whether the stock's fish from this `age` up weigh what the report says, in the start year.
fn gives_summary_biomass(
    report: &Report,
    numbers: &Grid<Vec<f64>>,
    biology: &Biology,
    age: usize,
) -> bool {
    let layout = &report.layout;
    let (Some(weights), Some(totals)) = (
        &biology.stock_weight,
        report.series.year(layout.start_year()),
    ) else {
        return false;
    };

    let groups = layout.growth_groups();
    let mut biomass = 0.0;

    for (place, by_age) in numbers.iter() {
        let group = &groups[place.group];
        let unsettled = group.years_to_settlement + usize::from(group.settlement_season > 0);
        let settled = layout.stock_ages().zip(by_age).skip(unsettled);

        for (own, number) in settled.filter(|&(own, _)| own >= age) {
            let weight = &weights[place];
            biomass += number
                * weight[own
                    .saturating_add_signed(-group.age_shift)
                    .min(weight.len() - 1)];
        }
    }
    within(biomass, totals.summary_biomass, 1e-3)
}
