//! A yearly value reduced over years, or over the replicates of one year.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::formula::Formula;
use super::statistic::Statistic;
use crate::diagnostic::Span;

/// Over fixed years of one replicate, known at the end of the run.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub kind: SummaryKind,
    /// It uses no summary.
    pub of: Formula,
    /// Not empty, and not past the projection. Those before it come from the history.
    pub years: RangeInclusive<i32>,
    #[serde(skip)]
    pub span: Span,
}

/// Over years of one replicate that the run has already reached: `landings[year - 1]`, or
/// `mean(f, years = year - 2..year)`.
#[derive(Clone, Debug, Serialize)]
pub struct Window {
    pub kind: SummaryKind,
    /// It uses no summary. It may use the let that the window stands in.
    pub of: Formula,
    /// The first and the last year, which the present year alone decides.
    pub ends: [Formula; 2],
    #[serde(skip)]
    pub span: Span,
}

/// `median(x, over = pool)`: over all the replicates and pooled values, in the present year.
#[derive(Clone, Debug, Serialize)]
pub struct Pooled {
    pub statistic: Statistic,
    pub of: Formula,
    /// It also tells this from the others of its projection.
    #[serde(skip)]
    pub span: Span,
}

/// `last` and `x[year]` are the sum over one year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum SummaryKind {
    Mean,
    GeometricMean,
    Median,
    Sd,
    Sum,
    Minimum,
    Maximum,
    Ever,
    FirstYear,
}

impl Window {
    /// None where an end is no whole number. They may be empty.
    pub fn years_in(&self, year: i32) -> Option<RangeInclusive<i32>> {
        let [first, last] = self.ends.each_ref().map(|end| {
            let end = end.value_in(year, &[])?;
            (end.fract() == 0.0).then_some(end as i32)
        });

        Some(first?..=last?)
    }
}

impl From<&Summary> for Window {
    fn from(summary: &Summary) -> Self {
        let ends = [summary.years.start(), summary.years.end()];

        Self {
            kind: summary.kind,
            of: summary.of.clone(),
            ends: ends.map(|&year| Formula::Constant(f64::from(year))),
            span: summary.span,
        }
    }
}
