//! The data file as a stock and its fleets.

use super::data::{Data, Sex};
use super::habits::mean;
use crate::import::assessment::{
    Assessment, Biology, ByAge, Calendar, Conditions, Estimated, Fleet, Gear, GrowthGroup, History,
    Recruitment, Results, SpawningUnit,
};
use crate::import::digits::{combine, dot, scaled};
use crate::import::grid::{BY_COMPARTMENT, BY_MORPH, FEMALE, Grid, Shape};
use crate::model::{Curve, CurveForm, Schedule, Weights};

const BASIS: &str = "spm is told neither the ages nor the years of the past. So ages are numbered \
                     from 1, and the history is dated as if its last recruits came in the year \
                     before the start, which may be too late. As in spm, `biomass` has females at \
                     their spawning weight and males at their weight in the catch.";

const F_BASIS: &str = "Each `f` is the fishery's share of F, so `effort` is spm's F.";

pub fn assessment(
    data: &Data,
    start_year: i32,
    results: Results,
    mut notes: Vec<String>,
) -> Assessment {
    let shape = Shape {
        seasons: 1,
        areas: 1,
        groups: 1,
        sexes: data.sexes.len(),
    };
    let recruits = scaled(&data.recruits, shape.sexes as f64);
    let recruitment = constant(mean(&recruits));
    let history = history(data, recruits, start_year, &mut notes);

    Assessment {
        program: "an assessment as input to spm".to_owned(),
        basis: format!("The stock is {}. {BASIS}", data.name),
        shape,
        ages: 1..=data.maturity.len(),
        recruit_lag: 1,
        calendar: Calendar::annual(data.spawning_time),
        groups: vec![GrowthGroup::default()],
        pope: false,
        spawning_unit: SpawningUnit::Weight,
        year_length: 1.0,
        start_year,
        numbers: shape.grid(BY_COMPARTMENT, |place| {
            data.sexes[place.sex].numbers.clone()
        }),
        history,
        summary_age: None,
        mean_f_ages: None,
        fleets: fleets(&data.f_shares),
        f_basis: F_BASIS.to_owned(),
        years: vec![Conditions {
            biology: biology(data, shape),
            growth: None,
            gear: gear(data, shape),
        }],
        recruitment,
        results,
        notes,
    }
}

fn constant(recruits: f64) -> Recruitment {
    Recruitment {
        curve: Curve {
            form: CurveForm::Constant,
            r0: recruits,
            ssb0: None,
        },
        replaced_curve: None,
        multiplier: vec![1.0],
        multiplier_as_computed: None,
    }
}

/// Each SSB stands a year before the recruits that it spawned.
fn history(data: &Data, recruits: Vec<f64>, start: i32, notes: &mut Vec<String>) -> Vec<History> {
    let first_year = start - recruits.len() as i32;
    let mut history = vec![History {
        quantity: Estimated::Recruits,
        first_year,
        values: recruits,
    }];

    // Tier 3 makes no use of these, so a list in other units goes unnoticed in spm.
    let now = dot(&data.sexes[FEMALE].numbers, &fecundity(data));
    let in_scale = |spawners: &Vec<f64>| (now / 30.0..now * 30.0).contains(&mean(spawners));

    let cause = match &data.spawners {
        Some(spawners) if in_scale(spawners) => {
            history.push(History {
                quantity: Estimated::Ssb,
                first_year: first_year - 1,
                values: spawners.clone(),
            });
            return history;
        }
        Some(_) => "it is out of scale with the numbers and weights",
        None => "more values are listed than there are recruits",
    };
    notes.push(format!(
        "Past SSB is left out of the history, since {cause}."
    ));
    history
}

fn fleets(f_shares: &[f64]) -> Vec<Fleet> {
    let fleet = |(number, &share)| Fleet {
        name: match f_shares.len() {
            1 => "fishery".to_owned(),
            _ => format!("fishery_{number}"),
        },
        area: 0,
        f: vec![share],
        scaled_without_landings: false,
    };
    (1..).zip(f_shares).map(fleet).collect()
}

fn biology(data: &Data, shape: Shape) -> Biology {
    let spawning = fecundity(data);

    Biology {
        natural_mortality: shape.grid(BY_COMPARTMENT, |place| {
            from_age_0(&data.sexes[place.sex].natural_mortality)
        }),
        fecundity: shape.grid(BY_MORPH, |place| match place.sex {
            FEMALE => from_age_0(&spawning),
            _ => vec![0.0; spawning.len() + 1],
        }),
        stock_weight: Some(
            shape.grid(BY_MORPH, |place| from_age_0(&stock_weight(data, place.sex))),
        ),
        recruit_share: shape.grid(BY_COMPARTMENT, |_| 1.0 / shape.sexes as f64),
        recruits_per_settler: 1.0,
        sex_change: Vec::new(),
        movement: Vec::new(),
    }
}

/// For each fish of the first sex. Where the sexes are together, half are female.
fn fecundity(data: &Data) -> ByAge {
    let female_share = data.sexes.len() as f64 / 2.0;

    combine(&data.maturity, &data.spawning_weight, |mature, weight| {
        female_share * mature * weight
    })
}

/// spm is given no weight of males in the stock, and takes the mean of the fisheries'.
fn stock_weight(data: &Data, sex: usize) -> ByAge {
    let of_females = &data.spawning_weight;

    match data.sexes.as_slice() {
        [both] => combine(of_females, &mean_catch_weight(both), f64::midpoint),
        _ if sex == FEMALE => of_females.clone(),
        sexes => mean_catch_weight(&sexes[sex]),
    }
}

fn mean_catch_weight(sex: &Sex) -> ByAge {
    let fisheries = sex.catch_weight.len() as f64;

    (0..sex.numbers.len())
        .map(|age| {
            sex.catch_weight
                .iter()
                .map(|by_age| by_age[age])
                .sum::<f64>()
                / fisheries
        })
        .collect()
}

/// For each fishery. All that it catches is landed.
fn gear(data: &Data, shape: Shape) -> Vec<Grid<Gear>> {
    let schedule = |values: &[f64]| Schedule {
        by_age: from_age_0(values),
        by_length: None,
    };
    let all = schedule(&vec![1.0; data.maturity.len()]);

    let of = |fishery: usize, sex: &Sex| Gear {
        selectivity: schedule(&sex.selectivity[fishery]),
        retention: all.clone(),
        release_mortality: all.clone(),
        weights: Weights::ByAge {
            landed: from_age_0(&sex.catch_weight[fishery]),
            discarded: from_age_0(&sex.catch_weight[fishery]),
        },
    };
    (0..data.f_shares.len())
        .map(|fishery| shape.grid(BY_MORPH, |place| of(fishery, &data.sexes[place.sex])))
        .collect()
}

/// The stock has no age 0, so the value there is never written.
fn from_age_0(values: &[f64]) -> ByAge {
    [&values[..1], values].concat()
}
