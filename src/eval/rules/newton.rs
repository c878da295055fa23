//! Newton's method on a system, for a batch of replicates at once. A lane stops moving once it has converged, so its
//! result does not depend on its neighbours.

use super::system::{Horizon, System, Term, sum};
use super::{Demand, Demands, Response};
use crate::ir::TOLERANCE;
use crate::numeric::{Batch, linear};

/// The relative error at which an equation counts as solved.
const CONVERGED: f64 = 1e-12;
const MOST_STEPS: usize = 25;

pub struct Newton<T> {
    /// The total F of each block. What is left here is the next solve's starting point.
    pub(super) y: Vec<T>,
    pub(super) rates: Vec<T>,
    /// One for each constraint.
    pub(super) demands: Vec<Demand<T>>,
    slopes: Vec<T>,
    matrix: Vec<T>,
    residuals: Vec<T>,
}

impl<T: Batch> Newton<T> {
    pub fn new(system: &System) -> Self {
        let (size, zeros) = (system.unknowns.len(), |count| vec![T::zero(); count]);
        Self {
            y: zeros(system.blocks.len()),
            rates: zeros(system.catch_rates.len()),
            demands: Vec::with_capacity(system.constraints.len()),
            slopes: zeros(system.catch_rates.len() * size),
            matrix: zeros(size * size),
            residuals: zeros(size),
        }
    }

    /// Writes F by fleet, and returns 1 in each lane where that breaks a rule, a cap or `max_f`, and 0 in the others.
    pub fn solve(
        &mut self,
        system: &System,
        response: &mut impl Response<T>,
        demands: &Demands<T>,
        f: &mut [T],
    ) -> T {
        self.ask(system, demands);
        let mut failed = self.converge_within_limits(system, response);
        if !system.capped.is_empty() {
            response.rates(system, &self.y, &mut self.rates);
        }
        for (terms, &cap) in system.capped.iter().zip(demands.caps) {
            failed = (sum(terms, &self.y, &self.rates) + -(cap * (1.0 + TOLERANCE)))
                .if_positive(T::from(1.0), failed);
        }
        for follower in system
            .followers
            .iter()
            .filter(|follower| follower.elasticity < 0.0)
        {
            failed = follower.excess(&self.y).if_positive(T::from(1.0), failed);
        }
        system.f_by_fleet(&self.y, f);
        failed
    }

    pub fn y(&self) -> &[T] {
        &self.y
    }

    pub(super) fn ask(&mut self, system: &System, demands: &Demands<T>) {
        self.demands.clear();
        self.demands.extend(
            system
                .constraints
                .iter()
                .map(|constraint| system.demand_on(constraint, demands)),
        );
    }

    pub(super) fn converge_within_limits(
        &mut self,
        system: &System,
        response: &mut impl Response<T>,
    ) -> T {
        let mut failed = self.converge(system, response);
        for (block, &y) in system.blocks.iter().zip(&self.y) {
            failed = y.zip(failed, |y, failed| {
                if (0.0..=block.limit * (1.0 + CONVERGED)).contains(&y) {
                    failed
                } else {
                    1.0
                }
            });
        }
        // A group with no fish to catch would meet its share by taking all the effort, and nobody would land anything.
        for catch_rate in system
            .constraints
            .iter()
            .flat_map(|constraint| &constraint.groups)
            .filter_map(|term| term.catch_rate)
        {
            failed = self.rates[catch_rate].if_positive(failed, T::from(1.0));
        }
        if system.regime.displaces_effort() {
            failed = failed.greater(self.on_falling_side(system, response));
        }
        failed
    }

    /// Where effort is displaced, a total can also be met where more F would lower it. Returns 1 in each such lane.
    fn on_falling_side(&mut self, system: &System, response: &mut impl Response<T>) -> T {
        let (solution, mut falls) = (self.y.clone(), T::zero());

        for (index, constraint) in system.constraints.iter().enumerate() {
            let Demand::Total(asked) = self.demands[index] else {
                continue;
            };

            constraint
                .blocks
                .iter()
                .for_each(|&(block, _)| self.y[block] = solution[block] * (1.0 + 1e-6));
            self.follow(system);
            response.rates(system, &self.y, &mut self.rates);

            let total = sum(system.total_of(constraint), &self.y, &self.rates);
            falls = (asked - total).if_positive(T::from(1.0), falls);
            self.y.copy_from_slice(&solution);
        }

        response.rates(system, &self.y, &mut self.rates);
        falls
    }

    /// Returns 1 in each lane that did not converge.
    pub(super) fn converge(&mut self, system: &System, response: &mut impl Response<T>) -> T {
        self.start(system);
        let totals = self
            .demands
            .iter()
            .any(|demand| matches!(demand, Demand::Total(_)));
        if !totals
            && system
                .constraints
                .iter()
                .all(|constraint| constraint.groups.is_empty())
        {
            return T::zero();
        }
        let mut stalled = T::zero();
        for _ in 0..MOST_STEPS {
            response.rates(system, &self.y, &mut self.rates);
            let open = self.measure_residuals(system);
            let moving = stalled.if_positive(T::zero(), open);
            if !moving.is_ever_positive() {
                return open;
            }
            response.slopes(system, &self.y, &mut self.slopes);
            self.differentiate(system);
            linear::solve(&mut self.matrix, &mut self.residuals);
            stalled = stalled.greater(self.step(system, moving));
        }
        response.rates(system, &self.y, &mut self.rates);
        self.measure_residuals(system)
    }

