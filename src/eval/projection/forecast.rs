//! What is worked out once for a task, however many runs it takes.

use std::ops::RangeInclusive;

use super::StartingStock;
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
    /// Before this year the scaled fleets keep this effort, whatever is held.
    pub interim: Option<(i32, f64)>,
    /// One for each span of years with the same rules.
    pub(super) systems: Vec<System<'a>>,
    /// For each year: its place in `systems`, and its quotas.
    pub(super) by_year: Vec<(usize, Quotas)>,
    /// One for each `at`: the standing rules, steered by what it holds.
    pub(super) trials: Vec<Self>,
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
        (measure, span): (&'a Measure, Span),
    ) -> Result<Self, Stop> {
        let (first, last) = (
            timeline.index_of(*years.start()),
            timeline.index_of(*years.end()),
        );
        let regimes = timeline.0[first..=last].iter();
        let systems = regimes
            .map(|(_, regime)| System::new(regime, Horizon::Year, Some(measure), &[]))
            .collect();
        let of_year = |year| {
            let index = timeline.index_of(year);
            Ok((index - first, Quotas::of(&timeline.0[index].1, Some(year))?))
        };
        let by_year = years.clone().map(of_year).collect::<Result<_, Stop>>()?;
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
        let Projection {
            setting,
            years,
            hold,
            trials,
            ..
        } = projection;
        let steered_by = |timeline, hold: &'a Hold| {
            Self::new(
                setting,
                timeline,
                years.clone(),
                lets,
                (&hold.measure, hold.span),
            )
        };

        let mut forecast = steered_by(&setting.timeline, hold)?;

        if let Some(Trials { timeline, holds }) = trials {
            forecast.trials = holds
                .iter()
                .map(|hold| steered_by(timeline, hold))
                .collect::<Result<_, _>>()?;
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
        self.interim
            .filter(|&(until, _)| year < until)
            .map(|(_, effort)| effort)
    }

    /// Whether what is held has any fleet to move in this year.
    pub(super) fn steers_in(&self, year: i32) -> bool {
        !self.system_in(year).regime.scaled.is_empty() && self.interim_effort(year).is_none()
    }
}

impl Plan<'_> {
    pub(super) fn hold_reaches(&self, test: &impl Fn(&Formula) -> bool) -> bool {
        matches!(self.held, Held::Formula(formula) if reaches(formula, self.forecast.lets, test))
    }

    pub(super) fn hold_reads_spawning(&self) -> bool {
        self.hold_reaches(&|part| {
            matches!(
                part,
                Formula::Measure(Measure {
                    quantity: Quantity::Ssb | Quantity::Depletion,
                    ..
                })
            )
        })
    }
}

impl Watch<'_> {
    pub(super) fn records_in(&self, year: i32) -> bool {
        (!self.yearly.is_empty() && self.years.contains(&year))
            || self
                .summaries
                .iter()
                .any(|summary| summary.years.contains(&year))
    }
}
