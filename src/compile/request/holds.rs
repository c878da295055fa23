//! What is held in each year: by the projection, or in its place by the scenario.

use std::ops::RangeInclusive;

use super::task::TaskBuilder;
use crate::compile::bindings::{AFTER, BEFORE, Slot};
use crate::compile::declare::Steering;
use crate::compile::expression::{NamedPart, Wanted};
use crate::compile::reporter::{Checked, Reported, Reporter, each, error, warning};
use crate::compile::value::{Located, Needs, Unit};
use crate::compile::warnings::overlap;
use crate::diagnostic::{Span, Warning};
use crate::ir::{AtAge, Formula, Hold, Measure, Quantity, Regime, Timeline};
use crate::syntax::tree::{self, Years};

/// A `hold` line, with its years.
#[derive(Clone)]
pub struct HoldLine<'a> {
    pub written: &'a tree::Hold,
    pub span: Span,
    /// An open end is [`BEFORE`] or [`AFTER`].
    pub years: RangeInclusive<i32>,
}

/// Years in which one line is in force, or none is.
pub struct HeldPeriod<'a> {
    pub years: RangeInclusive<i32>,
    pub line: Option<HoldLine<'a>>,
}

impl<'a> TaskBuilder<'_, 'a> {
    /// The request's, then those of the scenario's ancestors, then the scenario's own.
    pub fn steerings(&mut self) -> Vec<Steering<'a>> {
        let scenario = self.compiler.bindings.read(Slot::SCENARIO) as usize;
        let mut all = vec![Steering::of(self.block.settings.block)];

        all.extend(self.compiler.declared.steerings(scenario));
        all
    }

    /// A later line wins over an earlier one.
    pub fn hold_lines(&mut self) -> Checked<Vec<HoldLine<'a>>> {
        let holds = self.steerings().into_iter().flat_map(Steering::holds);
        let lines = each(holds.map(|(written, span)| self.hold_line(written, span)))?;

        if lines.len() > 1 {
            self.warn_of_undated_lines(&lines);
            self.warn_of_other_fleets(&lines);
        }
        Ok(lines)
    }

    fn hold_line(&mut self, written: &'a tree::Hold, span: Span) -> Checked<HoldLine<'a>> {
        let years = match &written.years {
            None => BEFORE..=AFTER,
            Some(Years::In(years)) => self.compiler.years(years)?,
            Some(Years::From(year)) => {
                (self.compiler).evaluated_year(year, "what follows `from`")?..=AFTER
            }
        };

        Ok(HoldLine {
            written,
            span,
            years,
        })
    }

    fn warn_of_undated_lines(&mut self, lines: &[HoldLine]) {
        let Some(dated) = lines.iter().position(|own| own.written.years.is_some()) else {
            return;
        };

        for line in lines[dated..]
            .iter()
            .filter(|own| own.written.years.is_none())
        {
            let message = "this `hold` has no years, so it overrides one that has";
            let help = "give it years, such as `from 2026`";

            let warning = warning(
                Warning::Overridden,
                message,
                line.span,
                "holds in every year",
            );
            self.compiler
                .warn(warning.at(lines[dated].span, "overridden").help(help));
        }
    }

    /// Two lines on different fleets read as if both held.
    fn warn_of_other_fleets(&mut self, lines: &[HoldLine]) {
        let mut earlier: Vec<(&HoldLine, NamedPart)> = Vec::new();

        for line in lines {
            let Some(Ok((Some(named), _))) = self.compiler.written_measure(&line.written.quantity)
            else {
                continue;
            };

            for (other, of) in &earlier {
                if of.part != named.part && overlap(&other.years, &line.years) {
                    let message = format!(
                        "a year has one `hold`, so this takes the place of that on `{}`",
                        of.name
                    );
                    let help =
                        "to give each fleet its own catch, write `fix FLEET at landings = …`";

                    let warning = warning(Warning::Overridden, message, line.span, "").help(help);
                    self.compiler.warn(warning.at(other.span, "overridden"));
                }
            }
            earlier.push((line, named));
        }
    }

    /// Each has a warning if no projection ever takes it. The projection's undated line is the
    /// default, and may be left for scenarios that have none.
    pub fn doubt_lines(&mut self, lines: &[HoldLine], periods: &[HeldPeriod]) {
        let own_lines = Steering::of(self.block.settings.block).holds().count();

        for (index, line) in lines.iter().enumerate() {
            let mut in_force = periods.iter().filter_map(|period| period.line.as_ref());
            let is_taken = in_force.any(|own| own.span == line.span);
            let is_the_default = index + 1 == own_lines && line.written.years.is_none();

            (self.compiler.warnings()).doubt_hold_line(line.span, is_taken || is_the_default);
        }
    }

    /// A year with no scaled fleet needs no line.
    pub fn holds(
        &mut self,
        periods: &[HeldPeriod<'a>],
        timeline: Option<&Timeline>,
    ) -> Checked<Vec<Hold>> {
        let span = self.block.settings.name().span;
        let has_none = periods.iter().all(|period| period.line.is_none());

        each(periods.iter().map(|period| {
            if let Some(line) = &period.line {
                return self.hold(line, &period.years, Needs::OF_A_HOLD);
            }

            let mut years = period.years.clone();
            let needs_one =
                |&year: &i32| timeline.is_some_and(|own| !own.in_year(year).scaled.is_empty());
            match years.find(needs_one) {
                _ if has_none => self.missing_hold(None),
                Some(year) => self.missing_hold(Some(year)),
                None => Ok(held_effort(
                    *period.years.start(),
                    Formula::Constant(0.0),
                    span,
                )),
            }
        }))
    }

    pub fn hold(
        &mut self,
        line: &HoldLine<'a>,
        years: &RangeInclusive<i32>,
        allowed: Needs,
    ) -> Checked<Hold> {
        let tree::Hold {
            quantity, value, ..
        } = line.written;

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
        let value = value.map(|value| self.held_value(&value?, &measure, unit, years, allowed));

        Ok(Hold {
            first_year: *years.start(),
            value: value.transpose()?,
            measure,
            span: line.span,
        })
    }

    fn missing_hold(&mut self, year: Option<i32>) -> Checked<Hold> {
        let declared = self.compiler.declared;
        let scenario = self.compiler.bindings.scenario();

        let mut lineage = declared.lineage(scenario);
        if self.block.settings.damaged || lineage.any(|own| declared.scenarios[own].damaged) {
            return Err(Reported);
        }

        let name = self.block.settings.name();
        let mut message = format!("projection `{}` has no `hold`", name.text);
        let mut help =
            "add a line such as `hold effort = 1`, or `hold landings` with a `target` to \
                        solve for it"
                .to_owned();

        if let Some(year) = year {
            message += &format!(" for {year}");
        }
        if (0..declared.scenarios.len()).any(|own| declared.steers(own)) {
            message += &format!(" under `{}`", declared.scenarios[scenario].name.text);
            help = "add one to the projection or the scenario, or leave the scenario out of `scenarios`".into();
        }

        (self.compiler).fail(error(message, name.span, "needs `hold`").help(help))
    }

    fn held_value(
        &mut self,
        value: &Located,
        measure: &Measure,
        unit: Unit,
        years: &RangeInclusive<i32>,
        allowed: Needs,
    ) -> Checked<Formula> {
        let compiler = &mut *self.compiler;
        let value = &compiler.scope.read_in_the_run(value);
        compiler.permitted(value, "`hold`", allowed)?;

        let name = format!("`{}`", measure.quantity.name());
        let scalar = compiler.demand(value, Wanted::amount(&name, unit), allowed)?;

        compiler
            .warnings()
            .check_value_for(measure.quantity, &scalar, value.span);
        compiler.check_total(measure, &scalar.formula, value.span);
        compiler.check_same_years(&scalar, years, value.span)?;

        Ok(scalar.formula)
    }
}

/// They cover `years`.
pub fn held_periods<'a>(lines: &[HoldLine<'a>], years: RangeInclusive<i32>) -> Vec<HeldPeriod<'a>> {
    let mut periods: Vec<HeldPeriod> = Vec::new();

    for year in years {
        let line = lines.iter().rfind(|line| line.years.contains(&year));

        match periods.last_mut() {
            Some(last) if last.line.as_ref().map(|own| own.span) == line.map(|own| own.span) => {
                last.years = *last.years.start()..=year;
            }
            _ => periods.push(HeldPeriod {
                years: year..=year,
                line: line.cloned(),
            }),
        }
    }

    periods
}

