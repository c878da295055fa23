//! Keeping what a plan watches, and no more.

use std::ops::RangeInclusive;

use super::forecast::Plan;
use super::past::from_history;
use crate::eval::formula::{Leaves, Scope};
use crate::eval::rules::{Cause, Shortfall};
use crate::eval::samples::Samples;
use crate::ir::{Formula, Quantity, Reduction, Summary};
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
    first_replicate: usize,
    /// One for each summary.
    reductions: Vec<Reduction<T>>,
    shortfalls: Shortfalls<T>,
    samples: Samples,
}

impl<'a, T: Batch> Recorder<'a, T> {
    /// The first `width` lanes are replicates, and any others fill the batch.
    pub fn new(plan: &'a Plan<'a>, first_replicate: usize, width: usize) -> Self {
        let watch = &plan.watch;

        let reductions = watch
            .summaries
            .iter()
            .map(|own| begun_in_history(own, plan));

        let rows = watch.yearly.len() * watch.years.clone().count();
        let mut samples = Samples::new(width);
        samples.by_period.reserve_exact(width * rows);
        samples.overall.reserve_exact(width * watch.overall.len());

        Self {
            plan,
            first_replicate,
            reductions: reductions.collect(),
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

        for (summary, reduction) in watch.summaries.iter().zip(&mut self.reductions) {
            if summary.years.contains(&year) {
                reduction.add(year, scope.value(&summary.of));
            }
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

        let summaries: Vec<T> = (watch.summaries.iter().zip(&self.reductions))
            .map(|(summary, reduction)| reduction.finish(summary.years.clone().count()))
            .collect();

        let leaves = |leaf: &Formula| match leaf {
            Formula::Summary(index) => summaries[*index],
            Formula::Paired(own) => T::from_fn(|lane| own.value(0, self.first_replicate + lane)),
            _ => T::from(f64::NAN),
        };
        let mut scope = Scope::new(forecast.lets(), None, leaves).solving(self.plan.unknown());
        for output in watch.overall {
            samples.push_overall(scope.value(output));
        }

        let short = (0..samples.width).filter(|&lane| lanes.lane(lane) > 0.0);
        samples.short = short.count();

        Record { samples, examples }
    }
}

/// With those of the summary's years that lie before the run.
fn begun_in_history<T: Batch>(summary: &Summary, plan: &Plan) -> Reduction<T> {
    let first_year = *plan.forecast.years.start();
    let mut reduction = Reduction::new(summary.kind);

    for year in summary.years.clone().take_while(|&year| year < first_year) {
        let value = from_history(plan.forecast, &summary.of, year);
        reduction.add(year, T::from(value));
    }
    reduction
}
