//! What a projection solves for, and which `target` or `maximize` decides it.

use std::ops::RangeInclusive;

use super::holds::{HeldPeriod, HoldLine};
use super::task::TaskBuilder;
use crate::compile::Compiler;
use crate::compile::declare::{RequestLet, Steering};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, error};
use crate::compile::value::{Located, Needs, Scalar, Value};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{
    Domain, Formula, Hold, Let, Projection, Setting, Start, Unknown, YearTarget,
    reaches_in_any_year,
};
use crate::syntax::tree::{Entry, Expression, ExpressionKind};

/// Something that is left to be solved for.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Hold(Span),
    Solve(Span),
    Start(Span),
}

/// The value of `solve share = 0..3`.
pub fn solved_value<'a>(compiler: &mut Compiler<'a>, own: &RequestLet<'a>) -> Checked<Located> {
    let [low, high] = range_to_look_in(compiler, own.value)?;
    let scalar = Scalar {
        style: high.style,
        ..Scalar::new(Formula::Unknown, high.unit, Needs::UNKNOWN)
    };

    compiler.scope.set_unknown(Unknown {
        name: own.name.text.as_str().into(),
        unit: high.unit.to_string().into(),
        range: [low.formula, high.formula],
        span: own.name.span.to(own.value.span),
    })?;
    Ok(Value::Scalar(scalar).at(own.value.span))
}

fn range_to_look_in<'a>(
    compiler: &mut Compiler<'a>,
    written: &'a Expression,
) -> Checked<[Scalar; 2]> {
    let [low, high] = written_ends(compiler, written)?.map(|end| compiler.evaluate(end));

    let name = "an end of this range";
    let high = compiler.permitted(&high?, name, Needs::RESULT)?;
    let wanted = Wanted {
        name,
        unit: high.unit,
        domain: Domain::Any,
    };
    let low = compiler.demand(&low?, wanted, Needs::RESULT)?;

    if let (Some(low), Some(high)) = (low.constant(), high.constant())
        && low >= high
    {
        let message = "this range does not run from a lower value to a higher one";
        return compiler.fail_here(error(message, written.span, "").help("put the lower first"));
    }
    Ok([low, high])
}

fn written_ends<'a>(
    compiler: &mut Compiler,
    range: &'a Expression,
) -> Checked<[&'a Expression; 2]> {
    match &range.kind {
        ExpressionKind::Range {
            first,
            last,
            step: None,
        } => Ok([first, last]),
        ExpressionKind::Broken => Err(Reported),
        _ => {
            let message = "`solve` takes the range to look in, with no `by`";
            let help = "write it as in `solve share = 0..3` or `solve tac = 0 t..500 t`";
            compiler.fail(error(message, range.span, "").help(help))
        }
    }
}

