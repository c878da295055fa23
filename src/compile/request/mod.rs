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

use std::collections::HashMap;
use std::rc::Rc;

use self::header::Header;
use super::memo::Memo;
use super::reporter::Checked;
use crate::ir::CaseId;

/// By request.
#[derive(Default)]
pub struct RequestCache<'a> {
    headers: HashMap<usize, Checked<Rc<Header<'a>>>>,
    cases: Memo<usize, CaseId>,
}
