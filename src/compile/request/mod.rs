//! From requests to their cases and outputs.

mod aim;
mod case;
mod decision_analysis;
mod equilibrium;
mod header;
mod local;
mod outputs;
mod projection;
mod rebuilding;
mod setting;
mod size;
pub mod status;
mod sweep;

pub use header::Header;
pub use local::Local;
pub use outputs::{Found, Outputs};
pub use sweep::{Sweep, SweptValues, combinations};
