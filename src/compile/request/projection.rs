//! `projection`

use std::ops::RangeInclusive;

use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::expression::{Call, NamedPart, Wanted};
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::value::Needs;
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Domain, Formula, Hold, Let, Projection, Quantity, Question, Regime, Setting, Start, TargetKind,
    Timeline, Trials, YearTarget,
};
use crate::syntax::tree::{Entry, Expression, ExpressionKind, Statement};

fn probability_call(aim: &Expression) -> Option<Call<'_>> {
    match &aim.kind {
        ExpressionKind::Call {
            function,
            arguments,
        } if function.key == "probability" => Some(Call {
            function,
            arguments,
            span: aim.span,
        }),
        _ => None,
    }
}

/// Whether the request pools, and solves for one constant that gives a probability.
pub(super) fn is_met_by_the_whole_pool(block: &RequestBlock) -> bool {
    let statements = [block.hold, block.target].map(|entry| entry.map(|entry| &entry.statement));
    let [
        Some(Statement::Hold { value: None, .. }),
        Some(Statement::Target { quantity, .. }),
    ] = statements
    else {
        return false;
    };

    probability_call(quantity).is_some() && block.settings.get("pool").is_some()
}

impl<'a> Compiler<'a> {
    pub(super) fn projection(&mut self, block: &'a RequestBlock<'a>) -> Checked<Question> {
        let written = block
            .settings
            .required("years", "2025..2040", &mut self.reporter);
        let years = written.and_then(|written| {
            self.years(written)
                .and_then(|years| self.check_year_count(years, written.span))
        });
        self.scope.set_years(years.clone())?;
        let first_year = years
            .clone()
            .and_then(|years| self.check_first_year(block, *years.start(), written?.span));
        let setting = self.run_setting(block, years.clone());
        let hold = self.hold(block);
        let target = block
            .target
            .map(|target| self.year_target(block, target, years.clone()))
            .transpose();
        self.check_unknowns(block, &setting)?;
        let (setting, hold) = (setting?, hold?);
        self.check_movable(&hold, &setting.timeline)
            .and(first_year)?;
        Ok(Question::Projection(Box::new(Projection {
            setting,
            years: years?,
            hold,
            target: target?,
            summaries: Vec::new(),
            trials: None,
        })))
    }

