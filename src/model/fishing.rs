//! A year's F, and all that follows from it without knowing the numbers of fish.

use std::ops::{Mul, Range};
use std::sync::OnceLock;

use super::biology::Biology;
use super::fishery::Fishery;
use super::gear::Catch;
use super::mortality::{Deaths, Mortality};
use crate::numeric::Real;

#[derive(Clone)]
pub struct Fishing<S> {
    /// For each of the fishery's `fleets`: its rate per year, times the length of its season.
    pub f: Vec<S>,
    pub mortality: Mortality<S>,
    /// From [`Mortality::spawning_output`].
    pub output: Vec<S>,
    per_recruit: OnceLock<Vec<S>>,
    /// The same F on the biology without an event.
    without_event: OnceLock<Box<Self>>,
}

impl<S: Real> Fishing<S> {
    /// With no F. The other fields wait for [`Self::update`].
    pub fn new(fishery: &Fishery) -> Self {
        Self {
            f: vec![S::zero(); fishery.fleets.len()],
            mortality: Mortality::new(fishery.structure().classes()),
            output: Vec::new(),
            per_recruit: OnceLock::new(),
            without_event: OnceLock::new(),
        }
    }

    /// Works out the other fields from `f`.
    pub fn update(&mut self, fishery: &Fishery) {
        self.update_mortality(fishery, &fishery.biology);
        self.update_spawning(&fishery.biology);
    }

    pub fn update_mortality(&mut self, fishery: &Fishery, biology: &Biology) {
        let sources = self.f.iter().enumerate().map(|(fleet, &f)| Deaths {
            f,
            per_f: fishery.fleets[fleet].gear.per_f(Catch::DEATHS),
            first_class: fishery.classes_of(fleet).start,
        });

        self.mortality.update(biology, sources);
    }

    /// Works out the fields that follow from `mortality`.
    pub fn update_spawning(&mut self, biology: &Biology) {
        self.mortality.spawning_output(biology, &mut self.output);
        self.per_recruit.take();
        self.without_event.take();
    }

    /// One fleet's catch from `numbers` by class.
    pub fn catch<T>(&self, fishery: &Fishery, numbers: &[T], fleet: usize, catch: Catch) -> T
    where
        T: Real + Mul<S, Output = T>,
    {
        let classes = fishery.classes_of(fleet);
        let per_f = fishery.fleets[fleet].gear.per_f(catch);

        self.mortality.catch_per_f(numbers, classes, per_f) * self.f[fleet]
    }

    /// The part of it that is of one age, counted from the first.
    pub fn catch_at_age<T>(
        &self,
        fishery: &Fishery,
        numbers: &[T],
        fleet: usize,
        catch: Catch,
        age: usize,
    ) -> T
    where
        T: Real + Mul<S, Output = T>,
    {
        let (structure, own) = (fishery.structure(), &fishery.fleets[fleet]);
        let first_class = fishery.classes_of(fleet).start;
        let compartments = structure.compartments_in(own.gear.area..own.gear.area + 1);

        let by_compartment = compartments.map(|compartment| {
            let class = structure.class(own.season, compartment, age);
            let per_f = &own.gear.per_f(catch)[class - first_class..][..1];

            self.mortality.catch_per_f(numbers, class..class + 1, per_f)
        });

        T::total(by_compartment) * self.f[fleet]
    }

    /// Numbers per recruit by class, were this F held for ever.
    pub fn per_recruit(&self, fishery: &Fishery) -> &[S] {
        self.per_recruit.get_or_init(|| {
            let survival = &self.mortality.survival;
            let mut numbers = vec![S::zero(); survival.len()];

            fishery
                .biology
                .equilibrium_numbers(&fishery.recruit_pattern, survival, &mut numbers);
            numbers
        })
    }

    /// The numerator of SPR, in some areas.
    pub fn spawning_per_recruit(&self, fishery: &Fishery, areas: Range<usize>) -> S {
        let lasting = match &fishery.without_event {
            Some(biology) => self
                .without_event
                .get_or_init(|| Box::new(self.under(biology, fishery))),
            None => self,
        };

        fishery
            .biology
            .ssb::<S, S>(lasting.per_recruit(fishery), &lasting.output, areas)
    }

    fn under(&self, biology: &Biology, fishery: &Fishery) -> Self {
        let mut fishing = Self::new(fishery);

        fishing.f.clone_from(&self.f);
        fishing.update_mortality(fishery, biology);
        fishing.update_spawning(biology);
        fishing
    }
}
