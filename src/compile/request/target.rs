//! A projection's `target` or `maximize`.

use std::ops::RangeInclusive;

use super::margin::margin;
use super::task::TaskBuilder;
use crate::compile::expression::{Call, check_within};
use crate::compile::reporter::{Checked, Reported, error, warning};
use crate::compile::words::brief;
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Aim, Condition, Formula, Operator, Summary, SummaryKind, TargetKind, When, YearTarget,
};
use crate::syntax::tree::{Entry, Expression, Statement};

impl<'a> TaskBuilder<'_, 'a> {
    /// A start is solved for by each member of a pool apart.
    pub fn year_target(
        &mut self,
        entry: &'a Entry,
        years: Checked<RangeInclusive<i32>>,
        is_of_the_start: bool,
    ) -> Checked<YearTarget> {
        let (kind, written_year) = match &entry.statement {
            Statement::Target {
                quantity,
                value,
                year,
            } => {
                let kind = match Call::of(quantity) {
                    Some(call) if call.function.key == "probability" => {
                        self.chance(call, value, is_of_the_start)
                    }
                    _ => self.value_target(quantity, value, entry.span),
                };
                (kind, year.as_ref())
            }
            Statement::Maximize {
                quantity,
                at_one_age,
            } => (self.maximized(quantity, *at_one_age), None),
            _ => return Err(Reported),
        };

        let year = written_year.map(|written| self.year_of_target(written, years));
        let mut target = YearTarget {
            kind: kind?,
            year: year.transpose()?,
            span: entry.span,
        };

        self.check_is_smooth(&target)?;
        self.settle_year(&mut target)?;
        Ok(target)
    }

    fn year_of_target(
        &mut self,
        written: &'a Expression,
        years: Checked<RangeInclusive<i32>>,
    ) -> Checked<i32> {
        let year = (self.compiler).evaluated_year(written, "the year of a target")?;

        check_within(year, &years?, written.span)
            .or_else(|error| self.compiler.fail_here(error))?;
        Ok(year)
    }

    /// Beside a summary, a value of the target's year becomes one too.
    fn settle_year(&mut self, target: &mut YearTarget) -> Checked<()> {
        let (year, span) = (target.year, target.span);
        let mut sides = target.kind.formulas_mut();

        let has_summary = sides.iter().any(|side| self.holds_a(side, is_a_summary));
        sides.retain(|side| self.holds_a(side, is_yearly));

        let (message, help) = match year {
            None if has_summary && sides.is_empty() => return Ok(()),
            Some(_) if !has_summary => return Ok(()),
            Some(year) if !sides.is_empty() => {
                for side in sides {
                    *side = self.compiler.scope.add_summary(Summary {
                        kind: SummaryKind::Sum,
                        of: side.clone(),
                        years: year..=year,
                        span,
                    })?;
                }

                target.year = None;
                return Ok(());
            }
            Some(_) => (
                "a target made only of summaries takes no year",
                "take out its `in`",
            ),
            None => (
                "the target of a projection needs a year",
                "end it with one, as in `target depletion = 40% in 2035`",
            ),
        };

        self.compiler.fail(error(message, span, "").help(help))
    }

    fn holds_a(&self, formula: &Formula, mut test: impl FnMut(&Formula) -> bool) -> bool {
        self.compiler
            .scope
            .without_lets(formula)
            .contains(&mut test)
    }

    /// A count of years stays level and then jumps, so many values would meet it equally. Its mean
    /// over replicates has steps small enough to solve for.
    fn check_is_smooth(&mut self, target: &YearTarget) -> Checked<()> {
        let (aim, _) = target.kind.sides();
        let scope = &self.compiler.scope;

        let counts_years = self.holds_a(&aim.formula, |part| match part {
            Formula::Summary(index) => {
                let summary = &scope.summaries()[*index];
                summary.kind == SummaryKind::FirstYear
                    || is_a_condition(&scope.without_lets(&summary.of))
            }
            _ => false,
        });
        let is_a_mean = self.has("replicates") && !matches!(target.kind, TargetKind::Chance { .. });

        if !counts_years || is_a_mean {
            return Ok(());
        }

        let message = "this counts years, so it moves in steps and cannot be solved for";
        let help = "aim at a level, as in `minimum(depletion) = 20%`, or at \
                    `probability(ever(condition, years = A..B))`";
        self.compiler
            .fail(error(message, target.span, "").help(help))
    }

    fn value_target(
        &mut self,
        quantity: &'a Expression,
        value: &'a Expression,
        span: Span,
    ) -> Checked<TargetKind> {
        let target = self.target(quantity, value, self.block.allowed())?;

        // A level that is to be reached, or never passed, is most often meant with some chance.
        let is_a_level = self.holds_a(&target.aim.formula, |part| match part {
            Formula::Summary(index) => {
                let summary = &self.compiler.scope.summaries()[*index];
                matches!(summary.kind, SummaryKind::Minimum | SummaryKind::Maximum)
                    && !is_a_condition(&self.compiler.scope.without_lets(&summary.of))
            }
            _ => is_yearly(part),
        });

        if self.has("replicates") && is_a_level {
            let message = "this target is met by the mean over replicates";
            let help = "for a chance of meeting it, write `target probability(depletion >= 26%) \
                        = 50% in YEAR`";
            self.compiler
                .warn(warning(Warning::Assumed, message, span, "").help(help));
        }

        Ok(TargetKind::Value(target))
    }

    fn maximized(&mut self, quantity: &'a Expression, at_one_age: bool) -> Checked<TargetKind> {
        let (aim, _) = self.aim(quantity, self.block.allowed())?;
        if !at_one_age && !self.holds_a(&aim.formula, is_yearly) {
            return Ok(TargetKind::Maximize(aim));
        }

        let message = "a projection maximizes a summary over its years";
        let help =
            "write it as in `maximize sum(landings)` or `maximize mean(landings, last = 20)`";
        self.compiler
            .fail(error(message, quantity.span, "").help(help))
    }

    fn chance(
        &mut self,
        call: Call<'a>,
        value: &'a Expression,
        is_of_the_start: bool,
    ) -> Checked<TargetKind> {
        let example = "probability(depletion >= 26%)";
        let bound = self.compiler.bind(call, &["condition"], |_| true, example);
        let condition = bound.and_then(|bound| self.any_condition(bound[0].ok_or(Reported)?));
        let probability = self.probability(value)?;

        if !self.has("replicates") && (is_of_the_start || !self.has("pool")) {
            let message = "a probability needs replicates or a pool";
            let help = "add `replicates = 1000` and `deviations = lognormal(sigma = 0.6)`, or \
                        aim at the value itself";
            return self.compiler.fail(error(message, call.span, "").help(help));
        }

        Ok(TargetKind::Chance {
            condition: condition?,
            probability,
        })
    }

    /// One inequality, or several joined by `and`, `or`, `not` and `ever`.
    fn any_condition(&mut self, written: &'a Expression) -> Checked<Condition> {
        let scalar = self.scalar(written, "this condition", self.block.allowed())?;
        let formula = self.compiler.scope.without_lets(&scalar.formula);

        let is_one =
            matches!(&formula, Formula::Binary { operator, .. } if operator.is_an_inequality());
        let joined = (!is_one).then(|| margin(&formula, &mut self.compiler.scope));
        let Some(formula) = joined.flatten() else {
            return self.inequality(formula, written);
        };

        let aim = Aim {
            formula,
            name: format!("the margin of {}", brief(written)).into(),
            unit: "".into(),
        };
        Ok(Condition {
            aim,
            comparison: Operator::GreaterOrEqual,
            threshold: Formula::Constant(0.0),
        })
    }
}

fn is_a_summary(part: &Formula) -> bool {
    matches!(part, Formula::Summary(_))
}

fn is_yearly(part: &Formula) -> bool {
    use Formula::{At, ByYear, Draw, Measure, Pooled, Window, Year};

    match part {
        Formula::Result(reference) => reference.when == When::SameYear,
        _ => matches!(
            part,
            Year | ByYear(_) | Measure(_) | At(_) | Window(_) | Pooled(_) | Draw(_)
        ),
    }
}

fn is_a_condition(formula: &Formula) -> bool {
    let Formula::Binary { operator, .. } = formula else {
        return false;
    };

    operator.compares() || matches!(operator, Operator::And | Operator::Or)
}
