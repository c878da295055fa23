//! Tables as people save them, in CSV files and workbooks. What could be read in two ways is an error.

mod delimited;
mod layout;
mod numbers;
#[cfg(test)]
mod tests;
mod workbook;

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Trimmed, not empty, and distinct in any letter case.
    pub headers: Vec<String>,
    /// At least one, each with a cell for every header.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// In the file or the sheet, counted from 1.
    pub line: usize,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// Finite. `26%` is 0.26.
    Number(f64),
    Text(String),
    Empty,
}

/// The error completes a sentence such as "cannot read FILE: ".
pub fn read(path: &Path, bytes: &[u8], sheet: Option<&str>) -> Result<Table, String> {
    let named_as_workbook = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"));
    let (rows, mark) = if bytes.starts_with(b"PK\x03\x04") {
        (workbook::rows(bytes, sheet)?, numbers::Hint::None)
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(
            "it is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV"
                .into(),
        );
    } else if named_as_workbook {
        return Err(
            "it is named as a workbook, but is not one; if it is text, name it .csv".into(),
        );
    } else if sheet.is_some() {
        return Err("only a workbook has sheets; leave out `sheet`".into());
    } else {
        delimited::rows(&super::decode(bytes)?.text)?
    };
    let mut table = layout::find_table(rows)?;
    numbers::convert(&mut table, mark)?;
    layout::refuse_summary_row(&table)?;
    Ok(table)
}

impl Cell {
    /// Without the padding, with any kind of space as an ordinary one, and with accents joined to their letters.
    fn from_text(text: &str) -> Self {
        let invisible = |character| matches!(character, '\u{200b}' | '\u{feff}');
        match text.trim_matches(|character: char| character.is_whitespace() || invisible(character))
        {
            "" => Self::Empty,
            text => Self::Text(text.replace(char::is_whitespace, " ").nfc().collect()),
        }
    }
}

fn too_many_cells() -> String {
    format!(
        "it has more than the limit of {} cells",
        crate::limits::TABLE_CELLS
    )
}
