//! Calls that describe a curve or a process.

use std::rc::Rc;

use super::arguments::Call;
use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::value::{FORMS, Form, Located, Model, Needs, Scalar, Takes, Unit, Value};
use crate::compile::warnings::Written;
use crate::diagnostic::Span;
use crate::ir::Domain;

impl<'a> Compiler<'a> {
    pub(super) fn model_call(&mut self, call: Call<'a>) -> Checked<Located> {
        let form = form_called(call).ok_or(Reported)?;
        let signature = form.signature();
        let parameters = signature.parameters;

        let names: Vec<&str> = parameters.iter().map(|own| own.name).collect();
        let is_required = |index: usize| parameters[index].required;
        let bound = self.bind(call, &names, is_required, signature.example)?;

        let arguments = each(bound.into_iter().enumerate().map(|(index, argument)| {
            let Some(argument) = argument else {
                return Ok(None);
            };

            let value = self.evaluate(argument)?;
            self.model_argument(form, index, &value).map(Some)
        }))?;

        Ok(Value::Model(Rc::new(Model { form, arguments })).at(call.span))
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

        self.check_argument(parameter.name, parameter.takes, Domain::Any, &value)?;
        Ok(value)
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
            Takes::List | Takes::Amounts | Takes::Distributions if value.items().is_empty() => {
                self.mismatch(value, "a list with a value in it", None)
            }
            Takes::List => self.numbers(value, wanted).map(drop),
            Takes::Amounts => {
                let unit = self.scalar(&value.items()[0])?.unit;
                self.numbers(value, Wanted { unit, ..wanted }).map(drop)
            }
            Takes::Distributions => Ok(()),
            Takes::Switch => self.truth(value, wanted.name).map(drop),
            Takes::Result => self.demand(value, wanted, Needs::RESULT).map(drop),
        }
    }

    /// Checks the ranges of the arguments, and how they stand to one another.
    pub fn check_model(&mut self, model: &Model, span: Span) -> Checked<()> {
        let signature = model.form.signature();
        let pairs = signature.parameters.iter().zip(&model.arguments);
        let given = pairs.filter_map(|(parameter, value)| Some((parameter, value.as_ref()?)));

        each(given.clone().map(|(parameter, value)| {
            self.check_argument(parameter.name, parameter.takes, parameter.domain, value)
        }))?;

        for (parameter, value) in given {
            if let Value::Scalar(scalar) = &value.value
                && let Some(number) = Written::of(scalar, value.span)
            {
                self.warnings()
                    .check_usual_argument(signature.name, parameter.name, number);
            }
        }

        if let Some(message) = conflict_in(model) {
            let help = format!("write it as in `{}`", signature.example);
            return self.fail_here(error(message, span, "").help(help));
        }

        Ok(())
    }

    /// The value as a checked model of one of `forms`, or none where it is something else.
    pub fn model_of(&mut self, value: &Located, forms: &[Form]) -> Checked<Option<Rc<Model>>> {
        match &value.value {
            Value::Model(model) if forms.contains(&model.form) => {
                self.check_model(model, value.origin)?;
                Ok(Some(model.clone()))
            }
            _ => Ok(None),
        }
    }
}

/// Of the forms with the call's name, the first that knows the most of its named arguments.
fn form_called(call: Call) -> Option<Form> {
    let names = call.arguments.iter().filter_map(|own| own.name.as_ref());
    let candidates = FORMS.iter().filter(|own| own.name == call.function.key);

    let best = candidates.rev().max_by_key(|signature| {
        let known = names.clone().filter_map(|own| signature.position(&own.key));
        known.count()
    })?;

    Some(best.form)
}

/// What is wrong with the arguments taken together.
fn conflict_in(model: &Model) -> Option<&'static str> {
    match model.form {
        Form::Logistic if model.number("a50") == model.number("a95") => {
            Some("`a50` and `a95` must differ")
        }
        Form::LogisticByLength if model.number("l50") == model.number("l95") => {
            Some("`l50` and `l95` must differ")
        }
        Form::SizeLimit => match (model.optional("min"), model.optional("max")) {
            (None, None) => Some("`size_limit` needs `min` or `max`"),
            (Some(min), Some(max)) if max <= min => Some("`max` must be above `min`"),
            _ => None,
        },
        Form::Shepherd if 5.0 * model.number("steepness") >= libm::pow(5.0, model.number("c")) => {
            Some("`steepness` must be below 5^(c − 1) in `shepherd`")
        }
        Form::Equilibrium if model.arguments.iter().flatten().count() != 1 => Some(
            "`equilibrium` takes one of `depletion`, `spr`, `effort`, `f`, `mean_f`, \
                 `apical_f` and `harvest_rate`",
        ),
        _ => None,
    }
}
