//! A workbook with a sheet for each table. Numbers keep their full precision, and text is never a formula.

use std::io;

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};

use super::grid::{Cell, Grid, Room, Section, checks_in_words, sections};
use super::{Options, VERSION, message_in_words};
use crate::results::{Reading, RequestResults, Results};

const MOST_ROWS: usize = 1_048_576;
const MOST_COLUMNS: usize = 16_384;
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;
const SHORTFALL_TINT: u32 = 0xfd_f0_c8;

pub fn bytes(results: &Results, options: &Options) -> io::Result<Vec<u8>> {
    let too_large = |name: &str| {
        io::Error::other(format!(
            "`{name}` is too large for a workbook; write it as CSV"
        ))
    };
    let rows = |request: &RequestResults| {
        request
            .answers
            .iter()
            .map(|answer| answer.years.len().max(1))
            .sum::<usize>()
    };
    let options = Options {
        previous: None,
        ..*options
    };
    // The abridged sections say which requests get a sheet, before the memory for a whole one is taken.
    for section in sections(results, &options, Room::Page)
        .iter()
        .filter(|section| !section.declared)
    {
        if results
            .requests
            .iter()
            .any(|request| request.heading.name == section.name && rows(request) > MOST_ROWS)
        {
            return Err(too_large(&section.name));
        }
    }
    let sections = sections(results, &options, Room::Unlimited);
    match sections
        .iter()
        .find(|section| !section.grids.iter().all(fits))
    {
        Some(section) => Err(too_large(&section.name)),
        None => build(results, &sections).map_err(io::Error::other),
    }
}

fn fits(grid: &Grid) -> bool {
    grid.rows.len() + grid.heading_depth() + 16 <= MOST_ROWS
        && grid.stub.len() + value_columns(grid).len() <= MOST_COLUMNS
}

fn build(results: &Results, sections: &[Section]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date, so that the same input gives the same bytes.
    workbook.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    // Excel keeps the name History for itself.
    let mut names = vec!["about".to_owned(), "history".to_owned()];
    for section in sections {
        for grid in &section.grids {
            write_grid(
                workbook
                    .add_worksheet()
                    .set_name(sheet_name(&section.name, &mut names))?,
                section,
                grid,
            )?;
        }
    }
    let sheet = workbook
        .add_worksheet()
        .set_name("about")?
        .set_column_width(0, 24)?;
    for (row, (name, words)) in (0..).zip(about(results)) {
        sheet
            .write_string(row, 0, text(&name))?
            .write_string(row, 1, text(&words))?;
    }
    workbook.save_to_buffer()
}

/// Short enough, and unlike those `taken` in any letter case.
fn sheet_name(name: &str, taken: &mut Vec<String>) -> String {
    let numbered = |number: usize| {
        let suffix = if number == 1 {
            String::new()
        } else {
            format!(" {number}")
        };
        name.chars()
            .take(LONGEST_NAME - suffix.len())
            .chain(suffix.chars())
            .collect::<String>()
    };
    let name = (1..)
        .map(numbered)
        .find(|name| !taken.contains(&name.to_lowercase()))
        .unwrap_or_default();
    taken.push(name.to_lowercase());
    name
}

fn text(words: &str) -> &str {
    &words[..words.floor_char_boundary(LONGEST_TEXT)]
}

fn about(results: &Results) -> Vec<(String, String)> {
    let mut rows = vec![
        ("msy version".into(), VERSION.into()),
        ("SHA-256 of the inputs".into(), results.input_hash.clone()),
    ];
    rows.extend(results.stock.clone().map(|stock| ("stock".into(), stock)));
    rows.extend(checks_in_words(results).map(|words| ("checks".into(), words)));
    rows.extend(
        results
            .messages
            .iter()
            .map(|message| ("message".into(), message_in_words(message))),
    );
    let headings = results.requests.iter().map(|request| &request.heading);
    rows.extend(headings.map(|heading| {
        (
            format!("request {}", heading.name),
            heading.question.clone(),
        )
    }));
    for (name, rules) in &results.scenarios {
        rows.extend(
            rules
                .iter()
                .map(|rule| (format!("scenario {name}"), rule.clone())),
        );
    }
    rows
}

/// Which number of a cell a column of the sheet holds.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    Median,
    /// An index into the spread.
    Percentile(usize, &'static str),
}

