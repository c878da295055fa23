//! The made-up assessment's years and equilibria, worked out in the order that Stock Synthesis has.

use super::*;

/// In the order of [`Assessment::fish`], and then by age.
pub(super) type Numbers = Vec<Vec<f64>>;

/// A year's fish, at an F by season and fleet.
pub(super) type Trial<'a> = &'a dyn Fn(&[[f64; 2]]) -> Year;

pub struct Year {
    pub year: i32,
    pub ssb: f64,
    pub(super) seasons: Vec<Season>,
    /// By area and growth pattern: the females' output and the males' biomass.
    pub(super) spawners: [[[f64; 2]; 2]; 2],
    pub(super) on_curve: f64,
    pub(super) expected: f64,
    /// After the bias adjustment.
    pub(super) adjusted: f64,
    pub(super) recruits: f64,
}

/// The fish at a season's start, and what becomes of them.
pub(super) struct Season {
    pub numbers: Numbers,
    pub survival: Numbers,
    /// By fleet, as printed.
    pub f: [f64; 2],
    /// By fleet: the rows of [`Assessment::rates`] for each fish at the start.
    catch_per_fish: [Vec<[Vec<f64>; 6]>; 2],
}

impl Season {
    pub fn catch(&self, fleet: usize, row: usize) -> f64 {
        let mut total = 0.0;
        for (numbers, rates) in self.numbers.iter().zip(&self.catch_per_fish[fleet]) {
            total += numbers
                .iter()
                .zip(&rates[row])
                .map(|(n, rate)| n * rate)
                .sum::<f64>();
        }
        total
    }
}

impl Year {
    pub fn landings(&self) -> f64 {
        self.catch(4)
    }

    pub fn dead_catch(&self) -> f64 {
        self.catch(5)
    }

    pub fn dead_catch_in(&self, season: usize, fleet: usize) -> f64 {
        self.seasons[season].catch(fleet, 5)
    }

    fn catch(&self, row: usize) -> f64 {
        self.seasons
            .iter()
            .map(|season| season.catch(0, row) + season.catch(1, row))
            .sum()
    }
}

