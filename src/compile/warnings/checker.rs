//! What the checks can see.

use super::doubts::{Doubt, Doubts};
use crate::compile::Compiler;
use crate::compile::bindings::Bindings;
use crate::compile::declare::Declarations;
use crate::compile::layout::Layout;
use crate::compile::load::Loaded;
use crate::compile::reporter::Reporter;
use crate::compile::scope::Scope;
use crate::compile::tables::Tables;
use crate::diagnostic::{Diagnostic, Span};

/// Makes the checks. It can look at what the compiler has worked out, but can evaluate nothing.
pub struct Warnings<'c, 'a> {
    pub(super) reporter: &'c mut Reporter<'a>,
    pub(super) doubts: &'c mut Doubts,
    pub(super) declared: &'a Declarations<'a>,
    pub(super) loaded: &'a Loaded,
    pub(super) bindings: &'c Bindings,
    pub(super) scope: &'c Scope<'a>,
    pub(super) tables: &'c Tables<'a>,
    pub(super) layout: &'c Layout,
    pub(super) checking: bool,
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

impl Warnings<'_, '_> {
    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.reporter.warn(warning);
    }

    /// The warning is given at the end, if it `holds` every time that its line is met.
    pub(super) fn doubt(
        &mut self,
        span: Span,
        doubt: Doubt,
        holds: bool,
        warning: impl FnOnce() -> Diagnostic,
    ) {
        // A scenario that no request runs is looked at for one value of each sweep, which proves
        // nothing.
        let is_conclusive = !self.checking || self.declared.sweeps.is_empty();

        if !holds {
            self.doubts.clear(span, doubt);
        } else if is_conclusive {
            self.doubts.raise(span, doubt, warning);
        }
    }

    pub fn clear_doubt(&mut self, span: Span, doubt: Doubt) {
        self.doubts.clear(span, doubt);
    }
}
