//! Where and when recruits enter: their lag, their shares, and those still to settle at the start.
//!
//! Stock Synthesis puts fish that settle w years into a season at its start, as R·share·e^(M·w).
//! The stock counts them so too, which makes its R0 larger than the report's.

use super::document::{Table, damaged};
use super::groups::KindColumns;
use super::layout::Layout;
use super::tables::Report;
use crate::diagnostic::Diagnostic;
use crate::import::assessment::{Biology, ByAge};
use crate::import::digits::within;
use crate::import::grid::{Axis, BY_COMPARTMENT, BY_MORPH, FEMALE, Grid, Place};

/// A settlement month can lie this many "years" on, where those are quarters.
const LONGEST_WAIT: usize = 4;

/// Versions differ in the lag that they make of a settlement's month and age. The true one is that
/// at which a group's settlers are a steady share of the recruits, where any is.
pub fn correct_lags(report: &mut Report) {
    for group in 0..report.layout.groups.len() {
        let settlement = report.layout.groups[group].settlement;
        let mut lags = [settlement.lag]
            .into_iter()
            .chain(0..=settlement.age + LONGEST_WAIT);

        if let Some(lag) = lags.find(|&lag| has_steady_share(report, group, lag)) {
            report.layout.groups[group].settlement.lag = lag;
        }
    }
}

fn has_steady_share(report: &Report, group: usize, lag: usize) -> bool {
    let compartments = report.layout.shape.places(BY_COMPARTMENT);
    let compartments: Vec<Place> = compartments.filter(|place| place.group == group).collect();
    let mut shares = Vec::new();

    for year in report.layout.first_year..=report.series.end_year - lag as i32 {
        let Some(spawning) = report.spawnings.years.get(&year) else {
            return false;
        };
        let settlers = compartments
            .iter()
            .filter_map(|&place| report.settlers(place, year + lag as i32));
        shares.push(settlers.sum::<f64>() / spawning.realised);
    }
    shares.len() > LONGEST_WAIT && shares.iter().all(|&share| within(share, shares[0], 1e-4))
}

/// The shares of the year class that enters the stock in `year`, or of the nearest that the
/// forecast spawned. They come from the numbers, since RECRUITMENT_DIST can differ from them.
pub fn forecast_shares(report: &Report, year: i32) -> Result<Grid<f64>, Diagnostic> {
    let layout = &report.layout;
    let lags = layout
        .groups
        .iter()
        .map(|group| group.settlement.lag as i32);
    let last_whole_class = layout.last_year() - lags.max().unwrap_or(0);

    let spawned = year - layout.recruit_lag() as i32;
    let spawned = spawned.max(layout.start_year()).min(last_whole_class);
    shares(report, year, |place| {
        spawned + layout.groups[place.group].settlement.lag as i32
    })
}

pub fn virgin_shares(report: &Report) -> Result<Grid<f64>, Diagnostic> {
    let year = report.layout.virgin_year();
    shares(report, year, |_| year)
}

fn shares(
    report: &Report,
    year: i32,
    settles_in: impl Fn(Place) -> i32,
) -> Result<Grid<f64>, Diagnostic> {
    let shape = report.layout.shape;
    let settlers = shape.full_grid(BY_COMPARTMENT, |place| {
        report.settlers(place, settles_in(place))
    });

    let shares = settlers.and_then(|settlers| settlers.shares());
    shares.ok_or_else(|| damaged("NUMBERS_AT_AGE", format!("has no recruits in {year}")))
}

/// e^(M·w), with the M of the place's season.
fn skipped_mortality(layout: &Layout, mortality: &Grid<ByAge>, place: Place) -> f64 {
    let settlement = layout.groups[place.group].settlement;
    libm::exp(mortality[place][settlement.age] * settlement.delay / layout.year_length)
}

/// A forecast takes M from the spawning season, and an equilibrium from that of settlement.
pub fn recruits_per_settler(
    layout: &Layout,
    shares: &Grid<f64>,
    mortality: &Grid<ByAge>,
    in_season: fn(&Layout, Place) -> Place,
) -> f64 {
    let mut settlers = 0.0;
    for (place, share) in shares.iter() {
        settlers += share / skipped_mortality(layout, mortality, in_season(layout, place));
    }
    1.0 / settlers
}

