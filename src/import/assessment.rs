//! An assessment as plain numbers: what a reader finds, and all that the writer needs.
//!
//! Numbers are thousands of fish, weights kilograms, lengths centimetres and catches tonnes. Rates
//! and times are in the stock's years, even where the assessment's "year" is a quarter. Lists by
//! age are by the assessment's own ages from 0, whatever the age of recruitment.

use std::ops::RangeInclusive;

use super::grid::{Grid, Shape};
use crate::model::{Allometry, Curve, Schedule, Weights};

pub type ByAge = Vec<f64>;
pub type BySeason = Vec<f64>;

pub struct Assessment {
    /// The program and its version.
    pub program: String,
    pub shape: Shape,
    /// The stock's, which a growth group's `age_shift` parts from the assessment's.
    pub ages: RangeInclusive<usize>,
    /// Years from spawning to the first age.
    pub recruit_lag: usize,
    pub calendar: Calendar,
    pub groups: Vec<GrowthGroup>,
    /// Whether catch is by Pope's approximation.
    pub pope: bool,
    pub spawning_unit: SpawningUnit,
    /// In real years.
    pub year_length: f64,
    pub start_year: i32,
    /// By compartment, on 1 January of the start year, at each of the stock's `ages`.
    pub numbers: Grid<Vec<f64>>,
    /// The SSB of each earlier year whose recruits are still to come.
    pub earlier_ssb: Vec<InYear>,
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

pub struct InYear {
    pub year: i32,
    pub value: f64,
}

/// The seasons of a year, and when in them fish spawn.
#[derive(Clone)]
pub struct Calendar {
    /// Shares of the year.
    pub seasons: BySeason,
    pub spawning_season: usize,
    /// The share of that season gone at spawning.
    pub spawning_within: f64,
    /// The share of that season's mortality that spawners have suffered. It can be another.
    pub mortality_before_spawning: f64,
}

#[derive(Clone)]
pub struct GrowthGroup {
    /// What sets it apart from the others.
    pub name: String,
    /// The stock's age less the assessment's.
    pub age_shift: isize,
    /// It settles at the start of this season, so many whole years after it enters the first age.
    pub settlement_season: usize,
    pub years_to_settlement: usize,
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
    pub f: BySeason,
}

/// The stock and its fleets in one year, or as averaged for the benchmarks.
pub struct Conditions {
    pub biology: Biology,
    pub growth: Option<Growth>,
    /// For each fleet, by season and morph.
    pub gear: Vec<Grid<Gear>>,
}

#[derive(Clone)]
pub struct Biology {
    /// By season and compartment.
    pub natural_mortality: Grid<ByAge>,
    /// By morph.
    pub fecundity: Grid<ByAge>,
    /// By morph, on 1 January.
    pub stock_weight: Option<Grid<ByAge>>,
    /// By compartment, summing to 1.
    pub recruit_share: Grid<f64>,
    /// Recruits as counted at the start of their season, for each fish that settles within it.
    pub recruits_per_settler: f64,
    pub sex_change: Vec<SexChange>,
    /// In order of season, source and destination.
    pub movement: Vec<Movement>,
}

/// At the end of a season.
#[derive(Clone)]
pub struct SexChange {
    pub season: usize,
    /// The sex that changes.
    pub from: usize,
    /// By growth group.
    pub share: Grid<ByAge>,
}

/// At the end of a season.
#[derive(Clone)]
pub struct Movement {
    pub season: usize,
    pub from: usize,
    pub to: usize,
    /// By growth group.
    pub share: Grid<ByAge>,
}

/// Lengths at mid-season by season and morph, and the weight of a length by morph.
#[derive(Clone)]
pub struct Growth {
    pub lower_edges: Vec<f64>,
    pub mean: Grid<ByAge>,
    pub sd: Grid<ByAge>,
    pub weight: Grid<Allometry>,
}

/// A fleet's settings for one morph in one season.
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
