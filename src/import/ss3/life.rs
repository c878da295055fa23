//! The report's rates, put through the model's equations.

use ndarray::Array;

use super::layout::Layout;
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::combine;
use crate::import::grid::{BY_COMPARTMENT, BY_MORPH, BY_PLACE, Grid, Place};
use crate::model::{
    self, BySeason, CatchEquation, Compartment, Deaths, LifeHistory, Mortality, Seasons, Structure,
    Transitions, flat,
};
use crate::numeric::vector::add_scaled;

/// By season and compartment.
pub fn no_fishing(layout: &Layout) -> Grid<ByAge> {
    layout.shape.grid(BY_PLACE, |_| vec![0.0; layout.ages])
}

/// How the oldest fish are summed.
#[derive(Clone, Copy)]
pub enum Tail {
    Exact,
    /// As Stock Synthesis does. It follows them to three times the last age, and divides those left
    /// by 1 − e^(−Z), where Z is the last season's rate per real year.
    Approximate,
}

/// The mortality that fish live under, at the report's own ages. Rates are per year of the model,
/// and they and numbers of fish are by season and compartment.
pub struct Life<'a> {
    layout: &'a Layout,
    biology: model::Biology,
    /// x = p·δ·F
    fishing: BySeason,
    mortality: Mortality<f64>,
}

impl<'a> Life<'a> {
    /// For fish that the report has counted, which are followed only within their season.
    pub fn at_rates(layout: &'a Layout, natural: &Grid<ByAge>, fishing: &Grid<ByAge>) -> Self {
        Self::new(layout, life_history(layout, natural), fishing)
    }

    /// For recruits, which settle, change sex and move.
    pub fn of_recruits(layout: &'a Layout, biology: &Biology, fishing: &Grid<ByAge>) -> Self {
        let settled = by_class(layout, |place, age| {
            let settlement = layout.groups[place.group].settlement;
            f64::from((age, place.season) >= (settlement.age, settlement.season))
        });
        let transitions = (0..layout.shape.seasons)
            .map(|season| transitions(layout, biology, season))
            .collect();

        let history = LifeHistory {
            settled,
            transitions,
            ..life_history(layout, &biology.natural_mortality)
        };
        Self::new(layout, history, fishing)
    }

    fn new(layout: &'a Layout, history: LifeHistory, fishing: &Grid<ByAge>) -> Self {
        let biology = model::Biology::new(history);
        let fishing = by_class(layout, |place, age| {
            fishing[place][age] * biology.seasons.length(place.season)
        }) * &biology.settled;

        let deaths = Deaths {
            f: 1.0,
            per_f: flat(&fishing),
            first_class: 0,
        };
        let mut mortality = Mortality::new(fishing.len());
        mortality.update(&biology, [deaths]);

        Self {
            layout,
            biology,
            fishing,
            mortality,
        }
    }

    /// The numbers at the start of each season, for one recruit a year in these `shares`. Until it
    /// settles, it stands unchanged at the ages before.
    pub fn per_recruit(&self, shares: &Grid<f64>, tail: Tail) -> Grid<ByAge> {
        let structure = self.biology.structure;
        let recruits: Vec<f64> = (0..structure.compartments())
            .map(|compartment| shares[place_of(structure, 0, compartment)])
            .collect();

        let mut numbers = vec![0.0; structure.classes()];
        match tail {
            Tail::Exact => (self.biology).equilibrium_numbers(
                &recruits,
                &self.mortality.survival,
                &mut numbers,
            ),
            Tail::Approximate => self.add_up_cohort(&recruits, &mut numbers),
        }

        (self.layout.shape).grid(BY_PLACE, |place| self.at(place, &numbers).to_vec())
    }

    /// Adds to `numbers` those of one cohort in each year of its life, with the approximate tail.
    fn add_up_cohort(&self, recruits: &[f64], numbers: &mut [f64]) {
        let (structure, survival) = (self.biology.structure, &self.mortality.survival);
        let last_year = 3 * (structure.ages - 1);

        let mut cohort = vec![0.0; structure.classes()];
        for (compartment, &recruits) in recruits.iter().enumerate() {
            cohort[structure.class(0, compartment, 0)] = recruits;
        }

        for year in 0..=last_year {
            if year == last_year {
                self.stand_for_the_rest(&mut cohort);
            }

            self.biology.pass_seasons(&mut cohort, survival);
            add_scaled(numbers, 1.0, &cohort);
            self.biology.end_year(&mut cohort, survival);
        }
    }

