//! The values that a table or plot shows: `[REQUEST.][PART.]QUANTITY[[YEAR]][.STATISTIC] [as
//! UNIT]`.

use super::{View, is_named, unit_in_words};
use crate::compile::reporter::{Checked, Reported, each};
use crate::compile::value::Style;
use crate::diagnostic::Span;
use crate::ir::{Axis, DisplayUnit, Output, Request, Shown, Statistic};
use crate::syntax::tree::{Argument, Expression, ExpressionKind, Name, UnitWords};

/// A value, with what is known of the outputs that it stands for.
#[derive(Clone)]
pub struct Resolved<'b> {
    pub shown: Shown,
    pub span: Span,
    /// As the output writes it.
    pub unit: String,
    /// Not empty. With no area or fleet named, those of every area and fleet.
    pub outputs: Vec<(&'b Request, &'b Output)>,
}

impl Resolved<'_> {
    pub fn is_by_year(&self) -> bool {
        self.shown.year.is_none() && self.outputs.iter().any(|(_, output)| output.yearly)
    }
}

/// `east.ssb[2032].q50`, taken apart.
#[derive(Default)]
struct Path<'a> {
    names: Vec<&'a Name>,
    year: Option<&'a Expression>,
}

impl<'a> Path<'a> {
    fn of(expression: &'a Expression) -> Option<Self> {
        match &expression.kind {
            ExpressionKind::Name(name) => Some(Self {
                names: vec![name],
                year: None,
            }),
            ExpressionKind::Field { of, name } => Self::of(of).map(|path| Self {
                names: [path.names, vec![name]].concat(),
                ..path
            }),
            ExpressionKind::Index { of, arguments } => match (Self::of(of)?, &arguments[..]) {
                (path @ Self { year: None, .. }, [Argument { name: None, value }]) => Some(Self {
                    year: Some(value),
                    ..path
                }),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The expression without its `as`, and the unit that it names.
pub fn without_unit(expression: &Expression) -> (&Expression, Option<&UnitWords>) {
    match &expression.kind {
        ExpressionKind::ShownAs { value, unit } => (without_unit(value).0, Some(unit)),
        ExpressionKind::Parenthesized(inner) => without_unit(inner),
        _ => (expression, None),
    }
}

impl<'a, 'b> View<'a, 'b> {
    /// One value, a list, or a map from headings. An `as` after a list or map serves each value
    /// that has none.
    pub fn values(&mut self, expression: &'a Expression) -> Checked<Vec<Resolved<'b>>> {
        let (inner, unit) = without_unit(expression);
        match &inner.kind {
            ExpressionKind::List(items) if !items.is_empty() => {
                each(items.iter().map(|item| self.value(item, unit)))
            }
            ExpressionKind::Map(entries) if !entries.is_empty() => {
                each(entries.iter().map(|(key, item)| {
                    let heading = if let ExpressionKind::Name(name) = &key.kind {
                        Ok(name.text.clone())
                    } else {
                        self.text(key)
                    };
                    let mut value = self.value(item, unit)?;
                    value.shown.heading = Some(heading?);
                    Ok(value)
                }))
            }
            _ => Ok(vec![self.value(expression, None)?]),
        }
    }

    pub fn value(
        &mut self,
        expression: &'a Expression,
        shared_unit: Option<&'a UnitWords>,
    ) -> Checked<Resolved<'b>> {
        let (inner, unit) = without_unit(expression);
        let Some(mut path) = Path::of(inner) else {
            return self.not_a_value(inner);
        };
        let statistic = self.take_statistic(&mut path);
        let request = self.take_request(&mut path)?;
        let (part, quantity) = match path.names[..] {
            [quantity] => (None, quantity),
            [part, quantity] => (Some(part), quantity),
            _ => return self.not_a_value(inner),
        };
        let mut value = self.series(request, part, quantity, inner.span)?;
        value.shown.year = path.year.map(|year| self.year(&value, year)).transpose()?;
        value.shown.statistic = statistic
            .map(|(statistic, span)| self.statistic(&value, statistic, span))
            .transpose()?;
        let words = format!("`{}`", value.shown.path());
        value.shown.unit = unit
            .or(shared_unit)
            .map(|unit| self.display_unit(unit, &value.unit, &words))
            .transpose()?;
        Ok(value)
    }

    fn not_a_value<T>(&mut self, expression: &Expression) -> Checked<T> {
        if matches!(expression.kind, ExpressionKind::Broken) {
            return Err(Reported);
        }
        let help = "name a result, as in `abc`, `east.spr` or `depletion[2032]`; work anything \
                    else out with `let` in the request";
        self.fail("this is not the name of a result", expression.span, help)
    }

    fn take_statistic(&self, path: &mut Path<'a>) -> Option<(Statistic, Span)> {
        let [.., before, last] = path.names[..] else {
            return None;
        };
        let statistic = Statistic::POOLED
            .iter()
            .find(|statistic| statistic.name() == last.key)?;
        let outputs = || self.from.iter().flat_map(|request| &request.outputs);
        let is_quantity =
            |name: &Name| outputs().any(|output| is_named(&output.series.quantity, name));
        (is_quantity(before) || !is_quantity(last))
            .then(|| path.names.pop().map(|_| (*statistic, last.span)))?
    }

    /// A request wins over a fleet or an area of the same name, if it is one of those shown.
    fn take_request(&mut self, path: &mut Path<'a>) -> Checked<Option<&'b Request>> {
        let [first, _, ..] = path.names[..] else {
            return Ok(None);
        };
        let Some(request) = self.request(first) else {
            return Ok(None);
        };
        if self
            .from
            .iter()
            .any(|own| own.heading.name == request.heading.name)
        {
            path.names.remove(0);
            return Ok(Some(request));
        }
        if self.compiler.declared.parts.get(&first.key).is_some() {
            return Ok(None);
        }
        self.fail(
            format!("`{}` is not among the requests shown", first.text),
            first.span,
            "add it to `from`",
        )
    }

    fn year(&mut self, value: &Resolved, expression: &'a Expression) -> Checked<i32> {
        let yearly: Vec<_> = value
            .outputs
            .iter()
            .filter(|(_, output)| output.yearly)
            .map(|&(request, _)| request)
            .collect();
        if yearly.is_empty() {
            return self.fail(
                format!("`{}` is not given by year", value.shown.path()),
                expression.span,
                "leave the year out",
            );
        }
        match &self.chosen(&Axis::Year, &self.places(&yearly, &Axis::Year), expression)?[..] {
            [place] => place.key.parse().map_err(|_| Reported),
            _ => self.fail(
                "a value takes one year",
                expression.span,
                "choose several with `where = { year = 2019..2021 }`",
            ),
        }
    }

    fn statistic(
        &mut self,
        value: &Resolved,
        statistic: Statistic,
        span: Span,
    ) -> Checked<Statistic> {
        if value
            .outputs
            .iter()
            .any(|(request, _)| request.statistics.contains(&statistic))
        {
            return Ok(statistic);
        }
        let help =
            "statistics come with `replicates` or `pool`, and `min` and `max` only with `pool`";
        self.fail(
            format!("`{}` has no `{}`", value.shown.path(), statistic.name()),
            span,
            help,
        )
    }

    /// `words` name the value, which is in `unit`.
    pub fn display_unit(
        &mut self,
        written: &UnitWords,
        unit: &str,
        words: &str,
    ) -> Checked<DisplayUnit> {
        let is_percent = written.multiplier.is_none()
            && written
                .unit
                .as_ref()
                .is_some_and(|name| name.key == "percent");
        let style = if is_percent {
            Style::PERCENT
        } else {
            Style::of(written).or_else(|error| self.compiler.fail(error))?
        };
        let (size, name) = style.scale(style.unit());
        if written.unit.is_none() {
            return Ok(DisplayUnit {
                name: format!("{name} {unit}").trim_end().to_owned(),
                size,
            });
        }
        let is_ratio = is_percent && self.settings.written("ratio_to").is_some();
        if is_ratio || style.unit().to_string() == unit {
            return Ok(DisplayUnit { name, size });
        }
        let help = match unit {
            "" => "write `as percent`, or leave `as` out".to_owned(),
            "t" => "write a unit of weight, as in `as million lb` or `as thousand t`".to_owned(),
            "cm" => "write `as cm`, `as mm` or `as inch`".to_owned(),
            _ => "write only a multiplier, as in `as million`".to_owned(),
        };
        let name = if is_percent { "percent" } else { &name };
        self.fail(
            format!(
                "{words} is {}, so it cannot be shown as {name}",
                unit_in_words(unit)
            ),
            written.span,
            help,
        )
    }
}
