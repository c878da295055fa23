//! The values that a table or plot shows:
//! `[REQUEST.][PART.]QUANTITY[[age = AGE]][[YEAR]][.STATISTIC] [as UNIT]`.

use std::collections::BTreeSet;

use super::places::{Place, places};
use super::series::Resolved;
use super::view::{View, is_named, unit_in_words};
use crate::compile::declare::made_name;
use crate::compile::expression::{how_to_add, is_an_age};
use crate::compile::reporter::{Checked, Reported, each};
use crate::compile::tree::{Suffix, name_of, suffixes};
use crate::compile::value::Style;
use crate::diagnostic::Span;
use crate::ir::{Axis, DisplayUnit, Request, Statistic};
use crate::syntax::tree::{Argument, Expression, ExpressionKind, Name, UnitWords};

/// `east.ssb[2032].q50`, taken apart.
struct Path<'a> {
    names: Vec<&'a Name>,
    age: Option<&'a Expression>,
    year: Option<&'a Expression>,
}

impl<'a> Path<'a> {
    fn of(expression: &'a Expression) -> Option<Self> {
        let (base, suffixes) = suffixes(expression);
        let mut path = Self {
            names: vec![name_of(base)?],
            age: None,
            year: None,
        };

        for suffix in suffixes {
            match suffix {
                Suffix::Field(name) => path.names.push(name),
                Suffix::Index([Argument { name: None, value }], _) if path.year.is_none() => {
                    path.year = Some(value);
                }
                Suffix::Index([age], _) if is_an_age(age) && path.age.is_none() => {
                    path.age = Some(&age.value);
                }
                Suffix::Index(..) => return None,
            }
        }

        Some(path)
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
                    let heading = self.label(key);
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
        let in_season = self.part_in_season(&path.names);
        let (part, quantity) = match path.names[..] {
            [quantity] => (None, quantity),
            [.., quantity] if in_season.is_some() => (in_season.as_ref(), quantity),
            [part, quantity] => (Some(part), quantity),
            _ => return self.not_a_value(inner),
        };

        let mut value = self.series(request, part, quantity, inner.span)?;
        if let Some(age) = path.age {
            value.shown.age = Some(self.age(&value, age)?);
        }

        if let Some(year) = path.year {
            value.shown.year = Some(self.year(&value, year)?);
        }

        if let Some((statistic, span)) = statistic {
            value.shown.statistic = Some(self.statistic(&value, statistic, span)?);
        }

        if let Some(unit) = unit.or(shared_unit) {
            let words = format!("`{}`", value.shown.path());
            value.shown.unit = Some(self.display_unit(unit, &value.unit, &words)?);
        }

        Ok(value)
    }

    /// What the output calls the part in `trawl.q1.landings` or `q1.landings`.
    fn part_in_season(&self, names: &[&Name]) -> Option<Name> {
        let declared = self.compiler.declared;

        match *names {
            [season, _] => {
                declared.name_in_season(&made_name("all".into(), season.span), &season.key)
            }
            [fleets, season, _] => declared.name_in_season(fleets, &season.key),
            _ => None,
        }
    }

    fn not_a_value<T>(&mut self, expression: &Expression) -> Checked<T> {
        if matches!(expression.kind, ExpressionKind::Broken) {
            return Err(Reported);
        }

        let help = "name a result, as in `abc`, `east.spr` or `depletion[2032]`; work anything \
                    else out with `let` in the request";
        self.fail("this is not the name of a result", expression.span, help)
    }

    /// A last name that could be a statistic or a quantity is a statistic only after a quantity.
    fn take_statistic(&self, path: &mut Path<'a>) -> Option<(Statistic, Span)> {
        let [.., before, last] = path.names[..] else {
            return None;
        };

        let statistic = Statistic::named(&last.key)?;

        let is_after_a_quantity = self.is_a_result(before)
            && (Statistic::is_established(&last.key) || self.request(before).is_none());
        if self.is_a_result(last) && !is_after_a_quantity {
            return None;
        }

        path.names.pop();
        Some((statistic, last.span))
    }

    fn is_a_result(&self, name: &Name) -> bool {
        let mut outputs = self.from.iter().flat_map(|request| &request.outputs);
        outputs.any(|output| is_named(&output.series.quantity, name))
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

        let message = format!("`{}` is not among the requests shown", first.text);
        self.fail(message, first.span, "add it to `from`")
    }

    fn year(&mut self, value: &Resolved, expression: &'a Expression) -> Checked<i32> {
        let yearly = value.sources.iter().filter(|own| own.output.yearly);
        let yearly: Vec<_> = yearly.map(|own| own.request).collect();
        if yearly.is_empty() {
            let message = format!("`{}` is not given by year", value.shown.path());
            return self.fail(message, expression.span, "leave the year out");
        }

        let years = places(&yearly, &Axis::Year, &self.compiler.layout);
        match &self.chosen(&Axis::Year, &years, expression)?[..] {
            [place] => place.key.parse().map_err(|_| Reported),
            _ => self.fail(
                "a value takes one year",
                expression.span,
                "choose several with `where = { year = 2019..2021 }`",
            ),
        }
    }

    fn age(&mut self, value: &Resolved, expression: &'a Expression) -> Checked<u16> {
        let ages = value.sources.iter().filter_map(|own| own.output.series.age);
        let ages = BTreeSet::from_iter(ages).into_iter();
        let ages = Vec::from_iter(ages.map(|age| Place::numbered(age.into())));
        if ages.is_empty() {
            let message = format!("`{}` is not given by age", value.shown.path());
            return self.fail(message, expression.span, "leave the age out");
        }

        match &self.chosen(&Axis::Age, &ages, expression)?[..] {
            [place] => place.key.parse().map_err(|_| Reported),
            _ => self.fail(
                "a value takes one age",
                expression.span,
                "choose several with `where = { age = 2..6 }`",
            ),
        }
    }

    fn statistic(
        &mut self,
        value: &Resolved,
        statistic: Statistic,
        span: Span,
    ) -> Checked<Statistic> {
        let lists = value.sources.iter().map(|own| &own.request.statistics);
        let mut lists = lists.filter(|list| !list.is_empty()).peekable();

        // A request that lacked an added quantile would drop out of the table unseen.
        let is_given = match statistic.added_level() {
            Some(_) => lists.peek().is_some() && lists.all(|list| list.contains(&statistic)),
            None => lists.any(|list| list.contains(&statistic)),
        };
        if is_given {
            return Ok(statistic);
        }

        let usual =
            "statistics come with `replicates` or `pool`, and `min` and `max` only with `pool`";
        let help = how_to_add(&statistic.to_string()).unwrap_or(usual.into());
        let message = format!("`{}` has no `{statistic}`", value.shown.path());
        self.fail(message, span, help)
    }

    /// `words` name the value, which is in `unit`.
    pub fn display_unit(
        &mut self,
        written: &UnitWords,
        unit: &str,
        words: &str,
    ) -> Checked<DisplayUnit> {
        let word = written.unit.as_ref().map(|name| name.key.as_str());
        let is_percent = written.multiplier.is_none() && word == Some("percent");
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
            "" => "write `as percent`, or leave `as` out",
            "t" => "write a unit of weight, as in `as million lb` or `as thousand t`",
            "cm" => "write `as cm`, `as mm` or `as inch`",
            _ => "write only a multiplier, as in `as million`",
        };

        let name = if is_percent { "percent" } else { &name };
        let message = format!(
            "{words} is {}, so it cannot be shown as {name}",
            unit_in_words(unit)
        );
        self.fail(message, written.span, help)
    }
}
