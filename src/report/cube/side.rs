//! One axis of a cube, with its places in the order that they are shown.

use std::collections::{BTreeSet, HashMap};

use crate::ir::{Axis, RequestKind, Selection, Statistic, number_key};
use crate::results::RequestResults;

/// The place of a total, or of a value that the axis does not apply to. It sorts last.
pub const NOWHERE: usize = usize::MAX;

pub struct Side {
    pub axis: Axis,
    pub title: String,
    /// Of the levels' numbers.
    pub unit: String,
    pub levels: Vec<Level>,
    /// Whether [`NOWHERE`] is a total that was asked for beside its parts.
    pub has_total: bool,
    /// A lone scenario is the frame for a calculation, and seldom what it is about, so captions leave it out.
    pub is_incidental: bool,
    nowhere: String,
    places: HashMap<String, usize>,
}

pub struct Level {
    pub key: String,
    pub label: String,
    pub number: Option<f64>,
    /// The label before any heading replaced it.
    pub written: String,
    /// The label is the user's own heading.
    renamed: bool,
}

impl Side {
    /// `spread` says whether the view shows this axis, which brings in areas, fleets or statistics.
    pub fn new(
        axis: Axis,
        requests: &[&RequestResults],
        selection: &Selection,
        spread: bool,
    ) -> Self {
        let filter = selection.filter(&axis);
        let mut levels = levels_of(&axis, requests, selection);
        let mut seen = BTreeSet::new();
        levels.retain(|level| seen.insert(level.key.clone()));
        if let Some(keys) = filter {
            let mut by_key: HashMap<_, _> = levels
                .into_iter()
                .map(|level| (level.key.clone(), level))
                .collect();
            levels = keys.iter().filter_map(|key| by_key.remove(key)).collect();
        }
        for level in levels.iter_mut().filter(|_| axis != Axis::Quantity) {
            level.rename(selection);
        }
        let dimensions = requests.iter().flat_map(|request| &request.dimensions);
        let dimension = dimensions
            .into_iter()
            .find(|dimension| Axis::swept(&dimension.name) == axis);
        let name = dimension.map_or(axis.name(), |dimension| &dimension.name);
        let is_calculation =
            |request: &&RequestResults| request.heading.kind == RequestKind::Calculation;
        let is_part = matches!(axis, Axis::Area | Axis::Fleet);
        let nowhere = match axis {
            _ if is_part => selection.heading("total").unwrap_or("total"),
            Axis::Year => "overall",
            _ => "",
        };
        Self {
            title: selection.heading(name).unwrap_or(name).to_owned(),
            unit: dimension
                .map(|dimension| dimension.unit.clone())
                .unwrap_or_default(),
            has_total: is_part && filter.map_or(spread, |keys| keys.iter().any(String::is_empty)),
            is_incidental: axis == Axis::Scenario
                && filter.is_none()
                && requests.iter().all(is_calculation),
            nowhere: nowhere.to_owned(),
            places: levels
                .iter()
                .enumerate()
                .map(|(place, level)| (level.key.clone(), place))
                .collect(),
            levels,
            axis,
        }
    }

    /// None where the selection leaves it out.
    pub fn place(&self, key: &str) -> Option<usize> {
        self.places.get(key).copied()
    }

    pub fn key(&self, place: usize) -> &str {
        self.levels.get(place).map_or("", |level| &level.key)
    }

    pub fn label(&self, place: usize) -> &str {
        self.levels
            .get(place)
            .map_or(&self.nowhere, |level| &level.label)
    }

    pub fn number(&self, place: usize) -> Option<f64> {
        self.levels.get(place)?.number
    }

    /// The label, with the swept name before a value that would mean nothing alone.
    pub fn phrase(&self, place: usize) -> String {
        match (&self.axis, self.levels.get(place)) {
            (Axis::Swept(_), Some(level)) if !level.renamed && level.needs_name() => {
                format!("{} = {}", self.title, level.label)
            }
            _ => self.label(place).to_owned(),
        }
    }
}

impl Level {
    fn named(name: &str) -> Self {
        Self {
            key: name.to_owned(),
            label: name.to_owned(),
            written: name.to_owned(),
            number: None,
            renamed: false,
        }
    }

    /// A proper name, such as that of a species, speaks for itself.
    fn needs_name(&self) -> bool {
        !self.label.starts_with(char::is_uppercase)
    }

    fn rename(&mut self, selection: &Selection) {
        let by_number = || selection.heading(&number_key(self.number?));
        if let Some(words) = selection.heading(&self.key).or_else(by_number) {
            (self.label, self.renamed) = (words.to_owned(), true);
        }
    }
}

fn levels_of(axis: &Axis, requests: &[&RequestResults], selection: &Selection) -> Vec<Level> {
    let answers = || requests.iter().flat_map(|request| &request.answers);
    let columns = requests
        .iter()
        .flat_map(|request| request.yearly.iter().chain(&request.overall));
    let named = |mut names: Vec<&str>| {
        names.dedup();
        names
            .into_iter()
            .filter(|name| !name.is_empty())
            .map(Level::named)
            .collect()
    };
    match axis {
        Axis::Request => named(
            requests
                .iter()
                .map(|request| request.heading.name.as_str())
                .collect(),
        ),
        Axis::Scenario => named(answers().map(|answer| answer.scenario.as_str()).collect()),
        Axis::Area => named(columns.map(|column| column.series.area.as_str()).collect()),
        Axis::Fleet => named(columns.map(|column| column.series.fleet.as_str()).collect()),
        Axis::Statistic => named(
            Statistic::POOLED
                .iter()
                .map(|statistic| statistic.name())
                .collect(),
        ),
        Axis::Quantity => (0..selection.values.len())
            .map(|index| Level::named(&index.to_string()))
            .collect(),
        Axis::Year => {
            let years: BTreeSet<_> = requests
                .iter()
                .flat_map(|request| super::gather::years_of(request))
                .collect();
            years
                .into_iter()
                .map(|year| Level {
                    number: Some(year.into()),
                    ..Level::named(&year.to_string())
                })
                .collect()
        }
        Axis::Swept(_) => {
            let dimensions = requests.iter().flat_map(|request| &request.dimensions);
            let dimensions = dimensions.filter(|dimension| Axis::swept(&dimension.name) == *axis);
            let labelled = dimensions
                .flat_map(|dimension| dimension.keys().into_iter().zip(&dimension.labels));
            labelled
                .map(|(key, label)| Level {
                    key,
                    number: label.number,
                    ..Level::named(&label.text)
                })
                .collect()
        }
    }
}
