//! Forecast-report.sso, which states the settings of the benchmarks.

use super::benchmark_fishing::Target;
use super::document::{Row, has_prefix, number, words};
use super::tables::Report;
use crate::import::assessment::{ByAge, Fishing};
use crate::import::digits::within;

/// The lines of the management report that follow `SPR_target`, down to the SSB there.
const TARGET_LINES: usize = 12;

#[derive(Clone, Copy)]
pub struct ForecastReport<'a>(&'a str);

impl<'a> ForecastReport<'a> {
    /// None if it has no benchmarks, or if they are not those of the `report`.
    pub fn of_run(text: &'a str, report: &Report, notes: &mut Vec<String>) -> Option<Self> {
        let own = Self(text).at_target(&["SPBio", "SSBio"])?;
        let matches = within(
            own,
            report.derived.positive(&["SSB_SPR", "SSB_SPRtgt"])?,
            1e-4,
        );
        let stale =
            "The Forecast-report.sso beside the report is from another run, and was not used.";
        notes.extend((!matches).then(|| stale.to_owned()));
        matches.then_some(Self(text))
    }

    /// The stock-recruit parameters as averaged for the benchmarks, in the order of PARAMETERS.
    pub fn curve_parameters(self) -> Option<Vec<f64>> {
        ["SR_parm for benchmark", "SRparms for benchmark"]
            .into_iter()
            .find_map(|label| self.numbers(label, 0))
    }

    /// The females', at the benchmarks.
    pub fn fecundity(self, ages: usize) -> Option<ByAge> {
        self.numbers("Repro_output_by_age", 0)
            .filter(|values| values.len() == ages)
    }

    pub fn target(self, report: &Report, notes: &mut Vec<String>) -> Option<Target> {
        let (asked, reached) = (
            self.at_target(&["SPR_target"])?,
            self.at_target(&["SPR_calc"])?,
        );
        let fishing = report
            .layout
            .fleets
            .iter()
            .map(|fleet| self.fishing(fleet.number))
            .collect::<Option<_>>()?;
        let converged = within(asked, reached, 1e-4);
        let stopped = format!(
            "The assessment's search for an SPR of {asked} stopped at {reached}, which is what is checked."
        );
        notes.extend((!converged).then_some(stopped));
        Some(Target {
            spr: if converged { asked } else { reached },
            fishing,
        })
    }

    fn fishing(self, fleet: usize) -> Option<Fishing> {
        let scaling = self
            .numbers("Bycatch_Fleets_F_scaling", 0)
            .unwrap_or_default();
        if scaling.get(fleet).is_none_or(|&option| option <= 1.0) {
            let f = self.at_target(&["Fmult"])? * self.numbers("Bmark_relF", 1)?.get(fleet)?;
            return Some(Fishing { f, scaled: true });
        }
        let rows = self.lines_from("seas fleet Hrate").skip(1).map(|line| Row {
            line,
            cells: words(line).collect(),
        });
        let row = rows
            .take_while(|row| row.index(0).is_some())
            .find(|row| row.index(1) == Some(fleet))?;
        Some(Fishing {
            f: row.number(2)?,
            scaled: false,
        })
    }

    fn lines_from(self, label: &str) -> impl Iterator<Item = &'a str> {
        self.0
            .lines()
            .map(str::trim)
            .skip_while(move |line| !has_prefix(line, label))
    }

    /// Those on the line that is `below` the one that starts with `label`.
    fn numbers(self, label: &str, below: usize) -> Option<Vec<f64>> {
        Some(
            words(self.lines_from(label).nth(below)?)
                .filter_map(number)
                .collect(),
        )
    }

    fn at_target(self, labels: &[&str]) -> Option<f64> {
        let mut lines = self.lines_from("SPR_target").take(TARGET_LINES);
        words(lines.find(|line| labels.iter().any(|label| has_prefix(line, label)))?)
            .find_map(number)
    }
}
