//! The ways in which a source's entries differ: scenario, swept names, and the columns of swept rows.

use std::collections::HashMap;

use super::items;
use crate::compile::Compiler;
use crate::compile::declare::is_an_output_column;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::value::Value;
use crate::ir::{Dimension, Label, Request};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

#[derive(Clone)]
pub struct Factor {
    pub dimension: Dimension,
    /// For each of the source's entries, an index into the labels.
    pub levels: Vec<usize>,
}

pub fn words(text: impl Into<String>) -> Label {
    Label {
        text: text.into(),
        number: None,
    }
}

impl Factor {
    /// The scenario, then each swept name.
    pub fn of(source: &Request) -> Vec<Self> {
        let scenario = Self::from_labels(
            "scenario".into(),
            String::new(),
            source.entries.iter().map(|entry| words(&entry.scenario)),
        );
        let swept = source
            .dimensions
            .iter()
            .enumerate()
            .map(|(index, dimension)| Self {
                dimension: dimension.clone(),
                levels: source
                    .entries
                    .iter()
                    .map(|entry| entry.label_indices[index])
                    .collect(),
            });
        [scenario].into_iter().chain(swept).collect()
    }

    fn from_labels(name: String, unit: String, each_entry: impl Iterator<Item = Label>) -> Self {
        let (mut labels, mut known) = (Vec::new(), HashMap::new());
        let level = |label: Label| {
            *known
                .entry((label.text.to_lowercase(), label.number.map(f64::to_bits)))
                .or_insert_with(|| {
                    labels.push(label);
                    labels.len() - 1
                })
        };
        let levels = each_entry.map(level).collect();
        Self {
            dimension: Dimension { name, unit, labels },
            levels,
        }
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn factor_named(&mut self, name: &Name, factors: &[Factor]) -> Checked<usize> {
        let names = || factors.iter().map(|factor| factor.dimension.name.as_str());
        names()
            .position(|known| known.to_lowercase() == name.key)
            .ok_or_else(|| {
                let error = error(
                    format!("the request that is weighed does not sweep `{}`", name.text),
                    name.span,
                    "",
                );
                self.reporter.report(error.help(suggestion(
                    &name.key,
                    names(),
                    "names that it varies over",
                )))
            })
    }

    /// What `by` lists. Scenarios are always kept apart unless a prior weighs them, so that word adds nothing.
    pub(super) fn groupings(
        &mut self,
        by: &'a Expression,
        index: usize,
        source: &Request,
        factors: &[Factor],
    ) -> Checked<Vec<Factor>> {
        let grouping = |item: &'a Expression| match &item.kind {
            ExpressionKind::Field { of, name } => {
                let swept = self.one_name(of, "a swept name")?;
                let factor = self
                    .factor_named(swept, factors)?
                    .checked_sub(1)
                    .ok_or_else(|| {
                        self.reporter
                            .report(error("a scenario has no columns", item.span, ""))
                    })?;
                let own = if is_an_output_column(&name.key) {
                    format!("{}_{}", swept.text, name.text)
                } else {
                    name.text.clone()
                };
                self.column_of_rows(item, own, (index, factor), source)
                    .map(Some)
            }
            _ => {
                let name =
                    self.one_name(item, "a swept name, or a column such as `species.family`")?;
                self.factor_named(name, factors)
                    .map(|factor| (factor > 0).then(|| factors[factor].clone()))
            }
        };
        Ok(each(items(by).iter().map(grouping))?
            .into_iter()
            .flatten()
            .collect())
    }

    fn column_of_rows(
        &mut self,
        column: &'a Expression,
        name: String,
        (request, dimension): (usize, usize),
        source: &Request,
    ) -> Checked<Factor> {
        let sweep = self
            .header(request)?
            .dimensions
            .get(dimension)
            .cloned()
            .ok_or(Reported)?;
        let label = |&id: &i32| {
            let value = self.with(&[(sweep.slot, id)], |compiler| compiler.evaluate(column))?;
            match &value.value {
                Value::Scalar(scalar) if let Some(text) = scalar.cell_text() => Ok(words(text)),
                _ => Ok(self.labelled(&value, None, 0)?.label),
            }
        };
        let labels = each(sweep.ids.iter().map(label))?;
        Ok(Factor::from_labels(
            name,
            String::new(),
            source
                .entries
                .iter()
                .map(|entry| labels[entry.label_indices[dimension]].clone()),
        ))
    }
}
