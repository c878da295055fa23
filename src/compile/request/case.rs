//! A request under one scenario and one combination of swept values: a task for each pooled value.

use std::ops::RangeInclusive;

use super::header::Header;
use super::outputs::fix_outputs;
use super::size::TASKS;
use super::task::TaskBuilder;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, error};
use crate::compile::scope::Scope;
use crate::compile::sweeps::combinations;
use crate::compile::warnings::check_task;
use crate::ir::{Case, CaseId, Question, Task};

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
        tasks.push(task?);
    }

    if let Some(sweep) = header.pooled.first()
        && tasks.iter().any(|task| years(task) != years(&tasks[0]))
    {
        let message = "projections that are pooled must cover the same years";
        let help = "give `years` a range that does not depend on it";
        return compiler.fail_here(error(message, sweep.span, "pooled").help(help));
    }

    let case = Case {
        request,
        scenario: compiler.bindings.scenario(),
        context: compiler.context(compiler.bindings.reads()),
        tasks,
    };

    Ok(compiler.layout.add_case(case))
}

fn years(task: &Task) -> Option<&RangeInclusive<i32>> {
    match &task.question {
        Question::Projection(projection) => Some(&projection.years),
        _ => None,
    }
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
    let task = builder.task(question)?;
    let shapes = builder.let_shapes();

    compiler.check_kept(block, header)?;
    check_task(compiler, block, &task)?;

    compiler.scope = Scope::default();
    fix_outputs(compiler, request, header, shapes)?;
    Ok(task)
}
