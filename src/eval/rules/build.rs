//! From a regime to its system of equations.

use std::ops::Range;

use super::held_f::HeldF;
use super::shortfall::Rule;
use super::system::{Block, CatchRate, Constraint, Follower, Horizon, System, Term};
use crate::ir::{Allocation, Measure, Quantity, Regime};
use crate::model::Catch;
use crate::numeric::vector::add_scaled;

/// Which fleets no rule has taken yet.
struct Free(Vec<bool>);

impl Free {
    /// Those of `fleets` that were still free.
    fn take(&mut self, fleets: &[usize]) -> Vec<usize> {
        (fleets.iter().copied())
            .filter(|&fleet| std::mem::take(&mut self.0[fleet]))
            .collect()
    }

    fn rest(self) -> Vec<usize> {
        (0..self.0.len()).filter(|&fleet| self.0[fleet]).collect()
    }
}

impl<'a> System<'a> {
    /// `held` is the measure of a `hold`. The fleets of each of the `binding` caps, in that order,
    /// leave their own rules.
    pub fn new(
        regime: &'a Regime,
        horizon: Horizon,
        held: Option<&Measure>,
        binding: &[usize],
    ) -> Self {
        let mut system = Self {
            regime,
            horizon,
            blocks: Vec::new(),
            unknowns: Vec::new(),
            declared_total: 0.0,
            constraints: Vec::new(),
            followers: Vec::new(),
            held: Vec::new(),
            capped: Vec::new(),
            catch_rates: Vec::new(),
            held_f: None,
        };

        system.add_blocks(binding);
        system.add_sums(held);
        system
    }

    /// Whether a `hold` on this measure is a sum over fleets, which the system can take as a
    /// [`Demand::Total`](super::Demand::Total).
    pub fn can_hold(measure: &Measure) -> bool {
        measure.quantity.is_a_fishing_rate() || matches!(measure.quantity, Quantity::Catch(_))
    }

    fn add_blocks(&mut self, binding: &[usize]) {
        let regime = self.regime;
        let mut free = Free(vec![true; regime.fishery.fleets.len()]);

        let caps = (binding.iter()).map(|&index| (Rule::Cap(index), &regime.caps[index].fleets));
        let quotas = (regime.quotas.iter().enumerate())
            .map(|(index, quota)| (Rule::Quota(index), &quota.fleets));
        let rules: Vec<_> = (caps.chain(quotas).chain([(Rule::Scaled, &regime.scaled)]))
            .map(|(rule, named)| (rule, named, free.take(named)))
            .collect();
        let linked: Vec<_> = (regime.links.iter())
            .map(|link| free.take(&link.followers))
            .collect();

        let left_alone = free.rest();
        self.declared_total = self.declared_f(&left_alone);
        self.add_block(&left_alone, false);

        for (rule, named, moved) in rules {
            self.add_constraint(rule, named, &moved);
        }
        for (link, fleets) in linked.iter().enumerate() {
            self.add_follower(link, fleets);
        }
    }

    /// Its leaders are filled in once every block exists.
    fn add_follower(&mut self, link: usize, fleets: &[usize]) {
        let declared = self.declared_f(fleets);
        if declared == 0.0 {
            return;
        }

        let block = self.add_block(fleets, true);
        let elasticity = self.regime.links[link].elasticity;
        let ceiling = match elasticity < 0.0 {
            true => self.blocks[block].limit,
            false => f64::INFINITY,
        };

        self.followers.push(Follower {
            link,
            block,
            declared,
            leaders: Vec::new(),
            elasticity,
            ceiling,
        });
    }

