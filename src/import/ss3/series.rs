//! The report's results: TIME_SERIES, DERIVED_QUANTITIES and PARAMETERS.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use super::document::{Document, Row, Table, has_prefix};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// TIME_SERIES, summed over areas.
pub struct TimeSeries {
    pub areas: usize,
    pub first_year: i32,
    pub end_year: i32,
    fleets: Vec<FleetColumns>,
    years: BTreeMap<i32, Year>,
}

#[derive(Default)]
pub struct Year {
    pub ssb: f64,
    /// The parts of a sex-changing stock's SSB, with the males' before any discount.
    pub female_ssb: f64,
    pub male_biomass: f64,
    pub landings: f64,
    pub dead_catch: f64,
    /// By the fleet's number.
    pub f: BTreeMap<usize, f64>,
}

struct FleetColumns {
    number: usize,
    f: usize,
    landings: usize,
    dead_catch: usize,
}

impl TimeSeries {
    pub fn read(document: &Document) -> Result<Self, Diagnostic> {
        let table = document.require("TIME_SERIES")?.table(&["Area"])?;
        let (year, era) = (table.column(&["Yr", "Year"])?, table.column(&["Era"])?);
        let (ssb, fleets) = (table.column(&["SpawnBio"])?, fleet_columns(&table)?);
        let (female, male) = (
            table.find(&["SpawnBio_GP:1", "Spbio_GP:1"]),
            table.find(&["MaleSpawnBio_GP:1", "MaleSpbio_GP:1"]),
        );
        let (mut years, mut assessed, mut areas) = (BTreeMap::<i32, Year>::new(), Vec::new(), 0);
        for row in table.rows() {
            let (area, year) = row
                .index(0)
                .zip(row.year(year))
                .ok_or_else(|| table.damaged("has a broken row"))?;
            areas = areas.max(area + 1);
            assessed.extend(row.is(era, "TIME").then_some(year));
            let total = years.entry(year).or_default();
            total.ssb += row.number(ssb).unwrap_or(0.0);
            total.female_ssb += female.and_then(|column| row.number(column)).unwrap_or(0.0);
            total.male_biomass += male.and_then(|column| row.number(column)).unwrap_or(0.0);
            if total.add_catches(&row, &fleets).is_none() && row.is(era, "FORE") {
                return Err(table.damaged(format!(
                    "has an F or a catch in {year} that is not a number"
                )));
            }
        }
        let span = assessed.iter().min().zip(assessed.iter().max());
        let (&first_year, &end_year) = span.ok_or_else(|| table.damaged("has no years"))?;
        if areas > limits::IMPORTED_AREAS || years.len() > limits::YEARS {
            return Err(table.damaged(format!(
                "has {areas} areas and {} years, more than can be held",
                years.len()
            )));
        }
        Ok(Self {
            areas,
            first_year,
            end_year,
            fleets,
            years,
        })
    }

    pub fn fleet_numbers(&self) -> impl Iterator<Item = usize> {
        self.fleets.iter().map(|fleet| fleet.number)
    }

    /// With the forecast switched off, some versions still print a year of zeros.
    pub fn forecast_years(&self) -> Option<RangeInclusive<i32>> {
        let years = (self.end_year + 1..)
            .take_while(|&year| self.year(year).is_some_and(|year| year.ssb > 0.0));
        Some(self.end_year + 1..=years.last()?)
    }

    pub fn year(&self, year: i32) -> Option<&Year> {
        self.years.get(&year)
    }

    pub fn f(&self, fleet_number: usize, year: i32) -> f64 {
        self.year(year)
            .and_then(|year| year.f.get(&fleet_number))
            .copied()
            .unwrap_or(0.0)
    }
}

impl Year {
    /// A fleet's columns hold `_` in the rows of the areas where it does not fish.
    fn add_catches(&mut self, row: &Row, fleets: &[FleetColumns]) -> Option<()> {
        let cell = |column| {
            if row.is(column, "_") || row.is(column, "NA") {
                Some(0.0)
            } else {
                row.number(column)
            }
        };
        for fleet in fleets {
            *self.f.entry(fleet.number).or_default() += cell(fleet.f)?;
            self.landings += cell(fleet.landings)?;
            self.dead_catch += cell(fleet.dead_catch)?;
        }
        Some(())
    }
}

fn fleet_columns(table: &Table) -> Result<Vec<FleetColumns>, Diagnostic> {
    let numbered = table.header.iter().enumerate();
    let numbered = numbered
        .filter_map(|(f, header)| Some((f, header.strip_prefix("F:_")?.parse::<usize>().ok()?)));
    let numbered: Vec<_> = numbered.filter(|&(_, number)| number > 0).collect();
    if numbered.len() > limits::FLEETS {
        return Err(table.damaged(format!("has more than {} fleets", limits::FLEETS)));
    }
    let columns = |(f, number): (usize, usize)| {
        let column = |quantity| table.column(&[&format!("{quantity}(B):_{number}")]);
        Ok(FleetColumns {
            number: number - 1,
            f,
            landings: column("retain")?,
            dead_catch: column("dead")?,
        })
    };
    numbered.into_iter().map(columns).collect()
}

/// Estimates and their standard errors, by label in any letter case.
pub struct DerivedQuantities(HashMap<String, (f64, f64)>);

impl DerivedQuantities {
    pub fn read(document: &Document) -> Self {
        let entry = |row: Row| {
            Some((
                row.cells.first()?.to_ascii_lowercase(),
                (row.number(1)?, row.number(2).unwrap_or(0.0)),
            ))
        };
        let rows = document
            .table("DERIVED_QUANTITIES", "Label")
            .into_iter()
            .flat_map(|table| table.rows());
        Self(rows.filter_map(entry).collect())
    }

    /// Under any of its `labels`. A zero stands for a quantity that was not worked out.
    pub fn positive(&self, labels: &[&str]) -> Option<f64> {
        let values = labels
            .iter()
            .filter_map(|label| self.0.get(&label.to_ascii_lowercase()));
        values.map(|&(value, _)| value).find(|&value| value > 0.0)
    }

    pub fn cv(&self, label: &str) -> Option<f64> {
        let &(value, error) = self.0.get(&label.to_ascii_lowercase())?;
        (value > 0.0 && error > 0.0).then(|| error / value)
    }
}

/// The values of the parameters whose labels begin with `prefix`, in the report's order.
pub fn parameters(document: &Document, prefix: &str) -> Vec<f64> {
    let rows = document
        .table("PARAMETERS", "Num")
        .into_iter()
        .flat_map(|table| table.rows());
    let wanted = rows.filter(|row| {
        row.cells
            .get(1)
            .is_some_and(|label| has_prefix(label, prefix))
    });
    wanted.map_while(|row| row.number(2)).collect()
}
