//! A task's replicates, and what in it needs them.

use std::ops::RangeInclusive;

use super::header::Header;
use super::task::TaskBuilder;
use crate::compile::expression::{distribution, factor_distribution, has_a_draw};
use crate::compile::layout::Layout;
use crate::compile::reporter::{Checked, error, warning};
use crate::compile::scenario::Act;
use crate::compile::value::Form;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Question, Reference, Replicates, Start, TargetKind, Task};
use crate::limits;

/// Above this, a whole number no longer fits a number of the language exactly.
const LARGEST_SEED: u64 = 1 << 53;
const DEFAULT_SEED: u64 = 1;

const OF_REPLICATES: [&str; 5] = [
    "replicates",
    "seed",
    "deviations",
    "deviations_from",
    "survival_deviations",
];

impl<'a> TaskBuilder<'_, 'a> {
    pub fn replicates(
        &mut self,
        years: Checked<RangeInclusive<i32>>,
    ) -> Checked<Option<Replicates>> {
        if !OF_REPLICATES.iter().any(|key| self.has(key)) {
            return Ok(None);
        }

        let count = self
            .required("replicates", "1000")
            .and_then(|_| self.whole_setting("replicates", 1..=limits::REPLICATES as u64, 1));
        let seed = self.whole_setting("seed", 0..=LARGEST_SEED, DEFAULT_SEED);

        let settings = &self.block.settings;
        let compiler = &mut *self.compiler;
        let deviations = settings.get("deviations").map(|written| {
            let value = compiler.evaluate(written)?;
            distribution(compiler, &value)
        });
        let survival = settings.get("survival_deviations").map(|written| {
            let value = compiler.evaluate(written)?;
            factor_distribution(compiler, &value)
        });

        Ok(Some(Replicates {
            deviations_from: self.deviations_from(years)?,
            count: count? as usize,
            seed: seed?,
            member: self.compiler.scope.member(),
            deviations: deviations.transpose()?,
            survival_deviations: survival.transpose()?,
        }))
    }

    fn deviations_from(&mut self, years: Checked<RangeInclusive<i32>>) -> Checked<Option<i32>> {
        let Some(written) = self.block.settings.get("deviations_from") else {
            return Ok(None);
        };

        self.required("deviations", Form::Lognormal.signature().example)?;
        let year = self.compiler.evaluated_year(written, "`deviations_from`")?;

        let (first, last) = years?.into_inner();
        if (first + 1..=last).contains(&year) {
            return Ok(Some(year));
        }

        let message = format!(
            "`deviations_from` must be a year from {} to {last}",
            first + 1
        );
        let help = "the first year's recruits are among the starting numbers";
        self.compiler
            .fail_here(error(message, written.span, "").help(help))
    }

    /// Each draw, paired result and statistic of the pool has what it needs, and replicates have
    /// something to differ in.
    pub fn check_chance(&mut self, task: &Task, header: &Header) -> Checked<()> {
        let Some(setting) = task.setting() else {
            return Ok(());
        };

        let parts = random_parts(task, &self.compiler.layout);
        for part in &parts {
            match part {
                Formula::Draw(draw) if setting.replicates.is_none() => {
                    self.lacks_replicates(draw.span)
                }
                Formula::Pooled(pooled) => self.check_pooled(pooled.span, task, header),
                Formula::Result(reference) => self.check_pairing(reference, task, header),
                _ => Ok(()),
            }?;
        }

        let draws = parts.iter().any(|part| !matches!(part, Formula::Pooled(_)));
        match &setting.replicates {
            Some(replicates) => self.check_deviations(replicates, draws, task),
            None => Ok(()),
        }
    }

    /// They may be left out where a formula `draws`, or survival is random.
    fn check_deviations(
        &mut self,
        replicates: &Replicates,
        draws: bool,
        task: &Task,
    ) -> Checked<()> {
        let has_other_chance = draws || replicates.survival_deviations.is_some();

        match &replicates.deviations {
            Some(deviations) if deviations.draws_recruits() => self.check_drawn_recruits(task),
            None if !has_other_chance && !self.a_scenario_draws() => {
                let example = Form::Lognormal.signature().example;
                self.required("deviations", example).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// An option with no error may be compared with others that have one.
    fn a_scenario_draws(&self) -> bool {
        let scenarios = self.compiler.declared.scenarios.iter();
        let mut entries = scenarios
            .filter_map(|own| own.block)
            .flat_map(|own| &own.entries);

        entries.any(|entry| has_a_draw(&entry.statement))
    }

    fn lacks_replicates(&mut self, draw: Span) -> Checked<()> {
        let name = self.block.settings.name();
        let message = format!("`{}` has no replicates to draw this in", name.text);
        let help = "add `replicates = 1000`, or leave out the scenario that draws it";

        let error = error(message, draw, "is random").at(name.span, "needs `replicates`");
        self.compiler.fail(error.help(help))
    }

    fn check_pooled(&mut self, span: Span, task: &Task, header: &Header) -> Checked<()> {
        let target = match &task.question {
            Question::Projection(projection) => projection.target.as_ref(),
            _ => None,
        };
        let is_met_apart = target.is_some_and(|own| !matches!(own.kind, TargetKind::Chance { .. }))
            || task
                .setting()
                .is_some_and(|own| matches!(own.start, Start::Solved(_)));

        let (message, help) = if header.statistics.is_empty() {
            (
                "there is no pool and there are no replicates to take this over",
                "add `pool = [NAME]` or `replicates`",
            )
        } else if is_met_apart && !header.pooled.is_empty() {
            (
                "this ties the pool together, but its target is met by each member apart",
                "aim at a `probability(…)`, which the whole pool meets",
            )
        } else {
            return Ok(());
        };

        self.compiler.fail(error(message, span, "").help(help))
    }

    fn check_pairing(
        &mut self,
        reference: &Reference,
        task: &Task,
        header: &Header,
    ) -> Checked<()> {
        let layout = &self.compiler.layout;
        let span = layout.pairing(reference).unwrap_or_default();
        let case = &layout.cases()[reference.case];

        let (request, draws) = (case.request, draws_of(&case.tasks[0]));
        let are_alike = case.tasks.iter().all(|own| draws_of(own) == draws);
        let has_the_draws = are_alike && (draws.is_none() || draws == draws_of(task));

        let other = self.compiler.header(request)?;
        let pools =
            [&*other, header].map(|own| own.pooled.iter().map(|sweep| (sweep.slot, &sweep.ids)));
        let [theirs, ours] = pools;

        if has_the_draws && theirs.eq(ours) {
            return Ok(());
        }

        let message = "this result has statistics, and none is named";
        let help = format!(
            "add one, as in `.mean` or `.q50`; to read it replicate by replicate, `{}` needs the \
             `replicates`, `seed` and `pool` of `{}`",
            header.heading.name, other.heading.name
        );
        self.compiler
            .fail_here(error(message, span, "which one?").help(help))
    }

    /// Drawn recruits take the place of the curve, and of all that scales it.
    fn check_drawn_recruits(&mut self, task: &Task) -> Checked<()> {
        const REPLACED: [&str; 2] = ["recruit_multiplier", "given_recruits"];
        let span = self.required("deviations", "")?.span;

        if (task.regimes()).any(|regime| regime.fishery.populations.len() > 1) {
            let message = "one list of recruits cannot serve separate populations";
            let help = "resample log deviations, which multiply the curve of each";
            return self.compiler.fail(error(message, span, "").help(help));
        }

        let random_from = task
            .setting()
            .and_then(|own| own.replicates.as_ref()?.deviations_from);
        let plan = self.compiler.plan()?;
        let rules = plan.rules.iter().filter(|rule| {
            matches!(&rule.act, Act::Set(change) if change.is_of_the_stock(&REPLACED))
                && Some(*rule.years.end()) >= random_from
        });

        let mut spans: Vec<Span> = rules.map(|rule| rule.span).collect();
        for key in REPLACED {
            spans.extend(self.compiler.undated_setting(key)?.map(|value| value.span));
        }

        if let Some(&replaced) = spans.first() {
            let message = "recruits that are drawn from a list take the place of these";
            let help = "scale the list itself, or begin the draws later with `deviations_from`";
            let warning = warning(
                Warning::Overridden,
                message,
                replaced,
                "has no effect on them",
            );
            self.compiler
                .warn(warning.at(span, "drawn here").help(help));
        }
        Ok(())
    }
}

/// Its draws, paired results and statistics of the pool.
fn random_parts<'t>(task: &'t Task, layout: &Layout) -> Vec<&'t Formula> {
    let mut parts = Vec::new();

    for formula in task.formulas() {
        formula.walk_in_any_year(&mut |part| match part {
            Formula::Draw(_) | Formula::Pooled(_) => parts.push(part),
            Formula::Result(own) if layout.pairing(own).is_some() => parts.push(part),
            _ => {}
        });
    }
    parts
}

/// Its count and its seed.
fn draws_of(task: &Task) -> Option<(usize, u64)> {
    let replicates = task.setting()?.replicates.as_ref()?;

    Some((replicates.count, replicates.seed))
}
