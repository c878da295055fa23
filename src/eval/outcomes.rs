//! The outcomes of a run so far, and what references read from them.

use std::sync::Arc;

use super::layout::Layout;
use super::outcome::Outcome;
use crate::ir::{CaseId, Formula, Paired, Program, Question, Reference, Task, When, is_blank};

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
    /// With no case run yet.
    pub fn new(program: &'a Program) -> Self {
        let needs = program.cases.iter().map(|case| cases_needed(&case.tasks));

        Self {
            program,
            layouts: program.requests.iter().map(Layout::of).collect(),
            by_case: vec![None; program.cases.len()],
            needs: needs.collect(),
            computed: vec![false; program.requests.len()],
        }
    }

    pub fn of(&self, case: CaseId) -> Option<&Outcome> {
        self.by_case[case].as_deref()
    }

    fn with_values(&self, case: CaseId) -> Option<&Outcome> {
        self.of(case).filter(|outcome| !outcome.unreachable)
    }

    pub fn falls_short(&self, case: CaseId) -> bool {
        self.of(case).is_some_and(|outcome| outcome.short)
    }

    /// What a reference reads, for a member of the caller's pool. None where it has no value.
    pub fn value_of(&self, reference: &Reference, member: usize) -> Option<Formula> {
        let outcome = self.with_values(reference.case)?;

        if reference.statistic.is_none()
            && let Some(values) = outcome.paired.get(&reference.output)
        {
            let paired = self.paired(reference, outcome, values, member);
            return Some(Formula::Paired(Arc::new(paired)));
        }

        let period = match reference.when {
            When::Once => None,
            When::Year(year) => Some(outcome.period_of(year)),
            When::Row(row) => Some(row),
            When::SameYear => return Some(self.by_year(reference, outcome)),
        };

        let value = self.stored(reference, period)?;
        (is_blank(value) || !value.is_nan()).then_some(Formula::Constant(value))
    }

    /// The member's own replicates, out of the `values` of the whole pool.
    fn paired(&self, of: &Reference, outcome: &Outcome, values: &[f64], member: usize) -> Paired {
        let tasks = &self.program.cases[of.case].tasks;
        let replicates = match tasks[member].question {
            Question::Projection(_) => tasks[member].replicates(),
            _ => 1,
        };
        let rows = values.chunks(replicates * tasks.len());

        let (skipped, taken) = match of.when {
            When::Year(year) => (outcome.period_of(year), 1),
            _ => (0, rows.len()),
        };
        let own = rows.flat_map(|row| row.chunks(replicates).nth(member));

        Paired {
            first_year: (of.when == When::SameYear).then_some(outcome.first_year),
            replicates,
            values: own.skip(skipped).take(taken).flatten().copied().collect(),
        }
    }

    fn by_year(&self, reference: &Reference, outcome: &Outcome) -> Formula {
        let entries = (0..outcome.short_by_period.len()).map(|period| {
            let value = self.stored(reference, Some(period)).unwrap_or(f64::NAN);
            (outcome.first_year + period as i32, Formula::Constant(value))
        });

        Formula::ByYear(entries.collect())
    }

    /// The number that a reference reads, in a period where its output has them.
    pub fn number(&self, reference: &Reference, period: Option<usize>) -> Option<f64> {
        self.stored(reference, period)
            .filter(|value| !value.is_nan())
    }

    fn stored(&self, reference: &Reference, period: Option<usize>) -> Option<f64> {
        let outcome = self.with_values(reference.case)?;
        let layout = &self.layouts[self.program.cases[reference.case].request];
        let place = layout.place_of(reference);

        let value = match period {
            Some(period) => outcome.by_period.get(period * layout.period_width + place),
            None => outcome.overall.get(place),
        };
        value.copied()
    }

    pub fn name_of(&self, reference: &Reference) -> String {
        let request = &self.program.requests[self.program.cases[reference.case].request];
        let series = &request.outputs[reference.output].series;

        let mut parts: Vec<&str> = vec![
            &request.heading.name,
            &series.area,
            &series.fleet,
            &series.quantity,
        ];
        parts.retain(|part| !part.is_empty());

        format!("`{}`", parts.join("."))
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
