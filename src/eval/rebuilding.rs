//! Rebuilding times and plans, as in the US National Standard 1 guidelines (50 CFR 600.310(j)(3)).

use std::sync::Arc;

use rayon::prelude::*;

use super::context::Context;
use super::formula::{Scope, plain_value};
use super::problem::{Problem, Stop, in_order};
use super::projection::{
    Forecast, Held, Member, Plan, Search, StartingStock, Watch, needed, simulate,
};
use super::samples::{Findings, Samples, gather};
use crate::diagnostic::Warning;
use crate::ir::{
    Finding, Fleets, Formula, Let, Measure, Quantity, Quota, Rebuilding, Regime, Target,
    TargetKind, Timeline, YearTarget,
};
use crate::model::Catch;
use crate::numeric::statistics::mean;

/// Where Tmin is no more than this many years, Tmax is this.
const SHORT_PLAN: f64 = 10.0;
/// The share of the overfishing limit's F that the third method fishes at.
const CAUTION: f64 = 0.75;
/// The chance of having rebuilt at which Tmin and Tmax are defined.
const EVEN_ODDS: f64 = 0.5;

/// One plan for all the members of a pool. Each gets its findings, of which only the generation
/// time is its own.
pub fn answer(
    pool: &[(&Rebuilding, &[Let])],
    outputs: &[&Formula],
    context: &Context,
) -> Result<Vec<Findings>, Stop> {
    let stocks = in_order(pool.par_iter().map(|&(plan, lets)| Stock::new(plan, lets)))?;
    let problems = stocks
        .iter()
        .flat_map(|stock| stock.start.warnings.clone())
        .collect();
    let mut planner = Planner {
        stocks: &stocks,
        context: &context.without_progress(),
        problems,
    };

    let tmin = planner.tmin()?;
    let [tmax_generation, tmax_double, tmax_75] = planner.tmax(tmin)?;
    let effort = planner.constant(Quantity::Effort)?;
    let landings = planner.constant(Quantity::Catch(Catch::LANDINGS))?;

    let short = planner
        .problems
        .iter()
        .any(|problem| problem.warning == Some(Warning::Shortfall));

    let findings = |Stock { plan, lets, .. }: &Stock| {
        let finding = |leaf: &Formula| match leaf {
            Formula::Finding(Finding::Tmin) => tmin,
            Formula::Finding(Finding::TminYear) => f64::from(plan.from) + tmin,
            Formula::Finding(Finding::GenerationTime) => plan.generation_time,
            Formula::Finding(Finding::TmaxGeneration) => tmax_generation,
            Formula::Finding(Finding::TmaxDouble) => tmax_double,
            Formula::Finding(Finding::Tmax75) => tmax_75,
            Formula::Finding(Finding::RebuildingEffort) => effort,
            Formula::Finding(Finding::ConstantLandings) => landings,
            _ => f64::NAN,
        };

        let mut scope = Scope::new(lets, None, finding);
        let values = outputs.iter().map(|output| scope.value(output)).collect();

        Findings {
            samples: Samples::once(values, short),
            problems: std::mem::take(&mut planner.problems),
        }
    };

    Ok(stocks.iter().map(findings).collect())
}

/// The scenario until the plan starts, and from then on its stock with every fleet stopped, discard
/// fleets too.
fn without_fishing(plan: &Rebuilding) -> Timeline {
    let (timeline, first) = (
        &plan.setting.timeline,
        plan.setting.timeline.index_of(plan.from),
    );
    let closed = |(year, regime): &(i32, Arc<Regime>)| {
        let fishery = regime.fishery.clone();
        let fleets: Fleets = (0..fishery.fleets.len()).collect();
        let all = Quota {
            counted: fleets.clone(),
            fleets,
            quantity: Quantity::F,
            value: Formula::Constant(0.0),
            span: plan.span,
        };
        let regime = Regime {
            fishery,
            scaled: Arc::new([]),
            quotas: vec![all],
            links: Vec::new(),
            allocation: None,
            caps: Vec::new(),
        };
        (plan.from.max(*year), Arc::new(regime))
    };
    let before = timeline.0[..=timeline.index_of(plan.from - 1)]
        .iter()
        .map(|(year, regime)| ((plan.from - 1).min(*year), regime.clone()));
    Timeline(
        before
            .chain(timeline.0[first..].iter().map(closed))
            .collect(),
    )
}

/// One member of the pool, or the only stock.
struct Stock<'a> {
    plan: &'a Rebuilding,
    lets: &'a [Let],
    start: StartingStock,
}

impl<'a> Stock<'a> {
    fn new(plan: &'a Rebuilding, lets: &'a [Let]) -> Result<Self, Stop> {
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

    fn forecast<'c>(
        &'c self,
        timeline: &'c Timeline,
        measure: &'c Measure,
    ) -> Result<Forecast<'c>, Stop> {
        let Rebuilding {
            setting,
            span,
            from,
            effort_before,
            ..
        } = self.plan;

