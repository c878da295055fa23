//! The files of a run, with the sections and columns that an import reads.

use super::dynamics::Year;
use super::*;

/// The numbers of the two fleets. A survey stands between them.
pub const FLEET_NUMBERS: [usize; 2] = [1, 3];
const RATE_FACTORS: [&str; 6] = [
    "sel_nums",
    "sel*ret_nums",
    "dead_nums",
    "sel*wt",
    "sel*ret*wt",
    "dead*wt",
];

/// To six significant digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap();
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub fn row(values: &[f64]) -> String {
    values
        .iter()
        .copied()
        .map(number)
        .collect::<Vec<_>>()
        .join(" ")
}

fn ages() -> String {
    row(&by_age(|age| age as f64))
}

fn section(heading: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines.into_iter().map(|line| line + "\n").collect();
    format!("\n{heading}\n{body}")
}

fn era(year: i32) -> &'static str {
    match year {
        ..=VIRGIN => "VIRG",
        _ if year <= END_YEAR => "TIME",
        _ => "FORE",
    }
}

impl Assessment {
    pub fn report(&self) -> String {
        let years: Vec<Year> = [self.virgin()].into_iter().chain(self.years()).collect();
        let sections = [
            self.opening(),
            self.definitions(),
            self.parameters(years[0].ssb),
            self.derived_quantities(&years),
            self.distribution(),
            self.movement(),
            self.time_series(&years),
            self.spawn_recruit(&years),
            self.length_selectivity(),
            self.age_rows(),
            self.numbers_at_age(&years),
            self.biology(),
            self.natural_mortality(),
            self.biology_at_age(),
            self.body_weights(),
            self.age_length_key(),
            section("Dynamic_Bzero", ["Note: not worked out".to_owned()]),
        ];
        sections.concat()
    }

    pub fn forecast_report(&self) -> String {
        let target = self.at_spr_target();
        // Version 3.24 scales every fleet, which comes to the same at the target.
        let scaled = f64::from(self.old_layout);
        let multiplier = self.multiplier(&target);
        let forecast = self
            .rules
            .map(|rules| self.msy_report(rules) + &self.forecast_tables(rules));

        let mut relative = String::new();
        let mut rates = String::new();
        for (season, fish) in (1..).zip(&target.seasons) {
            let [hooks, trawl] = fish.f;
            relative += &format!(
                " {}\n",
                row(&[hooks / multiplier, 0.0, scaled * trawl / multiplier])
            );
            rates += &format!(
                "{season} 1 {}\n{season} 3 {}\n",
                number(hooks),
                number(trawl)
            );
        }

        format!(
            "Bmark_relF(by_fleet_&seas)\n{relative}#\nseas fleet Hrate\n{rates}#\n{}\
             SPR_target {SPR_TARGET}\nSPR_calc {SPR_TARGET}\nFmult {}\nSPBio {}{}\n",
            self.spelled("", "Bycatch_Fleets_F_scaling: 0 0 2\n"),
            number(multiplier),
            number(target.ssb),
            self.extra(number(target.ssb / target.recruits)),
        ) + &forecast.unwrap_or_default()
    }

    pub fn wtatage(&self) -> String {
        let season = self.spawning_season() + 1;
        let mut lines = Vec::new();
        for year in FIRST_YEAR..=self.last_year() {
            for pattern in 0..self.patterns() {
                let group = format!("{} {}", pattern + 1, self.timing(pattern));
                lines.push(format!(
                    "{year} {season} 1 {group} -2 {}",
                    row(&self.fecundity(year, pattern))
                ));
            }
        }
        section(&format!("{LAST_AGE} # last age"), lines)
    }

