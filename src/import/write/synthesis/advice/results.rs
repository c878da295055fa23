//! What the advice file shows, and what it checks.

use super::file::{AdviceFile, span};
use crate::import::assessment::SpawningUnit;
use crate::import::assessment::forecast_rules::Limit;
use crate::import::write::header::comment;
use crate::import::write::value::{Value, block, expect, joined};

impl AdviceFile<'_> {
    pub fn keep(&self) -> String {
        let summary = self
            .writer
            .assessment
            .summary_age
            .map(|_| "summary_biomass");
        let quantities = [
            "effort",
            "spr",
            "dead_catch",
            "landings",
            "ssb",
            "depletion",
        ]
        .into_iter()
        .chain(summary);

        format!("keep = [{}]", joined(quantities.map(str::to_owned)))
    }

    pub fn table(&self) -> String {
        let assessment = self.writer.assessment;
        let shows_buffer =
            self.rules.control_rule.is_some() && !self.form.by_fleet && !self.has_two_stages();
        let ssb = match assessment.spawning_unit {
            SpawningUnit::Weight => "ssb".to_owned(),
            _ => format!("ssb as {}", self.writer.ssb_unit()),
        };

        let (limit, title) = match self.rules.limit {
            Limit::RecentF | Limit::Given => (
                "Catch at that F",
                "Catch and stock size at the forecast's F",
            ),
            _ => ("OFL", "Projected OFL, catch and stock size"),
        };

        let columns = [
            Some((limit, "ofl")),
            shows_buffer.then_some(("Buffer", "buffer")),
            Some(("Catch", "catch")),
            assessment
                .summary_age
                .and(Some(("Summary biomass", "summary_biomass"))),
            Some(("SSB", &ssb)),
            Some(("Depletion", "depletion as percent")),
            Some(("SPR", "spr as percent")),
        ];
        let values = columns
            .into_iter()
            .flatten()
            .map(|(heading, value)| format!("\"{heading}\" = {value}"));

        let lines = [
            format!("title = \"{title}\""),
            "from = advice".to_owned(),
            "rows = year".to_owned(),
            block("value =", values).trim_end().to_owned(),
        ];
        block("table summary", lines)
    }

    pub fn expectations(&self) -> String {
        let start = self.writer.assessment.start_year;
        let scenario = if self.has_two_stages() {
            "outcome"
        } else {
            "forecast"
        };
        let ssb = self
            .results
            .forecast
            .as_ref()
            .map_or(&[][..], |own| &own.ssb);
        let mut text = comment("The report's OFLCatch, ForeCatch and SSB.");

        for (name, values, unit) in [
            ("ofl", self.rules.ofl.as_slice(), "t"),
            ("catch", &self.rules.catch, "t"),
            ("ssb", ssb, self.writer.ssb_unit()),
        ] {
            if !values.is_empty() {
                let years = span(start, start + values.len() as i32 - 1);
                let line = expect(
                    &format!("advice.{name}[{years}]"),
                    Value::List(values.to_vec(), unit),
                );
                text += &format!("{} for {scenario}\n", line.trim_end());
            }
        }
        text
    }
}
