//! The unit of an operator's or a function's result.

use crate::compile::reporter::{Checked, Reporter, error};
use crate::compile::value::{Operand, Unit, same_unit};
use crate::diagnostic::Span;
use crate::ir::{Function, Operator, ParameterKind};

pub fn unit_of_operation(
    operator: Operator,
    left: Operand,
    right: Operand,
    span: Span,
    reporter: &mut Reporter,
) -> Checked<Unit> {
    let unit = match operator {
        Operator::Multiply => left.unit().times(right.unit(), 1.0),
        Operator::Divide => left.unit().times(right.unit(), -1.0),
        Operator::Power => {
            right.check_is_plain("a power", reporter)?;
            Unit::NONE.times(left.unit(), right.scalar.constant().unwrap_or(f64::NAN))
        }
        Operator::And | Operator::Or => {
            let left = left.check_is_a_condition(reporter);
            right.check_is_a_condition(reporter).and(left)?;
            Some(Unit::NONE)
        }
        Operator::Add => Some(same_unit("the two sides of `+`", left, right, reporter)?),
        Operator::Subtract => Some(same_unit("the two sides of `-`", left, right, reporter)?),
        Operator::Minimum | Operator::Maximum => {
            Some(same_unit("the values compared", left, right, reporter)?)
        }
        _ => {
            same_unit("the two sides of a comparison", left, right, reporter)?;
            Some(Unit::NONE)
        }
    };

    unit.map_or_else(|| no_such_power(left.unit(), span, reporter), Ok)
}

pub fn unit_of_call(
    function: Function,
    arguments: &[Operand],
    span: Span,
    reporter: &mut Reporter,
) -> Checked<Unit> {
    let definition = function.definition();

    for (parameter, &argument) in definition.parameters.iter().zip(arguments) {
        match parameter.kind {
            ParameterKind::Plain if argument.unit() == Unit::NONE => {}
            ParameterKind::Plain => {
                let name = format!("`{}` in `{}`", parameter.name, definition.name);
                argument.check_is_plain(&name, reporter)?;
            }
            ParameterKind::Measured => {
                same_unit("these arguments", arguments[0], argument, reporter)?;
            }
            ParameterKind::Step => check_step(arguments[0], argument, reporter)?,
            ParameterKind::Switch => argument.check_is_a_condition(reporter)?,
        }
    }

    let unit = arguments[0].unit();
    match function {
        Function::Abs | Function::Round => Ok(unit),
        Function::Sqrt => Unit::NONE
            .times(unit, 0.5)
            .map_or_else(|| no_such_power(unit, span, reporter), Ok),
        _ => Ok(Unit::NONE),
    }
}

/// The digits of a weight depend on its unit, so none is assumed.
fn check_step(value: Operand, step: Operand, reporter: &mut Reporter) -> Checked<()> {
    if step.unit() != Unit::NONE || value.unit() == Unit::NONE {
        return same_unit("a value and its `step`", value, step, reporter).map(drop);
    }

    let message = "a value with a unit is rounded to a `step` with one";
    let help = "write it as in `round(abc, step = 10 t)`, or `round(abc, step = 1 million lb, \
                digits = 2)`";
    reporter.fail(error(message, value.span, value.unit().in_words()).help(help))
}

fn no_such_power(unit: Unit, span: Span, reporter: &mut Reporter) -> Checked<Unit> {
    let message = format!("{} cannot be raised to this power", unit.in_words());
    let help = "make it a plain number first, as in `(length / 1 cm) ^ 2.9`";

    reporter.fail(error(message, span, "its unit would have no meaning").help(help))
}
