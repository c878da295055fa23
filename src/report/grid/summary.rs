//! The tables that a request gets when the file declares none.

use super::{Room, abridge};
use crate::ir::{Axis, Quantity, RequestKind, Selection, Series, Shown, Table};
use crate::report::cube::years_of;
use crate::results::{Column, RequestResults, Status};

const MOST_ROWS: usize = 60;
const MOST_YEARS: usize = 25;
const MOST_POINTS: usize = 12;
/// Combinations of scenarios and swept values that still read well side by side.
const SIDE_BY_SIDE: usize = 8;

const OF_ONE_STATE: &[&str] = &[
    "effort",
    "f",
    "landings",
    "dead_discards",
    "dead_catch",
    "ssb",
    "depletion",
    "spr",
    "exploitation",
];
const OF_MANY_STATES: &[&str] = &[
    "effort",
    "landings",
    "dead_discards",
    "depletion",
    "spr",
    "exploitation",
];
const OF_ONE_SERIES: &[&str] = &[
    "effort",
    "landings",
    "dead_discards",
    "ssb",
    "depletion",
    "spr",
];
const OF_SEVERAL_SERIES: &[&str] = &["landings", "depletion"];
const OF_CURVES: &[&str] = &["effort", "spr", "landings"];
const OF_AREAS: &[&str] = &["landings", "dead_discards", "ssb", "depletion", "spr"];
const OF_FLEETS: &[&str] = &["effort", "f", "landings", "dead_discards"];

/// The tables, and a line that says what they leave out.
pub fn tables(request: &RequestResults, detail: bool, room: Room) -> (Vec<Table>, Option<String>) {
    let mut summary = Summary::new(request, room);
    let mut tables = Vec::new();
    for (columns, yearly) in [(&request.yearly, true), (&request.overall, false)] {
        let run = if yearly {
            Some(Axis::Year)
        } else {
            summary.point.clone()
        };
        let usual = summary.usual(run.as_ref());
        let values = if detail {
            totals(columns)
        } else {
            headline(request, columns, usual)
        };
        tables.extend(summary.table(values, run.as_ref(), None));
        for (part, usual) in [(Axis::Area, OF_AREAS), (Axis::Fleet, OF_FLEETS)]
            .into_iter()
            .filter(|_| detail)
        {
            let values = by_part(columns, &part, run.as_ref().map(|_| usual));
            tables.extend(summary.table(values, run.as_ref(), Some(part)));
        }
    }
    (tables, summary.note())
}

