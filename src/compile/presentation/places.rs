//! The axes that requests have, and the places on them.

use std::collections::{BTreeSet, HashSet};

use super::{View, is_named, items, unit_in_words};
use crate::compile::declare::Named;
use crate::compile::reporter::{Checked, Reported, each, quoted, suggestion};
use crate::compile::value::{Located, Value};
use crate::diagnostic::Span;
use crate::ir::{Axis, Dimension, Operator, Output, Question, Request};
use crate::syntax::tree::{Expression, ExpressionKind, Name};

const BUILT_IN: [Axis; 7] = [
    Axis::Year,
    Axis::Scenario,
    Axis::Request,
    Axis::Area,
    Axis::Fleet,
    Axis::Quantity,
    Axis::Statistic,
];

#[derive(Clone)]
pub struct Place {
    pub key: String,
    /// As the user would write it.
    pub text: String,
    pub number: Option<f64>,
}

impl Place {
    pub fn named(name: &str) -> Self {
        Self {
            key: name.to_owned(),
            text: name.to_owned(),
            number: None,
        }
    }

    pub fn is_at(&self, number: f64) -> bool {
        self.number
            .is_some_and(|own| Operator::Equal.apply(own, number) == 1.0)
    }
}

pub fn reported(request: &Request) -> impl Iterator<Item = &Output> {
    request.outputs.iter().filter(|output| output.reported)
}

pub fn dimension<'r>(request: &'r Request, axis: &Axis) -> Option<&'r Dimension> {
    request
        .dimensions
        .iter()
        .find(|dimension| Axis::swept(&dimension.name) == *axis)
}

/// The built-in axes, then the swept names.
pub fn axes_of(requests: &[&Request]) -> Vec<Axis> {
    let swept = requests
        .iter()
        .flat_map(|request| &request.dimensions)
        .map(|dimension| Axis::swept(&dimension.name));
    let mut seen = HashSet::new();
    BUILT_IN
        .into_iter()
        .chain(swept)
        .filter(|axis| seen.insert(axis.clone()))
        .collect()
}

