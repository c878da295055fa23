//! The `standalone` part of the file: the report's own questions, and its answers as `expect`s.

use super::benchmark::{Benchmark, Change, roles, set_f, stock_changes};
use super::yield_of;
use crate::import::assessment::BySeason;
use crate::import::assessment::synthesis::{Equilibrium, Forecast, SprTarget, Synthesis};
use crate::import::digits::{all_same, dot, in_proportion};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::stock;
use crate::import::write::value::{Settings, Value, block, expect, standalone};
use crate::import::write::writer::Writer;

pub struct Checks<'a> {
    pub writer: &'a Writer<'a>,
    pub results: &'a Synthesis,
    /// As declared.
    pub stock: &'a Settings,
    pub fleets: &'a [FleetWriter<'a>],
    pub benchmark: Option<&'a Benchmark>,
}

impl Checks<'_> {
    pub fn text(&self) -> String {
        let mut parts = Vec::new();

        if let Some((target, benchmark)) = self.results.spr_target.as_ref().zip(self.benchmark) {
            let rules = [
                roles(self.fleets, &target.fishing),
                benchmark_f(self.writer, target),
                benchmark.rules(),
            ];
            parts.push(block("scenario benchmark", rules.concat()));
            parts.extend(self.spr_target(target));
            parts.extend(self.msy(target));
        }
        parts.push(self.unfished());
        if let Some(forecast) = &self.results.forecast {
            parts.push(self.forecast(forecast));
        }

        standalone(&parts)
    }

    fn unfished(&self) -> String {
        let unfished = &self.results.unfished;
        let lines = |changes: &[Change]| Vec::from_iter(changes.iter().map(Change::line));
        let own = lines(&stock_changes(
            self.writer,
            self.stock,
            &unfished.biology,
            unfished.curve,
        ));

        let mut heading = "scenario no_fishing".to_owned();
        let mut rules = vec!["scale all".to_owned()];
        if !own.is_empty()
            && self
                .benchmark
                .is_some_and(|other| lines(&other.of_stock) == own)
        {
            heading += " extends benchmark";
        } else {
            rules.extend(own);
        }

        // A fleet's gear may be a map by year.
        let as_of = format!("as_of = {}", self.writer.assessment.start_year);
        let question = ["scenarios = [no_fishing]", &as_of, "target effort = 0"];

        block(&heading, rules)
            + &block("equilibrium unfished", question.map(str::to_owned))
            + &expect(
                "unfished.ssb",
                Value::Number(unfished.ssb, self.writer.ssb_unit()),
            )
    }

    fn spr_target(&self, target: &SprTarget) -> Option<String> {
        let Equilibrium { ssb, dead_catch } = target.equilibrium?;
        let goal = match target.true_spr {
            None => format!("target spr = {}", Value::percent(target.spr)),
            Some(_) => "target effort = 1".to_owned(),
        };
        let question = ["scenarios = [benchmark]".to_owned(), goal];

        Some(
            block("equilibrium spr_target", question)
                + &expect("spr_target.ssb", Value::Number(ssb, self.writer.ssb_unit()))
                + &expect("spr_target.dead_catch", Value::Number(dead_catch, "t")),
        )
    }

    fn msy(&self, target: &SprTarget) -> Option<String> {
        let dead_catch = Value::Number(target.msy?.dead_catch, "t");
        let catch = yield_of(self.results);
        let question = [
            "scenarios = [benchmark]".to_owned(),
            format!("maximize {catch}"),
        ];

        Some(block("equilibrium msy", question) + &expect(&format!("msy.{catch}"), dead_catch))
    }

    fn forecast(&self, forecast: &Forecast) -> String {
        let assessment = self.writer.assessment;
        let mut rules = Vec::new();
        for (fleet, by_year) in forecast.f.iter().enumerate() {
            rules.extend(self.fixed_f(fleet, by_year));
        }
        if let Some(factors) = &assessment.recruitment.multiplier_as_computed {
            let multiplier = stock::multiplier(self.writer, factors);
            rules.push(format!("set stock.recruit_multiplier = {multiplier}"));
        }

        let last_year = assessment.start_year + forecast.ssb.len() as i32 - 1;
        let years = format!("{}..{last_year}", assessment.start_year);
        let question = [
            "scenarios = [as_forecast]",
            &format!("years = {years}"),
            "hold effort = 1",
        ];

        let mut text = block("scenario as_forecast", rules);
        text += &block("projection forecast", question.map(str::to_owned));
        for (quantity, values, unit) in [
            ("ssb", &forecast.ssb, self.writer.ssb_unit()),
            ("landings", &forecast.landings, "t"),
            ("dead_catch", &forecast.dead_catch, "t"),
        ] {
            let values = Value::List(values.clone(), unit);
            text += &expect(&format!("forecast.{quantity}[{years}]"), values);
        }
        text
    }

    /// One rule where the seasons keep their declared proportions, and else one for each.
    fn fixed_f(&self, fleet: usize, by_year: &[BySeason]) -> Vec<String> {
        let assessment = self.writer.assessment;
        let lengths = &assessment.calendar.seasons;
        let declared = &assessment.fleets[fleet].f;
        let name = self.fleets[fleet].name;

        let mut fished = by_year.iter().filter(|f| f.iter().any(|&rate| rate > 0.0));
        if lengths.len() == 1 || fished.all(|f| in_proportion(f, declared)) {
            return vec![self.fix(name, by_year.iter().map(|f| dot(f, lengths)))];
        }

        let mut rules = Vec::new();
        for (season, season_name) in self.writer.names.seasons.iter().enumerate() {
            let rates = by_year.iter().map(|f| f[season]);
            rules.push(self.fix(&format!("{name}.{season_name}"), rates));
        }
        rules
    }

    fn fix(&self, fleet: &str, by_year: impl Iterator<Item = f64>) -> String {
        let f = Value::by_year(self.writer.assessment.start_year, by_year.map(Value::plain));
        format!("fix {fleet} at f = {f}")
    }
}

/// A search for an SPR needs only the scaled fleets' proportions, which they may have already.
pub fn benchmark_f(writer: &Writer, target: &SprTarget) -> Vec<String> {
    let fleets = &writer.assessment.fleets;
    let mut declared: Vec<f64> = Vec::new();
    let mut wanted: Vec<f64> = Vec::new();

    for (fleet, fishing) in fleets.iter().zip(&target.fishing) {
        if fishing.scaled {
            declared.extend(&fleet.f);
            wanted.extend(&fishing.f);
        }
    }
    let scaled_may_stay = target.true_spr.is_none() && in_proportion(&declared, &wanted);

    let mut rules = Vec::new();
    for (index, fishing) in target.fishing.iter().enumerate() {
        let stays = all_same(&fleets[index].f, &fishing.f) || (fishing.scaled && scaled_may_stay);
        if !stays {
            rules.push(set_f(writer, index, &fishing.f));
        }
    }
    rules
}