    /// `moved` is what is left of the rule's `named` fleets once binding caps have taken theirs.
    fn add_constraint(&mut self, rule: Rule, named: &[usize], moved: &[usize]) {
        let equal = self.declared_f(named) == 0.0;
        let weight = self.weight_of(moved, equal);
        if weight == 0.0 {
            return;
        }

        let mut constraint = Constraint {
            rule,
            blocks: Vec::new(),
            weight,
            sets_f: self.sets_f(rule, moved),
            total: Vec::new(),
            balances: Vec::new(),
            groups: Vec::new(),
        };

        let allocation = (self.regime.allocation.as_ref())
            .filter(|allocation| allocation.fleets().all(|fleet| has(moved, fleet)));
        let (shared, rest): (Vec<usize>, Vec<usize>) = moved
            .iter()
            .partition(|&&fleet| allocation.is_some_and(|allocation| allocation.has(fleet)));
        let shared_weight = self.weight_of(&shared, equal);
        let rest_weight = self.weight_of(&rest, equal);

        if let Some(allocation) = allocation {
            self.add_allocation(&mut constraint, allocation, shared_weight);
        }

        if rest_weight > 0.0 {
            let block = self.add_block(&rest, !constraint.sets_f || allocation.is_some());

            // The groups' joint effort is that of the rest.
            if allocation.is_some() {
                let mut balance: Vec<Term> = (constraint.block_indices())
                    .map(|group| Term::of_f(group, rest_weight))
                    .collect();
                balance.push(Term::of_f(block, -shared_weight));
                constraint.balances.push(balance);
            }

            constraint.blocks.push((block, rest_weight));
        }

        self.constraints.push(constraint);
    }

    /// A total F must be solved for where caps, or rules on seasons, decide a part of it.
    fn sets_f(&self, rule: Rule, moved: &[usize]) -> bool {
        let Rule::Quota(index) = rule else {
            return false;
        };
        let quota = &self.regime.quotas[index];

        quota.quantity == Quantity::Effort
            || quota.quantity == Quantity::F && *quota.counted == *moved
    }

    /// Each group's catch over its share equals the first's. A group with no share gets no block,
    /// and so no F.
    fn add_allocation(
        &mut self,
        constraint: &mut Constraint,
        allocation: &Allocation,
        weight: f64,
    ) {
        let is_relative = self.horizon == Horizon::Equilibrium;

        for (group, share) in allocation.shares.iter().filter(|(_, share)| *share > 0.0) {
            let block = self.add_block(group, true);
            let term = Term {
                block,
                weight: 1.0 / share,
                catch_rate: catch_of(allocation.quantity)
                    .map(|catch| self.catch_rate(block, group, catch, is_relative)),
            };

            if let Some(&first) = constraint.groups.first() {
                let weight = -term.weight;
                constraint
                    .balances
                    .push(vec![first, Term { weight, ..term }]);
            }

            constraint.groups.push(term);
            constraint.blocks.push((block, weight * share));
        }
    }

    fn add_block(&mut self, fleets: &[usize], is_unknown: bool) -> usize {
        let fishery = &self.regime.fishery;
        let equal = self.declared_f(fleets) == 0.0;
        let whole = self.weight_of(fleets, equal);

        let fleets: Vec<(usize, f64)> = (fleets.iter())
            .map(|&fleet| (fleet, self.weight_of(&[fleet], equal) / whole))
            .collect();
        let highest_rate = (fleets.iter())
            .map(|&(fleet, share)| share / fishery.season_length(fleet))
            .fold(0.0, f64::max);
        let (deaths, classes) = self.combined(&fleets, Catch::DEATHS);

        let index = self.blocks.len();
        self.blocks.push(Block {
            fleets,
            limit: fishery.max_f / highest_rate,
            deaths,
            classes,
            unknown: is_unknown.then_some(self.unknowns.len()),
        });
        self.unknowns.extend(is_unknown.then_some(index));

        index
    }

    fn add_sums(&mut self, held: Option<&Measure>) {
        let regime = self.regime;

        for index in 0..self.followers.len() {
            let leaders = &regime.links[self.followers[index].link].leaders;
            self.followers[index].leaders = self.terms(Quantity::Effort, leaders);
        }

        for index in 0..self.constraints.len() {
            if let Rule::Quota(quota) = self.constraints[index].rule
                && !self.constraints[index].sets_f
            {
                let quota = &regime.quotas[quota];
                self.constraints[index].total = self.terms(quota.quantity, &quota.counted);
            }
        }

        self.capped = (regime.caps.iter())
            .map(|cap| self.terms(cap.quantity, &cap.counted))
            .collect();

        // The total's effort is the scaled fleets' level, and no sum.
        if let Some(measure) = held
            && Self::can_hold(measure)
            && *measure != Measure::total(Quantity::Effort)
            && !regime.scaled.is_empty()
        {
            let fleets: Vec<usize> = regime.fleets_of(measure).collect();

            self.held = match HeldF::of(measure, &regime.fishery) {
                Some(held) => self.terms_of_f_at_age(held, &fleets),
                None => self.terms(measure.quantity, &fleets),
            };
        }
    }

