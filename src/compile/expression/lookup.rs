//! What a name means.

use std::rc::Rc;

use super::at_age::lacks_an_age;
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::declare::{BUILT_IN_GROUPS, Declarations, RequestBlock, made_name};
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{FORMS, Located, Needs, Scalar, Unit, Value};
use crate::diagnostic::{Diagnostic, nearest_name};
use crate::ir::{AtAge, FUNCTIONS, Finding, Formula, Part, Quantity};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

/// Words that some setting takes as its value.
pub(super) const WORDS: [&str; 12] = [
    super::part::TOTAL,
    "female",
    "male",
    "unfished",
    "equilibrium",
    "f0_1",
    "fmax",
    "fcrash",
    "fmed",
    "lower",
    "upper",
    "uniform",
];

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
        self.scope.let_named(key).is_some()
            || self.declared.let_named(key).is_some()
            || self.declared.swept_name(key).is_some()
    }

    fn named_value(&mut self, name: &Name) -> Option<Checked<Located>> {
        let key = name.key.as_str();

        if let Some(other) = self.declared.other_stock_at(name.span) {
            return self.value_in_other_stock(other, name);
        }

        if let Some(index) = self.scope.let_named(key) {
            return Some(self.request_let_in_use(index));
        }

        if let Some(slot) = self.slot_meant_by(key) {
            let id = self.bindings.read(slot);
            if id != UNBOUND {
                let swept = self.sweeps.value(slot, id).ok_or(Reported);
                return Some(swept.map(|swept| swept.value.clone()));
            }
        }

        let index = self.declared.let_named(key)?;
        self.doubts.use_let(index);
        Some(self.file_let(index))
    }

    /// A request's sweep replaces the file's let everywhere, but hides other names only within the
    /// request.
    fn slot_meant_by(&self, key: &str) -> Option<Slot> {
        let declared = self.declared;
        let swept = declared.swept_name(key)?;

        let is_meant = declared.values.get(key).is_none()
            || declared.let_named(key).is_some()
            || self
                .scope
                .request()
                .is_some_and(|request| declared.own_sweep(request, key).is_some());
        is_meant.then_some(Slot::swept(swept))
    }

    fn built_in(&mut self, name: &Name) -> Checked<Value> {
        if name.key == "year" {
            return Ok(self.year().into());
        }

        if let Some(own) = self
            .scope
            .request()
            .and_then(|request| request.finding(&name.key))
            && own.finding != Finding::ShortfallReplicates
        {
            return Ok(Scalar::new(Formula::Finding(own.finding), own.unit, Needs::FINDING).into());
        }

        if let Some(quantity) = self.quantity_called(&name.key) {
            return self.measure(quantity, None, name.span).map(Value::from);
        }

        let declared = self.declared.at(name.span);
        if declared.describe(&name.key).is_some() || WORDS.contains(&name.key.as_str()) {
            return Ok(Value::Name(Rc::new(name.clone())));
        }

        if let Some(swept) = declared.swept_name(&name.key) {
            return self.fail(self.unswept(name, Slot::swept(swept)));
        }

        if name.key == "blank" {
            return Ok(Scalar::new(Formula::Blank, Unit::NONE, Needs::BLANK).into());
        }

        if AtAge::named(&name.key).is_some() {
            return self.fail(lacks_an_age(name));
        }

        if declared.may_be_missing(&name.key) {
            Err(Reported)
        } else {
            self.fail(unknown_name(name, declared, self.scope.request()))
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

    fn unswept(&self, name: &Name, slot: Slot) -> Diagnostic {
        let Name { text, key, span } = name;

        let error = if self.declared.file_sweep(key).is_some() || self.scope.is_header() {
            let message = format!("`{text}` is swept, and this cannot differ from case to case");
            error(message, *span, "used here").help("write the values out, or use a `let`")
        } else {
            let help = format!("give it one for the other requests with `let {text} = …`");
            error(format!("`{text}` has no value here"), *span, "used here").help(help)
        };

        error.at(self.sweeps.name(slot).span, "swept here")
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
            Value::Scalar(scalar)
                if let Formula::Measure(measure) = &scalar.formula
                    && measure.part == Part::Total =>
            {
                let name = made_name(measure.quantity.name().into(), value.span);
                Ok(vec![Rc::new(name)])
            }
            Value::List(items) => {
                Ok(each(items.iter().map(|item| self.names_in(item, kind)))?.concat())
            }
            _ => self.mismatch(value, &format!("the name of {kind}"), None),
        }
    }
}

fn unknown_name(
    name: &Name,
    declared: &Declarations,
    request: Option<&RequestBlock>,
) -> Diagnostic {
    let Name { text, key, span } = name;
    let mut requests = declared.requests.iter();

    let help = if let Some(owner) = requests.find(|owner| owner.let_named(key).is_some()) {
        let owner = &owner.settings.name().text;
        format!("it belongs to a request: write `{owner}.{text}`")
    } else if let Some(example) = example_of_call(key) {
        format!("it is a function: write it as in `{example}`")
    } else if let Some(near) = nearest_name(key, known_names(declared, request)) {
        format!("did you mean `{near}`?")
    } else {
        format!("name a value with `let {text} = …`; text goes in quotes")
    };

    error(format!("unknown name `{text}`"), *span, "not declared").help(help)
}

fn example_of_call(key: &str) -> Option<&'static str> {
    let function = FUNCTIONS.iter().find(|function| function.name == key);
    let form = FORMS.iter().find(|form| form.name == key);

    function
        .map(|function| function.example)
        .or(form.map(|form| form.example))
}

fn known_names<'n>(declared: &'n Declarations, request: Option<&'n RequestBlock>) -> Vec<&'n str> {
    let mut known = Vec::new();

    if let Some(request) = request {
        known.extend(request.lets.iter().map(|own| own.name.text.as_str()));
    }

    known.extend(declared.sweeps.iter().map(|sweep| sweep.name.text.as_str()));
    known.extend(declared.values.names(|_| true));
    known.extend(declared.parts.names(|_| true));
    known.extend(declared.request_names.names(|_| true));

    known.extend(Quantity::STANDARD.map(|(name, _)| name));
    known.extend(Quantity::FURTHER.map(|(name, _)| name));
    known.extend(AtAge::ALL.map(|(name, _)| name));
    known.extend(BUILT_IN_GROUPS);
    known.extend(WORDS);
    known.extend(["year", "true", "false", "blank"]);

    known
}
