//! Warnings that stand only if they hold in every case that meets their line.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::declare::Declarations;
use crate::diagnostic::{Diagnostic, Span};

/// Why a line is in doubt. One line may be so for several reasons.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Unused,
    Overridden,
    NotReached,
    OutOfRange,
}

pub struct Doubts {
    /// None once a case has cleared the line.
    warnings: BTreeMap<(Span, Doubt), Option<Diagnostic>>,
    used_lets: Vec<Cell<bool>>,
    used_selectivities: Vec<bool>,
    /// The years that `year` is compared with at each place.
    compared_years: BTreeMap<Span, BTreeSet<i64>>,
    /// For a scenario's `hold`, the first projection that it steers to the end, with that one's own.
    pub(super) taken_over: BTreeMap<Span, (String, Vec<String>)>,
}

impl Doubts {
    pub fn new(declared: &Declarations) -> Self {
        Self {
            warnings: BTreeMap::new(),
            used_lets: vec![Cell::new(false); declared.lets.len()],
            used_selectivities: vec![false; declared.selectivities.len()],
            compared_years: BTreeMap::new(),
            taken_over: BTreeMap::new(),
        }
    }

    pub fn use_let(&self, index: usize) {
        self.used_lets[index].set(true);
    }

    pub(super) fn is_let_used(&self, index: usize) -> bool {
        self.used_lets[index].get()
    }

    pub fn use_selectivity(&mut self, index: usize) {
        self.used_selectivities[index] = true;
    }

    pub fn is_selectivity_used(&self, index: usize) -> bool {
        self.used_selectivities[index]
    }

    pub(super) fn note_compared_year(&mut self, span: Span, year: i64) {
        self.compared_years.entry(span).or_default().insert(year);
    }

    pub(super) fn take_compared_years(&mut self) -> BTreeMap<Span, BTreeSet<i64>> {
        std::mem::take(&mut self.compared_years)
    }

    /// The first warning for a line is kept, unless the line was cleared.
    pub(super) fn raise(&mut self, span: Span, doubt: Doubt, warning: impl FnOnce() -> Diagnostic) {
        self.warnings
            .entry((span, doubt))
            .or_insert_with(|| Some(warning()));
    }

    pub(super) fn clear(&mut self, span: Span, doubt: Doubt) {
        self.warnings.insert((span, doubt), None);
    }

    /// For a check that is too costly to make in every case.
    pub(super) fn is_cleared(&self, span: Span, doubt: Doubt) -> bool {
        matches!(self.warnings.get(&(span, doubt)), Some(None))
    }

    /// Those that nothing cleared, each with its line.
    pub(super) fn take_standing(&mut self) -> Vec<(Span, Diagnostic)> {
        let all = std::mem::take(&mut self.warnings).into_iter();
        all.filter_map(|((span, _), warning)| Some((span, warning?)))
            .collect()
    }
}
