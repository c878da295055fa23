//! One value of a network or a decision, for `expect`: `choice[prior = "flat", proxy = 40%, state = "weighted"].catch`.

use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::expression::Suffix;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Dimension, Formula, Label, Operator, Reference, Request, When};
use crate::syntax::tree::{Argument, Block, BlockKind, Expression, ExpressionKind, Name};

pub fn is_decision_analysis(block: &Block) -> bool {
    matches!(block.kind, BlockKind::Network | BlockKind::Decision)
}

impl<'a> Compiler<'a> {
    /// None unless `name` is that of a network or a decision, and of no value.
    pub fn analysis_result(
        &mut self,
        name: &Name,
        suffixes: &[Suffix<'a>],
        span: Span,
    ) -> Option<Checked<Located>> {
        let is_named = |block: &&Block| is_decision_analysis(block) && block.name.key == name.key;
        if !self.declared.derived.iter().any(is_named) || self.is_value(&name.key) {
            return None;
        }
        let Some(index) = self
            .layout
            .analyses()
            .iter()
            .position(|request| request.heading.name.to_lowercase() == name.key)
        else {
            let error = error(
                format!("`{}` is worked out after all other requests", name.text),
                name.span,
                "not known yet",
            );
            let help = "its results can be used in `expect`, `table` and `plot`";
            return Some(if self.reporter.has_errors() {
                Err(Reported)
            } else {
                self.fail(error.help(help))
            });
        };
        let analyses = self.layout.analyses();
        Some(match *suffixes {
            [Suffix::Field(result)] => self.analysis_value(&analyses[index], &[], result, span),
            [Suffix::Index(pins, _), Suffix::Field(result)] => {
                self.analysis_value(&analyses[index], pins, result, span)
            }
            _ => self.fail(error("this names no result", span, "").help(format!(
                "write it as in `{}[NAME = VALUE, …].RESULT`",
                name.text
            ))),
        })
    }

    fn analysis_value(
        &mut self,
        request: &Request,
        pins: &'a [Argument],
        result: &Name,
        span: Span,
    ) -> Checked<Located> {
        let (name, quantities) = (&request.heading.name, || {
            request
                .outputs
                .iter()
                .map(|output| output.series.quantity.as_str())
        });
        let Some(output) = quantities().position(|quantity| quantity.to_lowercase() == result.key)
        else {
            let error = error(
                format!("`{name}` has no result `{}`", result.text),
                result.span,
                "unknown result",
            );
            return self.fail(error.help(suggestion(&result.key, quantities(), "results")));
        };
        let (mut scenario, mut cell) = (None, vec![None; request.dimensions.len()]);
        each(pins.iter().map(|pin| {
            match &pin.name {
                Some(pinned) if pinned.key != "scenario" => {
                    let names = || {
                        request
                            .dimensions
                            .iter()
                            .map(|dimension| dimension.name.as_str())
                    };
                    let Some(index) = names().position(|known| known.to_lowercase() == pinned.key)
                    else {
                        let error = error(
                            format!("`{name}` has no column `{}`", pinned.text),
                            pinned.span,
                            "",
                        );
                        return self.fail(error.help(suggestion(&pinned.key, names(), "columns")));
                    };
                    self.level(&request.dimensions[index], &pin.value)
                        .map(|level| cell[index] = Some(level))
                }
                _ => self
                    .scenarios(&pin.value)
                    .map(|listed| scenario = listed.first().copied()),
            }
        }))?;
        if let Some(open) = request
            .dimensions
            .iter()
            .zip(&cell)
            .find(|(dimension, level)| level.is_none() && dimension.labels.len() > 1)
        {
            let error = error(
                format!("`{name}` has a value for each `{}`", open.0.name),
                span,
                "which one?",
            );
            return self.fail(error.help(format!(
                "pin it, as in `{name}[{} = \"{}\"]`",
                open.0.name, open.0.labels[0].text
            )));
        }
        let has_one_scenario = request
            .entries
            .iter()
            .all(|entry| entry.scenario == request.entries[0].scenario);
        let scenario = scenario
            .or_else(|| (!has_one_scenario).then(|| self.bindings.read(Slot::SCENARIO) as usize));
        let cell: Vec<usize> = cell.into_iter().map(Option::unwrap_or_default).collect();
        let is_under = |own: &str| {
            scenario.is_none_or(|scenario| self.declared.scenarios[scenario].name.text == own)
        };
        let Some(entry) = request
            .entries
            .iter()
            .find(|entry| entry.label_indices == cell && is_under(&entry.scenario))
        else {
            return self.fail(
                error(format!("`{name}` has no such row"), span, "")
                    .help("check the scenario, and that these values occur together"),
            );
        };
        let reference = Reference {
            case: entry.case,
            output,
            when: When::Row(entry.row.unwrap_or_default()),
            statistic: None,
        };
        let unit = self
            .layout
            .unit_written(&request.outputs[output].series.unit)
            .unwrap_or(Unit::NONE);
        Ok(Value::Scalar(Scalar::new(Formula::Result(reference), unit, Needs::RESULT)).at(span))
    }

    /// A label by its number, its text or a bare name.
    fn level(
        &mut self,
        Dimension { name, unit, labels }: &Dimension,
        written: &'a Expression,
    ) -> Checked<usize> {
        let wanted = match &written.kind {
            ExpressionKind::Name(word)
                if labels
                    .iter()
                    .any(|label| label.text.to_lowercase() == word.key) =>
            {
                super::factor::words(&word.text)
            }
            _ => {
                let value = self.evaluate(written)?;
                let has_that_unit = !matches!(&value.value, Value::Scalar(scalar) if scalar.unit.to_string() != *unit);
                let label = self.labelled(&value, Some(written), 0)?.label;
                Label {
                    number: label.number.filter(|_| has_that_unit),
                    ..label
                }
            }
        };
        let is_it = |label: &Label| match (label.number, wanted.number) {
            (Some(own), Some(wanted)) => Operator::Equal.apply(own, wanted) == 1.0,
            _ => label.text.to_lowercase() == wanted.text.to_lowercase(),
        };
        labels.iter().position(is_it).ok_or_else(|| {
            let help = suggestion(
                &wanted.text,
                labels.iter().map(|label| label.text.as_str()),
                "values",
            );
            self.reporter.report(
                error(
                    format!("`{name}` is never {}", wanted.text),
                    written.span,
                    "",
                )
                .help(help),
            )
        })
    }
}
