//! Keeping what a plan watches, and no more.

use std::ops::RangeInclusive;

use super::Plan;
use crate::eval::formula::{Leaves, Scope, combine};
use crate::eval::rules::{Cause, Shortfall};
use crate::eval::samples::Samples;
use crate::ir::{Formula, Operator, Quantity, SummaryKind};
use crate::numeric::Batch;

/// A rule that was not met in some year.
#[derive(Clone, Copy)]
pub struct Example {
    pub shortfall: Shortfall,
    /// What the scaled fleets were asked for.
    pub quantity: Quantity,
    pub year: i32,
    /// Which of the forecast's trials it happened in, if not in the year as fished.
    pub trial: Option<usize>,
}

impl Example {
    /// In the year as fished.
    pub fn new(shortfall: Shortfall, quantity: Quantity, year: i32) -> Self {
        Self {
            shortfall,
            quantity,
            year,
            trial: None,
        }
    }

    pub fn is_overruled(&self) -> bool {
        self.shortfall.cause == Cause::Overruled
    }

    /// Whether one message serves for both.
    pub fn is_like(&self, other: &Self) -> bool {
        self.shortfall.rule == other.shortfall.rule
            && self.trial == other.trial
            && self.is_overruled() == other.is_overruled()
    }
}

/// What a batch recorded, and the first shortfall of each rule.
pub type Record = (Samples, Vec<Example>);

#[derive(Clone)]
pub struct Shortfalls<T> {
    /// 1 in each lane that has had one.
    pub lanes: T,
    /// The first of each rule.
    pub examples: Vec<Example>,
}

impl<T: Batch> Shortfalls<T> {
    pub fn none() -> Self {
        Self {
            lanes: T::zero(),
            examples: Vec::new(),
        }
    }

    pub fn add(&mut self, lanes: T, example: Example) {
        if !example.is_overruled() {
            self.lanes = self.lanes.greater(lanes);
        }

        if !self.examples.iter().any(|known| known.is_like(&example)) {
            self.examples.push(example);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .examples
            .iter()
            .for_each(|&example| self.add(other.lanes, example));
    }

    pub fn merge_trial(&mut self, other: &Self, trial: usize) {
        other.examples.iter().for_each(|&example| {
            self.add(
                other.lanes,
                Example {
                    trial: Some(trial),
                    ..example
                },
            )
        });
    }
}

pub struct Recorder<'a, T> {
    plan: &'a Plan<'a>,
    /// Each summary so far.
    summaries: Vec<T>,
    shortfalls: Shortfalls<T>,
    samples: Samples,
}

impl<'a, T: Batch> Recorder<'a, T> {
    /// The first `width` lanes are replicates, and any others fill the batch.
    pub fn new(plan: &'a Plan<'a>, width: usize) -> Self {
        let start = |kind| match kind {
            SummaryKind::Mean | SummaryKind::Sum => 0.0,
            SummaryKind::Minimum | SummaryKind::FirstYear => f64::INFINITY,
            SummaryKind::Maximum => f64::MIN,
        };
        let summaries = plan
            .watch
            .summaries
            .iter()
            .map(|summary| T::from(start(summary.kind)))
            .collect();
        let mut samples = Samples::new(width);
        samples
            .by_period
            .reserve_exact(width * plan.watch.yearly.len() * plan.watch.years.clone().count());
        samples
            .overall
            .reserve_exact(width * plan.watch.overall.len());
        Self {
            plan,
            summaries,
            shortfalls: Shortfalls::none(),
            samples,
        }
    }

    pub fn record(&mut self, year: i32, scope: &mut Scope<T, impl Leaves<T>>) {
        let watch = &self.plan.watch;
        if watch.years.contains(&year) {
            watch
                .yearly
                .iter()
                .for_each(|output| self.samples.push_by_period(scope.value(output)));
        }
        for (summary, so_far) in watch
            .summaries
            .iter()
            .zip(&mut self.summaries)
            .filter(|(summary, _)| summary.years.contains(&year))
        {
            let value = scope.value(&summary.of);
            *so_far = match summary.kind {
                SummaryKind::Mean | SummaryKind::Sum => *so_far + value,
                SummaryKind::Minimum => combine(Operator::Minimum, *so_far, value),
                SummaryKind::Maximum => combine(Operator::Maximum, *so_far, value),
                SummaryKind::FirstYear => so_far.zip(value, |first, met| match met {
                    _ if first != f64::INFINITY => first,
                    0.0 => first,
                    _ if met.is_nan() => met,
                    _ => f64::from(year),
                }),
            };
        }
    }

    /// Notes whether these years fell short, be they recorded or not.
    pub fn end_years(&mut self, years: RangeInclusive<i32>, shortfalls: &Shortfalls<T>) {
        self.shortfalls.merge(shortfalls);
        let watched = (*years.start()).max(*self.plan.watch.years.start())..years.end() + 1;
        self.samples.short_by_period.extend(std::iter::repeat_n(
            shortfalls.lanes.is_ever_positive(),
            watched.len(),
        ));
    }

    pub fn finish(self) -> Record {
        let Self {
            plan,
            summaries,
            shortfalls,
            mut samples,
        } = self;
        let kinds = plan.watch.summaries;
        let finished = |leaf: &Formula| match *leaf {
            Formula::Summary(index) if kinds[index].kind == SummaryKind::Mean => {
                summaries[index] / T::from(kinds[index].years.clone().count() as f64)
            }
            Formula::Summary(index) => summaries[index],
            _ => T::from(f64::NAN),
        };
        let mut scope = Scope::new(plan.forecast.lets, None, finished);
        plan.watch
            .overall
            .iter()
            .for_each(|output| samples.push_overall(scope.value(output)));
        samples.short = (0..samples.width)
            .filter(|&lane| shortfalls.lanes.lane(lane) > 0.0)
            .count();
        (samples, shortfalls.examples)
    }
}
