//! `rows("file.csv")` and `column("file.csv", name = "m")`

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use sha2::{Digest, Sha256};

use super::call::Call;
use super::column::age_column;
use crate::compile::Compiler;
use crate::compile::load::{add_to_hash, hexadecimal};
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::{Flaw, Located, Scalar, Sheet, Value};
use crate::diagnostic::Span;
use crate::input;
use crate::input::table::{Cell, Row, Table};
use crate::ir::Assumption;
use crate::syntax::tree::Expression;

/// `msy diff` names the changed cells of a table up to this size, and only says that a larger one has changed.
const LISTED_CELLS: usize = 1_000;

impl<'a> Compiler<'a> {
    pub(super) fn rows(&mut self, call: Call<'a>) -> Checked<Located> {
        let bound = self.bind(
            call,
            &["file", "sheet"],
            |index| index == 0,
            "rows(\"species.csv\")",
        )?;
        let sheet = self.sheet(bound[0].ok_or(Reported)?, bound[1])?;
        let rows =
            (0..sheet.table.rows.len()).map(|row| Value::Row(sheet.clone(), row).at(call.span));
        self.list(rows.take(crate::limits::LIST_VALUES).collect(), call.span)
    }

    pub(super) fn column(&mut self, call: Call<'a>) -> Checked<Located> {
        let bound = self.bind(
            call,
            &["file", "name", "sheet"],
            |index| index < 2,
            "column(\"ages.csv\", name = \"m\")",
        )?;
        let name = bound[1].ok_or(Reported)?;
        let (sheet, header) = (
            self.sheet(bound[0].ok_or(Reported)?, bound[2]),
            self.text(name)?,
        );
        let sheet = sheet?;
        let column = self.column_index(&sheet, &header, name.span)?;
        self.uses.columns.insert(call.span, (sheet.clone(), column));

        // A column may be shorter than its neighbours.
        let count = sheet
            .table
            .rows
            .iter()
            .rposition(|row| row.cells[column] != Cell::Empty)
            .map_or(0, |last| last + 1);
        let filled = 0..count.min(crate::limits::LIST_VALUES);

        let rows: Vec<Located> = filled
            .clone()
            .map(|row| Value::Row(sheet.clone(), row).at(call.span))
            .collect();
        let cells = filled
            .map(|row| self.cell_value(&sheet, row, column, call.span))
            .collect();
        self.column_of(&rows, cells, call.span)
    }

    fn sheet(&mut self, file: &'a Expression, sheet: Option<&'a Expression>) -> Checked<Rc<Sheet>> {
        let (written, sheet) = (
            self.text(file),
            sheet.map(|sheet| self.text(sheet)).transpose()?,
        );
        let holder = self
            .loaded
            .paths
            .iter()
            .find(|(own, _)| *own == file.span.file);
        let path = input::resolve(
            holder.map_or(Path::new(""), |(_, path)| path),
            &written.clone()?,
        );
        let key = (path, sheet.map(|sheet| sheet.to_string()));
        if let Some(known) = self.caches.sheets.get(&key) {
            return known.clone();
        }
        let bytes = self.files.read(&key.0).map_err(|error| error.to_string());
        let sheet =
            match bytes.and_then(|bytes| input::table::read(&key.0, &bytes, key.1.as_deref())) {
                Ok(table) => Ok(self.keep_table(table, &written?, key.1.as_deref())),
                Err(cause) => self.fail(error(
                    format!("cannot read {}: {cause}", key.0.display()),
                    file.span,
                    "read here",
                )),
            };
        self.caches.sheets.insert(key, sheet.clone());
        sheet
    }

    fn keep_table(&mut self, table: Table, file: &str, sheet: Option<&str>) -> Rc<Sheet> {
        let mut own = Sha256::default();
        table
            .headers
            .iter()
            .for_each(|header| add_to_hash(&mut own, &header.to_lowercase()));
        for cell in table.rows.iter().flat_map(|row| &row.cells) {
            match cell {
                // The marks cannot be mistaken for the length that a text starts with.
                Cell::Number(number) => {
                    own.update([[0xff; 8], number.to_le_bytes()].as_flattened())
                }
                Cell::Empty => own.update([0xfe; 8]),
                Cell::Text(text) => add_to_hash(&mut own, text),
            }
        }
        let (digest, rows) = (hexadecimal(own), table.rows.len());
        add_to_hash(&mut self.hash, &digest);
        self.hold_bytes(rows * table.headers.len() * size_of::<Cell>());
        let subject = format!(
            "file {file}{}",
            sheet.map_or(String::new(), |sheet| format!(", sheet {sheet}"))
        );
        let labels = row_labels(&table);
        if rows * table.headers.len() <= LISTED_CELLS {
            let of_row = |(label, row): (&String, &Row)| Assumption {
                subject: format!("{subject}: {label}"),
                value: row_words(&table, row),
            };
            self.table_assumptions
                .extend(labels.iter().zip(&table.rows).map(of_row));
        } else {
            self.table_assumptions.push(Assumption {
                subject,
                value: format!("{rows} rows, checksum {}", &digest[..12]),
            });
        }
        let is_numeric = |column: usize| {
            table
                .rows
                .iter()
                .any(|row| matches!(row.cells[column], Cell::Number(_)))
        };
        let numeric: Vec<_> = (0..table.headers.len()).map(is_numeric).collect();
        Rc::new(Sheet {
            file: file.into(),
            labels,
            numeric,
            age_column: age_column(&table.headers),
            table,
        })
    }

