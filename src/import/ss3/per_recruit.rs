//! What one recruit comes to in equilibrium, which ties a stock-recruit curve to a biology.

use super::layout::Layout;
use super::life::{Life, Tail, no_fishing};
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::{ROUNDING, dot};
use crate::import::grid::Grid;

/// With no fishing.
pub fn spawning_per_recruit(biology: &Biology, layout: &Layout) -> f64 {
    (unfished_spawners(biology, layout).iter())
        .map(|(morph, numbers)| dot(numbers, &biology.fecundity[morph]))
        .sum()
}

/// For each recruit, by morph.
fn unfished_spawners(biology: &Biology, layout: &Layout) -> Grid<ByAge> {
    let life = Life::of_recruits(layout, biology, &no_fishing(layout));

    life.spawners(&life.per_recruit(&biology.recruit_share, Tail::Exact))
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
        for (place, spawners) in unfished_spawners(biology, layout).iter() {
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