/// The `let` values, then what `keep` names or, without it, what the question names and the `usual` totals.
pub fn headline(request: &RequestResults, columns: &[Column], usual: &[&str]) -> Vec<Shown> {
    let all = series_of(columns);
    let standard = |series: &Series| {
        Quantity::STANDARD
            .iter()
            .any(|&(name, _)| name == series.quantity)
    };
    let (standard, own): (Vec<_>, Vec<_>) = all.into_iter().partition(|series| standard(series));
    let has_total = |name: &str| standard.iter().any(|series| shown(series).path() == name);
    let is_kept = !["landings", "released_alive_n", "recruits", "biomass", "spr"]
        .into_iter()
        .all(has_total);
    let question = request.heading.question.to_lowercase();
    let asked =
        question.split(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.'));
    let mut chosen = own;
    for name in usual.iter().copied().chain(asked) {
        let found = standard
            .iter()
            .find(|series| !is_kept && shown(series).path().to_lowercase() == name);
        chosen.extend(found.filter(|series| !chosen.contains(series)));
    }
    chosen.extend(standard.iter().filter(|_| is_kept));
    chosen.into_iter().map(shown).collect()
}

pub fn scenarios_of(request: &RequestResults) -> Vec<&str> {
    let mut names: Vec<_> = request
        .answers
        .iter()
        .map(|answer| answer.scenario.as_str())
        .collect();
    names.dedup();
    names
}

fn series_of(columns: &[Column]) -> Vec<&Series> {
    let mut seen = std::collections::HashSet::new();
    columns
        .iter()
        .map(|column| &column.series)
        .filter(|&series| seen.insert(series))
        .collect()
}

fn shown(series: &Series) -> Shown {
    let (area, fleet) = (Some(series.area.clone()), Some(series.fleet.clone()));
    Shown {
        quantity: series.quantity.clone(),
        area,
        fleet,
        ..Shown::default()
    }
}

fn totals(columns: &[Column]) -> Vec<Shown> {
    let mut totals = series_of(columns);
    totals.retain(|series| series.area.is_empty() && series.fleet.is_empty());
    totals.sort_by_key(|series| Quantity::named(&series.quantity).is_some());
    totals.into_iter().map(shown).collect()
}

/// The quantities given for each area or fleet. Where there are many, only the `usual` ones.
fn by_part(columns: &[Column], part: &Axis, usual: Option<&[&str]>) -> Vec<Shown> {
    let mut names: Vec<&str> = Vec::new();
    for Column { series, .. } in columns {
        let name = if *part == Axis::Area {
            &series.area
        } else {
            &series.fleet
        };
        if !name.is_empty() && !names.contains(&series.quantity.as_str()) {
            names.push(&series.quantity);
        }
    }
    if let Some(usual) = usual.filter(|usual| names.len() > usual.len()) {
        names.retain(|name| usual.contains(name));
    }
    names
        .into_iter()
        .map(|name| Shown {
            quantity: name.to_owned(),
            ..Shown::default()
        })
        .collect()
}

struct Summary<'a> {
    request: &'a RequestResults,
    room: Room,
    /// The axis that a yield curve runs along.
    point: Option<Axis>,
    /// The other swept names, with the keys kept.
    sweeps: Vec<(Axis, Vec<String>)>,
    scenarios: usize,
    /// "7 of 61 values of tac".
    omissions: Vec<String>,
}

impl<'a> Summary<'a> {
    fn new(request: &'a RequestResults, room: Room) -> Self {
        let (point, dimensions) = match request.dimensions.split_last() {
            Some((point, others)) if request.heading.kind == RequestKind::YieldCurve => {
                (Some(point), others)
            }
            _ => (None, &request.dimensions[..]),
        };
        let scenarios = scenarios_of(request).len();
        let point = point.map(|point| Axis::swept(&point.name));
        let most = if point.is_some() {
            SIDE_BY_SIDE / 2
        } else {
            (MOST_ROWS / scenarios.max(1)).max(12)
        };
        let most = if room == Room::Page { most } else { usize::MAX };
        let (sweeps, omissions) = abridge::abridged_sweeps(&Vec::from_iter(dimensions), most);
        Self {
            request,
            room,
            point,
            sweeps,
            scenarios,
            omissions,
        }
    }

    fn at_most(&self, most: usize) -> usize {
        if self.room == Room::Page {
            most
        } else {
            usize::MAX
        }
    }

    fn omit(&mut self, kept: usize, all: usize, what: &str) {
        let omission = format!("{kept} of {all} {what}");
        if kept < all && !self.omissions.contains(&omission) {
            self.omissions.push(omission);
        }
    }

    fn cells(&self) -> usize {
        self.sweeps.iter().map(|(_, keys)| keys.len()).product()
    }