    fn stand_for_the_rest(&self, cohort: &mut [f64]) {
        let structure = self.biology.structure;
        let (season, age) = (structure.seasons - 1, structure.ages - 1);
        let real_years = self.biology.seasons.length(season) * self.layout.year_length;

        for compartment in 0..structure.compartments() {
            let survival = self.mortality.survival[structure.class(season, compartment, age)];
            let dying = 1.0 - libm::pow(survival, 1.0 / real_years);

            cohort[structure.class(0, compartment, age)] /= dying;
        }
    }

    /// The share that lives through the season.
    pub fn survival(&self, place: Place, age: usize) -> f64 {
        self.at(place, &self.mortality.survival)[age]
    }

    /// The share that fishing kills in it.
    pub fn share_caught(&self, place: Place, age: usize) -> f64 {
        self.at(place, flat(&self.fishing))[age] * self.at(place, &self.mortality.exposure)[age]
    }

    /// By morph: those of the `numbers` that live to spawn.
    pub fn spawners(&self, numbers: &Grid<ByAge>) -> Grid<ByAge> {
        let layout = self.layout;
        let mut shares = Vec::new();
        self.mortality.spawning_output(&self.biology, &mut shares);

        let alive = layout.shape.grid(BY_COMPARTMENT, |place| {
            let at_start = &numbers[layout.at_spawning(place)];
            combine(at_start, self.at(place, &shares), |number, share| {
                number * share
            })
        });
        alive.totals(BY_MORPH)
    }

    /// A place's part of the model's values.
    fn at<'b>(&self, place: Place, by_class: &'b [f64]) -> &'b [f64] {
        let structure = self.biology.structure;
        let compartment = structure.index_of(Compartment {
            area: place.area,
            growth_group: place.group,
            sex: place.sex,
        });

        &by_class[structure.ages_of(place.season, compartment)]
    }
}

fn structure(layout: &Layout) -> Structure {
    Structure {
        first_age: 0,
        ages: layout.ages,
        plus_group: true,
        seasons: layout.shape.seasons,
        areas: layout.shape.areas,
        growth_groups: layout.shape.groups,
        sexes: layout.shape.sexes,
    }
}

fn place_of(structure: Structure, season: usize, compartment: usize) -> Place {
    let compartment = structure.compartment(compartment);

    Place {
        season,
        area: compartment.area,
        group: compartment.growth_group,
        sex: compartment.sex,
    }
}

fn by_class(layout: &Layout, value: impl Fn(Place, usize) -> f64) -> BySeason {
    let structure = structure(layout);

    Array::from_shape_fn(structure.shape(), |(season, compartment, age)| {
        value(place_of(structure, season, compartment), age)
    })
}

/// Of fish that have settled and stay where they are. With a fecundity of 1, their spawning output
/// is the share that live to spawn.
fn life_history(layout: &Layout, natural: &Grid<ByAge>) -> LifeHistory {
    let (structure, calendar) = (structure(layout), &layout.calendar);
    let seasons = Seasons(calendar.seasons.clone());
    let ones = Array::ones((structure.compartments(), structure.ages));
    let before_spawning = &ones * calendar.mortality_before_spawning;

    LifeHistory {
        structure,
        catch_equation: match layout.pope {
            true => CatchEquation::Pope,
            false => CatchEquation::Baranov,
        },
        natural_mortality: by_class(layout, |place, age| natural[place][age]),
        weight: Array::ones(structure.shape()),
        stock_weight: ones.clone(),
        fecundity: ones,
        // Only its season counts, since the shares are given.
        spawning_time: seasons.middle(calendar.spawning_season),
        m_before_spawning: Some(before_spawning.clone()),
        f_before_spawning: Some(before_spawning),
        settled: Array::ones(structure.shape()),
        transitions: vec![None; structure.seasons],
        seasons,
    }
}

fn transitions(layout: &Layout, biology: &Biology, season: usize) -> Option<Transitions> {
    let structure = structure(layout);
    let change = biology.sex_change.iter().find(|own| own.season == season);
    let routes: Vec<_> = (biology.movement.iter())
        .filter(|own| own.season == season)
        .collect();
    if change.is_none() && routes.is_empty() {
        return None;
    }

    let changing = |compartment, age: usize| {
        let place = place_of(structure, season, compartment);
        let change = change.filter(|change| change.from == place.sex);
        change.map_or(0.0, |change| change.share[place][age])
    };
    let moving = |compartment, to, age: usize| {
        let place = place_of(structure, season, compartment);
        let route = routes
            .iter()
            .find(|own| (own.from, own.to) == (place.area, to));
        route.map_or(0.0, |route| route.share[place][age])
    };

    Some(Transitions::new(structure, changing, moving))
}
