//! What a name means.

use std::collections::HashSet;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::declare::{BUILT_IN_GROUPS, Named, made_name};
use crate::compile::memo::Memo;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{FORMS, Located, Needs, Scalar, Unit, Value};
use crate::compile::words::walk;
use crate::diagnostic::{Diagnostic, nearest_name};
use crate::ir::{FUNCTIONS, Formula, Part, Quantity};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// Words that some setting takes as its value.
const WORDS: [&str; 9] = [
    super::measure::TOTAL,
    "female",
    "male",
    "unfished",
    "equilibrium",
    "f0_1",
    "fmax",
    "fcrash",
    "uniform",
];

/// The values of the file's lets.
#[derive(Default)]
pub struct FileLets {
    values: Memo<usize, Located>,
    /// They are being worked out from the bottom up.
    is_bottom_up: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn look_up(&mut self, name: &Name) -> Checked<Located> {
        match self.named_value(name) {
            Some(value) => value.map(|value| Located {
                span: name.span,
                ..value
            }),
            None => self.built_in(name).map(|value| value.at(name.span)),
        }
    }

    /// Whether the name is a let or a sweep here.
    pub fn is_value(&self, key: &str) -> bool {
        let declared = self.declared;
        self.scope
            .request()
            .is_some_and(|request| request.let_named(key).is_some())
            || matches!(declared.values.get(key), Some(Named::Let(_)))
            || declared.swept_name(key).is_some()
    }

    fn named_value(&mut self, name: &Name) -> Option<Checked<Located>> {
        let (declared, key) = (self.declared, name.key.as_str());
        if let Some(index) = self.scope.let_named(key) {
            return Some(self.request_let(index));
        }
        let named = declared.values.get(key);
        // A request's sweep replaces the file's let everywhere, but hides other names only within the request.
        let hides = || {
            self.scope
                .request()
                .is_some_and(|request| declared.own_sweep(request, key).is_some())
        };
        if let Some(swept) = declared
            .swept_name(key)
            .filter(|_| matches!(named, None | Some(Named::Let(_))) || hides())
        {
            let (slot, id) = (Slot::swept(swept), self.bindings.read(Slot::swept(swept)));
            if id != UNBOUND {
                return Some(
                    self.sweeps
                        .value(slot, id)
                        .map(|swept| swept.value.clone())
                        .ok_or(Reported),
                );
            }
        }
        let Some(Named::Let(index)) = named else {
            return None;
        };

        self.doubts.use_let(index);
        Some(self.file_let(index))
    }

    pub fn file_let(&mut self, index: usize) -> Checked<Located> {
        let binding = self.declared.lets[index];
        let evaluate = |compiler: &mut Self| {
            compiler.climb_to(binding.value);
            compiler.evaluate(binding.value)
        };
        let enter =
            |compiler: &mut Self| compiler.enter(&binding.name.text, binding.name.span, evaluate);
        self.memoized(|compiler| &mut compiler.lets.values, index, enter)
    }

    /// Deep in a long chain of lets, works out those that `top` needs from the bottom up, so that the stack stays short.
    fn climb_to(&mut self, top: &Expression) {
        if self.budget.depth() < limits::DEPTH / 4
            || std::mem::replace(&mut self.lets.is_bottom_up, true)
        {
            return;
        }
        let reads = self.bindings.reads();
        let (mut seen, mut pending) = (HashSet::new(), self.lets_named_in(top));
        while let Some((index, is_ready)) = pending.pop() {
            let binding = self.declared.lets[index];
            if is_ready {
                let _ = self.look_up(binding.name);
            } else if seen.insert(index)
                && !self.stack.contains(binding.name.span)
                && self.lets.values.get(&index, &self.bindings).is_none()
            {
                pending.push((index, true));
                pending.extend(self.lets_named_in(binding.value));
            }
        }
        self.bindings.restore_reads(reads);
        self.lets.is_bottom_up = false;
    }

    /// Each marked as not yet ready.
    fn lets_named_in(&self, expression: &Expression) -> Vec<(usize, bool)> {
        let mut lets = Vec::new();
        walk(expression, &mut |inner| {
            if let ExpressionKind::Name(name) = &inner.kind
                && let Some(Named::Let(index)) = self.declared.values.get(&name.key)
            {
                lets.push((index, false));
            }
        });
        lets
    }

