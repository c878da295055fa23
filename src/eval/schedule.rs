//! Running the cases that are wanted, each after those that it refers to, and as many at once as
//! there are cores.

use std::sync::Arc;

use rayon::prelude::*;

use super::cache::CacheUse;
use super::context::{Context, Progress};
use super::outcome::{Layout, Outcome};
use super::problem::Problem;
use super::projection::DeviationBank;
use crate::ir::{CaseId, Formula, Program, Question, Reference, Task, When};

pub struct Outcomes<'a> {
    pub program: &'a Program,
    /// By request.
    pub layouts: Vec<Layout<'a>>,
    /// By case; none for one that is not needed.
    pub by_case: Vec<Option<Arc<Outcome>>>,
    /// By case: those that it refers to.
    pub needs: Vec<Vec<CaseId>>,
    /// By request: whether any of its cases was not in the cache.
    pub computed: Vec<bool>,
}

impl<'a> Outcomes<'a> {
    /// None if the run was cancelled.
    pub fn of(
        program: &'a Program,
        wanted: impl Iterator<Item = CaseId>,
        progress: &Progress,
        cache: Option<&CacheUse>,
    ) -> Option<Self> {
        let mut outcomes = Self {
            program,
            layouts: program.requests.iter().map(Layout::of).collect(),
            by_case: vec![None; program.cases.len()],
            needs: program
                .cases
                .iter()
                .map(|case| cases_needed(&case.tasks))
                .collect(),
            computed: vec![false; program.requests.len()],
        };
        let (waves, deviations) = (outcomes.waves(wanted), DeviationBank::for_program(program));
        progress.begin(waves.iter().map(Vec::len).sum());
        for wave in waves {
            let answer = |&case: &CaseId| {
                let context = Context::new(&deviations, progress);
                let answered = outcomes.answer(case, &context, cache);
                context.finish();
                answered
            };
            let answered: Vec<_> = wave.par_iter().map(answer).collect::<Option<_>>()?;
            for (case, (outcome, computed)) in wave.into_iter().zip(answered) {
                outcomes.by_case[case] = Some(outcome);
                outcomes.computed[program.cases[case].request] |= computed;
            }
        }
        Some(outcomes)
    }

    /// The cases to run, in groups that each need only the groups before.
    fn waves(&self, wanted: impl Iterator<Item = CaseId>) -> Vec<Vec<CaseId>> {
        let mut needed = vec![false; self.needs.len()];
        wanted.for_each(|case| needed[case] = true);
        for case in (0..needed.len()).rev() {
            if needed[case] {
                self.needs[case]
                    .iter()
                    .for_each(|&earlier| needed[earlier] = true);
            }
        }
        let (mut depths, mut waves) = (vec![0; needed.len()], Vec::<Vec<CaseId>>::new());
        for case in (0..needed.len()).filter(|&case| needed[case]) {
            depths[case] = self.needs[case]
                .iter()
                .map(|&earlier| depths[earlier] + 1)
                .max()
                .unwrap_or(0);
            waves.resize(waves.len().max(depths[case] + 1), Vec::new());
            waves[depths[case]].push(case);
        }
        waves
    }

