//! Many years at one mortality, without moving the fish from age to age.
//!
//! At a constant Z a cohort of R recruits numbers R × l[a] at age a, where l is survivorship. So the stock is a window
//! on the list of past recruitments, and a year's SSB is one weighted sum over it, with nothing to store but the new
//! cohort and the plus group. That is about a third of the work of the plain step.

use super::stock::Stock;
use crate::eval::snapshot::Fishing;
use crate::model::Fishery;
use crate::numeric::vector::{dot, sum, vectorized};
use crate::numeric::{Lanes, Real};

/// Below this survivorship, dividing by it could overflow.
const LEAST_SURVIVORSHIP: f64 = 1e-100;

/// Each field is by cell.
pub struct Cohorts<'a> {
    fishery: &'a Fishery,
    survivorship: Vec<f64>,
    /// Spawning output for each recruit that the cohort began with.
    output: Vec<f64>,
    /// By compartment: the share of the last age that is still there a year on.
    staying: Vec<f64>,
    /// Younger fish than this do not spawn.
    first_spawning: usize,
}

/// Numbers by cell and SSB by area, summed over years.
pub struct Sums {
    pub numbers: Vec<Lanes>,
    pub ssb: Vec<Lanes>,
}

impl<'a> Cohorts<'a> {
    /// None where fish change compartment, so that a cohort's numbers are not its own.
    pub fn new(fishery: &'a Fishery, fishing: &Fishing<f64>) -> Option<Self> {
        let (structure, by_compartment) = (
            fishery.structure(),
            fishing.mortality.survival.chunks(fishery.structure().ages),
        );
        let to_each_age = |survival: &'_ [f64]| {
            survival
                .iter()
                .scan(1.0, |alive, &survival| {
                    Some(std::mem::replace(alive, *alive * survival))
                })
                .collect::<Vec<f64>>()
        };
        let survivorship: Vec<f64> = by_compartment.clone().flat_map(to_each_age).collect();
        let output: Vec<f64> = survivorship
            .iter()
            .zip(&fishing.output)
            .map(|(alive, output)| alive * output)
            .collect();
        let staying = by_compartment
            .map(|survival| survival[structure.ages - 1] * f64::from(structure.plus_group))
            .collect();
        let spawning_ages = (0..output.len())
            .filter(|&cell| output[cell] > 0.0)
            .map(|cell| cell % structure.ages);
        let first_spawning = spawning_ages.min().unwrap_or(0);
        let applies = fishery.biology.transitions.is_none()
            && survivorship.iter().all(|&alive| alive > LEAST_SURVIVORSHIP);
        applies.then_some(Self {
            fishery,
            survivorship,
            output,
            staying,
            first_spawning,
        })
    }

    /// Takes a stock that has been fished at this mortality on by a year for each deviation. Fills `sums`, if given,
    /// over those years.
    pub fn advance_years(
        &self,
        stock: &mut Stock<Lanes>,
        deviations: &[Lanes],
        sums: Option<&mut Sums>,
    ) {
        advance_years(self, stock, deviations, sums);
    }
}

vectorized! {
    fn advance_years(cohorts: &Cohorts, stock: &mut Stock<Lanes>, deviations: &[Lanes], mut sums: Option<&mut Sums>) {
        let (ages, years) = (cohorts.fishery.structure().ages, deviations.len());
        let mut window = Window::on(cohorts, &stock.numbers, years);
        for &deviation in deviations {
            window.step(stock, deviation);
            if let Some(sums) = sums.as_deref_mut() {
                window.add_year(&stock.ssb, sums);
            }
        }
        for (compartment, recruitments) in window.recruitments.chunks_exact(window.stride).enumerate() {
            for age in 0..ages {
                let (cell, is_last) = (compartment * ages + age, age + 1 == ages);
                stock.numbers[cell] = if is_last { window.oldest[compartment] } else { recruitments[age] } * cohorts.survivorship[cell];
                if let Some(Sums { numbers, .. }) = sums.as_deref_mut() {
                    let total = if is_last { numbers[cell] } else { sum(&recruitments[age..age + years]) };
                    numbers[cell] = total * cohorts.survivorship[cell];
                }
            }
        }
    }
}

