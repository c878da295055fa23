//! `x.name` and `x[…]`

use std::rc::Rc;

use super::call::Call;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, error, suggestion, warning};
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Quantity, SummaryKind};
use crate::syntax::tree::{Argument, Expression, ExpressionKind, Name};

#[derive(Clone, Copy)]
pub enum Suffix<'a> {
    Field(&'a Name),
    /// With the span of the whole expression up to its closing bracket.
    Index(&'a [Argument], Span),
}

pub fn suffixes(expression: &Expression) -> (&Expression, Vec<Suffix<'_>>) {
    let (mut base, mut suffixes) = (expression, Vec::new());
    loop {
        let (of, suffix) = match &base.kind {
            ExpressionKind::Field { of, name } => (of, Suffix::Field(name)),
            ExpressionKind::Index { of, arguments } => (of, Suffix::Index(arguments, base.span)),
            _ => break,
        };
        suffixes.push(suffix);
        base = of;
    }
    suffixes.reverse();
    (base, suffixes)
}

impl<'a> Compiler<'a> {
    pub(super) fn postfix(&mut self, expression: &'a Expression) -> Checked<Located> {
        let (base, suffixes) = suffixes(expression);
        let (mut rest, span) = (&suffixes[..], expression.span);
        if let ExpressionKind::Name(name) = &base.kind
            && let Some(result) = self.analysis_result(name, rest, span)
        {
            return result;
        }
        let mut value = match &base.kind {
            ExpressionKind::Call {
                function,
                arguments,
            } if function.key == "at" && matches!(rest[0], Suffix::Field(_)) => {
                let call = Call {
                    function,
                    arguments,
                    span: base.span,
                };
                Value::Scalar(self.at_call(call, &mut rest, span)?).at(span)
            }
            ExpressionKind::Name(name) if name.key == "at" => {
                Value::Scalar(self.tried(&mut rest, span)?).at(span)
            }
            ExpressionKind::Name(name) if self.owns_field(name, rest) => {
                Value::Name(Rc::new(name.clone())).at(name.span)
            }
            _ => self.evaluate(base)?,
        };
        while !rest.is_empty() {
            value = self.nested(1, span, |compiler| {
                compiler.take_suffix(&value, &mut rest, span)
            })?;
            value.span = span;
        }
        Ok(value)
    }

    /// Whether the name is meant as a request, an area or some fleets, though a value may be called the same.
    fn owns_field(&self, name: &Name, suffixes: &[Suffix]) -> bool {
        let Some(field) = suffixes.iter().find_map(|suffix| {
            if let Suffix::Field(name) = suffix {
                Some(name)
            } else {
                None
            }
        }) else {
            return false;
        };
        let request = self.declared.request_names.get(&name.key);
        let is_a_quantity = Quantity::named(&field.key).map(|quantity| quantity != Quantity::Ssb0);
        let is_known = is_a_quantity == Some(true)
            || request.is_some() && self.is_part(&field.key)
            || request.is_some_and(|request| match is_a_quantity {
                // A value's own `.ssb0` wins over the language's.
                Some(_) => self.declared.requests[request]
                    .let_named(&field.key)
                    .is_some(),
                None => self.has_result(request, &field.key),
            });
        (request.is_some() || self.is_part(&name.key)) && (is_known || !self.is_value(&name.key))
    }

    fn take_suffix(
        &mut self,
        value: &Located,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<Located> {
        if let Value::Name(name) = &value.value
            && let Some(request) = self.declared.request_names.get(&name.key)
        {
            if self.is_part(&name.key)
                && matches!(rest[0], Suffix::Field(field) if Quantity::named(&field.key).is_some())
            {
                let kind = self.declared.describe(&name.key).unwrap_or("a group");
                let warning = warning(
                    Warning::AmbiguousName,
                    format!("`{}` is both a request and {kind}", name.text),
                    span,
                    "this is the request's",
                );
                self.warn(warning.help("rename the request to tell them apart"));
            }
            return self.reference(request, rest, span);
        }
        let suffix = rest[0];
        *rest = &rest[1..];
        match suffix {
            Suffix::Field(name) => self.field(value, name, span),
            Suffix::Index(
                [
                    Argument {
                        name: None,
                        value: index,
                    },
                ],
                span,
            ) => self.index(value, index, span),
            Suffix::Index(_, span) => self.fail(
                error(
                    "these brackets take one year, or a range of years",
                    span,
                    "",
                )
                .help("as in `ssb[2032]`"),
            ),
        }
    }

    fn field(&mut self, value: &Located, name: &Name, span: Span) -> Checked<Located> {
        match &value.value {
            Value::Name(part) if self.is_part(&part.key) => {
                let (part, quantity) = (self.part(part), self.quantity(name)?);
                Ok(Value::Scalar(self.measure(quantity, Some(&part?), span)?).at(span))
            }
            Value::Row(sheet, row) => {
                let column = sheet.column_named(&name.text, name.span, &mut self.reporter)?;
                self.tables.note_column(span, sheet, column);
                Ok(Located::of_cell(sheet, *row, column, span))
            }
            Value::Map(_) if !value.value.is_by_year() => self.entry(value, &name.text, name.span),
            Value::Map(_) => self
                .in_force(value)
                .and_then(|now| self.field(&now, name, span)),
            Value::List(items)
                if items
                    .iter()
                    .all(|item| matches!(item.value, Value::Row(..) | Value::Map(_))) =>
            {
                let fields = items
                    .iter()
                    .map(|item| self.field(item, name, span))
                    .collect::<Checked<_>>()?;
                self.column_of(items, fields, span)
            }
            _ => {
                let message = format!("{} has no `.{}`", self.kind_of(&value.value), name.text);
                let help =
                    "a dot follows a request, an area, a fleet, a group, a map or a row of a table";
                self.fail(error(message, name.span, "").help(help))
            }
        }
    }

    fn entry(&mut self, map: &Located, key: &str, span: Span) -> Checked<Located> {
        if let Some(entry) = map.value.entry(&key.to_lowercase()) {
            return Ok(entry.clone());
        }
        let keys = if let Value::Map(entries) = &map.value {
            &entries[..]
        } else {
            &[]
        };
        let keys = keys
            .iter()
            .filter_map(|(key, _)| Some(key.word()?.text.as_str()));
        self.fail_here(
            error(format!("this map has no key `{key}`"), span, "")
                .help(suggestion(key, keys, "keys")),
        )
    }

    fn index(&mut self, value: &Located, index: &'a Expression, span: Span) -> Checked<Located> {
        match (&value.value, &index.kind) {
            (Value::Map(_), ExpressionKind::Name(key)) if value.value.entry(&key.key).is_some() => {
                self.entry(value, &key.text, key.span)
            }
            (Value::Map(_), _) if !value.value.is_by_year() => {
                let key = self.evaluate(index)?;
                match &key.value {
                    Value::Text(text) => self.entry(value, text, key.span),
                    Value::Name(name) => self.entry(value, &name.text, key.span),
                    _ => self.mismatch(&key, "a name or text", None),
                }
            }
            (Value::Map(_), _) => self.for_years(index, span, |compiler, year, _| {
                compiler.with(&[(Slot::YEAR, year)], |compiler| compiler.in_force(value))
            }),
            (Value::Scalar(scalar), _) if scalar.needs.any_of(Needs::YEARLY) => {
                self.for_years(index, span, |compiler, year, place| {
                    let one =
                        compiler.summarize(SummaryKind::Sum, value, (year..=year, place), span)?;
                    Ok(Value::Scalar(Scalar {
                        truth: scalar.truth,
                        ..one
                    })
                    .at(span))
                })
            }
            (Value::Scalar(_), _) if self.scope.projected_years().is_some() => {
                self.for_years(index, span, |_, _, _| Ok(value.clone()))
            }
            _ => self.mismatch(value, "a map, or a value for each year", None),
        }
    }

    /// The value in one year, or a list of them for a list of years.
    pub(super) fn for_years(
        &mut self,
        years: &'a Expression,
        span: Span,
        mut in_year: impl FnMut(&mut Self, i32, Span) -> Checked<Located>,
    ) -> Checked<Located> {
        let written = self.evaluate(years)?;
        let one = |year: &Located| {
            self.year_number(year, "this")
                .and_then(|year| in_year(self, year, years.span))
        };
        let mut values = written
            .items()
            .iter()
            .map(one)
            .collect::<Checked<Vec<_>>>()?;
        if matches!(written.value, Value::List(_)) {
            self.list(values, span)
        } else {
            Ok(values.remove(0))
        }
    }
}
