//! The shape of the model: its years, ages, areas, sexes and fleets.

use std::ops::RangeInclusive;

use super::document::{Document, Section, Table, damaged, has_prefix, words};
use super::series::TimeSeries;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::Structure;

pub struct Layout {
    /// From age 0, as the report's tables are.
    pub structure: Structure,
    /// The first year of the assessment.
    pub first_year: i32,
    /// The forecast's years, or else the last year of the assessment alone.
    pub years: RangeInclusive<i32>,
    pub has_forecast: bool,
    pub fleets: Vec<FleetEntry>,
    /// The number of each sex's morph, counted from 0.
    pub morphs: Vec<usize>,
    pub spawning_time: f64,
    /// The age at which recruits enter.
    pub settlement_age: usize,
    /// The share of the year gone when they do.
    pub settlement_time: f64,
    /// Whether weights at age were read from a file, in place of a growth curve.
    pub empirical_weights: bool,
}

pub struct FleetEntry {
    /// Among fleets and surveys, counted from 0.
    pub number: usize,
    pub name: String,
    pub area: usize,
    /// Whether it is of the bycatch type, whose F the benchmarks may hold fixed.
    pub bycatch: bool,
}

impl Layout {
    pub fn read(document: &Document, series: &TimeSeries) -> Result<Self, Diagnostic> {
        let definitions = document.require("DEFINITIONS")?;
        let numbers = document.require("NUMBERS_AT_AGE")?.table(&["Area"])?;
        let morphs = morphs(&numbers)?;
        let ages = numbers.header.len() - numbers.column(&["0"])?;
        let structure = Structure {
            seasons: 1,
            growth_groups: 1,
            first_age: 0,
            ages,
            plus_group: true,
            areas: series.areas,
            sexes: morphs.len(),
        };
        let (settlement_age, settlement_time) = settlement(document).unwrap_or((0, 0.0));
        if ages > limits::AGES || ages < settlement_age.saturating_add(3) {
            return Err(numbers.damaged(format!(
                "has {ages} ages, with recruits at age {settlement_age}"
            )));
        }
        let timing = |label| definitions.labelled_number(label);
        let from_file = document
            .section("MEAN_BODY_WT(Begin)")
            .is_some_and(|section| section.mentions("wtatage"));
        Ok(Self {
            structure,
            first_year: series.first_year,
            years: series
                .forecast_years()
                .unwrap_or(series.end_year..=series.end_year),
            has_forecast: series.forecast_years().is_some(),
            fleets: fleets(definitions, series)?,
            morphs,
            spawning_time: timing("Spawn_timing_in_season")
                .or(timing("spawntiming as frac. of year"))
                .unwrap_or(0.0),
            settlement_age,
            settlement_time,
            empirical_weights: from_file || timing("Empirical_wt_at_age(0,1)") == Some(1.0),
        })
    }

    pub fn start_year(&self) -> i32 {
        *self.years.start()
    }

    /// The year that labels the averages used for benchmarks.
    pub fn benchmark_year(&self) -> i32 {
        self.first_year - 3
    }

    pub fn virgin_year(&self) -> i32 {
        self.first_year - 2
    }

    /// Area and sex, in the order of the compartments.
    pub fn compartments(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let sexes = self.structure.sexes;
        (0..self.structure.compartments())
            .map(move |compartment| (compartment / sexes, compartment % sexes))
    }
}

fn morphs(numbers: &Table) -> Result<Vec<usize>, Diagnostic> {
    let (sex, morph) = (
        numbers.column(&["Sex", "Gender"])?,
        numbers.column(&["Morph"])?,
    );
    let mut found: Vec<(usize, usize)> = Vec::new();
    for pair in numbers
        .rows()
        .filter_map(|row| row.index(sex).zip(row.index(morph)))
    {
        if !found.contains(&pair) && found.len() <= 2 {
            found.push(pair);
        }
    }
    found.sort_unstable();
    match found[..] {
        [(0, female)] => Ok(vec![female]),
        [(0, female), (1, male)] => Ok(vec![female, male]),
        _ => Err(numbers.damaged("does not hold one morph for each sex")),
    }
}

/// Version 3.24 has no such table: its recruits enter on 1 January at age 0.
fn settlement(document: &Document) -> Option<(usize, f64)> {
    let table = document.table("RECRUITMENT_DIST", "Settle#")?;
    let row = table.rows().next()?;
    Some((
        row.number(table.find(&["Age"])?)? as usize,
        row.number(table.find(&["Time_w/in_seas"])?)?,
    ))
}

/// Those with an F in the time series. Surveys share their numbering.
fn fleets(definitions: Section, series: &TimeSeries) -> Result<Vec<FleetEntry>, Diagnostic> {
    let listed = fleets_in_a_table(definitions).or_else(|| fleets_in_comments(definitions));
    let listed = listed
        .or_else(|| fleets_in_lines(definitions))
        .unwrap_or_default();
    let mut fleets = Vec::new();
    for number in series.fleet_numbers() {
        let missing = || {
            damaged(
                "DEFINITIONS",
                format!("gives no name or area for fleet {}", number + 1),
            )
        };
        let &(name, kind, area) = listed.get(number).ok_or_else(missing)?;
        let area = area
            .parse::<usize>()
            .ok()
            .filter(|area| (1..=series.areas).contains(area))
            .ok_or_else(missing)?;
        if matches!(kind, "1" | "2") {
            fleets.push(FleetEntry {
                number,
                name: name.to_owned(),
                area: area - 1,
                bycatch: kind == "2",
            });
        }
    }
    if fleets.is_empty() {
        Err(damaged("TIME_SERIES", "has no fishing fleet"))
    } else {
        Ok(fleets)
    }
}

/// Name, type and area.
type Listing<'a> = Vec<(&'a str, &'a str, &'a str)>;

/// From 3.30.12.
fn fleets_in_a_table(definitions: Section<'_>) -> Option<Listing<'_>> {
    let table = definitions.table(&["Fleet fleet_type"]).ok()?;
    let (kind, area) = (table.find(&["fleet_type"])?, table.find(&["area"])?);
    table
        .rows()
        .map(|row| {
            Some((
                *row.cells.last()?,
                *row.cells.get(kind)?,
                *row.cells.get(area)?,
            ))
        })
        .collect()
}

/// Early 3.30: type, timing and area, on rows that end in `# Fleet:_n_ name`.
fn fleets_in_comments(definitions: Section<'_>) -> Option<Listing<'_>> {
    let rows = definitions
        .preamble()
        .take_while(|line| !has_prefix(line, "LIKELIHOOD"));
    let rows = rows.filter(|line| line.contains("Fleet:_"));
    let entry = |line| {
        Some((
            words(line).next_back()?,
            words(line).next()?,
            words(line).nth(2)?,
        ))
    };
    rows.map(entry)
        .collect::<Option<Listing>>()
        .filter(|listing| !listing.is_empty())
}

/// Version 3.24, which has no fleet types.
fn fleets_in_lines(definitions: Section<'_>) -> Option<Listing<'_>> {
    let (names, areas) = (
        definitions.labelled("fleet_names")?,
        definitions.labelled("fleet_area")?,
    );
    Some(
        names
            .into_iter()
            .zip(areas)
            .map(|(name, area)| (name, "1", area))
            .collect(),
    )
}
