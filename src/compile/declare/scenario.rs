//! Scenarios, and what each extends.

use std::sync::LazyLock;

use super::{Declarations, Named, ScenarioBlock, Settings, made_name};
use crate::compile::reporter::{Reporter, error, suggestion};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::tree::{Block, Name, Statement};

static DEFAULT: LazyLock<Name> = LazyLock::new(|| made_name("default".into(), Span::default()));

fn stands_in_a_scenario(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::Rule(_)
            | Statement::UseStock { .. }
            | Statement::Hold(_)
            | Statement::Target { .. }
            | Statement::Maximize { .. }
    )
}

impl<'a> Declarations<'a> {
    pub(super) fn add_scenario(&mut self, block: &'a Block, reporter: &mut Reporter) {
        let settings = Settings::read(block, &[], stands_in_a_scenario, reporter);
        let first = self.rules.len();
        for entry in &block.entries {
            if let Statement::Rule(rule) = &entry.statement {
                self.rules.push((rule, entry.span));
            }
        }

        self.scenarios.push(ScenarioBlock {
            name: &block.name,
            block: Some(block),
            rules: first..self.rules.len(),
            stock: None,
            parent: None,
            damaged: settings.damaged,
        });
    }

    pub(super) fn link_scenarios(&mut self, reporter: &mut Reporter) {
        for index in 0..self.scenarios.len() {
            let Some(name) = self.extends(index) else {
                continue;
            };
            self.scenarios[index].parent = self.scenario_named(&name.key);
            if self.scenarios[index].parent.is_none() {
                self.scenarios[index].damaged = true;
                self.report_unknown(name, "scenario", self.scenario_names(), reporter);
            }
        }

        for index in 0..self.scenarios.len() {
            if self.lineage(index).nth(limits::EXTENDS_DEPTH).is_some() {
                self.cut_lineage(index, reporter);
            }
        }

        if self.scenarios.is_empty() {
            self.scenarios.push(ScenarioBlock {
                name: &DEFAULT,
                block: None,
                rules: 0..0,
                stock: None,
                parent: None,
                damaged: false,
            });
        }
    }

    fn extends(&self, scenario: usize) -> Option<&'a Name> {
        self.scenarios[scenario].block?.extends.as_ref()
    }

    /// The scenario, then its parent, and so on.
    pub fn lineage(&self, scenario: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scenario), |&scenario| self.scenarios[scenario].parent)
    }

    /// For a scenario whose lineage is too long, or endless.
    fn cut_lineage(&mut self, scenario: usize, reporter: &mut Reporter) {
        let limit = limits::EXTENDS_DEPTH;
        let chain: Vec<_> = self.lineage(scenario).take(limit + 1).collect();

        let cut = match chain[..limit].iter().rposition(|&own| own == chain[limit]) {
            Some(start) => {
                let mut cycle = chain[start + 1..].to_vec();
                cycle.sort_unstable();

                let name = &self.scenarios[cycle[0]].name.text;
                let message = format!("scenario `{name}` extends itself in a cycle");
                let error = self.error_at_extends(message, &cycle, "part of the cycle");
                reporter.report(error.help("take out one `extends`"));
                cycle
            }
            None if chain.iter().any(|&own| self.scenarios[own].damaged) => vec![scenario],
            None => {
                let message = format!(
                    "scenarios extend one another in a chain longer than the limit of {limit}"
                );
                let error = self.error_at_extends(message, &[scenario], "one too many");
                reporter.report(error.help("let them extend one base"));
                vec![scenario]
            }
        };

        for scenario in cut {
            self.scenarios[scenario].parent = None;
            self.scenarios[scenario].damaged = true;
        }
    }

    fn error_at_extends(&self, message: String, scenarios: &[usize], label: &str) -> Diagnostic {
        let mut error = Diagnostic::error(message);

        for parent in scenarios.iter().filter_map(|&own| self.extends(own)) {
            error = error.at(parent.span, label);
        }
        error
    }

    pub fn scenario_named(&self, key: &str) -> Option<usize> {
        match self.values.get(key) {
            Some(Named::Scenario(index)) => Some(index),
            None => self
                .scenarios
                .first()
                .filter(|only| only.block.is_none() && key == DEFAULT.key)
                .map(|_| 0),
            _ => None,
        }
    }

    pub fn scenario_names(&self) -> Vec<&'a str> {
        self.scenarios
            .iter()
            .map(|scenario| scenario.name.text.as_str())
            .collect()
    }

    /// Says nothing of a name that another error may have hidden.
    pub fn report_unknown(
        &self,
        name: &Name,
        kind: &str,
        known: Vec<&str>,
        reporter: &mut Reporter,
    ) {
        if self.may_be_missing(&name.key) || reporter.is_full() {
            return;
        }

        let article = if kind == "area" { "an" } else { "a" };
        let (message, label) = match self.describe(&name.key) {
            Some(other) => (
                format!("`{}` is {other}, not {article} {kind}", name.text),
                String::new(),
            ),
            None => (
                format!("there is no {kind} named `{}`", name.text),
                format!("unknown {kind}"),
            ),
        };

        let plural = kind.replace(" or ", "s and ") + "s";
        let help = suggestion(&name.key, known, &plural);
        reporter.report(error(message, name.span, label).help(help));
    }
}
