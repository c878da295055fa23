//! What one task asks, and its lets. Each kind of request has a file beside this one.

use std::ops::RangeInclusive;

use crate::compile::Compiler;
use crate::compile::declare::RequestBlock;
use crate::compile::layout::Shape;
use crate::compile::reporter::{Checked, each};
use crate::compile::value::Needs;
use crate::ir::{Formula, Let, Question, RequestKind, Task};
use crate::syntax::tree::Expression;

/// The request is in scope.
pub struct TaskBuilder<'c, 'a> {
    pub compiler: &'c mut Compiler<'a>,
    pub block: &'a RequestBlock<'a>,
}

impl<'a> TaskBuilder<'_, 'a> {
    pub fn question(&mut self) -> Checked<Question> {
        let stock = match self.block.kind {
            RequestKind::Calculation => Ok(()),
            _ => self
                .compiler
                .need_stock(self.block.settings.name().span)
                .map(drop),
        };

        let question = match self.block.kind {
            RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => {
                Ok(Question::Calculation)
            }
            RequestKind::Equilibrium => self.equilibrium(),
            RequestKind::YieldCurve => self.yield_curve(),
            RequestKind::Projection => self.projection(),
            RequestKind::Rebuilding => self.rebuilding(),
        };

        stock.and(question)
    }

    /// The lets are checked whatever came of the question.
    pub fn task(&mut self, question: Checked<Question>) -> Checked<Task> {
        let lets = self.lets()?;
        let mut question = question?;

        if let Question::Projection(projection) = &mut question {
            self.finish_projection(projection, &lets)?;
        }

        Ok(Task {
            question,
            lets,
            weight: None,
        })
    }

    /// A let that is no number keeps its place, with a value that nothing reads.
    fn lets(&mut self) -> Checked<Vec<Let>> {
        let declared = &self.block.lets;
        each((0..declared.len()).map(|index| self.compiler.request_let(index)))?;

        let lets = declared.iter().enumerate().map(|(index, own)| Let {
            value: match self.compiler.scope.let_number(index) {
                Some(number) => number.formula.clone(),
                None => Formula::Constant(0.0),
            },
            span: own.name.span,
        });

        Ok(lets.collect())
    }

    /// None for a let that is no number.
    pub fn let_shapes(&self) -> Vec<Option<Shape>> {
        let is_projection = self.block.kind == RequestKind::Projection;

        let shapes = (0..self.block.lets.len()).map(|index| {
            let number = self.compiler.scope.let_number(index)?;
            let is_once = number.needs.any_of(Needs::SUMMARY | Needs::UNKNOWN)
                && !number.needs.any_of(Needs::YEARLY);

            Some(Shape {
                unit: number.unit,
                truth: number.truth,
                yearly: is_projection && !is_once,
            })
        });

        shapes.collect()
    }

    pub fn has(&self, key: &str) -> bool {
        self.block.settings.get(key).is_some()
    }

    pub fn required(&mut self, key: &str, example: &str) -> Checked<&'a Expression> {
        self.block
            .settings
            .required(key, example, &mut self.compiler.reporter)
    }

    pub fn whole_setting(
        &mut self,
        key: &str,
        range: RangeInclusive<u64>,
        default: u64,
    ) -> Checked<u64> {
        let Some(written) = self.block.settings.get(key) else {
            return Ok(default);
        };

        let value = self.compiler.evaluate(written)?;
        self.compiler.whole(&value, &format!("`{key}`"), range)
    }
}
