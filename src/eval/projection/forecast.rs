//! What is worked out once for a task, however many runs it takes.

use std::ops::RangeInclusive;
use std::slice;

use super::reads::Reads;
use super::start::StartingStock;
use crate::diagnostic::Span;
use crate::eval::rules::{Horizon, System};
use crate::ir::{
    BLANK, Formula, Hold, Let, Pooled, Projection, Quantity, Question, Replicates, Summary, Task,
    Timeline, Trial, reaches_in_any_year,
};

pub struct Forecast<'a> {
    pub task: &'a Task,
    pub years: RangeInclusive<i32>,
    pub(super) periods: Vec<Period<'a>>,
    /// For each year, its place in `periods`.
    by_year: Vec<usize>,
    /// One for each `at`: the standing rules, steered by what it holds.
    pub(super) trials: Vec<Self>,
    /// Empty in a trial, whose formulas are worked out in the year as fished.
    pub(super) reads: Reads<'a>,
}

/// Years with the same rules and the same `hold`.
pub struct Period<'a> {
    pub system: System<'a>,
    pub hold: &'a Hold,
    /// The value held may depend on the SSB that it leaves.
    pub reads_spawning: bool,
}

/// What a search varies.
#[derive(Clone, Copy)]
pub enum Held {
    /// That of `solve`, or of a `hold` that has none. NaN where nothing is solved for.
    Value(f64),
    /// Where a `hold` has no value: not its measure at all, but the scaled fleets' level.
    Level(f64),
}

/// What to record of a run.
#[derive(Clone)]
pub struct Watch<'a> {
    pub yearly: &'a [&'a Formula],
    /// The years to record them in. The run ends with the last.
    pub years: RangeInclusive<i32>,
    pub summaries: &'a [Summary],
    pub overall: &'a [&'a Formula],
}

/// The values of a [`Pooled`], from the first year on.
pub struct PooledSeries {
    pub span: Span,
    pub values: Vec<f64>,
}

pub struct Plan<'a> {
    pub forecast: &'a Forecast<'a>,
    pub start: &'a StartingStock,
    pub held: Held,
    pub pooled: &'a [PooledSeries],
    pub watch: Watch<'a>,
}

impl<'a> Forecast<'a> {
    pub fn new(
        task: &'a Task,
        timeline: &'a Timeline,
        holds: &'a [Hold],
        years: RangeInclusive<i32>,
    ) -> Self {
        Self {
            reads: Reads::of(task, &years),
            ..Self::steered(task, timeline, holds, years)
        }
    }

    fn steered(
        task: &'a Task,
        timeline: &'a Timeline,
        holds: &'a [Hold],
        years: RangeInclusive<i32>,
    ) -> Self {
        let mut periods = Vec::with_capacity(timeline.0.len());
        let mut by_year = Vec::with_capacity(years.clone().count());
        let mut before = None;

        for year in years.clone() {
            let (regime, hold) = (timeline.index_of(year), Hold::index_in(holds, year));

            if before.replace((regime, hold)) != Some((regime, hold)) {
                let (regime, hold) = (&timeline.0[regime].1, &holds[hold]);

                periods.push(Period {
                    system: System::new(regime, Horizon::Year, Some(&hold.measure), &[]),
                    hold,
                    reads_spawning: reads_spawning(hold, &task.lets),
                });
            }
            by_year.push(periods.len() - 1);
        }

        Self {
            task,
            years,
            periods,
            by_year,
            trials: Vec::new(),
            reads: Reads::default(),
        }
    }

    pub(super) fn of(task: &'a Task, projection: &'a Projection) -> Self {
        let Projection { setting, years, .. } = projection;
        let mut forecast = Self::new(task, &setting.timeline, &projection.holds, years.clone());

        for Trial { timeline, hold } in &projection.trials {
            let trial = Self::steered(task, timeline, slice::from_ref(hold), years.clone());
            forecast.trials.push(trial);
        }

        forecast
    }

    pub fn lets(&self) -> &'a [Let] {
        &self.task.lets
    }

    pub fn replicates(&self) -> Option<&'a Replicates> {
        self.task.setting()?.replicates.as_ref()
    }

    /// Years since the first.
    pub(super) fn offset(&self, year: i32) -> usize {
        year.abs_diff(*self.years.start()) as usize
    }

    pub(super) fn period_in(&self, year: i32) -> &Period<'a> {
        &self.periods[self.by_year[self.offset(year)]]
    }

    pub(super) fn system_in(&self, year: i32) -> &System<'a> {
        &self.period_in(year).system
    }

    pub(super) fn displaces_effort(&self) -> bool {
        let mut periods = self.periods.iter();

        periods.any(|period| period.system.regime.displaces_effort())
    }
}

impl Period<'_> {
    /// Whether what is held has any fleet to move.
    pub fn steers(&self) -> bool {
        !self.system.regime.scaled.is_empty()
    }
}

fn reads_spawning(hold: &Hold, lets: &[Let]) -> bool {
    let is_spawning = |part: &Formula| match part {
        Formula::Measure(measure) => {
            matches!(measure.quantity, Quantity::Ssb | Quantity::Depletion)
        }
        _ => false,
    };

    (hold.value.iter()).any(|value| reaches_in_any_year(value, lets, &is_spawning))
}

impl Held {
    pub const NOTHING: Self = Self::Value(f64::NAN);
}

impl PooledSeries {
    pub(super) fn of(pooled: &Pooled) -> Self {
        Self {
            span: pooled.span,
            values: Vec::new(),
        }
    }
}

impl<'a> Plan<'a> {
    /// With no statistic of the pool yet.
    pub fn new(
        forecast: &'a Forecast<'a>,
        start: &'a StartingStock,
        held: Held,
        watch: Watch<'a>,
    ) -> Self {
        Self {
            forecast,
            start,
            held,
            pooled: &[],
            watch,
        }
    }

    /// What [`Formula::Unknown`] stands for. It is blank where a scenario has no use for it.
    pub(super) fn unknown(&self) -> f64 {
        match (&self.forecast.task.question, self.held) {
            (Question::Projection(own), Held::Value(value)) if own.unknown.is_some() => value,
            _ => BLANK,
        }
    }
}

impl<'a> Watch<'a> {
    /// With nothing that is given once.
    pub fn by_year(yearly: &'a [&'a Formula], years: RangeInclusive<i32>) -> Self {
        Self {
            yearly,
            years,
            summaries: &[],
            overall: &[],
        }
    }

    pub(super) fn records_in(&self, year: i32) -> bool {
        let has_outputs = !self.yearly.is_empty() && self.years.contains(&year);
        let mut summaries = self.summaries.iter();

        has_outputs || summaries.any(|summary| summary.years.contains(&year))
    }
}