    /// Comes last, since any let or summary may hold an `at`.
    pub(super) fn trials(
        &mut self,
        projection: &Projection,
        lets: &[Let],
    ) -> Checked<Option<Trials>> {
        let mut holds: Vec<Hold> = Vec::new();

        for formula in projection
            .formulas()
            .chain(lets.iter().map(|named| &named.value))
        {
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

        let Some(first) = holds.first() else {
            return Ok(None);
        };
        let timeline = self.standing_timeline(&projection.years, first.span)?;

        each(holds.iter().map(|hold| self.check_movable(hold, &timeline)))?;
        Ok(Some(Trials { timeline, holds }))
    }

    /// A projection with a `start` of its own does not use the stock's numbers, and so may start in any year.
    fn check_first_year(&mut self, block: &RequestBlock, first: i32, span: Span) -> Checked<()> {
        let Some(start) = self
            .start_year()?
            .filter(|&start| start != first && block.settings.get("start").is_none())
        else {
            return Ok(());
        };
        let error = error(
            format!("the projection must start in the stock's `start_year`, {start}"),
            span,
            format!("starts in {first}"),
        );
        self.fail_here(
            error.help(
                "start it there, and set the catches of the years between with `fix … at … in`",
            ),
        )
    }

    fn hold(&mut self, block: &RequestBlock<'a>) -> Checked<Hold> {
        let Some(Entry {
            statement: Statement::Hold { quantity, value },
            span,
        }) = block.hold
        else {
            let name = block.settings.name();
            let error = error(
                format!("projection `{}` has no `hold`", name.text),
                name.span,
                "needs `hold`",
            );
            let help = "add a line such as `hold effort = 1`, or `hold landings` with a `target` to solve for it";
            return if block.settings.damaged {
                Err(Reported)
            } else {
                self.fail(error.help(help))
            };
        };
        let value = value.as_ref().map(|value| self.evaluate(value)).transpose();
        let (part, held) = self.written_measure(quantity).unwrap_or_else(|| {
            let error = error("`hold` takes a quantity", quantity.span, "not a quantity");
            self.fail(
                error.help("write it as in `hold landings = 100 t` or `hold east.effort = 1`"),
            )
        })?;
        let unit = self.measure(held, part.as_ref(), quantity.span)?.unit;
        let measure = NamedPart::measure(part.as_ref(), held);
        let value = value?.map(|value| {
            self.permitted(&value, "`hold`", Needs::OF_A_HOLD)?;
            let scalar = self.demand(
                &value,
                Wanted::amount(&format!("`{}`", held.name()), unit),
                Needs::OF_A_HOLD,
            )?;
            self.warnings().check_value_for(held, &scalar, value.span);
            self.check_total(&measure, &scalar.formula, value.span);
            self.check_years_read(&scalar, &value)
                .map(|()| scalar.formula)
        });
        Ok(Hold {
            value: value.transpose()?,
            measure,
            span: *span,
        })
    }

    fn check_movable(&mut self, hold: &Hold, timeline: &Timeline) -> Checked<()> {
        let quantity = hold.measure.quantity;
        let moves = |regime: &Regime| {
            let biology = &regime.fishery.biology;
            match quantity {
                Quantity::Ssb | Quantity::Depletion => biology.spawning_time > 0.0,
                Quantity::Recruits => {
                    biology.spawning_time > 0.0 && biology.structure.first_age == 0
                }
                _ => !quantity.is_known_to_hold(),
            }
        };
        if timeline.0.iter().all(|(_, regime)| moves(regime)) {
            return Ok(());
        }
        let name = quantity.name();
        let error = error(
            format!("`{name}` cannot be held, since the year's fishing does not move it"),
            hold.span,
            "fixed on 1 January",
        );
        self.fail(error.help(format!(
            "to reach a level, write `hold effort` and `target {name} = … in YEAR`"
        )))
    }

    /// A target solves for exactly one thing: the level that is held, or the start.
    fn check_unknowns(&mut self, block: &RequestBlock, setting: &Checked<Setting>) -> Checked<()> {
        let Some(hold) = block.hold.filter(|_| !block.settings.damaged) else {
            return Ok(());
        };
        let is_open = matches!(hold.statement, Statement::Hold { value: None, .. });
        let start = block.settings.written("start").map(|start| start.span);
        let solved_start = match setting {
            Ok(setting) => start.filter(|_| matches!(setting.start, Start::Solved(_))),
            Err(Reported) if start.is_some() => return Err(Reported),
            Err(Reported) => None,
        };
        let error = match (is_open, solved_start, block.target) {
            (true, None, Some(_)) | (false, Some(_), Some(_)) | (false, None, None) => return Ok(()),
            (true, Some(start), _) => {
                error("both the start and the level held are left to be solved for", hold.span, "has no value")
                    .at(start, "is solved for")
                    .help("one target fixes only one of them; give the `hold` a value")
            }
            (true, None, None) => {
                error("this `hold` has no value, and there is no `target` to find one by", hold.span, "")
                    .help("give it a value with `=`, or add a line such as `target depletion = 40% in 2035`")
            }
            (false, Some(start), None) => error("there is no `target` to find this start by", start, "")
                .help("add a line such as `target depletion = 40% in 2035`, or write `equilibrium(depletion = 15%)`"),
            (false, None, Some(target)) => {
                error("the `hold` has a value, so this `target` has nothing to solve for", target.span, "")
                    .at(hold.span, "already has a value")
                    .help("take the value off the `hold`, or take out the `target`")
            }
        };
        self.fail(error)
    }

    fn year_target(
        &mut self,
        block: &RequestBlock,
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
        let has_replicates = block.settings.get("replicates").is_some();
        let kind = match probability_call(quantity) {
            Some(call) => self.chance(
                call,
                value,
                has_replicates || is_met_by_the_whole_pool(block),
            ),
            None => self
                .target(quantity, value, Needs::OF_A_YEAR)
                .map(TargetKind::Value),
        };
        if has_replicates && matches!(kind, Ok(TargetKind::Value(_))) {
            let warning = warning(
                Warning::Assumed,
                "this target is met by the mean over replicates",
                entry.span,
                "",
            );
            self.warn(
                warning.help("for a chance of meeting it, write `target probability(depletion >= 26%) = 50% in YEAR`"),
            );
        }
        let Some(written) = year else {
            let error = error("the target of a projection needs a year", entry.span, "");
            return self
                .fail(error.help("end it with one, as in `target depletion = 40% in 2035`"));
        };
        let year = self.evaluated_year(written, "the year of a target")?;
        self.check_within(&(year..=year), &years?, written.span)?;
        Ok(YearTarget {
            kind: kind?,
            year,
            span: entry.span,
        })
    }

    fn chance(
        &mut self,
        call: Call<'a>,
        value: &'a Expression,
        has_a_sample: bool,
    ) -> Checked<TargetKind> {
        let bound = self.bind(
            call,
            &["condition"],
            |_| true,
            "probability(depletion >= 26%)",
        );
        let condition =
            bound.and_then(|bound| self.condition(bound[0].ok_or(Reported)?, Needs::OF_A_YEAR));
        let probability = self.probability(value)?;
        self.check_has_a_sample(has_a_sample, call.span)?;
        Ok(TargetKind::Chance {
            condition: condition?,
            probability,
        })
    }

    pub(super) fn probability(&mut self, written: &'a Expression) -> Checked<f64> {
        let value = self.evaluate(written)?;
        self.usual_number(
            &value,
            Wanted::plain("`probability`", Domain::PositiveShare),
        )
    }

    fn check_has_a_sample(&mut self, has_a_sample: bool, span: Span) -> Checked<()> {
        let help = "add `replicates = 1000` and `deviations = lognormal(sigma = 0.6)`, or aim at the value itself";
        if has_a_sample {
            Ok(())
        } else {
            self.fail(error("a probability needs replicates or a pool", span, "").help(help))
        }
    }
}
