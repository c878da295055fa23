//! Fitting a grid to the terminal: wrap the headings, then split the columns into blocks. A number is never cut.

use std::ops::Range;

use super::wrap::{GAP, WIDTH, narrow, number_width, printable, width, word_width, wrap};
use crate::report::grid::{Cell, Grid, spans};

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
        let least: Vec<_> = cells
            .iter()
            .map(|column| column.iter().map(|text| width(text)).max().unwrap_or(0))
            .collect();
        let widest = least
            .iter()
            .copied()
            .max()
            .unwrap_or(0)
            .max(HEADING_WIDTHS[0]);
        let labels = labels(
            grid,
            WIDTH
                .saturating_sub(widest + GAP)
                .clamp(NARROWEST_LABEL, LABELS_WIDTH),
        );
        let taken = |column: usize| {
            labels
                .iter()
                .map(|row| width(&row[column]) + GAP)
                .max()
                .unwrap_or(0)
        };
        let room = WIDTH.saturating_sub((0..labels[0].len()).map(taken).sum());
        let attempt = |limit: usize| {
            let widths = column_widths(grid, &least, limit);
            (blocks(grid, &widths, room), widths)
        };
        let (blocks, mut widths) = HEADING_WIDTHS
            .map(attempt)
            .into_iter()
            .min_by_key(|(blocks, _)| blocks.len())
            .unwrap_or_default();
        // A block that was cut from under a wide heading must still have room for that heading's words.
        for block in &blocks {
            let words = grid.columns[block.start]
                .iter()
                .map(|heading| word_width(heading).min(HEADING_WIDTHS[0]));
            widths[block.start] += words
                .max()
                .unwrap_or(0)
                .saturating_sub(spanned(&widths[block.clone()]));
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

/// Padded after their marks, so that digits line up.
fn column_text(grid: &Grid, column: usize) -> Vec<String> {
    let cells = || grid.rows.iter().map(|row| row.cells[column].as_ref());
    let marks = cells()
        .flatten()
        .map(|cell| width(&cell.marks()))
        .max()
        .unwrap_or(0);
    let text = |cell: &Cell| format!("{}{:marks$}", cell.text(), cell.marks());
    cells()
        .map(|cell| cell.map(text).unwrap_or_default())
        .collect()
}

fn labels(grid: &Grid, room: usize) -> Vec<Vec<String>> {
    let rows = grid.rows.iter().map(|row| {
        row.labels
            .iter()
            .map(|label| printable(label.printed()))
            .collect()
    });
    let rows: Vec<Vec<String>> = [grid.stub.iter().map(|title| printable(title)).collect()]
        .into_iter()
        .chain(rows)
        .collect();
    let widest = |measure: fn(&str) -> usize| -> Vec<usize> {
        (0..grid.stub.len())
            .map(|column| {
                rows.iter()
                    .map(|row| measure(&row[column]))
                    .max()
                    .unwrap_or(0)
            })
            .collect()
    };
    let mut widths = widest(width);
    let least: Vec<_> = widest(number_width)
        .into_iter()
        .map(|least| least.max(NARROWEST_LABEL))
        .collect();
    if !narrow(&mut widths, &least, room) {
        return folded_labels(grid, room - GAP);
    }
    rows.iter()
        .map(|row| {
            row.iter()
                .zip(&widths)
                .map(|(text, &width)| wrap(text, width))
                .collect()
        })
        .collect()
}

/// Too many columns of labels become one.
fn folded_labels(grid: &Grid, room: usize) -> Vec<Vec<String>> {
    let rows = grid.rows.iter().map(|row| {
        let named = grid
            .stub
            .iter()
            .zip(&row.labels)
            .map(|(title, label)| format!("{title} {}", label.text));
        vec![wrap(named.collect::<Vec<_>>().join(", ").trim(), room)]
    });
    [vec![String::new()]].into_iter().chain(rows).collect()
}

/// Wide enough for the cells, and for each heading when wrapped at `limit`.
fn column_widths(grid: &Grid, least: &[usize], limit: usize) -> Vec<usize> {
    let mut widths = least.to_vec();
    for depth in (0..grid.heading_depth()).rev() {
        let mut start = 0;
        for span in spans(&grid.columns, depth) {
            let heading = &span[0][depth];
            let needed = width(&wrap(
                heading,
                limit.max(word_width(heading).min(HEADING_WIDTHS[0])),
            ));
            let own = &mut widths[start..start + span.len()];
            own[0] += needed.saturating_sub(spanned(own));
            start += span.len();
        }
    }
    widths
}

/// The room for a heading over these columns.
pub fn spanned(widths: &[usize]) -> usize {
    widths
        .iter()
        .map(|width| width + GAP)
        .sum::<usize>()
        .saturating_sub(GAP)
}

/// Columns under one heading stay together where they can.
fn blocks(grid: &Grid, widths: &[usize], room: usize) -> Vec<Range<usize>> {
    let fits = |columns: Range<usize>| spanned(&widths[columns]) + GAP <= room;
    // For each column, the end of the widest group that it starts and that fits in a block.
    let mut group_ends: Vec<usize> = (1..=widths.len()).collect();
    for depth in 0..grid.heading_depth() {
        let mut start = 0;
        for span in spans(&grid.columns, depth) {
            let end = start + span.len();
            if fits(start..end) {
                group_ends[start] = group_ends[start].max(end);
            }
            start = end;
        }
    }
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for (column, end) in group_ends.into_iter().enumerate() {
        match blocks.last_mut() {
            Some(block) if fits(block.start..end) => block.end = column + 1,
            _ => blocks.push(column..column + 1),
        }
    }
    blocks
}
