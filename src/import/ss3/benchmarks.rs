//! The report's equilibria: unfished, and at the SPR target.

use super::anchor::Anchor;
use super::benchmark_fishing::{self, Target};
use super::biology::BiologyTables;
use super::document::words;
use super::estimates::parameters;
use super::fishery::Fishery;
use super::forecast_report::{Benchmark, ForecastReport};
use super::life::no_fishing;
use super::per_recruit::{defer_spawning_of_age_zero, spawning_per_recruit};
use super::plus_group;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::synthesis::{Equilibrium, Fishing, Msy, SprTarget, Unfished};
use crate::import::assessment::{Biology, Conditions};
use crate::import::digits::{ROUNDING, same, within};
use crate::import::grid::Place;
use crate::model::CurveForm;

/// An equilibrium below this part of the unfished SSB is a collapse, which Stock Synthesis prints
/// as a small number.
const COLLAPSED: f64 = 1e-4;
/// A relative difference that could show in the checks.
const MATERIAL: f64 = 2e-4;

const NO_EQUILIBRIUM: &str =
    "The report has no fished equilibrium at an SPR target, so there is no `spr_target`.";
const NO_TARGET: &str = "`spr_target` is left out: the target and the fleets' relative F are only \
    in this run's Forecast-report.sso.";
const OFF_CURVE: &str = "`spr_target` is left out: the report's equilibrium is not on its survival \
    curve, as in all versions before 3.30.24.2 where beta is not 1.";

pub struct Benchmarks<'a> {
    report: &'a Report<'a>,
    stated: Option<ForecastReport<'a>>,
    biology: Biology,
    virgin_biology: Biology,
    virgin: Anchor,
    /// The curve that the benchmarks use.
    pub anchor: Anchor,
    /// The report's unfished state; the virgin one where it has no benchmarks.
    unfished: State,
}

#[derive(Clone, Copy)]
struct State {
    recruits: f64,
    ssb: f64,
}

impl State {
    /// From the derived quantities with these labels, where the report has both.
    fn labelled(report: &Report, recruits: &str, ssb: &str) -> Option<Self> {
        Some(Self {
            recruits: report.derived.positive(&[recruits])?,
            ssb: report.derived.positive(&[ssb])?,
        })
    }
}

impl<'a> Benchmarks<'a> {
    pub fn read(
        report: &'a Report<'a>,
        stated: Option<ForecastReport<'a>>,
        virgin: Anchor,
        tables: &BiologyTables,
        forecast: &Biology,
        notes: &mut Vec<String>,
    ) -> Result<Self, Diagnostic> {
        let layout = &report.layout;
        let mut biology = tables.benchmark(forecast)?;
        let mut virgin_biology = tables.virgin(forecast)?;

        // With weights from a file, early 3.30 prints zeros for the benchmarks' fecundity.
        if !tables.has_fecundity(layout.benchmark_year())
            && let Some(fecundity) = stated.and_then(|stated| stated.fecundity(layout.ages))
        {
            biology.fecundity[Place::default()] = fecundity;
        }

        defer_spawning_of_age_zero(&mut biology, layout);
        let share = defer_spawning_of_age_zero(&mut virgin_biology, layout);
        notes.extend(note_on_age_zero(share));

        let virgin_state = State {
            recruits: virgin.recruits,
            ssb: virgin.ssb,
        };
        let unfished = State::labelled(report, "Recr_unfished", "SSB_unfished");
        let unfished = unfished.unwrap_or(virgin_state);
        let unstated = if keeps_virgin_curve(report) {
            virgin_state
        } else {
            unfished
        };

        Ok(Self {
            report,
            stated,
            biology,
            virgin_biology,
            virgin,
            anchor: anchor(report, stated, unstated)?,
            unfished,
        })
    }

