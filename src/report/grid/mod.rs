//! Tables laid out in rows and columns, ready for any format.

mod abridge;
mod cell;
mod defaults;
mod pivot;
mod quantities;
mod section;

use std::ops::Range;

pub use abridge::{Abridgement, Room};
pub use cell::Cell;
pub use quantities::{by_age, headline, quantity};
pub use section::{Section, sections};

use super::cube::Interval;

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// What all the cells share: "abc (million lb); scenario base".
    pub caption: String,
    /// The heading of each column of labels.
    pub stub: Vec<String>,
    /// For each column of values, its headings from the top down. All have as many, and at least
    /// one.
    pub columns: Vec<Vec<String>>,
    /// The depths at which a heading is the swept name of the values below it.
    pub name_depths: Vec<usize>,
    pub rows: Vec<Row>,
    /// Of each cell that is a median.
    pub interval: Interval,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub labels: Vec<RowLabel>,
    pub cells: Vec<Option<Cell>>,
}

#[derive(Clone, Debug)]
pub struct RowLabel {
    pub text: String,
    /// It and the labels to its left are those of the row above, so print leaves it out.
    pub repeated: bool,
}

impl Grid {
    pub fn heading_depth(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().flat_map(|row| &row.cells).flatten()
    }
}

impl RowLabel {
    pub fn printed(&self) -> &str {
        if self.repeated { "" } else { &self.text }
    }
}

/// Neighbouring columns that share a heading.
pub struct HeadingSpan<'a> {
    pub heading: &'a str,
    pub columns: Range<usize>,
}

/// The runs of columns that share their headings down to `depth`. At the lowest, each stands alone.
pub fn spans(columns: &[Vec<String>], depth: usize) -> Vec<HeadingSpan<'_>> {
    let runs =
        columns.chunk_by(|one, other| depth + 1 < one.len() && one[..=depth] == other[..=depth]);

    let mut spans = Vec::new();
    let mut start = 0;
    for run in runs {
        spans.push(HeadingSpan {
            heading: &run[0][depth],
            columns: start..start + run.len(),
        });
        start += run.len();
    }
    spans
}
