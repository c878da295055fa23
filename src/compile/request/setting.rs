//! What any run through the years needs: its start, and its replicates.

use std::ops::RangeInclusive;

use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::{Checked, error};
use crate::compile::scenario::Rules;
use crate::compile::value::Form;
use crate::compile::words::counted;
use crate::diagnostic::Span;
use crate::ir::{Deviations, Replicates, Setting, Start};
use crate::limits;
use crate::syntax::tree::Expression;

/// Above this, a whole number no longer fits a number of the language exactly.
const LARGEST_SEED: u64 = 1 << 53;
const DEFAULT_SEED: u64 = 1;

impl<'a> Compiler<'a> {
    pub(super) fn whole_setting(
        &mut self,
        block: &RequestBlock<'a>,
        key: &str,
        range: RangeInclusive<u64>,
    ) -> Checked<Option<u64>> {
        let Some(written) = block.settings.get(key) else {
            return Ok(None);
        };
        let value = self.evaluate(written)?;
        self.whole(&value, &format!("`{key}`"), range).map(Some)
    }

    pub(super) fn check_year_count(
        &mut self,
        years: RangeInclusive<i32>,
        span: Span,
    ) -> Checked<RangeInclusive<i32>> {
        let count = years.clone().count();
        if count <= limits::YEARS {
            return Ok(years);
        }
        let message = format!(
            "this covers {} years; the limit is {}",
            counted(count as u64),
            counted(limits::YEARS as u64)
        );
        self.fail_here(
            error(message, span, "too long").help("for the long run, ask for an `equilibrium`"),
        )
    }

    pub(super) fn run_setting(
        &mut self,
        block: &RequestBlock<'a>,
        years: Checked<RangeInclusive<i32>>,
    ) -> Checked<Setting> {
        let timeline = years
            .clone()
            .and_then(|years| self.timeline(&years, Rules::InForce));
        let start = match block.settings.get("start") {
            Some(start) => self.start(start),
            None => self.declared_start(),
        };
        let replicates = self.replicates(block)?;

        let (timeline, start) = (timeline?, start?);
        let history = self.history_before(
            &years?,
            &timeline,
            &start,
            block.settings.get("start").is_none(),
        )?;

        Ok(Setting {
            timeline,
            start,
            history,
            replicates,
        })
    }

    fn start(&mut self, written: &'a Expression) -> Checked<Start> {
        let value = self.evaluate(written)?;
        if value.value.is_word("equilibrium") {
            return self.undated_regime().map(Start::Solved);
        }
        if value.value.is_word("unfished") {
            return self.unfished_start();
        }
        let help = "write `unfished`, `equilibrium(depletion = 15%)`, or `equilibrium` alone to solve for the start";
        self.equilibrium_start(&value, Self::undated_regime)?
            .map_or_else(|| self.mismatch(&value, "a start", Some(help)), Ok)
    }

    fn replicates(&mut self, block: &RequestBlock<'a>) -> Checked<Option<Replicates>> {
        let settings = &block.settings;
        if ["replicates", "seed", "deviations"]
            .iter()
            .all(|key| settings.get(key).is_none())
        {
            return Ok(None);
        }
        let count = settings.required("replicates", "1000", &mut self.reporter);
        let count = count
            .and_then(|_| self.whole_setting(block, "replicates", 1..=limits::REPLICATES as u64));
        let seed = self.whole_setting(block, "seed", 0..=LARGEST_SEED);
        let deviations = settings.required(
            "deviations",
            Form::Lognormal.signature().example,
            &mut self.reporter,
        )?;
        let deviations = self.deviations(deviations)?;
        let member = self.scope.member();

        Ok(Some(Replicates {
            count: count?.unwrap_or(1) as usize,
            seed: seed?.unwrap_or(DEFAULT_SEED),
            member,
            deviations,
        }))
    }

    fn deviations(&mut self, written: &'a Expression) -> Checked<Deviations> {
        let value = self.evaluate(written)?;
        let Some(model) = self.model_of(&value, &[Form::Lognormal, Form::Resample])? else {
            return self.mismatch(
                &value,
                "`lognormal(…)` or `resample(…)`",
                Some("write it as in `lognormal(sigma = 0.6)`"),
            );
        };
        if model.form == Form::Lognormal {
            return Ok(Deviations::Lognormal {
                sigma: model.number("sigma"),
                rho: model.number("rho"),
            });
        }
        let deviations = model.list("deviations");
        self.warnings().check_deviations(&deviations, value.span);

        let multipliers: Vec<_> = deviations.into_iter().map(libm::exp).collect();
        let mean = multipliers.iter().sum::<f64>() / multipliers.len() as f64;
        if !mean.is_normal() {
            let error = error("these deviations are too large", value.span, "");
            return self.fail_here(
                error.help("they are logarithms of recruits over the curve's, and lie near 0"),
            );
        }
        self.budget.hold_bytes(8 * multipliers.len());
        let centre = if model.optional("centered") == Some(0.0) {
            1.0
        } else {
            mean
        };
        Ok(Deviations::Resample(
            multipliers
                .into_iter()
                .map(|multiplier| multiplier / centre)
                .collect(),
        ))
    }
}
