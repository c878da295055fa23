//! Forecast-report.sso, which states the settings of the benchmarks.

use super::benchmark_fishing::Target;
use super::document::{Row, has_prefix, number, words};
use super::layout::Layout;
use super::tables::Report;
use crate::import::assessment::ByAge;
use crate::import::assessment::synthesis::Fishing;
use crate::import::digits::within;

/// The lines of the management report that follow `SPR_target`, down to the SSB there.
const TARGET_LINES: usize = 12;
const SSB_LABELS: [&str; 2] = ["SPBio", "SSBio"];

#[derive(Clone, Copy)]
pub struct ForecastReport<'a>(&'a str);

impl<'a> ForecastReport<'a> {
    /// None if it has no benchmarks, or if they are not those of the `report`.
    pub fn of_run(text: &'a str, report: &Report, notes: &mut Vec<String>) -> Option<Self> {
        let own = Self(text).at_target(&SSB_LABELS, 0)?;
        if within(own, report.derived.ssb_at_spr_target()?, 1e-4) {
            return Some(Self(text));
        }

        let note =
            "The Forecast-report.sso beside the report is from another run, and was not used.";
        notes.push(note.to_owned());
        None
    }

    /// The stock-recruit parameters as averaged for the benchmarks, in the order of PARAMETERS.
    pub fn curve_parameters(self) -> Option<Vec<f64>> {
        self.numbers("SR_parm for benchmark", 0)
            .or_else(|| self.numbers("SRparms for benchmark", 0))
    }

    /// That of the first morph, at the benchmarks.
    pub fn fecundity(self, ages: usize) -> Option<ByAge> {
        self.numbers("Repro_output_by_age", 0)
            .filter(|values| values.len() == ages)
    }

    /// At the SPR target.
    pub fn ssb_per_settler(self) -> Option<f64> {
        self.at_target(&SSB_LABELS, 1)
    }

    pub fn target(self, layout: &Layout, notes: &mut Vec<String>) -> Option<Target> {
        let asked = self.at_target(&["SPR_target"], 0)?;
        let reached = self.at_target(&["SPR_calc"], 0)?;

        let mut fishing = Vec::new();
        for fleet in &layout.fleets {
            fishing.push(self.fishing(fleet.number, layout.shape.seasons)?);
        }

        if within(asked, reached, 1e-4) {
            return Some(Target {
                spr: asked,
                fishing,
            });
        }
        notes.push(format!(
            "The assessment's search for an SPR of {asked} stopped at {reached}, which is what is \
             checked."
        ));
        Some(Target {
            spr: reached,
            fishing,
        })
    }

    fn fishing(self, fleet: usize, seasons: usize) -> Option<Fishing> {
        let options = self
            .numbers("Bycatch_Fleets_F_scaling", 0)
            .unwrap_or_default();
        let scaled = options.get(fleet).is_none_or(|&option| option <= 1.0);

        let mut f = Vec::new();
        for season in 0..seasons {
            f.push(if scaled {
                let relative = self.numbers("Bmark_relF", season + 1)?;
                self.at_target(&["Fmult"], 0)? * relative.get(fleet)?
            } else {
                self.fixed_f(fleet, season)?
            });
        }
        Some(Fishing { f, scaled })
    }

    fn fixed_f(self, fleet: usize, season: usize) -> Option<f64> {
        let rows = self.lines_from("seas fleet Hrate").skip(1).map(Row::new);
        let mut rows = rows.take_while(|row| row.index(0).is_some());

        rows.find(|row| row.index(0) == Some(season) && row.index(1) == Some(fleet))?
            .number(2)
    }

    fn lines_from(self, label: &str) -> impl Iterator<Item = &'a str> {
        let lines = self.0.lines().map(str::trim);
        lines.skip_while(move |line| !has_prefix(line, label))
    }

    /// Those on the line that is `below` the one that starts with `label`.
    fn numbers(self, label: &str, below: usize) -> Option<Vec<f64>> {
        let line = self.lines_from(label).nth(below)?;
        Some(words(line).filter_map(number).collect())
    }

    fn at_target(self, labels: &[&str], position: usize) -> Option<f64> {
        let mut lines = self.lines_from("SPR_target").take(TARGET_LINES);
        let line = lines.find(|line| labels.iter().any(|label| has_prefix(line, label)))?;
        words(line).filter_map(number).nth(position)
    }
}
