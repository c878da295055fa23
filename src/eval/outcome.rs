//! What one case comes to: a number for each output, or its statistics.

use rayon::prelude::*;

use super::layout::Layout;
use super::problem::Problem;
use super::samples::{Samples, gather};
use crate::ir::{Finding, Formula, Statistic};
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
    /// Each [sampled](crate::ir::Output::sampled) output that has statistics, with its values in
    /// rising order.
    pub samples: Vec<(usize, Vec<f64>)>,
    pub problems: Vec<Problem>,
}

impl Outcome {
    pub fn of_problem(problem: Problem) -> Self {
        Self {
            unreachable: true,
            problems: vec![problem],
            ..Self::default()
        }
    }

    pub fn fails(&self) -> bool {
        self.problems
            .iter()
            .any(|problem| problem.warning.is_none())
    }

    pub fn period_of(&self, year: i32) -> usize {
        year.abs_diff(self.first_year) as usize
    }

    pub fn is_short_in(&self, year: i32) -> bool {
        self.short_by_period.get(self.period_of(year)) == Some(&true)
    }

    /// Takes the next periods from every batch. The overall values come with the last.
    pub fn add(&mut self, batches: &[Samples], layout: &Layout) {
        let short: usize = batches.iter().map(|batch| batch.short).sum();
        self.short = short > 0;

        self.add_periods(batches, layout.request.statistics);
        self.add_overall(batches, layout, short);
    }

    fn add_periods(&mut self, batches: &[Samples], statistics: &[Statistic]) {
        let first = &batches[0];

        for period in 0..first.short_by_period.len() {
            let is_short = batches.iter().any(|batch| batch.short_by_period[period]);
            self.short_by_period.push(is_short);
        }

        if statistics.is_empty() {
            self.by_period.extend(&first.by_period);
            return;
        }

        let rows = (0..first.by_period.len() / first.width).into_par_iter();
        self.by_period.par_extend(rows.flat_map_iter(|row| {
            let mut values = gather(batches, row, |batch| &batch.by_period);
            describe(&mut values, statistics)
        }));
    }

    /// `short` replicates fall short.
    fn add_overall(&mut self, batches: &[Samples], layout: &Layout, short: usize) {
        let first = &batches[0];
        let statistics = layout.request.statistics;
        let outputs = layout.request.outputs.iter().enumerate();
        let given_once = outputs.filter(|(_, output)| !layout.is_periodic(output));

        for (row, (index, output)) in given_once.enumerate().take(first.overall.len()) {
            if let Formula::Finding(Finding::ShortfallReplicates) = output.formula {
                self.overall.push(short as f64);
            } else if statistics.is_empty() {
                self.overall.push(first.overall[row]);
            } else {
                let mut values = gather(batches, row, |batch| &batch.overall);
                self.overall.extend(describe(&mut values, statistics));

                if output.sampled {
                    self.samples.push((index, values));
                }
            }
        }
    }
}

/// Sorts the values. All the statistics are undefined if any value is.
fn describe(values: &mut [f64], statistics: &[Statistic]) -> Vec<f64> {
    let is_undefined = values.iter().any(|value| value.is_nan());
    let average = mean(values);
    let deviation = standard_deviation(values, average);
    sort(values);

    let described = statistics.iter().map(|statistic| match statistic {
        _ if is_undefined => f64::NAN,
        Statistic::Mean => average,
        Statistic::Sd => deviation,
        Statistic::Min => values[0],
        Statistic::Q05 => quantile(values, 0.05),
        Statistic::Q25 => quantile(values, 0.25),
        Statistic::Q50 => quantile(values, 0.5),
        Statistic::Q75 => quantile(values, 0.75),
        Statistic::Q95 => quantile(values, 0.95),
        Statistic::Max => values[values.len() - 1],
    });
    described.collect()
}
