//! A value in other years: `ssb[2030]`, `landings[year - 1]`, and the years of a summary.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::wanted::Wanted;
use super::years::check_within;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Located, Needs, Scalar, Unit, Value};
use crate::diagnostic::Span;
use crate::ir::{Domain, Formula, Operator, Summary, SummaryKind, Window};
use crate::limits;
use crate::syntax::tree::{Expression, ExpressionKind};

/// Consecutive years, which may move with the present one.
pub struct Years {
    /// The first and the last. Only the year decides them.
    ends: [Formula; 2],
    /// Where they were asked for.
    span: Span,
}

impl Years {
    pub fn fixed(years: RangeInclusive<i32>, span: Span) -> Self {
        let ends = [years.start(), years.end()];

        Self {
            ends: ends.map(|&year| Formula::Constant(f64::from(year))),
            span,
        }
    }

    pub fn written<'a>(compiler: &mut Compiler<'a>, written: &'a Expression) -> Checked<Self> {
        match Self::moving(compiler, written)? {
            Some(moving) => Ok(moving),
            None => Ok(Self::fixed(compiler.years(written)?, written.span)),
        }
    }

    /// None where they do not move.
    pub fn moving<'a>(
        compiler: &mut Compiler<'a>,
        written: &'a Expression,
    ) -> Checked<Option<Self>> {
        let (first, last) = match &written.kind {
            ExpressionKind::Range {
                first,
                last,
                step: None,
            } => (compiler.evaluate(first)?, compiler.evaluate(last)?),
            _ => {
                let only = compiler.evaluate(written)?;
                (only.clone(), only)
            }
        };

        let moves = |end: &Located| end.scalar().is_some_and(|own| own.constant().is_none());
        if !moves(&first) && !moves(&last) {
            return Ok(None);
        }

        Ok(Some(Self {
            ends: [
                moving_year(compiler, &first)?,
                moving_year(compiler, &last)?,
            ],
            span: written.span,
        }))
    }

    /// Those of the projection in scope.
    pub fn projected(compiler: &mut Compiler, span: Span) -> Checked<RangeInclusive<i32>> {
        if let Some(years) = compiler.scope.projected_years() {
            return years;
        }

        let message = "a summary over years stands only in the `let` lines of a projection";
        let help = "elsewhere it takes a list, as in `mean(rebuild.landings[2025..2027])`";
        compiler.fail(error(message, span, "").help(help))
    }

    pub fn keep_the_last(&mut self) {
        self.ends[0] = self.ends[1].clone();
    }

    /// Fixed years of a projection make a summary, which is given once. Any others make a window,
    /// which is read during the run.
    pub fn summarize(
        self,
        compiler: &mut Compiler,
        kind: SummaryKind,
        value: &Located,
        span: Span,
    ) -> Checked<Scalar> {
        let of = compiler.permitted(value, "a summary", Needs::OF_A_YEAR)?;
        compiler.check_years_read(&of, value.span)?;

        let mut result = match (&self.ends, compiler.scope.projected_years()) {
            (&[Formula::Constant(first), Formula::Constant(last)], Some(all)) => {
                let summary = Summary {
                    kind,
                    of: of.formula,
                    years: first as i32..=last as i32,
                    span,
                };
                self.summary(compiler, summary, all?)?
            }
            _ => self.window(compiler, kind, &of, span)?,
        };

        if kind != SummaryKind::FirstYear {
            result.unit = of.unit;
            result.style = of.style;
        }
        Ok(result)
    }

    fn summary(
        &self,
        compiler: &mut Compiler,
        summary: Summary,
        projected: RangeInclusive<i32>,
    ) -> Checked<Scalar> {
        // Years before the projection may be in the history.
        let last = *summary.years.end().max(projected.start());
        check_within(last, &projected, self.span).or_else(|error| compiler.fail_here(error))?;

        let formula = compiler.scope.add_summary(summary)?;
        Ok(Scalar::new(formula, Unit::NONE, Needs::SUMMARY))
    }

    /// Whether it reads the present year's fishing is checked year by year, once the task is whole.
    fn window(
        self,
        compiler: &mut Compiler,
        kind: SummaryKind,
        of: &Scalar,
        span: Span,
    ) -> Checked<Scalar> {
        let formula = Formula::Window(Arc::new(Window {
            kind,
            of: of.formula.clone(),
            ends: self.ends,
            span,
        }));

        Ok(Scalar {
            needs: of.needs.without(Needs::QUANTITIES) | Needs::EARLIER,
            ..compiler.derived(formula, &[of], span)?
        })
    }

    /// The value in the one year, or a list of it for a range.
    pub fn read(
        self,
        compiler: &mut Compiler,
        value: &Located,
        is_a_range: bool,
        span: Span,
    ) -> Checked<Located> {
        if !is_a_range {
            return self.read_one(compiler, value, span);
        }

        let mut values = Vec::new();
        for step in 0..self.count(compiler)? {
            let step = Formula::Constant(f64::from(step));
            let year = Formula::binary(Operator::Add, self.ends[0].clone(), step);

            let one = Self {
                ends: [year.clone(), year],
                span: self.span,
            };
            values.push(one.read_one(compiler, value, span)?);
        }
        compiler.list(values, span)
    }

    fn read_one(self, compiler: &mut Compiler, value: &Located, span: Span) -> Checked<Located> {
        let mut one = self.summarize(compiler, SummaryKind::Sum, value, span)?;

        one.truth = compiler.scalar(value)?.truth;
        Ok(Value::Scalar(one).at(span))
    }

    /// A list has one length in all years.
    fn count(&self, compiler: &mut Compiler) -> Checked<i32> {
        let counts = [0, limits::LAST_YEAR].map(|year| {
            let [first, last] = self.ends.each_ref().map(|end| end.value_in(year, &[]));
            Some(last? - first? + 1.0)
        });

        match counts {
            [Some(count), same] if same == Some(count) && (1.0..=1e3).contains(&count) => {
                Ok(count as i32)
            }
            _ => {
                let message = "these are not the same number of years in every year";
                let help = "write a summary as in `sum(landings, years = 2025..year)`";
                compiler.fail(error(message, self.span, "").help(help))
            }
        }
    }
}

fn moving_year(compiler: &mut Compiler, year: &Located) -> Checked<Formula> {
    let wanted = Wanted::plain("a year", Domain::Any);
    let scalar = compiler.demand(year, wanted, Needs::YEAR | Needs::BY_YEAR)?;

    Ok(compiler.scope.without_lets(&scalar.formula))
}

/// `value[index]`, for a value that has one in each year.
pub(super) fn in_years<'a>(
    compiler: &mut Compiler<'a>,
    value: &Located,
    index: &'a Expression,
    span: Span,
) -> Checked<Located> {
    if let Some(moving) = moving_index(compiler, value, index, span)? {
        return Ok(moving);
    }

    compiler.for_years(index, span, |compiler, year| {
        Years::fixed(year..=year, index.span).read_one(compiler, value, span)
    })
}

/// None where the index does not move with the year.
pub(super) fn moving_index<'a>(
    compiler: &mut Compiler<'a>,
    value: &Located,
    index: &'a Expression,
    span: Span,
) -> Checked<Option<Located>> {
    let is_a_range = matches!(index.kind, ExpressionKind::Range { .. });
    let years = Years::moving(compiler, index)?;

    (years.map(|years| years.read(compiler, value, is_a_range, span))).transpose()
}
