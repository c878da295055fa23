//! Stock-recruit curves. With d = SSB/SSB0, each gives recruits as R0 × r(d), where r(1) = 1.
//!
//! h is steepness, which is r(0.2). In equilibrium d = x·r(d), where the *replacement* x is the
//! depletion that R0 recruits a year would sustain.

use std::ops::Range;

use ndarray::Array2;
use serde::Serialize;

use super::structure::Structure;
use crate::numeric::Real;

/// Recruitment as the analyst states it.
#[derive(Clone, Debug, Serialize)]
pub struct Recruitment {
    /// One for the whole stock, or one for each area.
    pub curves: Vec<Curve>,
    /// Years from spawning to the 1 January of the first age.
    pub lag: usize,
    /// By area, summing to 1. Not read where each area has its own curve.
    pub area_share: Vec<f64>,
    /// `[area, growth group]`, summing to 1 in each area.
    pub group_share: Array2<f64>,
    /// `[area, growth group]`. Not read with one sex.
    pub female_share: Array2<f64>,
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
    BevertonHolt { steepness: f64 },
    /// Beverton-Holt at min(d, 1).
    FlatTopped { steepness: f64 },
    /// r = 5h·(1 − q)·d/(1 − 5h·q + (5h − 1)·d^c), with q = 0.2^c and 0.2 < h < 1/(5q).
    Shepherd { steepness: f64, c: f64 },
    /// r = d·(5h)^(1.25·(1 − d)), with h > 0.2.
    Ricker { steepness: f64 },
    /// r = e·(5h)^(((1 − e)/0.8)^γ), with e = min(d, 1), h > 0.2 and γ > 0.
    RickerPower { steepness: f64, gamma: f64 },
    /// r = d·e^(z·L·(1 − d^β)), with 0 < z ≤ 1 and β > 0. L = ln(SSB0/R0) is the mortality of pups
    /// before they recruit to an unfished stock, and z the share of it that a tiny stock is spared.
    Survival { z_fraction: f64, beta: f64 },
    /// r = floor + (1 − floor)·min(d/hinge, 1), with 0 < hinge ≤ 1 and 0 ≤ floor ≤ 1.
    HockeyStick { hinge: f64, floor: f64 },
    /// r = 1
    Constant,
}

/// Areas whose recruits come from their own joint spawning.
#[derive(Clone, Debug, Serialize)]
pub struct Population {
    pub areas: Range<usize>,
    pub form: CurveForm,
    pub ssb0: f64,
    pub r0: f64,
}

impl Recruitment {
    /// The areas whose spawning one of the `curves` reads.
    pub(super) fn areas_of(&self, curve: usize) -> Range<usize> {
        match self.curves.len() {
            1 => 0..self.area_share.len(),
            _ => curve..curve + 1,
        }
    }

    pub(super) fn r0_by_area(&self) -> Vec<f64> {
        match self.curves[..] {
            [curve] => self.area_share.iter().map(|own| own * curve.r0).collect(),
            _ => self.curves.iter().map(|curve| curve.r0).collect(),
        }
    }

    /// The recruits of each area at r = 1.
    pub(super) fn full_by_area(&self) -> Vec<f64> {
        self.given.clone().unwrap_or_else(|| {
            let by_area = self.r0_by_area().into_iter().zip(&self.multiplier);
            by_area.map(|(r0, multiplier)| r0 * multiplier).collect()
        })
    }

    /// Divides each area's recruits among its growth groups and sexes.
    pub(super) fn by_compartment(&self, structure: Structure, by_area: &[f64]) -> Vec<f64> {
        let mut recruits = Vec::with_capacity(structure.compartments());

        for compartment in (0..structure.compartments()).map(|own| structure.compartment(own)) {
            let place = [compartment.area, compartment.growth_group];
            let of_that_sex = match structure.sexes {
                1 => 1.0,
                _ if compartment.is_male() => 1.0 - self.female_share[place],
                _ => self.female_share[place],
            };

            recruits.push(by_area[compartment.area] * self.group_share[place] * of_that_sex);
        }

        recruits
    }
}

impl CurveForm {
    pub fn depends_on_ssb(self) -> bool {
        !matches!(
            self,
            Self::Constant
                | Self::BevertonHolt { steepness: 1.0 }
                | Self::FlatTopped { steepness: 1.0 }
                | Self::HockeyStick { floor: 1.0, .. }
        )
    }
}

