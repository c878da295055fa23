//! `projection`

use std::ops::RangeInclusive;

use super::task::TaskBuilder;
use crate::compile::expression::{Call, NamedPart, Wanted, check_within};
use crate::compile::reporter::{Checked, Reported, Reporter, each, error, warning};
use crate::compile::value::{Located, Needs, Unit};
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Formula, Hold, Let, Measure, Projection, Quantity, Question, Regime, Setting, Start,
    TargetKind, Timeline, Trials, YearTarget,
};
use crate::syntax::tree::{self, Entry, Expression, Statement};

impl<'a> TaskBuilder<'_, 'a> {
    pub fn projection(&mut self) -> Checked<Question> {
        let written = self.required("years", "2025..2040");
        let years = written.and_then(|written| self.projected_years(written));
        self.compiler.scope.set_years(years.clone())?;

        let first_year = years
            .clone()
            .and_then(|years| self.check_first_year(*years.start(), written?.span));
        let setting = self.run_setting(years.clone());
        let hold = self.hold();
        let target = self
            .block
            .target
            .map(|target| self.year_target(target, years.clone()));
        self.check_unknowns(&setting)?;

        let setting = setting?;
        let hold = hold?;
        check_movable(&hold, &setting.timeline, &mut self.compiler.reporter)?;
        first_year?;

        Ok(Question::Projection(Box::new(Projection {
            setting,
            years: years?,
            hold,
            target: target.transpose()?,
            summaries: Vec::new(),
            trials: None,
        })))
    }

    /// Comes last, since any let or summary may hold an `at`.
    pub fn trials(&mut self, projection: &Projection, lets: &[Let]) -> Checked<Option<Trials>> {
        let holds = holds_of_at(projection, lets);
        let Some(first) = holds.first() else {
            return Ok(None);
        };

        let timeline = self
            .compiler
            .standing_timeline(&projection.years, first.span)?;
        let reporter = &mut self.compiler.reporter;
        each(
            holds
                .iter()
                .map(|hold| check_movable(hold, &timeline, reporter)),
        )?;

        Ok(Some(Trials { timeline, holds }))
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

    fn hold(&mut self) -> Checked<Hold> {
        let Some(Entry {
            statement:
                Statement::Hold(tree::Hold {
                    quantity, value, ..
                }),
            span,
        }) = self.block.hold
        else {
            return self.missing_hold();
        };

        let compiler = &mut *self.compiler;
        let value = value.as_ref().map(|value| compiler.evaluate(value));

        let Some(written) = compiler.written_measure(quantity) else {
            let message = "`hold` takes a quantity";
            let help = "write it as in `hold landings = 100 t` or `hold east.effort = 1`";
            return compiler.fail(error(message, quantity.span, "not a quantity").help(help));
        };

        let (part, held) = written?;

        let unit = compiler.measure(held, part.as_ref(), quantity.span)?.unit;
        let measure = NamedPart::measure(part.as_ref(), held);
        let value = value.map(|value| self.held_value(&value?, &measure, unit));

        Ok(Hold {
            value: value.transpose()?,
            measure,
            span: *span,
        })
    }

    fn missing_hold(&mut self) -> Checked<Hold> {
        if self.block.settings.damaged {
            return Err(Reported);
        }

        let name = self.block.settings.name();
        let message = format!("projection `{}` has no `hold`", name.text);
        let help = "add a line such as `hold effort = 1`, or `hold landings` with a `target` to \
                    solve for it";
        self.compiler
            .fail(error(message, name.span, "needs `hold`").help(help))
    }

    fn held_value(&mut self, value: &Located, measure: &Measure, unit: Unit) -> Checked<Formula> {
        let compiler = &mut *self.compiler;
        compiler.permitted(value, "`hold`", Needs::OF_A_HOLD)?;

        let name = format!("`{}`", measure.quantity.name());
        let scalar = compiler.demand(value, Wanted::amount(&name, unit), Needs::OF_A_HOLD)?;

        compiler
            .warnings()
            .check_value_for(measure.quantity, &scalar, value.span);
        compiler.check_total(measure, &scalar.formula, value.span);
        compiler.check_years_read(&scalar, value.span)?;

        Ok(scalar.formula)
    }

    /// A target solves for exactly one thing: the level that is held, or the start.
    fn check_unknowns(&mut self, setting: &Checked<Setting>) -> Checked<()> {
        let block = self.block;
        let Some(hold) = block.hold.filter(|_| !block.settings.damaged) else {
            return Ok(());
        };

        let is_open = matches!(
            hold.statement,
            Statement::Hold(tree::Hold { value: None, .. })
        );
        let start = block.settings.written("start").map(|start| start.span);
        let solved_start = match setting {
            Ok(setting) => start.filter(|_| matches!(setting.start, Start::Solved(_))),
            Err(Reported) if start.is_some() => return Err(Reported),
            Err(Reported) => None,
        };

        let error = match (is_open, solved_start, block.target) {
            (true, None, Some(_)) | (false, Some(_), Some(_)) | (false, None, None) => {
                return Ok(());
            }
            (true, Some(start), _) => {
                let message = "both the start and the level held are left to be solved for";
                let help = "one target fixes only one of them; give the `hold` a value";
                error(message, hold.span, "has no value")
                    .at(start, "is solved for")
                    .help(help)
            }
            (true, None, None) => {
                let message = "this `hold` has no value, and there is no `target` to find one by";
                let help = "give it a value with `=`, or add a line such as `target depletion = \
                            40% in 2035`";
                error(message, hold.span, "").help(help)
            }
            (false, Some(start), None) => {
                let help = "add a line such as `target depletion = 40% in 2035`, or write \
                            `equilibrium(depletion = 15%)`";
                error("there is no `target` to find this start by", start, "").help(help)
            }
            (false, None, Some(target)) => {
                let message = "the `hold` has a value, so this `target` has nothing to solve for";
                let help = "take the value off the `hold`, or take out the `target`";
                error(message, target.span, "")
                    .at(hold.span, "already has a value")
                    .help(help)
            }
        };

        self.compiler.fail(error)
    }

    fn year_target(
        &mut self,
        entry: &'a Entry,
        years: Checked<RangeInclusive<i32>>,
    ) -> Checked<YearTarget> {
        let Statement::Target {
            quantity,
            value,
            year,
        } = &entry.statement
        else {
            return Err(Reported);
        };

        let kind = match Call::of(quantity) {
            Some(call) if call.function.key == "probability" => self.chance(call, value),
            _ => self.value_target(quantity, value, entry.span),
        };

        let Some(written) = year else {
            let message = "the target of a projection needs a year";
            let help = "end it with one, as in `target depletion = 40% in 2035`";
            return self
                .compiler
                .fail(error(message, entry.span, "").help(help));
        };

        let year = self
            .compiler
            .evaluated_year(written, "the year of a target")?;
        check_within(year, &years?, written.span)
            .or_else(|error| self.compiler.fail_here(error))?;

        Ok(YearTarget {
            kind: kind?,
            year,
            span: entry.span,
        })
    }

    fn value_target(
        &mut self,
        quantity: &'a Expression,
        value: &'a Expression,
        span: Span,
    ) -> Checked<TargetKind> {
        let target = self.target(quantity, value, Needs::OF_A_YEAR)?;

        if self.has("replicates") {
            let message = "this target is met by the mean over replicates";
            let help = "for a chance of meeting it, write `target probability(depletion >= 26%) \
                        = 50% in YEAR`";
            self.compiler
                .warn(warning(Warning::Assumed, message, span, "").help(help));
        }

        Ok(TargetKind::Value(target))
    }

    fn chance(&mut self, call: Call<'a>, value: &'a Expression) -> Checked<TargetKind> {
        let example = "probability(depletion >= 26%)";
        let bound = self.compiler.bind(call, &["condition"], |_| true, example);
        let condition =
            bound.and_then(|bound| self.condition(bound[0].ok_or(Reported)?, Needs::OF_A_YEAR));
        let probability = self.probability(value)?;

        if !self.has("replicates") && !self.block.is_met_by_the_whole_pool() {
            let message = "a probability needs replicates or a pool";
            let help = "add `replicates = 1000` and `deviations = lognormal(sigma = 0.6)`, or \
                        aim at the value itself";
            return self.compiler.fail(error(message, call.span, "").help(help));
        }

        Ok(TargetKind::Chance {
            condition: condition?,
            probability,
        })
    }
}

