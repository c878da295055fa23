//! A call as it is written, and the matching of its arguments to parameters.

use crate::compile::reporter::{Checked, Reporter, each, error, quoted, suggestion};
use crate::diagnostic::Span;
use crate::syntax::tree::{Argument, Expression, ExpressionKind, Name};

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub function: &'a Name,
    pub arguments: &'a [Argument],
    pub span: Span,
}

impl<'a> Call<'a> {
    pub fn of(expression: &'a Expression) -> Option<Self> {
        match &expression.kind {
            ExpressionKind::Call {
                function,
                arguments,
            } => Some(Self {
                function,
                arguments,
                span: expression.span,
            }),
            _ => None,
        }
    }

    /// The argument for each parameter; only the first may go unnamed. Those that are `required`
    /// are present.
    pub(super) fn bind(
        self,
        parameters: &[&str],
        required: impl Fn(usize) -> bool,
        example: &str,
        reporter: &mut Reporter,
    ) -> Checked<Vec<Option<&'a Expression>>> {
        let function = &self.function.key;

        if let Some(unnamed) = self.arguments.iter().skip(1).find(|own| own.name.is_none()) {
            let message =
                format!("only the first argument of `{function}` may go without its name");
            let error = error(message, unnamed.value.span, "needs a name");
            return reporter.fail(error.help(usage(example)));
        }

        let mut bound = vec![None; parameters.len()];
        each(self.arguments.iter().map(|argument| {
            let index = self.position(argument, parameters, reporter)?;
            let Some(earlier) = bound[index].replace(&argument.value) else {
                return Ok(());
            };

            let message = format!("`{}` is given twice", parameters[index]);
            let error = error(message, argument.value.span, "again").at(earlier.span, "first here");
            reporter.fail(error.help(usage(example)))
        }))?;

        let mut missing = Vec::new();
        for (index, &name) in parameters.iter().enumerate() {
            if required(index) && bound[index].is_none() {
                missing.push(name);
            }
        }

        if missing.is_empty() {
            return Ok(bound);
        }

        let message = format!("`{function}` needs {}", quoted(&missing, "and"));
        reporter.fail(error(message, self.span, "incomplete").help(usage(example)))
    }

    fn position(
        self,
        argument: &Argument,
        parameters: &[&str],
        reporter: &mut Reporter,
    ) -> Checked<usize> {
        let Some(name) = &argument.name else {
            return Ok(0);
        };

        if let Some(index) = parameters.iter().position(|known| *known == name.key) {
            return Ok(index);
        }

        let message = format!("`{}` has no argument `{}`", self.function.key, name.text);
        let help = suggestion(&name.key, parameters.iter().copied(), "arguments");
        reporter.fail(error(message, name.span, "unknown").help(help))
    }
}

fn usage(example: &str) -> String {
    format!("write it as in `{example}`")
}
