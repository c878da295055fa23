//! A fleet's catch at age for a unit of F: the form in which the report's rows and ours compare.

use super::shares::Fates;
use crate::import::assessment::{ByAge, Gear};
use crate::import::digits::combine;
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

/// For one morph in one season: fish met, landed and killed, and then the weight of each.
#[derive(Clone)]
pub struct Rates(pub [ByAge; 6]);

impl Rates {
    /// As a run will work them out.
    pub fn of(gear: &Gear, lengths: Option<&Lengths>) -> Self {
        let setup = GearSetup {
            selectivity: gear.selectivity.clone(),
            retention: gear.retention.clone(),
            release_mortality: gear.release_mortality.clone(),
            weights: gear.weights.clone(),
            lengths,
        };
        let gear = model::Gear::new(0, &[setup]);

        Self(std::array::from_fn(|row| {
            let catch = Catch {
                fate: [Fate::Encountered, Fate::Landed, Fate::Dead][row % 3],
                numbers: row < 3,
            };
            gear.per_f(catch).to_vec()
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

    pub fn fates(&self) -> Fates<'_> {
        let [met, landed, dead, ..] = &self.0;
        Fates { met, landed, dead }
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
            in_ratio(&to.0[row], &self.0[row], &from.0[row])
        }))
    }

    /// Scaled at each age to meet these fish, of this mean weight.
    pub fn meeting(&self, met: &[f64], mean_weight: &[f64]) -> Self {
        let weight = combine(met, mean_weight, |met, weight| met * weight);

        Self(std::array::from_fn(|row| match row {
            0..3 => in_ratio(&self.0[row], met, self.met()),
            _ => in_ratio(&self.0[row], &weight, self.met_weight()),
        }))
    }

    /// The settings by age that give these rates. `weight` serves where no fish of an age is met.
    pub fn as_gear(&self, weight: &[f64]) -> Gear {
        let (landed, discarded) = (0..self.met().len())
            .map(|age| self.landed_and_discarded_weight(age, weight[age]))
            .unzip();

        Gear {
            selectivity: by_age(self.met().to_vec()),
            retention: by_age(self.fates().retention(None)),
            release_mortality: by_age(self.fates().release_mortality(None)),
            weights: Weights::ByAge { landed, discarded },
        }
    }

    /// Of one fish. Where too few are landed or discarded to tell, it is that of any that is met.
    fn landed_and_discarded_weight(&self, age: usize, if_none_is_met: f64) -> (f64, f64) {
        let [met, landed, dead, met_weight, landed_weight, dead_weight] =
            self.0.each_ref().map(|row| row[age]);

        // A difference of rounded rows is noise unless it is a fair part of them.
        let mean =
            |total: f64, count: f64| (count > 1e-4 * met && total > 0.0).then(|| total / count);

        let of_any = mean(met_weight, met).unwrap_or(if_none_is_met);
        let of_landed = mean(landed_weight, landed);
        let of_killed = mean(dead_weight - landed_weight, dead - landed);
        let of_released = mean(met_weight - landed_weight, met - landed);

        (
            of_landed.unwrap_or(of_any),
            of_killed.or(of_released).unwrap_or(of_any),
        )
    }
}

pub fn by_age(by_age: ByAge) -> Schedule {
    Schedule {
        by_age,
        by_length: None,
    }
}

/// `values` times `new/old`, or as they are where `old` is zero.
pub fn in_ratio(values: &[f64], new: &[f64], old: &[f64]) -> Vec<f64> {
    let ratios = combine(new, old, |new, old| if old > 0.0 { new / old } else { 1.0 });
    combine(values, &ratios, |value, ratio| value * ratio)
}
