//! Finding the header among titles and notes, and the columns under it.

use std::collections::HashSet;

use super::cells::{Cell, Row, Table, check_size};
use super::numbers;

const MISSING_NUMBERS: [&str; 9] = ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "Inf", "inf", "-"];

struct Column {
    /// Among the cells of a row as it was read.
    index: usize,
    name: String,
}

/// `rows` holds no empty row.
pub fn find_table(mut rows: Vec<Row>) -> Result<Table, String> {
    if rows.is_empty() {
        return Err("it holds no table".into());
    }

    let mut rows = rows.split_off(header_index(&rows)?);
    let header = rows.remove(0);
    if rows.is_empty() {
        let line = header.line;
        return Err(format!("there are no rows under the header on line {line}"));
    }

    let columns = named_columns(&header, &rows)?;
    check_size(columns.len().saturating_mul(rows.len()))?;
    for row in &mut rows {
        check_row(row, &header)?;
        row.cells = columns.iter().map(|own| take_cell(row, own)).collect();
    }

    let headers = columns.into_iter().map(|column| column.name).collect();
    Ok(Table { headers, rows })
}

fn take_cell(row: &mut Row, column: &Column) -> Cell {
    match row.cells.get_mut(column.index) {
        Some(cell) => std::mem::replace(cell, Cell::Empty),
        None => Cell::Empty,
    }
}

fn is_missing_number(text: &str) -> bool {
    let is_excel_error = text.len() > 1 && text.starts_with('#') && text.ends_with(['!', '?']);
    is_excel_error || MISSING_NUMBERS.contains(&text)
}

pub fn is_number(cell: &Cell) -> bool {
    match cell {
        Cell::Number(_) => true,
        Cell::Text(text) => numbers::looks_numeric(text) || is_missing_number(text),
        Cell::Empty => false,
    }
}

fn is_label(cell: &Cell) -> bool {
    !cell.is_empty() && !is_number(cell)
}

/// The header is the last of the fullest rows above the numbers; what stands above it is a title. A
/// title may hold a number too, such as a year, so a row counts as data only if it is more than
/// half as full as the fullest.
fn header_index(rows: &[Row]) -> Result<usize, String> {
    let fullest = rows.iter().map(Row::filled).max().unwrap_or(0);
    let first_data = rows
        .iter()
        .position(|row| 2 * row.filled() > fullest && row.cells.iter().any(is_number));
    let Some(first_data) = first_data else {
        return Ok(first_with(rows, fullest));
    };

    let Some(header) = (0..first_data).max_by_key(|&index| rows[index].filled()) else {
        check_first_is_header(rows)?;
        return Ok(0);
    };

    // In a table of several columns, two full rows of words are a header and a row of data or
    // units, not a title.
    match rows[header].filled() {
        ..=2 => Ok(header),
        filled => Ok(first_with(rows, filled)),
    }
}

/// The index of the first row with this many cells filled.
fn first_with(rows: &[Row], filled: usize) -> usize {
    let index = rows.iter().position(|row| row.filled() == filled);
    index.unwrap_or(0)
}

/// Names such as `2019` may stand in a header, beside a word that is over a number.
fn check_first_is_header(rows: &[Row]) -> Result<(), String> {
    if let [first, second, ..] = rows {
        let mut columns = first.cells.iter().zip(&second.cells);
        if columns.any(|(name, cell)| is_label(name) && is_number(cell)) {
            return Ok(());
        }
    }

    Err(format!(
        "line {} holds numbers, with no header above it; add a row of column names",
        rows[0].line
    ))
}

/// A first column with no name holds row labels, as R and pandas write.
fn named_columns(header: &Row, rows: &[Row]) -> Result<Vec<Column>, String> {
    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    for (index, cell) in header.cells.iter().enumerate() {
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
        columns.push(Column { index, name });
    }

    let has_row_labels = header.cells.first().is_some_and(Cell::is_empty)
        && rows
            .iter()
            .filter_map(|row| row.cells.first())
            .any(is_label);
    if has_row_labels && !seen.contains("row") {
        let name = "row".into();
        columns.insert(0, Column { index: 0, name });
    }

    Ok(columns)
}

fn check_row(row: &Row, header: &Row) -> Result<(), String> {
    let line = row.line;

    for (index, cell) in row.cells.iter().enumerate().skip(1) {
        if !cell.is_empty() && header.cells.get(index).is_none_or(Cell::is_empty) {
            return Err(format!(
                "line {line} has a value in column {}, which has no name in the header on line {}; \
                 name the column, or look for a decimal comma or an unquoted comma that split a \
                 cell in two",
                index + 1,
                header.line
            ));
        }
    }

    let last_named = header.cells.iter().rposition(|name| !name.is_empty());
    let needed = last_named.map_or(header.cells.len(), |last| last + 1);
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
    let Some((last, others @ [_, _, ..])) = table.rows.split_last() else {
        return Ok(());
    };
    let Some(label) = last.cells.iter().find_map(Cell::as_text) else {
        return Ok(());
    };
    let divisor = match label.to_lowercase().trim_end_matches(':') {
        "total" | "totals" | "grand total" | "sum" => 1.0,
        "mean" | "average" => others.len() as f64,
        _ => return Ok(()),
    };

    for (column, cell) in last.cells.iter().enumerate() {
        let numbers = others
            .iter()
            .filter_map(|row| row.cells[column].as_number());
        let summary = numbers.sum::<f64>() / divisor;

        if let Some(stated) = cell.as_number()
            && (stated - summary).abs() <= 0.01 * summary.abs()
        {
            return Err(format!(
                "line {} (`{label}`) sums up the rows above it; remove it, or rename it if it is \
                 data",
                last.line
            ));
        }
    }

    Ok(())
}
