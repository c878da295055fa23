//! What a projection's target decides: the equilibrium to start from, or the value to hold.

use rayon::prelude::*;

use super::forecast::{Forecast, Held};
use super::member::Member;
use super::scan::Scan;
use super::search::Search;
use super::start::StartingStock;
use crate::eval::context::Context;
use crate::eval::equilibrium::Equilibria;
use crate::eval::problem::{Stop, in_order};
use crate::ir::{Projection, Start, TargetKind};
use crate::numeric::scan::Grid;

/// The start of each member of a pool.
pub(super) fn starts(
    projections: &[&Projection],
    forecasts: &[Forecast],
    context: &Context,
) -> Result<Vec<StartingStock>, Stop> {
    let members = projections.par_iter().zip(forecasts);

    in_order(members.map(|(projection, forecast)| start_of(projection, forecast, context)))
}

fn start_of(
    projection: &Projection,
    forecast: &Forecast,
    context: &Context,
) -> Result<StartingStock, Stop> {
    let setting = &projection.setting;
    let (Start::Solved(regime), Some(target)) = (&setting.start, &projection.target) else {
        return StartingStock::stated(setting, projection.holds[0].span);
    };

    let mut state = Equilibria::new(regime, target.span)?;
    let grid = Grid {
        ratio: 2.0,
        ..state.grid()
    };

    let level = Scan::new(forecast, target, "earlier effort").run(grid, |level| {
        let end = state.go_to(level)?;
        let start = &StartingStock::at(&state, setting);
        let members = &[Member {
            forecast,
            start,
            target,
            summaries: &projection.summaries,
        }];

        let mut attempt = Search { members, context }.attempt(Held::NOTHING)?;
        attempt.end = end;
        Ok(attempt)
    })?;

    state.go_to(level)?;
    Ok(StartingStock::at(&state, setting))
}

/// What is solved for, in each member of a pool.
///
/// A probability is met by all the members together, with one value. Any other target is met by
/// each.
pub(super) fn solved_values(
    projections: &[&Projection],
    forecasts: &[Forecast],
    starts: &[StartingStock],
    context: &Context,
) -> Result<Vec<Held>, Stop> {
    let members: Vec<Option<Member>> = (0..projections.len())
        .map(|index| member(projections[index], &forecasts[index], &starts[index]))
        .collect();

    if let Some(first) = members[0]
        && let TargetKind::Chance { .. } = first.target.kind
    {
        let together: Vec<Member> = members.into_iter().flatten().collect();
        let held = solve(projections[0], &together, context)?;
        return Ok(vec![held; projections.len()]);
    }

    let each_alone = members.par_iter().zip(projections);
    in_order(each_alone.map(|(member, projection)| solve(projection, member.as_slice(), context)))
}

/// None where it has no value to solve for.
fn member<'a>(
    projection: &'a Projection,
    forecast: &'a Forecast<'a>,
    start: &'a StartingStock,
) -> Option<Member<'a>> {
    let solves_its_start = matches!(projection.setting.start, Start::Solved(_));

    Some(Member {
        forecast,
        start,
        target: projection.target.as_ref().filter(|_| !solves_its_start)?,
        summaries: &projection.summaries,
    })
}

fn solve(projection: &Projection, members: &[Member], context: &Context) -> Result<Held, Stop> {
    let search = Search { members, context };

    match &projection.unknown {
        _ if members.is_empty() => Ok(Held::NOTHING),
        Some(unknown) => search.unknown(unknown).map(Held::Value),
        None => search.constant().map(Held::Value),
    }
}
