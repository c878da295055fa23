//! A fleet's settings, and the selectivity blocks that they name.

use super::Writer;
use super::names::unused;
use super::value::{Settings, Value, block, lines, merge_years};
use crate::import::assessment::{Conditions, Gear};
use crate::import::digits::constant;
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
    selectivities: Vec<(String, Settings)>,
    /// How many of them have been handed out as text.
    written: usize,
    /// As in the forecast, without the area and F.
    pub declared: Settings,
}

impl<'a> FleetWriter<'a> {
    pub fn new(writer: &'a Writer<'a>, index: usize) -> Self {
        let assessment = writer.assessment;
        let all = || {
            assessment.years.iter().chain(
                assessment
                    .spr_target
                    .iter()
                    .map(|target| &target.conditions),
            )
        };
        let retentions = || {
            all()
                .flat_map(|conditions| &conditions.gear[index])
                .map(|gear| &gear.retention)
        };
        let keeps = |retention: &Schedule, all_of: &dyn Fn(f64) -> bool| match &retention.by_length
        {
            None => retention.by_age.iter().all(|&share| all_of(share)),
            Some(LengthCurve::ByBin(shares)) => shares.iter().all(|&share| all_of(share)),
            Some(LengthCurve::SizeLimit { top, .. }) => all_of(0.0) && all_of(*top),
        };
        let has_own_weights = |conditions: &Conditions| {
            let stock = conditions
                .growth
                .is_none()
                .then(|| writer.stock_catch_weight(conditions));
            let differs =
                |(_, value): &(&str, Value)| !stock.as_ref().is_some_and(|stock| stock.same(value));
            weights(writer, &conditions.gear[index]).iter().any(differs)
        };
        let mut fleet = Self {
            writer,
            index,
            name: &writer.names.fleets[index],
            lands: !retentions().all(|retention| keeps(retention, &|share| share < NO_RETENTION)),
            releases: !retentions()
                .all(|retention| keeps(retention, &|share| constant(&[share, 1.0]).is_some())),
            own_weights: all().any(has_own_weights),
            selectivities: Vec::new(),
            written: 0,
            declared: Settings::new(),
        };
        let years = (assessment.start_year..)
            .zip(&assessment.years)
            .map(|(year, conditions)| {
                let suffix = if year == assessment.start_year {
                    "gear".to_owned()
                } else {
                    format!("gear_{year}")
                };
                fleet.settings(conditions, &suffix)
            });
        fleet.declared = merge_years(assessment.start_year, &years.collect::<Vec<_>>());
        fleet
    }

    /// The fleet's block, after those of its selectivities.
    pub fn declaration(&mut self) -> String {
        let fleet = &self.writer.assessment.fleets[self.index];
        let areas = &self.writer.names.areas;
        let area = (areas.len() > 1).then(|| format!("area = {}", areas[fleet.area]));
        let body: Vec<_> = area
            .into_iter()
            .chain(lines(&self.declared))
            .chain([format!("f = {}", Value::plain(fleet.f))])
            .collect();
        let kind = if self.lands { "fleet" } else { "discard fleet" };
        self.new_selectivities() + &block(&format!("{kind} {}", self.name), body)
    }

    /// The blocks that have been named since the last call.
    pub fn new_selectivities(&mut self) -> String {
        let new =
            &self.selectivities[std::mem::replace(&mut self.written, self.selectivities.len())..];
        new.iter()
            .map(|(name, settings)| block(&format!("selectivity {name}"), lines(settings)))
            .collect()
    }

    /// A selectivity that is new takes the fleet's name with `suffix`.
    pub fn settings(&mut self, conditions: &Conditions, suffix: &str) -> Settings {
        let sexes = &conditions.gear[self.index];
        let shares = |part: fn(&Gear) -> &Schedule| {
            Value::by_sex(sexes.iter().map(|gear| self.share(part(gear))))
        };
        let mut settings = Settings::new();
        if self.lands && self.releases {
            settings.push(("retention", shares(|gear| &gear.retention)));
        }
        if self.releases {
            settings.push(("release_mortality", shares(|gear| &gear.release_mortality)));
        }
        let weights = weights(self.writer, sexes)
            .into_iter()
            .filter(|_| self.own_weights);
        settings.extend(weights.filter(|&(key, _)| self.lands || key != "landed_weight"));
        settings.insert(0, ("selectivity", self.selectivity(sexes, suffix)));
        settings
    }

    fn selectivity(&mut self, sexes: &[Gear], suffix: &str) -> Value {
        let age = Value::by_sex(
            sexes
                .iter()
                .map(|gear| self.writer.by_age(&gear.selectivity.by_age, "")),
        );
        let by_bin = |gear: &Gear| match &gear.selectivity.by_length {
            Some(LengthCurve::ByBin(values)) => Some(values.clone()),
            _ => None,
        };
        let Some(bins) = sexes.iter().find_map(by_bin).map(|values| values.len()) else {
            return age;
        };
        let length = sexes
            .iter()
            .map(|gear| Value::List(by_bin(gear).unwrap_or_else(|| vec![1.0; bins]), ""));
        let age = Some(("age", age)).filter(|(_, age)| !age.same(&Value::plain(1.0)));
        let settings: Settings = age
            .into_iter()
            .chain([("length", Value::by_sex(length))])
            .collect();
        let as_value = |settings: &Settings| Value::Call("", settings.clone());
        if let Some((name, _)) = self
            .selectivities
            .iter()
            .find(|(_, known)| as_value(known).same(&as_value(&settings)))
        {
            return Value::Text(name.clone());
        }
        let mut taken = self.writer.taken.borrow_mut();
        let name = unused(&format!("{}_{suffix}", self.name), &taken);
        taken.push(name.clone());
        self.selectivities.push((name.clone(), settings));
        Value::Text(name)
    }

    fn share(&self, schedule: &Schedule) -> Value {
        match schedule.by_length {
            None => Value::shares(&schedule.by_age[self.writer.assessment.structure.first_age..]),
            Some(LengthCurve::ByBin(ref values)) => {
                Value::Call("by_length", vec![("", Value::List(values.clone(), ""))])
            }
            Some(LengthCurve::SizeLimit {
                min, width, top, ..
            }) => {
                let top = (top < 1.0).then(|| ("top", Value::percent(top)));
                let edge = [
                    ("min", Value::Number(min, "cm")),
                    ("width", Value::Number(width, "cm")),
                ];
                Value::Call("size_limit", edge.into_iter().chain(top).collect())
            }
        }
    }
}

/// Empty where weight follows length.
fn weights(writer: &Writer, sexes: &[Gear]) -> Settings {
    let pair = |gear: &Gear| match &gear.weights {
        Weights::ByAge { landed, discarded } => {
            Some((writer.by_age(landed, "kg"), writer.by_age(discarded, "kg")))
        }
        Weights::OfLength(_) => None,
    };
    let Some((landed, discarded)) = sexes.iter().map(pair).collect::<Option<(Vec<_>, Vec<_>)>>()
    else {
        return Settings::new();
    };
    vec![
        ("landed_weight", Value::by_sex(landed)),
        ("discard_weight", Value::by_sex(discarded)),
    ]
}
