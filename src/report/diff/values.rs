//! Matching the records of two runs, and finding where each quantity changed most.

use std::collections::HashMap;

use crate::ir::{Operator, RequestKind, Series, Statistic, number_key};
use crate::report::number::{self, Style};
use crate::results::{Answer, Record, RequestResults, Results, Status};

#[derive(Default)]
pub struct Comparison<'a> {
    pub compared: usize,
    pub changed: usize,
    /// For each request and series, largest first.
    pub largest: Vec<Change<'a>>,
    /// A sentence for each request with values that the other run lacks.
    pub unmatched: Vec<String>,
}

pub struct Change<'a> {
    old: Record<'a>,
    new: Record<'a>,
}

pub fn compare<'a>(old: &'a Results, new: &'a Results) -> Comparison<'a> {
    let find = |results: &'a Results, name: &str| {
        results
            .requests
            .iter()
            .find(|request| request.heading.name.to_lowercase() == name.to_lowercase())
    };
    let mut comparison = Comparison::default();
    for request in &new.requests {
        match find(old, &request.heading.name) {
            Some(before) => comparison.request(before, request),
            None => comparison
                .unmatched
                .push(format!("Request {} is new.", request.heading.name)),
        }
    }
    let gone = old
        .requests
        .iter()
        .filter(|request| find(new, &request.heading.name).is_none());
    comparison
        .unmatched
        .extend(gone.map(|request| format!("Request {} is gone.", request.heading.name)));
    comparison
        .largest
        .sort_by(|one, other| other.size().total_cmp(&one.size()));
    comparison
}

impl<'a> Comparison<'a> {
    fn request(&mut self, old: &'a RequestResults, new: &'a RequestResults) {
        let before: HashMap<_, _> = keyed_answers(old).into_iter().collect();
        let (mut largest, mut places) = (Vec::<Change>::new(), HashMap::new());
        let (mut matched_old, mut matched_new) = (0, 0);
        for (key, answer) in keyed_answers(new) {
            let Some(&earlier) = before.get(&key) else {
                continue;
            };
            let pairs = pairs(
                old.records_of(earlier).collect(),
                new.records_of(answer).collect(),
            );
            let is_whole =
                earlier.status == Status::Unreachable || answer.status == Status::Unreachable;
            matched_old += if is_whole {
                old.records_of(earlier).count()
            } else {
                pairs.len()
            };
            matched_new += if is_whole {
                new.records_of(answer).count()
            } else {
                pairs.len()
            };
            self.compared += pairs.len();
            for change in pairs.into_iter().filter(Change::is_real) {
                self.changed += 1;
                let place = *places.entry(change.series()).or_insert(largest.len());
                match largest.get_mut(place) {
                    Some(known) if change.size() > known.size() => *known = change,
                    Some(_) => {}
                    None => largest.push(change),
                }
            }
        }
        self.largest.extend(largest);
        for (count, side) in [
            (new.records().count() - matched_new, "new"),
            (old.records().count().saturating_sub(matched_old), "old"),
        ] {
            let values = if count == 1 { "value is" } else { "values are" };
            let name = &new.heading.name;
            self.unmatched.extend(
                (count > 0).then(|| {
                    format!("Request {name}: {count} {values} only in the {side} results.")
                }),
            );
        }
    }
}

/// The scenario and swept values, and how many answers before it have the same.
type AnswerKey = (Vec<String>, usize);

fn keyed_answers(request: &RequestResults) -> Vec<(AnswerKey, &Answer)> {
    let mut seen = HashMap::new();
    let keyed = |answer| {
        let key = answer_key(request, answer);
        let count = *seen
            .entry(key.clone())
            .and_modify(|count| *count += 1)
            .or_insert(0);
        ((key, count), answer)
    };
    request.answers.iter().map(keyed).collect()
}

/// A yield curve's `point` is left out, so that its first point meets the one answer of an unreachable curve.
fn answer_key(request: &RequestResults, answer: &Answer) -> Vec<String> {
    let is_curve = request.heading.kind == RequestKind::YieldCurve;
    let swept = request
        .dimensions
        .iter()
        .zip(&answer.label_indices)
        .take(request.dimensions.len().saturating_sub(is_curve.into()));
    let swept = swept.map(|(dimension, &index)| {
        let label = &dimension.labels[index];
        format!(
            "{} {}",
            dimension.name.to_lowercase(),
            label.number.map_or_else(|| label.text.clone(), number_key)
        )
    });
    let mut key: Vec<_> = swept.collect();
    key.sort();
    key.push(answer.scenario.to_lowercase());
    key
}

