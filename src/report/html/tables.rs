//! A section's grids as HTML tables.

use std::ops::Range;

use maud::{Markup, html};

use crate::report::grid::{Cell, Grid, Row, Section, spans};
use crate::report::text::blocks_of;
use crate::results::Reading;

/// A table of up to this many rows is printed on one page.
const UNBROKEN_ROWS: usize = 25;

/// A row's label of up to this many characters stays on one line.
const UNBROKEN_LABEL: usize = 28;

pub fn section(section: &Section) -> Markup {
    html! {
        "\n" h3 { (section.heading()) }
        p.quiet { (section.subheading()) }
        @for grid in &section.grids {
            @if !grid.caption.is_empty() { p.quiet { (grid.caption) } }
            // Split as in a terminal, since a page cannot scroll.
            @for columns in blocks_of(grid) {
                div.scroll.short[grid.rows.len() <= UNBROKEN_ROWS] { (table(grid, columns)) }
            }
            @for note in &grid.notes { p.quiet { (note) } }
        }
        @if let Some(note) = &section.note { p.quiet { (note) } }
    }
}

fn table(grid: &Grid, columns: Range<usize>) -> Markup {
    html! {
        table {
            thead {
                @for level in 0..grid.heading_depth() { (headings(grid, columns.clone(), level)) }
            }
            tbody {
                @for own in &grid.rows { (row(own, columns.clone())) "\n" }
            }
        }
    }
}

fn headings(grid: &Grid, columns: Range<usize>, level: usize) -> Markup {
    let depth = grid.heading_depth();

    html! {
        tr {
            @if level == 0 {
                @for title in &grid.stub { th.stub rowspan=(depth) { (title) } }
            }
            @for span in spans(&grid.columns[columns], level) {
                th.group[level + 1 < depth] colspan=(span.columns.len()) {
                    (breakable(span.heading))
                }
            }
        }
    }
}

/// A long name may break after an underscore.
fn breakable(words: &str) -> Markup {
    html! {
        @for (index, part) in words.split_inclusive('_').enumerate() {
            @if index > 0 { wbr; }
            (part)
        }
    }
}

fn row(row: &Row, columns: Range<usize>) -> Markup {
    let starts_group = row.labels.len() > 1 && !row.labels[0].repeated;

    html! {
        tr.first[starts_group] {
            @for label in &row.labels {
                th.brief[label.text.chars().count() <= UNBROKEN_LABEL] { (label.printed()) }
            }
            @for own in &row.cells[columns] {
                @if let Some(own) = own { (cell(own)) } @else { td {} }
            }
        }
    }
}

fn cell(cell: &Cell) -> Markup {
    let marks = cell.marks();

    html! {
        td class=[classes(cell)] {
            (cell.text())
            @if !marks.is_empty() { span.mark { (marks) } }
        }
    }
}

fn classes(cell: &Cell) -> Option<String> {
    let mut classes = Vec::new();
    if cell.falls_short() {
        classes.push("shortfall");
    }
    if cell.value.reading == Reading::Unreachable {
        classes.push("unreachable");
    }
    if cell.value.change.is_some() {
        classes.push("changed");
    }

    (!classes.is_empty()).then(|| classes.join(" "))
}
