//! Tables as people save them, in CSV files and workbooks. What could be read in two ways is an
//! error.

mod cells;
mod delimited;
mod layout;
mod numbers;
#[cfg(test)]
mod tests;
mod workbook;

use std::path::Path;

pub use cells::{Cell, Row, Table};
use numbers::Hint;

use super::text::decode;

/// The first bytes of a zip archive, and of an Office file from before 2007.
const XLSX_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The error completes a sentence such as "cannot read FILE: ".
pub fn read(path: &Path, bytes: &[u8], sheet: Option<&str>) -> Result<Table, String> {
    let (rows, hint) = if bytes.starts_with(XLSX_SIGNATURE) {
        (workbook::rows(bytes, sheet)?, Hint::None)
    } else {
        check_is_text(path, bytes, sheet)?;
        delimited::rows(&decode(bytes)?.text)?
    };

    let mut table = layout::find_table(rows)?;
    numbers::convert(&mut table, hint)?;
    layout::refuse_summary_row(&table)?;
    Ok(table)
}

fn check_is_text(path: &Path, bytes: &[u8], sheet: Option<&str>) -> Result<(), &'static str> {
    let extension = path.extension().unwrap_or_default();

    if bytes.starts_with(XLS_SIGNATURE) {
        Err("it is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV")
    } else if extension.eq_ignore_ascii_case("xlsx") {
        Err("it is named as a workbook, but is not one; if it is text, name it .csv")
    } else if sheet.is_some() {
        Err("only a workbook has sheets; leave out `sheet`")
    } else {
        Ok(())
    }
}
