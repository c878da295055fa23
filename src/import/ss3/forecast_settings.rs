//! The forecast's own part of Forecast-report.sso: its settings, and then its tables.

use super::document::{Row, number, words, zero_if_negligible};
use super::forecast_report::{lines_from, numbers_below};
use super::layout::Layout;
use super::passes::{Pass, Passes, Step};
use super::tables::Report;
use crate::diagnostic::Diagnostic;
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

    /// Some versions report the catch of an input F whose fleet has no relative F, and kill no fish
    /// for it. The numbers at age would then pass for a lower M.
    pub fn check_that_catch_dies(&self, layout: &Layout) -> Result<(), Diagnostic> {
        let f = |pass: &Pass, year, step, season, fleet: usize| {
            pass.season(year, step, season)
                .map_or(0.0, |own| own.fleets[fleet].amount(Basis::F))
        };
        if layout.pope || self.effort() == Some(0.0) {
            return Ok(());
        }

        for (index, fleet) in layout
            .fleets
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.bycatch)
        {
            for year in layout.years.clone() {
                let is_lost = |season| {
                    f(self.passes.first(), year, Step::AtLimit, season, index) == 0.0
                        && f(self.passes.last(), year, Step::Taken, season, index) > 0.0
                };
                if (0..layout.shape.seasons).any(is_lost) {
                    let message = format!(
                        "cannot import a forecast whose catch by {} in {year} kills no fish, since \
                         that fleet has no relative F",
                        fleet.name
                    );
                    return Err(Diagnostic::error(message)
                        .help("give it a small relative F in forecast.ss, and run again"));
                }
            }
        }
        Ok(())
    }

    /// In lower case: `fspr`, `fmsy`, `f(btarget)`, `ave_f…` or `input_f…`.
    pub fn limit(&self) -> String {
        let word = words(self.text).next().unwrap_or_default();
        word.trim_end_matches(':').to_ascii_lowercase()
    }

    pub fn effort(&self) -> Option<f64> {
        self.after("Annual_Forecast_Fmult:").map(zero_if_negligible)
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

    /// Older versions apply only the buffer under an option above 2, and describe it as option 2.
    pub fn is_buffer_alone(&self, forecast_file: &str) -> bool {
        let given = given_for(forecast_file, "Control rule method");
        !self.text.contains("Policy (") && given.is_some_and(|method| method > 2)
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

/// The whole number on the line of forecast.ss that has this usual `comment`.
pub fn given_for(forecast_file: &str, comment: &str) -> Option<i32> {
    let mut lines = forecast_file.lines();
    let line = lines.find(|line| line.contains(comment) && !line.trim_start().starts_with('#'))?;

    words(line).next()?.parse::<i16>().ok().map(i32::from)
}
