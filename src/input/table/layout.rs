//! Finding the header among titles and notes, and the columns under it.

use std::collections::HashSet;

use super::{Cell, Row, Table, numbers, too_many_cells};
use crate::limits;

/// `rows` holds no empty row.
pub fn find_table(mut rows: Vec<Row>) -> Result<Table, String> {
    if rows.is_empty() {
        return Err("it holds no table".into());
    }
    let mut rows = rows.split_off(header_index(&rows)?);
    let header = rows.remove(0);
    if rows.is_empty() {
        return Err(format!(
            "there are no rows under the header on line {}",
            header.line
        ));
    }
    let columns = named_columns(&header, &rows)?;
    if columns.len().saturating_mul(rows.len()) > limits::TABLE_CELLS {
        return Err(too_many_cells());
    }
    for row in &mut rows {
        check_row(row, &header)?;
        let take = |&(column, _): &(usize, String)| {
            row.cells
                .get_mut(column)
                .map_or(Cell::Empty, |cell| std::mem::replace(cell, Cell::Empty))
        };
        row.cells = columns.iter().map(take).collect();
    }
    Ok(Table {
        headers: columns.into_iter().map(|(_, name)| name).collect(),
        rows,
    })
}

fn filled(row: &Row) -> usize {
    row.cells
        .iter()
        .filter(|cell| **cell != Cell::Empty)
        .count()
}

fn is_missing_number(text: &str) -> bool {
    let is_excel_error = text.len() > 1 && text.starts_with('#') && text.ends_with(['!', '?']);
    is_excel_error || ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "Inf", "inf", "-"].contains(&text)
}

pub fn is_number(cell: &Cell) -> bool {
    match cell {
        Cell::Text(text) => numbers::looks_numeric(text) || is_missing_number(text),
        other => *other != Cell::Empty,
    }
}

/// The header is the last of the fullest rows above the numbers; what stands above it is a title. A title may hold a
/// number too, such as a year, so a row counts as data only if it is more than half as full as the fullest.
fn header_index(rows: &[Row]) -> Result<usize, String> {
    let fullest = rows.iter().map(filled).max().unwrap_or(0);
    let is_data = |row: &Row| 2 * filled(row) > fullest && row.cells.iter().any(is_number);
    let Some(first_data) = rows.iter().position(is_data) else {
        return Ok(rows
            .iter()
            .position(|row| filled(row) == fullest)
            .unwrap_or(0));
    };
    let above = rows[..first_data].iter().enumerate();
    let Some((index, header)) = above.max_by_key(|(_, row)| filled(row)) else {
        // Names such as `2019` may stand beside a word.
        let names_a_column = rows[0]
            .cells
            .iter()
            .zip(rows.get(1).map_or(&[][..], |row| &row.cells));
        let has_word_over_number = names_a_column.into_iter().any(|(name, cell)| {
            matches!(name, Cell::Text(_)) && !is_number(name) && is_number(cell)
        });
        let message = format!(
            "line {} holds numbers, with no header above it; add a row of column names",
            rows[0].line
        );
        return if has_word_over_number {
            Ok(0)
        } else {
            Err(message)
        };
    };
    // In a table of several columns, two full rows of words are a header and a row of data or units, not a title.
    let first_as_full = rows
        .iter()
        .position(|row| filled(row) == filled(header) && filled(row) > 2);
    Ok(first_as_full.unwrap_or(index))
}

/// The place and the name of each column in use. A first column with no name holds row labels, as R and pandas write.
fn named_columns(header: &Row, rows: &[Row]) -> Result<Vec<(usize, String)>, String> {
    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    for (column, cell) in header.cells.iter().enumerate() {
        let name = match cell {
            Cell::Text(text) => text.clone(),
            Cell::Number(number) => number.to_string(),
            Cell::Empty => continue,
        };
        if !seen.insert(name.to_lowercase()) {
            return Err(format!(
                "the header on line {} names the column `{name}` twice; rename one",
                header.line
            ));
        }
        columns.push((column, name));
    }
    let has_label = |row: &Row| {
        row.cells
            .first()
            .is_some_and(|cell| matches!(cell, Cell::Text(_)) && !is_number(cell))
    };
    if header.cells.first() == Some(&Cell::Empty)
        && rows.iter().any(has_label)
        && !seen.contains("row")
    {
        columns.insert(0, (0, "row".into()));
    }
    Ok(columns)
}

fn check_row(row: &Row, header: &Row) -> Result<(), String> {
    let (line, width) = (row.line, header.cells.len());
    let is_unnamed = |column: usize| {
        column > 0
            && header
                .cells
                .get(column)
                .is_none_or(|name| *name == Cell::Empty)
    };
    if let Some(column) =
        (0..row.cells.len()).find(|&column| is_unnamed(column) && row.cells[column] != Cell::Empty)
    {
        return Err(format!(
            "line {line} has a value in column {}, which has no name in the header on line {}; \
             name the column, or look for a decimal comma or an unquoted comma that split a cell in two",
            column + 1,
            header.line
        ));
    }
    let needed = header
        .cells
        .iter()
        .rposition(|name| *name != Cell::Empty)
        .map_or(width, |last| last + 1);
    if row.cells.len() < needed {
        return Err(format!(
            "line {line} has {} of the {needed} cells that the header on line {} names; \
             fill the row, or remove it if it is a note",
            row.cells.len(),
            header.line
        ));
    }
    if row.cells == header.cells {
        return Err(format!(
            "line {line} repeats the header; keep one table to a file or sheet"
        ));
    }
    Ok(())
}

/// A last row of totals or means would be taken for one more species or draw.
pub fn refuse_summary_row(table: &Table) -> Result<(), String> {
    let Some((last, others)) = table
        .rows
        .split_last()
        .filter(|(_, others)| others.len() > 1)
    else {
        return Ok(());
    };
    let Some(Cell::Text(label)) = last.cells.iter().find(|cell| matches!(cell, Cell::Text(_)))
    else {
        return Ok(());
    };
    let divisor = match label.to_lowercase().trim_end_matches(':') {
        "total" | "totals" | "grand total" | "sum" => 1.0,
        "mean" | "average" => others.len() as f64,
        _ => return Ok(()),
    };
    let number = |row: &Row, column: usize| {
        if let Cell::Number(number) = row.cells[column] {
            Some(number)
        } else {
            None
        }
    };
    let sums_up = |column: usize| {
        let summary = others
            .iter()
            .filter_map(|row| number(row, column))
            .sum::<f64>()
            / divisor;
        number(last, column).is_some_and(|stated| (stated - summary).abs() <= 0.01 * summary.abs())
    };
    if (0..table.headers.len()).any(sums_up) {
        return Err(format!(
            "line {} (`{label}`) sums up the rows above it; remove it, or rename it if it is data",
            last.line
        ));
    }
    Ok(())
}
