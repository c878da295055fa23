//! One axis of a cube, with its levels in the order that they are shown.

use std::collections::{BTreeSet, HashMap};

use crate::ir::{Axis, Dimension, RequestKind, Selection, Statistic, name_for_ages, number_key};
use crate::results::RequestResults;

/// The level of a total, or of a value that the factor does not apply to. It sorts last.
pub const NO_LEVEL: usize = usize::MAX;

pub struct Factor {
    pub axis: Axis,
    pub title: String,
    /// Of the levels' numbers.
    pub unit: String,
    pub levels: Vec<Level>,
    /// Whether [`NO_LEVEL`] is a total that was asked for beside its parts.
    pub has_total: bool,
    /// A lone scenario is seldom what a calculation is about, so captions leave it out.
    is_incidental: bool,
    no_level_label: String,
    by_key: HashMap<String, usize>,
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

impl Factor {
    /// A view that shows the axis brings in its areas, fleets or statistics.
    pub fn new(
        axis: Axis,
        requests: &[&RequestResults],
        selection: &Selection,
        is_shown: bool,
    ) -> Self {
        let filter = selection.filter(&axis);
        let levels = selected_levels(&axis, requests, selection);
        let keys = levels.iter().map(|level| level.key.clone());

        let sweep = sweeps_of(&axis, requests).next();
        let name = &match sweep {
            Some(sweep) => sweep.name.clone(),
            None if axis == Axis::Age => {
                name_for_ages(requests.iter().flat_map(|request| &request.dimensions))
            }
            None => axis.name().to_owned(),
        };

        let is_part = matches!(axis, Axis::Area | Axis::Fleet);
        let wants_total = filter.map_or(is_shown, |keys| keys.iter().any(String::is_empty));
        let no_level_label = match axis {
            Axis::Area | Axis::Fleet => selection.heading("total").unwrap_or("total"),
            Axis::Year => "overall",
            Axis::Age => "all",
            _ => "",
        };

        let only_calculations = requests
            .iter()
            .all(|request| request.heading.kind == RequestKind::Calculation);

        Self {
            title: selection.heading(name).unwrap_or(name).to_owned(),
            unit: sweep.map_or("", |sweep| &sweep.unit).to_owned(),
            has_total: is_part && wants_total,
            is_incidental: axis == Axis::Scenario && filter.is_none() && only_calculations,
            no_level_label: no_level_label.to_owned(),
            by_key: keys.zip(0..).collect(),
            levels,
            axis,
        }
    }

    /// None where the selection leaves it out.
    pub fn level(&self, key: &str) -> Option<usize> {
        self.by_key.get(key).copied()
    }

    pub fn key(&self, level: usize) -> &str {
        self.levels.get(level).map_or("", |level| &level.key)
    }

    pub fn label(&self, level: usize) -> &str {
        self.levels
            .get(level)
            .map_or(&self.no_level_label, |level| &level.label)
    }

    pub fn number(&self, level: usize) -> Option<f64> {
        self.levels.get(level)?.number
    }

    /// The label, with the swept name before a value that would mean nothing alone.
    pub fn phrase(&self, level: usize) -> String {
        match (&self.axis, self.levels.get(level)) {
            (Axis::Swept(_), Some(level)) if level.needs_name() => {
                format!("{} = {}", self.title, level.label)
            }
            (Axis::Age, Some(level)) => format!("{} {}", self.title, level.label),
            _ => self.label(level).to_owned(),
        }
    }

    /// What a caption says of a level that all the values share, if anything.
    pub(super) fn caption(&self, level: usize) -> Option<String> {
        match self.axis {
            _ if level == NO_LEVEL => None,
            Axis::Request | Axis::Quantity => None,
            Axis::Scenario if self.is_incidental || self.key(level) == "default" => None,
            Axis::Swept(_) => Some(self.phrase(level)),
            _ => Some(format!("{} {}", self.title, self.label(level))),
        }
    }
}

impl Level {
    fn new(key: String, label: &str, number: Option<f64>) -> Self {
        Self {
            key,
            label: label.to_owned(),
            written: label.to_owned(),
            number,
            renamed: false,
        }
    }

