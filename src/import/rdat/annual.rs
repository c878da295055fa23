//! A stock with one season, area and sex, which is all that BAM and ASAP have.
//!
//! Units are those of an [`Assessment`], but lists by age start at the stock's first age.

use std::ops::RangeInclusive;

use super::Result;
use super::item::Item;
use crate::import::assessment::reference_points::ReferencePoints;
use crate::import::assessment::{
    Assessment, Biology, ByAge, Calendar, Conditions, Estimated, Fleet, Gear, GrowthGroup, History,
    Recruitment, Results, SpawningUnit,
};
use crate::import::digits::combine;
use crate::import::grid::{BY_COMPARTMENT, BY_MORPH, BY_PLACE, BY_SEASON_AND_MORPH, Shape};
use crate::model::{Curve, Population, Schedule, Weights};

const SHAPE: Shape = Shape {
    seasons: 1,
    areas: 1,
    groups: 1,
    sexes: 1,
};

/// The years and ages that were assessed.
#[derive(Clone, Copy)]
pub struct Frame {
    pub first_year: i32,
    /// After the first.
    pub last_year: i32,
    pub first_age: usize,
    /// At least 2.
    pub ages: usize,
}

impl Frame {
    pub fn new(parms: &Item, first_age: usize, ages: usize) -> Result<Self> {
        let first_year = parms.get("styr")?.year()?;
        let end = parms.get("endyr")?;
        let last_year = end.year()?;

        if last_year <= first_year {
            return Err(end.fault("is not after the first year"));
        }
        Ok(Self {
            first_year,
            last_year,
            first_age,
            ages,
        })
    }

    pub fn years(self) -> usize {
        (self.last_year - self.first_year) as usize + 1
    }

    pub fn last_row(self, matrix: &Item) -> Result<Vec<f64>> {
        matrix.in_year(self.last_year, self.ages)
    }

    pub fn history(self, quantity: Estimated, values: Vec<f64>) -> History {
        History {
            quantity,
            first_year: self.first_year,
            values,
        }
    }

    /// The list by age from 0, as an [`Assessment`] has it.
    pub fn padded(self, values: &[f64]) -> ByAge {
        [&vec![values[0]; self.first_age], values].concat()
    }
}

pub struct Annual {
    pub program: &'static str,
    pub basis: String,
    pub frame: Frame,
    pub recruit_lag: usize,
    pub spawning_time: f64,
    pub spawning_unit: SpawningUnit,
    pub natural_mortality: Vec<f64>,
    pub fecundity: Vec<f64>,
    pub stock_weight: Vec<f64>,
    pub curve: Curve,
    /// The assessment's own, where `curve` stands in for it.
    pub replaced_curve: Option<Curve>,
    pub recruit_multiplier: f64,
    /// In the year after the last.
    pub numbers: Vec<f64>,
    pub history: Vec<History>,
    pub mean_f_ages: Option<RangeInclusive<usize>>,
    pub fleets: Vec<AnnualFleet>,
    pub f_basis: String,
    pub results: ReferencePoints,
    pub notes: Vec<String>,
}

/// Its F is of fish that die.
pub struct AnnualFleet {
    pub name: String,
    pub f: f64,
    /// Whether the benchmarks move its F.
    pub scaled: bool,
    pub selectivity: Vec<f64>,
    pub retention: Vec<f64>,
    pub landed_weight: Vec<f64>,
    pub discard_weight: Vec<f64>,
}

impl From<Annual> for Assessment {
    fn from(stock: Annual) -> Self {
        let frame = stock.frame;
        let conditions = stock.conditions();

        Self {
            program: stock.program.to_owned(),
            basis: stock.basis,
            shape: SHAPE,
            ages: frame.first_age..=frame.first_age + frame.ages - 1,
            recruit_lag: stock.recruit_lag,
            calendar: Calendar::annual(stock.spawning_time),
            groups: vec![GrowthGroup::default()],
            pope: false,
            spawning_unit: stock.spawning_unit,
            year_length: 1.0,
            start_year: frame.last_year + 1,
            numbers: SHAPE.grid(BY_COMPARTMENT, |_| stock.numbers.clone()),
            history: stock.history,
            summary_age: Some(frame.first_age),
            mean_f_ages: stock.mean_f_ages,
            fleets: stock.fleets.iter().map(AnnualFleet::fleet).collect(),
            f_basis: stock.f_basis,
            years: vec![conditions],
            recruitment: Recruitment {
                curve: stock.curve,
                replaced_curve: stock.replaced_curve,
                multiplier: vec![stock.recruit_multiplier],
                multiplier_as_computed: None,
            },
            results: Results::ReferencePoints(Box::new(stock.results)),
            notes: stock.notes,
        }
    }
}

impl Annual {
    fn conditions(&self) -> Conditions {
        let by_age = |axes, values| SHAPE.grid(axes, |_| self.frame.padded(values));
        let gear =
            |fleet: &AnnualFleet| SHAPE.grid(BY_SEASON_AND_MORPH, |_| fleet.gear(self.frame));

        Conditions {
            biology: Biology {
                natural_mortality: by_age(BY_PLACE, &self.natural_mortality),
                fecundity: by_age(BY_MORPH, &self.fecundity),
                stock_weight: Some(by_age(BY_MORPH, &self.stock_weight)),
                recruit_share: SHAPE.grid(BY_COMPARTMENT, |_| 1.0),
                recruits_per_settler: 1.0,
                sex_change: Vec::new(),
                movement: Vec::new(),
            },
            growth: None,
            gear: self.fleets.iter().map(gear).collect(),
        }
    }
}

impl AnnualFleet {
    fn fleet(&self) -> Fleet {
        Fleet {
            name: self.name.clone(),
            area: 0,
            f: vec![self.f],
            scaled_without_landings: self.scaled,
        }
    }

    fn gear(&self, frame: Frame) -> Gear {
        let schedule = |values: &[f64]| Schedule {
            by_age: frame.padded(values),
            by_length: None,
        };

        Gear {
            selectivity: schedule(&self.selectivity),
            retention: schedule(&self.retention),
            release_mortality: schedule(&vec![1.0; frame.ages]),
            weights: Weights::ByAge {
                landed: frame.padded(&self.landed_weight),
                discarded: frame.padded(&self.discard_weight),
            },
        }
    }
}

/// Σ F × selectivity, from each fleet's F and selectivity.
pub fn f_at_age<'a>(
    ages: usize,
    fleets: impl IntoIterator<Item = (f64, &'a Vec<f64>)>,
) -> Vec<f64> {
    let mut total = vec![0.0; ages];
    for (f, selectivity) in fleets {
        total = combine(&total, selectivity, |sum, share| sum + f * share);
    }
    total
}

/// The numbers a year on, under total mortality `z`. The last age is a plus group.
pub fn next_year(numbers: &[f64], z: &[f64], recruits: f64) -> Vec<f64> {
    let mut next = vec![recruits];
    next.extend(combine(numbers, z, |n, z| n * libm::exp(-z)));

    let oldest = next.pop().unwrap_or_default();
    next[numbers.len() - 1] += oldest;
    next
}

pub fn recruits_of(Curve { form, r0, .. }: Curve, ssb: f64, ssb0: f64) -> f64 {
    let population = Population {
        areas: 0..1,
        form,
        ssb0,
        r0,
    };
    r0 * population.relative_recruits(ssb / ssb0)
}
