//! From outcomes to results.

use super::outcome::{Layout, Outcome};
use super::schedule::Outcomes;
use crate::ir::{Dimension, Entry, Finding, Formula, Output, RequestId, RequestKind};
use crate::results::{Answer, Column, Period, Reading, RequestResults, Status};

/// A reported value: its place in an outcome, and what NaN means there.
type Slot = (usize, Reading);

pub fn request_results(outcomes: &Outcomes, request: RequestId) -> RequestResults {
    let layout = &outcomes.layouts[request];
    let is_short = |entry: &Entry| {
        outcomes.by_case[entry.case]
            .as_ref()
            .is_some_and(|outcome| outcome.short)
    };
    let falls_short = layout.request.entries.iter().any(is_short);
    // Whatever `keep` says, statistics that include shortfalls come with their count.
    let is_shown = |output: &Output| {
        output.reported
            || (falls_short
                && matches!(
                    output.formula,
                    Formula::Finding(Finding::ShortfallReplicates)
                ))
    };
    let ((periodic_columns, periodic), (overall_columns, overall)) = (
        columns(layout, true, is_shown),
        columns(layout, false, is_shown),
    );
    let request = layout.request;
    let entries = request
        .entries
        .iter()
        .filter_map(|entry| Some((entry, outcomes.by_case[entry.case].as_deref()?)));
    let answers = entries
        .map(|(entry, outcome)| answer(entry, outcome, layout.period_width, &periodic, &overall));
    let results = RequestResults {
        heading: request.heading.clone(),
        dimensions: request.dimensions.clone(),
        yearly: periodic_columns,
        overall: overall_columns,
        answers: answers.collect(),
    };
    match request.heading.kind {
        RequestKind::YieldCurve => with_an_answer_a_point(results),
        RequestKind::Network | RequestKind::Decision => with_rows_as_answers(results),
        _ => results,
    }
}

fn with_rows_as_answers(mut results: RequestResults) -> RequestResults {
    results.overall = std::mem::take(&mut results.yearly);
    let is_empty = |answer: &Answer| {
        answer.status != Status::Unreachable
            && answer
                .overall
                .iter()
                .all(|&reading| reading == Reading::Absent)
    };
    results.answers.retain(|answer| !is_empty(answer));
    results
}

fn columns(
    layout: &Layout,
    periodic: bool,
    is_shown: impl Fn(&Output) -> bool,
) -> (Vec<Column>, Vec<Slot>) {
    let (mut columns, mut slots) = (Vec::new(), Vec::new());
    let outputs = layout.request.outputs.iter().zip(&layout.places);
    for (output, places) in
        outputs.filter(|(output, _)| is_shown(output) && layout.is_periodic(output) == periodic)
    {
        let undefined =
            if let Formula::Measure(_) | Formula::Finding(Finding::InSomeRows) = output.formula {
                Reading::Absent
            } else {
                Reading::Unreachable
            };
        for (index, place) in places.clone().enumerate() {
            columns.push(Column {
                series: output.series.clone(),
                statistic: layout.statistics_of(&output.formula).get(index).copied(),
            });
            slots.push((place, undefined));
        }
    }
    (columns, slots)
}

fn answer(
    entry: &Entry,
    outcome: &Outcome,
    period_width: usize,
    periodic: &[Slot],
    overall: &[Slot],
) -> Answer {
    let (scenario, label_indices) = (entry.scenario.clone(), entry.label_indices.clone());
    if outcome.unreachable {
        return Answer {
            scenario,
            label_indices,
            status: Status::Unreachable,
            years: Vec::new(),
            overall: Vec::new(),
        };
    }
    let status = |short| if short { Status::Shortfall } else { Status::Ok };
    let period = |(index, &short): (usize, &bool)| Period {
        year: outcome.first_year + index as i32,
        status: status(short),
        readings: readings(&outcome.by_period[index * period_width..], periodic),
    };
    if let Some(row) = entry.row {
        let Period {
            status, readings, ..
        } = period((row, &outcome.short_by_period[row]));
        return Answer {
            scenario,
            label_indices,
            status,
            years: Vec::new(),
            overall: readings,
        };
    }
    let years = outcome
        .short_by_period
        .iter()
        .enumerate()
        .map(period)
        .collect();
    Answer {
        scenario,
        label_indices,
        status: status(outcome.short),
        years,
        overall: readings(&outcome.overall, overall),
    }
}

fn readings(values: &[f64], slots: &[Slot]) -> Vec<Reading> {
    let reading = |&(place, undefined): &Slot| match values[place] {
        // Adding zero turns −0 into 0.
        value if value.is_finite() => Reading::Number(value + 0.0),
        value if value.is_nan() => undefined,
        _ => Reading::NotReached,
    };
    slots.iter().map(reading).collect()
}

/// A yield curve's points are reported as the values of one more swept name.
fn with_an_answer_a_point(mut results: RequestResults) -> RequestResults {
    let points = results
        .answers
        .iter()
        .map(|answer| answer.years.len())
        .max()
        .unwrap_or(0);
    results.dimensions.push(Dimension::of_points(points));
    results.overall = std::mem::take(&mut results.yearly);
    for mut curve in std::mem::take(&mut results.answers) {
        for (
            point,
            Period {
                status, readings, ..
            },
        ) in std::mem::take(&mut curve.years).into_iter().enumerate()
        {
            let label_indices = curve.label_indices.iter().copied().chain([point]).collect();
            results.answers.push(Answer {
                label_indices,
                status,
                overall: readings,
                ..curve.clone()
            });
        }
        if curve.status == Status::Unreachable {
            results.answers.push(curve);
        }
    }
    results
}
