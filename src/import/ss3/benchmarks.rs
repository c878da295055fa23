//! The report's equilibria: unfished, and at the SPR target.

use super::benchmark_fishing;
use super::biology::BiologyTables;
use super::document::words;
use super::fishery::{Fishery, Setup};
use super::forecast_report::ForecastReport;
use super::per_recruit::{defer_spawning_of_age_zero, recruits_per_settler, spawning_per_recruit};
use super::recruitment::{Anchor, SpawnRecruit, curve_form};
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, Conditions, SprTarget, Unfished};
use crate::import::digits::{ROUNDING, same};

/// An equilibrium below this part of the unfished SSB is a collapse, which Stock Synthesis prints as a small number.
const COLLAPSED: f64 = 1e-4;

pub struct Benchmarks<'a> {
    report: &'a Report<'a>,
    stated: Option<ForecastReport<'a>>,
    spawn_recruit: &'a SpawnRecruit<'a>,
    biology: Biology,
    virgin_biology: Biology,
    /// The report's unfished state; the virgin one where it has no benchmarks.
    unfished: Anchor,
}

impl<'a> Benchmarks<'a> {
    pub fn read(
        report: &'a Report<'a>,
        stated: Option<ForecastReport<'a>>,
        spawn_recruit: &'a SpawnRecruit<'a>,
        tables: &BiologyTables,
        forecast: &Biology,
        notes: &mut Vec<String>,
    ) -> Result<Self, Diagnostic> {
        let (mut biology, mut virgin_biology) =
            (tables.benchmark(forecast)?, tables.virgin(forecast)?);
        // With weights from a file, early 3.30 prints zeros for the benchmarks' fecundity.
        let layout = &report.layout;
        let unprinted = report
            .by_age
            .filled(("Fecund", 0, 0), layout.benchmark_year())
            .is_none();
        if let Some(fecundity) = stated
            .filter(|_| unprinted)
            .and_then(|stated| stated.fecundity(layout.structure.ages))
        {
            biology.fecundity[0] = fecundity;
        }
        defer_spawning_of_age_zero(&mut biology, layout);
        let share = defer_spawning_of_age_zero(&mut virgin_biology, layout);
        if share > ROUNDING {
            notes.push(format!(
                "Fish of age 0 make up {:.3}% of the report's unfished SSB, and cannot spawn here. The stock leaves that \
                 output out, and the checks of the equilibria credit it to age 1.",
                100.0 * share
            ));
        }
        let unfished = anchor(
            report,
            "Recr_unfished",
            "SSB_unfished",
            spawn_recruit.virgin,
        );
        Ok(Self {
            report,
            stated,
            spawn_recruit,
            biology,
            virgin_biology,
            unfished,
        })
    }

    /// Recent versions state it. Before them it is the unfished state, unless an option keeps the virgin one.
    pub fn anchor(&self) -> Anchor {
        let lines = self
            .report
            .document
            .section("SPAWN_RECRUIT")
            .into_iter()
            .flat_map(|section| section.preamble());
        let keeps_virgin = lines
            .filter(|line| line.contains("timevary_bio_4SRR"))
            .any(|line| words(line).next() == Some("1"));
        let unstated = if keeps_virgin {
            self.spawn_recruit.virgin
        } else {
            self.unfished
        };
        let anchor = anchor(
            self.report,
            "R0_for_SRR_bench",
            "SSB_for_SRR_bench",
            unstated,
        );
        let averaged = self
            .stated
            .and_then(|stated| curve_form(&self.report.document, &stated.curve_parameters()?));
        Anchor {
            form: averaged.unwrap_or(anchor.form),
            ..anchor
        }
    }

    /// Under the benchmarks' biology; but some versions print the virgin SSB as the unfished one whatever that is.
    pub fn unfished(&self) -> Unfished {
        let (layout, virgin) = (&self.report.layout, self.spawn_recruit.virgin);
        let per_settler =
            |biology| recruits_per_settler(biology, layout) * spawning_per_recruit(biology, layout);
        let error = |biology| {
            (self.unfished.recruits * per_settler(biology) / self.unfished.ssb - 1.0)
                .abs()
                .max(2.0 * ROUNDING)
        };
        let is_virgin = same(self.unfished.ssb, virgin.ssb)
            && error(&self.virgin_biology) < error(&self.biology);
        let (biology, anchor) = if is_virgin {
            (&self.virgin_biology, virgin)
        } else {
            (&self.biology, self.anchor())
        };
        Unfished {
            biology: biology.clone(),
            curve: self.spawn_recruit.curve(anchor, biology),
            ssb: self.unfished.ssb,
        }
    }

    pub fn spr_target(&self, fishery: &Fishery, notes: &mut Vec<String>) -> Option<SprTarget> {
        let report = self.report;
        let ssb = report.derived.positive(&["SSB_SPR", "SSB_SPRtgt"]);
        let ssb =
            ssb.filter(|&ssb| ssb > COLLAPSED * self.unfished.ssb && !same(ssb, self.unfished.ssb));
        let Some((ssb, dead_catch)) = ssb.zip(
            report
                .derived
                .positive(&["Dead_Catch_SPR", "TotYield_SPRtgt"]),
        ) else {
            notes
                .push("The report has no fished equilibrium at an SPR target, so there is no `spr_target`.".to_owned());
            return None;
        };
        let stated = self.stated.and_then(|stated| stated.target(report, notes));
        let inferred = stated.is_none();
        let Some(target) = stated.or_else(|| benchmark_fishing::from_report(report)) else {
            notes.push("`spr_target` is left out: the target and the fleets' relative F are only in this run's Forecast-report.sso.".to_owned());
            return None;
        };
        let Setup { growth, gear, .. } = fishery.benchmark();
        Some(SprTarget {
            conditions: Conditions {
                biology: self.biology.clone(),
                growth,
                gear,
            },
            curve: self.spawn_recruit.curve(self.anchor(), &self.biology),
            fishing: target.fishing,
            inferred,
            spr: target.spr,
            ssb,
            dead_catch,
        })
    }
}

/// From the derived quantities with these labels, where the report has both.
fn anchor(report: &Report, recruits: &str, ssb: &str, otherwise: Anchor) -> Anchor {
    let stated = report
        .derived
        .positive(&[recruits])
        .zip(report.derived.positive(&[ssb]));
    stated.map_or(otherwise, |(recruits, ssb)| Anchor {
        recruits,
        ssb,
        ..otherwise
    })
}