    fn usual(&self, run: Option<&Axis>) -> &'static [&'static str] {
        match run {
            None if self.cells() > 1 && self.room == Room::Page => OF_MANY_STATES,
            None => OF_ONE_STATE,
            Some(_) if self.scenarios * self.cells() == 1 || self.room == Room::Unlimited => {
                OF_ONE_SERIES
            }
            Some(Axis::Year) => OF_SEVERAL_SERIES,
            Some(_) => OF_CURVES,
        }
    }

    fn table(
        &mut self,
        values: Vec<Shown>,
        run: Option<&Axis>,
        part: Option<Axis>,
    ) -> Option<Table> {
        values.first()?;
        let (rows, columns) = self.layout(values.len(), run, part);
        let mut filters = self.sweeps.clone();
        if let Some(run) = run {
            let across = columns
                .contains(run)
                .then(|| (SIDE_BY_SIDE / values.len()).clamp(1, 5));
            filters.push((run.clone(), self.steps(run, across)));
        }
        let requests = vec![self.request.heading.name.clone()];
        let selection = Selection {
            requests,
            values,
            filters,
            headings: Vec::new(),
        };
        Some(Table {
            selection,
            rows,
            columns,
            ..Table::default()
        })
    }

    /// The rows and the columns.
    fn layout(
        &self,
        values: usize,
        run: Option<&Axis>,
        part: Option<Axis>,
    ) -> (Vec<Axis>, Vec<Axis>) {
        let scenario = if self.scenarios > 1 {
            vec![Axis::Scenario]
        } else {
            Vec::new()
        };
        let swept: Vec<_> = self
            .sweeps
            .iter()
            .filter(|(_, keys)| keys.len() > 1)
            .map(|(axis, _)| axis.clone())
            .collect();
        let (quantity, both) = (vec![Axis::Quantity], [&swept[..], &scenario].concat());
        let side_by_side = self.scenarios * self.cells() <= SIDE_BY_SIDE;
        let join = |first: &[Axis], then: &[Axis]| [first, then].concat();
        match (run.map(std::slice::from_ref), part) {
            (None, Some(part)) => (join(&both, &[part]), quantity),
            (Some(run), Some(part)) => (join(&both, run), vec![Axis::Quantity, part]),
            (None, None) if swept.is_empty() && side_by_side => (quantity, scenario),
            (None, None) if values == 1 && self.scenarios <= SIDE_BY_SIDE => (swept, scenario),
            (None, None)
                if (2..=SIDE_BY_SIDE).contains(&self.scenarios)
                    && self.cells() * values <= MOST_ROWS / 2 =>
            {
                (join(&swept, &quantity), scenario)
            }
            (None, None) => (both, quantity),
            (Some(run), None) if side_by_side || swept.is_empty() => {
                (run.to_vec(), join(&quantity, &both))
            }
            (Some(run @ [Axis::Year]), None) if self.room == Room::Page => {
                (both, join(&quantity, run))
            }
            (Some(run), None) => (join(&swept, run), join(&quantity, &scenario)),
        }
    }

    /// The keys of the years or points to show, of which there is room for fewer `across` than down.
    fn steps(&mut self, run: &Axis, across: Option<usize>) -> Vec<String> {
        if *run == Axis::Year {
            let words = self
                .request
                .heading
                .question
                .split(|letter: char| !letter.is_ascii_digit());
            let named: Vec<i32> = words.filter_map(|word| word.parse().ok()).collect();
            let years = years_of(self.request);
            let kept = abridge::years(&years, self.at_most(across.unwrap_or(MOST_YEARS)), &named);
            self.omit(kept.len(), years.len(), "years");
            return kept.iter().map(i32::to_string).collect();
        }
        let keys = self
            .request
            .dimensions
            .last()
            .map(|point| point.keys())
            .unwrap_or_default();
        let kept = abridge::evenly(keys.len(), self.at_most(MOST_POINTS));
        self.omit(kept.len(), keys.len(), "points");
        kept.into_iter().map(|index| keys[index].clone()).collect()
    }

    fn note(&self) -> Option<String> {
        self.omissions.first()?;
        let (shown, trouble) = (self.omissions.join(", "), trouble(self.request));
        Some(format!(
            "Abridged to {shown}. For the rest, declare a table or use --format csv.{trouble}"
        ))
    }
}

/// Trouble in a part that is not shown must not go unseen. Each sentence has a blank before it.
pub fn trouble(request: &RequestResults) -> String {
    let count = |(status, words): (Status, &str)| {
        let count = request
            .answers
            .iter()
            .filter(|answer| answer.status == status)
            .count();
        (count > 0).then(|| format!(" {words}: {count} of {} answers.", request.answers.len()))
    };
    [
        (Status::Shortfall, "Shortfall"),
        (Status::Unreachable, "Unreachable"),
    ]
    .into_iter()
    .filter_map(count)
    .collect()
}
