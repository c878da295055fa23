//! From requests to their cases and outputs.

mod aim;
mod case;
mod chance;
mod earlier;
mod entries;
mod equilibrium;
mod fmed;
mod header;
mod header_builder;
mod history;
mod holds;
mod kept;
mod lets;
mod margin;
mod outputs;
mod pins;
mod pool;
mod projection;
mod rebuilding;
mod recursion;
mod setting;
mod size;
mod statistics;
mod status;
mod sweep;
mod target;
mod task;
mod trials;
mod unknown;

use std::collections::HashMap;
use std::rc::Rc;

pub use self::entries::lay_out;
use self::header::Header;
pub use self::size::{Limit, check_run_size};
use super::memo::Memo;
use super::reporter::Checked;
use crate::ir::CaseId;

/// By request.
#[derive(Default)]
pub struct RequestCache<'a> {
    headers: HashMap<usize, Checked<Rc<Header<'a>>>>,
    cases: Memo<usize, CaseId>,
}
