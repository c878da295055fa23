//! `network` and `decision`: requests that weigh the results of another over its scenarios and
//! swept values.

mod analysis;
mod decision;
mod factor;
mod network;
mod prior;
mod reference;
mod written;

use self::analysis::Analysis;
pub use self::reference::analysis_result;
use self::written::is_decision_analysis;
use super::Compiler;
use super::reporter::{Checked, Reported};
use crate::ir::Request;
use crate::syntax::tree::{Block, BlockKind};

/// Adds them to `requests`, which are all the others, in the order written.
pub fn lay_out(compiler: &mut Compiler, requests: &mut Vec<Request>) -> Checked<()> {
    let declared = compiler.declared;
    let mut outcome = Ok(());

    for block in declared
        .derived
        .iter()
        .filter(|block| is_decision_analysis(block))
    {
        match request(compiler, block, requests) {
            Ok(request) => requests.push(request),
            Err(Reported) => outcome = Err(Reported),
        }
    }

    let analyses = requests.get(declared.requests.len()..).unwrap_or_default();
    compiler.layout.set_analyses(analyses);
    outcome
}

fn request<'a>(
    compiler: &mut Compiler<'a>,
    block: &'a Block,
    requests: &[Request],
) -> Checked<Request> {
    let mut analysis = Analysis::read(compiler, block, requests)?;

    match block.kind {
        BlockKind::Network => analysis.network(),
        _ => analysis.decision(),
    }
}
