//! A regime's rules as equations in y, the total F of each block of fleets.

use std::ops::Range;

use super::{Demand, Demands, Rule};
use crate::ir::{Quantity, Regime};
use crate::numeric::{Batch, Real};

/// Whether catches come from one year's fish, or from the stock that the same F would leave in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Horizon {
    Year,
    Equilibrium,
}

pub struct System<'a> {
    pub regime: &'a Regime,
    pub(super) horizon: Horizon,
    pub(super) blocks: Vec<Block>,
    /// The blocks that Newton's method solves for, one for each of its equations.
    pub(super) unknowns: Vec<usize>,
    /// Fleets at their declared F, with that F summed. They are block 0.
    pub(super) declared_total: f64,
    pub(super) constraints: Vec<Constraint>,
    /// Leaders first.
    pub(super) followers: Vec<Follower>,
    /// The sum that a `hold` fixes, where it is one.
    pub(super) held: Vec<Term>,
    /// The sum that each cap limits.
    pub(super) capped: Vec<Vec<Term>>,
    pub(super) catch_rates: Vec<CatchRate>,
}

/// Fleets whose F keep fixed proportions.
pub(super) struct Block {
    /// Each fleet, with its share of y.
    pub fleets: Vec<(usize, f64)>,
    /// The y at which one of them reaches `max_f`.
    pub limit: f64,
    /// Mortality for each unit of y, over `cells`.
    pub deaths: Vec<f64>,
    pub cells: Range<usize>,
    /// Its place among the unknowns.
    pub unknown: Option<usize>,
}

/// The blocks that one rule moves.
pub(super) struct Constraint {
    pub rule: Rule,
    /// Each block, with its y at a level of 1 and no allocation.
    pub blocks: Vec<(usize, f64)>,
    /// Σ y at a level of 1.
    pub weight: f64,
    /// The sum that a quota on catch fixes; empty for any other rule.
    pub total: Vec<Term>,
    /// Sums that must be zero: one fewer than there are blocks.
    pub balances: Vec<Vec<Term>>,
    /// The allocation's groups: a term for the catch of each, weighted by 1/share.
    pub groups: Vec<Term>,
}

/// y = declared × (Σ leaders)^elasticity, where the sum is the leaders' effort.
pub(super) struct Follower {
    /// An index into the regime's links.
    pub link: usize,
    pub block: usize,
    pub declared: f64,
    pub leaders: Vec<Term>,
    pub elasticity: f64,
    /// The most y. A rising link has none, since `max_f` stops its leaders in time. A falling one stops at `max_f`.
    pub ceiling: f64,
}

/// weight × y[block] × the catch_rate's catch for each unit of y, or just weight × y[block].
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub block: usize,
    pub weight: f64,
    pub catch_rate: Option<usize>,
}

/// A catch for each unit of y and each fish-year lived, over `cells`.
#[derive(PartialEq)]
pub(super) struct CatchRate {
    pub weights: Vec<f64>,
    pub cells: Range<usize>,
    /// Only its ratio to others matters, so in equilibrium it is taken per recruit, and outlives a collapse.
    pub relative: bool,
}

impl Term {
    #[inline(always)]
    pub fn value<T: Real>(&self, y: &[T], rates: &[T]) -> T {
        let linear = y[self.block] * self.weight;
        self.catch_rate
            .map_or(linear, |catch_rate| linear * rates[catch_rate])
    }
}

#[inline(always)]
pub(super) fn sum<T: Real>(terms: &[Term], y: &[T], rates: &[T]) -> T {
    terms
        .iter()
        .fold(T::zero(), |sum, term| sum + term.value(y, rates))
}

impl Follower {
    pub fn y<T: Batch>(&self, y: &[T]) -> T {
        self.asked(y).lesser(T::from(self.ceiling))
    }

    /// Above zero where the link asks for more than its ceiling.
    pub fn excess<T: Batch>(&self, y: &[T]) -> T {
        self.asked(y) + -self.ceiling
    }

    fn asked<T: Batch>(&self, y: &[T]) -> T {
        let effort = sum(&self.leaders, y, &[]);
        (if self.elasticity == 1.0 {
            effort
        } else {
            effort.map(|effort| libm::pow(effort, self.elasticity))
        }) * self.declared
    }
}

