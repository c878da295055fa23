//! A number with its place, and the checks of its unit and kind.

use super::scalar::Scalar;
use super::unit::Unit;
use crate::compile::reporter::{Checked, Reporter, error};
use crate::diagnostic::Span;

#[derive(Clone, Copy)]
pub struct Operand<'s> {
    pub scalar: &'s Scalar,
    pub span: Span,
}

impl Scalar {
    pub fn at(&self, span: Span) -> Operand<'_> {
        Operand { scalar: self, span }
    }
}

impl Operand<'_> {
    pub fn unit(self) -> Unit {
        self.scalar.unit
    }

    pub fn check_is_plain(self, name: &str, reporter: &mut Reporter) -> Checked<()> {
        match self.unit() {
            Unit::NONE => Ok(()),
            unit => reporter.fail(unit.instead_of(Unit::NONE, name, self.span)),
        }
    }

    pub fn check_is_a_condition(self, reporter: &mut Reporter) -> Checked<()> {
        if self.scalar.truth {
            return Ok(());
        }

        let label = self.unit().in_words();
        let help = "write `true`, `false` or a comparison such as `depletion >= 26%`";
        reporter.fail(error("this must be a condition", self.span, label).help(help))
    }
}

pub fn same_unit(
    what: &str,
    left: Operand,
    right: Operand,
    reporter: &mut Reporter,
) -> Checked<Unit> {
    let help = match (left.unit(), right.unit()) {
        (one, other) if one == other => return Ok(one),
        (Unit::NONE, unit) | (unit, Unit::NONE) => {
            format!("the plain number needs a unit too: {}", unit.advice())
        }
        _ => "they must measure the same thing; a catch in numbers ends in `_n`, as `landings_n` \
              does"
            .into(),
    };

    let first = left.unit().in_words();
    let second = right.unit().in_words();
    let message = format!("{what} differ in unit: {first} and {second}");
    reporter.fail(
        error(message, right.span, second)
            .at(left.span, first)
            .help(help),
    )
}
