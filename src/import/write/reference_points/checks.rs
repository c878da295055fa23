//! The `standalone` part of the stock file.

use super::{Page, aim, name};
use crate::import::assessment::Estimated;
use crate::import::assessment::reference_points::{Benchmark, Goal};
use crate::import::grid::Place;
use crate::import::write::header::comment;
use crate::import::write::value::{Value, block, expect, number, standalone};

impl Page<'_> {
    pub(super) fn checks(&self) -> String {
        let benchmarks = &self.results.benchmarks;
        let mut parts = Vec::new();

        if !benchmarks.is_empty() {
            parts.push(self.benchmark_scenarios());
        }
        parts.extend(benchmarks.iter().map(|benchmark| self.solved(benchmark)));
        parts.extend(
            benchmarks
                .iter()
                .filter_map(|benchmark| self.as_printed(benchmark)),
        );
        parts.push(self.fitted_year());

        standalone(&parts)
    }

    fn benchmark_scenarios(&self) -> String {
        let mut text = block("scenario benchmark", self.closures());
        let mut benchmarks = self.results.benchmarks.iter();

        if let Some(recruits) = &self.results.proxy_recruits
            && benchmarks.any(|own| own.goal != Goal::Msy && own.figures.ssb.is_some())
        {
            let rules = self.constant_recruits(recruits);
            text += &block("scenario mean_recruits extends benchmark", rules);
        }

        if let Some(ssb0) = self.results.ssb0 {
            let aim = "target effort = 0".to_owned();
            text += &self.equilibrium("unfished", "benchmark", aim, &["ssb0"]);
            text += &expect("unfished.ssb0", Value::Number(ssb0, self.writer.ssb_unit()));
        }
        text
    }

    /// An F from a grid is good only to its step.
    fn solved(&self, benchmark: &Benchmark) -> String {
        let &Benchmark { goal, f, step, .. } = benchmark;
        let name = name(goal);
        let result = format!("{name}.{}", self.measure());

        let kept: &[_] = if goal == Goal::Msy {
            &["landings"]
        } else {
            &[]
        };
        let mut text = self.equilibrium(&name, "benchmark", aim(goal), kept);

        text += &match step {
            Some(step) => format!("expect {result} = {} within {}\n", number(f), number(step)),
            None => expect(&result, Value::plain(f)),
        };
        text
    }

    /// The equilibrium at the program's own F, where it says more of it than that.
    fn as_printed(&self, benchmark: &Benchmark) -> Option<String> {
        benchmark.figures.ssb?;

        let name = format!("{}_as_printed", name(benchmark.goal));
        let scenario = match (benchmark.goal, &self.results.proxy_recruits) {
            (Goal::Spr(_), Some(_)) => "mean_recruits",
            _ => "benchmark",
        };
        let aim = format!("target {} = {}", self.measure(), number(benchmark.f));

        let text = self.equilibrium(&name, scenario, aim, &["ssb", "landings", "dead_discards"]);
        Some(text + &self.expect_figures(&name, "", &benchmark.figures))
    }

    fn fitted_year(&self) -> String {
        let year = self.last_year();
        let question = [
            "scenarios = [as_fitted]".to_owned(),
            format!("years = {year}..{year}"),
            "hold effort = 1".to_owned(),
            format!("keep = [{}, ssb, landings, dead_discards]", self.measure()),
        ];
        let figures = &self.results.last_year.figures;

        comment("The stock a year earlier, with each fleet at that year's F.")
            + &block("scenario as_fitted", self.fitted_rules())
            + &block("projection last_year", question)
            + &self.expect_figures("last_year", &format!("[{year}]"), figures)
    }

    fn fitted_rules(&self) -> Vec<String> {
        let last = &self.results.last_year;
        let names = &self.writer.names.fleets;
        let numbers = Value::List(last.numbers.clone(), "thousand fish");

        let mut rules = vec![
            format!("set stock.start_year = {}", self.last_year()),
            format!("set stock.numbers = {numbers}"),
        ];
        rules.extend(self.earlier_history());

        for (fleet, weights) in &last.weights {
            let gear = &self.writer.assessment.years[0].gear[*fleet][Place::default()];
            let kind = if gear.retention.by_age.contains(&0.0) {
                "discard"
            } else {
                "landed"
            };
            let weights = self.writer.by_age(Place::default(), weights, "kg");

            rules.push(format!("set {}.{kind}_weight = {weights}", names[*fleet]));
        }
        for (name, &f) in names.iter().zip(&last.f) {
            rules.push(format!("fix {name} at f = {}", number(f)));
        }
        rules
    }

    /// A history must end before the start, and cannot be empty.
    fn earlier_history(&self) -> Option<String> {
        let mut history = self.writer.assessment.history.iter();
        let ssb = history.find(|series| series.quantity == Estimated::Ssb)?;
        let before = Value::Number(*ssb.values.iter().nth_back(1)?, self.writer.ssb_unit());

        let year = self.last_year() - 1;
        Some(format!(
            "set stock.history = {{ ssb = {{ {year} = {before} }} }}"
        ))
    }
}
