//! How catch rates answer to F: within a year, and in equilibrium.

use super::system::{Block, System};
use crate::model::{Deaths, Fishery, Mortality};
use crate::numeric::vector::{dot, vectorized};
use crate::numeric::{Batch, Dual, Real};

pub trait Response<T> {
    /// The value of each of the system's catch rates.
    fn rates(&mut self, system: &System, y: &[T], rates: &mut [T]);

    /// The exact derivative of each rate by each unknown, a row a rate, at the `y` of the last
    /// call to `rates`.
    fn slopes(&mut self, system: &System, y: &[T], slopes: &mut [T]);

    /// The next call is on another system.
    fn forget(&mut self) {}
}

impl Block {
    fn deaths_at<T>(&self, y: T) -> Deaths<'_, T> {
        Deaths {
            f: y,
            per_f: &self.deaths,
            first_class: self.classes.start,
        }
    }
}

#[inline(always)]
fn update_mortality<T: Real>(system: &System, y: &[T], mortality: &mut Mortality<T>) {
    let sources = (system.blocks.iter().zip(y)).map(|(block, &y)| block.deaths_at(y));

    mortality.update(&system.regime.fishery.biology, sources);
}

/// On the fish of one 1 January.
pub struct YearResponse<'a, T> {
    /// By class. Those of later seasons are worked out here.
    pub numbers: &'a mut [T],
    pub mortality: &'a mut Mortality<T>,
    /// The y that `mortality` stands at, or empty. One year's solution is the next year's first
    /// guess, and its exponentials are most of the work.
    pub mortality_at: &'a mut Vec<T>,
    /// Room for a value a class.
    pub scratch: &'a mut [T],
}

impl<T: Batch> YearResponse<'_, T> {
    pub fn move_to(&mut self, system: &System, y: &[T]) {
        let mut pairs = self.mortality_at.iter().zip(y);
        let has_moved = pairs.any(|(&old, &new)| (old - new).any(|change| change != 0.0));

        if has_moved || self.mortality_at.is_empty() {
            update_mortality(system, y, self.mortality);
            y.clone_into(self.mortality_at);
        }
    }
}

impl<T: Batch> Response<T> for YearResponse<'_, T> {
    fn rates(&mut self, system: &System, y: &[T], rates: &mut [T]) {
        let biology = &system.regime.fishery.biology;

        self.move_to(system, y);
        biology.pass_seasons::<T, T>(self.numbers, &self.mortality.survival);
        year_rates(system, self, rates);

        if let Some(held) = &system.held_f {
            held.rates(self.numbers, y, &mut rates[system.catch_rates.len()..]);
        }
    }

    fn slopes(&mut self, system: &System, _: &[T], slopes: &mut [T]) {
        slopes_within_seasons(system, self, slopes);

        if system.regime.fishery.structure().seasons > 1 {
            add_slopes_across_seasons(system, self, slopes);
        }
    }

    fn forget(&mut self) {
        self.mortality_at.clear();
    }
}

vectorized! {
    fn year_rates<T: Real>(system: &System, year: &mut YearResponse<T>, rates: &mut [T]) {
        year.mortality.exposed(year.numbers, year.scratch);

        for (rate, catch_rate) in rates.iter_mut().zip(&system.catch_rates) {
            *rate = catch_rate.on(year.scratch);
        }
    }
}

vectorized! {
    /// F lowers the exposure g of the fish in its own season.
    fn slopes_within_seasons<T: Real>(
        system: &System,
        year: &mut YearResponse<T>,
        slopes: &mut [T],
    ) {
        let rows = slopes.chunks_exact_mut(system.unknowns.len());

        for (catch_rate, row) in system.catch_rates.iter().zip(rows) {
            let classes = catch_rate.classes.clone();
            let numbers = &year.numbers[classes.clone()];
            let exposure_slopes = &year.mortality.exposure_slope[classes.clone()];
            let factors = numbers.iter().zip(exposure_slopes).zip(&catch_rate.weights);

            let per_x = &mut year.scratch[classes.clone()];
            for (per_x, ((&number, &slope), &weight)) in per_x.iter_mut().zip(factors) {
                T::keep_loop_scalar();
                *per_x = number * slope * weight;
            }

            for (slope, &block) in row.iter_mut().zip(&system.unknowns) {
                let block = &system.blocks[block];
                let start = classes.start.max(block.classes.start);
                let end = classes.end.min(block.classes.end);

                *slope = if start < end {
                    let deaths = &block.deaths[start - block.classes.start..];
                    dot::<T, f64>(&year.scratch[start..end], deaths)
                } else {
                    T::zero()
                };
            }
        }
    }
}

