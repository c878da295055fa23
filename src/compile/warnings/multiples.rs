//! Which quantity a formula is a multiple of, and which constants it takes.

use super::checker::Warnings;
use crate::ir::{Finding, Formula, Function, Operator, Quantity, Question, SummaryKind, Task};
use crate::model::Catch;

/// A quantity that a formula is a multiple of.
#[derive(Clone, Copy)]
pub struct Multiple {
    pub quantity: Quantity,
    /// Of the constants alone.
    pub factor: f64,
    /// It comes from another request or from `at`, and is not the year's own.
    pub is_a_result: bool,
}

impl Multiple {
    fn of(quantity: Quantity, is_a_result: bool) -> Vec<Self> {
        vec![Self {
            quantity,
            factor: 1.0,
            is_a_result,
        }]
    }
}

impl Warnings<'_, '_> {
    /// One for each branch that is a multiple of a single quantity. The lets are those of `task`,
    /// or else in scope.
    pub(super) fn multiples(&self, formula: &Formula, task: Option<&Task>) -> Vec<Multiple> {
        match formula {
            Formula::Measure(measure) | Formula::Tried(measure) => {
                Multiple::of(measure.quantity, task.is_some())
            }
            Formula::At(at) => Multiple::of(at.measure.quantity, true),
            Formula::Finding(Finding::RebuildingEffort) => Multiple::of(Quantity::Effort, true),
            Formula::Finding(Finding::ConstantLandings) => {
                Multiple::of(Quantity::Catch(Catch::LANDINGS), true)
            }
            Formula::Result(reference) if let Some(source) = self.layout.source_of(reference) => {
                self.multiples(source.formula, Some(source.task))
            }
            Formula::Let(_) | Formula::Summary(_)
                if let Some(inner) = self.written_out(formula, task) =>
            {
                self.multiples(inner, task)
            }
            Formula::Binary { operator, operands } => match operator {
                Operator::Multiply => self.multiples_of_product(operands, task),
                Operator::Minimum | Operator::Maximum => self.multiples_of_all(&**operands, task),
                _ => Vec::new(),
            },
            Formula::Call {
                function: Function::Round,
                arguments,
            } => self.multiples(&arguments[0], task),
            Formula::ByYear(_) => self.multiples_of_all(formula.parts(), task),
            Formula::If(parts) => self.multiples_of_all(&parts[1..], task),
            _ => Vec::new(),
        }
    }

    fn multiples_of_all<'f>(
        &self,
        branches: impl IntoIterator<Item = &'f Formula>,
        task: Option<&Task>,
    ) -> Vec<Multiple> {
        let branches = branches.into_iter();
        branches.flat_map(|own| self.multiples(own, task)).collect()
    }

    fn multiples_of_product(
        &self,
        [left, right]: &[Formula; 2],
        task: Option<&Task>,
    ) -> Vec<Multiple> {
        let (mut multiples, by) = match (self.multiples(left, task), self.multiples(right, task)) {
            (multiples, others) if others.is_empty() => (multiples, right),
            (others, multiples) if others.is_empty() => (multiples, left),
            _ => return Vec::new(),
        };

        for multiple in &mut multiples {
            multiple.factor *= by.constant().unwrap_or(1.0);
        }
        multiples
    }

    /// What a let stands for, or what a summary that keeps its meaning is of.
    fn written_out<'f>(&'f self, formula: &Formula, task: Option<&'f Task>) -> Option<&'f Formula> {
        let summaries = match task.map(|task| &task.question) {
            Some(Question::Projection(projection)) => &projection.summaries[..],
            Some(_) => &[],
            None => self.scope.summaries(),
        };

        match (formula, task) {
            (&Formula::Let(index), Some(task)) => Some(&task.lets[index].value),
            (&Formula::Let(index), None) => Some(&self.scope.let_number(index)?.formula),
            (&Formula::Summary(index), _) => summaries
                .get(index)
                .filter(|summary| summary.kind != SummaryKind::FirstYear)
                .map(|summary| &summary.of),
            _ => None,
        }
    }
}

/// The values that a formula takes as they stand: itself, or those of its years or branches.
pub fn constants(formula: &Formula) -> Vec<f64> {
    match formula {
        Formula::ByYear(_) => formula.parts().flat_map(constants).collect(),
        Formula::If(parts) => parts[1..].iter().flat_map(constants).collect(),
        _ => formula
            .constant()
            .into_iter()
            .filter(|value| value.is_finite())
            .collect(),
    }
}
