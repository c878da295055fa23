//! Exact equilibria: per recruit, then the stock-recruit curve.

mod curve;
mod goal;
mod one_age;
mod reference_point;
mod state;

pub use curve::yield_curve;
pub use state::Equilibria;

use super::formula::Scope;
use super::problem::Stop;
use super::samples::{Findings, Samples};
use crate::ir::{Equilibrium, Formula, Goal, Let};

pub fn answer(
    equilibrium: &Equilibrium,
    lets: &[Let],
    outputs: &[&Formula],
) -> Result<Findings, Stop> {
    if let Goal::OneAge = equilibrium.goal {
        return one_age::answer(equilibrium, lets, outputs);
    }

    let state = Equilibria::meeting(equilibrium, lets)?;
    let mut scope = Scope::new(lets, None, state.snapshot());
    let values = outputs.iter().map(|output| scope.value(output)).collect();

    Ok(Findings {
        samples: Samples::once(values, state.falls_short()),
        problems: state.warnings(),
    })
}
