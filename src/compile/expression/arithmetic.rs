//! Operations on single numbers, which are folded where all are known.

use std::borrow::Borrow;
use std::rc::Rc;

use super::units::{unit_of_call, unit_of_operation};
use super::wanted::Wanted;
use crate::compile::Compiler;
use crate::compile::budget::too_deep;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{
    Bulk, Flaw, Located, Needs, Operand, Operation, Scalar, Style, Unit, Value,
};
use crate::compile::words::counted;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Formula, Function, Operator};
use crate::limits;

impl Compiler<'_> {
    pub(super) fn apply_to_scalars(
        &mut self,
        operation: Operation,
        values: &[Located],
        span: Span,
    ) -> Checked<Located> {
        let mut scalars = Vec::with_capacity(values.len());
        for value in values {
            scalars.push(self.maybe_flawed(value)?);
        }

        let first = scalars[0].at(values[0].span);
        let result = match operation {
            Operation::Binary(operator) => {
                self.operate(operator, first, scalars[1].at(values[1].span), span)?
            }
            Operation::Function(function) => {
                let arguments = scalars
                    .iter()
                    .zip(values)
                    .map(|(scalar, value)| scalar.at(value.span));
                self.call_function(function, &arguments.collect::<Vec<_>>(), span)?
            }
            Operation::Negate => {
                let zero = Scalar {
                    unit: first.unit(),
                    style: first.scalar.style,
                    ..Scalar::plain(0.0)
                };
                self.operate(Operator::Subtract, zero.at(span), first, span)?
            }
            Operation::Not => {
                first.check_is_a_condition(&mut self.reporter)?;
                self.operate(Operator::Equal, first, Scalar::truth(false).at(span), span)?
            }
            Operation::GiveUnit(style) => self.give_unit(first, style, span)?,
        };

        Ok(Value::Scalar(result).at(span))
    }

    /// A plain number made of `parts`, which needs all that they need.
    pub(super) fn derived(
        &mut self,
        mut formula: Formula,
        parts: &[impl Borrow<Scalar>],
        span: Span,
    ) -> Checked<Scalar> {
        let parts = parts.iter().map(Borrow::borrow);

        let mut needs = parts
            .clone()
            .fold(Needs::NOTHING, |needs, part| needs | part.needs);

        // Beside a value for each year, a summary is read during the run.
        if needs.any_of(Needs::SUMMARY) && needs.any_of(Needs::YEARLY) {
            formula = self.scope.with_windows(&formula);
            needs = needs.without(Needs::SUMMARY) | Needs::EARLIER;
        }

        let bulk = match formula {
            Formula::Constant(_) => Bulk::ONE,
            _ => Bulk::above(parts.map(|part| part.bulk)),
        };

        if usize::from(bulk.depth) > limits::DEPTH {
            return self.stop(too_deep(span));
        }

        if bulk.count as usize > limits::FORMULA_SIZE {
            let limit = counted(limits::FORMULA_SIZE as u64);
            let message = format!(
                "with its lets written out, this has more than the limit of {limit} operations"
            );
            return self.stop(error(message, span, "too large").help("simplify it"));
        }

        Ok(Scalar {
            bulk,
            ..Scalar::new(formula, Unit::NONE, needs)
        })
    }

    fn operate(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Checked<Scalar> {
        let unit = unit_of_operation(operator, left, right, span, &mut self.reporter)?;
        if operator.compares() || matches!(operator, Operator::Minimum | Operator::Maximum) {
            self.warnings().check_compared(left, right);
        }

        let left = left.scalar;
        let right = right.scalar;
        let formula = match (left.constant(), right.constant()) {
            (Some(left), Some(right)) => Formula::Constant(operator.apply(left, right)),
            _ => Formula::binary(operator, left.formula.clone(), right.formula.clone()),
        };

        let mut result = self.derived(formula, &[left, right], span)?;
        result.unit = unit;
        result.truth = operator.compares() || matches!(operator, Operator::And | Operator::Or);
        if !result.truth {
            result.style = style_of_result(unit, left, right);
        }

        result.flaw = flaw_of_operation(operator, left, right, result.constant(), span);
        if result.flaw.is_some() {
            result.formula = Formula::Constant(f64::NAN);
        }

        Ok(result)
    }

    fn give_unit(&mut self, operand: Operand, style: Style, span: Span) -> Checked<Scalar> {
        let scalar = operand.scalar;
        if scalar.unit != Unit::NONE && style.unit() != Unit::NONE {
            let message = "this value already has a unit";
            let help = "give the unit once";
            return self.fail(error(message, operand.span, scalar.unit.in_words()).help(help));
        }

        let one = Scalar {
            unit: style.unit(),
            ..Scalar::plain(style.convert(1.0))
        };

        let result = match scalar.constant().map(|value| style.convert(value)) {
            Some(value) if value.is_finite() && scalar.unit == Unit::NONE => Scalar {
                formula: Formula::Constant(value),
                needs: scalar.needs,
                ..one
            },
            _ => self.operate(Operator::Multiply, operand, one.at(span), span)?,
        };

        Ok(Scalar { style, ..result })
    }

    fn call_function(
        &mut self,
        function: Function,
        arguments: &[Operand],
        span: Span,
    ) -> Checked<Scalar> {
        let unit = unit_of_call(function, arguments, span, &mut self.reporter)?;
        let scalars: Vec<_> = arguments.iter().map(|argument| argument.scalar).collect();

        let (formula, flaw) = match fold_call(function, arguments, span) {
            Ok(formula) => {
                self.warnings()
                    .check_call(function, arguments, &formula, span);
                self.check_reference_level(function, arguments);
                (formula, None)
            }
            Err(flaw) => (Formula::Constant(f64::NAN), Some(flaw)),
        };

        Ok(Scalar {
            unit,
            flaw,
            ..self.derived(formula, &scalars, span)?
        })
    }
}

