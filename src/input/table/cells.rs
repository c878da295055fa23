//! A table, and its rows and cells.

use unicode_normalization::UnicodeNormalization;

use crate::limits;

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

impl Row {
    /// How many of its cells are not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl Cell {
    /// Without the padding, with any kind of space as an ordinary one, and with accents joined to
    /// their letters.
    pub(super) fn from_text(text: &str) -> Self {
        match text.trim_matches(is_padding) {
            "" => Self::Empty,
            text => Self::Text(text.replace(char::is_whitespace, " ").nfc().collect()),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub(super) fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

pub fn check_size(cells: usize) -> Result<(), String> {
    let limit = limits::TABLE_CELLS;
    if cells > limit {
        return Err(format!("it has more than the limit of {limit} cells"));
    }

    Ok(())
}
