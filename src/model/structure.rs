//! How the population is laid out. No other file works out a place in it.
//!
//! A *compartment* is the fish of one area, growth group and sex. A *class* is one age of one
//! compartment at the start of one season. Classes run by season, then area, growth group, sex
//! and age, so those of 1 January come first, and those that a fleet fishes stand together.

use std::ops::{Range, RangeInclusive};

use ndarray::{Array, Array2, Array3, ArrayView3, Dimension};
use serde::Serialize;

/// `[compartment, age]`
pub type ByAge<P = f64> = Array2<P>;

/// `[season, compartment, age]`
pub type BySeason<P = f64> = Array3<P>;

/// The values in the order of the classes.
pub fn flat<P, D: Dimension>(values: &Array<P, D>) -> &[P] {
    values
        .as_slice()
        .expect("arrays by age are built in standard layout")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Structure {
    pub first_age: usize,
    /// How many ages there are; at least two.
    pub ages: usize,
    pub plus_group: bool,
    pub seasons: usize,
    pub areas: usize,
    pub growth_groups: usize,
    pub sexes: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Compartment {
    pub area: usize,
    pub growth_group: usize,
    /// Females come first.
    pub sex: usize,
}

impl Compartment {
    pub fn is_male(self) -> bool {
        self.sex == 1
    }
}

impl Structure {
    pub fn compartments(&self) -> usize {
        self.areas * self.growth_groups * self.sexes
    }

    pub fn compartments_in(&self, areas: Range<usize>) -> Range<usize> {
        let per_area = self.growth_groups * self.sexes;

        areas.start * per_area..areas.end * per_area
    }

    pub fn compartment(&self, index: usize) -> Compartment {
        Compartment {
            area: index / (self.growth_groups * self.sexes),
            growth_group: index / self.sexes % self.growth_groups,
            sex: index % self.sexes,
        }
    }

    pub fn index_of(&self, compartment: Compartment) -> usize {
        (compartment.area * self.growth_groups + compartment.growth_group) * self.sexes
            + compartment.sex
    }

    /// Of all the seasons together.
    pub fn classes(&self) -> usize {
        self.seasons * self.compartments() * self.ages
    }

    /// `age` is counted from the first.
    #[inline(always)]
    pub fn class(&self, season: usize, compartment: usize, age: usize) -> usize {
        (season * self.compartments() + compartment) * self.ages + age
    }

    /// The classes of one compartment.
    pub fn ages_of(&self, season: usize, compartment: usize) -> Range<usize> {
        self.class(season, compartment, 0)..self.class(season, compartment, self.ages)
    }

    pub fn classes_in(&self, season: usize, areas: Range<usize>) -> Range<usize> {
        let compartments = self.compartments_in(areas);

        self.class(season, compartments.start, 0)..self.class(season, compartments.end, 0)
    }

    pub fn classes_of_season(&self, season: usize) -> Range<usize> {
        self.classes_in(season, 0..self.areas)
    }

    /// That of a [`BySeason`].
    pub fn shape(&self) -> (usize, usize, usize) {
        (self.seasons, self.compartments(), self.ages)
    }

    /// A value for each class, as `[season, compartment, age]`.
    pub fn view<'a, T>(&self, by_class: &'a [T]) -> ArrayView3<'a, T> {
        ArrayView3::from_shape(self.shape(), by_class).expect("there is a value for each class")
    }

    /// In years.
    pub fn age_range(&self) -> RangeInclusive<usize> {
        self.first_age..=self.first_age + self.ages - 1
    }

    /// An age in years, counted from the first. None where the stock lacks it.
    pub fn place_of_age(&self, age: usize) -> Option<usize> {
        age.checked_sub(self.first_age)
            .filter(|&place| place < self.ages)
    }

    /// In years, from the first to the last.
    pub fn each_age(&self) -> impl Iterator<Item = f64> + use<> {
        (self.first_age..self.first_age + self.ages).map(|age| age as f64)
    }
}
