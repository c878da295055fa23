//! What is the same in all of a request's cases: its scenarios, its sweeps and what it keeps.

use std::rc::Rc;
use std::sync::Arc;

use crate::compile::bindings::Slot;
use crate::compile::expression::NamedPart;
use crate::compile::sweeps::{Sweep, count_combinations};
use crate::ir::{AtAge, Heading, Quantity, Statistic};

pub struct Header<'a> {
    pub heading: Heading,
    /// Only the first, where they are pooled.
    pub scenarios: Vec<usize>,
    pub dimensions: Vec<Rc<Sweep>>,
    pub pooled: Vec<Rc<Sweep>>,
    /// For each pooled sweep, the weights of its values, which sum to 1. None where all are equal.
    pub weights: Option<Vec<Vec<f64>>>,
    pub statistics: Arc<[Statistic]>,
    pub keep: Option<Vec<Kept<'a>>>,
}

#[derive(Clone)]
pub enum Kept<'a> {
    Measure(Option<NamedPart<'a>>, Quantity),
    /// Whichever ages the stock of each case has.
    EachAge(Option<NamedPart<'a>>, AtAge),
    Finding(&'a str),
}

impl Header<'_> {
    /// Of the pool's member that has these values of the pooled sweeps.
    pub fn weight_of(&self, indices: &[usize]) -> Option<f64> {
        let by_sweep = self.weights.as_ref()?.iter().zip(indices);

        Some(by_sweep.map(|(weights, &index)| weights[index]).product())
    }

    /// What results are listed under, in place of a scenario's name, where scenarios are pooled.
    pub fn pooled_scenarios(&self) -> Option<&'static str> {
        let mut pooled = self.pooled.iter();

        pooled
            .any(|sweep| sweep.slot == Slot::SCENARIO)
            .then_some("pooled")
    }

    pub fn keeps_each_age(&self) -> bool {
        let mut kept = self.keep.iter().flatten();

        kept.any(|own| matches!(own, Kept::EachAge(..)))
    }

    /// Of scenarios and swept values, pooled or not.
    pub fn combinations(&self) -> u128 {
        let swept =
            count_combinations(&self.dimensions).saturating_mul(count_combinations(&self.pooled));
        swept.saturating_mul(self.scenarios.len() as u128)
    }
}
