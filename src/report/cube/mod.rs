//! A selection of results as a data cube: each value at its level of every factor. Tables and
//! charts are both views of this.

mod compare;
mod factor;
mod gather;
mod interval;
mod measure;
mod probability;
mod value;

use std::collections::BTreeSet;

pub use factor::{Factor, NO_LEVEL};
pub use interval::Interval;
pub use measure::Measure;
pub use value::{Change, Percentiles, Value};

use crate::ir::Axis;

/// The first two factors.
pub const REQUEST: usize = 0;
pub const SCENARIO: usize = 1;

pub struct Cube {
    /// Request, scenario, swept names, year, age, area, fleet, statistic, quantity.
    pub factors: Vec<Factor>,
    pub data: Vec<Datum>,
    /// The places that have no value, such as the years in which a `let` is blank.
    blanks: Vec<Datum>,
    /// One for each of the selection's values.
    pub measures: Vec<Measure>,
    /// Of each value that is a median.
    pub interval: Interval,
}

pub struct Datum {
    /// An index into the levels of each factor, or [`NO_LEVEL`].
    pub levels: Vec<usize>,
    pub value: Value,
}

impl Datum {
    pub fn levels_of(&self, factors: &[usize]) -> Vec<usize> {
        factors.iter().map(|&factor| self.levels[factor]).collect()
    }

    pub fn levels_but_quantity(&self) -> &[usize] {
        &self.levels[..self.levels.len() - 1]
    }

    /// An index into the selection's values.
    pub fn quantity(&self) -> usize {
        self.levels[self.levels.len() - 1]
    }
}

/// The combinations of levels that the data have on these factors, in order.
pub fn combinations<'a>(
    data: impl IntoIterator<Item = &'a Datum>,
    factors: &[usize],
) -> Vec<Vec<usize>> {
    let combinations = data.into_iter().map(|datum| datum.levels_of(factors));
    BTreeSet::from_iter(combinations).into_iter().collect()
}

impl Cube {
    pub fn factor_of(&self, axis: &Axis) -> Option<usize> {
        self.factors.iter().position(|factor| factor.axis == *axis)
    }

    pub fn factors_of(&self, axes: &[Axis]) -> Vec<usize> {
        axes.iter()
            .filter_map(|axis| self.factor_of(axis))
            .collect()
    }

    pub fn quantity_factor(&self) -> usize {
        self.factors.len() - 1
    }

    pub fn measure_of(&self, datum: &Datum) -> &Measure {
        &self.measures[datum.quantity()]
    }

    /// Values that differ only `along` one factor, with the blanks that a line must not cross.
    pub fn with_blanks<'a>(&'a self, line: &[&'a Datum], along: usize) -> Vec<&'a Datum> {
        let blanks = self.blanks.iter().filter(|blank| {
            let pairs = blank.levels.iter().zip(&line[0].levels);
            pairs
                .enumerate()
                .all(|(factor, (own, other))| factor == along || own == other)
        });

        line.iter().copied().chain(blanks).collect()
    }

    /// Rising. A total counts as a level, but a factor that does not apply to a value gives none.
    pub fn levels_in_use(&self, factor: usize) -> Vec<usize> {
        let mut levels: BTreeSet<_> = self.data.iter().map(|datum| datum.levels[factor]).collect();
        if !self.factors[factor].has_total {
            levels.remove(&NO_LEVEL);
        }

        levels.into_iter().collect()
    }

    /// The factors, other than `shown`, on which the values differ. A view must show them too.
    pub fn left_over(&self, shown: &[usize]) -> Vec<usize> {
        let mut factors: Vec<_> = (0..self.factors.len()).collect();
        factors.retain(|factor| !shown.contains(factor) && self.levels_in_use(*factor).len() > 1);
        if self.sources(shown).is_some() {
            factors.retain(|&factor| factor != REQUEST);
        }
        factors
    }

    /// What all the values share on the factors not `shown`: "scenario base", "year 2032".
    pub fn context(&self, shown: &[usize]) -> Vec<String> {
        let mut phrases = Vec::new();
        for (index, factor) in self.factors.iter().enumerate() {
            if !shown.contains(&index)
                && let [level] = self.levels_in_use(index)[..]
            {
                phrases.extend(factor.caption(level));
            }
        }

        phrases.extend(self.sources(shown));
        phrases
    }

    /// "base from a; linked from b", where scenarios are shown and their several requests are not,
    /// but each scenario has only one.
    fn sources(&self, shown: &[usize]) -> Option<String> {
        if shown.contains(&REQUEST)
            || !shown.contains(&SCENARIO)
            || self.levels_in_use(REQUEST).len() <= 1
        {
            return None;
        }

        let pairs = combinations(&self.data, &[REQUEST, SCENARIO]);
        if pairs.len() != self.levels_in_use(SCENARIO).len() {
            return None;
        }

        let mut sources = Vec::new();
        for of_request in pairs.chunk_by(|one, other| one[REQUEST] == other[REQUEST]) {
            let request = self.factors[REQUEST].label(of_request[0][REQUEST]);
            let scenarios: Vec<_> = of_request
                .iter()
                .map(|pair| self.factors[SCENARIO].label(pair[SCENARIO]))
                .collect();
            sources.push(format!("{} from {request}", scenarios.join(", ")));
        }

        Some(sources.join("; "))
    }
}
