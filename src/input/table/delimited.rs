//! Text with commas, semicolons or tabs between its cells.

use super::cells::{Cell, Row, check_size};
use super::numbers::{self, Hint};
use crate::limits;

/// A comma comes last: where two fit equally well, it is the one that may be a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;|,";
const SAMPLE_ROWS: usize = 200;

/// Every row that is not empty or a `#` comment above the table, with all cells as text.
pub fn rows(text: &str) -> Result<(Vec<Row>, Hint), String> {
    let declared = declared_delimiter(text);
    let delimiter = declared.unwrap_or_else(|| likeliest_delimiter(text));

    let mut rows = Vec::new();
    let mut cells = 0;
    for row in Rows::new(text, delimiter).skip(declared.is_some().into()) {
        let row = row?;
        cells += row.cells.len();
        check_size(cells)?;
        rows.push(row);
    }

    let hint = match delimiter {
        b',' => Hint::CommaDelimited,
        b';' => Hint::SemicolonDelimited,
        _ => Hint::None,
    };
    Ok((rows, hint))
}

/// Excel's first line `sep=;`.
fn declared_delimiter(text: &str) -> Option<u8> {
    match text.as_bytes().split_at_checked(4)? {
        (opening, [delimiter, b'\n', ..]) if opening.eq_ignore_ascii_case(b"sep=") => {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// In a single column none fits, and a tab then leaves decimal commas whole.
fn likeliest_delimiter(text: &str) -> u8 {
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(|&delimiter| fit(text, delimiter))
        .unwrap_or(b',')
}

/// The most rows that the delimiter splits into as many cells as a header above them has.
fn fit(text: &str, delimiter: u8) -> usize {
    let rows: Vec<Row> = Rows::new(text, delimiter)
        .take(SAMPLE_ROWS)
        .map_while(Result::ok)
        .collect();

    let mut most = 0;
    for (index, header) in rows.iter().enumerate() {
        if could_be_header(header, rows.get(index + 1)) {
            let width = header.cells.len();
            let as_wide = rows[index..].iter().filter(|row| row.cells.len() == width);
            most = most.max(as_wide.count());
        }
    }
    most
}

/// A title with a comma in it is no header, if a lone word stands between it and the numbers.
fn could_be_header(row: &Row, next: Option<&Row>) -> bool {
    let is_title = next.is_some_and(|next| next.cells.len() == 1 && is_word(&next.cells[0]));

    row.cells.len() > 1 && row.cells.iter().any(is_word) && !is_title
}

fn is_word(cell: &Cell) -> bool {
    matches!(cell, Cell::Text(text) if !numbers::looks_numeric(text))
}

/// Those that are not blank.
///
/// The csv crate would take a quote after padding as text, and an unclosed one in silence.
struct Rows<'a> {
    rest: &'a str,
    line: usize,
    delimiter: char,
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, String>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.cells.iter().all(Cell::is_empty) => {}
                row => return Some(row),
            }
        }

        None
    }
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, delimiter: u8) -> Self {
        Self {
            rest: text,
            line: 1,
            delimiter: delimiter.into(),
        }
    }

    fn row(&mut self) -> Result<Row, String> {
        if self.rest.starts_with("# ") {
            self.rest = self.rest.trim_start_matches(|character| character != '\n');
        }

        let line = self.line;
        let mut cells = Vec::new();
        loop {
            cells.push(self.cell()?);

            let mut characters = self.rest.chars();
            let ends_row = characters.next() != Some(self.delimiter);
            self.rest = characters.as_str();

            if ends_row || cells.len() > limits::TABLE_CELLS {
                self.line += 1;
                return Ok(Row { line, cells });
            }
        }
    }

    fn cell(&mut self) -> Result<Cell, String> {
        let mut text = String::new();
        let unpadded = self.rest.trim_start_matches([' ', '\u{a0}']);
        if let Some(inside) = unpadded.strip_prefix('"') {
            self.rest = inside;
            text = self.quoted()?;
        }

        let end = self.rest.find([self.delimiter, '\n']);
        let (unquoted, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;

        Ok(Cell::from_text(&(text + unquoted)))
    }

    /// Up to the closing quote. Two quotes together stand for one.
    fn quoted(&mut self) -> Result<String, String> {
        let mut text = String::new();
        loop {
            let Some((part, rest)) = std::mem::take(&mut self.rest).split_once('"') else {
                return Err(format!(
                    "the quote that opens a cell on line {} is never closed",
                    self.line
                ));
            };
            text.push_str(part);

            let Some(after_pair) = rest.strip_prefix('"') else {
                self.rest = rest;
                self.line += text.matches('\n').count();
                return Ok(text);
            };
            text.push('"');
            self.rest = after_pair;
        }
    }
}
