//! The lets of the request that is in scope.

use super::recursion::Recursion;
use super::status::{status_flag, status_ratio};
use super::unknown::solved_value;
use crate::compile::Compiler;
use crate::compile::budget::too_deep;
use crate::compile::declare::{LetRole, RequestBlock, RequestLet, a_block};
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::stock::StockHistory;
use crate::compile::value::{Bulk, Located, Needs, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::{Formula, Part, RequestKind};
use crate::limits;

impl<'a> Compiler<'a> {
    /// As an expression uses it.
    pub fn request_let_in_use(&mut self, index: usize) -> Checked<Located> {
        if !self.scope.is_over_years() {
            return self.request_let(index);
        }

        let block = self.scope.request().ok_or(Reported)?;
        let recursion = Recursion::new(self, block);
        if block.kind == RequestKind::Projection && recursion.leads_back(index) {
            return recursion.assume(index);
        }

        let value = self.request_let(index)?;
        let Some(number) = self.scope.let_number(index).cloned() else {
            return Ok(value);
        };

        // Even a constant may have had other values before the run.
        let history = StockHistory::of(self)?;
        let past = history.series(&block.lets[index].name.key, &Part::Total);
        if past.is_none()
            || number.needs.any_of(Needs::SUMMARY)
            || block.kind != RequestKind::Projection
        {
            return Ok(value);
        }

        Ok(value.with(Scalar {
            formula: Formula::Let(index),
            needs: number.needs | Needs::YEAR,
            ..number
        }))
    }

    pub fn request_let(&mut self, index: usize) -> Checked<Located> {
        if let Some(value) = self.scope.let_value(index) {
            return value.clone();
        }

        let block = self.scope.request().ok_or(Reported)?;
        let own = &block.lets[index];
        let is_over_years = self.scope.set_over_years(false);
        self.scope.open_let(index)?;

        let value = self.enter(&own.name.text, own.name.span, |compiler| {
            let value = compiler.evaluate_let(block, own)?;
            let value = compiler.keep_let(block, index, value)?;
            compiler.check_assumed(block, index).map(|()| value)
        });

        self.scope.close_let(index, value.clone())?;
        self.scope.set_over_years(is_over_years);
        value
    }

    /// Against what was taken of it where it was read in other years.
    fn check_assumed(&mut self, block: &RequestBlock, index: usize) -> Checked<()> {
        let name = &block.lets[index].name;
        let number = (self.scope.let_number(index)).filter(|own| !own.needs.any_of(Needs::SUMMARY));
        let unit = number.map(|number| number.unit);

        let mut assumed = self.scope.assumed_units(index).into_iter();
        let (message, help) = match (assumed.find(|&own| Some(own) != unit), unit) {
            (None, _) => return Ok(()),
            (Some(earlier), Some(own)) => (
                format!(
                    "`{}` is {}, but its earlier years are {}",
                    name.text,
                    own.in_words(),
                    earlier.in_words()
                ),
                "give it one unit in every year, and in the `history`",
            ),
            (Some(_), None) => (
                format!("`{}` depends on itself in a cycle", name.text),
                "only a number for each year can read its own earlier years",
            ),
        };
        self.fail(error(message, name.span, "").help(help))
    }

    fn evaluate_let(&mut self, block: &RequestBlock<'a>, own: &RequestLet<'a>) -> Checked<Located> {
        match own.role {
            LetRole::Written => self.evaluate(own.value),
            LetRole::Solved => solved_value(self, own),
            LetRole::Flag(flag) => status_flag(self, block, flag, own.value),
            LetRole::Ratio(flag) => {
                self.request_let(block.let_named(flag.name()).ok_or(Reported)?)?;
                status_ratio(self, block, own.value)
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

    pub fn check_years_read(&mut self, scalar: &Scalar, span: Span) -> Checked<()> {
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