/// Where `is_below` turns false, between 0 and 4.
pub(super) fn bisect(is_below: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0, 4.0);
    for _ in 0..26 {
        let middle = (low + high) / 2.0;
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

impl Assessment {
    fn no_fish(&self) -> Numbers {
        vec![by_age(|_| 0.0); self.fish().len()]
    }

    /// With its rates, and no fish yet.
    fn empty_year(&self, year: i32, f: &[[f64; 2]]) -> Year {
        Year {
            year,
            ssb: 0.0,
            seasons: self
                .seasons()
                .map(|season| self.empty_season(year, season, f[season]))
                .collect(),
            spawners: Default::default(),
            on_curve: 0.0,
            expected: 0.0,
            adjusted: 0.0,
            recruits: 0.0,
        }
    }

    fn empty_season(&self, year: i32, season: usize, f: [f64; 2]) -> Season {
        let duration = self.durations()[season];
        let die_off = if year == END_YEAR + 2 {
            self.die_off
        } else {
            0.0
        };
        let mut survival = self.no_fish();
        let mut catch_per_fish = [Vec::new(), Vec::new()];

        for (index, fish) in self.fish().into_iter().enumerate() {
            let f = [0, 1].map(|fleet| f[fleet] * f64::from(self.area_of(fleet) == fish.area));
            let rates = [0, 1].map(|fleet| self.rates(year, season, fleet, fish.morph));
            let mut exposure = by_age(|_| 0.0);

            for (age, m) in self.mortality(season, fish.morph).into_iter().enumerate() {
                let fishing = f[0] * rates[0][2][age] + f[1] * rates[1][2][age];
                if self.pope {
                    exposure[age] = (-m * duration / 2.0).exp();
                    survival[index][age] = (-m * duration).exp() * (1.0 - fishing).max(0.0);
                } else {
                    let z = m + die_off + fishing;
                    survival[index][age] = (-z * duration).exp();
                    exposure[age] = (1.0 - survival[index][age]) / z;
                }
            }
            for (fleet, rows) in rates.into_iter().enumerate() {
                let caught = rows.map(|row| by_age(|age| f[fleet] * row[age] * exposure[age]));
                catch_per_fish[fleet].push(caught);
            }
        }

        Season {
            numbers: self.no_fish(),
            survival,
            f,
            catch_per_fish,
        }
    }

    /// Works out the SSB from the numbers of the spawning season.
    fn spawn(&self, state: &mut Year) {
        let spawning = self.spawning_season();
        let season = &state.seasons[spawning];
        let share_of_mortality = self.spawning_time() / self.durations()[spawning];

        for (index, Fish { area, morph }) in self.fish().into_iter().enumerate() {
            let output = match morph.sex {
                0 => self.fecundity(state.year, morph.pattern),
                _ => self.stock_weight(state.year, spawning, morph),
            };
            for (age, output) in output.into_iter().enumerate() {
                let surviving = season.survival[index][age].powf(share_of_mortality);
                state.spawners[area][morph.pattern][morph.sex] +=
                    season.numbers[index][age] * surviving * output;
            }
        }
        state.ssb = self.ssb(&state.spawners.concat());
    }

    pub(super) fn ssb(&self, spawners: &[[f64; 2]]) -> f64 {
        let males_in_ssb = if self.sex_change { 0.5 } else { 0.0 };
        spawners
            .iter()
            .map(|[females, males]| females + males_in_ssb * males)
            .sum()
    }

    /// Counted back to the start of their season, through the M of `season`.
    fn settlers(&self, year: i32, fish: Fish, season: usize) -> f64 {
        let Settlement { age, delay, .. } = self.settlement(fish.morph.pattern);
        self.recruit_share(year, fish) * (self.mortality(season, fish.morph)[age] * delay).exp()
    }

    /// One age's survivors after they have changed sex at the share `change`, and then moved by the
    /// table's entry for `moving_age`.
    fn mix(&self, survivors: &[f64], season: usize, change: f64, moving_age: usize) -> Vec<f64> {
        let all = self.fish();
        let changes = self.sex_change && season == self.spawning_season();
        let mut mixed = vec![0.0; all.len()];

        for (from, number) in all.iter().zip(survivors) {
            let change = if changes && from.morph.sex == 0 {
                change
            } else {
                0.0
            };
            let leave = self.moving(season, from.area, from.morph.pattern)[moving_age];

            for (to, total) in all.iter().zip(&mut mixed) {
                let by_sex = if to.morph.sex == from.morph.sex {
                    1.0 - change
                } else {
                    change
                };
                let by_area = if to.area == from.area {
                    1.0 - leave
                } else {
                    leave
                };
                *total +=
                    number * by_sex * by_area * f64::from(to.morph.pattern == from.morph.pattern);
            }
        }
        mixed
    }

    /// The fish that start the next season. Unlike an equilibrium, a year's step has the birthday
    /// first, and spares the first and last ages a change of sex.
    fn advance(&self, fish: &Season, season: usize) -> Numbers {
        let birthday = usize::from(season + 1 == self.seasons().end);
        let mut next = self.no_fish();

        for age in 0..=LAST_AGE {
            let new_age = (age + birthday).min(LAST_AGE);
            let change = if (1..LAST_AGE).contains(&new_age) {
                changing(new_age - 1)
            } else {
                0.0
            };
            let pairs = fish.numbers.iter().zip(&fish.survival);
            let survivors: Vec<f64> = pairs
                .map(|(numbers, survival)| numbers[age] * survival[age])
                .collect();

            for (numbers, arriving) in next
                .iter_mut()
                .zip(self.mix(&survivors, season, change, new_age))
            {
                numbers[new_age] += arriving;
            }
        }
        next
    }

    /// One spawning's settlers are followed to three times the last age. There the last season's
    /// rate of death, for a real year, gives the number that stands for the rest.
    pub(super) fn equilibrium(&self, year: i32, hooks: f64, recruits: f64) -> Year {
        let mut state = self.empty_year(year, &self.f_by_season(year, hooks));
        let mut alive = vec![0.0; self.fish().len()];
        let last = self.seasons().end - 1;

        for years in 0..=3 * LAST_AGE {
            let age = years.min(LAST_AGE);
            if years == 3 * LAST_AGE {
                for (number, survival) in alive.iter_mut().zip(&state.seasons[last].survival) {
                    *number /= 1.0 - survival[age].powf(1.0 / self.durations()[last]);
                }
            }

            for season in self.seasons() {
                for (index, fish) in self.fish().into_iter().enumerate() {
                    let settlement = self.settlement(fish.morph.pattern);
                    if years == settlement.age && season == settlement.season {
                        alive[index] = recruits * self.settlers(year, fish, season);
                    }
                    state.seasons[season].numbers[index][age] += alive[index];
                    alive[index] *= state.seasons[season].survival[index][age];
                }
                alive = self.mix(&alive, season, changing(age), age);
            }
        }

        self.spawn(&mut state);
        Year {
            on_curve: recruits,
            expected: recruits,
            adjusted: recruits,
            recruits,
            ..state
        }
    }

    pub fn virgin(&self) -> Year {
        self.equilibrium(VIRGIN, 0.0, R0)
    }

    pub(super) fn f_by_season(&self, year: i32, hooks: f64) -> Vec<[f64; 2]> {
        self.seasons()
            .map(|season| self.f(year, season, hooks))
            .collect()
    }

    pub fn at_spr_target(&self) -> Year {
        let ssb0 = self.virgin().ssb;
        self.benchmark(bisect(|hooks| {
            self.equilibrium(BENCHMARK, hooks, R0).ssb > SPR_TARGET * ssb0
        }))
    }

    pub(super) fn benchmark(&self, hooks: f64) -> Year {
        let ssb0 = self.virgin().ssb;
        let at_r0 = self.equilibrium(BENCHMARK, hooks, R0).ssb;

        // In equilibrium SSB is the recruits times their output.
        let share = bisect(|share| self.on_curve(share * at_r0, ssb0) > share * R0);
        self.equilibrium(BENCHMARK, hooks, share * R0)
    }

    /// From the first year to the last of the forecast.
    pub fn years(&self) -> Vec<Year> {
        if self.rules.is_some() {
            return self.outcome();
        }
        self.run(|year, _| self.usual_f(year))
    }

    pub(super) fn usual_f(&self, year: i32) -> Vec<[f64; 2]> {
        self.f_by_season(year, 0.5 - 0.05 * f64::from((year - FIRST_YEAR).min(4)))
    }

    /// `f_in` gives a year's F by season and fleet, and may try any on that year's fish first.
    pub(super) fn run(&self, mut f_in: impl FnMut(i32, Trial) -> Vec<[f64; 2]>) -> Vec<Year> {
        let virgin = self.virgin();
        let mut numbers = virgin.seasons[0].numbers.clone();
        for (numbers, fish) in numbers.iter_mut().zip(self.fish()) {
            numbers[self.settlement(fish.morph.pattern).age] = 0.0;
        }

        let mut years: Vec<Year> = Vec::new();
        for year in FIRST_YEAR..=self.last_year() {
            let fish = |f: &[[f64; 2]]| {
                self.fish_year(
                    self.empty_year(year, f),
                    numbers.clone(),
                    &years,
                    virgin.ssb,
                )
            };
            let (state, next) = fish(&f_in(year, &|f| fish(f).0));

            years.push(state);
            numbers = next;
        }
        years
    }

    /// With the fish that start the next year.
    fn fish_year(
        &self,
        mut state: Year,
        mut numbers: Numbers,
        earlier: &[Year],
        ssb0: f64,
    ) -> (Year, Numbers) {
        for season in self.seasons() {
            state.seasons[season].numbers = numbers;
            self.settle(&mut state, season, earlier);
            if season == self.spawning_season() {
                self.spawn(&mut state);
                self.recruit(&mut state, ssb0);
                self.settle(&mut state, season, earlier);
            }
            numbers = self.advance(&state.seasons[season], season);
        }
        (state, numbers)
    }

    /// On 1 January, from the summary age up.
    pub fn summary_biomass(&self, state: &Year, area: usize) -> f64 {
        let mut total = 0.0;
        for (fish, numbers) in self.fish().into_iter().zip(&state.seasons[0].numbers) {
            let weights = self.stock_weight(state.year, 0, fish.morph);
            let by_age = numbers.iter().zip(weights).skip(SUMMARY_AGE);
            total +=
                f64::from(fish.area == area) * by_age.map(|(n, weight)| n * weight).sum::<f64>();
        }
        total
    }

    /// All that `year` spawns, as counted at the start of the seasons in which they settle.
    pub fn entering(&self, year: i32) -> f64 {
        let recruits = self.years()[(year - FIRST_YEAR) as usize].recruits;
        let fish = self.fish().into_iter();
        fish.map(|fish| recruits * self.settlers(year, fish, self.spawning_season()))
            .sum()
    }

    fn recruit(&self, state: &mut Year, ssb0: f64) {
        let deviation = if state.year == END_YEAR + 2 {
            self.deviation
        } else {
            0.0
        };
        let fixed = self.fixed_recruits.filter(|_| state.year > END_YEAR);

        state.on_curve = self.on_curve(state.ssb + 0.1, ssb0);
        let rules = self
            .rules
            .filter(|_| state.year > END_YEAR)
            .unwrap_or_default();
        let regime = f64::from(state.year == self.last_year()) * rules.last_regime;

        state.expected = fixed.unwrap_or(state.on_curve) * regime.exp();
        state.adjusted = state.expected * (-rules.bias).exp();
        state.recruits = state.adjusted * deviation.exp();
    }

    /// Places those that are due in `season`. The year's own recruits are 0 until it has spawned.
    fn settle(&self, state: &mut Year, season: usize, earlier: &[Year]) {
        for (index, fish) in self.fish().into_iter().enumerate() {
            let settlement = self.settlement(fish.morph.pattern);
            let spawned = earlier
                .iter()
                .find(|year| year.year == state.year - settlement.lag);
            let recruits = match settlement.lag {
                0 => state.recruits,
                _ => spawned.map_or(R0, |year| year.recruits),
            };

            if season == settlement.season {
                let settlers = recruits * self.settlers(state.year, fish, self.spawning_season());
                state.seasons[season].numbers[index][settlement.age] = settlers;
            }
        }
    }
}
