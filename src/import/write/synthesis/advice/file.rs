//! The advice file's scenarios and projections, in one form.

use super::form::{Exact, Form};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::forecast_rules::{Basis, Expected, ForecastRules, Limit};
use crate::import::assessment::synthesis::Synthesis;
use crate::import::digits::{combine, within};
use crate::import::write::fleet::FleetWriter;
use crate::import::write::header::comment;
use crate::import::write::stock;
use crate::import::write::synthesis::benchmark::{roles, set_f};
use crate::import::write::synthesis::{EXPECTED_NUMBERS, yield_of};
use crate::import::write::value::{Value, block};
use crate::import::write::writer::Writer;

/// A relative change in recruits that could show in the checks.
const MATERIAL: f64 = 2e-4;

pub struct AdviceFile<'a> {
    pub writer: &'a Writer<'a>,
    pub results: &'a Synthesis,
    pub rules: &'a ForecastRules,
    pub form: Form,
    pub fleets: Vec<FleetWriter<'a>>,
}

impl<'a> AdviceFile<'a> {
    pub fn new(
        writer: &'a Writer<'a>,
        results: &'a Synthesis,
        rules: &'a ForecastRules,
        form: Form,
    ) -> Result<Self, Diagnostic> {
        let needs_a_benchmark = !matches!(rules.limit, Limit::RecentF | Limit::Given);
        if needs_a_benchmark
            && results
                .spr_target
                .as_ref()
                .is_none_or(|own| own.effort.is_none())
        {
            let message = "cannot state the forecast's rules, since Forecast-report.sso lacks the \
                           benchmarks' relative F";
            return Err(Diagnostic::error(message).help("import it without --advice"));
        }

        let fleets = FleetWriter::all(writer);
        Ok(Self {
            writer,
            results,
            rules,
            form,
            fleets,
        })
    }

    pub fn text(&self) -> String {
        let mut parts = vec![self.limit(), self.scenarios()];

        match self
            .rules
            .recruits
            .expected
            .as_ref()
            .filter(|_| self.has_two_stages())
        {
            Some(expected) => parts.extend([
                self.expected_recruits(expected),
                self.projection("plan", "expected"),
                self.outcome(),
            ]),
            None => parts.push(self.projection("advice", "forecast")),
        }
        parts.extend([self.table(), self.expectations()]);
        parts.join("\n")
    }

    /// Each with what the assessment does, and what the exact form is.
    pub fn inexact_methods(&self) -> Vec<(Exact, String)> {
        let recruits = "The report sets its catches on expected recruits, and takes them from a \
                        stock with other ones. The exact form is `plan` alone, under `forecast`.";
        let methods = [
            (Exact::Limit, self.about_exact_limit()),
            (Exact::Ramp, self.about_exact_ramp()),
            (Exact::Allocation, self.about_exact_allocation()),
            (
                Exact::Recruits,
                self.has_two_stages().then(|| recruits.to_owned()),
            ),
        ];

        let used = methods.into_iter();
        used.filter_map(|(exact, about)| Some((exact, about?)))
            .collect()
    }

    pub fn is_exact_in(&self, method: Exact) -> bool {
        self.form.exact == Some(method)
    }

    pub fn has_two_stages(&self) -> bool {
        self.rules.recruits.expected.is_some() && !self.is_exact_in(Exact::Recruits)
    }

    /// `at` keeps a discard fleet's inputs, so the OFL then needs a scenario without them.
    fn has_scenario_for_limit(&self) -> bool {
        let mut inputs = self.rules.inputs.iter();
        self.form.by_fleet || inputs.any(|own| !self.fleets[own.fleet].is_directed())
    }

    /// This year's fish at the limit, for a quantity to follow.
    pub fn at_limit(&self) -> String {
        let scenario = if self.has_scenario_for_limit() {
            ", scenario = at_limit"
        } else {
            ""
        };
        format!("at({}{scenario})", self.held_at_limit())
    }

    pub fn last_year(&self) -> i32 {
        self.writer.assessment.start_year + self.writer.assessment.years.len() as i32 - 1
    }

    pub fn years(&self) -> String {
        span(self.writer.assessment.start_year, self.last_year())
    }

    fn scenarios(&self) -> String {
        let mut standing = roles(&self.fleets, &self.rules.relative_f);
        for (fleet, fishing) in self.rules.relative_f.iter().enumerate() {
            standing.push(set_f(self.writer, fleet, &fishing.f));
        }
        if self.rules.recruits.expected.is_none() {
            standing.extend(self.multiplier(&self.rules.recruits.realised));
        }

        let about = "The forecast's fleets. Each scaled fleet's `f` is its relative F, so that \
                     effort is Stock Synthesis's Fmult.";
        let mut own = self.inputs();
        if self.is_exact_in(Exact::Allocation) {
            standing.extend(self.exact_allocation().unwrap_or_default());
        }
        if !self.has_scenario_for_limit() {
            return comment(about) + &block("scenario forecast", [standing, own].concat());
        }

        let about =
            format!("{about} A change of gear or biology belongs here, to reach the OFL too.");
        let mut parts = vec![comment(&about) + &block("scenario at_limit", standing)];

        if self.form.by_fleet {
            parts.push(self.catches_by_fleet());
            own.extend(self.rules_by_fleet());
        }
        parts.push(block("scenario forecast extends at_limit", own));
        parts.join("\n")
    }

