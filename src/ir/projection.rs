//! A run through the years: what it holds, and what it solves for.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Serialize;

use super::chance::Replicates;
use super::equilibrium::{Aim, Equilibrium, Target};
use super::formula::Formula;
use super::history::History;
use super::operator::Operator;
use super::quantity::Measure;
use super::regime::{Regime, Timeline};
use super::summary::Summary;
use crate::diagnostic::Span;
use crate::model::ByAge;

#[derive(Clone, Debug, Serialize)]
pub struct Projection {
    pub setting: Setting,
    pub years: RangeInclusive<i32>,
    /// By their first years, rising from the projection's.
    pub holds: Vec<Hold>,
    /// Of `solve`.
    pub unknown: Option<Unknown>,
    /// Present exactly where there is an unknown, a hold with no value or a [`Start::Solved`]. No
    /// two of those go together.
    pub target: Option<YearTarget>,
    pub summaries: Vec<Summary>,
    /// One for each `at`.
    pub trials: Vec<Trial>,
}

/// What it takes to fish a year again at another F.
#[derive(Clone, Debug, Serialize)]
pub struct Trial {
    /// Of the standing rules.
    pub timeline: Timeline,
    /// What its [`super::At`] holds, with that one's span and no value.
    pub hold: Hold,
}

/// What any run through the years needs.
#[derive(Clone, Debug, Serialize)]
pub struct Setting {
    pub timeline: Timeline,
    pub start: Start,
    /// Where known, SSB by area in each year before the first whose recruits are still to come; the
    /// earliest first.
    pub earlier_ssb: Vec<Option<Vec<f64>>>,
    pub history: History,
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
    /// It lasts until the next one's.
    pub first_year: i32,
    /// Any measure that the year's F can move.
    pub measure: Measure,
    /// None for a constant that is solved for. Of the present year it uses only `at` and the
    /// quantities [known to a hold](super::Quantity::is_known_to_hold).
    pub value: Option<Formula>,
    #[serde(skip)]
    pub span: Span,
}

/// `solve share = 0..3`
#[derive(Clone, Debug, Serialize)]
pub struct Unknown {
    pub name: Arc<str>,
    pub unit: Arc<str>,
    /// The lowest and the highest value. They use only constants and results.
    pub range: [Formula; 2],
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub struct YearTarget {
    pub kind: TargetKind,
    /// Within the projection. None where its formulas are made of summaries, and not by year.
    pub year: Option<i32>,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Debug, Serialize)]
pub enum TargetKind {
    /// Under replicates the aim's mean meets the value.
    Value(Target),
    /// Only with replicates or a pool; the probability is above 0 and at most 1.
    Chance {
        condition: Condition,
        probability: f64,
    },
    /// Of its mean, under replicates.
    Maximize(Aim),
}

/// A value compared with a threshold, such as `depletion >= 26%`.
#[derive(Clone, Debug, Serialize)]
pub struct Condition {
    pub aim: Aim,
    /// One of the four inequalities.
    pub comparison: Operator,
    pub threshold: Formula,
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
    /// For the years before the plan. Each has a value.
    pub holds_before: Vec<Hold>,
    /// The effort of the overfishing limit.
    pub limit: Formula,
    /// The year to be rebuilt in. It may use results, and the findings of Tmin and Tmax.
    pub by: Option<Formula>,
    /// How many years after `from` are looked at.
    pub horizon: usize,
    /// The end of the horizon, or a later `by` that is known before the run.
    pub last_year: i32,
    /// The share of replicates and pool members that must meet the goal in the year `by`.
    pub probability: f64,
    /// In the model's years, under the lasting biology.
    pub generation_time: f64,
    /// Of the model's year, in calendar years.
    pub year_length: f64,
    /// Of the goal.
    #[serde(skip)]
    pub span: Span,
}

impl Hold {
    /// The one of `holds` that is in force.
    pub fn index_in(holds: &[Self], year: i32) -> usize {
        let begun = holds.partition_point(|hold| hold.first_year <= year);

        begun.saturating_sub(1)
    }

    /// Each with its years, up to `last_year`.
    pub fn periods(
        holds: &[Self],
        last_year: i32,
    ) -> impl Iterator<Item = (RangeInclusive<i32>, &Self)> {
        holds.iter().enumerate().map(move |(index, hold)| {
            let next = holds.get(index + 1);
            let last = next.map_or(last_year, |next| next.first_year - 1);

            (hold.first_year..=last, hold)
        })
    }
}

impl Rebuilding {
    /// Every year that is looked at.
    pub fn years(&self) -> RangeInclusive<i32> {
        self.start_year..=self.last_year
    }
}

impl TargetKind {
    /// What is aimed at, and the value that it is compared with.
    pub fn sides(&self) -> (&Aim, &Formula) {
        static NONE: Formula = Formula::Constant(0.0);

        match self {
            Self::Value(target) => (&target.aim, &target.value),
            Self::Chance { condition, .. } => (&condition.aim, &condition.threshold),
            Self::Maximize(aim) => (aim, &NONE),
        }
    }

    pub fn formulas_mut(&mut self) -> Vec<&mut Formula> {
        match self {
            Self::Value(target) => vec![&mut target.aim.formula, &mut target.value],
            Self::Chance { condition, .. } => {
                vec![&mut condition.aim.formula, &mut condition.threshold]
            }
            Self::Maximize(aim) => vec![&mut aim.formula],
        }
    }
}
