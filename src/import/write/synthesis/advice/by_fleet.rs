//! Each fleet's own catch: what the control rule and the inputs give it, times a buffer on catch,
//! cut to the caps, and then shared out anew.

use super::file::{AdviceFile, span};
use crate::import::assessment::forecast_rules::Sharing;
use crate::import::write::header::comment;
use crate::import::write::value::{Value, block, joined};

impl AdviceFile<'_> {
    /// The `let` lines that the rules read.
    pub fn catches_by_fleet(&self) -> String {
        let inputs = self.standing_inputs(self.first_year_by_fleet());
        let mut text = String::new();

        if !inputs.is_empty() {
            text += &comment("The inputs as lasting rules, for `at` to keep.");
            text += &(block("scenario with_inputs extends at_limit", inputs) + "\n");
        }

        let mut lines = self.control_rule();
        lines.push(format!("let rule_effort = {}", self.rule_effort()));

        if let Some(sharing) = &self.rules.sharing {
            lines.push(
                "\n# Each fleet's catch under the rule, and what each step then multiplies it by."
                    .to_owned(),
            );
            for fleet in self.catching_fleets() {
                let name = self.fleets[fleet].name;
                lines.push(format!("let {name}_catch = {}", self.by_rule(fleet, name)));
            }
            lines.extend(self.caps(sharing));
            lines.extend(self.allocation(sharing));
        }
        text + &lines.join("\n") + "\n"
    }

    pub fn rules_by_fleet(&self) -> Vec<String> {
        let mut rules = vec![
            "\n# What each fleet then takes. To overrule a year, put your `fix` below these."
                .to_owned(),
        ];
        let sharing = self.rules.sharing.as_ref();
        let first_shared = sharing.map_or(self.last_year() + 1, |own| own.first_year);

        for fleet in self.catching_fleets() {
            let factors = sharing.map(|own| self.factors(own, fleet, Stage::Allocated));
            let factors = factors.unwrap_or_default();
            let first_factor = if factors.is_empty() {
                self.last_year() + 1
            } else {
                first_shared
            };

            if self.is_buffered(fleet) {
                rules.extend(self.fixes(
                    fleet,
                    &[],
                    [self.first_year_by_fleet(), first_factor - 1],
                ));
            }
            rules.extend(self.fixes(fleet, &factors, [first_factor, self.last_year()]));
        }
        rules
    }

    pub fn about_exact_allocation(&self) -> Option<String> {
        let sharing = self.rules.sharing.as_ref()?;
        let lines = [self.exact_allocation()?, vec![self.hold()]].concat();
        let has_caps = sharing
            .fleet_caps
            .iter()
            .chain(&sharing.area_caps)
            .any(Option::is_some);

        Some(format!(
            "The report shares out a catch that was set at other shares, so F is no longer the \
             rule's{}. The exact form solves for both at once{}: `{}`.",
            if has_caps {
                ", and a cap can be undone"
            } else {
                ""
            },
            if has_caps { ", with no caps" } else { "" },
            lines.join("`, `").replace(" %", "%"),
        ))
    }

    pub fn exact_allocation(&self) -> Option<Vec<String>> {
        let sharing = self
            .rules
            .sharing
            .as_ref()
            .filter(|own| !own.groups.is_empty())?;
        let (currency, from) = (self.rules.currency.name(), sharing.first_year);
        let (mut rules, mut shares) = (Vec::new(), Vec::new());

        for group in &sharing.groups {
            let name = |&fleet: &usize| self.fleets[fleet].name.to_owned();
            let fixed = group
                .fleets
                .iter()
                .filter(|&&fleet| !self.rules.relative_f[fleet].scaled);

            rules.extend(fixed.map(|fleet| format!("scale {} from {from}", name(fleet))));
            shares.push(format!(
                "[{}] = {}",
                joined(group.fleets.iter().map(name)),
                share(sharing, &group.share)
            ));
        }

        rules.push(format!(
            "allocate {currency} {{ {} }} from {from}",
            joined(shares)
        ));
        Some(rules)
    }

    /// The first in which a buffer on catch, a cap or an allocation acts.
    fn first_year_by_fleet(&self) -> i32 {
        let start = self.writer.assessment.start_year;
        let rule = self
            .rules
            .control_rule
            .as_ref()
            .filter(|own| own.buffer_is_on_catch);
        let buffered = rule.and_then(|own| own.buffer.iter().position(|&buffer| buffer != 1.0));

        let shared = self.rules.sharing.as_ref().map(|own| own.first_year);
        shared
            .into_iter()
            .chain(buffered.map(|years| start + years as i32))
            .min()
            .unwrap_or(start)
    }

    fn is_buffered(&self, fleet: usize) -> bool {
        let rule = self.rules.control_rule.as_ref();
        self.rules.relative_f[fleet].scaled && rule.is_some_and(|own| own.cuts_catch())
    }

    /// Those that take some of the currency.
    fn catching_fleets(&self) -> impl Iterator<Item = usize> {
        let takes_some = |&fleet: &usize| {
            self.currency_of(fleet).is_some() && !self.fished_parts(fleet).is_empty()
        };
        (0..self.fleets.len()).filter(takes_some)
    }

    /// The catch of a fleet, or of a `part` of it, before the caps.
    fn by_rule(&self, fleet: usize, part: &str) -> String {
        let has_inputs = !self.standing_inputs(self.first_year_by_fleet()).is_empty();
        let scenario = if has_inputs {
            "with_inputs"
        } else {
            "at_limit"
        };
        let buffer = if self.is_buffered(fleet) {
            "buffer * "
        } else {
            ""
        };

        format!(
            "{buffer}at(effort = rule_effort, scenario = {scenario}).{part}.{}",
            self.rules.currency.name()
        )
    }

    /// None where the `first` year is after the `last`.
    fn fixes(&self, fleet: usize, factors: &[String], [first, last]: [i32; 2]) -> Vec<String> {
        let (name, currency) = (self.fleets[fleet].name, self.rules.currency.name());
        let mut rules = Vec::new();

        // With no end, the rules go on when the projection is given more years.
        let years = match last == self.last_year() {
            true => format!("from {first}"),
            false => format!("in {}", span(first, last)),
        };

        for part in self
            .fished_parts(fleet)
            .into_iter()
            .filter(|_| first <= last)
        {
            let catch = match part == name && self.rules.sharing.is_some() {
                true => format!("{name}_catch"),
                false => self.by_rule(fleet, &part),
            };
            let value = [&[catch], factors].concat().join(" * ");

            rules.push(format!("fix {part} at {currency} = {value} {years}"));
        }
        rules
    }

    /// The names of what multiplies a fleet's catch, up to and with this `stage`.
    fn factors(&self, sharing: &Sharing, fleet: usize, stage: Stage) -> Vec<String> {
        let area = self.writer.assessment.fleets[fleet].area;
        let group = sharing
            .groups
            .iter()
            .position(|own| own.fleets.contains(&fleet));

        let all = [
            sharing.fleet_caps[fleet].map(|_| format!("{}_cut", self.fleets[fleet].name)),
            sharing.area_caps[area].map(|_| format!("{}_cut", self.writer.names.areas[area])),
            group.map(|group| format!("group_{}_factor", group + 1)),
        ];
        all.into_iter().take(stage as usize + 1).flatten().collect()
    }

    /// The catch of some fleets after this `stage`.
    fn total(&self, sharing: &Sharing, counts: impl Fn(usize) -> bool, stage: Stage) -> String {
        let mut terms = Vec::new();

        for fleet in self.catching_fleets().filter(|&fleet| counts(fleet)) {
            let catch = format!("{}_catch", self.fleets[fleet].name);
            terms.push(
                [vec![catch], self.factors(sharing, fleet, stage)]
                    .concat()
                    .join(" * "),
            );
        }

        if terms.is_empty() {
            self.amount(0.0).to_string()
        } else {
            terms.join(" + ")
        }
    }

    fn caps(&self, sharing: &Sharing) -> Vec<String> {
        let cut = |name: &str, cap: f64, catch: String| {
            [
                format!("let {name}_cap = {}", self.amount(cap)),
                format!("let {name}_cut = {name}_cap / max({name}_cap, {catch})"),
            ]
        };
        let mut lines = Vec::new();

        for fleet in self.catching_fleets() {
            let name = self.fleets[fleet].name;
            lines.extend(
                sharing.fleet_caps[fleet]
                    .into_iter()
                    .flat_map(|cap| cut(name, cap, format!("{name}_catch"))),
            );
        }
        for (area, name) in self.writer.names.areas.iter().enumerate() {
            let is_there = |fleet: usize| self.writer.assessment.fleets[fleet].area == area;
            let catch = self.total(sharing, is_there, Stage::FleetCapped);
            lines.extend(
                sharing.area_caps[area]
                    .into_iter()
                    .flat_map(|cap| cut(name, cap, catch.clone())),
            );
        }
        lines
    }

    fn allocation(&self, sharing: &Sharing) -> Vec<String> {
        let names: Vec<String> = (1..=sharing.groups.len())
            .map(|number| format!("group_{number}"))
            .collect();
        let mut lines = Vec::new();

        for (name, group) in names.iter().zip(&sharing.groups) {
            let catch = self.total(
                sharing,
                |fleet| group.fleets.contains(&fleet),
                Stage::AreaCapped,
            );
            lines.push(format!("let {name} = {catch}"));
        }

        for (name, group) in names.iter().zip(&sharing.groups) {
            let (share, all) = (share(sharing, &group.share), names.join(" + "));
            lines.push(format!("let {name}_share = {share}"));
            lines.push(format!(
                "let {name}_factor = if {name} > {} then {name}_share * ({all}) / {name} else 0",
                self.amount(0.0)
            ));
        }
        lines
    }

    fn amount(&self, value: f64) -> Value {
        Value::Number(value, self.rules.currency.unit())
    }
}

/// How far a catch has come, in the order of the steps.
#[derive(Clone, Copy)]
enum Stage {
    FleetCapped,
    AreaCapped,
    Allocated,
}

fn share(sharing: &Sharing, by_year: &[f64]) -> Value {
    Value::by_year(
        sharing.first_year,
        by_year.iter().copied().map(Value::percent),
    )
}
