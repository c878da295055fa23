//! One value of a table as text, and the notes that explain its marks.

use crate::report::cube::{Change, Value};
use crate::report::number::Style;
use crate::results::{Reading, Status};

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub value: Value,
    pub style: Style,
}

impl Cell {
    /// The value, and its interval where it has one.
    pub fn text(&self) -> String {
        let middle = self.reading(self.value.reading);
        match self.interval() {
            Some([low, high]) => {
                format!("{middle} ({} to {})", self.reading(low), self.reading(high))
            }
            None => middle,
        }
    }

    pub fn reading(&self, reading: Reading) -> String {
        match reading {
            Reading::Number(number) => self.style.text(number),
            Reading::NotReached => "not reached".into(),
            Reading::Unreachable => "unreachable".into(),
            Reading::Absent => "n/a".into(),
        }
    }

    /// The 5th and 95th percentiles, unless they add nothing.
    fn interval(&self) -> Option<[Reading; 2]> {
        self.value
            .spread
            .map(|[low, .., high]| [low, high])
            .filter(|[low, high]| low != high)
    }

    pub fn falls_short(&self) -> bool {
        self.value.status == Status::Shortfall && self.value.reading.number().is_some()
    }

    /// What follows the text.
    pub fn marks(&self) -> String {
        let change = match self.value.change {
            Some(Change::Up) => "↑",
            Some(Change::Down) => "↓",
            Some(Change::Other) => "•",
            None => "",
        };
        format!("{}{change}", if self.falls_short() { "*" } else { "" })
    }
}

type Applies = fn(&Cell) -> bool;

const NOTES: [(Applies, &str); 5] = [
    (
        |cell| cell.value.spread.is_some(),
        "Median (5th to 95th percentile).",
    ),
    (
        Cell::falls_short,
        "* shortfall: what was asked could not be taken, and this is the nearest possible.",
    ),
    (
        |cell| cell.value.reading == Reading::Unreachable,
        "unreachable: the question has no answer.",
    ),
    (
        |cell| cell.value.reading == Reading::NotReached,
        "not reached: it does not happen in the years looked at (for a mean, in at least one replicate).",
    ),
    (
        |cell| cell.value.reading == Reading::Absent,
        "n/a: there is no value to compare with, or it is zero.",
    ),
];

impl super::Grid {
    /// A line for each mark or word that the cells use.
    pub(super) fn legend(&self) -> Vec<String> {
        NOTES
            .iter()
            .filter(|(applies, _)| self.cells().any(applies))
            .map(|&(_, note)| note.to_owned())
            .collect()
    }
}
