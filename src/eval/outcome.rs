//! What one case comes to: a number for each output, or its statistics.

use std::ops::Range;

use rayon::prelude::*;

use super::context::Context;
use super::formula::plain_value;
use super::problem::{Problem, Stop, in_order};
use super::samples::{Findings, Samples, gather};
use super::{equilibrium, projection, rebuilding};
use crate::ir::{
    Finding, Formula, Output, Question, Reference, Request, RequestKind, Statistic, Task,
};
use crate::numeric::statistics::{mean, quantile, sort, standard_deviation};

/// NaN and ∞ stand for the lack of a number, as in a formula.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// It has no values at all.
    pub unreachable: bool,
    pub first_year: i32,
    /// By period (a year, a point of a yield curve, or a row of a network or a decision), then as
    /// the [`Layout`] says.
    pub by_period: Vec<f64>,
    pub short_by_period: Vec<bool>,
    pub overall: Vec<f64>,
    pub short: bool,
    /// Each [sampled](Output::sampled) output that has statistics, with its values in rising order.
    pub samples: Vec<(usize, Vec<f64>)>,
    pub problems: Vec<Problem>,
}

/// Where each of a request's outputs stands in an outcome.
pub struct Layout<'a> {
    pub request: &'a Request,
    /// Those with a value in each period, and those given once.
    pub formulas: [Vec<&'a Formula>; 2],
    /// For each output: its places within a period, or within the overall values.
    pub places: Vec<Range<usize>>,
    pub period_width: usize,
}

impl<'a> Layout<'a> {
    pub fn of(request: &'a Request) -> Self {
        let mut layout = Self {
            request,
            formulas: Default::default(),
            places: Vec::new(),
            period_width: 0,
        };
        let mut overall_width = 0;
        for output in &request.outputs {
            let (periodic, count) = (
                layout.is_periodic(output),
                layout.statistics_of(&output.formula).len().max(1),
            );
            let width = if periodic {
                &mut layout.period_width
            } else {
                &mut overall_width
            };
            layout.places.push(*width..*width + count);
            *width += count;
            layout.formulas[usize::from(!periodic)].push(&output.formula);
        }
        layout
    }

    pub fn is_periodic(&self, output: &Output) -> bool {
        output.yearly
            || matches!(
                self.request.heading.kind,
                RequestKind::YieldCurve | RequestKind::Network | RequestKind::Decision
            )
    }

    pub fn statistics_of(&self, formula: &Formula) -> &'static [Statistic] {
        if let Formula::Finding(Finding::ShortfallReplicates) = formula {
            &[]
        } else {
            self.request.statistics
        }
    }

    /// The number that a reference reads, in a period where its output has them.
    pub fn read(&self, outcome: &Outcome, reference: &Reference, period: Option<usize>) -> f64 {
        let place = self.places[reference.output].start
            + reference
                .statistic
                .map_or(0, |statistic| statistic as usize);
        let value = match period {
            Some(period) => outcome.by_period.get(period * self.period_width + place),
            None => outcome.overall.get(place),
        };
        value.copied().unwrap_or(f64::NAN)
    }
}

impl Outcome {
    pub fn of_problem(problem: Problem) -> Self {
        Self {
            unreachable: true,
            problems: vec![problem],
            ..Self::default()
        }
    }

    /// Answers a case's tasks, whose references are already numbers. None if the run was cancelled.
    pub fn of_tasks(tasks: &[&Task], layout: &Layout, context: &Context) -> Option<Self> {
        let mut outcome = Self::default();
        match context
            .check_cancelled()
            .and_then(|()| outcome.fill(tasks, layout, context))
        {
            Ok(()) => Some(outcome.with_undefined_lets_reported(tasks[0], layout)),
            Err(Stop::Unreachable(problem)) => Some(Self::of_problem(*problem)),
            Err(Stop::Cancelled) => None,
        }
    }

    pub fn fails(&self) -> bool {
        self.problems
            .iter()
            .any(|problem| problem.warning.is_none())
    }

    fn fill(&mut self, tasks: &[&Task], layout: &Layout, context: &Context) -> Result<(), Stop> {
        let projections = tasks.iter().map(|task| match &task.question {
            Question::Projection(projection) => Some((&**projection, &task.lets[..])),
            _ => None,
        });
        if let Some(projections) = projections.collect::<Option<Vec<_>>>() {
            self.first_year = *projections[0].0.years.start();
            let formulas = layout.formulas.each_ref().map(Vec::as_slice);
            self.problems = projection::answer(&projections, formulas, context, |batches| {
                self.add(batches, layout)
            })?;
            return Ok(());
        }

        let plans = tasks.iter().map(|task| match &task.question {
            Question::Rebuilding(plan) => Some((&**plan, &task.lets[..])),
            _ => None,
        });
        let findings = match plans.collect::<Option<Vec<_>>>() {
            Some(pool) => rebuilding::answer(&pool, &layout.formulas[1], context)?,
            None => in_order(tasks.par_iter().map(|task| answer(task, layout, context)))?,
        };

        let mut batches = Vec::new();
        for Findings { samples, problems } in findings {
            batches.push(samples);
            self.problems.extend(problems);
        }
        self.add(&batches, layout);
        Ok(())
    }

