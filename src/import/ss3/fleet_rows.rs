//! One fleet's rows for one morph in one season, as settings by length or by age.

use super::rates::{FACTORS, Rates, by_age, in_ratio};
use super::shares::{Fates, as_size_limit};
use super::tables::Report;
use super::yearly::Key;
use crate::import::assessment::{ByAge, Gear, Growth};
use crate::import::digits::{constant, scaled};
use crate::import::grid::Place;
use crate::model::{LengthCurve, Schedule, Weights};

pub struct FleetRows<'a> {
    report: &'a Report<'a>,
    fleet: usize,
    place: Place,
    /// The report prints them for one year only.
    pub printed: Rates,
    /// The year whose selectivity `printed` holds. It is the last in which selectivity changes.
    pub printed_year: i32,
}

/// The rows that a year's selectivity is made of, to tell cheaply that it has not changed.
#[derive(PartialEq)]
pub struct Fingerprint(Vec<Option<Vec<f64>>>);

/// The fish met at each age for a unit of F, and their mean weight.
pub struct Realised {
    pub met: ByAge,
    pub weight: ByAge,
}

struct Discarding {
    retention: Schedule,
    release_mortality: Schedule,
}

impl<'a> FleetRows<'a> {
    pub fn new(report: &'a Report<'a>, fleet: usize, place: Place) -> Option<Self> {
        let keys = FACTORS.map(|factor| Key {
            factor,
            fleet,
            place,
        });
        let year = report.by_age.last_year(keys[0])?;

        let mut rows = Vec::new();
        for key in keys {
            rows.push(report.by_age.in_force(key, i32::MAX)?);
        }

        Some(Self {
            report,
            fleet,
            place,
            printed: Rates(rows.try_into().ok()?),
            printed_year: year.max(report.layout.start_year()),
        })
    }

    fn key<'k>(&self, factor: &'k str) -> Key<'k> {
        Key {
            factor,
            fleet: self.fleet,
            place: self.place,
        }
    }

    fn age_row(&self, factor: &str, year: i32) -> Option<ByAge> {
        self.report
            .by_age
            .in_force(self.key(factor), year.min(self.printed_year))
    }

    fn length_row(&self, factor: &str, year: i32) -> Option<Vec<f64>> {
        self.report
            .by_length
            .in_force(self.key(factor), year.min(self.printed_year))
    }

    /// A row that follows growth as well as selectivity.
    fn realised_row(&self, factor: &str, year: i32) -> Option<ByAge> {
        self.report.by_age.filled(self.key(factor), year)
    }

    pub fn fingerprint(&self, year: i32) -> Fingerprint {
        let ages = ["Asel", "Aret", "Amort"].map(|factor| self.age_row(factor, year));
        let lengths = ["Lsel", "Keep", "Dead"].map(|factor| self.length_row(factor, year));
        let realised = ["Asel2", "bodywt"].map(|factor| self.realised_row(factor, year));
        Fingerprint(ages.into_iter().chain(lengths).chain(realised).collect())
    }

    pub fn realised(&self, year: i32) -> Realised {
        let met = if self.report.layout.empirical_weights {
            self.age_row("Asel", year)
        } else {
            self.realised_row("Asel2", year)
        };
        let weight = self.realised_row("bodywt", year);

        Realised {
            met: met.unwrap_or_else(|| self.printed.met().to_vec()),
            weight: weight.unwrap_or_else(|| self.printed.mean_weight()),
        }
    }

    /// With all that depends on length left so.
    pub fn by_length(&self, year: i32, growth: &Growth) -> Option<Gear> {
        let age = self.age_row("Asel", year)?;
        // A model with no selectivity by length may print no such rows.
        let met = self.length_row("Lsel", year);
        let met = met.unwrap_or_else(|| vec![1.0; growth.lower_edges.len()]);

        let Discarding {
            retention,
            release_mortality,
        } = self.discarding_by_length(year, &met, &growth.lower_edges);
        let selectivity = match constant(&met) {
            Some(level) => by_age(scaled(&age, level)),
            None => Schedule {
                by_age: age,
                by_length: Some(LengthCurve::ByBin(met)),
            },
        };

        Some(Gear {
            selectivity,
            retention,
            release_mortality,
            weights: Weights::OfLength(growth.weight[self.place]),
        })
    }

    /// From the rows by age alone. Landed and discarded fish keep the printed year's weights
    /// relative to those met.
    pub fn by_age(&self, year: i32) -> Gear {
        let Realised { met, weight } = self.realised(year);
        let Discarding {
            retention,
            release_mortality,
        } = self.discarding_by_age(year);

        let weights = match self.printed.as_gear(&weight).weights {
            Weights::ByAge { landed, discarded } if !self.report.layout.empirical_weights => {
                let printed = self.printed.mean_weight();
                Weights::ByAge {
                    landed: in_ratio(&landed, &weight, &printed),
                    discarded: in_ratio(&discarded, &weight, &printed),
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

    fn discarding_by_length(&self, year: i32, met: &[f64], lower_edges: &[f64]) -> Discarding {
        let landed = self.length_row("Keep", year);
        let dead = self.length_row("Dead", year);
        let fates = Fates {
            met,
            landed: landed.as_deref().unwrap_or(met),
            dead: dead.as_deref().unwrap_or(met),
        };

        let retention = fates.retention(self.length_row("Ret", year));
        if constant(&retention) == Some(1.0) && constant(met).is_some() {
            return self.discarding_by_age(year);
        }

        let ages = self.report.layout.ages;
        let limit = as_size_limit(&retention, lower_edges);
        let mortality = fates.release_mortality(self.length_row("Mort", year));
        Discarding {
            retention: over_length(retention, limit, ages),
            release_mortality: over_length(mortality, None, ages),
        }
    }

    fn discarding_by_age(&self, year: i32) -> Discarding {
        let fates = self.printed.fates();

        Discarding {
            retention: self.share_by_age("Aret", year, |stated| fates.retention(stated)),
            release_mortality: self
                .share_by_age("Amort", year, |stated| fates.release_mortality(stated)),
        }
    }

    /// Only recent versions print it for each year. Their row is trusted where it agrees with what
    /// `recover` makes of the printed year's rates.
    fn share_by_age(
        &self,
        factor: &str,
        year: i32,
        recover: impl Fn(Option<ByAge>) -> ByAge,
    ) -> Schedule {
        let stated = self.age_row(factor, self.printed_year);
        let recovered = recover(stated.clone());
        let trusted = stated.as_ref() == Some(&recovered);

        by_age(
            self.age_row(factor, year)
                .filter(|_| trusted)
                .unwrap_or(recovered),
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
