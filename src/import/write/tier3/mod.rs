//! The checks and the advice file for spm.

use super::Advice;
use super::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::tier3::Tier3;

/// All that follows the fleets in the stock file.
pub fn checks(_writer: &Writer, _results: &Tier3) -> String {
    String::new()
}

pub fn advice(_writer: &Writer, _results: &Tier3) -> Result<Advice, Diagnostic> {
    Err(Diagnostic::error(
        "there is no advice file for this program",
    ))
}
