//! Sex change, and movement between areas, at the end of one season.

use serde::Serialize;

use super::structure::{Compartment, Structure};
use crate::numeric::Real;

/// Where the survivors of each compartment go. Growth groups never exchange fish.
#[derive(Clone, Debug, Serialize)]
pub struct Transitions(Vec<Route>);

#[derive(Clone, Debug, Serialize)]
struct Route {
    from: usize,
    to: usize,
    /// By age. Those that stay have a route too.
    share: Vec<f64>,
}

impl Transitions {
    /// Sex change comes first and movement second, both by the age before any birthday.
    ///
    /// `sex_change(compartment, age)` is the share that take the other sex, and
    /// `movement(compartment, area, age)` the share that leave for another area.
    pub fn new(
        structure: Structure,
        sex_change: impl Fn(usize, usize) -> f64,
        movement: impl Fn(usize, usize, usize) -> f64,
    ) -> Self {
        let mut routes = Vec::new();

        for to in 0..structure.compartments() {
            for from in 0..structure.compartments() {
                let (home, destination) = (structure.compartment(from), structure.compartment(to));
                if home.growth_group != destination.growth_group {
                    continue;
                }

                let mover = structure.index_of(Compartment {
                    sex: destination.sex,
                    ..home
                });
                let mut share = Vec::with_capacity(structure.ages);

                for age in 0..structure.ages {
                    let changing = share_going(home.sex, destination.sex, structure.sexes, |_| {
                        sex_change(from, age)
                    });
                    let moving =
                        share_going(home.area, destination.area, structure.areas, |area| {
                            movement(mover, area, age)
                        });
                    share.push(changing * moving);
                }

                if share.iter().any(|&share| share > 0.0) {
                    routes.push(Route { from, to, share });
                }
            }
        }

        Self(routes)
    }

    /// Keeps fish where they are at each age at which `is_there(compartment, age)` is false.
    pub(super) fn only_where(
        mut self,
        structure: Structure,
        is_there: impl Fn(usize, usize) -> bool,
    ) -> Self {
        for from in 0..structure.compartments() {
            let share: Vec<f64> = (0..structure.ages)
                .map(|age| f64::from(!is_there(from, age)))
                .collect();
            if !share.contains(&1.0) {
                continue;
            }

            for route in self.0.iter_mut().filter(|route| route.from == from) {
                for (moving, staying) in route.share.iter_mut().zip(&share) {
                    *moving *= 1.0 - staying;
                }
            }

            let to = from;
            self.0.push(Route { from, to, share });
        }

        self
    }

    /// For the fish of one age, by compartment.
    #[inline(always)]
    pub(super) fn apply<T: Real>(&self, age: usize, before: &[T], after: &mut [T]) {
        after.fill(T::zero());

        for route in &self.0 {
            T::keep_loop_scalar();
            after[route.to] += before[route.from] * route.share[age];
        }
    }
}

/// The share that go from one of `count` places to another, or stay. `leaving` gives the first.
fn share_going(from: usize, to: usize, count: usize, leaving: impl Fn(usize) -> f64) -> f64 {
    if from != to {
        return leaving(to);
    }

    let gone: f64 = (0..count).filter(|&to| to != from).map(leaving).sum();
    (1.0 - gone).max(0.0)
}
