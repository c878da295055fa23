//! Multipliers of recruitment. A replicate has the same ones in every scenario and unpooled sweep,
//! so they are drawn once.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::sampler::{Sampler, Source};
use crate::ir::{Distribution, Program, Replicates, Task};
use crate::numeric::{Batch, Lanes};

/// Draws beyond this many bytes are made again for each run.
const BUDGET: usize = 48 << 20;
/// No more series than this are kept or searched, so that a sweep over seeds does not take
/// quadratic time.
const MOST_SERIES: usize = 64;

pub struct DeviationBank<'a>(Vec<Series<'a>>);

struct Series<'a> {
    replicates: &'a Replicates,
    years: usize,
    batches: Vec<OnceLock<Vec<Lanes>>>,
}

impl<'a> Series<'a> {
    /// None for a task without replicates.
    fn of(task: &'a Task) -> Option<Self> {
        let replicates = task.setting()?.replicates.as_ref()?;

        Some(Self {
            replicates,
            years: task.years()?.count(),
            batches: Vec::new(),
        })
    }
}

impl<'a> DeviationBank<'a> {
    pub fn for_program(program: &'a Program) -> Self {
        let mut bank: Vec<Series> = Vec::new();

        let tasks = program.cases.iter().flat_map(|case| &case.tasks);
        for new in tasks.filter_map(Series::of) {
            let mut latest = bank.iter_mut().rev().take(MOST_SERIES);
            match latest.find(|series| series.replicates == new.replicates) {
                Some(series) => series.years = series.years.max(new.years),
                None => bank.push(new),
            }
        }
        bank.truncate(MOST_SERIES);

        let mut room = BUDGET;
        let mut kept = Vec::new();
        for mut series in bank {
            let count = series.replicates.count;
            let bytes = count * series.years * size_of::<f64>();

            if bytes <= room {
                room -= bytes;
                series
                    .batches
                    .resize_with(count.div_ceil(Lanes::WIDTH), OnceLock::new);
                kept.push(series);
            }
        }

        Self(kept)
    }

    /// The factors on recruitment, for at least the sampler's years.
    pub fn batch(&self, sampler: Sampler, distribution: &Distribution) -> Cow<'_, [Lanes]> {
        let draw = |years| Sampler { years, ..sampler }.factors(Source::Recruitment, distribution);

        for series in &self.0 {
            if series.replicates == sampler.replicates && series.years >= sampler.years {
                let kept = series.batches[sampler.batch].get_or_init(|| draw(series.years));
                return Cow::Borrowed(kept);
            }
        }

        Cow::Owned(draw(sampler.years))
    }
}
