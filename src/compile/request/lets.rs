//! The lets of the request that is in scope.

use super::status::{status_flag, status_ratio};
use crate::compile::Compiler;
use crate::compile::budget::too_deep;
use crate::compile::declare::{LetRole, RequestBlock, RequestLet, a_block};
use crate::compile::reporter::{Checked, Reported};
use crate::compile::value::{Bulk, Located, Needs, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::Formula;
use crate::limits;

impl<'a> Compiler<'a> {
    pub fn request_let(&mut self, index: usize) -> Checked<Located> {
        if let Some(value) = self.scope.let_value(index) {
            return value.clone();
        }

        let block = self.scope.request().ok_or(Reported)?;
        let own = &block.lets[index];
        let value = self.enter(&own.name.text, own.name.span, |compiler| {
            let value = compiler.evaluate_let(block, own)?;
            compiler.keep_let(block, index, value)
        });

        self.scope.set_let_value(index, value.clone())?;
        value
    }

    fn evaluate_let(&mut self, block: &RequestBlock, own: &RequestLet<'a>) -> Checked<Located> {
        match own.role {
            LetRole::Written => self.evaluate(own.value),
            LetRole::Flag(flag) => status_flag(self, flag, own.value),
            LetRole::Ratio(flag) => {
                self.request_let(block.let_named(flag.name()).ok_or(Reported)?)?;
                status_ratio(self, own.value)
            }
        }
    }

    /// A let that the run must work out afresh is used by its index; any other stands in place.
    fn keep_let(&mut self, block: &RequestBlock, index: usize, value: Located) -> Checked<Located> {
        let allowed = block.allowed();
        if !is_number(&value.value, allowed) {
            return Ok(value);
        }

        let name = format!("a `let` in {}", a_block(block.settings.block.kind));
        let scalar = self.permitted(&value, &name, allowed)?;
        self.check_years_read(&scalar, value.span)?;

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

    pub(super) fn check_years_read(&mut self, scalar: &Scalar, span: Span) -> Checked<()> {
        match self.scope.projected_years() {
            Some(years) if scalar.needs.any_of(Needs::SAME_YEAR) => {
                self.check_same_years(scalar, &years?, span)
            }
            _ => Ok(()),
        }
    }
}

fn is_number(value: &Value, allowed: Needs) -> bool {
    match value {
        Value::Map(entries) if value.is_by_year() && allowed.any_of(Needs::BY_YEAR) => {
            entries.iter().all(|(_, entry)| entry.scalar().is_some())
        }

        // One that reads `at.ssb` has a value only within the `at` that uses it.
        Value::Scalar(scalar) => !scalar.needs.any_of(Needs::TRIED),
        _ => false,
    }
}
