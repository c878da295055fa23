//! A fleet's settings, and the selectivity blocks that they name.

use super::names::take;
use super::stock;
use super::value::{Settings, Value, block, lines, merge_years, same_entries};
use super::writer::Writer;
use crate::import::assessment::{Conditions, Gear};
use crate::import::digits::same;
use crate::import::grid::{Grid, Place};
use crate::model::{LengthCurve, Schedule, Weights};

/// Retention that never passes this is a way of saying that nothing is landed.
const NO_RETENTION: f64 = 1e-9;

pub struct FleetWriter<'a> {
    writer: &'a Writer<'a>,
    index: usize,
    pub name: &'a str,
    pub lands: bool,
    releases: bool,
    own_weights: bool,
    /// Each selectivity by length that has been named so far.
    selectivities: Vec<Selectivity>,
    /// How many of them have been handed out as text.
    written: usize,
    /// As in the forecast, without the area and F.
    pub declared: Settings,
}

pub struct Selectivity {
    pub name: String,
    pub settings: Settings,
}

impl<'a> FleetWriter<'a> {
    pub fn all(writer: &'a Writer<'a>) -> Vec<Self> {
        let indices = 0..writer.assessment.fleets.len();
        indices.map(|index| Self::new(writer, index)).collect()
    }

    fn new(writer: &'a Writer<'a>, index: usize) -> Self {
        let assessment = writer.assessment;
        let mut fleet = Self {
            writer,
            index,
            name: &writer.names.fleets[index],
            lands: false,
            releases: false,
            own_weights: false,
            selectivities: Vec::new(),
            written: 0,
            declared: Settings::new(),
        };

        let benchmark = assessment.results.benchmark_conditions();
        for conditions in assessment.years.iter().chain(benchmark) {
            fleet.note_needs(conditions);
        }

        let start = assessment.start_year;
        let mut years = vec![fleet.settings(&assessment.years[0], "gear")];
        for (year, conditions) in (start..).zip(&assessment.years).skip(1) {
            years.push(fleet.settings(conditions, &format!("gear_{year}")));
        }
        fleet.declared = merge_years(start, &years);
        fleet
    }

    /// A setting that any year or the benchmarks need is written for all of them.
    fn note_needs(&mut self, conditions: &Conditions) {
        let gear = &conditions.gear[self.index];
        for share in gear.values().flat_map(|gear| shares_in(&gear.retention)) {
            self.lands |= share >= NO_RETENTION;
            self.releases |= !same(share, 1.0);
        }

        let of_stock = stock::catch_weight(self.writer, conditions);
        for (_, weight) in weights(self.writer, gear) {
            self.own_weights |= !of_stock
                .as_ref()
                .is_some_and(|of_stock| of_stock.same(&weight));
        }
    }

    /// The fleet's block, after those of its selectivities.
    pub fn declaration(&mut self) -> String {
        let mut body = Vec::from_iter(self.area());
        body.extend(lines(&self.declared));
        body.push(format!("f = {}", self.f()));

        self.new_selectivities() + &block(&self.heading(), body)
    }

    pub fn heading(&self) -> String {
        match self.is_directed() {
            true => format!("fleet {}", self.name),
            false => format!("discard fleet {}", self.name),
        }
    }

    /// The line that names it, where there are several.
    pub fn area(&self) -> Option<String> {
        let areas = &self.writer.names.areas;
        let own = self.writer.assessment.fleets[self.index].area;

        (areas.len() > 1).then(|| format!("area = {}", areas[own]))
    }

    pub fn f(&self) -> Value {
        let fleet = &self.writer.assessment.fleets[self.index];
        self.writer.by_season(&fleet.f)
    }

    /// Whether a scenario scales it unless it says otherwise.
    pub fn is_directed(&self) -> bool {
        self.lands || self.writer.assessment.fleets[self.index].scaled_without_landings
    }

    /// The blocks that have been named since the last call.
    pub fn new_selectivities(&mut self) -> String {
        let mut text = String::new();
        for Selectivity { name, settings } in self.take_selectivities() {
            text += &block(&format!("selectivity {name}"), lines(settings));
        }
        text
    }

    /// The same, not yet as text.
    pub fn take_selectivities(&mut self) -> &[Selectivity] {
        let first = std::mem::replace(&mut self.written, self.selectivities.len());
        &self.selectivities[first..]
    }

