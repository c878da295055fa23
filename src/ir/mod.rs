//! The checked program. Names are resolved, units are checked and converted (t, fish, eggs, cm),
//! and each request is laid out as one [`Case`] for each scenario and combination of swept values.
//!
//! Serializing a case leaves out its spans, so that it says what is to be computed and nothing of
//! where it was written.

mod case;
mod decision_analysis;
mod dimension;
mod domain;
mod equilibrium;
mod formula;
mod function;
mod id;
mod operator;
mod outline;
mod presentation;
mod program;
mod quantity;
mod regime;
mod statistic;
mod visit;

pub use case::*;
pub use decision_analysis::*;
pub use dimension::*;
pub use domain::*;
pub use equilibrium::*;
pub use formula::*;
pub use function::*;
pub use id::*;
pub use operator::*;
pub use outline::*;
pub use presentation::*;
pub use program::*;
pub use quantity::*;
pub use regime::*;
pub use statistic::*;
pub use visit::reaches;
