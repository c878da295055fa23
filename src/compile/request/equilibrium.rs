//! `equilibrium` and `yield_curve`

use super::task::TaskBuilder;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::reporter::{Checked, Reported, error, suggestion};
use crate::compile::value::Needs;
use crate::diagnostic::Span;
use crate::ir::{Equilibrium, Formula, Goal, Measure, Quantity, Question, Regime};
use crate::limits;
use crate::model::Catch;
use crate::syntax::tree::{Entry, Expression, Statement};

const DEFAULT_POINTS: u64 = 51;
const REFERENCE_POINTS: [&str; 4] = ["f0_1", "fmax", "fcrash", "fmed"];
const CROSSINGS: [&str; 2] = ["lower", "upper"];

impl<'a> TaskBuilder<'_, 'a> {
    pub fn equilibrium(&mut self) -> Checked<Question> {
        let regime = self.compiler.lasting_regime();
        let span = self.span_of_goal()?;
        self.check_goes_with("yield", "a `reference_point`", self.has("reference_point"))?;
        self.check_goes_with("crossing", "a `target`", self.block.target.is_some())?;

        let goal = match self.block.settings.written("reference_point") {
            Some(point) => self.reference_point(point, regime.as_deref().ok())?,
            None => self.stated_goal(self.block.target.or(self.block.maximize).ok_or(Reported)?)?,
        };

        let year = self.compiler.bindings.peek(Slot::YEAR);
        Ok(Question::Equilibrium(Equilibrium {
            regime: regime?,
            goal,
            is_past_the_peak: self.takes_the_upper_crossing()?,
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

    fn check_goes_with(&mut self, key: &str, goal: &str, has_goal: bool) -> Checked<()> {
        let Some(written) = self.block.settings.get(key).filter(|_| !has_goal) else {
            return Ok(());
        };

        let message = format!("`{key}` has a meaning only beside {goal}");
        self.compiler
            .fail(error(message, written.span, "").help("take it out"))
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

    fn takes_the_upper_crossing(&mut self) -> Checked<bool> {
        let Some(written) = self.block.settings.get("crossing") else {
            return Ok(false);
        };

        Ok(self.word(written, "crossing", &CROSSINGS)? == "upper")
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

    /// `regime` is none where it has an error.
    fn reference_point(
        &mut self,
        written: &'a Expression,
        regime: Option<&Regime>,
    ) -> Checked<Goal> {
        let catch = self.yield_measure()?;

        match self.word(written, "reference point", &REFERENCE_POINTS)? {
            "f0_1" => Ok(Goal::F01(catch)),
            "fmax" => Ok(Goal::Fmax(catch)),
            "fcrash" => Ok(Goal::Fcrash),
            _ => {
                let fishery = &regime.ok_or(Reported)?.fishery;
                self.compiler.fmed(fishery, written.span).map(Goal::Target)
            }
        }
    }

    /// The catch that F0.1 and Fmax take per recruit.
    fn yield_measure(&mut self) -> Checked<Measure> {
        let Some(written) = self.block.settings.get("yield") else {
            return Ok(Measure::total(Quantity::Catch(Catch::LANDINGS)));
        };

        let (aim, _) = self.aim(written, self.block.allowed())?;
        if let Formula::Measure(measure) = aim.formula
            && let Quantity::Catch(_) = measure.quantity
        {
            return Ok(measure);
        }

        let help = "write it as in `yield = dead_catch`";
        self.compiler
            .fail(error("`yield` takes a catch", written.span, "").help(help))
    }

    /// The one of `words` that a setting holds.
    fn word(
        &mut self,
        written: &'a Expression,
        kind: &str,
        words: &[&'static str],
    ) -> Checked<&'static str> {
        // Files may already have a value called `fmed` that holds another reference point.
        let wins_over_a_value = |key: &str| words.contains(&key) && key != "fmed";
        let names = (self.compiler).names(written, &format!("a {kind}"), &wins_over_a_value)?;
        let typed = match &names[..] {
            [name] => name.key.as_str(),
            _ => "",
        };

        if let Some(word) = words.iter().find(|&&word| word == typed) {
            return Ok(word);
        }

        let message = format!("this is not a {kind}");
        let help = suggestion(typed, words.iter().copied(), &format!("{kind}s"));
        self.compiler
            .fail(error(message, written.span, "").help(help))
    }
}
