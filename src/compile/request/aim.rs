//! What a request aims at: the sides of a `target`, and conditions.

use crate::compile::Compiler;
use crate::compile::expression::{Wanted, unparenthesized};
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Needs, Scalar};
use crate::compile::words::brief;
use crate::ir::{Aim, Condition, Domain, Formula, Operator, Target};
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> Compiler<'a> {
    /// A quantity, or a let that uses one.
    pub(super) fn aim(
        &mut self,
        written: &'a Expression,
        allowed: Needs,
    ) -> Checked<(Aim, Scalar)> {
        let value = self.evaluate(written)?;
        let scalar = self.permitted(&value, "what is aimed at", allowed)?;
        self.check_years_read(&scalar, &value)?;
        if !scalar.needs.any_of(Needs::QUANTITIES | Needs::AT) || scalar.truth {
            let error = error(
                "this is nothing that effort can be tuned to",
                written.span,
                "not a quantity",
            );
            return self.fail(
                error.help("name a quantity such as `spr` or `landings`, or a `let` that works one into a number"),
            );
        }
        let formula = match self.scope.without_lets(&scalar.formula) {
            measure @ Formula::Measure(_) => measure,
            _ => scalar.formula.clone(),
        };
        Ok((
            Aim {
                formula,
                name: brief(written).into(),
                unit: scalar.unit.to_string().into(),
            },
            scalar,
        ))
    }

    pub(super) fn target(
        &mut self,
        quantity: &'a Expression,
        value: &'a Expression,
        allowed: Needs,
    ) -> Checked<Target> {
        let (aim, value) = (self.aim(quantity, allowed), self.evaluate(value));
        let ((aim, aimed), value) = (aim?, value?);
        let domain = if matches!(aim.formula, Formula::Measure(_)) {
            Domain::NotNegative
        } else {
            Domain::Any
        };
        let wanted = Wanted {
            name: &format!("the target for `{}`", aim.name),
            unit: aimed.unit,
            domain,
        };
        let scalar = self.demand(
            &value,
            wanted,
            allowed.without(Needs::QUANTITIES | Needs::AT | Needs::FINDING),
        )?;
        self.check_years_read(&scalar, &value)?;

        if let Formula::Measure(measure) = &aim.formula {
            self.warnings()
                .check_value_for(measure.quantity, &scalar, value.span);
            self.check_total(measure, &scalar.formula, value.span);
        }

        Ok(Target {
            aim,
            value: self.scope.without_lets(&scalar.formula),
        })
    }

    /// One inequality, with its quantities on the left and its lets written out.
    pub(super) fn condition(
        &mut self,
        written: &'a Expression,
        allowed: Needs,
    ) -> Checked<Condition> {
        let value = self.evaluate(written)?;
        let scalar = self.permitted(&value, "this condition", allowed)?;
        self.check_years_read(&scalar, &value)?;
        let has_quantity = |side: &Formula| {
            side.contains(&mut |part| matches!(part, Formula::Measure(_) | Formula::At(_)))
        };
        let (comparison, sides) = match self.scope.without_lets(&scalar.formula) {
            Formula::Binary { operator, operands }
                if operator.is_an_inequality() && operands.iter().any(has_quantity) =>
            {
                (operator, operands)
            }
            _ => {
                let error = error(
                    "this must be one comparison of a quantity with a value",
                    written.span,
                    "",
                );
                return self.fail(
                    error.help("write it as in `depletion >= 26%`, with `<`, `<=`, `>` or `>=`"),
                );
            }
        };
        let [left, right] = (*sides).clone();
        let (formula, comparison, threshold, side) =
            match (has_quantity(&left), has_quantity(&right)) {
                (true, false) => (left, comparison, right, Some(0)),
                (false, _) => (
                    right,
                    mirrored(comparison).unwrap_or(comparison),
                    left,
                    Some(1),
                ),
                (true, true) => (
                    Formula::binary(Operator::Subtract, left, right),
                    comparison,
                    Formula::Constant(0.0),
                    None,
                ),
            };
        let name = match (&unparenthesized(written).kind, side, &formula) {
            (ExpressionKind::Binary { left, right, .. }, Some(side), _) => {
                brief([left, right][side])
            }
            (.., Formula::Measure(measure)) => measure.quantity.name().into(),
            _ => format!("the margin of {}", brief(written)),
        };
        let unit = match &formula {
            Formula::Measure(measure) => self
                .quantity_unit(measure.quantity, written.span)?
                .to_string(),
            _ => String::new(),
        };
        if let Formula::Measure(measure) = &formula {
            self.check_total(measure, &threshold, written.span);
        }
        Ok(Condition {
            aim: Aim {
                formula,
                name: name.into(),
                unit: unit.into(),
            },
            comparison,
            threshold,
        })
    }
}

/// The inequality with its sides swapped.
fn mirrored(operator: Operator) -> Option<Operator> {
    Some(match operator {
        Operator::Less => Operator::Greater,
        Operator::LessOrEqual => Operator::GreaterOrEqual,
        Operator::Greater => Operator::Less,
        Operator::GreaterOrEqual => Operator::LessOrEqual,
        _ => return None,
    })
}
