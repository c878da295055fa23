//! `rebuilding`

use std::sync::Arc;

use super::holds::{check_movable, held_effort, held_periods};
use super::task::TaskBuilder;
use crate::compile::bindings::{AFTER, Slot};
use crate::compile::expression::{Call, Wanted};
use crate::compile::reporter::{Checked, each, error, warning};
use crate::compile::value::{Needs, Unit};
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Condition, Domain, Formula, Hold, Operator, Quantity, Question, Rebuilding, Setting, Start,
    SummaryKind, Window,
};
use crate::limits;
use crate::syntax::tree::Expression;

const DEFAULT_HORIZON: u64 = 200;
const DEFAULT_PROBABILITY: f64 = 0.5;

#[derive(Clone, Copy)]
struct Dates {
    /// Of the starting numbers.
    start_year: i32,
    from: i32,
    /// Where it is known before the run.
    by: Option<i32>,
}

impl<'a> TaskBuilder<'_, 'a> {
    pub fn rebuilding(&mut self) -> Checked<Question> {
        let settings = &self.block.settings;
        let goal = self.required("goal", "depletion >= 26%");
        let from = self.required("from", "2025");
        let limit = self.required("limit", "proxy.effort");

        let condition = goal.and_then(|goal| {
            let inequality = within_ever(goal).unwrap_or(goal);
            self.condition(inequality, Needs::QUANTITIES | Needs::RESULT)
        });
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
        let by = settings
            .get("by")
            .map(|written| self.year_by(written))
            .transpose();
        let stated = by.as_ref().ok().and_then(|by| by.as_ref()?.constant());
        let dates = from.and_then(|from| self.dates(from, stated.map(|year| year as i32)));
        let years = dates.and_then(|dates| {
            let last = (dates.from + horizon? as i32).max(dates.by.unwrap_or(dates.from));
            self.check_year_count(dates.start_year..=last, settings.name().span)
        });

        let setting = self.run_setting(years.clone())?;
        self.check_start_is_stated(&setting)?;

        let (dates, goal) = (dates?, goal?);
        let holds_before = self.holds_before(dates, effort_before?)?;
        check_movable(
            &holds_before,
            &setting.timeline,
            &mut self.compiler.reporter,
        )?;

        Ok(Question::Rebuilding(Box::new(Rebuilding {
            setting,
            start_year: dates.start_year,
            goal: match within_ever(goal) {
                Some(_) => in_any_year_from(dates.from, condition?, goal.span),
                None => condition?,
            },
            from: dates.from,
            holds_before,
            limit: limit?,
            by: by?,
            horizon: horizon? as usize,
            probability: probability?,
            generation_time: self.generation_time(*years?.end())?,
            year_length: self.compiler.undated_stock(|stock| stock.year_length())?,
            span: goal.span,
        })))
    }

    /// It may be a Tmax, or another request's result.
    fn year_by(&mut self, written: &'a Expression) -> Checked<Formula> {
        let compiler = &mut *self.compiler;
        let value = compiler.evaluate(written)?;

        let wanted = Wanted::plain("`by`", Domain::Any);
        let year = compiler.demand(&value, wanted, Needs::RESULT | Needs::FINDING)?;
        if year.constant().is_some() {
            return Ok(Formula::Constant(
                compiler.year_number(&value, "`by`")?.into(),
            ));
        }

        let year = compiler.scope.without_lets(&year.formula);
        if year.contains(&mut |part| matches!(part, Formula::Finding(own) if own.needs_by())) {
            let message = "`by` cannot use what is solved for that year";
            let help = "it may use Tmin and Tmax, as in `by = tmax_generation_year`";
            return compiler.fail(error(message, written.span, "").help(help));
        }
        Ok(year)
    }

    /// The scenario's `hold` takes the place of `effort_before`.
    fn holds_before(&mut self, dates: Dates, effort: Formula) -> Checked<Vec<Hold>> {
        let lines = self.hold_lines()?;
        let settings = &self.block.settings;
        let span = settings
            .written("effort_before")
            .map_or(settings.name().span, |own| own.span);

        for line in &lines {
            if (dates.from..AFTER).contains(line.years.end()) {
                let message = format!("a rebuilding plan leaves this out from {} on", dates.from);
                let help = "to keep a catch in the plan's years, `fix` it";
                self.compiler
                    .warn(warning(Warning::NoEffect, message, line.span, "").help(help));
            }
        }

        let periods = held_periods(&lines, dates.start_year..=dates.from - 1);
        each(periods.iter().map(|period| match &period.line {
            None => Ok(held_effort(*period.years.start(), effort.clone(), span)),
            Some(line) if line.written.value.is_some() => {
                self.compiler.warnings().doubt_hold_line(line.span, true);
                self.hold(line, &period.years, Needs::OF_A_RULE | Needs::STATE)
            }
            Some(line) => {
                let message = "a rebuilding request cannot solve for this before its plan";
                let help = "give it a value, or leave the scenario out of the request";
                self.compiler.fail(error(message, line.span, "").help(help))
            }
        }))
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

    fn dates(&mut self, written_from: &'a Expression, by: Option<i32>) -> Checked<Dates> {
        let has_start = self.has("start");
        let written_by = self.block.settings.get("by");
        let compiler = &mut *self.compiler;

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

        if let Some(written) = written_by
            && by.is_some_and(|by| by <= from)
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

/// The condition of `ever(condition)`.
fn within_ever(goal: &Expression) -> Option<&Expression> {
    let call = Call::of(goal).filter(|call| call.function.key == "ever")?;

    match call.arguments {
        [only] if only.name.is_none() => Some(&only.value),
        _ => None,
    }
}

/// It has been met by some year if the best value so far meets it.
fn in_any_year_from(first: i32, mut goal: Condition, span: Span) -> Condition {
    let kind = match goal.comparison {
        Operator::Less | Operator::LessOrEqual => SummaryKind::Minimum,
        _ => SummaryKind::Maximum,
    };

    goal.aim.formula = Formula::Window(Arc::new(Window {
        kind,
        of: goal.aim.formula,
        ends: [Formula::Constant(first.into()), Formula::Year],
        span,
    }));
    goal
}
