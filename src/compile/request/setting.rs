//! What any run through the years needs: its start, and its replicates.

use std::ops::RangeInclusive;

use super::task::TaskBuilder;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::scenario::Rules;
use crate::compile::words::counted;
use crate::diagnostic::Span;
use crate::ir::{History, Setting, Start};
use crate::limits;
use crate::syntax::tree::Expression;

impl<'a> TaskBuilder<'_, 'a> {
    pub fn check_year_count(
        &mut self,
        years: RangeInclusive<i32>,
        span: Span,
    ) -> Checked<RangeInclusive<i32>> {
        let count = years.clone().count();
        if count <= limits::YEARS {
            return Ok(years);
        }

        let limit = counted(limits::YEARS as u64);
        let message = format!(
            "this covers {} years; the limit is {limit}",
            counted(count as u64)
        );
        let help = "for the long run, ask for an `equilibrium`";
        self.compiler
            .fail_here(error(message, span, "too long").help(help))
    }

    pub fn run_setting(&mut self, years: Checked<RangeInclusive<i32>>) -> Checked<Setting> {
        let written_start = self.block.settings.get("start");

        let timeline = years
            .clone()
            .and_then(|years| self.compiler.timeline(&years, Rules::InForce));
        let start = match written_start {
            Some(start) => self.start(start),
            None => self.compiler.declared_start(),
        };

        let replicates = self.replicates(years.clone())?;

        let timeline = timeline?;
        let start = start?;
        self.compiler
            .undated_stock(|stock| stock.check_ages_stay(&timeline))?;

        let earlier_ssb =
            self.compiler
                .history_before(&years?, &timeline, &start, written_start.is_none())?;

        Ok(Setting {
            timeline,
            start,
            earlier_ssb,
            history: History::default(),
            replicates,
        })
    }

    fn start(&mut self, written: &'a Expression) -> Checked<Start> {
        let compiler = &mut *self.compiler;
        let value = compiler.evaluate(written)?;

        if value.value.is_word("equilibrium") {
            return compiler.undated_regime().map(Start::Solved);
        }

        if value.value.is_word("unfished") {
            return compiler.unfished_start();
        }

        if let Some(start) = compiler.equilibrium_start(&value, Compiler::undated_regime)? {
            return Ok(start);
        }

        let help = "write `unfished`, `equilibrium(depletion = 15%)`, or `equilibrium` alone to \
                    solve for the start";
        compiler.mismatch(&value, "a start", Some(help))
    }
}
