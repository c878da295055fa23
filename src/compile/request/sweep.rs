//! Evaluating what a request runs over: its scenarios, its sweeps, and pinned values.

use std::collections::HashSet;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{Reads, Slot};
use crate::compile::declare::Declarations;
use crate::compile::reporter::{Checked, Reported, each, error, suggestion, warning};
use crate::compile::scope::Scope;
use crate::compile::sweeps::{Sweep, SweptValue, text_label};
use crate::compile::value::{Located, Needs, Operand, Unit, Value, same_unit};
use crate::compile::words::brief;
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{Dimension, Label};
use crate::syntax::tree::{Expression, ExpressionKind};

/// A value whose text is longer than this is labelled by its number.
const LONGEST_LABEL: usize = 100;

impl<'a> Compiler<'a> {
    /// Works with the request's lets in scope, and with no swept value bound.
    pub(super) fn in_header<T>(
        &mut self,
        request: Option<usize>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Reads) {
        self.detached(|compiler| {
            if let Some(request) = request {
                compiler.scope = Scope::of_header(&compiler.declared.requests[request]);
            }
            work(compiler)
        })
    }

    pub fn scenarios(&mut self, listed: &'a Expression) -> Checked<Vec<usize>> {
        let declared = self.declared;
        let names = self.names(listed, "a scenario", &|key| {
            declared.scenario_named(key).is_some()
        })?;

        if names.is_empty() {
            let help = "leave it out to get them all";
            return self.fail(error("this lists no scenario", listed.span, "empty").help(help));
        }

        let mut seen = HashSet::new();
        each(names.iter().map(|name| {
            let scenario = declared.scenario(name, &mut self.reporter)?;
            if seen.insert(scenario) {
                return Ok(scenario);
            }

            let message = format!("`{}` is listed twice", name.text);
            self.fail(error(message, name.span, "again").help("take one out"))
        }))
    }

    /// One that has an error has one value, which is in error too.
    pub fn sweep(&mut self, index: usize) -> Rc<Sweep> {
        if let Some(sweep) = self.sweeps.get(index) {
            return sweep;
        }

        let declared = self.declared;
        let binding = declared.sweeps[index];
        let name = binding.name;
        let owner = declared.sweep_owners[index];

        let (values, reads) = self.in_header(owner, |compiler| {
            compiler.enter(&name.text, name.span, |compiler| {
                compiler.sweep_values(binding.value)
            })
        });

        let (values, unit) = values.unwrap_or_default();

        if reads.has(Slot::SCENARIO) && declared.scenarios.len() > 1 {
            self.warn(of_the_first_scenario(declared, binding.value.span));
        }

        let slot = Slot::swept(declared.swept_name(&name.key).unwrap_or_default());
        let mut labels = Vec::new();
        let mut ids = Vec::new();
        for value in values {
            labels.push(value.label.clone());
            ids.push(self.sweeps.intern(slot, value, &mut self.budget));
        }

        if ids.is_empty() {
            labels.push(text_label(""));
            ids.push(Sweep::BROKEN);
        }

        let dimension = Dimension {
            name: name.text.clone(),
            unit: unit.to_string(),
            labels,
        };

        let sweep = Sweep {
            slot,
            ids,
            dimension,
            span: name.span,
            is_in_a_request: owner.is_some(),
            reads,
        };

        self.sweeps.keep(index, sweep)
    }

    fn sweep_values(&mut self, written: &'a Expression) -> Checked<(Vec<SweptValue>, Unit)> {
        let list = self.evaluate(written)?;
        let items = list.items();

        if items.is_empty() {
            let help = "give it at least one";
            return self.fail(error("this sweep has no values", written.span, "empty").help(help));
        }

        let mut numbers = items.iter().filter_map(Located::operand);
        let mut unit = Unit::NONE;
        if let Some(first) = numbers.next() {
            unit = first.scalar.unit;
            for number in numbers {
                same_unit("the values of a sweep", first, number, &mut self.reporter)?;
            }
        }

        let spelled = match &written.kind {
            ExpressionKind::List(spelled) => &spelled[..],
            _ => &[],
        };

        let values = items.iter().enumerate().map(|(index, item)| {
            let label = self.label(item, spelled.get(index), index)?;
            Ok(SweptValue {
                value: item.clone(),
                label,
            })
        });

        Ok((each(values)?, unit))
    }

