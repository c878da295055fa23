//! Reaching every formula and every span of a task.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::case::{Question, Task};
use super::equilibrium::{Equilibrium, Goal};
use super::formula::{Formula, Let, Reference};
use super::projection::{Projection, Rebuilding, Setting, Start, Trial};
use super::regime::{Regime, Timeline};
use super::summary::Summary;
use crate::diagnostic::Span;
use crate::model::Structure;

impl Formula {
    pub fn has_reference(&self) -> bool {
        self.contains_in_any_year(&mut |part| matches!(part, Self::Result(_)))
    }

    pub fn replace_references(&mut self, replace: &mut impl FnMut(&Reference) -> Self) {
        if !self.has_reference() {
            return;
        }

        match self {
            Self::Result(reference) => *self = replace(reference),
            Self::Window(window) => Arc::make_mut(window).of.replace_references(replace),
            _ => (self.parts_mut()).for_each(|part| part.replace_references(replace)),
        }
    }
}

impl Task {
    /// This task with each reference replaced. It shares the regimes that hold none.
    pub fn with_references(&self, mut replace: impl FnMut(&Reference) -> Formula) -> Self {
        let mut task = self.clone();
        let visit = &mut |formula: &mut Formula| formula.replace_references(&mut replace);

        for named in &mut task.lets {
            visit(&mut named.value);
        }

        match &mut task.question {
            Question::Calculation | Question::DecisionAnalysis(_) => {}
            Question::Equilibrium(equilibrium) => visit_equilibrium(equilibrium, visit),
            Question::YieldCurve { regime, .. } => visit_regime(regime, visit),
            Question::Projection(projection) => visit_projection(projection, visit),
            Question::Rebuilding(plan) => visit_rebuilding(plan, visit),
        }

        task
    }

    pub fn setting(&self) -> Option<&Setting> {
        match &self.question {
            Question::Projection(projection) => Some(&projection.setting),
            Question::Rebuilding(plan) => Some(&plan.setting),
            _ => None,
        }
    }

    pub fn setting_mut(&mut self) -> Option<&mut Setting> {
        match &mut self.question {
            Question::Projection(projection) => Some(&mut projection.setting),
            Question::Rebuilding(plan) => Some(&mut plan.setting),
            _ => None,
        }
    }

    pub fn summaries(&self) -> &[Summary] {
        match &self.question {
            Question::Projection(projection) => &projection.summaries,
            _ => &[],
        }
    }

    /// Those that it runs through.
    pub fn years(&self) -> Option<RangeInclusive<i32>> {
        match &self.question {
            Question::Projection(projection) => Some(projection.years.clone()),
            Question::Rebuilding(plan) => Some(plan.years()),
            _ => None,
        }
    }

    /// All that a run through the years may work out, but for rules that are plain numbers.
    pub fn formulas(&self) -> Vec<&Formula> {
        let mut formulas: Vec<&Formula> = self.lets.iter().map(|own| &own.value).collect();

        match &self.question {
            Question::Projection(projection) => formulas.extend(projection.formulas()),
            Question::Rebuilding(plan) => {
                formulas.push(&plan.goal.aim.formula);
                formulas.extend(plan.holds_before.iter().flat_map(|hold| &hold.value));
            }
            _ => {}
        }

        for regime in self.regimes() {
            let values = regime.quotas_and_caps().map(|quota| &quota.value);
            formulas.extend(values.filter(|value| value.constant().is_none()));
        }
        formulas
    }

    /// 1 for a task that has none.
    pub fn replicates(&self) -> usize {
        let replicates = self.setting().and_then(|own| own.replicates.as_ref());

        replicates.map_or(1, |replicates| replicates.count)
    }

    fn trials(&self) -> &[Trial] {
        match &self.question {
            Question::Projection(projection) => &projection.trials,
            _ => &[],
        }
    }

    pub fn regimes(&self) -> impl Iterator<Item = &Regime> {
        let asked = match &self.question {
            Question::Equilibrium(equilibrium) => Some(&equilibrium.regime),
            Question::YieldCurve { regime, .. } => Some(regime),
            _ => None,
        };
        let start = self.setting().and_then(|setting| match &setting.start {
            Start::Equilibrium(equilibrium) => Some(&equilibrium.regime),
            Start::Solved(regime) => Some(regime),
            Start::Numbers(_) | Start::Unfished { .. } => None,
        });

        let fished = self
            .setting()
            .into_iter()
            .flat_map(|own| own.timeline.regimes());
        let tried = self.trials().iter().flat_map(|own| own.timeline.regimes());

        (asked.map(Arc::as_ref).into_iter())
            .chain(fished)
            .chain(start.map(Arc::as_ref))
            .chain(tried)
    }

    /// None where it needs no stock.
    pub fn structure(&self) -> Option<Structure> {
        Some(self.regimes().next()?.fishery.structure())
    }

    /// In an order that depends only on what is computed, so that two tasks which compute the same
    /// line up.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = self.lets.iter().map(|named| named.span).collect();
        spans.extend(self.question.spans());

        if let Some(setting) = self.setting()
            && let Start::Equilibrium(equilibrium) = &setting.start
        {
            spans.push(equilibrium.span);
        }

        for formula in self.formulas() {
            formula.walk_in_any_year(&mut |part| {
                if let Formula::Pooled(pooled) = part {
                    spans.push(pooled.span);
                }
            });
        }

        spans.extend(self.regimes().flat_map(Regime::spans));
        spans
    }
}

