//! The stock's calendar: its seasons, and when it spawns and settles.

use super::value::{Settings, Value, joined, summing_to_one};
use super::writer::Writer;
use crate::import::digits::{constant, same};
use crate::import::grid::Axis;

/// Those that differ from their defaults.
pub fn settings(writer: &Writer) -> Settings {
    let assessment = writer.assessment;
    let calendar = &assessment.calendar;
    let lengths = lengths(&calendar.seasons);
    let mut settings = Settings::new();

    if constant(&lengths).is_none() {
        let shares = writer.entries(Axis::Season, |season| Value::percent(lengths[season]));
        settings.push(("seasons", Value::Map(shares)));
    } else if lengths.len() > 1 {
        let names = joined(writer.names.seasons.clone());
        settings.push(("seasons", Value::Text(format!("[{names}]"))));
    }

    let season = calendar.spawning_season;
    let spawning_time = start(&lengths, season) + calendar.spawning_within * lengths[season];
    if spawning_time > 0.0 {
        settings.push(("spawning_time", Value::plain(spawning_time)));
    }
    if !same(calendar.mortality_before_spawning, calendar.spawning_within) {
        let share = Value::percent(calendar.mortality_before_spawning);
        settings.push(("m_before_spawning", share.clone()));
        settings.push(("f_before_spawning", share));
    }

    let mut settlement_times = Vec::new();
    for group in &assessment.groups {
        let time = group.years_to_settlement as f64 + start(&lengths, group.settlement_season);
        settlement_times.push(time);
    }
    if settlement_times.iter().any(|&time| time > 0.0) {
        // In full, since six digits can leave a time above 1 short of its season.
        let times = writer.entries(Axis::Group, |group| Value::exact(settlement_times[group]));
        settings.push(("settlement_time", Value::keyed(times)));
    }
    if assessment.recruit_lag != *assessment.ages.start() {
        settings.push(("recruit_lag", Value::plain(assessment.recruit_lag as f64)));
    }
    settings
}

/// As they will be read.
fn lengths(seasons: &[f64]) -> Vec<f64> {
    match constant(seasons) {
        Some(_) => vec![1.0 / seasons.len() as f64; seasons.len()],
        None => summing_to_one(seasons),
    }
}

/// In millionths of a year, and never before the true start.
fn start(lengths: &[f64], season: usize) -> f64 {
    let millionths = 1e6 * lengths[..season].iter().sum::<f64>();
    (millionths - 1e-3).ceil().abs() / 1e6
}
