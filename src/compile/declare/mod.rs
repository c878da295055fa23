//! What the files declare, by name. Nothing is evaluated here.

mod names;
mod other_stock;
mod read;
mod request;
mod results;
mod scenario;
mod seasons;
mod settings;
mod status;
mod steering;
mod stock;
mod uses;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub use super::tree::made_name;
pub use names::is_an_output_column;
pub use request::{LetRole, RequestBlock, RequestLet};
pub use results::NamedFinding;
pub use settings::{BROKEN, Settings, a_block, unknown_setting};
pub use status::{Comparison, Flag};
pub use steering::{Steering, is_a_probability};
pub use stock::{FLEET_SETTINGS, SELECTIVITY_SETTINGS, SEXES, STOCK_SETTINGS};
pub use uses::values_in;

use self::names::Namespace;
pub use self::names::reserved_as;
use super::load::OtherFile;
use super::reporter::{Checked, Reported, Reporter};
use crate::diagnostic::Span;
use crate::ir::Fleets;
use crate::syntax::tree::{Block, Entry, Expression, Name, Rule};

const PARTS: &str = "rename one of them: fleets, groups and areas share one set of names";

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
    Season(usize),
    GrowthGroup,
}

impl PartName {
    pub fn is_fleets(self) -> bool {
        matches!(self, Self::Fleet(_) | Self::Group(_))
    }
}

pub struct ScenarioBlock<'a> {
    pub name: &'a Name,
    /// None for the scenario of a file that declares none.
    pub block: Option<&'a Block>,
    /// Its own, as indices into the declarations' `rules`.
    pub rules: Range<usize>,
    /// Its own `use stock`.
    pub stock: Option<StockUse<'a>>,
    parent: Option<usize>,
    /// It or its `extends` has an error, so some of its rules are unknown.
    pub damaged: bool,
}

pub struct OtherStock<'a> {
    pub file: &'a OtherFile,
    /// Its stock, fleets, selectivities and lets. Fleets and areas are in our order, unless
    /// `layout_is_broken`.
    pub declared: Declarations<'a>,
}

/// A `use stock`.
#[derive(Clone, Copy)]
pub struct StockUse<'a> {
    /// An index into the declarations' `other_stocks`.
    pub other: usize,
    pub path: &'a str,
    pub span: Span,
}

#[derive(Default)]
pub struct Declarations<'a> {
    pub stock: Option<Settings<'a>>,
    /// Empty where the stock's one area has no name.
    pub areas: Vec<&'a Name>,
    /// Likewise.
    pub seasons: Vec<&'a Name>,
    pub growth_groups: Vec<&'a Name>,
    pub sexes: usize,
    /// One of those four has an error.
    pub layout_is_broken: bool,
    pub fleets: Vec<Settings<'a>>,
    /// One for each file that `use stock` names.
    pub other_stocks: Vec<OtherStock<'a>>,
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
    /// By name, in lower case.
    pub parts_in_seasons: HashMap<String, seasons::PartInSeason>,
    pub request_names: Namespace<'a, usize>,
    swept_indices: HashMap<&'a str, usize>,
    replacements: &'a [(Name, Expression)],
    replaceable: Vec<&'a Name>,
    broken: HashSet<&'a str>,
    /// False where an error may have hidden any declaration.
    complete: bool,
}

impl<'a> Declarations<'a> {
    pub fn replacement(&self, key: &str) -> Option<&'a Expression> {
        self.replacements
            .iter()
            .rfind(|(name, _)| name.key == key)
            .map(|(_, value)| value)
    }

    pub fn built_in_group(&self, name: &str) -> Fleets {
        let belongs =
            |&fleet: &usize| name == "all" || self.is_directed(fleet) == (name == "directed");
        (0..self.fleet_seasons()).filter(belongs).collect()
    }

    pub fn let_named(&self, key: &str) -> Option<usize> {
        match self.values.get(key) {
            Some(Named::Let(index)) => Some(index),
            _ => None,
        }
    }

    /// Among the names of the file in which this one is written.
    pub fn selectivity_named(&self, name: &Name) -> Option<&Settings<'a>> {
        self.at(name.span).own_selectivity(&name.key)
    }

    pub fn own_selectivity(&self, key: &str) -> Option<&Settings<'a>> {
        match self.values.get(key) {
            Some(Named::Selectivity(index)) => Some(&self.selectivities[index]),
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
            PartName::Season(_) => "a season",
            PartName::GrowthGroup => "a growth group",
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
