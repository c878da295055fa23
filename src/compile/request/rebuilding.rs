//! `rebuilding`

use crate::compile::Compiler;
use crate::compile::bindings::Slot;
use crate::compile::declare::RequestBlock;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Needs, Unit};
use crate::ir::{Formula, Quantity, Question, Rebuilding, Start};
use crate::limits;
use crate::syntax::tree::Expression;

const DEFAULT_HORIZON: u64 = 200;
const DEFAULT_PROBABILITY: f64 = 0.5;

impl<'a> Compiler<'a> {
    pub(super) fn rebuilding(&mut self, block: &'a RequestBlock<'a>) -> Checked<Question> {
        let settings = &block.settings;
        let [goal, from, limit] = [
            ("goal", "depletion >= 26%"),
            ("from", "2025"),
            ("limit", "proxy.effort"),
        ]
        .map(|(key, example)| settings.required(key, example, &mut self.reporter));
        let condition =
            goal.and_then(|goal| self.condition(goal, Needs::QUANTITIES | Needs::RESULT));
        let limit = limit.and_then(|limit| self.effort(limit, "`limit`"));
        let effort_before = settings
            .get("effort_before")
            .map_or(Ok(Formula::Constant(1.0)), |effort| {
                self.effort(effort, "`effort_before`")
            });
        let probability = settings
            .get("probability")
            .map_or(Ok(DEFAULT_PROBABILITY), |written| self.probability(written));
        let horizon = self
            .whole_setting(block, "horizon", 1..=limits::YEARS as u64)
            .map(|given| given.unwrap_or(DEFAULT_HORIZON));
        let dates = from.and_then(|from| self.plan_years(block, from));
        let years = dates.and_then(|(start_year, from, by)| {
            let last = (from + horizon? as i32).max(by.unwrap_or(from));
            self.check_year_count(start_year..=last, settings.name().span)
        });
        let setting = self.run_setting(block, years.clone())?;
        if let Some(start) = settings
            .written("start")
            .filter(|_| matches!(setting.start, Start::Solved(_)))
        {
            let error = error(
                "a rebuilding request cannot solve for its start",
                start.span,
                "",
            );
            return self.fail(error.help("state it, as in `equilibrium(depletion = 15%)`"));
        }
        let (start_year, from, by) = dates?;
        Ok(Question::Rebuilding(Box::new(Rebuilding {
            setting,
            start_year,
            goal: condition?,
            from,
            effort_before: effort_before?,
            limit: limit?,
            by,
            horizon: horizon? as usize,
            probability: probability?,
            generation_time: self.generation_time(*years?.end())?,
            span: goal?.span,
        })))
    }

    /// Under the lasting rules, in a year by which all that matter have begun.
    fn generation_time(&mut self, year: i32) -> Checked<f64> {
        let changes = self
            .plan()?
            .lasting(year, self.declared.fleets.len())
            .changes();
        let fishery = self.with(&[(Slot::YEAR, year)], |compiler| compiler.fishery(&changes))?;

        Ok(fishery.generation_time())
    }

    fn effort(&mut self, written: &'a Expression, name: &str) -> Checked<Formula> {
        let value = self.evaluate(written)?;
        let effort = self.demand(&value, Wanted::amount(name, Unit::NONE), Needs::RESULT)?;

        self.warnings()
            .check_value_for(Quantity::Effort, &effort, value.span);
        Ok(effort.formula)
    }

    /// The year of the starting numbers, `from` and `by`.
    fn plan_years(
        &mut self,
        block: &RequestBlock<'a>,
        written: &'a Expression,
    ) -> Checked<(i32, i32, Option<i32>)> {
        let by = block
            .settings
            .get("by")
            .map(|by| Ok((self.evaluated_year(by, "`by`")?, by.span)))
            .transpose();
        let from = self.evaluated_year(written, "`from`")?;
        let start_year = self
            .start_year()?
            .filter(|_| block.settings.get("start").is_none())
            .unwrap_or(from);
        if from < start_year {
            let error = error(
                format!("the plan starts before the stock's `start_year`, {start_year}"),
                written.span,
                "",
            );
            return self.fail_here(error.help("start it in that year or later"));
        }
        match by? {
            Some((by, span)) if by <= from => {
                let error = error(
                    format!("`by` must be after the plan's first year, {from}"),
                    span,
                    "",
                );
                self.fail_here(error.help("it is the year in which the stock is to be rebuilt"))
            }
            by => Ok((start_year, from, by.map(|(by, _)| by))),
        }
    }
}