impl<'a> View<'a, '_> {
    pub fn axis_named(&self, name: &Name) -> Option<Axis> {
        axes_of(&self.from)
            .into_iter()
            .find(|axis| axis.name() == name.key)
    }

    pub fn axis(&mut self, expression: &Expression) -> Checked<Axis> {
        let ExpressionKind::Name(name) = &expression.kind else {
            return self.misshapen(
                expression,
                "an axis, such as `year`, `scenario` or a swept name",
                "[scenario, year]",
            );
        };
        if let Some(axis) = self.axis_named(name) {
            return Ok(axis);
        }
        let axes = axes_of(&self.from);
        let help = suggestion(&name.key, axes.iter().map(Axis::name), "axes");
        self.fail(
            format!("{} has no axis `{}`", self.source_in_words(), name.text),
            name.span,
            help,
        )
    }

    /// "`rebuild`" or "`ofl` or `rebuild`"
    pub fn source_in_words(&self) -> String {
        let names: Vec<_> = self
            .from
            .iter()
            .map(|request| request.heading.name.as_str())
            .collect();
        quoted(&names, "or")
    }

    pub fn years(&self, request: &Request) -> BTreeSet<i32> {
        let tasks = request
            .entries
            .iter()
            .filter_map(|entry| self.compiler.layout.cases()[entry.case].tasks.first());
        let spans = tasks.filter_map(|task| match &task.question {
            Question::Projection(projection) => Some(projection.years.clone()),
            _ => None,
        });
        spans
            .collect::<HashSet<_>>()
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn places(&self, requests: &[&Request], axis: &Axis) -> Vec<Place> {
        let of_request = |request: &&Request| -> Vec<Place> {
            let parts = |part: fn(&Output) -> &str| {
                let names = reported(request)
                    .map(part)
                    .filter(|name| !name.is_empty())
                    .map(Place::named);
                names
                    .chain([Place {
                        key: String::new(),
                        ..Place::named("total")
                    }])
                    .collect()
            };
            match axis {
                Axis::Request => vec![Place::named(&request.heading.name)],
                Axis::Scenario => {
                    let runs = request
                        .entries
                        .chunk_by(|one, other| one.scenario == other.scenario);
                    runs.map(|run| Place::named(&run[0].scenario)).collect()
                }
                Axis::Year => {
                    let place = |year: i32| Place {
                        number: Some(year.into()),
                        ..Place::named(&year.to_string())
                    };
                    self.years(request).into_iter().map(place).collect()
                }
                Axis::Area => parts(|output| &output.series.area),
                Axis::Fleet => parts(|output| &output.series.fleet),
                Axis::Statistic => request
                    .statistics
                    .iter()
                    .map(|statistic| Place::named(statistic.name()))
                    .collect(),
                Axis::Quantity => Vec::new(),
                Axis::Swept(_) => {
                    let labels = dimension(request, axis)
                        .into_iter()
                        .flat_map(|own| own.keys().into_iter().zip(&own.labels));
                    labels
                        .map(|(key, label)| Place {
                            key,
                            text: label.text.clone(),
                            number: label.number,
                        })
                        .collect()
                }
            }
        };
        let mut seen = HashSet::new();
        requests
            .iter()
            .flat_map(of_request)
            .filter(|place| seen.insert(place.key.clone()))
            .collect()
    }

    /// Of the numbers on the axis.
    pub fn unit_of(&self, axis: &Axis) -> String {
        self.from
            .iter()
            .find_map(|request| dimension(request, axis))
            .map(|own| own.unit.clone())
            .unwrap_or_default()
    }

    /// Those of `places` that the expression names, in its order.
    pub fn chosen(
        &mut self,
        axis: &Axis,
        places: &[Place],
        expression: &'a Expression,
    ) -> Checked<Vec<Place>> {
        let chosen = each(items(expression).iter().map(|item| match &item.kind {
            ExpressionKind::Broken => Err(Reported),
            ExpressionKind::Name(name) if self.is_a_place(name, places) => {
                self.by_text(axis, places, &name.text, name.span)
            }
            _ => {
                let value = self.evaluated(item)?;
                let found = value
                    .items()
                    .iter()
                    .map(|value| self.by_value(axis, places, value, item.span));
                Ok(found.collect::<Checked<Vec<_>>>()?.concat())
            }
        }))?;
        if chosen.is_empty() {
            return self.fail(
                format!("this leaves no `{}`", axis.name()),
                expression.span,
                "name at least one",
            );
        }
        Ok(chosen.concat())
    }

    /// A name is taken for a place unless it is only the name of a `let`.
    fn is_a_place(&self, name: &Name, places: &[Place]) -> bool {
        let is_let = matches!(
            self.compiler.declared.values.get(&name.key),
            Some(Named::Let(_))
        );
        !is_let || places.iter().any(|place| is_named(&place.text, name))
    }

    fn by_value(
        &mut self,
        axis: &Axis,
        places: &[Place],
        value: &Located,
        span: Span,
    ) -> Checked<Vec<Place>> {
        let scalar = match &value.value {
            Value::Text(text) => return self.by_text(axis, places, text, span),
            Value::Name(name) => return self.by_text(axis, places, &name.text, span),
            Value::Scalar(scalar) => scalar,
            _ => {
                return self.fail(
                    format!("this is not a value of `{}`", axis.name()),
                    span,
                    "write a number, a name or text",
                );
            }
        };
        let ((number, unit), wanted) = (self.number(value)?, self.unit_of(axis));
        if unit != wanted {
            let message = format!(
                "`{}` is {}, but this is {}",
                axis.name(),
                unit_in_words(&wanted),
                unit_in_words(&unit)
            );
            return self.fail(message, span, "write it as the sweep does");
        }
        let found: Vec<_> = places
            .iter()
            .filter(|place| place.is_at(number))
            .cloned()
            .collect();
        if found.is_empty() {
            self.by_text(axis, places, &scalar.show(number), span)
        } else {
            Ok(found)
        }
    }

    fn by_text(
        &mut self,
        axis: &Axis,
        places: &[Place],
        text: &str,
        span: Span,
    ) -> Checked<Vec<Place>> {
        let mut found: Vec<_> = places
            .iter()
            .filter(|place| place.text.to_lowercase() == text.to_lowercase())
            .cloned()
            .collect();
        // A fleet that is named `total` wins over the total.
        if found.len() > 1 {
            found.retain(|place| !place.key.is_empty());
        }
        if !found.is_empty() {
            return Ok(found);
        }
        let help = match (places.first(), places.last()) {
            (Some(first), Some(last)) if first.number.is_some() && places.len() > 8 => {
                format!(
                    "it runs from {} to {}, in {} values",
                    first.text,
                    last.text,
                    places.len()
                )
            }
            (Some(first), _) if first.number.is_some() => {
                format!(
                    "it has {}",
                    places
                        .iter()
                        .map(|place| place.text.as_str())
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            _ => suggestion(
                text,
                places.iter().map(|place| place.text.as_str()),
                "choices",
            ),
        };
        let source = if self.from.is_empty() {
            "the file".into()
        } else {
            self.source_in_words()
        };
        self.fail(
            format!("{source} has no {} `{text}`", axis.name()),
            span,
            help,
        )
    }
}
