//! What the fish do by themselves: die, grow, spawn, change sex and move.

use std::ops::Mul;

use ndarray::Array3;
use serde::Serialize;

use super::{ByAge, Structure};
use crate::numeric::Real;

#[derive(Clone, Debug, Serialize)]
pub struct Biology {
    pub structure: Structure,
    /// M, with any extra mortality. Above zero in a plus group.
    pub natural_mortality: ByAge,
    /// The mean weight of a fish at mid-year.
    pub weight: ByAge,
    /// The weight of a fish on 1 January.
    pub stock_weight: ByAge,
    /// Spawning output per fish; zero at age 0.
    pub fecundity: ByAge,
    /// The share of the year gone at spawning.
    pub spawning_time: f64,
    /// From [`transitions`]; none where every fish stays in its compartment.
    pub transitions: Option<Array3<f64>>,
}

/// `[age, to, from]`: the share of a compartment's survivors that start the next year in another.
///
/// Sex change comes first and movement second, both by the age before the birthday. `sex_change(compartment, age)` is the
/// share that take the other sex, and `movement(compartment, area, age)` the share that leave for another area.
pub fn transitions(
    structure: Structure,
    sex_change: impl Fn(usize, usize) -> f64,
    movement: impl Fn(usize, usize, usize) -> f64,
) -> Array3<f64> {
    let (count, sexes) = (structure.compartments(), structure.sexes);
    Array3::from_shape_fn((structure.ages, count, count), |(age, to, from)| {
        let (home, destination) = (from / sexes, to / sexes);
        let changing = if sexes == 1 {
            0.0
        } else {
            sex_change(from, age)
        };
        let with_that_sex = if to % sexes == from % sexes {
            1.0 - changing
        } else {
            changing
        };
        let moving = |area| movement(home * sexes + to % sexes, area, age);
        let leaving = || {
            (0..structure.areas)
                .filter(|&area| area != home)
                .map(moving)
                .sum::<f64>()
        };
        with_that_sex
            * if destination == home {
                (1.0 - leaving()).max(0.0)
            } else {
                moving(destination)
            }
    })
}

impl Biology {
    /// Moves `numbers` on to the next 1 January: N[a + 1] = N[a] × survival[a], after sex change and movement, with
    /// the plus group kept. The first age is left at zero, for the recruits.
    #[inline(always)]
    pub fn advance<T: Real + Mul<S, Output = T>, S: Copy>(
        &self,
        numbers: &mut [T],
        survival: &[S],
    ) {
        let ages = self.structure.ages;
        if let Some(transitions) = &self.transitions {
            return self.advance_between_compartments(transitions, numbers, survival);
        }
        for (numbers, survival) in numbers
            .chunks_exact_mut(ages)
            .zip(survival.chunks_exact(ages))
        {
            let mut arriving = T::zero();
            for (number, &survival) in numbers.iter_mut().zip(survival) {
                T::keep_loop_scalar();
                arriving = std::mem::replace(number, arriving) * survival;
            }
            if self.structure.plus_group {
                numbers[ages - 1] += arriving;
            }
        }
    }

    fn advance_between_compartments<T: Real + Mul<S, Output = T>, S: Copy>(
        &self,
        transitions: &Array3<f64>,
        numbers: &mut [T],
        survival: &[S],
    ) {
        let ages = self.structure.ages;
        let mut survivors = vec![T::zero(); self.structure.compartments()];
        for age in (0..ages).rev() {
            for (compartment, survivor) in survivors.iter_mut().enumerate() {
                let cell = compartment * ages + age;
                *survivor = std::mem::replace(&mut numbers[cell], T::zero()) * survival[cell];
            }
            if age + 1 < ages || self.structure.plus_group {
                for to in 0..survivors.len() {
                    numbers[to * ages + (age + 1).min(ages - 1)] +=
                        arrivals(transitions, age, to, &survivors);
                }
            }
        }
    }
}

/// How many of the survivors of one age, given by compartment, end up in `to`.
pub(super) fn arrivals<T: Real>(
    transitions: &Array3<f64>,
    age: usize,
    to: usize,
    survivors: &[T],
) -> T {
    T::total(
        survivors
            .iter()
            .enumerate()
            .map(|(from, &survivors)| survivors * transitions[[age, to, from]]),
    )
}
