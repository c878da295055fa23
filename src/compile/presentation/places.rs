//! The axes that requests have, and the places on them.

use std::collections::{BTreeSet, HashSet};

use crate::compile::layout::Layout;
use crate::ir::{Axis, Dimension, Operator, Output, Request};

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

    pub fn numbered(number: i32) -> Self {
        Self {
            number: Some(number.into()),
            ..Self::named(&number.to_string())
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

/// The built-in axes, then the swept names, then the age where any result has one.
pub fn axes_of(requests: &[&Request]) -> Vec<Axis> {
    let mut axes = BUILT_IN.to_vec();

    for dimension in requests.iter().flat_map(|request| &request.dimensions) {
        let axis = Axis::swept(&dimension.name);
        if !axes.contains(&axis) {
            axes.push(axis);
        }
    }

    if requests.iter().any(|request| !ages(request).is_empty()) {
        axes.push(Axis::Age);
    }
    axes
}

/// Each once, in the order of the requests.
pub fn places(requests: &[&Request], axis: &Axis, layout: &Layout) -> Vec<Place> {
    let mut seen = HashSet::new();
    let all = requests
        .iter()
        .flat_map(|request| places_of(request, axis, layout));

    all.filter(|place| seen.insert(place.key.clone())).collect()
}

fn places_of(request: &Request, axis: &Axis, layout: &Layout) -> Vec<Place> {
    match axis {
        Axis::Request => vec![Place::named(&request.heading.name)],
        Axis::Scenario => {
            let runs = request
                .entries
                .chunk_by(|one, other| one.scenario == other.scenario);
            runs.map(|run| Place::named(&run[0].scenario)).collect()
        }
        Axis::Year => years(request, layout),
        Axis::Age => ages(request),
        Axis::Area => parts(reported(request).map(|output| &output.series.area)),
        Axis::Fleet => parts(reported(request).map(|output| &output.series.fleet)),
        Axis::Statistic => {
            let statistics = request.statistics.iter();
            statistics
                .map(|own| Place::named(&own.to_string()))
                .collect()
        }
        Axis::Quantity => Vec::new(),
        Axis::Swept(_) => dimension(request, axis).map_or(Vec::new(), swept_values),
    }
}

fn years(request: &Request, layout: &Layout) -> Vec<Place> {
    let spans: HashSet<_> = request
        .entries
        .iter()
        .filter_map(|entry| layout.years_of(entry.case))
        .collect();
    let years: BTreeSet<i32> = spans.into_iter().flatten().collect();

    years.into_iter().map(Place::numbered).collect()
}

fn ages(request: &Request) -> Vec<Place> {
    let ages: BTreeSet<u16> = reported(request).filter_map(|own| own.series.age).collect();

    ages.into_iter()
        .map(|age| Place::numbered(age.into()))
        .collect()
}

/// The areas or fleets that have these names, and then the total.
fn parts<'n>(names: impl Iterator<Item = &'n String>) -> Vec<Place> {
    let total = Place {
        key: String::new(),
        ..Place::named("total")
    };

    let named = names.filter(|name| !name.is_empty());
    named
        .map(|name| Place::named(name))
        .chain([total])
        .collect()
}

fn swept_values(dimension: &Dimension) -> Vec<Place> {
    let labels = dimension.keys().into_iter().zip(&dimension.labels);
    let places = labels.map(|(key, label)| Place {
        key,
        text: label.text.clone(),
        number: label.number,
    });

    places.collect()
}
