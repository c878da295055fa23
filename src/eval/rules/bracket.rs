//! The slow and sure way through a system: each constraint in turn finds its level by bracketing, until none moves.

use super::system::{Constraint, Horizon, System, sum};
use super::{Cause, Demand, Newton, Response, Rule, Shortfall, Unsolved};
use crate::ir::{Regime, TOLERANCE};
use crate::numeric::root;
use crate::numeric::scan::{Direction, Grid, Level, Place, Sample, first_crossing, highest};

const MOST_ROUNDS: usize = 200;
/// Constraints that fall short together may never settle on how to divide what there is, and any division is a shortfall.
const MOST_ROUNDS_IN_SHORTFALL: usize = 12;
const MOST_REBALANCINGS: usize = 400;

pub(super) struct Bracketing<'a, R> {
    system: &'a System<'a>,
    newton: &'a mut Newton<f64>,
    response: &'a mut R,
    /// For each constraint: what is asked, its present level, and why that does not give what is asked.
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
        let (asked, count) = (newton.demands.clone(), system.constraints.len());
        newton.y.fill(0.0);
        let mut search = Self {
            system,
            newton,
            response,
            asked,
            levels: vec![0.0; count],
            causes: vec![None; count],
        };
        // Plain levels do not answer to one another, so with only one other constraint, taken last, one round is enough.
        let is_plain = |&index: &usize| search.is_plain(index);
        let (mut order, others): (Vec<usize>, Vec<usize>) = (0..count).partition(is_plain);
        // The scaled fleets go first and the caps last, so that what is left unsettled falls on the held catch.
        order.extend(others.iter().rev());
        for round in 1..=MOST_ROUNDS {
            let before = search.levels.clone();
            order
                .iter()
                .try_for_each(|&constraint| search.place(constraint))?;
            let still = |(before, after): (&f64, &f64)| (after - before).abs() <= TOLERANCE * after;
            let settled = others.len() <= 1 || before.iter().zip(&search.levels).all(still);
            let polished = others.len() > 1 && search.polish();
            let falls_short = search.causes.iter().any(Option::is_some);
            if settled
                || if falls_short {
                    round >= MOST_ROUNDS_IN_SHORTFALL
                } else {
                    polished
                }
            {
                break;
            }
        }
        search.shortfalls()
    }

    fn is_plain(&self, constraint: usize) -> bool {
        matches!(self.asked[constraint], Demand::Level(_))
            && self.system.constraints[constraint].blocks.len() == 1
            && self.system.followers.is_empty()
    }

    /// Finds one constraint's level, with the others held where they are.
    fn place(&mut self, index: usize) -> Result<(), Unsolved> {
        let (system, constraint) = (self.system, &self.system.constraints[index]);
        let (level, cause) = match self.asked[index] {
            Demand::Level(level) if level < 0.0 => (0.0, Some(Cause::AlreadyPassed)),
            Demand::Level(level) => {
                let allowed = self.within_max_f(index, level)?;
                (
                    allowed,
                    (allowed < level * (1.0 - TOLERANCE)).then_some(Cause::MaxF),
                )
            }
            Demand::Total(value) => {
                let end = self.within_max_f(index, f64::INFINITY)?;
                // Within a year catch rises smoothly with F. In equilibrium it peaks, and may do so early.
                let grid = match system.horizon {
                    Horizon::Year => Grid {
                        first: end / 16.0,
                        ratio: 4.0,
                        end,
                    },
                    Horizon::Equilibrium => Grid {
                        first: 1e-3 * system.natural_level_of(constraint),
                        ratio: 1.4,
                        end,
                    },
                };
                nearest_level(system.regime, grid, value, |level| {
                    Ok(self.total_at(index, level)?.into())
                })?
            }
        };
        (self.levels[index], self.causes[index]) = (level, cause);
        Ok(())
    }

    /// The highest level, up to `wanted`, that keeps the constraint's fleets and their followers within `max_f`.
    fn within_max_f(&mut self, index: usize, wanted: f64) -> Result<f64, Unsolved> {
        let (system, constraint) = (self.system, &self.system.constraints[index]);
        let top = wanted.min(system.highest_level(constraint));
        if constraint.blocks.len() == 1 && system.followers.is_empty() {
            return Ok(top);
        }
        let blocks = moved_by(system, constraint);
        let mut excess = |level: f64| {
            self.levels[index] = level;
            self.distribute()?;
            Ok(blocks
                .iter()
                .map(|&block| self.newton.y[block] / system.blocks[block].limit)
                .fold(0.0, f64::max)
                - 1.0)
        };
        let high = (top, excess(top)?);
        if high.1 <= 0.0 {
            return Ok(top);
        }
        let low = (0.0, excess(0.0)?);
        Ok(if low.1 >= 0.0 {
            0.0
        } else {
            root(low, high, 1e-13, excess)?.0
        })
    }

    fn total_at(&mut self, index: usize, level: f64) -> Result<f64, Unsolved> {
        self.levels[index] = level;
        self.distribute()?;
        self.response
            .rates(self.system, &self.newton.y, &mut self.newton.rates);
        Ok(self.total(index))
    }

    fn total(&self, index: usize) -> f64 {
        sum(
            self.system.total_of(&self.system.constraints[index]),
            &self.newton.y,
            &self.newton.rates,
        )
    }

    /// Splits each constraint's level among its blocks, as allocations and links require.
    fn distribute(&mut self) -> Result<(), Unsolved> {
        self.newton
            .demands
            .iter_mut()
            .zip(&self.levels)
            .for_each(|(demand, &level)| *demand = Demand::Level(level));
        let mut guess = Vec::new();
        for attempt in 0..MOST_REBALANCINGS {
            if self.newton.converge(self.system, self.response) == 0.0 {
                return Ok(());
            }
            if guess.is_empty() {
                guess = self.newton.y.clone();
                for (constraint, level) in self.system.constraints.iter().zip(&self.levels) {
                    constraint
                        .blocks
                        .iter()
                        .for_each(|&(block, unit)| guess[block] = level * unit);
                }
            }
            self.newton.y.copy_from_slice(&guess);
            // Steps shorten as attempts fail, in case they were overshooting.
            let damping = 0.5 / (1.0 + (attempt / 20) as f64);
            (0..5).for_each(|_| self.rebalance(damping));
            guess.copy_from_slice(&self.newton.y);
        }
        Err(Unsolved)
    }

    /// Shifts F toward the groups that are under their share, keeping its sum.
    fn rebalance(&mut self, damping: f64) {
        self.newton.follow(self.system);
        self.response
            .rates(self.system, &self.newton.y, &mut self.newton.rates);
        let Newton { y, rates, .. } = &mut *self.newton;
        for groups in self
            .system
            .constraints
            .iter()
            .map(|constraint| &constraint.groups)
        {
            let weights: Vec<f64> = groups
                .iter()
                .map(|term| y[term.block] / libm::pow(term.value(y, rates), damping))
                .collect();
            let scale =
                groups.iter().map(|term| y[term.block]).sum::<f64>() / weights.iter().sum::<f64>();
            if scale > 0.0 && scale.is_finite() {
                groups
                    .iter()
                    .zip(weights)
                    .for_each(|(term, weight)| y[term.block] = weight * scale);
            }
        }
    }

    /// Lets Newton's method finish the constraints that can meet their demands, with the rest held.
    fn polish(&mut self) -> bool {
        if self.distribute().is_err() {
            return false;
        }
        for (index, demand) in self.newton.demands.iter_mut().enumerate() {
            *demand = if self.causes[index].is_some() {
                Demand::Level(self.levels[index])
            } else {
                self.asked[index]
            };
        }
        let converged = self
            .newton
            .converge_within_limits(self.system, self.response)
            == 0.0;
        if converged {
            for (level, constraint) in self.levels.iter_mut().zip(&self.system.constraints) {
                *level = constraint
                    .blocks
                    .iter()
                    .map(|&(block, _)| self.newton.y[block])
                    .sum::<f64>()
                    / constraint.weight;
            }
        }
        converged
    }

    /// Measures the final state afresh: a demand is either met, or named as a shortfall.
    fn shortfalls(mut self) -> Result<Vec<Shortfall>, Unsolved> {
        self.distribute()?;
        self.response
            .rates(self.system, &self.newton.y, &mut self.newton.rates);
        if self
            .system
            .blocks
            .iter()
            .zip(&self.newton.y)
            .any(|(block, &y)| y > block.limit * (1.0 + 1e-6))
        {
            return Err(Unsolved);
        }
        let mut shortfalls = Vec::new();
        for (index, constraint) in self.system.constraints.iter().enumerate() {
            let (asked, nearest) = match self.asked[index] {
                Demand::Level(level) => (level, self.levels[index]),
                Demand::Total(total) => (total, self.total(index)),
            };
            let miss = if matches!(constraint.rule, Rule::Cap(_)) {
                nearest - asked
            } else {
                (nearest - asked).abs()
            };
            if miss > TOLERANCE * asked.abs() {
                shortfalls.push(Shortfall {
                    rule: constraint.rule,
                    asked,
                    nearest,
                    cause: self.causes[index].unwrap_or(Cause::TooFewFish),
                });
            }
            let rates = || {
                constraint
                    .groups
                    .iter()
                    .filter_map(|term| term.catch_rate)
                    .map(|catch_rate| self.newton.rates[catch_rate])
            };
            if self.levels[index] > 0.0
                && rates().any(|rate| rate <= 0.0)
                && rates().any(|rate| rate > 0.0)
            {
                shortfalls.push(Shortfall {
                    rule: Rule::Allocation,
                    asked: 0.0,
                    nearest: 0.0,
                    cause: Cause::TooFewFish,
                });
            }
        }
        Ok(shortfalls)
    }
}

