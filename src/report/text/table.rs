//! Plain tables that fit the width of a terminal.

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::style::HorizontalLine;
use tabled::settings::{Alignment, Padding, Style};

use super::wrap::{WIDTH, number_width, printable, width, wrap};

/// Before each column.
pub const GAP: usize = 2;

/// The first row is the heading. Columns from `numbers_from` on are set to the right.
pub fn plain_table(rows: &[Vec<String>], numbers_from: usize) -> String {
    let mut widths = column_widths(rows, |text| width(&printable(text)));
    let least = column_widths(rows, |text| number_width(&printable(text)));
    narrow(&mut widths, &least, WIDTH);

    let mut table = ruled(Builder::from(wrap_rows(rows, &widths)), 1);
    table.modify(Columns::new(numbers_from..), Alignment::right());
    lines_of(&table)
}

/// The greatest `measure` of any text in each column.
pub fn column_widths(rows: &[Vec<String>], measure: fn(&str) -> usize) -> Vec<usize> {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (widest, text) in widths.iter_mut().zip(row) {
            *widest = measure(text).max(*widest);
        }
    }
    widths
}

/// Takes from the widest until the widths and their gaps fit in `room`, or each is down to its
/// `least`. Returns whether they fit.
pub fn narrow(widths: &mut [usize], least: &[usize], room: usize) -> bool {
    for (width, &least) in widths.iter_mut().zip(least) {
        *width = room.max(least).min(*width);
    }

    while with_gaps(widths) > room {
        let spare = (0..widths.len()).filter(|&column| widths[column] > least[column]);
        let Some(widest) = spare.max_by_key(|&column| widths[column]) else {
            return false;
        };
        widths[widest] -= 1;
    }

    true
}

pub fn with_gaps(widths: &[usize]) -> usize {
    widths.iter().map(|width| width + GAP).sum()
}

pub fn wrap_rows(rows: &[Vec<String>], widths: &[usize]) -> Vec<Vec<String>> {
    let mut wrapped = Vec::new();
    for row in rows {
        let cells = row.iter().zip(widths);
        wrapped.push(cells.map(|(text, &width)| wrap(text, width)).collect());
    }
    wrapped
}

/// A table with a rule under its first `heading_rows`.
pub fn ruled(builder: Builder, heading_rows: usize) -> tabled::Table {
    let mut table = builder.build();
    table.with(Style::empty().horizontals([(heading_rows, HorizontalLine::new('─'))]));
    table.with(Padding::new(GAP, 0, 0, 0));
    table
}

/// The table's lines with their line ends, its rule indented like its text.
pub fn lines_of(table: &tabled::Table) -> String {
    let mut text = String::new();
    for line in table.to_string().lines() {
        text += &match line.strip_prefix(&"─".repeat(GAP)) {
            Some(rule) => format!("{}{rule}\n", " ".repeat(GAP)),
            None => format!("{}\n", line.trim_end()),
        };
    }
    text
}
