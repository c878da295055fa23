//! A made-up BAM run, worked out by BAM's own equations.

use super::r::*;

const KLB_IN_A_KG: f64 = 1.0 / 453.592_37;
const R0: f64 = 5e5;
const BIAS_CORRECTION: f64 = 1.15;
const STEEPNESS: f64 = 0.7;
const LOG_SLOPE: f64 = 1.6;

/// Coarse, so that its best point is far from the exact F.
const GRID_STEP: f64 = 0.02;

/// Two fleets that land, and one of dead discards.
const SELECTIVITY: [ByAge; 3] = [
    [0.05, 0.4, 1.0, 1.0],
    [0.2, 1.0, 0.8, 0.5],
    [1.0, 0.5, 0.1, 0.0],
];
const SHARES: [f64; 3] = [0.45, 0.35, 0.2];
const LAST_F: [f64; 3] = [0.3, 0.2, 0.15];

const APICAL_F: [f64; YEARS] = [0.2, 0.35, 0.5, 0.46];
const RECRUITS: [f64; YEARS] = [7e5, 3e5, 5.5e5, 4e5];

#[derive(Clone, Copy, PartialEq)]
pub enum Curve {
    BevertonHolt,
    Ricker,
    Mean,
}

#[derive(Clone, Copy)]
pub struct Bam {
    pub curve: Curve,
    pub first_age: usize,
    pub grid_points: usize,
    /// Whether the last year's mortality leaves out the first fleet.
    pub forgets: bool,
    /// Of the second fleet's fish in the last year, over the joint weights.
    pub heavier: f64,
    /// Those of the projection after its first year, in place of the curve's.
    pub projected_recruits: Option<f64>,
}

pub const USUAL: Bam = Bam {
    curve: Curve::BevertonHolt,
    first_age: 1,
    grid_points: 151,
    forgets: false,
    heavier: 1.0,
    projected_recruits: None,
};

fn sum(rates: [f64; 3]) -> ByAge {
    by_age(|age| {
        (0..3)
            .map(|fleet| rates[fleet] * SELECTIVITY[fleet][age])
            .sum()
    })
}

/// Each fleet's F at an apical F.
fn split(f: f64) -> [f64; 3] {
    SHARES.map(|share| f * share / highest(sum(SHARES)))
}

/// In thousands of pounds.
fn landings(year: Year, [first, second, _]: [f64; 3]) -> f64 {
    year.catch(sum([first, second, 0.0]), KG) * KLB_IN_A_KG
}

fn discards(year: Year, rates: [f64; 3]) -> f64 {
    year.catch(sum([0.0, 0.0, rates[2]]), KG) * KLB_IN_A_KG
}

/// Landings in thousands of pounds, from fish fished at an apical F.
pub fn landings_at(numbers: ByAge, f: f64) -> f64 {
    landings(
        Year {
            numbers,
            f: sum(split(f)),
        },
        split(f),
    )
}

fn unfished_ssb() -> f64 {
    Year::steady(R0, [0.0; AGES]).ssb()
}

impl Bam {
    fn recruits(&self, ssb: f64) -> f64 {
        let (d, h) = (ssb / unfished_ssb(), STEEPNESS);
        let relative = match self.curve {
            Curve::BevertonHolt => 0.8 * h * d / (0.2 * (1.0 - h) + (h - 0.2) * d),
            Curve::Ricker => d * (LOG_SLOPE * (1.0 - d)).exp(),
            Curve::Mean => 1.0,
        };
        BIAS_CORRECTION * R0 * relative
    }

    fn equilibrium(&self, f: f64) -> Year {
        let (x, h) = (spr(sum(split(f))), STEEPNESS);
        let relative = match self.curve {
            Curve::BevertonHolt => (BIAS_CORRECTION * 4.0 * h * x - 1.0 + h) / (5.0 * h - 1.0) / x,
            Curve::Ricker => (1.0 + (BIAS_CORRECTION * x).ln() / LOG_SLOPE) / x,
            Curve::Mean => BIAS_CORRECTION,
        };
        Year::steady(R0 * relative.max(0.0), sum(split(f)))
    }

    fn grid(&self) -> Vec<f64> {
        (0..self.grid_points)
            .map(|point| point as f64 * GRID_STEP)
            .collect()
    }

    fn best(&self, score: impl Fn(f64) -> f64) -> f64 {
        self.grid()
            .into_iter()
            .max_by(|&a, &b| score(a).total_cmp(&score(b)))
            .unwrap()
    }

    pub fn f_msy(&self) -> f64 {
        self.best(|f| landings(self.equilibrium(f), split(f)))
    }

    pub fn f_at_spr(&self, level: f64) -> f64 {
        self.best(|f| -(spr(sum(split(f))) - level).abs())
    }

    fn last_year(&self) -> Year {
        let first = if self.forgets { 0.0 } else { LAST_F[0] };
        Year {
            numbers: [RECRUITS[YEARS - 1], 3e5, 0.8e5, 1.2e5],
            f: sum([first, LAST_F[1], LAST_F[2]]),
        }
    }

    pub fn start(&self) -> ByAge {
        self.last_year().next(self.recruits(self.last_year().ssb()))
    }

