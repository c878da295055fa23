//! The checks and the advice file for BAM and ASAP.

use super::Advice;
use super::writer::Writer;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::reference_points::ReferencePoints;

/// All that follows the fleets in the stock file.
pub fn checks(_writer: &Writer, _results: &ReferencePoints) -> String {
    String::new()
}

pub fn advice(_writer: &Writer, _results: &ReferencePoints) -> Result<Advice, Diagnostic> {
    Err(Diagnostic::error(
        "there is no advice file for this program",
    ))
}
