//! `decision NAME { from = …, options = …, states = …, value = … }`

use super::analysis::{Analysis, Group, output};
use super::factor::SCENARIO;
use super::written::one_name;
use crate::compile::layout::Found;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::sweeps::text_label;
use crate::compile::tree::items;
use crate::diagnostic::Span;
use crate::ir::{
    CaseId, DecisionAnalysis, DecisionTable, Dimension, Entry, Finding, Output, Request, Weighted,
};
use crate::syntax::tree::{Expression, Name, Statement};

/// Which factors are the options and the states of nature.
#[derive(Clone, Copy)]
struct Sides {
    options: usize,
    states: usize,
}

impl<'a> Analysis<'_, 'a> {
    pub fn decision(&mut self) -> Checked<Request> {
        let sides = self.sides();
        let goal = self.maximized()?;
        let names = self.value_names(goal)?;
        let found = each(names.iter().map(|name| self.source_output(name)))?;
        let sides = sides?;

        // The value that is maximized comes first.
        let maximized = goal.map(|_| 0);
        let compared = [sides.options, sides.states];
        let factors = &self.source.factors;
        let rows = factors[sides.options].count() * (factors[sides.states].count() + 1);

        let mut entries = Vec::new();
        for group in self.groups(&compared, rows)? {
            let table = DecisionTable {
                values: found.iter().map(|found| found.index).collect(),
                maximized,
                cells: self.cells(&group, sides)?,
                state_weights: self.state_weights(&group, sides),
            };

            let case = self.add_case(&group, DecisionAnalysis::Decision(table));
            entries.extend((0..rows).map(|row| self.entry(&group, sides, case, row)));
        }

        let outputs = outputs(&names, &found, maximized);
        self.request(&compared, self.dimensions(sides), outputs, entries)
    }

    fn sides(&mut self) -> Checked<Sides> {
        let options = self.side("options", "scenario");
        let (states, _) = self.side("states", "steepness")?;
        let (options, span) = options?;

        if options == states || self.priors.iter().any(|prior| prior.covers(options)) {
            let message =
                "the options are chosen, so they cannot be states of nature or have a prior";
            let help =
                "sweep what is uncertain under one name, and what is to be decided under another";
            return self.compiler.fail(error(message, span, "").help(help));
        }

        Ok(Sides { options, states })
    }

    fn side(&mut self, key: &str, example: &str) -> Checked<(usize, Span)> {
        let written = self.required(key, example)?;
        let reporter = &mut self.compiler.reporter;
        let name = one_name(written, "`scenario` or a swept name", reporter)?;

        Ok((self.source.factor_named(name, reporter)?, name.span))
    }

    fn maximized(&mut self) -> Checked<Option<&'a Expression>> {
        let mut goal = None;

        for entry in &self.settings.block.entries {
            if let Statement::Maximize { quantity, .. } = &entry.statement
                && goal.replace(quantity).is_some()
            {
                let message = "a decision has only one `maximize`";
                let help = "combine the two with `let` in the request that is weighed";
                return self
                    .compiler
                    .fail(error(message, quantity.span, "the second").help(help));
            }
        }

        Ok(goal)
    }

    fn value_names(&mut self, goal: Option<&'a Expression>) -> Checked<Vec<&'a Name>> {
        let listed = match goal {
            Some(_) => self.settings.get("value"),
            None => Some(self.required("value", "long_run_catch")?),
        };

        let written = goal.into_iter().chain(listed.into_iter().flat_map(items));

        let reporter = &mut self.compiler.reporter;
        let mut names: Vec<&Name> = Vec::new();
        for name in each(written.map(|item| one_name(item, "the name of a result", reporter)))? {
            if ["best", "state_weight"].contains(&name.key.as_str()) {
                let message = format!("a decision reports a `{}` of its own", name.text);
                let help = "give the value another name";
                return reporter.fail(error(message, name.span, "").help(help));
            }

            if names.iter().all(|known| known.key != name.key) {
                names.push(name);
            }
        }

        Ok(names)
    }

    /// The cells of the decision table: for each option, each state and then all of them.
    fn cells(&mut self, group: &Group, sides: Sides) -> Checked<Vec<Weighted>> {
        let options = &self.source.factors[sides.options];
        let states = &self.source.factors[sides.states];

        let mut members = vec![vec![Vec::new(); states.count()]; options.count()];
        for &entry in &group.entries {
            members[options.levels[entry]][states.levels[entry]].push(entry);
        }

        let mut cells = Vec::new();
        for by_state in members {
            for entries in &by_state {
                cells.push(self.weighted(group, entries, Some(sides.states))?);
            }
            cells.push(self.weighted(group, &by_state.concat(), None)?);
        }

        Ok(cells)
    }

    /// Each state's share of the weight, and then 1 for all of them.
    fn state_weights(&self, group: &Group, sides: Sides) -> Vec<f64> {
        let states = &self.source.factors[sides.states];

        let mut weights = vec![0.0; states.count()];
        for &entry in &group.entries {
            weights[states.levels[entry]] += self.weight(group, entry, None);
        }

        let total: f64 = weights.iter().sum();
        let shares = weights.iter().map(|weight| weight / total);
        shares.chain([1.0]).collect()
    }

    fn entry(&self, group: &Group, sides: Sides, case: CaseId, row: usize) -> Entry {
        let columns = self.source.factors[sides.states].count() + 1;
        let option = row / columns;

        let mut scenario = group.scenario.as_str();
        let mut label_indices = group.label_indices.clone();
        if sides.options == SCENARIO {
            scenario = self.source.factors[SCENARIO].label(option);
        } else {
            label_indices.push(option);
        }

        label_indices.push(row % columns);

        Entry {
            scenario: scenario.to_owned(),
            label_indices,
            case,
            row: Some(row),
        }
    }

    fn dimensions(&self, sides: Sides) -> Vec<Dimension> {
        let factors = &self.source.factors;
        let states = factors[sides.states].dimension.labels.iter();
        let labels = states
            .map(|label| text_label(&label.text))
            .chain([text_label("weighted")]);
        let state = Dimension {
            name: "state".into(),
            unit: String::new(),
            labels: labels.collect(),
        };

        match sides.options {
            SCENARIO => vec![state],
            options => vec![factors[options].dimension.clone(), state],
        }
    }
}

fn outputs(names: &[&Name], found: &[Found], maximized: Option<usize>) -> Vec<Output> {
    let mut outputs = Vec::new();

    for (name, found) in names.iter().zip(found) {
        outputs.push(output(
            &name.text,
            found.shape.unit.to_string(),
            Finding::InEveryRow,
        ));
    }

    outputs.push(output("state_weight", String::new(), Finding::InEveryRow));

    if let Some(value) = maximized {
        let unit = found[value].shape.unit.to_string();
        outputs.push(output("best", unit, Finding::InSomeRows));
    }

    outputs
}
