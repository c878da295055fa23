//! Links between fleets, and the order in which they are followed.

use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, error};
use crate::diagnostic::Diagnostic;
use crate::ir::{Domain, Fleets, Link};
use crate::model::Fishery;

/// For those `followers` that the rule still governs.
pub fn link<'a>(compiler: &mut Compiler<'a>, rule: &Rule<'a>, followers: Fleets) -> Checked<Link> {
    let Act::Link {
        leaders,
        elasticity,
        ..
    } = &rule.act
    else {
        return Err(Reported);
    };

    let elasticity = match elasticity {
        Some(written) => {
            let value = compiler.evaluate(written)?;
            compiler.usual_number(&value, Wanted::plain("`elasticity`", Domain::Any))?
        }
        None => 1.0,
    };

    Ok(Link {
        followers,
        leaders: leaders.clone(),
        elasticity,
        span: rule.span,
    })
}

pub fn check_leaders(compiler: &mut Compiler, link: &Link, fishery: &Fishery) -> Checked<()> {
    if fishery.declared_f(&link.leaders) > 0.0 {
        return Ok(());
    }

    let message = "this links to fleets that have no declared F, and so no effort to follow";
    let help = "effort is F over declared F; give them an `f` above 0";
    compiler.fail_here(error(message, link.span, "").help(help))
}

/// Leaders before their followers.
pub fn in_order(compiler: &mut Compiler, mut waiting: Vec<Link>) -> Checked<Vec<Link>> {
    let mut is_waiting = vec![false; compiler.declared.fleet_seasons()];
    for &fleet in waiting.iter().flat_map(|link| link.followers.iter()) {
        is_waiting[fleet] = true;
    }

    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let next = (waiting.iter()).position(|own| !own.leaders.iter().any(|&own| is_waiting[own]));
        let Some(next) = next else {
            return compiler.fail(cycle(&waiting));
        };

        let link = waiting.remove(next);
        for &fleet in link.followers.iter() {
            is_waiting[fleet] = false;
        }
        ordered.push(link);
    }

    Ok(ordered)
}

/// Each of these links waits for another of them, so a walk from any of them comes round.
fn cycle(links: &[Link]) -> Diagnostic {
    let start = (0..links.len()).fold(0, |index, _| awaited(links, index));

    let mut spans = vec![links[start].span];
    let mut next = awaited(links, start);
    while next != start {
        spans.push(links[next].span);
        next = awaited(links, next);
    }
    spans.sort_unstable();

    let label = match spans.len() {
        1 => "a fleet is on both sides",
        _ => "part of the cycle",
    };

    let mut error = Diagnostic::error("fleets are linked in a cycle");
    for span in spans {
        error = error.at(span, label);
    }
    error.help("every chain of links must end at fleets that are scaled or fixed")
}

/// The link that governs one of this one's leaders.
fn awaited(links: &[Link], index: usize) -> usize {
    let leaders = &links[index].leaders;

    (links.iter())
        .position(|other| other.followers.iter().any(|own| leaders.contains(own)))
        .unwrap_or(index)
}