/// An unreachable answer is one record, which is set beside the first of the other answer.
fn pairs<'a>(old: Vec<Record<'a>>, new: Vec<Record<'a>>) -> Vec<Change<'a>> {
    if let Some((&old, &new)) = old
        .first()
        .zip(new.first())
        .filter(|(old, new)| old.column.and(new.column).is_none())
    {
        return vec![Change { old, new }];
    }
    let key = |record: &Record<'a>| {
        let names = record.column.map(|column| {
            let Series {
                area,
                fleet,
                quantity,
                unit,
            } = &column.series;
            (
                format!("{area}.{fleet}.{quantity} {unit}").to_lowercase(),
                column.statistic,
            )
        });
        (record.year, names)
    };
    let before: HashMap<_, _> = old.iter().map(|record| (key(record), *record)).collect();
    new.into_iter()
        .filter_map(|new| {
            Some(Change {
                old: *before.get(&key(&new))?,
                new,
            })
        })
        .collect()
}

impl<'a> Change<'a> {
    fn is_real(&self) -> bool {
        let moved = self
            .numbers()
            .is_some_and(|(old, new)| Operator::NotEqual.apply(old, new) == 1.0);
        moved || self.old.status != self.new.status
    }

    fn numbers(&self) -> Option<(f64, f64)> {
        self.old.value.zip(self.new.value)
    }

    /// Relative to the old value. A change of status, or from zero, ranks above any other.
    fn size(&self) -> f64 {
        match self.numbers() {
            Some((old, new)) if self.old.status == self.new.status => {
                ((new - old) / old).abs().min(f64::MAX)
            }
            _ => f64::INFINITY,
        }
    }

    /// None where a whole answer became, or ceased to be, unreachable.
    fn series(&self) -> Option<&'a Series> {
        self.old
            .column
            .and(self.new.column)
            .map(|column| &column.series)
    }

    pub fn is_total(&self) -> bool {
        self.series()
            .is_none_or(|series| series.area.is_empty() && series.fleet.is_empty())
    }

    /// Request, quantity, where, old, new and change.
    pub fn row(&self) -> [String; 6] {
        let request = self.new.request.heading.name.clone();
        let Some(series) = self.series() else {
            let [old, new] =
                [self.old, self.new].map(|record| record.answer.status.name().to_owned());
            return [
                request,
                "every quantity".into(),
                self.place(None, None),
                old,
                new,
                String::new(),
            ];
        };
        let numbers: Vec<_> = [self.old.value, self.new.value]
            .into_iter()
            .flatten()
            .collect();
        let unit = number::readable_unit(&series.unit, number::largest(&numbers));
        let style = self.telling(Style::fit(&numbers, unit.size, None));
        let [old, new] = [self.old, self.new].map(|record| match (record.value, record.status) {
            (Some(value), Status::Ok) => style.text(value),
            (Some(value), status) => format!("{} ({})", style.text(value), status.name()),
            (None, status) => status.name().to_owned(),
        });
        let path = [&series.area, &series.fleet, &series.quantity]
            .into_iter()
            .filter(|part| !part.is_empty());
        let quantity = number::with_unit(&path.cloned().collect::<Vec<_>>().join("."), &unit.name);
        let place = self.place(
            self.new.year,
            self.new.column.and_then(|column| column.statistic),
        );
        [request, quantity, place, old, new, self.percent()]
    }

    /// With a few more decimals, if that is what it takes to see the change.
    fn telling(&self, style: Style) -> Style {
        let mut finer = (0..=3).map(|more| Style {
            decimals: style.decimals + more,
            ..style
        });
        finer
            .find(|finer| {
                self.numbers()
                    .is_some_and(|(old, new)| finer.text(old) != finer.text(new))
            })
            .unwrap_or(style)
    }

    fn place(&self, year: Option<i32>, statistic: Option<Statistic>) -> String {
        let scenario = Some(self.new.answer.scenario.clone()).filter(|name| name != "default");
        let swept = self
            .new
            .swept()
            .map(|(dimension, label)| format!("{} = {}", dimension.name, label.text));
        let rest = year
            .map(|year| year.to_string())
            .into_iter()
            .chain(statistic.map(|own| own.name().to_owned()));
        scenario
            .into_iter()
            .chain(swept)
            .chain(rest)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn percent(&self) -> String {
        let percent = self
            .numbers()
            .map(|(old, new)| 100.0 * (new - old) / old.abs())
            .filter(|own| own.is_finite());
        let style = Style {
            size: 1.0,
            decimals: 2,
            chosen: false,
            signed: true,
        };
        percent
            .map(|percent| style.text(percent) + "%")
            .unwrap_or_default()
    }
}
