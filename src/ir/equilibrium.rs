//! An equilibrium, and what it aims at.

use std::sync::Arc;

use serde::Serialize;

use super::formula::Formula;
use super::quantity::Measure;
use super::regime::Regime;
use crate::diagnostic::Span;

#[derive(Clone, Debug, Serialize)]
pub struct Equilibrium {
    pub regime: Arc<Regime>,
    pub goal: Goal,
    /// A target is met on the way down from the highest peak of what it aims at.
    pub is_past_the_peak: bool,
    /// The year whose lasting rules the regime is of, where one is stated.
    pub as_of: Option<i32>,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub enum Goal {
    Target(Target),
    Maximize(Aim),
    /// The global MSY. Effort, F and measures by fleet have no value.
    OneAge,
    /// Of a catch, per recruit.
    F01(Measure),
    Fmax(Measure),
    Fcrash,
}

/// A measure or a let that is aimed at, with the words for it in a message.
#[derive(Clone, Debug, Serialize)]
pub struct Aim {
    pub formula: Formula,
    pub name: Arc<str>,
    pub unit: Arc<str>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Target {
    pub aim: Aim,
    /// It uses no measure.
    pub value: Formula,
}