    fn add(&mut self, batches: &[Samples], layout: &Layout) {
        let (first, statistics) = (&batches[0], layout.request.statistics);
        let short: usize = batches.iter().map(|batch| batch.short).sum();
        self.short = short > 0;
        let short_in = |period| batches.iter().any(|batch| batch.short_by_period[period]);
        self.short_by_period
            .extend((0..first.short_by_period.len()).map(short_in));
        if statistics.is_empty() {
            self.by_period.extend(&first.by_period);
        } else {
            let rows = (0..first.by_period.len() / first.width).into_par_iter();
            self.by_period.par_extend(rows.flat_map_iter(|row| {
                describe(
                    &mut gather(batches, row, |batch| &batch.by_period),
                    statistics,
                )
            }));
        }
        let once = layout
            .request
            .outputs
            .iter()
            .enumerate()
            .filter(|(_, output)| !layout.is_periodic(output));
        for (row, (index, output)) in once.enumerate().take(first.overall.len()) {
            match output.formula {
                Formula::Finding(Finding::ShortfallReplicates) => self.overall.push(short as f64),
                _ if statistics.is_empty() => self.overall.push(first.overall[row]),
                _ => {
                    let mut values = gather(batches, row, |batch| &batch.overall);
                    self.overall.extend(describe(&mut values, statistics));
                    self.samples
                        .extend(output.sampled.then_some((index, values)));
                }
            }
        }
    }

    fn with_undefined_lets_reported(mut self, task: &Task, layout: &Layout) -> Self {
        // Lets that use a missing finding are undefined too, and the finding's own problem has said
        // why.
        if self.fails() {
            return self;
        }
        for (output, places) in layout.request.outputs.iter().zip(&layout.places) {
            let Formula::Let(index) = output.formula else {
                continue;
            };
            let undefined = if layout.is_periodic(output) {
                self.by_period
                    .chunks_exact(layout.period_width)
                    .position(|period| period[places.start].is_nan())
            } else {
                self.overall[places.start].is_nan().then_some(0)
            };
            if let Some(period) = undefined {
                let problem = Problem::undefined(
                    task.lets[index].span,
                    output.yearly.then_some(self.first_year + period as i32),
                );
                self.problems.push(Problem {
                    what: "has a value that is undefined",
                    ..problem
                });
            }
        }
        self
    }
}

fn answer(task: &Task, layout: &Layout, context: &Context) -> Result<Findings, Stop> {
    context.check_cancelled()?;
    let ([periodic, overall], lets) = (&layout.formulas, &task.lets);
    match &task.question {
        Question::Equilibrium(question) => equilibrium::answer(question, lets, overall),
        Question::YieldCurve { regime, points } => {
            equilibrium::yield_curve(regime, *points, layout.request.span, lets, periodic)
        }
        Question::Calculation
        | Question::Projection(_)
        | Question::Rebuilding(_)
        | Question::DecisionAnalysis(_) => {
            let values = overall
                .iter()
                .map(|formula| plain_value(formula, lets, None))
                .collect();
            Ok(Findings {
                samples: Samples::once(values, false),
                problems: Vec::new(),
            })
        }
    }
}

/// Sorts the values. All the statistics are undefined if any value is.
fn describe(values: &mut [f64], statistics: &[Statistic]) -> Vec<f64> {
    let (defined, average) = (!values.iter().any(|value| value.is_nan()), mean(values));
    let deviation = standard_deviation(values, average);
    sort(values);
    let value = |statistic: &Statistic| match statistic {
        _ if !defined => f64::NAN,
        Statistic::Mean => average,
        Statistic::Sd => deviation,
        Statistic::Min => values[0],
        Statistic::Q05 => quantile(values, 0.05),
        Statistic::Q25 => quantile(values, 0.25),
        Statistic::Q50 => quantile(values, 0.5),
        Statistic::Q75 => quantile(values, 0.75),
        Statistic::Q95 => quantile(values, 0.95),
        Statistic::Max => values[values.len() - 1],
    };
    statistics.iter().map(value).collect()
}
