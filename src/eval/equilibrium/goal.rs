//! Finding the equilibrium that a `target` or a `maximize` asks for.

use super::state::Equilibria;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop};
use crate::eval::wording::at_the_limit;
use crate::ir::{Aim, Equilibrium, Formula, Goal, Let, Measure, Quantity, TOLERANCE, Target};
use crate::numeric::scan::{Direction, Grid, Level, Miss, Place, Sample, first_crossing, highest};

/// Stands for the value at a level where a rule is not met: below any other, yet finite in
/// arithmetic.
const DISALLOWED: f64 = f64::MIN / 1e10;

impl<'a> Equilibria<'a> {
    pub fn meeting(equilibrium: &'a Equilibrium, lets: &[Let]) -> Result<Self, Stop> {
        let mut state = Self::new(&equilibrium.regime, equilibrium.span)?;
        match &equilibrium.goal {
            Goal::Target(target) if equilibrium.is_past_the_peak => {
                state.meet_past_the_peak(target, lets)?;
            }
            Goal::Target(target) => state.meet(target, lets)?,
            Goal::Maximize(aim) => {
                state.maximize(aim, |state| state.value(&aim.formula, lets))?;
            }
            Goal::Fmax(catch) => state.go_to_fmax(catch)?,
            Goal::F01(catch) => state.go_to_f01(catch)?,
            Goal::Fcrash => state.go_to_collapse(None)?,
            Goal::OneAge => state.go_to_best_age().map(drop)?,
        }
        Ok(state)
    }

    fn meet(&mut self, Target { aim, value }: &Target, lets: &[Let]) -> Result<(), Stop> {
        let value = self.asked(value, lets)?;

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

    /// Goes to where the aim first falls to the value, beyond its highest peak.
    fn meet_past_the_peak(&mut self, target: &Target, lets: &[Let]) -> Result<(), Stop> {
        let aim = &target.aim;
        let asked = self.asked(&target.value, lets)?;
        let value = |state: &Self| state.value(&aim.formula, lets);

        let peak = self.maximize(aim, value)?;
        let most = value(self);
        let level = Level {
            value: asked,
            direction: Direction::Falling,
            tolerance: TOLERANCE * asked.abs(),
        };

        let found = first_crossing(self.grid(), level, |step| {
            let mut sample = self.sample_beyond(peak, step, value)?;

            // A catch is 0 at every effort past collapse, and only the first of them is meant.
            if asked == 0.0 && sample.value == 0.0 {
                sample.value = -most;
            }
            Ok::<_, Stop>(sample)
        })?;

        let found = found.map(|step| peak + step).map_err(|mut miss| {
            if miss.place == Place::Start && peak > 0.0 {
                miss.place = Place::Inside;
            }
            miss
        });
        self.go_to_crossing(found, aim, asked)
    }

    fn asked(&self, value: &Formula, lets: &[Let]) -> Result<f64, Stop> {
        Some(plain_value(value, lets, None))
            .filter(|value| value.is_finite())
            .ok_or_else(|| Problem::undefined(self.span, None).into())
    }

    /// Goes to the first crossing of a level by a curve.
    pub(super) fn cross(
        &mut self,
        aim: &Aim,
        level: Level,
        mut curve: impl FnMut(&mut Self, f64) -> Result<Sample, Stop>,
    ) -> Result<(), Stop> {
        let found = first_crossing(self.grid(), level, |position| curve(self, position))?;

        self.go_to_crossing(found, aim, level.value)
    }

    fn go_to_crossing(
        &mut self,
        found: Result<f64, Miss>,
        aim: &Aim,
        asked: f64,
    ) -> Result<(), Stop> {
        match found {
            Ok(position) => self.go_to(position).map(drop),
            Err(miss) => {
                let fishery = &self.regime.fishery;
                let problem = Problem::missed(self.span, aim, asked, miss, "effort", fishery);
                Err(self.explain_if_unscaled(problem))
            }
        }
    }

    /// Returns the level of the peak.
    pub(super) fn maximize(
        &mut self,
        aim: &Aim,
        value: impl Fn(&Self) -> f64,
    ) -> Result<f64, Stop> {
        // Just short of the highest SPR, so that a peak there lies inside the search.
        let start = 0.999 * self.start_of_curve()?;
        let best = self.highest_allowed(start, value)?;
        if best.value.is_nan() {
            return Err(self.explain_if_unscaled(Problem::undefined(self.span, None)));
        }

        let most = aim.amount(best.value);
        let (why, help) = match best.place {
            Place::End => (
                format!(
                    "still rising, at {most}, when {}",
                    at_the_limit(&self.regime.fishery)
                ),
                "this is usual where recruitment does not fall with SSB; ask for a proxy such as \
                 `target spr = 40%`",
            ),
            Place::Start if start > 0.0 => (
                format!("still rising, at {most}, where less effort spares no fish"),
                "below that effort, the fleets with a negative elasticity take more than their \
                 leaders give up",
            ),
            Place::Start if best.value == 0.0 || self.regime.scaled.is_empty() => (
                format!("{most} at best, whatever the effort"),
                self.why_effort_adds_nothing()?,
            ),
            _ => return self.return_to(best.position).map(|()| best.position),
        };

        let detail = format!("{} has no peak: it is {why}", aim.name);
        Err(self.explain_if_unscaled(Problem::unreachable(self.span, detail).help(help)))
    }

    fn why_effort_adds_nothing(&mut self) -> Result<&'static str, Stop> {
        self.go_to(0.0)?;

        if self.total(Quantity::Ssb) == 0.0 {
            Ok("the fleets that are not scaled collapse the stock by themselves")
        } else {
            Ok("the scaled fleets add nothing to it")
        }
    }

    /// The highest point from `start` on at which every rule holds, or the highest of all where
    /// they hold nowhere.
    fn highest_allowed(&mut self, start: f64, value: impl Fn(&Self) -> f64) -> Result<Miss, Stop> {
        let grid = self.grid();
        let allowed = |state: &Self| {
            if state.falls_short() {
                DISALLOWED
            } else {
                value(state)
            }
        };

        let mut best = self.highest_from(start, grid, &allowed)?;

        // A stock on the brink can peak and collapse within the first step.
        if best.place == Place::Start && best.value != DISALLOWED {
            let finer = Grid {
                first: 1e-8 * grid.first,
                ratio: 2.0,
                end: grid.first,
            };
            let closer = self.highest_from(start, finer, &allowed)?;
            if closer.place == Place::Inside {
                best = closer;
            }
        }

        if best.value == DISALLOWED {
            return self.highest_from(start, grid, &value);
        }
        Ok(best)
    }

    /// The grid is laid out from `start`.
    fn highest_from(
        &mut self,
        start: f64,
        grid: Grid,
        value: &dyn Fn(&Self) -> f64,
    ) -> Result<Miss, Stop> {
        let mut best = highest(grid, |step| self.sample_beyond(start, step, value))?;

        best.position += start;
        Ok(best)
    }

    /// A point on a curve whose positions count from `start`.
    fn sample_beyond(
        &mut self,
        start: f64,
        step: f64,
        value: impl FnOnce(&Self) -> f64,
    ) -> Result<Sample, Stop> {
        let mut sample = self.sample(start + step, value)?;

        sample.end = sample.end.map(|end| end - start);
        Ok(sample)
    }

    pub(super) fn explain_if_unscaled(&self, problem: Problem) -> Stop {
        if !self.regime.scaled.is_empty() {
            return problem.into();
        }

        let help = "the scenario's rules without an end leave no fleet scaled, so there is no \
                    effort to solve for";
        problem.help(help).into()
    }
}
