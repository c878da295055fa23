//! The guards against input that would run away: in a cycle, in depth, in time or in memory.

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use super::reporter::{Checked, Reported, error};
use super::words::counted;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// A declaration takes this many times the stack of an operator.
const DECLARATION_DEPTH: usize = 4;

#[derive(Default)]
pub struct Budget<'a> {
    pub depth: usize,
    steps: u64,
    pub held_bytes: Rc<Cell<u64>>,
    /// A limit was passed, and nothing more is looked at.
    stopped: bool,
    /// The declarations being worked out, outermost first, each with its cell.
    trail: Vec<(&'a str, Span, Vec<i32>)>,
}

impl<'a> Compiler<'a> {
    pub fn is_stopped(&self) -> bool {
        self.budget.stopped || self.reporter.is_full()
    }

    pub fn stop<T>(&mut self, error: Diagnostic) -> Checked<T> {
        if std::mem::replace(&mut self.budget.stopped, true) {
            Err(Reported)
        } else {
            self.fail(error)
        }
    }

    /// Counts memory that stays in use. The next [`Self::spend`] checks it.
    pub fn hold_bytes(&mut self, bytes: usize) {
        self.budget
            .held_bytes
            .update(|held| held.saturating_add(bytes as u64));
    }

    pub fn spend(&mut self, steps: usize, span: Span) -> Checked<()> {
        self.budget.steps = self.budget.steps.saturating_add(steps as u64);
        if self.budget.steps > limits::COMPILE_STEPS
            || self.budget.held_bytes.get() > limits::MODEL_BYTES
        {
            return self.stop(self.spent(span));
        }
        if self.is_stopped() {
            Err(Reported)
        } else {
            Ok(())
        }
    }

    fn spent(&self, span: Span) -> Diagnostic {
        let message = if self.budget.steps > limits::COMPILE_STEPS {
            format!(
                "setting up this run takes more than the limit of {} steps",
                counted(limits::COMPILE_STEPS)
            )
        } else {
            let (held, limit) = (
                self.budget.held_bytes.get().div_ceil(1 << 20),
                limits::MODEL_BYTES >> 20,
            );
            format!(
                "this run needs {} MiB or more to set up; the limit is {} MiB",
                counted(held),
                counted(limit)
            )
        };
        error(message, span, "the limit was passed here")
            .help("use shorter lists or sweeps, or split the run")
    }

    pub fn nested<T>(
        &mut self,
        depth: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.spend(1, span)?;
        if self.budget.depth + depth > limits::DEPTH {
            return self.too_deep(span);
        }
        self.budget.depth += depth;
        let result = work(self);
        self.budget.depth -= depth;
        result
    }

    pub fn too_deep<T>(&mut self, span: Span) -> Checked<T> {
        let message = format!(
            "values stand inside one another deeper than the limit of {} levels",
            limits::DEPTH
        );
        self.stop(
            error(message, span, "too deep")
                .help("shorten the chain of lets, groups or references that leads here"),
        )
    }

    /// Works out a declaration, unless it is already being worked out in this very cell.
    pub fn enter<T>(
        &mut self,
        name: &'a str,
        span: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let same = |(own, place, cell): &(&str, Span, Vec<i32>)| {
            *place == span && *own == name && *cell == self.bindings
        };
        if let Some(start) = self.budget.trail.iter().position(same) {
            return self.fail(self.cycle(start));
        }
        self.budget.trail.push((name, span, self.bindings.clone()));
        let result = self.nested(DECLARATION_DEPTH, span, work);
        self.budget.trail.pop();
        result
    }

    pub fn is_being_worked_out(&self, declaration: Span) -> bool {
        self.budget
            .trail
            .iter()
            .any(|&(_, span, _)| span == declaration)
    }

    fn cycle(&self, start: usize) -> Diagnostic {
        let mut members: Vec<_> = self.budget.trail[start..]
            .iter()
            .map(|&(name, span, _)| (span, name))
            .collect();
        // The cycle reads the same wherever it was entered, and so is reported once.
        let first = (0..members.len())
            .min_by_key(|&index| members[index])
            .unwrap_or(0);
        members.rotate_left(first);
        let mut error =
            Diagnostic::error(format!("`{}` depends on itself in a cycle", members[0].1));
        for (&(span, _), (_, next)) in members.iter().zip(members.iter().cycle().skip(1)).take(8) {
            error = error.at(span, format!("needs `{next}`"));
        }
        let has_rule = members
            .iter()
            .any(|(span, _)| self.declared.rules.iter().any(|(_, rule)| rule == span));
        error.help(if has_rule {
            "take the result from another scenario, as in `proxy[base].effort`"
        } else {
            "give one of them a value that does not need the others"
        })
    }
}
