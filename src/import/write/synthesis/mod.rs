//! The checks and the advice file for Stock Synthesis.

mod checks;

use self::checks::Checks;
use super::Advice;
use super::fleet::FleetWriter;
use super::value::Settings;
use super::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::synthesis::Synthesis;

/// All that follows the fleets in the stock file. `stock` is as declared.
pub fn checks<'a>(
    writer: &'a Writer<'a>,
    results: &'a Synthesis,
    stock: &'a Settings,
    fleets: &mut [FleetWriter<'a>],
) -> String {
    let mut parts = Vec::from_iter(results.forecast.as_ref().map(checks::cvs));
    let mut checks = Checks {
        writer,
        results,
        stock,
        fleets,
    };

    parts.push(checks.text());
    parts.join("\n")
}

pub fn advice(_writer: &Writer, _results: &Synthesis) -> Result<Advice, Diagnostic> {
    Err(Diagnostic::error(
        "there is no advice file for this program",
    ))
}
