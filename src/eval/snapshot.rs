//! The fishery in one year or one equilibrium, and the quantities measured on it.

use std::ops::{Mul, Range};
use std::sync::OnceLock;

use crate::ir::{Measure, Part, Quantity, Regime};
use crate::model::{Biology, Catch, Fishery, Mortality, flat};
use crate::numeric::Real;
use crate::numeric::vector::{dot, sum, vectorized, weighted_dot};

/// F by fleet, and all that follows from it without knowing the numbers of fish.
#[derive(Clone)]
pub struct Fishing<S> {
    pub f: Vec<S>,
    pub mortality: Mortality<S>,
    /// Spawning output per fish, by cell.
    pub output: Vec<S>,
    per_recruit: OnceLock<Vec<S>>,
    /// The same F on the biology without an event.
    without_event: OnceLock<Box<Self>>,
}

impl<S: Real> Fishing<S> {
    pub fn new(fishery: &Fishery) -> Self {
        let mortality = Mortality::new(fishery.structure().cells());
        let f = vec![S::zero(); fishery.fleets.len()];

        Self {
            f,
            mortality,
            output: Vec::new(),
            per_recruit: OnceLock::new(),
            without_event: OnceLock::new(),
        }
    }

    /// Works out the other fields from `f`.
    pub fn update(&mut self, fishery: &Fishery) {
        fishery.apply_f(&fishery.biology, &self.f, &mut self.mortality);
        self.update_spawning(fishery);
    }

    /// Works out the fields that follow from `mortality`.
    pub fn update_spawning(&mut self, fishery: &Fishery) {
        self.mortality
            .spawning_output(&fishery.biology, &mut self.output);
        self.per_recruit.take();
        self.without_event.take();
    }

    /// Numbers per recruit by cell, were this F held for ever.
    pub fn per_recruit(&self, fishery: &Fishery) -> &[S] {
        self.per_recruit.get_or_init(|| {
            let mut numbers = vec![S::zero(); self.output.len()];
            fishery.biology.settled_numbers(
                &fishery.recruit_pattern,
                &self.mortality.survival,
                &mut numbers,
            );
            numbers
        })
    }

    /// The numerator of SPR, over some cells.
    fn spawning_per_recruit(&self, fishery: &Fishery, cells: Range<usize>) -> S {
        let lasting = match &fishery.without_event {
            Some(biology) => self
                .without_event
                .get_or_init(|| Box::new(self.under(biology, fishery))),
            None => self,
        };

        dot::<S, S>(
            &lasting.per_recruit(fishery)[cells.clone()],
            &lasting.output[cells],
        )
    }

    fn under(&self, biology: &Biology, fishery: &Fishery) -> Self {
        let mut fishing = Self::new(fishery);
        fishery.apply_f(biology, &self.f, &mut fishing.mortality);
        fishing
            .mortality
            .spawning_output(biology, &mut fishing.output);
        fishing
    }
}