/// As averaged for the benchmarks. The table has no platoons and may have no males, so those keep
/// the proportions of the `forecast`.
pub fn benchmark_shares(
    report: &Report,
    forecast: &Biology,
    mortality: &Grid<ByAge>,
) -> Option<Grid<f64>> {
    let layout = &report.layout;
    let table = report.document.table("RECRUITMENT_DIST_Bmark", "Settle#");
    let table = table.or_else(|| {
        report
            .document
            .table("RECRUITMENT_DIST_BENCHMARK*", "G_pattern")
    })?;
    let females = stated_females(layout, &table)?;

    let settlers = forecast.recruit_share.map(|place, share| {
        share
            / skipped_mortality(
                layout,
                &forecast.natural_mortality,
                layout.at_spawning(place),
            )
    });
    let by_morph = settlers.totals(BY_MORPH);

    let recruits = settlers.map(|place, _| {
        let skipped = skipped_mortality(layout, mortality, layout.at_settlement(place));
        let ratio = per_female(layout, &settlers, place).or(per_female(layout, &by_morph, place));
        females[place] * ratio.unwrap_or(0.0) * skipped
    });
    recruits.shares()
}

/// A compartment's settlers over the females of all the platoons that settle with them.
fn per_female(layout: &Layout, shares: &Grid<f64>, place: Place) -> Option<f64> {
    let mut females = 0.0;
    for (group, other) in layout.groups.iter().enumerate() {
        if other.kind.is_platoon_of(layout.groups[place.group].kind) {
            females += shares[Place {
                group,
                sex: FEMALE,
                ..place
            }];
        }
    }
    (females > 0.0).then(|| shares[place] / females)
}

/// By area and growth group, with each platoon given the whole of its kind's share.
fn stated_females(layout: &Layout, table: &Table) -> Option<Grid<f64>> {
    let columns = KindColumns::of(table);
    let area = table.find(&["Area"])?;
    let share = table.find(&["Frac/sex", "recr_dist_F", "Value"])?;
    // Only the table of version 3.24 has rows for males, and it calls the birth season `Seas`.
    let sex = table.find(&["Gender", "Sex"]);
    let birth_season = sex.and(table.find(&["Seas"]));

    let mut females = layout.shape.grid(&[Axis::Area, Axis::Group], |_| 0.0);
    for row in table.rows().filter(|row| row.index(0).is_some()) {
        if row.index_or_first(sex)? != FEMALE {
            continue;
        }
        let mut kind = columns.kind(&row)?;
        if let Some(column) = birth_season {
            kind.timing = row.index(column)?;
        }

        for (place, total) in females.iter_mut() {
            if place.area == row.index(area)? && kind.is_platoon_of(layout.groups[place.group].kind)
            {
                *total += row.number(share)?;
            }
        }
    }
    Some(females)
}

/// By compartment, at the stock's ages, with the fish that have yet to settle. The `biology` shares
/// out those that do so after the report ends.
pub fn starting_numbers(report: &Report, biology: &Biology) -> Result<Grid<Vec<f64>>, Diagnostic> {
    let layout = &report.layout;
    let start = layout.start_year();
    let january = report.numbers(start)?;

    let numbers = layout.shape.full_grid(BY_COMPARTMENT, |place| {
        let settlement = layout.groups[place.group].settlement;
        let mut numbers = Vec::new();

        for stock_age in layout.stock_ages() {
            let age = stock_age as isize - layout.age_shift(place.group);

            numbers.push(match u16::try_from(settlement.age as isize - age) {
                Ok(wait) => settlers_in(report, biology, place, start + i32::from(wait))?,
                Err(_) => january[place].get(age as usize).copied().unwrap_or(0.0),
            });
        }
        Some(numbers)
    });
    numbers.ok_or_else(|| damaged("SPAWN_RECRUIT", format!("lacks recruits for {start}")))
}

/// As printed, or else the compartment's share of the recruits of their spawning.
fn settlers_in(report: &Report, biology: &Biology, place: Place, year: i32) -> Option<f64> {
    let layout = &report.layout;
    if let Some(printed) = report.settlers(place, year)
        && year <= layout.last_year()
    {
        return Some(printed);
    }

    let spawned = year - layout.groups[place.group].settlement.lag as i32;
    let recruits = report.spawnings.years.get(&spawned)?.realised;

    Some(recruits * biology.recruits_per_settler * biology.recruit_share[place])
}