/// The lowest level at which a total has a value; or the level that comes nearest, with the reason.
///
/// Where effort is displaced, a total may first fall as the level rises. Only where it rises to the value counts.
pub(super) fn nearest_level(
    regime: &Regime,
    grid: Grid,
    value: f64,
    mut total: impl FnMut(f64) -> Result<Sample, Unsolved>,
) -> Result<(f64, Option<Cause>), Unsolved> {
    let grid = grid.refined(regime.displaces_effort());
    let direction = if regime.displaces_effort() {
        Direction::Rising
    } else {
        Direction::Either
    };
    let level = Level {
        value,
        direction,
        tolerance: TOLERANCE * value.abs(),
    };
    if direction == Direction::Either && total(0.0)?.value > value + level.tolerance {
        return Ok((0.0, Some(Cause::AlreadyPassed)));
    }
    let miss = match first_crossing(grid, level, &mut total)? {
        Ok(level) => return Ok((level, None)),
        // Catches far under the one asked for all look alike beside it, so they are compared directly.
        Err(miss) if miss.value < 1e-3 * value => highest(grid, total)?,
        Err(miss) if direction == Direction::Rising && miss.value > value => {
            return Ok((miss.position, Some(Cause::AlreadyPassed)));
        }
        Err(miss) => miss,
    };
    Ok((
        miss.position,
        Some(if miss.place == Place::End {
            Cause::MaxF
        } else {
            Cause::TooFewFish
        }),
    ))
}

/// A constraint's blocks, and those linked to them however indirectly.
fn moved_by(system: &System, constraint: &Constraint) -> Vec<usize> {
    let mut blocks: Vec<usize> = constraint.blocks.iter().map(|&(block, _)| block).collect();
    for follower in &system.followers {
        if follower.elasticity > 0.0
            && follower
                .leaders
                .iter()
                .any(|term| blocks.contains(&term.block))
        {
            blocks.push(follower.block);
        }
    }
    blocks
}
