//! Drawing from a distribution, year after year, for each replicate of a batch.

use crate::ir::{Distribution, Replicates};
use crate::numeric::{Batch, Draws, Real};

/// Recruits are `factor` × the curve's, plus `recruits`. Any other use has only the factor.
#[derive(Clone, Copy)]
pub struct Drawn {
    pub factor: f64,
    pub recruits: f64,
}

/// Which of a task's independent series of draws is meant.
#[derive(Clone, Copy)]
pub enum Source {
    Recruitment,
    /// Of an age, counted from the first.
    Survival(usize),
    /// By the [key](crate::ir::Draw::key) of a factor in a formula.
    Written(u64),
}

impl Source {
    /// Seeds that users give lie below 2⁵³, so no source of one seed repeats another's.
    fn seed(self, stated: u64) -> u64 {
        match self {
            Self::Recruitment => stated,
            Self::Survival(age) => stated | (age as u64) << 53,
            Self::Written(key) => (stated ^ key) | 1 << 63,
        }
    }
}

/// One batch of a task's replicates.
#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub replicates: &'a Replicates,
    pub batch: usize,
    pub years: usize,
}

impl Sampler<'_> {
    pub fn factors<T: Batch>(self, source: Source, distribution: &Distribution) -> Vec<T> {
        self.series(source, distribution, |drawn| drawn.factor)
    }

    /// By year. Spare lanes repeat the last replicate.
    pub fn series<T: Batch>(
        self,
        source: Source,
        distribution: &Distribution,
        part: impl Fn(Drawn) -> f64,
    ) -> Vec<T> {
        let Replicates {
            count,
            seed,
            member,
            ..
        } = *self.replicates;

        let first = self.batch * T::WIDTH;
        let width = (count - first).min(T::WIDTH);
        let mut series = vec![T::zero(); self.years];

        for lane in 0..width {
            let stream = ((member as u64) << 32) + (first + lane) as u64;
            let mut draws = Draws::new(source.seed(seed), stream);
            let mut process = Process::new(distribution);
            let filled = if lane + 1 == width {
                T::WIDTH
            } else {
                lane + 1
            };

            for values in &mut series {
                let value = part(process.next(&mut draws));
                (lane..filled).for_each(|lane| values.set_lane(lane, value));
            }
        }

        series
    }
}

/// A distribution, with what it remembers of last year.
struct Process<'a> {
    distribution: &'a Distribution,
    log_deviation: Option<f64>,
    /// Of a mixture.
    parts: Vec<(Self, f64)>,
}

impl<'a> Process<'a> {
    fn new(distribution: &'a Distribution) -> Self {
        let parts = match distribution {
            Distribution::Mixture(parts) => &parts[..],
            _ => &[],
        };
        let parts = parts
            .iter()
            .map(|(part, chance)| (Self::new(part), *chance));

        Self {
            distribution,
            log_deviation: None,
            parts: parts.collect(),
        }
    }

    fn next(&mut self, draws: &mut Draws) -> Drawn {
        let (factor, recruits) = match self.distribution {
            &Distribution::Lognormal { sigma, rho } => (self.lognormal(sigma, rho, draws), 0.0),
            &Distribution::InverseGaussian { variance } => (draws.inverse_gaussian(variance), 0.0),
            Distribution::Resample(past) => (past[draws.index(past.len())], 0.0),
            Distribution::Recruits(past) => (0.0, past[draws.index(past.len())]),
            Distribution::Mixture(_) => return self.mixed(draws),
        };

        Drawn { factor, recruits }
    }

    /// Stationary AR(1): e′ = ρ·e + √(1 − ρ²)·σ·z. Less σ²/2, the factor has a mean of 1.
    fn lognormal(&mut self, sigma: f64, rho: f64, draws: &mut Draws) -> f64 {
        let shock = sigma * draws.normal();
        let deviation = match self.log_deviation {
            Some(last) => rho * last + (1.0 - rho * rho).sqrt() * shock,
            None => shock,
        };

        self.log_deviation = Some(deviation);
        Real::exp(deviation - sigma * sigma / 2.0)
    }

    /// Every part draws in every year, so that each keeps its own correlation in time, and a change
    /// of weights changes only which is taken.
    fn mixed(&mut self, draws: &mut Draws) -> Drawn {
        let mut left = draws.uniform();
        let mut chosen = Drawn {
            factor: 1.0,
            recruits: 0.0,
        };

        for (part, chance) in &mut self.parts {
            let drawn = part.next(draws);

            if left > 0.0 && *chance > 0.0 {
                chosen = drawn;
            }
            left -= *chance;
        }

        chosen
    }
}
