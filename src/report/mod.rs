//! Results as tables, data files, charts and reports.

mod chart;
mod csv;
mod cube;
mod diff;
mod grid;
mod html;
mod json;
mod number;
mod text;
mod workbook;

use std::io::{self, Write};

pub use chart::{Picture, charts};
pub use diff::diff;
pub use json::read_json;
pub use text::explain;

use crate::diagnostic::Severity;
use crate::results::{Message, Results};

const VERSION: &str = env!("CARGO_PKG_VERSION");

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

/// How results are shown. CSV and JSON hold everything, whatever is set here.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Every quantity, and results by area, group and fleet.
    pub detail: bool,
    pub colour: bool,
    /// The reader sees the messages anyway, on the same screen or page.
    pub messages_are_shown: bool,
    /// The results of the run before, against which changed values are marked.
    pub previous: Option<&'a Results>,
    /// The names of the requests, tables and plots to show; empty for all.
    pub only: &'a [String],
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

/// "Warning (no_effect) at plan.msy:12: …"
fn message_in_words(message: &Message) -> String {
    let kind = if message.severity == Severity::Warning {
        "Warning"
    } else {
        "Failure"
    };
    let place = message
        .location
        .as_ref()
        .map(|location| format!(" at {location}"))
        .unwrap_or_default();
    let name = message
        .name
        .as_ref()
        .map(|name| format!(" ({name})"))
        .unwrap_or_default();

    format!("{kind}{name}{place}: {}", message.text)
}
