//! A request under one scenario and one combination of swept values: a task for each pooled value.

use super::header::Header;
use super::history::add_history;
use super::outputs::fix_outputs;
use super::size::TASKS;
use super::task::TaskBuilder;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, error};
use crate::compile::scope::Scope;
use crate::compile::sweeps::combinations;
use crate::compile::warnings::check_task;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Case, CaseId, Projection, Question, Task};

/// The stack that a case takes, in that of an operator.
const CASE_DEPTH: usize = 4;

impl Compiler<'_> {
    /// Under the present scenario and swept values.
    pub fn case(&mut self, request: usize) -> Checked<CaseId> {
        let name = self.declared.requests[request].settings.name();

        self.memoized(
            |compiler| &mut compiler.request_cache.cases,
            request,
            |compiler| {
                compiler.enter(&name.text, name.span, |compiler| {
                    compiler.nested(CASE_DEPTH, name.span, |compiler| {
                        new_case(compiler, request)
                    })
                })
            },
        )
    }
}

fn new_case(compiler: &mut Compiler, request: usize) -> Checked<CaseId> {
    let header = compiler.header(request)?;

    let mut tasks = Vec::with_capacity(1);
    for (member, combination) in combinations(&header.pooled).enumerate() {
        let (task, reads) = compiler.observed(&combination.bindings, |compiler| {
            task(compiler, request, &header, member)
        });

        compiler.warnings().doubt_sweeps(&header.pooled, reads);
        tasks.push(Task {
            weight: header.weight_of(&combination.indices),
            ..task?
        });
    }

    if let Some(sweep) = header.pooled.first() {
        check_alike(&tasks, sweep.span).or_else(|error| compiler.fail_here(error))?;
    }

    compiler.check_pool_shares_ages(&header, &tasks)?;

    let case = Case {
        request,
        scenario: compiler.bindings.scenario(),
        context: compiler.context(compiler.bindings.reads()),
        tasks,
    };

    Ok(compiler.layout.add_case(case))
}

fn check_alike(pool: &[Task], span: Span) -> Result<(), Diagnostic> {
    let projections = pool.iter().filter_map(|task| match &task.question {
        Question::Projection(projection) => Some(projection),
        _ => None,
    });
    let goal = |projection: &Projection| projection.target.as_ref().map(|target| target.span);

    for (one, next) in projections.clone().zip(projections.skip(1)) {
        let (message, help) = if one.years != next.years {
            (
                "projections that are pooled must cover the same years",
                "give `years` a range that does not depend on it",
            )
        } else if goal(one) != goal(next) {
            (
                "projections that are pooled must have the same target",
                "state it once, in the projection",
            )
        } else {
            continue;
        };

        return Err(error(message, span, "pooled").help(help));
    }

    Ok(())
}

fn task<'a>(
    compiler: &mut Compiler<'a>,
    request: usize,
    header: &Header<'a>,
    member: usize,
) -> Checked<Task> {
    let block = &compiler.declared.requests[request];

    compiler.budget.hold_bytes(size_of::<Task>() + 512);
    let count = compiler.layout.count_task() as u128;
    TASKS
        .check(count, block.settings.name().span)
        .or_else(|error| compiler.stop(error))?;

    compiler.scope = Scope::of_task(block, member);
    let Some(as_of) = block.settings.get("as_of") else {
        return task_in_scope(compiler, request, header);
    };

    let year = compiler.evaluated_year(as_of, "`as_of`")?;

    // Afresh, since lets that were read for the year have not taken its values from maps by year.
    compiler.scope = Scope::of_task(block, member);
    compiler.with(&[(Slot::YEAR, year)], |compiler| {
        task_in_scope(compiler, request, header)
    })
}

fn task_in_scope<'a>(
    compiler: &mut Compiler<'a>,
    request: usize,
    header: &Header<'a>,
) -> Checked<Task> {
    let block = &compiler.declared.requests[request];

    let mut builder = TaskBuilder { compiler, block };
    let question = builder.question();
    let mut task = builder.task(question)?;
    let shapes = builder.let_shapes();

    builder.check_chance(&task, header)?;
    add_history(compiler, block, &mut task)?;
    compiler.check_kept(block, header)?;
    check_task(compiler, block, &task)?;

    compiler.scope = Scope::default();
    fix_outputs(compiler, request, header, &task, shapes)?;
    Ok(task)
}
