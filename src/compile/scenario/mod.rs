//! From a scenario's rules to what each fleet does in each span of years.

mod allocation;
mod in_force;
mod links;
mod outline;
mod plan;
mod regime;
mod rule;
mod timeline;

pub use in_force::InForce;
pub use plan::{Plan, Rules};
pub use regime::regime;
pub use rule::{Act, Rule};

use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

use super::memo::Memo;
use crate::ir::{Regime, Timeline};

#[derive(Default)]
pub struct ScenarioCache<'a> {
    rules: Memo<usize, Rc<Rule<'a>>>,
    plans: Memo<(), Rc<Plan<'a>>>,
    /// By period of the plan, and by which of its rules are meant.
    regimes: Memo<(usize, Rules), Arc<Regime>>,
    timelines: Memo<(RangeInclusive<i32>, Rules), Timeline>,
}
