//! What a Stock Synthesis report says of its own equilibria and forecast.

use super::{Biology, BySeason, Conditions, Gear, InYear};
use crate::import::grid::Grid;
use crate::model::Curve;

pub struct Synthesis {
    pub unfished: Unfished,
    pub spr_target: Option<SprTarget>,
    pub forecast: Option<Forecast>,
}

impl Synthesis {
    pub fn highest_f(&self) -> f64 {
        let mut rates: Vec<f64> = Vec::new();
        if let Some(forecast) = &self.forecast {
            rates.extend(forecast.f.iter().flatten().flatten());
        }
        if let Some(target) = &self.spr_target {
            rates.extend(target.fishing.iter().flat_map(|fleet| &fleet.f));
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
    /// Whether the target and the fleets' F were worked out from other results, for want of a
    /// statement of them.
    pub inferred: bool,
    /// None where the assessment's figure is not the SPR of its own F, which then stands for it.
    pub spr: Option<f64>,
    pub ssb: f64,
    pub dead_catch: f64,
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
