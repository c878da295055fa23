//! The questions that each draw has its own answers to.

use super::member::{Block, Check, new_selectivities};
use crate::import::assessment::synthesis::{Forecast, SprTarget, Synthesis, Unfished};
use crate::import::assessment::{Biology, Results};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::stock;
use crate::import::write::value::{Settings, Value, find};
use crate::import::write::writer::Writer;
use crate::model::Curve;

/// The request that sets a chain's results beside ours.
pub const BORROWING: &str = "borrowing";

/// Where a draw's own results are.
#[derive(Clone, Copy)]
pub enum Own<'a> {
    /// In its assessment.
    Report,
    Chain(&'a ChainResults),
}

/// Lists are for the start year and, where the forecast has it, the next.
pub struct ChainResults {
    pub unfished_ssb: f64,
    /// None where the stock has collapsed there.
    pub ssb_at_target: Option<f64>,
    pub ssb: Vec<f64>,
    pub catch: Vec<f64>,
    /// Whether `catch` and `ofl` count the discard fleets.
    pub counts_bycatch: bool,
    /// In the start year, where it is the catch at the SPR target's F.
    pub ofl: Option<f64>,
}

pub(super) struct Checks<'a, 'b> {
    pub writer: &'a Writer<'a>,
    /// As declared.
    pub stock: &'a Settings,
    pub fleets: &'b mut [FleetWriter<'a>],
}

impl Checks<'_, '_> {
    pub fn all(&mut self, own: Own) -> Vec<Check> {
        let Results::Synthesis(results) = &self.writer.assessment.results else {
            return Vec::new();
        };

        match own {
            Own::Report => self.of_report(results),
            Own::Chain(chain) => self.of_chain(results, chain),
        }
    }

    fn of_report(&mut self, results: &Synthesis) -> Vec<Check> {
        let mut checks = vec![self.unfished(&results.unfished, results.unfished.ssb)];

        if let Some(target) = &results.spr_target {
            let mut check = self.spr_target(target, target.equilibrium.map(|own| own.ssb));

            if let Some(own) = target.equilibrium {
                check.expect("dead_catch", Value::Number(own.dead_catch, "t"));
            }
            checks.push(check);
        }
        checks.extend(results.forecast.as_ref().map(|own| self.forecast(own)));
        checks
    }

    /// Only what owes nothing to selectivity can be expected to hold in each draw.
    fn of_chain(&mut self, results: &Synthesis, chain: &ChainResults) -> Vec<Check> {
        let mut checks = vec![self.unfished(&results.unfished, chain.unfished_ssb)];
        let target = results.spr_target.as_ref();
        let target = target.filter(|target| target.true_spr.is_none());

        if let Some(target) = target {
            let ssb = target.equilibrium.and(chain.ssb_at_target);
            checks.push(self.spr_target(target, ssb));
        }
        checks.push(self.start(chain));
        checks.push(self.borrowing(chain, chain.ofl.filter(|_| target.is_some())));
        checks
    }

    fn unfished(&self, unfished: &Unfished, ssb: f64) -> Check {
        let mut scenario = Block::new("scenario no_fishing", "unfished", lines(&["scale all"]));
        self.set_biology(&mut scenario, &unfished.biology, unfished.curve);

        let as_of = format!("as_of = {}", self.writer.assessment.start_year);
        let question = ["scenarios = [no_fishing]", &as_of, "target effort = 0"];

        let mut check = Check::new("equilibrium", "unfished", vec![scenario], &question);
        check.expect("ssb", self.ssb(ssb));
        check
    }

    fn spr_target(&mut self, target: &SprTarget, ssb: Option<f64>) -> Check {
        let conditions = &target.conditions;
        let mut blocks = Vec::new();
        let mut scenario = Block::new("scenario benchmark", "benchmark", []);

        let sizes = stock::sizes(self.writer, conditions);
        set(&mut scenario, "stock", self.stock, sizes);
        self.set_biology(&mut scenario, &conditions.biology, target.curve);

        for (fleet, fishing) in self.fleets.iter_mut().zip(&target.fishing) {
            let role = if fishing.scaled { "scale" } else { "fix" };
            let mut wanted = fleet.settings(conditions, "benchmark_gear");
            wanted.push(("f", self.writer.by_season(&fishing.f)));

            scenario.fixed.push(format!("{role} {}", fleet.name));
            set(&mut scenario, fleet.name, &fleet.declared, wanted);
            blocks.extend(new_selectivities(fleet));
        }
        blocks.push(scenario);

        let goal = match target.true_spr {
            None => format!("target spr = {}", Value::percent(target.spr)),
            Some(_) => "target effort = 1".to_owned(),
        };
        let question = ["scenarios = [benchmark]", &goal];

        let mut check = Check::new("equilibrium", "spr_target", blocks, &question);
        if let Some(ssb) = ssb {
            check.expect("ssb", self.ssb(ssb));
        }
        check
    }

    /// The forecast's own recruitment has no part in an equilibrium of Stock Synthesis.
    fn set_biology(&self, scenario: &mut Block, biology: &Biology, curve: Curve) {
        let mut wanted = stock::biology(self.writer, biology);
        wanted.push(("recruitment", stock::curve(self.writer, curve)));
        set(scenario, "stock", self.stock, wanted);

        let list = match find(self.stock, "recruit_multiplier") {
            Some(_) => &mut scenario.settings,
            None => &mut scenario.unchanged,
        };
        list.push(("set stock.recruit_multiplier".to_owned(), Value::plain(1.0)));
    }

