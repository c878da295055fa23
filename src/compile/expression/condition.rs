//! `if … then … else …`

use std::sync::Arc;

use crate::compile::Compiler;
use crate::compile::reporter::{Checked, each};
use crate::compile::value::{Located, Scalar, Value};
use crate::diagnostic::Span;
use crate::ir::Formula;
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    /// Both branches are checked, whichever is taken.
    pub(super) fn choice(&mut self, parts: [&'a Expression; 3], span: Span) -> Checked<Located> {
        let parts = each(parts.into_iter().map(|part| self.evaluate(part)))?;
        self.choose(&parts[0], [&parts[1], &parts[2]], span)
    }

    fn choose(
        &mut self,
        written: &Located,
        branches: [&Located; 2],
        span: Span,
    ) -> Checked<Located> {
        let condition = self.maybe_flawed(written)?;
        self.check_truth((&condition, written.span))?;
        let taken = condition.constant().map(|truth| usize::from(truth == 0.0));
        if let Some(taken) = taken
            && branches
                .iter()
                .any(|branch| !matches!(branch.value, Value::Scalar(_)))
        {
            self.scalar(written)?;
            return Ok(branches[taken].clone());
        }
        let (then, otherwise) = (
            self.maybe_flawed(branches[0])?,
            self.maybe_flawed(branches[1])?,
        );
        let unit = self.same_unit(
            "the two branches of `if`",
            (&then, branches[0].span),
            (&otherwise, branches[1].span),
        )?;
        let parts = [&condition, &then, &otherwise];
        let chosen = if condition.flaw.is_some() {
            Some(&condition)
        } else {
            taken.map(|taken| parts[1 + taken])
        };
        let formula = match chosen {
            Some(chosen) => chosen.formula.clone(),
            None => Formula::If(Arc::new(parts.map(|part| part.formula.clone()))),
        };
        let (style, flaw) = (
            chosen.unwrap_or(&then).style,
            chosen.and_then(|chosen| chosen.flaw.clone()),
        );
        let whole = Scalar {
            unit,
            style,
            flaw,
            truth: then.truth && otherwise.truth,
            ..self.derived(formula, &parts, span)?
        };
        Ok(Value::Scalar(whole).at(span))
    }
}
