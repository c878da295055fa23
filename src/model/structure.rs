//! How the population is laid out: compartments by age.

use std::ops::Range;

use ndarray::Array2;
use serde::Serialize;

/// A row for each compartment and a column for each age, in standard layout.
pub type ByAge = Array2<f64>;

/// The values in the order of the population's cells.
pub fn flat(values: &ByAge) -> &[f64] {
    values
        .as_slice()
        .expect("arrays by age are built in standard layout")
}

/// A compartment is one sex in one area, numbered `area × sexes + sex` with females first. Growth groups would be a
/// further factor here. A cell is one age in one compartment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Structure {
    pub first_age: usize,
    /// How many ages there are; at least two.
    pub ages: usize,
    pub plus_group: bool,
    pub areas: usize,
    pub sexes: usize,
}

impl Structure {
    pub fn compartments(&self) -> usize {
        self.areas * self.sexes
    }

    pub fn cells(&self) -> usize {
        self.compartments() * self.ages
    }

    pub fn compartments_in(&self, areas: Range<usize>) -> Range<usize> {
        areas.start * self.sexes..areas.end * self.sexes
    }

    pub fn cells_in(&self, areas: Range<usize>) -> Range<usize> {
        let compartments = self.compartments_in(areas);
        compartments.start * self.ages..compartments.end * self.ages
    }
}
