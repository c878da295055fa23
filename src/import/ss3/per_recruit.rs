//! What one recruit comes to with no fishing, which ties a stock-recruit curve to a biology.

use std::collections::BTreeMap;

use ndarray::Array2;

use super::layout::Layout;
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::{ROUNDING, combine, dot};
use crate::model::{self, Structure};

/// The spawning output of one fish that enters on 1 January.
pub fn spawning_per_recruit(biology: &Biology, layout: &Layout) -> f64 {
    let (first_age, sexes) = (layout.settlement_age, layout.structure.sexes);
    let structure = Structure {
        first_age,
        ages: layout.structure.ages - first_age,
        ..layout.structure
    };
    let changing = |compartment: usize, age: usize| {
        let change = biology
            .sex_change
            .as_ref()
            .filter(|change| change.from == compartment % sexes);
        change.map_or(0.0, |change| change.share[first_age + age])
    };
    let routes: BTreeMap<_, _> = biology
        .movement
        .iter()
        .map(|route| ((route.from, route.to), &route.share))
        .collect();
    let moving = |compartment: usize, to: usize, age: usize| {
        routes
            .get(&(compartment / sexes, to))
            .map_or(0.0, |share| share[first_age + age])
    };
    let mixes = biology.sex_change.is_some() || !biology.movement.is_empty();
    let unread = Array2::zeros((structure.compartments(), structure.ages));
    let ones = model::BySeason::ones(structure.shape());
    let life = model::Biology::new(model::LifeHistory {
        structure,
        seasons: model::Seasons::equal(1),
        catch_equation: model::CatchEquation::Baranov,
        transitions: vec![mixes.then(|| model::Transitions::new(structure, changing, moving))],
        spawning_time: layout.spawning_time,
        m_before_spawning: None,
        f_before_spawning: None,
        natural_mortality: ones.clone(),
        weight: ones.clone(),
        settled: ones,
        stock_weight: unread.clone(),
        fecundity: unread,
    });
    let cells = |rows: Vec<&ByAge>| {
        rows.into_iter()
            .flat_map(|row| row[first_age..].to_vec())
            .collect::<Vec<f64>>()
    };
    let mortality = cells(biology.natural_mortality.iter().collect());
    let fecundity = cells(
        layout
            .compartments()
            .map(|(_, sex)| &biology.fecundity[sex])
            .collect(),
    );
    let survival: Vec<f64> = mortality.iter().map(|&rate| libm::exp(-rate)).collect();
    let mut numbers = vec![0.0; structure.classes()];
    life.equilibrium_numbers(&biology.recruit_share, &survival, &mut numbers);
    dot(
        &numbers,
        &combine(&fecundity, &mortality, |output, rate| {
            output * libm::exp(-layout.spawning_time * rate)
        }),
    )
}

/// The fish on 1 January for each that settles. Those that settle later in the year are counted back to its start
/// through the natural mortality that they skip.
pub fn recruits_per_settler(biology: &Biology, layout: &Layout) -> f64 {
    let settling =
        |rates: &ByAge| libm::exp(-rates[layout.settlement_age] * layout.settlement_time);
    1.0 / dot(
        &biology.recruit_share,
        &biology
            .natural_mortality
            .iter()
            .map(settling)
            .collect::<Vec<_>>(),
    )
}

/// An equilibrium in Stock Synthesis counts age 0 as spawners, which a year's step cannot. The same output is had by
/// crediting it to the survivors at age 1, exactly so where age 0 is not fished. Returns its share of the whole.
pub fn defer_spawning_of_age_zero(biology: &mut Biology, layout: &Layout) -> f64 {
    let before = spawning_per_recruit(biology, layout);
    let outputs = forbid_spawning_of_age_zero(biology);
    let share = 1.0 - spawning_per_recruit(biology, layout) / before;
    if share > ROUNDING {
        for ((fecundity, output), rates) in biology
            .fecundity
            .iter_mut()
            .zip(outputs)
            .zip(&biology.natural_mortality)
        {
            fecundity[1] +=
                output * libm::exp(rates[0] + layout.spawning_time * (rates[1] - rates[0]));
        }
    }
    share
}

/// Returns what age 0 had, by sex.
pub fn forbid_spawning_of_age_zero(biology: &mut Biology) -> Vec<f64> {
    biology
        .fecundity
        .iter_mut()
        .map(|fecundity| std::mem::take(&mut fecundity[0]))
        .collect()
}
