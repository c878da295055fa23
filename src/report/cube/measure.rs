//! The heading, unit and digits of one of a selection's values.

use crate::ir::{DisplayUnit, Selection, Shown};
use crate::report::number::{self, Style};

#[derive(Clone, Debug)]
pub struct Measure {
    /// With its unit.
    pub heading: String,
    pub unit: DisplayUnit,
    pub style: Style,
}

/// What the results say of one of the selection's values.
#[derive(Clone, Debug, Default)]
pub struct ValueKind {
    pub unit: String,
    /// It is a condition, so its mean over replicates stands in for a median that could only be 0
    /// or 1.
    pub is_probability: bool,
}

impl Measure {
    pub(super) fn fit(
        selection: &Selection,
        shown: &Shown,
        kind: &ValueKind,
        numbers: &[f64],
    ) -> Self {
        let unit = match &shown.unit {
            Some(unit) => unit.clone(),
            None if shown.digits.is_some() => DisplayUnit {
                name: kind.unit.clone(),
                size: 1.0,
            },
            None => number::readable_unit(&kind.unit, number::largest(numbers)),
        };
        let words = match &shown.heading {
            Some(heading) => heading.clone(),
            None => default_heading(selection, shown, kind),
        };

        Self {
            heading: number::with_unit(&words, &unit.name),
            style: Style::fit(numbers, unit.size, shown.digits),
            unit,
        }
    }

    /// A number of the results, in the unit shown.
    pub fn scaled(&self, number: f64) -> f64 {
        number / self.unit.size
    }
}

/// "east.ssb in 2032, q50"
fn default_heading(selection: &Selection, shown: &Shown, kind: &ValueKind) -> String {
    let path = shown.path();
    let mut words = selection.heading(&path).unwrap_or(&path).to_owned();

    if let Some(age) = shown.age {
        words += &format!(" {age}");
    }
    if let Some(year) = shown.year {
        words += &format!(" in {year}");
    }
    if let Some(statistic) = shown.statistic {
        words += &format!(", {statistic}");
    } else if kind.is_probability {
        words += ", mean";
    }

    words
}
