//! What is legal and almost surely not meant. `docs/warnings.md` lists the checks and their
//! thresholds.
//!
//! No check here may fail, or change a result: a file that has once run must always run.

mod amounts;
mod checker;
mod doubts;
mod gear;
mod holds;
mod limits;
mod maps;
mod measures;
mod multiples;
mod other_stocks;
mod requests;
mod rules;
mod slips;
mod stock;
mod unused;
mod uses;
mod usual;
mod years;

pub use checker::Warnings;
pub use doubts::{Doubt, Doubts};
pub use requests::check_task;
pub use rules::overlap;
pub use usual::Written;
