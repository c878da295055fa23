//! The seasons and the time of spawning, from DEFINITIONS.

use super::document::{Section, damaged, number};
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{BySeason, Calendar};
use crate::import::digits::{same, scaled};
use crate::limits;

/// The labels of the time of spawning within its season: to 3.30.22, and since.
const SHARE_OF_SEASON: &str = "Spawn_timing_in_season";
const SHARE_OF_YEAR: &str = "spawntiming as frac. of year";

/// Version 3.24, which lists `fleet_area`, has no need to: it spawns as a season starts.
pub fn states_spawning_time(definitions: Section) -> bool {
    let labels = [SHARE_OF_SEASON, SHARE_OF_YEAR, "fleet_area"];
    labels
        .iter()
        .any(|label| definitions.labelled(label).is_some())
}

/// How long the model's year is in real years: a quarter in many tuna models.
pub fn year_length(definitions: Section) -> Result<f64, Diagnostic> {
    let total: f64 = durations(definitions)?.iter().sum();
    Ok(if same(total, 1.0) { 1.0 } else { total })
}

pub fn read(definitions: Section, spawning_season: usize) -> Result<Calendar, Diagnostic> {
    let durations = durations(definitions)?;
    let Some(duration) = durations.get(spawning_season) else {
        return Err(damaged("TIME_SERIES", "has more seasons than DEFINITIONS"));
    };

    // Spawners are discounted by e^(−τ·Z) with Z per real year, even by the versions whose τ is a
    // share of the season.
    let share_of_season = definitions.labelled_number(SHARE_OF_SEASON);
    let share_of_year = definitions.labelled_number(SHARE_OF_YEAR);
    let tau = share_of_season.or(share_of_year).unwrap_or(0.0);

    Ok(Calendar {
        seasons: scaled(&durations, 1.0 / durations.iter().sum::<f64>()),
        spawning_season,
        spawning_within: share_of_season.unwrap_or(tau / duration),
        mortality_before_spawning: tau / duration,
    })
}

/// In real years.
fn durations(definitions: Section) -> Result<BySeason, Diagnostic> {
    let count = definitions.labelled_number("N_seasons").unwrap_or(1.0) as usize;
    if count > limits::SEASONS {
        return Err(Diagnostic::error(format!(
            "cannot import a model with {count} seasons: the limit is {}",
            limits::SEASONS
        )));
    }

    let stated = definitions
        .labelled("Season_Durations")
        .unwrap_or(vec!["1"]);
    let durations: BySeason = stated.into_iter().map_while(number).collect();
    if count == 0 || durations.len() != count || durations.iter().any(|&years| years < 1e-4) {
        let fault = format!("does not give the lengths of {count} seasons");
        return Err(damaged("DEFINITIONS", fault));
    }
    Ok(durations)
}
