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

use std::rc::Rc;
use std::sync::Arc;

use super::memo::Memo;
use super::value::Unit;
use crate::ir::Start;
use crate::model::{Biology, Fishery, Gear, Structure};

/// The indices of the `set` rules that bear on a part of the model.
type Changed = Vec<usize>;

#[derive(Default)]
pub struct StockCache {
    spawning_unit: Option<Unit>,
    stock_is_missed: bool,
    structures: Memo<Changed, Structure>,
    growths: Memo<Changed, Rc<Growth>>,
    biologies: Memo<Changed, Arc<Biology>>,
    gears: Memo<(usize, Changed), Arc<Gear>>,
    /// With whether a map by year makes it differ later.
    undated_fisheries: Memo<Changed, (Arc<Fishery>, bool)>,
    fisheries: Memo<Changed, Arc<Fishery>>,
    starts: Memo<(), Start>,
    start_years: Memo<(), Option<i32>>,
}
