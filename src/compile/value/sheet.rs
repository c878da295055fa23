//! A table that was read from a file.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::scalar::{Flaw, Scalar};
use crate::compile::reporter::{Checked, Reporter, error, suggestion};
use crate::diagnostic::Span;
use crate::input::table::{Cell, Table};
use crate::limits;

/// Headings, as names, of the column that says which age a row is for.
const AGE_HEADINGS: [&str; 7] = [
    "age",
    "ages",
    "age_years",
    "age_year",
    "age_yrs",
    "age_yr",
    "age_y",
];

#[derive(Debug)]
pub struct Sheet {
    pub file: String,
    pub table: Table,
    /// For each row: its first text cell, else its number.
    pub labels: Vec<String>,
    /// For each column: whether any of its cells is a number.
    numeric: Vec<bool>,
    age_column: Option<usize>,
}

impl Sheet {
    pub fn new(file: &str, table: Table) -> Self {
        let columns = 0..table.headers.len();
        let numeric = columns
            .map(|column| count_numbers(&table, column) > 0)
            .collect();

        let mut names = table.headers.iter().map(|header| as_name(header));
        let age_column = names.position(|name| AGE_HEADINGS.contains(&name.as_str()));

        Self {
            file: file.into(),
            labels: row_labels(&table),
            numeric,
            age_column,
            table,
        }
    }

    /// A plus group may be written `20+`.
    pub fn age_in(&self, row: usize) -> Option<usize> {
        match &self.table.rows[row].cells[self.age_column?] {
            Cell::Number(age) if *age >= 0.0 && age.fract() == 0.0 => Some(*age as usize),
            Cell::Text(text) => text.trim_end_matches(['+', ' ']).parse().ok(),
            _ => None,
        }
    }

    /// None unless the headings differ only in the age that they end in, as `n0` and `n20+` do.
    pub fn ages_in_headings(&self, columns: RangeInclusive<usize>) -> Option<Vec<usize>> {
        let headings = &self.table.headers[columns];
        let (first_stem, _) = stem_and_age(&headings[0])?;

        let ages = headings.iter().map(|heading| {
            let (stem, age) = stem_and_age(heading)?;
            stem.eq_ignore_ascii_case(first_stem).then_some(age)
        });
        ages.collect()
    }

    /// A space or a sign in a heading matches `_`, so that "Max age" is `max_age`.
    pub fn column_named(&self, name: &str, span: Span, reporter: &mut Reporter) -> Checked<usize> {
        let headers = &self.table.headers;
        let key = name.to_lowercase();

        if let Some(column) = headers
            .iter()
            .position(|header| header.to_lowercase() == key)
        {
            return Ok(column);
        }

        let names: Vec<_> = headers.iter().map(|header| as_name(header)).collect();
        let mut matching = (0..names.len()).filter(|&column| names[column] == key);
        if let (Some(column), None) = (matching.next(), matching.next()) {
            return Ok(column);
        }

        let message = format!("{} has no column `{name}`", self.file);
        let help = suggestion(name, names.iter().map(String::as_str), "columns");
        reporter.fail(error(message, span, "unknown column").help(help))
    }

    /// A column may be shorter than its neighbours.
    pub fn column_length(&self, column: usize) -> usize {
        let last = self
            .table
            .rows
            .iter()
            .rposition(|row| row.cells[column] != Cell::Empty);
        last.map_or(0, |last| last + 1)
    }

    /// None in a column of numbers.
    pub fn text(&self, row: usize, column: usize) -> Option<&str> {
        match &self.table.rows[row].cells[column] {
            Cell::Text(text) if !self.numeric[column] => Some(text),
            _ => None,
        }
    }

    /// An empty cell, or text such as NA, is a number with no value.
    pub fn number(&self, row: usize, column: usize, span: Span) -> Scalar {
        let row = &self.table.rows[row];
        let (text, found) = match &row.cells[column] {
            Cell::Number(number) => return Scalar::plain(*number),
            Cell::Text(text) => (text.clone(), format!("the cell holds \"{text}\"")),
            Cell::Empty => (String::new(), "the cell is empty".into()),
        };

        let heading = &self.table.headers[column];
        let message = format!(
            "{} has no number in line {}, column `{heading}`",
            self.file, row.line
        );
        let help = "fill in the cell, or guard this use of it with `if`";

        Scalar::flawed(Flaw {
            error: error(message, span, found).help(help),
            cell_text: Some(text),
        })
    }
}

/// The percent sign is kept as a word, or 30 under "m (%)" would pass for an `m` of 30.
pub fn as_name(header: &str) -> String {
    let header = header.replace('%', " percent ");
    let pieces = header.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<_> = pieces.filter(|word| !word.is_empty()).collect();

    words.join("_").to_lowercase()
}

fn stem_and_age(heading: &str) -> Option<(&str, usize)> {
    let heading = heading.trim_end_matches(|letter: char| !letter.is_alphanumeric());
    let stem = heading.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let age = heading[stem.len()..].parse().ok()?;

    (age <= limits::AGES).then_some((stem, age))
}

fn cells(table: &Table, column: usize) -> impl Iterator<Item = &Cell> {
    table.rows.iter().map(move |row| &row.cells[column])
}

fn count_numbers(table: &Table, column: usize) -> usize {
    cells(table, column)
        .filter(|cell| matches!(cell, Cell::Number(_)))
        .count()
}

fn is_mostly_text(table: &Table, column: usize) -> bool {
    let texts = cells(table, column).filter(|cell| matches!(cell, Cell::Text(_)));
    texts.count() > count_numbers(table, column)
}

fn cell_text(cell: &Cell) -> Option<String> {
    match cell {
        Cell::Text(text) => Some(text.clone()),
        Cell::Number(number) => Some(number.to_string()),
        Cell::Empty => None,
    }
}

/// The label is in the first column that is mostly text: a name may be a number, and a number may
/// be missing. Rows whose labels are the same are told apart by their numbers.
fn row_labels(table: &Table) -> Vec<String> {
    let column = (0..table.headers.len()).find(|&column| is_mostly_text(table, column));
    let texts: Vec<_> = table
        .rows
        .iter()
        .map(|row| cell_text(&row.cells[column?]))
        .collect();

    let mut counts: HashMap<&String, usize> = HashMap::new();
    for text in texts.iter().flatten() {
        *counts.entry(text).or_default() += 1;
    }

    let labels = texts
        .iter()
        .zip(1_usize..)
        .map(|(text, number)| match text {
            Some(text) if counts[text] == 1 => text.clone(),
            Some(text) => format!("{text} {number}"),
            None => number.to_string(),
        });
    labels.collect()
}
