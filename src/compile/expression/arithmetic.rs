//! Operations on single numbers: their units, and folding where all are known.

use std::borrow::Borrow;
use std::rc::Rc;

use crate::compile::Compiler;
use crate::compile::budget::too_deep;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Bulk, Located, Needs, Operation, Scalar, Style, Unit, Value};
use crate::compile::words::counted;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{Formula, Function, Operator, ParameterKind};
use crate::limits;

type Operand<'s> = (&'s Scalar, Span);

impl Compiler<'_> {
    pub(super) fn apply_to_scalars(
        &mut self,
        operation: Operation,
        operands: &[Located],
        span: Span,
    ) -> Checked<Located> {
        let scalars = operands
            .iter()
            .map(|operand| self.maybe_flawed(operand))
            .collect::<Checked<Vec<_>>>()?;
        let operands: Vec<Operand> = scalars
            .iter()
            .zip(operands)
            .map(|(scalar, at)| (scalar, at.span))
            .collect();
        let first = operands[0];
        let result = match operation {
            Operation::Binary(operator) => self.operate(operator, first, operands[1], span)?,
            Operation::Function(function) => self.call_function(function, &operands, span)?,
            Operation::Negate => {
                let zero = Scalar {
                    unit: first.0.unit,
                    style: first.0.style,
                    ..Scalar::plain(0.0)
                };
                self.operate(Operator::Subtract, (&zero, span), first, span)?
            }
            Operation::Not => {
                self.check_truth(first)?;
                self.operate(Operator::Equal, first, (&Scalar::truth(false), span), span)?
            }
            Operation::GiveUnit(style) => self.give_unit(first, style, span)?,
        };
        Ok(Value::Scalar(result).at(span))
    }

    /// A plain number made of `parts`, which needs all that they need.
    pub fn derived(
        &mut self,
        formula: Formula,
        parts: &[impl Borrow<Scalar>],
        span: Span,
    ) -> Checked<Scalar> {
        let needs = parts
            .iter()
            .fold(Needs::NOTHING, |needs, part| needs | part.borrow().needs);
        if needs.any_of(Needs::SUMMARY) && needs.any_of(Needs::YEARLY) {
            let error = error(
                "this mixes a value for each year with a summary over years",
                span,
                "",
            );
            return self.fail(
                error.help("summarise the yearly value too, as in `mean(landings)` or `ssb[2032]`"),
            );
        }
        let is_constant = matches!(formula, Formula::Constant(_));
        let bulk = if is_constant {
            Bulk::ONE
        } else {
            Bulk::above(parts.iter().map(|part| part.borrow().bulk))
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

    pub fn operate(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Checked<Scalar> {
        let unit = self.unit_of(operator, left, right, span)?;
        if operator.compares() || matches!(operator, Operator::Minimum | Operator::Maximum) {
            self.warnings().check_compared([left, right]);
        }
        let (left, right) = (left.0, right.0);
        let formula = match (left.constant(), right.constant()) {
            (Some(left), Some(right)) => Formula::Constant(operator.apply(left, right)),
            _ => Formula::binary(operator, left.formula.clone(), right.formula.clone()),
        };
        let mut result = Scalar {
            unit,
            ..self.derived(formula, &[left, right], span)?
        };
        let inherited = left.flaw.clone().or_else(|| right.flaw.clone());
        let is_guarded =
            matches!(operator, Operator::And | Operator::Or) && result.constant().is_none();
        if result.constant().is_some_and(f64::is_nan)
            || inherited.is_some() && result.constant().is_none() && !is_guarded
        {
            result.formula = Formula::Constant(f64::NAN);
            result.flaw =
                inherited.or_else(|| Some(Rc::new(undefined(operator, left, right, span).into())));
        }
        use Operator::*;
        result.truth = !matches!(
            operator,
            Add | Subtract | Multiply | Divide | Power | Minimum | Maximum
        );
        let keeps = |side: &&Scalar| {
            side.unit == unit && (unit != Unit::NONE || left.style.percent && right.style.percent)
        };
        result.style = [left, right]
            .into_iter()
            .find(keeps)
            .filter(|_| !result.truth)
            .map_or(Style::default(), |side| side.style);
        Ok(result)
    }

    fn unit_of(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Checked<Unit> {
        let unit = match operator {
            Operator::Multiply => left.0.unit.times(right.0.unit, 1.0),
            Operator::Divide => left.0.unit.times(right.0.unit, -1.0),
            Operator::Power => {
                self.check_unit(right.0, right.1, "a power", Unit::NONE)?;
                Unit::NONE.times(left.0.unit, right.0.constant().unwrap_or(f64::NAN))
            }
            Operator::And | Operator::Or => self
                .check_truth(left)
                .and(self.check_truth(right))
                .map(|()| Some(Unit::NONE))?,
            Operator::Add => Some(self.same_unit("the two sides of `+`", left, right)?),
            Operator::Subtract => Some(self.same_unit("the two sides of `-`", left, right)?),
            Operator::Minimum | Operator::Maximum => {
                Some(self.same_unit("the values compared", left, right)?)
            }
            _ => self
                .same_unit("the two sides of a comparison", left, right)
                .map(|_| Some(Unit::NONE))?,
        };
        unit.map_or_else(|| self.fail(no_unit(left.0.unit, span)), Ok)
    }

    pub fn same_unit(
        &mut self,
        what: &str,
        (left, left_span): Operand,
        (right, right_span): Operand,
    ) -> Checked<Unit> {
        if left.unit == right.unit {
            return Ok(left.unit);
        }
        let (first, second) = (left.unit.in_words(), right.unit.in_words());
        let error = error(
            format!("{what} differ in unit: {first} and {second}"),
            right_span,
            second,
        )
        .at(left_span, first);
        self.fail(error.help(match (left.unit, right.unit) {
            (Unit::NONE, unit) | (unit, Unit::NONE) => format!("the plain number needs a unit too: {}", unit.advice()),
            _ => "they must measure the same thing; a catch in numbers ends in `_n`, as `landings_n` does".into(),
        }))
    }

    pub fn check_truth(&mut self, (scalar, span): Operand) -> Checked<()> {
        if scalar.truth {
            return Ok(());
        }
        let error = error("this must be a condition", span, scalar.unit.in_words());
        self.fail(error.help("write `true`, `false` or a comparison such as `depletion >= 26%`"))
    }

    fn give_unit(&mut self, operand: Operand, style: Style, span: Span) -> Checked<Scalar> {
        let (scalar, place) = operand;
        if scalar.unit != Unit::NONE && style.unit() != Unit::NONE {
            let error = error(
                "this value already has a unit",
                place,
                scalar.unit.in_words(),
            );
            return self.fail(error.help("give the unit once"));
        }
        let converted = scalar
            .constant()
            .map(|value| style.convert(value))
            .filter(|value| value.is_finite());
        let one = Scalar {
            unit: style.unit(),
            ..Scalar::plain(style.convert(1.0))
        };
        let result = match converted {
            Some(value) if scalar.unit == Unit::NONE => Scalar {
                formula: Formula::Constant(value),
                needs: scalar.needs,
                ..one
            },
            _ => self.operate(Operator::Multiply, operand, (&one, span), span)?,
        };
        Ok(Scalar { style, ..result })
    }

    fn call_function(
        &mut self,
        function: Function,
        arguments: &[Operand],
        span: Span,
    ) -> Checked<Scalar> {
        let unit = self.unit_of_call(function, arguments, span)?;
        let scalars: Vec<_> = arguments.iter().map(|&(scalar, _)| scalar).collect();
        let mut flaw = scalars.iter().find_map(|scalar| scalar.flaw.clone());
        for (parameter, &(scalar, place)) in function.definition().parameters.iter().zip(arguments)
        {
            if let Some(value) = scalar
                .constant()
                .filter(|&value| flaw.is_none() && !parameter.domain.contains(value))
            {
                let name = format!("`{}` in `{}`", parameter.name, function.definition().name);
                flaw = Some(Rc::new(
                    super::demand::out_of_range(&name, parameter.domain, scalar, value, place)
                        .into(),
                ));
            }
        }
        let formula = match scalars
            .iter()
            .map(|scalar| scalar.constant())
            .collect::<Option<Vec<_>>>()
        {
            _ if flaw.is_some() => Formula::Constant(f64::NAN),
            Some(values) => Formula::Constant(function.apply(&values)),
            None => Formula::Call {
                function,
                arguments: scalars
                    .iter()
                    .map(|scalar| scalar.formula.clone())
                    .collect(),
            },
        };
        if matches!(formula, Formula::Constant(value) if value.is_nan()) && flaw.is_none() {
            let definition = function.definition();
            let error = error(
                format!("`{}` has no value for these arguments", definition.name),
                span,
                "undefined",
            );
            flaw = Some(Rc::new(
                error
                    .help(format!("it gives {}", definition.description))
                    .into(),
            ));
        }
        if flaw.is_none() {
            self.warnings()
                .check_call(function, arguments, &formula, span);
            self.check_reference_level(function, arguments);
        }
        Ok(Scalar {
            unit,
            flaw,
            ..self.derived(formula, &scalars, span)?
        })
    }

    fn unit_of_call(
        &mut self,
        function: Function,
        arguments: &[Operand],
        span: Span,
    ) -> Checked<Unit> {
        let definition = function.definition();
        for (parameter, &argument) in definition.parameters.iter().zip(arguments) {
            match parameter.kind {
                ParameterKind::Plain if argument.0.unit != Unit::NONE => {
                    let name = format!("`{}` in `{}`", parameter.name, definition.name);
                    self.check_unit(argument.0, argument.1, &name, Unit::NONE)?;
                }
                ParameterKind::Measured => {
                    self.same_unit("these arguments", arguments[0], argument)?;
                }
                ParameterKind::Switch => self.check_truth(argument)?,
                ParameterKind::Plain => {}
            }
        }
        let first = if function == Function::Sqrt {
            arguments[0].0.unit
        } else {
            Unit::NONE
        };
        Unit::NONE
            .times(first, 0.5)
            .map_or_else(|| self.fail(no_unit(first, span)), Ok)
    }
}

fn no_unit(unit: Unit, span: Span) -> Diagnostic {
    let error = error(
        format!("{} cannot be raised to this power", unit.in_words()),
        span,
        "its unit would have no meaning",
    );
    error.help("make it a plain number first, as in `(length / 1 cm) ^ 2.9`")
}

fn undefined(operator: Operator, left: &Scalar, right: &Scalar, span: Span) -> Diagnostic {
    let (left, right) = (
        left.constant().unwrap_or(0.0),
        right.constant().unwrap_or(0.0),
    );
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
