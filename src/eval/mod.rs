//! From the checked program to results. The same program gives the same bits at any number of
//! threads.

mod answer;
mod assemble;
mod cache;
mod context;
mod decision_analysis;
mod deviations;
mod equilibrium;
mod expectation;
mod formula;
mod layout;
mod messages;
mod outcome;
mod outcomes;
mod problem;
mod projection;
mod quotas;
mod rebuilding;
mod rules;
mod sampler;
mod samples;
mod schedule;
mod shortfall;
mod snapshot;
mod weights;
mod wording;

pub use cache::Cache;
pub use context::Progress;

use self::cache::CacheUse;
use self::expectation::cases_read;
use self::messages::Messages;
use self::outcomes::Outcomes;
use crate::diagnostic::{Diagnostic, Sources};
use crate::ir::{Check, Expectation, Program, Question, RequestId};
use crate::results::{CheckResult, Results};

/// Formulas are worked out by recursion, on wide batches. Pages of it that are never reached cost
/// nothing.
const STACK_BYTES: usize = 64 << 20;

pub struct Options<'a> {
    /// The requests to report; all if none.
    pub only: Option<&'a [RequestId]>,
    /// One for each core if none. A caller that is already a worker keeps to its own pool.
    pub threads: Option<usize>,
    pub progress: &'a Progress,
    pub cache: Option<&'a mut Cache>,
}

pub struct Evaluation {
    pub results: Results,
    /// Those of the run, without the compiler's.
    pub diagnostics: Vec<Diagnostic>,
    /// The requests that were not served whole from the cache.
    pub computed: Vec<String>,
}

fn pool(threads: Option<usize>) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_BYTES)
}

/// Makes this thread one of the workers for the rest of the process. That spares a small run a
/// thread, the handing over to it, and a second heap. Where it fails, each run builds its own pool.
pub fn enlist_this_thread(program: &Program, threads: Option<usize>) {
    let threads = threads.or(is_light(program).then_some(1));
    let _ = pool(threads).use_current_thread().build_global();
}

/// A few equilibria and single passes through the years are done before a second thread would have
/// paid for itself.
fn is_light(program: &Program) -> bool {
    const FEW: usize = 4;

    let mut tasks = program.cases.iter().flat_map(|case| &case.tasks);
    if tasks.clone().nth(FEW).is_some() {
        return false;
    }

    tasks.all(|task| match &task.question {
        Question::Calculation | Question::Equilibrium(_) => true,
        Question::Projection(projection) => {
            projection.target.is_none() && projection.setting.replicates.is_none()
        }
        _ => false,
    })
}

/// `warnings` are the compiler's, to be kept with the results. None if the run was cancelled.
pub fn evaluate(
    program: &Program,
    sources: &Sources,
    warnings: &[Diagnostic],
    options: Options,
) -> Option<Evaluation> {
    let is_a_worker = rayon::current_thread_index().is_some();
    let mut evaluation = if !is_a_worker && let Ok(pool) = pool(options.threads).build() {
        pool.install(|| evaluate_here(program, options))?
    } else {
        evaluate_here(program, options)?
    };

    evaluation
        .diagnostics
        .retain(|diagnostic| !sources.accepts(diagnostic));

    for diagnostic in warnings.iter().chain(&evaluation.diagnostics) {
        let message = messages::message(diagnostic, sources);
        evaluation.results.messages.push(message);
    }

    Some(evaluation)
}

fn evaluate_here(program: &Program, options: Options) -> Option<Evaluation> {
    let selection = Selection::of(program, options.only);
    let cache = options.cache.map(CacheUse::new);

    let outcomes = schedule::run(program, &selection.wanted, options.progress, cache.as_ref());
    if let Some(cache) = cache {
        cache.finish(outcomes.is_some());
    }

    Some(conclude(&outcomes?, &selection))
}

/// The part of a program that a run is asked for.
struct Selection<'a> {
    requests: Vec<RequestId>,
    expectations: Vec<&'a Expectation>,
    /// By case: whether its request reports it.
    reported: Vec<bool>,
    /// By case: whether it is reported or checked.
    wanted: Vec<bool>,
}

impl<'a> Selection<'a> {
    fn of(program: &'a Program, only: Option<&[RequestId]>) -> Self {
        let is_chosen = |request: &RequestId| only.is_none_or(|only| only.contains(request));
        let requests: Vec<RequestId> = (0..program.requests.len()).filter(is_chosen).collect();

        let mut reported = vec![false; program.cases.len()];
        for &request in &requests {
            for entry in &program.requests[request].entries {
                reported[entry.case] = true;
            }
        }

        let mut expectations = Vec::new();
        let mut wanted = reported.clone();
        for expectation in &program.expectations {
            let cases = cases_read(&expectation.check);

            if cases
                .iter()
                .all(|&case| is_chosen(&program.cases[case].request))
            {
                expectations.push(expectation);
                for case in cases {
                    wanted[case] = true;
                }
            } else if let Check::Unreachable(_) = expectation.check {
                // It still excuses the failure of a case that is run for another's sake.
                expectations.push(expectation);
            }
        }

        Self {
            requests,
            expectations,
            reported,
            wanted,
        }
    }
}

fn conclude<'a>(outcomes: &Outcomes<'a>, selection: &Selection<'a>) -> Evaluation {
    let program = outcomes.program;
    let mut messages = Messages::of_cases(outcomes, &selection.expectations, &selection.reported);
    let checks = check_expectations(outcomes, &selection.expectations, &mut messages);

    let mut requests = Vec::new();
    for &request in &selection.requests {
        requests.push(assemble::request_results(outcomes, request));
    }

    let scenarios = program.scenarios.iter().map(|scenario| {
        let rules = scenario.rules.iter().map(|rule| rule.words.clone());
        (scenario.name.clone(), rules.collect())
    });

    let mut computed = Vec::new();
    for (request, &was_computed) in program.requests.iter().zip(&outcomes.computed) {
        if was_computed {
            computed.push(request.heading.name.clone());
        }
    }

    let results = Results {
        stock: program.stock.clone(),
        input_hash: program.input_hash.clone(),
        requests,
        checks,
        scenarios: scenarios.collect(),
        messages: Vec::new(),
        presentation: program.presentation.clone(),
        assumptions: program.assumptions.clone(),
    };

    Evaluation {
        results,
        diagnostics: messages.diagnostics(),
        computed,
    }
}

/// Those whose cases were all run.
fn check_expectations<'a>(
    outcomes: &Outcomes,
    expectations: &[&'a Expectation],
    messages: &mut Messages<'a>,
) -> Vec<CheckResult> {
    let mut checks = Vec::new();

    for expectation in expectations {
        let cases = cases_read(&expectation.check);
        if cases.iter().any(|&case| outcomes.of(case).is_none()) {
            continue;
        }

        let miss = expectation::miss(expectation, outcomes);
        if let Some(miss) = &miss {
            messages.add("an `expect`".to_owned(), &expectation.context, miss);
        }

        checks.push(CheckResult {
            subject: expectation.subject.clone(),
            context: expectation.context.clone(),
            passed: miss.is_none(),
        });
    }

    checks
}
