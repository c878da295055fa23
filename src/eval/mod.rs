//! From the checked program to results. The same program gives the same bits at any number of
//! threads.

mod assemble;
mod cache;
mod context;
mod decision_analysis;
mod equilibrium;
mod expectation;
mod formula;
mod messages;
mod outcome;
mod problem;
mod projection;
mod quotas;
mod rebuilding;
mod rules;
mod samples;
mod schedule;
mod snapshot;

pub use cache::Cache;
pub use context::Progress;

use self::cache::CacheUse;
use self::messages::Messages;
use self::schedule::Outcomes;
use crate::diagnostic::{Diagnostic, Sources};
use crate::ir::{Expectation, Program, Question, RequestId};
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
    tasks.clone().nth(FEW).is_none()
        && tasks.all(|task| match &task.question {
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
    let pool = rayon::current_thread_index()
        .is_none()
        .then(|| pool(options.threads).build().ok())
        .flatten();
    let work = || evaluate_here(program, options);
    let mut evaluation = match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }?;
    evaluation
        .diagnostics
        .retain(|diagnostic| !sources.accepts(diagnostic));
    let diagnostics = warnings.iter().chain(&evaluation.diagnostics);
    evaluation.results.messages = diagnostics
        .map(|diagnostic| messages::message(diagnostic, sources))
        .collect();
    Some(evaluation)
}

fn evaluate_here(
    program: &Program,
    Options {
        only,
        progress,
        cache,
        ..
    }: Options,
) -> Option<Evaluation> {
    let is_chosen = |request: RequestId| only.is_none_or(|only| only.contains(&request));
    let requests: Vec<RequestId> = (0..program.requests.len())
        .filter(|&request| is_chosen(request))
        .collect();
    let mut reported = vec![false; program.cases.len()];
    requests
        .iter()
        .flat_map(|&request| &program.requests[request].entries)
        .for_each(|entry| reported[entry.case] = true);
    let reads = |expectation: &Expectation| expectation::cases_read(&expectation.check);
    let applies = |expectation: &&Expectation| {
        let foresees = matches!(expectation.check, crate::ir::Check::Unreachable(_));
        foresees
            || reads(expectation)
                .into_iter()
                .all(|case| is_chosen(program.cases[case].request))
    };
    let expectations: Vec<&Expectation> = program.expectations.iter().filter(applies).collect();
    let checked = expectations
        .iter()
        .flat_map(|expectation| reads(expectation))
        .filter(|&case| is_chosen(program.cases[case].request));
    let wanted = (0..reported.len())
        .filter(|&case| reported[case])
        .chain(checked);
    let cache = cache.map(CacheUse::new);
    let outcomes = Outcomes::of(program, wanted, progress, cache.as_ref());
    cache
        .into_iter()
        .for_each(|cache| cache.finish(outcomes.is_some()));
    Some(conclude(&outcomes?, &requests, &expectations, &reported))
}

fn conclude<'a>(
    outcomes: &Outcomes<'a>,
    requests: &[RequestId],
    expectations: &[&'a Expectation],
    reported: &[bool],
) -> Evaluation {
    let program = outcomes.program;
    let (mut messages, mut checks) = (
        Messages::of_cases(outcomes, expectations, reported),
        Vec::new(),
    );
    let was_run = |expectation: &Expectation| {
        expectation::cases_read(&expectation.check)
            .iter()
            .all(|&case| outcomes.by_case[case].is_some())
    };
    for expectation in expectations
        .iter()
        .filter(|expectation| was_run(expectation))
    {
        let miss = expectation::miss(expectation, outcomes);
        checks.push(CheckResult {
            subject: expectation.subject.clone(),
            context: expectation.context.clone(),
            passed: miss.is_none(),
        });
        miss.iter()
            .for_each(|miss| messages.add("an `expect`".to_owned(), &expectation.context, miss));
    }
    let rules = |scenario: &crate::ir::ScenarioOutline| {
        scenario
            .rules
            .iter()
            .map(|rule| rule.words.clone())
            .collect()
    };
    let results = Results {
        stock: program.stock.clone(),
        input_hash: program.input_hash.clone(),
        requests: requests
            .iter()
            .map(|&request| assemble::request_results(outcomes, request))
            .collect(),
        checks,
        scenarios: program
            .scenarios
            .iter()
            .map(|scenario| (scenario.name.clone(), rules(scenario)))
            .collect(),
        messages: Vec::new(),
        presentation: program.presentation.clone(),
        assumptions: program.assumptions.clone(),
    };
    let computed = program
        .requests
        .iter()
        .zip(&outcomes.computed)
        .filter(|&(_, &computed)| computed);
    Evaluation {
        results,
        diagnostics: messages.diagnostics(),
        computed: computed
            .map(|(request, _)| request.heading.name.clone())
            .collect(),
    }
}
