//! The report's results by year: TIME_SERIES and SPAWN_RECRUIT.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use super::document::{Document, Row, Table, has_prefix, zero_if_negligible};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// TIME_SERIES, summed over areas.
pub struct TimeSeries {
    pub areas: usize,
    pub first_year: i32,
    pub end_year: i32,
    /// The season whose rows have an SSB.
    pub spawning_season: usize,
    fleets: Vec<FleetColumns>,
    years: BTreeMap<i32, Year>,
}

#[derive(Default)]
pub struct Year {
    pub ssb: f64,
    /// The parts of a sex-changing stock's SSB, with the males' before any discount.
    pub female_ssb: f64,
    pub male_biomass: f64,
    /// On 1 January.
    pub summary_biomass: f64,
    pub landings: f64,
    pub dead_catch: f64,
    /// By the fleet's number and the season.
    f: HashMap<[usize; 2], f64>,
}

struct FleetColumns {
    number: usize,
    f: usize,
    landings: usize,
    dead_catch: usize,
}

struct SpawningColumns {
    ssb: usize,
    /// One for each growth pattern of a stock that changes sex.
    females: Vec<usize>,
    males: Vec<usize>,
}

impl SpawningColumns {
    fn of(table: &Table) -> Result<Self, Diagnostic> {
        Ok(Self {
            ssb: table.column(&["SpawnBio"])?,
            females: columns_starting(table, ["SpawnBio_GP:", "Spbio_GP:"]),
            males: columns_starting(table, ["MaleSpawnBio_GP:", "MaleSpbio_GP:"]),
        })
    }
}

impl TimeSeries {
    pub fn read(document: &Document) -> Result<Self, Diagnostic> {
        let table = document.require("TIME_SERIES")?.table(&["Area"])?;
        let mut series = Self {
            areas: 0,
            first_year: i32::MAX,
            end_year: i32::MIN,
            spawning_season: 0,
            fleets: fleet_columns(&table)?,
            years: BTreeMap::new(),
        };
        series.add_rows(&table)?;

        let (areas, years) = (series.areas, series.years.len());
        if series.first_year > series.end_year {
            return Err(table.damaged("has no years"));
        }
        if areas > limits::IMPORTED_AREAS || years > limits::YEARS {
            let fault = format!("has {areas} areas and {years} years, more than can be held");
            return Err(table.damaged(fault));
        }
        Ok(series)
    }

    fn add_rows(&mut self, table: &Table) -> Result<(), Diagnostic> {
        let year_column = table.column(&["Yr", "Year"])?;
        let season_column = table.find(&["Seas"]);
        let era = table.column(&["Era"])?;
        let spawning = SpawningColumns::of(table)?;
        let summary = table.find(&["Bio_smry"]);

        for row in table.rows() {
            let broken = || table.damaged("has a broken row");
            let area = row.index(0).ok_or_else(broken)?;
            let year = row.year(year_column).ok_or_else(broken)?;
            let season = row.index_or_first(season_column).ok_or_else(broken)?;

            self.areas = self.areas.max(area.saturating_add(1));
            if row.is(era, "TIME") {
                self.first_year = self.first_year.min(year);
                self.end_year = self.end_year.max(year);
            }

            let total = self.years.entry(year).or_default();
            if season == 0 {
                total.summary_biomass += sum(&row, summary.as_slice());
            }
            if total.add_spawning(&row, &spawning).is_some() {
                self.spawning_season = season;
            }
            if total.add_catches(&row, season, &self.fleets).is_none() && row.is(era, "FORE") {
                let fault = format!("has an F or a catch in {year} that is not a number");
                return Err(table.damaged(fault));
            }
        }
        Ok(())
    }

    pub fn fleet_numbers(&self) -> impl Iterator<Item = usize> {
        self.fleets.iter().map(|fleet| fleet.number)
    }

    /// With the forecast switched off, some versions still print a year of zeros.
    pub fn forecast_years(&self) -> Option<RangeInclusive<i32>> {
        let first = self.end_year + 1;
        let years = (first..).take_while(|&year| self.year(year).is_some_and(|row| row.ssb > 0.0));
        Some(first..=years.last()?)
    }

    pub fn year(&self, year: i32) -> Option<&Year> {
        self.years.get(&year)
    }

    /// A rate per real year, or under Pope's approximation the share taken in the season.
    pub fn printed_f(&self, fleet_number: usize, year: i32, season: usize) -> f64 {
        let f = self
            .year(year)
            .and_then(|year| year.f.get(&[fleet_number, season]));
        f.copied().unwrap_or(0.0)
    }
}

