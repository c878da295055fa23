//! The lets of the file.

use std::collections::HashSet;

use crate::compile::Compiler;
use crate::compile::declare::Declarations;
use crate::compile::memo::Memo;
use crate::compile::reporter::Checked;
use crate::compile::tree::{name_of, walk};
use crate::compile::value::Located;
use crate::limits;
use crate::syntax::tree::Expression;

#[derive(Default)]
pub struct FileLets {
    values: Memo<usize, Located>,
    /// They are being worked out from the bottom up.
    is_bottom_up: bool,
}

/// A step of a depth-first walk through the lets.
enum Step {
    Visit(usize),
    Evaluate(usize),
}

impl Compiler<'_> {
    pub fn file_let(&mut self, index: usize) -> Checked<Located> {
        let binding = self.declared.lets[index];

        self.memoized(
            |compiler| &mut compiler.lets.values,
            index,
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

        let declared = self.declared;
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
                    if seen.insert(index)
                        && !self.stack.contains(binding.name.span)
                        && self.lets.values.get(&index, &self.bindings).is_none()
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
