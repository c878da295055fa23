//! The fish of a run, and the order of their year.
//!
//! 1. Recruits enter the first age on 1 January ([`Stock::recruit`]).
//! 2. The seasons pass in turn. In each, fleets and nature take their share, and in one of them
//!    the fish spawn ([`Stock::live_through`]).
//! 3. The survivors of the last season grow a year older ([`Stock::end_year`]).
//!
//! Recruits come of the spawning `recruit_lag` years before. With no lag that is the same year's,
//! so step 1 needs step 2. They do not spawn themselves, but where their catch moves the year's F,
//! the caller repeats the two steps until they agree.

use std::ops::Mul;

use super::biology::Biology;
use super::fishery::Fishery;
use super::fishing::Fishing;
use super::structure::flat;
use crate::numeric::Real;
use crate::numeric::vector::{dot, vectorized};

/// Steps 1 and 2.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Recruitment,
    Spawning,
}

impl Step {
    /// Recruits come first, unless they are of the year's own spawning.
    #[inline(always)]
    pub fn in_order(fishery: &Fishery) -> [Self; 2] {
        match fishery.recruit_lag {
            0 => [Self::Spawning, Self::Recruitment],
            _ => [Self::Recruitment, Self::Spawning],
        }
    }
}

/// `T` is the type of the numbers of fish, and `S` in its methods that of F, which many
/// replicates may share.
#[derive(Clone)]
pub struct Stock<T> {
    /// By class.
    pub numbers: Vec<T>,
    /// This year's, by area.
    pub ssb: Vec<T>,
    /// SSB by area in each of the last k years, for a lag of k; year n is in row n mod k.
    past_ssb: Vec<T>,
    /// Where in `past_ssb` this year's recruits come from, and this year's spawning then goes.
    row: usize,
}

impl<T: Real> Stock<T> {
    /// `january` has the first year's numbers, recruits included. For a lag of k, `earlier_ssb`
    /// has the k − 1 years before that one, the earliest first, each by area.
    pub fn new(fishery: &Fishery, january: &[f64], earlier_ssb: &[f64]) -> Self {
        let mut stock = Self::empty(fishery);

        for (number, &given) in stock.numbers.iter_mut().zip(january) {
            *number = T::from(given);
        }

        // The first row is for the first year's own spawning.
        if fishery.recruit_lag > 0 {
            let first_row = std::iter::repeat_n(&0.0, stock.ssb.len());
            stock.past_ssb = first_row
                .chain(earlier_ssb)
                .map(|&ssb| T::from(ssb))
                .collect();
        }

        stock
    }

    /// With no fish and no past.
    pub fn empty(fishery: &Fishery) -> Self {
        Self {
            numbers: vec![T::zero(); fishery.structure().classes()],
            ssb: vec![T::zero(); fishery.structure().areas],
            past_ssb: Vec::new(),
            row: 0,
        }
    }

    /// Step 1. `deviation` multiplies the curve's recruits.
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

    /// Step 2: the numbers in each season, and SSB, under the year's F.
    pub fn live_through<S: Real>(&mut self, biology: &Biology, fishing: &Fishing<S>)
    where
        T: Mul<S, Output = T>,
    {
        biology.pass_seasons(&mut self.numbers, &fishing.mortality.survival);
        self.spawn(biology, &fishing.output);
    }

    /// Step 2 after [`Self::open_year`], whose SSB stands where spawning is on 1 January.
    pub fn fish<S: Real>(&mut self, biology: &Biology, fishing: &Fishing<S>)
    where
        T: Mul<S, Output = T>,
    {
        biology.pass_seasons(&mut self.numbers, &fishing.mortality.survival);

        if biology.spawns_after_january() {
            self.spawn(biology, &fishing.output);
        }
    }

    /// Step 3. It leaves the first age empty.
    pub fn end_year<S: Real>(&mut self, biology: &Biology, fishing: &Fishing<S>)
    where
        T: Mul<S, Output = T>,
    {
        self.remember_spawning();
        biology.end_year(&mut self.numbers, &fishing.mortality.survival);
    }

    /// Steps 1 and 2, at an F that is already known.
    pub fn pass_year<S: Real>(&mut self, fishery: &Fishery, fishing: &Fishing<S>, deviation: T)
    where
        T: Mul<S, Output = T>,
    {
        let biology = &fishery.biology;
        let steps = Step::in_order(fishery);

        for step in steps {
            match step {
                Step::Recruitment => self.recruit(fishery, deviation),
                Step::Spawning => self.live_through(biology, fishing),
            }
        }

        // Recruits that came last have still to pass through the seasons.
        if steps.ends_with(&[Step::Recruitment]) {
            biology.pass_seasons(&mut self.numbers, &fishing.mortality.survival);
        }
    }

    /// Step 1 before the year's F is known, with SSB as if spawning were on 1 January.
    pub fn open_year(&mut self, fishery: &Fishery, deviation: T) {
        for step in Step::in_order(fishery) {
            match step {
                Step::Recruitment => self.recruit(fishery, deviation),
                Step::Spawning => self.spawn_in_january(&fishery.biology),
            }
        }
    }

    pub fn spawn_in_january(&mut self, biology: &Biology) {
        spawn_in_january(biology, &self.numbers, &mut self.ssb);
    }

    /// SSB from the numbers in the spawning season, for spawning `output` per fish.
    pub fn spawn<S: Copy>(&mut self, biology: &Biology, output: &[S])
    where
        T: Mul<S, Output = T>,
    {
        spawn(biology, &self.numbers, output, &mut self.ssb);
    }

    #[inline(always)]
    pub(super) fn remember_spawning(&mut self) {
        if self.past_ssb.is_empty() {
            return;
        }

        for (past, &ssb) in self.past_ssb[self.row..].iter_mut().zip(&self.ssb) {
            T::keep_loop_scalar();
            *past = ssb;
        }

        self.row += self.ssb.len();
        if self.row == self.past_ssb.len() {
            self.row = 0;
        }
    }

    /// The SSB by area that this year's recruits come of.
    #[inline(always)]
    pub(super) fn parents(&self) -> &[T] {
        if self.past_ssb.is_empty() {
            &self.ssb
        } else {
            &self.past_ssb[self.row..][..self.ssb.len()]
        }
    }
}

vectorized! {
    fn spawn<T: Real + Mul<S, Output = T>, S: Copy>(
        biology: &Biology,
        numbers: &[T],
        output: &[S],
        ssb: &mut [T],
    ) {
        for (area, ssb) in ssb.iter_mut().enumerate() {
            *ssb = biology.ssb(numbers, output, area..area + 1);
        }
    }
}

vectorized! {
    fn spawn_in_january<T: Real>(biology: &Biology, numbers: &[T], ssb: &mut [T]) {
        let fecundity = flat(&biology.spawning.fecundity);

        for (area, ssb) in ssb.iter_mut().enumerate() {
            let classes = biology.structure.classes_in(0, area..area + 1);
            *ssb = dot::<T, f64>(&numbers[classes.clone()], &fecundity[classes]);
        }
    }
}
