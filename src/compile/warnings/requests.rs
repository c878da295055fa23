//! The lines of a request, checked against the rules that it runs under.

use std::ops::RangeInclusive;

use super::Doubt;
use super::Warnings;
use super::years::Use;
use crate::compile::Compiler;
use crate::compile::declare::{LetRole, RequestBlock};
use crate::compile::reporter::{Checked, warning};
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Equilibrium, Formula, Goal, Hold, Let, Operator, Projection, Quantity, Question, Rebuilding,
    Regime, Setting, Start, Task, Timeline, reaches,
};

pub(super) fn is_own(formula: &Formula, quantities: &[Quantity]) -> bool {
    matches!(formula, Formula::Measure(measure) if quantities.contains(&measure.quantity))
}

/// The value of each `fix` and `cap`, in the years that it is in force.
fn uses_in_rules(timeline: &Timeline, last_year: i32) -> impl Iterator<Item = Use<'_>> {
    timeline.periods(last_year).flat_map(|(years, regime)| {
        let totals = regime.quotas.iter().chain(&regime.caps);
        totals.map(move |total| Use {
            formula: &total.value,
            years: years.clone(),
            span: total.span,
            decides: true,
        })
    })
}

fn uses_in_projection<'t>(
    projection: &'t Projection,
    lets: &'t [Let],
    block: &RequestBlock,
) -> Vec<Use<'t>> {
    let Projection {
        setting,
        years,
        hold,
        target,
        summaries,
        ..
    } = projection;
    let mut uses: Vec<Use> = uses_in_rules(&setting.timeline, *years.end()).collect();

    // A hold rests in a year with no scaled fleet.
    for (years, _) in setting
        .timeline
        .periods(*years.end())
        .filter(|(_, regime)| !regime.scaled.is_empty())
    {
        uses.extend(hold.value.as_ref().map(|formula| Use {
            formula,
            years,
            span: hold.span,
            decides: true,
        }));
    }

    if let Some(target) = target {
        let (_, formula) = target.kind.sides();
        uses.push(Use {
            formula,
            years: target.year..=target.year,
            span: target.span,
            decides: true,
        });
    }

    for (Let { value, span }, declared) in lets.iter().zip(&block.lets) {
        // A let that reads nothing of the year counts only where another line uses it.
        let is_of_the_year = reaches(value, lets, &|part| {
            matches!(part, Formula::Measure(_) | Formula::At(_))
        });
        let decides = declared.role != LetRole::Written
            || reaches(value, lets, &|part| matches!(part, Formula::At(_)));

        if is_of_the_year {
            uses.push(Use {
                formula: value,
                years: years.clone(),
                span: *span,
                decides,
            });
        }

        value.walk(&mut |part| {
            if let Formula::Summary(index) = *part {
                let summary = &summaries[index];
                uses.push(Use {
                    formula: &summary.of,
                    years: summary.years.clone(),
                    span: *span,
                    decides: false,
                });
            }
        });
    }

    uses
}

impl<'a> Warnings<'_, 'a> {
    fn check_solved_effort(
        &mut self,
        Equilibrium {
            regime, goal, span, ..
        }: &Equilibrium,
    ) {
        let is_unfished =
            matches!(goal, Goal::Target(target) if target.value.constant() == Some(0.0));

        if !is_unfished && !matches!(goal, Goal::OneAge) {
            self.check_equal_f(regime, &regime.scaled, *span);
        }
    }

    /// A projection must have a `hold`, and an effort of 1 or 0 is the usual way to write one that
    /// is to rest.
    fn doubt_hold(&mut self, hold: &Hold, timeline: &Timeline) {
        let value = hold.value.as_ref().and_then(Formula::constant);
        let is_a_formality =
            hold.measure.quantity == Quantity::Effort && matches!(value, Some(0.0 | 1.0));
        let rests = timeline
            .0
            .iter()
            .all(|(_, regime)| regime.scaled.is_empty());

        self.doubt(
            hold.span,
            Doubt::Unused,
            rests && !is_a_formality && hold.value.is_some(),
            || {
                let message = "this `hold` rests in every year, since the scenario fixes or \
                               links every fleet";
                let help = "give the `fix` its years, as in `in 2025..2026`";
                warning(Warning::NoEffect, message, hold.span, "no effect").help(help)
            },
        );
    }

    /// Fleets with no declared F stay closed at any effort, but not at a catch or an SPR.
    fn check_held_fleets(&mut self, hold: &Hold, timeline: &Timeline) {
        if hold.measure.quantity != Quantity::Effort {
            timeline
                .0
                .iter()
                .for_each(|(_, regime)| self.check_equal_f(regime, &regime.scaled, hold.span));
        }
    }

    fn check_probability(&mut self, block: &RequestBlock, span: Span) {
        let has = |key: &str| block.settings.written(key).is_some();

        let (message, help) = if !has("replicates") && !has("pool") {
            (
                "with no replicates and no pool there is no chance to weigh",
                "add `replicates` and `deviations`, or `pool`",
            )
        } else if !has("by") {
            (
                "`probability` applies to `by` alone, and Tmin and Tmax are at even odds",
                "add `by = YEAR`, or take it out",
            )
        } else {
            return;
        };

        self.warn(warning(Warning::NoEffect, message, span, "no effect").help(help));
    }
}

