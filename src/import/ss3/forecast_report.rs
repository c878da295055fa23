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
/// A search for MSY has ended where its next step is smaller than this.
const CONVERGED: f64 = 1e-4;
const SSB_LABELS: [&str; 2] = ["SPBio", "SSBio"];

#[derive(Clone, Copy)]
pub struct ForecastReport<'a>(&'a str);

/// In the order of the management report.
#[derive(Clone, Copy)]
pub enum Benchmark {
    SprTarget,
    /// Or F0.1, which takes its place.
    BiomassTarget,
    Msy,
}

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

    /// Its Fmult.
    pub fn effort(self, benchmark: Benchmark) -> Option<f64> {
        let lines = self.lines_from("SPR_target").map(Row::new);
        let mut rows = lines.filter(|row| row.is(0, "Fmult"));

        rows.nth(benchmark as usize)?
            .number(1)
            .filter(|&effort| effort > 0.0)
    }

    /// As a share of some unfished SSB. None where F0.1 takes its place.
    pub fn biomass_target(self) -> Option<f64> {
        let lines = self.lines_from("SPR_target").map(Row::new);
        let mut rows = lines.filter(|row| row.is(0, "Btarget") || row.is(0, "Ratio_target"));

        rows.find_map(|row| row.number(1))
    }

    /// The name of the benchmark that stands for MSY, in lower case, where none was looked for.
    pub fn msy_proxy(self) -> Option<String> {
        let line = self.lines_from("set_Fmsy").next()?;
        Some(line.split_once('=')?.1.trim().to_ascii_lowercase())
    }

    /// Why its MSY is no peak of dead catch, if it is none.
    pub fn doubt_about_msy(self) -> Option<&'static str> {
        if self.msy_proxy().is_some() {
            return Some("it is set to another benchmark");
        }

        let of_line = |label| self.numbers(label, 0)?.first().copied();
        let is_for_catch =
            !self.0.contains("maximize_profit") && of_line("MSY_for_optimize").is_some();
        if !is_for_catch {
            return Some("it is not that of dead catch");
        }

        let has_converged = self.last_step_to_msy().is_some_and(|step| step < CONVERGED);
        (!has_converged).then_some("its search stopped at a bound, or short of the peak")
    }

    /// The size of the Newton step that the search would have taken next, if it is at a maximum.
    fn last_step_to_msy(self) -> Option<f64> {
        let mut rows = self.0.lines().map(Row::new);
        let column = rows.find_map(|row| row.cells.iter().position(|&cell| cell == "Gradient"))?;
        let last = rows.take_while(|row| row.year(0).is_some()).last()?;

        let (gradient, curvature) = (last.number(column)?, last.number(column + 1)?);
        (curvature < 0.0).then(|| (gradient / curvature).abs())
    }

    /// Whether the benchmarks move its F. None where that is not stated.
    pub fn scales(self, fleet: usize) -> Option<bool> {
        Some(*self.numbers("Bycatch_Fleets_F_scaling", 0)?.get(fleet)? <= 1.0)
    }

    pub fn counts_in_yield(self, fleet: usize) -> Option<bool> {
        Some(*self.numbers("Fleets_in_optimized_catch", 0)?.get(fleet)? > 0.0)
    }

    fn fishing(self, fleet: usize, seasons: usize) -> Option<Fishing> {
        let scaled = self.scales(fleet).unwrap_or(true);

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
        lines_from(self.0, label)
    }

    fn numbers(self, label: &str, below: usize) -> Option<Vec<f64>> {
        numbers_below(self.0, label, below)
    }

    fn at_target(self, labels: &[&str], position: usize) -> Option<f64> {
        let mut lines = self.lines_from("SPR_target").take(TARGET_LINES);
        let line = lines.find(|line| labels.iter().any(|label| has_prefix(line, label)))?;
        words(line).filter_map(number).nth(position)
    }
}

/// From the first that starts with `label`.
pub fn lines_from<'a>(text: &'a str, label: &str) -> impl Iterator<Item = &'a str> {
    let lines = text.lines().map(str::trim);
    lines.skip_while(move |line| !has_prefix(line, label))
}

/// Those on the line that is so far `below` the one that starts with `label`.
pub fn numbers_below(text: &str, label: &str, below: usize) -> Option<Vec<f64>> {
    let line = lines_from(text, label).nth(below)?;
    Some(words(line).filter_map(number).collect())
}
