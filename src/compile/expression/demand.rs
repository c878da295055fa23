//! Taking a value as the kind of thing that its place demands.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::compile::words::{counted, rounded};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Domain, Formula};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

/// What a number must be, and its name in a message.
#[derive(Clone, Copy)]
pub struct Wanted<'n> {
    pub name: &'n str,
    pub unit: Unit,
    pub domain: Domain,
}

impl<'n> Wanted<'n> {
    pub fn plain(name: &'n str, domain: Domain) -> Self {
        Self {
            name,
            unit: Unit::NONE,
            domain,
        }
    }

    pub fn amount(name: &'n str, unit: Unit) -> Self {
        Self {
            name,
            unit,
            domain: Domain::NotNegative,
        }
    }
}

pub(super) fn out_of_range(
    name: &str,
    domain: Domain,
    scalar: &Scalar,
    value: f64,
    span: Span,
) -> Diagnostic {
    let error = error(
        format!("{name} {}", domain.demand()),
        span,
        format!("this is {}", scalar.show(value)),
    );
    if !scalar.style.percent && value > 1.0 && domain.contains(value / 100.0) {
        return error.help(format!("for a percentage, write `{}%`", rounded(value)));
    }
    match domain {
        Domain::BevertonHoltSteepness | Domain::RickerSteepness => {
            error.help("it is the share of unfished recruits that come of 20% of unfished SSB")
        }
        _ if value < 0.0 => error.help("check its sign"),
        _ => error.help("change it to a value in that range"),
    }
}

/// Adds the place that a name's value was written.
pub fn with_origin(error: Diagnostic, value: &Located) -> Diagnostic {
    if value.span.contains(value.origin) {
        error
    } else {
        error.at(value.origin, "the value comes from here")
    }
}

impl<'a> Compiler<'a> {
    pub fn kind_of(&self, value: &Value) -> String {
        match value {
            Value::Scalar(scalar) if scalar.truth => "a condition".into(),
            Value::Scalar(scalar) => scalar.unit.in_words(),
            Value::Text(_) => "text".into(),
            Value::Name(name) => self.declared.describe(&name.key).unwrap_or("a word").into(),
            Value::List(_) => "a list".into(),
            Value::Map(_) if value.is_by_year() => "a map by year".into(),
            Value::Map(_) => "a map".into(),
            Value::Row(..) => "a row of a table".into(),
            Value::Model(model) => format!("`{}(…)`", model.form.signature().name),
            Value::Applied(..) => "a curve".into(),
        }
    }

    pub fn mismatch<T>(&mut self, value: &Located, wanted: &str, help: Option<&str>) -> Checked<T> {
        let kind = self.kind_of(&value.value);
        let mut error = with_origin(
            error(
                format!("this must be {wanted}, but is {kind}"),
                value.span,
                kind,
            ),
            value,
        );
        error.help = help.map(str::to_owned);
        self.fail(error)
    }

    pub fn maybe_flawed(&mut self, value: &Located) -> Checked<Scalar> {
        let help = match &value.value {
            Value::Scalar(scalar) => return Ok(scalar.clone()),
            by_year if by_year.is_by_year() => {
                return self.in_force(value).and_then(|now| self.maybe_flawed(&now));
            }
            Value::Name(name) if self.declared.request_names.get(&name.key).is_some() => Some(
                format!("name one of its results, as in `{}.effort`", name.text),
            ),
            Value::Name(name) if self.is_part(&name.key) => Some(format!(
                "name one of its quantities, as in `{}.landings`",
                name.text
            )),
            Value::List(_) => {
                Some("take its `mean` or `sum`, or try each value in turn with `sweep`".into())
            }
            Value::Row(..) => Some("name one of its columns after a dot".into()),
            _ => None,
        };
        self.mismatch(value, "a number", help.as_deref())
    }

    pub fn scalar(&mut self, value: &Located) -> Checked<Scalar> {
        let scalar = self.maybe_flawed(value)?;
        scalar
            .flaw
            .clone()
            .map_or(Ok(scalar), |flaw| self.fail_here(flaw.error.clone()))
    }

    /// A number that reads nothing during the run but what is `allowed`.
    pub fn permitted(&mut self, value: &Located, name: &str, allowed: Needs) -> Checked<Scalar> {
        let scalar = self.scalar(value)?;
        let excess = scalar.needs.without(allowed);
        if excess == Needs::NOTHING {
            return Ok(scalar);
        }
        let (thing, help) = self.excess_in_words(&scalar, excess, allowed);
        self.fail(
            with_origin(
                error(
                    format!("{name} cannot use {thing}"),
                    value.span,
                    "not known here",
                ),
                value,
            )
            .help(help),
        )
    }

