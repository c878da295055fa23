//! A made-up run of spm: its input, and the output that its equations give.
//!
//! With its five replicates spm gives every year the mean recruits, so nothing here is random.

use std::fmt::Write;

use crate::support::Folder;

pub const START: usize = 2030;
pub const YEARS: usize = 14;
const AGES: usize = 5;

type ByAge = [f64; AGES];
type Numbers = [ByAge; 2];

const MATURITY: ByAge = [0.0, 0.1, 0.5, 0.9, 1.0];
const SPAWNING_WEIGHT: ByAge = [0.1, 0.3, 0.6, 0.9, 1.3];
const F_SHARES: [f64; 2] = [0.7, 0.3];

// By sex, and then by fishery.
const M: [f64; 2] = [0.25, 0.35];
const WEIGHT: [[ByAge; 2]; 2] = [
    [[0.2, 0.4, 0.7, 1.0, 1.4], [0.3, 0.5, 0.8, 1.1, 1.5]],
    [[0.2, 0.3, 0.5, 0.7, 0.8], [0.2, 0.4, 0.6, 0.8, 0.9]],
];
const SELECTIVITY: [[ByAge; 2]; 2] = [
    [[0.05, 0.3, 0.8, 1.0, 1.0], [0.0, 0.1, 0.4, 0.8, 1.0]],
    [[0.05, 0.2, 0.5, 0.7, 0.8], [0.0, 0.1, 0.2, 0.4, 0.6]],
];

#[derive(Clone)]
pub struct Run {
    pub sexes: usize,
    /// Of each sex, or of the two together.
    pub numbers: ByAge,
    pub recruits: Vec<f64>,
    pub catches: Vec<f64>,
    pub month: f64,
    pub sea_lion_prey: bool,
    pub constant_buffer: bool,
    pub author_share: f64,
    pub optimum_yield: f64,
    pub scalar: f64,
}

pub struct Year {
    pub catch: f64,
    pub ssb: f64,
    pub f: f64,
    pub biomass: f64,
    pub max_abc: f64,
    pub ofl: f64,
}

impl Default for Run {
    fn default() -> Self {
        Self {
            sexes: 1,
            numbers: [900.0, 700.0, 400.0, 200.0, 250.0],
            recruits: vec![500.0, 2000.0, 1000.0, 500.0],
            catches: vec![150.0, 120.0],
            month: 4.0,
            sea_lion_prey: false,
            constant_buffer: false,
            author_share: 1.0,
            optimum_yield: 2e6,
            scalar: 1.0,
        }
    }
}

fn row(values: &[f64]) -> String {
    let words: Vec<_> = values.iter().map(f64::to_string).collect();
    words.join(" ") + "\n"
}

