//! A fleet's catch at age for a unit of F: the form in which the report's rows and ours are compared.

use super::shares::Fates;
use super::tables::Report;
use crate::import::assessment::{ByAge, Gear};
use crate::import::digits::{combine, dot};
use crate::model::{self, Catch, Fate, GearSetup, Lengths, Schedule, Weights};

/// The factors of AGE_SELEX, in the order of [`Rates`].
pub const FACTORS: [&str; 6] = [
    "sel_nums",
    "sel*ret_nums",
    "dead_nums",
    "sel*wt",
    "sel*ret*wt",
    "dead*wt",
];

/// For one sex: fish met, landed and killed, and then the weight of each.
#[derive(Clone)]
pub struct Rates(pub [ByAge; 6]);

impl Rates {
    /// The report prints them for one year only.
    pub fn printed(report: &Report, fleet: usize, sex: usize) -> Option<Self> {
        let rows: Option<Vec<_>> = FACTORS
            .iter()
            .map(|factor| report.by_age.in_force((factor, fleet, sex), i32::MAX))
            .collect();
        rows?.try_into().ok().map(Self)
    }

    /// As a run will work them out.
    pub fn of(gear: &Gear, lengths: Option<&Lengths>) -> Self {
        let Gear {
            selectivity,
            retention,
            release_mortality,
            weights,
        } = gear.clone();
        let gear = model::Gear::new(
            0,
            &[GearSetup {
                selectivity,
                retention,
                release_mortality,
                weights,
                lengths,
            }],
        );
        let fates = [Fate::Encountered, Fate::Landed, Fate::Dead];
        Self(std::array::from_fn(|row| {
            gear.per_f(Catch {
                fate: fates[row % 3],
                numbers: row < 3,
            })
            .to_vec()
        }))
    }

    pub fn met(&self) -> &[f64] {
        &self.0[0]
    }

    pub fn dead(&self) -> &[f64] {
        &self.0[2]
    }

    pub fn met_weight(&self) -> &[f64] {
        &self.0[3]
    }

    /// The mean weight of a fish that is met; zero where none is.
    pub fn mean_weight(&self) -> ByAge {
        combine(self.met_weight(), self.met(), |weight, met| {
            if met > 0.0 { weight / met } else { 0.0 }
        })
    }

    /// Changed in the proportion that `to` bears to `from`.
    pub fn shifted(&self, from: &Self, to: &Self) -> Self {
        Self(std::array::from_fn(|row| {
            let correction = combine(&self.0[row], &from.0[row], |own, from| {
                if from > 0.0 { own / from } else { 1.0 }
            });
            combine(&to.0[row], &correction, |to, correction| to * correction)
        }))
    }

    /// The settings by age that give these rates. `weight` serves where no fish of an age is caught.
    pub fn as_gear(&self, weight: &[f64]) -> Gear {
        let [met, landed, dead, met_weight, landed_weight, dead_weight] = &self.0;
        let fates = Fates { met, landed, dead };
        let mean = |age: usize, total: f64, count: f64| {
            // A difference of rounded rows is noise unless it is a fair part of them.
            (count > 1e-4 * met[age] && total > 0.0).then(|| total / count)
        };
        let any = |age: usize| mean(age, met_weight[age], met[age]).unwrap_or(weight[age]);
        let of_landed =
            |age: usize| mean(age, landed_weight[age], landed[age]).unwrap_or_else(|| any(age));
        let of_discarded = |age: usize| {
            let beyond_landed = |weight: &ByAge, count: &ByAge| {
                mean(
                    age,
                    weight[age] - landed_weight[age],
                    count[age] - landed[age],
                )
            };
            beyond_landed(dead_weight, dead)
                .or(beyond_landed(met_weight, met))
                .unwrap_or_else(|| any(age))
        };
        let ages = 0..met.len();
        Gear {
            selectivity: by_age(met.clone()),
            retention: by_age(fates.retention(None)),
            release_mortality: by_age(fates.release_mortality(None)),
            weights: Weights::ByAge {
                landed: ages.clone().map(of_landed).collect(),
                discarded: ages.map(of_discarded).collect(),
            },
        }
    }
}

pub fn by_age(by_age: ByAge) -> Schedule {
    Schedule {
        by_age,
        by_length: None,
    }
}

/// The relative error that taking `ours` for `theirs` could put into a catch from `numbers`, with no errors cancelling.
pub fn misfit(ours: &[f64], theirs: &[f64], numbers: &[f64]) -> f64 {
    let error = dot(
        &combine(ours, theirs, |ours, theirs| (ours - theirs).abs()),
        numbers,
    );
    if error == 0.0 {
        0.0
    } else {
        error / dot(theirs, numbers).abs()
    }
}
