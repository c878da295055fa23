//! From one season to the next: fish survive, change sex and move, and on 1 January grow older.

use std::ops::Mul;

use super::biology::Biology;
use super::mortality::{Deaths, Mortality};
use crate::numeric::Real;
use crate::numeric::vector::vectorized;

impl<P> Biology<P> {
    /// Whether a year is only N[a + 1] = N[a] × survival[a] in each compartment.
    pub(super) fn is_one_step(&self) -> bool {
        self.structure.seasons == 1 && !self.has_transitions()
    }

    /// From the numbers of 1 January, fills in those at the start of each later season.
    #[inline(always)]
    pub fn pass_seasons<T, S>(&self, numbers: &mut [T], survival: &[S])
    where
        T: Real + Mul<S, Output = T>,
        S: Copy,
    {
        if self.structure.seasons > 1 {
            pass_seasons(self, numbers, survival);
        }
    }

    /// From the numbers at the start of the last season, makes those of the next 1 January.
    ///
    /// A plus group keeps its survivors. The first age is left at zero, for the recruits.
    pub fn end_year<T, S>(&self, numbers: &mut [T], survival: &[S])
    where
        T: Real + Mul<S, Output = T>,
        S: Copy,
    {
        if self.is_one_step() {
            end_year_in_place(self, numbers, survival);
        } else {
            end_year_by_age(self, numbers, survival);
        }
    }

    /// dN/dF for each class: how one source's F in earlier seasons thins the fish of later ones.
    #[inline(always)]
    pub fn numbers_slope<T: Real>(
        &self,
        numbers: &[T],
        mortality: &Mortality<T>,
        source: Deaths<()>,
        slopes: &mut [T],
    ) {
        let mut slope = YearClass::new(self);

        for age in 0..self.structure.ages {
            slope.fish.fill(T::zero());
            slope.store(0, age, slopes);

            for season in 0..self.structure.seasons - 1 {
                slope.survive::<T>(season, age, &mortality.survival);

                for (compartment, slope) in slope.fish.iter_mut().enumerate() {
                    let class = self.structure.class(season, compartment, age);
                    let place = class.wrapping_sub(source.first_class);

                    if let Some(&per_f) = source.per_f.get(place) {
                        let per_x = mortality.survival_slope(self.catch_equation, class);
                        *slope += numbers[class] * per_x * per_f;
                    }
                }

                slope.change_sex_and_move(season, age);
                slope.store(season + 1, age, slopes);
            }
        }
    }
}

/// The fish of one age, by compartment, on their way through the seasons.
pub(super) struct YearClass<'a, T, P> {
    biology: &'a Biology<P>,
    pub fish: Vec<T>,
    arrivals: Vec<T>,
}

impl<'a, T: Real, P> YearClass<'a, T, P> {
    pub fn new(biology: &'a Biology<P>) -> Self {
        let fish = vec![T::zero(); biology.structure.compartments()];
        let arrivals = fish.clone();

        Self {
            biology,
            fish,
            arrivals,
        }
    }

    #[inline(always)]
    pub fn load(&mut self, season: usize, age: usize, numbers: &[T]) {
        for (compartment, fish) in self.fish.iter_mut().enumerate() {
            T::keep_loop_scalar();
            *fish = numbers[self.biology.structure.class(season, compartment, age)];
        }
    }

    #[inline(always)]
    pub fn store(&self, season: usize, age: usize, numbers: &mut [T]) {
        for (compartment, &fish) in self.fish.iter().enumerate() {
            T::keep_loop_scalar();
            numbers[self.biology.structure.class(season, compartment, age)] = fish;
        }
    }

    /// From the start of a season to the start of the next, but for any birthday.
    #[inline(always)]
    pub fn pass_season<S: Copy>(&mut self, season: usize, age: usize, survival: &[S])
    where
        T: Mul<S, Output = T>,
    {
        self.survive(season, age, survival);
        self.change_sex_and_move(season, age);
    }

    /// From 1 January to the start of the last season, storing the numbers at the start of each.
    #[inline(always)]
    pub fn pass_to_last_season<S: Copy>(&mut self, age: usize, survival: &[S], numbers: &mut [T])
    where
        T: Mul<S, Output = T>,
    {
        for season in 1..self.biology.structure.seasons {
            self.pass_season(season - 1, age, survival);
            self.store(season, age, numbers);
        }
    }

    #[inline(always)]
    fn survive<S: Copy>(&mut self, season: usize, age: usize, survival: &[S])
    where
        T: Mul<S, Output = T>,
    {
        for (compartment, fish) in self.fish.iter_mut().enumerate() {
            T::keep_loop_scalar();
            *fish = *fish * survival[self.biology.structure.class(season, compartment, age)];
        }
    }

    #[inline(always)]
    fn change_sex_and_move(&mut self, season: usize, age: usize) {
        if let Some(transitions) = &self.biology.transitions[season] {
            transitions.apply(age, &self.fish, &mut self.arrivals);
            std::mem::swap(&mut self.fish, &mut self.arrivals);
        }
    }
}

vectorized! {
    fn pass_seasons<T: Real + Mul<S, Output = T>, S: Copy, P>(
        biology: &Biology<P>,
        numbers: &mut [T],
        survival: &[S],
    ) {
        let mut year_class = YearClass::new(biology);

        for age in 0..biology.structure.ages {
            year_class.load(0, age, numbers);
            year_class.pass_to_last_season(age, survival, numbers);
        }
    }
}

vectorized! {
    fn end_year_in_place<T: Real + Mul<S, Output = T>, S: Copy, P>(
        biology: &Biology<P>,
        numbers: &mut [T],
        survival: &[S],
    ) {
        let ages = biology.structure.ages;

        for (numbers, survival) in numbers.chunks_exact_mut(ages).zip(survival.chunks_exact(ages)) {
            let mut survivors = T::zero();

            for (number, &survival) in numbers.iter_mut().zip(survival) {
                T::keep_loop_scalar();
                survivors = std::mem::replace(number, survivors) * survival;
            }

            if biology.structure.plus_group {
                numbers[ages - 1] += survivors;
            }
        }
    }
}

vectorized! {
    /// The oldest go first, since an annual stock's new numbers take the place of its old ones.
    fn end_year_by_age<T: Real + Mul<S, Output = T>, S: Copy, P>(
        biology: &Biology<P>,
        numbers: &mut [T],
        survival: &[S],
    ) {
        let structure = biology.structure;
        let (last_season, last_age) = (structure.seasons - 1, structure.ages - 1);
        let mut year_class = YearClass::new(biology);

        for age in (0..structure.ages).rev() {
            year_class.load(last_season, age, numbers);
            year_class.pass_season(last_season, age, survival);

            for (compartment, &survivors) in year_class.fish.iter().enumerate() {
                T::keep_loop_scalar();
                numbers[structure.class(0, compartment, age)] = T::zero();

                if age < last_age || structure.plus_group {
                    numbers[structure.class(0, compartment, last_age.min(age + 1))] += survivors;
                }
            }
        }
    }
}