impl Population {
    /// r(d)
    #[inline(always)]
    pub fn relative_recruits<T: Real>(&self, d: T) -> T {
        let one = T::from(1.0);

        match self.form {
            CurveForm::BevertonHolt { steepness } => beverton_holt(d, steepness),
            CurveForm::FlatTopped { steepness } => beverton_holt(d.lesser(one), steepness),
            CurveForm::Shepherd { steepness, c } => {
                let ShepherdTerms { a, b, k } = ShepherdTerms::of(steepness, c);
                d * a / (d.power(c.into()) * k + b)
            }
            CurveForm::Ricker { steepness } => d * ((one - d) * ricker_exponent(steepness)).exp(),
            CurveForm::RickerPower { steepness, gamma } => {
                let capped = d.lesser(one);
                let room = ((one - capped) * 1.25).power(gamma.into());
                capped * (room * libm::log(5.0 * steepness)).exp()
            }
            CurveForm::Survival { z_fraction, beta } => {
                let room = one - d.power(beta.into());
                d * (room * (z_fraction * self.pup_mortality())).exp()
            }
            CurveForm::HockeyStick { hinge, floor } => {
                (d * ((1.0 - floor) / hinge) + floor).lesser(one)
            }
            CurveForm::Constant => one,
        }
    }

    /// r in equilibrium, for a replacement of x. It is 0 for a stock that collapses.
    pub fn equilibrium_recruits<T: Real>(&self, x: T) -> T {
        let one = T::from(1.0);

        match self.form {
            _ if !self.form.depends_on_ssb() => one,
            CurveForm::BevertonHolt { steepness } => beverton_holt_equilibrium(x, steepness),
            CurveForm::FlatTopped { steepness } => {
                (x - one).if_positive(one, beverton_holt_equilibrium(x, steepness))
            }
            CurveForm::Shepherd { steepness, c } => shepherd_equilibrium(x, steepness, c),
            CurveForm::Ricker { steepness } => ricker_equilibrium(x, steepness),
            CurveForm::RickerPower { steepness, gamma } => {
                (x - one).if_positive(one, ricker_power_equilibrium(x, steepness, gamma))
            }
            CurveForm::Survival { z_fraction, beta } => {
                survival_equilibrium(x, z_fraction * self.pup_mortality(), beta)
            }
            CurveForm::HockeyStick { hinge, floor } => hockey_stick_equilibrium(x, hinge, floor),
            CurveForm::Constant => one,
        }
    }

    /// The replacement below which the stock dies out: 1/r′(0). None where recruits come without
    /// spawners.
    pub fn collapse_threshold(&self) -> Option<f64> {
        Some(match self.form {
            CurveForm::BevertonHolt { steepness: h } | CurveForm::FlatTopped { steepness: h }
                if h < 1.0 =>
            {
                (1.0 - h) / (4.0 * h)
            }
            CurveForm::Shepherd { steepness, c } => {
                let ShepherdTerms { a, b, .. } = ShepherdTerms::of(steepness, c);
                b / a
            }
            CurveForm::Ricker { steepness } => libm::exp(-ricker_exponent(steepness)),
            CurveForm::RickerPower { steepness, gamma } => {
                libm::pow(5.0 * steepness, -libm::pow(1.25, gamma))
            }
            CurveForm::Survival { z_fraction, .. } => libm::exp(-z_fraction * self.pup_mortality()),
            CurveForm::HockeyStick { hinge, floor: 0.0 } => hinge,
            _ => return None,
        })
    }

    /// L = ln(SSB0/R0)
    pub(super) fn pup_mortality(&self) -> f64 {
        libm::log(self.ssb0 / self.r0)
    }
}

/// At a steepness of 1 it is 1 at any SSB, even none.
#[inline(always)]
fn beverton_holt<T: Real>(d: T, h: f64) -> T {
    if h == 1.0 {
        return T::from(1.0);
    }

    d * (4.0 * h) / (d * (5.0 * h - 1.0) + (1.0 - h))
}

fn ricker_exponent(steepness: f64) -> f64 {
    1.25 * libm::log(5.0 * steepness)
}

/// Of r = a·d/(b + k·d^c).
struct ShepherdTerms {
    a: f64,
    b: f64,
    k: f64,
}

