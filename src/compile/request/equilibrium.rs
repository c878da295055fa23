//! `equilibrium` and `yield_curve`

use super::task::TaskBuilder;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::Needs;
use crate::diagnostic::Span;
use crate::ir::{Equilibrium, Formula, Goal, Measure, Quantity, Question};
use crate::limits;
use crate::model::Catch;
use crate::syntax::tree::{Entry, Expression, Statement};

const DEFAULT_POINTS: u64 = 51;
const REFERENCE_POINTS: [&str; 3] = ["f0_1", "fmax", "fcrash"];

impl<'a> TaskBuilder<'_, 'a> {
    pub fn equilibrium(&mut self) -> Checked<Question> {
        let regime = self.compiler.lasting_regime();
        let span = self.span_of_goal()?;

        let goal = match self.block.settings.written("reference_point") {
            Some(point) => self.reference_point(point)?,
            None => self.stated_goal(self.block.target.or(self.block.maximize).ok_or(Reported)?)?,
        };

        let year = self.compiler.bindings.peek(Slot::YEAR);
        Ok(Question::Equilibrium(Equilibrium {
            regime: regime?,
            goal,
            as_of: (year != UNBOUND).then_some(year),
            span,
        }))
    }

    pub fn yield_curve(&mut self) -> Checked<Question> {
        let regime = self.compiler.lasting_regime();
        let points =
            self.whole_setting("points", 2..=limits::CURVE_POINTS as u64, DEFAULT_POINTS)?;

        Ok(Question::YieldCurve {
            regime: regime?,
            points: points as usize,
        })
    }

    /// Fails unless there is exactly one.
    fn span_of_goal(&mut self) -> Checked<Span> {
        let block = self.block;
        let point = block.settings.written("reference_point");
        let spans = [
            block.target.map(|entry| entry.span),
            block.maximize.map(|entry| entry.span),
            point.map(|point| point.span),
        ];

        let mut spans = spans.into_iter().flatten();
        let error = match (spans.next(), spans.next()) {
            (Some(only), None) => return Ok(only),
            (Some(first), Some(second)) => {
                let message =
                    "an equilibrium has only one of `target`, `maximize` and `reference_point`";
                let help = "ask the other question in a request of its own";
                error(message, second, "").at(first, "").help(help)
            }
            (None, _) if self.has("reference_point") => return Err(Reported),
            (None, _) => {
                let name = block.settings.name();
                let message = format!("equilibrium `{}` asks no question", name.text);
                let help = "add a line such as `target spr = 40%` or `maximize landings`";
                error(message, name.span, "needs a goal").help(help)
            }
        };

        self.compiler.fail(error)
    }

    fn stated_goal(&mut self, entry: &'a Entry) -> Checked<Goal> {
        let allowed = self.block.allowed().without(Needs::FINDING);

        match &entry.statement {
            Statement::Target {
                year: Some(year), ..
            } => {
                let message = "the target of an equilibrium has no year";
                let help = "take the year out, or ask with a `projection`";
                self.compiler.fail(error(message, year.span, "").help(help))
            }
            Statement::Target {
                quantity, value, ..
            } => self.target(quantity, value, allowed).map(Goal::Target),
            Statement::Maximize {
                quantity,
                at_one_age: true,
            } => self.one_age(quantity, allowed),
            Statement::Maximize { quantity, .. } => {
                Ok(Goal::Maximize(self.aim(quantity, allowed)?.0))
            }
            _ => Err(Reported),
        }
    }

    fn one_age(&mut self, quantity: &'a Expression, allowed: Needs) -> Checked<Goal> {
        let (aim, _) = self.aim(quantity, allowed | Needs::FLEETS)?;

        let landings = Measure::total(Quantity::Catch(Catch::LANDINGS));
        if matches!(aim.formula, Formula::Measure(measure) if measure == landings) {
            return Ok(Goal::OneAge);
        }

        let message = "only `landings` can be maximized at one age";
        let help = "write `maximize landings at one age`";
        self.compiler
            .fail(error(message, quantity.span, "").help(help))
    }

    fn reference_point(&mut self, written: &'a Expression) -> Checked<Goal> {
        let names = self.compiler.names(written, "a reference point", &|key| {
            REFERENCE_POINTS.contains(&key)
        })?;
        let typed = match &names[..] {
            [name] => name.key.as_str(),
            _ => "",
        };

        match typed {
            "f0_1" => Ok(Goal::F01),
            "fmax" => Ok(Goal::Fmax),
            "fcrash" => Ok(Goal::Fcrash),
            _ => {
                let message = "this is not a reference point";
                let help = suggestion(typed, REFERENCE_POINTS, "reference points");
                self.compiler
                    .fail(error(message, written.span, "").help(help))
            }
        }
    }
}
