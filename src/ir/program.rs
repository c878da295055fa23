//! The whole program: its requests, their cases, and the checks on their results.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::case::Case;
use super::dimension::Dimension;
use super::formula::Formula;
use super::id::CaseId;
use super::outline::{Assumption, ScenarioOutline};
use super::presentation::Presentation;
use super::statistic::Statistic;
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub stock: Option<String>,
    /// SHA-256, in hexadecimal, of the decoded text of every input and of each `--set`.
    pub input_hash: String,
    /// In the order written.
    pub requests: Vec<Request>,
    pub cases: Vec<Case>,
    pub expectations: Vec<Expectation>,
    pub scenarios: Vec<ScenarioOutline>,
    pub assumptions: Vec<Assumption>,
    pub presentation: Presentation,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub heading: Heading,
    /// Of its name.
    pub span: Span,
    /// The swept names that tell its entries apart.
    pub dimensions: Vec<Dimension>,
    pub outputs: Vec<Output>,
    /// Empty, or those that each output has (but for [`super::Finding::ShortfallReplicates`]).
    pub statistics: Arc<[Statistic]>,
    /// The cases to report: by scenario, then by swept values with the last varying fastest.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heading {
    pub name: String,
    pub kind: RequestKind,
    pub title: Option<String>,
    /// What is asked, in the file's words: "hold effort, target depletion = 26% in 2032".
    pub question: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RequestKind {
    Equilibrium,
    YieldCurve,
    Projection,
    Rebuilding,
    Calculation,
    Network,
    Decision,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub scenario: String,
    /// An index into the labels of each dimension.
    pub label_indices: Vec<usize>,
    pub case: CaseId,
    /// Which of the case's rows it reports, in a network or a decision.
    pub row: Option<usize>,
}

/// A value that each of a request's cases works out.
#[derive(Clone, Debug, Serialize)]
pub struct Output {
    pub series: Series,
    /// A measure, a let or a finding.
    pub formula: Formula,
    /// It has a value in each year of a projection; never so in another request.
    pub yearly: bool,
    /// False for one that `keep` leaves out, but that a reference or a check reads.
    pub reported: bool,
    /// A network sorts its replicates into bins, so they are kept, and not just their statistics.
    pub sampled: bool,
    /// Another request reads it replicate by replicate, so those are kept, in every year.
    pub paired: bool,
}

/// The name of an output. Empty text means "does not apply", as in the CSV.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Series {
    pub area: String,
    /// A fleet or a group.
    pub fleet: String,
    pub quantity: String,
    pub age: Option<u16>,
    /// `t`, `fish`, `eggs`, `cm`, or a product such as `t/fish`.
    pub unit: String,
}

/// One `expect` line, for one scenario, combination of swept values and list element.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// What is checked, for messages: "rebuild.abc[2019]".
    pub subject: String,
    /// As for a case.
    pub context: String,
    /// Its formulas use only constants and results.
    pub check: Check,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Check {
    /// Passes where |actual − expected| ≤ tolerance. A message shows each number over `scale`,
    /// followed by `unit`.
    Near {
        actual: Formula,
        expected: Formula,
        tolerance: Formula,
        scale: f64,
        unit: String,
    },
    Holds(Formula),
    /// Passes where the case has something unreachable, which then is no failure.
    Unreachable(CaseId),
}
