//! The request whose names are in scope, and its lets.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::declare::RequestBlock;
use super::reporter::{Checked, Reported};
use super::value::{Located, Scalar};
use crate::ir::{At, Formula, Summary};

/// By default, that of the file.
#[derive(Default)]
pub struct Scope<'a>(Option<Box<RequestScope<'a>>>);

struct RequestScope<'a> {
    block: &'a RequestBlock<'a>,
    /// The task's place in its pool. None in the header, which is the same for all tasks.
    member: Option<usize>,
    /// What each let's name gives, once it has been asked for.
    values: Vec<Option<Checked<Located>>>,
    /// The value of each let that is a number.
    numbers: Vec<Option<Scalar>>,
    summaries: Vec<Summary>,
    /// Of a projection, once they are known.
    years: Option<Checked<RangeInclusive<i32>>>,
}

impl<'a> Scope<'a> {
    pub fn of_header(block: &'a RequestBlock<'a>) -> Self {
        Self::of_request(block, None)
    }

    pub fn of_task(block: &'a RequestBlock<'a>, member: usize) -> Self {
        Self::of_request(block, Some(member))
    }

    fn of_request(block: &'a RequestBlock<'a>, member: Option<usize>) -> Self {
        Self(Some(Box::new(RequestScope {
            block,
            member,
            values: vec![None; block.lets.len()],
            numbers: vec![None; block.lets.len()],
            summaries: Vec::new(),
            years: None,
        })))
    }

    fn inner(&mut self) -> Checked<&mut RequestScope<'a>> {
        self.0.as_deref_mut().ok_or(Reported)
    }

    pub fn request(&self) -> Option<&'a RequestBlock<'a>> {
        Some(self.0.as_ref()?.block)
    }

    pub fn is_header(&self) -> bool {
        self.0.as_ref().is_some_and(|scope| scope.member.is_none())
    }

    pub fn member(&self) -> usize {
        self.0.as_ref().and_then(|scope| scope.member).unwrap_or(0)
    }

    pub fn projected_years(&self) -> Option<Checked<RangeInclusive<i32>>> {
        self.0.as_ref()?.years.clone()
    }

    pub fn set_years(&mut self, years: Checked<RangeInclusive<i32>>) -> Checked<()> {
        self.inner()?.years = Some(years);
        Ok(())
    }

    pub fn summaries(&self) -> &[Summary] {
        self.0.as_ref().map_or(&[], |scope| &scope.summaries)
    }

    /// The formula that stands for it.
    pub fn add_summary(&mut self, summary: Summary) -> Checked<Formula> {
        let summaries = &mut self.inner()?.summaries;
        summaries.push(summary);

        Ok(Formula::Summary(summaries.len() - 1))
    }

    pub fn take_summaries(&mut self) -> Checked<Vec<Summary>> {
        Ok(std::mem::take(&mut self.inner()?.summaries))
    }

    pub fn let_named(&self, key: &str) -> Option<usize> {
        self.request()?.let_named(key)
    }

    pub fn let_value(&self, index: usize) -> Option<&Checked<Located>> {
        self.0.as_ref()?.values[index].as_ref()
    }

    pub fn set_let_value(&mut self, index: usize, value: Checked<Located>) -> Checked<()> {
        self.inner()?.values[index] = Some(value);
        Ok(())
    }

    /// None where the let is no number.
    pub fn let_number(&self, index: usize) -> Option<&Scalar> {
        self.0.as_ref()?.numbers.get(index)?.as_ref()
    }

    pub fn set_let_number(&mut self, index: usize, number: Scalar) -> Checked<()> {
        self.inner()?.numbers[index] = Some(number);
        Ok(())
    }

    /// The formula with each let written out. A scalar's `bulk` is the size of this.
    pub fn without_lets(&self, formula: &Formula) -> Formula {
        match formula {
            Formula::Let(index) if let Some(number) = self.let_number(*index) => {
                self.without_lets(&number.formula)
            }
            Formula::ByYear(entries) => {
                let entries = entries
                    .iter()
                    .map(|(year, value)| (*year, self.without_lets(value)));
                Formula::ByYear(entries.collect())
            }
            Formula::At(at) => Formula::At(Arc::new(At {
                value: self.without_lets(&at.value),
                ..At::clone(at)
            })),
            Formula::Binary { operator, operands } => {
                let [left, right] = operands.each_ref().map(|part| self.without_lets(part));
                Formula::binary(*operator, left, right)
            }
            Formula::If(parts) => Formula::If(Arc::new(
                parts.each_ref().map(|part| self.without_lets(part)),
            )),
            Formula::Call {
                function,
                arguments,
            } => Formula::Call {
                function: *function,
                arguments: arguments
                    .iter()
                    .map(|part| self.without_lets(part))
                    .collect(),
            },
            _ => formula.clone(),
        }
    }
}
