//! One question, put to one scenario at one combination of swept values.

use std::sync::Arc;

use serde::Serialize;

use super::decision_analysis::DecisionAnalysis;
use super::equilibrium::Equilibrium;
use super::formula::Let;
use super::id::RequestId;
use super::projection::{Projection, Rebuilding};
use super::regime::Regime;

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
    /// cycle within a year.
    pub lets: Vec<Let>,
    /// Its weight in a pool that has weights. They sum to 1.
    pub weight: Option<f64>,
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