    fn spelled(&self, old: &'static str, new: &'static str) -> &'static str {
        if self.old_layout { old } else { new }
    }

    /// Cells that the plain report, which is kept as an example, does without.
    fn extra(&self, cells: impl std::fmt::Display) -> String {
        if self.three_seasons || self.two_patterns || self.quarters {
            format!(" {cells}")
        } else {
            String::new()
        }
    }

    fn morph_number(&self, morph: Morph) -> usize {
        morph.sex * self.patterns() + morph.pattern + 1
    }

    /// The number of the settlement time, or in version 3.24 the birth season.
    fn timing(&self, pattern: usize) -> usize {
        match (self.three_seasons, self.old_layout) {
            (true, false) => pattern + 1,
            _ => self.settlement(pattern).season + 1,
        }
    }

    /// The years for which selectivity is printed.
    fn selectivity_years(&self) -> Vec<i32> {
        [BENCHMARK, FIRST_YEAR]
            .into_iter()
            .chain(self.new_limit)
            .collect()
    }

    fn opening(&self) -> String {
        let version = self.spelled("3.24Z", "3.30.22.1");
        let mark = self.spelled("X", "Y");
        let index = [
            "TIME_SERIES",
            "SPAWN_RECRUIT",
            "AGE_SELEX",
            "NUMBERS_AT_AGE",
            "Dynamic_Bzero",
        ];

        format!(
            "#V{version}\n#A made-up stock, in the layout of a Stock Synthesis report\n\
             StartTime: none\n{}",
            section("KeyWords", index.map(|title| format!("{mark} {title}")))
        )
    }

    fn definitions(&self) -> String {
        let area = self.areas();
        let colon = self.spelled("", ":");
        let mut lines = vec![format!("N_seasons{colon} {}", self.seasons().end)];
        if self.durations() != [1.0] {
            lines.push(format!("Season_Durations{colon} {}", row(self.durations())));
        }

        lines.push(if self.old_layout {
            format!("fleet_names: hooks survey trawl\nfleet_area: 1 1 {area}")
        } else {
            format!(
                "Spawn_timing_in_season: {}\nEmpirical_wt_at_age(0,1): {}\n#\n\
                 Fleet fleet_type timing area Fleet_name\n\
                 1 1 -1 1 hooks\n2 3 1 1 survey\n3 2 -1 {area} trawl",
                self.spawning_time(),
                u8::from(self.empirical_weights),
            )
        });
        section("DEFINITIONS", lines)
    }

    fn parameters(&self, ssb0: f64) -> String {
        let mut labels = vec![
            "FracFemale_GP_1 0.5".to_owned(),
            format!("SR_LN(R0) {}", number(R0.ln())),
        ];
        labels.push(match self.curve {
            Curve::Ricker => format!("SR_Ricker_beta {RICKER_BETA}"),
            _ => format!("SR_BH_steep {STEEPNESS}"),
        });

        if self.curve == Curve::AlphaBeta {
            let alpha = 4.0 * STEEPNESS * R0 / ((1.0 - STEEPNESS) * ssb0);
            let beta = (5.0 * STEEPNESS - 1.0) / ((1.0 - STEEPNESS) * ssb0);
            labels.push(format!("SR_BH_ln(alpha) {}", number(alpha.ln())));
            labels.push(format!("SR_BH_ln(beta) {}", number(beta.ln())));
        } else if self.curve as u8 > Curve::FlatTopped as u8 {
            labels.push(format!("SR_power {CURVE_POWER}"));
        }

        let lines = (1..)
            .zip(labels)
            .map(|(number, label)| format!("{number} {label}"));
        section("PARAMETERS\nNum Label Value", lines)
    }

    fn derived_quantities(&self, years: &[Year]) -> String {
        let target = self.at_spr_target();
        let mut lines = Vec::new();

        for (label, value) in [
            ("SSB_unfished", years[0].ssb),
            ("Recr_unfished", R0),
            (self.spelled("SSB_SPRtgt", "SSB_SPR"), target.ssb),
            (
                self.spelled("TotYield_SPRtgt", "Dead_Catch_SPR"),
                target.dead_catch(),
            ),
        ] {
            lines.push(format!("{label} {} 0", number(value)));
        }
        for state in years.iter().filter(|state| state.year > END_YEAR) {
            let cv = 0.05 * f64::from(state.year - END_YEAR);
            let catch = self
                .rules
                .map_or(state.dead_catch(), |_| self.yield_of(state));
            lines.push(format!(
                "ForeCatch_{} {}",
                state.year,
                row(&[catch, cv * catch])
            ));
        }
        if self.rules.is_some() {
            // Version 3.24's search would scale the trawl too, which this model's does not.
            let msy = self.yield_of(&self.at_msy()) * f64::from(!self.old_layout);
            lines.push(format!("Dead_Catch_MSY {} 0", number(msy)));

            for steps in self.plan() {
                let ofl = self.yield_of(&steps.at_limit);
                lines.push(format!(
                    "OFLCatch_{} {}",
                    steps.at_limit.year,
                    row(&[ofl, 0.2 * ofl])
                ));
            }
        }

        section(
            "DERIVED_QUANTITIES\nSPR_ratio_basis: 1-SPR\nLabel Value StdDev",
            lines,
        )
    }

    fn distribution(&self) -> String {
        if !self.old_layout {
            return self.settlements("RECRUITMENT_DIST", END_YEAR)
                + &self.settlements("RECRUITMENT_DIST_Bmark", BENCHMARK);
        }

        let mut lines = Vec::new();
        for fish @ Fish { area, morph } in self.fish() {
            let place = [
                morph.pattern + 1,
                morph.sex + 1,
                self.timing(morph.pattern),
                area + 1,
            ];
            let share = self.recruit_share(BENCHMARK, fish);
            lines.push(format!("{} {share}", row(&place.map(|index| index as f64))));
        }
        let title = "RECRUITMENT_DIST_BENCHMARK_from_years: 2019 2020";
        section(&format!("{title}\nG_pattern Gender Seas Area Value"), lines)
    }

    fn settlements(&self, title: &str, year: i32) -> String {
        let females = self.fish().into_iter().filter(|fish| fish.morph.sex == 0);
        let mut lines = Vec::new();

        for (index, fish) in (1..).zip(females) {
            let pattern = fish.morph.pattern;
            let Settlement {
                month,
                season,
                delay,
                age,
                ..
            } = self.settlement(pattern);
            lines.push(format!(
                "{index}{} {} {month} {age} {delay} {}",
                self.extra(format!(
                    "{} {} {}",
                    self.timing(pattern),
                    pattern + 1,
                    season + 1
                )),
                fish.area + 1,
                self.recruit_share(year, fish),
            ));
        }

        let extra = self.extra("settle_timing# G_pattern Seas");
        let header = format!("Settle#{extra} Area Settle_Month Age Time_w/in_seas Frac/sex");
        section(&format!("{title}\n{header}"), lines)
    }

    fn movement(&self) -> String {
        let mut lines = Vec::new();
        for season in self.seasons().filter(|_| self.two_areas) {
            for Fish { area, morph } in self.fish().into_iter().filter(|fish| fish.morph.sex == 0) {
                let leaving = self.moving(season, area, morph.pattern);
                let staying = by_age(|age| 1.0 - leaving[age]);
                let label = format!(
                    "{}{} {}",
                    season + 1,
                    self.extra(morph.pattern + 1),
                    area + 1
                );

                lines.push(format!("{label} {} {}", 2 - area, row(&leaving)));
                lines.push(format!("{label} {} {}", area + 1, row(&staying)));
            }
        }

        let header = format!("Seas{} Source_area Dest_area {}", self.extra("GP"), ages());
        section(&format!("MOVEMENT\n{header}"), lines)
    }

    fn time_series(&self, years: &[Year]) -> String {
        let mut header = format!("Area Yr Era{} SpawnBio", self.extra("Seas"));
        for label in &["SpawnBio", "MaleSpawnBio"][..1 + usize::from(self.sex_change)] {
            for pattern in 1..=self.patterns() {
                header += &format!(" {label}_GP:{pattern}");
            }
        }
        let (method, f) = if self.pope {
            ("Pope's_approx", "Hrate")
        } else {
            ("Continuous_F", "F")
        };
        for fleet in FLEET_NUMBERS {
            header += &format!(" dead(B):_{fleet} retain(B):_{fleet} {f}:_{fleet}");
        }

        let mut title = format!("TIME_SERIES {method}");
        if self.rules.is_some() {
            title += &format!(" BioSmry_age:_{SUMMARY_AGE}");
            header += " Bio_smry";
        }

        let mut lines = Vec::new();
        for area in 0..self.areas() {
            for state in years {
                lines.extend(
                    self.seasons()
                        .map(|season| self.series_row(state, season, area)),
                );
            }
        }
        section(&format!("{title}\n{header}"), lines)
    }

    fn series_row(&self, state: &Year, season: usize, area: usize) -> String {
        let spawners = &state.spawners[area][..self.patterns()];
        let mut ssb = vec![self.ssb(spawners)];
        for sex in 0..=usize::from(self.sex_change) {
            ssb.extend(spawners.iter().map(|by_sex| by_sex[sex]));
        }

        let year = state.year;
        let mut cells = vec![format!(
            "{} {year} {}{}",
            area + 1,
            era(year),
            self.extra(season + 1)
        )];
        for value in ssb {
            cells.push(if season == self.spawning_season() {
                number(value)
            } else {
                "_".to_owned()
            });
        }
        for fleet in [0, 1] {
            let fish = &state.seasons[season];
            cells.push(if self.area_of(fleet) == area {
                row(&[fish.catch(fleet, 5), fish.catch(fleet, 4), fish.f[fleet]])
            } else {
                "_ _ _".to_owned()
            });
        }
        cells.extend(
            self.rules
                .map(|_| number(self.summary_biomass(state, area))),
        );
        cells.join(" ")
    }

    fn spawn_recruit(&self, years: &[Year]) -> String {
        let mut lines = Vec::new();
        for state in years {
            let is_adjusted = f64::from(state.adjusted < state.expected);
            let values = row(&[
                state.ssb,
                state.on_curve,
                state.expected,
                state.adjusted,
                state.recruits,
                is_adjusted,
            ]);
            lines.push(match state.year {
                VIRGIN => format!("Virg {values}"),
                year => format!("{year} {values}"),
            });
        }

        let header = self.spelled(
            "year spawn_bio exp_recr with_env adjusted pred_recr biasadj",
            "Yr SpawnBio exp_recr with_regime bias_adjusted pred_recr biasadjuster",
        );
        section(
            &format!("SPAWN_RECRUIT Function: {}\n{header}", self.curve as u8),
            lines,
        )
    }

    fn length_selectivity(&self) -> String {
        let mut lines = Vec::new();
        for fleet in [0, 1] {
            for sex in 1..=self.sexes() {
                for year in self.selectivity_years() {
                    lines.extend(self.length_lines(fleet, sex, year));
                }
            }
        }

        let header = self.spelled(
            "Factor Fleet year gender label",
            "Factor Fleet Yr Sex Label",
        );
        section(
            &format!("LEN_SELEX\n{header} {}", row(&by_length(|length| length))),
            lines,
        )
    }

    fn length_lines(&self, fleet: usize, sex: usize, year: i32) -> Vec<String> {
        let [met, kept, dying] = self.length_rows(year, fleet);
        let mut landed = Vec::new();
        let mut dead = Vec::new();
        for bin in 0..met.len() {
            landed.push(met[bin] * kept[bin]);
            dead.push(landed[bin] + (met[bin] - landed[bin]) * dying[bin]);
        }

        let rows = [
            ("Lsel", met),
            ("Keep", landed),
            ("Dead", dead),
            ("Ret", kept),
            ("Mort", dying),
        ];
        let label = format!("{} {year} {sex} _", FLEET_NUMBERS[fleet]);
        let printed = rows.iter().take(if self.old_layout { 3 } else { 5 });
        printed
            .map(|(factor, values)| format!("{factor} {label} {}", row(values)))
            .collect()
    }

    fn printed_years(&self) -> impl Iterator<Item = i32> + use<> {
        [BENCHMARK].into_iter().chain(FIRST_YEAR..=self.last_year())
    }

    fn age_rows(&self) -> String {
        let mut lines = Vec::new();
        for year in self.printed_years() {
            for pattern in 0..self.patterns() {
                // As in some versions, with weights from a file it stays that of the end year.
                let fecundity = row(&self.fecundity(year.min(END_YEAR), pattern));
                let extra = self.extra(format!("{} {}", self.spawning_season() + 1, pattern + 1));
                lines.push(format!("Fecund NA {year} 1{extra} _ {fecundity}"));
            }
        }

        for (fleet, number) in FLEET_NUMBERS.into_iter().enumerate() {
            for morph in self.morphs() {
                for year in self
                    .selectivity_years()
                    .into_iter()
                    .filter(|_| morph.pattern == 0)
                {
                    let values = row(&self.age_selectivity(year, fleet));
                    let extra = self.extra("1 1");
                    lines.push(format!(
                        "Asel {number} {year} {}{extra} _ {values}",
                        morph.sex + 1
                    ));
                }
                for season in self.seasons() {
                    lines.extend(self.realised_lines(fleet, season, morph));
                }
            }
        }

        let header = self.spelled("factor fleet year gender", "Factor Fleet Yr Sex");
        let extra = self.extra("Seas Morph");
        section(
            &format!("AGE_SELEX\n{header}{extra} Label {}", ages()),
            lines,
        )
    }

    fn realised_lines(&self, fleet: usize, season: usize, morph: Morph) -> Vec<String> {
        let number = FLEET_NUMBERS[fleet];
        let extra = self.extra(format!("{} {}", season + 1, self.morph_number(morph)));
        let label = format!("{}{extra} _", morph.sex + 1);
        let mut lines = Vec::new();

        for year in self.printed_years() {
            let [met, _, _, weight, ..] = self.rates(year, season, fleet, morph);
            let mean = by_age(|age| {
                if met[age] > 0.0 {
                    weight[age] / met[age]
                } else {
                    1.0
                }
            });
            lines.push(format!("Asel2 {number} {year} {label} {}", row(&met)));
            lines.push(format!("bodywt {number} {year} {label} {}", row(&mean)));
        }

        let year = match self.new_limit {
            Some(_) => self.last_year(),
            None => self.last_year().min(END_YEAR + 1),
        };
        for (factor, values) in RATE_FACTORS
            .iter()
            .zip(self.rates(year, season, fleet, morph))
        {
            lines.push(format!("{factor} {number} {year} {label} {}", row(&values)));
        }
        lines
    }

    fn numbers_at_age(&self, years: &[Year]) -> String {
        let mut lines = Vec::new();
        for (index, Fish { area, morph }) in self.fish().into_iter().enumerate() {
            let place = [
                area + 1,
                morph.pattern + 1,
                morph.sex + 1,
                1,
                self.morph_number(morph),
            ];
            let place = row(&place.map(|index| index as f64));

            for state in years {
                for (season, fish) in (1..).zip(&state.seasons) {
                    let start = &fish.numbers[index];
                    let middle = by_age(|age| start[age] * fish.survival[index][age].sqrt());
                    let extra = self.extra(format!("{} {season}", self.timing(morph.pattern)));

                    lines.push(format!("{place} {}{extra} B {}", state.year, row(start)));
                    lines.push(format!("{place} {}{extra} M {}", state.year, row(&middle)));
                }
            }
        }

        let header = self.spelled(
            "Area Bio_Pattern Gender SubMorph",
            "Area Bio_Pattern Sex Platoon",
        );
        let extra = self.extra(self.spelled("BirthSeas Seas", "Settlement Seas"));
        section(
            &format!(
                "NUMBERS_AT_AGE\n{header} Morph Yr{extra} Beg/Mid {}",
                ages()
            ),
            lines,
        )
    }

    fn biology(&self) -> String {
        let mut lines = Vec::new();
        for pattern in 0..self.patterns() {
            for (bin, edge) in (1..).zip(lower_edges()) {
                let weight = weight(pattern, edge + 2.5);
                let values = row(&[edge, edge + 2.5, weight, weight, self.output(weight)]);
                lines.push(
                    format!("{} {bin} {values}", self.extra(pattern + 1))
                        .trim()
                        .to_owned(),
                );
            }
        }

        let header = self.spelled(
            "Bin Low Mean_Size Wt_len_F Wt_len_M Fecundity",
            "Bin Len_lo Len_mean Wt_F Wt_M Fec",
        );
        section(
            &format!(
                "BIOLOGY\n{}",
                format!("{} {header}", self.extra("GP")).trim()
            ),
            lines,
        )
    }

    fn natural_mortality(&self) -> String {
        let mut lines = Vec::new();
        for Fish { area, morph } in self.fish() {
            for season in self.seasons() {
                let rates = row(&self.mortality(season, morph));
                let sex = morph.sex + 1;

                if !self.old_layout {
                    let extra = self.extra(format!("{} {}", self.morph_number(morph), season + 1));
                    lines.push(format!("{} {sex} {BENCHMARK}{extra} {rates}", area + 1));
                } else if area == 0 {
                    let timing = self.timing(morph.pattern);
                    lines.push(format!(
                        "{} {sex} {timing} {} {rates}",
                        morph.pattern + 1,
                        season + 1
                    ));
                }
            }
        }

        let header = if self.old_layout {
            "Bio_Pattern Gender BirthSeas Seas".to_owned()
        } else {
            format!("Area Sex Yr{}", self.extra("Morph Seas"))
        };
        section(&format!("Natural_Mortality\n{header} {}", ages()), lines)
    }

    fn biology_at_age(&self) -> String {
        let mut lines = Vec::new();
        for pattern in (1..=self.patterns()).filter(|_| self.sex_change) {
            for age in 0..=LAST_AGE {
                lines.push(format!(
                    "1{} 1 {age} {}",
                    self.extra(pattern),
                    number(changing(age))
                ));
            }
        }

        let header = format!("Seas{} Sex int_Age Herma_Trans", self.extra("Morph"));
        section(&format!("Biology_at_age_in_endyr\n{header}"), lines)
    }

    fn body_weights(&self) -> String {
        let mut years = vec![BENCHMARK];
        if self.empirical_weights {
            years.extend(END_YEAR + 1..=self.last_year());
        }

        let mut lines = Vec::new();
        for (number, morph) in (1..).zip(self.morphs()) {
            for &year in &years {
                for season in self.seasons() {
                    let weights = row(&self.stock_weight(year, season, morph));
                    lines.push(format!(
                        "{number} {year}{} {weights}",
                        self.extra(season + 1)
                    ));
                }
            }
        }
        section(
            &format!(
                "MEAN_BODY_WT(Begin)\nMorph Yr{} {}",
                self.extra("Seas"),
                ages()
            ),
            lines,
        )
    }

    /// Only the two lines that close each block of the key.
    fn age_length_key(&self) -> String {
        let mut blocks = Vec::new();
        for season in self.seasons() {
            for (subseason, share) in [(1, 0.0), (2, 0.5)] {
                for (number, morph) in (1..).zip(self.morphs()) {
                    let mean = self.lengths(season, share, morph);
                    blocks.push(format!(
                        "#\n Seas: {} Sub_Seas: {subseason} Morph: {number}\nmean {}\nsdsize {}",
                        season + 1,
                        row(&mean),
                        row(&by_age(|age| 0.15 * mean[age])),
                    ));
                }
            }
        }
        section("AGE_LENGTH_KEY", blocks)
    }
}
