//! The compiler's state. Its methods are spread over this folder by topic.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use sha2::Sha256;

use super::bindings::{Memo, Reads, UNBOUND};
use super::budget::Budget;
use super::declare::Declarations;
use super::load::Loaded;
use super::reporter::{Checked, Reporter};
use super::request::{Header, Local, Outputs, Sweep, SweptValues};
use super::scenario::{Plan, Rule, Rules};
use super::stock::Growth;
use super::value::{Located, Sheet, Unit};
use super::warnings::{Doubts, Uses};
use crate::diagnostic::Diagnostic;
use crate::input::Files;
use crate::ir::{Assumption, Case, CaseId, Fleets, Regime, Request, Start, Timeline};
use crate::model::{Biology, Fishery, Gear, Structure};

pub struct Compiler<'a> {
    pub declared: &'a Declarations<'a>,
    pub loaded: &'a Loaded,
    pub files: &'a dyn Files,
    pub reporter: Reporter,
    pub doubts: Doubts,
    pub uses: Uses,
    pub budget: Budget<'a>,
    /// A value for each [slot](super::bindings::Slot).
    pub bindings: Vec<i32>,
    pub reads: Reads,
    /// The request whose names are in scope.
    pub local: Option<Box<Local>>,
    /// Declarations are being checked apart from any request, so a swept name takes its first value.
    pub checking: bool,
    /// By swept name.
    pub swept: Vec<SweptValues>,
    pub caches: Caches<'a>,
    pub cases: Vec<Case>,
    pub tasks: usize,
    /// By request, once it has a case.
    pub outputs: Vec<Option<Outputs>>,
    /// The networks and decisions, once they are laid out.
    pub analyses: Rc<[Request]>,
    pub hash: Sha256,
    /// What the tables that were read hold.
    pub table_assumptions: Vec<Assumption>,
}

/// The indices of the `set` rules that bear on a part of the model.
type Changed = Vec<usize>;

#[derive(Default)]
pub struct Caches<'a> {
    pub lets: Memo<usize, Located>,
    /// Lets are being worked out from the bottom up.
    pub climbing: bool,
    pub sheets: HashMap<(PathBuf, Option<String>), Checked<Rc<Sheet>>>,
    pub groups: HashMap<usize, Checked<Fleets>>,
    pub spawning_unit: Option<Unit>,
    pub stock_is_missed: bool,
    pub structures: Memo<Changed, Structure>,
    pub growths: Memo<Changed, Rc<Growth>>,
    pub biologies: Memo<Changed, Arc<Biology>>,
    pub gears: Memo<(usize, Changed), Arc<Gear>>,
    /// With whether a map by year makes it differ later.
    pub undated_fisheries: Memo<Changed, (Arc<Fishery>, bool)>,
    pub fisheries: Memo<Changed, Arc<Fishery>>,
    pub starts: Memo<(), Start>,
    pub start_years: Memo<(), Option<i32>>,
    pub rules: Memo<usize, Rc<Rule<'a>>>,
    pub plans: Memo<(), Rc<Plan<'a>>>,
    /// By period of the plan, and by which of its rules are meant.
    pub regimes: Memo<(usize, Rules), Arc<Regime>>,
    pub timelines: Memo<(RangeInclusive<i32>, Rules), Timeline>,
    pub sweeps: HashMap<usize, Rc<Sweep>>,
    pub headers: HashMap<usize, Checked<Rc<Header<'a>>>>,
    pub cases: Memo<usize, CaseId>,
}

impl<'a> Compiler<'a> {
    pub fn new(
        declared: &'a Declarations<'a>,
        loaded: &'a Loaded,
        files: &'a dyn Files,
        reporter: Reporter,
    ) -> Self {
        let swept_names = declared.swept_names.len();
        Self {
            declared,
            loaded,
            files,
            reporter,
            doubts: Doubts::default(),
            uses: Uses::new(declared),
            budget: Budget::default(),
            bindings: std::iter::once(0)
                .chain(std::iter::repeat_n(UNBOUND, 1 + swept_names))
                .collect(),
            reads: Reads::default(),
            local: None,
            checking: false,
            swept: (0..swept_names).map(|_| SweptValues::default()).collect(),
            caches: Caches::default(),
            cases: Vec::new(),
            tasks: 0,
            outputs: declared.requests.iter().map(|_| None).collect(),
            analyses: Rc::new([]),
            hash: loaded.hash.clone(),
            table_assumptions: Vec::new(),
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.reporter.report(error))
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.loaded.sources.accepts(&warning) {
            self.reporter.report(warning);
        }
    }

    /// For work that no line asks for by itself, so that its errors are not the file's. None where it fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let before = self.reporter.clone();
        let result = work(self);

        if result.is_err() && !self.is_stopped() {
            self.reporter = before;
        }

        result.ok()
    }

    /// For an error that may hold in some cells and not in others.
    pub fn fail_here<T>(&mut self, mut error: Diagnostic) -> Checked<T> {
        let context = self.swept_context(self.reads);
        if let Some((_, label)) = error.labels.first_mut().filter(|_| !context.is_empty()) {
            *label = format!("{label} (with {})", context.join(", "))
                .trim_start()
                .to_owned();
        }
        self.fail(error)
    }
}