    fn excess_in_words(
        &self,
        scalar: &Scalar,
        excess: Needs,
        allowed: Needs,
    ) -> (String, &'static str) {
        const CONSTANT: &str =
            "it must be known before the run: give a number, or a `let` or `sweep` that holds one";
        let mut quantity = None;
        self.scope
            .without_lets(&scalar.formula)
            .contains(&mut |formula| {
                if let Formula::Measure(measure) = formula {
                    quantity = Some(measure)
                        .filter(|measure| super::measure::needs_of(measure).any_of(excess))
                        .cloned();
                }
                quantity.is_some()
            });
        let quantity = quantity.map_or("a quantity".into(), |measure| {
            format!("`{}`", measure.quantity.name())
        });
        let (thing, help) = if excess.any_of(Needs::QUANTITIES) {
            let help = match allowed {
                _ if allowed.any_of(Needs::FISHING) => {
                    "no fleet takes part in the global MSY, so it has no effort or F"
                }
                _ if allowed.any_of(Needs::STATE) => {
                    "that depends on the effort being sought; use `ssb`, `depletion`, `biomass`, or a catch at a stated \
                     effort such as `at(effort = 1).landings`"
                }
                _ => "take it from another request, as in `proxy.landings`",
            };
            (quantity.as_str(), help)
        } else if excess.any_of(Needs::SUMMARY | Needs::FINDING) {
            (
                "what is known only at the end of the request",
                "work it out in another request, and refer to that",
            )
        } else if excess.any_of(Needs::TRIED) {
            (
                "`at.ssb` or `at.depletion`",
                "they stand within the brackets of `at(…)`; elsewhere write `ssb` or `depletion`",
            )
        } else if excess.any_of(Needs::AT) {
            (
                "`at(…)`",
                "it stands in the `let` and `hold` lines of a projection",
            )
        } else if excess.any_of(Needs::SAME_YEAR) {
            (
                "a projection's result without its year",
                "name the year, as in `rebuild.landings[2030]`",
            )
        } else if excess.any_of(Needs::YEAR) {
            (
                "`year`",
                "there is no year here; a rule that uses it needs an end, as in `in 2025..2040`",
            )
        } else if excess.any_of(Needs::BY_YEAR) {
            (
                "a map by year",
                "there is no year here; pick one, as in `quota[2030]`",
            )
        } else {
            ("the result of a request", CONSTANT)
        };
        (
            thing.to_owned(),
            if allowed == Needs::NOTHING && excess.any_of(Needs::QUANTITIES) {
                CONSTANT
            } else {
                help
            },
        )
    }

    pub fn check_unit(
        &mut self,
        scalar: &Scalar,
        span: Span,
        name: &str,
        unit: Unit,
    ) -> Checked<()> {
        if scalar.unit == unit {
            Ok(())
        } else {
            self.fail(wrong_unit(scalar.unit, span, name, unit))
        }
    }

    /// Its range is checked where it is a constant, or a map of constants by year.
    pub fn demand(&mut self, value: &Located, wanted: Wanted, allowed: Needs) -> Checked<Scalar> {
        let scalar = self.permitted(value, wanted.name, allowed)?;
        if scalar.unit != wanted.unit {
            return self.fail(with_origin(
                wrong_unit(scalar.unit, value.span, wanted.name, wanted.unit),
                value,
            ));
        }
        let is_outside = |formula: &Formula| match *formula {
            Formula::Constant(number) if !wanted.domain.contains(number) => Some(number),
            _ => None,
        };
        let outside = match &scalar.formula {
            Formula::ByYear(entries) => entries.iter().find_map(|(_, entry)| is_outside(entry)),
            formula => is_outside(formula),
        };
        let Some(number) = outside else {
            return Ok(scalar);
        };
        self.fail_here(with_origin(
            out_of_range(wanted.name, wanted.domain, &scalar, number, value.span),
            value,
        ))
    }

    pub fn number(&mut self, value: &Located, wanted: Wanted) -> Checked<f64> {
        Ok(self
            .demand(value, wanted, Needs::NOTHING)?
            .constant()
            .unwrap_or_default())
    }

    /// For a setting that has a usual range.
    pub fn usual_number(&mut self, value: &Located, wanted: Wanted) -> Checked<f64> {
        self.number(value, wanted)
            .inspect(|&number| self.warnings().check_usual(wanted.name, &[number], value))
    }

    /// The items of a list. A mistake that they all share is shown on the whole list.
    pub fn numbers(&mut self, list: &Located, wanted: Wanted) -> Checked<Vec<f64>> {
        let has_wrong_unit =
            |item: &Located| matches!(&item.value, Value::Scalar(one) if one.unit != wanted.unit);
        if let Some(first) = list
            .items()
            .first()
            .filter(|_| list.items().iter().all(has_wrong_unit))
        {
            self.number(&list.with(first.value.clone()), wanted)?;
        }
        list.items()
            .iter()
            .map(|item| self.number(item, wanted))
            .collect()
    }

