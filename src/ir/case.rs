//! One question, put to one scenario at one combination of swept values.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Serialize;

use super::decision_analysis::DecisionAnalysis;
use super::equilibrium::{Aim, Equilibrium, Target};
use super::formula::{Formula, Let};
use super::id::RequestId;
use super::operator::Operator;
use super::quantity::Measure;
use super::regime::{Regime, Timeline};
use crate::diagnostic::Span;
use crate::model::ByAge;

#[derive(Clone, Debug)]
pub struct Case {
    pub request: RequestId,
    /// An index into the program's `scenarios`: the first of those that it serves.
    pub scenario: usize,
    /// For messages: "scenario base, steepness = 0.7", or empty where there is nothing to tell
    /// apart.
    pub context: String,
    /// One, or one for each combination of pooled values. Pooled projections have the same years.
    pub tasks: Vec<Task>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Task {
    pub question: Question,
    /// The request's own, in the order written, then any that the compiler adds. They form no
    /// cycle.
    pub lets: Vec<Let>,
}

#[derive(Clone, Debug, Serialize)]
pub enum Question {
    Calculation,
    Equilibrium(Equilibrium),
    /// At least two points.
    YieldCurve {
        regime: Arc<Regime>,
        points: usize,
    },
    Projection(Box<Projection>),
    Rebuilding(Box<Rebuilding>),
    /// The only task of its case, with no lets.
    DecisionAnalysis(Box<DecisionAnalysis>),
}

#[derive(Clone, Debug, Serialize)]
pub struct Projection {
    pub setting: Setting,
    pub years: RangeInclusive<i32>,
    pub hold: Hold,
    /// Present exactly where the hold has no value or the start is [`Start::Solved`], which are
    /// never both so.
    pub target: Option<YearTarget>,
    pub summaries: Vec<Summary>,
    /// None where no formula uses `at`.
    pub trials: Option<Trials>,
}

/// What it takes to fish a year again at another F.
#[derive(Clone, Debug, Serialize)]
pub struct Trials {
    /// Of the standing rules.
    pub timeline: Timeline,
    /// What each [`super::At`] holds, with its span and no value.
    pub holds: Vec<Hold>,
}

/// What any run through the years needs.
#[derive(Clone, Debug, Serialize)]
pub struct Setting {
    pub timeline: Timeline,
    pub start: Start,
    /// Where known, SSB by area in each year before the first whose recruits are still to come; the
    /// earliest first.
    pub history: Vec<Option<Vec<f64>>>,
    pub replicates: Option<Replicates>,
}

#[derive(Clone, Debug, Serialize)]
pub enum Start {
    /// On 1 January of the first year, recruits included.
    Numbers(Arc<ByAge>),
    /// The same, with the SSB by area that has always gone with them.
    Unfished { numbers: Arc<ByAge>, ssb: Vec<f64> },
    /// Its goal uses no let.
    Equilibrium(Equilibrium),
    /// The equilibrium of this regime from which the projection meets its target.
    Solved(Arc<Regime>),
}

#[derive(Clone, Debug, Serialize)]
pub struct Hold {
    /// Any measure that the year's F can move.
    pub measure: Measure,
    /// Through any lets, it uses only `at` and the quantities [known to a
    /// hold](super::Quantity::is_known_to_hold).
    pub value: Option<Formula>,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub struct YearTarget {
    pub kind: TargetKind,
    /// Within the projection.
    pub year: i32,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub enum TargetKind {
    /// The aim is by year. Under replicates its mean meets the value.
    Value(Target),
    /// Only with replicates or a pool; the probability is above 0 and at most 1.
    Chance {
        condition: Condition,
        probability: f64,
    },
}

/// A value by year compared with a threshold, such as `depletion >= 26%`.
#[derive(Clone, Debug, Serialize)]
pub struct Condition {
    pub aim: Aim,
    /// One of the four inequalities.
    pub comparison: Operator,
    pub threshold: Formula,
}

/// A yearly value reduced over years, within one replicate.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub kind: SummaryKind,
    /// It uses no summary.
    pub of: Formula,
    /// Not empty, and within the projection.
    pub years: RangeInclusive<i32>,
}

/// `ever` is the maximum of a condition, and `last` or `x[year]` the sum over one year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum SummaryKind {
    Mean,
    Sum,
    Minimum,
    Maximum,
    FirstYear,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Replicates {
    /// At least one.
    pub count: usize,
    pub seed: u64,
    /// The task's place in its pool, which gives it draws of its own.
    pub member: usize,
    pub deviations: Deviations,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Deviations {
    /// sigma ≥ 0 and −1 < rho < 1.
    Lognormal { sigma: f64, rho: f64 },
    /// Multipliers of recruitment, each as likely as the next. At least one.
    Resample(Arc<[f64]>),
}

/// Its lets may use its findings, and nothing by year.
#[derive(Clone, Debug, Serialize)]
pub struct Rebuilding {
    pub setting: Setting,
    /// The year that the starting numbers stand in; not after `from`.
    pub start_year: i32,
    /// It uses measures, and no let.
    pub goal: Condition,
    /// The first year of the plan.
    pub from: i32,
    /// The effort of scaled fleets in the years before the plan.
    pub effort_before: Formula,
    /// The effort of the overfishing limit.
    pub limit: Formula,
    /// The year to be rebuilt in; after `from`.
    pub by: Option<i32>,
    /// How many years after `from` are looked at.
    pub horizon: usize,
    /// The share of replicates and pool members that must meet the goal in the year `by`.
    pub probability: f64,
    /// In years, under the lasting biology.
    pub generation_time: f64,
    /// Of the goal.
    #[serde(skip)]
    pub span: Span,
}

impl Rebuilding {
    /// Every year that is looked at.
    pub fn years(&self) -> RangeInclusive<i32> {
        let horizon = self.from + self.horizon as i32;

        self.start_year..=horizon.max(self.by.unwrap_or(self.from))
    }
}

impl TargetKind {
    /// What is aimed at, and the value that it is compared with.
    pub fn sides(&self) -> (&Aim, &Formula) {
        match self {
            Self::Value(target) => (&target.aim, &target.value),
            Self::Chance { condition, .. } => (&condition.aim, &condition.threshold),
        }
    }
}
