//! Running the cases that are wanted, each after those that it refers to, and as many at once as
//! there are cores.

use std::sync::Arc;

use rayon::prelude::*;

use super::answer::answer;
use super::cache::{CacheUse, Obtained};
use super::context::{Context, Progress};
use super::decision_analysis;
use super::deviations::DeviationBank;
use super::outcome::Outcome;
use super::outcomes::Outcomes;
use super::problem::Problem;
use crate::ir::{CaseId, Formula, Program, Question, Reference, Task, When};

/// `wanted` is by case. None if the run was cancelled.
pub fn run<'a>(
    program: &'a Program,
    wanted: &[bool],
    progress: &Progress,
    cache: Option<&CacheUse>,
) -> Option<Outcomes<'a>> {
    let mut outcomes = Outcomes::new(program);
    let deviations = DeviationBank::for_program(program);
    let stages = stages(wanted, &outcomes.needs);
    progress.begin(stages.iter().map(Vec::len).sum());

    for stage in stages {
        let runs = stage.par_iter().map(|&case| {
            let context = Context::new(&deviations, progress);
            let obtained = run_case(case, &outcomes, &context, cache);
            context.finish();
            obtained
        });
        let runs: Vec<Obtained> = runs.collect::<Option<_>>()?;

        for (case, Obtained { outcome, computed }) in stage.into_iter().zip(runs) {
            outcomes.by_case[case] = Some(outcome);
            outcomes.computed[program.cases[case].request] |= computed;
        }
    }

    Some(outcomes)
}

/// The cases to run, in groups that each need only the groups before.
fn stages(wanted: &[bool], needs: &[Vec<CaseId>]) -> Vec<Vec<CaseId>> {
    let mut needed = wanted.to_vec();
    for case in (0..needed.len()).rev() {
        if needed[case] {
            for &earlier in &needs[case] {
                needed[earlier] = true;
            }
        }
    }

    let mut stage_of = vec![0; needed.len()];
    let mut stages: Vec<Vec<CaseId>> = Vec::new();
    for case in (0..needed.len()).filter(|&case| needed[case]) {
        let after_needs = needs[case].iter().map(|&earlier| stage_of[earlier] + 1);
        let stage = after_needs.max().unwrap_or(0);

        if stage == stages.len() {
            stages.push(Vec::new());
        }
        stages[stage].push(case);
        stage_of[case] = stage;
    }

    stages
}

fn run_case(
    id: CaseId,
    outcomes: &Outcomes,
    context: &Context,
    cache: Option<&CacheUse>,
) -> Option<Obtained> {
    let case = &outcomes.program.cases[id];
    let layout = &outcomes.layouts[case.request];
    let span = layout.request.span;

    if let Question::DecisionAnalysis(analysis) = &case.tasks[0].question {
        return Some(without_a_run(decision_analysis::answer(
            analysis, span, outcomes,
        )));
    }

    let mut references = References::default();
    let resolved;
    let tasks: Vec<&Task> = if outcomes.needs[id].is_empty() {
        case.tasks.iter().collect()
    } else {
        resolved = references.resolve(&case.tasks, outcomes);
        resolved.iter().collect()
    };

    if let Some(missing) = &references.missing {
        let detail = format!("it needs {}, which has no value", outcomes.name_of(missing));
        let problem = Problem::unreachable(span, detail);
        return Some(without_a_run(Outcome::of_problem(problem)));
    }

    let mut obtained = match cache {
        Some(cache) => cache.outcome(layout.request, &tasks, || answer(&tasks, layout, context))?,
        None => Obtained {
            outcome: Arc::new(answer(&tasks, layout, context)?),
            computed: true,
        },
    };

    references.pass_on_shortfalls(outcomes, &mut obtained.outcome);
    Some(obtained)
}

fn without_a_run(outcome: Outcome) -> Obtained {
    Obtained {
        outcome: Arc::new(outcome),
        computed: false,
    }
}

/// Those that a case's tasks make.
#[derive(Default)]
struct References {
    all: Vec<Reference>,
    /// The first that has no value.
    missing: Option<Reference>,
}

impl References {
    /// The tasks, with values in place of their references.
    fn resolve(&mut self, tasks: &[Task], outcomes: &Outcomes) -> Vec<Task> {
        let resolved = tasks
            .iter()
            .enumerate()
            .map(|(member, task)| task.with_references(|own| self.read(own, member, outcomes)));

        resolved.collect()
    }

    fn pass_on_shortfalls(&self, outcomes: &Outcomes, caller: &mut Arc<Outcome>) {
        for reference in &self.all {
            if let Some(source) = outcomes.of(reference.case).filter(|source| source.short) {
                pass_on_shortfall(source, reference.when, Arc::make_mut(caller));
            }
        }
    }

    fn read(&mut self, reference: &Reference, member: usize, outcomes: &Outcomes) -> Formula {
        self.all.push(*reference);

        outcomes.value_of(reference, member).unwrap_or_else(|| {
            self.missing.get_or_insert(*reference);
            Formula::Constant(f64::NAN)
        })
    }
}

/// What is worked out from a shortfall is marked as one, so that a table of differences does not
/// hide it.
fn pass_on_shortfall(source: &Outcome, when: When, caller: &mut Outcome) {
    let is_short = |callers_year: i32| match when {
        When::Year(year) => source.is_short_in(year),
        When::SameYear => source.is_short_in(callers_year),
        When::Once | When::Row(_) => true,
    };

    for (year, short) in (caller.first_year..).zip(&mut caller.short_by_period) {
        *short |= is_short(year);
    }
    caller.short |= caller.short_by_period.contains(&true) || is_short(caller.first_year);
}
