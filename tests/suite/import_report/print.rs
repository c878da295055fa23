//! The files of a run, with the sections and columns that an import reads.

use super::*;

/// The numbers of the two fleets. A survey stands between them.
const FLEET_NUMBERS: [usize; 2] = [1, 3];

/// To six significant digits.
fn row(values: &[f64]) -> String {
    let short = |value: &f64| {
        let rounded: f64 = format!("{value:.5e}").parse().unwrap();
        if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
            rounded.to_string()
        } else {
            format!("{rounded:e}")
        }
    };
    values.iter().map(short).collect::<Vec<_>>().join(" ")
}

fn ages() -> String {
    row(&by_age(|age| age as f64))
}

fn section(heading: &str, lines: impl IntoIterator<Item = String>) -> String {
    format!(
        "\n{heading}\n{}",
        lines
            .into_iter()
            .map(|line| line + "\n")
            .collect::<String>()
    )
}

fn era(year: i32) -> &'static str {
    [(VIRGIN, "VIRG"), (END_YEAR, "TIME")]
        .into_iter()
        .find(|&(last, _)| year <= last)
        .map_or("FORE", |(_, era)| era)
}

impl Assessment {
    pub fn report(&self) -> String {
        let years: Vec<Year> = [self.virgin()].into_iter().chain(self.years()).collect();
        let sections = [
            self.opening(),
            self.parameters(),
            self.derived_quantities(&years),
            self.distribution(),
            self.time_series(&years),
            self.spawn_recruit(&years),
            self.length_selectivity(),
            self.age_rows(),
            self.numbers_at_age(&years),
            self.biology(),
            self.lengths(),
            section("Dynamic_Bzero", ["Note: not worked out".to_owned()]),
        ];
        sections.concat()
    }

    pub fn forecast_report(&self) -> String {
        let (f, target) = self.at_spr_target();
        // Version 3.24 scales every fleet, which comes to the same at the target.
        let (multiplier, relative, scaling) = match self.old_layout {
            true => (
                f + BYCATCH_F,
                [f / (f + BYCATCH_F), 0.0, BYCATCH_F / (f + BYCATCH_F)],
                "",
            ),
            false => (f, [1.0, 0.0, 0.0], "Bycatch_Fleets_F_scaling: 0 0 2\n"),
        };
        let [f, multiplier, ssb] = [f, multiplier, target.ssb].map(|value| row(&[value]));
        format!(
            "Bmark_relF(by_fleet_&seas)\n {}\n#\nseas fleet Hrate\n1 1 {f}\n1 3 {BYCATCH_F}\n#\n{scaling}\
             SPR_target {SPR_TARGET}\nSPR_calc {SPR_TARGET}\nFmult {multiplier}\nSPBio {ssb}\n",
            row(&relative)
        )
    }

    pub fn wtatage(&self) -> String {
        let line = |year| format!("{year} 1 1 1 1 -2 {}", row(&self.fecundity(year)));
        section(
            &format!("{LAST_AGE} # last age"),
            (FIRST_YEAR..=self.last_year()).map(line),
        )
    }