/// That of the first operand in the result's unit. A plain number is a percentage if both are.
fn style_of_result(unit: Unit, left: &Scalar, right: &Scalar) -> Style {
    if unit == Unit::NONE && !(left.style.percent && right.style.percent) {
        return Style::default();
    }

    let like = [left, right].into_iter().find(|side| side.unit == unit);
    like.map_or(Style::default(), |side| side.style)
}

/// `result` is none where it is known only during the run.
fn flaw_of_operation(
    operator: Operator,
    left: &Scalar,
    right: &Scalar,
    result: Option<f64>,
    span: Span,
) -> Option<Rc<Flaw>> {
    let inherited = left.flaw.clone().or_else(|| right.flaw.clone());

    match result {
        Some(value) if value.is_nan() => {
            inherited.or_else(|| Some(Flaw::new(undefined(operator, left, right, span))))
        }
        Some(_) => None,
        // The other side may guard against the flaw.
        None if matches!(operator, Operator::And | Operator::Or) => None,
        None => inherited,
    }
}

fn undefined(operator: Operator, left: &Scalar, right: &Scalar, span: Span) -> Diagnostic {
    let left = left.constant().unwrap_or(0.0);
    let right = right.constant().unwrap_or(0.0);

    let (message, help) = match operator {
        Operator::Divide if right == 0.0 => (
            "division by zero",
            "guard it, as in `if x > 0 then y / x else 0`",
        ),
        Operator::Power if left == 0.0 => ("division by zero", "0 has no negative powers"),
        Operator::Power if left < 0.0 && right.fract() != 0.0 => (
            "a negative number has no such power",
            "only whole powers of it have a value",
        ),
        _ => (
            "this number is too large",
            "it is beyond 1.8e308; check its parts",
        ),
    };

    error(message, span, "has no value").help(help)
}

/// A constant where all the arguments are.
fn fold_call(function: Function, arguments: &[Operand], span: Span) -> Result<Formula, Rc<Flaw>> {
    let definition = function.definition();
    let scalars = arguments.iter().map(|argument| argument.scalar);

    if let Some(flaw) = scalars.clone().find_map(|scalar| scalar.flaw.clone()) {
        return Err(flaw);
    }

    for (parameter, &argument) in definition.parameters.iter().zip(arguments) {
        if let Some(value) = argument.scalar.constant()
            && !parameter.domain.contains(value)
        {
            let name = format!("`{}` in `{}`", parameter.name, definition.name);
            let wanted = Wanted::plain(&name, parameter.domain);
            return Err(Flaw::new(wanted.out_of_range(argument, value)));
        }
    }

    let Some(values) = scalars
        .clone()
        .map(Scalar::constant)
        .collect::<Option<Vec<_>>>()
    else {
        let arguments = scalars.map(|scalar| scalar.formula.clone()).collect();
        return Ok(Formula::Call {
            function,
            arguments,
        });
    };

    let value = function.apply(&values);
    if value.is_nan() {
        let message = format!("`{}` has no value for these arguments", definition.name);
        let help = format!("it gives {}", definition.description);
        return Err(Flaw::new(error(message, span, "undefined").help(help)));
    }

    Ok(Formula::Constant(value))
}
