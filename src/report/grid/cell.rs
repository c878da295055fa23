//! One value of a table as text, and the notes that explain its marks.

use crate::report::cube::{Change, Interval, Value};
use crate::report::number::Style;
use crate::results::{Reading, Status};

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub value: Value,
    pub style: Style,
}

impl Cell {
    /// The value, and the ends of its interval unless they add nothing.
    pub fn text(&self) -> String {
        let middle = self.reading(self.value.reading);

        match self.value.spread() {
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

const NOTES: [Note; 4] = [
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
pub fn legend(cells: &[&Cell], interval: Interval) -> Vec<String> {
    let mut lines = Vec::new();

    if cells.iter().any(|cell| cell.value.is_median()) {
        let [low, high] = interval.ordinals();
        lines.push(format!("Median ({low} to {high} percentile)."));
    }

    for note in NOTES {
        if cells.iter().copied().any(note.applies) {
            lines.push(note.text.to_owned());
        }
    }
    lines
}
