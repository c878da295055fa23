//! Keeping what a plan watches, and no more.

use std::ops::RangeInclusive;

use super::forecast::Plan;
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

/// What a batch recorded.
pub struct Record {
    pub samples: Samples,
    /// The first shortfall of each rule.
    pub examples: Vec<Example>,
}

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
        for &example in &other.examples {
            self.add(other.lanes, example);
        }
    }

    pub fn merge_trial(&mut self, other: &Self, trial: usize) {
        let trial = Some(trial);
        for &example in &other.examples {
            self.add(other.lanes, Example { trial, ..example });
        }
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
        let watch = &plan.watch;

        let summaries = watch.summaries.iter().map(|summary| match summary.kind {
            SummaryKind::Mean | SummaryKind::Sum => T::zero(),
            SummaryKind::Minimum | SummaryKind::FirstYear => T::from(f64::INFINITY),
            SummaryKind::Maximum => T::from(f64::MIN),
        });

        let rows = watch.yearly.len() * watch.years.clone().count();
        let mut samples = Samples::new(width);
        samples.by_period.reserve_exact(width * rows);
        samples.overall.reserve_exact(width * watch.overall.len());

        Self {
            plan,
            summaries: summaries.collect(),
            shortfalls: Shortfalls::none(),
            samples,
        }
    }

    pub fn record(&mut self, year: i32, scope: &mut Scope<T, impl Leaves<T>>) {
        let watch = &self.plan.watch;

        if watch.years.contains(&year) {
            for output in watch.yearly {
                self.samples.push_by_period(scope.value(output));
            }
        }

        for (summary, so_far) in watch.summaries.iter().zip(&mut self.summaries) {
            if !summary.years.contains(&year) {
                continue;
            }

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

        let first_watched = *years.start().max(self.plan.watch.years.start());
        let watched = first_watched..years.end() + 1;
        let is_short = shortfalls.lanes.is_ever_positive();
        self.samples
            .short_by_period
            .extend(std::iter::repeat_n(is_short, watched.len()));
    }

    pub fn finish(self) -> Record {
        let Plan {
            forecast, watch, ..
        } = self.plan;
        let Shortfalls { lanes, examples } = self.shortfalls;
        let mut samples = self.samples;

        let mut summaries = self.summaries;
        for (summary, value) in watch.summaries.iter().zip(&mut summaries) {
            if summary.kind == SummaryKind::Mean {
                *value = *value / T::from(summary.years.clone().count() as f64);
            }
        }

        let mut scope = Scope::new(forecast.lets, None, |leaf: &Formula| match *leaf {
            Formula::Summary(index) => summaries[index],
            _ => T::from(f64::NAN),
        });
        for output in watch.overall {
            samples.push_overall(scope.value(output));
        }

        let short = (0..samples.width).filter(|&lane| lanes.lane(lane) > 0.0);
        samples.short = short.count();

        Record { samples, examples }
    }
}