    /// The stock that the catches are set on.
    fn expected_recruits(&self, expected: &Expected) -> String {
        let replaced = self.writer.assessment.recruitment.replaced_curve;
        let curve = replaced.filter(|_| expected.is_on_replaced_curve);
        let mut rules = Vec::new();

        rules.extend(
            expected
                .numbers
                .as_ref()
                .map(|_| format!("set stock.numbers = {EXPECTED_NUMBERS}")),
        );
        rules.extend(
            curve.map(|own| format!("set stock.recruitment = {}", stock::curve(self.writer, own))),
        );
        rules.extend(self.multiplier(&expected.multiplier));

        comment("The report sets its catches on these recruits.")
            + &block("scenario expected extends forecast", rules)
    }

    /// None where it is the stock's.
    fn multiplier(&self, by_year: &[f64]) -> Option<String> {
        let (wanted, why) = match self.form.has_ssb_offset {
            true => (
                combine(by_year, &self.rules.recruits.offset, |a, b| a * b),
                "as the report has them: it adds 0.1 to SSB before it reads the curve",
            ),
            false => (by_year.to_vec(), "as the report has them"),
        };

        let declared = &self.writer.assessment.recruitment.multiplier;
        let differs = wanted
            .iter()
            .zip(declared)
            .any(|(&a, &b)| !within(a, b, MATERIAL));
        let value = stock::multiplier(self.writer, &wanted);

        differs.then(|| format!("# Recruits {why}.\nset stock.recruit_multiplier = {value}"))
    }

    fn projection(&self, name: &str, scenario: &str) -> String {
        let catch = yield_of(self.results);
        let mut lines = vec![
            format!("scenarios = [{scenario}]"),
            format!("years = {}\n", self.years()),
            format!("let ofl = {}.{catch}", self.at_limit()),
        ];

        match self.form.by_fleet {
            true => lines.push("hold effort = rule_effort".to_owned()),
            false => {
                lines.extend([self.control_rule(), self.about_hold(), vec![self.hold()]].concat())
            }
        }
        lines.push(format!("let catch = {catch}\n"));
        lines.push(self.keep());

        block(&format!("projection {name}"), lines)
    }

    /// Under a `hold` on effort the other fleets keep their F, as they do in Stock Synthesis.
    fn about_hold(&self) -> Vec<String> {
        let rule = self.rules.control_rule.as_ref();
        let holds_catch = self.fleets.len() > 1 && rule.is_some_and(|own| own.buffer_is_on_catch);
        let about =
            "# This is the total. Where you fix only some fleets' catch, the others take the rest.";

        Vec::from_iter(holds_catch.then(|| about.to_owned()))
    }

    /// The plan's catches, taken from the stock with the recruits that come.
    fn outcome(&self) -> String {
        let start = self.writer.assessment.start_year;
        let mut rules = Vec::from_iter(self.multiplier(&self.rules.recruits.realised));

        for fleet in 0..self.fleets.len() {
            let basis = self.currency_of(fleet).unwrap_or(Basis::F).name();

            // Every one, so that a fleet which an edit opens is taken too.
            for season in 0..self.writer.names.seasons.len() {
                let part = self.part(fleet, season);
                rules.push(format!(
                    "fix {part} at {basis} = plan[expected].{part}.{basis} from {start}"
                ));
            }
        }
        rules.push("hold effort = 0".to_owned());

        let lines = [
            "scenarios = [outcome]".to_owned(),
            format!("years = {}\n", self.years()),
            "let ofl = plan[expected].ofl".to_owned(),
            format!("let catch = {}\n", yield_of(self.results)),
            self.keep(),
        ];

        comment(
            "The plan's catches, taken from the stock with the recruits that do come. Change rules \
             in `forecast`, which both scenarios extend.",
        ) + &block("scenario outcome extends forecast", rules)
            + &block("projection advice", lines)
    }

    /// None for a fleet that has no catch in it, and so keeps its F.
    pub fn currency_of(&self, fleet: usize) -> Option<Basis> {
        let currency = self.rules.currency;
        (self.fleets[fleet].lands || !currency.is_landed()).then_some(currency)
    }

    /// A fleet in one season, or by itself in an annual stock.
    pub fn part(&self, fleet: usize, season: usize) -> String {
        let names = &self.writer.names;

        match names.seasons.len() {
            1 => names.fleets[fleet].clone(),
            _ => format!("{}.{}", names.fleets[fleet], names.seasons[season]),
        }
    }

    /// For the seasons in which it ever fishes.
    pub fn fished_parts(&self, fleet: usize) -> Vec<String> {
        let fishes = |&season: &usize| {
            let mut inputs = self.rules.inputs.iter();

            self.rules.relative_f[fleet].f[season] > 0.0
                || inputs.any(|own| (own.fleet, own.season) == (fleet, season) && own.amount > 0.0)
        };

        let seasons = (0..self.writer.names.seasons.len()).filter(fishes);
        seasons.map(|season| self.part(fleet, season)).collect()
    }

    pub fn ssb(&self, value: f64) -> Value {
        Value::Number(value, self.writer.ssb_unit())
    }
}

pub fn span(first: i32, last: i32) -> String {
    format!("{first}..{last}")
}
