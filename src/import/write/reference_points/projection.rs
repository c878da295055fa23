//! The advice file's projection.

use super::{Page, name, span};
use crate::import::assessment::reference_points::{Goal, Limit, Rule};
use crate::import::write::value::{Value, block, number};

/// Where the assessment has no projection.
const YEARS: usize = 10;

impl Page<'_> {
    /// By year.
    pub(super) fn rules(&self, limit: &Limit) -> Vec<Rule> {
        if let Some(projection) = &self.results.projection {
            return projection.rules.clone();
        }

        let mut rules = vec![Rule::Benchmark(limit.goal, 1.0); YEARS];
        rules[0] = Rule::Current(1.0);
        rules
    }

    /// That of the projection.
    pub(super) fn projected_scenario(&self) -> &'static str {
        let projection = self.results.projection.as_ref();
        projection
            .and_then(|own| own.recruits)
            .map_or("base", |_| "projected")
    }

    /// A peak depends on the recruits, and an SPR does not.
    pub(super) fn f_of(&self, goal: Goal) -> String {
        let is_pinned = goal == Goal::Msy && self.projected_scenario() != "base";
        let pin = if is_pinned { "[base]" } else { "" };

        format!("{}{pin}.{}", name(goal), self.measure())
    }

    pub(super) fn projection(&self, limit: &Limit, rules: &[Rule]) -> String {
        let (measure, catch): (_, &str) = (self.measure(), self.results.catch.into());
        let start = self.writer.assessment.start_year;
        let end = start + rules.len() as i32 - 1;

        let mut lines = vec![
            format!("scenarios = [{}]", self.projected_scenario()),
            format!("years = {start}..{end}"),
        ];

        let mut first = start;
        for run in rules.chunk_by(|a, b| a == b) {
            let last = first + run.len() as i32 - 1;
            let years = match (first == start, last == end) {
                (true, true) => String::new(),
                (false, true) => format!("from {first}"),
                (_, false) => format!("in {}", span(&(first..=last))),
            };

            lines.push(format!(
                "hold {measure} = {} {years}",
                self.rule(run[0], limit)
            ));
            first = last + 1;
        }

        lines.extend([
            format!("let ofl = at({measure} = f_limit).{catch}"),
            format!("let catch = {catch}"),
            "overfished = ssb < msst".to_owned(),
            format!("keep = [{measure}, {}]", self.kept("recruits").join(", ")),
        ]);
        block("projection advice", lines)
    }

    fn rule(&self, rule: Rule, limit: &Limit) -> String {
        let (multiple, f) = match rule {
            Rule::Stated(f) => return number(f),
            Rule::Current(multiple) => (multiple, "f_current".to_owned()),
            Rule::Benchmark(goal, multiple) if goal == limit.goal => {
                (multiple, "f_limit".to_owned())
            }
            Rule::Benchmark(goal, multiple) => (multiple, self.f_of(goal)),
        };

        if multiple == 1.0 {
            f
        } else {
            format!("{} * {f}", Value::percent(multiple))
        }
    }
}
