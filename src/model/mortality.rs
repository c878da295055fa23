//! What one year's total mortality does to a fish that is alive on 1 January.

use super::{Biology, flat};
use crate::numeric::Real;
use crate::numeric::vector::{add_scaled, vectorized};

/// Below this Z, (1 − e^−Z)/Z loses digits, and its series is exact to rounding.
const SMALL: f64 = 1e-3;

/// Each field has a value for each cell.
#[derive(Clone, Debug)]
pub struct Mortality<T> {
    /// Z = M + Σ F × the share of encounters that kill.
    pub total: Vec<T>,
    /// e^−Z
    pub survival: Vec<T>,
    /// g(Z) = (1 − e^−Z)/Z, the share of the year lived. Baranov's catch is F × N × g(Z).
    pub exposure: Vec<T>,
    /// dg/dZ = (e^−Z − g)/Z
    pub exposure_slope: Vec<T>,
}

impl<T: Real> Mortality<T> {
    pub fn new(cells: usize) -> Self {
        let zeros = || vec![T::zero(); cells];
        Self {
            total: zeros(),
            survival: zeros(),
            exposure: zeros(),
            exposure_slope: zeros(),
        }
    }

    /// Z is M plus each source of deaths: a rate, with the first cell that it reaches and its toll from there on.
    pub fn update<'a>(
        &mut self,
        biology: &Biology,
        sources: impl IntoIterator<Item = (T, (usize, &'a [f64]))>,
    ) {
        add_up(
            &mut self.total,
            flat(&biology.natural_mortality),
            sources.into_iter(),
        );
        consequences(
            &self.total,
            &mut self.survival,
            &mut self.exposure,
            &mut self.exposure_slope,
        );
    }

    /// fecundity × e^(−t·Z) for each cell, with t the spawning time.
    pub fn spawning_output(&self, biology: &Biology, output: &mut Vec<T>) {
        output.clear();
        output.extend(
            flat(&biology.fecundity)
                .iter()
                .map(|&fecundity| T::from(fecundity)),
        );
        if biology.spawning_time > 0.0 {
            discount(output, &self.total, biology.spawning_time);
        }
    }
}

vectorized! {
    fn add_up<'a, T: Real, I: Iterator<Item = (T, (usize, &'a [f64]))>>(total: &mut [T], natural: &[f64], sources: I) {
        for (total, &natural) in total.iter_mut().zip(natural) {
            T::keep_loop_scalar();
            *total = T::from(natural);
        }
        for (rate, (first, toll)) in sources {
            add_scaled(&mut total[first..], rate, toll);
        }
    }
}

vectorized! {
    fn consequences<T: Real>(total: &[T], survival: &mut [T], exposure: &mut [T], slope: &mut [T]) {
        let one = T::from(1.0);
        for (((&z, survival), exposure), slope) in total.iter().zip(survival).zip(exposure).zip(slope) {
            T::keep_loop_scalar();
            let (inverse, large) = (one / z, z + -SMALL);
            let series = one - z * (T::from(0.5) - z * (T::from(1.0 / 6.0) - z * (1.0 / 24.0)));
            *survival = (-z).exp();
            *exposure = large.if_positive((one - *survival) * inverse, series);
            *slope = large.if_positive((*survival - *exposure) * inverse, z * (1.0 / 3.0) + -0.5);
        }
    }
}

vectorized! {
    fn discount<T: Real>(values: &mut [T], total: &[T], time: f64) {
        for (value, &z) in values.iter_mut().zip(total) {
            T::keep_loop_scalar();
            *value = *value * (z * -time).exp();
        }
    }
}
