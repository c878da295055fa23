//! From a scenario's rules to what each fleet does in each span of years.

mod allocation;
mod outline;
mod plan;
mod regime;
mod rule;
mod timeline;

pub use plan::{InForce, Plan, Rules};
pub use rule::{Act, Rule};
