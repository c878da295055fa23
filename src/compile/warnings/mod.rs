//! What is legal and almost surely not meant. `docs/warnings.md` lists the checks and their
//! thresholds.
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

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

pub use requests::check_task;
pub use usual::Written;

use super::Compiler;
use super::bindings::Bindings;
use super::declare::Declarations;
use super::layout::Layout;
use super::load::Loaded;
use super::reporter::Reporter;
use super::scope::Scope;
use super::tables::Tables;
use crate::diagnostic::{Diagnostic, Span, Warning};

/// Why a line is in doubt. One line may be so for several reasons.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Unused,
    Overridden,
    NotReached,
    OutOfRange,
}

/// Warnings that stand only if they hold in every scenario and cell that meets their line. None
/// once one clears it.
pub struct Doubts {
    warnings: BTreeMap<(Span, Doubt), Option<Diagnostic>>,
    used_lets: Vec<Cell<bool>>,
    used_selectivities: Vec<bool>,
    compared_years: BTreeMap<Span, BTreeSet<i64>>,
}

impl Doubts {
    pub fn new(declared: &Declarations) -> Self {
        Self {
            warnings: BTreeMap::new(),
            used_lets: vec![Cell::new(false); declared.lets.len()],
            used_selectivities: vec![false; declared.selectivities.len()],
            compared_years: BTreeMap::new(),
        }
    }

    pub fn use_let(&self, index: usize) {
        self.used_lets[index].set(true);
    }

    pub fn use_selectivity(&mut self, index: usize) {
        self.used_selectivities[index] = true;
    }

    pub fn is_selectivity_used(&self, index: usize) -> bool {
        self.used_selectivities[index]
    }
}

/// Makes the checks. It can look at what the compiler has worked out, but can evaluate nothing.
pub struct Warnings<'c, 'a> {
    reporter: &'c mut Reporter<'a>,
    doubts: &'c mut Doubts,
    declared: &'a Declarations<'a>,
    loaded: &'a Loaded,
    bindings: &'c Bindings,
    scope: &'c Scope<'a>,
    tables: &'c Tables<'a>,
    layout: &'c Layout,
    checking: bool,
}

impl Warnings<'_, '_> {
    fn warn(&mut self, warning: Diagnostic) {
        self.reporter.warn(warning);
    }

    pub fn doubt(
        &mut self,
        span: Span,
        doubt: Doubt,
        holds: bool,
        warning: impl FnOnce() -> Diagnostic,
    ) {
        // A scenario that no request runs is looked at for one value of each sweep, which proves
        // nothing.
        if holds && self.checking && !self.declared.sweeps.is_empty() {
            return;
        }

        if holds {
            self.doubts
                .warnings
                .entry((span, doubt))
                .or_insert_with(|| Some(warning()));
        } else {
            self.clear_doubt(span, doubt);
        }
    }

    pub fn clear_doubt(&mut self, span: Span, doubt: Doubt) {
        self.doubts.warnings.insert((span, doubt), None);
    }

    /// For a check that is too costly to make in every cell.
    fn is_cleared(&self, span: Span, doubt: Doubt) -> bool {
        matches!(self.doubts.warnings.get(&(span, doubt)), Some(None))
    }

    /// Comes last. After an error some cells were never looked at, and one of them might have
    /// cleared a line.
    pub fn warn_of_doubts(&mut self) {
        if self.reporter.has_errors() {
            return;
        }

        self.doubt_unused_declarations();
        self.doubt_compared_years();

        let run_file = self.loaded.paths.first().map(|&(file, _)| file);

        for ((span, _), warning) in std::mem::take(&mut self.doubts.warnings) {
            // What has no effect in a file that is used may have some for the other files that use
            // it.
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

impl<'a> Compiler<'a> {
    pub fn warnings(&mut self) -> Warnings<'_, 'a> {
        Warnings {
            reporter: &mut self.reporter,
            doubts: &mut self.doubts,
            declared: self.declared,
            loaded: self.loaded,
            bindings: &self.bindings,
            scope: &self.scope,
            tables: &self.tables,
            layout: &self.layout,
            checking: self.checking,
        }
    }
}
