//! What formulas read of a year: its measures, those of the same fish at another F, earlier years
//! and draws.

use super::recorder::{Example, Shortfalls};
use super::year::{Trial, Year};
use crate::eval::formula::{Leaves, Scope};
use crate::eval::problem::Stop;
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Cause, Rule, Shortfall};
use crate::ir::{At, Formula, Measure, Pooled, Reduction, Window};
use crate::model::Catch;
use crate::numeric::Batch;

pub struct YearLeaves<'y, 'a, T: Clone> {
    year: &'y Year<'a, T>,
    /// One for each of the forecast's trials, once it has been needed.
    trials: Vec<Option<Trial<'a, T>>>,
    /// SSB by area under the F that the innermost `at` is trying.
    tried_ssb: Vec<T>,
    /// Each fleet's catches, kept once more measures have been `asked` for than there are fleets.
    catches: Vec<Option<T>>,
    asked: usize,
    /// Of trials.
    shortfalls: Shortfalls<T>,
    stop: Option<Stop>,
}

impl<'a, T: Batch> Year<'a, T> {
    pub fn in_scope<R>(
        &mut self,
        work: impl FnOnce(&mut Scope<'a, T, &mut YearLeaves<'_, 'a, T>>) -> R,
    ) -> Result<R, Stop> {
        let mut leaves = YearLeaves {
            trials: std::mem::take(&mut self.trials),
            year: self,
            tried_ssb: Vec::new(),
            catches: Vec::new(),
            asked: 0,
            shortfalls: Shortfalls::none(),
            stop: None,
        };

        let result = work(&mut leaves.scope());

        let YearLeaves {
            trials,
            shortfalls,
            stop,
            ..
        } = leaves;
        self.trials = trials;
        self.shortfalls.merge(&shortfalls);
        stop.map_or(Ok(result), Err)
    }

    /// Keeps what later years will read of this one, which has been fished.
    pub fn remember(&mut self) -> Result<(), Stop> {
        for (index, (window, years)) in self.plan.forecast.reads.windows.iter().enumerate() {
            if years.contains(&self.year) {
                let value = self.in_scope(|scope| scope.value(&window.of))?;
                self.past.remember(index, value);
            }
        }

        Ok(())
    }
}

impl<T: Batch> Leaves<T> for &mut YearLeaves<'_, '_, T> {
    fn leaf(&mut self, leaf: &Formula) -> T {
        let Year { chance, year, .. } = self.year;

        let value = match leaf {
            Formula::Measure(measure) => return self.measure(measure),
            Formula::Tried(measure) => {
                let mut snapshot = self.year.snapshot();
                snapshot.ssb = &self.tried_ssb;
                Some(snapshot.measure(measure))
            }
            Formula::At(at) => self.at(at),
            Formula::Window(window) => self.window(window),
            Formula::Pooled(pooled) => self.pooled(pooled),
            Formula::Draw(draw) => chance.factor(draw, self.offset()),
            Formula::Paired(paired) => Some(T::from_fn(|lane| {
                paired.value(*year, chance.first_replicate + lane)
            })),
            _ => None,
        };

        value.unwrap_or(T::from(f64::NAN))
    }
}

impl<'a, T: Batch> YearLeaves<'_, 'a, T> {
    fn scope(&mut self) -> Scope<'a, T, &mut Self> {
        let Year { plan, year, .. } = *self.year;

