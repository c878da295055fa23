//! Values as they come from one task or one batch of its replicates, before any statistics.

use super::problem::Problem;
use crate::numeric::Batch;

pub struct Findings {
    pub samples: Samples,
    pub problems: Vec<Problem>,
}

/// A period is a year of a projection, or a point of a yield curve.
pub struct Samples {
    /// How many replicates there are.
    pub width: usize,
    /// By period, then output, then replicate.
    pub by_period: Vec<f64>,
    /// Whether any replicate falls short in each period.
    pub short_by_period: Vec<bool>,
    /// By output, then replicate.
    pub overall: Vec<f64>,
    /// How many replicates fall short at all.
    pub short: usize,
}

impl Samples {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            by_period: Vec::new(),
            short_by_period: Vec::new(),
            overall: Vec::new(),
            short: 0,
        }
    }

    pub fn once(overall: Vec<f64>, short: bool) -> Self {
        Self {
            overall,
            short: usize::from(short),
            ..Self::new(1)
        }
    }

    pub fn push_by_period(&mut self, values: impl Batch) {
        self.by_period
            .extend((0..self.width).map(|lane| values.lane(lane)));
    }

    pub fn push_overall(&mut self, values: impl Batch) {
        self.overall
            .extend((0..self.width).map(|lane| values.lane(lane)));
    }
}

/// One row of `by_period` or `overall`, over all the batches in order.
pub fn gather(batches: &[Samples], row: usize, of: impl Fn(&Samples) -> &[f64]) -> Vec<f64> {
    let mut values = Vec::with_capacity(batches.iter().map(|batch| batch.width).sum());
    for batch in batches {
        values.extend_from_slice(&of(batch)[row * batch.width..][..batch.width]);
    }
    values
}
