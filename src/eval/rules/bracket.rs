//! The slow and sure way through a system: each constraint in turn finds its level by bracketing,
//! until none moves.

use super::demand::Demand;
use super::newton::Newton;
use super::response::Response;
use super::shortfall::{Cause, Rule, Shortfall, Unsolved};
use super::system::{Constraint, Horizon, System};
use crate::ir::{Regime, TOLERANCE};
use crate::numeric::root;
use crate::numeric::scan::{Direction, Grid, Level, Place, Sample, first_crossing, highest};

const MOST_ROUNDS: usize = 200;
/// Constraints that fall short together may never agree on how to divide what there is, and any
/// division is a shortfall.
const MOST_ROUNDS_IN_SHORTFALL: usize = 12;
const MOST_REBALANCINGS: usize = 400;

pub(super) struct Bracketing<'a, R> {
    system: &'a System<'a>,
    newton: &'a mut Newton<f64>,
    response: &'a mut R,
    /// For each constraint: what is asked, its present level, and why that does not give it.
    asked: Vec<Demand<f64>>,
    levels: Vec<f64>,
    causes: Vec<Option<Cause>>,
}

impl<'a, R: Response<f64>> Bracketing<'a, R> {
    /// Meets the demands that `newton` holds as nearly as can be, and leaves the result in it.
    pub fn solve(
        system: &'a System,
        newton: &'a mut Newton<f64>,
        response: &'a mut R,
    ) -> Result<Vec<Shortfall>, Unsolved> {
        let count = system.constraints.len();
        newton.y.fill(0.0);

        let mut search = Self {
            system,
            asked: newton.demands.clone(),
            newton,
            response,
            levels: vec![0.0; count],
            causes: vec![None; count],
        };

        search.place_all()?;
        search.shortfalls()
    }

    fn place_all(&mut self) -> Result<(), Unsolved> {
        let (plain, mut others): (Vec<usize>, Vec<usize>) =
            (0..self.levels.len()).partition(|&index| self.is_plain(index));

        // The scaled fleets go first and the caps last, so that what is left unmet falls on the
        // held catch. But under Pope's limit whoever comes first gets the fish.
        if !self.system.has_popes_limit() {
            others.reverse();
        }

        // Plain levels do not answer to one another, so with only one other constraint, taken last,
        // one round is enough.
        let takes_one_round = others.len() <= 1;
        let order = [plain, others].concat();

        for round in 1..=MOST_ROUNDS {
            let before = self.levels.clone();
            for &index in &order {
                self.place(index)?;
            }

            if takes_one_round || self.end_round(round, &before) {
                break;
            }
        }

        Ok(())
    }

    /// Polishes the levels, and returns whether that round was the last. `before` has those that it
    /// began with.
    fn end_round(&mut self, round: usize, before: &[f64]) -> bool {
        let is_still = (before.iter().zip(&self.levels))
            .all(|(before, after)| (after - before).abs() <= TOLERANCE * after);
        let is_polished = self.polish();

        match self.causes.iter().any(Option::is_some) {
            true => is_still || round >= MOST_ROUNDS_IN_SHORTFALL,
            false => is_still || is_polished,
        }
    }

    fn is_plain(&self, index: usize) -> bool {
        let constraint = &self.system.constraints[index];
        let yields_to_others = self.system.has_popes_limit() && constraint.rule == Rule::Scaled;

        matches!(self.asked[index], Demand::Level(_))
            && constraint.blocks.len() == 1
            && self.system.followers.is_empty()
            && !yields_to_others
    }

    /// Finds one constraint's level, with the others held where they are.
    fn place(&mut self, index: usize) -> Result<(), Unsolved> {
        (self.levels[index], self.causes[index]) = match self.asked[index] {
            Demand::Level(level) if level < 0.0 => (0.0, Some(Cause::AlreadyPassed)),
            Demand::Level(level) => {
                let allowed = self.within_limits(index, level)?;
                let falls_short = allowed < level * (1.0 - TOLERANCE);
                (allowed, falls_short.then_some(Cause::MaxF))
            }
            Demand::Total(value) => {
                let grid = self.grid(index)?;
                nearest_level(self.system.regime, grid, value, |level| {
                    self.total_at(index, level).map(Sample::from)
                })?
            }
        };

        Ok(())
    }

    /// Within a year catch rises smoothly with F. In equilibrium it peaks, and may do so early.
    fn grid(&mut self, index: usize) -> Result<Grid, Unsolved> {
        let system = self.system;
        let end = self.within_limits(index, f64::INFINITY)?;

        let (first, ratio) = match system.horizon {
            Horizon::Year => (end / 16.0, 4.0),
            Horizon::Equilibrium => {
                let natural = system.natural_level_of(&system.constraints[index]);
                (1e-3 * natural, 1.4)
            }
        };

        Ok(Grid { first, ratio, end })
    }

