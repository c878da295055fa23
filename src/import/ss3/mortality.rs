//! Natural mortality, which each generation of reports prints in its own way.

use super::document::{Table, damaged};
use super::groups::KindColumns;
use super::layout::Layout;
use super::tables::Report;
use super::yearly::{Key, Yearly};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;
use crate::import::digits::{scaled, within};
use crate::import::grid::{BY_PLACE, Grid, Place};

/// A difference in a season's M·δ that rounding, and errors in F at age, cannot explain.
const CHANGED: f64 = 1e-3;

/// As printed, per real year. Each grid is by season and compartment.
pub enum NaturalMortality<'a> {
    /// From 3.30.20. The real areas include predation, and area 0 is passed over.
    ByYear(Yearly<'a>),
    Fixed {
        forecast: Grid<ByAge>,
        /// Where it has a table of its own.
        benchmark: Option<Box<Grid<ByAge>>>,
    },
}

impl<'a> NaturalMortality<'a> {
    pub fn read(report: &Report<'a>) -> Result<Self, Diagnostic> {
        // With predators, a line of prose that starts with `area` stands above the header.
        let section = report.document.section("Natural_Mortality");
        let openings = ["Area Bio_Pattern", "Area Sex"];
        if let Some(table) = section.and_then(|section| section.table(&openings).ok()) {
            let rows = Yearly::by_age(&table, &report.layout, |_| BY_PLACE, |_| Some(""))?;
            return Ok(Self::ByYear(rows));
        }

        let forecast = fixed(report, "Natural_Mortality_endyr")
            .or_else(|| fixed(report, "Natural_Mortality"))
            .or_else(|| from_biology_at_age(report))
            .ok_or_else(missing)?;
        Ok(Self::Fixed {
            benchmark: fixed(report, "Natural_Mortality_Bmark").map(Box::new),
            forecast,
        })
    }

    /// Per year of the model.
    pub fn in_year(&self, layout: &Layout, year: i32) -> Result<Grid<ByAge>, Diagnostic> {
        let rates = layout.shape.full_grid(BY_PLACE, |place| {
            let printed = match self {
                Self::ByYear(rows) => &row_of_any_platoon(rows, layout, place, year)?,
                Self::Fixed {
                    benchmark: Some(benchmark),
                    ..
                } if year == layout.benchmark_year() => &benchmark[place],
                Self::Fixed { forecast, .. } => &forecast[place],
            };
            Some(scaled(printed, layout.year_length))
        });
        rates.ok_or_else(missing)
    }

    /// A table with no years can differ from what the forecast used, which the numbers at age then
    /// show. `fishing` is the year's fishing mortality, and `earlier` the M of the year before.
    pub fn in_forecast(
        &self,
        report: &Report,
        year: i32,
        fishing: &Grid<ByAge>,
        earlier: Option<&Grid<ByAge>>,
    ) -> Result<Grid<ByAge>, Diagnostic> {
        let layout = &report.layout;
        let tabled = self.in_year(layout, year)?;
        if matches!(self, Self::ByYear(_)) || layout.pope {
            return Ok(tabled);
        }
        let Some(implied) = implied(report, year, fishing, &tabled) else {
            return Ok(tabled);
        };

        let mut known = [&tabled].into_iter().chain(earlier);
        Ok(known
            .find(|rates| agree(layout, rates, &implied))
            .unwrap_or(&implied)
            .clone())
    }
}

fn missing() -> Diagnostic {
    damaged("Natural_Mortality", "is missing or incomplete")
}

/// Only the middle platoon's is printed.
fn row_of_any_platoon(rows: &Yearly, layout: &Layout, place: Place, year: i32) -> Option<ByAge> {
    let kind = layout.groups[place.group].kind;
    let groups = 0..layout.groups.len();
    let mut platoons = groups.filter(|&group| layout.groups[group].kind.is_platoon_of(kind));

    platoons.find_map(|group| {
        let key = Key::at(Place { group, ..place });
        rows.filled(key, year)
            .or_else(|| rows.filled(key, i32::MAX))
    })
}

/// None for a table of zeros, which is printed when there are no benchmarks.
fn fixed(report: &Report, title: &str) -> Option<Grid<ByAge>> {
    let table = report.document.table(title, "Bio_Pattern")?;
    report
        .layout
        .shape
        .full_grid(BY_PLACE, |place| fixed_row(&table, &report.layout, place))
}

fn fixed_row(table: &Table, layout: &Layout, place: Place) -> Option<ByAge> {
    let columns = KindColumns::of(table);
    let sex = table.find(&["Sex", "Gender"])?;
    let season = table.find(&["Seas"]);
    let wanted = layout.groups[place.group].kind;

    let row = table.rows().find(|row| {
        columns
            .kind(row)
            .is_some_and(|kind| kind.is_platoon_of(wanted))
            && row.index(sex) == Some(place.sex)
            && row.index_or_first(season) == Some(place.season)
    })?;
    let rates = row.numbers(table.find(&["0"])?, layout.ages)?;
    rates.iter().any(|&rate| rate > 0.0).then_some(rates)
}

fn from_biology_at_age(report: &Report) -> Option<Grid<ByAge>> {
    let rates = report.biology_at_age("M")?;
    report
        .layout
        .shape
        .full_grid(BY_PLACE, |place| rates[place].clone())
}

fn agree(layout: &Layout, rates: &Grid<ByAge>, others: &Grid<ByAge>) -> bool {
    rates.iter().all(|(place, list)| {
        let length = layout.calendar.seasons[place.season];
        list.iter()
            .zip(&others[place])
            .all(|(a, b)| length * (a - b).abs() < CHANGED)
    })
}

/// M = −2·ln(mid-season numbers/those at its start)/δ − F, or as `tabled` where there are no fish.
fn implied(
    report: &Report,
    year: i32,
    fishing: &Grid<ByAge>,
    tabled: &Grid<ByAge>,
) -> Option<Grid<ByAge>> {
    // The last year has none after it to be tested against.
    if !midseason_numbers_hold(report, year.min(report.layout.last_year() - 1))? {
        return None;
    }
    let start = report.numbers(year).ok()?;
    let middle = report.midseason_numbers(year)?;

    let mut implied = tabled.clone();
    for (place, rates) in implied.iter_mut() {
        let length = report.layout.calendar.seasons[place.season];
        for (age, rate) in rates.iter_mut().enumerate() {
            let total = -2.0 * libm::log(middle[place][age] / start[place][age]) / length;
            if total.is_finite() {
                *rate = ((total - fishing[place][age]) * 1e4).round() / 1e4;
            }
        }
    }
    Some(implied)
}

/// Whether the second half of the last season, at the rate of its first, leads to the next year.
fn midseason_numbers_hold(report: &Report, year: i32) -> Option<bool> {
    let layout = &report.layout;
    let start = report.numbers(year).ok()?;
    let middle = report.midseason_numbers(year)?;
    let next_year = report.numbers(year + 1).ok()?;

    let mut survivors = 0.0;
    let mut counted = 0.0;
    for (place, numbers) in start.iter() {
        if place.season + 1 < layout.shape.seasons {
            continue;
        }
        for (&start, middle) in numbers.iter().zip(&middle[place]) {
            if start > 0.0 {
                survivors += middle * middle / start;
            }
        }
        let settled = layout.groups[place.group].settlement.age + 1;
        counted += next_year[Place { season: 0, ..place }][settled..]
            .iter()
            .sum::<f64>();
    }
    Some(within(survivors, counted, 1e-4))
}
