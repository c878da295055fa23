//! The request whose names are in scope, and its lets.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::declare::RequestBlock;
use super::reporter::{Checked, Reported};
use super::value::{Located, Needs, Scalar, Unit};
use crate::ir::{Formula, Summary, Unknown, Window};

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
    /// The lets that are being worked out.
    open: Vec<usize>,
    /// The unit taken for each let that was read in other years before it had been worked out.
    assumed: Vec<(usize, Unit)>,
    /// What is being worked out is to be read in other years.
    is_over_years: bool,
    summaries: Vec<Summary>,
    unknown: Option<Unknown>,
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
            open: Vec::new(),
            assumed: Vec::new(),
            is_over_years: false,
            summaries: Vec::new(),
            unknown: None,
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

    pub fn set_unknown(&mut self, unknown: Unknown) -> Checked<()> {
        self.inner()?.unknown = Some(unknown);
        Ok(())
    }

    pub fn take_unknown(&mut self) -> Checked<Option<Unknown>> {
        Ok(self.inner()?.unknown.take())
    }

    pub fn is_over_years(&self) -> bool {
        self.0.as_ref().is_some_and(|scope| scope.is_over_years)
    }

    /// Returns what it was.
    pub fn set_over_years(&mut self, is_over_years: bool) -> bool {
        let scope = self.0.as_mut();

        scope.is_some_and(|own| std::mem::replace(&mut own.is_over_years, is_over_years))
    }

    pub fn open_let(&mut self, index: usize) -> Checked<()> {
        self.inner()?.open.push(index);
        Ok(())
    }

    pub fn is_being_worked_out(&self, index: usize) -> bool {
        (self.0.as_ref()).is_some_and(|scope| scope.open.contains(&index))
    }

    pub fn assume_unit(&mut self, index: usize, unit: Unit) -> Checked<()> {
        self.inner()?.assumed.push((index, unit));
        Ok(())
    }

    pub fn assumed_units(&self, index: usize) -> Vec<Unit> {
        let all = self.0.iter().flat_map(|scope| &scope.assumed);

        (all.filter_map(|&(own, unit)| (own == index).then_some(unit))).collect()
    }

    pub fn let_named(&self, key: &str) -> Option<usize> {
        self.request()?.let_named(key)
    }

    pub fn let_value(&self, index: usize) -> Option<&Checked<Located>> {
        self.0.as_ref()?.values[index].as_ref()
    }

    /// For the let that was opened last.
    pub fn close_let(&mut self, index: usize, value: Checked<Located>) -> Checked<()> {
        self.inner()?.open.pop();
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
            _ => formula.map_parts(|part| self.without_lets(part)),
        }
    }

    /// The formula with a window in place of each summary.
    pub fn with_windows(&self, formula: &Formula) -> Formula {
        match formula {
            Formula::Summary(index) => {
                Formula::Window(Arc::new(Window::from(&self.summaries()[*index])))
            }
            Formula::Let(index)
                if let Some(number) = self.let_number(*index)
                    && number.needs.any_of(Needs::SUMMARY) =>
            {
                self.with_windows(&number.formula)
            }
            _ => formula.map_parts(|part| self.with_windows(part)),
        }
    }

    /// For a place that takes a value in each year: a summary there is read during the run.
    pub fn read_in_the_run(&self, value: &Located) -> Located {
        match value.scalar() {
            Some(scalar) if scalar.needs.any_of(Needs::SUMMARY) => value.with(Scalar {
                formula: self.with_windows(&scalar.formula),
                needs: scalar.needs.without(Needs::SUMMARY) | Needs::EARLIER,
                ..scalar.clone()
            }),
            _ => value.clone(),
        }
    }
}
