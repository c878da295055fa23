//! The report's stock-recruit curve, and the point that it is scaled to.

use super::document::{Document, damaged, words};
use super::layout::Layout;
use super::per_recruit::spawning_per_recruit;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::Biology;
use crate::import::digits::{ROUNDING, round, within};
use crate::model::{Curve, CurveForm, Population};

/// The option that states a Beverton-Holt curve as α·SSB/(1 + β·SSB).
const ALPHA_BETA: u32 = 10;

/// A curve's shape, and its R0 and SSB0: settlers, and the SSB that gives them.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub form: CurveForm,
    pub recruits: f64,
    pub ssb: f64,
}

impl Anchor {
    /// `parameters` start with ln R0, as in the report.
    pub fn new(
        document: &Document,
        parameters: &[f64],
        recruits: f64,
        ssb: f64,
    ) -> Result<Self, Diagnostic> {
        let missing = || {
            damaged(
                "SPAWN_RECRUIT",
                "names no curve, or its parameters are missing",
            )
        };
        let option = curve_option(document).ok_or_else(missing)?;
        if !(2..=ALPHA_BETA).contains(&option) {
            return Err(Diagnostic::error(format!(
                "cannot import a model with an unknown stock-recruit curve (option {option})"
            )));
        }

        if let (ALPHA_BETA, &[_, _, ln_alpha, ln_beta, ..]) = (option, parameters) {
            return Ok(Self::from_alpha_and_beta(
                libm::exp(ln_alpha),
                libm::exp(ln_beta),
                ssb,
            ));
        }
        Ok(Self {
            form: form(option, parameters).ok_or_else(missing)?,
            recruits,
            ssb,
        })
    }

    /// Any SSB can stand for SSB0, with the R0 and steepness that the curve has there.
    fn from_alpha_and_beta(alpha: f64, beta: f64, ssb: f64) -> Self {
        Self {
            form: CurveForm::BevertonHolt {
                steepness: (1.0 + beta * ssb) / (5.0 + beta * ssb),
            },
            recruits: alpha * ssb / (1.0 + beta * ssb),
            ssb,
        }
    }

    pub fn settlers(self, ssb: f64) -> f64 {
        let population = Population {
            areas: 0..1,
            form: self.form,
            ssb0: self.ssb,
            r0: self.recruits,
        };
        self.recruits * population.relative_recruits(ssb / self.ssb)
    }

    /// The same curve for the stock. It states SSB0 only where the `biology` does not give it.
    pub fn curve(self, biology: &Biology, layout: &Layout) -> Curve {
        let r0 = self.recruits * biology.recruits_per_settler;
        let follows = within(
            r0 * spawning_per_recruit(biology, layout),
            self.ssb,
            2.0 * ROUNDING,
        );

        let mut form = self.form;
        // The survival curve reads z·ln(SSB0/R0), which must not change with the count of R0.
        if let CurveForm::Survival { z_fraction, .. } = &mut form {
            *z_fraction *= libm::log(self.ssb / self.recruits) / libm::log(self.ssb / r0);
        }

        Curve {
            form,
            r0,
            ssb0: (!follows).then_some(self.ssb),
        }
    }
}

/// After `Function:` on the title line, or before `# SR_Function`.
fn curve_option(document: &Document) -> Option<u32> {
    let mut lines = document.section("SPAWN_RECRUIT")?.preamble();

    lines.find_map(|line| {
        let from_option = match line.split_once("Function:") {
            Some((_, rest)) => rest,
            None if line.contains("# SR_Function") => line,
            None => return None,
        };
        words(from_option).next()?.parse().ok()
    })
}

fn form(option: u32, parameters: &[f64]) -> Option<CurveForm> {
    Some(match (option, parameters) {
        // The parameter is β of d·e^(β(1 − d)), and steepness is that at d = 0.2.
        (2, &[_, beta, ..]) => CurveForm::Ricker {
            steepness: round(0.2 * libm::exp(0.8 * beta), 6),
        },
        (3, &[_, steepness, ..]) => CurveForm::BevertonHolt { steepness },
        (4, _) => CurveForm::Constant,
        (5, &[_, hinge, floor, ..]) => CurveForm::HockeyStick { hinge, floor },
        (6, &[_, steepness, ..]) => CurveForm::FlatTopped { steepness },
        (7, &[_, z_fraction, beta, ..]) => CurveForm::Survival { z_fraction, beta },
        // The parameter runs from 0.2 to 1 as steepness runs over its range, 0.2 to 1/(5·0.2^c).
        (8, &[_, scaled, c, ..]) => CurveForm::Shepherd {
            steepness: 0.2 + (scaled - 0.2) / 0.8 * (0.2 / libm::pow(0.2, c) - 0.2),
            c,
        },
        (9, &[_, steepness, gamma, ..]) => CurveForm::RickerPower { steepness, gamma },
        _ => return None,
    })
}
