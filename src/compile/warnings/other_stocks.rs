//! Names that both the run and another stock's file declare, so that either might be meant.

use std::collections::BTreeSet;

use super::checker::Warnings;
use crate::compile::declare::{Declarations, OtherStock, RequestBlock, values_in};
use crate::compile::reporter::warning;
use crate::compile::tree::walk;
use crate::compile::words::words;
use crate::diagnostic::Warning;
use crate::input::without_dots;
use crate::ir::Request;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

impl Warnings<'_, '_> {
    /// For a let that the other stock reads. `is_swept` says that ours of that name is swept now.
    pub fn check_let_of_other_stock(&mut self, other: &OtherStock, name: &Name, is_swept: bool) {
        let declared = self.declared;
        let Name { text, key, span } = name;
        let file = &other.file.written;

        let sweep = (declared.sweeps.iter()).find(|sweep| sweep.name.key == *key);
        let own_sweep = other.left_behind(key).find(|&(kind, _)| kind == "sweep");

        let (what, place) = match (declared.replacement(key), sweep, own_sweep) {
            (Some(value), ..) => ("`--set`", value.span),
            (_, Some(sweep), _) if is_swept && !self.checking => ("the sweep", sweep.name.span),
            (.., Some((_, sweep))) => ("its own sweep", sweep.span),
            _ => return,
        };

        let message = format!("{file} keeps the value of its `let {text}`, in spite of {what}");
        let help = "to vary another file's stock, `set` its setting in the scenario that uses it";
        let warning = warning(Warning::NoEffect, message, place, "does not reach it");
        self.warn(warning.at(*span, "stays as it is").help(help));
    }

    /// Rules and requests see our names in every scenario, where the state's own may be meant.
    pub fn check_names_under_other_stocks(&mut self, requests: &[Request]) {
        let declared = self.declared;
        if declared.other_stocks.is_empty() {
            return;
        }

        for (block, request) in declared.requests.iter().zip(requests) {
            let names: BTreeSet<_> = request.entries.iter().map(|own| &own.scenario).collect();

            for name in names {
                if let Some(scenario) = declared.scenario_named(&name.to_lowercase()) {
                    self.check_names_under(scenario, block);
                }
            }
        }
    }

    fn check_names_under(&mut self, scenario: usize, request: &RequestBlock) {
        let declared = self.declared;
        let Some(used) = declared.stock_used_by(scenario) else {
            return;
        };

        let lineage = declared.lineage(scenario);
        let scenarios = lineage.filter_map(|own| declared.scenarios[own].block);
        let blocks = scenarios.chain([request.settings.block]);
        let values = values_in(blocks.flat_map(|block| &block.entries));

        for Name { text, key, span } in declared.names_behind(values) {
            let is_given_here = request.let_named(key).is_some()
                || declared.swept_name(key).is_some()
                || declared.replacement(key).is_some();

            if !is_given_here
                && let Some(ours) = definition(declared, key)
                && let Some(theirs) = definition(declared.of_scenario(scenario), key)
                && self.spelled_out(&ours) != self.spelled_out(&theirs)
            {
                let message = format!("this is not the `{text}` of {}", used.path);
                let help = "rules and requests see the run's own names in every scenario; if that \
                            is meant, give the value another name";

                let warning = warning(Warning::AmbiguousName, message, *span, "used here")
                    .at(ours.name.span, "it is this one")
                    .at(theirs.name.span, "and not this");
                self.warn(warning.help(help));
            }
        }
    }

    /// With each text as a path too, since one file name may mean a table in either folder.
    fn spelled_out(&self, definition: &Definition) -> Vec<String> {
        let mut pieces = Vec::new();

        for value in &definition.values {
            pieces.push(words(value));

            walk(value, &mut |inner| {
                if let ExpressionKind::Text(text) = &inner.kind {
                    let path = without_dots(&self.loaded.resolve(text, inner.span));
                    pieces.push(path.display().to_string());
                }
            });
        }
        pieces
    }
}

/// A let or a selectivity.
struct Definition<'a> {
    name: &'a Name,
    values: Vec<&'a Expression>,
}

fn definition<'a>(declared: &Declarations<'a>, key: &str) -> Option<Definition<'a>> {
    if let Some(block) = declared.own_selectivity(key) {
        return Some(Definition {
            name: block.name(),
            values: values_in(&block.block.entries),
        });
    }

    let binding = declared.lets[declared.let_named(key)?];
    Some(Definition {
        name: binding.name,
        values: vec![binding.value],
    })
}
