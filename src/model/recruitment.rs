//! Stock-recruit curves. With d = SSB/SSB0, each gives recruits as R0 × r(d), where r(1) = 1.

use serde::Serialize;

use crate::numeric::Real;

/// Recruitment as the user states it.
#[derive(Clone, Debug, Serialize)]
pub struct Recruitment {
    /// One for the whole stock, or one for each area.
    pub curves: Vec<Curve>,
    /// By area, summing to 1. Not read where each area has its own curve.
    pub area_share: Vec<f64>,
    /// The share of recruits that are female, by area. Not read with one sex.
    pub female_share: Vec<f64>,
    /// By area. It scales the curve's recruits, and leaves SSB0 alone.
    pub multiplier: Vec<f64>,
    /// Recruits by area that replace the curve and the multiplier.
    pub given: Option<Vec<f64>>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Curve {
    pub form: CurveForm,
    /// Above zero.
    pub r0: f64,
    /// Replaces R0 × unfished spawning output per recruit.
    pub ssb0: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum CurveForm {
    /// r = 4h·d/(1 − h + d·(5h − 1)), with 0.2 < h ≤ 1.
    BevertonHolt {
        steepness: f64,
    },
    /// r = d·(5h)^(1.25·(1 − d)), with h > 0.2.
    Ricker {
        steepness: f64,
    },
    /// r = floor + (1 − floor)·min(d/hinge, 1), with 0 < hinge ≤ 1 and 0 ≤ floor ≤ 1.
    HockeyStick {
        hinge: f64,
        floor: f64,
    },
    Constant,
}

impl CurveForm {
    pub fn depends_on_ssb(self) -> bool {
        !matches!(
            self,
            Self::Constant
                | Self::BevertonHolt { steepness: 1.0 }
                | Self::HockeyStick { floor: 1.0, .. }
        )
    }

    /// r(d)
    #[inline(always)]
    pub fn relative_recruits<T: Real>(self, depletion: T) -> T {
        match self {
            Self::Constant | Self::BevertonHolt { steepness: 1.0 } => T::from(1.0),
            Self::BevertonHolt { steepness: h } => {
                depletion * (4.0 * h) / (depletion * (5.0 * h - 1.0) + (1.0 - h))
            }
            Self::Ricker { steepness } => {
                depletion * ((-depletion + 1.0) * ricker_exponent(steepness)).exp()
            }
            Self::HockeyStick { hinge, floor } => {
                (depletion * ((1.0 - floor) / hinge) + floor).lesser(T::from(1.0))
            }
        }
    }

    /// r in equilibrium, where d = x·r(d). `replacement` is x, the depletion that R0 recruits a year would sustain.
    pub fn settled_recruits<T: Real>(self, replacement: T) -> T {
        let one = T::from(1.0);
        let depletion = match self {
            Self::Constant | Self::BevertonHolt { steepness: 1.0 } => return one,
            Self::BevertonHolt { steepness: h } => {
                (replacement * (4.0 * h) + (h - 1.0)) * (1.0 / (5.0 * h - 1.0))
            }
            Self::Ricker { steepness } => {
                replacement.ln() * (1.0 / ricker_exponent(steepness)) + 1.0
            }
            Self::HockeyStick { hinge, floor } => {
                let on_the_slope = T::from(floor) / (one - replacement * ((1.0 - floor) / hinge));
                return (-replacement + hinge).if_positive(on_the_slope, one);
            }
        };
        depletion.if_positive(depletion / replacement, T::zero())
    }

    /// The replacement x below which the stock dies out: 1/r′(0). None where recruits come without spawners.
    pub fn collapse_threshold(self) -> Option<f64> {
        match self {
            Self::BevertonHolt { steepness: h } if h < 1.0 => Some((1.0 - h) / (4.0 * h)),
            Self::Ricker { steepness } => Some(libm::exp(-ricker_exponent(steepness))),
            Self::HockeyStick { hinge, floor: 0.0 } => Some(hinge),
            _ => None,
        }
    }
}

fn ricker_exponent(steepness: f64) -> f64 {
    1.25 * libm::log(5.0 * steepness)
}

#[cfg(test)]
mod tests {
    use super::CurveForm::*;

    #[test]
    fn steepness_is_the_share_of_recruits_at_a_fifth_of_ssb0() {
        for form in [BevertonHolt { steepness: 0.7 }, Ricker { steepness: 0.7 }] {
            assert!(f64::abs(form.relative_recruits(0.2) - 0.7) < 1e-15);
        }
    }

    #[test]
    fn settled_recruits_reproduce_themselves() {
        let sticks = [
            HockeyStick {
                hinge: 0.3,
                floor: 0.1,
            },
            HockeyStick {
                hinge: 0.3,
                floor: 0.0,
            },
        ];
        for form in [
            BevertonHolt { steepness: 0.6 },
            Ricker { steepness: 1.4 },
            Constant,
        ]
        .into_iter()
        .chain(sticks)
        {
            for replacement in [0.0, 0.05, 0.25, 0.6, 1.0, 1.3] {
                let recruits: f64 = form.settled_recruits(replacement);
                assert!(
                    (form.relative_recruits(replacement * recruits) - recruits).abs() < 1e-14,
                    "{form:?}"
                );
                let collapsed = form
                    .collapse_threshold()
                    .is_some_and(|threshold| replacement < threshold);
                assert_eq!(recruits == 0.0, collapsed, "{form:?} at {replacement}");
            }
        }
    }
}
