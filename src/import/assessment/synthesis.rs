//! What a Stock Synthesis report says of its own equilibria and forecast.

use super::forecast_rules::ForecastRules;
use super::{Biology, BySeason, Conditions, Gear, InYear};
use crate::import::grid::Grid;
use crate::model::Curve;

pub struct Synthesis {
    pub unfished: Unfished,
    pub spr_target: Option<SprTarget>,
    pub forecast: Option<Forecast>,
    /// The error says why they are not known.
    pub rules: Result<ForecastRules, &'static str>,
    /// By fleet: whether its catch counts in MSY, the OFL and the forecast's catch.
    pub in_yield: Vec<bool>,
}

impl Synthesis {
    pub fn highest_f(&self) -> f64 {
        let mut rates: Vec<f64> = Vec::new();
        if let Some(forecast) = &self.forecast {
            rates.extend(forecast.f.iter().flatten().flatten());
        }
        if let Some(target) = &self.spr_target {
            let multiple = target.msy.map_or(1.0, |msy| msy.relative_effort.max(1.0));
            let at_target = target.fishing.iter().flat_map(|fleet| &fleet.f);
            rates.extend(at_target.map(|f| f * multiple));
        }
        if let Ok(rules) = &self.rules {
            let relative = rules.relative_f.iter().flat_map(|fleet| &fleet.f);
            rates.extend(relative.map(|f| f * rules.effort));
        }

        rates.into_iter().fold(0.0, f64::max)
    }
}

/// The equilibrium with no fishing.
pub struct Unfished {
    pub biology: Biology,
    pub curve: Curve,
    pub ssb: f64,
}

pub struct SprTarget {
    pub conditions: Conditions,
    /// Another reading of the fleets' gear, for where that of the `conditions` misses the results.
    pub gear_by_age: Option<Vec<Grid<Gear>>>,
    pub curve: Curve,
    /// By fleet.
    pub fishing: Vec<Fishing>,
    /// The sum of the scaled fleets' F, as the assessment counts it. None where the target and the
    /// fleets' F were worked out from other results, for want of a statement of them.
    pub effort: Option<f64>,
    /// The assessment's figure.
    pub spr: f64,
    /// That of its own F, where that is another.
    pub true_spr: Option<f64>,
    /// None where the stock collapses there, or the assessment's equilibrium is wrong.
    pub equilibrium: Option<Equilibrium>,
    /// Under the same conditions, where it is a true peak.
    pub msy: Option<Msy>,
}

impl SprTarget {
    /// The true SPR over the assessment's figure, where the difference could move its F by 0.05%.
    pub fn spr_error(&self) -> Option<f64> {
        let ratio = self.true_spr? / self.spr;
        ((ratio - 1.0).abs() > 2e-4).then_some(ratio)
    }
}

#[derive(Clone, Copy)]
pub struct Equilibrium {
    pub ssb: f64,
    pub dead_catch: f64,
}

#[derive(Clone, Copy)]
pub struct Msy {
    /// Of the fleets in the yield.
    pub dead_catch: f64,
    /// Over that at the SPR target.
    pub relative_effort: f64,
}

/// A fleet's F at a benchmark.
#[derive(Clone)]
pub struct Fishing {
    pub f: BySeason,
    /// Whether the search for the benchmark moved it.
    pub scaled: bool,
}

/// Lists by year, from the start year on.
pub struct Forecast {
    /// By fleet, then by year.
    pub f: Vec<Vec<BySeason>>,
    pub ssb: Vec<f64>,
    pub landings: Vec<f64>,
    pub dead_catch: Vec<f64>,
    pub cvs: Vec<Cvs>,
}

/// Coefficients of variation, under the name that they take in the file.
pub struct Cvs {
    pub name: &'static str,
    pub years: Vec<InYear>,
}
