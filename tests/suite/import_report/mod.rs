//! A made-up assessment, worked out here with no code of the crate's, and printed as Stock Synthesis would print it.

mod print;

pub const LAST_AGE: usize = 8;
pub const FIRST_YEAR: i32 = 2019;
pub const END_YEAR: i32 = 2020;
/// The label of the averages for benchmarks, and then that of the virgin state.
pub const BENCHMARK: i32 = FIRST_YEAR - 3;
pub const VIRGIN: i32 = FIRST_YEAR - 2;
const R0: f64 = 5000.0;
const STEEPNESS: f64 = 0.7;
const RICKER_BETA: f64 = 1.4;
const SPR_TARGET: f64 = 0.4;
const BYCATCH_F: f64 = 0.15;

/// By area, sex and age.
type Numbers = Vec<Vec<Vec<f64>>>;

#[derive(Clone, Copy, Default)]
pub struct Assessment {
    /// The layout of version 3.24 in place of 3.30's.
    pub old_layout: bool,
    pub two_sexes: bool,
    /// With movement between them.
    pub two_areas: bool,
    /// With half of the males' weight in SSB.
    pub sex_change: bool,
    /// Weights at age from a file, which rise through the forecast.
    pub empirical_weights: bool,
    /// With recruits at age 1.
    pub midyear_spawning: bool,
    /// With `midyear_spawning`, they settle a year later still.
    pub late_settlement: bool,
    pub ricker: bool,
    pub fixed_recruits: Option<f64>,
    /// In the second forecast year.
    pub deviation: f64,
    /// The year from which the size limit is higher.
    pub new_limit: Option<i32>,
    /// Added to natural mortality in the second forecast year, which no table of it shows.
    pub die_off: f64,
    pub eggs: bool,
    pub no_forecast: bool,
}

pub struct Year {
    pub year: i32,
    numbers: Numbers,
    pub ssb: f64,
    on_curve: f64,
    expected: f64,
    recruits: f64,
    /// By fleet: the rows of [`Assessment::rates`] as catches.
    catches: [[f64; 6]; 2],
}

impl Year {
    pub fn landings(&self) -> f64 {
        self.catches[0][4] + self.catches[1][4]
    }

    pub fn dead_catch(&self) -> f64 {
        self.catches[0][5] + self.catches[1][5]
    }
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

fn mean_length(sex: usize, age: f64) -> f64 {
    [60.0, 52.0][sex] * (1.0 - (-0.3 * (age + 0.5)).exp())
}

fn weight(length: f64) -> f64 {
    1.2e-5 * length.powf(3.05)
}

fn mortality(sex: usize, age: usize) -> f64 {
    [0.3, 0.35][sex] + 0.4 / (1 + age) as f64
}

fn changing(age: usize) -> f64 {
    0.04 * age as f64
}

fn moving(from: usize, age: usize) -> f64 {
    [0.02, 0.01][from] * age as f64
}

/// The share of an age in each length bin at mid-year, with a CV of 15%.
fn key(sex: usize, age: usize) -> Vec<f64> {
    let mean = mean_length(sex, age as f64 + 0.5);
    let below =
        |edge: &f64| 0.5 * libm::erfc((mean - edge) / (0.15 * mean * std::f64::consts::SQRT_2));
    let cumulative = [
        vec![0.0],
        lower_edges()[1..].iter().map(below).collect(),
        vec![1.0],
    ]
    .concat();
    cumulative
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect()
}

impl Assessment {
    fn sexes(&self) -> usize {
        1 + usize::from(self.two_sexes || self.sex_change)
    }

    fn areas(&self) -> usize {
        1 + usize::from(self.two_areas)
    }

    fn last_year(&self) -> i32 {
        END_YEAR + if self.no_forecast { 0 } else { 4 }
    }

    fn spawning_time(&self) -> f64 {
        if self.midyear_spawning { 0.5 } else { 0.0 }
    }

    /// Hooks fish in the first area, and the trawl takes bycatch in the last.
    fn area_of(&self, fleet: usize) -> usize {
        fleet * (self.areas() - 1)
    }

    fn f(&self, year: i32) -> [f64; 2] {
        if year == VIRGIN {
            [0.0; 2]
        } else {
            [
                0.5 - 0.05 * f64::from((year - FIRST_YEAR).min(4)),
                BYCATCH_F,
            ]
        }
    }

    fn fatness(&self, year: i32) -> f64 {
        if self.empirical_weights {
            1.0 + 0.05 * f64::from((year - END_YEAR).max(0))
        } else {
            1.0
        }
    }

    fn stock_weight(&self, year: i32, sex: usize) -> Vec<f64> {
        by_age(|age| self.fatness(year) * weight(mean_length(sex, age as f64)))
    }

    fn fecundity(&self, year: i32) -> Vec<f64> {
        let output = |weight: f64| {
            if self.eggs {
                2e5 * weight * weight
            } else {
                weight
            }
        };
        by_age(|age| [0.0, 0.1, 0.6, 1.0][age.min(3)] * output(self.stock_weight(year, 0)[age]))
    }

