//! The SPR target and each fleet's F at it, worked out from Report.sso, which does not state them.

use super::document::{number, words};
use super::tables::Report;
use super::yearly::Key;
use crate::import::assessment::BySeason;
use crate::import::assessment::synthesis::Fishing;
use crate::import::digits::{same, scaled};
use crate::import::grid::{Axis, Place};

/// The values of `SPRloop` that mark the SPR target and MSY in SPR/YPR_Profile.
const TARGET_LOOP: &str = "4";
const MSY_LOOP: &str = "6";

pub struct Target {
    pub spr: f64,
    /// By fleet, with F as the report prints it.
    pub fishing: Vec<Fishing>,
}

pub fn from_report(report: &Report) -> Option<Target> {
    // Some versions head the column of SPR `SSBpR`; later ones have both.
    let spr = profile(report, TARGET_LOOP, "SPR")
        .or_else(|| profile(report, TARGET_LOOP, "SSBpR"))
        .or_else(|| spr_in_ratio_label(report))?;

    let mut fishing = relative_f(report)?;
    let multiplier = profile(report, TARGET_LOOP, "Fmult").unwrap_or(1.0);
    for fleet in fishing.iter_mut().filter(|fleet| fleet.scaled) {
        fleet.f = scaled(&fleet.f, multiplier);
    }
    Some(Target { spr, fishing })
}

/// A loop is run without fixed bycatch and then with it, so its last row is the benchmark.
fn profile(report: &Report, wanted_loop: &str, name: &str) -> Option<f64> {
    let section = report.document.section("SPR/YPR_Profile")?;
    let column = section.table(&["SPRloop"]).ok()?.find(&[name])?;

    let lines = section
        .lines()
        .take_while(|line| !line.trim_start().starts_with("Finish"));
    let line = lines
        .filter(|line| words(line).next() == Some(wanted_loop))
        .last()?;
    number(words(line).nth(column)?)
}

/// As in `SPR_ratio_basis: (1-SPR)/(1-SPR_50%)`.
fn spr_in_ratio_label(report: &Report) -> Option<f64> {
    let line = report
        .document
        .section("DERIVED_QUANTITIES")?
        .preamble()
        .nth(1)?;
    let (_, rest) = line.split_once("(1-SPR_")?;
    let (percent, _) = rest.split_once('%')?;
    Some(number(percent)? / 100.0)
}

/// The benchmark year's `F` rows are left from the last search, that for MSY. The scaled fleets' F
/// sum to its multiplier, which tells whether bycatch fleets are among them.
fn relative_f(report: &Report) -> Option<Vec<Fishing>> {
    let layout = &report.layout;
    if layout.fleets.len() == 1 && layout.shape.seasons == 1 {
        let f = vec![1.0];
        return Some(vec![Fishing { f, scaled: true }]);
    }
    let multiplier = profile(report, MSY_LOOP, "Fmult").filter(|&multiplier| multiplier > 0.0)?;

    for scales_bycatch in [true, false] {
        let mut fishing = Vec::new();
        let mut total = 0.0;

        for fleet in &layout.fleets {
            let is_scaled = scales_bycatch || !fleet.bycatch;
            let mut f = f_at_msy(report, fleet.number)?;
            if is_scaled {
                f = scaled(&f, 1.0 / multiplier);
                total += f.iter().sum::<f64>();
            }
            fishing.push(Fishing {
                f,
                scaled: is_scaled,
            });
        }
        if same(total, 1.0) {
            return Some(fishing);
        }
    }
    None
}

fn f_at_msy(report: &Report, fleet: usize) -> Option<BySeason> {
    let mut f = Vec::new();
    for place in report.layout.shape.places(&[Axis::Season]) {
        let selected = row_total(report, "Asel2", fleet, place).filter(|&total| total > 0.0)?;
        f.push(row_total(report, "F", fleet, place)? / selected);
    }
    Some(f)
}

fn row_total(report: &Report, factor: &str, fleet: usize, place: Place) -> Option<f64> {
    let key = Key {
        factor,
        fleet,
        place,
    };
    let row = report.by_age.exactly(key, report.layout.benchmark_year())?;
    Some(row.iter().sum())
}
