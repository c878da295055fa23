//! The ramp and the buffer, and the `hold` that they lead to.

use super::file::AdviceFile;
use super::form::{Exact, Ramp};
use crate::import::assessment::forecast_rules::ControlRule;
use crate::import::digits::same;
use crate::import::write::value::{Value, number};

impl AdviceFile<'_> {
    /// The `let` lines of `ramp_factor` and `buffer`.
    pub fn control_rule(&self) -> Vec<String> {
        let Some(rule) = &self.rules.control_rule else {
            return Vec::new();
        };

        let by_year = rule.buffer.iter().copied().map(Value::plain);
        let buffer = Value::for_each_year(self.writer.assessment.start_year, by_year);

        let mut lines = match rule.has_ramp {
            true => ramp(rule, &self.status(rule), self.form.ramp),
            false => Vec::new(),
        };
        lines.push(format!("let buffer = {buffer}"));
        lines
    }

    /// SSB over the rule's anchor. Where fish spawn after 1 January, it is the SSB that the limit
    /// would leave.
    fn status(&self, rule: &ControlRule) -> String {
        let calendar = &self.writer.assessment.calendar;
        let spawns_at_once = calendar.spawning_season == 0 && calendar.spawning_within == 0.0;

        // A rule reads this year's fish only through `at`.
        let of = match spawns_at_once && !self.form.by_fleet {
            true => String::new(),
            false => format!("{}.", self.at_limit()),
        };

        match same(rule.anchor, self.rules.ssb0) {
            true => format!("{of}depletion"),
            false => format!("{of}ssb / {}", self.ssb(rule.anchor)),
        }
    }

    /// Before any buffer on catch.
    pub fn rule_effort(&self) -> String {
        let limit = self.effort_at_limit();

        match &self.rules.control_rule {
            None => limit,
            Some(rule) if !rule.has_ramp && rule.buffer_is_on_catch => limit,
            Some(rule) if !rule.has_ramp => format!("{limit} * buffer"),
            Some(rule) if rule.buffer_is_on_catch => format!("{limit} * ramp_factor"),
            Some(_) => format!("{limit} * ramp_factor * buffer"),
        }
    }

    pub fn hold(&self) -> String {
        let currency = self.rules.currency.name();

        match &self.rules.control_rule {
            Some(rule) if self.is_exact_in(Exact::Ramp) => exact_hold(rule).to_owned(),
            Some(rule) if rule.buffer_is_on_catch => {
                format!(
                    "hold {currency} = buffer * at(effort = {}).{currency}",
                    self.rule_effort()
                )
            }
            _ => format!("hold effort = {}", self.rule_effort()),
        }
    }

    /// None too where one total catch could not stand for the fleets' rules.
    pub fn about_exact_ramp(&self) -> Option<String> {
        let rule = self
            .rules
            .control_rule
            .as_ref()
            .filter(|rule| rule.has_ramp && rule.is_for_catch)?;
        let scales_all = self.rules.relative_f.iter().all(|fleet| fleet.scaled);

        (scales_all && !self.form.by_fleet && !self.has_partial_inputs()).then(|| {
            format!(
                "The report's ramp is meant for catch, but multiplies F. The exact form is `{}`.",
                exact_hold(rule)
            )
        })
    }
}

fn exact_hold(rule: &ControlRule) -> &'static str {
    match rule.buffer_is_on_catch {
        true => "hold dead_catch = ramp_factor * buffer * at(effort = f_limit).dead_catch",
        false => "hold dead_catch = ramp_factor * at(effort = f_limit * buffer).dead_catch",
    }
}

fn ramp(rule: &ControlRule, status: &str, form: Ramp) -> Vec<String> {
    let [cutoff, inflection] = [rule.cutoff, rule.inflection].map(Value::percent);
    let plain = |status: &str| match rule.is_for_catch {
        true => format!("pacific_rule({status}, limit = {cutoff}, target = {inflection})"),
        false => format!("ramp({status}, low = {cutoff}, high = {inflection})"),
    };

    let named = format!("let relative_ssb = {status}");
    let floor = format!("0.0001 * min(1, relative_ssb / {cutoff})");

    match form {
        Ramp::Plain => vec![format!("let ramp_factor = {}", plain(status))],
        Ramp::Floored => vec![
            named,
            "# Stock Synthesis never quite closes a fishery.".to_owned(),
            format!(
                "let ramp_factor = 0.9999 * {} + {floor}",
                plain("relative_ssb")
            ),
        ],
        Ramp::Rounded => [vec![named], rounded(rule, &floor)].concat(),
    }
}

fn rounded(rule: &ControlRule, floor: &str) -> Vec<String> {
    let [cutoff, inflection] = [rule.cutoff, rule.inflection].map(Value::percent);
    let slope = number(rule.corner_slope * rule.anchor);
    let below =
        |corner: &Value| format!("1 / (1 + exp(min({slope} * (relative_ssb - {corner}), 50)))");

    let shape = match rule.is_for_catch {
        true => format!(" * {inflection} / relative_ssb"),
        false => String::new(),
    };

    vec![
        "# Stock Synthesis rounds the ramp's corners, which shows where SSB is a small number."
            .to_owned(),
        format!("let below_cutoff = {}", below(&cutoff)),
        format!("let below_target = {}", below(&inflection)),
        format!(
            "let sloping = 0.0001 + 0.9999 * (relative_ssb - {cutoff}) / ({inflection} - \
             {cutoff}){shape}"
        ),
        format!("let reduced = below_cutoff * {floor} + (1 - below_cutoff) * sloping"),
        "let ramp_factor = below_target * reduced + 1 - below_target".to_owned(),
    ]
}
