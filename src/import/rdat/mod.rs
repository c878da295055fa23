//! Reading the R data files of BAM and ASAP.

use super::assessment::Assessment;
use super::files::Source;
use crate::diagnostic::Diagnostic;

/// By its content.
pub fn recognises(_source: &Source) -> bool {
    false
}

pub fn read(_source: &Source) -> Result<Assessment, Diagnostic> {
    Err(Diagnostic::error("this format cannot be read"))
}
