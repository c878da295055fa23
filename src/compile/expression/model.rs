//! Calls that describe a curve or a process.

use std::rc::Rc;

use super::Wanted;
use super::arguments::Call;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{FORMS, Form, Located, Model, Needs, Scalar, Takes, Unit, Value};
use crate::compile::warnings::Written;
use crate::diagnostic::Span;
use crate::ir::Domain;

impl<'a> Compiler<'a> {
    pub(super) fn model_call(&mut self, call: Call<'a>) -> Checked<Located> {
        let named = || {
            call.arguments
                .iter()
                .filter_map(|argument| argument.name.as_ref())
        };
        let forms = FORMS
            .iter()
            .rev()
            .filter(|form| form.name == call.function.key);
        let best = forms.max_by_key(|form| {
            named()
                .filter(|name| form.position(&name.key).is_some())
                .count()
        });
        let signature = best.ok_or(Reported)?;
        let names: Vec<_> = signature
            .parameters
            .iter()
            .map(|parameter| parameter.name)
            .collect();
        let bound = self.bind(
            call,
            &names,
            |index| signature.parameters[index].required,
            signature.example,
        )?;
        let argument = |(index, argument): (usize, Option<&'a _>)| {
            let checked = |argument| {
                self.evaluate(argument)
                    .and_then(|value| self.model_argument(signature.form, index, &value))
            };
            argument.map(checked).transpose()
        };
        let arguments = each(bound.into_iter().enumerate().map(argument))?;
        Ok(Value::Model(Rc::new(Model {
            form: signature.form,
            arguments,
        }))
        .at(call.span))
    }

    /// Checks an argument's kind and unit. Its range waits, since the call may stand in a branch
    /// that is not taken.
    pub fn model_argument(
        &mut self,
        form: Form,
        index: usize,
        value: &Located,
    ) -> Checked<Located> {
        let parameter = form.signature().parameters[index];
        let mut value = self.in_force(value)?;
        if let Value::Scalar(scalar) = &value.value {
            if scalar.flaw.is_some() {
                return Ok(value);
            }
            // A sharp edge is the same in every unit.
            if parameter.name == "width" && scalar.plain_whole() == Some(0.0) {
                value = value.with(Scalar {
                    unit: Unit::LENGTH,
                    ..scalar.clone()
                });
            }
        }
        self.check_argument(parameter.name, parameter.takes, Domain::Any, &value)
            .map(|()| value)
    }

    fn check_argument(
        &mut self,
        name: &str,
        takes: Takes,
        domain: Domain,
        value: &Located,
    ) -> Checked<()> {
        let name = format!("`{name}`");
        let wanted = Wanted::plain(&name, domain);
        match takes {
            Takes::Number(unit) => self.number(value, Wanted { unit, ..wanted }).map(drop),
            Takes::SpawningOutput => {
                let unit = self.spawning_unit(value.span)?;
                self.number(value, Wanted { unit, ..wanted }).map(drop)
            }
            Takes::List if value.items().is_empty() => {
                self.mismatch(value, "a list with a value in it", None)
            }
            Takes::List => self.numbers(value, wanted).map(drop),
            Takes::Switch => self.truth(value, wanted.name).map(drop),
            Takes::Result => self.demand(value, wanted, Needs::RESULT).map(drop),
        }
    }

    /// Checks the ranges of the arguments, and how they stand to one another.
    pub fn check_model(&mut self, model: &Model, span: Span) -> Checked<()> {
        let signature = model.form.signature();
        let given = signature
            .parameters
            .iter()
            .zip(&model.arguments)
            .filter_map(|(own, value)| Some((own, value.as_ref()?)));
        each(given.map(|(parameter, value)| {
            self.check_argument(parameter.name, parameter.takes, parameter.domain, value)
        }))?;
        for (parameter, value) in signature.parameters.iter().zip(&model.arguments) {
            if let Some(Located {
                value: Value::Scalar(scalar),
                span,
                ..
            }) = value
                && let Some(number) = Written::of(scalar, *span)
            {
                self.warnings()
                    .check_usual_argument(signature.name, parameter.name, number);
            }
        }
        let count = model.arguments.iter().flatten().count();
        let message = match model.form {
            Form::Logistic if model.number("a50") == model.number("a95") => {
                "`a50` and `a95` must differ"
            }
            Form::LogisticByLength if model.number("l50") == model.number("l95") => {
                "`l50` and `l95` must differ"
            }
            Form::SizeLimit => match (model.optional("min"), model.optional("max")) {
                (None, None) => "`size_limit` needs `min` or `max`",
                (Some(min), Some(max)) if max <= min => "`max` must be above `min`",
                _ => return Ok(()),
            },
            Form::Shepherd
                if 5.0 * model.number("steepness") >= libm::pow(5.0, model.number("c")) =>
            {
                "`steepness` must be below 5^(c − 1) in `shepherd`"
            }
            Form::Equilibrium if count != 1 => {
                "`equilibrium` takes one of `depletion`, `spr`, `effort` and `f`"
            }
            _ => return Ok(()),
        };
        self.fail_here(
            error(message, span, "").help(format!("write it as in `{}`", signature.example)),
        )
    }

    /// The value as a checked model of one of `forms`, or none where it is something else.
    pub fn model_of(&mut self, value: &Located, forms: &[Form]) -> Checked<Option<Rc<Model>>> {
        match &value.value {
            Value::Model(model) if forms.contains(&model.form) => self
                .check_model(model, value.origin)
                .map(|()| Some(model.clone())),
            _ => Ok(None),
        }
    }
}
