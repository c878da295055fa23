//! A stock with its fleets, as they stand for some span of years.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use super::{Biology, ByAge, Catch, CurveForm, Gear, Mortality, Recruitment, Structure, flat};
use crate::numeric::Real;
use crate::numeric::vector::dot;

#[derive(Clone, Debug, Serialize)]
pub struct Fishery {
    pub biology: Arc<Biology>,
    pub fleets: Vec<Fleet>,
    pub max_f: f64,
    /// What depletion is measured against.
    pub unfished: Unfished,
    /// The share of recruits that enter each compartment when every population has r = 1.
    pub recruit_pattern: Vec<f64>,
    /// The stock's recruits when every population has r = 1.
    pub full_recruits: f64,
    pub populations: Vec<Population>,
    /// The biology without passing `extra_mortality`, where it has any. Both sides of SPR are measured on it.
    pub without_event: Option<Arc<Biology>>,
    /// Spawning output per recruit with no fishing, by area: the denominator of SPR.
    pub unfished_per_recruit: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fleet {
    pub gear: Arc<Gear>,
    pub declared_f: f64,
    /// False for a discard fleet.
    pub directed: bool,
}

/// SSB0 by area. A change with a date keeps that of the stock before it.
#[derive(Clone, Debug, Serialize)]
pub struct Unfished {
    pub ssb: Vec<f64>,
}

/// Areas whose recruits come from their own joint spawning.
#[derive(Clone, Debug, Serialize)]
pub struct Population {
    pub areas: Range<usize>,
    pub form: CurveForm,
    pub ssb0: f64,
}

impl Fishery {
    /// `unfished` is that of the undated stock where this one has dated changes, and none otherwise.
    ///
    /// Returns none where a population has no spawning output, so that SPR and depletion would have no meaning.
    pub fn new(
        biology: Arc<Biology>,
        recruitment: &Recruitment,
        fleets: Vec<Fleet>,
        max_f: f64,
        unfished: Option<&Unfished>,
    ) -> Option<Self> {
        let structure = biology.structure;
        let areas_of = |curve: usize| {
            if recruitment.curves.len() == 1 {
                0..structure.areas
            } else {
                curve..curve + 1
            }
        };
        let r0: Vec<f64> = match recruitment.curves[..] {
            [curve] => recruitment
                .area_share
                .iter()
                .map(|share| share * curve.r0)
                .collect(),
            _ => recruitment.curves.iter().map(|curve| curve.r0).collect(),
        };
        let unfished = unfished.cloned().unwrap_or_else(|| {
            let mut ssb = unfished_ssb(&biology, &by_compartment(structure, recruitment, &r0));
            for (index, curve) in recruitment.curves.iter().enumerate() {
                let ssb = &mut ssb[areas_of(index)];
                let anchoring = curve
                    .ssb0
                    .map_or(1.0, |ssb0| ssb0 / ssb.iter().sum::<f64>());
                ssb.iter_mut().for_each(|ssb| *ssb *= anchoring);
            }
            Unfished { ssb }
        });
        let multiplied = || {
            r0.iter()
                .zip(&recruitment.multiplier)
                .map(|(r0, factor)| r0 * factor)
                .collect()
        };
        let by_area = recruitment.given.clone().unwrap_or_else(multiplied);
        let full_recruits: f64 = by_area.iter().sum();
        let shares = normalized(if full_recruits > 0.0 { &by_area } else { &r0 });
        let recruit_pattern = by_compartment(structure, recruitment, &shares);
        let populations: Vec<_> = (recruitment.curves.iter().enumerate())
            .map(|(index, curve)| Population {
                areas: areas_of(index),
                form: if recruitment.given.is_some() {
                    CurveForm::Constant
                } else {
                    curve.form
                },
                ssb0: unfished.ssb[areas_of(index)].iter().sum(),
            })
            .collect();
        let unfished_per_recruit = unfished_ssb(&biology, &recruit_pattern);
        let spawns = |ssb: f64| ssb > 0.0 && ssb.is_finite();
        let sound = spawns(unfished_per_recruit.iter().sum())
            && populations.iter().all(|part| spawns(part.ssb0));
        sound.then_some(Self {
            biology,
            fleets,
            max_f,
            unfished,
            recruit_pattern,
            full_recruits,
            populations,
            without_event: None,
            unfished_per_recruit,
        })
    }

    /// This fishery in a year in which an event, such as a red tide, adds to the `lasting` natural mortality.
    ///
    /// None where the event alone keeps the plus group finite.
    pub fn with_event_above(&self, lasting: ByAge) -> Option<Self> {
        let biology = Biology {
            natural_mortality: lasting,
            ..Biology::clone(&self.biology)
        };
        let unfished_per_recruit = unfished_ssb(&biology, &self.recruit_pattern);
        let is_finite = unfished_per_recruit.iter().all(|output| output.is_finite());

        is_finite.then(|| Self {
            without_event: Some(Arc::new(biology)),
            unfished_per_recruit,
            ..self.clone()
        })
    }

    pub fn structure(&self) -> Structure {
        self.biology.structure
    }

    pub fn declared_f(&self, fleets: &[usize]) -> f64 {
        fleets
            .iter()
            .map(|&fleet| self.fleets[fleet].declared_f)
            .sum()
    }

