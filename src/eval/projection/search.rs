//! Running a projection again and again, until it meets its target.

use rayon::prelude::*;

use super::forecast::{Forecast, Held, Plan, Watch};
use super::simulate::simulate;
use super::start::StartingStock;
use crate::eval::context::Context;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::eval::samples::gather;
use crate::eval::wording::significant;
use crate::ir::{Condition, Formula, Operator, Quantity, TOLERANCE, TargetKind, YearTarget};
use crate::numeric::scan::{Direction, Grid, Level, Miss, Sample, first_crossing};
use crate::numeric::statistics::mean;

/// One of a pool, or a projection by itself.
pub struct Member<'a> {
    pub forecast: &'a Forecast<'a>,
    pub start: &'a StartingStock,
    pub target: &'a YearTarget,
}

/// The replicates of all its members count as one sample.
pub struct Search<'a> {
    /// At least one.
    pub members: &'a [Member<'a>],
    pub context: &'a Context<'a>,
}

/// How one run compares with the target.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// Zero where the target is met.
    gap: f64,
    asked: f64,
    /// The share of replicates that meet a condition.
    chance: f64,
    /// As for a [`Sample`].
    pub end: Option<f64>,
}

impl Search<'_> {
    /// The value to hold the forecasts' measure at.
    pub fn constant(&self) -> Result<f64, Stop> {
        let Member {
            forecast, target, ..
        } = self.members[0];
        let held = forecast.measure.quantity;

        // The search runs from no fishing to much. What falls with fishing, as SPR does, is put on
        // a scale that rises.
        let falls = held.is_of_the_stock();
        let scale = self.scale(falls)?;
        let value_at = |position: f64| {
            if falls {
                scale * libm::exp(-position)
            } else {
                scale * position
            }
        };

        // A stock declines steadily with fishing, so long steps lose nothing. A catch has a peak to
        // step over.
        let (first, ratio) = if aims_at_the_stock(target) {
            (0.5, 2.0)
        } else {
            (0.02, 1.4)
        };
        let end = if falls { 30.0 } else { 1e4 };
        let grid = Grid { first, ratio, end };

        let varied = if falls || held == Quantity::F {
            "effort"
        } else {
            held.name()
        };
        let position = cross(forecast, target, grid, varied, |position| {
            self.attempt(Held::Constant(value_at(position)))
        })?;

        Ok(value_at(position))
    }

    /// The most that a measure which `falls` with fishing can be, or else its value under light
    /// fishing.
    fn scale(&self, falls: bool) -> Result<f64, Stop> {
        let members = self.members.par_iter();
        let scales = in_order(members.map(|member| member.scale(falls, self.context)))?;
        let greatest = scales.into_iter().fold(0.0, f64::max);

        Ok(if greatest > 0.0 { greatest } else { 1.0 })
    }

    pub(super) fn attempt(&self, held: Held) -> Result<Attempt, Stop> {
        let observed = in_order(self.members.par_iter().map(|member| {
            let YearTarget { kind, year, .. } = member.target;
            let (aim, asked) = kind.sides();
            member.observe(held, &[&aim.formula, asked], *year, self.context)
        }))?;

        let mut values = Vec::new();
        let mut asked = Vec::new();
        for sides in &observed {
            values.extend_from_slice(&sides[0]);
            asked.extend_from_slice(&sides[1]);
        }

        Ok(match &self.members[0].target.kind {
            TargetKind::Value(_) => Attempt::at_a_value(&values, &asked),
            TargetKind::Chance {
                condition,
                probability,
            } => Attempt::at_a_chance(condition, *probability, &values, &asked),
        })
    }
}

impl Attempt {
    fn at_a_value(values: &[f64], asked: &[f64]) -> Self {
        let asked = mean(asked);

        Self {
            gap: mean(values) - asked,
            asked,
            chance: 0.0,
            end: None,
        }
    }

    /// A probability moves in steps, but the margin of the last replicate needed moves smoothly
    /// through zero.
    fn at_a_chance(condition: &Condition, probability: f64, values: &[f64], asked: &[f64]) -> Self {
        let mut margins = Vec::with_capacity(values.len());
        for (&value, &threshold) in values.iter().zip(asked) {
            margins.push(margin(condition, value, threshold));
        }

        let met = margins.iter().filter(|&&margin| margin >= 0.0).count();
        let is_undefined = margins.iter().any(|margin| margin.is_nan());

        let last_needed = needed(probability, margins.len()) - 1;
        let (_, &mut gap, _) = margins.select_nth_unstable_by(last_needed, |a, b| b.total_cmp(a));

        Self {
            gap: if is_undefined { f64::NAN } else { gap },
            asked: mean(asked),
            chance: met as f64 / margins.len() as f64,
            end: None,
        }
    }
}

/// The fewest of `count` replicates that make up a probability.
pub fn needed(probability: f64, count: usize) -> usize {
    // Rounding must not carry a whole number over to the next.
    let share = probability * count as f64 * (1.0 - 1e-12);

    (share.ceil() as usize).clamp(1, count)
}

