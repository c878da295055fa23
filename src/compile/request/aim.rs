//! What a request aims at: the sides of a `target`, and conditions.

use super::task::TaskBuilder;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error};
use crate::compile::tree::unparenthesized;
use crate::compile::value::{Needs, Scalar, Unit};
use crate::compile::words::brief;
use crate::ir::{Aim, Condition, Domain, Formula, Operator, Target};
use crate::syntax::tree::{Expression, ExpressionKind};

impl<'a> TaskBuilder<'_, 'a> {
    /// A quantity, or a let that uses one.
    pub fn aim(&mut self, written: &'a Expression, allowed: Needs) -> Checked<(Aim, Unit)> {
        let scalar = self.scalar(written, "what is aimed at", allowed)?;

        if !scalar
            .needs
            .any_of(Needs::QUANTITIES | Needs::AT | Needs::SUMMARY | Needs::EARLIER)
            || scalar.truth
        {
            let message = "this is nothing that effort can be tuned to";
            let help = match scalar.truth {
                true => "for the chance of a condition, write `target probability(…) = 5%`",
                false => {
                    "name a quantity such as `spr` or `landings`, or a `let` that works one \
                        into a number"
                }
            };
            return self
                .compiler
                .fail(error(message, written.span, "not a quantity").help(help));
        }

        let formula = match self.compiler.scope.without_lets(&scalar.formula) {
            measure @ Formula::Measure(_) => measure,
            _ => scalar.formula,
        };

        let aim = Aim {
            formula,
            name: brief(written).into(),
            unit: scalar.unit.to_string().into(),
        };

        Ok((aim, scalar.unit))
    }

    pub fn target(
        &mut self,
        quantity: &'a Expression,
        value: &'a Expression,
        allowed: Needs,
    ) -> Checked<Target> {
        let aim = self.aim(quantity, allowed);
        let compiler = &mut *self.compiler;
        let value = compiler.evaluate(value)?;
        let (aim, unit) = aim?;

        let wanted = Wanted {
            name: &format!("the target for `{}`", aim.name),
            unit,
            domain: match aim.formula {
                Formula::Measure(_) => Domain::NotNegative,
                _ => Domain::Any,
            },
        };

        let allowed = allowed.without(Needs::QUANTITIES | Needs::AT | Needs::FINDING);
        let scalar = compiler.demand(&value, wanted, allowed)?;
        compiler.check_years_read(&scalar, value.span)?;

        if let Formula::Measure(measure) = &aim.formula {
            compiler
                .warnings()
                .check_value_for(measure.quantity, &scalar, value.span);
            compiler.check_total(measure, &scalar.formula, value.span);
        }

        Ok(Target {
            aim,
            value: compiler.scope.without_lets(&scalar.formula),
        })
    }

    /// One inequality, with its quantities on the left and its lets written out.
    pub fn condition(&mut self, written: &'a Expression, allowed: Needs) -> Checked<Condition> {
        let scalar = self.scalar(written, "this condition", allowed)?;
        let formula = self.compiler.scope.without_lets(&scalar.formula);

        self.inequality(formula, written)
    }

    /// The same, from a formula with no lets.
    pub fn inequality(&mut self, formula: Formula, written: &Expression) -> Checked<Condition> {
        let compiler = &mut *self.compiler;

        let Some(inequality) = Inequality::of(formula) else {
            let message = "this must be one comparison of a quantity with a value";
            let help = "write it as in `depletion >= 26%`, with `<`, `<=`, `>` or `>=`";
            return compiler.fail(error(message, written.span, "").help(help));
        };

        let mut unit = Unit::NONE;
        if let Formula::Measure(measure) = &inequality.quantities {
            unit = compiler.quantity_unit(measure.quantity, written.span)?;
            compiler.check_total(measure, &inequality.threshold, written.span);
        }

        let aim = Aim {
            name: inequality.name(written).into(),
            formula: inequality.quantities,
            unit: unit.to_string().into(),
        };
        Ok(Condition {
            aim,
            comparison: inequality.comparison,
            threshold: inequality.threshold,
        })
    }

    pub fn probability(&mut self, written: &'a Expression) -> Checked<f64> {
        let value = self.compiler.evaluate(written)?;
        let wanted = Wanted::plain("`probability`", Domain::PositiveShare);

        self.compiler.usual_number(&value, wanted)
    }

    pub fn scalar(
        &mut self,
        written: &'a Expression,
        name: &str,
        allowed: Needs,
    ) -> Checked<Scalar> {
        let value = self.compiler.evaluate(written)?;
        let scalar = self.compiler.permitted(&value, name, allowed)?;

        self.compiler.check_years_read(&scalar, value.span)?;
        Ok(scalar)
    }
}

struct Inequality {
    quantities: Formula,
    comparison: Operator,
    threshold: Formula,
    /// Where the quantities were written.
    side: Side,
}

enum Side {
    Left,
    Right,
    Both,
}

impl Inequality {
    fn of(formula: Formula) -> Option<Self> {
        let Formula::Binary { operator, operands } = formula else {
            return None;
        };

        let mirrored = mirrored(operator)?;
        let [left, right] = (*operands).clone();

        match (has_quantity(&left), has_quantity(&right)) {
            (true, false) => Some(Self {
                quantities: left,
                comparison: operator,
                threshold: right,
                side: Side::Left,
            }),
            (false, true) => Some(Self {
                quantities: right,
                comparison: mirrored,
                threshold: left,
                side: Side::Right,
            }),
            (true, true) => Some(Self {
                quantities: Formula::binary(Operator::Subtract, left, right),
                comparison: operator,
                threshold: Formula::Constant(0.0),
                side: Side::Both,
            }),
            (false, false) => None,
        }
    }

    fn name(&self, written: &Expression) -> String {
        match (&unparenthesized(written).kind, &self.side, &self.quantities) {
            (ExpressionKind::Binary { left, .. }, Side::Left, _) => brief(left),
            (ExpressionKind::Binary { right, .. }, Side::Right, _) => brief(right),
            (.., Formula::Measure(measure)) => measure.quantity.name().into(),
            _ => format!("the margin of {}", brief(written)),
        }
    }
}

fn has_quantity(side: &Formula) -> bool {
    side.contains(&mut |part| {
        matches!(
            part,
            Formula::Measure(_) | Formula::At(_) | Formula::Summary(_) | Formula::Window(_)
        )
    })
}

/// The inequality with its sides swapped. None for any other operator.
fn mirrored(operator: Operator) -> Option<Operator> {
    Some(match operator {
        Operator::Less => Operator::Greater,
        Operator::LessOrEqual => Operator::GreaterOrEqual,
        Operator::Greater => Operator::Less,
        Operator::GreaterOrEqual => Operator::LessOrEqual,
        _ => return None,
    })
}
