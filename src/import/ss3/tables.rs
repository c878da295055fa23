//! The report with its large tables indexed, as the rest of the reader sees it.

use super::document::{Document, Row, damaged};
use super::estimates::DerivedQuantities;
use super::layout::Layout;
use super::series::{Spawnings, TimeSeries};
use super::yearly::{Key, PlaceColumns, Yearly};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{ByAge, BySeason};
use crate::import::grid::{Axes, Axis, BY_MORPH, BY_PLACE, BY_SEASON_AND_MORPH, Grid, Place};

pub struct Report<'a> {
    pub document: Document<'a>,
    pub layout: Layout,
    pub series: TimeSeries,
    pub spawnings: Spawnings,
    pub derived: DerivedQuantities,
    /// AGE_SELEX. Fecundity stands under fleet 0.
    pub by_age: Yearly<'a>,
    /// LEN_SELEX; empty where the section is absent.
    pub by_length: Yearly<'a>,
    numbers: Yearly<'a>,
}

impl<'a> Report<'a> {
    pub fn read(document: Document<'a>) -> Result<Self, Diagnostic> {
        let series = TimeSeries::read(&document)?;
        let layout = Layout::read(&document, &series)?;

        let table = document.require("AGE_SELEX")?.table(&["Factor"])?;
        let by_age = Yearly::by_age(&table, &layout, axes_of_age_factor, first_cell)?;

        let by_length = match document.table("LEN_SELEX", "Factor") {
            Some(table) => Yearly::read(&table, &layout, |_| &[Axis::Sex], first_cell)?,
            None => Yearly::default(),
        };

        let table = document.require("NUMBERS_AT_AGE")?.table(&["Area"])?;
        let time = table.column(&["Beg/Mid"])?;
        let numbers = Yearly::by_age(
            &table,
            &layout,
            |_| BY_PLACE,
            |row| row.cells.get(time).copied(),
        )?;

        Ok(Self {
            spawnings: Spawnings::read(&document)?,
            derived: DerivedQuantities::read(&document),
            by_age,
            by_length,
            numbers,
            document,
            layout,
            series,
        })
    }

    /// By season and compartment, at the season's start.
    pub fn numbers(&self, year: i32) -> Result<Grid<ByAge>, Diagnostic> {
        let numbers = self
            .layout
            .shape
            .full_grid(BY_PLACE, |place| self.counted("B", place, year));
        numbers.ok_or_else(|| damaged("NUMBERS_AT_AGE", format!("lacks numbers for {year}")))
    }

    pub fn midseason_numbers(&self, year: i32) -> Option<Grid<ByAge>> {
        self.layout
            .shape
            .full_grid(BY_PLACE, |place| self.counted("M", place, year))
    }

    /// The fish of a compartment that settle in `year`, as counted at the start of their season.
    pub fn settlers(&self, place: Place, year: i32) -> Option<f64> {
        let numbers = self.counted("B", self.layout.at_settlement(place), year)?;
        Some(numbers[self.layout.groups[place.group].settlement.age])
    }

    /// Without the ages that have yet to settle, where the report can print what memory held.
    fn counted(&self, time: &str, place: Place, year: i32) -> Option<ByAge> {
        let key = Key {
            factor: time,
            ..Key::at(place)
        };
        let mut numbers = self.numbers.exactly(key, year)?;
        numbers[..self.layout.groups[place.group].youngest_in(place.season)].fill(0.0);
        Some(numbers)
    }

    /// A fleet's rates per year of the model.
    pub fn f(&self, fleet_number: usize, year: i32) -> BySeason {
        let mut rates = Vec::new();
        for season in 0..self.layout.shape.seasons {
            let printed = self.series.printed_f(fleet_number, year, season);
            rates.push(self.layout.rate_of(printed, season));
        }
        rates
    }

    /// A column of the table of biology in the end year, by season and morph. None for a morph that
    /// lacks it.
    pub fn biology_at_age(&self, name: &str) -> Option<Grid<Option<ByAge>>> {
        let table = self.document.table("Biology_at_age*", "Seas")?;
        let column = table.find(&[name])?;
        let columns = PlaceColumns::of(&table);
        let layout = &self.layout;

        let mut lists = layout.shape.grid(BY_SEASON_AND_MORPH, |_| Vec::new());
        for row in table.rows() {
            if let Some(place) = columns.place(&row, BY_SEASON_AND_MORPH, layout)
                && place.season < layout.shape.seasons
                && place.sex < layout.shape.sexes
            {
                lists[place].extend(row.number(column));
            }
        }
        Some(lists.map(|_, list| (list.len() == layout.ages).then(|| list.clone())))
    }
}

fn first_cell<'a>(row: &Row<'a>) -> Option<&'a str> {
    row.cells.first().copied()
}

/// The fleets' own curves are by sex, and what they make of the fish is by season and morph.
fn axes_of_age_factor(factor: &str) -> Axes {
    match factor.to_ascii_lowercase().as_str() {
        "asel" | "aret" | "amort" => &[Axis::Sex],
        "fecund" => BY_MORPH,
        _ => BY_SEASON_AND_MORPH,
    }
}