        let mut forecast = Forecast::new(
            setting,
            timeline,
            self.plan.years(),
            self.lets,
            (measure, *span),
        )?;
        forecast.interim = Some((*from, self.number(effort_before)?));
        Ok(forecast)
    }

    /// How many replicates meet the goal in each of the plan's first years, up to `last` years
    /// after its start.
    fn count_rebuilt(
        &self,
        pace: Pace,
        last: usize,
        context: &Context,
    ) -> Result<(Vec<usize>, Vec<Problem>), Stop> {
        let Rebuilding {
            setting,
            goal,
            from,
            limit,
            ..
        } = self.plan;
        let (timeline, effort) = match pace {
            Pace::NoFishing => (without_fishing(self.plan), 0.0),
            Pace::Cautious => (setting.timeline.clone(), CAUTION * self.number(limit)?),
        };

        let measure = Measure::total(Quantity::Effort);
        let forecast = self.forecast(&timeline, &measure)?;
        let met = Formula::binary(
            goal.comparison,
            goal.aim.formula.clone(),
            goal.threshold.clone(),
        );
        let watch = Watch {
            yearly: &[&met],
            years: *from..=from + last as i32,
            summaries: &[],
            overall: &[],
        };
        let plan = Plan {
            forecast: &forecast,
            start: &self.start,
            held: Held::Constant(effort),
            watch,
        };

        let mut counts = Vec::new();
        let warnings = simulate(&[plan], context, |batches| {
            for row in 0..batches[0].short_by_period.len() {
                let replicates = gather(batches, row, |batch| &batch.by_period);
                counts.push(replicates.iter().filter(|&&met| met == 1.0).count());
            }
        })?;

        Ok((counts, warnings))
    }

    fn replicates(&self) -> usize {
        self.plan
            .setting
            .replicates
            .as_ref()
            .map_or(1, |replicates| replicates.count)
    }

    /// None where the plan names no year.
    fn target(&self, is_a_chance: bool) -> Option<YearTarget> {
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
}

/// How the stock is fished once the plan has begun.
#[derive(Clone, Copy)]
enum Pace {
    NoFishing,
    Cautious,
}

struct Planner<'a> {
    /// At least one.
    stocks: &'a [Stock<'a>],
    context: &'a Context<'a>,
    problems: Vec<Problem>,
}

impl Planner<'_> {
    fn tmin(&mut self) -> Result<f64, Stop> {
        let Rebuilding {
            from,
            horizon,
            span,
            ..
        } = self.stocks[0].plan;

        self.years_to_rebuild(Pace::NoFishing)?.ok_or_else(|| {
            let detail = format!(
                "with no fishing at all from {from}, the goal is not reached within {horizon} years"
            );
            let help = "the stock cannot rebuild under this recruitment and mortality";

            Problem::unreachable(*span, detail).help(help).into()
        })
    }

    /// By generation time, by doubling, and by fishing with caution.
    fn tmax(&mut self, tmin: f64) -> Result<[f64; 3], Stop> {
        if tmin <= SHORT_PLAN {
            return Ok([SHORT_PLAN; 3]);
        }

        let generation_times: Vec<f64> = self
            .stocks
            .iter()
            .map(|stock| stock.plan.generation_time)
            .collect();
        let cautious = self.years_to_rebuild(Pace::Cautious)?;

        Ok([
            tmin + mean(&generation_times),
            2.0 * tmin,
            cautious.unwrap_or(f64::INFINITY),
        ])
    }

    /// Years from the plan's start to the first in which the goal is met at even odds.
    fn years_to_rebuild(&mut self, pace: Pace) -> Result<Option<f64>, Stop> {
        let (stocks, context) = (self.stocks, self.context);
        let run = |last| {
            in_order(
                stocks
                    .par_iter()
                    .map(|stock| stock.count_rebuilt(pace, last, context)),
            )
        };

        let horizon = stocks
            .iter()
            .map(|stock| stock.plan.horizon)
            .min()
            .unwrap_or(0);
        let enough = needed(EVEN_ODDS, stocks.iter().map(Stock::replicates).sum());

        let runs = run(horizon)?;
        let years = (0..=horizon)
            .find(|&year| runs.iter().map(|(counts, _)| counts[year]).sum::<usize>() >= enough);

        // Again, and only that far, since a shortfall after the stock is rebuilt has no bearing on
        // the answer.
        let runs = run(years.unwrap_or(horizon))?;
        self.problems
            .extend(runs.into_iter().flat_map(|(_, warnings)| warnings));

        Ok(years.map(|years| years as f64))
    }

    /// The constant that rebuilds in the chosen year. Where there is none it is NaN, and the other
    /// findings stand.
    fn constant(&mut self, quantity: Quantity) -> Result<f64, Stop> {
        let is_a_chance = self.stocks.len() > 1 || self.stocks[0].plan.setting.replicates.is_some();
        let targets: Option<Vec<YearTarget>> = self
            .stocks
            .iter()
            .map(|stock| stock.target(is_a_chance))
            .collect();
        let Some(targets) = targets else {
            return Ok(f64::NAN);
        };

        let measure = Measure::total(quantity);
        let forecasts = self
            .stocks
            .iter()
            .map(|stock| stock.forecast(&stock.plan.setting.timeline, &measure));
        let forecasts = forecasts.collect::<Result<Vec<_>, _>>()?;

        let member = |index: usize| Member {
            forecast: &forecasts[index],
            start: &self.stocks[index].start,
            target: &targets[index],
        };
        let members: Vec<Member> = (0..forecasts.len()).map(member).collect();

        match (Search {
            members: &members,
            context: self.context,
        })
        .constant()
        {
            Ok(value) => self.note_shortfalls(&members, value).map(|()| value),
            Err(Stop::Unreachable(problem)) => {
                self.problems.push(Problem {
                    what: "cannot rebuild in the year chosen",
                    ..*problem
                });
                Ok(f64::NAN)
            }
            Err(cancelled) => Err(cancelled),
        }
    }

    fn note_shortfalls(&mut self, members: &[Member], value: f64) -> Result<(), Stop> {
        for &Member {
            forecast,
            start,
            target,
        } in members
        {
            let watch = Watch {
                yearly: &[],
                years: target.year..=target.year,
                summaries: &[],
                overall: &[],
            };
            let plan = Plan {
                forecast,
                start,
                held: Held::Constant(value),
                watch,
            };

            self.problems
                .extend(simulate(&[plan], self.context, |_| ())?);
        }

        Ok(())
    }
}
