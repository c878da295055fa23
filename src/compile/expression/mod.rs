//! The partial evaluator: an expression comes to a constant, or to a formula for the run. Units are
//! checked on the way.

mod arguments;
mod arithmetic;
mod at;
mod at_age;
mod broadcast;
mod call;
mod chance;
mod collection;
mod column;
mod condition;
mod demand;
mod earlier;
mod evaluate;
mod history;
mod lets;
mod lookup;
mod measure;
mod model;
mod needs;
mod part;
mod postfix;
mod range;
mod reference;
mod sheet;
mod summary;
mod units;
mod wanted;
mod years;

pub use arguments::Call;
pub use at_age::is_an_age;
pub use chance::{distribution, factor_distribution, has_a_draw};
pub use lets::FileLets;
pub use measure::needs_of;
pub use part::NamedPart;
pub use reference::how_to_add;
pub use summary::summary_kind;
pub use wanted::Wanted;
pub use years::check_within;
