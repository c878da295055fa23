//! The `standalone` part of the file: the report's own questions, and its answers as `expect`s.

use crate::import::assessment::synthesis::{Cvs, Forecast, SprTarget, Synthesis};
use crate::import::assessment::{Biology, BySeason, InYear};
use crate::import::digits::{all_same, dot, in_proportion, round};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::stock;
use crate::import::write::value::{
    Settings, Value, block, changes, expect, find, joined, standalone,
};
use crate::import::write::writer::Writer;
use crate::model::Curve;

pub struct Checks<'a, 'b> {
    pub writer: &'a Writer<'a>,
    pub results: &'a Synthesis,
    /// As declared.
    pub stock: &'a Settings,
    pub fleets: &'b mut [FleetWriter<'a>],
}

impl Checks<'_, '_> {
    pub fn text(&mut self) -> String {
        let mut parts = Vec::new();

        if let Some(target) = &self.results.spr_target {
            parts.push(self.spr_target(target));
        }
        parts.push(self.unfished());
        if let Some(forecast) = &self.results.forecast {
            parts.push(self.forecast(forecast));
        }

        standalone(&parts)
    }

    fn unfished(&self) -> String {
        let assessment = self.writer.assessment;
        let unfished = &self.results.unfished;
        let own = self.stock_changes(&unfished.biology, unfished.curve);
        let of_benchmark = self
            .results
            .spr_target
            .as_ref()
            .map(|target| self.benchmark_stock(target));

        let mut heading = "scenario no_fishing".to_owned();
        let mut rules = vec!["scale all".to_owned()];
        if !own.is_empty() && of_benchmark.as_ref() == Some(&own) {
            heading += " extends benchmark";
        } else {
            rules.extend(own);
        }

        // A fleet's gear may be a map by year.
        let as_of = format!("as_of = {}", assessment.start_year);
        let question = ["scenarios = [no_fishing]", &as_of, "target effort = 0"];

        block(&heading, rules)
            + &block("equilibrium unfished", question.map(str::to_owned))
            + &expect(
                "unfished.ssb",
                Value::Number(unfished.ssb, self.writer.ssb_unit()),
            )
    }

    fn spr_target(&mut self, target: &SprTarget) -> String {
        let mut rules = self.roles(target);
        rules.extend(self.benchmark_f(target));
        rules.extend(changes(
            "stock",
            self.stock,
            &stock::sizes(self.writer, &target.conditions),
        ));
        rules.extend(self.benchmark_stock(target));

        let mut selectivities = String::new();
        for fleet in self.fleets.iter_mut() {
            let wanted = fleet.settings(&target.conditions, "benchmark_gear");
            rules.extend(changes(fleet.name, &fleet.declared, &wanted));
            selectivities += &fleet.new_selectivities();
        }

        let goal = match target.spr {
            Some(spr) => format!("target spr = {}", Value::percent(spr)),
            None => "target effort = 1".to_owned(),
        };
        let question = ["scenarios = [benchmark]".to_owned(), goal];

        selectivities
            + &block("scenario benchmark", rules)
            + &block("equilibrium spr_target", question)
            + &expect(
                "spr_target.ssb",
                Value::Number(target.ssb, self.writer.ssb_unit()),
            )
            + &expect(
                "spr_target.dead_catch",
                Value::Number(target.dead_catch, "t"),
            )
    }

    fn benchmark_stock(&self, target: &SprTarget) -> Vec<String> {
        self.stock_changes(&target.conditions.biology, target.curve)
    }

    /// Which fleets the search moves, where that is not the default.
    fn roles(&self, target: &SprTarget) -> Vec<String> {
        let mut rules = Vec::new();
        for (fleet, fishing) in self.fleets.iter().zip(&target.fishing) {
            if fleet.is_directed() != fishing.scaled {
                let role = if fishing.scaled { "scale" } else { "fix" };
                rules.push(format!("{role} {}", fleet.name));
            }
        }

        if !rules.is_empty() && target.fishing.iter().all(|fishing| fishing.scaled) {
            return vec!["scale all".to_owned()];
        }
        rules
    }

    /// A search for an SPR needs only the scaled fleets' proportions, which they may have already.
    fn benchmark_f(&self, target: &SprTarget) -> Vec<String> {
        let fleets = &self.writer.assessment.fleets;
        let mut declared: Vec<f64> = Vec::new();
        let mut wanted: Vec<f64> = Vec::new();
        for (fleet, fishing) in fleets.iter().zip(&target.fishing) {
            if fishing.scaled {
                declared.extend(&fleet.f);
                wanted.extend(&fishing.f);
            }
        }
        let scaled_may_stay = target.spr.is_some() && in_proportion(&declared, &wanted);

        let mut rules = Vec::new();
        for (index, fishing) in target.fishing.iter().enumerate() {
            let stays =
                all_same(&fleets[index].f, &fishing.f) || (fishing.scaled && scaled_may_stay);
            if !stays {
                let name = self.fleets[index].name;
                rules.push(format!(
                    "set {name}.f = {}",
                    self.writer.by_season(&fishing.f)
                ));
            }
        }
        rules
    }

    /// The forecast's own recruitment has no part in the report's equilibria.
    fn stock_changes(&self, biology: &Biology, curve: Curve) -> Vec<String> {
        let mut wanted = stock::biology(self.writer, biology);
        wanted.push(("recruitment", stock::curve(self.writer, curve)));
        if find(self.stock, "recruit_multiplier").is_some() {
            wanted.push(("recruit_multiplier", Value::plain(1.0)));
        }
        changes("stock", self.stock, &wanted)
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

/// For use outside the checks, so not `standalone`.
pub fn cvs(forecast: &Forecast) -> String {
    if forecast.cvs.is_empty() {
        return String::new();
    }

    let mut text = "# Standard errors of the report's forecast, over its estimates.\n".to_owned();
    for Cvs { name, years } in &forecast.cvs {
        let entries = years
            .iter()
            .map(|InYear { year, value }| format!("{year} = {}%", round(100.0 * value, 4)));
        text += &format!("let {name} = {{ {} }}\n", joined(entries));
    }
    text
}