    fn age_selectivity(&self, year: i32, fleet: usize) -> Vec<f64> {
        let middle = if year == BENCHMARK { 2.5 } else { 2.0 };
        let hooks = |age| {
            if self.empirical_weights {
                logistic(age as f64, middle, 0.5)
            } else {
                1.0
            }
        };
        by_age(|age| {
            if fleet == 0 {
                hooks(age)
            } else {
                [1.0, 0.3, 0.0][age.min(2)]
            }
        })
    }

    /// Selectivity, retention and release mortality by length.
    fn length_rows(&self, year: i32, fleet: usize) -> [Vec<f64>; 3] {
        let middle = if year == BENCHMARK { 27.0 } else { 24.0 };
        let limit = if self.new_limit.is_some_and(|from| year >= from) {
            40.0
        } else {
            30.0
        };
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
    fn rates(&self, year: i32, fleet: usize, sex: usize) -> [Vec<f64>; 6] {
        let [met, kept, dying] = self.length_rows(year, fleet);
        let weights = by_length(|length| self.fatness(year) * weight(length));
        let term = |row: usize, bin: usize| {
            let fate = [1.0, kept[bin], kept[bin] + (1.0 - kept[bin]) * dying[bin]][row % 3];
            met[bin] * fate * if row < 3 { 1.0 } else { weights[bin] }
        };
        let over_lengths = |row, age| {
            key(sex, age)
                .iter()
                .enumerate()
                .map(|(bin, share)| share * term(row, bin))
                .sum::<f64>()
        };
        std::array::from_fn(|row| {
            by_age(|age| self.age_selectivity(year, fleet)[age] * over_lengths(row, age))
        })
    }

    fn recruit_share(&self, year: i32, area: usize, sex: usize) -> f64 {
        let first = if year == BENCHMARK { 0.85 } else { 0.7 };
        let females = if self.sex_change { 0.9 } else { 0.5 };
        let of = |count: usize, share: f64, index: usize| {
            if count == 1 {
                1.0
            } else {
                [share, 1.0 - share][index]
            }
        };
        of(self.areas(), first, area) * of(self.sexes(), females, sex)
    }

    fn each(&self, value: impl Fn(usize, usize, usize) -> f64) -> Numbers {
        let of_area = |area| {
            (0..self.sexes())
                .map(|sex| by_age(|age| value(area, sex, age)))
                .collect()
        };
        (0..self.areas()).map(of_area).collect()
    }

    fn total(&self, value: impl Fn(usize, usize, usize) -> f64) -> f64 {
        self.each(value).concat().concat().iter().sum()
    }

    fn all_rates(&self, year: i32) -> [Vec<[Vec<f64>; 6]>; 2] {
        [0, 1].map(|fleet| {
            (0..self.sexes())
                .map(|sex| self.rates(year, fleet, sex))
                .collect()
        })
    }

    fn total_mortality(&self, year: i32, f: [f64; 2]) -> Numbers {
        let rates = self.all_rates(year);
        self.each(|area, sex, age| {
            let fishing = (0..2).filter(|&fleet| self.area_of(fleet) == area);
            let natural = mortality(sex, age) + self.die_off * f64::from(year == END_YEAR + 2);
            natural
                + fishing
                    .map(|fleet| f[fleet] * rates[fleet][sex][2][age])
                    .sum::<f64>()
        })
    }

    /// The females' output and the males' biomass, in one area or in all.
    fn spawners(
        &self,
        year: i32,
        numbers: &Numbers,
        z: &Numbers,
        within: Option<usize>,
    ) -> [f64; 2] {
        let mut output = [self.fecundity(year), self.stock_weight(year, 1)];
        // A year's recruits do not exist when it spawns, though an equilibrium counts them.
        output[1][0] *= f64::from(year < FIRST_YEAR);
        let alive = |area: usize, sex: usize, age: usize| {
            numbers[area][sex][age] * (-self.spawning_time() * z[area][sex][age]).exp()
        };
        [0, 1].map(|counted| {
            let counts = |area, sex| sex == counted && within.is_none_or(|within| within == area);
            self.total(|area, sex, age| {
                if counts(area, sex) {
                    alive(area, sex, age) * output[sex][age]
                } else {
                    0.0
                }
            })
        })
    }

    fn ssb(&self, [females, males]: [f64; 2]) -> f64 {
        females + if self.sex_change { 0.5 * males } else { 0.0 }
    }

    fn catches(&self, year: i32, f: [f64; 2], numbers: &Numbers, z: &Numbers) -> [[f64; 6]; 2] {
        let rates = self.all_rates(year);
        let baranov = |fleet: usize, row: usize| {
            self.total(|area, sex, age| {
                let z = z[area][sex][age];
                let caught = f[fleet]
                    * rates[fleet][sex][row][age]
                    * numbers[area][sex][age]
                    * (1.0 - (-z).exp())
                    / z;
                caught * f64::from(area == self.area_of(fleet))
            })
        };
        [0, 1].map(|fleet| std::array::from_fn(|row| baranov(fleet, row)))
    }

    /// Next January's fish, without recruits. A year's step spares the plus group a change of sex, and reads movement
    /// at the age after the birthday; an equilibrium does neither.
    fn advance(&self, numbers: &Numbers, z: &Numbers, equilibrium: bool) -> Numbers {
        let mut next = self.each(|_, _, _| 0.0);
        for (area, sex, age) in (0..self.areas() * self.sexes()).flat_map(|cell| {
            (0..=LAST_AGE).map(move |age| (cell / self.sexes(), cell % self.sexes(), age))
        }) {
            let (older, survivors) = (
                (age + 1).min(LAST_AGE),
                numbers[area][sex][age] * (-z[area][sex][age]).exp(),
            );
            let changes = self.sex_change && sex == 0 && (equilibrium || older < LAST_AGE);
            let change = if changes { changing(age) } else { 0.0 };
            let leave = if self.two_areas {
                moving(area, if equilibrium { age } else { older })
            } else {
                0.0
            };
            for (to_area, by_area) in [(area, 1.0 - leave), (self.areas() - 1 - area, leave)] {
                next[to_area][sex][older] += survivors * by_area * (1.0 - change);
                next[to_area][self.sexes() - 1][older] += survivors * by_area * change;
            }
        }
        next
    }

    fn settlement_age(&self) -> usize {
        usize::from(self.midyear_spawning) + usize::from(self.late_settlement)
    }

    fn settle(&self, year: i32, numbers: &Numbers, recruits: f64) -> Numbers {
        let entering = |area, sex, age| {
            f64::from(age == self.settlement_age()) * self.recruit_share(year, area, sex)
        };
        self.each(|area, sex, age| numbers[area][sex][age] + recruits * entering(area, sex, age))
    }

    fn equilibrium(&self, year: i32, f: [f64; 2], recruits: f64) -> Year {
        let z = self.total_mortality(year, f);
        let step = |numbers, _| self.settle(year, &self.advance(&numbers, &z, true), recruits);
        let numbers = (0..70).fold(self.each(|_, _, _| 0.0), step);
        let (ssb, catches) = (
            self.ssb(self.spawners(year, &numbers, &z, None)),
            self.catches(year, f, &numbers, &z),
        );
        Year {
            year,
            numbers,
            ssb,
            on_curve: recruits,
            expected: recruits,
            recruits,
            catches,
        }
    }

    pub fn virgin(&self) -> Year {
        self.equilibrium(VIRGIN, [0.0; 2], R0)
    }

    /// The hooks' F at the SPR target, and the equilibrium there.
    pub fn at_spr_target(&self) -> (f64, Year) {
        let spr = |f| self.equilibrium(BENCHMARK, [f, BYCATCH_F], R0).ssb / self.virgin().ssb;
        let halve = |(low, high): (f64, f64), _| {
            let middle = (low + high) / 2.0;
            if spr(middle) > SPR_TARGET {
                (middle, high)
            } else {
                (low, middle)
            }
        };
        let (f, _) = (0..26).fold((0.0, 4.0), halve);
        let depletion = if self.ricker {
            1.0 + SPR_TARGET.ln() / RICKER_BETA
        } else {
            (4.0 * STEEPNESS * SPR_TARGET + STEEPNESS - 1.0) / (5.0 * STEEPNESS - 1.0)
        };
        (
            f,
            self.equilibrium(BENCHMARK, [f, BYCATCH_F], R0 * depletion / SPR_TARGET),
        )
    }

    fn curve(&self, depletion: f64) -> f64 {
        if self.ricker {
            return R0 * depletion * (RICKER_BETA * (1.0 - depletion)).exp();
        }
        4.0 * STEEPNESS * R0 * depletion / (1.0 - STEEPNESS + (5.0 * STEEPNESS - 1.0) * depletion)
    }

    /// From the first year to the last of the forecast.
    pub fn years(&self) -> Vec<Year> {
        let virgin = self.virgin();
        let mut numbers =
            self.each(|area, sex, age| f64::from(age > 0) * virgin.numbers[area][sex][age]);
        let mut waiting = R0;
        let step = |year: i32| {
            let z = self.total_mortality(year, self.f(year));
            let ssb = self.ssb(self.spawners(year, &numbers, &z, None));
            let on_curve = self.curve((ssb + 0.1) / virgin.ssb);
            let expected = self
                .fixed_recruits
                .filter(|_| year > END_YEAR)
                .unwrap_or(on_curve);
            let recruits = expected
                * if year == END_YEAR + 2 {
                    self.deviation.exp()
                } else {
                    1.0
                };
            let (now, later) = if self.midyear_spawning {
                (0.0, recruits)
            } else {
                (recruits, 0.0)
            };
            let later = if self.late_settlement {
                std::mem::replace(&mut waiting, later)
            } else {
                later
            };
            let start = self.settle(year, &numbers, now);
            numbers = self.settle(year, &self.advance(&start, &z, false), later);
            Year {
                year,
                catches: self.catches(year, self.f(year), &start, &z),
                numbers: start,
                ssb,
                on_curve,
                expected,
                recruits,
            }
        };
        (FIRST_YEAR..=self.last_year()).map(step).collect()
    }
}
