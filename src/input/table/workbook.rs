//! One sheet of an .xlsx workbook.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Cell, Row, layout, too_many_cells};
use crate::diagnostic::nearest_name;
use crate::limits;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Every row that is not empty, from the first column in use.
pub fn rows(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<Row>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets: Vec<_> = sheets
        .map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible))
        .collect();
    match sheet {
        Some(wanted) => sheet_rows(&mut workbook, named_sheet(&sheets, wanted)?),
        None => only_sheet_rows(&mut workbook, &sheets),
    }
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("it is not a sound .xlsx workbook ({error}); save it again as .xlsx or as CSV")
}

/// Unpacks to nowhere, since the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let declared = part.size();
        let size = if declared > room {
            declared
        } else {
            io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?
        };
        let too_large = || {
            format!(
                "it unpacks to more than the limit of {} MiB",
                limits::UNPACKED_BYTES >> 20
            )
        };
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn quoted<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names
        .map(|name| format!("\"{name}\""))
        .collect::<Vec<_>>()
        .join(", ")
}

fn named_sheet<'a>(sheets: &'a [(String, bool)], wanted: &str) -> Result<&'a str, String> {
    let names = || sheets.iter().map(|(name, _)| name.as_str());
    names()
        .find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase())
        .ok_or_else(|| match nearest_name(wanted, names()) {
            Some(name) => format!("it has no sheet \"{wanted}\"; did you mean \"{name}\"?"),
            None => format!(
                "it has no sheet \"{wanted}\"; its sheets are {}",
                quoted(names())
            ),
        })
}

/// A sheet of notes, with no number in it, does not count.
fn only_sheet_rows(workbook: &mut Workbook, sheets: &[(String, bool)]) -> Result<Vec<Row>, String> {
    let visible = || {
        sheets
            .iter()
            .filter(|(_, visible)| *visible)
            .map(|(name, _)| name.as_str())
    };
    if let [only] = visible().collect::<Vec<_>>()[..] {
        return sheet_rows(workbook, only);
    }
    let has_numbers = |rows: &Vec<Row>| {
        rows.iter()
            .flat_map(|row| &row.cells)
            .any(layout::is_number)
    };
    let mut in_use = visible()
        .map(|name| sheet_rows(workbook, name))
        .filter(|rows| rows.as_ref().map_or(true, has_numbers));
    match (in_use.next(), in_use.next()) {
        (Some(only), None) => only,
        _ => Err(format!(
            "it has several sheets ({}); say which with `sheet = \"name\"`",
            quoted(visible())
        )),
    }
}

/// Cells are taken one by one, so that a stray one far from the table cannot claim memory for the whole rectangle.
fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>, String> {
    let mut cells = BTreeMap::new();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(found) = reader.next_cell().map_err(damaged)? {
        let cell = cell(found.get_value());
        if cell != Cell::Empty {
            cells.insert(found.get_position(), cell);
        }
        if cells.len() > limits::TABLE_CELLS {
            return Err(too_many_cells());
        }
    }
    let columns = || cells.keys().map(|&(_, column)| column as usize);
    let first = columns().min().unwrap_or(0);
    let width = columns().max().unwrap_or(0) + 1 - first;
    let mut rows: Vec<Row> = Vec::new();
    for ((row, column), cell) in cells {
        let line = row as usize + 1;
        if rows.last().is_none_or(|last| last.line != line) {
            if (rows.len() + 1).saturating_mul(width) > limits::TABLE_CELLS {
                return Err(too_many_cells());
            }
            rows.push(Row {
                line,
                cells: vec![Cell::Empty; width],
            });
        }
        if let Some(row) = rows.last_mut() {
            row.cells[column as usize - first] = cell;
        }
    }
    Ok(rows)
}

/// A date or an error becomes text, so that using it as a number is refused: Excel turns `1.5` into 1 May unasked.
fn cell(data: &DataRef) -> Cell {
    match data {
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) if number.is_finite() => Cell::Number(*number),
        DataRef::Float(number) => Cell::Text(number.to_string()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::from_text(text)
        }
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(truth) => Cell::Text(truth.to_string().to_uppercase()),
        DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            Cell::Text(format!("{year}-{month:02}-{day:02}"))
        }
        DataRef::DateTime(_) => Cell::Text("a date".into()),
        DataRef::Error(error) => Cell::Text(error.to_string()),
        DataRef::Empty => Cell::Empty,
    }
}