    pub fn whole(
        &mut self,
        value: &Located,
        name: &str,
        range: RangeInclusive<u64>,
    ) -> Checked<u64> {
        let number = self.number(value, Wanted::plain(name, Domain::Any))?;
        let (least, most) = (counted(*range.start()), counted(*range.end()));
        let (message, help) = if number > *range.end() as f64 {
            let size = if number < 1e15 {
                counted(number.ceil() as u64)
            } else {
                rounded(number)
            };
            (
                format!("{name} is {size}; the limit is {most}"),
                "lower it".into(),
            )
        } else if number.fract() != 0.0 || number < *range.start() as f64 {
            (
                format!("{name} must be a whole number, {least} or more"),
                format!("it may be from {least} to {most}"),
            )
        } else {
            return Ok(number as u64);
        };
        self.fail_here(
            with_origin(
                error(message, value.span, format!("this is {}", rounded(number))),
                value,
            )
            .help(help),
        )
    }

    pub fn year_number(&mut self, value: &Located, name: &str) -> Checked<i32> {
        let year = self.number(value, Wanted::plain(name, Domain::Any))?;
        if year.fract() == 0.0 && (0.0..=f64::from(limits::LAST_YEAR)).contains(&year) {
            return Ok(year as i32);
        }
        let error = error(
            format!("{name} must be a year"),
            value.span,
            format!("this is {}", rounded(year)),
        );
        let help = format!(
            "a year is a whole number from 0 to the limit of {}; a span is `2025..2030`",
            limits::LAST_YEAR
        );
        self.fail_here(with_origin(error, value).help(help))
    }

    pub fn evaluated_year(&mut self, expression: &'a Expression, name: &str) -> Checked<i32> {
        let value = self.evaluate(expression)?;
        self.year_number(&value, name)
    }

    /// One year, or consecutive ones.
    pub fn years(&mut self, expression: &'a Expression) -> Checked<RangeInclusive<i32>> {
        let years = match &expression.kind {
            ExpressionKind::Range {
                first,
                last,
                step: None,
            } => {
                let (first, last) = (
                    self.evaluated_year(first, "this"),
                    self.evaluated_year(last, "this"),
                );
                Some(first?..=last?)
            }
            _ => {
                let value = self.evaluate(expression)?;
                let years = value
                    .items()
                    .iter()
                    .map(|year| self.year_number(year, "this"))
                    .collect::<Checked<Vec<_>>>()?;
                let ends = years
                    .first()
                    .zip(years.last())
                    .map(|(&first, &last)| first..=last);
                ends.filter(|range| range.clone().eq(years.iter().copied()))
            }
        };
        let message = match years {
            Some(years) if !years.is_empty() => return Ok(years),
            Some(_) => "these years run backwards",
            None => "these years must follow one another",
        };
        self.fail_here(
            error(message, expression.span, "")
                .help("write one year, or a range such as `2025..2030`"),
        )
    }

    pub fn truth(&mut self, value: &Located, name: &str) -> Checked<bool> {
        let scalar = self.permitted(value, name, Needs::NOTHING)?;
        if scalar.truth {
            Ok(scalar.constant() != Some(0.0))
        } else {
            self.mismatch(value, "`true` or `false`", None)
        }
    }

    pub fn text(&mut self, expression: &'a Expression) -> Checked<Rc<str>> {
        let value = self.evaluate(expression)?;
        match &value.value {
            Value::Text(text) => Ok(text.clone()),
            _ => self.mismatch(&value, "text", Some("put it in double quotes")),
        }
    }
}

fn wrong_unit(found: Unit, span: Span, name: &str, unit: Unit) -> Diagnostic {
    let (message, label) = match (found, unit) {
        (Unit::NONE, _) => (
            format!("{name} needs a unit, as it is {}", unit.in_words()),
            "no unit".into(),
        ),
        (_, Unit::NONE) => (format!("{name} takes no unit"), found.in_words()),
        _ => (
            format!(
                "{name} must be {}, not {}",
                unit.in_words(),
                found.in_words()
            ),
            "wrong unit".into(),
        ),
    };
    let is_other_catch =
        [found, unit] == [Unit::WEIGHT, Unit::FISH] || [unit, found] == [Unit::WEIGHT, Unit::FISH];
    let aside = if is_other_catch {
        "; a catch is in weight, and with `_n` added in numbers"
    } else {
        ""
    };
    error(message, span, label).help(unit.advice() + aside)
}
