//! One fleet's rows for one sex, as settings by length or by age.

use super::rates::{FACTORS, Rates, by_age};
use super::shares::{Fates, as_size_limit};
use super::tables::Report;
use crate::import::assessment::{ByAge, Gear, Growth};
use crate::import::digits::{combine, constant};
use crate::model::{LengthCurve, Schedule, Weights};

pub struct FleetRows<'a> {
    report: &'a Report<'a>,
    fleet: usize,
    sex: usize,
    pub printed: Rates,
    /// The year whose selectivity `printed` holds. It is the last in which selectivity changes.
    pub printed_year: i32,
}

/// The rows that a year's selectivity is made of, to tell cheaply that it has not changed.
#[derive(PartialEq)]
pub struct Fingerprint(Vec<Option<Vec<f64>>>);

impl<'a> FleetRows<'a> {
    pub fn new(report: &'a Report<'a>, fleet: usize, sex: usize) -> Option<Self> {
        let printed_year = report
            .by_age
            .last_year((FACTORS[0], fleet, sex))?
            .max(report.layout.start_year());
        Some(Self {
            report,
            fleet,
            sex,
            printed: Rates::printed(report, fleet, sex)?,
            printed_year,
        })
    }

    fn age_row(&self, factor: &str, year: i32) -> Option<ByAge> {
        self.report
            .by_age
            .in_force((factor, self.fleet, self.sex), year.min(self.printed_year))
    }

    fn length_row(&self, factor: &str, year: i32) -> Option<Vec<f64>> {
        self.report
            .by_length
            .in_force((factor, self.fleet, self.sex), year.min(self.printed_year))
    }

    /// A row that follows growth as well as selectivity.
    fn realised_row(&self, factor: &str, year: i32) -> Option<ByAge> {
        self.report
            .by_age
            .filled((factor, self.fleet, self.sex), year)
    }

    pub fn fingerprint(&self, year: i32) -> Fingerprint {
        let ages = ["Asel", "Aret", "Amort"].map(|factor| self.age_row(factor, year));
        let lengths = ["Lsel", "Keep", "Dead"].map(|factor| self.length_row(factor, year));
        let realised = ["Asel2", "bodywt"].map(|factor| self.realised_row(factor, year));
        Fingerprint(ages.into_iter().chain(lengths).chain(realised).collect())
    }

    /// The fish met at each age in `year`, and their mean weight.
    pub fn realised(&self, year: i32) -> (ByAge, ByAge) {
        let met = if self.report.layout.empirical_weights {
            self.age_row("Asel", year)
        } else {
            self.realised_row("Asel2", year)
        };
        let weight = self.realised_row("bodywt", year);
        (
            met.unwrap_or_else(|| self.printed.met().to_vec()),
            weight.unwrap_or_else(|| self.printed.mean_weight()),
        )
    }

    /// With all that depends on length left so.
    pub fn by_length(&self, year: i32, growth: &Growth) -> Option<Gear> {
        let age = self.age_row("Asel", year)?;
        // A model with no selectivity by length may print no such rows.
        let met = self
            .length_row("Lsel", year)
            .unwrap_or_else(|| vec![1.0; growth.lower_edges.len()]);
        let or_all = |factor| self.length_row(factor, year).unwrap_or_else(|| met.clone());
        let fates = Fates {
            met: &met,
            landed: &or_all("Keep"),
            dead: &or_all("Dead"),
        };
        let retention = fates.retention(self.length_row("Ret", year));
        let (retention, release_mortality) =
            if constant(&retention) == Some(1.0) && constant(&met).is_some() {
                self.fates_by_age(year)
            } else {
                let limit = as_size_limit(&retention, &growth.lower_edges);
                let mortality = fates.release_mortality(self.length_row("Mort", year));
                (
                    over_length(retention, limit, age.len()),
                    over_length(mortality, None, age.len()),
                )
            };
        let selectivity = match constant(&met) {
            Some(level) => by_age(age.iter().map(|share| share * level).collect()),
            None => Schedule {
                by_age: age,
                by_length: Some(LengthCurve::ByBin(met)),
            },
        };
        Some(Gear {
            selectivity,
            retention,
            release_mortality,
            weights: Weights::OfLength(growth.weight[self.sex]),
        })
    }

    /// From the rows by age alone. Landed and discarded fish keep the printed year's weights relative to those met.
    pub fn by_age(&self, year: i32) -> Gear {
        let (met, weight) = self.realised(year);
        let (retention, release_mortality) = self.fates_by_age(year);
        let weights = match self.printed.as_gear(&weight).weights {
            Weights::ByAge { landed, discarded } if !self.report.layout.empirical_weights => {
                let change = combine(&weight, &self.printed.mean_weight(), |new, old| {
                    if old > 0.0 { new / old } else { 1.0 }
                });
                let changed =
                    |weights: &[f64]| combine(weights, &change, |weight, change| weight * change);
                Weights::ByAge {
                    landed: changed(&landed),
                    discarded: changed(&discarded),
                }
            }
            _ => Weights::ByAge {
                landed: weight.clone(),
                discarded: weight,
            },
        };
        Gear {
            selectivity: by_age(met),
            retention,
            release_mortality,
            weights,
        }
    }

    /// Retention and release mortality. Only recent versions print them by age for each year.
    fn fates_by_age(&self, year: i32) -> (Schedule, Schedule) {
        let [met, landed, dead, ..] = &self.printed.0;
        let fates = Fates { met, landed, dead };
        let in_year = |factor, recover: &dyn Fn(Option<ByAge>) -> ByAge| {
            let stated = self.age_row(factor, self.printed_year);
            let recovered = recover(stated.clone());
            let trusted = stated.as_ref() == Some(&recovered);
            by_age(
                self.age_row(factor, year)
                    .filter(|_| trusted)
                    .unwrap_or(recovered),
            )
        };
        (
            in_year("Aret", &|stated| fates.retention(stated)),
            in_year("Amort", &|stated| fates.release_mortality(stated)),
        )
    }
}

fn over_length(values: Vec<f64>, curve: Option<LengthCurve>, ages: usize) -> Schedule {
    match constant(&values) {
        Some(level) => by_age(vec![level; ages]),
        None => Schedule {
            by_age: vec![1.0; ages],
            by_length: curve.or(Some(LengthCurve::ByBin(values))),
        },
    }
}
