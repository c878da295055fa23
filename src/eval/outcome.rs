//! What one case comes to: a number for each output, or its statistics.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::layout::Layout;
use super::problem::Problem;
use super::samples::{Samples, gather};
use crate::ir::{Finding, Formula, Statistic, is_blank};
use crate::numeric::Sample;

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
    /// Each [sampled](crate::ir::Output::sampled) output that has statistics, with its values.
    pub samples: Vec<(usize, Sample)>,
    /// The values of each [paired](crate::ir::Output::paired) output, by period and then by
    /// replicate through the whole pool.
    pub paired: BTreeMap<usize, Vec<f64>>,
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

    /// Takes the next periods from every batch. The overall values come with the last. Any
    /// `weights` are by replicate.
    pub fn add(&mut self, batches: &[Samples], layout: &Layout, weights: Option<&[f64]>) {
        let short: usize = batches.iter().map(|batch| batch.short).sum();
        self.short = short > 0;

        self.add_periods(batches, &layout.request.statistics, weights);
        self.add_overall(batches, layout, short, weights);
        self.keep_paired(batches, layout);
    }

    fn keep_paired(&mut self, batches: &[Samples], layout: &Layout) {
        let first = &batches[0];

        for (row, index) in layout.paired(true) {
            let rows = (row..first.by_period.len() / first.width).step_by(layout.periodic.len());
            let values = rows.flat_map(|row| gather(batches, row, |batch| &batch.by_period));
            self.paired.entry(index).or_default().extend(values);
        }

        for (row, index) in layout
            .paired(false)
            .take_while(|_| !first.overall.is_empty())
        {
            let values = gather(batches, row, |batch| &batch.overall);
            self.paired.insert(index, values);
        }
    }

    fn add_periods(
        &mut self,
        batches: &[Samples],
        statistics: &[Statistic],
        weights: Option<&[f64]>,
    ) {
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
            let values = gather(batches, row, |batch| &batch.by_period);
            let sample = Sample::new(values, weights);

            statistics
                .iter()
                .map(move |&own| statistic_of(&sample, own))
        }));
    }

    /// `short` replicates fall short.
    fn add_overall(
        &mut self,
        batches: &[Samples],
        layout: &Layout,
        short: usize,
        weights: Option<&[f64]>,
    ) {
        let first = &batches[0];
        let statistics = &layout.request.statistics;
        let outputs = layout.request.outputs.iter().enumerate();
        let given_once = outputs.filter(|(_, output)| !layout.is_periodic(output));

        for (row, (index, output)) in given_once.enumerate().take(first.overall.len()) {
            if let Formula::Finding(Finding::ShortfallReplicates) = output.formula {
                self.overall.push(short as f64);
            } else if statistics.is_empty() {
                self.overall.push(first.overall[row]);
            } else {
                let sample = Sample::new(gather(batches, row, |batch| &batch.overall), weights);
                let described = statistics.iter().map(|&own| statistic_of(&sample, own));
                self.overall.extend(described);

                if output.sampled {
                    self.samples.push((index, sample));
                }
            }
        }
    }
}

/// Undefined if any value is, and otherwise blank if any is.
pub fn statistic_of(sample: &Sample, statistic: Statistic) -> f64 {
    if let Some(lacking) = sample.nan().min_by_key(|&nan| is_blank(nan)) {
        return lacking;
    }

    match statistic {
        Statistic::Mean => sample.mean,
        Statistic::Sd => sample.standard_deviation,
        Statistic::Min => sample.quantile(0.0),
        Statistic::Quantile(level) => sample.quantile(level.probability()),
        Statistic::Max => sample.quantile(1.0),
    }
}
