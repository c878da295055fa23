//! A made-up assessment, worked out here with no code of the crate's, and printed as Stock
//! Synthesis would print it. This file has its settings, `dynamics` its years and equilibria, and
//! `forecast` its rules.

mod dynamics;
mod forecast;
mod print;
mod print_forecast;

pub use forecast::Rules;

const LAST_AGE: usize = 8;
const FIRST_YEAR: i32 = 2019;
pub const END_YEAR: i32 = 2020;
/// The label of the averages for benchmarks, and then that of the virgin state.
const BENCHMARK: i32 = FIRST_YEAR - 3;
const VIRGIN: i32 = FIRST_YEAR - 2;
const R0: f64 = 5000.0;
const STEEPNESS: f64 = 0.7;
const RICKER_BETA: f64 = 1.4;
/// The third parameter of the curves that have one.
const CURVE_POWER: f64 = 1.3;
const SPR_TARGET: f64 = 0.4;
const SUMMARY_AGE: usize = 2;
const BYCATCH_F: f64 = 0.15;

#[derive(Clone, Copy, Default)]
pub struct Assessment {
    /// The layout of version 3.24 in place of 3.30's.
    pub old_layout: bool,
    pub two_sexes: bool,
    /// With movement between them.
    pub two_areas: bool,
    /// Of 2, 6 and 4 months. Fish spawn in the second, and settle in the third.
    pub three_seasons: bool,
    /// With seasons, the second settles in the next January, and at age 0 too.
    pub two_patterns: bool,
    /// Each "year" lasts three months.
    pub quarters: bool,
    pub pope: bool,
    /// With half of the males' weight in SSB.
    pub sex_change: bool,
    /// Weights at age from a file, which rise through the forecast.
    pub empirical_weights: bool,
    /// Halfway through the spawning season. With one season, recruits are then of age 1.
    pub midyear_spawning: bool,
    /// With `midyear_spawning`, they settle a year later still.
    pub late_settlement: bool,
    pub curve: Curve,
    pub fixed_recruits: Option<f64>,
    /// In the second forecast year.
    pub deviation: f64,
    /// The year from which the size limit is higher.
    pub new_limit: Option<i32>,
    /// Added to natural mortality in the second forecast year, which no table of it shows.
    pub die_off: f64,
    pub eggs: bool,
    pub no_forecast: bool,
    /// A forecast of one year, in place of four.
    pub one_year: bool,
    /// What sets the forecast's F. With these the report also has MSY and the summary biomass.
    pub rules: Option<Rules>,
}

/// By the number of its option.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Curve {
    Ricker = 2,
    #[default]
    BevertonHolt = 3,
    FlatTopped = 6,
    Survival = 7,
    Shepherd = 8,
    RickerPower = 9,
    AlphaBeta = 10,
}

#[derive(Clone, Copy, PartialEq)]
struct Morph {
    pattern: usize,
    sex: usize,
}

/// The fish of one morph in one area.
#[derive(Clone, Copy, PartialEq)]
struct Fish {
    area: usize,
    morph: Morph,
}

struct Settlement {
    month: f64,
    season: usize,
    /// Years from the season's start.
    delay: f64,
    age: usize,
    /// Calendar years since spawning.
    lag: i32,
}

fn by_age(value: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..=LAST_AGE).map(value).collect()
}

fn lower_edges() -> Vec<f64> {
    (2..=12).map(|step| f64::from(5 * step)).collect()
}

fn by_length(value: impl Fn(f64) -> f64) -> Vec<f64> {
    lower_edges()
        .into_iter()
        .map(|edge| value(edge + 2.5))
        .collect()
}

fn logistic(x: f64, middle: f64, width: f64) -> f64 {
    1.0 / (1.0 + ((middle - x) / width).exp())
}

fn mean_length(morph: Morph, age: f64) -> f64 {
    [60.0, 52.0][morph.sex] * [1.0, 0.9][morph.pattern] * (1.0 - (-0.3 * (age + 0.5)).exp())
}

fn weight(pattern: usize, length: f64) -> f64 {
    [1.2e-5, 1.4e-5][pattern] * length.powf(3.05)
}

fn changing(age: usize) -> f64 {
    0.04 * age as f64
}

