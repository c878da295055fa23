//! Reading a stored result back.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::metadata::{FORMAT_VERSION, Metadata, RequestMetadata};
use crate::ir::{Dimension, Presentation, Series, Statistic, name_for_ages};
use crate::report::words::same_name;
use crate::results::{Answer, Column, Period, Reading, RequestResults, Results, Status};

/// Real results are dense. A file whose records leave many times more gaps than this could exhaust
/// memory.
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
    /// With the age, whose key depends on the swept names.
    #[serde(flatten)]
    swept: serde_json::Map<String, Value>,
}

/// The error completes "FILE …".
pub fn read_json(text: &str) -> Result<Results, String> {
    let Version { format_version } = serde_json::from_str(text).map_err(not_a_result)?;
    if format_version != FORMAT_VERSION {
        return Err(format!(
            "has format_version {format_version}, and this msy reads only {FORMAT_VERSION}"
        ));
    }

    let metadata: Metadata = serde_json::from_str(text).map_err(not_a_result)?;
    let Records { records } = serde_json::from_str(text).map_err(not_a_result)?;
    let scenarios = metadata.scenarios.into_iter();

    Ok(Results {
        requests: requests(metadata.requests, records).map_err(not_a_result)?,
        stock: metadata.stock,
        input_hash: metadata.input_hash,
        checks: metadata.checks,
        scenarios: scenarios.map(|own| (own.name, own.rules)).collect(),
        messages: metadata.messages,
        assumptions: metadata.assumptions,
        presentation: Presentation::default(),
    })
}

fn not_a_result(cause: impl std::fmt::Display) -> String {
    format!("is not a result that `msy run --format json` wrote: {cause}")
}

fn requests(
    listed: Vec<RequestMetadata>,
    records: Vec<Stored>,
) -> Result<Vec<RequestResults>, String> {
    let age_key = name_for_ages(listed.iter().flat_map(|request| &request.sweeps));
    let mut builders: Vec<_> = listed.into_iter().map(Builder::new).collect();
    let mut room = (records.len() + (1 << 14)) * GAPS_FOR_EACH_RECORD;

    for (index, record) in records.into_iter().enumerate() {
        let added = add_to_its_request(&mut builders, record, &age_key)
            .map_err(|fault| format!("record {} {fault}", index + 1))?;
        room = room
            .checked_sub(added)
            .ok_or("its records do not form tables")?;
    }

    Ok(builders
        .into_iter()
        .map(|builder| builder.request)
        .collect())
}

fn add_to_its_request(
    builders: &mut [Builder],
    record: Stored,
    age_key: &str,
) -> Result<usize, &'static str> {
    for builder in builders {
        if builder.request.heading.name == record.request {
            return builder.add(record, age_key);
        }
    }

    Err("names a request that is not listed")
}

impl Stored {
    fn age(&self, key: &str) -> Result<Option<u16>, &'static str> {
        let stored = self.swept.get(key).unwrap_or(&Value::Null);

        Option::deserialize(stored).map_err(|_| "has an age that is not a whole number")
    }

    /// As [`label_indices_by_value`] has it.
    fn swept_value(&self, name: &str) -> Option<String> {
        let (_, value) = self.swept.iter().find(|(own, _)| same_name(own, name))?;

        match value.as_f64() {
            Some(number) => Some(number.to_string()),
            None => value.as_str().map(str::to_owned),
        }
    }
}

/// The first label that is written as each JSON value.
fn label_indices_by_value(dimension: &Dimension) -> HashMap<String, usize> {
    let mut indices = HashMap::new();
    for (index, label) in dimension.labels.iter().enumerate() {
        let value = match label.number {
            Some(number) => number.to_string(),
            None => label.text.clone(),
        };
        indices.entry(value).or_insert(index);
    }
    indices
}

struct Builder {
    request: RequestResults,
    /// For each dimension.
    labels: Vec<HashMap<String, usize>>,
    /// By whether it is yearly.
    columns: HashMap<(bool, Series, Option<Statistic>), usize>,
}

impl Builder {
    fn new(RequestMetadata { heading, sweeps }: RequestMetadata) -> Self {
        Self {
            labels: sweeps.iter().map(label_indices_by_value).collect(),
            columns: HashMap::new(),
            request: RequestResults {
                heading,
                dimensions: sweeps,
                yearly: Vec::new(),
                overall: Vec::new(),
                answers: Vec::new(),
            },
        }
    }