    /// Under the benchmarks' biology; but some versions print the virgin SSB as the unfished one
    /// whatever that is.
    pub fn unfished(&self, notes: &mut Vec<String>) -> Unfished {
        let layout = &self.report.layout;
        let mut biology = self.biology.clone();
        let mut virgin_biology = self.virgin_biology.clone();

        plus_group::approximate(&mut virgin_biology, &no_fishing(layout), layout);
        if plus_group::approximate(&mut biology, &no_fishing(layout), layout) {
            let note = "The report's equilibria only approximate the plus group, which shows with \
                        so many old fish. The checks change the last age to do likewise.";
            notes.push(note.to_owned());
        }

        let mut anchor = self.anchor;
        if same(self.unfished.ssb, self.virgin.ssb)
            && self.unfished_error(&virgin_biology) < self.unfished_error(&biology)
        {
            biology = virgin_biology;
            anchor = self.virgin;
        }

        Unfished {
            curve: anchor.curve(&biology, layout),
            biology,
            ssb: self.unfished.ssb,
        }
    }

    /// Errors that rounding explains are all alike.
    fn unfished_error(&self, biology: &Biology) -> f64 {
        let ssb = self.unfished.recruits * self.ssb_per_settler(biology);
        (ssb / self.unfished.ssb - 1.0).abs().max(2.0 * ROUNDING)
    }

    /// With no fishing.
    fn ssb_per_settler(&self, biology: &Biology) -> f64 {
        biology.recruits_per_settler * spawning_per_recruit(biology, &self.report.layout)
    }

    pub fn spr_target(&self, fishery: &Fishery, notes: &mut Vec<String>) -> Option<SprTarget> {
        let layout = &self.report.layout;
        let equilibrium = self.equilibrium_at_target();
        let stated = self.stated.and_then(|stated| stated.target(layout, notes));

        let effort = self.stated.filter(|_| stated.is_some());
        let effort = effort.and_then(|stated| stated.effort(Benchmark::SprTarget));
        let Some(target) =
            stated.or_else(|| equilibrium.and(benchmark_fishing::from_report(self.report)))
        else {
            notes.push(equilibrium.map_or(NO_EQUILIBRIUM, |_| NO_TARGET).to_owned());
            return None;
        };

        let is_off_curve =
            equilibrium.is_some_and(|own| self.is_off_survival_curve(own.ssb, target.spr));
        notes.extend(is_off_curve.then(|| OFF_CURVE.to_owned()));
        notes.extend(equilibrium.is_none().then(|| NO_EQUILIBRIUM.to_owned()));

        let fishing = self.rates(&target);
        let conditions = self.conditions(fishery, effort.and(Some(&fishing)));
        let true_spr = self.true_spr(target.spr, &conditions.biology, notes);

        Some(SprTarget {
            curve: self.anchor.curve(&conditions.biology, layout),
            spr: target.spr,
            true_spr,
            gear_by_age: fishery.benchmark_by_age(&conditions),
            conditions,
            fishing,
            effort,
            equilibrium: equilibrium.filter(|_| !is_off_curve),
            msy: effort
                .filter(|_| !is_off_curve)
                .and_then(|effort| self.msy(effort, notes)),
        })
    }

    /// None where the stock has collapsed there, or is not fished.
    fn equilibrium_at_target(&self) -> Option<Equilibrium> {
        let derived = &self.report.derived;
        let ssb = derived.ssb_at_spr_target()?;
        let dead_catch = derived.positive(&["Dead_Catch_SPR", "TotYield_SPRtgt"])?;

        let has_collapsed = ssb <= COLLAPSED * self.unfished.ssb;
        (!has_collapsed && !same(ssb, self.unfished.ssb)).then_some(Equilibrium { ssb, dead_catch })
    }

    fn msy(&self, effort_at_target: f64, notes: &mut Vec<String>) -> Option<Msy> {
        let stated = self.stated?;
        let dead_catch = self
            .report
            .derived
            .positive(&["Dead_Catch_MSY", "TotYield_MSY"])?;

        let is_inexact = self.has_inexact_plus_group();
        let doubt = stated
            .doubt_about_msy()
            .or(is_inexact.then_some("it rests on an approximate plus group"));

        if let Some(doubt) = doubt {
            notes.push(format!("The report's MSY is not checked, since {doubt}."));
            return None;
        }
        Some(Msy {
            dead_catch,
            relative_effort: stated.effort(Benchmark::Msy)? / effort_at_target,
        })
    }

