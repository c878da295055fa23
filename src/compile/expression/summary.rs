//! `mean`, `sum` and their kin: over a list, over years, or over a pool.

use std::sync::Arc;

use super::arguments::Call;
use super::earlier::Years;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::tree::name_of;
use crate::compile::value::{Located, Needs, Scalar, Value, same_unit};
use crate::diagnostic::Span;
use crate::ir::{Formula, Operator, Pooled, Reduction, Statistic, SummaryKind};
use crate::limits;
use crate::syntax::tree::Expression;

/// `last` is a sum over one year.
pub const SUMMARIES: [(&str, SummaryKind); 10] = [
    ("mean", SummaryKind::Mean),
    ("geometric_mean", SummaryKind::GeometricMean),
    ("median", SummaryKind::Median),
    ("sd", SummaryKind::Sd),
    ("sum", SummaryKind::Sum),
    ("minimum", SummaryKind::Minimum),
    ("maximum", SummaryKind::Maximum),
    ("last", SummaryKind::Sum),
    ("ever", SummaryKind::Ever),
    ("first_year", SummaryKind::FirstYear),
];

pub fn summary_kind(word: &str) -> Option<SummaryKind> {
    (SUMMARIES.iter()).find_map(|&(name, kind)| (name == word).then_some(kind))
}

pub(super) fn summary_call<'a>(
    compiler: &mut Compiler<'a>,
    kind: SummaryKind,
    call: Call<'a>,
) -> Checked<Located> {
    let parameters = ["x", "years", "last", "over"];
    let example = "mean(landings, last = 25)";
    let bound = compiler.bind(call, &parameters, |index| index == 0, example)?;
    let [Some(of), years, last, over] = bound[..] else {
        return Err(Reported);
    };

    if let [_, second, ..] = [years, last, over].iter().flatten().collect::<Vec<_>>()[..] {
        let message = "give only one of `years`, `last` and `over`";
        return compiler.fail(error(message, second.span, "").help("take one out"));
    }

    let value = compiler.over_years(|compiler| compiler.evaluate(of))?;
    let mut summary = SummaryCall {
        compiler,
        kind,
        word: &call.function.key,
        span: call.span,
    };

    let is_a_list = matches!(value.value, Value::List(_)) && call.arguments.len() == 1;
    match over {
        Some(over) => summary.over_the_pool(&value, over),
        None if is_a_list && kind != SummaryKind::FirstYear => summary.over_items(&value),
        None => summary.over_years(&value, years, last),
    }
}

struct SummaryCall<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    kind: SummaryKind,
    word: &'c str,
    span: Span,
}

