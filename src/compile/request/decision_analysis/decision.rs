//! `decision NAME { from = …, options = …, states = …, value = … }`

use super::factor::words;
use super::{Frame, Group, items, output};
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, each, error};
use crate::ir::{DecisionAnalysis, DecisionTable, Dimension, Entry, Finding, Request, Weighted};
use crate::syntax::tree::{Expression, Name, Statement};

/// Which factors are the options and the states of nature.
type Sides = [usize; 2];

impl<'a> Compiler<'a> {
    pub(super) fn decision(&mut self, frame: &Frame<'a, '_>) -> Checked<Request> {
        let sides = self.sides(frame);
        let (names, maximized) = self.decision_values(frame)?;
        let found = each(names.iter().map(|name| self.analysis_output(frame, name)))?;
        let sides @ [options, states] = sides?;
        let [options, states] = [options, states].map(|side| &frame.factors[side].dimension);
        let columns = states.labels.len() + 1;
        let mut entries = Vec::new();
        for group in self.groups(frame, &sides, options.labels.len() * columns)? {
            let (cells, state_weights) = self.decision_cells(frame, &group, sides)?;
            let (rows, values) = (cells.len(), found.iter().map(|found| found.index).collect());
            let case = self.analysis_case(
                &group,
                DecisionAnalysis::Decision(DecisionTable {
                    values,
                    maximized,
                    cells,
                    state_weights,
                }),
            );
            entries.extend((0..rows).map(|row| {
                let (option, state) = (row / columns, row % columns);
                let scenario = if sides[0] == 0 {
                    &options.labels[option].text
                } else {
                    &group.scenario
                };
                let cell = group
                    .label_indices
                    .iter()
                    .copied()
                    .chain((sides[0] > 0).then_some(option))
                    .chain([state])
                    .collect();
                Entry {
                    scenario: scenario.clone(),
                    label_indices: cell,
                    case,
                    row: Some(row),
                }
            }));
        }
        let labels = states
            .labels
            .iter()
            .map(|label| words(&label.text))
            .chain([words("weighted")])
            .collect();
        let own = (sides[0] > 0)
            .then(|| options.clone())
            .into_iter()
            .chain([Dimension {
                name: "state".into(),
                unit: String::new(),
                labels,
            }]);
        let means = names.iter().zip(&found).map(|(name, found)| {
            output(
                &name.text,
                found.shape.unit.to_string(),
                Finding::InEveryRow,
            )
        });
        let best = maximized.map(|value| {
            output(
                "best",
                found[value].shape.unit.to_string(),
                Finding::InSomeRows,
            )
        });
        let outputs = means
            .chain([output("state_weight", String::new(), Finding::InEveryRow)])
            .chain(best);
        self.analysis_request(frame, &sides, own.collect(), outputs.collect(), entries)
    }

    fn sides(&mut self, frame: &Frame<'a, '_>) -> Checked<Sides> {
        let [options, states] =
            [("options", "scenario"), ("states", "steepness")].map(|(key, example)| {
                let written = frame.settings.required(key, example, &mut self.reporter)?;
                let name = self.one_name(written, "`scenario` or a swept name")?;
                Ok((self.factor_named(name, &frame.factors)?, name.span))
            });
        let ((options, span), (states, _)) = (options?, states?);
        if options == states || frame.priors.iter().any(|prior| prior.covers(options)) {
            let error = error(
                "the options are chosen, so they cannot be states of nature or have a prior",
                span,
                "",
            );
            return self.fail(error.help(
                "sweep what is uncertain under one name, and what is to be decided under another",
            ));
        }
        Ok([options, states])
    }

    /// The names of the values, and which of them is maximized.
    fn decision_values(
        &mut self,
        frame: &Frame<'a, '_>,
    ) -> Checked<(Vec<&'a Name>, Option<usize>)> {
        let goals =
            frame
                .settings
                .block
                .entries
                .iter()
                .filter_map(|entry| match &entry.statement {
                    Statement::Maximize { quantity, .. } => Some(quantity),
                    _ => None,
                });
        let goals: Vec<&Expression> = goals.collect();
        if let [_, second, ..] = goals[..] {
            return self.fail(
                error(
                    "a decision has only one `maximize`",
                    second.span,
                    "the second",
                )
                .help("combine the two with `let` in the request that is weighed"),
            );
        }
        let listed = if goals.is_empty() {
            Some(
                frame
                    .settings
                    .required("value", "long_run_catch", &mut self.reporter)?,
            )
        } else {
            frame.settings.get("value")
        };
        let written = goals
            .iter()
            .copied()
            .chain(listed.into_iter().flat_map(items));
        let mut names: Vec<&Name> = Vec::new();
        for name in each(written.map(|item| self.one_name(item, "the name of a result")))? {
            if ["best", "state_weight"].contains(&name.key.as_str()) {
                return self.fail(
                    error(
                        format!("a decision reports a `{}` of its own", name.text),
                        name.span,
                        "",
                    )
                    .help("give the value another name"),
                );
            }
            if names.iter().all(|known| known.key != name.key) {
                names.push(name);
            }
        }
        Ok((names, (!goals.is_empty()).then_some(0)))
    }

    /// By option, then by state; and each state's share of the weight.
    fn decision_cells(
        &mut self,
        frame: &Frame,
        group: &Group,
        [options, states]: Sides,
    ) -> Checked<(Vec<Weighted>, Vec<f64>)> {
        let [option_count, state_count] =
            [options, states].map(|side| frame.factors[side].dimension.labels.len());
        let (mut members, mut weights) = (
            vec![vec![Vec::new(); state_count]; option_count],
            vec![0.0; state_count],
        );
        for &entry in &group.entries {
            let [option, state] = [options, states].map(|side| frame.factors[side].levels[entry]);
            members[option][state].push(entry);
            weights[state] += group.prior.weight(&frame.factors, entry, None);
        }
        let mut cells = Vec::new();
        for by_state in members {
            for entries in &by_state {
                cells.push(self.weighted(frame, group, entries, Some(states))?);
            }
            cells.push(self.weighted(frame, group, &by_state.concat(), None)?);
        }
        let total: f64 = weights.iter().sum();
        Ok((
            cells,
            weights
                .iter()
                .map(|weight| weight / total)
                .chain([1.0])
                .collect(),
        ))
    }
}