/// Where a rising function passes 0, by halving.
fn root(function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, 5.0);
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        *(if function(middle) < 0.0 {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    low
}

impl Run {
    pub fn input(&self) -> Folder {
        Folder::new()
            .file("run/spm.dat", self.setup())
            .file("run/sole.prj", self.data())
    }

    pub fn folder(&self) -> Folder {
        self.input()
            .file("run/percentiles.out", self.percentiles())
            .file("run/alt_proj.out", self.means())
    }

    pub fn setup(&self) -> String {
        let catches = (START..).zip(&self.catches);
        let catches: String = catches
            .map(|(year, catch)| row(&[year as f64, *catch]))
            .collect();

        format!(
            "made_up\n3 # tier\n7\n1 2 3 4 5 6 7\n1 # TAC\n2\n1 # recruits\n0 0 1\n{YEARS}\n\
             5 # replicates\n{START}\n{}\n1 # species\n0 {}\nsole.prj\n1\n{}\n0.6\n1 1\n{catches}",
            self.catches.len(),
            self.optimum_yield / self.scalar,
            self.scalar,
        )
    }

    pub fn data(&self) -> String {
        let flags = [self.sea_lion_prey, self.constant_buffer].map(u8::from);
        let mut text = format!(
            "# Made up\nSole\n{} {}\n2\n{}\n0.11 # recent F\n{}\n0.4 0.35\n{}\n{AGES}\n",
            flags[0], flags[1], self.sexes, self.author_share, self.month
        );

        text += &row(&F_SHARES);
        text.extend(M[..self.sexes].iter().map(|&m| row(&[m; AGES])));
        text += &row(&MATURITY).repeat(self.sexes);
        text += &row(&SPAWNING_WEIGHT);
        for table in [WEIGHT, SELECTIVITY] {
            text.extend(
                table[..self.sexes]
                    .iter()
                    .flatten()
                    .map(|by_age| row(by_age)),
            );
        }
        text += &row(&self.numbers).repeat(self.sexes);

        let years = self.recruits.len();
        text + &format!("{years}\n") + &row(&self.recruits) + &row(&vec![400.0; years])
    }

    pub fn percentiles(&self) -> String {
        let equilibria = [0.0, self.f_at(0.4), self.f_at(0.35)]
            .map(|f| self.year(&self.equilibrium(f, 0), f, 0));
        let mut text = "\nSB0 SB40 SB35 MeanRec HarMeanRec Bnow\n1 1 1 1 1 1\n".to_owned();

        for scenario in 1..=7 {
            writeln!(text, "Alternative {scenario} Alternative  Stock: Sole").unwrap();
            let years = self.scenario(scenario);

            for (index, name) in ["Catch", "SSB", "F", "Biom"].into_iter().enumerate() {
                let value = |year: &Year| self.printed(year)[index];
                writeln!(text, "{name} Sole\nYear a b c d e Mean_{name} f g").unwrap();

                for (number, year) in (START..).zip(&years) {
                    let [unfished, abc, ofl] = equilibria.each_ref().map(value);
                    let mean = value(year);
                    text += &row(&[
                        number as f64,
                        unfished,
                        abc,
                        ofl,
                        mean,
                        mean,
                        mean,
                        mean,
                        0.0,
                    ]);
                }
                text += "\n";
            }
        }
        text
    }

    pub fn means(&self) -> String {
        let mut text = "Stock Alt Year Catch ABC OFL SSB TotBiom\n".to_owned();

        for scenario in 1..=7 {
            for (number, year) in (START..).zip(self.scenario(scenario)).skip(1) {
                let weights = [year.catch, year.max_abc, year.ofl, year.ssb, year.biomass];
                let printed = row(&weights.map(|weight| weight / self.scalar));
                write!(text, "Sole {scenario} {number} {printed}").unwrap();
            }
        }
        text
    }

    fn printed(&self, year: &Year) -> [f64; 4] {
        let by = self.scalar;
        [year.catch / by, year.ssb / by, year.f, year.biomass / by]
    }

    pub fn scenario(&self, scenario: usize) -> Vec<Year> {
        let mut numbers = [self.numbers.map(|count| count * self.sexes as f64 / 2.0); 2];
        let fixed = if scenario < 6 { YEARS } else { 1 };
        let mut years = Vec::new();

        for index in 0..YEARS {
            let f = match self.catches.get(index) {
                Some(&catch) if index < fixed => self.f_for(&numbers, catch),
                _ => self.rule(scenario, index, &numbers),
            };
            years.push(Year {
                max_abc: self.year(&numbers, self.rule(1, index, &numbers), 1).catch,
                ofl: self.year(&numbers, self.rule(6, index, &numbers), 1).catch,
                ..self.year(&numbers, f, 1)
            });
            numbers = self.survivors(&numbers, f, 1);
        }
        years
    }

    fn rule(&self, scenario: usize, index: usize, numbers: &Numbers) -> f64 {
        let b100 = self.year(&self.equilibrium(0.0, 1), 0.0, 1).ssb;
        let [f40, f35] = [0.4, 0.35].map(|spr| self.f_at(spr));
        let b40 = 0.4 * b100;
        let cutoff = if self.sea_lion_prey { 0.2 * b100 } else { 0.0 };

        let ramp = |top: f64, kink: f64, cutoff: f64| {
            root(|f| match self.year(numbers, f, 1).ssb {
                ssb if ssb < cutoff => f,
                ssb => f - top * ((ssb / kink - 0.05) / 0.95).clamp(0.0, 1.0),
            })
        };
        match scenario {
            2 => {
                let kink = if self.constant_buffer {
                    b40 * f35 / f40
                } else {
                    b40
                };
                let f = self.author_share * ramp(f40, kink, cutoff);
                f.min(self.f_for(numbers, self.optimum_yield))
            }
            3 => 0.11,
            4 => self.f_at(0.6),
            5 => 0.0,
            6 | 7 if scenario == 6 || index >= 3 => ramp(f35, b40, 0.0),
            _ => ramp(f40, b40, cutoff),
        }
    }

    fn f_for(&self, numbers: &Numbers, catch: f64) -> f64 {
        root(|f| self.year(numbers, f, 1).catch - catch)
    }

    pub fn f_at(&self, spr: f64) -> f64 {
        let ssb = |f| self.year(&self.equilibrium(f, 1), f, 1).ssb;
        root(|f| spr - ssb(f) / ssb(0.0))
    }

    /// Here and below, males die of the F of the sex `males_as`: their own at 1, the females' at 0.
    pub fn equilibrium(&self, f: f64, males_as: usize) -> Numbers {
        let mut numbers = [[0.0; AGES]; 2];
        for _ in 0..AGES {
            numbers = self.survivors(&numbers, f, males_as);
        }
        for (sex, by_age) in numbers.iter_mut().enumerate() {
            by_age[AGES - 1] /= 1.0 - (-self.z(sex, AGES - 1, f, males_as)).exp();
        }
        numbers
    }

    fn survivors(&self, numbers: &Numbers, f: f64, males_as: usize) -> Numbers {
        let mean = self.recruits.iter().sum::<f64>() / self.recruits.len() as f64;

        [0, 1].map(|sex| {
            let mut next = [0.0; AGES];
            next[0] = mean * self.sexes as f64 / 2.0;
            for (age, count) in numbers[sex].iter().enumerate() {
                next[(age + 1).min(AGES - 1)] += count * (-self.z(sex, age, f, males_as)).exp();
            }
            next
        })
    }

    fn z(&self, sex: usize, age: usize, f: f64, males_as: usize) -> f64 {
        let sex = sex.min(self.sexes - 1);
        let [first, second] = SELECTIVITY[sex.min(males_as)];
        M[sex] + f * (F_SHARES[0] * first[age] + F_SHARES[1] * second[age])
    }

    /// Without the limits.
    pub fn year(&self, numbers: &Numbers, f: f64, males_as: usize) -> Year {
        let (mut catch, mut ssb, mut biomass) = (0.0, 0.0, 0.0);
        let males = self.sexes - 1;

        for age in 0..AGES {
            let females = numbers[0][age] * SPAWNING_WEIGHT[age];
            let before_spawning = self.z(0, age, f, males_as) * (self.month - 1.0) / 12.0;
            ssb += females * MATURITY[age] * (-before_spawning).exp();
            biomass +=
                females + numbers[1][age] * (WEIGHT[males][0][age] + WEIGHT[males][1][age]) / 2.0;

            for (sex, like) in [(0, 0), (1, males)] {
                let z = self.z(sex, age, f, males_as);
                for (fishery, share) in F_SHARES.iter().enumerate() {
                    let rate = f * share * SELECTIVITY[like][fishery][age] / z;
                    catch +=
                        numbers[sex][age] * rate * (1.0 - (-z).exp()) * WEIGHT[like][fishery][age];
                }
            }
        }
        Year {
            catch,
            ssb,
            f,
            biomass,
            max_abc: 0.0,
            ofl: 0.0,
        }
    }
}