    /// The highest level, up to `wanted`, that keeps the constraint's fleets and their followers
    /// within `max_f` and Pope's limit.
    fn within_limits(&mut self, index: usize, wanted: f64) -> Result<f64, Unsolved> {
        let (system, constraint) = (self.system, &self.system.constraints[index]);
        let top = wanted.min(system.highest_level(constraint));
        let moves_alone = constraint.blocks.len() == 1 && system.followers.is_empty();
        if moves_alone && !system.has_popes_limit() {
            return Ok(top);
        }

        let blocks = moved_by(system, constraint);

        let high = (top, self.excess_at(index, top, &blocks)?);
        if high.1 <= 0.0 {
            return Ok(top);
        }

        let low = (0.0, self.excess_at(index, 0.0, &blocks)?);
        if low.1 >= 0.0 {
            return Ok(0.0);
        }

        let excess = |level| self.excess_at(index, level, &blocks);
        Ok(root(low, high, 1e-13, excess)?.0)
    }

    /// By what share of it some of `blocks` pass the nearest limit.
    fn excess_at(&mut self, index: usize, level: f64, blocks: &[usize]) -> Result<f64, Unsolved> {
        self.levels[index] = level;
        self.distribute()?;

        let (system, y) = (self.system, &self.newton.y);
        let mut nearest = (blocks.iter())
            .map(|&block| y[block] / system.blocks[block].limit)
            .fold(0.0, f64::max);

        if system.has_popes_limit() {
            nearest = nearest.max(system.highest_harvest_rate(y, blocks.iter().copied()));
        }

        Ok(nearest - 1.0)
    }

    fn total_at(&mut self, index: usize, level: f64) -> Result<f64, Unsolved> {
        self.levels[index] = level;
        self.distribute()?;
        self.newton.update_rates(self.system, self.response);

        Ok(self.total(index))
    }

    fn total(&self, index: usize) -> f64 {
        let constraint = &self.system.constraints[index];

        self.newton.sum(self.system.total_of(constraint))
    }

    /// Splits each constraint's level among its blocks, as allocations and links require.
    fn distribute(&mut self) -> Result<(), Unsolved> {
        for (demand, &level) in self.newton.demands.iter_mut().zip(&self.levels) {
            *demand = Demand::Level(level);
        }

        let mut guess = None;
        for attempt in 0..MOST_REBALANCINGS {
            if self.newton.converge(self.system, self.response) == 0.0 {
                return Ok(());
            }

            let guess = guess.get_or_insert_with(|| self.even_split());
            self.newton.y.copy_from_slice(guess);

            // Steps shorten as attempts fail, in case they were overshooting.
            let damping = 0.5 / (1.0 + (attempt / 20) as f64);
            for _ in 0..5 {
                self.rebalance(damping);
            }

            guess.copy_from_slice(&self.newton.y);
        }

        Err(Unsolved)
    }

    /// The y at which each group's share is one of F.
    fn even_split(&self) -> Vec<f64> {
        let mut y = self.newton.y.clone();

        for (constraint, level) in self.system.constraints.iter().zip(&self.levels) {
            for &(block, unit) in &constraint.blocks {
                y[block] = level * unit;
            }
        }
        y
    }

    /// Shifts F toward the groups that are under their share, keeping its sum.
    fn rebalance(&mut self, damping: f64) {
        self.newton.follow(self.system);
        self.newton.update_rates(self.system, self.response);

        let Newton { y, rates, .. } = &mut *self.newton;
        for Constraint { groups, .. } in &self.system.constraints {
            let weights: Vec<f64> = (groups.iter())
                .map(|term| y[term.block] / libm::pow(term.value(y, rates), damping))
                .collect();
            let total: f64 = groups.iter().map(|term| y[term.block]).sum();
            let scale = total / weights.iter().sum::<f64>();

            if scale > 0.0 && scale.is_finite() {
                for (term, weight) in groups.iter().zip(weights) {
                    y[term.block] = weight * scale;
                }
            }
        }
    }

    /// Lets Newton's method finish the constraints that can meet their demands, with the rest held.
    fn polish(&mut self) -> bool {
        if self.distribute().is_err() {
            return false;
        }

        for (index, demand) in self.newton.demands.iter_mut().enumerate() {
            if self.causes[index].is_none() {
                *demand = self.asked[index];
            }
        }

        let newton = &mut self.newton;
        if newton.converge_within_limits(self.system, self.response) > 0.0 {
            return false;
        }

        for (level, constraint) in self.levels.iter_mut().zip(&self.system.constraints) {
            let total: f64 = constraint.block_indices().map(|own| newton.y[own]).sum();
            *level = total / constraint.weight;
        }
        true
    }

