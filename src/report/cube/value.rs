//! One value of a cube, and how it compares with another.

use crate::ir::Operator;
use crate::results::{Reading, Status};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub reading: Reading,
    pub status: Status,
    /// Where the reading is a median.
    pub percentiles: Option<Percentiles>,
    pub change: Option<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percentiles {
    /// At the ends of the cube's interval.
    pub ends: [Reading; 2],
    pub quartiles: [Reading; 2],
}

/// How a value differs from that of the run before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Up,
    Down,
    /// It is new, or its status or interval changed.
    Other,
}

impl Value {
    pub(super) fn new(reading: Reading, status: Status) -> Self {
        Self {
            reading,
            status,
            percentiles: None,
            change: None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        self.reading.number()
    }

    pub fn is_median(&self) -> bool {
        self.percentiles.is_some()
    }

    /// The ends of its interval, unless they differ only by the solver's tolerance.
    pub fn spread(&self) -> Option<[Reading; 2]> {
        let [low, high] = self.percentiles?.ends;

        (!same(low, high)).then_some([low, high])
    }

    pub(super) fn percentile_readings(&self) -> impl Iterator<Item = Reading> {
        self.percentiles
            .iter()
            .flat_map(|own| [own.ends, own.quartiles])
            .flatten()
    }

    /// Percentiles of a difference cannot be had from those of its terms, so the interval goes.
    pub(super) fn against(self, base: Option<&Self>, ratio: bool) -> Self {
        let Some(base) = base else {
            return Self::new(Reading::Absent, self.status);
        };

        let reading = match (self.reading, base.reading) {
            (Reading::Number(own), Reading::Number(base)) if ratio => if_finite(own / base),
            (Reading::Number(_), _) if same(self.reading, base.reading) => Reading::Number(0.0),
            (Reading::Number(own), Reading::Number(base)) => if_finite(own - base),
            (Reading::Number(_), _) => Reading::Absent,
            (own, _) => own,
        };

        Self::new(reading, self.status.max(base.status))
    }

    pub(super) fn change_from(&self, before: Option<&Self>) -> Option<Change> {
        let Some(before) = before else {
            return Some(Change::Other);
        };

        if same(self.reading, before.reading) {
            let mut percentiles = self.percentile_readings().zip(before.percentile_readings());
            let has_moved = percentiles.any(|(now, then)| !same(now, then));
            return (has_moved || self.status != before.status).then_some(Change::Other);
        }

        match (self.number(), before.number()) {
            (Some(now), Some(then)) if now > then => Some(Change::Up),
            (Some(_), Some(_)) => Some(Change::Down),
            _ => Some(Change::Other),
        }
    }
}

fn if_finite(number: f64) -> Reading {
    if number.is_finite() {
        Reading::Number(number)
    } else {
        Reading::Absent
    }
}

/// Within the solver's tolerance.
fn same(one: Reading, other: Reading) -> bool {
    match (one, other) {
        (Reading::Number(one), Reading::Number(other)) => Operator::Equal.apply(one, other) == 1.0,
        _ => one == other,
    }
}
