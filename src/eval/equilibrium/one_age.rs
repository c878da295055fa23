//! The global MSY: every fish is taken on the day that it reaches one age, and none before.

use ndarray::s;

use super::state::Equilibria;
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::samples::{Findings, Samples};
use crate::ir::{Equilibrium, Finding, Formula, Let, Measure, Part, Quantity};
use crate::model::{Catch, Deaths, Fate};
use crate::numeric::Real;

/// Stands for an endless F: nothing outlives it, even to the earliest spawning after 1 January.
const ENDLESS: f64 = 1e300;

pub fn answer(
    equilibrium: &Equilibrium,
    lets: &[Let],
    outputs: &[&Formula],
) -> Result<Findings, Stop> {
    let mut state = Equilibria::new(&equilibrium.regime, equilibrium.span)?;
    let first_age = equilibrium.regime.fishery.structure().first_age;
    let age = state.go_to_best_age()?;

    let mut scope = Scope::new(lets, None, |leaf: &Formula| match leaf {
        Formula::Finding(Finding::Age) => (first_age + age) as f64,
        Formula::Measure(measure) => state.measure_at_one_age(measure, age),
        _ => f64::NAN,
    });
    let values = outputs.iter().map(|output| scope.value(output)).collect();

    Ok(Findings {
        samples: Samples::once(values, false),
        problems: Vec::new(),
    })
}

impl Equilibria<'_> {
    /// Returns the best age, counted from the first.
    pub(super) fn go_to_best_age(&mut self) -> Result<usize, Stop> {
        let (mut best_age, mut most) = (0, 0.0);

        for age in 0..self.regime.fishery.structure().ages {
            self.take_all_at(age);

            let landings = self.taken_at(age, &Part::Total, false);
            if landings > most {
                (best_age, most) = (age, landings);
            }
        }

        if most == 0.0 {
            let detail = "taking every fish at one age collapses the stock, whichever age it is";
            return Err(Problem::unreachable(self.span, detail).into());
        }

        self.take_all_at(best_age);
        Ok(best_age)
    }

    fn take_all_at(&mut self, age: usize) {
        let biology = &self.regime.fishery.biology;

        let sources = (0..biology.structure.compartments())
            .filter(|&compartment| biology.is_there_in_january(compartment, age))
            .map(|compartment| Deaths {
                f: ENDLESS,
                per_f: &[1.0],
                first_class: biology.structure.class(0, compartment, age),
            });

        self.fishing.mortality.update(biology, sources);
        self.fishing.update_spawning(biology);
        self.repopulate();
    }

    fn taken_at(&self, age: usize, part: &Part, in_numbers: bool) -> f64 {
        let (biology, snapshot) = (&self.regime.fishery.biology, self.snapshot());
        let numbers = biology.structure.view(snapshot.numbers);
        let numbers = numbers.slice(s![0, .., age]);

        (biology.structure.compartments_in(snapshot.areas(part)))
            .filter(|&compartment| biology.is_there_in_january(compartment, age))
            .map(|compartment| match in_numbers {
                true => numbers[compartment],
                false => numbers[compartment] * biology.weight[[compartment, age]],
            })
            .sum()
    }

    fn measure_at_one_age(&self, measure: &Measure, age: usize) -> f64 {
        let part = &measure.part;

        match measure.quantity {
            _ if matches!(part, Part::Fleets(_)) => f64::NAN,
            Quantity::Effort | Quantity::F | Quantity::VulnerableBiomass => f64::NAN,
            Quantity::MeanF | Quantity::ApicalF => f64::NAN,
            Quantity::Catch(Catch { fate, numbers }) => match fate {
                Fate::DiscardedDead | Fate::ReleasedAlive => 0.0,
                _ => self.taken_at(age, part, numbers),
            },
            Quantity::Exploitation => {
                self.taken_at(age, part, true) / self.snapshot().abundance(part)
            }
            Quantity::HarvestRate => {
                let biomass = self.snapshot().summary_biomass(part);
                biomass.if_positive(self.taken_at(age, part, false) / biomass, f64::NAN)
            }
            _ => self.snapshot().measure(measure),
        }
    }
}
