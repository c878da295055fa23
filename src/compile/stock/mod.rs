//! From the settings of the stock and the fleets, as a scenario changes them, to the model.

mod biology;
mod by_age;
mod change;
mod fishery;
mod gear;
mod growth;
mod recruitment;
mod schedule;
mod spawning;
mod start;
mod transitions;

pub use change::{Change, Holder};
pub use growth::{Growth, Sizes};
pub use recruitment::RECRUITMENT_SETTINGS;
