//! Checking the declarations that no request may have reached, and outlining the scenarios.

use super::Compiler;
use super::bindings::{BEFORE, Slot};
use super::declare::Named;
use super::reporter::{Checked, each, warning};
use super::value::{Located, Value};
use crate::diagnostic::Warning;
use crate::ir::ScenarioOutline;

impl Compiler<'_> {
    /// Comes last, since it lets pass what a request may not, and the caches would remember that.
    pub fn check_declarations(&mut self) -> Checked<Vec<ScenarioOutline>> {
        let cases = self.layout.cases().len();
        self.checking = true;
        let outlines = self.in_first_cell(Self::check_all);
        self.layout.truncate_cases(cases);
        outlines
    }

    /// Works where each name that has no value but its sweep takes the first.
    pub fn in_first_cell<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let declared = self.declared;
        let needed = declared.swept_names.iter().filter_map(|&first| {
            let key = &declared.sweeps[first].name.key;
            declared
                .file_sweep(key)
                .or(declared.values.get(key).is_none().then_some(first))
        });
        let bindings: Vec<_> = needed
            .map(|sweep| self.sweep(sweep))
            .map(|sweep| (sweep.slot, sweep.ids[0]))
            .collect();
        self.with(&bindings, work)
    }

    fn check_all(&mut self) -> Checked<Vec<ScenarioOutline>> {
        let declared = self.declared;
        let groups = each((0..declared.groups.len()).map(|group| self.group(group)));
        let lets = self.with(&[(Slot::YEAR, BEFORE)], |compiler| {
            each((0..declared.lets.len()).map(|index| compiler.check_let(index)))
        });
        let has_fishery = declared.stock.is_some() || !declared.fleets.is_empty();
        let stock = if has_fishery {
            self.with(&[(Slot::YEAR, BEFORE)], |compiler| compiler.fishery(&[]))
                .map(drop)
        } else {
            Ok(())
        };
        let outlines = each((0..declared.scenarios.len()).map(|scenario| {
            self.with(&[(Slot::SCENARIO, scenario as i32)], |compiler| {
                let checked = if has_fishery {
                    compiler.check_scenario()
                } else {
                    compiler.check_rules()
                };
                checked.and_then(|()| compiler.outline())
            })
        }));
        let unused: Vec<_> = (0..declared.selectivities.len())
            .filter(|&index| !self.doubts.is_selectivity_used(index))
            .collect();
        unused
            .iter()
            .for_each(|&index| self.warnings().doubt_selectivity(index));
        let selectivities = self.with(&[(Slot::YEAR, BEFORE)], |compiler| {
            each(
                unused
                    .into_iter()
                    .map(|index| compiler.check_unused_selectivity(index)),
            )
        });
        self.warn_of_hidden_lets();
        groups.and(lets).and(stock).and(selectivities).and(outlines)
    }

    /// A request that reports `steepness = 0.7` beside results for the file's steepness would mislead.
    fn warn_of_hidden_lets(&mut self) {
        let declared = self.declared;
        let hiding = declared
            .requests
            .iter()
            .flat_map(|request| &request.lets)
            .map(|own| &own.name);
        let is_of_the_file = |key: &str| {
            matches!(declared.values.get(key), Some(Named::Let(_)))
                || declared.sweeps.iter().any(|sweep| sweep.name.key == key)
        };
        let hiding: Vec<_> = hiding.filter(|name| is_of_the_file(&name.key)).collect();
        if hiding.is_empty() {
            return;
        }
        let used = declared.names_in_the_model();
        for name in hiding
            .into_iter()
            .filter(|name| used.contains(name.key.as_str()))
        {
            let message = format!(
                "this `let` does not change the `{}` that the stock, fleets and scenarios use",
                name.text
            );
            let help = format!(
                "to run this request with another value, write `sweep {} = [VALUE]`",
                name.text
            );
            self.warn(
                warning(
                    Warning::NoEffect,
                    message,
                    name.span,
                    "only within this request",
                )
                .help(help),
            );
        }
    }

    /// A let that a sweep reaches may be out of range in a cell where an `if` keeps it out of use.
    fn check_let(&mut self, index: usize) -> Checked<()> {
        let (value, reads) = self.observed(&[], |compiler| compiler.file_let(index));
        if self.sweeps.in_words(reads, &self.bindings).is_empty() {
            self.check_value(&value?)
        } else {
            value.map(drop)
        }
    }

    fn check_value(&mut self, value: &Located) -> Checked<()> {
        match &value.value {
            Value::Scalar(scalar) if scalar.cell_text().is_none() => self.scalar(value).map(drop),
            Value::Model(model) => self.check_model(model, value.origin),
            _ => Ok(()),
        }
    }
}
