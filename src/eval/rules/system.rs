//! A regime's rules as equations in y, the total F of each block of fleets.

use std::ops::Range;

use super::demand::{Demand, Demands};
use super::held_f::HeldF;
use super::shortfall::Rule;
use crate::ir::{Quantity, Quota, Regime};
use crate::model::CatchEquation;
use crate::numeric::vector::{add_scaled, dot};
use crate::numeric::{Batch, Real};

/// Whether catches come from one year's fish, or from the stock that the same F would leave in the
/// end.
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
    /// Its rates, one for each block, are numbered on from the catch rates, and have no slopes.
    pub(super) held_f: Option<HeldF>,
}

/// Fleets whose F keep fixed proportions.
pub(super) struct Block {
    /// Each fleet, with its share of y.
    pub fleets: Vec<(usize, f64)>,
    /// The y at which one of them reaches `max_f`.
    pub limit: f64,
    /// Mortality for each unit of y, over `classes`.
    pub deaths: Vec<f64>,
    pub classes: Range<usize>,
    /// Its place among the unknowns.
    pub unknown: Option<usize>,
}

/// One rule, with the blocks that it moves.
pub(super) struct Constraint {
    pub rule: Rule,
    /// Each block, with its y at a level of 1 and no allocation.
    pub blocks: Vec<(usize, f64)>,
    /// Σ y at a level of 1.
    pub weight: f64,
    /// Its fleets' F follows from a quota's value alone.
    pub sets_f: bool,
    /// The sum that any other quota fixes.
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
    /// The most y. A rising link has none, since `max_f` stops its leaders in time. A falling one
    /// stops at `max_f`.
    pub ceiling: f64,
}

/// weight × y[block], times a catch rate if it has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub block: usize,
    pub weight: f64,
    pub catch_rate: Option<usize>,
}

/// Some fleets' catch for each unit of their block's y.
#[derive(PartialEq)]
pub(super) struct CatchRate {
    /// For each fish that is exposed, over `classes`.
    pub weights: Vec<f64>,
    pub classes: Range<usize>,
    /// Only its ratio to others matters, so in equilibrium it is taken per recruit, and outlives a
    /// collapse.
    pub is_relative: bool,
}

impl CatchRate {
    /// For the `exposed` fish of each class.
    #[inline(always)]
    pub fn on<T: Real>(&self, exposed: &[T]) -> T {
        dot::<T, f64>(&exposed[self.classes.clone()], &self.weights)
    }
}

impl Term {
    pub fn of_f(block: usize, weight: f64) -> Self {
        Self {
            block,
            weight,
            catch_rate: None,
        }
    }

    #[inline(always)]
    pub fn value<T: Real>(&self, y: &[T], rates: &[T]) -> T {
        let f = y[self.block] * self.weight;

        self.catch_rate.map_or(f, |rate| f * rates[rate])
    }
}

#[inline(always)]
pub(super) fn sum<T: Real>(terms: &[Term], y: &[T], rates: &[T]) -> T {
    terms
        .iter()
        .fold(T::zero(), |sum, term| sum + term.value(y, rates))
}

impl Constraint {
    pub fn block_indices(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().map(|&(block, _)| block)
    }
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

        if self.elasticity == 1.0 {
            effort * self.declared
        } else {
            effort.map(|effort| libm::pow(effort, self.elasticity)) * self.declared
        }
    }
}

