//! The numbers that a constant stream of recruits builds up at a constant mortality.

use super::ageing::YearClass;
use super::biology::Biology;
use crate::numeric::{Real, linear};

impl<P> Biology<P> {
    /// Fills `numbers` by class, for `recruits` by compartment in every year.
    pub fn equilibrium_numbers<T: Real>(
        &self,
        recruits: &[f64],
        survival: &[T],
        numbers: &mut [T],
    ) {
        self.follow_cohort(recruits, survival, numbers);

        if self.structure.plus_group {
            self.accumulate_plus_group(survival, numbers);
        }
    }

    /// Survivorship: l[a + 1] = l[a] × survival[a], season by season, up to the last age.
    pub(super) fn follow_cohort<T: Real>(
        &self,
        recruits: &[f64],
        survival: &[T],
        numbers: &mut [T],
    ) {
        let ages = self.structure.ages;

        if self.is_one_step() {
            let rows = numbers.chunks_exact_mut(ages).zip(survival.chunks(ages));

            for ((numbers, survival), &recruits) in rows.zip(recruits) {
                let mut alive = T::from(recruits);

                for (number, &survival) in numbers.iter_mut().zip(survival) {
                    *number = alive;
                    alive = alive * survival;
                }
            }
            return;
        }

        let mut cohort = YearClass::new(self);
        for (fish, &recruits) in cohort.fish.iter_mut().zip(recruits) {
            *fish = T::from(recruits);
        }

        for age in 0..ages {
            cohort.store(0, age, numbers);
            cohort.pass_to_last_season::<T>(age, survival, numbers);
            cohort.pass_season::<T>(self.structure.seasons - 1, age, survival);
        }
    }

    /// Turns the newcomers b that stand at the last age into the whole plus group, n = b + A·n,
    /// where A is a year's survival and transitions.
    fn accumulate_plus_group<T: Real>(&self, survival: &[T], numbers: &mut [T]) {
        let structure = self.structure;
        let last_age = structure.ages - 1;

        if self.has_transitions() {
            let mut oldest = YearClass::new(self);

            oldest.load(0, last_age, numbers);
            linear::solve(&mut self.plus_group_matrix(survival), &mut oldest.fish);
            oldest.store(0, last_age, numbers);

            return oldest.pass_to_last_season::<T>(last_age, survival, numbers);
        }

        for compartment in 0..structure.compartments() {
            let dying = T::from(1.0) - self.survival_at_last_age(compartment, survival);

            for season in 0..structure.seasons {
                let class = structure.class(season, compartment, last_age);
                numbers[class] = numbers[class] / dying;
            }
        }
    }

    /// Through a whole year, where fish stay in their compartment.
    pub(super) fn survival_at_last_age<T: Real>(&self, compartment: usize, survival: &[T]) -> T {
        let structure = self.structure;

        (0..structure.seasons)
            .map(|season| survival[structure.class(season, compartment, structure.ages - 1)])
            .fold(T::from(1.0), |alive, survival| alive * survival)
    }

    /// I − A, row by row. A column of A is what a year makes of one fish in one compartment.
    fn plus_group_matrix<T: Real>(&self, survival: &[T]) -> Vec<T> {
        let count = self.structure.compartments();
        let mut matrix = vec![T::zero(); count * count];
        let mut oldest = YearClass::new(self);

        for from in 0..count {
            oldest.fish.fill(T::zero());
            oldest.fish[from] = T::from(1.0);

            for season in 0..self.structure.seasons {
                oldest.pass_season::<T>(season, self.structure.ages - 1, survival);
            }

            for (to, &share) in oldest.fish.iter().enumerate() {
                matrix[to * count + from] = T::from(f64::from(to == from)) - share;
            }
        }

        matrix
    }

    /// The years that the fish of each class have lived past the last age, summed:
    /// Σ k·A^k·b = (I − A)⁻¹·n − n, for equilibrium `numbers` n.
    pub(super) fn years_spent_in_plus_group(&self, survival: &[f64], numbers: &[f64]) -> Vec<f64> {
        let mut years = numbers.to_vec();

        if self.structure.plus_group {
            self.accumulate_plus_group(survival, &mut years);
        }

        for (years, number) in years.iter_mut().zip(numbers) {
            *years -= number;
        }
        years
    }
}
