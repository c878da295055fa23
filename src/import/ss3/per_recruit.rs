//! What one recruit comes to in equilibrium, which ties a stock-recruit curve to a biology.

use super::layout::Layout;
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::{ROUNDING, dot};
use crate::import::grid::{BY_COMPARTMENT, BY_MORPH, BY_PLACE, Grid, Place};

/// The plus group is followed until this little of it is left, or for so many years.
const NEGLIGIBLE: f64 = 1e-9;
const LONGEST_LIFE: usize = 5_000;

/// By season and compartment.
pub fn no_fishing(layout: &Layout) -> Grid<ByAge> {
    layout.shape.grid(BY_PLACE, |_| vec![0.0; layout.ages])
}

/// With no fishing.
pub fn spawning_per_recruit(biology: &Biology, layout: &Layout) -> f64 {
    let fishing = no_fishing(layout);
    let life = Life {
        biology,
        fishing: &fishing,
        layout,
    };

    let spawners = life.spawners(&life.numbers(Tail::Exact));
    spawners
        .iter()
        .map(|(morph, numbers)| dot(numbers, &biology.fecundity[morph]))
        .sum()
}

/// How the oldest fish are summed.
#[derive(Clone, Copy, PartialEq)]
pub enum Tail {
    Exact,
    /// As Stock Synthesis does. It follows them to three times the last age, and divides those left
    /// by 1 − e^(−Z), where Z is the last season's rate per real year.
    Approximate,
}

/// The rates that a recruit lives under. `fishing` is a mortality, by season and compartment.
pub struct Life<'a> {
    pub biology: &'a Biology,
    pub fishing: &'a Grid<ByAge>,
    pub layout: &'a Layout,
}

impl Life<'_> {
    /// For each recruit, at the start of each season.
    pub fn numbers(&self, tail: Tail) -> Grid<ByAge> {
        let layout = self.layout;
        let last_age = layout.ages - 1;
        let mut numbers = layout.shape.grid(BY_PLACE, |_| vec![0.0; layout.ages]);
        let mut alive = layout.shape.grid(BY_COMPARTMENT, |_| 0.0);
        let mut reaching_last_age = 0.0;

        for years in 0..LONGEST_LIFE {
            let is_cut = tail == Tail::Approximate && years == 3 * last_age;
            if is_cut {
                self.stand_for_the_rest(&mut alive);
            }
            for season in 0..layout.shape.seasons {
                self.live_through(season, years, &mut alive, &mut numbers);
            }

            let left: f64 = alive.values().sum();
            if years < last_age {
                reaching_last_age = left;
            } else if is_cut || left <= NEGLIGIBLE * reaching_last_age {
                break;
            }
        }
        numbers
    }

    /// Takes the fish `alive` after so many `years` through a season, and counts them in `numbers`.
    fn live_through(
        &self,
        season: usize,
        years: usize,
        alive: &mut Grid<f64>,
        numbers: &mut Grid<ByAge>,
    ) {
        let age = years.min(self.layout.ages - 1);

        for (compartment, number) in alive.iter_mut() {
            let place = Place {
                season,
                ..compartment
            };
            let settlement = self.layout.groups[place.group].settlement;
            if years == settlement.age && season == settlement.season {
                *number += self.biology.recruit_share[place];
            }

            numbers[place][age] += *number;
            *number *= self.survival(place, age);
        }
        change_sex(alive, self.biology, season, age);
        migrate(alive, self.biology, season, age);
    }

    fn stand_for_the_rest(&self, alive: &mut Grid<f64>) {
        let layout = self.layout;
        let season = layout.shape.seasons - 1;
        let real_years = layout.calendar.seasons[season] * layout.year_length;

        for (compartment, number) in alive.iter_mut() {
            let survival = self.survival(
                Place {
                    season,
                    ..compartment
                },
                layout.ages - 1,
            );
            *number /= 1.0 - libm::pow(survival, 1.0 / real_years);
        }
    }

    fn survival(&self, place: Place, age: usize) -> f64 {
        let m = self.biology.natural_mortality[place][age];
        self.layout
            .survival(place.season, m, self.fishing[place][age])
    }

    /// By morph: those of the `numbers` that live to spawn.
    pub fn spawners(&self, numbers: &Grid<ByAge>) -> Grid<ByAge> {
        let natural = &self.biology.natural_mortality;
        alive_at_spawning(self.layout, numbers, natural, self.fishing).totals(BY_MORPH)
    }
}

/// By compartment, from `numbers` and rates of mortality that are by season too.
pub fn alive_at_spawning(
    layout: &Layout,
    numbers: &Grid<ByAge>,
    natural: &Grid<ByAge>,
    fishing: &Grid<ByAge>,
) -> Grid<ByAge> {
    layout.shape.grid(BY_COMPARTMENT, |compartment| {
        let place = layout.at_spawning(compartment);
        let mut alive = numbers[place].clone();
        for (age, number) in alive.iter_mut().enumerate() {
            *number *= layout.survival_to_spawning(natural[place][age], fishing[place][age]);
        }
        alive
    })
}

fn change_sex(alive: &mut Grid<f64>, biology: &Biology, season: usize, age: usize) {
    for change in biology
        .sex_change
        .iter()
        .filter(|change| change.season == season)
    {
        let before = alive.clone();
        for (place, number) in before.iter().filter(|(place, _)| place.sex == change.from) {
            let changing = number * change.share[place][age];
            alive[place] -= changing;
            alive[Place {
                sex: 1 - place.sex,
                ..place
            }] += changing;
        }
    }
}

fn migrate(alive: &mut Grid<f64>, biology: &Biology, season: usize, age: usize) {
    let before = alive.clone();
    for route in biology
        .movement
        .iter()
        .filter(|route| route.season == season)
    {
        for (place, number) in before.iter().filter(|(place, _)| place.area == route.from) {
            let moving = number * route.share[place][age];
            alive[place] -= moving;
            alive[Place {
                area: route.to,
                ..place
            }] += moving;
        }
    }
}

/// An equilibrium in Stock Synthesis counts age 0 as spawners, which a year's step cannot. The same
/// output is had by crediting it to the survivors a year later, exactly so where age 0 is not
/// fished. Returns its share of the whole.
pub fn defer_spawning_of_age_zero(biology: &mut Biology, layout: &Layout) -> f64 {
    let printed = biology.fecundity.clone();
    let before = spawning_per_recruit(biology, layout);
    forbid_spawning_of_age_zero(biology, layout);

    let share = 1.0 - spawning_per_recruit(biology, layout) / before;
    if share > ROUNDING {
        let life = Life {
            biology,
            fishing: &no_fishing(layout),
            layout,
        };
        let spawners = life.spawners(&life.numbers(Tail::Exact));

        for (place, spawners) in spawners.iter() {
            if let Some(age) = layout.barren_age(place.group)
                && spawners[age + 1] > 0.0
            {
                let output = printed[place][age] * spawners[age];
                biology.fecundity[place][age + 1] += output / spawners[age + 1];
            }
        }
    }
    share
}

pub fn forbid_spawning_of_age_zero(biology: &mut Biology, layout: &Layout) {
    for (place, fecundity) in biology.fecundity.iter_mut() {
        if let Some(age) = layout.barren_age(place.group) {
            fecundity[age] = 0.0;
        }
    }
}
