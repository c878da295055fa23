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

/// As [`Rebuilding`] holds them.
#[derive(Clone)]
struct Dates {
    start_year: i32,
    from: i32,
    by: Option<Formula>,
    horizon: usize,
    last_year: i32,
}

struct Goal {
    condition: Condition,
    /// It is written within `ever(…)`.
    counts_earlier_years: bool,
    span: Span,
}

impl<'a> TaskBuilder<'_, 'a> {
    pub fn rebuilding(&mut self) -> Checked<Question> {
        let goal = self.goal_of_the_plan();
        let limit = self.limit();
        let effort_before = self.effort_before();
        let probability = self.chance_of_rebuilding();

        let dates = self.dates();
        let setting = self.run_setting(dates.clone().map(|own| own.start_year..=own.last_year))?;
        self.check_start_is_stated(&setting)?;
        self.check_no_rule_has_at(&setting.timeline)?;

        let dates = dates?;
        let holds_before = self.holds_before(&dates, effort_before?)?;
        check_movable(
            &holds_before,
            &setting.timeline,
            &mut self.compiler.reporter,
        )?;

        let goal = goal?;
        Ok(Question::Rebuilding(Box::new(Rebuilding {
            setting,
            start_year: dates.start_year,
            span: goal.span,
            goal: goal.counted_from(dates.from),
            from: dates.from,
            holds_before,
            limit: limit?,
            by: dates.by,
            horizon: dates.horizon,
            last_year: dates.last_year,
            probability: probability?,
            generation_time: self.generation_time(dates.last_year)?,
            year_length: self.compiler.undated_stock(|stock| stock.year_length())?,
        })))
    }

    fn goal_of_the_plan(&mut self) -> Checked<Goal> {
        let written = self.required("goal", "depletion >= 26%")?;
        let within_ever = within_ever(written);
        let inequality = within_ever.unwrap_or(written);

        Ok(Goal {
            condition: self.condition(inequality, Needs::QUANTITIES | Needs::RESULT)?,
            counts_earlier_years: within_ever.is_some(),
            span: written.span,
        })
    }

    fn limit(&mut self) -> Checked<Formula> {
        let written = self.required("limit", "proxy.effort")?;

        self.effort(written, "`limit`")
    }

    fn effort_before(&mut self) -> Checked<Formula> {
        match self.block.settings.get("effort_before") {
            Some(written) => self.effort(written, "`effort_before`"),
            None => Ok(Formula::Constant(1.0)),
        }
    }

    fn chance_of_rebuilding(&mut self) -> Checked<f64> {
        match self.block.settings.get("probability") {
            Some(written) => self.probability(written),
            None => Ok(DEFAULT_PROBABILITY),
        }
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
    fn holds_before(&mut self, dates: &Dates, effort: Formula) -> Checked<Vec<Hold>> {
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

    fn dates(&mut self) -> Checked<Dates> {
        let settings = &self.block.settings;
        let horizon = self.whole_setting("horizon", 1..=limits::YEARS as u64, DEFAULT_HORIZON);
        let by = settings.get("by").map(|written| self.year_by(written));

        let (start_year, from) = self.first_years()?;
        let (horizon, by) = (horizon? as usize, by.transpose()?);

        let stated_by = by
            .as_ref()
            .and_then(Formula::constant)
            .map(|year| year as i32);
        if let Some(written) = settings.get("by")
            && stated_by.is_some_and(|by| by <= from)
        {
            let message = format!("`by` must be after the plan's first year, {from}");
            let help = "it is the year in which the stock is to be rebuilt";
            return self
                .compiler
                .fail_here(error(message, written.span, "").help(help));
        }

        let last_year = (from + horizon as i32).max(stated_by.unwrap_or(from));
        self.check_year_count(start_year..=last_year, settings.name().span)?;

        Ok(Dates {
            start_year,
            from,
            by,
            horizon,
            last_year,
        })
    }

    /// That of the starting numbers, and that of the plan.
    fn first_years(&mut self) -> Checked<(i32, i32)> {
        let written = self.required("from", "2025")?;
        let from = self.compiler.evaluated_year(written, "`from`")?;

        let start_year = match self.compiler.start_year()? {
            Some(year) if !self.has("start") => year,
            _ => from,
        };
        if from >= start_year {
            return Ok((start_year, from));
        }

        let message = format!("the plan starts before the stock's `start_year`, {start_year}");
        let help = "start it in that year or later";
        self.compiler
            .fail_here(error(message, written.span, "").help(help))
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

impl Goal {
    /// It has been met by some year if the best value since `first` meets it.
    fn counted_from(self, first: i32) -> Condition {
        let mut condition = self.condition;
        if !self.counts_earlier_years {
            return condition;
        }

        let kind = match condition.comparison {
            Operator::Less | Operator::LessOrEqual => SummaryKind::Minimum,
            _ => SummaryKind::Maximum,
        };

        condition.aim.formula = Formula::Window(Arc::new(Window {
            kind,
            of: condition.aim.formula,
            ends: [Formula::Constant(first.into()), Formula::Year],
            span: self.span,
        }));
        condition
    }
}
