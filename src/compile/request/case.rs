//! A request's cases: one for each scenario and each combination of the swept values that it reads.

use super::Header;
use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, Reported, each, error};
use crate::compile::scope::Scope;
use crate::compile::sweeps::{Combination, combinations};
use crate::ir::{Case, CaseId, Entry, Question, Request, RequestKind, Task};

/// After this many cells with errors, the rest of a sweep is taken to have no new ones.
const PATIENCE: usize = 100;

impl<'a> Compiler<'a> {
    /// Their outputs are filled in last, since whatever reads a result may add one.
    pub fn requests(&mut self) -> Checked<Vec<Request>> {
        let count = self.declared.requests.len();
        let mut cells = 0_u128;
        for request in 0..count {
            cells = cells.saturating_add(self.header(request).map_or(0, |header| header.cells()));
            self.check_cells(cells, request)?;
        }
        each((0..count).map(|request| self.lay_out(request)))
    }

    fn lay_out(&mut self, request: usize) -> Checked<Request> {
        let (header, declared) = (self.header(request)?, self.declared);
        let (mut entries, mut is_sound) = (Vec::new(), !header.scenarios.is_empty());
        // Where the list of scenarios has an error, the rest is checked under the first.
        for &scenario in header
            .scenarios
            .iter()
            .chain(header.scenarios.is_empty().then_some(&0))
        {
            let mut failures = 0;
            for Combination {
                indices,
                mut bindings,
            } in combinations(&header.dimensions)
            {
                bindings.push((Slot::SCENARIO, scenario as i32));
                let (case, reads) = self.observed(&bindings, |compiler| compiler.case(request));
                self.warnings().doubt_sweeps(&header.dimensions, reads);

                match case {
                    Ok(case) => entries.push(Entry {
                        scenario: declared.scenarios[scenario].name.text.clone(),
                        label_indices: indices,
                        case,
                        row: None,
                    }),
                    Err(Reported) if self.is_stopped() => return Err(Reported),
                    Err(Reported) if failures == PATIENCE => break,
                    Err(Reported) => (is_sound, failures) = (false, failures + 1),
                }
                if let [first] = &entries[..] {
                    self.foresee_size(&header, first.case)?;
                }
            }
        }
        self.budget
            .hold_bytes(entries.len() * (128 + 8 * header.dimensions.len()));
        let request = Request {
            heading: header.heading.clone(),
            span: declared.requests[request].settings.name().span,
            dimensions: header
                .dimensions
                .iter()
                .map(|sweep| sweep.dimension.clone())
                .collect(),
            outputs: Vec::new(),
            statistics: header.statistics,
            entries,
        };
        if is_sound { Ok(request) } else { Err(Reported) }
    }

    /// Under the present scenario and swept values.
    pub fn case(&mut self, request: usize) -> Checked<CaseId> {
        let name = self.declared.requests[request].settings.name();
        self.memoized(
            |compiler| &mut compiler.request_cache.cases,
            request,
            |compiler| {
                compiler.enter(&name.text, name.span, |compiler| {
                    compiler.nested(4, name.span, |compiler| compiler.new_case(request))
                })
            },
        )
    }

    fn new_case(&mut self, request: usize) -> Checked<CaseId> {
        let header = self.header(request)?;
        let pooled = combinations(&header.pooled).enumerate().map(
            |(member, Combination { bindings, .. })| {
                let (task, reads) = self.observed(&bindings, |compiler| {
                    compiler.task(request, &header, member)
                });
                self.warnings().doubt_sweeps(&header.pooled, reads);
                task
            },
        );
        let tasks = pooled.collect::<Checked<Vec<_>>>()?;
        let years = |task: &Task| match &task.question {
            Question::Projection(projection) => Some(projection.years.clone()),
            _ => None,
        };
        if let Some(sweep) = header
            .pooled
            .first()
            .filter(|_| tasks.iter().any(|task| years(task) != years(&tasks[0])))
        {
            let error = error(
                "projections that are pooled must cover the same years",
                sweep.span,
                "pooled",
            );
            return self.fail_here(error.help("give `years` a range that does not depend on it"));
        }
        let scenario = self.bindings.peek(Slot::SCENARIO) as usize;
        Ok(self.layout.add_case(Case {
            request,
            scenario,
            context: self.context(self.bindings.reads()),
            tasks,
        }))
    }

    fn task(&mut self, request: usize, header: &Header<'a>, member: usize) -> Checked<Task> {
        let block = &self.declared.requests[request];
        self.count_task(block.settings.name().span)?;

        self.scope = Scope::of_task(block, member);

        let Some(as_of) = block.settings.get("as_of") else {
            return self.task_in_scope(request, header);
        };
        let year = self.evaluated_year(as_of, "`as_of`")?;

        // Afresh, since lets that were read for the year have not taken its values from maps by year.
        self.scope = Scope::of_task(block, member);
        self.with(&[(Slot::YEAR, year)], |compiler| {
            compiler.task_in_scope(request, header)
        })
    }

    fn task_in_scope(&mut self, request: usize, header: &Header<'a>) -> Checked<Task> {
        let block = &self.declared.requests[request];
        let span = block.settings.name().span;

        let stock = if block.kind == RequestKind::Calculation {
            Ok(())
        } else {
            self.need_stock(span).map(drop)
        };
        let question = match block.kind {
            RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => {
                Ok(Question::Calculation)
            }
            RequestKind::Equilibrium => self.equilibrium(block),
            RequestKind::YieldCurve => self.yield_curve(block),
            RequestKind::Projection => self.projection(block),
            RequestKind::Rebuilding => self.rebuilding(block),
        };
        let (lets, shapes) = self.lets(block)?;
        let mut question = stock.and(question)?;

        if let Question::Projection(projection) = &mut question {
            projection.summaries = self.scope.take_summaries()?;
            projection.trials = self.trials(projection, &lets)?;
        }

        let task = Task { question, lets };
        self.check_task(block, &task)?;

        self.scope = Scope::default();
        self.fix_outputs(request, header, shapes)?;
        Ok(task)
    }
}
