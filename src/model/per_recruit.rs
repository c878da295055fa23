//! The numbers at age that a steady stream of recruits settles to: the fixed point of [`Biology::advance`].

use ndarray::Array3;

use super::Biology;
use super::biology::arrivals;
use crate::numeric::{Real, linear};

impl Biology {
    /// Fills `numbers` for `recruits` by compartment and `survival` by cell, both held for ever.
    pub fn settled_numbers<T: Real>(&self, recruits: &[f64], survival: &[T], numbers: &mut [T]) {
        let ages = self.structure.ages;
        for (compartment, &recruits) in recruits.iter().enumerate() {
            numbers[compartment * ages] = T::from(recruits);
        }
        match &self.transitions {
            Some(transitions) => self.settle_between_compartments(transitions, survival, numbers),
            None => {
                for (numbers, survival) in numbers
                    .chunks_exact_mut(ages)
                    .zip(survival.chunks_exact(ages))
                {
                    for age in 1..ages {
                        numbers[age] = numbers[age - 1] * survival[age - 1];
                    }
                }
            }
        }
        if self.structure.plus_group {
            self.accumulate_plus_group(survival, numbers);
        }
    }

    fn settle_between_compartments<T: Real>(
        &self,
        transitions: &Array3<f64>,
        survival: &[T],
        numbers: &mut [T],
    ) {
        let (ages, count) = (self.structure.ages, self.structure.compartments());
        let mut column = vec![T::zero(); count];
        for age in 0..ages - 1 {
            for (from, survivors) in column.iter_mut().enumerate() {
                *survivors = numbers[from * ages + age] * survival[from * ages + age];
            }
            for to in 0..count {
                numbers[to * ages + age + 1] = arrivals(transitions, age, to, &column);
            }
        }
    }

    /// Turns the newcomers b that stand at the last age into the whole plus group x = b + A·x, where A is a year's
    /// survival and transitions.
    fn accumulate_plus_group<T: Real>(&self, survival: &[T], numbers: &mut [T]) {
        let (ages, count) = (self.structure.ages, self.structure.compartments());
        let last = |compartment: usize| compartment * ages + ages - 1;
        let Some(transitions) = &self.transitions else {
            for cell in (0..count).map(last) {
                numbers[cell] = numbers[cell] / (T::from(1.0) - survival[cell]);
            }
            return;
        };
        let entry = |to, from| {
            T::from(f64::from(to == from))
                - survival[last(from)] * transitions[[ages - 1, to, from]]
        };
        let mut matrix: Vec<T> = (0..count * count)
            .map(|index| entry(index / count, index % count))
            .collect();
        let mut oldest: Vec<T> = (0..count)
            .map(|compartment| numbers[last(compartment)])
            .collect();
        linear::solve(&mut matrix, &mut oldest);
        for (compartment, number) in oldest.into_iter().enumerate() {
            numbers[last(compartment)] = number;
        }
    }

    /// The years that the fish of each cell have lived past the last age, summed: Σ k·A^k·b = (I − A)⁻¹·x − x.
    pub fn years_spent_in_plus_group(&self, survival: &[f64], settled: &[f64]) -> Vec<f64> {
        let mut twice = settled.to_vec();
        if self.structure.plus_group {
            self.accumulate_plus_group(survival, &mut twice);
        }
        twice
            .iter()
            .zip(settled)
            .map(|(twice, once)| twice - once)
            .collect()
    }
}
