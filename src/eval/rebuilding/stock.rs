//! One stock's runs under a rebuilding plan.

use std::sync::Arc;

use crate::eval::context::Context;
use crate::eval::formula::plain_value;
use crate::eval::problem::{Problem, Stop};
use crate::eval::projection::{Forecast, Held, Plan, StartingStock, Watch, simulate};
use crate::eval::samples::gather;
use crate::ir::{
    Fleets, Formula, Hold, Measure, Quantity, Quota, Rebuilding, Regime, Target, TargetKind, Task,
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
    pub task: &'a Task,
    pub start: StartingStock,
}

pub struct Recovery {
    /// How many replicates meet the goal in each year from the plan's first.
    pub rebuilt: Vec<usize>,
    pub warnings: Vec<Problem>,
}

impl<'a> Stock<'a> {
    pub fn new(task: &'a Task, plan: &'a Rebuilding) -> Result<Self, Stop> {
        Ok(Self {
            plan,
            task,
            start: StartingStock::stated(&plan.setting, plan.span)?,
        })
    }

    fn number(&self, formula: &Formula) -> Result<f64, Stop> {
        let value = plain_value(formula, &self.task.lets, None);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Problem::undefined(self.plan.span, None).into())
        }
    }

    pub fn target(&self, is_a_chance: bool, by: i32) -> YearTarget {
        let Rebuilding {
            goal,
            probability,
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

        YearTarget {
            kind,
            year: Some(by),
            span: *span,
        }
    }

    /// Those before the plan, and then the quantity at a constant.
    pub fn holds(&self, quantity: Quantity) -> Vec<Hold> {
        let mut holds = self.plan.holds_before.clone();

        holds.push(Hold {
            first_year: self.plan.from,
            measure: Measure::total(quantity),
            value: None,
            span: self.plan.span,
        });
        holds
    }

    pub fn forecast<'c>(&'c self, timeline: &'c Timeline, holds: &'c [Hold]) -> Forecast<'c> {
        Forecast::new(self.task, timeline, holds, self.plan.years())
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

        let holds = self.holds(Quantity::Effort);
        let met = Formula::binary(
            goal.comparison,
            goal.aim.formula.clone(),
            goal.threshold.clone(),
        );
        let yearly = [&met];
        let forecast = self.forecast(&timeline, &holds);
        let watch = Watch::by_year(&yearly, *from..=from + last as i32);
        let plan = Plan::new(&forecast, &self.start, Held::Value(effort), watch);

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
