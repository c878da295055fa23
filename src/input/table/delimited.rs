//! Text with commas, semicolons or tabs between its cells.

use super::numbers::{self, Hint};
use super::{Cell, Row, too_many_cells};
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
    for row in split(text, delimiter).skip(declared.is_some().into()) {
        let row = row?;
        cells += row.cells.len();
        if cells > limits::TABLE_CELLS {
            return Err(too_many_cells());
        }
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
    match text.as_bytes() {
        [
            b's' | b'S',
            b'e' | b'E',
            b'p' | b'P',
            b'=',
            delimiter,
            b'\n',
            ..,
        ] => Some(*delimiter),
        _ => None,
    }
}

/// The delimiter that splits most rows into as many cells as a row of words has. In a single column none does, and a
/// tab then leaves decimal commas whole.
fn likeliest_delimiter(text: &str) -> u8 {
    let fit = |delimiter: u8| {
        let rows: Vec<Row> = split(text, delimiter)
            .take(SAMPLE_ROWS)
            .map_while(Result::ok)
            .collect();
        let is_word =
            |cell: &Cell| matches!(cell, Cell::Text(text) if !numbers::looks_numeric(text));
        let headers = rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.cells.len() > 1 && row.cells.iter().any(is_word));
        let as_wide = |(index, header): (usize, &Row)| {
            let below = &rows[index..];
            let count = below
                .iter()
                .filter(|row| row.cells.len() == header.cells.len())
                .count();
            // A title with a comma in it is no header, if a lone word stands between it and the numbers.
            let is_title = below
                .get(1)
                .is_some_and(|next| next.cells.len() == 1 && is_word(&next.cells[0]));
            if is_title { 0 } else { count }
        };
        headers.map(as_wide).max().unwrap_or(0)
    };
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(|&delimiter| fit(delimiter))
        .unwrap_or(b',')
}

/// The csv crate is not used here: it takes a quote after padding as text, and an unclosed one in silence.
fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Result<Row, String>> {
    let mut cursor = Cursor {
        rest: text,
        line: 1,
        delimiter: delimiter.into(),
    };
    let rows = std::iter::from_fn(move || (!cursor.rest.is_empty()).then(|| cursor.row()));
    let is_blank = |row: &Row| row.cells.iter().all(|cell| *cell == Cell::Empty);
    rows.filter(move |row| !row.as_ref().is_ok_and(is_blank))
}

struct Cursor<'a> {
    rest: &'a str,
    line: usize,
    delimiter: char,
}

impl Cursor<'_> {
    fn row(&mut self) -> Result<Row, String> {
        let mut row = Row {
            line: self.line,
            cells: Vec::new(),
        };
        if self.rest.starts_with("# ") {
            self.rest = self.rest.trim_start_matches(|character| character != '\n');
        }
        loop {
            row.cells.push(self.cell()?);
            let mut characters = self.rest.chars();
            let ends_row = characters.next() != Some(self.delimiter);
            self.rest = characters.as_str();
            if ends_row || row.cells.len() > limits::TABLE_CELLS {
                self.line += 1;
                return Ok(row);
            }
        }
    }

    fn cell(&mut self) -> Result<Cell, String> {
        let mut text = String::new();
        if let Some(inside) = self
            .rest
            .trim_start_matches([' ', '\u{a0}'])
            .strip_prefix('"')
        {
            self.rest = inside;
            text = self.quoted()?;
        }
        let (unquoted, rest) = self.rest.split_at(
            self.rest
                .find([self.delimiter, '\n'])
                .unwrap_or(self.rest.len()),
        );
        self.rest = rest;
        Ok(Cell::from_text(&(text + unquoted)))
    }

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
            self.rest = rest.strip_prefix('"').unwrap_or(rest);
            if self.rest.len() == rest.len() {
                self.line += text.matches('\n').count();
                return Ok(text);
            }
            text.push('"');
        }
    }
}
