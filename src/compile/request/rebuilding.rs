//! `rebuilding`

use super::task::TaskBuilder;
use crate::compile::bindings::Slot;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, error};
use crate::compile::value::{Needs, Unit};
use crate::ir::{Formula, Quantity, Question, Rebuilding, Setting, Start};
use crate::limits;
use crate::syntax::tree::Expression;

const DEFAULT_HORIZON: u64 = 200;
const DEFAULT_PROBABILITY: f64 = 0.5;

#[derive(Clone, Copy)]
struct Dates {
    /// Of the starting numbers.
    start_year: i32,
    from: i32,
    by: Option<i32>,
}

impl<'a> TaskBuilder<'_, 'a> {
    pub fn rebuilding(&mut self) -> Checked<Question> {
        let settings = &self.block.settings;
        let goal = self.required("goal", "depletion >= 26%");
        let from = self.required("from", "2025");
        let limit = self.required("limit", "proxy.effort");

        let condition =
            goal.and_then(|goal| self.condition(goal, Needs::QUANTITIES | Needs::RESULT));
        let limit = limit.and_then(|limit| self.effort(limit, "`limit`"));
        let effort_before = match settings.get("effort_before") {
            Some(written) => self.effort(written, "`effort_before`"),
            None => Ok(Formula::Constant(1.0)),
        };

        let probability = match settings.get("probability") {
            Some(written) => self.probability(written),
            None => Ok(DEFAULT_PROBABILITY),
        };

        let horizon = self.whole_setting("horizon", 1..=limits::YEARS as u64, DEFAULT_HORIZON);
        let dates = from.and_then(|from| self.dates(from));
        let years = dates.and_then(|dates| {
            let last = (dates.from + horizon? as i32).max(dates.by.unwrap_or(dates.from));
            self.check_year_count(dates.start_year..=last, settings.name().span)
        });

        let setting = self.run_setting(years.clone())?;
        self.check_start_is_stated(&setting)?;

        let dates = dates?;
        Ok(Question::Rebuilding(Box::new(Rebuilding {
            setting,
            start_year: dates.start_year,
            goal: condition?,
            from: dates.from,
            effort_before: effort_before?,
            limit: limit?,
            by: dates.by,
            horizon: horizon? as usize,
            probability: probability?,
            generation_time: self.generation_time(*years?.end())?,
            span: goal?.span,
        })))
    }

    fn check_start_is_stated(&mut self, setting: &Setting) -> Checked<()> {
        let (Some(written), Start::Solved(_)) =
            (self.block.settings.written("start"), &setting.start)
        else {
            return Ok(());
        };

        let message = "a rebuilding request cannot solve for its start";
        let help = "state it, as in `equilibrium(depletion = 15%)`";
        self.compiler
            .fail(error(message, written.span, "").help(help))
    }

    /// Under the lasting rules, in a year by which all that matter have begun.
    fn generation_time(&mut self, year: i32) -> Checked<f64> {
        let compiler = &mut *self.compiler;
        let plan = compiler.plan()?;
        let changes = plan.lasting(year).changes();

        let fishery = compiler.with(&[(Slot::YEAR, year)], |compiler| {
            compiler.stock(&changes).fishery()
        })?;
        Ok(fishery.generation_time())
    }

    fn effort(&mut self, written: &'a Expression, name: &str) -> Checked<Formula> {
        let compiler = &mut *self.compiler;
        let value = compiler.evaluate(written)?;
        let effort = compiler.demand(&value, Wanted::amount(name, Unit::NONE), Needs::RESULT)?;

        compiler
            .warnings()
            .check_value_for(Quantity::Effort, &effort, value.span);
        Ok(effort.formula)
    }

    fn dates(&mut self, written_from: &'a Expression) -> Checked<Dates> {
        let has_start = self.has("start");
        let written_by = self.block.settings.get("by");
        let compiler = &mut *self.compiler;

        let by = written_by.map(|by| compiler.evaluated_year(by, "`by`"));
        let from = compiler.evaluated_year(written_from, "`from`")?;
        let start_year = match compiler.start_year()? {
            Some(year) if !has_start => year,
            _ => from,
        };

        if from < start_year {
            let message = format!("the plan starts before the stock's `start_year`, {start_year}");
            let help = "start it in that year or later";
            return compiler.fail_here(error(message, written_from.span, "").help(help));
        }

        let by = by.transpose()?;
        if let Some(written) = written_by
            && by <= Some(from)
        {
            let message = format!("`by` must be after the plan's first year, {from}");
            let help = "it is the year in which the stock is to be rebuilt";
            return compiler.fail_here(error(message, written.span, "").help(help));
        }

        Ok(Dates {
            start_year,
            from,
            by,
        })
    }
}
