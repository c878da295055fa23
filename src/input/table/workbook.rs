//! One sheet of an .xlsx workbook.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::cells::{Cell, Row, check_size};
use super::layout::is_number;
use crate::diagnostic::nearest_name;
use crate::limits;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Every row that is not empty, from the first column in use.
pub fn rows(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<Row>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;

    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if sheet.is_none() {
        sheets.retain(|sheet| sheet.visible == SheetVisible::Visible);
    }
    let names: Vec<_> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();

    match sheet {
        Some(wanted) => sheet_rows(&mut workbook, named_sheet(&names, wanted)?),
        None => only_sheet_rows(&mut workbook, &names),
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
        let mut size = part.size();
        if size <= room {
            size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        }

        if size > room {
            let limit = limits::UNPACKED_BYTES >> 20;
            return Err(format!("it unpacks to more than the limit of {limit} MiB"));
        }
        room -= size;
    }

    Ok(())
}

fn quoted(names: &[&str]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("\"{name}\"")).collect();
    quoted.join(", ")
}

fn named_sheet<'a>(names: &[&'a str], wanted: &str) -> Result<&'a str, String> {
    let key = wanted.trim().to_lowercase();
    if let Some(name) = names.iter().find(|name| name.trim().to_lowercase() == key) {
        return Ok(name);
    }

    let help = match nearest_name(wanted, names.iter().copied()) {
        Some(name) => format!("did you mean \"{name}\"?"),
        None => format!("its sheets are {}", quoted(names)),
    };
    Err(format!("it has no sheet \"{wanted}\"; {help}"))
}

/// A sheet of notes, with no number in it, does not count.
fn only_sheet_rows(workbook: &mut Workbook, names: &[&str]) -> Result<Vec<Row>, String> {
    if let [only] = names {
        return sheet_rows(workbook, only);
    }

    let mut in_use = names
        .iter()
        .map(|name| sheet_rows(workbook, name))
        .filter(|rows| rows.as_deref().map_or(true, has_numbers));

    match (in_use.next(), in_use.next()) {
        (Some(only), None) => only,
        _ => Err(format!(
            "it has several sheets ({}); say which with `sheet = \"name\"`",
            quoted(names)
        )),
    }
}

fn has_numbers(rows: &[Row]) -> bool {
    rows.iter().flat_map(|row| &row.cells).any(is_number)
}

fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>, String> {
    let cells = filled_cells(workbook, name)?;
    let columns = cells.keys().map(|&(_, column)| column as usize);
    let first = columns.clone().min().unwrap_or(0);
    let width = columns.max().unwrap_or(0) + 1 - first;

    let mut rows: Vec<Row> = Vec::new();
    for ((row, column), cell) in cells {
        let line = row as usize + 1;
        if rows.last().is_none_or(|last| last.line != line) {
            check_size((rows.len() + 1).saturating_mul(width))?;
            let cells = vec![Cell::Empty; width];
            rows.push(Row { line, cells });
        }

        if let Some(row) = rows.last_mut() {
            row.cells[column as usize - first] = cell;
        }
    }

    Ok(rows)
}

/// By row and column. They are taken one by one, so that a stray one far from the table cannot
/// claim memory for the whole rectangle.
fn filled_cells(workbook: &mut Workbook, name: &str) -> Result<BTreeMap<(u32, u32), Cell>, String> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;

    let mut cells = BTreeMap::new();
    while let Some(found) = reader.next_cell().map_err(damaged)? {
        let cell = cell(found.get_value());
        if !cell.is_empty() {
            cells.insert(found.get_position(), cell);
        }
        check_size(cells.len())?;
    }

    Ok(cells)
}

/// A date or an error becomes text, so that using it as a number is refused: Excel turns `1.5` into
/// 1 May unasked.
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
