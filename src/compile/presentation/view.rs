//! One table or plot, and the ways to read its settings.

use std::collections::HashSet;

use crate::compile::Compiler;
use crate::compile::declare::Settings;
use crate::compile::reporter::{Checked, Reported, each, error, quoted, suggestion};
use crate::compile::tree::{items, name_of};
use crate::compile::value::{Located, Needs};
use crate::compile::words::brief;
use crate::diagnostic::Span;
use crate::ir::Request;
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind, Name};

pub struct View<'a, 'b> {
    pub compiler: &'b mut Compiler<'a>,
    pub settings: Settings<'a>,
    pub all: &'b [Request],
    /// The requests that it shows.
    pub from: Vec<&'b Request>,
}

impl<'a, 'b> View<'a, 'b> {
    pub fn fail<T>(
        &mut self,
        message: impl Into<String>,
        span: Span,
        help: impl Into<String>,
    ) -> Checked<T> {
        self.compiler.fail(error(message, span, "").help(help))
    }

    /// For what is not of the form wanted, unless that is because of a syntax error.
    pub fn misshapen<T>(
        &mut self,
        expression: &Expression,
        wanted: &str,
        example: &str,
    ) -> Checked<T> {
        if matches!(expression.kind, ExpressionKind::Broken) {
            return Err(Reported);
        }

        let message = format!("`{}` is not {wanted}", brief(expression));
        let help = format!("write it as in `{example}`");
        self.fail(message, expression.span, help)
    }

    pub fn required(&mut self, key: &str, example: &str) -> Checked<&'a Expression> {
        self.settings
            .required(key, example, &mut self.compiler.reporter)
    }

    pub fn optional<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Self, &'a Expression) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.settings
            .get(key)
            .map(|expression| read(self, expression))
            .transpose()
    }

    pub fn map(
        &mut self,
        expression: &'a Expression,
        example: &str,
    ) -> Checked<&'a [(Expression, Expression)]> {
        match &self.followed(expression).kind {
            ExpressionKind::Map(entries) => Ok(entries),
            _ => self.misshapen(expression, "a map", example),
        }
    }

    pub fn request(&self, name: &Name) -> Option<&'b Request> {
        self.all
            .iter()
            .find(|request| is_named(&request.heading.name, name))
    }

    /// What a name of the file stands for, as written, so that tables can share one map or list.
    pub fn followed(&self, mut expression: &'a Expression) -> &'a Expression {
        let declared = self.compiler.declared;

        for _ in 0..limits::NESTING {
            expression = match &expression.kind {
                ExpressionKind::Parenthesized(inner) => inner,
                ExpressionKind::Name(name) if let Some(index) = declared.let_named(&name.key) => {
                    self.compiler.doubts.use_let(index);
                    declared.lets[index].value
                }
                _ => break,
            };
        }

        expression
    }

    pub fn read_from(&mut self) -> Checked<()> {
        let from = self.required("from", "rebuild")?;
        self.from = self.requests(from)?;
        Ok(())
    }

    pub fn requests(&mut self, written: &'a Expression) -> Checked<Vec<&'b Request>> {
        let list = match name_of(written) {
            Some(name) if self.request(name).is_some() => written,
            _ => self.followed(written),
        };

        let names = each(items(list).iter().map(|item| match name_of(item) {
            Some(name) => Ok(name),
            None => self.misshapen(item, "the name of a request", "from = [ofl, rebuild]"),
        }))?;
        if names.is_empty() {
            return self.fail("this list names no request", list.span, "name at least one");
        }

        let mut requests = each(names.into_iter().map(|name| self.known_request(name)))?;
        let mut seen = HashSet::new();
        requests.retain(|request| seen.insert(&request.heading.name));
        Ok(requests)
    }

    fn known_request(&mut self, name: &Name) -> Checked<&'b Request> {
        if let Some(request) = self.request(name) {
            return Ok(request);
        }

        let declared = self.compiler.declared;
        if declared.request_names.get(&name.key).is_some() || declared.may_be_missing(&name.key) {
            return Err(Reported);
        }

        let message = format!("there is no request named `{}`", name.text);
        let help = suggestion(
            &name.key,
            declared.request_names.names(|_| true),
            "requests",
        );
        self.fail(message, name.span, help)
    }

    pub fn evaluated(&mut self, expression: &'a Expression) -> Checked<Located> {
        self.compiler.detached_value(expression)
    }

    /// The number, and its unit as the output writes it.
    pub fn number(&mut self, value: &Located) -> Checked<(f64, String)> {
        let scalar = self.compiler.permitted(value, "this", Needs::NOTHING)?;
        let number = scalar.constant().unwrap_or_default();

        Ok((number, scalar.unit.to_string()))
    }

    pub fn text(&mut self, expression: &'a Expression) -> Checked<String> {
        self.compiler.detached_text(expression)
    }

    /// The key of a map: a bare name, or text.
    pub fn label(&mut self, key: &'a Expression) -> Checked<String> {
        match name_of(key) {
            Some(name) => Ok(name.text.clone()),
            None => self.text(key),
        }
    }
}

/// "`rebuild`" or "`ofl` or `rebuild`"
pub fn requests_in_words(requests: &[&Request]) -> String {
    let names: Vec<_> = requests
        .iter()
        .map(|own| own.heading.name.as_str())
        .collect();
    quoted(&names, "or")
}

pub fn is_named(text: &str, name: &Name) -> bool {
    text.to_lowercase() == name.key
}

/// "in `t`" or "a plain number"
pub fn unit_in_words(unit: &str) -> String {
    if unit.is_empty() {
        "a plain number".into()
    } else {
        format!("in `{unit}`")
    }
}
