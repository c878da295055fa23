//! Tables that hold a list by age or by length for some of the years.

use std::collections::{BTreeMap, HashMap};

use super::document::{Row, Table, number, words};
use crate::diagnostic::Diagnostic;

/// What a row is about: its factor, then two numbers counted from 0, such as fleet and sex. Unused parts are empty or 0.
pub type Key<'a> = (&'a str, usize, usize);

/// Rows are kept as text and read when asked for, since few of them ever are.
#[derive(Clone, Default)]
pub struct Yearly<'a> {
    lines: HashMap<(String, usize, usize), BTreeMap<i32, &'a str>>,
    first_value: usize,
    count: usize,
}

impl<'a> Yearly<'a> {
    /// Takes the rows that `key` names. Their values fill the columns from `first_value` on.
    pub fn new(
        table: &Table<'a>,
        first_value: usize,
        key: impl Fn(&Row<'a>) -> Option<Key<'a>>,
    ) -> Result<Self, Diagnostic> {
        let year = table.column(&["Yr", "Year"])?;
        let mut lines: HashMap<_, BTreeMap<_, _>> = HashMap::new();
        for row in table.rows() {
            if let (Some(key), Some(year)) = (key(&row), row.year(year)) {
                lines.entry(owned(key)).or_default().insert(year, row.line);
            }
        }
        Ok(Self {
            lines,
            first_value,
            count: table.header.len().saturating_sub(first_value),
        })
    }

    /// For a table whose last columns are the `ages` ages from 0.
    pub fn by_age(
        table: &Table<'a>,
        ages: usize,
        key: impl Fn(&Row<'a>) -> Option<Key<'a>>,
    ) -> Result<Self, Diagnostic> {
        let rows = Self::new(table, table.column(&["0"])?, key)?;
        if rows.count == ages {
            Ok(rows)
        } else {
            Err(table.damaged("does not have a column for each age"))
        }
    }

    pub fn width(&self) -> usize {
        self.count
    }

    pub fn last_year(&self, key: Key) -> Option<i32> {
        self.lines.get(&owned(key))?.keys().next_back().copied()
    }

    pub fn exactly(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        self.values(self.lines.get(&owned(key))?.get(&year)?)
    }

    /// The row of the latest year not after `year`: a row is printed only when something changes.
    pub fn in_force(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        self.values(self.lines.get(&owned(key))?.range(..=year).next_back()?.1)
    }

    /// The same, passing over rows of zeros, which stand for years that were never worked out.
    pub fn filled(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        let rows = self.lines.get(&owned(key))?.range(..=year).rev();
        rows.filter_map(|(_, line)| self.values(line))
            .find(|values| values.iter().any(|&value| value != 0.0))
    }

    fn values(&self, line: &str) -> Option<Vec<f64>> {
        let cells = words(line).skip(self.first_value).take(self.count);
        cells
            .map(number)
            .collect::<Option<Vec<_>>>()
            .filter(|values| values.len() == self.count)
    }
}

fn owned((factor, first, second): Key) -> (String, usize, usize) {
    (factor.to_ascii_lowercase(), first, second)
}
