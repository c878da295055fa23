//! The assessment's equilibria as scenario rules: how their stock and fleets differ from the
//! forecast's.

use crate::import::assessment::synthesis::{Fishing, SprTarget};
use crate::import::assessment::{Assessment, Biology};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::stock;
use crate::import::write::value::{Settings, Value, find};
use crate::import::write::writer::Writer;
use crate::model::Curve;

/// A value with more characters than this is named in the stock file, which keeps the advice short.
const LONG_VALUE: usize = 80;

/// One `set` rule.
#[derive(Clone)]
pub struct Change {
    owner: String,
    pub key: &'static str,
    value: Value,
}

impl Change {
    pub fn line(&self) -> String {
        format!("set {}.{} = {}", self.owner, self.key, self.value)
    }

    /// That of the `let` which holds a long value.
    fn name(&self) -> Option<String> {
        let is_long = self.value.to_string().len() > LONG_VALUE;
        is_long.then(|| format!("benchmark_{}_{}", self.owner, self.key))
    }
}

/// All that sets the benchmarks apart, but for the fleets' F and roles.
pub struct Benchmark {
    pub of_stock: Vec<Change>,
    /// Lengths and weights in the catch, and each fleet's settings.
    pub of_gear: Vec<Change>,
    /// The blocks that only these use.
    selectivities: String,
}

impl Benchmark {
    /// `stock` is as declared.
    pub fn of(
        writer: &Writer,
        target: &SprTarget,
        stock: &Settings,
        fleets: &mut [FleetWriter],
    ) -> Self {
        let conditions = &target.conditions;
        let mut of_gear = changes("stock", stock, stock::sizes(writer, conditions));
        let mut selectivities = String::new();

        for fleet in fleets {
            fleet.new_selectivities();
            let wanted = fleet.settings(conditions, "benchmark_gear");

            of_gear.extend(changes(fleet.name, &fleet.declared, wanted));
            selectivities += &fleet.new_selectivities();
        }

        Self {
            of_stock: stock_changes(writer, stock, &conditions.biology, target.curve),
            of_gear,
            selectivities,
        }
    }

    /// With the names that the stock file has given, which only a fresh writer repeats.
    pub fn of_stock_file(assessment: &Assessment, target: &SprTarget) -> Self {
        let writer = Writer::new(assessment);
        let stock = stock::settings(&writer);

        Self::of(&writer, target, &stock, &mut FleetWriter::all(&writer))
    }

    /// For the stock file: what the `rules` name.
    pub fn declarations(&self) -> String {
        let accepted = "# accept: no_effect (only the benchmarks use it)\nselectivity ";
        let mut text =
            format!("\n{}", self.selectivities).replace("\nselectivity ", &format!("\n{accepted}"));

        for change in self.of_stock.iter().chain(&self.of_gear) {
            if let Some(name) = change.name() {
                text += &format!("let {name} = {}\n", change.value);
            }
        }

        match text.trim() {
            "" => String::new(),
            text => format!("# The benchmarks' own settings, where they are long.\n\n{text}\n"),
        }
    }

    pub fn rules(&self) -> Vec<String> {
        let named = |change: &Change| match change.name() {
            Some(name) => Change {
                value: Value::Text(name),
                ..change.clone()
            }
            .line(),
            None => change.line(),
        };

        self.of_stock
            .iter()
            .chain(&self.of_gear)
            .map(named)
            .collect()
    }
}

/// The forecast's own recruitment has no part in the report's equilibria.
pub fn stock_changes(
    writer: &Writer,
    stock: &Settings,
    biology: &Biology,
    curve: Curve,
) -> Vec<Change> {
    let mut wanted = stock::biology(writer, biology);
    wanted.push(("recruitment", stock::curve(writer, curve)));

    if find(stock, "recruit_multiplier").is_some() {
        wanted.push(("recruit_multiplier", Value::plain(1.0)));
    }
    changes("stock", stock, wanted)
}

/// What turns the settings that `owner` declares into those `wanted`.
fn changes(owner: &str, declared: &Settings, wanted: Settings) -> Vec<Change> {
    let mut changes = Vec::new();

    for (key, value) in wanted {
        if !find(declared, key).is_some_and(|declared| declared.same(&value)) {
            changes.push(Change {
                owner: owner.to_owned(),
                key,
                value,
            });
        }
    }
    changes
}

/// Which fleets take the effort, where that is not the default. `fishing` is by fleet.
pub fn roles(fleets: &[FleetWriter], fishing: &[Fishing]) -> Vec<String> {
    let mut rules = Vec::new();

    for (fleet, fishing) in fleets.iter().zip(fishing) {
        if fleet.is_directed() != fishing.scaled {
            let role = if fishing.scaled { "scale" } else { "fix" };
            rules.push(format!("{role} {}", fleet.name));
        }
    }

    if !rules.is_empty() && fishing.iter().all(|fishing| fishing.scaled) {
        return vec!["scale all".to_owned()];
    }
    rules
}

pub fn set_f(writer: &Writer, fleet: usize, f: &[f64]) -> String {
    format!(
        "set {}.f = {}",
        writer.names.fleets[fleet],
        writer.by_season(f)
    )
}
