//! What any run through the years needs: its start, and its replicates.

use std::ops::RangeInclusive;

use super::task::TaskBuilder;
use crate::compile::Compiler;
use crate::compile::reporter::{Checked, error};
use crate::compile::scenario::Rules;
use crate::compile::value::{Form, Model};
use crate::compile::words::counted;
use crate::diagnostic::Span;
use crate::ir::{Deviations, Replicates, Setting, Start};
use crate::limits;
use crate::syntax::tree::Expression;

/// Above this, a whole number no longer fits a number of the language exactly.
const LARGEST_SEED: u64 = 1 << 53;
const DEFAULT_SEED: u64 = 1;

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

        let replicates = self.replicates()?;

        let timeline = timeline?;
        let start = start?;
        self.compiler
            .undated_stock(|stock| stock.check_ages_stay(&timeline))?;

        let history =
            self.compiler
                .history_before(&years?, &timeline, &start, written_start.is_none())?;

        Ok(Setting {
            timeline,
            start,
            history,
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

    fn replicates(&mut self) -> Checked<Option<Replicates>> {
        if !self.has("replicates") && !self.has("seed") && !self.has("deviations") {
            return Ok(None);
        }

        let count = self
            .required("replicates", "1000")
            .and_then(|_| self.whole_setting("replicates", 1..=limits::REPLICATES as u64, 1));
        let seed = self.whole_setting("seed", 0..=LARGEST_SEED, DEFAULT_SEED);

        let written = self.required("deviations", Form::Lognormal.signature().example)?;
        let deviations = self.deviations(written)?;

        Ok(Some(Replicates {
            count: count? as usize,
            seed: seed?,
            member: self.compiler.scope.member(),
            deviations,
        }))
    }

    fn deviations(&mut self, written: &'a Expression) -> Checked<Deviations> {
        let compiler = &mut *self.compiler;
        let value = compiler.evaluate(written)?;

        match compiler.model_of(&value, &[Form::Lognormal, Form::Resample])? {
            Some(model) if model.form == Form::Lognormal => Ok(Deviations::Lognormal {
                sigma: model.number("sigma"),
                rho: model.number("rho"),
            }),
            Some(model) => self.resampled(&model, value.span),
            None => {
                let help = "write it as in `lognormal(sigma = 0.6)`";
                compiler.mismatch(&value, "`lognormal(…)` or `resample(…)`", Some(help))
            }
        }
    }

    fn resampled(&mut self, model: &Model, span: Span) -> Checked<Deviations> {
        let deviations = model.list("deviations");
        self.compiler.warnings().check_deviations(&deviations, span);

        let multipliers: Vec<_> = deviations.into_iter().map(libm::exp).collect();
        let mean = multipliers.iter().sum::<f64>() / multipliers.len() as f64;
        if !mean.is_normal() {
            let message = "these deviations are too large";
            let help = "they are logarithms of recruits over the curve's, and lie near 0";
            return self.compiler.fail_here(error(message, span, "").help(help));
        }

        self.compiler.budget.hold_bytes(8 * multipliers.len());

        let is_centered = model.optional("centered") != Some(0.0);
        let centre = if is_centered { mean } else { 1.0 };
        let centered = multipliers.iter().map(|multiplier| multiplier / centre);

        Ok(Deviations::Resample(centered.collect()))
    }
}
