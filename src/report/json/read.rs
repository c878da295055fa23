//! Reading a stored result back.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::{FORMAT_VERSION, Metadata, RequestMetadata};
use crate::ir::{Dimension, Label, Presentation, Series, Statistic};
use crate::results::{Answer, Column, Period, Reading, RequestResults, Results, Status};

/// Real results are dense. A file whose records leave many times more gaps than this could exhaust memory.
const GAPS_FOR_EACH_RECORD: usize = 64;

#[derive(Deserialize)]
struct Version {
    format_version: u64,
}

#[derive(Deserialize)]
struct Records {
    records: Vec<Stored>,
}

#[derive(Deserialize)]
struct Stored {
    request: String,
    scenario: String,
    year: Option<i32>,
    area: Option<String>,
    fleet: Option<String>,
    quantity: Option<String>,
    statistic: Option<Statistic>,
    value: Option<f64>,
    unit: Option<String>,
    status: Status,
    #[serde(flatten)]
    swept: serde_json::Map<String, Value>,
}

/// The error completes "FILE …".
pub fn read_json(text: &str) -> Result<Results, String> {
    let foreign =
        |cause: String| format!("is not a result that `msy run --format json` wrote: {cause}");
    let Version { format_version } =
        serde_json::from_str(text).map_err(|error| foreign(error.to_string()))?;
    if format_version != FORMAT_VERSION {
        return Err(format!(
            "has format_version {format_version}, and this msy reads only {FORMAT_VERSION}"
        ));
    }
    let metadata: Metadata =
        serde_json::from_str(text).map_err(|error| foreign(error.to_string()))?;
    let Records { records } =
        serde_json::from_str(text).map_err(|error| foreign(error.to_string()))?;
    Ok(Results {
        requests: requests(metadata.requests, records).map_err(foreign)?,
        stock: metadata.stock,
        input_hash: metadata.input_hash,
        checks: metadata.checks,
        scenarios: metadata
            .scenarios
            .into_iter()
            .map(|scenario| (scenario.name, scenario.rules))
            .collect(),
        messages: metadata.messages,
        assumptions: metadata.assumptions,
        presentation: Presentation::default(),
    })
}

fn requests(
    listed: Vec<RequestMetadata>,
    records: Vec<Stored>,
) -> Result<Vec<RequestResults>, String> {
    let mut builders: Vec<_> = listed.into_iter().map(Builder::new).collect();
    let mut room = (records.len() + (1 << 14)) * GAPS_FOR_EACH_RECORD;
    for (index, record) in records.into_iter().enumerate() {
        let builder = builders
            .iter_mut()
            .find(|builder| builder.request.heading.name == record.request);
        let added = builder
            .ok_or("names a request that is not listed")
            .and_then(|builder| builder.add(record));
        let added = added.map_err(|fault| format!("record {} {fault}", index + 1))?;
        room = room
            .checked_sub(added)
            .ok_or("its records do not form tables")?;
    }
    Ok(builders
        .into_iter()
        .map(|builder| builder.request)
        .collect())
}

struct Builder {
    request: RequestResults,
    /// For each dimension, the first label that is written as each JSON value.
    labels: Vec<HashMap<String, usize>>,
    /// By whether it is yearly.
    columns: HashMap<(bool, Series, Option<Statistic>), usize>,
}

impl Builder {
    fn new(RequestMetadata { heading, sweeps }: RequestMetadata) -> Self {
        let written = |label: &Label| {
            label
                .number
                .map_or_else(|| label.text.clone(), |number| number.to_string())
        };
        let places = |sweep: &Dimension| {
            sweep
                .labels
                .iter()
                .map(written)
                .zip(0..sweep.labels.len())
                .rev()
                .collect()
        };
        let labels = sweeps.iter().map(places).collect();
        let request = RequestResults {
            heading,
            dimensions: sweeps,
            yearly: vec![],
            overall: vec![],
            answers: vec![],
        };
        Self {
            request,
            labels,
            columns: HashMap::new(),
        }
    }

