//! The numbers that the rules ask for.

use crate::numeric::Batch;

/// What is asked of a set of fleets that move together.
#[derive(Clone, Copy, Debug)]
pub enum Demand<T> {
    /// Their effort; or, where all their declared F are 0, the F of each.
    Level(T),
    /// The value of a sum over fleets: a catch, or F.
    Total(T),
}

/// What a regime's rules ask for this time.
#[derive(Clone, Copy)]
pub struct Demands<'a, T> {
    pub scaled: Demand<T>,
    pub quotas: &'a [T],
    pub caps: &'a [T],
}

impl<T: Batch> Demand<T> {
    pub fn lane(self, lane: usize) -> Demand<f64> {
        match self {
            Self::Level(value) => Demand::Level(value.lane(lane)),
            Self::Total(value) => Demand::Total(value.lane(lane)),
        }
    }
}
