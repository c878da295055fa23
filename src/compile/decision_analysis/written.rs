//! The forms that the settings of a network or a decision take.

use crate::compile::declare::{Declarations, Settings};
use crate::compile::reporter::{Checked, Reported, Reporter, error};
use crate::compile::words::brief;
use crate::ir::RequestKind;
use crate::syntax::tree::{Block, BlockKind, Expression, ExpressionKind, Name, Statement};

const SHARED_SETTINGS: &[&str] = &["from", "by", "prior", "priors", "title"];

pub fn is_decision_analysis(block: &Block) -> bool {
    matches!(block.kind, BlockKind::Network | BlockKind::Decision)
}

pub fn read_settings<'a>(block: &'a Block, reporter: &mut Reporter) -> Settings<'a> {
    if block.kind == BlockKind::Network {
        let known = [SHARED_SETTINGS, &["outcomes"]].concat();
        return Settings::read(block, &known, |_| false, reporter);
    }

    let known = [SHARED_SETTINGS, &["options", "states", "value"]].concat();
    Settings::read(block, &known, is_maximize, reporter)
}

fn is_maximize(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::Maximize {
            at_one_age: false,
            ..
        }
    )
}

/// The request that `from` names.
pub fn source(
    settings: &Settings,
    declared: &Declarations,
    reporter: &mut Reporter,
) -> Checked<usize> {
    let from = settings.required("from", "study", reporter)?;
    let name = one_name(from, "the name of a request", reporter)?;

    if !declared
        .derived
        .iter()
        .any(|block| block.name.key == name.key)
        || declared.request_names.get(&name.key).is_some()
    {
        let request = declared.request(name, reporter)?;
        if declared.requests[request].kind != RequestKind::YieldCurve {
            return Ok(request);
        }
    }

    let message = format!("`{}` has no results that can be weighed", name.text);
    let help = "name a projection, an equilibrium, a rebuilding request or a calculation";
    reporter.fail(error(message, name.span, "").help(help))
}

pub fn one_name<'a>(
    written: &'a Expression,
    wanted: &str,
    reporter: &mut Reporter,
) -> Checked<&'a Name> {
    match &written.kind {
        ExpressionKind::Name(name) => Ok(name),
        ExpressionKind::Broken => Err(Reported),
        _ => {
            let message = format!("`{}` is not {wanted}", brief(written));
            let help = "write one name here; a value can be given one with `let` in the request \
                        that it comes from";
            reporter.fail(error(message, written.span, "").help(help))
        }
    }
}
