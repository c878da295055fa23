//! Solving a projection for its target: the constant to hold, or the equilibrium to start from.

use rayon::prelude::*;

use super::{Forecast, Held, Plan, StartingStock, Watch, simulate};
use crate::eval::context::Context;
use crate::eval::equilibrium::Equilibria;
use crate::eval::problem::{Problem, Stop, in_order, significant};
use crate::eval::samples::gather;
use crate::ir::{
    Condition, Formula, Operator, Projection, Quantity, Start, TOLERANCE, TargetKind, YearTarget,
};
use crate::numeric::scan::{Direction, Grid, Level, Miss, Sample, first_crossing};
use crate::numeric::statistics::mean;

/// The start of each member of a pool, and what it holds. A probability is met by all together,
/// with one constant.
pub(super) fn solve<'a>(
    projections: &[&'a Projection],
    forecasts: &[Forecast],
    context: &Context,
) -> Result<Vec<(StartingStock, Held<'a>)>, Stop> {
    let members = || projections.par_iter().zip(forecasts);
    let starts =
        in_order(members().map(|(projection, forecast)| start_of(projection, forecast, context)))?;

    let member = |index: usize| {
        let target = projections[index].target.as_ref()?;
        Some(Member {
            forecast: &forecasts[index],
            start: &starts[index],
            target,
        })
    };
    let open: Vec<Member> = (0..projections.len())
        .filter(|&index| projections[index].hold.value.is_none())
        .filter_map(member)
        .collect();

    let constants = match open.first().map(|member| &member.target.kind) {
        Some(TargetKind::Chance { .. }) => vec![
            Search {
                members: &open,
                context
            }
            .constant()?;
            open.len()
        ],
        _ => in_order(
            open.par_chunks(1)
                .map(|members| Search { members, context }.constant()),
        )?,
    };

    let held = |index: usize| match &projections[index].hold.value {
        Some(formula) => Held::Formula(formula),
        None => Held::Constant(constants[index]),
    };

    Ok(starts
        .into_iter()
        .enumerate()
        .map(|(index, start)| (start, held(index)))
        .collect())
}

fn start_of(
    projection: &Projection,
    forecast: &Forecast,
    context: &Context,
) -> Result<StartingStock, Stop> {
    let Projection {
        setting,
        target,
        hold,
        ..
    } = projection;
    let (Start::Solved(regime), Some(target), Some(held)) = (&setting.start, target, &hold.value)
    else {
        return StartingStock::stated(setting, forecast.span);
    };

    let mut state = Equilibria::new(regime, target.span)?;
    let grid = Grid {
        ratio: 2.0,
        ..state.grid()
    };

    let level = cross(forecast, target, grid, "earlier effort", |level| {
        let end = state.go_to(level)?;
        let member = Member {
            forecast,
            start: &StartingStock::at(&state, setting),
            target,
        };

        Ok((
            Search {
                members: &[member],
                context,
            }
            .standing(Held::Formula(held))?,
            end,
        ))
    })?;

    state.go_to(level)?;
    Ok(StartingStock::at(&state, setting))
}

/// The fewest of `count` replicates that make up a probability.
pub fn needed(probability: f64, count: usize) -> usize {
    ((probability * count as f64 * (1.0 - 1e-12)).ceil() as usize).clamp(1, count)
}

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
            scale
                * if falls {
                    libm::exp(-position)
                } else {
                    position
                }
        };

        // A stock declines steadily with fishing, so long steps lose nothing. A catch has a peak to
        // step over.
        let (first, ratio) = if aims_at_the_stock(target) {
            (0.5, 2.0)
        } else {
            (0.02, 1.4)
        };
        let grid = Grid {
            first,
            ratio,
            end: if falls { 30.0 } else { 1e4 },
        };
        let varied = if falls || held == Quantity::F {
            "effort"
        } else {
            held.name()
        };

        let standing = |position| Ok((self.standing(Held::Constant(value_at(position)))?, None));
        cross(forecast, target, grid, varied, standing).map(value_at)
    }

    /// The most that a measure which `falls` with fishing can be, or else its value under light
    /// fishing.
    fn scale(&self, falls: bool) -> Result<f64, Stop> {
        let of_member = |member: &Member| {
            let Member {
                forecast, target, ..
            } = member;
            let Some(year) =
                (*forecast.years.start()..=target.year).find(|&year| forecast.steers_in(year))
            else {
                let detail = format!(
                    "no fleet is scaled in any year up to {}, so there is nothing to solve for",
                    target.year
                );
                return Err(Problem::unreachable(target.span, detail).into());
            };

            let system = forecast.system_in(year);
            if forecast.measure.quantity == Quantity::Spr && system.regime.displaces_effort() {
                return Ok(1.0);
            }

            let level = Held::Level(if falls {
                0.0
            } else {
                0.2 * system.natural_level()
            });
            let measure = Formula::Measure(forecast.measure.clone());
            Ok(mean(
                &member.observe(level, &[&measure], year, self.context)?[0],
            ))
        };

        let greatest = in_order(self.members.par_iter().map(of_member))?
            .into_iter()
            .fold(0.0, f64::max);
        Ok(if greatest > 0.0 { greatest } else { 1.0 })
    }

    fn standing(&self, held: Held) -> Result<Standing, Stop> {
        let observed = in_order(self.members.par_iter().map(|member| {
            let (aim, asked) = member.target.kind.sides();
            member.observe(
                held,
                &[&aim.formula, asked],
                member.target.year,
                self.context,
            )
        }))?;

        let [values, asked] = [0, 1].map(|side| {
            observed
                .iter()
                .flat_map(|member| &member[side])
                .copied()
                .collect::<Vec<f64>>()
        });

        let TargetKind::Chance {
            condition,
            probability,
        } = &self.members[0].target.kind
        else {
            return Ok(Standing {
                gap: mean(&values) - mean(&asked),
                asked: mean(&asked),
                chance: 0.0,
            });
        };

        // A probability moves in steps, but the margin of the last replicate needed moves smoothly
        // through zero.
        let mut margins: Vec<f64> = values
            .iter()
            .zip(&asked)
            .map(|(&value, &asked)| margin(condition, value, asked))
            .collect();
        let chance =
            margins.iter().filter(|&&margin| margin >= 0.0).count() as f64 / margins.len() as f64;
        let undefined = margins.iter().any(|margin| margin.is_nan());

        let last_needed = needed(*probability, margins.len()) - 1;
        let gap = *margins
            .select_nth_unstable_by(last_needed, |a, b| b.total_cmp(a))
            .1;

        Ok(Standing {
            gap: if undefined { f64::NAN } else { gap },
            asked: mean(&asked),
            chance,
        })
    }
}

