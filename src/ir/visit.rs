//! Reaching every formula and every span of a task.

use std::sync::Arc;

use super::{
    Aim, Equilibrium, Formula, Goal, Let, Projection, Question, Reference, Regime, Setting, Start,
    TargetKind, Task, Timeline, Trials,
};
use crate::diagnostic::Span;

impl Formula {
    pub fn has_reference(&self) -> bool {
        self.contains(&mut |part| matches!(part, Self::Result(_)))
    }

    pub fn replace_references(&mut self, replace: &mut impl FnMut(&Reference) -> Self) {
        if !self.has_reference() {
            return;
        }
        let mut each = |parts: &mut [Self]| {
            parts
                .iter_mut()
                .for_each(|part| part.replace_references(replace))
        };
        match self {
            Self::Result(reference) => *self = replace(reference),
            Self::ByYear(entries) => Arc::make_mut(entries)
                .iter_mut()
                .for_each(|(_, value)| value.replace_references(replace)),
            Self::At(at) => Arc::make_mut(at).value.replace_references(replace),
            Self::Binary { operands, .. } => each(&mut Arc::make_mut(operands)[..]),
            Self::If(parts) => each(&mut Arc::make_mut(parts)[..]),
            Self::Call { arguments, .. } => each(Arc::make_mut(arguments)),
            _ => {}
        }
    }
}

impl Task {
    /// This task with each reference replaced. It shares the regimes that hold none.
    pub fn with_references(&self, mut replace: impl FnMut(&Reference) -> Formula) -> Self {
        let mut task = self.clone();
        let mut visit = |formula: &mut Formula| formula.replace_references(&mut replace);
        task.lets
            .iter_mut()
            .for_each(|named| visit(&mut named.value));
        match &mut task.question {
            Question::Calculation | Question::DecisionAnalysis(_) => {}
            Question::Equilibrium(equilibrium) => visit_equilibrium(equilibrium, &mut visit),
            Question::YieldCurve { regime, .. } => visit_regime(regime, &mut visit),
            Question::Projection(projection) => {
                visit_setting(&mut projection.setting, &mut visit);
                projection
                    .trials
                    .iter_mut()
                    .for_each(|trials| visit_timeline(&mut trials.timeline, &mut visit));
                projection.hold.value.iter_mut().for_each(&mut visit);
                projection
                    .summaries
                    .iter_mut()
                    .for_each(|summary| visit(&mut summary.of));
                match projection.target.as_mut().map(|target| &mut target.kind) {
                    Some(TargetKind::Value(target)) => [&mut target.aim.formula, &mut target.value]
                        .into_iter()
                        .for_each(visit),
                    Some(TargetKind::Chance { condition, .. }) => {
                        [&mut condition.aim.formula, &mut condition.threshold]
                            .into_iter()
                            .for_each(visit)
                    }
                    None => {}
                }
            }
            Question::Rebuilding(plan) => {
                visit_setting(&mut plan.setting, &mut visit);
                [
                    &mut plan.goal.aim.formula,
                    &mut plan.goal.threshold,
                    &mut plan.effort_before,
                    &mut plan.limit,
                ]
                .into_iter()
                .for_each(visit);
            }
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

    fn trials(&self) -> Option<&Trials> {
        if let Question::Projection(projection) = &self.question {
            projection.trials.as_ref()
        } else {
            None
        }
    }

    pub fn regimes(&self) -> Vec<&Regime> {
        let mut regimes: Vec<&Regime> = Vec::new();
        if let Question::Equilibrium(Equilibrium { regime, .. })
        | Question::YieldCurve { regime, .. } = &self.question
        {
            regimes.push(regime);
        }
        if let Some(Setting {
            timeline, start, ..
        }) = self.setting()
        {
            regimes.extend(timeline.0.iter().map(|(_, regime)| &**regime));
            if let Start::Equilibrium(Equilibrium { regime, .. }) | Start::Solved(regime) = start {
                regimes.push(regime);
            }
        }
        if let Some(Trials { timeline, .. }) = self.trials() {
            regimes.extend(timeline.0.iter().map(|(_, regime)| &**regime));
        }
        regimes
    }

    /// In an order that depends only on what is computed, so that two tasks which compute the same line up.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = self.lets.iter().map(|named| named.span).collect();
        match &self.question {
            Question::Equilibrium(equilibrium) => spans.push(equilibrium.span),
            Question::Projection(projection) => spans.extend(
                projection
                    .target
                    .iter()
                    .map(|target| target.span)
                    .chain([projection.hold.span]),
            ),
            Question::Rebuilding(plan) => spans.push(plan.span),
            Question::Calculation | Question::YieldCurve { .. } | Question::DecisionAnalysis(_) => {
            }
        }
        if let Some(Setting {
            start: Start::Equilibrium(equilibrium),
            ..
        }) = self.setting()
        {
            spans.push(equilibrium.span);
        }
        spans.extend(
            self.trials()
                .iter()
                .flat_map(|trials| &trials.holds)
                .map(|hold| hold.span),
        );
        for regime in self.regimes() {
            spans.extend(regime.links.iter().map(|link| link.span));
            spans.extend(
                regime
                    .quotas
                    .iter()
                    .chain(&regime.caps)
                    .map(|quota| quota.span),
            );
            spans.extend(regime.allocation.iter().map(|allocation| allocation.span));
        }
        spans
    }
}

impl TargetKind {
    /// What is aimed at, and the value that it is compared with.
    pub fn sides(&self) -> (&Aim, &Formula) {
        match self {
            Self::Value(target) => (&target.aim, &target.value),
            Self::Chance { condition, .. } => (&condition.aim, &condition.threshold),
        }
    }
}

impl Projection {
    /// Those of its hold, its target and its summaries.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let sides = self.target.iter().map(|target| target.kind.sides());
        let of_the_target = sides.flat_map(|(aim, value)| [&aim.formula, value]);

