//! What is legal and almost surely not meant. `docs/warnings.md` lists the checks and their thresholds.
//!
//! No check here may fail, or change a result: a file that has once run must always run.

mod gear;
mod limits;
mod measures;
mod requests;
mod rules;
mod slips;
mod stock;
mod unused;
mod usual;
mod years;

use std::collections::BTreeMap;

pub use unused::Uses;
pub use usual::Written;

use super::Compiler;
use crate::diagnostic::{Diagnostic, Span, Warning};

/// Why a line is in doubt. One line may be so for several reasons.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Unused,
    Overridden,
    NotReached,
    OutOfRange,
}

/// Warnings that stand only if they hold in every scenario and cell that meets their line. None once one clears it.
#[derive(Default)]
pub struct Doubts(BTreeMap<(Span, Doubt), Option<Diagnostic>>);

impl Compiler<'_> {
    pub fn doubt(
        &mut self,
        span: Span,
        doubt: Doubt,
        holds: bool,
        warning: impl FnOnce() -> Diagnostic,
    ) {
        // A scenario that no request runs is looked at for one value of each sweep, which proves nothing.
        if holds && self.checking && !self.declared.sweeps.is_empty() {
            return;
        }

        if holds {
            self.doubts
                .0
                .entry((span, doubt))
                .or_insert_with(|| Some(warning()));
        } else {
            self.clear_doubt(span, doubt);
        }
    }

    pub fn clear_doubt(&mut self, span: Span, doubt: Doubt) {
        self.doubts.0.insert((span, doubt), None);
    }

    /// For a check that is too costly to make in every cell.
    fn is_cleared(&self, span: Span, doubt: Doubt) -> bool {
        matches!(self.doubts.0.get(&(span, doubt)), Some(None))
    }

    /// Comes last. After an error some cells were never looked at, and one of them might have cleared a line.
    pub fn warn_of_doubts(&mut self) {
        if self.reporter.has_errors() {
            return;
        }

        self.doubt_unused_declarations();
        self.doubt_compared_years();

        let run_file = self.loaded.paths.first().map(|&(file, _)| file);

        for ((span, _), warning) in std::mem::take(&mut self.doubts.0) {
            // What has no effect in a file that is used may have some for the other files that use it.
            let is_shared = |warning: &Diagnostic| {
                warning.kind == Some(Warning::NoEffect) && Some(span.file) != run_file
            };

            warning
                .filter(|warning| !is_shared(warning))
                .into_iter()
                .for_each(|warning| self.warn(warning));
        }
    }
}
