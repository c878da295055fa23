//! The rules by which Stock Synthesis sets its forecast's F. Lists by year are from the start year
//! on.

use super::synthesis::Fishing;
use crate::import::grid::Grid;

pub struct ForecastRules {
    pub limit: Limit,
    /// The limit's Fmult: the sum of the scaled fleets' F, over all seasons.
    pub effort: f64,
    /// Whether the assessment's maximum F holds it below the benchmark's.
    pub is_at_max_f: bool,
    /// By fleet. That of a scaled fleet is at an Fmult of 1.
    pub relative_f: Vec<Fishing>,
    pub control_rule: Option<ControlRule>,
    /// What the stock's depletion is relative to.
    pub ssb0: f64,
    pub inputs: Vec<Input>,
    /// What buffers on catch, caps and allocations act on.
    pub currency: Basis,
    pub sharing: Option<Sharing>,
    pub recruits: Recruits,
    /// The results, in dead weight of the fleets in the yield.
    pub ofl: Vec<f64>,
    pub catch: Vec<f64>,
    /// What was left out or inferred.
    pub notes: Vec<String>,
    /// Why a figure of the report's is wrong, and was set aside.
    pub fault: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Limit {
    SprTarget,
    Msy,
    /// This `share` of that `ssb`.
    BiomassTarget {
        share: f64,
        ssb: f64,
    },
    F01,
    /// The mean of some of the assessment's years.
    RecentF,
    Given,
}

/// A factor on the limit F that falls with SSB, and a buffer.
#[derive(Clone)]
pub struct ControlRule {
    /// Else it is a buffer alone.
    pub has_ramp: bool,
    /// Whether it is shaped as the 40-10 rule on catch is, and not as a straight line.
    pub is_for_catch: bool,
    /// Shares of the `anchor`.
    pub cutoff: f64,
    pub inflection: f64,
    /// An SSB.
    pub anchor: f64,
    /// The slope of the logistic that rounds each corner, per unit of SSB.
    pub corner_slope: f64,
    /// By year.
    pub buffer: Vec<f64>,
    /// Else on F.
    pub buffer_is_on_catch: bool,
}

impl ControlRule {
    /// Whether it has a buffer on catch that ever acts.
    pub fn cuts_catch(&self) -> bool {
        self.buffer_is_on_catch && self.buffer.iter().any(|&buffer| buffer != 1.0)
    }
}

/// What one fleet is given in one season.
#[derive(Clone, Copy)]
pub struct Input {
    pub fleet: usize,
    pub season: usize,
    pub year: i32,
    pub basis: Basis,
    pub amount: f64,
}

/// Named as in the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Basis {
    DeadCatch,
    Landings,
    DeadCatchN,
    LandingsN,
    F,
}

impl Basis {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::DeadCatch | Self::Landings => "t",
            Self::DeadCatchN | Self::LandingsN => "thousand fish",
            Self::F => "",
        }
    }

    pub fn is_landed(self) -> bool {
        matches!(self, Self::Landings | Self::LandingsN)
    }
}

/// Caps on annual catch, and then an allocation of what they leave.
pub struct Sharing {
    pub first_year: i32,
    pub fleet_caps: Vec<Option<f64>>,
    pub area_caps: Vec<Option<f64>>,
    /// None, or two or more.
    pub groups: Vec<AllocationGroup>,
}

pub struct AllocationGroup {
    pub fleets: Vec<usize>,
    /// By year, from the `first_year` on.
    pub share: Vec<f64>,
}

/// Multiples of the stock's curve, by the year in which the recruits enter.
pub struct Recruits {
    /// As the stock is projected.
    pub realised: Vec<f64>,
    /// Where catches are set on other recruits than those.
    pub expected: Option<Expected>,
    /// The factor by which the program's own reading of the curve differs.
    pub offset: Vec<f64>,
}

/// Without deviations or a bias adjustment.
pub struct Expected {
    pub multiplier: Vec<f64>,
    /// Whether that is of the assessment's curve, where the stock has a constant in its place.
    pub is_on_replaced_curve: bool,
    /// Where the start year's recruits are among the stock's numbers.
    pub numbers: Option<Grid<Vec<f64>>>,
}