        Scope::new(plan.forecast.lets(), Some(year), self).solving(plan.unknown())
    }

    fn offset(&self) -> usize {
        self.year.plan.forecast.offset(self.year.year)
    }

    fn window(&mut self, window: &Window) -> Option<T> {
        let Year {
            plan, past, year, ..
        } = self.year;
        let years = window.years_in(*year)?;
        let mut reduction = Reduction::new(window.kind);

        for read in years.clone() {
            let value = if read == *year {
                self.scope().value(&window.of)
            } else {
                past.value(plan.forecast, window, read)?
            };
            reduction.add(read, value);
        }

        Some(reduction.finish(years.count()))
    }

    fn pooled(&self, pooled: &Pooled) -> Option<T> {
        let mut all = self.year.plan.pooled.iter();
        let series = all.find(|series| series.span == pooled.span)?;

        series.values.get(self.offset()).copied().map(T::from)
    }

    /// The trial takes this year's fish, and the values of its own rules.
    fn prepare(&mut self, trial: &mut Year<'a, T>) -> Result<(), Stop> {
        trial.take_fish_of(self.year);

        let (regime, year) = (trial.period.system.regime, Some(trial.year));
        trial.quotas = Quotas::worked_out(regime, year, |own| self.scope().value(own))?;
        Ok(())
    }

    fn measure(&mut self, measure: &Measure) -> T {
        let fleets = self.year.fishing.f.len();

        self.asked += 1;
        if self.asked > fleets + 1 {
            self.catches.resize(fleets * Catch::COUNT, None);
        }

        self.year
            .snapshot()
            .measure_with(measure, &mut self.catches)
    }

    fn at(&mut self, at: &At) -> Option<T> {
        let forecasts = &self.year.plan.forecast.trials;
        let index = forecasts
            .iter()
            .position(|forecast| forecast.periods[0].hold.span == at.span)?;

        let mut trial = self.trials[index].take().unwrap_or_else(|| Trial {
            year: self.year.copy_on(&forecasts[index]),
            fished_at: None,
        });

        let value = match self.fish(&mut trial, at) {
            Ok(value) => value,
            Err(stop) => {
                self.stop.get_or_insert(stop);
                return None;
            }
        };
        self.shortfalls.merge_trial(&trial.year.shortfalls, index);

        let result = trial.year.snapshot().measure(&at.measure);
        self.trials[index] = Some(trial);

        let where_defined = |value: f64, result| if value.is_finite() { result } else { f64::NAN };
        Some(value.zip(result, where_defined))
    }

    /// Returns the value that is held, which may be undefined in some lanes.
    fn fish(&mut self, trial: &mut Trial<'a, T>, at: &At) -> Result<T, Stop> {
        let year = self.year.year;

        let is_tried = &mut |part: &Formula| matches!(part, Formula::Tried(_));
        if at.value.contains(is_tried) {
            return self.fish_by_its_own_ssb(&mut trial.year, at);
        }

        let value = self.scope().value(&at.value);
        let held = defined(value);
        let is_fished = trial.fished_at.is_some_and(|(last_year, last_held)| {
            last_year == year && !(last_held - held).any(|gap| gap != 0.0)
        });

        if !is_fished {
            self.prepare(&mut trial.year)?;
            trial.year.fish_by(false, |_| Ok(held))?;
            warn_if_unmoved(&mut trial.year);
            trial.fished_at = Some((year, held));
        }

        Ok(value)
    }

    fn fish_by_its_own_ssb(&mut self, trial: &mut Year<'a, T>, at: &At) -> Result<T, Stop> {
        self.prepare(trial)?;

        let outer_ssb = std::mem::take(&mut self.tried_ssb);
        let mut value = T::zero();
        let fished = trial.fish_by(true, |trial| {
            self.tried_ssb.clone_from(&trial.stock.ssb);
            value = self.scope().value(&at.value);
            Ok(defined(value))
        });

        self.tried_ssb = outer_ssb;
        warn_if_unmoved(trial);
        fished.map(|()| value)
    }
}

/// A lane whose value is undefined still has to be fished with the others.
fn defined<T: Batch>(value: T) -> T {
    value.map(|value| if value.is_finite() { value } else { 0.0 })
}

/// An `at` that moves no fleet gives the catch that other rules have set, and not a limit.
fn warn_if_unmoved<T: Batch>(trial: &mut Year<T>) {
    if !trial.moved_scaled_fleets() {
        let shortfall = Shortfall::of(Rule::Scaled, Cause::Overruled);
        let example = Example::new(shortfall, trial.period.hold.measure.quantity, trial.year);

        trial.shortfalls.add(T::zero(), example);
    }
}