    /// A space or a sign in a heading matches `_`, so that "Max age" is `max_age`.
    pub(super) fn column_index(&mut self, sheet: &Sheet, name: &str, span: Span) -> Checked<usize> {
        let (headers, key) = (&sheet.table.headers, name.to_lowercase());
        let as_names = || headers.iter().map(|header| as_name(header));
        let exact = headers
            .iter()
            .position(|header| header.to_lowercase() == key);
        let near = || {
            let mut matching = as_names().enumerate().filter(|(_, header)| *header == key);
            matching
                .next()
                .filter(|_| matching.next().is_none())
                .map(|(column, _)| column)
        };
        exact.or_else(near).map_or_else(
            || {
                let names: Vec<_> = as_names().collect();
                let error = error(
                    format!("{} has no column `{name}`", sheet.file),
                    span,
                    "unknown column",
                );
                self.fail(error.help(suggestion(
                    name,
                    names.iter().map(String::as_str),
                    "columns",
                )))
            },
            Ok,
        )
    }

    /// Text among numbers, such as NA, is a number with no value.
    pub(super) fn cell_value(
        &self,
        sheet: &Sheet,
        row: usize,
        column: usize,
        span: Span,
    ) -> Located {
        let row = &sheet.table.rows[row];
        let (text, found) = match &row.cells[column] {
            Cell::Number(number) => return Value::Scalar(Scalar::plain(*number)).at(span),
            Cell::Text(text) if !sheet.numeric[column] => {
                return Value::Text(text.as_str().into()).at(span);
            }
            Cell::Text(text) => (text.clone(), format!("the cell holds \"{text}\"")),
            Cell::Empty => (String::new(), "the cell is empty".into()),
        };
        let message = format!(
            "{} has no number in line {}, column `{}`",
            sheet.file, row.line, sheet.table.headers[column]
        );
        let error =
            error(message, span, found).help("fill in the cell, or guard this use of it with `if`");
        Value::Scalar(Scalar::flawed(Flaw {
            error,
            cell_text: Some(text),
        }))
        .at(span)
    }
}

/// The percent sign is kept as a word, or 30 under "m (%)" would pass for an `m` of 30.
pub fn as_name(header: &str) -> String {
    let header = header.replace('%', " percent ");
    let words = header
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// As a map, so that a change is narrowed to its column.
fn row_words(table: &Table, row: &Row) -> String {
    let cell = |(header, cell): (&String, &Cell)| match cell {
        Cell::Number(number) => Some(format!("{} = {number}", as_name(header))),
        Cell::Text(text) => Some(format!("{} = \"{text}\"", as_name(header))),
        Cell::Empty => None,
    };
    format!(
        "{{ {} }}",
        table
            .headers
            .iter()
            .zip(&row.cells)
            .filter_map(cell)
            .collect::<Vec<_>>()
            .join(", ")
    )
}

/// The label is in the first column that is mostly text: a name may be a number, and a number may be missing. Rows
/// whose labels are the same are told apart by their numbers.
fn row_labels(table: &Table) -> Vec<String> {
    let count = |column: usize, is_it: fn(&Cell) -> bool| {
        table
            .rows
            .iter()
            .filter(|row| is_it(&row.cells[column]))
            .count()
    };
    let is_text = |&column: &usize| {
        count(column, |cell| matches!(cell, Cell::Text(_)))
            > count(column, |cell| matches!(cell, Cell::Number(_)))
    };
    let column = (0..table.headers.len()).find(is_text);
    let text_of = |row: &Row| match &row.cells[column?] {
        Cell::Text(text) => Some(text.clone()),
        Cell::Number(number) => Some(number.to_string()),
        Cell::Empty => None,
    };
    let texts: Vec<_> = table.rows.iter().map(text_of).collect();
    let texts = texts.iter().map(Option::as_ref);
    let mut counts: HashMap<&String, usize> = HashMap::new();
    texts
        .clone()
        .flatten()
        .for_each(|text| *counts.entry(text).or_default() += 1);
    let label = |(text, number): (Option<&String>, usize)| match text {
        Some(text) if counts[text] == 1 => text.clone(),
        Some(text) => format!("{text} {number}"),
        None => number.to_string(),
    };
    texts.zip(1..).map(label).collect()
}