    pub fn text(&self) -> String {
        let last = self.last_year();
        let grid = vector(&self.grid());
        let weights = by_age(|age| KG[age] * KLB_IN_A_KG);

        let file = list(&[
            ("info", self.info()),
            ("parms", self.parms()),
            ("spr.brps", self.proxies()),
            (
                "N.age",
                matrix(&[[last.numbers; YEARS].as_slice(), &[self.start()]].concat()),
            ),
            ("F.age", every_year(last.f)),
            ("Z.age", every_year(last.z())),
            (
                "size.age.fishery",
                list(&[(
                    "wholewgt.rec.kg",
                    every_year(KG.map(|kg| kg * self.heavier)),
                )]),
            ),
            (
                "sel.age",
                list(&[
                    ("sel.m.survey", every_year([1.0; AGES])),
                    ("sel.m.com", every_year(SELECTIVITY[0])),
                    ("sel.m.rec", every_year(SELECTIVITY[1])),
                ]),
            ),
            (
                "CLD.est.mats",
                list(&[(
                    "Dn.rec",
                    every_year(last.caught(sum([0.0, 0.0, LAST_F[2]]))),
                )]),
            ),
            ("t.series", self.by_year()),
            (
                "a.series",
                list(&[
                    (
                        "age",
                        format!("{}:{}", self.first_age, self.first_age + AGES - 1),
                    ),
                    ("wgt.mt", vector(&KG.map(|kg| kg / 1e3))),
                    ("wholewgt.wgted.L.klb", vector(&weights)),
                    ("wholewgt.wgted.D.klb", vector(&weights)),
                    (
                        "reprod",
                        vector(&by_age(|age| MATURITY[age] * KG[age] / 1e3)),
                    ),
                    ("M", vector(&M)),
                ]),
            ),
            ("eq.series", list(&[("F.eq", grid.clone())])),
            ("pr.series", list(&[("F.spr", grid)])),
            ("projection", self.projection()),
        ]);
        format!("### Read into R with x=dget('bam.rdat')\n\n{file}\n")
    }

    /// That of the curve, and the start of its parameters' names.
    fn names(&self) -> (&str, &str) {
        match self.curve {
            Curve::BevertonHolt => ("BH-steep", "BH"),
            Curve::Ricker => ("Ricker-steep", "Ricker"),
            Curve::Mean => ("Mean", "Mean"),
        }
    }

    fn info(&self) -> String {
        list(&[
            ("rec.model", format!("{:?}", self.names().0)),
            ("units.ssb", "\"metric tons\"".to_owned()),
        ])
    }

    fn parms(&self) -> String {
        let f = self.f_msy();
        let msy = self.equilibrium(f);

        numbers(&[
            ("styr", FIRST_YEAR.into()),
            ("endyr", 2019.0),
            ("spawn.time", SPAWNING_TIME),
            ("F.prop.L.com", SHARES[0]),
            ("F.prop.D.rec", SHARES[2]),
            ("F.prop.L.rec", SHARES[1]),
            ("Fend.mean", current_f()),
            ("R0", R0),
            ("SSB0", unfished_ssb() / 1e3),
            ("BH.steep", STEEPNESS),
            ("Ricker.steep", LOG_SLOPE),
            (&format!("{}.biascorr", self.names().1), BIAS_CORRECTION),
            ("Fmsy", f),
            ("msy.knum", 1.0),
            ("msy.klb", landings(msy, split(f))),
            ("Dmsy.klb", discards(msy, split(f))),
            ("SSBmsy", msy.ssb() / 1e3),
            ("msst", 0.8 * msy.ssb() / 1e3),
            ("Fend.Fmsy.mean", current_f() / f),
            ("SSBend.SSBmsy", self.last_year().ssb() / msy.ssb()),
        ])
    }

    fn proxies(&self) -> String {
        let f = self.f_at_spr(0.3);
        let recruits = RECRUITS[..3].iter().sum::<f64>() / 3.0;
        let proxy = Year::steady(recruits, sum(split(f)));

        numbers(&[
            ("F30", f),
            ("F40", self.f_at_spr(0.4)),
            ("R.F30", recruits),
            ("SSB.F30", proxy.ssb() / 1e3),
            ("L.F30.klb", landings(proxy, split(f))),
        ])
    }

    fn by_year(&self) -> String {
        let last = self.last_year();
        let own = [LAST_F[0], LAST_F[1] * self.heavier, 0.0];
        let series = |value| vector(&[value; YEARS]).replace(')', ", NA)");

        list(&[
            ("year", "2016:2020".to_owned()),
            ("F.full", vector(&APICAL_F)),
            ("F.com", series(LAST_F[0])),
            ("F.rec", series(LAST_F[1])),
            ("F.rec.D", series(LAST_F[2])),
            ("recruits", vector(&RECRUITS)),
            ("SSB", series(last.ssb() / 1e3)),
            ("total.L.klb", series(landings(last, own))),
            ("total.D.klb", series(discards(last, LAST_F))),
        ])
    }

    /// A year at the current F, and then three at 75% of F30.
    fn projection(&self) -> String {
        let later = 0.75 * self.f_at_spr(0.3);
        let rates = [current_f(), later, later, later];
        let mut numbers = self.start();
        let (mut recruits, mut ssb, mut landed) = (Vec::new(), Vec::new(), Vec::new());

        for f in rates {
            let year = Year {
                numbers,
                f: sum(split(f)),
            };
            recruits.push(numbers[0]);
            ssb.push(year.ssb() / 1e3);
            landed.push(landings(year, split(f)));
            numbers = year.next(self.projected_recruits.unwrap_or(self.recruits(year.ssb())));
        }

        list(&[
            ("year", "2020:2023".to_owned()),
            ("F.proj", vector(&rates)),
            ("R.proj", vector(&recruits)),
            ("SSB.proj", vector(&ssb)),
            ("L.klb.proj", vector(&landed)),
        ])
    }
}

fn current_f() -> f64 {
    APICAL_F[1..].iter().product::<f64>().cbrt()
}
