//! Many years at one mortality, without moving the fish from age to age.
//!
//! At a constant Z a cohort of R recruits numbers R × l[a] at age a, where l is survivorship. So
//! the stock is a window on the list of past recruitments, and a year's SSB is one weighted sum
//! over it, with nothing to store but the new cohort and the plus group. That is about a third of
//! the work of the plain step, which is the reason for this second form of survival and ageing.

use super::fishery::Fishery;
use super::fishing::Fishing;
use super::stock::{Step, Stock};
use super::structure::Structure;
use crate::numeric::vector::{dot, sum, vectorized};
use crate::numeric::{Lanes, Real};

/// Below this survivorship, dividing by it could overflow.
const LEAST_SURVIVORSHIP: f64 = 1e-100;

pub struct Cohorts<'a> {
    fishery: &'a Fishery,
    /// By class.
    survivorship: Vec<f64>,
    /// By compartment and age: spawning output for each recruit that the cohort began with.
    output: Vec<f64>,
    /// By compartment: the share of the last age that is still there a year on.
    staying: Vec<f64>,
    /// Younger fish than this do not spawn.
    first_spawning: usize,
}

impl<'a> Cohorts<'a> {
    /// None where fish change compartment, so that a cohort's numbers are not its own.
    pub fn new(fishery: &'a Fishery, fishing: &Fishing<f64>) -> Option<Self> {
        let (biology, structure) = (&fishery.biology, fishery.structure());
        let survival = &fishing.mortality.survival;
        if biology.has_transitions() {
            return None;
        }

        let mut survivorship = vec![0.0; structure.classes()];
        let one_each = vec![1.0; structure.compartments()];
        biology.follow_cohort(&one_each, survival, &mut survivorship);
        if survivorship.iter().any(|&own| own <= LEAST_SURVIVORSHIP) {
            return None;
        }

        let spawners = &survivorship[structure.classes_of_season(biology.spawning.season)];
        let output: Vec<f64> = (spawners.iter().zip(&fishing.output))
            .map(|(alive, output)| alive * output)
            .collect();

        let staying = (0..structure.compartments())
            .map(|own| biology.survival_at_last_age(own, survival))
            .map(|survival| survival * f64::from(structure.plus_group))
            .collect();

        Some(Self {
            fishery,
            survivorship,
            first_spawning: first_spawning_age(&output, structure.ages),
            output,
            staying,
        })
    }

    /// Takes a stock that has been fished at this mortality on by a year for each deviation.
    /// Adds those years' numbers and SSB up in `sums`, if given.
    pub fn advance_years(
        &self,
        stock: &mut Stock<Lanes>,
        deviations: &[Lanes],
        sums: Option<&mut Stock<Lanes>>,
    ) {
        advance_years(self, stock, deviations, sums);
    }
}

/// Of any compartment, for `output` by compartment and age.
fn first_spawning_age(output: &[f64], ages: usize) -> usize {
    output
        .chunks(ages)
        .filter_map(|by_age| by_age.iter().position(|&output| output > 0.0))
        .min()
        .unwrap_or(0)
}

vectorized! {
    fn advance_years(
        cohorts: &Cohorts,
        stock: &mut Stock<Lanes>,
        deviations: &[Lanes],
        mut sums: Option<&mut Stock<Lanes>>,
    ) {
        let mut window = Window::on(cohorts, &stock.numbers, deviations.len());

        for &deviation in deviations {
            window.pass_year(stock, deviation);

            if let Some(sums) = sums.as_deref_mut() {
                window.add_year(&stock.ssb, sums);
            }
        }

        window.write_numbers(&mut stock.numbers);

        if let Some(sums) = sums {
            window.write_sums(&mut sums.numbers);
        }
    }
}