    /// A selectivity that is new takes the fleet's name with `suffix`.
    pub fn settings(&mut self, conditions: &Conditions, suffix: &str) -> Settings {
        let writer = self.writer;
        let gear = &conditions.gear[self.index];
        let mut settings = vec![("selectivity", self.selectivity(gear, suffix))];

        if self.lands && self.releases {
            let retention = writer.map(gear, |place, gear| share(writer, place, &gear.retention));
            settings.push(("retention", retention));
        } else if !self.lands && self.is_directed() {
            settings.push(("retention", Value::percent(0.0)));
        }
        if self.releases {
            let mortality = writer.map(gear, |place, gear| {
                share(writer, place, &gear.release_mortality)
            });
            settings.push(("release_mortality", mortality));
        }
        if self.own_weights {
            settings.extend(weights(writer, gear));
            settings.retain(|&(key, _)| self.lands || key != "landed_weight");
            settings.retain(|&(key, _)| self.releases || key != "discard_weight");
        }
        settings
    }

    fn selectivity(&mut self, gear: &Grid<Gear>, suffix: &str) -> Value {
        let writer = self.writer;
        let age = writer.map(gear, |place, gear| {
            writer.by_age(place, &gear.selectivity.by_age, "")
        });
        let Some(bins) = gear.values().find_map(selectivity_by_bin).map(Vec::len) else {
            return age;
        };
        let length = writer.map(gear, |_, gear| {
            Value::List(
                selectivity_by_bin(gear).cloned().unwrap_or(vec![1.0; bins]),
                "",
            )
        });

        let mut settings = Settings::new();
        if !age.same(&Value::plain(1.0)) {
            settings.push(("age", age));
        }
        settings.push(("length", length));

        Value::Text(self.selectivity_name(settings, suffix))
    }

    /// That of an earlier selectivity with these settings, or else of a new one.
    fn selectivity_name(&mut self, settings: Settings, suffix: &str) -> String {
        for known in &self.selectivities {
            if same_entries(&known.settings, &settings) {
                return known.name.clone();
            }
        }

        let name = take(
            &format!("{}_{suffix}", self.name),
            &mut self.writer.taken.borrow_mut(),
        );
        self.selectivities.push(Selectivity {
            name: name.clone(),
            settings,
        });
        name
    }
}

fn selectivity_by_bin(gear: &Gear) -> Option<&Vec<f64>> {
    match &gear.selectivity.by_length {
        Some(LengthCurve::ByBin(values)) => Some(values),
        _ => None,
    }
}

/// Values that span those of `schedule`.
fn shares_in(schedule: &Schedule) -> Vec<f64> {
    match &schedule.by_length {
        None => schedule.by_age.clone(),
        Some(LengthCurve::ByBin(shares)) => shares.clone(),
        Some(LengthCurve::SizeLimit { top, .. }) => vec![0.0, *top],
    }
}

fn share(writer: &Writer, place: Place, schedule: &Schedule) -> Value {
    match schedule.by_length {
        None => Value::shares(&writer.at_stock_ages(place, &schedule.by_age)),
        Some(LengthCurve::ByBin(ref values)) => {
            Value::Call("by_length", vec![("", Value::List(values.clone(), ""))])
        }
        Some(LengthCurve::SizeLimit {
            min, width, top, ..
        }) => {
            let mut arguments = vec![
                ("min", Value::Number(min, "cm")),
                ("width", Value::Number(width, "cm")),
            ];
            if top < 1.0 {
                arguments.push(("top", Value::percent(top)));
            }
            Value::Call("size_limit", arguments)
        }
    }
}

/// Empty where weight follows length.
fn weights(writer: &Writer, gear: &Grid<Gear>) -> Settings {
    let by_age = gear.map_all(|_, gear| match &gear.weights {
        Weights::ByAge { landed, discarded } => Some([landed.clone(), discarded.clone()]),
        Weights::OfLength(_) => None,
    });
    let Some(by_age) = by_age else {
        return Settings::new();
    };

    let landed = writer.map(&by_age, |place, [landed, _]| {
        writer.by_age(place, landed, "kg")
    });
    let discarded = writer.map(&by_age, |place, [_, discarded]| {
        writer.by_age(place, discarded, "kg")
    });
    vec![("landed_weight", landed), ("discard_weight", discarded)]
}
