//! `projection`

use std::ops::RangeInclusive;

use super::holds::{check_movable, held_periods};
use super::task::TaskBuilder;
use crate::compile::reporter::{Checked, error};
use crate::diagnostic::Span;
use crate::ir::{Let, Projection, Question};
use crate::syntax::tree::Expression;

impl<'a> TaskBuilder<'_, 'a> {
    pub fn projection(&mut self) -> Checked<Question> {
        let written = self.required("years", "2025..2040");
        let years = written.and_then(|written| self.projected_years(written));
        self.compiler.scope.set_years(years.clone())?;

        let first_year = years
            .clone()
            .and_then(|years| self.check_first_year(*years.start(), written?.span));
        let setting = self.run_setting(years.clone());
        let timeline = setting.as_ref().ok().map(|setting| &setting.timeline);

        let lines = self.hold_lines()?;
        let periods = held_periods(&lines, years.clone().unwrap_or(0..=0));
        self.doubt_lines(&lines, &periods);

        let holds = self.holds(&periods, timeline);
        let target = self.solved_for(
            &periods,
            holds.as_deref().unwrap_or_default(),
            &setting,
            years.clone(),
        );

        let (setting, holds) = (setting?, holds?);
        check_movable(&holds, &setting.timeline, &mut self.compiler.reporter)?;
        first_year?;

        Ok(Question::Projection(Box::new(Projection {
            setting,
            years: years?,
            holds,
            unknown: None,
            target: target?,
            summaries: Vec::new(),
            trials: Vec::new(),
        })))
    }

    /// Comes last, since any let may add a summary or hold an `at`.
    pub fn finish_projection(&mut self, projection: &mut Projection, lets: &[Let]) -> Checked<()> {
        projection.summaries = self.compiler.scope.take_summaries()?;
        projection.trials = self.trials(projection, lets)?;
        projection.unknown = self.unknown(projection, lets)?;

        Ok(())
    }

    fn projected_years(&mut self, written: &'a Expression) -> Checked<RangeInclusive<i32>> {
        let years = self.compiler.years(written)?;
        self.check_year_count(years, written.span)
    }

    /// With a `start` of its own it does not use the stock's numbers, and may start in any year.
    fn check_first_year(&mut self, first: i32, span: Span) -> Checked<()> {
        let Some(start) = self.compiler.start_year()? else {
            return Ok(());
        };

        if start == first || self.has("start") {
            return Ok(());
        }

        let message = format!("the projection must start in the stock's `start_year`, {start}");
        let label = format!("starts in {first}");
        let help = "start it there, and set the catches of the years between with `fix … at … in`";
        self.compiler
            .fail_here(error(message, span, label).help(help))
    }
}