struct Window<'a> {
    cohorts: &'a Cohorts<'a>,
    structure: Structure,
    /// A row of `stride` for each compartment, newest first. The cohort now of age a is at
    /// `start` + a.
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
        let stride = structure.ages + years;
        let mut recruitments = vec![Lanes::zero(); stride * structure.compartments()];
        let mut oldest = Vec::with_capacity(structure.compartments());

        for (compartment, row) in recruitments.chunks_exact_mut(stride).enumerate() {
            for (age, recruits) in row[years..].iter_mut().enumerate() {
                Lanes::keep_loop_scalar();
                let class = structure.class(0, compartment, age);
                *recruits = numbers[class] * (1.0 / cohorts.survivorship[class]);
            }

            oldest.push(row[stride - 1]);
        }

        Self {
            cohorts,
            structure,
            recruitments,
            stride,
            start: years,
            oldest,
        }
    }

    /// As [`Stock::end_year`] and [`Stock::pass_year`] do.
    #[inline(always)]
    fn pass_year(&mut self, stock: &mut Stock<Lanes>, deviation: Lanes) {
        let fishery = self.cohorts.fishery;

        stock.remember_spawning();
        self.grow_older();

        for step in Step::in_order(fishery) {
            match step {
                Step::Recruitment => {
                    let newest = &mut self.recruitments[self.start..];
                    fishery.recruit(stock.parents(), deviation, newest, self.stride);
                }
                Step::Spawning => self.spawn(&mut stock.ssb),
            }
        }
    }

    /// The window moves on by one cohort, and the last age takes in the one that reaches it.
    #[inline(always)]
    fn grow_older(&mut self) {
        self.start -= 1;

        let newcomers = self.start + self.structure.ages - 1;
        for (compartment, oldest) in self.oldest.iter_mut().enumerate() {
            Lanes::keep_loop_scalar();
            *oldest = *oldest * self.cohorts.staying[compartment]
                + self.recruitments[compartment * self.stride + newcomers];
        }
    }

    #[inline(always)]
    fn spawn(&self, ssb: &mut [Lanes]) {
        let structure = self.structure;
        let (first, last) = (self.cohorts.first_spawning, structure.ages - 1);

        for (area, ssb) in ssb.iter_mut().enumerate() {
            let mut sum = Lanes::zero();

            for compartment in structure.compartments_in(area..area + 1) {
                let output = &self.cohorts.output[structure.class(0, compartment, 0)..];
                let younger = &self.recruitments[compartment * self.stride + self.start..];

                sum += dot::<Lanes, f64>(&younger[first..last], &output[first..])
                    + self.oldest[compartment] * output[last];
            }

            *ssb = sum;
        }
    }

    /// The younger ages are summed at the end, from the list.
    #[inline(always)]
    fn add_year(&self, ssb: &[Lanes], sums: &mut Stock<Lanes>) {
        let structure = self.structure;

        for (compartment, &oldest) in self.oldest.iter().enumerate() {
            Lanes::keep_loop_scalar();
            sums.numbers[structure.class(0, compartment, structure.ages - 1)] += oldest;
        }

        for (sum, &ssb) in sums.ssb.iter_mut().zip(ssb) {
            Lanes::keep_loop_scalar();
            *sum += ssb;
        }
    }

    /// Those of the last year.
    #[inline(always)]
    fn write_numbers(&self, numbers: &mut [Lanes]) {
        for (compartment, row) in self.recruitments.chunks_exact(self.stride).enumerate() {
            let by_age = &mut numbers[self.structure.ages_of(0, compartment)];

            by_age.copy_from_slice(&row[..self.structure.ages]);
            by_age[self.structure.ages - 1] = self.oldest[compartment];
        }

        self.apply_survivorship(numbers);
    }

    /// Those of all the years together.
    #[inline(always)]
    fn write_sums(&self, numbers: &mut [Lanes]) {
        let (ages, years) = (self.structure.ages, self.stride - self.structure.ages);

        for (compartment, row) in self.recruitments.chunks_exact(self.stride).enumerate() {
            let by_age = &mut numbers[self.structure.ages_of(0, compartment)];

            for (age, total) in by_age[..ages - 1].iter_mut().enumerate() {
                *total = sum(&row[age..age + years]);
            }
        }

        self.apply_survivorship(numbers);
    }

    /// From the recruits that each class of 1 January began with, to what is left in each season.
    #[inline(always)]
    fn apply_survivorship(&self, numbers: &mut [Lanes]) {
        let january = self.structure.classes_of_season(0);

        for season in 1..self.structure.seasons {
            numbers.copy_within(january.clone(), self.structure.class(season, 0, 0));
        }

        for (number, &alive) in numbers.iter_mut().zip(&self.cohorts.survivorship) {
            Lanes::keep_loop_scalar();
            *number = *number * alive;
        }
    }
}
