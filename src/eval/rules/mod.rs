//! The joint solve of one year's rules, or one equilibrium's.
//!
//! Fleets that move together form a block with one unknown, their total F. Every rule is an
//! equation in those unknowns ([`system`]). [`newton`] solves them for a whole batch of replicates
//! at once. Whatever it cannot (a catch out of reach, a cap that binds, a poor start) goes to
//! [`solver`], one replicate at a time, and from there to [`bracket`].

mod bracket;
mod build;
mod demand;
mod held_f;
mod newton;
mod response;
mod shortfall;
mod solver;
mod system;

pub use demand::{Demand, Demands};
pub use newton::Newton;
pub use response::{EquilibriumResponse, YearResponse};
pub use shortfall::{Cause, Rule, Shortfall};
pub use solver::Solver;
pub use system::{Horizon, System};
