//! Results as tables, data files, charts and reports.

mod chart;
mod csv;
mod cube;
mod diff;
mod grid;
mod html;
mod json;
mod number;
mod options;
mod swept;
mod text;
mod words;
mod workbook;

use std::io::{self, Write};

pub use chart::{Picture, charts};
pub use diff::diff;
pub use json::read_json;
pub use options::Options;
pub use text::explain;

use crate::results::Results;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// For a terminal.
    Table,
    Markdown,
    Csv,
    Json,
    Html,
    Xlsx,
}

/// The output needs no buffer of its own.
pub fn write(
    results: &Results,
    format: Format,
    options: &Options,
    output: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Table => output.write_all(text::terminal::render(results, options).as_bytes()),
        Format::Markdown => output.write_all(text::markdown::render(results, options).as_bytes()),
        Format::Html => output.write_all(html::render(results, options).as_bytes()),
        Format::Xlsx => output.write_all(&workbook::bytes(results, options)?),
        Format::Json => json::write(results, output),
        Format::Csv => csv::write(results, output),
    }
}