/// The share of an age in each length bin, with a CV of 15%.
fn key(mean: f64) -> Vec<f64> {
    let mut below = vec![0.0];
    for edge in &lower_edges()[1..] {
        below.push(0.5 * libm::erfc((mean - edge) / (0.15 * mean * std::f64::consts::SQRT_2)));
    }
    below.push(1.0);

    below.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

impl Assessment {
    fn sexes(&self) -> usize {
        1 + usize::from(self.two_sexes || self.sex_change)
    }

    fn areas(&self) -> usize {
        1 + usize::from(self.two_areas)
    }

    fn patterns(&self) -> usize {
        1 + usize::from(self.two_patterns)
    }

    /// In the order of their numbers.
    fn morphs(&self) -> Vec<Morph> {
        let mut morphs = Vec::new();
        for sex in 0..self.sexes() {
            morphs.extend((0..self.patterns()).map(|pattern| Morph { pattern, sex }));
        }
        morphs
    }

    fn fish(&self) -> Vec<Fish> {
        let mut fish = Vec::new();
        for area in 0..self.areas() {
            fish.extend(self.morphs().into_iter().map(|morph| Fish { area, morph }));
        }
        fish
    }

    /// In real years.
    fn durations(&self) -> &'static [f64] {
        match (self.three_seasons, self.quarters) {
            (true, _) => &[1.0 / 6.0, 0.5, 1.0 / 3.0],
            (false, true) => &[0.25],
            (false, false) => &[1.0],
        }
    }

    fn seasons(&self) -> std::ops::Range<usize> {
        0..self.durations().len()
    }

    /// Real years since the year began, when `share` of the season has gone.
    fn time(&self, season: usize, share: f64) -> f64 {
        self.durations()[..season].iter().sum::<f64>() + share * self.durations()[season]
    }

    fn last_year(&self) -> i32 {
        match (self.no_forecast, self.one_year) {
            (true, _) => END_YEAR,
            (false, true) => END_YEAR + 1,
            (false, false) => END_YEAR + 4,
        }
    }

    fn spawning_season(&self) -> usize {
        usize::from(self.three_seasons)
    }

    /// A share of the season, which this version takes for years of mortality.
    fn spawning_time(&self) -> f64 {
        if self.midyear_spawning { 0.5 } else { 0.0 }
    }

    fn settlement(&self, pattern: usize) -> Settlement {
        let in_january = Settlement {
            month: 1.0,
            season: 0,
            delay: 0.0,
            age: 0,
            lag: 1,
        };
        let age = usize::from(self.midyear_spawning) + usize::from(self.late_settlement);
        let delay = if self.old_layout { 0.0 } else { 0.125 };

        match (self.three_seasons, pattern) {
            (false, _) => Settlement {
                age,
                lag: age as i32,
                ..in_january
            },
            (true, 0) => Settlement {
                month: 9.0 + 12.0 * delay,
                season: 2,
                delay,
                age: 0,
                lag: 0,
            },
            (true, _) => in_january,
        }
    }

    fn mortality(&self, season: usize, morph: Morph) -> Vec<f64> {
        let factor = [1.0, 1.2, 0.9][season] * [1.0, 1.1][morph.pattern];
        by_age(|age| factor * ([0.3, 0.35][morph.sex] + 0.4 / (1 + age) as f64))
    }

    /// The share that leaves its area. With seasons, none does after the second.
    fn moving(&self, season: usize, area: usize, pattern: usize) -> Vec<f64> {
        let factor = f64::from(self.two_areas) * [1.0, 0.0, 2.0][season] * [1.0, 0.5][pattern];
        by_age(|age| factor * [0.02, 0.01][area] * age as f64)
    }

    /// Hooks fish in the first area, and the trawl takes bycatch in the last.
    fn area_of(&self, fleet: usize) -> usize {
        fleet * (self.areas() - 1)
    }

    /// Each fleet's F as printed, where the hooks' is at the level `hooks`.
    fn f(&self, year: i32, season: usize, hooks: f64) -> [f64; 2] {
        let first = if year == END_YEAR + 1 { 1.8 } else { 1.0 };
        let pattern = if self.three_seasons {
            [first, 0.4, 1.5][season]
        } else {
            1.0
        };
        let unit = if self.pope {
            self.durations()[season]
        } else {
            1.0
        };
        let bycatch = if year == VIRGIN { 0.0 } else { BYCATCH_F };

        [hooks * pattern * unit, bycatch * unit]
    }

    fn fatness(&self, year: i32) -> f64 {
        if self.empirical_weights {
            1.0 + 0.05 * f64::from((year - END_YEAR).max(0))
        } else {
            1.0
        }
    }

    fn lengths(&self, season: usize, share: f64, morph: Morph) -> Vec<f64> {
        by_age(|age| mean_length(morph, age as f64 + self.time(season, share)))
    }

    /// At the season's start.
    fn stock_weight(&self, year: i32, season: usize, morph: Morph) -> Vec<f64> {
        let lengths = self.lengths(season, 0.0, morph);
        by_age(|age| self.fatness(year) * weight(morph.pattern, lengths[age]))
    }

    fn output(&self, weight: f64) -> f64 {
        if self.eggs {
            2e5 * weight * weight
        } else {
            weight
        }
    }

    fn fecundity(&self, year: i32, pattern: usize) -> Vec<f64> {
        let weights = self.stock_weight(year, self.spawning_season(), Morph { pattern, sex: 0 });
        by_age(|age| [0.0, 0.1, 0.6, 1.0][age.min(3)] * self.output(weights[age]))
    }

    fn age_selectivity(&self, year: i32, fleet: usize) -> Vec<f64> {
        let middle = if year == BENCHMARK { 2.5 } else { 2.0 };
        by_age(|age| match fleet {
            0 if self.empirical_weights => logistic(age as f64, middle, 0.5),
            0 => 1.0,
            _ => [1.0, 0.3, 0.0][age.min(2)],
        })
    }

    /// Selectivity, retention and release mortality by length.
    fn length_rows(&self, year: i32, fleet: usize) -> [Vec<f64>; 3] {
        let middle = if year == BENCHMARK { 27.0 } else { 24.0 };
        let is_raised = self.new_limit.is_some_and(|from| year >= from);
        let limit = if is_raised { 40.0 } else { 30.0 };

        match fleet {
            0 if self.empirical_weights => [1.0; 3].map(|value| by_length(|_| value)),
            0 => [
                by_length(|l| logistic(l, middle, 3.0)),
                by_length(|l| logistic(l, limit, 1.0)),
                by_length(|_| 0.2),
            ],
            _ => [1.0, 0.0, 1.0].map(|value| by_length(|_| value)),
        }
    }

    /// For a unit of F: the fish met, landed and killed, and then the weight of each.
    fn rates(&self, year: i32, season: usize, fleet: usize, morph: Morph) -> [Vec<f64>; 6] {
        let [met, kept, dying] = self.length_rows(year, fleet);
        let weights = by_length(|length| self.fatness(year) * weight(morph.pattern, length));
        let selectivity = self.age_selectivity(year, fleet);
        let mut rates = std::array::from_fn(|_| by_age(|_| 0.0));

        for (age, mean) in self.lengths(season, 0.5, morph).into_iter().enumerate() {
            for (bin, share) in key(mean).into_iter().enumerate() {
                let fates = [1.0, kept[bin], kept[bin] + (1.0 - kept[bin]) * dying[bin]];
                for (row, fate) in fates.into_iter().enumerate() {
                    let fish = selectivity[age] * share * met[bin] * fate;
                    rates[row][age] += fish;
                    rates[row + 3][age] += fish * weights[bin];
                }
            }
        }
        rates
    }

    fn recruit_share(&self, year: i32, fish: Fish) -> f64 {
        let first_area = if year == BENCHMARK { 0.85 } else { 0.7 };
        let first_pattern = [0.6, 0.25][fish.area];
        let females = if self.sex_change { 0.9 } else { 0.5 };

        part(self.areas(), first_area, fish.area)
            * part(self.patterns(), first_pattern, fish.morph.pattern)
            * part(self.sexes(), females, fish.morph.sex)
    }

    /// Recruits at `ssb`, where the virgin SSB is `ssb0`.
    fn on_curve(&self, ssb: f64, ssb0: f64) -> f64 {
        let (h, power) = (STEEPNESS, CURVE_POWER);
        let d = ssb / ssb0;
        let capped = d.min(1.0);

        R0 * match self.curve {
            Curve::Ricker => d * (RICKER_BETA * (1.0 - d)).exp(),
            Curve::BevertonHolt | Curve::AlphaBeta => 4.0 * h * d / (1.0 - h + (5.0 * h - 1.0) * d),
            Curve::FlatTopped => 4.0 * h * capped / (1.0 - h + (5.0 * h - 1.0) * capped),
            Curve::Survival => d * (h * (ssb0 / R0).ln() * (1.0 - d.powf(power))).exp(),
            Curve::RickerPower => {
                capped * ((5.0 * h).ln() * ((1.0 - capped) / 0.8).powf(power)).exp()
            }
            Curve::Shepherd => {
                let q = 0.2_f64.powf(power);
                let h = 0.2 + (h - 0.2) / 0.8 * (1.0 / (5.0 * q) - 0.2);
                5.0 * h * (1.0 - q) * d / (1.0 - 5.0 * h * q + (5.0 * h - 1.0) * d.powf(power))
            }
        }
    }
}

/// The share of the one at `index` among `count`, which is one or two.
fn part(count: usize, first: f64, index: usize) -> f64 {
    if count == 1 {
        1.0
    } else {
        [first, 1.0 - first][index]
    }
}
