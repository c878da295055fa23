//! The plain text while it is being made.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, FileId, Span};
use crate::limits;

/// Stands in for text whose error has been reported. No rule of the grammar accepts it.
pub const REPORTED: u8 = 0;

pub struct Draft {
    file: FileId,
    pub bytes: Vec<u8>,
    pub errors: Vec<Diagnostic>,
}

impl Draft {
    pub fn new(file: FileId, source: &str) -> Self {
        Self {
            file,
            bytes: source.into(),
            errors: Vec::new(),
        }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.errors.len() <= limits::SYNTAX_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn mask(&mut self, range: Range<usize>) {
        self.bytes[range].fill(REPORTED);
    }
}
