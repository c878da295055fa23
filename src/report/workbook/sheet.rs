//! One grid as a worksheet.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};

use crate::ir::Statistic;
use crate::report::cube::Interval;
use crate::report::grid::{Cell, Grid, Section};
use crate::report::words::join;
use crate::results::Reading;

pub const MOST_ROWS: usize = 1_048_576;
const MOST_COLUMNS: usize = 16_384;
const LONGEST_TEXT: usize = 32_767;
const FIRST_HEADING_ROW: u32 = 3;
const SHORTFALL_TINT: u32 = 0xfd_f0_c8;

pub fn fits(grid: &Grid) -> bool {
    grid.rows.len() + grid.heading_depth() + 16 <= MOST_ROWS
        && grid.stub.len() + value_columns(grid).len() <= MOST_COLUMNS
}

/// As much as a cell can hold.
pub fn truncated(words: &str) -> &str {
    &words[..words.floor_char_boundary(LONGEST_TEXT)]
}

struct ValueColumn {
    /// An index into the grid's columns.
    source: usize,
    part: Part,
}

/// Which number of the grid's cell a column of the sheet holds.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    Median,
    /// The ends of the interval.
    Low,
    High,
}

impl Part {
    fn heading(self, interval: Interval) -> Option<String> {
        let [low, high] = interval.statistics();

        match self {
            Self::Whole => None,
            Self::Median => Some(Statistic::Q50.to_string()),
            Self::Low => Some(low.to_string()),
            Self::High => Some(high.to_string()),
        }
    }

    fn of(self, cell: &Cell) -> Option<Reading> {
        match self {
            Self::Whole | Self::Median => Some(cell.value.reading),
            Self::Low => Some(cell.value.percentiles?.ends[0]),
            Self::High => Some(cell.value.percentiles?.ends[1]),
        }
    }
}

/// A column with intervals becomes three, so that each cell is one number.
fn value_columns(grid: &Grid) -> Vec<ValueColumn> {
    let mut columns = Vec::new();
    for source in 0..grid.columns.len() {
        let mut cells = grid.rows.iter().filter_map(|row| row.cells[source]);
        let parts: &[Part] = if cells.any(|cell| cell.value.is_median()) {
            &[Part::Median, Part::Low, Part::High]
        } else {
            &[Part::Whole]
        };
        columns.extend(parts.iter().map(|&part| ValueColumn { source, part }));
    }
    columns
}

pub fn write(sheet: &mut Worksheet, section: &Section, grid: &Grid) -> Result<(), XlsxError> {
    let columns = value_columns(grid);
    let has_parts = columns.len() > grid.columns.len();
    let top = FIRST_HEADING_ROW + grid.heading_depth() as u32 + u32::from(has_parts);
    let left = grid.stub.len() as u16;

    write_title(sheet, section, grid)?;
    write_stub(sheet, grid, top - 1)?;
    write_headings(sheet, grid, &columns)?;
    write_rows(sheet, grid, &columns, top)?;

    let below = top + grid.rows.len() as u32 + 1;
    for (index, note) in (below..).zip(&grid.notes) {
        sheet.write_string(index, 0, note)?;
    }

    sheet.set_freeze_panes(top, left)?;
    Ok(())
}

fn write_title(sheet: &mut Worksheet, section: &Section, grid: &Grid) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();
    let subheading = join([&section.subheading(), &grid.caption], "; ");

    sheet.write_string_with_format(0, 0, truncated(section.heading()), &bold)?;
    sheet.write_string(1, 0, truncated(&subheading))?;
    Ok(())
}

fn write_stub(sheet: &mut Worksheet, grid: &Grid, row: u32) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();

    for (column, title) in grid.stub.iter().enumerate() {
        let lengths = grid.rows.iter().map(|row| row.labels[column].text.len());
        let widest = lengths.fold(title.len(), usize::max);
        sheet.write_string_with_format(row, column as u16, truncated(title), &bold)?;
        sheet.set_column_width(column as u16, (widest + 2).clamp(8, 60) as f64)?;
    }

    Ok(())
}

fn write_headings(
    sheet: &mut Worksheet,
    grid: &Grid,
    columns: &[ValueColumn],
) -> Result<(), XlsxError> {
    let format = Format::new()
        .set_bold()
        .set_align(FormatAlign::Right)
        .set_text_wrap();

    for (column, own) in (grid.stub.len() as u16..).zip(columns) {
        let mut headings: Vec<_> = grid.columns[own.source]
            .iter()
            .map(String::as_str)
            .collect();
        let of_part = own.part.heading(grid.interval);
        headings.extend(of_part.as_deref());

        let mut widest = 0;
        for (row, heading) in (FIRST_HEADING_ROW..).zip(headings) {
            sheet.write_string_with_format(row, column, truncated(heading), &format)?;
            widest = widest.max(heading.len());
        }
        sheet.set_column_width(column, (widest + 2).clamp(12, 28) as f64)?;
    }

    Ok(())
}

fn write_rows(
    sheet: &mut Worksheet,
    grid: &Grid,
    columns: &[ValueColumn],
    top: u32,
) -> Result<(), XlsxError> {
    for (index, row) in (top..).zip(&grid.rows) {
        for (column, label) in (0..).zip(&row.labels) {
            write_label(sheet, index, column, &label.text)?;
        }

        for (column, own) in (grid.stub.len() as u16..).zip(columns) {
            if let Some(cell) = &row.cells[own.source] {
                write_cell(sheet, index, column, cell, own.part)?;
            }
        }
    }

    Ok(())
}

/// A year or a plain swept number is stored as a number, so that it can be sorted and charted.
fn write_label(sheet: &mut Worksheet, row: u32, column: u16, label: &str) -> Result<(), XlsxError> {
    match label.parse::<f64>() {
        Ok(number) if number.is_finite() && number.to_string() == label => {
            let format = Format::new().set_align(FormatAlign::Left);
            sheet.write_number_with_format(row, column, number, &format)?
        }
        _ => sheet.write_string(row, column, truncated(label))?,
    };
    Ok(())
}

fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    part: Part,
) -> Result<(), XlsxError> {
    match part.of(cell) {
        Some(Reading::Number(number)) => {
            let number = cell.style.scaled(number);
            sheet.write_number_with_format(row, column, number, &number_format(cell))?;
        }
        Some(reading) => {
            let format = Format::new().set_align(FormatAlign::Right);
            sheet.write_string_with_format(row, column, cell.reading(reading), &format)?;
        }
        None => {}
    }
    Ok(())
}

fn number_format(cell: &Cell) -> Format {
    let format = Format::new().set_align(FormatAlign::Right);
    let digits = match cell.style.decimals {
        0 => "0".into(),
        decimals => format!("0.{}", "0".repeat(decimals.min(15))),
    };

    if cell.falls_short() {
        format
            .set_num_format(format!("{digits}\"*\""))
            .set_background_color(SHORTFALL_TINT)
    } else {
        format.set_num_format(digits)
    }
}