impl<'a> TaskBuilder<'_, 'a> {
    /// A target solves for exactly one thing: a level that is held, a `solve`, or the start.
    pub fn solved_for(
        &mut self,
        periods: &[HeldPeriod<'a>],
        holds: &[Hold],
        setting: &Checked<Setting>,
        years: Checked<RangeInclusive<i32>>,
    ) -> Checked<Option<YearTarget>> {
        let is_idle = self.solve_is_idle(holds);
        let open = self.open_values(periods, setting, is_idle);
        let goal = self.goal(open.as_deref().unwrap_or_default(), is_idle)?;

        let is_of_the_start = matches!(open.as_deref(), Ok([Open::Start(_)]));
        let target = goal.map(|goal| self.year_target(goal, years, is_of_the_start));

        let mut lines = periods.iter().filter_map(|period| period.line.as_ref());
        let Some(held) = lines.next().filter(|_| !self.block.settings.damaged) else {
            return Err(Reported);
        };

        let error = match (&open?[..], goal) {
            ([], None) | ([_], Some(_)) => return target.transpose(),
            ([], Some(goal)) => nothing_to_solve_for(goal, held),
            (&[only], None) => only.without_a_goal(),
            (&[first, second, ..], _) => first.beside(second),
        };
        self.compiler.fail(error)
    }

    /// Whether the scenario has taken over every year, with holds that have no use for the `solve`.
    fn solve_is_idle(&self, holds: &[Hold]) -> bool {
        let block = self.block.settings.block;
        let is_own = |hold: &Hold| {
            Steering::of(block)
                .holds()
                .any(|(_, span)| span == hold.span)
        };

        let mut is_used = false;
        for value in holds.iter().filter_map(|hold| hold.value.as_ref()) {
            value.walk_in_any_year(&mut |part| is_used |= self.depends_on_the_unknown(part));
        }

        self.block.solve.is_some() && !holds.is_empty() && !is_used && !holds.iter().any(is_own)
    }

    fn depends_on_the_unknown(&self, part: &Formula) -> bool {
        let Formula::Let(index) = *part else {
            return matches!(part, Formula::Unknown);
        };

        let number = self.compiler.scope.let_number(index);
        number.is_some_and(|own| own.needs.any_of(Needs::UNKNOWN))
    }

    fn open_values(
        &self,
        periods: &[HeldPeriod],
        setting: &Checked<Setting>,
        solve_is_idle: bool,
    ) -> Checked<Vec<Open>> {
        let mut open = Vec::new();

        for line in periods.iter().filter_map(|period| period.line.as_ref()) {
            if line.written.value.is_none() && !open.contains(&Open::Hold(line.span)) {
                open.push(Open::Hold(line.span));
            }
        }
        if let Some(entry) = self.block.solve.filter(|_| !solve_is_idle) {
            open.push(Open::Solve(entry.span));
        }

        if let Some(start) = self.block.settings.written("start")
            && let Start::Solved(_) = setting.as_ref().map_err(|_| Reported)?.start
        {
            open.push(Open::Start(start.span));
        }
        Ok(open)
    }

    /// The scenario's wins over the projection's. One whose own `hold` or `solve` has been replaced
    /// goes with it, but the projection's still serves a scenario that leaves a value open.
    fn goal(&mut self, open: &[Open], solve_is_idle: bool) -> Checked<Option<&'a Entry>> {
        for (index, steering) in self.steerings().into_iter().enumerate().rev() {
            let mut goals = steering.goals();
            let Some(goal) = goals.next() else {
                continue;
            };

            if let Some(second) = goals.next() {
                let message = "there can be only one `target` or `maximize`";
                let error = error(message, second.span, "the second").at(goal.span, "the first");
                return (self.compiler)
                    .fail(error.help("ask the other question in a request of its own"));
            }

            let stands = match index {
                0 if !open.is_empty() => true,
                0 if solve_is_idle => false,
                _ => !is_replaced(steering, open),
            };
            if stands {
                return Ok(Some(goal));
            }
        }

        Ok(None)
    }

    /// That of `solve`, unless the scenario has no use for it.
    pub fn unknown(&mut self, projection: &Projection, lets: &[Let]) -> Checked<Option<Unknown>> {
        let is_idle = self.solve_is_idle(&projection.holds);
        let Some(unknown) = self.compiler.scope.take_unknown()? else {
            return Ok(None);
        };

        self.compiler.warnings().doubt_solve(&unknown, is_idle);
        let Some(target) = projection.target.as_ref().filter(|_| !is_idle) else {
            return Ok(None);
        };

        let is_unknown = |part: &Formula| matches!(part, Formula::Unknown);
        if (projection.formulas()).any(|own| reaches_in_any_year(own, lets, &is_unknown)) {
            return Ok(Some(unknown));
        }

        let name = &unknown.name;
        let message = format!("the target does not depend on `{name}`");
        let help = format!("use it in the `hold`, as in `hold effort = {name}`");
        let error = error(message, unknown.span, "has no effect").at(target.span, "the target");
        self.compiler.fail_here(error.help(help))
    }
}

/// Whether it has a hold with no value, and none such is in force.
fn is_replaced(steering: Steering, open: &[Open]) -> bool {
    let mut own = steering.open_holds().peekable();

    own.peek().is_some() && own.all(|span| !open.contains(&Open::Hold(span)))
}

fn nothing_to_solve_for(goal: &Entry, held: &HoldLine) -> Diagnostic {
    let message = "the `hold` has a value, so this `target` has nothing to solve for";
    let help = "take the value off the `hold`, add a `solve`, or take out the `target`";

    error(message, goal.span, "")
        .at(held.span, "already has a value")
        .help(help)
}

impl Open {
    fn label(self) -> (Span, &'static str) {
        match self {
            Self::Hold(span) => (span, "has no value"),
            Self::Solve(span) | Self::Start(span) => (span, "is solved for"),
        }
    }

    fn without_a_goal(self) -> Diagnostic {
        let target = "add a line such as `target depletion = 40% in 2035`";

        let (message, help) = match self {
            Self::Hold(_) => (
                "this `hold` has no value, and there is no `target` to find one by",
                format!("give it a value with `=`, or {target}"),
            ),
            Self::Solve(_) => (
                "there is no `target` to solve this by",
                format!("{target}, or `maximize` a summary"),
            ),
            Self::Start(_) => (
                "there is no `target` to find this start by",
                format!("{target}, or write `equilibrium(depletion = 15%)`"),
            ),
        };
        error(message, self.label().0, "").help(help)
    }

    fn beside(self, other: Self) -> Diagnostic {
        let ((span, label), (other_span, other_label)) = (self.label(), other.label());
        let message = "two values are left to be solved for";
        let help = "one target fixes only one of them; give the other a value";

        error(message, span, label)
            .at(other_span, other_label)
            .help(help)
    }
}
