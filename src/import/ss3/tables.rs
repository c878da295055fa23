//! The report with its large tables indexed, as the rest of the reader sees it.

use super::document::{Document, damaged};
use super::layout::Layout;
use super::series::{DerivedQuantities, TimeSeries};
use super::yearly::Yearly;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::ByAge;

pub struct Report<'a> {
    pub document: Document<'a>,
    pub layout: Layout,
    pub series: TimeSeries,
    pub derived: DerivedQuantities,
    /// AGE_SELEX, by factor, fleet and sex. Fecundity stands under fleet 0.
    pub by_age: Yearly<'a>,
    /// LEN_SELEX, by factor, fleet and sex; empty where the section is absent.
    pub by_length: Yearly<'a>,
    numbers: Yearly<'a>,
}

impl<'a> Report<'a> {
    pub fn read(document: Document<'a>) -> Result<Self, Diagnostic> {
        let series = TimeSeries::read(&document)?;
        let layout = Layout::read(&document, &series)?;
        Ok(Self {
            derived: DerivedQuantities::read(&document),
            by_age: selectivity_by_age(&document, &layout)?,
            by_length: selectivity_by_length(&document)?,
            numbers: numbers(&document, &layout)?,
            document,
            layout,
            series,
        })
    }

    /// By compartment, on 1 January.
    pub fn numbers(&self, year: i32) -> Result<Vec<ByAge>, Diagnostic> {
        self.numbers_at("B", year)
            .ok_or_else(|| damaged("NUMBERS_AT_AGE", format!("lacks numbers for {year}")))
    }

    pub fn midyear_numbers(&self, year: i32) -> Option<Vec<ByAge>> {
        self.numbers_at("M", year)
    }

    fn numbers_at(&self, time: &str, year: i32) -> Option<Vec<ByAge>> {
        self.layout
            .compartments()
            .map(|(area, sex)| self.numbers.exactly((time, area, sex), year))
            .collect()
    }

    /// A column of the table of biology in the end year.
    pub fn biology_at_age(&self, name: &str, sex: usize) -> Option<ByAge> {
        let table = self.document.table("Biology_at_age*", "Seas")?;
        let (column, sex_column) = (table.find(&[name])?, table.find(&["Sex", "Gender"])?);
        let rows = table
            .rows()
            .filter(|row| row.index(sex_column) == Some(sex));
        let values: Option<ByAge> = rows.map(|row| row.number(column)).collect();
        values.filter(|values| values.len() == self.layout.structure.ages)
    }

    /// For each sex, if every sex has it.
    pub fn by_sex<T>(&self, value: impl FnMut(usize) -> Option<T>) -> Option<Vec<T>> {
        (0..self.layout.structure.sexes).map(value).collect()
    }
}

fn numbers<'a>(document: &Document<'a>, layout: &Layout) -> Result<Yearly<'a>, Diagnostic> {
    let table = document.require("NUMBERS_AT_AGE")?.table(&["Area"])?;
    let (sex, time) = (
        table.column(&["Sex", "Gender"])?,
        table.column(&["Beg/Mid"])?,
    );
    Yearly::by_age(&table, layout.structure.ages, |row| {
        Some((*row.cells.get(time)?, row.index(0)?, row.index(sex)?))
    })
}

fn selectivity_by_age<'a>(
    document: &Document<'a>,
    layout: &Layout,
) -> Result<Yearly<'a>, Diagnostic> {
    let table = document.require("AGE_SELEX")?.table(&["Factor"])?;
    let (fleet, sex) = (table.column(&["Fleet"])?, table.column(&["Sex", "Gender"])?);
    Yearly::by_age(&table, layout.structure.ages, |row| {
        Some((
            *row.cells.first()?,
            row.index(fleet).unwrap_or(0),
            row.index(sex)?,
        ))
    })
}

fn selectivity_by_length<'a>(document: &Document<'a>) -> Result<Yearly<'a>, Diagnostic> {
    let Some(table) = document.table("LEN_SELEX", "Factor") else {
        return Ok(Yearly::default());
    };
    let (fleet, sex) = (table.column(&["Fleet"])?, table.column(&["Sex", "Gender"])?);
    Yearly::new(&table, table.column(&["Label"])? + 1, |row| {
        Some((*row.cells.first()?, row.index(fleet)?, row.index(sex)?))
    })
}
