//! Sweeps, and the values that swept names take.

use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{Reads, Slot};
use crate::compile::reporter::{Checked, Reported, each, error, suggestion, warning};
use crate::compile::sweeps::{Sweep, SweptValue};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::compile::words::brief;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Dimension, Label};
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> Compiler<'a> {
    /// One that has an error has one value, which is in error too.
    pub fn sweep(&mut self, index: usize) -> Rc<Sweep> {
        if let Some(sweep) = self.sweeps.get(index) {
            return sweep;
        }
        let declared = self.declared;
        let (binding, owner) = (declared.sweeps[index], declared.sweep_owners[index]);
        let swept = declared.swept_name(&binding.name.key).unwrap_or_default();
        let (values, reads) = self.in_header(owner, |compiler| {
            compiler.enter(&binding.name.text, binding.name.span, |compiler| {
                compiler.sweep_values(binding.value)
            })
        });
        if reads.has(Slot::SCENARIO) && declared.scenarios.len() > 1 {
            let message = format!(
                "a sweep is the same in every scenario, so it has the values of `{}`",
                declared.scenarios[0].name.text
            );
            let help = "sweep a share, and multiply it by `ssb0` where it is used";
            self.warn(warning(Warning::Assumed, message, binding.value.span, "").help(help));
        }
        let (values, unit) = values.unwrap_or_default();
        let mut labels: Vec<_> = values.iter().map(|value| value.label.clone()).collect();
        let mut ids: Vec<_> = values
            .into_iter()
            .map(|value| self.intern(swept, value))
            .collect();
        if ids.is_empty() {
            (ids, labels) = (
                vec![Sweep::BROKEN],
                vec![Label {
                    text: String::new(),
                    number: None,
                }],
            );
        }
        let dimension = Dimension {
            name: binding.name.text.clone(),
            unit: unit.to_string(),
            labels,
        };
        let sweep = Sweep {
            slot: Slot::swept(swept),
            ids,
            dimension,
            span: binding.name.span,
            is_in_a_request: owner.is_some(),
            reads,
        };
        self.sweeps.keep(index, sweep)
    }

    fn sweep_values(&mut self, written: &'a Expression) -> Checked<(Vec<SweptValue>, Unit)> {
        let list = self.evaluate(written)?;
        if list.items().is_empty() {
            return self.fail(
                error("this sweep has no values", written.span, "empty")
                    .help("give it at least one"),
            );
        }
        let numbers = list
            .items()
            .iter()
            .filter_map(|item| Some((as_scalar(item)?, item.span)));
        let first = numbers.clone().next();
        for number in numbers {
            self.same_unit("the values of a sweep", first.ok_or(Reported)?, number)?;
        }
        let spelled = if let ExpressionKind::List(items) = &written.kind {
            &items[..]
        } else {
            &[]
        };
        let value =
            |(index, item): (usize, &Located)| self.labelled(item, spelled.get(index), index);
        Ok((
            each(list.items().iter().enumerate().map(value))?,
            first.map_or(Unit::NONE, |(first, _)| first.unit),
        ))
    }

    pub(super) fn labelled(
        &mut self,
        value: &Located,
        written: Option<&Expression>,
        index: usize,
    ) -> Checked<SweptValue> {
        let words = |text: String| Label { text, number: None };
        let label = match &value.value {
            Value::Scalar(_) => {
                let scalar = self.permitted(value, "a swept value", Needs::NOTHING)?;
                let number = scalar.constant().unwrap_or_default();
                Label {
                    text: scalar.show(number),
                    number: Some(number),
                }
            }
            Value::Text(text) => words(text.to_string()),
            Value::Name(name) => words(name.text.clone()),
            Value::Row(sheet, row) => words(sheet.labels[*row].clone()),
            _ => {
                let source = self
                    .loaded
                    .sources
                    .text(value.span)
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ");
                words(written.map(brief).unwrap_or(if source.len() > 100 {
                    (index + 1).to_string()
                } else {
                    source
                }))
            }
        };
        self.budget.hold_bytes(4 * label.text.len());
        self.spend(1, value.span).map(|()| SweptValue {
            value: value.clone(),
            label,
        })
    }

    fn intern(&mut self, swept: usize, value: SweptValue) -> i32 {
        self.budget.hold_bytes(2 * size_of::<SweptValue>());
        self.sweeps.intern(Slot::swept(swept), value)
    }

    /// A row, or anything else that is no number, is pinned by its label.
    pub fn pinned_value(&mut self, swept: usize, written: &'a Expression) -> Checked<i32> {
        let value = self.evaluate(written)?;
        let pinned = self.labelled(&value, Some(written), 0)?;
        let first = self.sweep(self.declared.swept_names[swept]);
        let like = self
            .sweeps
            .value(first.slot, first.ids[0])
            .ok_or(Reported)?
            .value
            .clone();
        if let (Some(like), Some(own)) = (as_scalar(&like), as_scalar(&value)) {
            self.same_unit(
                "the swept and the pinned value",
                (like, first.span),
                (own, value.span),
            )?;
            return Ok(self.intern(swept, pinned));
        }
        let known = self.sweeps.values(Slot::swept(swept));
        let label = pinned.label.text.to_lowercase();
        let is_the_same = |known: &SweptValue| match (&known.value.value, &value.value) {
            (_, Value::Text(_)) | (Value::Row(..), Value::Scalar(_)) => {
                known.label.text.to_lowercase() == label
            }
            (_, Value::Row(..) | Value::Name(_) | Value::Scalar(_)) => false,
            _ => {
                known.label.text.to_lowercase() == label
                    && known.value.origin == value.origin
                    && !self.bindings.reads().has_a_swept_name()
            }
        };
        if let Some(id) = known.iter().position(is_the_same) {
            return Ok(id as i32);
        }
        if matches!(like.value, Value::Row(..)) && !matches!(value.value, Value::Row(..)) {
            let help = suggestion(
                &label,
                known.iter().map(|known| known.label.text.as_str()),
                "rows",
            );
            return self.fail(
                error(
                    format!("no row is labelled {}", pinned.label.text),
                    value.span,
                    "",
                )
                .help(help),
            );
        }
        Ok(self.intern(swept, pinned))
    }

    /// For what is worked out once for all cells.
    pub fn check_unswept(
        &mut self,
        reads: Reads,
        among: impl Fn(Slot) -> bool,
        what: &str,
        span: Span,
    ) -> Checked<()> {
        let Some(slot) = self
            .sweeps
            .slots()
            .find(|&slot| reads.has(slot) && among(slot))
        else {
            return Ok(());
        };
        let name = self.sweeps.name(slot);
        let error = error(
            format!("{what} cannot depend on `{}`, which is swept", name.text),
            span,
            "the same in every cell",
        );
        self.fail(
            error
                .at(name.span, "swept here")
                .help("sweep a factor or an index, and work the value out with `let`"),
        )
    }
}

fn as_scalar(value: &Located) -> Option<&Scalar> {
    if let Value::Scalar(scalar) = &value.value {
        Some(scalar)
    } else {
        None
    }
}