    fn spelled(&self, old: &'static str, new: &'static str) -> &'static str {
        if self.old_layout { old } else { new }
    }

    fn compartments(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let sexes = self.sexes();
        (0..self.areas()).flat_map(move |area| (0..sexes).map(move |sex| (area, sex)))
    }

    /// Each fleet's index and number, with each sex.
    fn gears(&self) -> impl Iterator<Item = (usize, usize, usize)> + use<> {
        let sexes = self.sexes();
        (0..2).flat_map(move |fleet| (0..sexes).map(move |sex| (fleet, FLEET_NUMBERS[fleet], sex)))
    }

    /// The years for which selectivity is printed.
    fn selectivity_years(&self) -> Vec<i32> {
        [BENCHMARK, FIRST_YEAR]
            .into_iter()
            .chain(self.new_limit)
            .collect()
    }

    fn opening(&self) -> String {
        let (version, mark) = (self.spelled("3.24Z", "3.30.22.1"), self.spelled("X", "Y"));
        let index = [
            "TIME_SERIES",
            "SPAWN_RECRUIT",
            "AGE_SELEX",
            "NUMBERS_AT_AGE",
            "Dynamic_Bzero",
        ];
        let index = section("KeyWords", index.map(|title| format!("{mark} {title}")));
        let (area, time, empirical) = (
            self.areas(),
            self.spawning_time(),
            u8::from(self.empirical_weights),
        );
        let definitions = match self.old_layout {
            true => format!("N_seasons 1\nfleet_names: hooks survey trawl\nfleet_area: 1 1 {area}"),
            false => format!(
                "N_seasons: 1\nSpawn_timing_in_season: {time}\nEmpirical_wt_at_age(0,1): {empirical}\n#\n\
                 Fleet fleet_type timing area Fleet_name\n1 1 -1 1 hooks\n2 3 1 1 survey\n3 2 -1 {area} trawl"
            ),
        };
        format!(
            "#V{version}\n#A made-up stock, in the layout of a Stock Synthesis report\nStartTime: none\n{index}"
        ) + &section("DEFINITIONS", [definitions])
    }

    fn parameters(&self) -> String {
        let shape = if self.ricker {
            format!("SR_Ricker_beta {RICKER_BETA}")
        } else {
            format!("SR_BH_steep {STEEPNESS}")
        };
        let labels = [
            "FracFemale_GP_1 0.5".to_owned(),
            format!("SR_LN(R0) {}", row(&[R0.ln()])),
            shape,
        ];
        section(
            "PARAMETERS\nNum Label Value",
            (1..)
                .zip(labels)
                .map(|(number, label)| format!("{number} {label}")),
        )
    }

    fn derived_quantities(&self, years: &[Year]) -> String {
        let (_, target) = self.at_spr_target();
        let benchmarks = [
            ("SSB_unfished", years[0].ssb),
            ("Recr_unfished", R0),
            (self.spelled("SSB_SPRtgt", "SSB_SPR"), target.ssb),
            (
                self.spelled("TotYield_SPRtgt", "Dead_Catch_SPR"),
                target.dead_catch(),
            ),
        ];
        let catches = years
            .iter()
            .filter(|year| year.year > END_YEAR)
            .map(|year| {
                let cv = 0.05 * f64::from(year.year - END_YEAR);
                format!(
                    "ForeCatch_{} {}",
                    year.year,
                    row(&[year.dead_catch(), cv * year.dead_catch()])
                )
            });
        let benchmarks = benchmarks.map(|(label, value)| format!("{label} {} 0", row(&[value])));
        section(
            "DERIVED_QUANTITIES\nSPR_ratio_basis: 1-SPR\nLabel Value StdDev",
            benchmarks.into_iter().chain(catches),
        )
    }

    fn distribution(&self) -> String {
        let share = |year, area, sex| self.recruit_share(year, area, sex);
        let settlement = |title: &str, year| {
            let age = self.settlement_age();
            let line = |area| format!("{0} {0} 1 {age} 0 {1}", area + 1, share(year, area, 0));
            section(
                &format!("{title}\nSettle# Area Settle_Month Age Time_w/in_seas Frac/sex"),
                (0..self.areas()).map(line),
            )
        };
        let old = self.compartments().map(|(area, sex)| {
            format!("1 {} {} {}", sex + 1, area + 1, share(BENCHMARK, area, sex))
        });
        let recruits = match self.old_layout {
            true => section(
                "RECRUITMENT_DIST_BENCHMARK_from_years: 2019 2020\nG_pattern Gender Area Value",
                old,
            ),
            false => {
                settlement("RECRUITMENT_DIST", END_YEAR)
                    + &settlement("RECRUITMENT_DIST_Bmark", BENCHMARK)
            }
        };
        let moves = [(0, 1), (1, 0), (0, 0), (1, 1)]
            .into_iter()
            .filter(|_| self.two_areas)
            .map(|(from, to)| {
                let shares = by_age(|age| {
                    if from == to {
                        1.0 - moving(from, age)
                    } else {
                        moving(from, age)
                    }
                });
                format!("1 {} {} {}", from + 1, to + 1, row(&shares))
            });
        recruits
            + &section(
                &format!("MOVEMENT\nSeas Source_area Dest_area {}", ages()),
                moves,
            )
    }

    fn time_series(&self, years: &[Year]) -> String {
        let columns = FLEET_NUMBERS
            .map(|number| format!("dead(B):_{number} retain(B):_{number} F:_{number}"))
            .join(" ");
        let males = if self.sex_change {
            " MaleSpawnBio_GP:1"
        } else {
            ""
        };
        let line = |area: usize, state: &Year| {
            let f = self.f(state.year);
            let spawners = self.spawners(
                state.year,
                &state.numbers,
                &self.total_mortality(state.year, f),
                Some(area),
            );
            let fleets = [0, 1].map(|fleet| match self.area_of(fleet) == area {
                true => row(&[state.catches[fleet][5], state.catches[fleet][4], f[fleet]]),
                false => "_ _ _".to_owned(),
            });
            let ssb = row(&[
                &[self.ssb(spawners)],
                &spawners[..1 + usize::from(self.sex_change)],
            ]
            .concat());
            format!(
                "{} {} {} {ssb} {}",
                area + 1,
                state.year,
                era(state.year),
                fleets.join(" ")
            )
        };
        let lines =
            (0..self.areas()).flat_map(|area| years.iter().map(move |state| line(area, state)));
        section(
            &format!(
                "TIME_SERIES Continuous_F\nArea Yr Era SpawnBio SpawnBio_GP:1{males} {columns}"
            ),
            lines,
        )
    }

    fn spawn_recruit(&self, years: &[Year]) -> String {
        let header = self.spelled(
            "year spawn_bio exp_recr adjusted pred_recr",
            "Yr SpawnBio exp_recr bias_adjusted pred_recr",
        );
        let line = |state: &Year| {
            let label = if state.year == VIRGIN {
                "Virg".to_owned()
            } else {
                state.year.to_string()
            };
            format!(
                "{label} {}",
                row(&[state.ssb, state.on_curve, state.expected, state.recruits])
            )
        };
        section(
            &format!(
                "SPAWN_RECRUIT Function: {}\n{header}",
                if self.ricker { 2 } else { 3 }
            ),
            years.iter().map(line),
        )
    }

    fn length_selectivity(&self) -> String {
        let mut lines = Vec::new();
        for ((fleet, number, sex), year) in self.gears().flat_map(|gear| {
            self.selectivity_years()
                .into_iter()
                .map(move |year| (gear, year))
        }) {
            let [met, kept, dying] = self.length_rows(year, fleet);
            let landed: Vec<f64> = met
                .iter()
                .zip(&kept)
                .map(|(met, kept)| met * kept)
                .collect();
            let dead: Vec<f64> = (0..met.len())
                .map(|bin| landed[bin] + (met[bin] - landed[bin]) * dying[bin])
                .collect();
            let rows = [
                ("Lsel", met),
                ("Keep", landed),
                ("Dead", dead),
                ("Ret", kept),
                ("Mort", dying),
            ];
            let printed = rows.into_iter().take(if self.old_layout { 3 } else { 5 });
            lines.extend(printed.map(|(factor, values)| {
                format!("{factor} {number} {year} {} _ {}", sex + 1, row(&values))
            }));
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

    fn age_rows(&self) -> String {
        let years = || [BENCHMARK].into_iter().chain(FIRST_YEAR..=self.last_year());
        // As in some versions, with weights from a file the forecast's fecundity is that of the end year.
        let mut lines: Vec<_> = years()
            .map(|year| {
                format!(
                    "Fecund NA {year} 1 _ {}",
                    row(&self.fecundity(year.min(END_YEAR)))
                )
            })
            .collect();
        for (fleet, number, sex) in self.gears() {
            let mut add = |factor: &str, year, values: &[f64]| {
                lines.push(format!(
                    "{factor} {number} {year} {} _ {}",
                    sex + 1,
                    row(values)
                ))
            };
            for year in self.selectivity_years() {
                add("Asel", year, &self.age_selectivity(year, fleet));
            }
            for year in years() {
                let rates = self.rates(year, fleet, sex);
                add("Asel2", year, &rates[0]);
                add(
                    "bodywt",
                    year,
                    &by_age(|age| {
                        if rates[0][age] > 0.0 {
                            rates[3][age] / rates[0][age]
                        } else {
                            1.0
                        }
                    }),
                );
            }
            let year = if self.new_limit.is_some() {
                self.last_year()
            } else {
                self.last_year().min(END_YEAR + 1)
            };
            let factors = [
                "sel_nums",
                "sel*ret_nums",
                "dead_nums",
                "sel*wt",
                "sel*ret*wt",
                "dead*wt",
            ];
            factors
                .into_iter()
                .zip(self.rates(year, fleet, sex))
                .for_each(|(factor, values)| add(factor, year, &values));
        }
        let header = self.spelled(
            "factor fleet year gender label",
            "Factor Fleet Yr Sex Label",
        );
        section(&format!("AGE_SELEX\n{header} {}", ages()), lines)
    }

    fn numbers_at_age(&self, years: &[Year]) -> String {
        let line = |(area, sex): (usize, usize), state: &Year| {
            let (start, z) = (
                &state.numbers[area][sex],
                self.total_mortality(state.year, self.f(state.year)),
            );
            let middle = by_age(|age| start[age] * (-0.5 * z[area][sex][age]).exp());
            let label = format!("{0} 1 {1} 1 {1} {2}", area + 1, sex + 1, state.year);
            format!("{label} B {}\n{label} M {}", row(start), row(&middle))
        };
        let header = self.spelled(
            "Area Bio_Pattern Gender SubMorph",
            "Area Bio_Pattern Sex Platoon",
        );
        let lines = self
            .compartments()
            .flat_map(|compartment| years.iter().map(move |state| line(compartment, state)));
        section(
            &format!("NUMBERS_AT_AGE\n{header} Morph Yr Beg/Mid {}", ages()),
            lines,
        )
    }

    fn biology(&self) -> String {
        let sexes = || 0..self.sexes();
        let bins = (1..).zip(lower_edges()).map(|(bin, edge)| {
            let weight = weight(edge + 2.5);
            format!(
                "{bin} {}",
                row(&[
                    edge,
                    edge + 2.5,
                    weight,
                    weight,
                    if self.eggs {
                        2e5 * weight * weight
                    } else {
                        weight
                    }
                ])
            )
        });
        let rates = |sex| row(&by_age(|age| mortality(sex, age)));
        let natural_mortality = match self.old_layout {
            true => section(
                &format!("Natural_Mortality\nBio_Pattern Gender {}", ages()),
                sexes().map(|sex| format!("1 {} {}", sex + 1, rates(sex))),
            ),
            false => section(
                &format!("Natural_Mortality\nArea Sex Yr {}", ages()),
                self.compartments().map(|(area, sex)| {
                    format!("{} {} {BENCHMARK} {}", area + 1, sex + 1, rates(sex))
                }),
            ),
        };
        let changes = (0..=LAST_AGE)
            .filter(|_| self.sex_change)
            .map(|age| format!("1 1 {age} {}", row(&[changing(age)])));
        let weights = sexes().flat_map(|sex| {
            let years = [BENCHMARK]
                .into_iter()
                .chain(END_YEAR + 1..=self.last_year())
                .filter(|&year| year == BENCHMARK || self.empirical_weights);
            years.map(move |year| {
                format!("{} {year} {}", sex + 1, row(&self.stock_weight(year, sex)))
            })
        });
        section(
            self.spelled(
                "BIOLOGY\nBin Low Mean_Size Wt_len_F Wt_len_M Fecundity",
                "BIOLOGY\nBin Len_lo Len_mean Wt_F Wt_M Fec",
            ),
            bins,
        ) + &natural_mortality
            + &section(
                "Biology_at_age_in_endyr\nSeas Sex int_Age Herma_Trans",
                changes,
            )
            + &section(
                &format!("MEAN_BODY_WT(Begin)\nMorph Yr {}", ages()),
                weights,
            )
    }

    /// Only the two lines that close each block of the key.
    fn lengths(&self) -> String {
        let block = |(subseason, sex): (usize, usize)| {
            let mean = by_age(|age| mean_length(sex, age as f64 + 0.5 * (subseason - 1) as f64));
            let sd = by_age(|age| 0.15 * mean[age]);
            format!(
                "#\n Seas: 1 Sub_Seas: {subseason} Morph: {}\nmean {}\nsdsize {}",
                sex + 1,
                row(&mean),
                row(&sd)
            )
        };
        let blocks = [1, 2]
            .into_iter()
            .flat_map(|subseason| (0..self.sexes()).map(move |sex| (subseason, sex)));
        section("AGE_LENGTH_KEY", blocks.map(block))
    }
}
