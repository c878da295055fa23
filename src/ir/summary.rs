//! A yearly value reduced over fixed years.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::formula::{Formula, Window};
use super::reduction::SummaryKind;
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
