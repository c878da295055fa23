//! Refusing a run that is too large to finish or to fit, before it starts.

use super::header::Header;
use crate::compile::declare::RequestBlock;
use crate::compile::layout::Layout;
use crate::compile::reporter::error;
use crate::compile::sweeps::count_combinations;
use crate::compile::words::{counted, rounded};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Case, CaseId, Output, Question, Request, Task};
use crate::limits;

/// About how many runs through the years it takes to solve for a target.
const RUNS_OF_A_SEARCH: u128 = 20;

pub struct Limit {
    pub most: u64,
    pub what: &'static str,
    pub help: &'static str,
}

const COMBINATIONS: Limit = Limit {
    most: limits::COMBINATIONS as u64,
    what: "combinations of scenarios and swept values",
    help: "take larger steps in a sweep, or split the run",
};

/// References can ask for cases beyond those that the requests list.
pub const TASKS: Limit = Limit {
    most: 2 * COMBINATIONS.most,
    what: "or more cases to work out",
    help: "pin fewer values in references, or split the run",
};

const STORED: Limit = Limit {
    most: limits::STORED_VALUES,
    what: "values to report",
    help: "name the results that you need, as in `keep = [depletion, landings]`, or sweep fewer \
           values",
};

const SORTED: Limit = Limit {
    most: limits::REPLICATE_VALUES,
    what: "values to sort (replicates × years × results)",
    help: "name the results that you need with `keep`, or use fewer replicates or years",
};

const HELD: Limit = Limit {
    most: limits::REPLICATE_VALUES_A_YEAR,
    what: "values to hold at once (replicates × results)",
    help: SORTED.help,
};

const PAIRED: Limit = Limit {
    most: limits::PAIRED_VALUES,
    what: "values to keep for paired replicates (replicates × years × results × cases)",
    help: "read a statistic, as in `other.ssb.mean`, or use fewer replicates, years or cases",
};

const STEPS: Limit = Limit {
    most: limits::AGE_YEAR_STEPS,
    what: "steps (ages × years × replicates × cases)",
    help: "use fewer replicates, years or cases",
};

impl Limit {
    /// `span` is that of the request.
    pub fn check(&self, size: u128, span: Span) -> Result<(), Diagnostic> {
        if size <= u128::from(self.most) {
            return Ok(());
        }

        let size = if size < 1 << 60 {
            counted(size)
        } else {
            rounded(size as f64)
        };

        let message = format!(
            "this run is too large: it has {size} {}, and the limit is {}",
            self.what,
            counted(self.most)
        );

        Err(error(message, span, "this request takes it past the limit").help(self.help))
    }
}

pub fn check_combinations(count: u128, block: &RequestBlock) -> Result<(), Diagnostic> {
    COMBINATIONS.check(count, block.settings.name().span)
}

/// Judges a request by its first case, so that the others need not be set up in vain.
pub fn check_first_case(
    layout: &Layout,
    header: &Header,
    first: CaseId,
    span: Span,
) -> Result<(), Diagnostic> {
    let entries = count_combinations(&header.dimensions) * header.scenarios.len() as u128;
    let each = stored_values(layout, first, header.statistics.len());

    STORED.check(each * entries, span)
}

pub fn check_run_size(layout: &Layout, requests: &[Request]) -> Result<(), Diagnostic> {
    let mut stored = 0;
    for request in requests {
        for entry in &request.entries {
            stored += stored_values(layout, entry.case, request.statistics.len());
        }

        STORED.check(stored, request.span)?;
    }

    let mut workloads = vec![Workload::default(); requests.len()];
    for case in layout.cases() {
        workloads[case.request].add(case, layout.output_list(case.request));
    }

    let mut steps = 0;
    let mut paired = 0;
    for (request, workload) in requests.iter().zip(workloads) {
        steps += workload.steps;
        paired += workload.paired;

        PAIRED.check(paired, request.span)?;
        SORTED.check(workload.sorted, request.span)?;
        HELD.check(workload.held, request.span)?;
        STEPS.check(steps, request.span)?;
    }

    Ok(())
}

/// Of one request: the steps and the paired values of all its cases, and the values of its largest.
#[derive(Clone, Default)]
struct Workload {
    steps: u128,
    paired: u128,
    sorted: u128,
    held: u128,
}

impl Workload {
    fn add(&mut self, case: &Case, outputs: &[Output]) {
        let mut sorted = 0;
        let mut held = 0;

        for task in &case.tasks {
            self.steps += age_year_steps(task);
            self.paired += replicates(task) * values(task, outputs.iter().filter(|own| own.paired));
            sorted += replicates(task) * values(task, outputs.iter());
            held += replicates(task) * outputs.len() as u128;
        }

        self.sorted = self.sorted.max(sorted);
        self.held = self.held.max(held);
    }
}

fn stored_values(layout: &Layout, case: CaseId, statistics: usize) -> u128 {
    let case = &layout.cases()[case];
    let outputs = layout.output_list(case.request);

    case.tasks
        .first()
        .map_or(0, |task| values(task, outputs.iter()))
        * statistics.max(1) as u128
}

fn years(task: &Task) -> u128 {
    task.years().map_or(0, |years| years.count() as u128)
}

fn replicates(task: &Task) -> u128 {
    task.replicates() as u128
}

/// The values that one run of a task gives.
fn values<'o>(task: &Task, outputs: impl Iterator<Item = &'o Output>) -> u128 {
    let points = match task.question {
        Question::YieldCurve { points, .. } => points as u128,
        _ => 1,
    };

    let years = years(task);

    (outputs.map(|output| if output.yearly { years } else { points })).sum()
}

fn age_year_steps(task: &Task) -> u128 {
    let first = task
        .setting()
        .and_then(|setting| setting.timeline.0.first());
    let ages = first.map_or(0, |(_, regime)| regime.fishery.structure().classes());

    let runs = match &task.question {
        Question::Projection(projection) if projection.target.is_none() => 1,
        _ => RUNS_OF_A_SEARCH,
    };

    ages as u128 * years(task) * replicates(task) * runs
}
