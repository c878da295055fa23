//! The request whose names are in scope, and its lets.

use super::outputs::findings;
use crate::compile::Compiler;
use crate::compile::budget::too_deep;
use crate::compile::declare::{LetRole, RequestBlock, a_block};
use crate::compile::layout::Shape;
use crate::compile::reporter::{Checked, Reported, each};
use crate::compile::value::{Bulk, Located, Needs, Scalar, Unit, Value};
use crate::ir::{Finding, Formula, Let, RequestKind};
use crate::limits;

/// What the lets of a request may read.
pub fn allowed_in(block: &RequestBlock) -> Needs {
    let of_an_equilibrium = Needs::RESULT | Needs::BY_YEAR | Needs::QUANTITIES | Needs::FINDING;
    match block.kind {
        RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => Needs::RESULT,
        RequestKind::Rebuilding => Needs::RESULT | Needs::FINDING,
        RequestKind::Equilibrium if block.is_one_age() => of_an_equilibrium.without(Needs::FLEETS),
        RequestKind::Equilibrium | RequestKind::YieldCurve => of_an_equilibrium,
        RequestKind::Projection => Needs::OF_A_YEAR | Needs::SUMMARY,
    }
}

impl<'a> Compiler<'a> {
    pub fn finding(&self, key: &str) -> Option<Scalar> {
        let is_meant = |&(name, finding, _): &(&str, Finding, Unit)| {
            name == key && finding != Finding::ShortfallReplicates
        };
        let (_, finding, unit) = findings(self.scope.request()?).into_iter().find(is_meant)?;
        Some(Scalar::new(Formula::Finding(finding), unit, Needs::FINDING))
    }

    pub fn request_let(&mut self, index: usize) -> Checked<Located> {
        if let Some(value) = self.scope.let_value(index) {
            return value.clone();
        }
        let block = self.scope.request().ok_or(Reported)?;
        let own = &block.lets[index];
        let value = self.enter(&own.name.text, own.name.span, |compiler| {
            let value = match own.role {
                LetRole::Written => compiler.evaluate(own.value),
                LetRole::Flag(flag) => compiler.status_flag(flag, own.value),
                LetRole::Ratio(flag) => {
                    compiler.request_let(block.let_named(flag.name()).ok_or(Reported)?)?;
                    compiler.status_ratio(own.value)
                }
            }?;
            compiler.keep_let(block, index, value)
        });
        self.scope.set_let_value(index, value.clone())?;
        value
    }

    /// A let that the run must work out afresh is used by its index; any other stands in place.
    fn keep_let(&mut self, block: &RequestBlock, index: usize, value: Located) -> Checked<Located> {
        let is_number = match &value.value {
            Value::Map(entries)
                if value.value.is_by_year() && allowed_in(block).any_of(Needs::BY_YEAR) =>
            {
                entries
                    .iter()
                    .all(|(_, entry)| matches!(entry.value, Value::Scalar(_)))
            }
            // One that reads `at.ssb` has a value only within the `at` that uses it.
            Value::Scalar(scalar) => !scalar.needs.any_of(Needs::TRIED),
            _ => false,
        };
        if !is_number {
            return Ok(value);
        }
        let scalar = self.permitted(
            &value,
            &format!("a `let` in {}", a_block(block.settings.block.kind)),
            allowed_in(block),
        )?;
        self.check_years_read(&scalar, &value)?;
        if usize::from(scalar.bulk.depth) >= limits::DEPTH {
            return self.stop(too_deep(value.span));
        }
        let stands_in_place = matches!(value.value, Value::Map(_))
            || scalar.constant().is_some()
            || scalar.needs.without(Needs::RESULT) == Needs::NOTHING;
        let used = if stands_in_place {
            value
        } else {
            value.with(Scalar {
                formula: Formula::Let(index),
                bulk: Bulk::above([scalar.bulk]),
                ..scalar.clone()
            })
        };
        self.budget
            .hold_bytes(size_of::<Formula>() * scalar.bulk.count as usize);
        self.scope.set_let_number(index, scalar)?;
        Ok(used)
    }

    pub(super) fn check_years_read(&mut self, scalar: &Scalar, value: &Located) -> Checked<()> {
        match self.scope.projected_years() {
            Some(years) if scalar.needs.any_of(Needs::SAME_YEAR) => {
                self.check_same_years(scalar, &years?, value.span)
            }
            _ => Ok(()),
        }
    }

    /// A let that is no number keeps its place, with a value that nothing reads.
    pub(super) fn lets(&mut self, block: &RequestBlock) -> Checked<(Vec<Let>, Vec<Option<Shape>>)> {
        each((0..block.lets.len()).map(|index| self.request_let(index)))?;
        let numbers = (0..block.lets.len()).map(|index| self.scope.let_number(index));
        let shape = |scalar: &Scalar| {
            let yearly =
                block.kind == RequestKind::Projection && !scalar.needs.any_of(Needs::SUMMARY);
            Shape {
                unit: scalar.unit,
                truth: scalar.truth,
                yearly,
            }
        };
        let lets = numbers.zip(&block.lets).map(|(number, own)| {
            let value = number.map_or(Formula::Constant(0.0), |scalar| scalar.formula.clone());
            (
                Let {
                    value,
                    span: own.name.span,
                },
                number.map(shape),
            )
        });
        Ok(lets.unzip())
    }
}
