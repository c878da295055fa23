//! Fmax, F0.1 and Fcrash.

use super::state::Equilibria;
use crate::eval::problem::{Problem, Stop};
use crate::eval::snapshot::Snapshot;
use crate::eval::wording::{at_the_limit, significant};
use crate::ir::{Aim, Measure, Part, Quantity, TOLERANCE};
use crate::model::Population;
use crate::numeric::scan::{Direction, Level, Miss, Place, Sample, first_crossing};

impl Equilibria<'_> {
    fn yield_per_recruit(&self, catch: &Measure) -> f64 {
        let numbers = self.fishing.per_recruit(&self.regime.fishery);
        let per_recruit = Snapshot {
            numbers,
            ..self.snapshot()
        };

        per_recruit.measure(catch)
    }

    /// The peak of a catch per recruit.
    pub(super) fn go_to_fmax(&mut self, catch: &Measure) -> Result<(), Stop> {
        let aim = Aim {
            name: format!("{} per recruit", catch.quantity.name()).into(),
            ..Aim::of(catch.clone())
        };

        self.maximize(&aim, |state| state.yield_per_recruit(catch))
            .map(drop)
    }

    /// Where the slope of a catch per recruit against effort is a tenth of that at no effort.
    pub(super) fn go_to_f01(&mut self, catch: &Measure) -> Result<(), Stop> {
        if self.start_of_curve()? > 0.0 {
            let detail = "F0.1 is measured from no effort, where a link with a negative elasticity \
                          has no bound";
            let help = "`fix` the linked fleets for this request";
            return Err(Problem::unreachable(self.span, detail).help(help).into());
        }

        let name = catch.quantity.name();
        let at_origin = self.slope_of_yield(catch, 0.0)?.value;
        if at_origin <= 0.0 || self.regime.scaled.is_empty() {
            let detail = format!("effort does not raise {name} per recruit, so there is no F0.1");
            return Err(self.explain_if_unscaled(Problem::unreachable(self.span, detail)));
        }

        // It is given as a percentage, as SPR is.
        let aim = Aim {
            name: format!("the relative slope of {name} per recruit").into(),
            ..Aim::of(Measure::total(Quantity::Spr))
        };
        // Differences lose three digits of the solver's twelve, and more at the origin.
        let tenth = Level {
            value: 0.1,
            direction: Direction::Falling,
            tolerance: 1e-7,
        };

        self.cross(&aim, tenth, |state, level| {
            let mut slope = state.slope_of_yield(catch, level)?;
            slope.value /= at_origin;
            Ok(slope)
        })
    }

    /// A one-sided five-point difference, which also serves at zero.
    fn slope_of_yield(&mut self, catch: &Measure, level: f64) -> Result<Sample, Stop> {
        const WEIGHTS: [f64; 5] = [-25.0, 48.0, -36.0, 16.0, -3.0];

        let step = 1e-3 * level.max(0.05 * self.system().natural_level());

        let mut sum = 0.0;
        for (steps, weight) in (0..).zip(WEIGHTS) {
            let position = level + f64::from(steps) * step;
            let sample = self.sample(position, |state| state.yield_per_recruit(catch))?;

            // The differences need room, so the curve of slopes ends a little sooner.
            if let Some(end) = sample.end {
                let last = end * 0.99;
                let value = if last > 0.0 && last < level {
                    self.slope_of_yield(catch, last)?.value
                } else {
                    f64::NAN
                };
                return Ok(Sample {
                    value,
                    end: Some(last),
                });
            }

            sum += weight * sample.value;
        }

        Ok(Sample::from(sum / (12.0 * step)))
    }

    /// The lowest level at which the stock, or the population of one area, can no longer replace
    /// itself. None where it gets recruits without spawners.
    pub(super) fn collapse(
        &mut self,
        part: Option<&Part>,
    ) -> Result<Option<Result<f64, Miss>>, Stop> {
        let mut thresholds = Vec::new();
        for population in &self.regime.fishery.populations {
            if let Some(Part::Area(area)) = part
                && !population.areas.contains(area)
            {
                continue;
            }
            let Some(threshold) = population.collapse_threshold() else {
                return Ok(None);
            };
            thresholds.push((population, threshold));
        }

        // A hair past the brink, so that the stock reported there is gone, and not a speck of
        // rounding.
        let brink = Level {
            value: 1.0 - 1e-12,
            direction: Direction::Falling,
            tolerance: TOLERANCE,
        };
        let found = first_crossing(self.grid(), brink, |level| {
            self.sample(level, |state| state.best_replacement(&thresholds))
        })?;

        Ok(Some(found))
    }

    /// Of the population that does best, as a multiple of what it collapses at.
    fn best_replacement(&self, thresholds: &[(&Population, f64)]) -> f64 {
        let fishery = &self.regime.fishery;
        let per_recruit = self.fishing.per_recruit(fishery);

        let mut best = 0.0_f64;
        for &(population, threshold) in thresholds {
            let replacement = fishery.replacement(population, per_recruit, &self.fishing.output);
            best = best.max(replacement / threshold);
        }
        best
    }

    pub(super) fn go_to_collapse(&mut self, part: Option<&Part>) -> Result<(), Stop> {
        let (detail, cause) = match self.collapse(part)? {
            Some(Ok(level)) => return self.go_to(level).map(drop),
            None => (
                "no effort collapses this stock",
                "its recruitment does not fall to zero with SSB".to_owned(),
            ),
            Some(Err(miss)) if miss.place == Place::Start && miss.value < 1.0 => (
                "the stock has collapsed with no effort at all",
                "the fleets that are not scaled do that by themselves".to_owned(),
            ),
            Some(Err(miss)) => {
                self.go_to(miss.position)?;
                let cause = format!(
                    "the lowest depletion is {}%, before {}",
                    significant(100.0 * self.total(Quantity::Depletion)),
                    at_the_limit(&self.regime.fishery),
                );
                ("no effort collapses this stock", cause)
            }
        };

        Err(self.explain_if_unscaled(Problem::unreachable(self.span, detail).help(cause)))
    }
}
