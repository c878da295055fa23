//! Calls, and the matching of their arguments.

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, each, error, quoted, suggestion};
use crate::compile::value::{FORMS, Located, Operation, Scalar, Value};
use crate::diagnostic::{Span, nearest_name};
use crate::ir::{Definition, FUNCTIONS, Operator, ParameterKind};
use crate::syntax::tree::{Argument, Expression, Name};

use super::summary::SUMMARIES;

/// A call as it is written.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub function: &'a Name,
    pub arguments: &'a [Argument],
    pub span: Span,
}

impl<'a> Compiler<'a> {
    pub(super) fn call(
        &mut self,
        function: &'a Name,
        arguments: &'a [Argument],
        span: Span,
    ) -> Checked<Located> {
        let (call, key) = (
            Call {
                function,
                arguments,
                span,
            },
            function.key.as_str(),
        );
        self.nested(1, span, |compiler| match key {
            "min" => compiler.extreme(Operator::Minimum, call),
            "max" => compiler.extreme(Operator::Maximum, call),
            "rows" => compiler.rows(call),
            "column" => compiler.column(call),
            _ if SUMMARIES.contains(&key) => compiler.summary_call(call),
            _ if FORMS.iter().any(|form| form.name == key) => compiler.model_call(call),
            _ => match FUNCTIONS.iter().find(|definition| definition.name == key) {
                Some(definition) => compiler.function_call(definition, call),
                None => compiler.unknown_function(call),
            },
        })
    }

    /// The argument for each parameter; only the first may go unnamed. Those that are `required` are present.
    pub fn bind(
        &mut self,
        call: Call<'a>,
        parameters: &[&str],
        required: impl Fn(usize) -> bool,
        example: &str,
    ) -> Checked<Vec<Option<&'a Expression>>> {
        let function = &call.function.key;
        let usage = || format!("write it as in `{example}`");
        if let Some(unnamed) = call
            .arguments
            .iter()
            .skip(1)
            .find(|argument| argument.name.is_none())
        {
            let message =
                format!("only the first argument of `{function}` may go without its name");
            return self.fail(error(message, unnamed.value.span, "needs a name").help(usage()));
        }
        let mut bound = vec![None; parameters.len()];
        let place = |argument: &'a Argument| {
            let index = match &argument.name {
                None => 0,
                Some(name) => parameters
                    .iter()
                    .position(|known| *known == name.key)
                    .map_or_else(
                        || {
                            let error = error(
                                format!("`{function}` has no argument `{}`", name.text),
                                name.span,
                                "unknown",
                            );
                            self.fail(error.help(suggestion(
                                &name.key,
                                parameters.iter().copied(),
                                "arguments",
                            )))
                        },
                        Ok,
                    )?,
            };
            let Some(earlier) = bound[index].replace(&argument.value) else {
                return Ok(());
            };
            let error = error(
                format!("`{}` is given twice", parameters[index]),
                argument.value.span,
                "again",
            );
            self.fail(error.at(earlier.span, "first here").help(usage()))
        };
        each(call.arguments.iter().map(place))?;
        let missing =
            (0..parameters.len()).filter(|&index| required(index) && bound[index].is_none());
        let missing: Vec<_> = missing.map(|index| parameters[index]).collect();
        if missing.is_empty() {
            return Ok(bound);
        }
        self.fail(
            error(
                format!("`{function}` needs {}", quoted(&missing, "and")),
                call.span,
                "incomplete",
            )
            .help(usage()),
        )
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
                    let truth = parameter.kind == ParameterKind::Switch;
                    let default = || {
                        Value::Scalar(Scalar {
                            truth,
                            ..Scalar::plain(parameter.default.unwrap_or_default())
                        })
                    };
                    argument.map_or_else(
                        || Ok(default().at(call.span)),
                        |argument| self.evaluate(argument),
                    )
                }),
        )?;
        self.apply(
            Operation::Function(definition.function),
            &arguments,
            call.span,
        )
    }

    fn extreme(&mut self, operator: Operator, call: Call<'a>) -> Checked<Located> {
        let word = &call.function.key;
        if call.arguments.len() < 2
            || call
                .arguments
                .iter()
                .any(|argument| argument.name.is_some())
        {
            let help = format!(
                "write it as in `{word}(1, x)`; over a list, or over years, write `{word}imum(x)`"
            );
            return self.fail(
                error(
                    format!("`{word}` takes two or more values, without names"),
                    call.span,
                    "",
                )
                .help(help),
            );
        }
        let values = each(
            call.arguments
                .iter()
                .map(|argument| self.evaluate(&argument.value)),
        )?;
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
            [] => self.fail_here(
                error("this list is empty", span, "").help("give it at least one value"),
            ),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = values.split_at(values.len().div_ceil(2));
                let (left, right) = (
                    self.fold(operator, left, span)?,
                    self.fold(operator, right, span),
                );
                self.binary(operator, Ok(left), right, span)
            }
        }
    }

    fn unknown_function(&mut self, call: Call<'a>) -> Checked<Located> {
        let name = call.function;
        let known = (FUNCTIONS
            .iter()
            .map(|function| function.name)
            .chain(FORMS.iter().map(|form| form.name)))
        .chain(SUMMARIES)
        .chain(["min", "max", "rows", "column"]);
        let (message, help) = match name.key.as_str() {
            "at" => (
                "`at(…)` needs a quantity after it".into(),
                "write it as in `at(spr = 40%).dead_catch`".into(),
            ),
            "probability" => (
                "`probability` stands only in a `target`".into(),
                "name the condition with `let`: over replicates, its mean is the probability"
                    .into(),
            ),
            key => (
                format!("unknown function `{}`", name.text),
                match nearest_name(key, known).or((key == "log").then_some("ln")) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "the language reference lists the functions".to_owned(),
                },
            ),
        };
        self.reporter
            .report(error(message, name.span, "").help(help));
        Err(Reported)
    }
}