impl Member<'_> {
    /// Each formula's value in each replicate, in one year.
    fn observe(
        &self,
        held: Held,
        yearly: &[&Formula],
        year: i32,
        context: &Context,
    ) -> Result<Vec<Vec<f64>>, Stop> {
        let watch = Watch {
            yearly,
            years: year..=year,
            summaries: &[],
            overall: &[],
        };
        let plan = Plan {
            forecast: self.forecast,
            start: self.start,
            held,
            watch,
        };

        let mut observed = Vec::new();
        simulate(&[plan], context, |batches| {
            observed = (0..yearly.len())
                .map(|row| gather(batches, row, |batch| &batch.by_period))
                .collect()
        })?;

        Ok(observed)
    }
}

fn aims_at_the_stock(target: &YearTarget) -> bool {
    matches!(&target.kind.sides().0.formula, Formula::Measure(measure) if measure.quantity.is_of_the_stock())
}

fn displaces_effort(forecast: &Forecast) -> bool {
    forecast
        .systems
        .iter()
        .any(|system| system.regime.displaces_effort())
}

/// Where effort is displaced, a target may be met twice. The answer is the one at which more
/// fishing leaves fewer fish.
fn direction(forecast: &Forecast, target: &YearTarget) -> Direction {
    if !displaces_effort(forecast) || !matches!(target.kind.sides().0.formula, Formula::Measure(_))
    {
        return Direction::Either;
    }

    let is_an_upper_limit = matches!(
        &target.kind,
        TargetKind::Chance {
            condition: Condition {
                comparison: Operator::Less | Operator::LessOrEqual,
                ..
            },
            ..
        }
    );

    if aims_at_the_stock(target) == is_an_upper_limit {
        Direction::Rising
    } else {
        Direction::Falling
    }
}

/// The first position at which the target is met. `curve` also says where it ends, if it has.
fn cross(
    forecast: &Forecast,
    target: &YearTarget,
    grid: Grid,
    varied: &str,
    mut curve: impl FnMut(f64) -> Result<(Standing, Option<f64>), Stop>,
) -> Result<f64, Stop> {
    let at_zero = curve(0.0)?;
    let mut curve = |position| {
        if position == 0.0 {
            Ok(at_zero)
        } else {
            curve(position)
        }
    };

    let tolerance = TOLERANCE * at_zero.0.asked.abs();
    let level = Level {
        value: 0.0,
        direction: direction(forecast, target),
        tolerance,
    };
    let found = first_crossing(
        grid.refined(displaces_effort(forecast)),
        level,
        |position| {
            curve(position).map(|(standing, end)| Sample {
                value: standing.gap,
                end,
            })
        },
    )?;

    found
        .or_else(|miss| Err(missed(forecast, target, miss, curve(miss.position)?.0, varied).into()))
}

fn missed(
    forecast: &Forecast,
    target: &YearTarget,
    miss: Miss,
    nearest: Standing,
    varied: &str,
) -> Problem {
    let YearTarget { kind, year, span } = target;
    let fishery = &forecast.system_in(*year).regime.fishery;

    let miss = Miss {
        value: nearest.asked + nearest.gap,
        ..miss
    };
    let mut problem = Problem::missed(*span, kind.sides().0, nearest.asked, miss, varied, fishery);

    if let TargetKind::Chance { probability, .. } = kind {
        let [asked, nearest] =
            [*probability, nearest.chance].map(|chance| significant(100.0 * chance));
        problem.detail =
            format!("asked for a chance of {asked}%; the nearest possible is {nearest}%");
    }

    problem.detail = format!("in {year}, {}", problem.detail);
    problem
}

/// Where a run stands against the target.
#[derive(Clone, Copy)]
struct Standing {
    /// Zero where it is met.
    gap: f64,
    asked: f64,
    chance: f64,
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
