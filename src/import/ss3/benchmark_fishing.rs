//! The SPR target and each fleet's F at it, worked out from Report.sso, which does not state them outright.

use super::document::{number, words};
use super::tables::Report;
use crate::import::assessment::Fishing;
use crate::import::digits::same;

/// The values of `SPRloop` that mark the SPR target and MSY in SPR/YPR_Profile.
const TARGET_LOOP: &str = "4";
const MSY_LOOP: &str = "6";

pub struct Target {
    pub spr: f64,
    /// By fleet.
    pub fishing: Vec<Fishing>,
}

pub fn from_report(report: &Report) -> Option<Target> {
    // Some versions head the column of SPR `SSBpR`; later ones have both.
    let spr = ["SPR", "SSBpR"]
        .into_iter()
        .find_map(|name| profile(report, TARGET_LOOP, name));
    let spr = spr.or_else(|| spr_in_ratio_label(report))?;
    let multiplier = profile(report, TARGET_LOOP, "Fmult").unwrap_or(1.0);
    let at_target = |Fishing { f, scaled }| Fishing {
        f: if scaled { f * multiplier } else { f },
        scaled,
    };
    let relative = if report.layout.fleets.len() == 1 {
        vec![Fishing {
            f: 1.0,
            scaled: true,
        }]
    } else {
        relative_f(report)?
    };
    Some(Target {
        spr,
        fishing: relative.into_iter().map(at_target).collect(),
    })
}

/// A loop is run without fixed bycatch and then with it, so its last row is the benchmark.
fn profile(report: &Report, wanted_loop: &str, name: &str) -> Option<f64> {
    let section = report.document.section("SPR/YPR_Profile")?;
    let column = section.table(&["SPRloop"]).ok()?.find(&[name])?;
    let rows = section
        .lines()
        .take_while(|line| !line.trim_start().starts_with("Finish"));
    number(
        words(
            rows.filter(|line| words(line).next() == Some(wanted_loop))
                .last()?,
        )
        .nth(column)?,
    )
}

/// As in `SPR_ratio_basis: (1-SPR)/(1-SPR_50%)`.
fn spr_in_ratio_label(report: &Report) -> Option<f64> {
    let line = report
        .document
        .section("DERIVED_QUANTITIES")?
        .preamble()
        .nth(1)?;
    Some(number(line.split_once("(1-SPR_")?.1.split_once('%')?.0)? / 100.0)
}

/// The benchmark year's `F` rows are left from the last search, that for MSY. The scaled fleets' F sum to its
/// multiplier, which tells whether bycatch fleets are among them.
fn relative_f(report: &Report) -> Option<Vec<Fishing>> {
    let multiplier = profile(report, MSY_LOOP, "Fmult").filter(|&multiplier| multiplier > 0.0)?;
    let total = |factor, fleet| {
        Some(
            report
                .by_age
                .exactly((factor, fleet, 0), report.layout.benchmark_year())?
                .iter()
                .sum::<f64>(),
        )
    };
    let f = |fleet| Some(total("F", fleet)? / total("Asel2", fleet).filter(|&total| total > 0.0)?);
    let with_bycatch = |scale_bycatch: bool| {
        let fishing = report.layout.fleets.iter().map(|fleet| {
            let scaled = scale_bycatch || !fleet.bycatch;
            Some(Fishing {
                f: f(fleet.number)? / if scaled { multiplier } else { 1.0 },
                scaled,
            })
        });
        let fishing: Vec<Fishing> = fishing.collect::<Option<_>>()?;
        same(
            fishing
                .iter()
                .filter(|fleet| fleet.scaled)
                .map(|fleet| fleet.f)
                .sum(),
            1.0,
        )
        .then_some(fishing)
    };
    with_bycatch(true).or_else(|| with_bycatch(false))
}
