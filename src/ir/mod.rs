//! The checked program. Names are resolved, units are checked and converted (t, fish, eggs, cm),
//! and each request is laid out as one [`Case`] for each scenario and combination of swept values.
//!
//! Serializing a case leaves out its spans, so that it says what is to be computed and nothing of
//! where it was written.

mod case;
mod chance;
mod decision_analysis;
mod dimension;
mod domain;
mod equilibrium;
mod formula;
mod function;
mod history;
mod id;
mod operator;
mod outline;
mod presentation;
mod program;
mod projection;
mod quantity;
mod reduction;
mod regime;
mod statistic;
mod summary;
mod visit;

pub use case::*;
pub use chance::*;
pub use decision_analysis::*;
pub use dimension::*;
pub use domain::*;
pub use equilibrium::*;
pub use formula::*;
pub use function::*;
pub use history::*;
pub use id::*;
pub use operator::*;
pub use outline::*;
pub use presentation::*;
pub use program::*;
pub use projection::*;
pub use quantity::*;
pub use reduction::*;
pub use regime::*;
pub use statistic::*;
pub use summary::*;
pub use visit::{reaches, reaches_in_any_year};
