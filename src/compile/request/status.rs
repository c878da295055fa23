//! `overfishing` and `overfished`: a flag, and the ratio of a measure to its limit.

use std::sync::Arc;

use crate::compile::Compiler;
use crate::compile::declare::{Comparison, Flag, RequestBlock};
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::scope::Scope;
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::ir::{Formula, Measure, Operator, Part, Quantity, Timeline, Window};
use crate::syntax::tree::Expression;

pub fn status_flag<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock<'a>,
    flag: Flag,
    written: &'a Expression,
) -> Checked<Located> {
    let Some(comparison) =
        Comparison::of(written, block.settings.block).filter(|own| own.ratio_name(flag).is_some())
    else {
        compiler.evaluate(written)?;

        let message = format!("`{}` must compare a quantity with its limit", flag.name());
        let help = match flag {
            Flag::Overfishing => {
                "write `exploitation > LIMIT` (or any other rate, or a catch), or \
                `spr < LIMIT`"
            }
            Flag::Overfished => "write `ssb < LIMIT` or `depletion < LIMIT`",
        };

        return compiler.fail(error(message, written.span, "").help(help));
    };

    let measure = status_measure(compiler, &comparison);
    let limit = compiler.evaluate(comparison.limit);

    if let (Ok(measure), Ok(limit)) = (&measure, &limit)
        && let (Some(measured), Some(level)) = (measure.scalar(), limit.scalar())
        && let Formula::Measure(measure) = &measured.formula
    {
        compiler.check_total(measure, &level.formula, limit.span);
    }

    compiler.binary(comparison.operator, measure, limit, written.span)
}

/// SPR falls as fishing rises, so its ratio is that of 1 − SPR.
pub fn status_ratio<'a>(
    compiler: &mut Compiler<'a>,
    block: &RequestBlock<'a>,
    written: &'a Expression,
) -> Checked<Located> {
    let comparison = Comparison::of(written, block.settings.block).ok_or(Reported)?;
    let mut measure = status_measure(compiler, &comparison);
    let mut limit = compiler.evaluate(comparison.limit);

    if comparison.quantity == Quantity::Spr {
        let one = Ok(Value::from(Scalar::plain(1.0)).at(written.span));
        measure = compiler.binary(Operator::Subtract, one.clone(), measure, written.span);
        limit = compiler.binary(Operator::Subtract, one, limit, written.span);
    }

    compiler.binary(Operator::Divide, measure, limit, written.span)
}

/// Effort is here that of all the fleets that the standing rules scale, so that one on a quota
/// counts too.
fn status_measure<'a>(
    compiler: &mut Compiler<'a>,
    comparison: &Comparison<'a>,
) -> Checked<Located> {
    let (written, quantity) = (comparison.measure, comparison.quantity);
    let value = compiler.evaluate(written)?;

    let (Some(scalar), Some(years)) = (value.scalar(), compiler.scope.projected_years()) else {
        return Ok(value);
    };

    if scalar.needs.any_of(Needs::SUMMARY) {
        let message = "a status needs a value for each year";
        let help = "for a running mean, write `mean(f, years = year - 2..year)`";
        return compiler.fail(error(message, written.span, "is given once").help(help));
    }
    if quantity != Quantity::Effort {
        return Ok(value);
    }

    let standing = compiler.standing_timeline(&years?, written.span)?;
    Ok(value.with(Scalar {
        formula: of_standing_fleets(&scalar.formula, &standing, &compiler.scope),
        ..scalar.clone()
    }))
}

/// For an effort, or a window or a let of one. The history's effort stays as it is.
fn of_standing_fleets(formula: &Formula, standing: &Timeline, scope: &Scope) -> Formula {
    match scope.without_lets(formula) {
        Formula::Measure(effort) => {
            let by_year = standing.0.iter().map(|(first_year, regime)| {
                let measure = Measure {
                    quantity: Quantity::Effort,
                    part: Part::Fleets(regime.fleets_of(&effort).collect()),
                };
                (*first_year, Formula::Measure(measure))
            });

            let in_history = (i32::MIN, formula.clone());
            Formula::ByYear([in_history].into_iter().chain(by_year).collect())
        }
        Formula::Window(window) => Formula::Window(Arc::new(Window {
            of: of_standing_fleets(&window.of, standing, scope),
            ..Window::clone(&window)
        })),
        other => other,
    }
}