pub fn held_effort(first_year: i32, effort: Formula, span: Span) -> Hold {
    Hold {
        first_year,
        measure: Measure::total(Quantity::Effort),
        value: Some(effort),
        span,
    }
}

fn fishing_moves(quantity: Quantity, regime: &Regime) -> bool {
    let biology = &regime.fishery.biology;

    match quantity {
        Quantity::Ssb | Quantity::Depletion => biology.spawns_after_january(),
        Quantity::Recruits => regime.fishery.recruits_depend_on_f(),
        Quantity::AtAge(AtAge::Numbers, age) => {
            usize::from(age) == regime.fishery.structure().first_age
                && regime.fishery.recruits_depend_on_f()
        }
        _ => !quantity.is_known_to_hold(),
    }
}

pub fn check_movable(holds: &[Hold], timeline: &Timeline, reporter: &mut Reporter) -> Checked<()> {
    each(holds.iter().map(|hold| {
        let quantity = hold.measure.quantity;
        if (timeline.regimes()).all(|regime| fishing_moves(quantity, regime)) {
            return Ok(());
        }

        let name = quantity.name();
        let message = format!("`{name}` cannot be held, since the year's fishing does not move it");
        let help = format!("to reach a level, write `hold effort` and `target {name} = … in YEAR`");
        reporter.fail(error(message, hold.span, "fixed on 1 January").help(help))
    }))?;

    Ok(())
}
