//! `equilibrium` and `yield_curve`

use super::local::allowed_in;
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::declare::RequestBlock;
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::Needs;
use crate::diagnostic::Span;
use crate::ir::{Equilibrium, Formula, Goal, Measure, Quantity, Question};
use crate::limits;
use crate::model::Catch;
use crate::syntax::tree::{Entry, Expression, Statement};

const DEFAULT_POINTS: u64 = 51;

impl<'a> Compiler<'a> {
    pub(super) fn equilibrium(&mut self, block: &'a RequestBlock<'a>) -> Checked<Question> {
        let regime = self.lasting_regime();
        let (goal, span) = self.goal(block)?;
        let as_of = Some(self.bindings.peek(Slot::YEAR)).filter(|&year| year != UNBOUND);

        Ok(Question::Equilibrium(Equilibrium {
            regime: regime?,
            goal,
            as_of,
            span,
        }))
    }

    fn goal(&mut self, block: &'a RequestBlock<'a>) -> Checked<(Goal, Span)> {
        let statements: Vec<_> = block.target.into_iter().chain(block.maximize).collect();
        let point = block.settings.written("reference_point");
        let spans: Vec<_> = statements
            .iter()
            .map(|entry| entry.span)
            .chain(point.map(|point| point.span))
            .collect();
        let name = block.settings.name();
        match (&spans[..], point) {
            (&[span], Some(point)) => Ok((self.reference_point(point)?, span)),
            (&[span], None) => Ok((
                self.stated_goal(statements[0], allowed_in(block).without(Needs::FINDING))?,
                span,
            )),
            ([], _) if block.settings.get("reference_point").is_some() => Err(Reported),
            ([], _) => {
                let error = error(
                    format!("equilibrium `{}` asks no question", name.text),
                    name.span,
                    "needs a goal",
                );
                self.fail(
                    error.help("add a line such as `target spr = 40%` or `maximize landings`"),
                )
            }
            (&[first, second, ..], _) => {
                let error = error(
                    "an equilibrium has only one of `target`, `maximize` and `reference_point`",
                    second,
                    "",
                );
                self.fail(
                    error
                        .at(first, "")
                        .help("ask the other question in a request of its own"),
                )
            }
        }
    }

    fn stated_goal(&mut self, entry: &'a Entry, allowed: Needs) -> Checked<Goal> {
        match &entry.statement {
            Statement::Target {
                year: Some(year), ..
            } => {
                let error = error("the target of an equilibrium has no year", year.span, "");
                self.fail(error.help("take the year out, or ask with a `projection`"))
            }
            Statement::Target {
                quantity, value, ..
            } => self.target(quantity, value, allowed).map(Goal::Target),
            Statement::Maximize {
                quantity,
                at_one_age: false,
            } => Ok(Goal::Maximize(self.aim(quantity, allowed)?.0)),
            Statement::Maximize { quantity, .. } => {
                match self.aim(quantity, allowed | Needs::FLEETS)?.0.formula {
                    Formula::Measure(measure)
                        if measure == Measure::total(Quantity::Catch(Catch::LANDINGS)) =>
                    {
                        Ok(Goal::OneAge)
                    }
                    _ => {
                        let error = error(
                            "only `landings` can be maximized at one age",
                            quantity.span,
                            "",
                        );
                        self.fail(error.help("write `maximize landings at one age`"))
                    }
                }
            }
            _ => Err(Reported),
        }
    }

    fn reference_point(&mut self, written: &'a Expression) -> Checked<Goal> {
        let points = [
            ("f0_1", Goal::F01),
            ("fmax", Goal::Fmax),
            ("fcrash", Goal::Fcrash),
        ];
        let known = points.each_ref().map(|&(name, _)| name);
        let names = self.names(written, "a reference point", &|key| known.contains(&key))?;
        let typed = if let [name] = &names[..] {
            name.key.as_str()
        } else {
            ""
        };
        points
            .into_iter()
            .find(|&(name, _)| name == typed)
            .map_or_else(
                || {
                    self.fail(
                        error("this is not a reference point", written.span, "").help(suggestion(
                            typed,
                            known,
                            "reference points",
                        )),
                    )
                },
                |(_, goal)| Ok(goal),
            )
    }

    pub(super) fn yield_curve(&mut self, block: &'a RequestBlock<'a>) -> Checked<Question> {
        let regime = self.lasting_regime();
        let points = self
            .whole_setting(block, "points", 2..=limits::CURVE_POINTS as u64)?
            .unwrap_or(DEFAULT_POINTS);
        Ok(Question::YieldCurve {
            regime: regime?,
            points: points as usize,
        })
    }
}
