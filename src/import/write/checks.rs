//! The `standalone` part of the file: the report's own questions, and its answers as `expect` lines.

use super::Writer;
use super::fleet::FleetWriter;
use super::value::{Settings, Value, block, changes, find, joined, number};
use crate::import::assessment::{Forecast, SprTarget};
use crate::import::digits::{all_same, round, same};
use crate::model::Curve;

/// The same for every report. Rounding to six digits leaves errors ten times smaller or less.
const TOLERANCE: &str = "0.1%";

pub struct Checks<'a, 'b> {
    pub writer: &'a Writer<'a>,
    /// As declared.
    pub stock: &'a Settings,
    pub fleets: &'b mut [FleetWriter<'a>],
}

impl Checks<'_, '_> {
    pub fn text(&mut self) -> String {
        let assessment = self.writer.assessment;
        let mut parts = Vec::from_iter(
            assessment
                .spr_target
                .as_ref()
                .map(|target| self.spr_target(target)),
        );
        parts.push(self.unfished());
        parts.extend(
            assessment
                .forecast
                .as_ref()
                .map(|forecast| self.forecast(forecast)),
        );
        block("standalone", [parts.join("\n").trim_end().to_owned()])
    }

    fn unfished(&self) -> String {
        let unfished = &self.writer.assessment.unfished;
        let biology = self.writer.biology(&unfished.biology);
        let own = self.stock_changes(biology, unfished.curve);
        let of_benchmark = self
            .writer
            .assessment
            .spr_target
            .as_ref()
            .map(|target| self.benchmark_stock(target));
        let inherits = !own.is_empty() && of_benchmark.is_some_and(|rules| rules == own);
        let (heading, own) = if inherits {
            ("scenario no_fishing extends benchmark", Vec::new())
        } else {
            ("scenario no_fishing", own)
        };

        // A fleet's gear may be a map by year.
        let as_of = format!("as_of = {}", self.writer.assessment.start_year);
        let question = ["scenarios = [no_fishing]", &as_of, "target effort = 0"];

        block(heading, ["scale all".to_owned()].into_iter().chain(own))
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
            &self.writer.sizes(&target.conditions),
        ));
        rules.extend(self.benchmark_stock(target));
        let mut selectivities = String::new();
        for fleet in self.fleets.iter_mut() {
            let wanted = fleet.settings(&target.conditions, "benchmark_gear");
            rules.extend(changes(fleet.name, &fleet.declared, &wanted));
            selectivities += &fleet.new_selectivities();
        }
        let question = [
            "scenarios = [benchmark]".to_owned(),
            format!("target spr = {}", Value::percent(target.spr)),
        ];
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
        self.stock_changes(
            self.writer.biology(&target.conditions.biology),
            target.curve,
        )
    }

    /// Which fleets the search moves, where that is not the default.
    fn roles(&self, target: &SprTarget) -> Vec<String> {
        let fleets = || self.fleets.iter().zip(&target.fishing);
        if fleets().all(|(_, fishing)| fishing.scaled) && fleets().any(|(fleet, _)| !fleet.lands) {
            return vec!["scale all".to_owned()];
        }
        let unusual = fleets().filter(|(fleet, fishing)| fleet.lands != fishing.scaled);
        unusual
            .map(|(fleet, fishing)| {
                format!(
                    "{} {}",
                    if fishing.scaled { "scale" } else { "fix" },
                    fleet.name
                )
            })
            .collect()
    }

    /// Only the proportions of the scaled fleets matter, so their declared F stay if they have those already.
    fn benchmark_f(&self, target: &SprTarget) -> Vec<String> {
        let pairs = || {
            self.writer
                .assessment
                .fleets
                .iter()
                .map(|fleet| fleet.f)
                .zip(&target.fishing)
        };
        let scaled = pairs().filter(|(_, fishing)| fishing.scaled);
        let (declared, wanted): (Vec<f64>, Vec<f64>) =
            scaled.map(|(f, fishing)| (f, fishing.f)).unzip();
        let shares = |f: &[f64]| {
            f.iter()
                .map(|part| part / f.iter().sum::<f64>())
                .collect::<Vec<_>>()
        };
        let in_proportion = all_same(&shares(&declared), &shares(&wanted));
        let differing = pairs().zip(self.fleets.iter()).filter(|((f, fishing), _)| {
            !(same(*f, fishing.f) || (fishing.scaled && in_proportion))
        });
        differing
            .map(|((_, fishing), fleet)| format!("set {}.f = {}", fleet.name, number(fishing.f)))
            .collect()
    }

    /// The forecast's own recruitment has no part in the report's equilibria.
    fn stock_changes(&self, mut wanted: Settings, curve: Curve) -> Vec<String> {
        wanted.push(("recruitment", self.writer.curve(curve)));
        wanted.extend(
            find(self.stock, "recruit_multiplier")
                .map(|_| ("recruit_multiplier", Value::plain(1.0))),
        );
        changes("stock", self.stock, &wanted)
    }

    fn forecast(&self, forecast: &Forecast) -> String {
        let (assessment, writer) = (self.writer.assessment, self.writer);
        let by_year =
            |f: &[f64]| Value::by_year(assessment.start_year, f.iter().copied().map(Value::plain));
        let fixed = self
            .fleets
            .iter()
            .zip(&forecast.f)
            .map(|(fleet, f)| format!("fix {} at f = {}", fleet.name, by_year(f)));
        let as_computed = assessment.recruitment.multiplier_as_computed.iter();
        let as_computed = as_computed.map(|factors| {
            format!(
                "set stock.recruit_multiplier = {}",
                writer.multiplier(factors)
            )
        });
        let years = format!(
            "{}..{}",
            assessment.start_year,
            assessment.start_year + forecast.ssb.len() as i32 - 1
        );
        let question = [
            "scenarios = [as_forecast]".to_owned(),
            format!("years = {years}"),
            "hold effort = 1".to_owned(),
        ];
        let series = |quantity, values: &[f64], unit| {
            expect(
                &format!("forecast.{quantity}[{years}]"),
                Value::List(values.to_vec(), unit),
            )
        };
        block("scenario as_forecast", fixed.chain(as_computed))
            + &block("projection forecast", question)
            + &series("ssb", &forecast.ssb, writer.ssb_unit())
            + &series("landings", &forecast.landings, "t")
            + &series("dead_catch", &forecast.dead_catch, "t")
    }
}

fn expect(result: &str, value: Value) -> String {
    format!("expect {result} = {value} within {TOLERANCE}\n")
}

/// For use outside the checks, so not `standalone`.
pub fn cvs(forecast: &Forecast) -> String {
    let map = |(name, years): &(&str, Vec<(i32, f64)>)| {
        let entries = years
            .iter()
            .map(|(year, cv)| format!("{year} = {}%", round(100.0 * cv, 4)));
        format!("let {name} = {{ {} }}\n", joined(entries))
    };
    let comment = "# Standard errors of the report's forecast, over its estimates.\n";
    if forecast.cvs.is_empty() {
        String::new()
    } else {
        comment.to_owned() + &forecast.cvs.iter().map(map).collect::<String>()
    }
}
