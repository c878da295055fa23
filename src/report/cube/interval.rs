//! The two percentiles that stand on either side of a median.

use crate::ir::{Percentile, Selection, Statistic};
use crate::results::RequestResults;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval(pub [Percentile; 2]);

impl Default for Interval {
    fn default() -> Self {
        Self(Percentile::OUTER)
    }
}

impl Interval {
    pub const QUARTILES: Self = Self(Percentile::QUARTILES);

    /// The selection's own. Without one, each end is the outermost level that all the requests add
    /// on its side of the median, or else the standard one.
    pub(super) fn of(selection: &Selection, requests: &[&RequestResults]) -> Self {
        if let Some(ends) = selection.interval {
            return Self(ends);
        }

        let added = added_by_all(requests);
        let low = added.first().filter(|&&level| level < Percentile::MEDIAN);
        let high = added.last().filter(|&&level| level > Percentile::MEDIAN);

        let [usual_low, usual_high] = Percentile::OUTER;
        Self([*low.unwrap_or(&usual_low), *high.unwrap_or(&usual_high)])
    }

    pub fn statistics(self) -> [Statistic; 2] {
        self.0.map(Statistic::Quantile)
    }

    pub fn surrounds(self, inner: Self) -> bool {
        self.0[0] < inner.0[0] && inner.0[1] < self.0[1]
    }

    /// "5th" and "95th"
    pub fn ordinals(self) -> [String; 2] {
        self.0.map(Percentile::ordinal)
    }
}

/// Rising. A request with no statistics has no say.
fn added_by_all(requests: &[&RequestResults]) -> Vec<Percentile> {
    let mut lists = Vec::from_iter(requests.iter().map(|request| request.statistics()));
    lists.retain(|list| !list.is_empty());

    let candidates = lists.first().into_iter().flatten();
    candidates
        .filter(|statistic| lists.iter().all(|list| list.contains(statistic)))
        .filter_map(|statistic| statistic.added_level())
        .collect()
}