    /// Returns how many readings were added, gaps included.
    fn add(&mut self, record: Stored) -> Result<usize, &'static str> {
        let cell = self.cell(&record)?;
        let Stored {
            scenario,
            year,
            status,
            ..
        } = record;
        let blank = Answer {
            scenario,
            label_indices: cell,
            status: Status::Ok,
            years: Vec::new(),
            overall: Vec::new(),
        };
        let Some(quantity) = record.quantity else {
            self.request.answers.push(Answer {
                status: Status::Unreachable,
                ..blank
            });
            return if status == Status::Unreachable {
                Ok(0)
            } else {
                Err("has no quantity")
            };
        };
        let reading = match (record.value, status) {
            (Some(value), Status::Ok | Status::Shortfall) => Reading::Number(value),
            (None, Status::NotReached) => Reading::NotReached,
            (None, Status::Unreachable) => Reading::Unreachable,
            _ => return Err("has a value that does not fit its status"),
        };
        let [area, fleet, unit] =
            [record.area, record.fleet, record.unit].map(Option::unwrap_or_default);
        let column = self.column(
            year.is_some(),
            Series {
                area,
                fleet,
                quantity,
                unit,
            },
            record.statistic,
        );
        let answers = &mut self.request.answers;
        let mut answer = answers
            .pop_if(|answer| continues(answer, &blank, year, column))
            .unwrap_or(blank);
        let added = place(&mut answer, year, column, reading, status);
        answers.push(answer);
        Ok(added)
    }

    fn cell(&self, record: &Stored) -> Result<Vec<usize>, &'static str> {
        let written = |dimension: &Dimension| {
            let (_, value) = record
                .swept
                .iter()
                .find(|(name, _)| name.to_lowercase() == dimension.name.to_lowercase())?;
            value
                .as_f64()
                .map(|number| number.to_string())
                .or(value.as_str().map(str::to_owned))
        };
        let values = self
            .request
            .dimensions
            .iter()
            .map_while(written)
            .zip(&self.labels);
        values
            .map(|(value, labels)| {
                labels
                    .get(&value)
                    .copied()
                    .ok_or("has a swept value that is not listed")
            })
            .collect()
    }

    fn column(&mut self, yearly: bool, series: Series, statistic: Option<Statistic>) -> usize {
        let columns = if yearly {
            &mut self.request.yearly
        } else {
            &mut self.request.overall
        };
        *self
            .columns
            .entry((yearly, series.clone(), statistic))
            .or_insert_with(|| {
                columns.push(Column { series, statistic });
                columns.len() - 1
            })
    }
}

/// A sweep may give one value twice, so a place that is already filled begins another answer.
fn continues(answer: &Answer, next: &Answer, year: Option<i32>, column: usize) -> bool {
    let is_free = |readings: &[Reading]| {
        readings
            .get(column)
            .is_none_or(|&reading| reading == Reading::Absent)
    };
    let has_room = match (year, answer.years.last()) {
        (None, _) => is_free(&answer.overall),
        (Some(year), Some(last)) => {
            year > last.year || (year == last.year && is_free(&last.readings))
        }
        (Some(_), None) => true,
    };
    answer.status != Status::Unreachable
        && (&answer.scenario, &answer.label_indices) == (&next.scenario, &next.label_indices)
        && has_room
}

fn place(
    answer: &mut Answer,
    year: Option<i32>,
    column: usize,
    reading: Reading,
    status: Status,
) -> usize {
    let status = if status == Status::Shortfall {
        status
    } else {
        Status::Ok
    };
    answer.status = answer.status.max(status);
    if let Some(year) =
        year.filter(|&year| answer.years.last().is_none_or(|last| last.year != year))
    {
        answer.years.push(Period {
            year,
            status,
            readings: Vec::new(),
        });
    }
    let readings = match answer.years.last_mut().filter(|_| year.is_some()) {
        Some(period) => {
            period.status = period.status.max(status);
            &mut period.readings
        }
        None => &mut answer.overall,
    };
    let added = (column + 1).saturating_sub(readings.len());
    readings.resize(readings.len() + added, Reading::Absent);
    readings[column] = reading;
    added
}
