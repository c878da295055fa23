//! What the files declare, by name. Nothing is evaluated here.

mod names;
mod request;
mod results;
mod scenario;
mod settings;
mod status;
mod stock;

use std::collections::{HashMap, HashSet};

pub use names::is_an_output_column;
pub use request::{LetRole, RequestBlock, RequestLet, made_name};
pub use settings::{Settings, a_block, unknown_setting};
pub use status::{Comparison, Flag};
pub use stock::{FLEET_SETTINGS, SELECTIVITY_SETTINGS, SEXES, STOCK_SETTINGS};

pub use self::names::reserved_as;
use self::names::{Namespace, check_reserved, declared_twice, may_name_a_value};
use self::scenario::ScenarioBlock;
use super::load::Loaded;
use super::reporter::{Checked, Reported, Reporter, error, suggestion};
use super::tree::walk;
use crate::diagnostic::Span;
use crate::ir::{Fleets, RequestKind};
use crate::limits;
use crate::syntax::tree::{
    Action, Block, BlockKind, Entry, Expression, ExpressionKind, Name, Rule, Statement,
};

const PARTS: &str = "rename one of them: fleets, groups and areas share one set of names";
const VALUES: &str =
    "rename one of them: values, selectivities and scenarios share one set of names";

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub name: &'a Name,
    pub value: &'a Expression,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Named {
    Let(usize),
    Selectivity(usize),
    Scenario(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartName {
    Fleet(usize),
    Group(usize),
    Area(usize),
}

#[derive(Default)]
pub struct Declarations<'a> {
    pub stock: Option<Settings<'a>>,
    /// Empty where the stock's one area has no name.
    pub areas: Vec<&'a Name>,
    pub sexes: usize,
    /// `areas` or `sexes` has an error.
    pub layout_is_broken: bool,
    pub fleets: Vec<Settings<'a>>,
    pub groups: Vec<Binding<'a>>,
    pub selectivities: Vec<Settings<'a>>,
    /// At least one.
    pub scenarios: Vec<ScenarioBlock<'a>>,
    pub rules: Vec<(&'a Rule, Span)>,
    pub requests: Vec<RequestBlock<'a>>,
    pub lets: Vec<Binding<'a>>,
    /// The file's and the requests'.
    pub sweeps: Vec<Binding<'a>>,
    /// For each sweep, the request that it stands in.
    pub sweep_owners: Vec<Option<usize>>,
    /// Indices into `sweeps`.
    pub file_sweeps: Vec<usize>,
    /// For each name that is swept anywhere, its first sweep.
    pub swept_names: Vec<usize>,
    pub expectations: Vec<&'a Entry>,
    /// The tables, plots, networks and decisions, which are made from the results of requests.
    pub derived: Vec<&'a Block>,
    pub values: Namespace<'a, Named>,
    pub parts: Namespace<'a, PartName>,
    pub request_names: Namespace<'a, usize>,
    swept_indices: HashMap<&'a str, usize>,
    replacements: &'a [(Name, Expression)],
    replaceable: Vec<&'a Name>,
    broken: HashSet<&'a str>,
    /// False where an error may have hidden any declaration.
    complete: bool,
}

impl<'a> Declarations<'a> {
    pub fn read(loaded: &'a Loaded, reporter: &mut Reporter) -> Self {
        let mut declared = Self {
            sexes: 1,
            complete: loaded.complete,
            replacements: &loaded.replacements,
            ..Self::default()
        };
        loaded
            .entries
            .iter()
            .for_each(|entry| declared.add(entry, reporter));
        // What was lost may have been the stock, with the names of its areas.
        let is_broken = |entry: &Entry| matches!(entry.statement, Statement::Broken { .. });
        declared.complete &= declared.stock.is_some() || !loaded.entries.iter().any(is_broken);
        declared.link_scenarios(reporter);
        declared.check_file_sweeps(reporter);
        declared.check_derived_names(reporter);
        declared.check_replacements(reporter);
        declared
    }

    fn add(&mut self, entry: &'a Entry, reporter: &mut Reporter) {
        match &entry.statement {
            Statement::Let { name, value } => {
                let value = self.value_of(name, value, reporter);
                if self
                    .values
                    .declare(name, Named::Let(self.lets.len()), VALUES, reporter)
                {
                    self.lets.push(Binding { name, value });
                }
            }
            Statement::Sweep { name, values } => self.add_file_sweep(name, values, reporter),
            Statement::Group { name, members } => {
                if self
                    .parts
                    .declare(name, PartName::Group(self.groups.len()), PARTS, reporter)
                {
                    self.groups.push(Binding {
                        name,
                        value: members,
                    });
                }
            }
            Statement::Block(block) => self.add_block(block, reporter),
            Statement::Expect { .. } => self.expectations.push(entry),
            Statement::Broken {
                declares: Some(name),
            } => drop(self.broken.insert(&name.key)),
            Statement::Broken { declares: None } => self.complete = false,
            statement => {
                if let Statement::Setting { key, .. } = statement {
                    self.broken.insert(&key.key);
                }
                reporter.report(settings::misplaced(entry, None));
            }
        }
    }

    fn add_block(&mut self, block: &'a Block, reporter: &mut Reporter) {
        self.excuse_misplaced(block);
        let kind = match block.kind {
            BlockKind::Stock => return self.add_stock(block, reporter),
            BlockKind::Fleet | BlockKind::DiscardFleet => return self.add_fleet(block, reporter),
            BlockKind::Selectivity | BlockKind::Scenario => {
                return self.add_named_block(block, reporter);
            }
            BlockKind::Network | BlockKind::Decision | BlockKind::Table | BlockKind::Plot => {
                return self.derived.push(block);
            }
            BlockKind::Equilibrium => RequestKind::Equilibrium,
            BlockKind::YieldCurve => RequestKind::YieldCurve,
            BlockKind::Projection => RequestKind::Projection,
            BlockKind::Rebuilding => RequestKind::Rebuilding,
            BlockKind::Calculation => RequestKind::Calculation,
        };
        if self.request_names.declare(
            &block.name,
            self.requests.len(),
            "rename one of the requests",
            reporter,
        ) {
            let request = self.read_request(block, kind, reporter);
            self.requests.push(request);
        }
    }

    /// A declaration inside a block is one error, and its uses are no more.
    fn excuse_misplaced(&mut self, block: &'a Block) {
        use BlockKind::{DiscardFleet, Fleet, Scenario, Selectivity, Stock};
        let takes_values = !matches!(
            block.kind,
            Stock | Fleet | DiscardFleet | Selectivity | Scenario
        );
        for entry in &block.entries {
            match &entry.statement {
                Statement::Let { name, .. } | Statement::Sweep { name, .. } if !takes_values => {
                    self.broken.insert(&name.key);
                }
                Statement::Group { .. } | Statement::Block(_) | Statement::Use { .. } => {
                    self.complete = false
                }
                _ => {}
            }
        }
    }

    fn add_named_block(&mut self, block: &'a Block, reporter: &mut Reporter) {
        if block.kind == BlockKind::Scenario {
            if self.values.declare(
                &block.name,
                Named::Scenario(self.scenarios.len()),
                VALUES,
                reporter,
            ) {
                self.add_scenario(block, reporter);
            }
        } else if self.values.declare(
            &block.name,
            Named::Selectivity(self.selectivities.len()),
            VALUES,
            reporter,
        ) {
            self.selectivities.push(Settings::read(
                block,
                &SELECTIVITY_SETTINGS,
                |_| false,
                reporter,
            ));
        }
    }

    fn add_file_sweep(&mut self, name: &'a Name, values: &'a Expression, reporter: &mut Reporter) {
        check_reserved(name, reporter);
        if let Some(earlier) = self.file_sweep(&name.key) {
            reporter.report(declared_twice(
                name,
                self.sweeps[earlier].name,
                "take one of them out",
            ));
        } else if let Some(sweep) = self.add_sweep(name, values, None, reporter) {
            self.file_sweeps.push(sweep);
        }
    }

    fn add_sweep(
        &mut self,
        name: &'a Name,
        values: &'a Expression,
        owner: Option<usize>,
        reporter: &mut Reporter,
    ) -> Option<usize> {
        if !self.swept_indices.contains_key(name.key.as_str()) {
            if self.swept_names.len() == limits::SWEPT_NAMES {
                let message = format!(
                    "more names are swept than the limit of {}",
                    limits::SWEPT_NAMES
                );
                let help =
                    "use the same name in several requests, or sweep over the rows of a table";
                if std::mem::take(&mut self.complete) {
                    reporter.report(error(message, name.span, "one too many").help(help));
                }
                return None;
            }
            self.swept_indices.insert(&name.key, self.swept_names.len());
            self.swept_names.push(self.sweeps.len());
        }
        let value = self.value_of(name, values, reporter);
        self.sweeps.push(Binding { name, value });
        self.sweep_owners.push(owner);
        Some(self.sweeps.len() - 1)
    }

    /// The value that `--set` gives the name, or else the one written.
    fn value_of(
        &mut self,
        name: &'a Name,
        written: &'a Expression,
        reporter: &mut Reporter,
    ) -> &'a Expression {
        self.replaceable.push(name);
        if may_name_a_value(name, reporter) {
            self.replacement(&name.key).unwrap_or(written)
        } else {
            &settings::BROKEN
        }
    }

    pub fn replacement(&self, key: &str) -> Option<&'a Expression> {
        self.replacements
            .iter()
            .rfind(|(name, _)| name.key == key)
            .map(|(_, value)| value)
    }

    fn check_replacements(&self, reporter: &mut Reporter) {
        let is_known = |name: &Name| self.replaceable.iter().any(|known| known.key == name.key);
        for (name, _) in self
            .replacements
            .iter()
            .filter(|(name, _)| !is_known(name) && !self.may_be_missing(&name.key))
        {
            let mut known: Vec<_> = self
                .replaceable
                .iter()
                .map(|name| name.text.as_str())
                .collect();
            known.sort_unstable();
            known.dedup();
            let error = error(
                format!("there is no `let` or `sweep` named `{}` to set", name.text),
                name.span,
                "",
            );
            reporter.report(error.help(suggestion(&name.key, known, "names that can be set")));
        }
    }

    /// A sweep may replace a let, and nothing else.
    fn check_file_sweeps(&self, reporter: &mut Reporter) {
        for name in self
            .file_sweeps
            .iter()
            .map(|&sweep| self.sweeps[sweep].name)
        {
            let other = match self.values.get(&name.key) {
                Some(Named::Scenario(index)) => self.scenarios[index].name,
                Some(Named::Selectivity(index)) => self.selectivities[index].name(),
                _ => continue,
            };
            reporter.report(declared_twice(name, other, VALUES));
        }
    }

    fn check_derived_names(&self, reporter: &mut Reporter) {
        let [mut tables, mut plots, mut requests] = std::array::from_fn(|_| Namespace::default());
        self.requests
            .iter()
            .for_each(|request| requests.insert(request.settings.name(), ()));
        for block in &self.derived {
            let names = match block.kind {
                BlockKind::Table => &mut tables,
                BlockKind::Plot => &mut plots,
                _ => &mut requests,
            };
            names.declare(&block.name, (), "rename one of them", reporter);
        }
    }

    /// The names that settings and the values of rules use, themselves or through the file's lets.
    pub fn names_in_the_model(&self) -> HashSet<&'a str> {
        let blocks = self
            .stock
            .iter()
            .chain(&self.fleets)
            .chain(&self.selectivities);
        let settings = blocks
            .flat_map(|settings| &settings.block.entries)
            .filter_map(|entry| match &entry.statement {
                Statement::Setting { value, .. } => Some(value),
                _ => None,
            });
        let rules = self.rules.iter().flat_map(|(rule, _)| match &rule.action {
            Action::Fix {
                at: Some((_, value)),
                ..
            }
            | Action::Cap { value, .. }
            | Action::Set { value, .. } => {
                vec![value]
            }
            Action::Link { elasticity, .. } => elasticity.iter().collect(),
            Action::Allocate { shares, .. } => shares.iter().map(|(_, share)| share).collect(),
            Action::Scale { .. } | Action::Fix { .. } => Vec::new(),
        });
        let (mut pending, mut names): (Vec<_>, _) =
            (settings.chain(rules).collect(), HashSet::new());
        while let Some(expression) = pending.pop() {
            walk(expression, &mut |inner| {
                if let ExpressionKind::Name(name) = &inner.kind
                    && names.insert(name.key.as_str())
                    && let Some(Named::Let(index)) = self.values.get(&name.key)
                {
                    pending.push(self.lets[index].value);
                }
            });
        }
        names
    }

    pub fn fleet_name(&self, fleet: usize) -> &'a str {
        &self.fleets[fleet].name().text
    }

    pub fn built_in_group(&self, name: &str) -> Fleets {
        let belongs =
            |&fleet: &usize| name == "all" || self.is_directed(fleet) == (name == "directed");
        (0..self.fleets.len()).filter(belongs).collect()
    }

    pub fn let_named(&self, key: &str) -> Option<usize> {
        match self.values.get(key) {
            Some(Named::Let(index)) => Some(index),
            _ => None,
        }
    }

    pub fn request(&self, name: &Name, reporter: &mut Reporter) -> Checked<usize> {
        self.request_names.get(&name.key).ok_or_else(|| {
            self.report_unknown(
                name,
                "request",
                self.request_names.names(|_| true),
                reporter,
            );
            Reported
        })
    }

    pub fn scenario(&self, name: &Name, reporter: &mut Reporter) -> Checked<usize> {
        self.scenario_named(&name.key).ok_or_else(|| {
            self.report_unknown(name, "scenario", self.scenario_names(), reporter);
            Reported
        })
    }

    /// The file's sweeps, each replaced by the request's own of that name, and then its others.
    pub fn sweeps_of(&self, request: &RequestBlock) -> Vec<usize> {
        let mut sweeps = self.file_sweeps.clone();

        for &own in &request.sweeps {
            let key = &self.sweeps[own].name.key;
            match sweeps
                .iter()
                .position(|&sweep| self.sweeps[sweep].name.key == *key)
            {
                Some(index) => sweeps[index] = own,
                None => sweeps.push(own),
            }
        }

        sweeps
    }

    /// An index into `swept_names`.
    pub fn swept_name(&self, key: &str) -> Option<usize> {
        self.swept_indices.get(key).copied()
    }

    pub fn file_sweep(&self, key: &str) -> Option<usize> {
        self.file_sweeps
            .iter()
            .copied()
            .find(|&sweep| self.sweeps[sweep].name.key == key)
    }

    /// Whether an error that is on record may be why the name is not found.
    pub fn may_be_missing(&self, key: &str) -> bool {
        !self.complete || self.broken.contains(key)
    }

    /// "a fleet"
    pub fn describe(&self, key: &str) -> Option<&'static str> {
        let value = self.values.get(key).map(|named| match named {
            Named::Let(_) => "a value",
            Named::Selectivity(_) => "a selectivity",
            Named::Scenario(_) => "a scenario",
        });
        let part = self.parts.get(key).map(|part| match part {
            PartName::Fleet(_) => "a fleet",
            PartName::Group(_) => "a group",
            PartName::Area(_) => "an area",
        });
        let built_in = BUILT_IN_GROUPS.contains(&key).then_some("a group");
        let request = self.request_names.get(key).map(|_| "a request");
        value
            .or(part)
            .or(built_in)
            .or(request)
            .or(self.scenario_named(key).map(|_| "a scenario"))
    }
}

pub const BUILT_IN_GROUPS: [&str; 3] = ["directed", "discards", "all"];
