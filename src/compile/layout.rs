//! The cases and the outputs that have been laid out so far.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

use super::reporter::{Checked, Reported};
use super::value::Unit;
use crate::diagnostic::Span;
use crate::ir::{
    Case, CaseId, Finding, Formula, Output, Question, Reference, Request, Series, Statistic, Task,
};

pub struct Layout {
    cases: Vec<Case>,
    /// Those that were begun, whether or not they came to be part of a case.
    tasks: usize,
    /// By request, once it has a case.
    outputs: Vec<Option<Outputs>>,
    /// The networks and decisions, once they are all laid out.
    analyses: Rc<[Request]>,
    /// Where each case's output was last read replicate by replicate.
    pairings: HashMap<(CaseId, usize), Span>,
}

/// The formula behind a result, with the task whose lets it uses.
#[derive(Clone, Copy)]
pub struct Source<'l> {
    pub formula: &'l Formula,
    pub task: &'l Task,
}

impl Layout {
    pub fn new(requests: usize) -> Self {
        Self {
            cases: Vec::new(),
            tasks: 0,
            outputs: (0..requests).map(|_| None).collect(),
            analyses: Rc::new([]),
            pairings: HashMap::new(),
        }
    }

    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    pub fn add_case(&mut self, case: Case) -> CaseId {
        self.cases.push(case);
        self.cases.len() - 1
    }

    pub fn truncate_cases(&mut self, count: usize) {
        self.cases.truncate(count);
    }

    pub fn take_cases(&mut self) -> Vec<Case> {
        std::mem::take(&mut self.cases)
    }

    /// Returns how many there now are.
    pub fn count_task(&mut self) -> usize {
        self.tasks += 1;
        self.tasks
    }

    pub fn tasks_of<'l>(&'l self, request: &'l Request) -> impl Iterator<Item = &'l Task> {
        request
            .entries
            .iter()
            .flat_map(|entry| &self.cases[entry.case].tasks)
    }

    /// None unless it is a projection.
    pub fn years_of(&self, case: CaseId) -> Option<RangeInclusive<i32>> {
        match &self.cases[case].tasks.first()?.question {
            Question::Projection(projection) => Some(projection.years.clone()),
            _ => None,
        }
    }

    pub fn source_of(&self, reference: &Reference) -> Option<Source<'_>> {
        let case = self.cases.get(reference.case)?;
        let output = self.output_list(case.request).get(reference.output)?;

        Some(Source {
            formula: &output.formula,
            task: case.tasks.first()?,
        })
    }

    /// Has the run keep the result's value in each replicate.
    pub fn pair(&mut self, reference: &Reference, span: Span) -> Checked<()> {
        let request = self.cases[reference.case].request;
        self.outputs_mut(request)?.list[reference.output].paired = true;

        self.pairings
            .insert((reference.case, reference.output), span);
        Ok(())
    }

    /// Where it is written, if it reads replicate by replicate.
    pub fn pairing(&self, reference: &Reference) -> Option<Span> {
        let span = self.pairings.get(&(reference.case, reference.output));

        span.copied().filter(|_| reference.statistic.is_none())
    }

    /// A request that has none has an error.
    pub fn outputs(&self, request: usize) -> Checked<&Outputs> {
        self.outputs[request].as_ref().ok_or(Reported)
    }

    pub fn outputs_mut(&mut self, request: usize) -> Checked<&mut Outputs> {
        self.outputs[request].as_mut().ok_or(Reported)
    }

    pub fn output_list(&self, request: usize) -> &[Output] {
        self.outputs(request).map_or(&[], Outputs::list)
    }

    pub fn set_outputs(&mut self, request: usize, outputs: Outputs) {
        self.outputs[request] = Some(outputs);
    }

    /// The unit of some output that is written so.
    pub fn unit_written(&self, written: &str) -> Option<Unit> {
        let found = self
            .outputs
            .iter()
            .flatten()
            .flat_map(|outputs| &outputs.found);
        found
            .map(|found| found.shape.unit)
            .find(|unit| unit.to_string() == written)
    }

    /// The index of the request that [`Self::add_analysis`] will add.
    pub fn next_request(&self) -> usize {
        self.outputs.len()
    }

    /// A network or a decision has no lets, and nothing adds to its outputs.
    pub fn add_analysis(&mut self, list: Vec<Output>) {
        self.outputs.push(Some(Outputs {
            list,
            ..Outputs::default()
        }));
    }

    pub fn analyses(&self) -> Rc<[Request]> {
        self.analyses.clone()
    }

    pub fn set_analyses(&mut self, analyses: &[Request]) {
        self.analyses = analyses.into();
    }
}

/// What a request reports, and the further results that references read.
#[derive(Default)]
pub struct Outputs {
    list: Vec<Output>,
    /// For each of `list`.
    found: Vec<Found>,
    /// For each of the request's lets; none where it is no number.
    lets: Vec<Option<Shape>>,
    statistics: Arc<[Statistic]>,
    /// Those that the quantities kept by age have been given outputs for.
    ages: Vec<RangeInclusive<usize>>,
}

/// What kind of number an output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub unit: Unit,
    pub truth: bool,
    pub yearly: bool,
}

/// One of a request's outputs.
#[derive(Clone)]
pub struct Found {
    pub index: usize,
    pub shape: Shape,
    pub statistics: Arc<[Statistic]>,
    pub let_index: Option<usize>,
}

impl Outputs {
    pub fn new(lets: Vec<Option<Shape>>, statistics: Arc<[Statistic]>) -> Self {
        Self {
            lets,
            statistics,
            ..Self::default()
        }
    }

    pub fn list(&self) -> &[Output] {
        &self.list
    }

    pub fn add(
        &mut self,
        mut series: Series,
        formula: Formula,
        shape: Shape,
        reported: bool,
    ) -> Found {
        let found = Found {
            index: self.list.len(),
            shape,
            statistics: match formula {
                Formula::Finding(Finding::ShortfallReplicates) => Arc::default(),
                _ => self.statistics.clone(),
            },
            let_index: match formula {
                Formula::Let(index) => Some(index),
                _ => None,
            },
        };

        series.unit = shape.unit.to_string();
        self.list.push(Output {
            series,
            formula,
            yearly: shape.yearly,
            reported,
            sampled: false,
            paired: false,
        });

        self.found.push(found.clone());

        found
    }

    /// Whatever its unit.
    pub fn find(&self, wanted: &Series) -> Option<Found> {
        let found = self.found.iter().find(|found| {
            let series = &self.list[found.index].series;
            series.quantity == wanted.quantity
                && series.fleet == wanted.fleet
                && series.area == wanted.area
                && series.age == wanted.age
        });

        found.cloned()
    }

    pub fn report(&mut self, index: usize) {
        self.list[index].reported = true;
    }

    /// False where a case with these ages has been met before.
    pub fn meet_ages(&mut self, ages: &RangeInclusive<usize>) -> bool {
        let is_new = !self.ages.contains(ages);
        if is_new {
            self.ages.push(ages.clone());
        }
        is_new
    }

    /// Has the run keep the output's value in each replicate.
    pub fn keep_samples(&mut self, index: usize) {
        self.list[index].sampled = true;
    }

    /// The first let that is another kind of value here than in the request's first case.
    pub fn differing_let(&self, lets: &[Option<Shape>]) -> Option<usize> {
        self.lets.iter().zip(lets).position(|pair| match pair {
            (Some(first), Some(own)) => first.unit != own.unit || first.yearly != own.yearly,
            (first, own) => first.is_some() != own.is_some(),
        })
    }
}
