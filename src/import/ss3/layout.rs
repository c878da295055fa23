//! The shape of the model: its years, seasons, ages, areas, morphs and fleets.

use std::ops::RangeInclusive;

use super::calendar;
use super::document::{Document, Section, Table};
use super::fleets::{self, FleetEntry};
use super::groups::{self, Group};
use super::series::TimeSeries;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Calendar, GrowthGroup};
use crate::import::grid::{Place, Shape};
use crate::limits;

pub struct Layout {
    pub shape: Shape,
    /// How many there are, from age 0.
    pub ages: usize,
    /// The first year of the assessment.
    pub first_year: i32,
    /// The forecast's years, or else the last year of the assessment alone.
    pub years: RangeInclusive<i32>,
    pub has_forecast: bool,
    pub calendar: Calendar,
    /// The model's year in real years, which is the unit of its printed rates.
    pub year_length: f64,
    pub groups: Vec<Group>,
    pub fleets: Vec<FleetEntry>,
    pub predators: Vec<String>,
    pub pope: bool,
    /// Whether weights at age were read from a file, in place of a growth curve.
    pub empirical_weights: bool,
}

impl Layout {
    pub fn read(document: &Document, series: &TimeSeries) -> Result<Self, Diagnostic> {
        let definitions = document.require("DEFINITIONS")?;
        let calendar = calendar::read(definitions, series.spawning_season)?;

        let numbers = document.require("NUMBERS_AT_AGE")?.table(&["Area"])?;
        let groups = groups::read(document, &numbers, &calendar)?;
        let ages = count_ages(&numbers, &groups)?;
        let forecast_years = series.forecast_years();

        Ok(Self {
            shape: Shape {
                seasons: calendar.seasons.len(),
                areas: series.areas,
                groups: groups.len(),
                sexes: groups[0].morphs.len(),
            },
            ages,
            first_year: series.first_year,
            has_forecast: forecast_years.is_some(),
            years: forecast_years.unwrap_or(series.end_year..=series.end_year),
            calendar,
            year_length: calendar::year_length(definitions)?,
            groups,
            fleets: fleets::fishing(definitions, series)?,
            predators: fleets::predators(definitions),
            pope: document.require("TIME_SERIES")?.mentions("Pope"),
            empirical_weights: has_empirical_weights(document, definitions),
        })
    }

    pub fn start_year(&self) -> i32 {
        *self.years.start()
    }

    pub fn last_year(&self) -> i32 {
        *self.years.end()
    }

    /// The year that labels the averages used for benchmarks.
    pub fn benchmark_year(&self) -> i32 {
        self.first_year - 3
    }

    pub fn virgin_year(&self) -> i32 {
        self.first_year - 2
    }

    /// The group and sex of the morph with this number.
    pub fn morph(&self, number: usize) -> Option<Place> {
        for (group, entry) in self.groups.iter().enumerate() {
            if let Some(sex) = entry.morphs.iter().position(|&morph| morph == number) {
                return Some(Place {
                    group,
                    sex,
                    ..Place::default()
                });
            }
        }
        None
    }

    pub fn at_spawning(&self, place: Place) -> Place {
        Place {
            season: self.calendar.spawning_season,
            ..place
        }
    }

    pub fn at_settlement(&self, place: Place) -> Place {
        Place {
            season: self.groups[place.group].settlement.season,
            ..place
        }
    }

    /// A printed F as a rate per year of the model. Under Pope's approximation it is printed as the
    /// share taken in the season.
    pub fn rate_of(&self, printed_f: f64, season: usize) -> f64 {
        if self.pope {
            printed_f / self.calendar.seasons[season]
        } else {
            printed_f * self.year_length
        }
    }

    /// A year class enters the stock in the first year in which any of it settles.
    pub fn recruit_lag(&self) -> usize {
        let lags = self.groups.iter().map(|group| group.settlement.lag);
        lags.min().unwrap_or(0)
    }

    /// All fish of one year class have one age in the stock. Stock Synthesis can give them several,
    /// as when fish that settle on either side of 1 January both do so at age 0.
    pub fn age_shift(&self, group: usize) -> isize {
        let settlement = self.groups[group].settlement;
        let stock_age = self.first_age() + settlement.lag - self.recruit_lag();
        stock_age as isize - settlement.age as isize
    }

    /// The lowest that makes no group younger than the report has it, but no more than the lag.
    fn first_age(&self) -> usize {
        let lag = self.recruit_lag();
        let ages_on_entry = self.groups.iter().map(|group| {
            let settlement = group.settlement;
            (settlement.age + lag).saturating_sub(settlement.lag)
        });
        ages_on_entry.max().unwrap_or(0).min(lag)
    }

    pub fn stock_ages(&self) -> RangeInclusive<usize> {
        let shifts = (0..self.groups.len()).map(|group| self.age_shift(group));
        let last = (self.ages - 1).saturating_add_signed(shifts.max().unwrap_or(0));
        self.first_age()..=last
    }

    /// The report's age of the fish that come of the year's own spawning, and so cannot spawn.
    pub fn barren_age(&self, group: usize) -> Option<usize> {
        let age = 0_usize.checked_add_signed(-self.age_shift(group));
        age.filter(|_| self.recruit_lag() == 0)
    }

    pub fn growth_groups(&self) -> Vec<GrowthGroup> {
        let mut groups = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            groups.push(GrowthGroup {
                name: group.name(&self.groups),
                age_shift: self.age_shift(index),
                settlement_season: group.settlement.season,
                years_to_settlement: group.settlement.lag - self.recruit_lag(),
            });
        }
        groups
    }
}

/// From NUMBERS_AT_AGE.
fn count_ages(numbers: &Table, groups: &[Group]) -> Result<usize, Diagnostic> {
    let ages = numbers.header.len() - numbers.column(&["0"])?;

    for group in groups {
        let age = group.settlement.age;
        if ages > limits::AGES || ages < age + 3 {
            return Err(numbers.damaged(format!("has {ages} ages, with recruits at age {age}")));
        }
    }
    Ok(ages)
}

fn has_empirical_weights(document: &Document, definitions: Section) -> bool {
    let weights = document.section("MEAN_BODY_WT(Begin)");

    weights.is_some_and(|section| section.mentions("wtatage"))
        || definitions.labelled_number("Empirical_wt_at_age(0,1)") == Some(1.0)
}
