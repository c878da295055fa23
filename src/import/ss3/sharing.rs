//! The forecast's caps and its allocation.

use std::ops::RangeInclusive;

use super::forecast_settings::{ForecastSettings, given_for};
use super::layout::Layout;
use super::passes::Step;
use crate::import::assessment::forecast_rules::{AllocationGroup, Sharing};
use crate::import::digits::{combine, within};
use crate::limits;

/// None where there are none, or they start after the forecast. `factors` gives, for a year, what a
/// buffer multiplies each fleet's catch by.
pub fn read(
    settings: &ForecastSettings,
    layout: &Layout,
    forecast_file: &str,
    factors: impl Fn(i32) -> Vec<f64>,
    notes: &mut Vec<String>,
) -> Option<Sharing> {
    settings.passes.with_rules()?;

    let of_fleets = settings.list("Cap_totalcatch_by_fleet");
    let of_areas = settings.list("Cap_totalcatch_by_area");
    let fleet_caps: Vec<_> = layout
        .fleets
        .iter()
        .map(|own| cap(&of_fleets, own.number))
        .collect();
    let area_caps: Vec<_> = (0..layout.shape.areas)
        .map(|area| cap(&of_areas, area))
        .collect();

    let members = members(settings, layout);
    if members.is_empty() && fleet_caps.iter().chain(&area_caps).all(Option::is_none) {
        return None;
    }

    let stated = given_for(forecast_file, "FirstYear");
    let Some(first_year) = stated.or_else(|| first_year_seen(settings, layout, factors)) else {
        let note = "The report lists caps or an allocation that change no catch in its forecast. \
                    They are left out, since only forecast.ss says when they start.";
        notes.push(note.to_owned());
        return None;
    };

    let first_year = first_year.max(layout.start_year());
    (first_year <= layout.last_year()).then(|| Sharing {
        first_year,
        fleet_caps,
        area_caps,
        groups: groups(members, settings, first_year..=layout.last_year()),
    })
}

fn cap(caps: &[f64], index: usize) -> Option<f64> {
    caps.get(index).copied().filter(|&cap| cap > 0.0)
}

/// Each group's place among the shares, and its fleets. One group alone has nothing to share.
fn members(settings: &ForecastSettings, layout: &Layout) -> Vec<(usize, Vec<usize>)> {
    let assigned = settings.list("Assign_fleets_to_allocation_groups");
    let mut groups = Vec::new();

    for group in 0..assigned.len().min(limits::FLEETS) {
        let is_in = |&fleet: &usize| {
            assigned.get(layout.fleets[fleet].number) == Some(&(group as f64 + 1.0))
        };
        let fleets: Vec<usize> = (0..layout.fleets.len()).filter(is_in).collect();
        groups.extend((!fleets.is_empty()).then_some((group, fleets)));
    }

    if groups.len() < 2 {
        groups.clear();
    }
    groups
}

fn groups(
    members: Vec<(usize, Vec<usize>)>,
    settings: &ForecastSettings,
    years: RangeInclusive<i32>,
) -> Vec<AllocationGroup> {
    let by_year: Vec<Vec<f64>> = years.map(|year| settings.shares_in(year)).collect();
    let mut groups = Vec::new();

    for (group, fleets) in members {
        let share_of =
            |shares: &Vec<f64>| shares.get(group).unwrap_or(&0.0) / shares.iter().sum::<f64>();
        let share = by_year.iter().map(share_of).collect();
        groups.push(AllocationGroup { fleets, share });
    }
    groups
}

/// The first in which some fleet took another catch than the control rule and the inputs gave it.
fn first_year_seen(
    settings: &ForecastSettings,
    layout: &Layout,
    factors: impl Fn(i32) -> Vec<f64>,
) -> Option<i32> {
    let pass = settings.passes.with_rules()?;

    layout.years.clone().find(|&year| {
        let catches = |step| {
            pass.annual(year, step, settings.currency(), layout)
                .unwrap_or_default()
        };
        let given = combine(&catches(Step::ByRule), &factors(year), |catch, factor| {
            catch * factor
        });

        given
            .into_iter()
            .zip(catches(Step::Taken))
            .any(|(given, taken)| !within(given, taken, 1e-3))
    })
}