impl<'a> Compiler<'a> {
    /// With the request's lets still in scope.
    pub fn check_task(&mut self, block: &RequestBlock, task: &Task) -> Checked<()> {
        match &task.question {
            Question::Equilibrium(equilibrium) => self.warnings().check_solved_effort(equilibrium),
            Question::YieldCurve { regime, .. } => {
                self.warnings()
                    .check_equal_f(regime, &regime.scaled, block.settings.name().span)
            }
            Question::Projection(projection) => {
                self.check_projection(block, projection, &task.lets)?
            }
            Question::Rebuilding(plan) => self.check_rebuilding(block, plan)?,
            Question::Calculation | Question::DecisionAnalysis(_) => {}
        }

        for (named, declared) in task.lets.iter().zip(&block.lets) {
            self.warnings()
                .check_buffered_catch(&declared.name.key, named);
        }

        task.setting()
            .map_or(Ok(()), |setting| self.check_setting(block, setting))
    }

    fn check_setting(&mut self, block: &RequestBlock, setting: &Setting) -> Checked<()> {
        let settings = &block.settings;

        if let Some((replicates, written)) = setting
            .replicates
            .as_ref()
            .zip(settings.written("replicates"))
        {
            self.warnings().doubt(
                written.span,
                Doubt::OutOfRange,
                replicates.count == 1 && settings.written("pool").is_none(),
                || {
                    let message = "every statistic and probability here comes of one random run";
                    warning(Warning::Implausible, message, written.span, "")
                        .help("use more replicates, or `pool` a swept name")
                },
            );
        }

        match &setting.start {
            Start::Equilibrium(equilibrium) => self.warnings().check_solved_effort(equilibrium),
            Start::Unfished { .. } if settings.written("start").is_none() => {
                self.check_numbers_are_stated()?
            }
            _ => {}
        }

        Ok(())
    }

    fn check_numbers_are_stated(&mut self) -> Checked<()> {
        if let (Some(year), None) = (
            self.undated_setting("start_year")?,
            self.undated_setting("numbers")?,
        ) {
            let message = "the stock has no `numbers`, so it starts this year unfished";
            let help = "give its `numbers` at age, or say `numbers = unfished`";
            self.warn(warning(Warning::Assumed, message, year.span, "").help(help));
        }

        Ok(())
    }

    fn check_projection(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        lets: &[Let],
    ) -> Checked<()> {
        let Projection {
            setting,
            years,
            hold,
            trials,
            ..
        } = projection;
        let plan = self.plan()?;

        for used in uses_in_projection(projection, lets, block) {
            self.check_years_of(&used, lets, &plan, *years.end());
        }

        self.check_known_recruits(&plan, *years.end());
        self.warnings().doubt_hold(hold, &setting.timeline);
        self.warnings().check_held_fleets(hold, &setting.timeline);

        for (trial, timeline) in trials
            .iter()
            .flat_map(|trials| trials.holds.iter().map(|hold| (hold, &trials.timeline)))
        {
            self.warnings().check_held_fleets(trial, timeline);
        }

        self.warnings().check_limits(block, projection, lets, &plan);

        Ok(())
    }

    fn check_rebuilding(&mut self, block: &RequestBlock, rebuilding: &Rebuilding) -> Checked<()> {
        let Rebuilding {
            setting,
            start_year,
            from,
            goal,
            limit,
            effort_before,
            span,
            ..
        } = rebuilding;
        let (plan, last_year) = (self.plan()?, *rebuilding.years().end());
        let written = |key: &str| block.settings.written(key).map(|value| value.span);

        let is_scaled_before = |(years, regime): (RangeInclusive<i32>, &Regime)| {
            (!regime.scaled.is_empty() && years.start() < from)
                .then(|| *years.start()..=*years.end().min(&(from - 1)))
        };
        let years_before: Vec<_> = setting
            .timeline
            .periods(last_year)
            .filter_map(is_scaled_before)
            .collect();

        let mut uses: Vec<Use> = uses_in_rules(&setting.timeline, last_year).collect();
        uses.extend(written("limit").map(|span| Use {
            formula: limit,
            years: *from..=last_year,
            span,
            decides: true,
        }));

        if let Some(span) = written("effort_before") {
            uses.extend(years_before.iter().map(|years| Use {
                formula: effort_before,
                years: years.clone(),
                span,
                decides: true,
            }));

            self.warnings()
                .doubt(span, Doubt::Unused, years_before.is_empty(), || {
                    let message = format!(
                        "no fleet is scaled between the start in {start_year} and the plan \
                             in {from}"
                    );
                    warning(Warning::NoEffect, message, span, "no effect")
                        .help("take it out, or check `from`")
                });
        }

        uses.iter()
            .for_each(|used| self.check_years_of(used, &[], &plan, last_year));

        self.check_known_recruits(&plan, last_year);

        if let Some(span) = written("probability") {
            self.warnings().check_probability(block, span);
        }

        let is_a_level = is_own(
            &goal.aim.formula,
            &[Quantity::Ssb, Quantity::Depletion, Quantity::Biomass],
        );
        if is_a_level && matches!(goal.comparison, Operator::Less | Operator::LessOrEqual) {
            let message = "the stock counts as rebuilt while it is under this level";
            self.warn(
                warning(Warning::Implausible, message, *span, "").help("write the goal with `>=`"),
            );
        }

        Ok(())
    }
}

pub fn check_task(c: &mut Compiler, b: &RequestBlock, t: &Task) -> Checked<()> {
    c.check_task(b, t)
}
