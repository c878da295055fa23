//! A made-up ASAP run, worked out by ASAP's own equations.

use super::r::*;

/// Each fleet's landed F, and its F of dead discards.
const F: [[ByAge; 2]; 2] = [
    [[0.01, 0.1, 0.3, 0.25], [0.04, 0.03, 0.0, 0.0]],
    [[0.05, 0.08, 0.02, 0.01], [0.03, 0.01, 0.0, 0.0]],
];
const DISCARD_KG: ByAge = [0.2, 0.6, 1.0, 1.5];
const NUMBERS: ByAge = [900.0, 400.0, 250.0, 300.0];
const STEEPNESS: f64 = 0.8;

#[derive(Clone, Copy)]
pub struct Asap {
    pub second_is_directed: bool,
    /// Whether mean F is weighted by biomass.
    pub weighted: bool,
    pub r0: f64,
}

pub const USUAL: Asap = Asap {
    second_is_directed: true,
    weighted: false,
    r0: 1000.0,
};

/// Of ages 2 to 4.
pub fn plain_mean(f: ByAge) -> f64 {
    f[1..].iter().sum::<f64>() / 3.0
}

pub fn last_year() -> Year {
    Year {
        numbers: NUMBERS,
        f: by_age(|age| F.as_flattened().iter().map(|part| part[age]).sum()),
    }
}

impl Asap {
    /// F at age, after 20 halvings of 0 to 5.
    pub fn fishing_at_spr(&self, level: f64) -> ByAge {
        let second = f64::from(self.second_is_directed);
        let landed = by_age(|age| F[0][0][age] + second * F[1][0][age]);
        let dead = by_age(|age| landed[age] + F[0][1][age] + second * F[1][1][age]);
        let at =
            |f: f64| by_age(|age| f * dead[age] / highest(landed) + (1.0 - second) * F[1][0][age]);

        let (mut low, mut high, mut middle) = (0.0, 5.0, 0.0);
        for _ in 0..20 {
            middle = (low + high) / 2.0;
            *(if spr(at(middle)) < level {
                &mut high
            } else {
                &mut low
            }) = middle;
        }
        at(middle)
    }

    fn printed(&self, f: ByAge) -> f64 {
        if !self.weighted {
            return plain_mean(f);
        }

        let [a, b, c, d] = by_age(|age| (-M[age] - f[age]).exp());
        let weights = [a * KG[1], b * KG[2], c / (1.0 - d) * KG[3]];
        (0..3).map(|age| weights[age] * f[age + 1]).sum::<f64>() / weights.iter().sum::<f64>()
    }

    fn unfished_ssb(&self) -> f64 {
        Year::steady(self.r0, [0.0; AGES]).ssb()
    }

    /// In the year after the last.
    pub fn start(&self) -> ByAge {
        let (d, h) = (last_year().ssb() / self.unfished_ssb(), STEEPNESS);
        last_year().next(self.r0 * 4.0 * h * d / (1.0 - h + d * (5.0 * h - 1.0)))
    }

    pub fn text(&self) -> String {
        let last = last_year();
        let directed = vector(&[1.0, self.second_is_directed.into()]);
        let catches = |part: usize, weight| {
            let by_fleet = [0, 1].map(|fleet| last.catch(F[fleet][part], weight));
            format!(
                "structure({}, dim = c(2L, 4L))",
                vector(&by_fleet.repeat(YEARS))
            )
        };

        list(&[
            ("info", "list(program = \"ASAP3\")".to_owned()),
            (
                "parms",
                "list(styr = 2016, endyr = 2019, nages = 4, nfleets = 2)".to_owned(),
            ),
            (
                "options",
                numbers(&[
                    ("isfecund", 0.0),
                    ("frac.yr.spawn", SPAWNING_TIME),
                    ("Freport.agemin", 2.0),
                    ("Freport.agemax", 4.0),
                    ("Freport.wtopt", if self.weighted { 3.0 } else { 1.0 }),
                ]),
            ),
            ("control.parms", list(&[("directed.fleet", directed)])),
            ("WAA.mats", weights()),
            ("M.age", every_year(M)),
            (
                "fecundity",
                every_year(by_age(|age| MATURITY[age] * KG[age])),
            ),
            ("N.age", every_year(NUMBERS)),
            ("F.age", every_year(last.f)),
            ("Z.age", every_year(last.z())),
            ("catch.pred", catches(0, KG)),
            ("discard.pred", catches(1, DISCARD_KG)),
            (
                "fleet.FAA",
                list(&[
                    ("FAA.directed.fleet1", every_year(F[0][0])),
                    ("FAA.discarded.fleet1", every_year(F[0][1])),
                    ("FAA.directed.fleet2", every_year(F[1][0])),
                    ("FAA.discarded.fleet2", every_year(F[1][1])),
                ]),
            ),
            ("tot.jan1.B", vector(&[2260.0; YEARS])),
            ("SSB", vector(&[last.ssb(); YEARS])),
            (
                "Fref",
                numbers(&[
                    ("F30", self.printed(self.fishing_at_spr(0.3))),
                    ("F40", self.printed(self.fishing_at_spr(0.4))),
                ]),
            ),
            (
                "SR.parms",
                numbers(&[
                    ("SR.S0", self.unfished_ssb()),
                    ("SR.R0", self.r0),
                    ("SR.steepness", STEEPNESS),
                ]),
            ),
        ])
    }
}

fn weights() -> String {
    list(&[
        ("WAA.catch.fleet1", every_year(KG)),
        ("WAA.catch.fleet2", every_year(KG)),
        ("WAA.catch.all", every_year(KG)),
        ("WAA.discard.fleet1", every_year(DISCARD_KG)),
        ("WAA.discard.fleet2", every_year(DISCARD_KG)),
        ("WAA.jan1", every_year(KG)),
    ])
}