impl System<'_> {
    /// Whether every F follows from a level for the scaled fleets, whatever the state of the stock.
    pub fn ignores_the_stock(&self) -> bool {
        let of_constraints =
            (self.constraints.iter()).flat_map(|own| own.total.iter().chain(&own.groups));

        of_constraints
            .chain(self.capped.iter().flatten())
            .all(|term| term.catch_rate.is_none())
            && self.held_f.as_ref().is_none_or(HeldF::ignores_the_stock)
    }

    pub(super) fn rate_count(&self) -> usize {
        self.catch_rates.len() + self.held_f.as_ref().map_or(0, |_| self.blocks.len())
    }

    /// Whether a total may not be rising at zero F. Effort that is displaced lowers it there, and
    /// an apical F may be at an age that the scaled fleets do not catch.
    pub(super) fn is_misleading_at_zero(&self) -> bool {
        self.regime.displaces_effort() || self.held_f.as_ref().is_some_and(|held| held.is_apical)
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

    /// The level at which the scaled fleets' mortality is about 1 a year at its highest: a natural
    /// scale for a search.
    pub fn natural_level(&self) -> f64 {
        self.constraints
            .iter()
            .find(|constraint| constraint.rule == Rule::Scaled)
            .map_or(1.0, |constraint| self.natural_level_of(constraint))
    }

    /// A level at which some scaled fleet is sure to be past `max_f`, whichever others are capped.
    pub fn level_beyond_max_f(&self) -> f64 {
        let (fishery, scaled) = (&self.regime.fishery, &self.regime.scaled);
        let least_declared = (scaled.iter())
            .map(|&fleet| fishery.fleets[fleet].declared_f)
            .filter(|&f| f > 0.0)
            .reduce(f64::min);

        fishery.max_f * scaled.len() as f64 / least_declared.unwrap_or(1.0)
    }

    pub(super) fn natural_level_of(&self, constraint: &Constraint) -> f64 {
        let seasons = self.regime.fishery.structure().seasons as f64;
        let mut deaths = 0.0;

        for &(block, y) in &constraint.blocks {
            let by_class = self.blocks[block].deaths.iter();
            deaths += y * seasons * by_class.copied().fold(0.0, f64::max);
        }

        (1.0 / deaths).min(self.highest_level(constraint))
    }

    /// No split of a constraint's F can go above this level within `max_f`.
    pub(super) fn highest_level(&self, constraint: &Constraint) -> f64 {
        let limits = constraint.block_indices().map(|own| self.blocks[own].limit);

        limits.sum::<f64>() / constraint.weight
    }

    pub(super) fn has_popes_limit(&self) -> bool {
        self.regime.fishery.biology.catch_equation == CatchEquation::Pope
    }

    /// The highest share of any class that the fleets together take, of those classes that
    /// `blocks` fish. Pope's limit is 1.
    pub(super) fn highest_harvest_rate<T: Real>(
        &self,
        y: &[T],
        blocks: impl Iterator<Item = usize>,
    ) -> T {
        let mut rates = vec![T::zero(); self.regime.fishery.structure().classes()];
        for (block, &y) in self.blocks.iter().zip(y) {
            add_scaled(&mut rates[block.classes.clone()], y, &block.deaths);
        }

        let mut highest = T::zero();
        for block in blocks.map(|block| &self.blocks[block]) {
            for (&rate, &deaths) in rates[block.classes.clone()].iter().zip(&block.deaths) {
                if deaths > 0.0 {
                    highest = highest.greater(rate);
                }
            }
        }
        highest
    }

    pub(super) fn demand_on<T: Real>(
        &self,
        constraint: &Constraint,
        demands: &Demands<T>,
    ) -> Demand<T> {
        match constraint.rule {
            Rule::Quota(index) if constraint.sets_f => {
                let per_level = self.value_per_level(&self.regime.quotas[index]);
                Demand::Level(demands.quotas[index] / T::from(per_level))
            }
            Rule::Quota(index) => Demand::Total(demands.quotas[index]),
            Rule::Cap(index) => Demand::Total(demands.caps[index]),
            _ => demands.scaled,
        }
    }

    /// A quota's effort or F at a level of 1. Fleets with no declared F have none at any effort.
    pub(super) fn value_per_level(&self, quota: &Quota) -> f64 {
        let fleets = &quota.fleets;
        let equal = self.declared_f(fleets) == 0.0;

        match quota.quantity {
            Quantity::Effort if equal => f64::INFINITY,
            Quantity::Effort => 1.0,
            _ => {
                let time = self.regime.fishery.time_covered(fleets.iter().copied());
                self.weight_of(fleets, equal) / time
            }
        }
    }

    /// The constraints whose blocks are unknowns, each with its demand.
    pub(super) fn solved_constraints<T: Copy>(
        &self,
        demands: &[Demand<T>],
    ) -> impl Iterator<Item = (&Constraint, Demand<T>)> {
        (self.constraints.iter().zip(demands.iter().copied()))
            .filter(|(constraint, _)| self.blocks[constraint.blocks[0].0].unknown.is_some())
    }

    /// The fleets' total F at a level of 1: their declared F, or else `equal` rates of 1 a year.
    pub(super) fn weight_of(&self, fleets: &[usize], equal: bool) -> f64 {
        let fishery = &self.regime.fishery;

        if equal {
            fleets.iter().map(|&own| fishery.season_length(own)).sum()
        } else {
            fishery.declared_f(fleets)
        }
    }

    /// The sum that a [`Demand::Total`] on this constraint speaks of.
    pub(super) fn total_of<'a>(&'a self, constraint: &'a Constraint) -> &'a [Term] {
        match constraint.rule {
            Rule::Scaled => &self.held,
            Rule::Cap(index) => &self.capped[index],
            _ => &constraint.total,
        }
    }

    pub(super) fn f_by_fleet<T: Real>(&self, y: &[T], f: &mut [T]) {
        let fishery = &self.regime.fishery;
        f.fill(T::zero());

        for (block, &y) in self.blocks.iter().zip(y) {
            for &(fleet, share) in &block.fleets {
                let most = fishery.max_f * fishery.season_length(fleet);
                f[fleet] = (y * share).lesser(T::from(most));
            }
        }

        // Not y × share, so that a fleet left alone reports its declared F to the last digit.
        for &(fleet, _) in &self.blocks[0].fleets {
            f[fleet] = T::from(fishery.fleets[fleet].declared_f);
        }
    }
}