    fn built_in(&mut self, name: &Name) -> Checked<Value> {
        if name.key == "year" {
            return Ok(self.year().into());
        }
        if let Some(finding) = self.finding(&name.key) {
            return Ok(finding.into());
        }
        if let Some(quantity) = self.quantity_called(&name.key) {
            return self.measure(quantity, None, name.span).map(Value::from);
        }
        if self.declared.describe(&name.key).is_some() || WORDS.contains(&name.key.as_str()) {
            return Ok(Value::Name(Rc::new(name.clone())));
        }
        if let Some(swept) = self.declared.swept_name(&name.key) {
            return self.unswept(name, swept);
        }
        if self.declared.may_be_missing(&name.key) {
            Err(Reported)
        } else {
            self.fail(self.unknown_name(name))
        }
    }

    fn year(&mut self) -> Scalar {
        let year = self.bindings.read_each_year();
        if matches!(year, UNBOUND | BEFORE | AFTER) {
            Scalar::new(Formula::Year, Unit::NONE, Needs::YEAR)
        } else {
            Scalar::plain(f64::from(year))
        }
    }

    fn unswept(&mut self, name: &Name, swept: usize) -> Checked<Value> {
        let first = self.declared.swept_names[swept];
        let (message, help) =
            if self.declared.file_sweep(&name.key).is_some() || self.scope.is_header() {
                (
                    "is swept, and this cannot differ from cell to cell",
                    "write the values out, or use a `let`".into(),
                )
            } else {
                (
                    "has no value here",
                    format!(
                        "give it one for the other requests with `let {} = …`",
                        name.text
                    ),
                )
            };
        let error = error(format!("`{}` {message}", name.text), name.span, "used here");
        self.fail(
            error
                .at(self.declared.sweeps[first].name.span, "swept here")
                .help(help),
        )
    }

    fn unknown_name(&self, name: &Name) -> Diagnostic {
        let (declared, key) = (self.declared, name.key.as_str());
        let own = self
            .scope
            .request()
            .into_iter()
            .flat_map(|request| &request.lets)
            .map(|own| own.name.text.as_str());
        let known = (own.chain(declared.sweeps.iter().map(|sweep| sweep.name.text.as_str())))
            .chain(declared.values.names(|_| true))
            .chain(declared.parts.names(|_| true))
            .chain(declared.request_names.names(|_| true))
            .chain(
                Quantity::STANDARD
                    .iter()
                    .chain(&Quantity::FURTHER)
                    .map(|&(name, _)| name),
            )
            .chain(
                BUILT_IN_GROUPS
                    .into_iter()
                    .chain(WORDS)
                    .chain(["year", "true", "false"]),
            );
        let owner = declared
            .requests
            .iter()
            .find(|request| request.let_named(key).is_some());
        let calls = FUNCTIONS.iter().map(|call| (call.name, call.example));
        let call = calls
            .chain(FORMS.iter().map(|call| (call.name, call.example)))
            .find(|&(name, _)| name == key);
        let help = match (owner, call, nearest_name(key, known)) {
            (Some(owner), ..) => {
                format!(
                    "it belongs to a request: write `{}.{}`",
                    owner.settings.name().text,
                    name.text
                )
            }
            (_, Some((_, example)), _) => format!("it is a function: write it as in `{example}`"),
            (.., Some(near)) => format!("did you mean `{near}`?"),
            _ => format!(
                "name a value with `let {} = …`; text goes in quotes",
                name.text
            ),
        };
        error(
            format!("unknown name `{}`", name.text),
            name.span,
            "not declared",
        )
        .help(help)
    }

    /// The names that an expression lists. One that is `known` wins over a value of the same name.
    pub fn names(
        &mut self,
        expression: &'a Expression,
        kind: &str,
        known: &dyn Fn(&str) -> bool,
    ) -> Checked<Vec<Rc<Name>>> {
        match &expression.kind {
            ExpressionKind::Name(name) if known(&name.key) || !self.is_value(&name.key) => {
                Ok(vec![Rc::new(name.clone())])
            }
            ExpressionKind::List(items) => {
                Ok(each(items.iter().map(|item| self.names(item, kind, known)))?.concat())
            }
            _ => {
                let value = self.evaluate(expression)?;
                self.names_in(&value, kind)
            }
        }
    }

    fn names_in(&mut self, value: &Located, kind: &str) -> Checked<Vec<Rc<Name>>> {
        match &value.value {
            Value::Name(name) => Ok(vec![name.clone()]),
            Value::Text(text) => Ok(vec![Rc::new(made_name(text.to_string(), value.span))]),
            // A scenario or a fleet may be called the same as a quantity.
            Value::Scalar(Scalar {
                formula: Formula::Measure(measure),
                ..
            }) if measure.part == Part::Total => Ok(vec![Rc::new(made_name(
                measure.quantity.name().into(),
                value.span,
            ))]),
            Value::List(items) => {
                Ok(each(items.iter().map(|item| self.names_in(item, kind)))?.concat())
            }
            _ => self.mismatch(value, &format!("the name of {kind}"), None),
        }
    }
}