    fn answer(
        &self,
        id: CaseId,
        context: &Context,
        cache: Option<&CacheUse>,
    ) -> Option<(Arc<Outcome>, bool)> {
        let case = &self.program.cases[id];
        let layout = &self.layouts[case.request];
        if let [
            Task {
                question: Question::DecisionAnalysis(analysis),
                ..
            },
        ] = &case.tasks[..]
        {
            return Some((
                Arc::new(super::decision_analysis::answer(
                    analysis,
                    layout.request.span,
                    self,
                )),
                false,
            ));
        }
        let mut references = Vec::new();
        let mut bind = |task: &Task| {
            task.with_references(|reference| {
                let value = self.value_of(reference);
                references.push((*reference, value.is_some()));
                value.unwrap_or(Formula::Constant(f64::NAN))
            })
        };
        let bound: Vec<Task> = if self.needs[id].is_empty() {
            Vec::new()
        } else {
            case.tasks.iter().map(&mut bind).collect()
        };
        if let Some((reference, _)) = references.iter().find(|(_, has_value)| !has_value) {
            let detail = format!("it needs {}, which has no value", self.name_of(reference));
            return Some((
                Arc::new(Outcome::of_problem(Problem::unreachable(
                    layout.request.span,
                    detail,
                ))),
                false,
            ));
        }
        let tasks: Vec<&Task> = if bound.is_empty() {
            &case.tasks
        } else {
            &bound
        }
        .iter()
        .collect();
        let compute = || Outcome::of_tasks(&tasks, layout, context);
        let (mut outcome, computed) = match cache {
            Some(cache) => cache.outcome(layout.request, &tasks, compute)?,
            None => (Arc::new(compute()?), true),
        };
        references
            .iter()
            .for_each(|(reference, _)| self.pass_on_shortfall(reference, &mut outcome));
        Some((outcome, computed))
    }

    /// What is worked out from a shortfall is marked as one, so that a table of differences does
    /// not hide it.
    fn pass_on_shortfall(&self, reference: &Reference, caller: &mut Arc<Outcome>) {
        let Some(source) = self.by_case[reference.case]
            .as_deref()
            .filter(|source| source.short)
        else {
            return;
        };
        let in_year = |year: i32| {
            source
                .short_by_period
                .get(year.abs_diff(source.first_year) as usize)
                == Some(&true)
        };
        let is_short = |callers_year: i32| match reference.when {
            When::Year(year) => in_year(year),
            When::SameYear => in_year(callers_year),
            When::Once | When::Row(_) => true,
        };
        let caller = Arc::make_mut(caller);
        for (year, short) in (caller.first_year..).zip(&mut caller.short_by_period) {
            *short |= is_short(year);
        }
        caller.short |= caller.short_by_period.contains(&true) || is_short(caller.first_year);
    }

    /// What a reference reads, as a constant or a map by year. None where it has no value.
    pub fn value_of(&self, reference: &Reference) -> Option<Formula> {
        let outcome = self.by_case[reference.case]
            .as_deref()
            .filter(|outcome| !outcome.unreachable)?;
        let period = match reference.when {
            When::Once => None,
            When::Year(year) => Some(year.abs_diff(outcome.first_year) as usize),
            When::Row(row) => Some(row),
            When::SameYear => {
                let of_period = |period| {
                    Formula::Constant(self.number(reference, Some(period)).unwrap_or(f64::NAN))
                };
                let years =
                    (outcome.first_year..).zip((0..outcome.short_by_period.len()).map(of_period));
                return Some(Formula::ByYear(years.collect()));
            }
        };
        self.number(reference, period).map(Formula::Constant)
    }

    pub fn number(&self, reference: &Reference, period: Option<usize>) -> Option<f64> {
        let outcome = self.by_case[reference.case]
            .as_deref()
            .filter(|outcome| !outcome.unreachable)?;
        let value = self.layouts[self.program.cases[reference.case].request]
            .read(outcome, reference, period);
        (!value.is_nan()).then_some(value)
    }

    pub fn name_of(&self, reference: &Reference) -> String {
        let request = &self.program.requests[self.program.cases[reference.case].request];
        let series = &request.outputs[reference.output].series;
        let parts = [
            &request.heading.name,
            &series.area,
            &series.fleet,
            &series.quantity,
        ];
        format!(
            "`{}`",
            parts
                .into_iter()
                .filter(|part| !part.is_empty())
                .cloned()
                .collect::<Vec<_>>()
                .join(".")
        )
    }
}

fn cases_needed(tasks: &[Task]) -> Vec<CaseId> {
    let mut cases = Vec::new();
    for task in tasks {
        if let Question::DecisionAnalysis(analysis) = &task.question {
            cases.extend(analysis.sources());
        }
        task.with_references(|reference| {
            cases.push(reference.case);
            Formula::Result(*reference)
        });
    }
    cases.sort_unstable();
    cases.dedup();
    cases
}
