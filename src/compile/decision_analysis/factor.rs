//! The ways in which a source's entries differ: scenario, swept names, and the columns of swept
//! rows.

use std::collections::HashMap;

use super::written::one_name;
use crate::compile::Compiler;
use crate::compile::declare::is_an_output_column;
use crate::compile::reporter::{Checked, Reported, Reporter, each, error, suggestion};
use crate::compile::sweeps::text_label;
use crate::compile::tree::items;
use crate::ir::{Dimension, Label, Request};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// The index of the factor that is the scenario.
pub const SCENARIO: usize = 0;

#[derive(Clone)]
pub struct Factor {
    pub dimension: Dimension,
    /// For each of the source's entries, an index into the labels.
    pub levels: Vec<usize>,
}

impl Factor {
    fn from_labels(name: String, each_entry: impl Iterator<Item = Label>) -> Self {
        let mut labels = Vec::new();
        let mut levels = Vec::new();
        let mut known = HashMap::new();

        for label in each_entry {
            let key = (label.text.to_lowercase(), label.number.map(f64::to_bits));
            let level = *known.entry(key).or_insert(labels.len());

            if level == labels.len() {
                labels.push(label);
            }
            levels.push(level);
        }

        Self {
            dimension: Dimension {
                name,
                unit: String::new(),
                labels,
            },
            levels,
        }
    }

    pub fn count(&self) -> usize {
        self.dimension.labels.len()
    }

    pub fn label(&self, level: usize) -> &str {
        &self.dimension.labels[level].text
    }
}

/// The request that is weighed.
pub struct Source<'r> {
    pub index: usize,
    pub request: &'r Request,
    /// The scenario, then each swept name.
    pub factors: Vec<Factor>,
}

impl<'r> Source<'r> {
    pub fn new(index: usize, request: &'r Request) -> Self {
        let scenarios = request
            .entries
            .iter()
            .map(|entry| text_label(&entry.scenario));
        let mut factors = vec![Factor::from_labels("scenario".into(), scenarios)];

        for (index, dimension) in request.dimensions.iter().enumerate() {
            let levels = request
                .entries
                .iter()
                .map(|entry| entry.label_indices[index]);
            factors.push(Factor {
                dimension: dimension.clone(),
                levels: levels.collect(),
            });
        }

        Self {
            index,
            request,
            factors,
        }
    }

    pub fn factor_named(&self, name: &Name, reporter: &mut Reporter) -> Checked<usize> {
        let names = self
            .factors
            .iter()
            .map(|factor| factor.dimension.name.as_str());
        if let Some(index) = names
            .clone()
            .position(|known| known.to_lowercase() == name.key)
        {
            return Ok(index);
        }

        let message = format!("the request that is weighed does not sweep `{}`", name.text);
        let help = suggestion(&name.key, names, "names that it varies over");
        reporter.fail(error(message, name.span, "").help(help))
    }

    /// What `by` lists.
    pub fn groupings<'a>(
        &self,
        by: &'a Expression,
        compiler: &mut Compiler<'a>,
    ) -> Checked<Vec<Factor>> {
        let factors = each(items(by).iter().map(|item| self.grouping(item, compiler)))?;
        Ok(factors.into_iter().flatten().collect())
    }

    /// Scenarios are always kept apart unless a prior weighs them, so that word adds nothing.
    fn grouping<'a>(
        &self,
        item: &'a Expression,
        compiler: &mut Compiler<'a>,
    ) -> Checked<Option<Factor>> {
        let reporter = &mut compiler.reporter;

        let ExpressionKind::Field { of, name } = &item.kind else {
            let name = one_name(
                item,
                "a swept name, or a column such as `species.family`",
                reporter,
            )?;
            let factor = self.factor_named(name, reporter)?;
            return Ok((factor != SCENARIO).then(|| self.factors[factor].clone()));
        };

        let swept = one_name(of, "a swept name", reporter)?;
        let factor = self.factor_named(swept, reporter)?;
        if factor == SCENARIO {
            return reporter.fail(error("a scenario has no columns", item.span, ""));
        }

        let name = if is_an_output_column(&name.key) {
            format!("{}_{}", swept.text, name.text)
        } else {
            name.text.clone()
        };

        let labels = self.column_labels(item, factor - 1, compiler)?;
        let levels = self.factors[factor].levels.iter();

        Ok(Some(Factor::from_labels(
            name,
            levels.map(|&row| labels[row].clone()),
        )))
    }

    /// For each row that the dimension sweeps.
    fn column_labels<'a>(
        &self,
        column: &'a Expression,
        dimension: usize,
        compiler: &mut Compiler<'a>,
    ) -> Checked<Vec<Label>> {
        let header = compiler.header(self.index)?;
        let sweep = header.dimensions.get(dimension).ok_or(Reported)?;

        each(sweep.ids.iter().map(|&id| {
            let value = compiler.with(&[(sweep.slot, id)], |compiler| compiler.evaluate(column))?;

            match value.scalar().and_then(|scalar| scalar.cell_text()) {
                Some(text) => Ok(text_label(text)),
                None => compiler.label(&value, None, 0),
            }
        }))
    }
}