impl Year {
    /// None for a row with no SSB.
    fn add_spawning(&mut self, row: &Row, columns: &SpawningColumns) -> Option<()> {
        self.ssb += row.number(columns.ssb).filter(|&ssb| ssb > 0.0)?;
        self.female_ssb += sum(row, &columns.females);
        self.male_biomass += sum(row, &columns.males);
        Some(())
    }

    fn add_catches(&mut self, row: &Row, season: usize, fleets: &[FleetColumns]) -> Option<()> {
        for fleet in fleets {
            *self.f.entry([fleet.number, season]).or_default() += amount(row, fleet.f)?;
            self.landings += amount(row, fleet.landings)?;
            self.dead_catch += amount(row, fleet.dead_catch)?;
        }
        Some(())
    }
}

/// A fleet's columns hold `_` in the rows of the areas where it does not fish.
fn amount(row: &Row, column: usize) -> Option<f64> {
    if row.is(column, "_") || row.is(column, "NA") {
        return Some(0.0);
    }
    row.number(column).map(zero_if_negligible)
}

fn sum(row: &Row, columns: &[usize]) -> f64 {
    columns
        .iter()
        .filter_map(|&column| row.number(column))
        .sum()
}

fn columns_starting(table: &Table, prefixes: [&str; 2]) -> Vec<usize> {
    (0..table.header.len())
        .filter(|&column| {
            prefixes
                .iter()
                .any(|prefix| has_prefix(table.header[column], prefix))
        })
        .collect()
}

fn fleet_columns(table: &Table) -> Result<Vec<FleetColumns>, Diagnostic> {
    let mut fleets = Vec::new();

    for (f, header) in table.header.iter().enumerate() {
        let label = header
            .strip_prefix("F:_")
            .or(header.strip_prefix("Hrate:_"));
        let Some(number @ 1..) = label.and_then(|label| label.parse::<usize>().ok()) else {
            continue;
        };
        if fleets.len() == limits::FLEETS {
            return Err(table.damaged(format!("has more than {} fleets", limits::FLEETS)));
        }
        fleets.push(FleetColumns {
            number: number - 1,
            f,
            landings: table.column(&[&format!("retain(B):_{number}")])?,
            dead_catch: table.column(&[&format!("dead(B):_{number}")])?,
        });
    }
    Ok(fleets)
}

/// The table of SPAWN_RECRUIT.
pub struct Spawnings {
    pub virgin: Spawning,
    pub years: BTreeMap<i32, Spawning>,
}

/// One year's SSB, and the settlers that come of it.
#[derive(Clone, Copy)]
pub struct Spawning {
    pub ssb: f64,
    pub on_curve: f64,
    /// After any regime, multiplier or override.
    pub expected: f64,
    /// What the forecast sets catches on. It is the same, but in versions that leave an override
    /// out.
    pub planned: f64,
    /// After the bias adjustment too.
    pub adjusted: f64,
    /// After the deviation too.
    pub realised: f64,
}

impl Spawnings {
    pub fn read(document: &Document) -> Result<Self, Diagnostic> {
        let openings = ["Yr SpawnBio", "year spawn_bio", "Yr spawn_bio"];
        let table = document.require("SPAWN_RECRUIT")?.table(&openings)?;
        let columns = [
            1,
            table.column(&["exp_recr"])?,
            table.column(&["bias_adjusted", "adjusted", "bias_adj"])?,
            table.column(&["pred_recr"])?,
        ];
        let unadjusted = table.find(&["with_regime", "with_env"]);
        let bias = table.find(&["biasadjuster", "biasadj"]);

        let mut virgin = None;
        let mut years = BTreeMap::new();
        for row in table.rows() {
            let cells = columns.map(|column| row.number(column));
            let [Some(ssb), Some(on_curve), Some(adjusted), Some(realised)] = cells else {
                continue;
            };

            let is_adjusted = bias.and_then(|column| row.number(column)) > Some(0.0);
            let before = unadjusted.and_then(|column| row.number(column));
            let expected = before.filter(|_| is_adjusted).unwrap_or(adjusted);
            let spawning = Spawning {
                ssb,
                on_curve,
                expected,
                planned: before.unwrap_or(expected),
                adjusted,
                realised,
            };

            if let Some(year) = row.year(0) {
                years.insert(year, spawning);
            } else if row.is(0, "Virg") && ssb > 0.0 && on_curve > 0.0 {
                virgin = Some(spawning);
            }
        }

        let virgin = virgin.ok_or_else(|| table.damaged("has no virgin row"))?;
        Ok(Self { virgin, years })
    }
}
