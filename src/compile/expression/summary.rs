//! `mean`, `sum` and their kin: over a list, or over the years of a projection.

use std::ops::RangeInclusive;

use super::arguments::Call;
use super::years::check_within;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Operator, Summary, SummaryKind};
use crate::syntax::tree::Expression;

pub const SUMMARIES: [&str; 7] = [
    "mean",
    "sum",
    "minimum",
    "maximum",
    "last",
    "ever",
    "first_year",
];

pub struct Years {
    pub range: RangeInclusive<i32>,
    /// Where they were asked for.
    pub span: Span,
}

impl<'a> Compiler<'a> {
    pub(super) fn summary_call(&mut self, call: Call<'a>) -> Checked<Located> {
        let word = call.function.key.as_str();
        let example = "mean(landings, last = 25)";
        let bound = self.bind(call, &["x", "years", "last"], |index| index == 0, example)?;
        let value = self.evaluate(bound[0].ok_or(Reported)?)?;

        let is_a_list = matches!(value.value, Value::List(_));
        if is_a_list && word != "first_year" && call.arguments.len() == 1 {
            return self.over_items(word, &value, call.span);
        }

        let mut years = self.summary_years(bound[1], bound[2], call.span)?;
        if word == "last" {
            years.range = *years.range.end()..=*years.range.end();
        }

        let scalar = self.scalar(&value)?;
        if matches!(word, "ever" | "first_year") {
            scalar
                .at(value.span)
                .check_is_a_condition(&mut self.reporter)?;
        }

        let mut summary = self.summarize(kind_of_summary(word), &value, years, call.span)?;
        summary.truth = scalar.truth && matches!(word, "ever" | "last" | "minimum" | "maximum");
        Ok(Value::Scalar(summary).at(call.span))
    }

    fn over_items(&mut self, word: &str, list: &Located, span: Span) -> Checked<Located> {
        let items = list.items();
        let result = match word {
            "minimum" => self.fold(Operator::Minimum, items, span),
            "maximum" => self.fold(Operator::Maximum, items, span),
            "ever" => self.fold(Operator::Or, items, span),
            "last" => self.fold(Operator::Add, &items[items.len().saturating_sub(1)..], span),
            _ => self.fold(Operator::Add, items, span),
        };

        if word != "mean" {
            return result.map(|result| result.value.at(span));
        }

        let count = Value::Scalar(Scalar::plain(items.len() as f64)).at(span);
        self.binary(Operator::Divide, result, Ok(count), span)
    }

    fn summary_years(
        &mut self,
        years: Option<&'a Expression>,
        last: Option<&'a Expression>,
        span: Span,
    ) -> Checked<Years> {
        let all = self.years_to_summarize(span)?;
        match (years, last) {
            (None, None) => Ok(Years { range: all, span }),
            (Some(years), None) => Ok(Years {
                range: self.years(years)?,
                span: years.span,
            }),
            (None, Some(last)) => {
                let count = self.evaluate(last)?;
                let count = self.whole(&count, "`last`", 1..=crate::limits::YEARS as u64)? as i32;
                Ok(Years {
                    range: all.end() - count + 1..=*all.end(),
                    span: last.span,
                })
            }
            (Some(_), Some(last)) => self.fail(
                error("give `years` or `last`, not both", last.span, "").help("take one out"),
            ),
        }
    }

    fn years_to_summarize(&mut self, span: Span) -> Checked<RangeInclusive<i32>> {
        if let Some(years) = self.scope.projected_years() {
            return years;
        }

        let message = "a summary over years stands only in the `let` lines of a projection";
        let help = "elsewhere it takes a list, as in `mean(rebuild.landings[2025..2027])`";
        self.fail(error(message, span, "").help(help))
    }

    pub(super) fn summarize(
        &mut self,
        kind: SummaryKind,
        value: &Located,
        years: Years,
        span: Span,
    ) -> Checked<Scalar> {
        let all = self.years_to_summarize(span)?;
        for &year in [years.range.start(), years.range.end()] {
            check_within(year, &all, years.span).or_else(|error| self.fail_here(error))?;
        }

        let of = self.permitted(value, "a summary", Needs::OF_A_YEAR)?;
        self.check_same_years(&of, &all, value.span)?;

        let formula = self.scope.add_summary(Summary {
            kind,
            of: of.formula,
            years: years.range,
        })?;

        let mut result = Scalar::new(formula, Unit::NONE, Needs::SUMMARY);
        if kind != SummaryKind::FirstYear {
            result.unit = of.unit;
            result.style = of.style;
        }

        Ok(result)
    }
}

/// `last` is a sum over one year.
fn kind_of_summary(word: &str) -> SummaryKind {
    match word {
        "mean" => SummaryKind::Mean,
        "minimum" => SummaryKind::Minimum,
        "maximum" | "ever" => SummaryKind::Maximum,
        "first_year" => SummaryKind::FirstYear,
        _ => SummaryKind::Sum,
    }
}