    /// The cells of the area that a fleet fishes.
    pub fn cells_of(&self, fleet: usize) -> Range<usize> {
        let area = self.fleets[fleet].gear.area;
        self.structure().cells_in(area..area + 1)
    }

    /// Z = M + Σ F × deaths per unit of F, for `f` by fleet.
    pub fn apply_f<T: Real>(&self, biology: &Biology, f: &[T], mortality: &mut Mortality<T>) {
        let deaths = |fleet: usize| {
            (
                self.cells_of(fleet).start,
                self.fleets[fleet].gear.per_f(Catch::DEATHS),
            )
        };
        mortality.update(
            biology,
            f.iter().enumerate().map(|(fleet, &f)| (f, deaths(fleet))),
        );
    }

    /// Puts in the first age the recruits that come of `ssb` by area, times `deviation`. Compartments start
    /// `stride` apart in `numbers`.
    #[inline(always)]
    pub fn recruit<T: Real>(&self, ssb: &[T], deviation: T, numbers: &mut [T], stride: usize) {
        let structure = self.structure();
        for population in &self.populations {
            let depletion =
                T::total(ssb[population.areas.clone()].iter().copied()) * (1.0 / population.ssb0);
            let recruits =
                population.form.relative_recruits(depletion) * self.full_recruits * deviation;
            for compartment in structure.compartments_in(population.areas.clone()) {
                T::keep_loop_scalar();
                numbers[compartment * stride] = recruits * self.recruit_pattern[compartment];
            }
        }
    }

    /// The depletion that a population's full recruitment would sustain, given numbers and spawning output per recruit.
    pub fn replacement<T: Real>(
        &self,
        population: &Population,
        per_recruit: &[T],
        output: &[T],
    ) -> T {
        let cells = self.structure().cells_in(population.areas.clone());
        dot::<T, T>(&per_recruit[cells.clone()], &output[cells])
            * (self.full_recruits / population.ssb0)
    }

    /// Equilibrium numbers: those per recruit, scaled by the recruitment that each population settles at.
    pub fn settle<T: Real>(&self, per_recruit: &[T], output: &[T], numbers: &mut [T]) {
        for population in &self.populations {
            let relative =
                population
                    .form
                    .settled_recruits(self.replacement(population, per_recruit, output));
            for cell in self.structure().cells_in(population.areas.clone()) {
                numbers[cell] = per_recruit[cell] * relative * self.full_recruits;
            }
        }
    }

    /// Numbers on 1 January by cell, and SSB by area, with no fishing under this biology and recruitment.
    pub fn unfished_stock(&self) -> (Vec<f64>, Vec<f64>) {
        let (per_recruit, output) = unfished_state(&self.biology, &self.recruit_pattern);
        let mut numbers = per_recruit.clone();
        self.settle(&per_recruit, &output, &mut numbers);

        let ssb = ssb_by_area(self.structure(), &numbers, &output);
        (numbers, ssb)
    }

    /// The mean age of unfished spawning output. A plus group counts at the mean age of the fish in it.
    pub fn generation_time(&self) -> f64 {
        let (biology, structure) = (&self.biology, self.structure());
        let (numbers, output) = unfished_state(biology, &self.recruit_pattern);
        let survival: Vec<f64> = flat(&biology.natural_mortality)
            .iter()
            .map(|&m| Real::exp(-m))
            .collect();
        let age_of = |cell: usize| (structure.first_age + cell % structure.ages) as f64;
        let fish_years: Vec<f64> = numbers
            .iter()
            .enumerate()
            .map(|(cell, number)| number * age_of(cell))
            .collect();
        let beyond = biology.years_spent_in_plus_group(&survival, &numbers);
        (dot(&fish_years, &output) + dot(&beyond, &output)) / dot(&numbers, &output)
    }
}

fn normalized(values: &[f64]) -> Vec<f64> {
    let sum: f64 = values.iter().sum();
    values.iter().map(|value| value / sum).collect()
}

fn by_compartment(structure: Structure, recruitment: &Recruitment, by_area: &[f64]) -> Vec<f64> {
    if structure.sexes == 1 {
        return by_area.to_vec();
    }
    by_area
        .iter()
        .zip(&recruitment.female_share)
        .flat_map(|(all, share)| [all * share, all * (1.0 - share)])
        .collect()
}

/// Numbers, and spawning output per fish, by cell.
fn unfished_state(biology: &Biology, recruits: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let mut mortality = Mortality::new(biology.structure.cells());
    mortality.update(biology, []);
    let (mut numbers, mut output) = (vec![0.0; biology.structure.cells()], Vec::new());
    biology.settled_numbers(recruits, &mortality.survival, &mut numbers);
    mortality.spawning_output(biology, &mut output);
    (numbers, output)
}

fn unfished_ssb(biology: &Biology, recruits: &[f64]) -> Vec<f64> {
    let (numbers, output) = unfished_state(biology, recruits);
    ssb_by_area(biology.structure, &numbers, &output)
}

fn ssb_by_area(structure: Structure, numbers: &[f64], output: &[f64]) -> Vec<f64> {
    let cells = |area: usize| structure.cells_in(area..area + 1);
    (0..structure.areas)
        .map(|area| dot(&numbers[cells(area)], &output[cells(area)]))
        .collect()
}
