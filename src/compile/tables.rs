//! The tables that were read from files, and what they add to the run's hash and assumptions.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use sha2::{Digest, Sha256};

use super::budget::Budget;
use super::load::{Loaded, add_to_hash, hexadecimal};
use super::reporter::{Checked, Reporter, error};
use super::value::{Sheet, as_name};
use crate::diagnostic::Span;
use crate::input::table::{Cell, Row, Table};
use crate::input::{self, Files};
use crate::ir::Assumption;

/// `msy diff` names the changed cells of a table up to this size. Of a larger one it says only that
/// it has changed.
const LISTED_CELLS: usize = 1_000;

pub struct Tables<'a> {
    loaded: &'a Loaded,
    files: &'a dyn Files,
    /// By path, and by the name of the sheet in a workbook.
    sheets: HashMap<(PathBuf, Option<String>), Checked<Rc<Sheet>>>,
    /// The table and the column behind each place that takes values from one.
    columns: HashMap<Span, (Rc<Sheet>, usize)>,
    hash: Sha256,
    assumptions: Vec<Assumption>,
}

impl<'a> Tables<'a> {
    pub fn new(loaded: &'a Loaded, files: &'a dyn Files) -> Self {
        Self {
            loaded,
            files,
            sheets: HashMap::new(),
            columns: HashMap::new(),
            hash: loaded.hash.clone(),
            assumptions: Vec::new(),
        }
    }

    /// `file` is relative to the file that holds `span`.
    pub fn read(
        &mut self,
        file: &str,
        sheet_name: Option<&str>,
        span: Span,
        budget: &mut Budget,
        reporter: &mut Reporter,
    ) -> Checked<Rc<Sheet>> {
        let path = self.loaded.resolve(file, span);

        let key = (path, sheet_name.map(str::to_owned));
        if let Some(known) = self.sheets.get(&key) {
            return known.clone();
        }

        let sheet = match self.parse(&key.0, sheet_name) {
            Ok(table) => {
                budget.hold_bytes(table.rows.len() * table.headers.len() * size_of::<Cell>());

                let sheet = Sheet::new(file, table);
                self.record(&sheet, sheet_name, span);
                Ok(Rc::new(sheet))
            }
            Err(cause) => {
                let message = format!("cannot read {}: {cause}", key.0.display());
                reporter.fail(error(message, span, "read here"))
            }
        };

        self.sheets.insert(key, sheet.clone());
        sheet
    }

    fn parse(&self, path: &Path, sheet_name: Option<&str>) -> Result<Table, String> {
        let bytes = self.files.read(path).map_err(|error| error.to_string())?;
        input::table::read(path, &bytes, sheet_name)
    }

    fn record(&mut self, sheet: &Sheet, sheet_name: Option<&str>, span: Span) {
        let table = &sheet.table;
        let digest = digest(table);
        add_to_hash(&mut self.hash, &digest);

        let mut subject = match sheet_name {
            Some(name) => format!("file {}, sheet {name}", sheet.file),
            None => format!("file {}", sheet.file),
        };

        // Each run of an assessment may have a table of this name in its own folder.
        let mut others = self.loaded.other_files.iter();
        if let Some(other) = others.find(|other| other.files.contains(&span.file)) {
            subject += &format!(" of {}", other.written);
        }

        let rows = table.rows.len();
        if rows * table.headers.len() > LISTED_CELLS {
            let value = format!("{rows} rows, checksum {}", &digest[..12]);
            self.assumptions.push(Assumption { subject, value });
            return;
        }

        for (label, row) in sheet.labels.iter().zip(&table.rows) {
            self.assumptions.push(Assumption {
                subject: format!("{subject}: {label}"),
                value: row_words(table, row),
            });
        }
    }

    /// Notes that the expression at `span` takes its values from this column.
    pub fn note_column(&mut self, span: Span, sheet: &Rc<Sheet>, column: usize) {
        self.columns.insert(span, (sheet.clone(), column));
    }

    /// Of the column that the expression at `span` takes its values from.
    pub fn heading_behind(&self, span: Span) -> Option<&str> {
        let (sheet, column) = self.columns.get(&span)?;
        Some(&sheet.table.headers[*column])
    }

    /// Of the `.msy` files, each `--set` and the tables.
    pub fn input_hash(&self) -> String {
        hexadecimal(self.hash.clone())
    }

    pub fn take_assumptions(&mut self) -> Vec<Assumption> {
        std::mem::take(&mut self.assumptions)
    }
}

fn digest(table: &Table) -> String {
    let mut hash = Sha256::default();

    for header in &table.headers {
        add_to_hash(&mut hash, &header.to_lowercase());
    }

    for cell in table.rows.iter().flat_map(|row| &row.cells) {
        match cell {
            // The marks cannot be mistaken for the length that a text starts with.
            Cell::Number(number) => hash.update([[0xff; 8], number.to_le_bytes()].as_flattened()),
            Cell::Empty => hash.update([0xfe; 8]),
            Cell::Text(text) => add_to_hash(&mut hash, text),
        }
    }

    hexadecimal(hash)
}

/// As a map, so that a change is narrowed to its column.
fn row_words(table: &Table, row: &Row) -> String {
    let mut entries = Vec::new();

    for (header, cell) in table.headers.iter().zip(&row.cells) {
        match cell {
            Cell::Number(number) => entries.push(format!("{} = {number}", as_name(header))),
            Cell::Text(text) => entries.push(format!("{} = \"{text}\"", as_name(header))),
            Cell::Empty => {}
        }
    }

    format!("{{ {} }}", entries.join(", "))
}