/// What each `at(…)` holds.
fn holds_of_at(projection: &Projection, lets: &[Let]) -> Vec<Hold> {
    let mut holds: Vec<Hold> = Vec::new();

    let of_lets = lets.iter().map(|named| &named.value);
    for formula in projection.formulas().chain(of_lets) {
        formula.walk(&mut |part| {
            if let Formula::At(at) = part
                && holds.iter().all(|known| known.span != at.span)
            {
                holds.push(Hold {
                    measure: at.held.clone(),
                    value: None,
                    span: at.span,
                });
            }
        });
    }

    holds
}

fn fishing_moves(quantity: Quantity, regime: &Regime) -> bool {
    let biology = &regime.fishery.biology;

    match quantity {
        Quantity::Ssb | Quantity::Depletion => biology.spawns_after_january(),
        Quantity::Recruits => regime.fishery.recruits_depend_on_f(),
        _ => !quantity.is_known_to_hold(),
    }
}

fn check_movable(hold: &Hold, timeline: &Timeline, reporter: &mut Reporter) -> Checked<()> {
    let quantity = hold.measure.quantity;
    if timeline
        .0
        .iter()
        .all(|(_, regime)| fishing_moves(quantity, regime))
    {
        return Ok(());
    }

    let name = quantity.name();
    let message = format!("`{name}` cannot be held, since the year's fishing does not move it");
    let help = format!("to reach a level, write `hold effort` and `target {name} = … in YEAR`");
    reporter.fail(error(message, hold.span, "fixed on 1 January").help(help))
}