    /// Returns how many readings were added, gaps included.
    fn add(&mut self, record: Stored, age_key: &str) -> Result<usize, &'static str> {
        let age = record.age(age_key)?;
        let mut blank = Answer {
            label_indices: self.label_indices(&record)?,
            scenario: record.scenario,
            status: Status::Ok,
            years: Vec::new(),
            overall: Vec::new(),
        };

        let Some(quantity) = record.quantity else {
            if record.status != Status::Unreachable {
                return Err("has no quantity");
            }
            blank.status = Status::Unreachable;
            self.request.answers.push(blank);
            return Ok(0);
        };

        let reading = reading(record.value, record.status)?;
        let series = Series {
            area: record.area.unwrap_or_default(),
            fleet: record.fleet.unwrap_or_default(),
            quantity,
            age,
            unit: record.unit.unwrap_or_default(),
        };
        let column = self.column(record.year.is_some(), series, record.statistic);

        let answers = &mut self.request.answers;
        let mut answer = answers
            .pop_if(|last| is_same_case(last, &blank) && has_room(last, record.year, column))
            .unwrap_or(blank);
        let readings = readings_of(&mut answer, record.year, record.status);
        let added = (column + 1).saturating_sub(readings.len());
        readings.resize(readings.len() + added, Reading::Absent);
        readings[column] = reading;
        answers.push(answer);

        Ok(added)
    }

    fn label_indices(&self, record: &Stored) -> Result<Vec<usize>, &'static str> {
        let mut indices = Vec::new();
        for (dimension, labels) in self.request.dimensions.iter().zip(&self.labels) {
            let Some(value) = record.swept_value(&dimension.name) else {
                break;
            };
            let index = labels
                .get(&value)
                .ok_or("has a swept value that is not listed")?;
            indices.push(*index);
        }

        Ok(indices)
    }

    fn column(&mut self, yearly: bool, series: Series, statistic: Option<Statistic>) -> usize {
        let columns = if yearly {
            &mut self.request.yearly
        } else {
            &mut self.request.overall
        };

        let key = (yearly, series.clone(), statistic);
        *self.columns.entry(key).or_insert_with(|| {
            columns.push(Column { series, statistic });
            columns.len() - 1
        })
    }
}

fn reading(value: Option<f64>, status: Status) -> Result<Reading, &'static str> {
    match (value, status) {
        (Some(value), Status::Ok | Status::Shortfall) => Ok(Reading::Number(value)),
        (None, Status::NotReached) => Ok(Reading::NotReached),
        (None, Status::Unreachable) => Ok(Reading::Unreachable),
        _ => Err("has a value that does not fit its status"),
    }
}

fn is_same_case(one: &Answer, other: &Answer) -> bool {
    one.scenario == other.scenario && one.label_indices == other.label_indices
}

/// A sweep may give one value twice, so a reading that is already there begins another answer.
fn has_room(answer: &Answer, year: Option<i32>, column: usize) -> bool {
    if answer.status == Status::Unreachable {
        return false;
    }

    let readings = match (year, answer.years.last()) {
        (None, _) => &answer.overall,
        (Some(year), Some(last)) if year == last.year => &last.readings,
        (Some(year), last) => return last.is_none_or(|last| year > last.year),
    };
    readings
        .get(column)
        .is_none_or(|&reading| reading == Reading::Absent)
}

/// Where a record's reading goes. Its year and its answer take on a shortfall.
fn readings_of(answer: &mut Answer, year: Option<i32>, status: Status) -> &mut Vec<Reading> {
    let status = match status {
        Status::Shortfall => Status::Shortfall,
        _ => Status::Ok,
    };
    answer.status = answer.status.max(status);

    let Some(year) = year else {
        return &mut answer.overall;
    };
    if answer.years.last().is_none_or(|last| last.year != year) {
        answer.years.push(Period {
            year,
            status,
            readings: Vec::new(),
        });
    }

    let last = answer.years.len() - 1;
    let period = &mut answer.years[last];
    period.status = period.status.max(status);
    &mut period.readings
}