    fn named(name: &str) -> Self {
        Self::new(name.to_owned(), name, None)
    }

    /// The user's heading speaks for itself, as does a proper name, such as that of a species.
    fn needs_name(&self) -> bool {
        !self.renamed && !self.label.starts_with(char::is_uppercase)
    }

    fn rename(&mut self, selection: &Selection) {
        let heading = selection
            .heading(&self.key)
            .or_else(|| selection.heading(&number_key(self.number?)));

        if let Some(words) = heading {
            self.label = words.to_owned();
            self.renamed = true;
        }
    }
}

/// Each once, as the selection filters, orders and names them.
fn selected_levels(axis: &Axis, requests: &[&RequestResults], selection: &Selection) -> Vec<Level> {
    let mut levels = all_levels(axis, requests, selection);
    let mut seen = BTreeSet::new();
    levels.retain(|level| seen.insert(level.key.clone()));

    if let Some(keys) = selection.filter(axis) {
        let mut by_key: HashMap<_, _> = levels
            .into_iter()
            .map(|level| (level.key.clone(), level))
            .collect();
        levels = keys.iter().filter_map(|key| by_key.remove(key)).collect();
    }

    if *axis != Axis::Quantity {
        for level in &mut levels {
            level.rename(selection);
        }
    }

    levels
}

fn all_levels(axis: &Axis, requests: &[&RequestResults], selection: &Selection) -> Vec<Level> {
    let series = requests
        .iter()
        .flat_map(|request| request.columns())
        .map(|column| &column.series);

    match axis {
        Axis::Request => named_levels(requests.iter().map(|request| &*request.heading.name)),
        Axis::Scenario => named_levels(requests.iter().flat_map(|request| request.scenarios())),
        Axis::Area => named_levels(series.map(|series| series.area.as_str())),
        Axis::Fleet => named_levels(series.map(|series| series.fleet.as_str())),
        Axis::Statistic => statistic_levels(requests),
        Axis::Quantity => (0..selection.values.len())
            .map(|index| Level::named(&index.to_string()))
            .collect(),
        Axis::Year => whole_levels(requests.iter().flat_map(|request| request.years())),
        Axis::Age => whole_levels(series.filter_map(|series| series.age).map(i32::from)),
        Axis::Swept(_) => swept_levels(axis, requests),
    }
}

fn named_levels<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Level> {
    let mut names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
    names.dedup();
    names.into_iter().map(Level::named).collect()
}

fn statistic_levels(requests: &[&RequestResults]) -> Vec<Level> {
    let statistics = requests.iter().flat_map(|request| request.statistics());

    BTreeSet::<Statistic>::from_iter(statistics)
        .into_iter()
        .map(|statistic| Level::named(&statistic.to_string()))
        .collect()
}

/// Of years or ages, rising.
fn whole_levels(numbers: impl Iterator<Item = i32>) -> Vec<Level> {
    BTreeSet::from_iter(numbers)
        .into_iter()
        .map(|own| Level::new(own.to_string(), &own.to_string(), Some(own.into())))
        .collect()
}

fn swept_levels(axis: &Axis, requests: &[&RequestResults]) -> Vec<Level> {
    let mut levels = Vec::new();
    for sweep in sweeps_of(axis, requests) {
        for (key, label) in sweep.keys().into_iter().zip(&sweep.labels) {
            levels.push(Level::new(key, &label.text, label.number));
        }
    }
    levels
}

fn sweeps_of<'a>(
    axis: &Axis,
    requests: &[&'a RequestResults],
) -> impl Iterator<Item = &'a Dimension> {
    requests
        .iter()
        .flat_map(|request| &request.dimensions)
        .filter(|sweep| Axis::swept(&sweep.name) == *axis)
}
