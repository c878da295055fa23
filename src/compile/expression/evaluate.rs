//! Evaluating an expression, by its kind.

use super::arguments::Call;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::tree::operator;
use crate::compile::value::{Located, Operation, Scalar, Style, Value};
use crate::diagnostic::Span;
use crate::ir::Operator;
use crate::syntax::tree::{Expression, ExpressionKind, UnitWords};

fn number(value: f64, percent: bool, span: Span) -> Checked<Located> {
    let style = if percent {
        Style::PERCENT
    } else {
        Style::default()
    };
    Ok(Value::Scalar(Scalar {
        style,
        ..Scalar::plain(value)
    })
    .at(span))
}

impl<'a> Compiler<'a> {
    pub fn evaluate(&mut self, expression: &'a Expression) -> Checked<Located> {
        self.nested(1, expression.span, |compiler| compiler.dispatch(expression))
    }

    /// A value that is the same for every scenario and sweep.
    pub fn detached_value(&mut self, expression: &'a Expression) -> Checked<Located> {
        self.detached(|compiler| compiler.evaluate(expression)).0
    }

    pub fn detached_text(&mut self, expression: &'a Expression) -> Checked<String> {
        let (text, _) = self.detached(|compiler| compiler.text(expression));
        Ok(text?.to_string())
    }

    /// Each arm is one call, which keeps the frame of this recursion small.
    fn dispatch(&mut self, expression: &'a Expression) -> Checked<Located> {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Number { value, percent } => number(*value, *percent, span),
            ExpressionKind::Boolean(value) => Ok(Value::Scalar(Scalar::truth(*value)).at(span)),
            ExpressionKind::Text(text) => Ok(Value::Text(text.as_str().into()).at(span)),
            ExpressionKind::Name(name) => self.look_up(name),
            ExpressionKind::List(items) => self.written_list(items, span),
            ExpressionKind::Map(entries) => self.written_map(entries, span),
            ExpressionKind::Range { first, last, step } => {
                self.range(first, last, step.as_deref(), span)
            }
            ExpressionKind::WithUnit { value, unit } => self.with_unit(value, unit, span),
            ExpressionKind::ShownAs { unit, .. } => self.misplaced_display_unit(unit),
            ExpressionKind::Parenthesized(inner) => self.evaluate(inner),
            ExpressionKind::Negate(inner) => self.unary(Operation::Negate, inner, span),
            ExpressionKind::Not(inner) => self.unary(Operation::Not, inner, span),
            ExpressionKind::Binary { .. } => self.binary_chain(expression),
            ExpressionKind::If {
                condition,
                then,
                otherwise,
            } => self.conditional([condition, then, otherwise], span),
            ExpressionKind::Call {
                function,
                arguments,
            } => self.call(Call {
                function,
                arguments,
                span,
            }),
            ExpressionKind::Field { .. } | ExpressionKind::Index { .. } => self.postfix(expression),
            ExpressionKind::Broken => Err(Reported),
        }
    }

    fn unary(
        &mut self,
        operation: Operation,
        operand: &'a Expression,
        span: Span,
    ) -> Checked<Located> {
        let operand = self.evaluate(operand)?;
        self.apply(operation, &[operand], span)
    }

    fn with_unit(
        &mut self,
        value: &'a Expression,
        unit: &UnitWords,
        span: Span,
    ) -> Checked<Located> {
        let value = self.evaluate(value);
        let style = Style::of(unit).or_else(|error| self.fail(error))?;
        let value = value?;

        self.warnings().check_unit_of_column(&value, style, span);
        self.apply(Operation::GiveUnit(style), &[value], span)
    }

    fn misplaced_display_unit(&mut self, unit: &UnitWords) -> Checked<Located> {
        let help = "to get a plain number of some unit, divide by one of it, as in `landings / 1 \
                    million lb`";
        self.fail(error("`as` belongs in a table or a plot", unit.span, "").help(help))
    }

    /// A long sum leans to the left, and is walked without recursion.
    fn binary_chain(&mut self, expression: &'a Expression) -> Checked<Located> {
        let mut first = expression;
        let mut rest = Vec::new();
        while let ExpressionKind::Binary {
            operator: written,
            left,
            right,
        } = &first.kind
        {
            rest.push((operator(*written), [&**left, &**right], first.span));
            first = left;
        }

        let mut left = self.evaluate(first);
        for (operator, written, span) in rest.into_iter().rev() {
            let right = self.evaluate(written[1]);

            if let (Ok(left), Ok(right)) = (&left, &right) {
                self.warnings()
                    .check_operation(operator, written, [left, right], span);
            }

            left = self.binary(operator, left, right, span);
        }
        left
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        left: Checked<Located>,
        right: Checked<Located>,
        span: Span,
    ) -> Checked<Located> {
        self.apply(Operation::Binary(operator), &[left?, right?], span)
    }
}
