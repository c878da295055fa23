//! The stock's calendar: its seasons, and when it spawns and settles.

use super::value::{Settings, Value, joined, summing_to_one};
use super::writer::Writer;
use crate::import::assessment::Calendar;
use crate::import::digits::{constant, same};
use crate::import::grid::Axis;

/// Those that differ from their defaults.
pub fn settings(writer: &Writer) -> Settings {
    let assessment = writer.assessment;
    let lengths = lengths(&assessment.calendar.seasons);
    let mut settings = Settings::new();

    settings.extend(seasons(writer, &lengths).map(|value| ("seasons", value)));
    settings.extend(spawning(&assessment.calendar, &lengths));
    settings.extend(settlement_time(writer, &lengths).map(|value| ("settlement_time", value)));

    if assessment.recruit_lag != *assessment.ages.start() {
        settings.push(("recruit_lag", Value::plain(assessment.recruit_lag as f64)));
    }
    settings
}

/// A list of names where they are of one length, and none for an annual stock.
fn seasons(writer: &Writer, lengths: &[f64]) -> Option<Value> {
    if constant(lengths).is_none() {
        let shares = writer.entries(Axis::Season, |season| Value::percent(lengths[season]));
        return Some(Value::Map(shares));
    }

    let names = joined(writer.names.seasons.clone());
    (lengths.len() > 1).then(|| Value::Text(format!("[{names}]")))
}

fn spawning(calendar: &Calendar, lengths: &[f64]) -> Settings {
    let season = calendar.spawning_season;
    let time = start(lengths, season) + calendar.spawning_within * lengths[season];
    let mut settings = Settings::new();

    if time > 0.0 {
        settings.push(("spawning_time", Value::plain(time)));
    }

    if !same(calendar.mortality_before_spawning, calendar.spawning_within) {
        let share = Value::percent(calendar.mortality_before_spawning);
        settings.push(("m_before_spawning", share.clone()));
        settings.push(("f_before_spawning", share));
    }
    settings
}

/// None where every growth group settles as it enters the first age.
fn settlement_time(writer: &Writer, lengths: &[f64]) -> Option<Value> {
    let times: Vec<f64> = (writer.assessment.groups.iter())
        .map(|group| group.years_to_settlement as f64 + start(lengths, group.settlement_season))
        .collect();

    // In full, since six digits can leave a time above 1 short of its season.
    let entries = writer.entries(Axis::Group, |group| Value::exact(times[group]));
    (times.iter().any(|&time| time > 0.0)).then(|| Value::keyed(entries))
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
