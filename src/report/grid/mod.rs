//! Tables laid out in rows and columns, ready for any format.

mod abridge;
mod cell;
mod pivot;
mod section;
mod summary;

pub use abridge::{Room, abridged_sweeps};
pub use cell::Cell;
pub use section::{
    Section, checks_in_words, is_at_hand, is_summed_up, is_unanswered, is_wanted, sections,
};
pub use summary::{headline, scenarios_of};

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// What all the cells share: "abc (million lb); scenario base".
    pub caption: String,
    /// The heading of each column of labels.
    pub stub: Vec<String>,
    /// For each column of values, its headings from the top down. All have as many, and at least one.
    pub columns: Vec<Vec<String>>,
    /// The depths at which a heading is the swept name of the values below it.
    pub naming: Vec<usize>,
    pub rows: Vec<Row>,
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

/// The runs of neighbouring columns that share their headings down to `depth`. At the lowest, each stands alone.
pub fn spans(columns: &[Vec<String>], depth: usize) -> impl Iterator<Item = &[Vec<String>]> {
    columns.chunk_by(move |one, other| depth + 1 < one.len() && one[..=depth] == other[..=depth])
}
