//! The lines that follow the last table.

use crate::report::grid::Section;
use crate::report::words::checks_in_words;
use crate::results::Results;

const CHANGE_LEGEND: &str = "Since the last run: ↑ rose, ↓ fell, • is new or otherwise changed.";

pub fn closing_lines(results: &Results, sections: &[Section]) -> Vec<String> {
    let grids = sections.iter().flat_map(|section| &section.grids);
    let has_changes = grids
        .flat_map(|grid| grid.cells())
        .any(|cell| cell.value.change.is_some());

    let mut lines = Vec::new();
    if has_changes {
        lines.push(CHANGE_LEGEND.to_owned());
    }
    lines.extend(checks_in_words(results));
    lines
}