    fn has_inexact_plus_group(&self) -> bool {
        let layout = &self.report.layout;
        plus_group::approximate(&mut self.biology.clone(), &no_fishing(layout), layout)
    }

    /// What the report's ratios may be relative to: its unfished SSB, and its virgin SSB.
    pub fn unfished_and_virgin_ssb(&self) -> [f64; 2] {
        [self.unfished.ssb, self.virgin.ssb]
    }

    /// With the report's plus group at the fleets' F, where that is `stated`.
    fn conditions(&self, fishery: &Fishery, stated: Option<&[Fishing]>) -> Conditions {
        let layout = &self.report.layout;
        let setup = fishery.benchmark();
        let mut biology = self.biology.clone();

        if let Some(fishing) = stated {
            let f: Vec<_> = fishing.iter().map(|fleet| fleet.f.clone()).collect();
            plus_group::approximate(&mut biology, &setup.fishing_mortality(layout, &f), layout);
        }

        Conditions {
            biology,
            growth: setup.growth,
            gear: setup.gear,
        }
    }

    /// With F per year of the model.
    fn rates(&self, target: &Target) -> Vec<Fishing> {
        let mut fishing = target.fishing.clone();
        for fleet in &mut fishing {
            for (season, f) in fleet.f.iter_mut().enumerate() {
                *f = self.report.layout.rate_of(*f, season);
            }
        }
        fishing
    }

    /// An equilibrium's SSB is its SSB per settler times the settlers that the curve gives there.
    fn is_off_survival_curve(&self, ssb: f64, spr: f64) -> bool {
        let per_settler = spr * self.ssb_per_settler(&self.biology);

        matches!(self.anchor.form, CurveForm::Survival { beta, .. } if beta != 1.0)
            && !within(per_settler * self.anchor.settlers(ssb), ssb, MATERIAL)
    }

    /// Under the `biology` of the check, where that is not the report's `spr`. Its search can
    /// divide by another unfished state than the true one: with an inexact plus group, or with
    /// patterns that do not settle in every area.
    fn true_spr(&self, spr: f64, biology: &Biology, notes: &mut Vec<String>) -> Option<f64> {
        let fished = self.stated?.ssb_per_settler()?;
        let actual = fished / self.ssb_per_settler(&self.biology);
        if within(actual, spr, MATERIAL) && !self.has_inexact_plus_group() {
            return None;
        }

        notes.push(format!(
            "The report's search for an SPR of {spr} did not divide by the exact unfished output \
             per recruit, which makes it {actual:.4}. `spr_target` is checked at the report's F."
        ));
        Some(fished / self.ssb_per_settler(biology))
    }
}

/// For its `share` of the virgin SSB.
fn note_on_age_zero(share: f64) -> Option<String> {
    (share > ROUNDING).then(|| {
        format!(
            "Fish of age 0 make up {:.3}% of the report's unfished SSB, and cannot spawn here. The \
             stock leaves that output out, and the checks of the equilibria credit it to age 1.",
            100.0 * share
        )
    })
}

fn keeps_virgin_curve(report: &Report) -> bool {
    let section = report.document.section("SPAWN_RECRUIT");
    let mut lines = section.iter().flat_map(|section| section.preamble());
    lines.any(|line| line.contains("timevary_bio_4SRR") && words(line).next() == Some("1"))
}

/// Recent versions state its R0 and SSB0, and Forecast-report.sso its averaged parameters.
fn anchor(
    report: &Report,
    stated: Option<ForecastReport>,
    unstated: State,
) -> Result<Anchor, Diagnostic> {
    let document = &report.document;
    let state = State::labelled(report, "R0_for_SRR_bench", "SSB_for_SRR_bench");
    let State { recruits, ssb } = state.unwrap_or(unstated);

    if let Some(averaged) = stated.and_then(ForecastReport::curve_parameters)
        && let Ok(anchor) = Anchor::new(document, &averaged, recruits, ssb)
    {
        return Ok(anchor);
    }
    Anchor::new(document, &parameters(document, "SR_"), recruits, ssb)
}
