//! A selection of results, each value at its place on every axis. Tables and charts are both views of this.

mod compare;
mod gather;
mod side;

use std::collections::BTreeSet;

pub use gather::years_of;
pub use side::{NOWHERE, Side};

use super::number::{self, Style};
use crate::ir::{Axis, DisplayUnit, Selection, Shown};
use crate::results::{Reading, Status};

/// The first two sides.
pub const REQUEST: usize = 0;
pub const SCENARIO: usize = 1;

pub struct Cube {
    /// Request, scenario, swept names, year, area, fleet, statistic, quantity.
    pub sides: Vec<Side>,
    pub facts: Vec<Fact>,
    /// One for each of the selection's values.
    pub measures: Vec<Measure>,
}

pub struct Fact {
    /// An index into the levels of each side, or [`NOWHERE`].
    pub place: Vec<usize>,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub reading: Reading,
    pub status: Status,
    /// Where the reading is a median: the 5th, 25th, 75th and 95th percentiles.
    pub spread: Option<[Reading; 4]>,
    pub change: Option<Change>,
}

/// How a value differs from that of the run before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Up,
    Down,
    /// It is new, or its status or interval changed.
    Other,
}

/// How one of the selection's values is named and written.
#[derive(Clone, Debug)]
pub struct Measure {
    /// With its unit.
    pub heading: String,
    pub unit: DisplayUnit,
    pub style: Style,
}

impl Cube {
    pub fn side_of(&self, axis: &Axis) -> Option<usize> {
        self.sides.iter().position(|side| side.axis == *axis)
    }

    pub fn quantity_side(&self) -> usize {
        self.sides.len() - 1
    }

    pub fn measure_of(&self, fact: &Fact) -> &Measure {
        &self.measures[fact.place[self.quantity_side()]]
    }

    /// The places in use on a side, rising. An axis that does not apply to a value is no place; a total is one.
    pub fn used(&self, side: usize) -> Vec<usize> {
        let has_total = self.sides[side].has_total;
        let places = self
            .facts
            .iter()
            .map(|fact| fact.place[side])
            .filter(|&place| has_total || place != NOWHERE);
        places.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The sides, other than `taken`, on which the values differ. A view must show every one of them.
    pub fn left_over(&self, taken: &[usize]) -> Vec<usize> {
        let is_implied = |side: usize| side == REQUEST && self.sources(taken).is_some();
        (0..self.sides.len())
            .filter(|&side| {
                !taken.contains(&side) && self.used(side).len() > 1 && !is_implied(side)
            })
            .collect()
    }

    /// "base from a, linked from b", where several requests are not placed but each placed scenario has only one.
    fn sources(&self, taken: &[usize]) -> Option<String> {
        let pairs: BTreeSet<_> = self
            .facts
            .iter()
            .map(|fact| (fact.place[REQUEST], fact.place[SCENARIO]))
            .collect();
        let is_open =
            !taken.contains(&REQUEST) && taken.contains(&SCENARIO) && self.used(REQUEST).len() > 1;
        let pairs = Vec::from_iter(pairs);
        let source = |run: &[(usize, usize)]| {
            let scenarios: Vec<_> = run
                .iter()
                .map(|&(_, scenario)| self.sides[SCENARIO].label(scenario))
                .collect();
            format!(
                "{} from {}",
                scenarios.join(", "),
                self.sides[REQUEST].label(run[0].0)
            )
        };
        let sources = pairs.chunk_by(|one, other| one.0 == other.0).map(source);
        (is_open && pairs.len() == self.used(SCENARIO).len())
            .then(|| sources.collect::<Vec<_>>().join("; "))
    }

    /// What all the values share on the sides not `taken`: "scenario base", "year 2032".
    pub fn context(&self, taken: &[usize]) -> Vec<String> {
        let shared = |(index, side): (usize, &Side)| match self.used(index)[..] {
            [place] if place != NOWHERE && !taken.contains(&index) => match side.axis {
                Axis::Request | Axis::Quantity => None,
                Axis::Scenario if side.is_incidental || side.key(place) == "default" => None,
                Axis::Swept(_) => Some(side.phrase(place)),
                _ => Some(format!("{} {}", side.title, side.label(place))),
            },
            _ => None,
        };
        self.sides
            .iter()
            .enumerate()
            .filter_map(shared)
            .chain(self.sources(taken))
            .collect()
    }

    /// Fits units and digits to the numbers at hand. `natures` has one for each of the selection's values.
    fn describe(&mut self, selection: &Selection, natures: &[Nature]) {
        let quantity = self.quantity_side();
        let mut numbers = vec![Vec::new(); natures.len()];
        for fact in &self.facts {
            let readings = fact
                .value
                .spread
                .into_iter()
                .flatten()
                .chain([fact.value.reading]);
            numbers[fact.place[quantity]].extend(readings.filter_map(Reading::number));
        }
        let described = selection.values.iter().zip(natures).zip(&numbers);
        self.measures = described
            .map(|((shown, nature), numbers)| nature.measure(selection, shown, numbers))
            .collect();
        for (level, measure) in self.sides[quantity].levels.iter_mut().zip(&self.measures) {
            level.label.clone_from(&measure.heading);
        }
    }
}

/// What the results say of one of the selection's values.
#[derive(Clone, Debug, Default)]
struct Nature {
    unit: String,
    /// It is a condition, so its mean over replicates stands in for a median that could only be 0 or 1.
    is_chance: bool,
}

impl Nature {
    fn measure(&self, selection: &Selection, shown: &Shown, numbers: &[f64]) -> Measure {
        let unit = shown.unit.clone().unwrap_or_else(|| match shown.digits {
            Some(_) => DisplayUnit {
                name: self.unit.clone(),
                size: 1.0,
            },
            None => number::readable_unit(&self.unit, number::largest(numbers)),
        });
        let words = shown.heading.clone().unwrap_or_else(|| {
            let path = shown.path();
            let year = shown
                .year
                .map(|year| format!(" in {year}"))
                .unwrap_or_default();
            let statistic = shown
                .statistic
                .map(|statistic| statistic.name())
                .or(self.is_chance.then_some("mean"));
            let statistic = statistic
                .map(|name| format!(", {name}"))
                .unwrap_or_default();
            format!(
                "{}{year}{statistic}",
                selection.heading(&path).unwrap_or(&path)
            )
        });
        let style = Style::fit(numbers, unit.size, shown.digits);
        Measure {
            heading: number::with_unit(&words, &unit.name),
            unit,
            style,
        }
    }
}
