//! All that is random in one batch of replicates.

use std::borrow::Cow;

use super::forecast::Forecast;
use crate::eval::deviations::DeviationBank;
use crate::eval::sampler::{Sampler, Source};
use crate::ir::Draw;
use crate::model::{Fishery, Stock};
use crate::numeric::{Batch, Lanes};

/// Its series are by year, and are empty where there is no such chance. Those of the fish begin
/// with the second year.
pub struct Chance<'a, T: Clone> {
    pub first_replicate: usize,
    /// On the curve's recruits.
    pub deviations: Cow<'a, [T]>,
    /// In place of the curve's.
    recruits: Vec<T>,
    /// By age, from the second.
    survival: Vec<Vec<T>>,
    /// With the key of each factor that a formula draws.
    factors: Vec<(u64, Vec<T>)>,
}

/// One year's recruits: `factor` × the curve's, and any `others`.
#[derive(Clone, Copy)]
pub struct Recruits<T> {
    pub factor: T,
    pub others: Option<T>,
}

impl<'a> Chance<'a, Lanes> {
    pub fn draw(forecast: &Forecast, sampler: Sampler, bank: &'a DeviationBank) -> Self {
        let mut chance = Self {
            first_replicate: sampler.batch * Lanes::WIDTH,
            ..Self::none()
        };

        chance.draw_recruits(forecast, sampler, bank);

        if let Some(distribution) = &sampler.replicates.survival_deviations {
            let fishery = &forecast.system_in(*forecast.years.start()).regime.fishery;
            let sources = (1..fishery.structure().ages).map(Source::Survival);

            chance.survival = (sources.map(|own| sampler.factors(own, distribution))).collect();
        }

        let from_the_first = Sampler {
            years: sampler.years + 1,
            ..sampler
        };
        for draw in &forecast.reads.draws {
            let factors = from_the_first.factors(Source::Written(draw.key), &draw.distribution);
            chance.factors.push((draw.key, factors));
        }

        chance
    }

    fn draw_recruits(&mut self, forecast: &Forecast, sampler: Sampler, bank: &'a DeviationBank) {
        let Some(distribution) = &sampler.replicates.deviations else {
            self.deviations = vec![Lanes::from(1.0); sampler.years].into();
            return;
        };

        self.deviations = bank.batch(sampler, distribution);
        if distribution.draws_recruits() {
            self.recruits = sampler.series(Source::Recruitment, distribution, |own| own.recruits);
        }

        // The draws of the years before are made all the same, so that later years keep theirs.
        if let Some(from) = sampler.replicates.deviations_from {
            let known = (forecast.years.start() + 1..from).len();

            for factor in self.deviations.to_mut().iter_mut().take(known) {
                *factor = Lanes::from(1.0);
            }
            for recruits in self.recruits.iter_mut().take(known) {
                *recruits = Lanes::from(0.0);
            }
        }
    }
}

impl<T: Batch> Chance<'_, T> {
    pub fn none() -> Self {
        Self {
            first_replicate: 0,
            deviations: Vec::new().into(),
            recruits: Vec::new(),
            survival: Vec::new(),
            factors: Vec::new(),
        }
    }

    /// `offset` counts the years since the first, and is at least 1.
    pub fn recruits(&self, offset: usize) -> Recruits<T> {
        Recruits {
            factor: (self.deviations.get(offset - 1).copied()).unwrap_or(T::from(1.0)),
            others: self.recruits.get(offset - 1).copied(),
        }
    }

    /// To the fish that have just grown a year older.
    pub fn apply_survival(&self, offset: usize, fishery: &Fishery, stock: &mut Stock<T>) {
        for (age, factors) in (1..).zip(&self.survival) {
            stock.scale_age(fishery, age, factors[offset - 1]);
        }
    }

    pub fn factor(&self, draw: &Draw, offset: usize) -> Option<T> {
        let (_, factors) = self.factors.iter().find(|&&(key, _)| key == draw.key)?;

        factors.get(offset).copied()
    }
}