        self.hold
            .value
            .iter()
            .chain(of_the_target)
            .chain(self.summaries.iter().map(|summary| &summary.of))
    }
}

fn visit_equilibrium(equilibrium: &mut Equilibrium, visit: &mut impl FnMut(&mut Formula)) {
    visit_regime(&mut equilibrium.regime, visit);
    match &mut equilibrium.goal {
        Goal::Target(target) => [&mut target.aim.formula, &mut target.value]
            .into_iter()
            .for_each(visit),
        Goal::Maximize(aim) => visit(&mut aim.formula),
        Goal::OneAge | Goal::F01 | Goal::Fmax | Goal::Fcrash => {}
    }
}

fn visit_timeline(timeline: &mut Timeline, visit: &mut impl FnMut(&mut Formula)) {
    if timeline.0.iter().any(|(_, regime)| has_reference(regime)) {
        Arc::make_mut(&mut timeline.0)
            .iter_mut()
            .for_each(|(_, regime)| visit_regime(regime, visit));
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
    if has_reference(regime) {
        let Regime { quotas, caps, .. } = Arc::make_mut(regime);
        quotas
            .iter_mut()
            .chain(caps)
            .for_each(|quota| visit(&mut quota.value));
    }
}

fn has_reference(regime: &Regime) -> bool {
    regime
        .quotas
        .iter()
        .chain(&regime.caps)
        .any(|quota| quota.value.has_reference())
}

/// Whether a formula, or a let that it uses, holds something that passes the test.
pub fn reaches(formula: &Formula, lets: &[Let], test: &impl Fn(&Formula) -> bool) -> bool {
    let (mut seen, mut pending) = (vec![false; lets.len()], vec![formula]);
    while let Some(formula) = pending.pop() {
        let found = formula.contains(&mut |part| {
            if let Formula::Let(index) = *part
                && !std::mem::replace(&mut seen[index], true)
            {
                pending.push(&lets[index].value);
            }
            test(part)
        });
        if found {
            return true;
        }
    }
    false
}
