//! Tables that hold a list by age or by length for some of the years.

use std::collections::{BTreeMap, HashMap};

use super::document::{Row, Table, number, words};
use super::layout::Layout;
use crate::diagnostic::Diagnostic;
use crate::import::grid::{Axes, Axis, Place};

/// What a row is about. A table that has no factors or no fleets leaves them empty or 0.
#[derive(Clone, Copy, Default)]
pub struct Key<'a> {
    pub factor: &'a str,
    pub fleet: usize,
    pub place: Place,
}

impl Key<'_> {
    pub fn at(place: Place) -> Self {
        Self {
            place,
            ..Self::default()
        }
    }
}

/// The axes along which the rows of a factor differ.
pub type AxesOf = fn(&str) -> Axes;

#[derive(Clone, PartialEq, Eq, Hash)]
struct OwnedKey {
    factor: String,
    fleet: usize,
    place: Place,
}

/// Rows are kept as text and read when asked for, since few of them ever are.
#[derive(Clone)]
pub struct Yearly<'a> {
    lines: HashMap<OwnedKey, BTreeMap<i32, &'a str>>,
    axes_of: AxesOf,
    first_value: usize,
    count: usize,
}

impl Default for Yearly<'_> {
    fn default() -> Self {
        Self {
            lines: HashMap::new(),
            axes_of: |_| &[],
            first_value: 0,
            count: 0,
        }
    }
}

impl<'a> Yearly<'a> {
    /// Takes the rows to which `factor` gives one. Their values follow the `Label` column, or else
    /// start at age 0.
    pub fn read(
        table: &Table<'a>,
        layout: &Layout,
        axes_of: AxesOf,
        factor: impl Fn(&Row<'a>) -> Option<&'a str>,
    ) -> Result<Self, Diagnostic> {
        let year = table.column(&["Yr", "Year"])?;
        let fleet = table.find(&["Fleet"]);
        let columns = PlaceColumns::of(table);
        let first_value = match table.find(&["Label"]) {
            Some(label) => label + 1,
            None => table.column(&["0"])?,
        };

        let mut rows = Self {
            lines: HashMap::new(),
            axes_of,
            first_value,
            count: table.header.len() - first_value,
        };
        for row in table.rows() {
            if let Some(factor) = factor(&row)
                && let Some(year) = row.year(year)
                && let Some(place) = columns.place(&row, axes_of(factor), layout)
            {
                let fleet = row.index_or_first(fleet).unwrap_or(0);
                let key = rows.owned(Key {
                    factor,
                    fleet,
                    place,
                });
                rows.lines.entry(key).or_default().insert(year, row.line);
            }
        }
        Ok(rows)
    }

    /// The same, for a table that must have a column for each age.
    pub fn by_age(
        table: &Table<'a>,
        layout: &Layout,
        axes_of: AxesOf,
        factor: impl Fn(&Row<'a>) -> Option<&'a str>,
    ) -> Result<Self, Diagnostic> {
        let rows = Self::read(table, layout, axes_of, factor)?;
        if rows.count != layout.ages {
            return Err(table.damaged("does not have a column for each age"));
        }
        Ok(rows)
    }

    pub fn width(&self) -> usize {
        self.count
    }

    pub fn last_year(&self, key: Key) -> Option<i32> {
        self.years(key)?.keys().next_back().copied()
    }

    pub fn exactly(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        self.values(self.years(key)?.get(&year)?)
    }

    /// The row of the latest year not after `year`: a row is printed only when something changes.
    pub fn in_force(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        let (_, line) = self.years(key)?.range(..=year).next_back()?;
        self.values(line)
    }

    /// The same, passing over rows of zeros, which stand for years that were never worked out.
    pub fn filled(&self, key: Key, year: i32) -> Option<Vec<f64>> {
        let lines = self.years(key)?.range(..=year).rev();
        let mut rows = lines.filter_map(|(_, line)| self.values(line));
        rows.find(|values| values.iter().any(|&value| value != 0.0))
    }

    fn years(&self, key: Key) -> Option<&BTreeMap<i32, &'a str>> {
        self.lines.get(&self.owned(key))
    }

    fn owned(
        &self,
        Key {
            factor,
            fleet,
            place,
        }: Key,
    ) -> OwnedKey {
        OwnedKey {
            factor: factor.to_ascii_lowercase(),
            fleet,
            place: place.only((self.axes_of)(factor)),
        }
    }

    fn values(&self, line: &str) -> Option<Vec<f64>> {
        let cells = words(line).skip(self.first_value).take(self.count);
        let values: Vec<f64> = cells.map(number).collect::<Option<_>>()?;
        (values.len() == self.count).then_some(values)
    }
}

/// The columns that say whose a row is. One that is absent has a single value.
pub struct PlaceColumns {
    season: Option<usize>,
    area: Option<usize>,
    morph: Option<usize>,
    sex: Option<usize>,
}

impl PlaceColumns {
    pub fn of(table: &Table) -> Self {
        Self {
            season: table.find(&["Seas"]),
            area: table.find(&["Area"]),
            morph: table.find(&["Morph"]),
            sex: table.find(&["Sex", "Gender"]),
        }
    }

    /// A row that is not by growth group has 1 for its morph, whatever its sex.
    pub fn place(&self, row: &Row, axes: Axes, layout: &Layout) -> Option<Place> {
        let morph = match self.morph.filter(|_| axes.contains(&Axis::Group)) {
            Some(column) => layout.morph(row.index(column)?)?,
            None => Place::default().with(Axis::Sex, row.index_or_first(self.sex)?),
        };

        let place = Place {
            season: row.index_or_first(self.season)?,
            area: row.index_or_first(self.area)?,
            ..morph
        };
        Some(place.only(axes))
    }
}
