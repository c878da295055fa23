//! `x.name` and `x[…]`

use std::rc::Rc;

use super::arguments::Call;
use super::chance::is_a_distribution;
use super::earlier::{Years, in_years, moving_index};
use super::history::{means_the_history, past_values};
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::decision_analysis::analysis_result;
use crate::compile::declare::made_name;
use crate::compile::reporter::{Checked, error, suggestion, warning};
use crate::compile::tree::{Suffix, suffixes};
use crate::compile::value::{Located, Needs, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::{AtAge, Quantity};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

impl<'a> Compiler<'a> {
    pub(super) fn postfix(&mut self, expression: &'a Expression) -> Checked<Located> {
        let (base, suffixes) = suffixes(expression);
        let mut rest = &suffixes[..];
        let span = expression.span;

        // The files of another stock know nothing of our requests.
        let is_ours = self.declared.other_stock_at(span).is_none();
        if let ExpressionKind::Name(name) = &base.kind
            && is_ours
            && let Some(result) = analysis_result(self, name, rest, span)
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
            ExpressionKind::Name(name) if means_the_history(self, name) => {
                past_values(self, &mut rest, span)?
            }
            ExpressionKind::Name(name) if is_ours && self.owns_field(name, rest) => {
                Value::Name(Rc::new(name.clone())).at(name.span)
            }
            ExpressionKind::Name(name) if is_ours && self.at_age_called(&name.key).is_some() => {
                let quantity = self.take_quantity(name, &mut rest)?;
                Value::Scalar(self.measure(quantity, None, span)?).at(span)
            }
            _ if matches!(rest[0], Suffix::Index(..)) => {
                self.over_years(|compiler| compiler.evaluate(base))?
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

    /// Whether the name is meant as a request, an area or some fleets, though a value may be called
    /// the same.
    fn owns_field(&self, name: &Name, suffixes: &[Suffix]) -> bool {
        let field = suffixes.iter().find_map(|suffix| match suffix {
            Suffix::Field(field) => Some(field.key.as_str()),
            Suffix::Index(..) => None,
        });

        let Some(field) = field else {
            return false;
        };

        let index = self.declared.request_names.get(&name.key);
        let request = index.map(|index| &self.declared.requests[index]);
        if request.is_none() && !self.is_part(&name.key) {
            return false;
        }

        let is_known = match (Quantity::named(field), request) {
            (_, Some(_)) if self.is_part(field) => true,
            // A value's own `.ssb0` wins over the language's.
            (Some(quantity), _) if quantity.gives_way() => {
                request.is_some_and(|own| own.let_named(field).is_some())
            }
            (Some(_), _) => true,
            (None, _) => request.is_some_and(|own| own.has_result(field)),
        };

        is_known || !self.is_value(&name.key)
    }

    fn take_suffix(
        &mut self,
        value: &Located,
        rest: &mut &[Suffix<'a>],
        span: Span,
    ) -> Checked<Located> {
        let suffix = rest[0];

        if let Value::Name(name) = &value.value
            && let Some(request) = self.declared.at(name.span).request_names.get(&name.key)
        {
            self.check_is_unambiguous(name, suffix, span);
            return self.reference(request, rest, span);
        }

        *rest = &rest[1..];
        match suffix {
            Suffix::Field(name)
                if let (Value::Name(part), Some(Suffix::Index(..))) =
                    (&value.value, rest.first())
                    && AtAge::named(&name.key).is_some()
                    && self.is_part(&part.key) =>
            {
                let part = self.part(part)?;
                let quantity = self.take_quantity(name, rest)?;
                Ok(Value::Scalar(self.measure(quantity, Some(&part), span)?).at(span))
            }
            Suffix::Field(name) => self.field(value, name, span),
            Suffix::Index([index], span) if index.name.is_none() => {
                self.index(value, &index.value, span)
            }
            Suffix::Index(_, span) => {
                let message = "these brackets take one year, or a range of years";
                self.fail(error(message, span, "").help("as in `ssb[2032]`"))
            }
        }
    }

    fn check_is_unambiguous(&mut self, request: &Name, suffix: Suffix, span: Span) {
        if self.is_part(&request.key)
            && matches!(suffix, Suffix::Field(field) if Quantity::is_established(&field.key))
        {
            let kind = self.declared.describe(&request.key).unwrap_or("a group");
            let message = format!("`{}` is both a request and {kind}", request.text);
            let warning = warning(
                Warning::AmbiguousName,
                message,
                span,
                "this is the request's",
            );
            self.warn(warning.help("rename the request to tell them apart"));
        }
    }

    fn field(&mut self, value: &Located, name: &Name, span: Span) -> Checked<Located> {
        match &value.value {
            Value::Name(part) if self.is_part(&part.key) => {
                let part = self.part(part);
                if let Ok(whole) = &part
                    && let Some(seasonal) = self.part_in_season(whole, name)
                {
                    let name = made_name(seasonal?.name.into(), span);
                    return Ok(Value::Name(Rc::new(name)).at(span));
                }

                let quantity = self.quantity(name)?;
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
        let message = format!("this map has no key `{key}`");
        let help = suggestion(key, keys, "keys");
        self.fail_here(error(message, span, "").help(help))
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
            (Value::Map(_), _) if let Some(moving) = moving_index(self, value, index, span)? => {
                Ok(moving)
            }
            (Value::Map(_), _) => self.for_years(index, span, |compiler, year| {
                compiler.with(&[(Slot::YEAR, year)], |compiler| compiler.in_force(value))
            }),
            (Value::Scalar(scalar), _) if scalar.needs.any_of(Needs::YEARLY) => {
                in_years(self, value, index, span)
            }
            (model, _) if is_a_distribution(model) => in_years(self, value, index, span),
            (Value::Scalar(_), _) if Years::moving(self, index)?.is_some() => Ok(value.clone()),
            (Value::Scalar(_), _) if self.scope.projected_years().is_some() => {
                self.for_years(index, span, |_, _| Ok(value.clone()))
            }
            _ => self.mismatch(value, "a map, or a value for each year", None),
        }
    }
}
