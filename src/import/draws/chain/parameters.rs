//! A draw's M and stock-recruit curve, from its parameters and those of the best fit.

use super::posteriors::{Chain, Draw, PARAMETERS};
use crate::diagnostic::Diagnostic;
use crate::import::draws::estimates::{Estimates, lines};
use crate::model::CurveForm;

/// What a chain may estimate and yet not print, by how its parameters' labels start.
const KINDS: [(&str, &[&str]); 5] = [
    (
        "selectivity",
        &[
            "agesel", "age_dbln", "age_infl", "size", "szsel", "retain", "discmort",
        ],
    ),
    (
        "growth",
        &[
            "l_at_",
            "vonbert",
            "richards",
            "cv_",
            "sd_",
            "age_k",
            "cohortgrow",
        ],
    ),
    (
        "weight or fecundity",
        &["wtlen", "mat50", "mat_slope", "eggs"],
    ),
    ("movement or sex change", &["moveparm", "herm"]),
    ("the shares of recruits", &["recrdist", "fracfemale"]),
];

pub struct Parameters {
    best: Estimates,
    /// The label of each sex's one parameter of M. Empty where M does not follow from those alone.
    mortality: Vec<String>,
    /// Whether the males' parameter is the logarithm of their M over the females'.
    has_offsets: bool,
    /// The labels of ln R0 and of the curve's other parameters, in order.
    curve: Vec<String>,
}

impl Parameters {
    pub fn read(report: &str, chain: &Chain, sexes: usize) -> Result<Self, Diagnostic> {
        let best = Estimates::parameters(report);
        let estimated = &chain.parameters.columns;

        let is_read = |label: &&String| label.starts_with("natm") || label.starts_with("sr_");
        let labels = estimated.keys().filter(is_read);
        if let Some(label) = labels.filter(|label| best.get(label).is_none()).min() {
            let fault = format!("{PARAMETERS} has {label}, and the report has not");
            return Err(super::other_model(&fault));
        }

        let approach = lines(report).find_map(|line| line.split_once("offset_approach_#:_"));
        let mut mortality = starting_with(&best, "natm");
        if mortality.len() != sexes || !mortality.iter().all(|own| own.ends_with("_gp_1")) {
            mortality.clear();
        }

        Ok(Self {
            mortality,
            has_offsets: approach.is_some_and(|(_, option)| !option.starts_with('1')),
            curve: starting_with(&best, "sr_"),
            best,
        })
    }

    /// Whether each draw's M is known. It is the best fit's too where the chain does not vary it.
    pub fn give_mortality(&self, chain: &Chain) -> bool {
        let mut estimated = chain.parameters.columns.keys();
        estimated.all(|label| !label.starts_with("natm") || self.mortality.contains(label))
    }

    /// The kinds that the chain estimates, but that are the best fit's in every draw.
    pub fn borrowed(&self, chain: &Chain) -> Vec<&'static str> {
        let labels = || chain.parameters.columns.keys();
        let mut kinds = Vec::new();

        for (kind, marks) in KINDS {
            if labels().any(|label| marks.iter().any(|mark| label.starts_with(mark))) {
                kinds.push(kind);
            }
        }
        if !self.give_mortality(chain) {
            kinds.push("M");
        }
        if labels().any(|label| label.starts_with("sr_") && varies_with_time(label)) {
            kinds.push("a change in the curve with time");
        }
        kinds
    }

    /// The draw's M over the best fit's, for females and males. It is the same at every age.
    pub fn mortality_factors(&self, draw: Draw) -> Result<[f64; 2], Diagnostic> {
        let Some(label) = self.mortality.first() else {
            return Ok([1.0; 2]);
        };
        let (own, best) = self.pair(draw, label)?;
        let female = own / best;

        let Some(label) = self.mortality.get(1) else {
            return Ok([female; 2]);
        };
        let male = match self.pair(draw, label)? {
            (own, best) if self.has_offsets => female * libm::exp(own - best),
            // A zero gives males the females' M.
            (_, 0.0) => female,
            (own, best) => own / best,
        };
        Ok([female, male])
    }

    /// The best fit's `form` with the draw's parameters. `ssb0` is the draw's.
    pub fn form(&self, draw: Draw, form: CurveForm, ssb0: f64) -> Result<CurveForm, Diagnostic> {
        let mut pairs = [(1.0, 1.0); 3];
        for (pair, label) in pairs.iter_mut().zip(self.curve.iter().skip(1)) {
            *pair = self.pair(draw, label)?;
        }
        let [(second, best_second), (third, _), (fourth, _)] = pairs;
        let has_beta = self.curve.get(3).is_some_and(|own| own.contains("beta"));

        Ok(match form {
            // Recruits are α·SSB/(1 + β·SSB), and the fourth parameter is ln β.
            CurveForm::BevertonHolt { .. } if has_beta => CurveForm::BevertonHolt {
                steepness: 1.0 - 4.0 / (5.0 + libm::exp(fourth) * ssb0),
            },
            CurveForm::BevertonHolt { .. } => CurveForm::BevertonHolt { steepness: second },
            CurveForm::FlatTopped { .. } => CurveForm::FlatTopped { steepness: second },
            // Steepness is 0.2·e^(0.8·β).
            CurveForm::Ricker { steepness } => CurveForm::Ricker {
                steepness: steepness * libm::exp(0.8 * (second - best_second)),
            },
            CurveForm::RickerPower { .. } => CurveForm::RickerPower {
                steepness: second,
                gamma: third,
            },
            // The parameter runs from 0.2 to 1 as steepness runs from 0.2 to 5^(c − 1).
            CurveForm::Shepherd { .. } => CurveForm::Shepherd {
                steepness: 0.2 + (second - 0.2) / 0.8 * (libm::pow(5.0, third - 1.0) - 0.2),
                c: third,
            },
            CurveForm::Survival { z_fraction, .. } => CurveForm::Survival {
                z_fraction: z_fraction * second / best_second,
                beta: third,
            },
            CurveForm::HockeyStick { .. } => CurveForm::HockeyStick {
                hinge: second,
                floor: third,
            },
            CurveForm::Constant => form,
        })
    }

    /// The draw's value and the best fit's.
    fn pair(&self, draw: Draw, label: &str) -> Result<(f64, f64), Diagnostic> {
        let best = self.best.get(label).unwrap_or_default();
        Ok((draw.parameter(label)?.unwrap_or(best), best))
    }
}

fn starting_with(estimates: &Estimates, prefix: &str) -> Vec<String> {
    let labels = estimates.0.iter().map(|(label, _)| label);
    labels
        .filter(|own| own.starts_with(prefix))
        .cloned()
        .collect()
}

fn varies_with_time(label: &str) -> bool {
    ["_blk", "_dev", "_env", "_trend"]
        .iter()
        .any(|mark| label.contains(mark))
}