impl ShepherdTerms {
    fn of(h: f64, c: f64) -> Self {
        let q = libm::pow(0.2, c);

        Self {
            a: 5.0 * h * (1.0 - q),
            b: 1.0 - 5.0 * h * q,
            k: 5.0 * h - 1.0,
        }
    }
}

/// r = d/x at the equilibrium depletion d, and 0 where there is none above zero.
fn recruits_at<T: Real>(d: T, x: T) -> T {
    d.if_positive(d / x, T::zero())
}

/// d = (4h·x + h − 1)/(5h − 1)
fn beverton_holt_equilibrium<T: Real>(x: T, h: f64) -> T {
    let d = (x * (4.0 * h) + (h - 1.0)) * (1.0 / (5.0 * h - 1.0));

    recruits_at(d, x)
}

/// d^c = (a·x − b)/k
fn shepherd_equilibrium<T: Real>(x: T, h: f64, c: f64) -> T {
    let ShepherdTerms { a, b, k } = ShepherdTerms::of(h, c);
    let crowding = (x * a + -b) * (1.0 / k);

    recruits_at(crowding.power((1.0 / c).into()), x)
}

/// d = 1 + ln x/(1.25·ln 5h)
fn ricker_equilibrium<T: Real>(x: T, h: f64) -> T {
    recruits_at(x.ln() * (1.0 / ricker_exponent(h)) + 1.0, x)
}

/// d = 1 − 0.8·(−ln x/ln 5h)^(1/γ), for x up to 1.
fn ricker_power_equilibrium<T: Real>(x: T, h: f64, gamma: f64) -> T {
    let room = x.ln() * (-1.0 / libm::log(5.0 * h));

    recruits_at(T::from(1.0) - room.power((1.0 / gamma).into()) * 0.8, x)
}

/// d^β = 1 + ln x/(z·L), where z·L is the mortality that the pups of a tiny stock are `spared`.
fn survival_equilibrium<T: Real>(x: T, spared: f64, beta: f64) -> T {
    let crowding = x.ln() * (1.0 / spared) + 1.0;

    recruits_at(crowding.power((1.0 / beta).into()), x)
}

/// r = floor/(1 − x·(1 − floor)/hinge) while x is below the hinge, and then 1.
fn hockey_stick_equilibrium<T: Real>(x: T, hinge: f64, floor: f64) -> T {
    let one = T::from(1.0);
    let on_the_slope = T::from(floor) / (one - x * ((1.0 - floor) / hinge));

    (-x + hinge).if_positive(on_the_slope, one)
}

#[cfg(test)]
mod tests {
    use super::CurveForm::*;
    use super::*;

    fn population(form: CurveForm) -> Population {
        Population {
            areas: 0..1,
            form,
            ssb0: 50.0,
            r0: 2.0,
        }
    }

    fn with_steepness(steepness: f64) -> [CurveForm; 6] {
        [
            BevertonHolt { steepness },
            FlatTopped { steepness },
            Ricker { steepness },
            Shepherd { steepness, c: 0.8 },
            Shepherd { steepness, c: 1.7 },
            RickerPower {
                steepness,
                gamma: 0.6,
            },
        ]
    }

    #[test]
    fn steepness_is_the_share_of_recruits_at_a_fifth_of_ssb0() {
        for form in with_steepness(0.7) {
            let at_a_fifth: f64 = population(form).relative_recruits(0.2);
            assert!((at_a_fifth - 0.7).abs() < 1e-14, "{form:?}");
        }
    }

    #[test]
    fn equilibrium_recruits_reproduce_themselves() {
        let others = [
            HockeyStick {
                hinge: 0.3,
                floor: 0.1,
            },
            HockeyStick {
                hinge: 0.3,
                floor: 0.0,
            },
            Survival {
                z_fraction: 0.4,
                beta: 2.5,
            },
            Ricker { steepness: 1.4 },
            Constant,
        ];

        for form in with_steepness(0.6).into_iter().chain(others) {
            let population = population(form);

            for replacement in [0.0, 0.05, 0.25, 0.6, 1.0, 1.3] {
                let recruits: f64 = population.equilibrium_recruits(replacement);
                let next = population.relative_recruits(replacement * recruits);
                assert!((next - recruits).abs() < 1e-14, "{form:?} at {replacement}");

                let threshold = population.collapse_threshold();
                let collapses = threshold.is_some_and(|threshold| replacement < threshold);
                assert_eq!(recruits == 0.0, collapses, "{form:?} at {replacement}");
            }
        }
    }
}
