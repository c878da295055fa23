//! `overfishing` and `overfished`: a flag, and the ratio of a measure to its limit.

use crate::compile::Compiler;
use crate::compile::expression::{self, unparenthesized};
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::{Located, Scalar, Value};
use crate::ir::{Formula, Measure, Operator, Part, Quantity};
use crate::syntax::tree::{BinaryOperator, Expression, ExpressionKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Overfishing,
    Overfished,
}

/// `QUANTITY > limit` or `QUANTITY < limit`
struct Comparison<'a> {
    quantity: Quantity,
    operator: Operator,
    is_upper_limit: bool,
    sides: [&'a Expression; 2],
}

impl Flag {
    pub fn name(self) -> &'static str {
        match self {
            Self::Overfishing => "overfishing",
            Self::Overfished => "overfished",
        }
    }
}

fn comparison(written: &Expression) -> Option<Comparison<'_>> {
    let ExpressionKind::Binary {
        operator,
        left,
        right,
    } = &unparenthesized(written).kind
    else {
        return None;
    };
    let (ExpressionKind::Name(name) | ExpressionKind::Field { name, .. }) = &left.kind else {
        return None;
    };
    let is_upper_limit = match operator {
        BinaryOperator::Greater | BinaryOperator::GreaterOrEqual => true,
        BinaryOperator::Less | BinaryOperator::LessOrEqual => false,
        _ => return None,
    };
    Some(Comparison {
        quantity: Quantity::named(&name.key)?,
        operator: expression::operator(*operator),
        is_upper_limit,
        sides: [left, right],
    })
}

/// None where the setting has not the form that its flag takes.
pub fn ratio_name(flag: Flag, written: &Expression) -> Option<String> {
    let Comparison {
        quantity,
        is_upper_limit,
        ..
    } = comparison(written)?;
    match (flag, quantity, is_upper_limit) {
        (Flag::Overfishing, Quantity::Spr, false) => Some("fishing_intensity_over_limit".into()),
        (
            Flag::Overfishing,
            Quantity::Effort | Quantity::F | Quantity::Exploitation | Quantity::Catch(_),
            true,
        ) => Some(format!("{}_over_limit", quantity.name())),
        (Flag::Overfished, Quantity::Ssb | Quantity::Depletion, false) => {
            Some("ssb_over_msst".into())
        }
        _ => None,
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn status_flag(&mut self, flag: Flag, written: &'a Expression) -> Checked<Located> {
        if let Some(Comparison {
            operator,
            sides: [measure, limit],
            ..
        }) = comparison(written)
            && ratio_name(flag, written).is_some()
        {
            let (measure, limit) = (self.status_measure(measure), self.evaluate(limit));

            if let Ok(Value::Scalar(Scalar {
                formula: Formula::Measure(measure),
                ..
            })) = measure.as_ref().map(|own| &own.value)
                && let Ok(Located {
                    value: Value::Scalar(limit),
                    span,
                    ..
                }) = &limit
            {
                self.check_total(measure, &limit.formula, *span);
            }

            return self.binary(operator, measure, limit, written.span);
        }

        self.evaluate(written)?;
        let help = match flag {
            Flag::Overfishing => {
                "write `exploitation > LIMIT` (or `effort`, `f` or a catch), or `spr < LIMIT`"
            }
            Flag::Overfished => "write `ssb < LIMIT` or `depletion < LIMIT`",
        };
        self.fail(
            error(
                format!("`{}` must compare a quantity with its limit", flag.name()),
                written.span,
                "",
            )
            .help(help),
        )
    }

    /// SPR falls as fishing rises, so its ratio is that of 1 − SPR.
    pub(super) fn status_ratio(&mut self, written: &'a Expression) -> Checked<Located> {
        let Comparison {
            quantity,
            sides: [measure, limit],
            ..
        } = comparison(written).ok_or(Reported)?;
        let mut sides = [self.status_measure(measure), self.evaluate(limit)];

        if quantity == Quantity::Spr {
            let one = Value::from(Scalar::plain(1.0)).at(written.span);
            sides = sides
                .map(|side| self.binary(Operator::Subtract, Ok(one.clone()), side, written.span));
        }

        let [measure, limit] = sides;
        self.binary(Operator::Divide, measure, limit, written.span)
    }

    /// Effort is here that of all the fleets that the standing rules scale, so that one on a quota counts too.
    fn status_measure(&mut self, written: &'a Expression) -> Checked<Located> {
        let value = self.evaluate(written)?;

        let (Value::Scalar(scalar), Some(years)) = (&value.value, self.scope.projected_years())
        else {
            return Ok(value);
        };
        let Formula::Measure(
            effort @ Measure {
                quantity: Quantity::Effort,
                ..
            },
        ) = &scalar.formula
        else {
            return Ok(value);
        };

        let standing = self.standing_timeline(&years?, written.span)?;
        let by_year = standing.0.iter().map(|(first_year, regime)| {
            let part = Part::Fleets(regime.fleets_of(effort).collect());
            (
                *first_year,
                Formula::Measure(Measure {
                    quantity: Quantity::Effort,
                    part,
                }),
            )
        });

        Ok(value.with(Scalar {
            formula: Formula::ByYear(by_year.collect()),
            ..scalar.clone()
        }))
    }
}
