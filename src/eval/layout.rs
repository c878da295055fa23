//! Where each of a request's outputs stands in an outcome.

use std::ops::Range;

use crate::ir::{Finding, Formula, Output, Reference, Request, RequestKind, Statistic};

pub struct Layout<'a> {
    pub request: &'a Request,
    /// The outputs with a value in each period.
    pub periodic: Vec<&'a Formula>,
    /// The outputs that are given once.
    pub overall: Vec<&'a Formula>,
    /// For each output: its places within a period, or within the overall values.
    pub places: Vec<Range<usize>>,
    pub period_width: usize,
}

impl<'a> Layout<'a> {
    pub fn of(request: &'a Request) -> Self {
        let mut layout = Self {
            request,
            periodic: Vec::new(),
            overall: Vec::new(),
            places: Vec::new(),
            period_width: 0,
        };
        let mut overall_width = 0;

        for output in &request.outputs {
            let count = layout.statistics_of(&output.formula).len().max(1);
            let width = if layout.is_periodic(output) {
                layout.periodic.push(&output.formula);
                &mut layout.period_width
            } else {
                layout.overall.push(&output.formula);
                &mut overall_width
            };

            layout.places.push(*width..*width + count);
            *width += count;
        }

        layout
    }

    /// The place of the number that a reference reads.
    pub fn place_of(&self, reference: &Reference) -> usize {
        let mut statistics = self.request.statistics.iter();
        let offset = reference
            .statistic
            .and_then(|wanted| statistics.position(|&own| own == wanted))
            .unwrap_or(0);

        self.places[reference.output].start + offset
    }

    /// The paired outputs among the periodic ones, or among the others: each one's place among
    /// those, and its index.
    pub fn paired(&self, periodic: bool) -> impl Iterator<Item = (usize, usize)> {
        let outputs = self.request.outputs.iter().enumerate();
        let alike = outputs.filter(move |(_, output)| self.is_periodic(output) == periodic);

        (alike.enumerate()).filter_map(|(row, (index, own))| own.paired.then_some((row, index)))
    }

    pub fn is_periodic(&self, output: &Output) -> bool {
        output.yearly
            || matches!(
                self.request.heading.kind,
                RequestKind::YieldCurve | RequestKind::Network | RequestKind::Decision
            )
    }

    pub fn statistics_of(&self, formula: &Formula) -> &'a [Statistic] {
        if let Formula::Finding(Finding::ShortfallReplicates) = formula {
            &[]
        } else {
            &self.request.statistics
        }
    }
}
