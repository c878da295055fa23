//! What is the same in all of a request's cases: its scenarios, its sweeps and what it keeps.

use std::rc::Rc;

use crate::compile::expression::NamedPart;
use crate::compile::sweeps::{Sweep, count_combinations};
use crate::ir::{Heading, Quantity, Statistic};

pub struct Header<'a> {
    pub heading: Heading,
    pub scenarios: Vec<usize>,
    pub dimensions: Vec<Rc<Sweep>>,
    pub pooled: Vec<Rc<Sweep>>,
    pub statistics: &'static [Statistic],
    pub keep: Option<Vec<Kept<'a>>>,
}

#[derive(Clone)]
pub enum Kept<'a> {
    Measure(Option<NamedPart<'a>>, Quantity),
    Finding(&'a str),
}

impl Header<'_> {
    /// Of scenarios and swept values, pooled or not.
    pub fn combinations(&self) -> u128 {
        let swept =
            count_combinations(&self.dimensions).saturating_mul(count_combinations(&self.pooled));
        swept.saturating_mul(self.scenarios.len() as u128)
    }
}
