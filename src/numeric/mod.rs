//! Roots, peaks, small linear systems, random draws and vector arithmetic. Nothing here knows of
//! fish.

mod draws;
mod dual;
mod exponential;
mod fixed_point;
mod lanes;
pub mod linear;
mod peak;
mod point;
mod real;
mod root;
mod sample;
pub mod scan;
pub mod statistics;
pub mod vector;

pub use draws::Draws;
pub use dual::Dual;
pub use fixed_point::FixedPoint;
pub use lanes::Lanes;
pub use point::Point;
pub use real::{Batch, Real};
pub use root::root;
pub use sample::{Sample, weighted_mean};
