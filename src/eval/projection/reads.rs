//! What a task's formulas read beyond the present year of their own replicate.

use std::ops::RangeInclusive;

use crate::ir::{Draw, Formula, Pooled, Task, Window};

#[derive(Default)]
pub struct Reads<'a> {
    /// Each with the years of the run that it may look back to.
    pub windows: Vec<(&'a Window, RangeInclusive<i32>)>,
    pub draws: Vec<&'a Draw>,
    pub pooled: Vec<&'a Pooled>,
    is_paired: bool,
}

impl<'a> Reads<'a> {
    pub fn of(task: &'a Task, years: &RangeInclusive<i32>) -> Self {
        let mut reads = Self::default();

        for formula in task.formulas() {
            formula.walk_in_any_year(&mut |part| reads.add(part, years));
        }
        reads
    }

    fn add(&mut self, part: &'a Formula, years: &RangeInclusive<i32>) {
        match part {
            Formula::Window(window) if self.index_of(window).is_none() => {
                self.windows.push((window, years_read(window, years)));
            }
            Formula::Draw(draw) if self.draws.iter().all(|known| known.key != draw.key) => {
                self.draws.push(draw);
            }
            Formula::Pooled(own) if self.pooled.iter().all(|known| known.span != own.span) => {
                self.pooled.push(own);
            }
            Formula::Paired(_) => self.is_paired = true,
            _ => {}
        }
    }

    pub fn index_of(&self, window: &Window) -> Option<usize> {
        let mut windows = self.windows.iter();

        windows.position(|&(known, _)| std::ptr::eq(known, window))
    }

    pub fn is_empty(&self) -> bool {
        self.windows.is_empty()
            && self.draws.is_empty()
            && self.pooled.is_empty()
            && !self.is_paired
    }
}

fn years_read(window: &Window, years: &RangeInclusive<i32>) -> RangeInclusive<i32> {
    let mut first = i32::MAX;
    let mut last = i32::MIN;

    for year in years.clone() {
        if let Some(read) = window.years_in(year) {
            first = first.min(*read.start());
            last = last.max((year - 1).min(*read.end()));
        }
    }

    first.max(*years.start())..=last
}
