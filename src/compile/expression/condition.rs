//! `if … then … else …`

use std::sync::Arc;

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, each};
use crate::compile::value::{Located, Scalar, Value, same_unit};
use crate::diagnostic::Span;
use crate::ir::Formula;
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    /// Both branches are checked, whichever is taken.
    pub(super) fn conditional(
        &mut self,
        parts: [&'a Expression; 3],
        span: Span,
    ) -> Checked<Located> {
        let parts = each(parts.into_iter().map(|part| self.evaluate(part)))?;
        self.choose(&parts[0], &parts[1], &parts[2], span)
    }

    fn choose(
        &mut self,
        test: &Located,
        if_true: &Located,
        if_false: &Located,
        span: Span,
    ) -> Checked<Located> {
        let condition = self.maybe_flawed(test)?;
        condition
            .at(test.span)
            .check_is_a_condition(&mut self.reporter)?;

        let holds = condition.constant().map(|truth| truth != 0.0);
        if let Some(holds) = holds
            && (if_true.scalar().is_none() || if_false.scalar().is_none())
        {
            self.scalar(test)?;
            return Ok(if holds { if_true } else { if_false }.clone());
        }

        let then = self.maybe_flawed(if_true)?;
        let otherwise = like(self.maybe_flawed(if_false)?, &then);
        let then = like(then, &otherwise);

        let unit = same_unit(
            "the two branches of `if`",
            then.at(if_true.span),
            otherwise.at(if_false.span),
            &mut self.reporter,
        )?;

        let parts = [&condition, &then, &otherwise];
        let chosen = match holds {
            _ if condition.flaw.is_some() => Some(&condition),
            Some(true) => Some(&then),
            Some(false) => Some(&otherwise),
            None => None,
        };

        let formula = match chosen {
            Some(chosen) => chosen.formula.clone(),
            None => Formula::If(Arc::new(parts.map(|part| part.formula.clone()))),
        };

        let whole = Scalar {
            unit,
            style: chosen.unwrap_or(&then).style,
            flaw: chosen.and_then(|chosen| chosen.flaw.clone()),
            truth: then.truth && otherwise.truth,
            ..self.derived(formula, &parts, span)?
        };

        Ok(Value::Scalar(whole).at(span))
    }
}

/// `blank` takes the unit of the other branch.
fn like(mut branch: Scalar, other: &Scalar) -> Scalar {
    if matches!(branch.formula, Formula::Blank) {
        branch.unit = other.unit;
        branch.style = other.style;
        branch.truth = other.truth;
    }
    branch
}
