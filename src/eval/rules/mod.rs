//! The joint solve of one year's rules, or one equilibrium's.
//!
//! Fleets that move together form a block with one unknown, their total F. Every rule is an equation in those unknowns
//! ([`system`]). [`newton`] solves them for a whole batch of replicates at once. Whatever it cannot settle (a catch
//! out of reach, a cap that binds, a poor start) goes to [`solver`], one replicate at a time, by bracketing.

mod bracket;
mod build;
mod newton;
mod response;
mod solver;
mod system;

pub use newton::Newton;
pub use response::{EquilibriumResponse, Response, YearResponse};
pub use solver::Solver;
pub use system::{Horizon, System};

use crate::numeric::Batch;

/// What is asked of a set of fleets that move together.
#[derive(Clone, Copy, Debug)]
pub enum Demand<T> {
    /// Their effort; or, where all their declared F are 0, the F of each.
    Level(T),
    /// The value of a sum over fleets: a catch, or F.
    Total(T),
}

/// The numbers that a regime's rules ask for this time.
#[derive(Clone, Copy)]
pub struct Demands<'a, T> {
    pub scaled: Demand<T>,
    pub quotas: &'a [f64],
    pub caps: &'a [f64],
}

/// The rule that an equation comes from. Indices are into the regime's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Scaled,
    Quota(usize),
    Cap(usize),
    Allocation,
    Link(usize),
}

/// A rule that could not be met, in the terms of its [`Demand`].
#[derive(Clone, Copy, Debug)]
pub struct Shortfall {
    pub rule: Rule,
    pub asked: f64,
    pub nearest: f64,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A fleet has reached `max_f`.
    MaxF,
    /// It is passed with the rule's own fleets at rest.
    AlreadyPassed,
    /// More effort would take less.
    TooFewFish,
    /// Caps hold every fleet that the rule could move.
    Capped,
    /// Other rules decide for all of its fleets. They win by right, so this is worth a warning and is no shortfall.
    Overruled,
}

impl Shortfall {
    pub fn overruled(rule: Rule) -> Self {
        Self {
            rule,
            asked: 0.0,
            nearest: 0.0,
            cause: Cause::Overruled,
        }
    }
}

/// No set of F was found that meets the rules together.
#[derive(Clone, Copy, Debug)]
pub struct Unsolved;

impl<T: Batch> Demand<T> {
    pub fn lane(self, lane: usize) -> Demand<f64> {
        match self {
            Self::Level(value) => Demand::Level(value.lane(lane)),
            Self::Total(value) => Demand::Total(value.lane(lane)),
        }
    }
}
