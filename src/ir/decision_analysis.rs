//! Networks and decision tables: weighted sums over the cases of another request, which need no
//! simulation of their own.

use std::sync::Arc;

use serde::Serialize;

use super::id::CaseId;

/// Cases, with weights that are above zero and sum to 1.
pub type Weighted = Vec<(CaseId, f64)>;

/// Its values stand in rows, and each [entry](super::Entry) reports one row.
#[derive(Clone, Debug, Serialize)]
pub enum DecisionAnalysis {
    /// A row for each bin, with the probability of each outcome's falling there.
    Network {
        sources: Weighted,
        outcomes: Arc<[Binning]>,
        rows: usize,
    },
    Decision(DecisionTable),
}

/// How the values of one output of the source are sorted into bins.
#[derive(Clone, Debug, Serialize)]
pub struct Binning {
    /// It is [sampled](super::Output::sampled).
    pub output: usize,
    /// Rising. A bin includes its lower edge.
    pub edges: Vec<f64>,
    /// The row of what lies under the first edge, of each bin, and of what lies at or past the last
    /// edge.
    pub rows: Vec<usize>,
}

/// A row for each option under each state, the last state being all of them weighted. A row holds
/// the mean of each value, the state's weight and, where a value is maximized, that value again if
/// no option has more.
#[derive(Clone, Debug, Serialize)]
pub struct DecisionTable {
    /// Outputs of the source that are given once.
    pub values: Vec<usize>,
    /// An index into `values`.
    pub maximized: Option<usize>,
    /// The cells of the table: by option, then by state.
    pub cells: Vec<Weighted>,
    pub state_weights: Vec<f64>,
}

impl DecisionAnalysis {
    pub fn sources(&self) -> impl Iterator<Item = CaseId> {
        let cells = match self {
            Self::Network { sources, .. } => std::slice::from_ref(sources),
            Self::Decision(decision) => &decision.cells,
        };

        cells.iter().flatten().map(|&(case, _)| case)
    }
}
