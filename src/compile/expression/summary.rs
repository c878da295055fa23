//! `mean`, `sum` and their kin: over a list, or over the years of a projection.

use std::ops::RangeInclusive;

use super::call::Call;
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

/// Some years, and where they were asked for.
type Years = (RangeInclusive<i32>, Span);

impl<'a> Compiler<'a> {
    pub(super) fn summary_call(&mut self, call: Call<'a>) -> Checked<Located> {
        let (word, span) = (call.function.key.as_str(), call.span);
        let bound = self.bind(
            call,
            &["x", "years", "last"],
            |index| index == 0,
            "mean(landings, last = 25)",
        )?;
        let value = self.evaluate(bound[0].ok_or(Reported)?)?;
        if matches!(value.value, Value::List(_))
            && word != "first_year"
            && call.arguments.len() == 1
        {
            return self.over_items(word, &value, span);
        }
        let (mut years, place) = self.summary_years(bound[1], bound[2], span)?;
        let scalar = self.scalar(&value)?;
        if matches!(word, "ever" | "first_year") {
            self.check_truth((&scalar, value.span))?;
        }
        let kind = match word {
            "mean" => SummaryKind::Mean,
            "minimum" => SummaryKind::Minimum,
            "maximum" | "ever" => SummaryKind::Maximum,
            "first_year" => SummaryKind::FirstYear,
            _ => SummaryKind::Sum,
        };
        if word == "last" {
            years = *years.end()..=*years.end();
        }
        let truth = scalar.truth && matches!(word, "ever" | "last" | "minimum" | "maximum");
        Ok(Value::Scalar(Scalar {
            truth,
            ..self.summarize(kind, &value, (years, place), span)?
        })
        .at(span))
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
            (None, None) => Ok((all, span)),
            (Some(years), None) => Ok((self.years(years)?, years.span)),
            (None, Some(last)) => {
                let count = self.evaluate(last)?;
                let count = self.whole(&count, "`last`", 1..=crate::limits::YEARS as u64)? as i32;
                Ok((all.end() - count + 1..=*all.end(), last.span))
            }
            (Some(_), Some(last)) => self.fail(
                error("give `years` or `last`, not both", last.span, "").help("take one out"),
            ),
        }
    }

    fn years_to_summarize(&mut self, span: Span) -> Checked<RangeInclusive<i32>> {
        self.scope.projected_years().unwrap_or_else(|| {
            let error = error(
                "a summary over years stands only in the `let` lines of a projection",
                span,
                "",
            );
            self.fail(
                error.help("elsewhere it takes a list, as in `mean(rebuild.landings[2025..2027])`"),
            )
        })
    }

    pub(super) fn summarize(
        &mut self,
        kind: SummaryKind,
        value: &Located,
        (years, place): Years,
        span: Span,
    ) -> Checked<Scalar> {
        let all = self.years_to_summarize(span)?;
        self.check_within(&years, &all, place)?;
        let of = self.permitted(value, "a summary", Needs::OF_A_YEAR)?;
        self.check_same_years(&of, &all, value.span)?;
        let formula = self.scope.add_summary(Summary {
            kind,
            of: of.formula,
            years,
        })?;
        let result = Scalar::new(formula, of.unit, Needs::SUMMARY);
        Ok(if kind == SummaryKind::FirstYear {
            Scalar {
                unit: Unit::NONE,
                ..result
            }
        } else {
            Scalar {
                style: of.style,
                ..result
            }
        })
    }

    pub fn check_within(
        &mut self,
        years: &RangeInclusive<i32>,
        all: &RangeInclusive<i32>,
        span: Span,
    ) -> Checked<()> {
        let Some(outside) = [years.start(), years.end()]
            .into_iter()
            .find(|year| !all.contains(year))
        else {
            return Ok(());
        };
        let message = format!(
            "{outside} is outside the projection, which covers {}..{}",
            all.start(),
            all.end()
        );
        self.fail_here(
            error(message, span, "not projected")
                .help("choose a year within it, or widen its `years`"),
        )
    }
}
