//! Sorting the statements of the files by what they declare.

use super::names::{Namespace, check_reserved, declared_twice, may_name_a_value};
use super::settings::{self, Settings};
use super::stock::SELECTIVITY_SETTINGS;
use super::{Binding, Declarations, Named, PARTS, PartName};
use crate::compile::load::Loaded;
use crate::compile::reporter::{Reporter, error, suggestion};
use crate::ir::RequestKind;
use crate::limits;
use crate::syntax::tree::{Block, BlockKind, Entry, Expression, Name, Statement};

const VALUES: &str =
    "rename one of them: values, selectivities and scenarios share one set of names";

impl<'a> Declarations<'a> {
    pub fn read(loaded: &'a Loaded, reporter: &mut Reporter) -> Self {
        let mut declared = Self::empty(loaded);
        declared.replacements = &loaded.replacements;
        declared.add_all(loaded.entries.iter(), reporter);

        declared.name_parts_in_seasons();
        declared.link_scenarios(reporter);
        declared.add_other_stocks(loaded, reporter);
        declared.check_file_sweeps(reporter);
        declared.check_derived_names(reporter);
        declared.check_replacements(reporter);
        declared
    }

    pub(super) fn empty(loaded: &Loaded) -> Self {
        Self {
            sexes: 1,
            complete: loaded.complete,
            ..Self::default()
        }
    }

    pub(super) fn add_all(
        &mut self,
        entries: impl Iterator<Item = &'a Entry>,
        reporter: &mut Reporter,
    ) {
        let mut is_any_lost = false;

        for entry in entries {
            self.add(entry, reporter);
            is_any_lost |= matches!(entry.statement, Statement::Broken { .. });
        }

        // What was lost may have been the stock, with the names of its areas.
        if self.stock.is_none() && is_any_lost {
            self.complete = false;
        }
    }

    fn add(&mut self, entry: &'a Entry, reporter: &mut Reporter) {
        match &entry.statement {
            Statement::Let { name, value } => {
                let value = self.value_of(name, value, reporter);
                let meaning = Named::Let(self.lets.len());
                if self.values.declare(name, meaning, VALUES, reporter) {
                    self.lets.push(Binding { name, value });
                }
            }
            Statement::Sweep { name, values } => self.add_file_sweep(name, values, reporter),
            Statement::Group { name, members } => {
                let meaning = PartName::Group(self.groups.len());
                if self.parts.declare(name, meaning, PARTS, reporter) {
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
            } => {
                self.broken.insert(&name.key);
            }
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

        let index = self.requests.len();
        let help = "rename one of the requests";
        if self
            .request_names
            .declare(&block.name, index, help, reporter)
        {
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
        let meaning = match block.kind {
            BlockKind::Scenario => Named::Scenario(self.scenarios.len()),
            _ => Named::Selectivity(self.selectivities.len()),
        };

        if !self.values.declare(&block.name, meaning, VALUES, reporter) {
            return;
        }

        if block.kind == BlockKind::Scenario {
            self.add_scenario(block, reporter);
        } else {
            let settings = Settings::read(block, &SELECTIVITY_SETTINGS, |_| false, reporter);
            self.selectivities.push(settings);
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

    pub(super) fn add_sweep(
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
    pub(super) fn value_of(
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

    fn check_replacements(&self, reporter: &mut Reporter) {
        for (name, _) in self.replacements {
            let is_known = self.replaceable.iter().any(|known| known.key == name.key);
            if is_known || self.may_be_missing(&name.key) {
                continue;
            }

            let mut known: Vec<_> = self.replaceable.iter().map(|own| &*own.text).collect();
            known.sort_unstable();
            known.dedup();

            let message = format!("there is no `let` or `sweep` named `{}` to set", name.text);
            let help = suggestion(&name.key, known, "names that can be set");
            reporter.report(error(message, name.span, "").help(help));
        }
    }

    /// A sweep may replace a let, and nothing else.
    fn check_file_sweeps(&self, reporter: &mut Reporter) {
        for &sweep in &self.file_sweeps {
            let name = self.sweeps[sweep].name;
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
        for request in &self.requests {
            requests.insert(request.settings.name(), ());
        }

        for block in &self.derived {
            let names = match block.kind {
                BlockKind::Table => &mut tables,
                BlockKind::Plot => &mut plots,
                _ => &mut requests,
            };
            names.declare(&block.name, (), "rename one of them", reporter);
        }
    }
}
