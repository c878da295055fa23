//! F at age.
//!
//! F(a) = Σ N·x / Σ N, over the compartments of some areas. N is the fish of age a on 1 January,
//! and x their fishing mortality, summed over the seasons. Ages are counted from the first.

use std::ops::Range;

use super::fishery::Fishery;
use super::gear::Catch;
use super::structure::Structure;
use crate::numeric::Real;

impl Fishery {
    /// x for each unit of a fleet's F. It is 0 outside the fleet's area.
    pub fn deaths_per_f(&self, fleet: usize, compartment: usize, age: usize) -> f64 {
        let own = &self.fleets[fleet];
        let class = self.structure().class(own.season, compartment, age);
        let fished = self.classes_of(fleet);

        if fished.contains(&class) {
            own.gear.per_f(Catch::DEATHS)[class - fished.start]
        } else {
            0.0
        }
    }
}

impl Structure {
    /// F(a), for `numbers` by class and `x` by compartment. Where there are no fish of that age,
    /// the compartments count alike.
    pub fn f_at_age<T: Real>(
        &self,
        numbers: &[T],
        areas: Range<usize>,
        age: usize,
        x: impl Fn(usize) -> T,
    ) -> T {
        let compartments = self.compartments_in(areas);
        let count = compartments.len();
        if count == 1 {
            return x(compartments.start);
        }

        let (mut fish, mut weighted, mut plain) = (T::zero(), T::zero(), T::zero());
        for compartment in compartments {
            let number = numbers[self.class(0, compartment, age)];
            let x = x(compartment);

            fish += number;
            weighted += number * x;
            plain += x;
        }

        fish.if_positive(weighted / fish, plain * (1.0 / count as f64))
    }
}
