//! Newton's method on a system, for a batch of replicates at once. A lane stops moving once it has
//! converged, so its result does not depend on its neighbours.
//!
//! Several functions return a mask: 1 in each lane where something is so, and 0 in the others.

use super::demand::{Demand, Demands};
use super::response::Response;
use super::system::{Follower, Horizon, System, Term, sum};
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
        let size = system.unknowns.len();

        Self {
            y: vec![T::zero(); system.blocks.len()],
            rates: vec![T::zero(); system.rate_count()],
            demands: Vec::with_capacity(system.constraints.len()),
            slopes: vec![T::zero(); system.rate_count() * size],
            matrix: vec![T::zero(); size * size],
            residuals: vec![T::zero(); size],
        }
    }

    /// Writes F by fleet. Returns a mask of where that breaks a rule, a cap or a limit on F.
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
            self.update_rates(system, response);
        }
        for (terms, &cap) in system.capped.iter().zip(demands.caps) {
            let excess = self.sum(terms) - cap * (1.0 + TOLERANCE);
            failed = excess.if_positive(T::from(1.0), failed);
        }

        for follower in system.followers.iter().filter(|own| own.elasticity < 0.0) {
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

        for constraint in &system.constraints {
            self.demands.push(system.demand_on(constraint, demands));
        }
    }

    pub(super) fn update_rates(&mut self, system: &System, response: &mut impl Response<T>) {
        response.rates(system, &self.y, &mut self.rates);
    }

    /// At the present y, and the rates of the last update.
    #[inline(always)]
    pub(super) fn sum(&self, terms: &[Term]) -> T {
        sum(terms, &self.y, &self.rates)
    }

    /// Returns a mask of where it fails.
    pub(super) fn converge_within_limits(
        &mut self,
        system: &System,
        response: &mut impl Response<T>,
    ) -> T {
        let unconverged = self.converge(system, response);
        let mut failed = unconverged
            .greater(self.beyond_limits(system))
            .greater(self.has_a_group_without_fish(system));

        if system.regime.displaces_effort() {
            failed = failed.greater(self.on_falling_side(system, response));
        }

        failed
    }

    /// A mask of where F is below zero, or past `max_f` or Pope's limit.
    fn beyond_limits(&self, system: &System) -> T {
        let mut beyond = T::zero();

        for (block, &y) in system.blocks.iter().zip(&self.y) {
            let allowed = 0.0..=block.limit * (1.0 + CONVERGED);
            beyond = beyond.greater(y.map(|y| f64::from(!allowed.contains(&y))));
        }

        if system.has_popes_limit() {
            let harvest_rate = system.highest_harvest_rate(&self.y, 0..self.y.len());
            beyond = (harvest_rate + -(1.0 + CONVERGED)).if_positive(T::from(1.0), beyond);
        }

        beyond
    }

    /// A mask. Such a group would meet its share by taking all the effort, and nobody would land
    /// anything.
    fn has_a_group_without_fish(&self, system: &System) -> T {
        let groups = system.constraints.iter().flat_map(|own| &own.groups);
        let mut has_none = T::zero();

        for rate in groups.filter_map(|term| term.catch_rate) {
            has_none = self.rates[rate].if_positive(has_none, T::from(1.0));
        }

        has_none
    }

    /// Where effort is displaced, a total can also be met where more F would lower it. Returns a
    /// mask of that.
    fn on_falling_side(&mut self, system: &System, response: &mut impl Response<T>) -> T {
        let solution = self.y.clone();
        let mut falls = T::zero();

        for (index, constraint) in system.constraints.iter().enumerate() {
            let Demand::Total(asked) = self.demands[index] else {
                continue;
            };

            for block in constraint.block_indices() {
                self.y[block] = solution[block] * (1.0 + 1e-6);
            }
            self.follow(system);
            self.update_rates(system, response);

            let total = self.sum(system.total_of(constraint));
            falls = (asked - total).if_positive(T::from(1.0), falls);
            self.y.copy_from_slice(&solution);
        }

        self.update_rates(system, response);
        falls
    }

    /// Returns a mask of where it did not converge.
    pub(super) fn converge(&mut self, system: &System, response: &mut impl Response<T>) -> T {
        self.start(system);

        let has_totals = (self.demands.iter()).any(|demand| matches!(demand, Demand::Total(_)));
        let has_shares = system.constraints.iter().any(|own| !own.groups.is_empty());
        if !has_totals && !has_shares {
            return T::zero();
        }

        let mut stalled = T::zero();
        for _ in 0..MOST_STEPS {
            self.update_rates(system, response);

            let unmet = self.measure_residuals(system);
            let moving = stalled.if_positive(T::zero(), unmet);
            if !moving.is_ever_positive() {
                return unmet;
            }

            response.slopes(system, &self.y, &mut self.slopes);
            self.differentiate(system);
            linear::solve(&mut self.matrix, &mut self.residuals);
            stalled = stalled.greater(self.step(system, moving));
        }

        self.update_rates(system, response);
        self.measure_residuals(system)
    }

    /// Meets each level exactly, keeping the last split between blocks.
    fn start(&mut self, system: &System) {
        self.y[0] = T::from(system.declared_total);

        for (constraint, demand) in system.constraints.iter().zip(&self.demands) {
            let previous = T::total(constraint.block_indices().map(|block| self.y[block]));
            let usable = previous.map(|total| f64::from(total > 0.0 && total.is_finite()));

            for &(block, unit) in &constraint.blocks {
                let (last, unit) = (self.y[block], T::from(unit));

                self.y[block] = match *demand {
                    Demand::Level(level) if constraint.blocks.len() == 1 => {
                        level * constraint.weight
                    }
                    Demand::Level(level) => {
                        level * usable.if_positive(last / previous * constraint.weight, unit)
                    }
                    // A catch can be sustained at two F. From zero, Newton's method climbs to the
                    // lower, stable one.
                    Demand::Total(_) if system.horizon == Horizon::Equilibrium => T::zero(),
                    // It then starts from the declared F.
                    Demand::Total(_) if system.is_misleading_at_zero() => {
                        usable.if_positive(last, unit)
                    }
                    Demand::Total(_) => usable.if_positive(last, T::zero()),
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

    /// Fills `residuals` with what each equation lacks. Returns a mask of where one lacks too much.
    fn measure_residuals(&mut self, system: &System) -> T {
        let (y, rates) = (&self.y, &self.rates);
        let mut residuals = Residuals::new(&mut self.residuals);

        for (constraint, demand) in system.solved_constraints(&self.demands) {
            match demand {
                Demand::Level(level) => {
                    let terms = constraint.block_indices().map(|block| y[block]);
                    residuals.add(level * constraint.weight, terms);
                }
                Demand::Total(total) => {
                    let terms = system.total_of(constraint).iter();
                    residuals.add(total, terms.map(|term| term.value(y, rates)));
                }
            }

            for balance in &constraint.balances {
                residuals.add(T::zero(), balance.iter().map(|term| term.value(y, rates)));
            }
        }

        residuals.unmet
    }

    /// The Jacobian, with rows in the order of the residuals. Those of followers come last, and
    /// lack nothing.
    fn differentiate(&mut self, system: &System) {
        let mut matrix = std::mem::take(&mut self.matrix);
        matrix.fill(T::zero());

        let mut rows = matrix.chunks_exact_mut(system.unknowns.len());
        let one = T::from(1.0);

        for (constraint, demand) in system.solved_constraints(&self.demands) {
            let Some(row) = rows.next() else { break };

            match demand {
                Demand::Level(_) => {
                    for block in constraint.block_indices() {
                        self.add_slopes(system, row, &[Term::of_f(block, 1.0)], one);
                    }
                }
                Demand::Total(_) => self.add_slopes(system, row, system.total_of(constraint), one),
            }

            for (balance, row) in constraint.balances.iter().zip(&mut rows) {
                self.add_slopes(system, row, balance, one);
            }
        }

        for (follower, row) in system.followers.iter().zip(rows) {
            self.add_slopes(system, row, &[Term::of_f(follower.block, 1.0)], one);
            self.add_slopes(system, row, &follower.leaders, -self.link_slope(follower));
        }

        self.matrix = matrix;
    }

    /// Adds to `row` the derivative of factor × Σ terms by each unknown.
    #[inline(always)]
    fn add_slopes(&self, system: &System, row: &mut [T], terms: &[Term], factor: T) {
        for term in terms {
            if let Some(column) = system.blocks[term.block].unknown {
                let per_y = term
                    .catch_rate
                    .map_or(factor, |own| factor * self.rates[own]);
                row[column] += per_y * term.weight;
            }

            if let Some(rate) = term.catch_rate {
                let scale = self.y[term.block] * factor * term.weight;
                let slopes = &self.slopes[rate * row.len()..][..row.len()];

                for (entry, &slope) in row.iter_mut().zip(slopes) {
                    T::keep_loop_scalar();
                    *entry += scale * slope;
                }
            }
        }
    }

    /// d/dE of declared × E^e is e·y/E. At E = 0 the straight line stands in for it.
    fn link_slope(&self, follower: &Follower) -> T {
        let effort = self.sum(&follower.leaders);
        let slope = effort.if_positive(
            self.y[follower.block] * follower.elasticity / effort,
            T::from(follower.declared),
        );

        if follower.elasticity < 0.0 {
            follower.excess(&self.y).if_positive(T::zero(), slope)
        } else {
            slope
        }
    }

    /// Moves the `moving` lanes, within zero and a bound well past `max_f`. Returns a mask of where
    /// it can go no further.
    fn step(&mut self, system: &System, moving: T) -> T {
        let solved = &system.unknowns[..system.unknowns.len() - system.followers.len()];
        let limits = solved.iter().map(|&block| system.blocks[block].limit);
        let bound = 2.0 * limits.sum::<f64>();

        let mut stalled = T::zero();
        for (&block, &change) in solved.iter().zip(&self.residuals) {
            let y = self.y[block];

            let is_stuck = y.zip(change, |y, change| {
                f64::from(!change.is_finite() || (y >= bound && change > 0.0))
            });
            let moved = y.zip(change, |y, change| match change.is_finite() {
                true => (y + change).clamp(0.0, bound),
                false => y,
            });

            stalled = stalled.greater(is_stuck);
            self.y[block] = moving.if_positive(moved, y);
        }

        self.follow(system);
        stalled * moving
    }
}

/// What the equations lack, as they are measured one by one.
struct Residuals<'a, T> {
    rows: std::slice::IterMut<'a, T>,
    /// A mask of where some equation is not yet solved.
    unmet: T,
}

impl<'a, T: Batch> Residuals<'a, T> {
    fn new(rows: &'a mut [T]) -> Self {
        rows.fill(T::zero());

        Self {
            rows: rows.iter_mut(),
            unmet: T::zero(),
        }
    }

    /// For the equation Σ terms = asked.
    fn add(&mut self, asked: T, terms: impl Iterator<Item = T>) {
        let (mut lack, mut size) = (asked, asked.magnitude());
        for term in terms {
            lack = lack - term;
            size += term.magnitude();
        }

        let is_met = lack.zip(size, |lack, size| f64::from(lack.abs() <= CONVERGED * size));
        self.unmet = is_met.if_positive(self.unmet, T::from(1.0));

        if let Some(row) = self.rows.next() {
            *row = lack;
        }
    }
}
