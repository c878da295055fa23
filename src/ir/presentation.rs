//! The `table` and `plot` declarations, resolved against the requests that they show.
//!
//! They name results as the output does, so that drawing them needs the results alone.

use super::statistic::{Percentile, Statistic};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Presentation {
    pub tables: Vec<Table>,
    pub plots: Vec<Plot>,
    /// What projections aim at, for the target lines of their default charts.
    pub goals: Vec<StatedGoal>,
    /// The requests that a network or a decision sums up, and so need no table or chart of their
    /// own.
    pub analysed: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StatedGoal {
    pub request: String,
    /// "depletion" or "east.depletion".
    pub aim: String,
    pub value: f64,
}

/// One way in which results differ from each other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Request,
    Scenario,
    /// In lower case.
    Swept(String),
    Year,
    Age,
    Area,
    Fleet,
    Quantity,
    Statistic,
}

/// Which results to show, and under what names.
///
/// A place on an axis has a key: a name, a year, or one of [`super::Dimension::keys`]. The total's
/// key is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub requests: Vec<String>,
    pub values: Vec<Shown>,
    /// The keys to keep on an axis, in the order to show them. Results that lack the axis are kept.
    pub filters: Vec<(Axis, Vec<String>)>,
    /// The user's words for an axis, a key or a `request.scenario`, which are in lower case.
    pub headings: Vec<(String, String)>,
    /// The percentiles on either side of a median. None leaves them to the report.
    pub interval: Option<[Percentile; 2]>,
}

/// One value of a table or plot, such as `east.ssb[2032].q50 as thousand t`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shown {
    pub heading: Option<String>,
    /// None for each of the selection's requests.
    pub request: Option<String>,
    pub quantity: String,
    pub area: Option<String>,
    pub fleet: Option<String>,
    pub year: Option<i32>,
    pub age: Option<u16>,
    pub statistic: Option<Statistic>,
    /// None leaves the multiplier to the report.
    pub unit: Option<DisplayUnit>,
    /// Decimal places.
    pub digits: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DisplayUnit {
    /// "million lb", "%".
    pub name: String,
    /// One of it, in the output's units.
    pub size: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub name: String,
    pub title: Option<String>,
    pub selection: Selection,
    pub rows: Vec<Axis>,
    pub columns: Vec<Axis>,
    pub baseline: Option<Baseline>,
    pub order: Option<RowOrder>,
}

/// The place that every value is compared with.
#[derive(Clone, Debug, PartialEq)]
pub struct Baseline {
    /// Otherwise a difference.
    pub ratio: bool,
    pub axis: Axis,
    pub key: String,
    /// The place in words: "base", "shrimp_cut = 0%".
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RowOrder {
    /// An index into the selection's values.
    pub value: usize,
    pub descending: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub name: String,
    pub title: Option<String>,
    pub selection: Selection,
    pub figure: Figure,
    /// The axes that colour tells apart. None leaves the choice to the report.
    pub colour: Option<Vec<Axis>>,
    /// The axes that get a panel for each place, beside any that are left over.
    pub panels: Vec<Axis>,
    pub targets: Vec<TargetLine>,
    /// Requests whose answers are marked on the curves.
    pub marks: Vec<String>,
}

/// A line across the chart, or a contour to stress.
#[derive(Clone, Debug, PartialEq)]
pub struct TargetLine {
    /// May be empty.
    pub label: String,
    /// In the output's units.
    pub value: f64,
    /// Indices into the selection's values.
    pub of: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    Lines {
        x: Ruler,
    },
    /// The first value is x and the others are y, joined in the order of an axis.
    Path {
        along: Option<Axis>,
        kobe: bool,
    },
    Isopleth {
        x: Ruler,
        y: Ruler,
        /// In the output's units. Empty leaves them to the report.
        levels: Vec<f64>,
    },
    Histogram {
        x: Axis,
    },
    Selectivity(Vec<GearCurves>),
}

/// The year, the age or a swept name, laid along a side of a chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Ruler {
    pub axis: Axis,
    pub unit: Option<DisplayUnit>,
}

/// One fleet's gear, for one sex in one scenario.
#[derive(Clone, Debug, PartialEq)]
pub struct GearCurves {
    pub fleet: String,
    /// What tells this fleet's curves apart: the scenario, the sex, both or nothing.
    pub variant: String,
    pub first_age: usize,
    pub selectivity: Vec<f64>,
    /// The share of the fish met that are landed. None at an age that the fleet never meets.
    pub retention: Vec<Option<f64>>,
}

impl Presentation {
    /// The requests that the tables and plots of this name need, if there are any of that name.
    pub fn requests_behind(&self, name: &str) -> Option<Vec<&str>> {
        let name = name.to_lowercase();
        let mut requests: Option<Vec<&str>> = None;

        for table in &self.tables {
            if table.name.to_lowercase() == name {
                let shown = table.selection.requests.iter();
                requests
                    .get_or_insert_default()
                    .extend(shown.map(String::as_str));
            }
        }

        for plot in &self.plots {
            if plot.name.to_lowercase() == name {
                let shown = plot.selection.requests.iter().chain(&plot.marks);
                requests
                    .get_or_insert_default()
                    .extend(shown.map(String::as_str));
            }
        }

        requests
    }

    /// Of the tables, then of the plots.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let tables = self.tables.iter().map(|table| table.name.as_str());
        tables.chain(self.plots.iter().map(|plot| plot.name.as_str()))
    }
}

impl Axis {
    pub fn swept(name: &str) -> Self {
        Self::Swept(name.to_lowercase())
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Request => "request",
            Self::Scenario => "scenario",
            Self::Swept(name) => name,
            Self::Year => "year",
            Self::Age => "age",
            Self::Area => "area",
            Self::Fleet => "fleet",
            Self::Quantity => "quantity",
            Self::Statistic => "statistic",
        }
    }
}

impl Selection {
    pub fn filter(&self, axis: &Axis) -> Option<&[String]> {
        self.filters
            .iter()
            .find(|(filtered, _)| filtered == axis)
            .map(|(_, keys)| &keys[..])
    }

    pub fn heading(&self, key: &str) -> Option<&str> {
        let key = key.to_lowercase();
        self.headings
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, words)| words.as_str())
    }
}

impl Shown {
    /// "depletion" or "east.depletion".
    pub fn path(&self) -> String {
        let mut path = String::new();
        for part in [&self.request, &self.area, &self.fleet] {
            if let Some(part) = part
                && !part.is_empty()
            {
                path += part;
                path += ".";
            }
        }

        path + &self.quantity
    }
}
