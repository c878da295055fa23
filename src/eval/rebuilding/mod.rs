//! Rebuilding times and plans, as in the US National Standard 1 guidelines (50 CFR 600.310(j)(3)).

mod constant;
mod stock;
mod times;

use rayon::prelude::*;

use self::constant::{Constants, chosen_year};
use self::stock::Stock;
use self::times::Times;
use super::context::Context;
use super::formula::Scope;
use super::problem::{Problem, Stop, in_order};
use super::samples::{Findings, Samples};
use crate::diagnostic::Warning;
use crate::ir::{Finding, Formula, Rebuilding, Task, reaches};

/// One plan for all the members of a pool. Each gets its findings, of which only the generation
/// time is its own.
pub fn answer(
    pool: &[(&Task, &Rebuilding)],
    outputs: &[&Formula],
    context: &Context,
) -> Result<Vec<Findings>, Stop> {
    let stocks = in_order(pool.par_iter().map(|&(task, plan)| Stock::new(task, plan)))?;
    let context = &context.without_progress();

    let warnings = stocks.iter().flat_map(|stock| stock.start.warnings.clone());
    let mut problems: Vec<Problem> = warnings.collect();

    let times = Times::of(&stocks, context, &mut problems)?;
    let constants = match chosen_year(&stocks, &times, &mut problems) {
        Some(years) => {
            let is_wanted = |finding| is_read(finding, outputs, stocks[0].task);
            Constants::of(&stocks, &years, is_wanted, context, &mut problems)?
        }
        None => Constants::NONE,
    };

    let short = (problems.iter()).any(|problem| problem.warning == Some(Warning::Shortfall));

    let mut findings = Vec::new();
    for stock in &stocks {
        let values = values_of(outputs, stock, &times, &constants);

        // The problems are the pool's, and go with its first member.
        findings.push(Findings {
            samples: Samples::once(values, short),
            problems: std::mem::take(&mut problems),
        });
    }

    Ok(findings)
}

fn values_of(
    outputs: &[&Formula],
    stock: &Stock,
    times: &Times,
    constants: &Constants,
) -> Vec<f64> {
    let mut scope = Scope::new(&stock.task.lets, None, |leaf: &Formula| match leaf {
        Formula::Finding(Finding::RebuildingEffort) => constants.effort,
        Formula::Finding(Finding::RebuildingSpr) => constants.spr,
        Formula::Finding(Finding::ConstantLandings) => constants.landings,
        other => times.finding(other, stock.plan),
    });

    outputs.iter().map(|output| scope.value(output)).collect()
}

fn is_read(finding: Finding, outputs: &[&Formula], task: &Task) -> bool {
    let is_it = |part: &Formula| matches!(part, Formula::Finding(own) if *own == finding);

    (outputs.iter()).any(|output| reaches(output, &task.lets, &is_it))
}
