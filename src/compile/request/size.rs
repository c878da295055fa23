//! Refusing a run that is too large to finish or to fit, before it starts.

use super::Header;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::sweeps::count_combinations;
use crate::compile::words::{counted, rounded};
use crate::diagnostic::Span;
use crate::ir::{CaseId, Output, Question, Request, Task};
use crate::limits;

/// About how many runs through the years it takes to solve for a target.
const RUNS_OF_A_SEARCH: u128 = 20;

fn size_words(size: u128) -> String {
    if size < 1 << 60 {
        counted(size)
    } else {
        rounded(size as f64)
    }
}

fn years(task: &Task) -> u128 {
    match &task.question {
        Question::Projection(projection) => projection.years.clone().count() as u128,
        Question::Rebuilding(plan) => plan.years().count() as u128,
        _ => 0,
    }
}

fn replicates(task: &Task) -> u128 {
    task.setting()
        .and_then(|setting| setting.replicates.as_ref())
        .map_or(1, |replicates| replicates.count as u128)
}

/// The values that one run of a task gives.
fn values(task: &Task, outputs: &[Output]) -> u128 {
    let points = if let Question::YieldCurve { points, .. } = task.question {
        points as u128
    } else {
        1
    };
    let yearly = outputs.iter().filter(|output| output.yearly).count() as u128;
    yearly * years(task) + (outputs.len() as u128 - yearly) * points
}

fn age_year_steps(task: &Task) -> u128 {
    let cells = task
        .setting()
        .and_then(|setting| setting.timeline.0.first())
        .map_or(0, |(_, regime)| regime.fishery.structure().cells());
    let is_a_search =
        !matches!(&task.question, Question::Projection(projection) if projection.target.is_none());
    cells as u128 * years(task) * replicates(task) * if is_a_search { RUNS_OF_A_SEARCH } else { 1 }
}

impl Compiler<'_> {
    pub(super) fn check_cells(&mut self, cells: u128, request: usize) -> Checked<()> {
        let span = self.declared.requests[request].settings.name().span;
        let what = "cells (combinations of scenarios and swept values)";
        self.check_size(
            cells,
            limits::SWEEP_CELLS as u64,
            what,
            span,
            "take larger steps in a sweep, or split the run",
        )
    }

    /// References can ask for cases beyond those that the requests list.
    pub(super) fn count_task(&mut self, span: Span) -> Checked<()> {
        let tasks = self.layout.count_task();
        self.budget.hold_bytes(size_of::<Task>() + 512);
        let help = "pin fewer values in references, or split the run";
        self.check_size(
            tasks as u128,
            2 * limits::SWEEP_CELLS as u64,
            "or more cases to work out",
            span,
            help,
        )
    }

    pub(super) fn check_size(
        &mut self,
        size: u128,
        limit: u64,
        what: &str,
        span: Span,
        help: &str,
    ) -> Checked<()> {
        if size <= u128::from(limit) {
            return Ok(());
        }
        let message = format!(
            "this run is too large: it has {} {what}, and the limit is {}",
            size_words(size),
            counted(limit)
        );
        self.stop(error(message, span, "this request takes it past the limit").help(help))
    }

    fn stored_values(&self, case: CaseId, statistics: usize) -> u128 {
        let case = &self.layout.cases()[case];
        let outputs = self.layout.output_list(case.request);
        case.tasks.first().map_or(0, |task| values(task, outputs)) * statistics.max(1) as u128
    }

    fn check_stored(&mut self, values: u128, span: Span) -> Checked<()> {
        let help = "name the results that you need, as in `keep = [depletion, landings]`, or sweep fewer values";
        self.check_size(
            values,
            limits::STORED_VALUES,
            "values to report",
            span,
            help,
        )
    }

    /// Judges a request by its first case, so that the others need not be set up in vain.
    pub(super) fn foresee_size(&mut self, header: &Header, first: CaseId) -> Checked<()> {
        let entries = count_combinations(&header.dimensions) * header.scenarios.len() as u128;
        let span = self.declared.requests[self.layout.cases()[first].request]
            .settings
            .name()
            .span;
        self.check_stored(
            self.stored_values(first, header.statistics.len()) * entries,
            span,
        )
    }

    pub fn check_run_size(&mut self, requests: &[Request]) -> Checked<()> {
        let mut stored = 0;
        for request in requests {
            stored += request
                .entries
                .iter()
                .map(|entry| self.stored_values(entry.case, request.statistics.len()))
                .sum::<u128>();
            self.check_stored(stored, request.span)?;
        }
        let [mut steps, mut held, mut widest] = std::array::from_fn(|_| vec![0; requests.len()]);
        for case in self.layout.cases() {
            let outputs = self.layout.output_list(case.request);
            steps[case.request] += case.tasks.iter().map(age_year_steps).sum::<u128>();
            let samples: u128 = case
                .tasks
                .iter()
                .map(|task| replicates(task) * values(task, outputs))
                .sum();
            held[case.request] = samples.max(held[case.request]);
            let at_once = case.tasks.iter().map(replicates).sum::<u128>() * outputs.len() as u128;
            widest[case.request] = at_once.max(widest[case.request]);
        }
        let mut all_steps = 0;
        for (index, request) in requests.iter().enumerate() {
            all_steps += steps[index];
            let help =
                "name the results that you need with `keep`, or use fewer replicates or years";
            self.check_size(
                held[index],
                limits::REPLICATE_VALUES,
                "values to sort (replicates × years × results)",
                request.span,
                help,
            )?;
            let what = "values to hold at once (replicates × results)";
            self.check_size(
                widest[index],
                limits::REPLICATE_VALUES_A_YEAR,
                what,
                request.span,
                help,
            )?;
            let (what, help) = (
                "steps (ages × years × replicates × cells)",
                "use fewer replicates, years or cells",
            );
            self.check_size(all_steps, limits::AGE_YEAR_STEPS, what, request.span, help)?;
        }
        Ok(())
    }
}