    /// `index` is the value's place in its sweep.
    pub fn label(
        &mut self,
        value: &Located,
        written: Option<&Expression>,
        index: usize,
    ) -> Checked<Label> {
        let label = match &value.value {
            Value::Scalar(_) => {
                let scalar = self.permitted(value, "a swept value", Needs::NOTHING)?;
                let number = scalar.constant().unwrap_or_default();
                Label {
                    text: scalar.show(number),
                    number: Some(number),
                }
            }
            Value::Text(text) => text_label(&**text),
            Value::Name(name) => text_label(&name.text),
            Value::Row(sheet, row) => text_label(&sheet.labels[*row]),
            _ if let Some(written) = written => text_label(brief(written)),
            _ => source_label(self.loaded.sources.text(value.span), index),
        };

        self.budget.hold_bytes(4 * label.text.len());
        self.spend(1, value.span)?;
        Ok(label)
    }

    /// The id of the value. A row, or anything else that is no number, is pinned by its label.
    pub fn pinned_value(&mut self, slot: Slot, written: &'a Expression) -> Checked<i32> {
        let value = self.evaluate(written)?;
        let label = self.label(&value, Some(written), 0)?;
        let pinned = SweptValue { value, label };

        let first = self.sweep(self.declared.swept_names[slot.swept_name()]);
        let like = &self.sweeps.value(slot, first.ids[0]).ok_or(Reported)?.value;

        if let (Some(scalar), Some(own)) = (like.scalar(), pinned.value.operand()) {
            let swept = Operand {
                scalar,
                span: first.span,
            };
            same_unit(
                "the swept and the pinned value",
                swept,
                own,
                &mut self.reporter,
            )?;
            return Ok(self.sweeps.intern(slot, pinned, &mut self.budget));
        }

        let known = self.sweeps.values(slot);
        let reads = self.bindings.reads();
        if let Some(id) = known
            .iter()
            .position(|known| is_pinned(known, &pinned, reads))
        {
            return Ok(id as i32);
        }

        if matches!(like.value, Value::Row(..)) && !matches!(pinned.value.value, Value::Row(..)) {
            let text = &pinned.label.text;
            let labels = known.iter().map(|known| known.label.text.as_str());

            let message = format!("no row is labelled {text}");
            let help = suggestion(&text.to_lowercase(), labels, "rows");
            return self.fail(error(message, pinned.value.span, "").help(help));
        }

        Ok(self.sweeps.intern(slot, pinned, &mut self.budget))
    }

    /// For what is worked out once for all cases.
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
        let message = format!("{what} cannot depend on `{}`, which is swept", name.text);
        let error = error(message, span, "the same in every case")
            .at(name.span, "swept here")
            .help("sweep a factor or an index, and work the value out with `let`");
        self.fail(error)
    }
}

fn source_label(source: &str, index: usize) -> Label {
    let text = source.split_whitespace().collect::<Vec<_>>().join(" ");

    if text.len() > LONGEST_LABEL {
        text_label((index + 1).to_string())
    } else {
        text_label(text)
    }
}

/// `reads` are those of the pin.
fn is_pinned(known: &SweptValue, pinned: &SweptValue, reads: Reads) -> bool {
    let may_be = match (&known.value.value, &pinned.value.value) {
        (_, Value::Text(_)) | (Value::Row(..), Value::Scalar(_)) => true,
        (_, Value::Row(..) | Value::Name(_) | Value::Scalar(_)) => false,
        _ => known.value.origin == pinned.value.origin && !reads.has_a_swept_name(),
    };

    may_be && known.label.text.to_lowercase() == pinned.label.text.to_lowercase()
}

fn of_the_first_scenario(declared: &Declarations, span: Span) -> Diagnostic {
    let first = &declared.scenarios[0].name.text;
    let message =
        format!("a sweep is the same in every scenario, so it has the values of `{first}`");
    let help = "sweep a share, and multiply it by `ssb0` where it is used";

    warning(Warning::Assumed, message, span, "").help(help)
}
