//! What chance does to the fish of 1 January, beyond a factor on the curve's recruits.

use super::fishery::Fishery;
use super::stock::Stock;
use crate::numeric::Real;

impl<T: Real> Stock<T> {
    /// Adds recruits that come of no curve. They are divided as the curve's are.
    pub fn add_recruits(&mut self, fishery: &Fishery, recruits: T) {
        let structure = fishery.structure();

        for (compartment, &share) in fishery.recruit_pattern.iter().enumerate() {
            self.numbers[structure.class(0, compartment, 0)] += recruits * share;
        }
    }

    /// N[a] × factor, in every area, growth group and sex. `age` counts from the first.
    pub fn scale_age(&mut self, fishery: &Fishery, age: usize, factor: T) {
        let structure = fishery.structure();

        for compartment in 0..structure.compartments() {
            let number = &mut self.numbers[structure.class(0, compartment, age)];
            *number = *number * factor;
        }
    }
}
