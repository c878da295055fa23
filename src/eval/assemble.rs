//! From outcomes to results.

use super::layout::Layout;
use super::outcome::Outcome;
use super::outcomes::Outcomes;
use crate::ir::{Dimension, Entry, Finding, Formula, Output, RequestId, RequestKind, is_blank};
use crate::results::{Answer, Column, Period, Reading, RequestResults, Status};

/// The reported values of a period, or those given once.
#[derive(Default)]
struct Columns {
    columns: Vec<Column>,
    /// One for each column.
    slots: Vec<Slot>,
}

struct Slot {
    /// In an outcome.
    place: usize,
    /// What NaN means there.
    undefined: Reading,
}

pub fn request_results(outcomes: &Outcomes, request: RequestId) -> RequestResults {
    let layout = &outcomes.layouts[request];
    let request = layout.request;
    let falls_short = request
        .entries
        .iter()
        .any(|entry| outcomes.falls_short(entry.case));

    let mut periodic = Columns::default();
    let mut overall = Columns::default();
    for (index, output) in request.outputs.iter().enumerate() {
        if !is_shown(output, falls_short) {
            continue;
        }

        if layout.is_periodic(output) {
            periodic.add(layout, index);
        } else {
            overall.add(layout, index);
        }
    }

    let mut answers = Vec::with_capacity(request.entries.len());
    for entry in &request.entries {
        if let Some(outcome) = outcomes.of(entry.case) {
            answers.push(answer(entry, outcome, layout, &periodic, &overall));
        }
    }

    let results = RequestResults {
        heading: request.heading.clone(),
        dimensions: request.dimensions.clone(),
        yearly: periodic.columns,
        overall: overall.columns,
        answers,
    };

    match request.heading.kind {
        RequestKind::YieldCurve => with_an_answer_a_point(results),
        RequestKind::Network | RequestKind::Decision => with_rows_as_answers(results),
        _ => results,
    }
}

/// Whatever `keep` says, statistics that include shortfalls come with their count.
fn is_shown(output: &Output, falls_short: bool) -> bool {
    let is_the_count = matches!(
        output.formula,
        Formula::Finding(Finding::ShortfallReplicates)
    );

    output.reported || (falls_short && is_the_count)
}

impl Columns {
    /// A column for each statistic of the output at `index`.
    fn add(&mut self, layout: &Layout, index: usize) {
        let output = &layout.request.outputs[index];
        let statistics = layout.statistics_of(&output.formula);
        let undefined = match output.formula {
            Formula::Measure(_) | Formula::Finding(Finding::InSomeRows) => Reading::Absent,
            _ => Reading::Unreachable,
        };

        for (offset, place) in layout.places[index].clone().enumerate() {
            self.columns.push(Column {
                series: output.series.clone(),
                statistic: statistics.get(offset).copied(),
            });
            self.slots.push(Slot { place, undefined });
        }
    }

    fn read(&self, values: &[f64]) -> Vec<Reading> {
        let readings = self.slots.iter().map(|slot| match values[slot.place] {
            // Adding zero turns −0 into 0.
            value if value.is_finite() => Reading::Number(value + 0.0),
            value if is_blank(value) => Reading::Absent,
            value if value.is_nan() => slot.undefined,
            _ => Reading::NotReached,
        });

        readings.collect()
    }
}

fn answer(
    entry: &Entry,
    outcome: &Outcome,
    layout: &Layout,
    periodic: &Columns,
    overall: &Columns,
) -> Answer {
    let mut answer = Answer {
        scenario: entry.scenario.clone(),
        label_indices: entry.label_indices.clone(),
        status: Status::Unreachable,
        years: Vec::new(),
        overall: Vec::new(),
    };
    if outcome.unreachable {
        return answer;
    }

    let period = |index: usize| Period {
        year: outcome.first_year + index as i32,
        status: status(outcome.short_by_period[index]),
        readings: periodic.read(&outcome.by_period[index * layout.period_width..]),
    };

    if let Some(row) = entry.row.map(period) {
        answer.status = row.status;
        answer.overall = row.readings;
    } else {
        answer.status = status(outcome.short);
        answer.years = (0..outcome.short_by_period.len()).map(period).collect();
        answer.overall = overall.read(&outcome.overall);
    }

    answer
}

fn status(short: bool) -> Status {
    if short { Status::Shortfall } else { Status::Ok }
}

/// Rows with nothing in them are left out.
fn with_rows_as_answers(mut results: RequestResults) -> RequestResults {
    results.overall = std::mem::take(&mut results.yearly);

    results.answers.retain(|answer| {
        let has_a_value = answer.overall.iter().any(|&own| own != Reading::Absent);
        has_a_value || answer.status == Status::Unreachable
    });

    results
}

/// A yield curve's points are reported as the values of one more swept name.
fn with_an_answer_a_point(mut results: RequestResults) -> RequestResults {
    let curves = std::mem::take(&mut results.answers);
    let points = curves.iter().map(|curve| curve.years.len()).max();

    results
        .dimensions
        .push(Dimension::of_points(points.unwrap_or(0)));
    results.overall = std::mem::take(&mut results.yearly);

    for mut curve in curves {
        for (index, point) in std::mem::take(&mut curve.years).into_iter().enumerate() {
            let mut answer = curve.clone();
            answer.label_indices.push(index);
            answer.status = point.status;
            answer.overall = point.readings;
            results.answers.push(answer);
        }

        if curve.status == Status::Unreachable {
            results.answers.push(curve);
        }
    }

    results
}
