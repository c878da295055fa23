//! How catch rates answer to F: within a year, and in equilibrium.

use super::system::System;
use crate::model::{Fishery, Mortality};
use crate::numeric::vector::{dot, vectorized};
use crate::numeric::{Batch, Dual, Real};

pub trait Response<T> {
    /// For each catch_rate, the catch for each unit of y.
    fn rates(&mut self, system: &System, y: &[T], rates: &mut [T]);

    /// The exact derivative of each catch_rate's rate by each unknown, a row a catch_rate, at the `y` of the last `rates`.
    fn slopes(&mut self, system: &System, y: &[T], slopes: &mut [T]);

    /// The next call is on another system.
    fn forget(&mut self) {}
}

#[inline(always)]
fn total_mortality<T: Real>(system: &System, y: &[T], mortality: &mut Mortality<T>) {
    let sources = system
        .blocks
        .iter()
        .zip(y)
        .map(|(block, &y)| (y, (block.cells.start, &block.deaths[..])));
    mortality.update(&system.regime.fishery.biology, sources);
}

/// Baranov's equation on the fish of one 1 January: rate = Σ weights × N × g(Z).
pub struct YearResponse<'a, T> {
    pub numbers: &'a [T],
    pub mortality: &'a mut Mortality<T>,
    /// The y that `mortality` stands at, or empty. One year's solution is the next year's first guess, and its
    /// exponentials are most of the work.
    pub mortality_at: &'a mut Vec<T>,
    /// Room for a value a cell.
    pub scratch: &'a mut [T],
}

impl<T: Batch> YearResponse<'_, T> {
    pub fn move_to(&mut self, system: &System, y: &[T]) {
        let differs = |(&old, &new): (&T, &T)| (old - new).any(|change| change != 0.0);
        if self.mortality_at.is_empty() || self.mortality_at.iter().zip(y).any(differs) {
            total_mortality(system, y, self.mortality);
            y.clone_into(self.mortality_at);
        }
    }
}

impl<T: Batch> Response<T> for YearResponse<'_, T> {
    fn rates(&mut self, system: &System, y: &[T], rates: &mut [T]) {
        self.move_to(system, y);
        year_rates(system, self.numbers, self.mortality, self.scratch, rates);
    }

    fn slopes(&mut self, system: &System, _: &[T], slopes: &mut [T]) {
        year_slopes(system, self.numbers, self.mortality, self.scratch, slopes);
    }

    fn forget(&mut self) {
        self.mortality_at.clear();
    }
}

vectorized! {
    fn year_rates<T: Real>(system: &System, numbers: &[T], mortality: &Mortality<T>, lived: &mut [T], rates: &mut [T]) {
        for ((lived, &number), &exposure) in lived.iter_mut().zip(numbers).zip(&mortality.exposure) {
            T::keep_loop_scalar();
            *lived = number * exposure;
        }
        for (rate, catch_rate) in rates.iter_mut().zip(&system.catch_rates) {
            *rate = dot::<T, f64>(&lived[catch_rate.cells.clone()], &catch_rate.weights);
        }
    }
}

vectorized! {
    fn year_slopes<T: Real>(system: &System, numbers: &[T], mortality: &Mortality<T>, per_z: &mut [T], slopes: &mut [T]) {
        for (catch_rate, slopes) in system.catch_rates.iter().zip(slopes.chunks_exact_mut(system.unknowns.len())) {
            let cells = catch_rate.cells.clone();
            let factors = numbers[cells.clone()].iter().zip(&mortality.exposure_slope[cells.clone()]).zip(&catch_rate.weights);
            for (per_z, ((&number, &slope), &weight)) in per_z[cells.clone()].iter_mut().zip(factors) {
                T::keep_loop_scalar();
                *per_z = number * slope * weight;
            }
            for (slope, &block) in slopes.iter_mut().zip(&system.unknowns) {
                let block = &system.blocks[block];
                let (start, end) = (cells.start.max(block.cells.start), cells.end.min(block.cells.end));
                *slope = if start < end {
                    dot::<T, f64>(&per_z[start..end], &block.deaths[start - block.cells.start..])
                } else {
                    T::zero()
                };
            }
        }
    }
}

/// The same equation on the stock that the F would leave. Derivatives come of running it on dual numbers.
pub struct EquilibriumResponse {
    plain: Settling<f64>,
    dual: Settling<Dual>,
}

impl EquilibriumResponse {
    pub fn new(fishery: &Fishery) -> Self {
        Self {
            plain: Settling::new(fishery),
            dual: Settling::new(fishery),
        }
    }
}

impl Response<f64> for EquilibriumResponse {
    fn rates(&mut self, system: &System, y: &[f64], rates: &mut [f64]) {
        rates
            .iter_mut()
            .zip(self.plain.rates(system, y))
            .for_each(|(slot, rate)| *slot = rate);
    }

    fn slopes(&mut self, system: &System, y: &[f64], slopes: &mut [f64]) {
        let mut y: Vec<Dual> = y.iter().map(|&y| Dual::from(y)).collect();
        for (column, &block) in system.unknowns.iter().enumerate() {
            y[block].slope = 1.0;
            for (row, rate) in self.dual.rates(system, &y).enumerate() {
                slopes[row * system.unknowns.len() + column] = rate.slope;
            }
            y[block].slope = 0.0;
        }
    }
}

struct Settling<T> {
    mortality: Mortality<T>,
    output: Vec<T>,
    per_recruit: Vec<T>,
    numbers: Vec<T>,
}

impl<T: Real> Settling<T> {
    /// Added to relative recruitment where separate populations are compared, so that shares outlive their collapse.
    const REMNANT: f64 = 1e-14;

    fn new(fishery: &Fishery) -> Self {
        let cells = fishery.structure().cells();
        let zeros = || vec![T::zero(); cells];
        Self {
            mortality: Mortality::new(cells),
            output: zeros(),
            per_recruit: zeros(),
            numbers: zeros(),
        }
    }

    fn rates<'a>(
        &'a mut self,
        system: &'a System,
        y: &[T],
    ) -> impl Iterator<Item = T> + use<'a, T> {
        let fishery = &system.regime.fishery;
        total_mortality(system, y, &mut self.mortality);
        self.mortality
            .spawning_output(&fishery.biology, &mut self.output);
        fishery.biology.settled_numbers(
            &fishery.recruit_pattern,
            &self.mortality.survival,
            &mut self.per_recruit,
        );
        fishery.settle(&self.per_recruit, &self.output, &mut self.numbers);
        let lived = self
            .numbers
            .iter_mut()
            .zip(&mut self.per_recruit)
            .zip(&self.mortality.exposure);
        for ((absolute, relative), &exposure) in lived {
            (*absolute, *relative) = (*absolute * exposure, *relative * exposure);
            if fishery.populations.len() > 1 {
                *relative = *absolute + *relative * (Self::REMNANT * fishery.full_recruits);
            }
        }
        system.catch_rates.iter().map(|catch_rate| {
            let lived = if catch_rate.relative {
                &self.per_recruit
            } else {
                &self.numbers
            };
            dot::<T, f64>(&lived[catch_rate.cells.clone()], &catch_rate.weights)
        })
    }
}
