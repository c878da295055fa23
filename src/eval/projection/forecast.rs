//! What is worked out once for a task, however many runs it takes.

use std::ops::RangeInclusive;

use super::start::StartingStock;
use crate::diagnostic::Span;
use crate::eval::problem::Stop;
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Horizon, System};
use crate::ir::{
    Formula, Hold, Let, Measure, Projection, Quantity, Replicates, Setting, Summary, Timeline,
    Trials, reaches,
};

pub struct Forecast<'a> {
    pub years: RangeInclusive<i32>,
    pub lets: &'a [Let],
    pub replicates: Option<&'a Replicates>,
    /// What the scaled fleets are steered by, and the line that says so.
    pub measure: &'a Measure,
    pub span: Span,
    pub interim: Option<Interim>,
    /// One for each span of years with the same rules.
    pub(super) systems: Vec<System<'a>>,
    /// For each year: its place in `systems`, and its quotas.
    pub(super) by_year: Vec<(usize, Quotas)>,
    /// One for each `at`: the standing rules, steered by what it holds.
    pub(super) trials: Vec<Self>,
}

/// The years before a rebuilding plan, in which the scaled fleets keep one effort, whatever is
/// held.
#[derive(Clone, Copy)]
pub struct Interim {
    /// The plan's first year.
    pub until: i32,
    pub effort: f64,
}

/// The value that the forecast's measure is held at.
#[derive(Clone, Copy)]
pub enum Held<'a> {
    Formula(&'a Formula),
    Constant(f64),
    /// Not the measure at all, but the scaled fleets' level.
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

pub struct Plan<'a> {
    pub forecast: &'a Forecast<'a>,
    pub start: &'a StartingStock,
    pub held: Held<'a>,
    pub watch: Watch<'a>,
}

impl<'a> Forecast<'a> {
    pub fn new(
        setting: &'a Setting,
        timeline: &'a Timeline,
        years: RangeInclusive<i32>,
        lets: &'a [Let],
        measure: &'a Measure,
        span: Span,
    ) -> Result<Self, Stop> {
        let first = timeline.index_of(*years.start());
        let last = timeline.index_of(*years.end());
        let regimes = timeline.0[first..=last].iter();
        let systems = regimes
            .map(|(_, regime)| System::new(regime, Horizon::Year, Some(measure), &[]))
            .collect();

        let mut by_year = Vec::new();
        for year in years.clone() {
            let index = timeline.index_of(year);
            let (_, regime) = &timeline.0[index];
            by_year.push((index - first, Quotas::of(regime, Some(year))?));
        }

        Ok(Self {
            years,
            lets,
            replicates: setting.replicates.as_ref(),
            measure,
            span,
            interim: None,
            systems,
            by_year,
            trials: Vec::new(),
        })
    }

    pub(super) fn of(projection: &'a Projection, lets: &'a [Let]) -> Result<Self, Stop> {
        let setting = &projection.setting;
        let steered_by = |timeline, hold: &'a Hold| {
            let years = projection.years.clone();
            Self::new(setting, timeline, years, lets, &hold.measure, hold.span)
        };

        let mut forecast = steered_by(&setting.timeline, &projection.hold)?;
        if let Some(Trials { timeline, holds }) = &projection.trials {
            for hold in holds {
                forecast.trials.push(steered_by(timeline, hold)?);
            }
        }

        Ok(forecast)
    }

    /// Years since the first.
    pub(super) fn offset(&self, year: i32) -> usize {
        year.abs_diff(*self.years.start()) as usize
    }

    pub(super) fn system_in(&self, year: i32) -> &System<'a> {
        &self.systems[self.by_year[self.offset(year)].0]
    }

    pub(super) fn quotas_in(&self, year: i32) -> &Quotas {
        &self.by_year[self.offset(year)].1
    }

    pub(super) fn interim_effort(&self, year: i32) -> Option<f64> {
        let interim = self.interim?;

        (year < interim.until).then_some(interim.effort)
    }

    pub(super) fn displaces_effort(&self) -> bool {
        self.systems
            .iter()
            .any(|system| system.regime.displaces_effort())
    }

    /// Whether what is held has any fleet to move in this year.
    pub(super) fn steers_in(&self, year: i32) -> bool {
        !self.system_in(year).regime.scaled.is_empty() && self.interim_effort(year).is_none()
    }
}

impl Plan<'_> {
    pub(super) fn hold_reaches(&self, test: &impl Fn(&Formula) -> bool) -> bool {
        match self.held {
            Held::Formula(formula) => reaches(formula, self.forecast.lets, test),
            Held::Constant(_) | Held::Level(_) => false,
        }
    }

    pub(super) fn hold_reads_spawning(&self) -> bool {
        self.hold_reaches(&|part| match part {
            Formula::Measure(measure) => {
                matches!(measure.quantity, Quantity::Ssb | Quantity::Depletion)
            }
            _ => false,
        })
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
