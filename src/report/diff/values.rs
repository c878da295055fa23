//! Matching the records of two runs, and finding where each quantity changed most.

use std::collections::HashMap;

use super::change::Change;
use crate::ir::{RequestKind, Series, Statistic, number_key};
use crate::report::words::same_name;
use crate::results::{Answer, Column, Record, RequestResults, Results, Status};

#[derive(Default)]
pub struct Comparison<'a> {
    pub compared: usize,
    pub changed: usize,
    /// For each request and series, largest first.
    pub largest: Vec<Change<'a>>,
    /// A sentence for each request with values that the other run lacks.
    pub unmatched: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub fn of(old: &'a Results, new: &'a Results) -> Self {
        let mut comparison = Self::default();

        for request in &new.requests {
            let name = &request.heading.name;
            match find_request(old, name) {
                Some(before) => comparison.add_request(before, request),
                None => comparison.unmatched.push(format!("Request {name} is new.")),
            }
        }

        for request in &old.requests {
            let name = &request.heading.name;
            if find_request(new, name).is_none() {
                comparison
                    .unmatched
                    .push(format!("Request {name} is gone."));
            }
        }

        comparison
            .largest
            .sort_by(|one, other| other.size().total_cmp(&one.size()));
        comparison
    }

    fn add_request(&mut self, old: &'a RequestResults, new: &'a RequestResults) {
        let old_answers: HashMap<_, _> = answer_keys(old).into_iter().zip(&old.answers).collect();
        let mut by_series = HashMap::new();
        let mut only_old = old.records().count();
        let mut only_new = new.records().count();

        for (key, answer) in answer_keys(new).iter().zip(&new.answers) {
            let Some(&earlier) = old_answers.get(key) else {
                continue;
            };
            let old_records: Vec<_> = old.records_of(earlier).collect();
            let new_records: Vec<_> = new.records_of(answer).collect();
            let pairs = pairs(&old_records, &new_records);

            if earlier.status == Status::Unreachable || answer.status == Status::Unreachable {
                only_old = only_old.saturating_sub(old_records.len());
                only_new -= new_records.len();
            } else {
                only_old = only_old.saturating_sub(pairs.len());
                only_new -= pairs.len();
            }

            self.compared += pairs.len();
            for change in pairs.into_iter().filter(Change::is_real) {
                self.add_change(change, &mut by_series);
            }
        }

        self.note_unmatched(&new.heading.name, only_new, "new");
        self.note_unmatched(&new.heading.name, only_old, "old");
    }

    /// `by_series` says where in `largest` each of the request's series is.
    fn add_change(
        &mut self,
        change: Change<'a>,
        by_series: &mut HashMap<Option<[&'a String; 3]>, usize>,
    ) {
        self.changed += 1;

        // The ages of a quantity share a row, as its years do.
        let series = change.series();
        let index = *by_series
            .entry(series.map(|own| [&own.area, &own.fleet, &own.quantity]))
            .or_insert(self.largest.len());
        match self.largest.get_mut(index) {
            Some(known) if change.size() > known.size() => *known = change,
            Some(_) => {}
            None => self.largest.push(change),
        }
    }

    fn note_unmatched(&mut self, request: &str, count: usize, run: &str) {
        let values = match count {
            0 => return,
            1 => "value is",
            _ => "values are",
        };

        let line = format!("Request {request}: {count} {values} only in the {run} results.");
        self.unmatched.push(line);
    }
}

fn find_request<'a>(results: &'a Results, name: &str) -> Option<&'a RequestResults> {
    results
        .requests
        .iter()
        .find(|request| same_name(&request.heading.name, name))
}

#[derive(PartialEq, Eq, Hash)]
struct AnswerKey {
    /// The swept values and the scenario.
    case: Vec<String>,
    /// Which of the answers with that case it is.
    occurrence: usize,
}

fn answer_keys(request: &RequestResults) -> Vec<AnswerKey> {
    let mut seen = HashMap::new();
    let mut keys = Vec::new();
    for answer in &request.answers {
        let case = case_of(request, answer);
        let count = seen.entry(case.clone()).or_insert(0);
        *count += 1;
        keys.push(AnswerKey {
            case,
            occurrence: *count,
        });
    }
    keys
}

/// A yield curve's `point` is left out, so that its first point meets the one answer of an
/// unreachable curve.
fn case_of(request: &RequestResults, answer: &Answer) -> Vec<String> {
    let is_curve = request.heading.kind == RequestKind::YieldCurve;
    let count = request.dimensions.len().saturating_sub(is_curve.into());

    let mut case = Vec::new();
    for (dimension, &index) in request.dimensions[..count]
        .iter()
        .zip(&answer.label_indices)
    {
        let label = &dimension.labels[index];
        let value = label.number.map_or_else(|| label.text.clone(), number_key);
        case.push(format!("{} {value}", dimension.name.to_lowercase()));
    }

    case.sort();
    case.push(answer.scenario.to_lowercase());
    case
}

#[derive(PartialEq, Eq, Hash)]
struct RecordKey {
    year: Option<i32>,
    series: Option<String>,
    statistic: Option<Statistic>,
}

impl RecordKey {
    fn of(record: &Record) -> Self {
        let series = record.column.map(|Column { series, .. }| {
            let Series {
                area,
                fleet,
                quantity,
                age,
                unit,
            } = series;
            format!("{area}.{fleet}.{quantity} {age:?} {unit}").to_lowercase()
        });

        Self {
            year: record.year,
            series,
            statistic: record.column.and_then(|column| column.statistic),
        }
    }
}

/// An unreachable answer is one record, which is set beside the first of the other answer.
fn pairs<'a>(old: &[Record<'a>], new: &[Record<'a>]) -> Vec<Change<'a>> {
    if let (Some(&old), Some(&new)) = (old.first(), new.first())
        && (old.column.is_none() || new.column.is_none())
    {
        return vec![Change { old, new }];
    }

    let before: HashMap<_, _> = old.iter().map(RecordKey::of).zip(old).collect();
    let mut pairs = Vec::new();
    for &new in new {
        if let Some(&&old) = before.get(&RecordKey::of(&new)) {
            pairs.push(Change { old, new });
        }
    }
    pairs
}
