//! An assessment as plain numbers: what a reader finds, and all that the writer needs.
//!
//! Numbers are thousands of fish, weights kilograms, lengths centimetres and catches tonnes. Rates
//! and times are in the stock's years, even where the assessment's "year" is a quarter. Lists by
//! age are by the assessment's own ages from 0, whatever the age of recruitment.

pub mod forecast_rules;
pub mod reference_points;
pub mod synthesis;
pub mod tier3;

use std::ops::RangeInclusive;

use self::reference_points::ReferencePoints;
use self::synthesis::Synthesis;
use self::tier3::Tier3;
use super::grid::{Grid, Shape};
use crate::model::{Allometry, Curve, Schedule, Weights};

pub type ByAge = Vec<f64>;
pub type BySeason = Vec<f64>;

pub struct Assessment {
    /// The program and its version.
    pub program: String,
    /// What the stock is taken from and what is left out, in sentences for the header.
    pub basis: String,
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
    pub history: Vec<History>,
    /// In the stock's ages.
    pub summary_age: Option<usize>,
    pub mean_f_ages: Option<RangeInclusive<usize>>,
    pub fleets: Vec<Fleet>,
    /// What the fleets' declared F are, in sentences for the comment above them.
    pub f_basis: String,
    /// One for each year from the start year on; at least one.
    pub years: Vec<Conditions>,
    pub recruitment: Recruitment,
    pub results: Results,
    /// What was left out or inferred, a sentence or two each.
    pub notes: Vec<String>,
}

impl Assessment {
    pub fn with_unit(mut self, named: Option<SpawningUnit>) -> Self {
        self.spawning_unit = named.unwrap_or(self.spawning_unit);
        self
    }
}

/// The assessment's own results and the settings behind them. Each program has its kind.
pub enum Results {
    Synthesis(Box<Synthesis>),
    ReferencePoints(Box<ReferencePoints>),
    Tier3(Box<Tier3>),
}

impl Results {
    /// The greatest F of any fleet that the results need.
    pub fn highest_f(&self) -> f64 {
        match self {
            Self::Synthesis(results) => results.highest_f(),
            Self::ReferencePoints(results) => results.highest_f(),
            Self::Tier3(results) => results.highest_f(),
        }
    }

    /// Those of the benchmarks, where they are not a year's.
    pub fn benchmark_conditions(&self) -> Option<&Conditions> {
        match self {
            Self::Synthesis(results) => Some(&results.spr_target.as_ref()?.conditions),
            Self::ReferencePoints(_) | Self::Tier3(_) => None,
        }
    }
}

/// One quantity's estimates in an unbroken run of years before the start year.
pub struct History {
    pub quantity: Estimated,
    pub first_year: i32,
    pub values: Vec<f64>,
}

/// Named as in the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Estimated {
    Ssb,
    Recruits,
    Biomass,
    SummaryBiomass,
    Landings,
    DeadCatch,
    F,
    MeanF,
    ApicalF,
    HarvestRate,
    Spr,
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

impl Calendar {
    /// `spawning_time` is a share of the year.
    pub fn annual(spawning_time: f64) -> Self {
        Self {
            seasons: vec![1.0],
            spawning_season: 0,
            spawning_within: spawning_time,
            mortality_before_spawning: spawning_time,
        }
    }
}

/// By default, that of a stock with only one.
#[derive(Clone, Default)]
pub struct GrowthGroup {
    /// What sets it apart from the others.
    pub name: String,
    /// The stock's age less the assessment's.
    pub age_shift: isize,
    /// It settles at the start of this season, so many whole years after it enters the first age.
    pub settlement_season: usize,
    pub years_to_settlement: usize,
}

/// That of SSB. Fish are counted in thousands, so fecundity is in a thousandth of it.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantNames,
)]
pub enum SpawningUnit {
    #[strum(serialize = "t")]
    Weight,
    #[strum(serialize = "thousand eggs")]
    ThousandEggs,
    #[strum(serialize = "million eggs")]
    MillionEggs,
    #[strum(serialize = "billion eggs")]
    BillionEggs,
}

impl SpawningUnit {
    /// One of it, in the units of a run's results.
    pub fn in_results(self) -> f64 {
        match self {
            Self::Weight => 1.0,
            Self::ThousandEggs => 1e3,
            Self::MillionEggs => 1e6,
            Self::BillionEggs => 1e9,
        }
    }

    pub fn of_fecundity(self) -> &'static str {
        match self {
            Self::Weight => "kg",
            Self::ThousandEggs => "eggs",
            Self::MillionEggs => "thousand eggs",
            Self::BillionEggs => "million eggs",
        }
    }
}

pub struct Fleet {
    pub name: String,
    pub area: usize,
    pub f: BySeason,
    /// Whether the assessment's benchmarks scale it although it lands nothing.
    pub scaled_without_landings: bool,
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
    /// The same with what only the program's own forecast has, where that is large enough to
    /// matter: a bias adjustment, and its numerical habits.
    pub multiplier_as_computed: Option<Vec<f64>>,
}