    /// Meets each level exactly, keeping the last split between blocks.
    fn start(&mut self, system: &System) {
        self.y[0] = T::from(system.declared_total);
        for (constraint, demand) in system.constraints.iter().zip(&self.demands) {
            let previous = T::total(constraint.blocks.iter().map(|&(block, _)| self.y[block]));
            let usable = previous.map(|total| f64::from(total > 0.0 && total.is_finite()));
            for &(block, unit) in &constraint.blocks {
                self.y[block] = match *demand {
                    Demand::Level(level) if constraint.blocks.len() == 1 => {
                        level * constraint.weight
                    }
                    Demand::Level(level) => {
                        level
                            * usable.if_positive(
                                self.y[block] / previous * constraint.weight,
                                T::from(unit),
                            )
                    }
                    // A catch can be sustained at two F. From zero, Newton's method climbs to the lower, stable one.
                    Demand::Total(_) if system.horizon == Horizon::Equilibrium => T::zero(),
                    // Where effort is displaced, zero is on the wrong side, so it starts from the declared F.
                    Demand::Total(_) if system.regime.displaces_effort() => {
                        usable.if_positive(self.y[block], T::from(unit))
                    }
                    Demand::Total(_) => usable.if_positive(self.y[block], T::zero()),
                };
            }
        }
        self.follow(system);
    }

    pub(super) fn follow(&mut self, system: &System) {
        for follower in &system.followers {
            self.y[follower.block] = follower.y(&self.y);
        }
    }

    /// Fills `residuals` with what each equation lacks, and returns 1 in each lane where one lacks too much.
    fn measure_residuals(&mut self, system: &System) -> T {
        let mut open = T::zero();
        self.residuals.fill(T::zero());
        let mut rows = self.residuals.iter_mut();
        let mut measure = |asked: T, terms: &mut dyn Iterator<Item = T>| {
            let (lack, size) = terms.fold((asked, asked.magnitude()), |(lack, size), term| {
                (lack - term, size + term.magnitude())
            });
            open = open.greater(lack.zip(size, |lack, size| {
                if lack.abs() <= CONVERGED * size {
                    0.0
                } else {
                    1.0
                }
            }));
            if let Some(row) = rows.next() {
                *row = lack;
            }
        };
        let value = |term: &Term| term.value(&self.y, &self.rates);
        for (constraint, demand) in system.solved_constraints(&self.demands) {
            match demand {
                Demand::Level(level) => measure(
                    level * constraint.weight,
                    &mut constraint.blocks.iter().map(|&(block, _)| self.y[block]),
                ),
                Demand::Total(total) => {
                    measure(total, &mut system.total_of(constraint).iter().map(value))
                }
            }
            for balance in &constraint.balances {
                measure(T::zero(), &mut balance.iter().map(value));
            }
        }
        open
    }

    /// The Jacobian, with rows in the order of the residuals. Those of followers come last, and lack nothing.
    fn differentiate(&mut self, system: &System) {
        let size = system.unknowns.len();
        self.matrix.fill(T::zero());
        let mut rows = self.matrix.chunks_exact_mut(size);
        let add = |row: &mut [T], term: &Term, factor: T| {
            if let Some(column) = system.blocks[term.block].unknown {
                row[column] += term
                    .catch_rate
                    .map_or(factor, |catch_rate| factor * self.rates[catch_rate])
                    * term.weight;
            }
            if let Some(catch_rate) = term.catch_rate {
                let scale = self.y[term.block] * factor * term.weight;
                row.iter_mut()
                    .zip(&self.slopes[catch_rate * size..])
                    .for_each(|(entry, &slope)| *entry += scale * slope);
            }
        };
        let (one, own) = (T::from(1.0), |block| Term {
            block,
            weight: 1.0,
            catch_rate: None,
        });
        for (constraint, demand) in system.solved_constraints(&self.demands) {
            let Some(row) = rows.next() else { return };
            match demand {
                Demand::Level(_) => constraint
                    .blocks
                    .iter()
                    .for_each(|&(block, _)| add(row, &own(block), one)),
                Demand::Total(_) => system
                    .total_of(constraint)
                    .iter()
                    .for_each(|term| add(row, term, one)),
            }
            for (balance, row) in constraint.balances.iter().zip(&mut rows) {
                balance.iter().for_each(|term| add(row, term, one));
            }
        }
        for (follower, row) in system.followers.iter().zip(rows) {
            // d/dE of declared × E^e is e·y/E. At E = 0 the straight line stands in for it.
            let effort = sum(&follower.leaders, &self.y, &[]);
            let slope = effort.if_positive(
                self.y[follower.block] * follower.elasticity / effort,
                T::from(follower.declared),
            );
            let slope = if follower.elasticity < 0.0 {
                follower.excess(&self.y).if_positive(T::zero(), slope)
            } else {
                slope
            };
            add(row, &own(follower.block), one);
            follower
                .leaders
                .iter()
                .for_each(|term| add(row, term, -slope));
        }
    }

    /// Moves the `moving` lanes, within zero and a bound well past `max_f`. Returns 1 where a lane can go no further.
    fn step(&mut self, system: &System, moving: T) -> T {
        let mut stalled = T::zero();
        let solved = system.unknowns.len() - system.followers.len();
        let bound = 2.0
            * system.unknowns[..solved]
                .iter()
                .map(|&block| system.blocks[block].limit)
                .sum::<f64>();
        for (&block, &change) in system.unknowns[..solved].iter().zip(&self.residuals) {
            let y = self.y[block];
            let pressed = |y: f64, change: f64| !change.is_finite() || (y >= bound && change > 0.0);
            stalled = stalled.greater(y.zip(change, |y, change| f64::from(pressed(y, change))));
            let moved = y.zip(change, |y, change| {
                if change.is_finite() {
                    (y + change).clamp(0.0, bound)
                } else {
                    y
                }
            });
            self.y[block] = moving.if_positive(moved, y);
        }
        self.follow(system);
        stalled * moving
    }
}