/// A column with intervals becomes three, so that each cell is one number.
fn value_columns(grid: &Grid) -> Vec<(usize, Part)> {
    let parts = |column: usize| {
        let has_spread = grid
            .rows
            .iter()
            .any(|row| row.cells[column].is_some_and(|cell| cell.value.spread.is_some()));
        let three = [
            Part::Median,
            Part::Percentile(0, "q05"),
            Part::Percentile(3, "q95"),
        ];
        if has_spread {
            three.to_vec()
        } else {
            vec![Part::Whole]
        }
        .into_iter()
        .map(move |part| (column, part))
    };
    (0..grid.columns.len()).flat_map(parts).collect()
}

fn write_grid(sheet: &mut Worksheet, section: &Section, grid: &Grid) -> Result<(), XlsxError> {
    sheet.write_string_with_format(0, 0, text(section.heading()), &Format::new().set_bold())?;
    let lines = [section.subheading(), grid.caption.clone()]
        .into_iter()
        .filter(|line| !line.is_empty());
    sheet.write_string(1, 0, text(&lines.collect::<Vec<_>>().join("; ")))?;
    let (columns, stub) = (value_columns(grid), grid.stub.len() as u16);
    let top = write_headings(sheet, grid, &columns)?;
    for (index, row) in (top..).zip(&grid.rows) {
        for (column, label) in (0..).zip(&row.labels) {
            write_label(sheet, index, column, &label.text)?;
        }
        for (column, &(source, part)) in (stub..).zip(&columns) {
            row.cells[source]
                .map(|cell| write_cell(sheet, (index, column), &cell, part))
                .transpose()?;
        }
    }
    for (index, note) in (top + grid.rows.len() as u32 + 1..).zip(&grid.notes) {
        sheet.write_string(index, 0, note)?;
    }
    sheet.set_freeze_panes(top, stub).map(drop)
}

/// Returns the first row below them.
fn write_headings(
    sheet: &mut Worksheet,
    grid: &Grid,
    columns: &[(usize, Part)],
) -> Result<u32, XlsxError> {
    const FIRST: u32 = 3;
    let bold = Format::new().set_bold();
    let right = bold.clone().set_align(FormatAlign::Right).set_text_wrap();
    let has_parts = columns.len() > grid.columns.len();
    let top = FIRST + grid.heading_depth() as u32 + u32::from(has_parts);
    for (column, title) in grid.stub.iter().enumerate() {
        let widest = grid
            .rows
            .iter()
            .map(|row| row.labels[column].text.len())
            .chain([title.len()])
            .max()
            .unwrap_or(0);
        sheet.write_string_with_format(top - 1, column as u16, text(title), &bold)?;
        sheet.set_column_width(column as u16, (widest + 2).clamp(8, 60) as f64)?;
    }
    for (column, &(source, part)) in (grid.stub.len() as u16..).zip(columns) {
        let statistic = match part {
            Part::Whole => None,
            Part::Median => Some("q50"),
            Part::Percentile(_, name) => Some(name),
        };
        let headings = grid.columns[source]
            .iter()
            .map(String::as_str)
            .chain(statistic);
        let widest = headings.clone().map(str::len).max().unwrap_or(0);
        for (row, heading) in (FIRST..).zip(headings) {
            sheet.write_string_with_format(row, column, text(heading), &right)?;
        }
        sheet.set_column_width(column, (widest + 2).clamp(12, 28) as f64)?;
    }
    Ok(top)
}

/// A year or a plain swept number is stored as a number, so that it can be sorted and charted.
fn write_label(sheet: &mut Worksheet, row: u32, column: u16, label: &str) -> Result<(), XlsxError> {
    match label.parse::<f64>() {
        Ok(number) if number.is_finite() && number.to_string() == label => sheet
            .write_number_with_format(
                row,
                column,
                number,
                &Format::new().set_align(FormatAlign::Left),
            ),
        _ => sheet.write_string(row, column, text(label)),
    }
    .map(drop)
}

fn write_cell(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    cell: &Cell,
    part: Part,
) -> Result<(), XlsxError> {
    let reading = match (part, cell.value.spread) {
        (Part::Percentile(index, _), Some(spread)) => spread[index],
        (Part::Percentile(..), None) => return Ok(()),
        _ => cell.value.reading,
    };
    let format = Format::new().set_align(FormatAlign::Right);
    let Reading::Number(number) = reading else {
        return sheet
            .write_string_with_format(row, column, cell.reading(reading), &format)
            .map(drop);
    };
    let digits = if cell.style.decimals == 0 {
        "0".into()
    } else {
        format!("0.{}", "0".repeat(cell.style.decimals.min(15)))
    };
    let format = match cell.falls_short() {
        true => format
            .set_num_format(format!("{digits}\"*\""))
            .set_background_color(SHORTFALL_TINT),
        false => format.set_num_format(digits),
    };
    sheet
        .write_number_with_format(row, column, cell.style.scaled(number), &format)
        .map(drop)
}
