//! The error for a value that reads something which is not known where it stands.

use super::measure::needs_of;
use crate::compile::reporter::error;
use crate::compile::value::Needs;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Formula;

const CONSTANT: &str =
    "it must be known before the run: give a number, or a `let` or `sweep` that holds one";

/// `formula` has its lets written out, and needs `excess` beyond what is `allowed`.
pub fn not_known_here(
    name: &str,
    formula: &Formula,
    excess: Needs,
    allowed: Needs,
    span: Span,
) -> Diagnostic {
    let (thing, help) = if excess.any_of(Needs::QUANTITIES) {
        (
            quantity_needing(formula, excess),
            help_for_a_quantity(allowed),
        )
    } else {
        let (thing, help) = thing_and_help(excess);
        (thing.to_owned(), help)
    };

    error(format!("{name} cannot use {thing}"), span, "not known here").help(help)
}

fn quantity_needing(formula: &Formula, excess: Needs) -> String {
    let mut quantity = None;

    formula.contains(&mut |part| {
        if let Formula::Measure(measure) = part
            && needs_of(measure).any_of(excess)
        {
            quantity = Some(format!("`{}`", measure.quantity.name()));
        }

        quantity.is_some()
    });

    quantity.unwrap_or_else(|| "a quantity".into())
}

fn help_for_a_quantity(allowed: Needs) -> &'static str {
    if allowed == Needs::NOTHING {
        CONSTANT
    } else if allowed.any_of(Needs::FISHING) {
        "no fleet takes part in the global MSY, so it has no effort or F"
    } else if allowed.any_of(Needs::STATE) {
        "that depends on the effort being sought; use `ssb`, `depletion`, `biomass`, or a catch \
         at a stated effort such as `at(effort = 1).landings`"
    } else {
        "take it from another request, as in `proxy.landings`"
    }
}

fn thing_and_help(excess: Needs) -> (&'static str, &'static str) {
    if excess.any_of(Needs::SUMMARY | Needs::FINDING) {
        let help = "work it out in another request, and refer to that";
        ("what is known only at the end of the request", help)
    } else if excess.any_of(Needs::TRIED) {
        let help =
            "they stand within the brackets of `at(…)`; elsewhere write `ssb` or `depletion`";
        ("`at.ssb` or `at.depletion`", help)
    } else if excess.any_of(Needs::AT) {
        let help = "it stands in the `hold`, `fix`, `cap` and `let` lines of a projection; a rule \
                    with one needs an end, as in `in 2025..2040`";
        ("`at(…)`", help)
    } else if excess.any_of(Needs::PAIRED) {
        let help = "add one, as in `.mean` or `.q50`";
        ("a result that has statistics, with none named", help)
    } else if excess.any_of(Needs::EARLIER) {
        let help = "only a projection has them; a rule that reads them needs an end, as in `in \
                    2025..2040`";
        ("other years of a run", help)
    } else if excess.any_of(Needs::DRAW) {
        let help = "a draw stands in the `hold`, `fix`, `cap` and `let` lines of a projection; a \
                    rule with one needs an end, as in `in 2025..2040`";
        ("a random draw", help)
    } else if excess.any_of(Needs::POOLED) {
        let help = "it stands in the `let` and `hold` lines of a projection";
        ("a statistic over the pool", help)
    } else if excess.any_of(Needs::UNKNOWN) {
        let help = "it stands in `let`, `hold` and `target` lines";
        ("the value that `solve` looks for", help)
    } else if excess.any_of(Needs::BLANK) {
        let help = "it stands in a `let` of a request, whose value it leaves out of the results";
        ("`blank`", help)
    } else if excess.any_of(Needs::SAME_YEAR) {
        let help = "name the year, as in `rebuild.landings[2030]`";
        ("a projection's result without its year", help)
    } else if excess.any_of(Needs::YEAR) {
        let help = "there is no year here; a rule that uses it needs an end, as in `in 2025..2040`";
        ("`year`", help)
    } else if excess.any_of(Needs::BY_YEAR) {
        let help = "there is no year here; pick one, as in `quota[2030]`";
        ("a map by year", help)
    } else {
        ("the result of a request", CONSTANT)
    }
}