vectorized! {
    /// F also leaves fewer fish for later seasons.
    fn add_slopes_across_seasons<T: Real>(
        system: &System,
        year: &mut YearResponse<T>,
        slopes: &mut [T],
    ) {
        let biology = &system.regime.fishery.biology;

        for (column, &block) in system.unknowns.iter().enumerate() {
            let source = system.blocks[block].deaths_at(());
            biology.numbers_slope(year.numbers, year.mortality, source, year.scratch);

            for (row, catch_rate) in system.catch_rates.iter().enumerate() {
                let classes = catch_rate.classes.clone();

                slopes[row * system.unknowns.len() + column] +=
                    year.mortality.catch_per_f::<T>(year.scratch, classes, &catch_rate.weights);
            }
        }
    }
}

/// On the stock that the F would leave. Derivatives come of running it on dual numbers.
pub struct EquilibriumResponse {
    plain: Equilibrium<f64>,
    dual: Equilibrium<Dual>,
}

impl EquilibriumResponse {
    pub fn new(fishery: &Fishery) -> Self {
        Self {
            plain: Equilibrium::new(fishery),
            dual: Equilibrium::new(fishery),
        }
    }
}

impl Response<f64> for EquilibriumResponse {
    fn rates(&mut self, system: &System, y: &[f64], rates: &mut [f64]) {
        for (slot, rate) in rates.iter_mut().zip(self.plain.rates(system, y)) {
            *slot = rate;
        }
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

/// Room to work one out in, by class.
struct Equilibrium<T> {
    mortality: Mortality<T>,
    output: Vec<T>,
    per_recruit: Vec<T>,
    numbers: Vec<T>,
    exposed: Vec<T>,
    /// In proportion to `exposed`, but not zero where the stock collapses.
    exposed_per_recruit: Vec<T>,
}

impl<T: Real> Equilibrium<T> {
    /// Added to relative recruitment where separate populations are compared, so that shares
    /// outlive their collapse.
    const REMNANT: f64 = 1e-14;

    fn new(fishery: &Fishery) -> Self {
        let zeros = vec![T::zero(); fishery.structure().classes()];

        Self {
            mortality: Mortality::new(zeros.len()),
            output: Vec::new(),
            per_recruit: zeros.clone(),
            numbers: zeros.clone(),
            exposed: zeros.clone(),
            exposed_per_recruit: zeros,
        }
    }

    fn rates<'a>(
        &'a mut self,
        system: &'a System,
        y: &[T],
    ) -> impl Iterator<Item = T> + use<'a, T> {
        update_mortality(system, y, &mut self.mortality);
        self.populate(&system.regime.fishery);

        system.catch_rates.iter().map(|catch_rate| {
            catch_rate.on(match catch_rate.is_relative {
                true => &self.exposed_per_recruit,
                false => &self.exposed,
            })
        })
    }

    fn populate(&mut self, fishery: &Fishery) {
        let (biology, mortality) = (&fishery.biology, &self.mortality);

        mortality.spawning_output(biology, &mut self.output);
        biology.equilibrium_numbers(
            &fishery.recruit_pattern,
            &mortality.survival,
            &mut self.per_recruit,
        );
        fishery.equilibrium(&self.per_recruit, &self.output, &mut self.numbers);

        mortality.exposed(&self.numbers, &mut self.exposed);
        mortality.exposed(&self.per_recruit, &mut self.exposed_per_recruit);

        if fishery.populations.len() > 1 {
            for (relative, &absolute) in self.exposed_per_recruit.iter_mut().zip(&self.exposed) {
                *relative = absolute + *relative * (Self::REMNANT * fishery.full_recruits);
            }
        }
    }
}
