//! The catches and F that the forecast was given, as `fix` rules.

use super::file::{AdviceFile, span};
use crate::import::assessment::forecast_rules::Input;
use crate::import::write::value::Value;

impl AdviceFile<'_> {
    /// With an end, so that `at` leaves them out.
    pub fn inputs(&self) -> Vec<String> {
        let mut rules = Vec::new();

        for run in self.runs() {
            let years = match (run[0].year, run[run.len() - 1].year) {
                (first, last) if first == last => first.to_string(),
                (first, last) => span(first, last),
            };
            rules.push(format!("{} in {years}", self.fix(&run)));
        }

        if !rules.is_empty() {
            rules.insert(0, "\n# What the forecast was given.".to_owned());
        }
        rules
    }

    /// Those that reach `year` or a later one, with no end, so that `at` keeps them.
    pub fn standing_inputs(&self, year: i32) -> Vec<String> {
        let mut rules = Vec::new();

        for run in self.runs() {
            let Input {
                fleet,
                season,
                year: last,
                ..
            } = run[run.len() - 1];
            if last < year {
                continue;
            }
            rules.push(format!("{} from {}", self.fix(&run), run[0].year));

            let goes_on =
                |own: &Input| (own.fleet, own.season, own.year) == (fleet, season, last + 1);
            if last < self.last_year() && !self.rules.inputs.iter().any(goes_on) {
                let role = if self.rules.relative_f[fleet].scaled {
                    "scale"
                } else {
                    "fix"
                };
                rules.push(format!(
                    "{role} {} from {}",
                    self.part(fleet, season),
                    last + 1
                ));
            }
        }
        rules
    }

    /// Whether, in some year, some of the fishing has an input and the rest follows the rule.
    pub fn has_partial_inputs(&self) -> bool {
        let inputs = &self.rules.inputs;
        let rates = self.rules.relative_f.iter().flat_map(|fleet| &fleet.f);
        let fished = rates.filter(|&&f| f > 0.0).count();

        inputs.iter().any(|input| {
            let of_year = inputs.iter().filter(|own| own.year == input.year);
            of_year
                .filter(|own| self.rules.relative_f[own.fleet].f[own.season] > 0.0)
                .count()
                < fished
        })
    }

    /// Of one fleet, season and basis, in consecutive years. Closing what never fishes needs none.
    fn runs(&self) -> Vec<Vec<Input>> {
        let mut inputs = self.rules.inputs.clone();
        inputs
            .retain(|own| own.amount > 0.0 || self.rules.relative_f[own.fleet].f[own.season] > 0.0);
        inputs.sort_by_key(|own| (own.fleet, own.season, own.year));

        let follows = |a: &Input, b: &Input| {
            (a.fleet, a.season, a.year + 1, a.basis) == (b.fleet, b.season, b.year, b.basis)
        };
        inputs.chunk_by(follows).map(<[Input]>::to_vec).collect()
    }

    /// Without its years.
    fn fix(&self, run: &[Input]) -> String {
        let Input {
            fleet,
            season,
            year,
            basis,
            ..
        } = run[0];
        let amounts = run
            .iter()
            .map(|own| Value::Number(own.amount, basis.unit()));

        format!(
            "fix {} at {} = {}",
            self.part(fleet, season),
            basis.name(),
            Value::for_each_year(year, amounts)
        )
    }
}