    fn forecast(&self, forecast: &Forecast) -> Check {
        let assessment = self.writer.assessment;
        let start = assessment.start_year;
        let mut scenario = Block::new("scenario as_forecast", "forecast", lines(&["fix all"]));

        for (fleet, by_year) in self.fleets.iter().zip(&forecast.f) {
            let rates = by_year.iter().map(|f| self.writer.by_season(f));
            scenario.add(
                &format!("set {}.f", fleet.name),
                Value::by_year(start, rates),
            );
        }

        let recruitment = &assessment.recruitment;
        let (list, factors) = match &recruitment.multiplier_as_computed {
            Some(factors) => (&mut scenario.settings, factors),
            None => (&mut scenario.unchanged, &recruitment.multiplier),
        };
        let multiplier = stock::multiplier(self.writer, factors);
        list.push(("set stock.recruit_multiplier".to_owned(), multiplier));

        let years = format!("{start}..{}", start + forecast.ssb.len() as i32 - 1);
        let span = format!("years = {years}");
        let question = ["scenarios = [as_forecast]", &span, "hold effort = 1"];

        let mut check = Check::new("projection", "forecast", vec![scenario], &question);
        for (quantity, values, unit) in [
            ("ssb", &forecast.ssb, self.writer.ssb_unit()),
            ("landings", &forecast.landings, "t"),
            ("dead_catch", &forecast.dead_catch, "t"),
        ] {
            let values = Value::List(values.clone(), unit);
            check.expect(&format!("{quantity}[{years}]"), values);
        }
        check
    }

    fn start(&self, chain: &ChainResults) -> Check {
        let year = self.writer.assessment.start_year;
        let scenario = Block::new("scenario as_declared", "", []);

        let span = format!("years = {year}..{year}");
        let question = ["scenarios = [as_declared]", &span];
        let mut check = Check::new("projection", "first_year", vec![scenario], &question);

        if let Some(request) = check.blocks.last_mut() {
            request.add(&hold(chain), Value::Number(chain.catch[0], "t"));
        }
        check.expect(&format!("ssb[{year}]"), self.ssb(chain.ssb[0]));
        check
    }

    /// Our results over the chain's, less 1.
    fn borrowing(&self, chain: &ChainResults, ofl: Option<f64>) -> Check {
        let first = self.writer.assessment.start_year;
        let last = first + chain.ssb.len() as i32 - 1;
        let fixed = lines(&[
            "title = \"The error of borrowing: our results over each draw's own, less 1\"",
            "scenarios = [as_declared]",
            &format!("years = {first}..{last}"),
            "pool = [draw]",
            "keep = []",
        ]);
        let mut request = Block::new(&format!("projection {BORROWING}"), "", fixed);

        let catches = chain.catch.iter().map(|&catch| Value::Number(catch, "t"));
        request.add(&hold(chain), Value::by_year(first, catches));

        let mut hidden = Vec::new();
        for ((name, year), &ssb) in ["ssb", "next_ssb"].iter().zip(first..).zip(&chain.ssb) {
            let ours = format!("ssb[{year}]");
            hidden.push(compare(&mut request, name, &ours, self.ssb(ssb)));
        }
        if let Some(ofl) = ofl {
            let limit = format!("at(f = spr_target[benchmark].f).{}", catch_of(chain));
            request.add("let ofl", Value::Text(limit));

            let ours = format!("ofl[{first}]");
            hidden.push(compare(&mut request, "ofl", &ours, Value::Number(ofl, "t")));
            hidden.push("ofl".to_owned());
        }
        request.add("hide", Value::Text(format!("[{}]", hidden.join(", "))));

        Check {
            name: BORROWING,
            blocks: vec![request],
            expected: Vec::new(),
        }
    }

    fn ssb(&self, value: f64) -> Value {
        Value::Number(value, self.writer.ssb_unit())
    }
}

impl Check {
    /// The request reports nothing, since it would have a row for each draw.
    fn new(kind: &str, name: &'static str, mut blocks: Vec<Block>, question: &[&str]) -> Self {
        let mut request = Block::new(&format!("{kind} {name}"), name, lines(question));
        request.fixed.push("keep = []".to_owned());
        blocks.push(request);

        Self {
            name,
            blocks,
            expected: Vec::new(),
        }
    }

    fn expect(&mut self, result: &str, value: Value) {
        let result = format!("{}.{result}", self.name);
        self.expected.push((result, value));
    }
}

/// Adds the error of `ours`. The name that it gives to the draw's `own` value is returned.
fn compare(request: &mut Block, name: &str, ours: &str, own: Value) -> String {
    let error = Value::Text(format!("{ours} / own_{name} - 1"));

    request.add(&format!("let own_{name}"), own);
    request.add(&format!("let {name}_error"), error);
    format!("own_{name}")
}

fn catch_of(chain: &ChainResults) -> &'static str {
    match chain.counts_bycatch {
        true => "dead_catch",
        false => "directed.dead_catch",
    }
}

fn hold(chain: &ChainResults) -> String {
    format!("hold {}", catch_of(chain))
}

fn lines(text: &[&str]) -> Vec<String> {
    text.iter().map(|&line| line.to_owned()).collect()
}

/// The rules that turn what `owner` declares into what is `wanted`.
fn set(scenario: &mut Block, owner: &str, declared: &Settings, wanted: Settings) {
    for (key, value) in wanted {
        let list = match find(declared, key) {
            Some(declared) if declared.same(&value) => &mut scenario.unchanged,
            _ => &mut scenario.settings,
        };
        list.push((format!("set {owner}.{key}"), value));
    }
}
