//! The forecast's own part of Forecast-report.sso: its settings, and then its tables.

use super::document::{Row, number, words};
use super::forecast_report::{lines_from, numbers_below};
use super::passes::Passes;
use super::tables::Report;
use crate::import::assessment::forecast_rules::Basis;

const OPENING: &str = "Forecast_using_";

pub struct ForecastSettings<'a> {
    /// From the line that names the limit, to the first table.
    text: &'a str,
    pub passes: Passes,
}

/// What the forecast's expected recruits come from.
#[derive(Clone, Copy, PartialEq)]
pub enum BaseRecruitment {
    Curve {
        multiplier: f64,
    },
    /// A multiple of R0, or a mean of past years.
    Level,
}

impl<'a> ForecastSettings<'a> {
    /// The file can hold the forecast more than once. This is the last that is the `report`'s.
    pub fn of_run(text: &'a str, report: &Report) -> Option<Self> {
        let mut copies = text.rsplit(OPENING).take(text.matches(OPENING).count());

        copies.find_map(|copy| {
            let (settings, tables) = copy.split_at(copy.find("FORECAST:_")?);
            let passes = Passes::read(tables, &report.layout)?;

            passes.end_as(report).then_some(Self {
                text: settings,
                passes,
            })
        })
    }

    /// In lower case: `fspr`, `fmsy`, `f(btarget)`, `ave_f…` or `input_f…`.
    pub fn limit(&self) -> String {
        let word = words(self.text).next().unwrap_or_default();
        word.trim_end_matches(':').to_ascii_lowercase()
    }

    pub fn effort(&self) -> Option<f64> {
        self.after("Annual_Forecast_Fmult:")
    }

    /// The number that follows `word`.
    pub fn after(&self, word: &str) -> Option<f64> {
        let next = words(self.text).skip_while(|&own| own != word).nth(1)?;
        number(next.trim_end_matches(';'))
    }

    /// The control rule's option, from 0 to 4.
    pub fn method(&self) -> Option<u8> {
        if let Some((_, rest)) = self.text.split_once("Policy (") {
            return rest.get(..1)?.parse().ok().filter(|&method| method <= 4);
        }

        let older = [("adjust_catch_below", 1), ("adjust_F_below", 2)];
        let named = older
            .into_iter()
            .find(|(words, _)| self.text.contains(words));
        Some(named.map_or(0, |(_, method)| method))
    }

    /// None in versions that do not state it, and in recent ones for the plain curve.
    pub fn base_recruitment(&self) -> Option<BaseRecruitment> {
        let line = lines_from(self.text, "Forecast_base_recruitment").next()?;
        if !line.contains("spawn_recr") {
            return Some(BaseRecruitment::Level);
        }

        let multiplier = number(words(line).next_back()?)?;
        Some(BaseRecruitment::Curve { multiplier })
    }

    pub fn currency(&self) -> Basis {
        let line = self
            .text
            .lines()
            .find(|line| line.contains("Caps_&_Alloc_use"));

        match line.and_then(|line| line.trim_start().get(..1)) {
            Some("3") => Basis::Landings,
            Some("5") => Basis::DeadCatchN,
            Some("6") => Basis::LandingsN,
            _ => Basis::DeadCatch,
        }
    }

    /// Those on the line below `label`: one for each fleet and survey, or for each area.
    pub fn list(&self, label: &str) -> Vec<f64> {
        numbers_below(self.text, label, 1).unwrap_or_default()
    }

    /// By allocation group. Version 3.24 has one set for all years.
    pub fn shares_in(&self, year: i32) -> Vec<f64> {
        let rows = lines_from(self.text, "Calculated_number_of_allocation").map(Row::new);
        let mut rows =
            rows.filter(|row| row.year(0) == Some(year) || row.is(0, "Allocation_among_groups"));
        let cells = rows.next().map(|row| row.cells).unwrap_or_default();

        cells.into_iter().skip(1).filter_map(number).collect()
    }
}
