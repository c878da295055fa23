//! From a regime to its system of equations.

use std::ops::Range;

use super::Rule;
use super::system::{Block, CatchRate, Constraint, Follower, Horizon, System, Term};
use crate::ir::{Allocation, Measure, Part, Quantity, Regime};
use crate::model::Catch;
use crate::numeric::vector::add_scaled;

impl<'a> System<'a> {
    /// `held` is the measure of a `hold`. The fleets of each of the `binding` caps, in that order, leave their own rules.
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
        };
        system.add_blocks(binding);
        system.add_sums(held);
        system
    }

    /// Whether a `hold` on this measure is a sum over fleets, which the system can take as a [`super::Demand::Total`].
    pub fn can_hold(measure: &Measure) -> bool {
        matches!(
            measure.quantity,
            Quantity::Effort | Quantity::F | Quantity::Catch(_) | Quantity::Exploitation
        )
    }

    fn add_blocks(&mut self, binding: &[usize]) {
        let regime = self.regime;
        let mut taken = vec![false; regime.fishery.fleets.len()];
        let mut take = |fleets: &[usize]| -> Vec<usize> {
            fleets
                .iter()
                .copied()
                .filter(|&fleet| !std::mem::replace(&mut taken[fleet], true))
                .collect()
        };
        let caps = binding
            .iter()
            .map(|&index| (Rule::Cap(index), &regime.caps[index].fleets));
        let quotas = regime
            .quotas
            .iter()
            .enumerate()
            .map(|(index, quota)| (Rule::Quota(index), &quota.fleets));
        let rules = caps.chain(quotas).chain([(Rule::Scaled, &regime.scaled)]);
        let driven: Vec<_> = rules
            .map(|(rule, fleets)| (rule, fleets, take(fleets)))
            .collect();
        let linked: Vec<_> = regime
            .links
            .iter()
            .map(|link| take(&link.followers))
            .collect();
        let left_alone = take(&(0..regime.fishery.fleets.len()).collect::<Vec<_>>());
        self.declared_total = self.declared_f(&left_alone);
        self.add_block(&left_alone, false);
        for (rule, named, moved) in driven {
            self.add_constraint(rule, named, &moved);
        }
        for (link, fleets) in linked.iter().enumerate() {
            self.add_follower(link, fleets);
        }
        for index in 0..self.followers.len() {
            let leaders = &regime.links[self.followers[index].link].leaders;
            self.followers[index].leaders = self.terms(Quantity::Effort, leaders);
        }
    }

    /// Its leaders are filled in once every block exists.
    fn add_follower(&mut self, link: usize, fleets: &[usize]) {
        let declared = self.declared_f(fleets);

        if declared > 0.0 {
            let block = self.add_block(fleets, true);
            let elasticity = self.regime.links[link].elasticity;
            let ceiling = if elasticity < 0.0 {
                self.blocks[block].limit
            } else {
                f64::INFINITY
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
    }

    /// `moved` is what is left of the rule's `named` fleets once binding caps have taken theirs.
    fn add_constraint(&mut self, rule: Rule, named: &[usize], moved: &[usize]) {
        let equal = self.declared_f(named) == 0.0;
        let weigh = |system: &Self, fleets: &[usize]| {
            if equal {
                fleets.len() as f64
            } else {
                system.declared_f(fleets)
            }
        };
        let weight = weigh(self, moved);
        if weight == 0.0 {
            return;
        }
        let mut constraint = Constraint {
            rule,
            blocks: vec![],
            weight,
            total: vec![],
            balances: vec![],
            groups: vec![],
        };
        let within = |group: &[usize]| group.iter().all(|fleet| has(moved, fleet));
        let allocation = self
            .regime
            .allocation
            .as_ref()
            .filter(|split| split.shares.iter().all(|(group, _)| within(group)));
        let allocated = |fleet: &usize| {
            allocation.is_some_and(|split| split.shares.iter().any(|(group, _)| has(group, fleet)))
        };
        let (shared, rest): (Vec<usize>, Vec<usize>) = moved.iter().copied().partition(allocated);
        let (shared_weight, rest_weight) = (weigh(self, &shared), weigh(self, &rest));
        if let Some(allocation) = allocation {
            self.add_allocation(&mut constraint, allocation, shared_weight);
        }
        if rest_weight > 0.0 {
            let known = matches!(rule, Rule::Quota(index) if !matches!(self.regime.quotas[index].quantity, Quantity::Catch(_)));
            let block = self.add_block(&rest, !known || allocation.is_some());
            if allocation.is_some() {
                // The groups' joint effort is that of the rest.
                let term = |block, weight| Term {
                    block,
                    weight,
                    catch_rate: None,
                };
                let groups = constraint
                    .blocks
                    .iter()
                    .map(|&(block, _)| term(block, rest_weight));
                constraint
                    .balances
                    .push(groups.chain([term(block, -shared_weight)]).collect());
            }
            constraint.blocks.push((block, rest_weight));
        }
        self.constraints.push(constraint);
    }

    /// Each group's catch over its share equals the first's. A group with no share gets no block, and so no F.
    fn add_allocation(
        &mut self,
        constraint: &mut Constraint,
        allocation: &Allocation,
        weight: f64,
    ) {
        for (group, share) in allocation.shares.iter().filter(|&&(_, share)| share > 0.0) {
            let block = self.add_block(group, true);
            let relative = self.horizon == Horizon::Equilibrium;
            let catch_rate = catch_of(allocation.quantity)
                .map(|catch| self.catch_rate(block, group, catch, relative));
            let term = Term {
                block,
                weight: 1.0 / share,
                catch_rate,
            };
            if let Some(&first) = constraint.groups.first() {
                constraint.balances.push(vec![
                    first,
                    Term {
                        weight: -term.weight,
                        ..term
                    },
                ]);
            }
            constraint.groups.push(term);
            constraint.blocks.push((block, weight * share));
        }
    }

    fn add_block(&mut self, fleets: &[usize], unknown: bool) -> usize {
        let (fishery, declared) = (&self.regime.fishery, self.declared_f(fleets));
        let share = |fleet: usize| {
            if declared > 0.0 {
                fishery.fleets[fleet].declared_f / declared
            } else {
                1.0 / fleets.len() as f64
            }
        };
        let fleets: Vec<_> = fleets.iter().map(|&fleet| (fleet, share(fleet))).collect();
        let limit = fishery.max_f / fleets.iter().map(|&(_, share)| share).fold(0.0, f64::max);
        let (deaths, cells) = self.combined(&fleets, Catch::DEATHS);
        let index = self.blocks.len();
        self.blocks.push(Block {
            fleets,
            limit,
            deaths,
            cells,
            unknown: unknown.then_some(self.unknowns.len()),
        });
        self.unknowns.extend(unknown.then_some(index));
        index
    }

    fn add_sums(&mut self, held: Option<&Measure>) {
        let regime = self.regime;
        for index in 0..self.constraints.len() {
            if let Rule::Quota(quota) = self.constraints[index].rule
                && let Quantity::Catch(_) = regime.quotas[quota].quantity
            {
                self.constraints[index].total =
                    self.terms(regime.quotas[quota].quantity, &regime.quotas[quota].fleets);
            }
        }
        self.capped = regime
            .caps
            .iter()
            .map(|cap| self.terms(cap.quantity, &cap.fleets))
            .collect();
        let is_a_sum = |measure: &&Measure| {
            Self::can_hold(measure)
                && (measure.quantity, &measure.part) != (Quantity::Effort, &Part::Total)
        };
        if let Some(measure) = held.filter(is_a_sum).filter(|_| !regime.scaled.is_empty()) {
            self.held = self.terms(
                measure.quantity,
                &regime.fleets_of(measure).collect::<Vec<_>>(),
            );
        }
    }

    /// The sum that is a quantity of some fleets. For exploitation it is the dead catch in numbers.
    fn terms(&mut self, quantity: Quantity, fleets: &[usize]) -> Vec<Term> {
        let declared = self.declared_f(fleets);
        let per_f = if quantity != Quantity::Effort {
            1.0
        } else if declared > 0.0 {
            1.0 / declared
        } else {
            0.0
        };
        let mut terms = Vec::new();
        for block in 0..self.blocks.len() {
            let members = self.blocks[block]
                .fleets
                .iter()
                .filter(|(fleet, _)| has(fleets, fleet));
            let share: f64 = members.map(|&(_, share)| share).sum();
            match catch_of(quantity) {
                _ if share == 0.0 => {}
                None => terms.push(Term {
                    block,
                    weight: share * per_f,
                    catch_rate: None,
                }),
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

    fn can_take(&self, block: usize, catch: Catch) -> bool {
        let takes = |&(fleet, _): &(usize, f64)| {
            self.regime.fishery.fleets[fleet]
                .gear
                .per_f(catch)
                .iter()
                .any(|&per_f| per_f > 0.0)
        };
        self.blocks[block].fleets.iter().any(takes)
    }

    fn catch_rate(
        &mut self,
        block: usize,
        fleets: &[usize],
        catch: Catch,
        relative: bool,
    ) -> usize {
        let members: Vec<_> = self.blocks[block]
            .fleets
            .iter()
            .copied()
            .filter(|(fleet, _)| has(fleets, fleet))
            .collect();
        let (weights, cells) = self.combined(&members, catch);
        let catch_rate = CatchRate {
            weights,
            cells,
            relative,
        };
        self.catch_rates
            .iter()
            .position(|known| *known == catch_rate)
            .unwrap_or_else(|| {
                self.catch_rates.push(catch_rate);
                self.catch_rates.len() - 1
            })
    }

    /// Σ share × catch per unit of F, over the cells that the fleets reach.
    fn combined(&self, fleets: &[(usize, f64)], catch: Catch) -> (Vec<f64>, Range<usize>) {
        let fishery = &self.regime.fishery;
        let reaches = fleets.iter().map(|&(fleet, _)| fishery.cells_of(fleet));
        let cells = reaches
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..0);
        let mut sums = vec![0.0; cells.len()];
        for &(fleet, share) in fleets {
            add_scaled(
                &mut sums[fishery.cells_of(fleet).start - cells.start..],
                share,
                fishery.fleets[fleet].gear.per_f(catch),
            );
        }
        (sums, cells)
    }
}

/// Lists of fleets rise.
fn has(fleets: &[usize], fleet: &usize) -> bool {
    fleets.binary_search(fleet).is_ok()
}

fn catch_of(quantity: Quantity) -> Option<Catch> {
    match quantity {
        Quantity::Catch(catch) => Some(catch),
        Quantity::Exploitation => Some(Catch::DEATHS),
        _ => None,
    }
}
