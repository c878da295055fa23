//! The rules and results of spm, which projects Alaska's tier 3 stocks.
//!
//! An F here is that of the whole fishery, which each fleet takes a fixed share of.

pub struct Tier3 {
    pub rules: Rules,
    pub recruits: Recruits,
    /// None where the run's output was not beside its input.
    pub output: Option<Output>,
}

impl Tier3 {
    pub fn highest_f(&self) -> f64 {
        let of_ofl = self.output.as_ref().map_or(0.0, |output| output.ofl.f);
        of_ofl.max(self.rules.recent_f)
    }
}

pub struct Rules {
    /// From the start year on.
    pub catches: Vec<f64>,
    pub last_year: i32,
    pub spr_abc: f64,
    pub spr_ofl: f64,
    /// Whether the ABC is 0 below B20%.
    pub sea_lion_prey: bool,
    /// Scenario 2's share of the maximum ABC's F.
    pub author_share: f64,
    /// Whether scenario 2's ramp starts at B40% × F_OFL/F40%.
    pub constant_buffer: bool,
    /// The most that scenario 2 takes in a year.
    pub optimum_yield: f64,
    /// Scenario 3's.
    pub recent_f: f64,
    /// Scenario 4's.
    pub other_spr: f64,
}

/// How future recruits are drawn.
pub struct Recruits {
    /// Of the inverse Gaussian that fits the history.
    pub cv: f64,
    /// The one that spm draws with. It is larger with two sexes, and 0 in a very small run.
    pub cv_as_computed: f64,
    /// Whether spm was given the recruits of both sexes, and took them for the females.
    pub doubled: bool,
}

pub struct Output {
    pub unfished_ssb: f64,
    pub unfished_biomass: f64,
    pub abc: Proxy,
    pub ofl: Proxy,
    pub replicates: usize,
    /// By scenario and then by year, from the start year on; at least one.
    pub outcomes: Vec<Outcome>,
}

impl Output {
    pub fn outcome(&self, scenario: usize, year: i32) -> Option<&Outcome> {
        let mut outcomes = self.outcomes.iter();
        outcomes.find(|outcome| outcome.scenario == scenario && outcome.year == year)
    }
}

/// The equilibrium at an SPR.
pub struct Proxy {
    pub f: f64,
    pub ssb: f64,
    /// These two are None where spm's are wrong.
    pub catch: Option<f64>,
    pub biomass: Option<f64>,
}

/// One year of one scenario, over the replicates.
pub struct Outcome {
    /// From 1 to 7 for the standard ones.
    pub scenario: usize,
    pub year: i32,
    pub catch: Spread,
    pub ssb: Spread,
    pub f: f64,
    pub biomass: f64,
    pub limits: Option<Limits>,
}

#[derive(Clone, Copy)]
pub struct Spread {
    pub mean: f64,
    pub sd: f64,
}

impl Spread {
    pub fn cv(self) -> f64 {
        if self.mean > 0.0 {
            self.sd / self.mean
        } else {
            0.0
        }
    }
}

/// Means over the replicates.
pub struct Limits {
    pub max_abc: f64,
    pub ofl: f64,
}