impl<'a> SummaryCall<'_, 'a> {
    fn over_items(&mut self, list: &Located) -> Checked<Located> {
        let (items, span) = (list.items(), self.span);
        let last = &items[items.len().saturating_sub(1)..];

        if self.may_have_a_blank(items) && !matches!(self.word, "ever" | "last") {
            return self.reduced(items);
        }

        let result = match self.kind {
            SummaryKind::Minimum => self.compiler.fold(Operator::Minimum, items, span),
            SummaryKind::Maximum => self.compiler.fold(Operator::Maximum, items, span),
            SummaryKind::Ever => self.compiler.fold(Operator::Or, items, span),
            _ if self.word == "last" => self.compiler.fold(Operator::Add, last, span),
            SummaryKind::Mean | SummaryKind::Sum => self.compiler.fold(Operator::Add, items, span),
            _ => self.reduced(items),
        };

        if self.kind != SummaryKind::Mean {
            return result.map(|result| result.value.at(span));
        }

        let count = Value::Scalar(Scalar::plain(items.len() as f64)).at(span);
        (self.compiler).binary(Operator::Divide, result, Ok(count), span)
    }

    /// Years of a yearly value, as in `abc[2025..2030]`.
    fn may_have_a_blank(&self, items: &[Located]) -> bool {
        let is_of_a_year = |item: &Located| match item
            .scalar()
            .filter(|own| !own.truth)
            .map(|own| &own.formula)
        {
            Some(Formula::Result(reference)) => {
                let source = self.compiler.layout.source_of(reference);
                source.is_some_and(|own| matches!(own.formula, Formula::Let(_)))
            }
            Some(Formula::Summary(_) | Formula::Window(_)) => true,
            _ => false,
        };

        !items.is_empty() && items.iter().all(is_of_a_year)
    }

    /// For the kinds that no operator folds, and for any where a blank is to be left out.
    fn reduced(&mut self, items: &[Located]) -> Checked<Located> {
        let (compiler, kind) = (&mut *self.compiler, self.kind);
        let scalars = each(items.iter().map(|item| compiler.scalar(item)))?;

        for (scalar, item) in scalars.iter().zip(items) {
            let (first, own) = (scalars[0].at(items[0].span), scalar.at(item.span));
            same_unit(
                "the values of this list",
                first,
                own,
                &mut compiler.reporter,
            )?;
        }

        let constants: Option<Vec<f64>> = scalars.iter().map(Scalar::constant).collect();
        let formula = match constants.map(|values| Reduction::of(kind, &values)) {
            Some(value) if value.is_nan() => return self.has_no_value(),
            Some(value) => Formula::Constant(value),
            None => Formula::Reduced {
                kind,
                items: scalars.iter().map(|own| own.formula.clone()).collect(),
            },
        };

        let result = Scalar {
            unit: scalars[0].unit,
            style: scalars[0].style,
            ..compiler.derived(formula, &scalars, self.span)?
        };
        Ok(Value::Scalar(result).at(self.span))
    }

    fn has_no_value(&mut self) -> Checked<Located> {
        let message = format!("this list has no `{}`", self.word);
        let help = match self.kind {
            SummaryKind::Sd => "it needs two values or more",
            SummaryKind::GeometricMean => "it needs a value, and none may be negative",
            _ => "give it at least one value",
        };

        (self.compiler).fail_here(error(message, self.span, "").help(help))
    }

    fn over_years(
        &mut self,
        value: &Located,
        years: Option<&'a Expression>,
        last: Option<&'a Expression>,
    ) -> Checked<Located> {
        let mut years = match years {
            Some(written) => Years::written(self.compiler, written)?,
            None => self.latest_years(last)?,
        };
        if self.word == "last" {
            years.keep_the_last();
        }

        let scalar = self.compiler.scalar(value)?;
        if matches!(self.kind, SummaryKind::Ever | SummaryKind::FirstYear) {
            (scalar.at(value.span)).check_is_a_condition(&mut self.compiler.reporter)?;
        }

        let mut summary = years.summarize(self.compiler, self.kind, value, self.span)?;
        summary.truth =
            scalar.truth && matches!(self.word, "ever" | "last" | "minimum" | "maximum");
        Ok(Value::Scalar(summary).at(self.span))
    }

    /// So many of the projection's, or else all.
    fn latest_years(&mut self, count: Option<&'a Expression>) -> Checked<Years> {
        let compiler = &mut *self.compiler;
        let all = Years::projected(compiler, self.span)?;
        let Some(written) = count else {
            return Ok(Years::fixed(all, self.span));
        };

        let count = compiler.evaluate(written)?;
        let count = compiler.whole(&count, "`last`", 1..=limits::YEARS as u64)? as i32;
        Ok(Years::fixed(
            all.end() - count + 1..=*all.end(),
            written.span,
        ))
    }

    fn over_the_pool(&mut self, value: &Located, over: &Expression) -> Checked<Located> {
        let statistic = self.statistic_over(over)?;
        let of = (self.compiler).permitted(value, "a statistic of the pool", Needs::OF_A_YEAR)?;

        let formula = Formula::Pooled(Arc::new(Pooled {
            statistic,
            of: of.formula.clone(),
            span: self.span,
        }));
        let result = Scalar {
            unit: of.unit,
            style: of.style,
            needs: of.needs | Needs::POOLED,
            ..self.compiler.derived(formula, &[&of], self.span)?
        };

        Ok(Value::Scalar(result).at(self.span))
    }

    fn statistic_over(&mut self, over: &Expression) -> Checked<Statistic> {
        let is_the_pool = name_of(over).is_some_and(|name| name.key == "pool");

        let (message, span) = match self.kind {
            _ if !is_the_pool => ("`over` takes the word `pool`".to_owned(), over.span),
            SummaryKind::Mean => return Ok(Statistic::Mean),
            SummaryKind::Median => return Ok(Statistic::Q50),
            SummaryKind::Sd => return Ok(Statistic::Sd),
            SummaryKind::Minimum => return Ok(Statistic::Min),
            SummaryKind::Maximum => return Ok(Statistic::Max),
            _ => (format!("a pool has no `{}`", self.word), self.span),
        };

        let help = "write it as in `median(ofl, over = pool)`; there are also `mean`, `sd`, \
                    `minimum` and `maximum`";
        self.compiler.fail(error(message, span, "").help(help))
    }
}
