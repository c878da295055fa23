//! The lets of the file, and of the files that scenarios take their stocks from.

use std::collections::HashSet;

use super::lookup::WORDS;
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::declare::{Binding, Declarations, OtherStock};
use crate::compile::memo::Memo;
use crate::compile::reporter::{Checked, error};
use crate::compile::tree::{name_of, walk};
use crate::compile::value::Located;
use crate::diagnostic::Span;
use crate::limits;
use crate::syntax::tree::{Expression, Name};

#[derive(Default)]
pub struct FileLets {
    /// By the place of the name.
    values: Memo<Span, Located>,
    /// They are being worked out from the bottom up.
    is_bottom_up: bool,
}

/// A step of a depth-first walk through the lets.
enum Step {
    Visit(usize),
    Evaluate(usize),
}

impl<'a> Compiler<'a> {
    pub fn file_let(&mut self, index: usize) -> Checked<Located> {
        self.let_value(self.declared.lets[index])
    }

    /// Whether the name is a let or a sweep, in the place where it is written.
    pub fn names_a_value(&self, name: &Name) -> bool {
        match self.declared.other_stock_at(name.span) {
            Some(other) => other.declared.let_named(&name.key).is_some(),
            None => self.is_value(&name.key),
        }
    }

    /// For a name in the files of another stock, which see their own lets and never ours. None
    /// where it is no value.
    pub(super) fn value_in_other_stock(
        &mut self,
        other: &'a OtherStock<'a>,
        name: &Name,
    ) -> Option<Checked<Located>> {
        let Some(index) = other.declared.let_named(&name.key) else {
            return self.refuse_left_behind(other, name);
        };
        let binding = other.declared.lets[index];

        let swept = self.declared.swept_name(&name.key).map(Slot::swept);
        let is_swept = swept.is_some_and(|slot| self.bindings.read(slot) != UNBOUND);
        self.warnings()
            .check_let_of_other_stock(other, binding.name, is_swept);

        Some(self.let_value(binding))
    }

    fn refuse_left_behind(&mut self, other: &OtherStock, name: &Name) -> Option<Checked<Located>> {
        let (kind, declared) = other.left_behind(&name.key).next()?;
        if other.declared.describe(&name.key).is_some() || WORDS.contains(&name.key.as_str()) {
            return None;
        }

        let message = format!(
            "`use stock` does not take the {kind} `{}` of {}",
            name.text, other.file.written
        );
        let help = "give this a value with `let`, or `set` the setting in the scenario";
        let error = error(message, name.span, "needed here").at(declared.span, "left behind");

        Some(self.fail(error.help(help)))
    }

    fn let_value(&mut self, binding: Binding<'a>) -> Checked<Located> {
        self.memoized(
            |compiler| &mut compiler.lets.values,
            binding.name.span,
            |compiler| {
                compiler.enter(&binding.name.text, binding.name.span, |compiler| {
                    compiler.evaluate_lets_below(binding.value);
                    compiler.evaluate(binding.value)
                })
            },
        )
    }

    /// Deep in a long chain of lets, works out those that `top` needs from the bottom up, so that
    /// the stack stays short.
    fn evaluate_lets_below(&mut self, top: &Expression) {
        if self.budget.depth() < limits::DEPTH / 4 || self.lets.is_bottom_up {
            return;
        }

        let declared = self.declared.at(top.span);
        let reads = self.bindings.reads();
        self.lets.is_bottom_up = true;

        let mut seen = HashSet::new();
        let mut pending = Vec::new();
        visit_lets_in(top, declared, &mut pending);

        while let Some(step) = pending.pop() {
            match step {
                Step::Evaluate(index) => {
                    let _ = self.look_up(declared.lets[index].name);
                }
                Step::Visit(index) => {
                    let binding = declared.lets[index];
                    let span = binding.name.span;
                    if seen.insert(index)
                        && !self.stack.contains(span)
                        && self.lets.values.get(&span, &self.bindings).is_none()
                    {
                        pending.push(Step::Evaluate(index));
                        visit_lets_in(binding.value, declared, &mut pending);
                    }
                }
            }
        }

        self.bindings.restore_reads(reads);
        self.lets.is_bottom_up = false;
    }
}

fn visit_lets_in(expression: &Expression, declared: &Declarations, pending: &mut Vec<Step>) {
    walk(expression, &mut |inner| {
        if let Some(index) = name_of(inner).and_then(|name| declared.let_named(&name.key)) {
            pending.push(Step::Visit(index));
        }
    });
}
