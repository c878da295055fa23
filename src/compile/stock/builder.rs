//! The state in which a stock is built: the `set` rules in force, and the parts built so far.

use std::collections::HashSet;
use std::hash::Hash;
use std::rc::Rc;
use std::sync::Arc;

use super::change::Change;
use super::frame::Growth;
use super::history::StockHistory;
use crate::compile::Compiler;
use crate::compile::declare::Declarations;
use crate::compile::memo::Memo;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::Unit;
use crate::compile::warnings::Warnings;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Start;
use crate::model::{Biology, Fishery, Gear, Structure};

/// The indices of the `set` rules that bear on a part of the model.
pub(super) type Changed = Vec<usize>;

#[derive(Default)]
pub struct StockCache {
    pub(super) spawning_unit: Option<Unit>,
    stock_is_missed: bool,
    /// The names of the blocks that some fleet has, with the other stock that it fishes, if any.
    pub(super) used_selectivities: HashSet<(Option<usize>, String)>,
    pub(super) structures: Memo<Changed, Structure>,
    pub(super) growths: Memo<Changed, Rc<Growth>>,
    pub(super) biologies: Memo<Changed, Arc<Biology>>,
    pub(super) gears: Memo<(usize, Changed), Arc<Gear>>,
    /// With whether a map by year makes it differ later.
    pub(super) undated_fisheries: Memo<Changed, (Arc<Fishery>, bool)>,
    pub(super) fisheries: Memo<Changed, Arc<Fishery>>,
    pub(super) starts: Memo<(), Start>,
    pub(super) histories: Memo<(), Rc<StockHistory>>,
    pub(super) start_years: Memo<(), Option<i32>>,
}

/// Builds the stock of the year that the compiler has bound.
pub struct StockBuilder<'c, 'a> {
    pub(super) compiler: &'c mut Compiler<'a>,
    /// Those that hold this stock and its fleets, which may be another file's.
    pub(super) declared: &'a Declarations<'a>,
    pub(super) changes: &'c [Change<'a>],
}

impl<'a> Compiler<'a> {
    /// Our stock, or the other that the first of `changes` names, under some `set` rules.
    pub fn stock<'c>(&'c mut self, changes: &'c [Change<'a>]) -> StockBuilder<'c, 'a> {
        let declared = match changes.first().and_then(Change::other_stock) {
            Some(other) => &self.declared.other_stocks[other].declared,
            None => self.declared,
        };

        StockBuilder {
            declared,
            compiler: self,
            changes,
        }
    }

    pub fn need_stock(&mut self, span: Span) -> Checked<()> {
        if self.declared.stock.is_some() && !self.declared.layout_is_broken {
            return Ok(());
        }

        if self.declared.stock.is_some()
            || self.declared.may_be_missing("stock")
            || std::mem::replace(&mut self.stock_cache.stock_is_missed, true)
        {
            return Err(Reported);
        }

        let help = "declare one with `stock NAME { … }`, or bring one in with `use \"stock.msy\"`";
        self.fail(error("there is no stock", span, "this needs one").help(help))
    }
}

impl<'a> StockBuilder<'_, 'a> {
    /// The key of a cache: the rules that bear on one part of the model.
    pub(super) fn changed(&self, bears: impl Fn(&Change) -> bool) -> Changed {
        let bearing =
            (self.changes.iter()).filter(|change| change.other_stock().is_some() || bears(change));

        bearing.map(|change| change.rule).collect()
    }

    pub(super) fn memoized<K: Hash + Eq, V: Clone>(
        &mut self,
        memo: for<'m> fn(&'m mut Compiler<'a>) -> &'m mut Memo<K, V>,
        key: K,
        work: impl FnOnce(&mut StockBuilder<'_, 'a>) -> Checked<V>,
    ) -> Checked<V> {
        let changes = self.changes;

        self.compiler
            .memoized(memo, key, |compiler| work(&mut compiler.stock(changes)))
    }

    pub(super) fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        self.compiler.fail(error)
    }

    pub(super) fn fail_here<T>(&mut self, error: Diagnostic) -> Checked<T> {
        self.compiler.fail_here(error)
    }

    pub(super) fn warnings(&mut self) -> Warnings<'_, 'a> {
        self.compiler.warnings()
    }

    /// Counts `steps` of work, and `numbers` that are kept, against the limits.
    pub(super) fn spend(&mut self, steps: usize, numbers: usize, span: Span) -> Checked<()> {
        self.compiler.budget.hold_bytes(8 * numbers);
        self.compiler.spend(steps, span)
    }
}