/// By how much a value meets a condition. A strict inequality must clear the tolerance of
/// comparisons.
fn margin(condition: &Condition, value: f64, threshold: f64) -> f64 {
    let clearance = 3.0 * TOLERANCE * threshold.abs();
    match condition.comparison {
        Operator::Less => threshold - value - clearance,
        Operator::LessOrEqual => threshold - value,
        Operator::Greater => value - threshold - clearance,
        _ => value - threshold,
    }
}

impl Member<'_> {
    /// See [`Search::scale`]. It is taken in the first year that has a fleet to move.
    fn scale(&self, falls: bool, context: &Context) -> Result<f64, Stop> {
        let forecast = self.forecast;
        let last = self.target.year;

        let mut years = *forecast.years.start()..=last;
        let Some(year) = years.find(|&year| forecast.steers_in(year)) else {
            let detail = format!(
                "no fleet is scaled in any year up to {last}, so there is nothing to solve for"
            );
            return Err(Problem::unreachable(self.target.span, detail).into());
        };

        let system = forecast.system_in(year);
        if forecast.measure.quantity == Quantity::Spr && system.regime.displaces_effort() {
            return Ok(1.0);
        }

        let level = if falls {
            0.0
        } else {
            0.2 * system.natural_level()
        };
        let measure = Formula::Measure(forecast.measure.clone());
        let observed = self.observe(Held::Level(level), &[&measure], year, context)?;

        Ok(mean(&observed[0]))
    }

    /// Each formula's value in each replicate, in one year.
    fn observe(
        &self,
        held: Held,
        yearly: &[&Formula],
        year: i32,
        context: &Context,
    ) -> Result<Vec<Vec<f64>>, Stop> {
        let plan = Plan {
            forecast: self.forecast,
            start: self.start,
            held,
            watch: Watch::by_year(yearly, year..=year),
        };

        let mut observed = Vec::new();
        simulate(&[plan], context, |batches| {
            for row in 0..yearly.len() {
                observed.push(gather(batches, row, |batch| &batch.by_period));
            }
        })?;

        Ok(observed)
    }
}

/// The first position at which the target is met.
pub(super) fn cross(
    forecast: &Forecast,
    target: &YearTarget,
    grid: Grid,
    varied: &str,
    mut attempt: impl FnMut(f64) -> Result<Attempt, Stop>,
) -> Result<f64, Stop> {
    // The first run gives the tolerance, and need not be made twice.
    let at_zero = attempt(0.0)?;
    let mut attempt = |position| {
        if position == 0.0 {
            Ok(at_zero)
        } else {
            attempt(position)
        }
    };

    let grid = grid.refined(forecast.displaces_effort());
    let level = Level {
        value: 0.0,
        direction: direction(forecast, target),
        tolerance: TOLERANCE * at_zero.asked.abs(),
    };
    let found = first_crossing(grid, level, |position| {
        attempt(position).map(|Attempt { gap, end, .. }| Sample { value: gap, end })
    })?;

    found.or_else(|miss| {
        let nearest = attempt(miss.position)?;
        Err(missed(forecast, target, miss, nearest, varied).into())
    })
}

fn aims_at_the_stock(target: &YearTarget) -> bool {
    let (aim, _) = target.kind.sides();

    matches!(&aim.formula, Formula::Measure(measure) if measure.quantity.is_of_the_stock())
}

/// Where effort is displaced, a target may be met twice. The answer is the one at which more
/// fishing leaves fewer fish.
fn direction(forecast: &Forecast, target: &YearTarget) -> Direction {
    let (aim, _) = target.kind.sides();
    if !forecast.displaces_effort() || !matches!(aim.formula, Formula::Measure(_)) {
        return Direction::Either;
    }

    let is_an_upper_limit = match &target.kind {
        TargetKind::Chance { condition, .. } => {
            matches!(condition.comparison, Operator::Less | Operator::LessOrEqual)
        }
        TargetKind::Value(_) => false,
    };

    if aims_at_the_stock(target) == is_an_upper_limit {
        Direction::Rising
    } else {
        Direction::Falling
    }
}

fn missed(
    forecast: &Forecast,
    target: &YearTarget,
    miss: Miss,
    nearest: Attempt,
    varied: &str,
) -> Problem {
    let YearTarget { kind, year, span } = target;
    let fishery = &forecast.system_in(*year).regime.fishery;

    let miss = Miss {
        value: nearest.asked + nearest.gap,
        ..miss
    };
    let (aim, _) = kind.sides();
    let mut problem = Problem::missed(*span, aim, nearest.asked, miss, varied, fishery);

    if let TargetKind::Chance { probability, .. } = kind {
        let asked = significant(100.0 * probability);
        let nearest = significant(100.0 * nearest.chance);
        problem.detail =
            format!("asked for a chance of {asked}%; the nearest possible is {nearest}%");
    }

    problem.detail = format!("in {year}, {}", problem.detail);
    problem
}