    /// It comes last, once every catch rate has its index.
    fn terms_of_f_at_age(&mut self, mut held: HeldF, fleets: &[usize]) -> Vec<Term> {
        let mut terms = Vec::new();

        for block in 0..self.blocks.len() {
            let members: Vec<_> = self.members(block, fleets).collect();
            held.add_block(&members, &self.regime.fishery);

            terms.push(Term {
                block,
                weight: 1.0,
                catch_rate: Some(self.catch_rates.len() + block),
            });
        }

        self.held_f = Some(held);
        terms
    }

    /// The sum that is a quantity of some fleets. For exploitation and the harvest rate it is the
    /// dead catch, in numbers and in weight.
    fn terms(&mut self, quantity: Quantity, fleets: &[usize]) -> Vec<Term> {
        let whole = match quantity {
            Quantity::Effort => self.declared_f(fleets),
            _ => self.regime.fishery.time_covered(fleets.iter().copied()),
        };
        let per_f = if whole > 0.0 { 1.0 / whole } else { 0.0 };

        let mut terms = Vec::new();
        for block in 0..self.blocks.len() {
            let share: f64 = self.members(block, fleets).map(|(_, share)| share).sum();

            match catch_of(quantity) {
                _ if share == 0.0 => {}
                None => terms.push(Term::of_f(block, share * per_f)),
                Some(catch) if !self.can_take(block, catch) => {}
                Some(catch) => terms.push(Term {
                    block,
                    weight: 1.0,
                    catch_rate: Some(self.catch_rate(block, fleets, catch, false)),
                }),
            }
        }
        terms
    }

    /// Those of `fleets` that are in a block, each with its share.
    fn members(&self, block: usize, fleets: &[usize]) -> impl Iterator<Item = (usize, f64)> {
        (self.blocks[block].fleets.iter().copied()).filter(|&(fleet, _)| has(fleets, fleet))
    }

    fn can_take(&self, block: usize, catch: Catch) -> bool {
        let mut members = self.blocks[block].fleets.iter();

        members.any(|&(fleet, _)| self.regime.fishery.fleets[fleet].gear.can_take(catch))
    }

    /// Its index, which sums that need the same rate share.
    fn catch_rate(
        &mut self,
        block: usize,
        fleets: &[usize],
        catch: Catch,
        is_relative: bool,
    ) -> usize {
        let members: Vec<_> = self.members(block, fleets).collect();
        let (weights, classes) = self.combined(&members, catch);
        let rate = CatchRate {
            weights,
            classes,
            is_relative,
        };

        if let Some(known) = self.catch_rates.iter().position(|known| *known == rate) {
            return known;
        }

        self.catch_rates.push(rate);
        self.catch_rates.len() - 1
    }

    /// Σ share × catch per unit of F, over the classes that the fleets reach.
    fn combined(&self, fleets: &[(usize, f64)], catch: Catch) -> (Vec<f64>, Range<usize>) {
        let fishery = &self.regime.fishery;

        // Most blocks are one fleet, and zeroed memory is slow to get.
        if let [(fleet, share)] = *fleets {
            let per_f = fishery.fleets[fleet].gear.per_f(catch).iter();
            return (
                per_f.map(|rate| share * rate).collect(),
                fishery.classes_of(fleet),
            );
        }

        let classes = (fleets.iter())
            .map(|&(fleet, _)| fishery.classes_of(fleet))
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..0);

        let mut sums = vec![0.0; classes.len()];
        for &(fleet, share) in fleets {
            let own = &mut sums[fishery.classes_of(fleet).start - classes.start..];
            add_scaled(own, share, fishery.fleets[fleet].gear.per_f(catch));
        }

        (sums, classes)
    }
}

/// Lists of fleets rise.
fn has(fleets: &[usize], fleet: usize) -> bool {
    fleets.binary_search(&fleet).is_ok()
}

fn catch_of(quantity: Quantity) -> Option<Catch> {
    match quantity {
        Quantity::Catch(catch) => Some(catch),
        Quantity::Exploitation => Some(Catch::DEATHS),
        Quantity::HarvestRate => catch_of(Quantity::DEAD_CATCH),
        _ => None,
    }
}