struct Window<'a> {
    cohorts: &'a Cohorts<'a>,
    /// A row of `stride` for each compartment, newest first. The cohort now of age a is at `start` + a.
    recruitments: Vec<Lanes>,
    stride: usize,
    start: usize,
    /// By compartment: the last age, as the recruits of one cohort that would leave so many.
    oldest: Vec<Lanes>,
}

impl<'a> Window<'a> {
    #[inline(always)]
    fn on(cohorts: &'a Cohorts<'a>, numbers: &[Lanes], years: usize) -> Self {
        let structure = cohorts.fishery.structure();
        let (ages, stride) = (structure.ages, structure.ages + years);
        let (mut recruitments, mut oldest) = (
            vec![Lanes::zero(); stride * structure.compartments()],
            Vec::new(),
        );
        for (compartment, row) in recruitments.chunks_exact_mut(stride).enumerate() {
            for (age, recruits) in row[years..].iter_mut().enumerate() {
                Lanes::keep_loop_scalar();
                *recruits = numbers[compartment * ages + age]
                    * (1.0 / cohorts.survivorship[compartment * ages + age]);
            }
            oldest.push(row[stride - 1]);
        }
        Self {
            cohorts,
            recruitments,
            stride,
            start: years,
            oldest,
        }
    }

    /// Age 0 does not spawn, so there SSB can come before the recruits that it gives.
    #[inline(always)]
    fn step(&mut self, stock: &mut Stock<Lanes>, deviation: Lanes) {
        let (fishery, structure) = (self.cohorts.fishery, self.cohorts.fishery.structure());
        stock.remember_spawning(structure);
        self.start -= 1;
        for (compartment, (oldest, &staying)) in self
            .oldest
            .iter_mut()
            .zip(&self.cohorts.staying)
            .enumerate()
        {
            Lanes::keep_loop_scalar();
            *oldest = *oldest * staying
                + self.recruitments[compartment * self.stride + self.start + structure.ages - 1];
        }
        if structure.first_age == 0 {
            self.spawn(&mut stock.ssb);
        }
        fishery.recruit(
            stock.parents(),
            deviation,
            &mut self.recruitments[self.start..],
            self.stride,
        );
        if structure.first_age > 0 {
            self.spawn(&mut stock.ssb);
        }
    }

    #[inline(always)]
    fn spawn(&self, ssb: &mut [Lanes]) {
        let (structure, first) = (
            self.cohorts.fishery.structure(),
            self.cohorts.first_spawning,
        );
        for (area, ssb) in ssb.iter_mut().enumerate() {
            let mut sum = Lanes::zero();
            for compartment in structure.compartments_in(area..area + 1) {
                let output = &self.cohorts.output[compartment * structure.ages..][..structure.ages];
                let recruitments = &self.recruitments[compartment * self.stride + self.start..]
                    [first..structure.ages - 1];
                sum += dot::<Lanes, f64>(recruitments, &output[first..])
                    + self.oldest[compartment] * output[structure.ages - 1];
            }
            *ssb = sum;
        }
    }

    /// The younger ages are summed at the end, from the list.
    #[inline(always)]
    fn add_year(&self, ssb: &[Lanes], sums: &mut Sums) {
        let ages = self.cohorts.fishery.structure().ages;
        for (compartment, &oldest) in self.oldest.iter().enumerate() {
            Lanes::keep_loop_scalar();
            sums.numbers[compartment * ages + ages - 1] += oldest;
        }
        for (sum, &ssb) in sums.ssb.iter_mut().zip(ssb) {
            Lanes::keep_loop_scalar();
            *sum += ssb;
        }
    }
}
