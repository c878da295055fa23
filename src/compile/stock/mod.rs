//! From the settings of the stock and the fleets, as a scenario changes them, to the model.

mod biology;
mod builder;
mod by_age;
mod change;
mod fishery;
mod frame;
mod gear;
mod growth;
mod history;
mod other;
mod part;
mod recruitment;
mod reported_ages;
mod schedule;
mod setting;
mod sizes;
mod spawning;
mod split;
mod start;
mod transitions;

pub use builder::StockCache;
pub use change::{Change, Holder};
pub use history::{PastSeries, StockHistory};
pub use other::{check_sets_on_selectivities, other_stock};
pub use recruitment::RECRUITMENT_SETTINGS;
pub use sizes::Sizes;