impl System<'_> {
    /// Whether every F follows from a level for the scaled fleets, whatever the state of the stock.
    pub fn ignores_the_stock(&self) -> bool {
        let plain = |constraint: &Constraint| {
            constraint.total.is_empty()
                && constraint
                    .groups
                    .iter()
                    .all(|term| term.catch_rate.is_none())
        };
        self.capped
            .iter()
            .flatten()
            .all(|term| term.catch_rate.is_none())
            && self.constraints.iter().all(plain)
    }

    /// The scaled fleets' level for an effort. Fleets with no declared F have none at any effort.
    pub fn level_for<T: Real>(&self, effort: T) -> T {
        if self.declared_f(&self.regime.scaled) > 0.0 {
            effort
        } else {
            effort * 0.0
        }
    }

    pub fn declared_f(&self, fleets: &[usize]) -> f64 {
        self.regime.fishery.declared_f(fleets)
    }

    /// The level at which the scaled fleets' mortality is about 1 a year at its highest: a natural scale for a search.
    pub fn natural_level(&self) -> f64 {
        self.constraints
            .iter()
            .find(|constraint| constraint.rule == Rule::Scaled)
            .map_or(1.0, |constraint| self.natural_level_of(constraint))
    }

    /// A level at which some scaled fleet is sure to be past `max_f`, whichever of the others are capped.
    pub fn level_beyond_max_f(&self) -> f64 {
        let (fishery, scaled) = (&self.regime.fishery, &self.regime.scaled);
        let declared = scaled.iter().map(|&fleet| fishery.fleets[fleet].declared_f);
        fishery.max_f * scaled.len() as f64
            / declared
                .filter(|&f| f > 0.0)
                .reduce(f64::min)
                .unwrap_or(1.0)
    }

    pub(super) fn natural_level_of(&self, constraint: &Constraint) -> f64 {
        let highest = |block: usize| {
            self.blocks[block]
                .deaths
                .iter()
                .copied()
                .fold(0.0, f64::max)
        };
        let deaths: f64 = constraint
            .blocks
            .iter()
            .map(|&(block, y)| y * highest(block))
            .sum();
        (1.0 / deaths).min(self.highest_level(constraint))
    }

    /// No split of a constraint's F can go above this level within `max_f`.
    pub(super) fn highest_level(&self, constraint: &Constraint) -> f64 {
        constraint
            .blocks
            .iter()
            .map(|&(block, _)| self.blocks[block].limit)
            .sum::<f64>()
            / constraint.weight
    }

    pub(super) fn demand_on<T: Real>(
        &self,
        constraint: &Constraint,
        demands: &Demands<T>,
    ) -> Demand<T> {
        match constraint.rule {
            Rule::Quota(index) => {
                let (quota, value) = (&self.regime.quotas[index], demands.quotas[index]);
                match quota.quantity {
                    Quantity::Effort => Demand::Level(T::from(
                        value * f64::from(self.declared_f(&quota.fleets) > 0.0),
                    )),
                    Quantity::F => Demand::Level(T::from(value / self.weight_of(&quota.fleets))),
                    _ => Demand::Total(T::from(value)),
                }
            }
            Rule::Cap(index) => Demand::Total(T::from(demands.caps[index])),
            Rule::Scaled | Rule::Allocation | Rule::Link(_) => demands.scaled,
        }
    }

    /// The constraints whose blocks are unknowns, each with its demand.
    pub(super) fn solved_constraints<T: Copy>(
        &self,
        demands: &[Demand<T>],
    ) -> impl Iterator<Item = (&Constraint, Demand<T>)> {
        let constraints = self.constraints.iter().zip(demands.iter().copied());
        constraints.filter(|(constraint, _)| self.blocks[constraint.blocks[0].0].unknown.is_some())
    }

    /// The fleets' total F at a level of 1.
    pub(super) fn weight_of(&self, fleets: &[usize]) -> f64 {
        let declared = self.declared_f(fleets);
        if declared > 0.0 {
            declared
        } else {
            fleets.len() as f64
        }
    }

    /// The sum that a [`Demand::Total`] on this constraint speaks of.
    pub(super) fn total_of<'a>(&'a self, constraint: &'a Constraint) -> &'a [Term] {
        match constraint.rule {
            Rule::Scaled => &self.held,
            Rule::Cap(index) => &self.capped[index],
            Rule::Quota(_) | Rule::Allocation | Rule::Link(_) => &constraint.total,
        }
    }

    pub(super) fn f_by_fleet<T: Real>(&self, y: &[T], f: &mut [T]) {
        f.fill(T::zero());
        for (block, &y) in self.blocks.iter().zip(y) {
            for &(fleet, share) in &block.fleets {
                f[fleet] = (y * share).lesser(T::from(self.regime.fishery.max_f));
            }
        }
        // Not y × share, so that a fleet left alone reports its declared F to the last digit.
        for &(fleet, _) in &self.blocks[0].fleets {
            f[fleet] = T::from(self.regime.fishery.fleets[fleet].declared_f);
        }
    }
}
