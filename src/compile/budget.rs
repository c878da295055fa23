//! The guards against input that would run away: in a cycle, in depth, in time or in memory.

use std::cell::Cell;
use std::rc::Rc;

use super::bindings::Bindings;
use super::declare::Declarations;
use super::reporter::error;
use super::words::counted;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// A message points at no more than this many members of a cycle.
const SHOWN_OF_A_CYCLE: usize = 8;

#[derive(Default)]
pub struct Budget {
    depth: usize,
    steps: u64,
    held_bytes: Rc<Cell<u64>>,
    /// A limit was passed, and nothing more is looked at.
    stopped: bool,
}

impl Budget {
    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// False where it had stopped already.
    pub fn stop(&mut self) -> bool {
        !std::mem::replace(&mut self.stopped, true)
    }

    /// Counts memory that stays in use. The next [`Self::spend`] checks it.
    pub fn hold_bytes(&mut self, bytes: usize) {
        self.held_bytes
            .update(|held| held.saturating_add(bytes as u64));
    }

    /// For memory that is given back when its holder is dropped.
    pub fn held_bytes(&self) -> &Rc<Cell<u64>> {
        &self.held_bytes
    }

    /// False where the steps or the memory have run out.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_add(steps as u64);
        self.steps <= limits::COMPILE_STEPS && self.held_bytes.get() <= limits::MODEL_BYTES
    }

    /// For when [`Self::spend`] has failed.
    pub fn overspent(&self, span: Span) -> Diagnostic {
        let message = if self.steps > limits::COMPILE_STEPS {
            let limit = counted(limits::COMPILE_STEPS);
            format!("setting up this run takes more than the limit of {limit} steps")
        } else {
            let held = counted(self.held_bytes.get().div_ceil(1 << 20));
            let limit = counted(limits::MODEL_BYTES >> 20);
            format!("this run needs {held} MiB or more to set up; the limit is {limit} MiB")
        };

        let help = "use shorter lists or sweeps, or split the run";
        error(message, span, "the limit was passed here").help(help)
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// False, with nothing changed, where that would be too deep.
    pub fn descend(&mut self, levels: usize) -> bool {
        let fits = self.depth + levels <= limits::DEPTH;
        if fits {
            self.depth += levels;
        }
        fits
    }

    pub fn ascend(&mut self, levels: usize) {
        self.depth -= levels;
    }
}

pub fn too_deep(span: Span) -> Diagnostic {
    let limit = limits::DEPTH;
    let message =
        format!("values stand inside one another deeper than the limit of {limit} levels");

    let help = "shorten the chain of lets, groups or references that leads here";
    error(message, span, "too deep").help(help)
}

/// The declarations that are being worked out, outermost first.
#[derive(Default)]
pub struct CallStack<'a>(Vec<Frame<'a>>);

struct Frame<'a> {
    name: &'a str,
    span: Span,
    bindings: Vec<i32>,
}

impl<'a> CallStack<'a> {
    pub fn push(&mut self, name: &'a str, span: Span, bindings: &Bindings) {
        self.0.push(Frame {
            name,
            span,
            bindings: bindings.values().to_vec(),
        });
    }

    pub fn pop(&mut self) {
        self.0.pop();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, declaration: Span) -> bool {
        self.0.iter().any(|frame| frame.span == declaration)
    }

    /// Where the declaration is already being worked out under these very bindings.
    pub fn position(&self, name: &str, span: Span, bindings: &Bindings) -> Option<usize> {
        self.0.iter().position(|frame| {
            frame.span == span && frame.name == name && frame.bindings == bindings.values()
        })
    }

    /// The error for a cycle from the frame at `start` to the innermost.
    pub fn cycle(&self, start: usize, declared: &Declarations) -> Diagnostic {
        let mut members: Vec<_> = self.0[start..].iter().collect();

        // The cycle reads the same wherever it was entered, and so is reported once.
        let first =
            (0..members.len()).min_by_key(|&index| (members[index].span, members[index].name));
        members.rotate_left(first.unwrap_or(0));

        let name = members[0].name;
        let mut error = Diagnostic::error(format!("`{name}` depends on itself in a cycle"));
        for (index, member) in members.iter().enumerate().take(SHOWN_OF_A_CYCLE) {
            let next = members[(index + 1) % members.len()];
            error = error.at(member.span, format!("needs `{}`", next.name));
        }

        let has_rule = declared
            .rules
            .iter()
            .any(|&(_, rule)| members.iter().any(|member| member.span == rule));
        error.help(if has_rule {
            "take the result from another scenario, as in `proxy[base].effort`"
        } else {
            "give one of them a value that does not need the others"
        })
    }
}
