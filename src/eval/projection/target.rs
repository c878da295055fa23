//! What a projection's target decides: the equilibrium to start from, or the constant to hold.

use rayon::prelude::*;

use super::forecast::{Forecast, Held};
use super::search::{Member, Search, cross};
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
    let (Start::Solved(regime), Some(target), Some(held)) =
        (&setting.start, &projection.target, &projection.hold.value)
    else {
        return StartingStock::stated(setting, forecast.span);
    };

    let mut state = Equilibria::new(regime, target.span)?;
    let grid = Grid {
        ratio: 2.0,
        ..state.grid()
    };

    let level = cross(forecast, target, grid, "earlier effort", |level| {
        let end = state.go_to(level)?;
        let start = &StartingStock::at(&state, setting);
        let members = &[Member {
            forecast,
            start,
            target,
        }];

        let mut attempt = Search { members, context }.attempt(Held::Formula(held))?;
        attempt.end = end;
        Ok(attempt)
    })?;

    state.go_to(level)?;
    Ok(StartingStock::at(&state, setting))
}

/// What each member of a pool holds.
pub(super) fn holds<'a>(
    projections: &[&'a Projection],
    forecasts: &[Forecast],
    starts: &[StartingStock],
    context: &Context,
) -> Result<Vec<Held<'a>>, Stop> {
    let mut stated = Vec::new();
    let mut unsolved = Vec::new();

    for ((projection, forecast), start) in projections.iter().zip(forecasts).zip(starts) {
        if let Some(formula) = &projection.hold.value {
            stated.push(Held::Formula(formula));
        } else if let Some(target) = &projection.target {
            unsolved.push(Member {
                forecast,
                start,
                target,
            });
        }
    }

    // The members have one `hold` line, so either all of them state its value or none does.
    if unsolved.is_empty() {
        return Ok(stated);
    }

    let constants = constants(&unsolved, context)?;
    Ok(constants.into_iter().map(Held::Constant).collect())
}

/// A probability is met by all the members together, with one constant. A value is met by each.
fn constants(members: &[Member], context: &Context) -> Result<Vec<f64>, Stop> {
    if let TargetKind::Chance { .. } = members[0].target.kind {
        let constant = Search { members, context }.constant()?;
        return Ok(vec![constant; members.len()]);
    }

    let each_alone = members.par_chunks(1);
    in_order(each_alone.map(|members| Search { members, context }.constant()))
}
