//! Sex change and movement, which Stock Synthesis applies in one way in equilibrium and in another
//! in the forecast.

use std::collections::BTreeMap;

use super::document::{Table, damaged};
use super::estimates::parameters;
use super::groups::KindColumns;
use super::layout::Layout;
use super::life::{Life, no_fishing};
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{ByAge, Movement, SexChange};
use crate::import::grid::{BY_GROUP, FEMALE, Grid, MALE, Place};

/// As in equilibrium, by the age that a fish had during the season. `mortality` is the virgin one.
pub fn sex_change(report: &Report, mortality: &Grid<ByAge>) -> Result<Vec<SexChange>, Diagnostic> {
    let shape = report.layout.shape;
    let possible = printed_changes(report);

    if possible.is_empty() && !parameters(&report.document, "Herm").is_empty() {
        let fault = "lacks Herma_Trans, which a stock that changes sex needs";
        return Err(damaged("Biology_at_age", fault));
    }
    if possible.is_empty() || (possible.len() == 1 && shape.seasons == 1) {
        return Ok(possible);
    }

    // Neither the season nor, in older versions, the direction is printed.
    let numbers = report.numbers(report.layout.virgin_year())?;
    let life = Life::at_rates(&report.layout, mortality, &no_fishing(&report.layout));
    let mut changes = Vec::new();
    for season in 0..shape.seasons {
        let mut in_season = possible.iter().map(|change| SexChange {
            season,
            ..change.clone()
        });
        changes.extend(in_season.find(|change| shows(change, &numbers, &life, &report.layout)));
    }
    Ok(changes)
}

/// One for each sex that may be the one to change, put in the first season. Recent versions print
/// `NA` for the sex that does not, and older ones the same column.
fn printed_changes(report: &Report) -> Vec<SexChange> {
    let shape = report.layout.shape;
    let Some(printed) = report
        .biology_at_age("Herma_Trans")
        .filter(|_| shape.sexes == 2)
    else {
        return Vec::new();
    };

    let mut changes = Vec::new();
    for from in [FEMALE, MALE] {
        let share = shape.full_grid(BY_GROUP, |place| {
            printed[Place { sex: from, ..place }].clone()
        });
        changes.extend(share.map(|share| SexChange {
            season: 0,
            from,
            share,
        }));
    }
    changes
}

/// Whether at least half of the `change` shows in the virgin `numbers`, as a loss to one sex and a
/// gain to the other. An error in M takes from both, and so mostly cancels.
fn shows(change: &SexChange, numbers: &Grid<ByAge>, life: &Life, layout: &Layout) -> bool {
    let next_season = (change.season + 1) % layout.shape.seasons;
    let birthday = usize::from(next_season == 0);
    let mut expected = 0.0;
    let mut found = 0.0;

    for (place, at_start) in numbers
        .iter()
        .filter(|(place, _)| place.season == change.season)
    {
        let at_end = &numbers[Place {
            season: next_season,
            ..place
        }];

        for age in layout.groups[place.group].youngest_in(place.season)..layout.ages - 2 {
            let survivors = at_start[age] * life.survival(place, age);
            let gain = at_end[age + birthday] - survivors;

            if place.sex == change.from {
                expected += 2.0 * survivors * change.share[place][age];
                found -= gain;
            } else {
                found += gain;
            }
        }
    }
    found > expected / 2.0
}

/// The forecast changes the fish that start the next season between age 1 and the last age but one,
/// at the rate of the age before that.
pub fn forecast_sex_change(mut changes: Vec<SexChange>, layout: &Layout) -> Vec<SexChange> {
    for change in &mut changes {
        for (_, share) in change.share.iter_mut() {
            share[layout.ages - 2..].fill(0.0);
            if change.season + 1 < layout.shape.seasons {
                share.rotate_right(1);
            }
        }
    }
    changes
}

/// As in equilibrium, by the age that a fish had during the season. Those that stay are implied.
pub fn movement(report: &Report) -> Result<Vec<Movement>, Diagnostic> {
    let layout = &report.layout;
    let Some(table) = report.document.table("MOVEMENT", "Seas") else {
        if layout.shape.areas > 1 && !parameters(&report.document, "MoveParm").is_empty() {
            return Err(damaged("MOVEMENT", "is missing, though the fish move"));
        }
        return Ok(Vec::new());
    };

    let mut moves = routes(&table, layout)?;
    moves.retain(|route| {
        route.from != route.to && route.share.values().flatten().any(|&share| share > 0.0)
    });
    Ok(moves)
}

/// The table has a row for each season, growth pattern, source and destination.
fn routes(table: &Table, layout: &Layout) -> Result<Vec<Movement>, Diagnostic> {
    let source = table.column(&["Source_area"])?;
    let destination = table.column(&["Dest_area"])?;
    let first_age = table.column(&["0"])?;
    let columns = KindColumns::of(table);
    let shape = layout.shape;

    let mut routes = BTreeMap::new();
    for row in table.rows().take_while(|row| row.index(0).is_some()) {
        let (Some(season), Some(from), Some(to), Some(kind), Some(printed)) = (
            row.index(0).filter(|&season| season < shape.seasons),
            row.index(source).filter(|&area| area < shape.areas),
            row.index(destination).filter(|&area| area < shape.areas),
            columns.kind(&row),
            row.numbers(first_age, layout.ages),
        ) else {
            return Err(table.damaged("has a broken row"));
        };

        let route = routes
            .entry([season, from, to])
            .or_insert_with(|| Movement {
                season,
                from,
                to,
                share: shape.grid(BY_GROUP, |_| vec![0.0; layout.ages]),
            });
        for (place, share) in route.share.iter_mut() {
            if layout.groups[place.group].kind.pattern == kind.pattern {
                share.clone_from(&printed);
            }
        }
    }
    Ok(routes.into_values().collect())
}

/// After the last season, the forecast reads the same table at the age after the birthday.
pub fn forecast_movement(mut moves: Vec<Movement>, layout: &Layout) -> Vec<Movement> {
    for route in &mut moves {
        if route.season + 1 == layout.shape.seasons {
            for (_, share) in route.share.iter_mut() {
                share.copy_within(1.., 0);
            }
        }
    }
    moves
}
