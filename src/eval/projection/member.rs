//! One projection of a search, and the runs that the search asks of it.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::forecast::{Forecast, Held, Plan, Watch};
use super::pooled::pooled_series;
use super::simulate::{observe, simulate};
use super::start::StartingStock;
use crate::eval::context::Context;
use crate::eval::problem::{Problem, Stop, in_order};
use crate::ir::{Formula, Hold, Measure, Quantity, Summary, SummaryKind, YearTarget};
use crate::numeric::statistics::mean;

/// One of a pool, or a projection by itself.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub forecast: &'a Forecast<'a>,
    pub start: &'a StartingStock,
    pub target: &'a YearTarget,
    pub summaries: &'a [Summary],
}

impl<'a> Member<'a> {
    pub(super) fn sides(&self) -> [&'a Formula; 2] {
        let (aim, asked) = self.target.kind.sides();

        [&aim.formula, asked]
    }

    pub fn last_year(&self) -> i32 {
        let ends = self.summaries.iter().map(|summary| *summary.years.end());
        let first = *self.forecast.years.start();

        self.target
            .year
            .unwrap_or_else(|| ends.fold(first, i32::max))
    }

    pub(super) fn plan(&self, held: Held, sides: &'a [&'a Formula]) -> Plan<'a> {
        let year = self.last_year();
        let watch = match self.target.year {
            Some(_) => Watch::by_year(sides, year..=year),
            None => Watch {
                summaries: self.summaries,
                overall: sides,
                ..Watch::by_year(&[], year..=year)
            },
        };

        Plan::new(self.forecast, self.start, held, watch)
    }

    /// With the first year in which it has a fleet to move.
    pub(super) fn open_hold(&self) -> Result<(i32, &'a Hold), Stop> {
        let last = self.last_year();

        for year in *self.forecast.years.start()..=last {
            let period = self.forecast.period_in(year);

            if period.steers() && period.hold.value.is_none() {
                return Ok((year, period.hold));
            }
        }

        let detail = format!(
            "no fleet is scaled by this `hold` in any year up to {last}, so there is nothing to \
             solve for"
        );
        Err(Problem::unreachable(self.target.span, detail).into())
    }

    /// The most that the held measure can be, if it `falls` with fishing, or else its value under
    /// light fishing. It is taken in the first year that has a fleet to move.
    pub(super) fn scale(&self, falls: bool, context: &Context) -> Result<f64, Stop> {
        let (year, hold) = self.open_hold()?;

        let system = self.forecast.system_in(year);
        if hold.measure.quantity == Quantity::Spr && system.regime.displaces_effort() {
            return Ok(1.0);
        }

        let level = if falls {
            0.0
        } else {
            0.2 * system.natural_level()
        };
        self.sum(
            hold.measure.clone(),
            year..=year,
            Held::Level(level),
            context,
        )
    }

    /// A measure summed over some years, as a mean over the replicates.
    pub(super) fn sum(
        &self,
        measure: Measure,
        years: RangeInclusive<i32>,
        held: Held,
        context: &Context,
    ) -> Result<f64, Stop> {
        let last = *years.end();
        let summaries = &[Summary {
            kind: SummaryKind::Sum,
            of: Formula::Measure(measure),
            years,
            span: self.target.span,
        }];

        let watch = Watch {
            summaries,
            overall: &[&Formula::Summary(0)],
            ..Watch::by_year(&[], last..=last)
        };
        let plan = Plan::new(self.forecast, self.start, held, watch);

        Ok(mean(&observe_pool(&[plan], context)?[0][0]))
    }

    /// A warning for each rule that falls short, up to the year of the target.
    pub fn shortfalls(&self, held: f64, context: &Context) -> Result<Vec<Problem>, Stop> {
        let year = self.last_year();
        let watch = Watch::by_year(&[], year..=year);
        let plan = Plan::new(self.forecast, self.start, Held::Value(held), watch);

        let pooled = &pooled_series(std::slice::from_ref(&plan), context)?;
        simulate(&[Plan { pooled, ..plan }], context, |_| ())
    }
}

/// By plan, then formula, then replicate.
pub(super) fn observe_pool(plans: &[Plan], context: &Context) -> Result<Vec<Vec<Vec<f64>>>, Stop> {
    let pooled = &pooled_series(plans, context)?;

    in_order(plans.par_iter().map(|plan| {
        let watch = plan.watch.clone();
        observe(
            Plan {
                pooled,
                watch,
                ..*plan
            },
            context,
        )
    }))
}
