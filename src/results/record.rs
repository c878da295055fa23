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
        let label_indices = self
            .request
            .dimensions
            .iter()
            .zip(&self.answer.label_indices);
        label_indices.map(|(dimension, &index)| (dimension, &dimension.labels[index]))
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
        let row = move |year, status, columns: &'a [Column], readings: &'a [Reading]| {
            columns
                .iter()
                .zip(readings)
                .filter_map(move |(column, reading)| {
                    let status = match reading {
                        Reading::Number(_) => status,
                        Reading::NotReached => Status::NotReached,
                        Reading::Unreachable => Status::Unreachable,
                        Reading::Absent => return None,
                    };
                    Some(Record {
                        year,
                        column: Some(column),
                        value: reading.number(),
                        status,
                        ..blank
                    })
                })
        };
        let years = answer.years.iter();
        let yearly = years.flat_map(move |period| {
            row(
                Some(period.year),
                period.status,
                &self.yearly,
                &period.readings,
            )
        });
        let unreachable = (answer.status == Status::Unreachable).then_some(blank);
        yearly
            .chain(row(None, answer.status, &self.overall, &answer.overall))
            .chain(unreachable)
    }
}
