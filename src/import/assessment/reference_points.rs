//! What BAM and ASAP say of their benchmarks, their last year and any projection.

use std::ops::RangeInclusive;

use super::{ByAge, Estimated};

pub struct ReferencePoints {
    /// The quantity that the program calls F. Every F here is one, but for the fleets' own.
    pub measure: Estimated,
    /// The quantity that catch limits are set in.
    pub catch: Estimated,
    pub catch_unit: CatchUnit,
    /// Those that the program's search found, and not those at which it gave up.
    pub benchmarks: Vec<Benchmark>,
    /// The recruits of the SPR benchmarks, where they are not the stock's own.
    pub proxy_recruits: Option<Mean>,
    /// The fleets whose F the benchmarks leave out.
    pub left_out: Vec<usize>,
    /// The unfished SSB that anchors the curve, where no benchmark depends on it.
    pub ssb0: Option<f64>,
    /// The F that status is judged by: a geometric mean.
    pub current: Mean,
    /// None where there is no benchmark.
    pub limit: Option<Limit>,
    pub last_year: LastYear,
    pub projection: Option<Projection>,
    /// The greatest F of any fleet that the benchmarks and the projection need.
    pub highest_f: f64,
}

impl ReferencePoints {
    pub fn highest_f(&self) -> f64 {
        self.last_year
            .f
            .iter()
            .copied()
            .fold(self.highest_f, f64::max)
    }
}

/// That in which the program's users read catches.
#[derive(Clone, Copy)]
pub struct CatchUnit {
    pub name: &'static str,
    pub tonnes: f64,
}

impl CatchUnit {
    pub const TONNES: Self = Self {
        name: "t",
        tonnes: 1.0,
    };
    pub const THOUSAND_LB: Self = Self {
        name: "thousand lb",
        tonnes: 0.453_592_37,
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Msy,
    /// In percent.
    Spr(u8),
}

pub struct Benchmark {
    pub goal: Goal,
    pub f: f64,
    /// That of the grid of F that was searched, if it was one.
    pub step: Option<f64>,
    /// At exactly that F.
    pub figures: Figures,
    /// The current F over this one.
    pub f_ratio: Option<f64>,
    /// The last year's SSB over this one's.
    pub ssb_ratio: Option<f64>,
}

/// Those that the program gives: each a number, or a list by year.
#[derive(Default)]
pub struct Figures<T = f64> {
    pub ssb: Option<T>,
    pub landings: Option<T>,
    pub dead_discards: Option<T>,
}

/// A figure that the program takes from its estimates.
pub enum Mean {
    /// That of these years of the history.
    Of(RangeInclusive<i32>),
    /// Where no run of years gives it.
    Stated(f64),
}

/// The benchmark that overfishing and the minimum stock size threshold (MSST) are measured by.
pub struct Limit {
    pub goal: Goal,
    /// The MSST over the benchmark's SSB, where the program gives one.
    pub msst_share: Option<f64>,
}

/// The year before the start year.
pub struct LastYear {
    /// At each of the stock's ages.
    pub numbers: Vec<f64>,
    /// By fleet.
    pub f: Vec<f64>,
    /// The fleets whose fish weighed otherwise than in the benchmarks, and those weights.
    pub weights: Vec<(usize, ByAge)>,
    pub figures: Figures,
}

/// From the start year on.
pub struct Projection {
    /// By year.
    pub rules: Vec<Rule>,
    /// Those of every year after the first, where they are not the curve's.
    pub recruits: Option<f64>,
    pub figures: Figures<Vec<f64>>,
}

/// How a year's F is set.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// A multiple of the current F.
    Current(f64),
    /// A multiple of a benchmark's F.
    Benchmark(Goal, f64),
    Stated(f64),
}
