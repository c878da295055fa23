//! Taking a value as the kind of thing that its place demands.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::chance::{drawn, is_a_distribution};
use super::needs::not_known_here;
use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::compile::words::{counted, rounded};
use crate::ir::Domain;
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    pub fn kind_of(&self, value: &Value) -> String {
        match value {
            Value::Scalar(scalar) if scalar.truth => "a condition".into(),
            Value::Scalar(scalar) => scalar.unit.in_words(),
            Value::Text(_) => "text".into(),
            Value::Name(name) => self.declared.describe(&name.key).unwrap_or("a word").into(),
            Value::List(_) => "a list".into(),
            Value::Map(_) if value.is_by_year() => "a map by year".into(),
            Value::Map(_) => "a map".into(),
            Value::Row(..) => "a row of a table".into(),
            Value::Model(model) => format!("`{}(…)`", model.form.signature().name),
            Value::Applied(..) => "a curve".into(),
        }
    }

    pub fn mismatch<T>(&mut self, value: &Located, wanted: &str, help: Option<&str>) -> Checked<T> {
        let kind = self.kind_of(&value.value);
        let message = format!("this must be {wanted}, but is {kind}");

        let mut error = value.with_origin(error(message, value.span, kind));
        error.help = help.map(str::to_owned);
        self.fail(error)
    }

    /// A number, even if it has no value.
    pub fn maybe_flawed(&mut self, value: &Located) -> Checked<Scalar> {
        let help = match &value.value {
            Value::Scalar(scalar) => return Ok(scalar.clone()),
            model if is_a_distribution(model) => return drawn(self, value),
            by_year if by_year.is_by_year() => {
                let now = self.in_force(value)?;
                return self.maybe_flawed(&now);
            }
            Value::Name(name) if self.declared.request_names.get(&name.key).is_some() => {
                format!("name one of its results, as in `{}.effort`", name.text)
            }
            Value::Name(name) if self.is_part(&name.key) => {
                format!("name one of its quantities, as in `{}.landings`", name.text)
            }
            Value::List(_) => {
                "take its `mean` or `sum`, or try each value in turn with `sweep`".into()
            }
            Value::Row(..) => "name one of its columns after a dot".into(),
            _ => return self.mismatch(value, "a number", None),
        };

        self.mismatch(value, "a number", Some(&help))
    }

    pub fn scalar(&mut self, value: &Located) -> Checked<Scalar> {
        let scalar = self.maybe_flawed(value)?;

        match &scalar.flaw {
            Some(flaw) => self.fail_here(flaw.error.clone()),
            None => Ok(scalar),
        }
    }

    /// A number that reads nothing during the run but what is `allowed`.
    pub fn permitted(&mut self, value: &Located, name: &str, allowed: Needs) -> Checked<Scalar> {
        let scalar = self.scalar(value)?;
        let excess = scalar.needs.without(allowed);
        if excess == Needs::NOTHING {
            return Ok(scalar);
        }

        let formula = self.scope.without_lets(&scalar.formula);
        let error = not_known_here(name, &formula, excess, allowed, value.span);
        self.fail(value.with_origin(error))
    }

    /// Its range is checked where it is a constant, or a map of constants by year.
    pub fn demand(&mut self, value: &Located, wanted: Wanted, allowed: Needs) -> Checked<Scalar> {
        let scalar = self.permitted(value, wanted.name, allowed)?;

        if scalar.unit != wanted.unit {
            let error = scalar.unit.instead_of(wanted.unit, wanted.name, value.span);
            return self.fail(value.with_origin(error));
        }

        if let Some(number) = wanted.outlier(&scalar.formula) {
            let error = wanted.out_of_range(scalar.at(value.span), number);
            return self.fail_here(value.with_origin(error));
        }

        Ok(scalar)
    }

    pub fn number(&mut self, value: &Located, wanted: Wanted) -> Checked<f64> {
        let scalar = self.demand(value, wanted, Needs::NOTHING)?;
        Ok(scalar.constant().unwrap_or_default())
    }

    /// For a setting that has a usual range.
    pub fn usual_number(&mut self, value: &Located, wanted: Wanted) -> Checked<f64> {
        let number = self.number(value, wanted)?;

        self.warnings().check_usual(wanted.name, &[number], value);
        Ok(number)
    }

    /// The items of a list. A mistake that they all share is shown on the whole list.
    pub fn numbers(&mut self, list: &Located, wanted: Wanted) -> Checked<Vec<f64>> {
        let items = list.items();

        let mut scalars = items.iter().map(Located::scalar);
        if let Some(first) = items.first()
            && scalars.all(|scalar| scalar.is_some_and(|scalar| scalar.unit != wanted.unit))
        {
            self.number(&list.with(first.value.clone()), wanted)?;
        }

        items.iter().map(|item| self.number(item, wanted)).collect()
    }

    pub fn whole(
        &mut self,
        value: &Located,
        name: &str,
        range: RangeInclusive<u64>,
    ) -> Checked<u64> {
        let number = self.number(value, Wanted::plain(name, Domain::Any))?;

        let is_too_large = number > *range.end() as f64;
        if !is_too_large && number.fract() == 0.0 && number >= *range.start() as f64 {
            return Ok(number as u64);
        }

        let least = counted(*range.start());
        let most = counted(*range.end());
        let label = format!("this is {}", rounded(number));

        let error = if is_too_large {
            let size = if number < 1e15 {
                counted(number.ceil() as u64)
            } else {
                rounded(number)
            };

            let message = format!("{name} is {size}; the limit is {most}");
            error(message, value.span, label).help("lower it")
        } else {
            let message = format!("{name} must be a whole number, {least} or more");
            error(message, value.span, label).help(format!("it may be from {least} to {most}"))
        };

        self.fail_here(value.with_origin(error))
    }

    pub fn truth(&mut self, value: &Located, name: &str) -> Checked<bool> {
        let scalar = self.permitted(value, name, Needs::NOTHING)?;
        if scalar.truth {
            Ok(scalar.constant() != Some(0.0))
        } else {
            self.mismatch(value, "`true` or `false`", None)
        }
    }

    pub fn text(&mut self, expression: &'a Expression) -> Checked<Rc<str>> {
        let value = self.evaluate(expression)?;
        match &value.value {
            Value::Text(text) => Ok(text.clone()),
            _ => self.mismatch(&value, "text", Some("put it in double quotes")),
        }
    }
}