    /// Measures the final state afresh: a demand is either met, or named as a shortfall.
    fn shortfalls(mut self) -> Result<Vec<Shortfall>, Unsolved> {
        self.distribute()?;
        self.newton.update_rates(self.system, self.response);

        let (system, y) = (self.system, &self.newton.y);
        if (system.blocks.iter().zip(y)).any(|(block, &y)| y > block.limit * (1.0 + 1e-6)) {
            return Err(Unsolved);
        }

        let mut shortfalls = Vec::new();
        for index in 0..system.constraints.len() {
            shortfalls.extend(self.shortfall(index));

            if self.has_a_group_without_fish(index) {
                shortfalls.push(Shortfall::of(Rule::Allocation, Cause::TooFewFish));
            }
        }

        // Every constraint has given way by now, so it is the other fleets that pass the limit.
        if system.has_popes_limit() && system.highest_harvest_rate(y, 0..y.len()) > 1.0 + TOLERANCE
        {
            shortfalls.push(Shortfall::of(Rule::Declared, Cause::MaxF));
        }

        Ok(shortfalls)
    }

    fn shortfall(&self, index: usize) -> Option<Shortfall> {
        let (system, rule) = (self.system, self.system.constraints[index].rule);
        let (asked, nearest) = self.asked_and_reached(index);

        // Under a cap is no miss, unless other fleets have left no fish for it.
        let is_crowded_out = system.has_popes_limit() && self.causes[index] == Some(Cause::MaxF);
        let miss = match rule {
            Rule::Cap(_) if !is_crowded_out => nearest - asked,
            _ => (nearest - asked).abs(),
        };

        (miss > TOLERANCE * asked.abs()).then(|| Shortfall {
            rule,
            asked,
            nearest,
            cause: self.causes[index].unwrap_or(Cause::TooFewFish),
        })
    }

    /// In the rule's own quantity, or else as a level of the scaled fleets.
    fn asked_and_reached(&self, index: usize) -> (f64, f64) {
        let system = self.system;

        match (self.asked[index], system.constraints[index].rule) {
            (Demand::Total(total), _) => (total, self.total(index)),
            (Demand::Level(level), Rule::Quota(quota)) if level > 0.0 => {
                let per_level = system.value_per_level(&system.regime.quotas[quota]);
                (level * per_level, self.levels[index] * per_level)
            }
            (Demand::Level(level), _) => (level, self.levels[index]),
        }
    }

    /// While another group has some.
    fn has_a_group_without_fish(&self, index: usize) -> bool {
        let mut rates = (self.system.constraints[index].groups.iter())
            .filter_map(|term| term.catch_rate)
            .map(|rate| self.newton.rates[rate]);

        self.levels[index] > 0.0
            && rates.clone().any(|rate| rate <= 0.0)
            && rates.any(|rate| rate > 0.0)
    }
}

/// The lowest level at which a total has a value; or the level that comes nearest, with the reason.
///
/// Where effort is displaced, a total may first fall as the level rises. Only where it rises to the
/// value counts.
pub(super) fn nearest_level(
    regime: &Regime,
    grid: Grid,
    value: f64,
    mut total: impl FnMut(f64) -> Result<Sample, Unsolved>,
) -> Result<(f64, Option<Cause>), Unsolved> {
    let is_displaced = regime.displaces_effort();
    let grid = grid.refined(is_displaced);
    let level = Level {
        value,
        direction: match is_displaced {
            true => Direction::Rising,
            false => Direction::Either,
        },
        tolerance: TOLERANCE * value.abs(),
    };

    if !is_displaced && total(0.0)?.value > value + level.tolerance {
        return Ok((0.0, Some(Cause::AlreadyPassed)));
    }

    let miss = match first_crossing(grid, level, &mut total)? {
        Ok(level) => return Ok((level, None)),
        // Catches far under the one asked for all look alike beside it, so they are compared
        // directly.
        Err(miss) if miss.value < 1e-3 * value => highest(grid, total)?,
        Err(miss) if is_displaced && miss.value > value => {
            return Ok((miss.position, Some(Cause::AlreadyPassed)));
        }
        Err(miss) => miss,
    };

    let cause = match miss.place {
        Place::End => Cause::MaxF,
        _ => Cause::TooFewFish,
    };
    Ok((miss.position, Some(cause)))
}

/// A constraint's blocks, and those linked to them however indirectly.
fn moved_by(system: &System, constraint: &Constraint) -> Vec<usize> {
    let mut blocks: Vec<usize> = constraint.block_indices().collect();

    for follower in system.followers.iter().filter(|own| own.elasticity > 0.0) {
        if (follower.leaders.iter()).any(|term| blocks.contains(&term.block)) {
            blocks.push(follower.block);
        }
    }
    blocks
}
