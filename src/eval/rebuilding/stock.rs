//! One stock's runs under a rebuilding plan.

use std::sync::Arc;

use crate::eval::context::Context;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop};
use crate::eval::projection::{Forecast, Held, Interim, Plan, StartingStock, Watch, simulate};
use crate::eval::samples::gather;
use crate::ir::{
    Fleets, Formula, Let, Measure, Quantity, Quota, Rebuilding, Regime, Target, TargetKind,
    Timeline, YearTarget,
};

/// The share of the overfishing limit's F that the third method for Tmax fishes at.
const SHARE_OF_LIMIT: f64 = 0.75;

/// How the stock is fished once the plan has begun.
#[derive(Clone, Copy)]
pub enum Harvest {
    NoFishing,
    ShareOfLimit,
}

/// One member of the pool, or the only stock.
pub struct Stock<'a> {
    pub plan: &'a Rebuilding,
    pub lets: &'a [Let],
    pub start: StartingStock,
}

pub struct Recovery {
    /// How many replicates meet the goal in each year from the plan's first.
    pub rebuilt: Vec<usize>,
    pub warnings: Vec<Problem>,
}

impl<'a> Stock<'a> {
    pub fn new(plan: &'a Rebuilding, lets: &'a [Let]) -> Result<Self, Stop> {
        Ok(Self {
            plan,
            lets,
            start: StartingStock::stated(&plan.setting, plan.span)?,
        })
    }

    fn number(&self, formula: &Formula) -> Result<f64, Stop> {
        let value = plain_value(formula, self.lets, None);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Problem::undefined(self.plan.span, None).into())
        }
    }

    pub fn replicates(&self) -> usize {
        let replicates = self.plan.setting.replicates.as_ref();

        replicates.map_or(1, |replicates| replicates.count)
    }

    /// None where the plan names no year.
    pub fn target(&self, is_a_chance: bool) -> Option<YearTarget> {
        let Rebuilding {
            goal,
            probability,
            by,
            span,
            ..
        } = self.plan;

        let kind = if is_a_chance {
            TargetKind::Chance {
                condition: goal.clone(),
                probability: *probability,
            }
        } else {
            TargetKind::Value(Target {
                aim: goal.aim.clone(),
                value: goal.threshold.clone(),
            })
        };

        Some(YearTarget {
            kind,
            year: (*by)?,
            span: *span,
        })
    }

    pub fn forecast<'c>(
        &'c self,
        timeline: &'c Timeline,
        measure: &'c Measure,
    ) -> Result<Forecast<'c>, Stop> {
        let Rebuilding { setting, span, .. } = self.plan;
        let years = self.plan.years();

        let mut forecast = Forecast::new(setting, timeline, years, self.lets, measure, *span)?;
        forecast.interim = Some(Interim {
            until: self.plan.from,
            effort: self.number(&self.plan.effort_before)?,
        });

        Ok(forecast)
    }

    /// Up to `last` years after the plan's start.
    pub fn recover(
        &self,
        harvest: Harvest,
        last: usize,
        context: &Context,
    ) -> Result<Recovery, Stop> {
        let Rebuilding { goal, from, .. } = self.plan;
        let (timeline, effort) = match harvest {
            Harvest::NoFishing => (without_fishing(self.plan), 0.0),
            Harvest::ShareOfLimit => {
                let limit = self.number(&self.plan.limit)?;
                (self.plan.setting.timeline.clone(), SHARE_OF_LIMIT * limit)
            }
        };

        let measure = Measure::total(Quantity::Effort);
        let met = Formula::binary(
            goal.comparison,
            goal.aim.formula.clone(),
            goal.threshold.clone(),
        );
        let yearly = [&met];
        let plan = Plan {
            forecast: &self.forecast(&timeline, &measure)?,
            start: &self.start,
            held: Held::Constant(effort),
            watch: Watch::by_year(&yearly, *from..=from + last as i32),
        };

        let mut rebuilt = Vec::new();
        let warnings = simulate(&[plan], context, |batches| {
            for row in 0..batches[0].short_by_period.len() {
                let replicates = gather(batches, row, |batch| &batch.by_period);
                rebuilt.push(replicates.iter().filter(|&&met| met == 1.0).count());
            }
        })?;

        Ok(Recovery { rebuilt, warnings })
    }
}

/// The scenario until the plan starts, and from then on its stock with every fleet stopped.
fn without_fishing(plan: &Rebuilding) -> Timeline {
    let timeline = &plan.setting.timeline;
    let year_before = plan.from - 1;
    let mut regimes = Vec::new();

    for (year, regime) in &timeline.0[..=timeline.index_of(year_before)] {
        regimes.push((year_before.min(*year), regime.clone()));
    }
    for (year, regime) in &timeline.0[timeline.index_of(plan.from)..] {
        regimes.push((plan.from.max(*year), Arc::new(closed(regime, plan))));
    }

    Timeline(regimes.into())
}

/// Discard fleets are stopped too.
fn closed(regime: &Regime, plan: &Rebuilding) -> Regime {
    let fleets: Fleets = (0..regime.fishery.fleets.len()).collect();
    let closure = Quota {
        counted: fleets.clone(),
        fleets,
        quantity: Quantity::F,
        value: Formula::Constant(0.0),
        span: plan.span,
    };

    Regime {
        fishery: regime.fishery.clone(),
        scaled: Arc::new([]),
        quotas: vec![closure],
        links: Vec::new(),
        allocation: None,
        caps: Vec::new(),
    }
}
