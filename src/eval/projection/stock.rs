//! The fish of a run: their numbers, and the spawning that recruits are still to come of.

use std::ops::Mul;

use super::StartingStock;
use crate::eval::snapshot::spawn;
use crate::model::{Biology, Fishery, Structure};
use crate::numeric::Real;
use crate::numeric::vector::vectorized;

#[derive(Clone)]
pub struct Stock<T> {
    /// On 1 January, by cell.
    pub numbers: Vec<T>,
    /// This year's, by area.
    pub ssb: Vec<T>,
    /// SSB by area in each of the last k years, where k is the first age; year n is in row n mod k.
    past_ssb: Vec<T>,
    /// The row of `past_ssb` that this year's recruits come of, and that this year's spawning then takes.
    row: usize,
}

impl<T: Real> Stock<T> {
    pub fn new(structure: Structure, start: &StartingStock) -> Self {
        let ssb = vec![T::zero(); structure.areas];
        let numbers = start
            .numbers
            .iter()
            .map(|&number| T::from(number))
            .collect();

        // Row 0 is for the first year's own spawning.
        let mut past_ssb = if structure.first_age > 0 {
            ssb.clone()
        } else {
            Vec::new()
        };
        past_ssb.extend(start.earlier_ssb.iter().map(|&ssb| T::from(ssb)));

        Self {
            numbers,
            ssb,
            past_ssb,
            row: 0,
        }
    }

    /// Ages the fish of a year that has been fished, and empties the first age.
    pub fn end_year<S: Copy>(&mut self, biology: &Biology, survival: &[S])
    where
        T: Mul<S, Output = T>,
    {
        self.remember_spawning(biology.structure);
        advance(biology, &mut self.numbers, survival);
    }

    #[inline(always)]
    pub fn remember_spawning(&mut self, structure: Structure) {
        if structure.first_age > 0 {
            for (past, &ssb) in self.past_ssb[self.row * structure.areas..]
                .iter_mut()
                .zip(&self.ssb)
            {
                T::keep_loop_scalar();
                *past = ssb;
            }
            self.row = if self.row + 1 == structure.first_age {
                0
            } else {
                self.row + 1
            };
        }
    }

    /// The SSB by area that this year's recruits come of.
    #[inline(always)]
    pub fn parents(&self) -> &[T] {
        if self.past_ssb.is_empty() {
            &self.ssb
        } else {
            &self.past_ssb[self.row * self.ssb.len()..][..self.ssb.len()]
        }
    }

    pub fn recruit(&mut self, fishery: &Fishery, deviation: T) {
        let mut numbers = std::mem::take(&mut self.numbers);
        fishery.recruit(
            self.parents(),
            deviation,
            &mut numbers,
            fishery.structure().ages,
        );
        self.numbers = numbers;
    }

    /// Brings in the recruits and works out SSB, in whichever order the first age requires. Age 0 does not spawn.
    pub fn recruit_and_spawn<S: Copy>(&mut self, fishery: &Fishery, deviation: T, output: &[S])
    where
        T: Mul<S, Output = T>,
    {
        if fishery.structure().first_age == 0 {
            spawn(&self.numbers, output, &mut self.ssb);
            self.recruit(fishery, deviation);
        } else {
            self.recruit(fishery, deviation);
            spawn(&self.numbers, output, &mut self.ssb);
        }
    }
}

vectorized! {
    fn advance<T: Real + Mul<S, Output = T>, S: Copy>(biology: &Biology, numbers: &mut [T], survival: &[S]) {
        biology.advance(numbers, survival);
    }
}
