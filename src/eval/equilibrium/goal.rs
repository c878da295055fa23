//! Finding the equilibrium that a `target` or a `maximize` asks for.

use super::Equilibria;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop, at_the_limit};
use crate::ir::{Aim, Equilibrium, Formula, Goal, Let, Measure, Quantity, TOLERANCE, Target};
use crate::numeric::scan::{Direction, Grid, Level, Miss, Place, Sample, first_crossing, highest};

impl<'a> Equilibria<'a> {
    pub fn meeting(equilibrium: &'a Equilibrium, lets: &[Let]) -> Result<Self, Stop> {
        let mut state = Self::new(&equilibrium.regime, equilibrium.span)?;
        match &equilibrium.goal {
            Goal::Target(target) => state.meet(target, lets)?,
            Goal::Maximize(aim) => state.maximize(aim, |state| state.value(&aim.formula, lets))?,
            Goal::Fmax => state.go_to_fmax()?,
            Goal::F01 => state.go_to_f01()?,
            Goal::Fcrash => state.go_to_collapse(None)?,
            Goal::OneAge => state.go_to_best_age().map(drop)?,
        }
        Ok(state)
    }

    fn meet(&mut self, Target { aim, value }: &Target, lets: &[Let]) -> Result<(), Stop> {
        let value = plain_value(value, lets, None);
        if !value.is_finite() {
            return Err(Problem::undefined(self.span, None).into());
        }
        let direction = match &aim.formula {
            Formula::Measure(Measure { quantity, part }) if quantity.is_of_the_stock() => {
                if value == 0.0 && *quantity != Quantity::Spr {
                    return self.go_to_collapse(Some(part));
                }
                Direction::Falling
            }
            Formula::Measure(Measure {
                quantity: Quantity::VulnerableBiomass,
                ..
            }) => Direction::Falling,
            Formula::Measure(_) => Direction::Rising,
            _ => Direction::Either,
        };
        let level = Level {
            value,
            direction,
            tolerance: TOLERANCE * value.abs(),
        };
        self.cross(aim, level, |state, position| {
            state.sample(position, |state| state.value(&aim.formula, lets))
        })
    }

    /// Goes to the first crossing of a level by a curve.
    pub(super) fn cross(
        &mut self,
        aim: &Aim,
        level: Level,
        mut curve: impl FnMut(&mut Self, f64) -> Result<Sample, Stop>,
    ) -> Result<(), Stop> {
        match first_crossing(self.grid(), level, |position| curve(self, position))? {
            Ok(position) => self.go_to(position).map(drop),
            Err(miss) => {
                let problem = Problem::missed(
                    self.span,
                    aim,
                    level.value,
                    miss,
                    "effort",
                    &self.regime.fishery,
                );
                Err(self.explain_if_unscaled(problem).into())
            }
        }
    }

    pub(super) fn maximize(&mut self, aim: &Aim, value: impl Fn(&Self) -> f64) -> Result<(), Stop> {
        // Just short of the highest SPR, so that a peak there lies inside the search.
        let start = 0.999 * self.start_of_curve()?;
        let best = self.highest(start, value)?;
        let (name, most) = (&aim.name, aim.amount(best.value));
        let problem = if best.value.is_nan() {
            Problem::undefined(self.span, None)
        } else if best.place == Place::End {
            let limit = at_the_limit(&self.regime.fishery);
            Problem::unreachable(
                self.span,
                format!("{name} has no peak: it is still rising, at {most}, when {limit}"),
            )
            .help("this is usual where recruitment does not fall with SSB; ask for a proxy such as `target spr = 40%`")
        } else if best.place == Place::Start && start > 0.0 {
            let detail = format!(
                "{name} has no peak: it is still rising, at {most}, where less effort spares no fish"
            );
            Problem::unreachable(self.span, detail)
                .help("below that effort, the fleets with a negative elasticity take more than their leaders give up")
        } else if best.place == Place::Start && (best.value == 0.0 || self.regime.scaled.is_empty())
        {
            self.go_to(0.0)?;
            let cause = if self.total(Quantity::Ssb) == 0.0 {
                "the fleets that are not scaled collapse the stock by themselves"
            } else {
                "the scaled fleets add nothing to it"
            };
            Problem::unreachable(
                self.span,
                format!("{name} has no peak: it is {most} at best, whatever the effort"),
            )
            .help(cause)
        } else {
            return self.return_to(best.position);
        };
        Err(self.explain_if_unscaled(problem).into())
    }

    /// The highest point from `start` on at which every rule holds, or the highest of all where
    /// they hold nowhere.
    fn highest(&mut self, start: f64, value: impl Fn(&Self) -> f64) -> Result<Miss, Stop> {
        let (grid, floor) = (self.grid(), f64::MIN / 1e10);
        let obeying = |state: &Self| {
            if state.falls_short() {
                floor
            } else {
                value(state)
            }
        };

        let mut search = |grid, value: &dyn Fn(&Self) -> f64| {
            let from_start = |sample: Sample| Sample {
                end: sample.end.map(|end| end - start),
                ..sample
            };
            let best = highest(grid, |step| {
                self.sample(start + step, value).map(from_start)
            })?;
            Ok::<_, Stop>(Miss {
                position: start + best.position,
                ..best
            })
        };

        let mut best = search(grid, &obeying)?;
        if best.place == Place::Start && best.value != floor {
            // A stock on the brink can peak and collapse within the first step.
            let finer = Grid {
                first: 1e-8 * grid.first,
                ratio: 2.0,
                end: grid.first,
            };
            let closer = search(finer, &obeying)?;
            best = if closer.place == Place::Inside {
                closer
            } else {
                best
            };
        }
        if best.value == floor {
            search(grid, &value)
        } else {
            Ok(best)
        }
    }

    pub(super) fn explain_if_unscaled(&self, problem: Problem) -> Problem {
        if !self.regime.scaled.is_empty() {
            return problem;
        }
        problem.help("the scenario's rules without an end leave no fleet scaled, so there is no effort to solve for")
    }
}
