//! An assessment as plain numbers: what a reader finds, and all that the writer needs.
//!
//! Numbers are thousands of fish, weights kilograms, lengths centimetres and catches tonnes. Lists by age start at age
//! 0, whatever the age of recruitment. A compartment is one sex in one area, as in [`Structure`].

use crate::model::{Allometry, Curve, Schedule, Structure, Weights};

pub type ByAge = Vec<f64>;
pub type BySex<T> = Vec<T>;

pub struct Assessment {
    /// The program and its version.
    pub program: String,
    pub structure: Structure,
    pub spawning_time: f64,
    pub spawning_unit: SpawningUnit,
    pub start_year: i32,
    /// By compartment, on 1 January of the start year.
    pub numbers: Vec<ByAge>,
    /// The SSB of each earlier year whose recruits are still to come.
    pub earlier_ssb: Vec<(i32, f64)>,
    pub fleets: Vec<Fleet>,
    /// The year that the fleets' declared F come from.
    pub f_year: i32,
    /// One for each year from the start year on; at least one.
    pub years: Vec<Conditions>,
    pub recruitment: Recruitment,
    pub unfished: Unfished,
    pub spr_target: Option<SprTarget>,
    pub forecast: Option<Forecast>,
    /// What was left out or inferred, a sentence or two each.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpawningUnit {
    /// Kilograms a fish, and tonnes in all.
    Weight,
    /// Eggs a fish, and thousands of eggs in all.
    Eggs,
}

pub struct Fleet {
    pub name: String,
    pub area: usize,
    pub f: f64,
}

/// The stock and its fleets in one year, or as averaged for the benchmarks.
pub struct Conditions {
    pub biology: Biology,
    pub growth: Option<Growth>,
    /// By fleet.
    pub gear: Vec<BySex<Gear>>,
}

#[derive(Clone)]
pub struct Biology {
    /// By compartment.
    pub natural_mortality: Vec<ByAge>,
    pub fecundity: BySex<ByAge>,
    pub stock_weight: Option<BySex<ByAge>>,
    /// By compartment, summing to 1.
    pub recruit_share: Vec<f64>,
    pub sex_change: Option<SexChange>,
    pub movement: Vec<Movement>,
}

#[derive(Clone)]
pub struct SexChange {
    /// The sex that changes: 0 for females.
    pub from: usize,
    pub share: ByAge,
}

#[derive(Clone)]
pub struct Movement {
    pub from: usize,
    pub to: usize,
    pub share: ByAge,
}

/// Lengths at mid-year.
#[derive(Clone)]
pub struct Growth {
    pub lower_edges: Vec<f64>,
    pub mean: BySex<ByAge>,
    pub sd: BySex<ByAge>,
    pub weight: BySex<Allometry>,
}

/// A fleet's settings for one sex.
#[derive(Clone)]
pub struct Gear {
    pub selectivity: Schedule,
    pub retention: Schedule,
    pub release_mortality: Schedule,
    pub weights: Weights,
}

pub struct Recruitment {
    /// What the forecast draws its recruits from.
    pub curve: Curve,
    /// The assessment's own curve, where the forecast put a constant in its place.
    pub replaced_curve: Option<Curve>,
    /// For each year from the start year on; the last holds from then on.
    pub multiplier: Vec<f64>,
    /// The same with the program's numerical habits added, where those are large enough to matter.
    pub multiplier_as_computed: Option<Vec<f64>>,
}

/// The equilibrium with no fishing.
pub struct Unfished {
    pub biology: Biology,
    pub curve: Curve,
    pub ssb: f64,
}

pub struct SprTarget {
    pub conditions: Conditions,
    pub curve: Curve,
    /// By fleet.
    pub fishing: Vec<Fishing>,
    /// Whether the target and the fleets' F were worked out from other results, for want of a statement of them.
    pub inferred: bool,
    pub spr: f64,
    pub ssb: f64,
    pub dead_catch: f64,
}

/// A fleet's F at a benchmark.
#[derive(Clone, Copy)]
pub struct Fishing {
    pub f: f64,
    /// Whether the search for the benchmark moved it.
    pub scaled: bool,
}

/// Lists by year, from the start year on.
pub struct Forecast {
    /// By fleet, then by year.
    pub f: Vec<Vec<f64>>,
    pub ssb: Vec<f64>,
    pub landings: Vec<f64>,
    pub dead_catch: Vec<f64>,
    /// Coefficients of variation by year, each under the name that it takes in the file.
    pub cvs: Vec<(&'static str, Vec<(i32, f64)>)>,
}
