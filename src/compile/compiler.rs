//! The evaluator's state, and the ways to run some work under other bindings or within limits.

use std::collections::HashMap;
use std::hash::Hash;

use super::bindings::{Bindings, Reads, Slot};
use super::budget::{Budget, CallStack, too_deep};
use super::declare::Declarations;
use super::expression::FileLets;
use super::layout::Layout;
use super::load::Loaded;
use super::memo::{Memo, Remembered};
use super::reporter::{Checked, Reported, Reporter};
use super::request::RequestCache;
use super::scenario::ScenarioCache;
use super::scope::Scope;
use super::stock::StockCache;
use super::sweeps::Sweeps;
use super::tables::Tables;
use super::warnings::Doubts;
use crate::diagnostic::{Diagnostic, Span};
use crate::input::Files;
use crate::ir::Fleets;

/// A declaration takes this many times the stack of an operator.
const DECLARATION_DEPTH: usize = 4;

pub struct Compiler<'a> {
    pub declared: &'a Declarations<'a>,
    pub loaded: &'a Loaded,
    pub reporter: Reporter<'a>,
    pub doubts: Doubts,
    pub budget: Budget,
    pub stack: CallStack<'a>,
    pub bindings: Bindings,
    pub scope: Scope<'a>,
    /// Declarations are being checked apart from any request, so a swept name has its first value.
    pub checking: bool,
    pub sweeps: Sweeps<'a>,
    pub tables: Tables<'a>,
    pub layout: Layout,
    pub lets: FileLets,
    pub groups: HashMap<usize, Checked<Fleets>>,
    pub stock_cache: StockCache,
    pub scenario_cache: ScenarioCache<'a>,
    pub request_cache: RequestCache<'a>,
}

impl<'a> Compiler<'a> {
    pub fn new(
        declared: &'a Declarations<'a>,
        loaded: &'a Loaded,
        files: &'a dyn Files,
        reporter: Reporter<'a>,
    ) -> Self {
        Self {
            declared,
            loaded,
            reporter,
            doubts: Doubts::new(declared),
            budget: Budget::default(),
            stack: CallStack::default(),
            bindings: Bindings::new(declared.swept_names.len()),
            scope: Scope::default(),
            checking: false,
            sweeps: Sweeps::new(declared),
            tables: Tables::new(loaded, files),
            layout: Layout::new(declared.requests.len()),
            lets: FileLets::default(),
            groups: HashMap::new(),
            stock_cache: StockCache::default(),
            scenario_cache: ScenarioCache::default(),
            request_cache: RequestCache::default(),
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        self.reporter.fail(error)
    }

    /// For an error that may hold for some swept values and not for others.
    pub fn fail_here<T>(&mut self, mut error: Diagnostic) -> Checked<T> {
        let swept = self.sweeps.in_words(self.bindings.reads(), &self.bindings);

        if let Some((_, label)) = error.labels.first_mut()
            && !swept.is_empty()
        {
            *label = format!("{label} (with {})", swept.join(", "))
                .trim_start()
                .to_owned();
        }

        self.fail(error)
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.reporter.warn(warning);
    }

    /// For work that no line asks for by itself, so that its errors are not the file's.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let before = self.reporter.clone();
        let result = work(self);

        if result.is_err() && !self.is_stopped() {
            self.reporter = before;
        }

        result.ok()
    }

    /// "scenario base, steepness = 0.7", as far as `reads` has them.
    pub fn context(&self, reads: Reads) -> String {
        let mut parts = self.sweeps.in_words(reads, &self.bindings);

        let scenario = &self.declared.scenarios[self.bindings.scenario()];
        if reads.has(Slot::SCENARIO) && scenario.block.is_some() {
            parts.insert(0, ["scenario ", &scenario.name.text].concat());
        }

        parts.join(", ")
    }

    /// Also returns all that `work` read. The caller does not depend on the slots bound here.
    pub fn observed<T>(
        &mut self,
        bindings: &[(Slot, i32)],
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Reads) {
        let outer = self.bindings.bind(bindings);
        let result = work(self);

        (result, self.bindings.unbind(outer))
    }

    pub fn with<T>(&mut self, bindings: &[(Slot, i32)], work: impl FnOnce(&mut Self) -> T) -> T {
        self.observed(bindings, work).0
    }

    /// Works outside any request and any sweep, under the first scenario.
    pub fn detached<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Reads) {
        self.observed(&self.bindings.initial(), |compiler| {
            compiler.in_file_scope(work)
        })
    }

    pub fn in_file_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let scope = std::mem::take(&mut self.scope);
        let result = work(self);

        self.scope = scope;
        result
    }

    /// For what is to be read in other years, where a let may lead back to itself.
    pub fn over_years<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.scope.set_over_years(true);
        let result = work(self);

        self.scope.set_over_years(before);
        result
    }

    /// `work` runs in the file's scope, once for each key and each combination of what it reads.
    pub fn memoized<K: Hash + Eq, V: Clone>(
        &mut self,
        memo: fn(&mut Self) -> &mut Memo<K, V>,
        key: K,
        work: impl FnOnce(&mut Self) -> Checked<V>,
    ) -> Checked<V> {
        // Set aside, since `memo` borrows all of the compiler.
        let bindings = std::mem::take(&mut self.bindings);
        let known = memo(self).get(&key, &bindings).cloned();
        self.bindings = bindings;

        if let Some(Remembered { result, reads }) = known {
            self.bindings.add_reads(reads);
            return result;
        }

        let (result, reads) = self.observed(&[], |compiler| compiler.in_file_scope(work));
        self.budget.hold_bytes(128 + size_of::<V>());

        let values = self.bindings.values_of(reads);
        let remembered = Remembered {
            result: result.clone(),
            reads,
        };

        memo(self).insert(key, values, remembered);

        result
    }

    pub fn is_stopped(&self) -> bool {
        self.budget.is_stopped() || self.reporter.is_full()
    }

    /// For a limit that was passed. Only the first is reported.
    pub fn stop<T>(&mut self, error: Diagnostic) -> Checked<T> {
        if self.budget.stop() {
            self.fail(error)
        } else {
            Err(Reported)
        }
    }

    pub fn spend(&mut self, steps: usize, span: Span) -> Checked<()> {
        if !self.budget.spend(steps) {
            return self.stop(self.budget.overspent(span));
        }

        if self.is_stopped() {
            Err(Reported)
        } else {
            Ok(())
        }
    }

    pub fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.spend(1, span)?;

        if !self.budget.descend(levels) {
            return self.stop(too_deep(span));
        }

        let result = work(self);
        self.budget.ascend(levels);
        result
    }

    /// Works out a declaration, unless it is already being worked out under these very bindings.
    pub fn enter<T>(
        &mut self,
        name: &'a str,
        span: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if let Some(start) = self.stack.position(name, span, &self.bindings) {
            return self.fail(self.stack.cycle(start, self.declared));
        }

        self.stack.push(name, span, &self.bindings);
        let result = self.nested(DECLARATION_DEPTH, span, work);
        self.stack.pop();

        result
    }
}
