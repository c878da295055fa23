//! A `hold` on `mean_f` or `apical_f`, as a sum over blocks of y × a rate.
//!
//! F at age is weighted by the fish of 1 January, so the year's F does not move these rates. Those
//! of the apical F are the rates of whichever age has the highest F. That makes it convex and
//! linear in pieces, which Newton's method solves in a few steps.

use std::ops::Range;

use crate::ir::{Measure, Quantity};
use crate::model::{ByAge, Fishery, Structure};
use crate::numeric::Real;

pub(super) struct HeldF {
    pub is_apical: bool,
    structure: Structure,
    areas: Range<usize>,
    ages: Range<usize>,
    /// For each block: the year's mortality from its held fleets, for each unit of its y.
    deaths: Vec<ByAge>,
}

impl HeldF {
    /// With no blocks yet. None for any other measure.
    pub fn of(measure: &Measure, fishery: &Fishery) -> Option<Self> {
        let structure = fishery.structure();
        let ages = match measure.quantity {
            Quantity::MeanF => fishery.reported_ages.mean_f.clone()?,
            Quantity::ApicalF => 0..structure.ages,
            _ => return None,
        };

        Some(Self {
            is_apical: measure.quantity == Quantity::ApicalF,
            structure,
            areas: measure.part.areas(structure),
            ages,
            deaths: Vec::new(),
        })
    }

    /// `fleets` are the held ones of the next block, each with its share of y.
    pub fn add_block(&mut self, fleets: &[(usize, f64)], fishery: &Fishery) {
        let shape = (self.structure.compartments(), self.structure.ages);

        let deaths = ByAge::from_shape_fn(shape, |(compartment, age)| {
            (fleets.iter())
                .map(|&(fleet, share)| share * fishery.deaths_per_f(fleet, compartment, age))
                .sum()
        });

        self.deaths.push(deaths);
    }

    /// Whether the fish of each age all have the same F, so that their numbers carry no weight.
    pub fn ignores_the_stock(&self) -> bool {
        let compartments = self.structure.compartments_in(self.areas.clone());

        self.deaths.iter().all(|deaths| {
            let first = deaths.row(compartments.start);
            compartments.clone().all(|own| deaths.row(own) == first)
        })
    }

    /// Writes one for each block.
    pub fn rates<T: Real>(&self, numbers: &[T], y: &[T], rates: &mut [T]) {
        if self.is_apical {
            return self.rates_at_the_apex(numbers, y, rates);
        }

        for (rate, deaths) in rates.iter_mut().zip(&self.deaths) {
            let by_age = (self.ages.clone()).map(|age| self.rate_at(age, deaths, numbers));
            *rate = T::total(by_age) * (1.0 / self.ages.len() as f64);
        }
    }

    fn rates_at_the_apex<T: Real>(&self, numbers: &[T], y: &[T], rates: &mut [T]) {
        let mut highest = T::from(f64::MIN);
        let mut at_this_age = rates.to_vec();

        for age in self.ages.clone() {
            let mut f = T::zero();
            for (block, rate) in at_this_age.iter_mut().enumerate() {
                *rate = self.rate_at(age, &self.deaths[block], numbers);
                f += y[block] * *rate;
            }

            for (rate, &own) in rates.iter_mut().zip(&at_this_age) {
                *rate = (f - highest).if_positive(own, *rate);
            }
            highest = highest.greater(f);
        }
    }

    fn rate_at<T: Real>(&self, age: usize, deaths: &ByAge, numbers: &[T]) -> T {
        let x = |compartment| T::from(deaths[[compartment, age]]);

        (self.structure).f_at_age(numbers, self.areas.clone(), age, x)
    }
}
