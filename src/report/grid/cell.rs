//! One value of a table as text, and the notes that explain its marks.

use crate::report::cube::{Change, Percentiles, Value};
use crate::report::number::Style;
use crate::results::{Reading, Status};

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub value: Value,
    pub style: Style,
}

impl Cell {
    /// The value, and its 5th and 95th percentiles unless they add nothing.
    pub fn text(&self) -> String {
        let middle = self.reading(self.value.reading);

        match self.value.percentiles {
            Some(Percentiles { q05, q95, .. }) if q05 != q95 => {
                format!("{middle} ({} to {})", self.reading(q05), self.reading(q95))
            }
            _ => middle,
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

    pub fn falls_short(&self) -> bool {
        self.value.status == Status::Shortfall && self.value.number().is_some()
    }

    /// What follows the text.
    pub fn marks(&self) -> String {
        let shortfall = if self.falls_short() { "*" } else { "" };
        let change = match self.value.change {
            Some(Change::Up) => "↑",
            Some(Change::Down) => "↓",
            Some(Change::Other) => "•",
            None => "",
        };

        format!("{shortfall}{change}")
    }
}

pub const UNREACHABLE_NOTE: &str = "unreachable: the question has no answer.";

struct Note {
    applies: fn(&Cell) -> bool,
    text: &'static str,
}

const NOTES: [Note; 5] = [
    Note {
        applies: |cell| cell.value.is_median(),
        text: "Median (5th to 95th percentile).",
    },
    Note {
        applies: Cell::falls_short,
        text: "* shortfall: what was asked could not be taken, and this is the nearest possible.",
    },
    Note {
        applies: |cell| cell.value.reading == Reading::Unreachable,
        text: UNREACHABLE_NOTE,
    },
    Note {
        applies: |cell| cell.value.reading == Reading::NotReached,
        text: "not reached: it does not happen in the years looked at \
            (for a mean, in at least one replicate).",
    },
    Note {
        applies: |cell| cell.value.reading == Reading::Absent,
        text: "n/a: there is no value to compare with, or it is zero.",
    },
];

/// A line for each mark or word that the cells use.
pub fn legend(cells: &[&Cell]) -> Vec<String> {
    NOTES
        .iter()
        .filter(|note| cells.iter().copied().any(note.applies))
        .map(|note| note.text.to_owned())
        .collect()
}
