//! Rebuilding times and plans, as in the US National Standard 1 guidelines (50 CFR 600.310(j)(3)).

mod stock;

use rayon::prelude::*;

use self::stock::{Harvest, Recovery, Stock};
use super::context::Context;
use super::formula::Scope;
use super::problem::{Problem, Stop, in_order};
use super::projection::{Held, Member, Plan, Search, Watch, needed, simulate};
use super::samples::{Findings, Samples};
use crate::diagnostic::Warning;
use crate::ir::{Finding, Formula, Let, Measure, Quantity, Rebuilding, YearTarget};
use crate::model::Catch;
use crate::numeric::statistics::mean;

/// Where Tmin is no more than this many years, Tmax is this.
const SHORT_PLAN: f64 = 10.0;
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
    let warnings = stocks.iter().flat_map(|stock| stock.start.warnings.clone());
    let mut planner = Planner {
        stocks: &stocks,
        context: &context.without_progress(),
        problems: warnings.collect(),
    };

    let tmin = planner.tmin()?;
    let [tmax_generation, tmax_double, tmax_75] = planner.tmax(tmin)?;
    let effort = planner.constant(Quantity::Effort)?;
    let landings = planner.constant(Quantity::Catch(Catch::LANDINGS))?;

    let mut problems = planner.problems;
    let short = problems
        .iter()
        .any(|problem| problem.warning == Some(Warning::Shortfall));

    let mut findings = Vec::new();
    for Stock { plan, lets, .. } in &stocks {
        let mut scope = Scope::new(lets, None, |leaf: &Formula| match leaf {
            Formula::Finding(Finding::Tmin) => tmin,
            Formula::Finding(Finding::TminYear) => f64::from(plan.from) + tmin,
            Formula::Finding(Finding::GenerationTime) => plan.generation_time,
            Formula::Finding(Finding::TmaxGeneration) => tmax_generation,
            Formula::Finding(Finding::TmaxDouble) => tmax_double,
            Formula::Finding(Finding::Tmax75) => tmax_75,
            Formula::Finding(Finding::RebuildingEffort) => effort,
            Formula::Finding(Finding::ConstantLandings) => landings,
            _ => f64::NAN,
        });
        let values = outputs.iter().map(|output| scope.value(output)).collect();

        // The problems are the pool's, and go with its first member.
        findings.push(Findings {
            samples: Samples::once(values, short),
            problems: std::mem::take(&mut problems),
        });
    }

    Ok(findings)
}

struct Planner<'a> {
    /// At least one.
    stocks: &'a [Stock<'a>],
    context: &'a Context<'a>,
    problems: Vec<Problem>,
}

impl Planner<'_> {
    fn tmin(&mut self) -> Result<f64, Stop> {
        if let Some(years) = self.years_to_rebuild(Harvest::NoFishing)? {
            return Ok(years);
        }

        let plan = self.stocks[0].plan;
        let detail = format!(
            "with no fishing at all from {}, the goal is not reached within {} years",
            plan.from, plan.horizon
        );
        let help = "the stock cannot rebuild under this recruitment and mortality";

        Err(Problem::unreachable(plan.span, detail).help(help).into())
    }

    /// By generation time, by doubling, and by fishing at 75% of the overfishing limit.
    fn tmax(&mut self, tmin: f64) -> Result<[f64; 3], Stop> {
        if tmin <= SHORT_PLAN {
            return Ok([SHORT_PLAN; 3]);
        }

        let plans = self.stocks.iter().map(|stock| stock.plan);
        let generation_times: Vec<f64> = plans.map(|plan| plan.generation_time).collect();
        let while_fishing = self.years_to_rebuild(Harvest::ShareOfLimit)?;

        Ok([
            tmin + mean(&generation_times),
            2.0 * tmin,
            while_fishing.unwrap_or(f64::INFINITY),
        ])
    }

    /// Years from the plan's start to the first in which the goal is met at even odds.
    fn years_to_rebuild(&mut self, harvest: Harvest) -> Result<Option<f64>, Stop> {
        let horizons = self.stocks.iter().map(|stock| stock.plan.horizon);
        let horizon = horizons.min().unwrap_or(0);
        let enough = needed(EVEN_ODDS, self.stocks.iter().map(Stock::replicates).sum());

        let runs = self.recover(harvest, horizon)?;
        let years = (0..=horizon).find(|&year| {
            let rebuilt: usize = runs.iter().map(|run| run.rebuilt[year]).sum();
            rebuilt >= enough
        });

        // Again, and only that far, since a shortfall after the stock is rebuilt has no bearing on
        // the answer.
        for run in self.recover(harvest, years.unwrap_or(horizon))? {
            self.problems.extend(run.warnings);
        }

        Ok(years.map(|years| years as f64))
    }

    fn recover(&self, harvest: Harvest, last: usize) -> Result<Vec<Recovery>, Stop> {
        let stocks = self.stocks.par_iter();

        in_order(stocks.map(|stock| stock.recover(harvest, last, self.context)))
    }

    /// The constant that rebuilds in the chosen year. Where there is none it is NaN, and the other
    /// findings stand.
    fn constant(&mut self, quantity: Quantity) -> Result<f64, Stop> {
        let stocks = self.stocks;
        let is_a_chance = stocks.len() > 1 || stocks[0].plan.setting.replicates.is_some();
        let targets = stocks.iter().map(|stock| stock.target(is_a_chance));
        let Some(targets) = targets.collect::<Option<Vec<YearTarget>>>() else {
            return Ok(f64::NAN);
        };

        let measure = Measure::total(quantity);
        let mut forecasts = Vec::new();
        for stock in stocks {
            forecasts.push(stock.forecast(&stock.plan.setting.timeline, &measure)?);
        }

        let mut members = Vec::new();
        for ((stock, forecast), target) in stocks.iter().zip(&forecasts).zip(&targets) {
            members.push(Member {
                forecast,
                start: &stock.start,
                target,
            });
        }

        let search = Search {
            members: &members,
            context: self.context,
        };
        match search.constant() {
            Ok(value) => {
                self.note_shortfalls(&members, value)?;
                Ok(value)
            }
            Err(Stop::Unreachable(mut problem)) => {
                problem.what = "cannot rebuild in the year chosen";
                self.problems.push(*problem);
                Ok(f64::NAN)
            }
            Err(cancelled) => Err(cancelled),
        }
    }

    fn note_shortfalls(&mut self, members: &[Member], value: f64) -> Result<(), Stop> {
        for member in members {
            let year = member.target.year;
            let plan = Plan {
                forecast: member.forecast,
                start: member.start,
                held: Held::Constant(value),
                watch: Watch::by_year(&[], year..=year),
            };

            let warnings = simulate(&[plan], self.context, |_| ())?;
            self.problems.extend(warnings);
        }

        Ok(())
    }
}