impl Question {
    fn spans(&self) -> Vec<Span> {
        match self {
            Self::Equilibrium(equilibrium) => vec![equilibrium.span],
            Self::Projection(projection) => {
                let of_trials = projection.trials.iter().map(|trial| &trial.hold);
                let holds = projection.holds.iter().chain(of_trials);

                (holds.map(|hold| hold.span))
                    .chain(projection.target.iter().map(|target| target.span))
                    .chain(projection.unknown.iter().map(|unknown| unknown.span))
                    .collect()
            }
            Self::Rebuilding(plan) => {
                let holds = plan.holds_before.iter().map(|hold| hold.span);
                holds.chain([plan.span]).collect()
            }
            Self::Calculation | Self::YieldCurve { .. } | Self::DecisionAnalysis(_) => Vec::new(),
        }
    }
}

impl Regime {
    fn spans(&self) -> impl Iterator<Item = Span> {
        (self.links.iter().map(|link| link.span))
            .chain(self.quotas_and_caps().map(|quota| quota.span))
            .chain(self.allocation.iter().map(|allocation| allocation.span))
    }
}

impl Projection {
    /// Those of its holds, its target and its summaries.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let sides = self.target.iter().map(|target| target.kind.sides());
        let of_the_target = sides.flat_map(|(aim, value)| [&aim.formula, value]);
        let of_summaries = self.summaries.iter().map(|summary| &summary.of);

        (self.holds.iter())
            .flat_map(|hold| &hold.value)
            .chain(of_the_target)
            .chain(of_summaries)
    }
}

fn visit_projection(projection: &mut Projection, visit: &mut impl FnMut(&mut Formula)) {
    visit_setting(&mut projection.setting, visit);

    for trial in &mut projection.trials {
        visit_timeline(&mut trial.timeline, visit);
    }
    for held in projection.holds.iter_mut().flat_map(|own| &mut own.value) {
        visit(held);
    }
    for end in projection.unknown.iter_mut().flat_map(|own| &mut own.range) {
        visit(end);
    }
    for summary in &mut projection.summaries {
        visit(&mut summary.of);
    }

    if let Some(target) = &mut projection.target {
        target.kind.formulas_mut().into_iter().for_each(visit);
    }
}

fn visit_rebuilding(plan: &mut Rebuilding, visit: &mut impl FnMut(&mut Formula)) {
    visit_setting(&mut plan.setting, visit);

    visit(&mut plan.goal.aim.formula);
    visit(&mut plan.goal.threshold);
    visit(&mut plan.limit);

    let held = plan.holds_before.iter_mut().flat_map(|own| &mut own.value);
    held.chain(&mut plan.by).for_each(visit);
}

fn visit_equilibrium(equilibrium: &mut Equilibrium, visit: &mut impl FnMut(&mut Formula)) {
    visit_regime(&mut equilibrium.regime, visit);

    match &mut equilibrium.goal {
        Goal::Target(target) => {
            visit(&mut target.aim.formula);
            visit(&mut target.value);
        }
        Goal::Maximize(aim) => visit(&mut aim.formula),
        _ => {}
    }
}

fn visit_timeline(timeline: &mut Timeline, visit: &mut impl FnMut(&mut Formula)) {
    if !timeline.regimes().any(has_reference) {
        return;
    }

    for (_, regime) in Arc::make_mut(&mut timeline.0) {
        visit_regime(regime, visit);
    }
}

fn visit_setting(setting: &mut Setting, visit: &mut impl FnMut(&mut Formula)) {
    visit_timeline(&mut setting.timeline, visit);

    match &mut setting.start {
        Start::Numbers(_) | Start::Unfished { .. } => {}
        Start::Equilibrium(equilibrium) => visit_equilibrium(equilibrium, visit),
        Start::Solved(regime) => visit_regime(regime, visit),
    }
}

fn visit_regime(regime: &mut Arc<Regime>, visit: &mut impl FnMut(&mut Formula)) {
    if !has_reference(regime) {
        return;
    }

    let Regime { quotas, caps, .. } = Arc::make_mut(regime);
    for quota in quotas.iter_mut().chain(caps) {
        visit(&mut quota.value);
    }
}

fn has_reference(regime: &Regime) -> bool {
    regime
        .quotas_and_caps()
        .any(|quota| quota.value.has_reference())
}

/// Whether a formula, or a let that it uses, holds something that passes the test. It does not
/// look within windows.
pub fn reaches(formula: &Formula, lets: &[Let], test: &impl Fn(&Formula) -> bool) -> bool {
    search(formula, lets, false, test)
}

pub fn reaches_in_any_year(
    formula: &Formula,
    lets: &[Let],
    test: &impl Fn(&Formula) -> bool,
) -> bool {
    search(formula, lets, true, test)
}

fn search(
    formula: &Formula,
    lets: &[Let],
    enters_windows: bool,
    test: &impl Fn(&Formula) -> bool,
) -> bool {
    let mut seen = vec![false; lets.len()];
    let mut pending = vec![formula];

    while let Some(formula) = pending.pop() {
        let found = formula.contains(&mut |part| {
            match part {
                &Formula::Let(index) if !seen[index] => {
                    seen[index] = true;
                    pending.push(&lets[index].value);
                }
                Formula::Window(window) if enters_windows => pending.push(&window.of),
                _ => {}
            }
            test(part)
        });
        if found {
            return true;
        }
    }
    false
}
