//! Where the grammar gave up, put in an analyst's words.

mod advice;
mod foreign_signs;
mod mistake;
mod opening;
mod unexpected;

use std::ops::Range;

use pest::error::Error;

use super::grammar::Rule;
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Span};
use foreign_signs::foreign_sign;
use mistake::Mistake;
use opening::bad_opening;
use unexpected::unexpected;

impl Reader<'_> {
    /// `error` comes from parsing `statement` on its own.
    pub fn report_mistake(&mut self, statement: Range<usize>, error: &Error<Rule>) {
        let mistake = Mistake::new(self, statement, error);
        let error = foreign_sign(&mistake)
            .or_else(|| bad_opening(&mistake))
            .unwrap_or_else(|| unexpected(&mistake));

        self.report(error);
    }

    pub fn report_mistake_in_value(&mut self, error: &Error<Rule>) {
        let mistake = Mistake::new(self, 0..self.plain.len(), error);
        let error = foreign_sign(&mistake).unwrap_or_else(|| unexpected(&mistake));

        self.report(error);
    }

    /// For a statement that is sound on its own, but that what follows it spoils.
    pub fn report_mistake_after(&mut self, statement: Span) {
        let message = "this statement runs on into something that cannot follow it";
        let error = Diagnostic::error(message)
            .at(statement, "")
            .help("check the end of this line and the start of the next");

        self.report(error);
    }
}
