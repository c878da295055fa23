//! One request's results, held densely: a million values cost a million numbers, not a million
//! rows of text.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::ir::{Dimension, Heading, Series, Statistic};

#[derive(Clone, Debug, PartialEq)]
pub struct RequestResults {
    pub heading: Heading,
    /// A yield curve has `point` as its last.
    pub dimensions: Vec<Dimension>,
    /// What each year of a projection holds.
    pub yearly: Vec<Column>,
    /// What is given once: all of an equilibrium, and a projection's summaries.
    pub overall: Vec<Column>,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub series: Series,
    pub statistic: Option<Statistic>,
}

/// The results for one scenario and one combination of swept values.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub scenario: String,
    /// An index into the labels of each dimension. An unreachable yield curve lacks its `point`.
    pub label_indices: Vec<usize>,
    /// The worst of its years. An unreachable answer has no readings.
    pub status: Status,
    pub years: Vec<Period>,
    /// One for each of the request's `overall` columns.
    pub overall: Vec<Reading>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub year: i32,
    pub status: Status,
    /// One for each of the request's `yearly` columns.
    pub readings: Vec<Reading>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// Finite.
    Number(f64),
    /// A year that did not come within the years looked at.
    NotReached,
    /// This value alone has no answer, and a diagnostic says why.
    Unreachable,
    /// It has no meaning here, such as the effort of a fleet whose declared F is 0. It gets no
    /// record.
    Absent,
}

/// Whether a value is what was asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Every rule and target holds.
    #[default]
    Ok,
    /// A catch or an effort could not be taken, and the value is the nearest possible.
    Shortfall,
    /// The value is a year that did not come within the years looked at.
    NotReached,
    /// There is no value.
    Unreachable,
}

impl Status {
    /// The word in the `status` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Shortfall => "shortfall",
            Self::NotReached => "not_reached",
            Self::Unreachable => "unreachable",
        }
    }
}

impl Reading {
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The status of its record, where its year or answer has `status`. None if it gets no record.
    pub fn status(self, status: Status) -> Option<Status> {
        match self {
            Self::Number(_) => Some(status),
            Self::NotReached => Some(Status::NotReached),
            Self::Unreachable => Some(Status::Unreachable),
            Self::Absent => None,
        }
    }
}

impl RequestResults {
    pub fn scenarios(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.answers.iter().map(|answer| answer.scenario.as_str()));
        names.dedup();
        names
    }

    /// The years that the request projects, which an unreachable answer does not list.
    pub fn years(&self) -> Vec<i32> {
        let mut ranges = Vec::new();
        for answer in &self.answers {
            if let (Some(first), Some(last)) = (answer.years.first(), answer.years.last()) {
                ranges.push(first.year..=last.year);
            }
        }
        ranges.dedup();

        let years: BTreeSet<i32> = ranges.into_iter().flatten().collect();
        years.into_iter().collect()
    }

    /// The yearly ones, then the others.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.yearly.iter().chain(&self.overall)
    }

    pub fn statistics(&self) -> BTreeSet<Statistic> {
        self.columns()
            .filter_map(|column| column.statistic)
            .collect()
    }

    /// Those of any value that is given by age.
    pub fn ages(&self) -> BTreeSet<u16> {
        self.columns()
            .filter_map(|column| column.series.age)
            .collect()
    }

    pub fn is_unanswered(&self) -> bool {
        self.answers
            .iter()
            .all(|answer| answer.status == Status::Unreachable)
    }
}
