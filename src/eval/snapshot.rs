//! The fishery in one year or one equilibrium, and the quantities measured on it.

use std::ops::{Mul, Range};

use crate::ir::{AtAge, Measure, Part, Quantity, Regime};
use crate::model::{Catch, Fishing, Stock, flat};
use crate::numeric::Real;
use crate::numeric::vector::{dot, sum, vectorized};

/// `T` is the type of the numbers of fish, and `S` that of F, which many replicates may share.
pub struct Snapshot<'a, T, S> {
    pub regime: &'a Regime,
    pub fishing: &'a Fishing<S>,
    /// By class.
    pub numbers: &'a [T],
    /// By area.
    pub ssb: &'a [T],
    /// By class, in an equilibrium.
    pub per_recruit: Option<&'a [T]>,
}

impl<'a, T, S> Snapshot<'a, T, S> {
    pub fn of(regime: &'a Regime, fishing: &'a Fishing<S>, stock: &'a Stock<T>) -> Self {
        Self {
            regime,
            fishing,
            numbers: &stock.numbers,
            ssb: &stock.ssb,
            per_recruit: None,
        }
    }
}

impl<T, S> Snapshot<'_, T, S>
where
    T: Real + From<S> + Mul<S, Output = T>,
    S: Real,
{
    /// NaN where the measure has no meaning, such as the effort of fleets with no declared F.
    pub fn measure(&self, measure: &Measure) -> T {
        self.measure_with(measure, &mut [])
    }

    /// `catches` is empty, or has room for each catch of each fleet, so that totals and groups need
    /// not sum them again.
    pub fn measure_with(&self, measure: &Measure, catches: &mut [Option<T>]) -> T {
        // Most of what a run reports.
        if let (Quantity::Catch(catch), Part::Fleets(fleets)) = (measure.quantity, &measure.part) {
            return self.catch(fleets.iter().copied(), catch, catches);
        }

        let fishery = &self.regime.fishery;
        let fleets = self.regime.fleets_of(measure);
        let areas = self.areas(&measure.part);

        match measure.quantity {
            Quantity::F => ratio(self.f(fleets.clone()), fishery.time_covered(fleets)),
            Quantity::Effort => {
                let declared = fleets.clone().map(|fleet| fishery.fleets[fleet].declared_f);
                ratio(self.f(fleets), declared.sum())
            }
            Quantity::Catch(catch) => self.catch(fleets, catch, catches),
            Quantity::Exploitation => {
                let all = self.abundance(&measure.part);
                all.if_positive(self.catch(fleets, Catch::DEATHS, catches) / all, T::zero())
            }
            Quantity::Ssb => self.ssb(areas),
            Quantity::Ssb0 => self.ssb0(areas).into(),
            Quantity::Depletion => ratio(self.ssb(areas.clone()), self.ssb0(areas)),
            Quantity::Biomass => {
                let classes = fishery.structure().classes_in(0, areas.clone());
                let weights = &flat(&fishery.biology.stock_weight)[classes];
                biomass(self.in_january(areas), weights)
            }
            Quantity::Recruits => {
                let by_compartment = self.in_january(areas).chunks(fishery.structure().ages);
                T::total(by_compartment.map(|by_age| by_age[0]))
            }
            Quantity::Spr => {
                let fished = self.fishing.spawning_per_recruit(fishery, areas.clone());
                ratio(
                    T::from(fished),
                    fishery.unfished_per_recruit[areas].iter().sum(),
                )
            }
            Quantity::VulnerableBiomass => self.vulnerable_biomass(fleets),
            Quantity::MeanF => self.mean_f(&measure.part),
            Quantity::ApicalF => self.apical_f(&measure.part),
            Quantity::SummaryBiomass => self.summary_biomass(&measure.part),
            Quantity::HarvestRate => self.for_rates(&measure.part).harvest_rate(&measure.part),
            Quantity::AtAge(kind, age) => self.at_age(kind, age, measure),
        }
    }

    /// NaN at an age that only another scenario's stock has.
    fn at_age(&self, kind: AtAge, age: u16, measure: &Measure) -> T {
        let fishery = &self.regime.fishery;
        let structure = fishery.structure();
        let Some(age) = structure.place_of_age(age.into()) else {
            return T::from(f64::NAN);
        };

        match kind {
            AtAge::Numbers => {
                let compartments = structure.compartments_in(self.areas(&measure.part));
                T::total(compartments.map(|own| self.numbers[structure.class(0, own, age)]))
            }
            AtAge::F => self.f_at_age(&measure.part, age),
            AtAge::Catch(catch) => T::total(self.regime.fleets_of(measure).map(|fleet| {
                self.fishing
                    .catch_at_age(fishery, self.numbers, fleet, catch, age)
            })),
        }
    }

    /// The year's total from the fleets of a part. `age` is counted from the first.
    pub fn f_at_age(&self, part: &Part, age: usize) -> T {
        self.for_rates(part).weighted_f(part, age)
    }

    pub fn summary_biomass(&self, part: &Part) -> T {
        let fishery = &self.regime.fishery;
        let structure = fishery.structure();
        let Some(youngest) = fishery.reported_ages.summary else {
            return T::from(f64::NAN);
        };

        let weights = flat(&fishery.biology.stock_weight);
        T::total(structure.compartments_in(self.areas(part)).map(|own| {
            let classes = structure.class(0, own, youngest)..structure.ages_of(0, own).end;
            biomass(&self.numbers[classes.clone()], &weights[classes])
        }))
    }

    /// All fish on 1 January, in an area or else in the whole stock.
    pub fn abundance(&self, part: &Part) -> T {
        sum(self.in_january(self.areas(part)))
    }

    pub fn areas(&self, part: &Part) -> Range<usize> {
        part.areas(self.regime.fishery.structure())
    }

    pub fn in_january(&self, areas: Range<usize>) -> &[T] {
        &self.numbers[self.regime.fishery.structure().classes_in(0, areas)]
    }

    fn f(&self, fleets: impl Iterator<Item = usize>) -> T {
        T::from(S::total(fleets.map(|fleet| self.fishing.f[fleet])))
    }

    /// A collapsed equilibrium has no fish to weigh a rate by. Those per recruit have the make-up
    /// that it tends to, so its rates go on from those of the last fish.
    fn for_rates(&self, part: &Part) -> Self {
        let numbers = (self.per_recruit)
            .filter(|_| !self.abundance(part).is_ever_positive())
            .unwrap_or(self.numbers);

        Self { numbers, ..*self }
    }

    fn weighted_f(&self, part: &Part, age: usize) -> T {
        let fishery = &self.regime.fishery;
        let of_the_part = Measure {
            quantity: Quantity::F,
            part: part.clone(),
        };

        (fishery.structure()).f_at_age(self.numbers, self.areas(part), age, |compartment| {
            let by_fleet = (self.regime.fleets_of(&of_the_part))
                .map(|own| self.fishing.f[own] * fishery.deaths_per_f(own, compartment, age));
            T::from(S::total(by_fleet))
        })
    }

    fn mean_f(&self, part: &Part) -> T {
        let ages = self.regime.fishery.reported_ages.mean_f.clone();
        let ages = ages.unwrap_or_default();
        let count = ages.len() as f64;

        ratio(T::total(ages.map(|age| self.f_at_age(part, age))), count)
    }

    fn apical_f(&self, part: &Part) -> T {
        let fish = self.for_rates(part);

        (0..self.regime.fishery.structure().ages)
            .map(|age| fish.weighted_f(part, age))
            .fold(T::zero(), T::greater)
    }

    /// With no summary biomass, it is 0 for no catch and has no meaning for any other.
    fn harvest_rate(&self, part: &Part) -> T {
        let biomass = self.summary_biomass(part);
        let catch = self.measure(&Measure {
            quantity: Quantity::DEAD_CATCH,
            part: part.clone(),
        });

        biomass.if_positive(
            catch / biomass,
            catch.if_positive(T::from(f64::NAN), biomass),
        )
    }

    fn ssb(&self, areas: Range<usize>) -> T {
        T::total(self.ssb[areas].iter().copied())
    }

    fn ssb0(&self, areas: Range<usize>) -> f64 {
        self.regime.fishery.unfished.ssb[areas].iter().sum()
    }

    fn catch(
        &self,
        fleets: impl Iterator<Item = usize>,
        catch: Catch,
        known: &mut [Option<T>],
    ) -> T {
        let fishery = &self.regime.fishery;
        let mut total = T::zero();

        for fleet in fleets {
            let work_out = || self.fishing.catch(fishery, self.numbers, fleet, catch);

            total += match known.get_mut(fleet * Catch::COUNT + catch.index()) {
                Some(known) => *known.get_or_insert_with(work_out),
                None => work_out(),
            };
        }

        total
    }

    /// In each area the fleets' selectivities are averaged by declared F; areas then add up.
    fn vulnerable_biomass(&self, fleets: impl Iterator<Item = usize> + Clone) -> T {
        let fishery = &self.regime.fishery;
        let mut total = T::zero();

        for index in fleets.clone() {
            let fleet = &fishery.fleets[index];
            let area = fleet.gear.area;

            let (mut time, mut declared) = (0.0, 0.0);
            for other in fleets.clone() {
                if fishery.fleets[other].gear.area == area {
                    time += fishery.season_length(other);
                    declared += fishery.fleets[other].declared_f;
                }
            }

            let share = match declared {
                0.0 => fishery.season_length(index) / time,
                _ => fleet.declared_f / declared,
            };
            let weights = fleet.gear.per_f(Catch::ENCOUNTERS);

            total += Mul::<f64>::mul(biomass(self.in_january(area..area + 1), weights), share);
        }

        total
    }
}

/// NaN where there is no whole.
fn ratio<T: Real>(value: T, whole: f64) -> T {
    if whole > 0.0 {
        value / T::from(whole)
    } else {
        T::from(f64::NAN)
    }
}

vectorized! {
    fn biomass<T: Real>(numbers: &[T], weights: &[f64]) -> T {
        dot::<T, f64>(numbers, weights)
    }
}
