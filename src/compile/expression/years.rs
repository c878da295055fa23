//! Taking a value as a year or a span of years.

use std::ops::RangeInclusive;

use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Located, Value};
use crate::compile::words::rounded;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Domain;
use crate::limits::LAST_YEAR;
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> Compiler<'a> {
    pub fn year_number(&mut self, value: &Located, name: &str) -> Checked<i32> {
        let year = self.number(value, Wanted::plain(name, Domain::Any))?;
        if year.fract() == 0.0 && (0.0..=f64::from(LAST_YEAR)).contains(&year) {
            return Ok(year as i32);
        }

        let message = format!("{name} must be a year");
        let label = format!("this is {}", rounded(year));
        let help = format!(
            "a year is a whole number from 0 to the limit of {LAST_YEAR}; a span is `2025..2030`"
        );
        self.fail_here(value.with_origin(error(message, value.span, label).help(help)))
    }

    pub fn evaluated_year(&mut self, expression: &'a Expression, name: &str) -> Checked<i32> {
        let value = self.evaluate(expression)?;
        self.year_number(&value, name)
    }

    /// One year, or consecutive ones.
    pub fn years(&mut self, expression: &'a Expression) -> Checked<RangeInclusive<i32>> {
        let message = match self.consecutive_years(expression)? {
            Some(years) if !years.is_empty() => return Ok(years),
            Some(_) => "these years run backwards",
            None => "these years must follow one another",
        };

        let help = "write one year, or a range such as `2025..2030`";
        self.fail_here(error(message, expression.span, "").help(help))
    }

    fn consecutive_years(
        &mut self,
        expression: &'a Expression,
    ) -> Checked<Option<RangeInclusive<i32>>> {
        if let ExpressionKind::Range {
            first,
            last,
            step: None,
        } = &expression.kind
        {
            let first = self.evaluated_year(first, "this");
            let last = self.evaluated_year(last, "this");
            return Ok(Some(first?..=last?));
        }

        let mut years = Vec::new();
        for year in self.evaluate(expression)?.items() {
            years.push(self.year_number(year, "this")?);
        }

        let (Some(&first), Some(&last)) = (years.first(), years.last()) else {
            return Ok(None);
        };

        Ok((first..=last).eq(years).then_some(first..=last))
    }

    /// The value in one year, or a list of them for a list of years.
    pub(super) fn for_years(
        &mut self,
        years: &'a Expression,
        span: Span,
        mut in_year: impl FnMut(&mut Self, i32) -> Checked<Located>,
    ) -> Checked<Located> {
        let written = self.evaluate(years)?;

        let mut values = Vec::with_capacity(written.items().len());
        for year in written.items() {
            let year = self.year_number(year, "this")?;
            values.push(in_year(self, year)?);
        }

        match written.value {
            Value::List(_) => self.list(values, span),
            _ => Ok(values.remove(0)),
        }
    }
}

pub fn check_within(
    year: i32,
    projected: &RangeInclusive<i32>,
    span: Span,
) -> Result<(), Diagnostic> {
    if projected.contains(&year) {
        return Ok(());
    }

    let (first, last) = projected.clone().into_inner();
    let message = format!("{year} is outside the projection, which covers {first}..{last}");
    let help = "choose a year within it, or widen its `years`";
    Err(error(message, span, "not projected").help(help))
}
