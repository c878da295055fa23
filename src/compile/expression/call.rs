//! Calls of functions.

use super::arguments::Call;
use super::summary::{SUMMARIES, summary_call, summary_kind};
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{FORMS, Located, Operation, Scalar, Value};
use crate::diagnostic::{Diagnostic, Span, nearest_name};
use crate::ir::{Definition, FUNCTIONS, Operator, ParameterKind};
use crate::syntax::tree::{Expression, Name};

impl<'a> Compiler<'a> {
    pub(super) fn call(&mut self, call: Call<'a>) -> Checked<Located> {
        let key = call.function.key.as_str();

        self.nested(1, call.span, |compiler| match key {
            "min" => compiler.extreme(Operator::Minimum, call),
            "max" => compiler.extreme(Operator::Maximum, call),
            "rows" => compiler.rows(call),
            "column" => compiler.column(call),
            "columns" => compiler.columns(call),
            _ if let Some(kind) = summary_kind(key) => summary_call(compiler, kind, call),
            _ if FORMS.iter().any(|form| form.name == key) => compiler.model_call(call),
            _ => match FUNCTIONS.iter().find(|definition| definition.name == key) {
                Some(definition) => compiler.function_call(definition, call),
                None => compiler.fail(unknown_function(call.function)),
            },
        })
    }

    /// See [`Call::bind`].
    pub fn bind(
        &mut self,
        call: Call<'a>,
        parameters: &[&str],
        required: impl Fn(usize) -> bool,
        example: &str,
    ) -> Checked<Vec<Option<&'a Expression>>> {
        call.bind(parameters, required, example, &mut self.reporter)
    }

    fn function_call(&mut self, definition: &Definition, call: Call<'a>) -> Checked<Located> {
        let parameters = definition.parameters;
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
        let bound = self.bind(
            call,
            &names,
            |index| parameters[index].default.is_none(),
            definition.example,
        )?;

        let arguments = each(
            bound
                .into_iter()
                .zip(parameters)
                .map(|(argument, parameter)| {
                    if let Some(argument) = argument {
                        return self.evaluate(argument);
                    }

                    let mut default = Scalar::plain(parameter.default.unwrap_or_default());
                    default.truth = parameter.kind == ParameterKind::Switch;
                    Ok(Value::Scalar(default).at(call.span))
                }),
        )?;

        self.apply(
            Operation::Function(definition.function),
            &arguments,
            call.span,
        )
    }

    fn extreme(&mut self, operator: Operator, call: Call<'a>) -> Checked<Located> {
        let arguments = call.arguments;

        if arguments.len() < 2 || arguments.iter().any(|argument| argument.name.is_some()) {
            let word = &call.function.key;
            let message = format!("`{word}` takes two or more values, without names");
            let help = format!(
                "write it as in `{word}(1, x)`; over a list, or over years, write `{word}imum(x)`"
            );
            return self.fail(error(message, call.span, "").help(help));
        }

        let values = each(arguments.iter().map(|own| self.evaluate(&own.value)))?;
        self.fold(operator, &values, call.span)
    }

    /// Joins the halves, so that a long list makes a shallow formula.
    pub(super) fn fold(
        &mut self,
        operator: Operator,
        values: &[Located],
        span: Span,
    ) -> Checked<Located> {
        match values {
            [] => {
                let help = "give it at least one value";
                self.fail_here(error("this list is empty", span, "").help(help))
            }
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = values.split_at(values.len().div_ceil(2));
                let left = self.fold(operator, left, span)?;
                let right = self.fold(operator, right, span)?;
                self.apply(Operation::Binary(operator), &[left, right], span)
            }
        }
    }
}

fn unknown_function(name: &Name) -> Diagnostic {
    match name.key.as_str() {
        "at" => {
            let help = "write it as in `at(spr = 40%).dead_catch`";
            error("`at(…)` needs a quantity after it", name.span, "").help(help)
        }
        "probability" => {
            let help =
                "name the condition with `let`: over replicates, its mean is the probability";
            error("`probability` stands only in a `target`", name.span, "").help(help)
        }
        key => {
            let help = match nearest_function(key) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "the language reference lists the functions".to_owned(),
            };
            error(format!("unknown function `{}`", name.text), name.span, "").help(help)
        }
    }
}

fn nearest_function(key: &str) -> Option<&'static str> {
    let mut known: Vec<_> = FUNCTIONS.iter().map(|function| function.name).collect();
    known.extend(FORMS.iter().map(|form| form.name));
    known.extend(SUMMARIES.map(|(name, _)| name));
    known.extend(["min", "max", "rows", "column", "columns"]);

    nearest_name(key, known).or((key == "log").then_some("ln"))
}
