//! The global MSY: every fish is taken on the day that it reaches one age, and none before.

use super::Equilibria;
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::samples::{Findings, Samples};
use crate::ir::{Equilibrium, Finding, Formula, Let, Measure, Part, Quantity};
use crate::model::{Catch, Fate, flat};

/// Stands for an endless F: nothing outlives it, even to the earliest spawning after 1 January.
const ENDLESS: f64 = 1e300;

pub fn answer(
    equilibrium: &Equilibrium,
    lets: &[Let],
    outputs: &[&Formula],
) -> Result<Findings, Stop> {
    let mut state = Equilibria::new(&equilibrium.regime, equilibrium.span)?;
    let age = state.go_to_best_age()?;
    let leaves = |leaf: &Formula| match leaf {
        Formula::Finding(Finding::Age) => {
            (equilibrium.regime.fishery.structure().first_age + age) as f64
        }
        Formula::Measure(measure) => state.measure_at_one_age(measure, age),
        _ => f64::NAN,
    };
    let mut scope = Scope::new(lets, None, leaves);
    let values = outputs.iter().map(|output| scope.value(output)).collect();
    Ok(Findings {
        samples: Samples::once(values, false),
        problems: Vec::new(),
    })
}

impl Equilibria<'_> {
    /// Returns the best age, counted from the first.
    pub(super) fn go_to_best_age(&mut self) -> Result<usize, Stop> {
        let mut best = (0, 0.0);
        for age in 0..self.regime.fishery.structure().ages {
            self.take_all_at(age);
            let landings = self.taken_at(age, &Part::Total, false);
            if landings > best.1 {
                best = (age, landings);
            }
        }
        if best.1 == 0.0 {
            let problem = Problem::unreachable(
                self.span,
                "taking every fish at one age collapses the stock, whichever age it is",
            );
            return Err(problem.into());
        }
        self.take_all_at(best.0);
        Ok(best.0)
    }

    fn take_all_at(&mut self, age: usize) {
        let (fishery, structure) = (&self.regime.fishery, self.regime.fishery.structure());
        let sources = (0..structure.compartments())
            .map(|compartment| (ENDLESS, (compartment * structure.ages + age, &[1.0][..])));
        self.fishing.mortality.update(&fishery.biology, sources);
        self.fishing.update_spawning(fishery);
        self.repopulate();
    }

    fn taken_at(&self, age: usize, part: &Part, in_numbers: bool) -> f64 {
        let (biology, numbers) = (&self.regime.fishery.biology, self.snapshot().numbers);
        let areas = if let Part::Area(area) = *part {
            area..area + 1
        } else {
            0..biology.structure.areas
        };
        let cells = biology
            .structure
            .cells_in(areas)
            .skip(age)
            .step_by(biology.structure.ages);
        cells
            .map(|cell| {
                numbers[cell]
                    * if in_numbers {
                        1.0
                    } else {
                        flat(&biology.weight)[cell]
                    }
            })
            .sum()
    }

    fn measure_at_one_age(&self, measure: &Measure, age: usize) -> f64 {
        match (measure.quantity, &measure.part) {
            (_, Part::Fleets(_))
            | (Quantity::Effort | Quantity::F | Quantity::VulnerableBiomass, _) => f64::NAN,
            (
                Quantity::Catch(Catch {
                    fate: Fate::DiscardedDead | Fate::ReleasedAlive,
                    ..
                }),
                _,
            ) => 0.0,
            (Quantity::Catch(catch), part) => self.taken_at(age, part, catch.numbers),
            (Quantity::Exploitation, part) => {
                self.taken_at(age, part, true) / self.snapshot().abundance(part)
            }
            _ => self.snapshot().measure(measure),
        }
    }
}
