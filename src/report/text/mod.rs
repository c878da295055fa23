//! Output that is read as text: in a terminal, or as Markdown.

mod explain;
mod fit;
pub mod markdown;
pub mod terminal;
mod wrap;

pub use explain::explain;
pub use fit::blocks_of;
pub use wrap::{paragraph, plain_table, printable};

use super::grid::{Section, checks_in_words};
use crate::results::Results;

pub fn change_legend(sections: &[Section]) -> Option<String> {
    let mut cells = sections
        .iter()
        .flat_map(|section| &section.grids)
        .flat_map(|grid| grid.cells());
    let legend = "Since the last run: ↑ rose, ↓ fell, • is new or otherwise changed.";
    cells
        .any(|cell| cell.value.change.is_some())
        .then(|| legend.to_owned())
}

/// The lines that follow the last table.
fn closing_lines(results: &Results, sections: &[Section]) -> Vec<String> {
    change_legend(sections)
        .into_iter()
        .chain(checks_in_words(results))
        .collect()
}
