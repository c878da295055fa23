//! The forecast's tables in Forecast-report.sso, one for each pass through its years.
//!
//! The first pass fishes at the limit F. The second takes three steps in each year. The third takes
//! the second's catches again, with deviations in recruitment.

use std::collections::HashMap;

use super::document::{Row, zero_if_negligible};
use super::layout::Layout;
use super::tables::Report;
use crate::import::assessment::forecast_rules::Basis;
use crate::import::digits::within;

/// A fleet's columns: six catches, F, and whether it had an input.
const FLEET_COLUMNS: usize = 8;
/// Where the first fleet's columns start in a table that has the buffer.
const FIRST_FLEET_WITH_BUFFER: usize = 11;

/// The values of `ABC_Loop`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    AtLimit,
    /// With the control rule and the inputs.
    ByRule,
    /// After a buffer on catch, the caps and the allocation.
    Taken,
}

pub struct Passes(Vec<Pass>);

/// By year, step and season.
#[derive(Default)]
pub struct Pass(HashMap<(i32, Step, usize), Season>);

/// Over all areas.
#[derive(Default)]
pub struct Season {
    /// On the limit F.
    pub factor: f64,
    pub buffer: Option<f64>,
    pub ssb: f64,
    pub recruits: f64,
    /// In the last season, the year's catch in the currency of the caps, after the buffer.
    pub total: Option<f64>,
    /// By the fleet's place in the layout.
    pub fleets: Vec<Fished>,
}

#[derive(Clone, Copy, Default)]
pub struct Fished {
    /// As printed, but with F as a rate per year of the model.
    values: [f64; FLEET_COLUMNS - 1],
    pub has_input: bool,
}

impl Fished {
    pub fn amount(&self, basis: Basis) -> f64 {
        let [_, dead, landed, _, dead_n, landed_n, f] = self.values;

        match basis {
            Basis::DeadCatch => dead,
            Basis::Landings => landed,
            Basis::DeadCatchN => dead_n,
            Basis::LandingsN => landed_n,
            Basis::F => f,
        }
    }
}

impl Passes {
    pub fn read(text: &str, layout: &Layout) -> Option<Self> {
        let tables = text.split("FORECAST:_").skip(1).take(3);
        let passes: Vec<Pass> = tables
            .map(|table| Pass::read(table, layout))
            .collect::<Option<_>>()?;

        (!passes.is_empty()).then_some(Self(passes))
    }

    pub fn first(&self) -> &Pass {
        &self.0[0]
    }

    /// None where the forecast stops after the first.
    pub fn with_rules(&self) -> Option<&Pass> {
        self.0.get(1)
    }

    pub fn last(&self) -> &Pass {
        &self.0[self.0.len() - 1]
    }

    /// Whether the last pass has the catches of the `report`.
    pub fn end_as(&self, report: &Report) -> bool {
        let layout = &report.layout;
        let step = self.with_rules().map_or(Step::AtLimit, |_| Step::Taken);

        layout.years.clone().all(|year| {
            let catches = self.last().annual(year, step, Basis::DeadCatch, layout);
            let both = catches.zip(report.series.year(year));

            both.is_some_and(|(own, totals)| within(own.iter().sum(), totals.dead_catch, 1e-3))
        })
    }
}

impl Pass {
    /// `table` starts with its title.
    fn read(table: &str, layout: &Layout) -> Option<Self> {
        let mut rows = table.lines().skip(1).map(Row::new);
        let header = rows.next()?;
        let labels = header
            .cells
            .iter()
            .filter_map(|cell| cell.strip_prefix("F:_"));
        let numbers: Vec<usize> = labels.filter_map(|label| label.parse().ok()).collect();

        let mut places = Vec::new();
        for fleet in &layout.fleets {
            places.push(numbers.iter().position(|&own| own == fleet.number + 1)?);
        }

        let mut pass = Self::default();
        for row in rows.take_while(|row| row.index(0).is_some()) {
            pass.add(&row, &places, numbers.len(), layout)?;
        }
        Some(pass)
    }

    /// The header can lack a column's name, so the columns are counted from the first `R` or `C`.
    /// Each of the layout's fleets has one of the `places` among the `count` in the row.
    fn add(&mut self, row: &Row, places: &[usize], count: usize, layout: &Layout) -> Option<()> {
        let flag = row
            .cells
            .iter()
            .position(|&cell| cell == "R" || cell == "C")?;
        let first = flag.checked_sub(FLEET_COLUMNS - 1)?;

        let step = *[Step::AtLimit, Step::ByRule, Step::Taken].get(row.index(2)?)?;
        let index = row.index(3)?;
        let length = layout.calendar.seasons.get(index)?;
        let season = self.0.entry((row.year(1)?, step, index)).or_default();

        season.factor = row.number(4)?;
        season.buffer = row.number(5).filter(|_| first == FIRST_FLEET_WITH_BUFFER);
        season.ssb = row.number(first.checked_sub(3)?)?;
        season.recruits = row.number(first - 1)?;
        season.total = row.number(first + count * FLEET_COLUMNS + 1);
        season.fleets.resize(places.len(), Fished::default());

        for (fleet, place) in season.fleets.iter_mut().zip(places) {
            let start = first + place * FLEET_COLUMNS;
            fleet.has_input = row.is(start + FLEET_COLUMNS - 1, "C");

            // A fleet has dashes in the rows of other areas.
            if let Some(values) = row.numbers(start, FLEET_COLUMNS - 1) {
                let values: [f64; FLEET_COLUMNS - 1] = values.try_into().ok()?;
                fleet.values = values.map(zero_if_negligible);
                fleet.values[FLEET_COLUMNS - 2] /= length;
            }
        }
        Some(())
    }

    pub fn season(&self, year: i32, step: Step, season: usize) -> Option<&Season> {
        self.0.get(&(year, step, season))
    }

    /// By fleet.
    pub fn annual(&self, year: i32, step: Step, basis: Basis, layout: &Layout) -> Option<Vec<f64>> {
        let mut totals = vec![0.0; layout.fleets.len()];

        for season in 0..layout.shape.seasons {
            for (total, fleet) in totals
                .iter_mut()
                .zip(&self.season(year, step, season)?.fleets)
            {
                *total += fleet.amount(basis);
            }
        }
        Some(totals)
    }
}
