//! `first..last by step`

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::value::{Located, Needs, Scalar, Value, same_unit};
use crate::compile::words::{counted, rounded};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Formula;
use crate::limits;
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    pub(super) fn range(
        &mut self,
        first: &'a Expression,
        last: &'a Expression,
        step: Option<&'a Expression>,
        span: Span,
    ) -> Checked<Located> {
        let parts = self.range_parts([first, last].into_iter().chain(step).collect())?;
        let like = &parts[0];

        if step.is_none() && parts.iter().any(|end| end.plain_whole().is_none()) {
            let help = "add one, as in `0%..60% by 10%`; only plain whole numbers go up in ones";
            return self.fail(error("this range needs a step", span, "no `by`").help(help));
        }

        let [start, end, by] =
            [0, 1, 2].map(|index| parts.get(index).and_then(Scalar::constant).unwrap_or(1.0));
        let range = Range { start, end, by };
        let steps = range
            .steps(like, span)
            .or_else(|error| self.fail_here(error))?;

        let values = (0..steps).map(|index| range.value(index)).chain([end]);
        let items = values.map(|value| {
            let scalar = Scalar {
                formula: Formula::Constant(value),
                ..like.clone()
            };
            Value::Scalar(scalar).at(span)
        });

        self.list(items.collect(), span)
    }

    /// The ends and any step, which are constants in one unit.
    fn range_parts(&mut self, written: Vec<&'a Expression>) -> Checked<Vec<Scalar>> {
        let parts = each(written.iter().map(|part| {
            let value = self.evaluate(part)?;
            self.permitted(&value, "a range", Needs::NOTHING)
        }))?;

        let first = parts[0].at(written[0].span);
        for (part, written) in parts.iter().zip(&written) {
            let what = "the ends and the step of a range";
            same_unit(what, first, part.at(written.span), &mut self.reporter)?;
        }

        Ok(parts)
    }
}

struct Range {
    start: f64,
    end: f64,
    by: f64,
}

impl Range {
    /// Numbers in a message are shown `like` the start.
    fn steps(&self, like: &Scalar, span: Span) -> Result<usize, Diagnostic> {
        if self.by == 0.0 {
            let help = "give it a step that leads from its start to its end";
            return Err(error("the step of this range is 0", span, "").help(help));
        }

        let steps = (self.end - self.start) / self.by;
        if steps < 0.0 {
            let help = "put the lower end first, or step down with a negative `by`";
            return Err(error("this range runs backwards", span, "").help(help));
        }

        if steps.round() >= limits::RANGE_LENGTH as f64 {
            let count = if steps < 1e15 {
                counted(steps.round() as u64 + 1)
            } else {
                rounded(steps.min(f64::MAX))
            };

            let limit = counted(limits::RANGE_LENGTH as u64);
            let message = format!("this range has {count} values; the limit is {limit}");
            return Err(error(message, span, "").help("shorten it or take larger steps"));
        }

        if (steps - steps.round()).abs() > 1e-9 * steps.round() {
            let below = like.show(self.start + steps.floor() * self.by);
            let above = like.show(self.start + steps.ceil() * self.by);
            let help = format!("they go from {below} to {above}; end it at one of those");
            return Err(error("the steps of this range do not reach its end", span, "").help(help));
        }

        Ok(steps.round() as usize)
    }

    /// Without the rounding error of the sum, so that 7 × 1% is the same number as 7%.
    fn value(&self, index: usize) -> f64 {
        let value = self.start + index as f64 * self.by;
        let largest = self.start.abs().max(self.end.abs());

        let decimals = 13.0 - libm::log10(largest).floor();
        if !(0.0..=22.0).contains(&decimals) {
            return value;
        }

        let scale = (0..decimals as u32).fold(1.0, |scale, _| scale * 10.0);
        let nearest = (value * scale).round() / scale;
        if (nearest - value).abs() <= 4.0 * f64::EPSILON * largest {
            nearest + 0.0
        } else {
            value
        }
    }
}
