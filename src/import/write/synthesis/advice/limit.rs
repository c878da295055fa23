//! The limit F, and the benchmark that sets it.

use super::file::AdviceFile;
use super::form::Exact;
use crate::import::assessment::forecast_rules::Limit;
use crate::import::assessment::synthesis::SprTarget;
use crate::import::digits::{percent_change, scaled};
use crate::import::write::header::comment;
use crate::import::write::synthesis::benchmark::{Benchmark, roles, set_f};
use crate::import::write::synthesis::yield_of;
use crate::import::write::value::{Value, block, number};

impl AdviceFile<'_> {
    /// All down to `let f_limit`.
    pub fn limit(&self) -> String {
        let effort = number(self.rules.effort);
        let benchmark = self
            .results
            .spr_target
            .as_ref()
            .and_then(|target| self.benchmark(target));

        let Some(benchmark) = benchmark else {
            let about = match self.rules.limit {
                Limit::RecentF => "The mean, over recent years, of the fleets' total F.",
                _ => "The fleets' total F, as the forecast was given it.",
            };
            return comment(&format!(
                "{about} The report calls the catch at it the OFL."
            )) + &format!("let f_limit = {effort}\n");
        };

        let limit = match self.rules.is_at_max_f {
            true => {
                format!("min(reference[benchmark].effort, {effort})  # the assessment's maximum F")
            }
            false => "reference[benchmark].effort".to_owned(),
        };
        format!("{benchmark}\nlet f_limit = {limit}\n")
    }

    /// None where the limit is no benchmark.
    fn benchmark(&self, target: &SprTarget) -> Option<String> {
        let effort = target.effort?;
        let question = ["scenarios = [benchmark]".to_owned(), self.goal(target)?];

        let mut rules = roles(&self.fleets, &target.fishing);
        for (fleet, fishing) in target.fishing.iter().enumerate() {
            let factor = if fishing.scaled { 1.0 / effort } else { 1.0 };
            rules.push(set_f(self.writer, fleet, &scaled(&fishing.f, factor)));
        }

        rules.extend(Benchmark::of_stock_file(self.writer.assessment, target).rules());

        Some(
            comment(
                "The benchmarks' own relative F, gear and biology, and the limit that is found \
                 under them.",
            ) + &block("scenario benchmark", rules)
                + &block(
                    "equilibrium reference",
                    [question.as_slice(), &[self.keep()]].concat(),
                ),
        )
    }

    fn goal(&self, target: &SprTarget) -> Option<String> {
        let catch = yield_of(self.results);

        Some(match self.rules.limit {
            Limit::SprTarget => spr_goal(target),
            Limit::Msy => format!("maximize {catch}"),
            Limit::BiomassTarget { share, ssb } => {
                format!("target ssb = {} * {}", Value::percent(share), self.ssb(ssb))
            }
            Limit::F01 => format!("reference_point = f0_1\nyield = {catch}"),
            Limit::RecentF | Limit::Given => return None,
        })
    }

    /// What `at` holds to find the OFL.
    pub fn held_at_limit(&self) -> String {
        match &self.results.spr_target {
            Some(target) if self.is_exact_in(Exact::Limit) => {
                format!("spr = {}", Value::percent(target.spr))
            }
            _ => "effort = f_limit".to_owned(),
        }
    }

    pub fn effort_at_limit(&self) -> String {
        match self.is_exact_in(Exact::Limit) {
            true => format!("{}.effort", self.at_limit()),
            false => "f_limit".to_owned(),
        }
    }

    pub fn about_exact_limit(&self) -> Option<String> {
        let target = self
            .results
            .spr_target
            .as_ref()
            .filter(|_| self.rules.limit == Limit::SprTarget)?;
        let spr = format!("{}%", number(100.0 * target.spr));

        Some(format!(
            "The report takes the F of its benchmark into the forecast, where it does not give an \
             SPR of {spr}. The exact form has `at(spr = {spr}).effort` in place of `f_limit`."
        ))
    }
}

fn spr_goal(target: &SprTarget) -> String {
    let stated = Value::percent(target.spr);

    match target.spr_error() {
        None => format!("target spr = {stated}"),
        Some(ratio) => {
            let about = format!(
                "The report's search divides by an unfished output per recruit that is out by {}.",
                percent_change(ratio)
            );
            comment(&about) + &format!("target spr = {stated} * {}", number(ratio))
        }
    }
}
