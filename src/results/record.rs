//! The tidy view of results: one value a record.

use super::{Answer, Column, Reading, RequestResults, Status};
use crate::ir::{Dimension, Label};

#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub request: &'a RequestResults,
    pub answer: &'a Answer,
    pub year: Option<i32>,
    /// None in the one record of an unreachable answer.
    pub column: Option<&'a Column>,
    pub value: Option<f64>,
    pub status: Status,
}

impl<'a> Record<'a> {
    pub fn swept(&self) -> impl Iterator<Item = (&'a Dimension, &'a Label)> + use<'a> {
        let dimensions = self.request.dimensions.iter();

        dimensions
            .zip(&self.answer.label_indices)
            .map(|(dimension, &index)| (dimension, &dimension.labels[index]))
    }

    /// A record like this one for each reading that is not absent.
    fn with_readings(
        self,
        columns: &'a [Column],
        readings: &'a [Reading],
    ) -> impl Iterator<Item = Self> {
        columns
            .iter()
            .zip(readings)
            .filter_map(move |(column, reading)| {
                Some(Self {
                    column: Some(column),
                    value: reading.number(),
                    status: reading.status(self.status)?,
                    ..self
                })
            })
    }
}

impl RequestResults {
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.answers
            .iter()
            .flat_map(|answer| self.records_of(answer))
    }

    pub fn records_of<'a>(&'a self, answer: &'a Answer) -> impl Iterator<Item = Record<'a>> {
        let blank = Record {
            request: self,
            answer,
            year: None,
            column: None,
            value: None,
            status: answer.status,
        };

        let yearly = answer.years.iter().flat_map(move |period| {
            let of_year = Record {
                year: Some(period.year),
                status: period.status,
                ..blank
            };
            of_year.with_readings(&self.yearly, &period.readings)
        });
        let overall = blank.with_readings(&self.overall, &answer.overall);
        let unreachable = (answer.status == Status::Unreachable).then_some(blank);

        yearly.chain(overall).chain(unreachable)
    }
}
