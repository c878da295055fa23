//! The warning for a rule that could not be met.

use super::problem::Problem;
use super::rules::{Cause, Rule, Shortfall};
use super::wording::{at_the_limit, in_year, significant};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Aim, Measure, Quantity, Regime};

/// It names the rule's own line and quantity. For the scaled fleets those are the request's: `hold`
/// and `held`.
pub fn warning(
    shortfall: &Shortfall,
    regime: &Regime,
    hold: Span,
    held: Quantity,
    year: Option<i32>,
) -> Problem {
    let (span, quantity) = match shortfall.rule {
        Rule::Scaled => (hold, held),
        Rule::Quota(index) => (regime.quotas[index].span, regime.quotas[index].quantity),
        Rule::Cap(index) => (regime.caps[index].span, regime.caps[index].quantity),
        Rule::Link(index) => return link_at_max_f(regime, index, year),
        Rule::Declared => return beyond_popes_limit(hold, year),
        Rule::Allocation => return shares_not_kept(regime, hold, year),
    };

    let cause = match shortfall.cause {
        Cause::Overruled if shortfall.rule == Rule::Scaled => return nothing_to_scale(span, year),
        Cause::Overruled => return overridden_by_cap(span, year),
        Cause::MaxF => &at_the_limit(&regime.fishery),
        Cause::AlreadyPassed => "it is passed even with these fleets at rest",
        Cause::TooFewFish => "there are too few fish: more effort would take no more",
        Cause::Capped => "caps hold every fleet that could make up the difference",
    };

    let aim = Aim::of(Measure::total(quantity));
    let detail = format!(
        "asked for {} = {}{}; the nearest possible is {}",
        aim.name,
        aim.amount(shortfall.asked),
        in_year(year),
        aim.amount(shortfall.nearest)
    );

    Problem::warning(Warning::Shortfall, span, "has a shortfall", detail).help(cause)
}

fn shares_not_kept(regime: &Regime, hold: Span, year: Option<i32>) -> Problem {
    let allocation = regime.allocation.as_ref();
    let span = allocation.map_or(hold, |allocation| allocation.span);
    let detail = format!("a group has no fish to catch{}", in_year(year));

    Problem::warning(Warning::Shortfall, span, "cannot keep its shares", detail)
}

fn beyond_popes_limit(span: Span, year: Option<i32>) -> Problem {
    let detail = format!(
        "fleets at their declared or linked F would take more than every fish of some age{}",
        in_year(year)
    );

    Problem::warning(Warning::Shortfall, span, "has a shortfall", detail)
        .help("under `catch_equation = pope`, `f` is a harvest rate; they share the fish there are")
}

fn link_at_max_f(regime: &Regime, link: usize, year: Option<i32>) -> Problem {
    let max_f = significant(regime.fishery.max_f);
    let detail = format!(
        "this link asks for more than max_f{}, so a fleet fishes at F = {max_f}",
        in_year(year)
    );
    let span = regime.links[link].span;
    let help = "a negative elasticity has no bound as its leaders close; `cap` the linked fleets \
                at an F that could happen";

    Problem::warning(Warning::Shortfall, span, "has a shortfall", detail).help(help)
}

/// The scaled fleets are overruled only in an `at`.
fn nothing_to_scale(span: Span, year: Option<i32>) -> Problem {
    let detail = format!(
        "no directed fleet is free to take this F{}, so the result is no limit",
        in_year(year)
    );
    let help = "`at` keeps every `set` and every rule without an end; give a `fix` or `cap` its \
                years with `in A..B`, and close a fishery with `fix … at f = 0 in A..B`";

    Problem::warning(
        Warning::NothingToScale,
        span,
        "has nothing to scale",
        detail,
    )
    .help(help)
}

fn overridden_by_cap(span: Span, year: Option<i32>) -> Problem {
    let what = "does not take a fixed catch";
    let detail = format!("a cap binds{} and takes its place", in_year(year));
    let help = "give the cap other years, as with `from`, or fix the catch at the cap";

    Problem::warning(Warning::Overridden, span, what, detail).help(help)
}
