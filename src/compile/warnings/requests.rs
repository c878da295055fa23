//! The lines of a request, checked against the rules that it runs under.

use std::sync::Arc;

use super::checker::Warnings;
use super::doubts::Doubt;
use super::limits::{LimitCheck, is_own};
use super::uses::{Use, uses_in_holds, uses_in_projection, uses_in_rules};
use super::years::YearsCheck;
use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::{Checked, warning};
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Equilibrium, Goal, Hold, Let, Operator, Projection, Quantity, Question, Rebuilding, Regime,
    Setting, Start, Task,
};

/// With the request's lets still in scope.
pub fn check_task(compiler: &mut Compiler, block: &RequestBlock, task: &Task) -> Checked<()> {
    match &task.question {
        Question::Equilibrium(equilibrium) => compiler.warnings().check_solved_effort(equilibrium),
        Question::YieldCurve { regime, .. } => {
            let span = block.settings.name().span;
            compiler
                .warnings()
                .check_equal_f(regime, &regime.scaled, span);
        }
        Question::Projection(projection) => {
            check_projection(compiler, block, projection, &task.lets)?
        }
        Question::Rebuilding(rebuilding) => {
            check_rebuilding(compiler, block, rebuilding, &task.lets)?
        }
        Question::Calculation | Question::DecisionAnalysis(_) => {}
    }

    compiler.warnings().check_holds(block, task);

    for (own, declared) in task.lets.iter().zip(&block.lets) {
        compiler
            .warnings()
            .check_buffered_catch(&declared.name.key, own);
    }

    match task.setting() {
        Some(setting) => check_setting(compiler, block, setting),
        None => Ok(()),
    }
}

fn check_setting(compiler: &mut Compiler, block: &RequestBlock, setting: &Setting) -> Checked<()> {
    if let Some(replicates) = &setting.replicates {
        compiler
            .warnings()
            .doubt_replicates(block, replicates.count);
    }

    match &setting.start {
        Start::Equilibrium(equilibrium) => compiler.warnings().check_solved_effort(equilibrium),
        Start::Unfished { .. } if block.settings.written("start").is_none() => {
            check_numbers_are_stated(compiler)?;
        }
        _ => {}
    }

    Ok(())
}

fn check_numbers_are_stated(compiler: &mut Compiler) -> Checked<()> {
    let year = compiler.undated_setting("start_year")?;
    let numbers = compiler.undated_setting("numbers")?;

    if let (Some(year), None) = (year, numbers) {
        let message = "the stock has no `numbers`, so it starts this year unfished";
        let help = "give its `numbers` at age, or say `numbers = unfished`";
        compiler.warn(warning(Warning::Assumed, message, year.span, "").help(help));
    }

    Ok(())
}

fn check_projection(
    compiler: &mut Compiler,
    block: &RequestBlock,
    projection: &Projection,
    lets: &[Let],
) -> Checked<()> {
    let plan = &compiler.plan()?;
    let timeline = &projection.setting.timeline;

    let years = YearsCheck {
        compiler,
        plan,
        lets,
        last_year: *projection.years.end(),
    };

    years.check(&uses_in_projection(projection, lets, block));

    let mut warnings = compiler.warnings();
    for (years, hold) in Hold::periods(&projection.holds, *projection.years.end()) {
        let regimes =
            &timeline.0[timeline.index_of(*years.start())..=timeline.index_of(*years.end())];

        warnings.check_held_fleets(hold, regimes);
    }

    for trial in &projection.trials {
        warnings.check_held_fleets(&trial.hold, &trial.timeline.0);
    }

    let limits = LimitCheck {
        warnings,
        block,
        projection,
        lets,
        plan,
    };

    limits.check();
    Ok(())
}

fn check_rebuilding(
    compiler: &mut Compiler,
    block: &RequestBlock,
    rebuilding: &Rebuilding,
    lets: &[Let],
) -> Checked<()> {
    let plan = &compiler.plan()?;
    let last_year = *rebuilding.years().end();
    let mut uses = uses_in_rules(&rebuilding.setting.timeline, last_year);

    if let Some(limit) = block.settings.written("limit") {
        let years = rebuilding.from..=last_year;
        uses.push(Use::deciding(&rebuilding.limit, years, limit.span));
    }

    let timeline = &rebuilding.setting.timeline;
    let before = uses_in_holds(&rebuilding.holds_before, timeline, rebuilding.from - 1);

    if let Some(effort) = block.settings.written("effort_before") {
        let is_unused = before.iter().all(|own| own.span != effort.span);
        (compiler.warnings()).doubt_effort_before(rebuilding, is_unused, effort.span);
    }
    uses.extend(before);

    let years = YearsCheck {
        compiler,
        plan,
        lets,
        last_year,
    };

    years.check(&uses);

    if let Some(probability) = block.settings.written("probability") {
        compiler
            .warnings()
            .check_probability(block, probability.span);
    }

    compiler.warnings().check_goal(rebuilding);
    Ok(())
}

impl Warnings<'_, '_> {
    fn check_solved_effort(&mut self, equilibrium: &Equilibrium) {
        let regime = &equilibrium.regime;

        match &equilibrium.goal {
            Goal::Target(target) if target.value.constant() == Some(0.0) => {}
            Goal::OneAge => {}
            _ => self.check_equal_f(regime, &regime.scaled, equilibrium.span),
        }
    }

    fn doubt_replicates(&mut self, block: &RequestBlock, count: usize) {
        let Some(written) = block.settings.written("replicates") else {
            return;
        };

        let holds = count == 1 && block.settings.written("pool").is_none();
        self.doubt(written.span, Doubt::OutOfRange, holds, || {
            let message = "every statistic and probability here comes of one random run";
            let help = "use more replicates, or `pool` a swept name";
            warning(Warning::Implausible, message, written.span, "").help(help)
        });
    }

    /// Fleets with no declared F stay closed at any effort, but not at a catch or an SPR.
    fn check_held_fleets(&mut self, hold: &Hold, regimes: &[(i32, Arc<Regime>)]) {
        if hold.measure.quantity != Quantity::Effort {
            for (_, regime) in regimes {
                self.check_equal_f(regime, &regime.scaled, hold.span);
            }
        }
    }

    fn doubt_effort_before(&mut self, rebuilding: &Rebuilding, is_unused: bool, span: Span) {
        let Rebuilding {
            start_year, from, ..
        } = rebuilding;

        self.doubt(span, Doubt::Unused, is_unused, || {
            let message = format!(
                "no fleet is scaled between the start in {start_year} and the plan in {from}"
            );
            let help = "take it out, or check `from`";
            warning(Warning::NoEffect, message, span, "no effect").help(help)
        });
    }

    fn check_goal(&mut self, rebuilding: &Rebuilding) {
        let goal = &rebuilding.goal;
        let levels = [Quantity::Ssb, Quantity::Depletion, Quantity::Biomass];

        if is_own(&goal.aim.formula, &levels)
            && matches!(goal.comparison, Operator::Less | Operator::LessOrEqual)
        {
            let message = "the stock counts as rebuilt while it is under this level";
            let help = "write the goal with `>=`";
            self.warn(warning(Warning::Implausible, message, rebuilding.span, "").help(help));
        }
    }

    fn check_probability(&mut self, block: &RequestBlock, span: Span) {
        let [replicates, pool, by] =
            ["replicates", "pool", "by"].map(|key| block.settings.written(key));

        let (message, help) = if replicates.is_none() && pool.is_none() {
            (
                "with no replicates and no pool there is no chance to weigh",
                "add `replicates` and `deviations`, or `pool`",
            )
        } else if by.is_none() {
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
