//! Fitting a grid to the terminal: wrap the headings, then split the columns into blocks. A number
//! is never cut.

use std::ops::Range;

use super::table::{GAP, column_widths, narrow, with_gaps, wrap_rows};
use super::wrap::{WIDTH, number_width, printable, width, word_width, wrap};
use crate::report::grid::{Grid, spans};

/// Widths at which to wrap headings, tried in turn until the grid is one block.
const HEADING_WIDTHS: [usize; 4] = [26, 18, 13, 10];
/// Labels leave at least the rest of the line to the values.
const LABELS_WIDTH: usize = 56;
const NARROWEST_LABEL: usize = 12;

pub struct Fitted {
    /// The headings of the labels, then the labels of each row, wrapped.
    pub labels: Vec<Vec<String>>,
    /// By column, then by row.
    pub cells: Vec<Vec<String>>,
    pub widths: Vec<usize>,
    pub blocks: Vec<Range<usize>>,
}

impl Fitted {
    pub fn of(grid: &Grid) -> Self {
        let cells: Vec<_> = (0..grid.columns.len())
            .map(|column| column_text(grid, column))
            .collect();
        let cell_widths: Vec<_> = cells.iter().map(|column| widest(column)).collect();

        let widest_column = cell_widths
            .iter()
            .copied()
            .fold(HEADING_WIDTHS[0], usize::max);
        let room_for_labels = WIDTH.saturating_sub(widest_column + GAP);
        let labels = labels(grid, room_for_labels.clamp(NARROWEST_LABEL, LABELS_WIDTH));
        let room = WIDTH.saturating_sub(with_gaps(&column_widths(&labels, width)));

        let mut widths = HEADING_WIDTHS
            .into_iter()
            .map(|limit| widths_with_headings(grid, &cell_widths, limit))
            .min_by_key(|widths| blocks(grid, widths, room).len())
            .unwrap_or_default();
        let blocks = blocks(grid, &widths, room);

        // A block that was cut from under a wide heading must still have room for its words.
        for block in &blocks {
            for heading in &grid.columns[block.start] {
                widen(&mut widths[block.clone()], least_width(heading));
            }
        }

        Self {
            labels,
            cells,
            widths,
            blocks,
        }
    }
}

/// The columns that fit side by side.
pub fn blocks_of(grid: &Grid) -> Vec<Range<usize>> {
    Fitted::of(grid).blocks
}

fn widest(texts: &[String]) -> usize {
    texts.iter().map(|text| width(text)).max().unwrap_or(0)
}

/// Padded after their marks, so that digits line up.
fn column_text(grid: &Grid, column: usize) -> Vec<String> {
    let cells = grid.rows.iter().map(|row| row.cells[column].as_ref());
    let mark_widths = cells.clone().flatten().map(|cell| width(&cell.marks()));
    let mark_width = mark_widths.max().unwrap_or(0);

    cells
        .map(|cell| match cell {
            Some(cell) => format!("{}{:mark_width$}", cell.text(), cell.marks()),
            None => String::new(),
        })
        .collect()
}

fn labels(grid: &Grid, room: usize) -> Vec<Vec<String>> {
    let mut rows = vec![Vec::from_iter(
        grid.stub.iter().map(|title| printable(title)),
    )];
    for row in &grid.rows {
        let labels = row.labels.iter().map(|label| printable(label.printed()));
        rows.push(labels.collect());
    }

    let mut widths = column_widths(&rows, width);
    let least = column_widths(&rows, |text| number_width(text).max(NARROWEST_LABEL));
    if !narrow(&mut widths, &least, room) {
        return folded_labels(grid, room - GAP);
    }

    wrap_rows(&rows, &widths)
}

/// Too many columns of labels become one.
fn folded_labels(grid: &Grid, room: usize) -> Vec<Vec<String>> {
    let mut rows = vec![vec![String::new()]];
    for row in &grid.rows {
        let mut named = Vec::new();
        for (title, label) in grid.stub.iter().zip(&row.labels) {
            named.push(format!("{title} {}", label.text));
        }
        rows.push(vec![wrap(named.join(", ").trim(), room)]);
    }
    rows
}

/// Wide enough for the cells, and for each heading when wrapped at `limit`.
fn widths_with_headings(grid: &Grid, cell_widths: &[usize], limit: usize) -> Vec<usize> {
    let mut widths = cell_widths.to_vec();
    for depth in (0..grid.heading_depth()).rev() {
        for span in spans(&grid.columns, depth) {
            let wrapped = wrap(span.heading, limit.max(least_width(span.heading)));
            widen(&mut widths[span.columns], width(&wrapped));
        }
    }
    widths
}

/// At which a heading's words stay whole, unless they are very long.
fn least_width(heading: &str) -> usize {
    word_width(heading).min(HEADING_WIDTHS[0])
}

/// Widens the first of the columns until a heading of this width fits over them.
fn widen(widths: &mut [usize], heading: usize) {
    widths[0] += heading.saturating_sub(spanned(widths));
}

/// The room for a heading over these columns.
pub fn spanned(widths: &[usize]) -> usize {
    with_gaps(widths).saturating_sub(GAP)
}

/// Columns under one heading stay together where they can.
fn blocks(grid: &Grid, widths: &[usize], room: usize) -> Vec<Range<usize>> {
    // For each column, the end of the widest group that it starts and that fits in a block.
    let mut group_ends: Vec<usize> = (1..=widths.len()).collect();
    for depth in 0..grid.heading_depth() {
        for span in spans(&grid.columns, depth) {
            let Range { start, end } = span.columns;
            if with_gaps(&widths[start..end]) <= room {
                group_ends[start] = group_ends[start].max(end);
            }
        }
    }

    let mut blocks: Vec<Range<usize>> = Vec::new();
    for (column, end) in group_ends.into_iter().enumerate() {
        match blocks.last_mut() {
            Some(block) if with_gaps(&widths[block.start..end]) <= room => block.end = column + 1,
            _ => blocks.push(column..column + 1),
        }
    }
    blocks
}