/// `T` is the type of the numbers of fish, and `S` that of F, which many replicates may share.
pub struct Snapshot<'a, T, S> {
    pub regime: &'a Regime,
    pub fishing: &'a Fishing<S>,
    /// On 1 January, by cell.
    pub numbers: &'a [T],
    /// By area.
    pub ssb: &'a [T],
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

    /// `catches` is empty, or has room for each catch of each fleet, so that totals and groups need not sum them again.
    pub fn measure_with(&self, measure: &Measure, catches: &mut [Option<T>]) -> T {
        // Most of what a run reports.
        if let Measure {
            quantity: Quantity::Catch(catch),
            part: Part::Fleets(fleets),
        } = measure
        {
            return self.catch(fleets.iter().copied(), *catch, catches);
        }
        let (fishery, fleets) = (&self.regime.fishery, self.regime.fleets_of(measure));
        let (structure, areas) = (fishery.structure(), self.areas(&measure.part));
        let cells = structure.cells_in(areas.clone());
        let f = || S::total(fleets.clone().map(|fleet| self.fishing.f[fleet]));
        let ssb = || T::total(self.ssb[areas.clone()].iter().copied());
        let ssb0 = || fishery.unfished.ssb[areas.clone()].iter().sum::<f64>();
        let over = |value: T, whole: f64| {
            if whole > 0.0 {
                value / <T as From<f64>>::from(whole)
            } else {
                f64::NAN.into()
            }
        };
        match measure.quantity {
            Quantity::F => T::from(f()),
            Quantity::Effort => over(
                T::from(f()),
                fleets
                    .clone()
                    .map(|fleet| fishery.fleets[fleet].declared_f)
                    .sum(),
            ),
            Quantity::Catch(catch) => self.catch(fleets, catch, catches),
            Quantity::Exploitation => {
                let all = self.abundance(&measure.part);
                all.if_positive(self.catch(fleets, Catch::DEATHS, catches) / all, T::zero())
            }
            Quantity::Ssb => ssb(),
            Quantity::Ssb0 => ssb0().into(),
            Quantity::Depletion => over(ssb(), ssb0()),
            Quantity::Biomass => biomass(
                &self.numbers[cells.clone()],
                &flat(&fishery.biology.stock_weight)[cells],
            ),
            Quantity::Recruits => {
                T::total(self.numbers[cells].iter().step_by(structure.ages).copied())
            }
            Quantity::Spr => {
                let output = self.fishing.spawning_per_recruit(fishery, cells);
                over(
                    T::from(output),
                    fishery.unfished_per_recruit[areas].iter().sum(),
                )
            }
            Quantity::VulnerableBiomass => self.vulnerable_biomass(fleets),
        }
    }

    /// All fish on 1 January, in an area or else in the whole stock.
    pub fn abundance(&self, part: &Part) -> T {
        sum(&self.numbers[self.regime.fishery.structure().cells_in(self.areas(part))])
    }

    fn areas(&self, part: &Part) -> Range<usize> {
        if let Part::Area(area) = *part {
            area..area + 1
        } else {
            0..self.ssb.len()
        }
    }

    /// Baranov: Σ F × Σ catch per unit of F × N × g(Z).
    fn catch(
        &self,
        fleets: impl Iterator<Item = usize>,
        catch: Catch,
        known: &mut [Option<T>],
    ) -> T {
        let fishery = &self.regime.fishery;
        let of_fleet = |fleet: usize| {
            let (cells, per_f) = (
                fishery.cells_of(fleet),
                fishery.fleets[fleet].gear.per_f(catch),
            );
            catch_rate(
                &self.numbers[cells.clone()],
                &self.fishing.mortality.exposure[cells],
                per_f,
            ) * self.fishing.f[fleet]
        };
        T::total(fleets.map(
            |fleet| match known.get_mut(fleet * Catch::COUNT + catch.index()) {
                Some(known) => *known.get_or_insert_with(|| of_fleet(fleet)),
                None => of_fleet(fleet),
            },
        ))
    }

    /// In each area the fleets' selectivities are averaged by declared F; areas then add up.
    fn vulnerable_biomass(&self, fleets: impl Iterator<Item = usize> + Clone) -> T {
        let fishery = &self.regime.fishery;
        T::total(fleets.clone().map(|index| {
            let fleet = &fishery.fleets[index];
            let neighbours = fleets
                .clone()
                .map(|other| &fishery.fleets[other])
                .filter(|other| other.gear.area == fleet.gear.area);
            let (count, declared) = neighbours.fold((0.0, 0.0), |(count, f), other| {
                (count + 1.0, f + other.declared_f)
            });
            let share = if declared > 0.0 {
                fleet.declared_f / declared
            } else {
                1.0 / count
            };
            Mul::<f64>::mul(
                biomass(
                    &self.numbers[fishery.cells_of(index)],
                    fleet.gear.per_f(Catch::ENCOUNTERS),
                ),
                share,
            )
        }))
    }
}

vectorized! {
    fn catch_rate<T: Real + Mul<S, Output = T>, S: Real>(numbers: &[T], exposure: &[S], per_f: &[f64]) -> T {
        weighted_dot(numbers, exposure, per_f)
    }
}

vectorized! {
    fn biomass<T: Real>(numbers: &[T], weights: &[f64]) -> T {
        dot::<T, f64>(numbers, weights)
    }
}

vectorized! {
    /// SSB by area, for spawning `output` per fish.
    pub fn spawn<T: Real + Mul<S, Output = T>, S: Copy>(numbers: &[T], output: &[S], ssb: &mut [T]) {
        let cells = numbers.len() / ssb.len();
        for (area, ssb) in ssb.iter_mut().enumerate() {
            *ssb = dot(&numbers[area * cells..][..cells], &output[area * cells..]);
        }
    }
}
