//! Replicates, and what is random in them.

use std::sync::Arc;

use serde::Serialize;

use crate::diagnostic::Span;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Replicates {
    /// At least one.
    pub count: usize,
    pub seed: u64,
    /// The task's place in its pool, which gives it draws of its own.
    pub member: usize,
    /// Of recruitment.
    pub deviations: Option<Distribution>,
    /// The first year whose recruits are random, where that is not the second.
    pub deviations_from: Option<i32>,
    /// Of the numbers of each age but the first. It draws no recruits.
    pub survival_deviations: Option<Distribution>,
}

/// Of a factor, unless it draws recruits.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Distribution {
    /// With mean 1. sigma ≥ 0 and −1 < rho < 1.
    Lognormal { sigma: f64, rho: f64 },
    /// With mean 1.
    InverseGaussian { variance: f64 },
    /// Factors, each as likely as the next. At least one.
    Resample(Arc<[f64]>),
    /// Numbers of recruits that take the place of the curve's, each as likely as the next.
    Recruits(Arc<[f64]>),
    /// One of these in each year, with chances that sum to 1.
    Mixture(Arc<[(Distribution, f64)]>),
}

/// A random factor that stands in a formula. It is drawn for each year and replicate.
#[derive(Clone, Debug, Serialize)]
pub struct Draw {
    /// It draws no recruits.
    pub distribution: Distribution,
    /// Tells it from the others that are written, whatever the scenario.
    pub key: u64,
    #[serde(skip)]
    pub span: Span,
}

/// Another request's result in each of the caller's replicates.
#[derive(Clone, Debug, Serialize)]
pub struct Paired {
    /// None where there is one value for all years.
    pub first_year: Option<i32>,
    pub replicates: usize,
    /// By year, then replicate.
    pub values: Vec<f64>,
}

impl Distribution {
    pub fn draws_recruits(&self) -> bool {
        match self {
            Self::Recruits(_) => true,
            Self::Mixture(parts) => parts.iter().any(|(part, _)| part.draws_recruits()),
            _ => false,
        }
    }
}

impl Paired {
    /// The spare lanes of a last batch repeat the last replicate. NaN in a year that it lacks.
    pub fn value(&self, year: i32, replicate: usize) -> f64 {
        let row = self.first_year.map_or(0, |first| year - first);
        let replicate = replicate.min(self.replicates - 1);

        let place = usize::try_from(row).map(|row| row * self.replicates + replicate);
        let value = place.ok().and_then(|place| self.values.get(place));
        value.copied().unwrap_or(f64::NAN)
    }
}
