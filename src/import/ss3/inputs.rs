//! The catches and F that the forecast was given.
//!
//! Its tables mark which fleets had one, and print every measure of what they took. Only
//! forecast.ss says which measure was given.

use super::document::Row;
use super::layout::Layout;
use super::passes::{Fished, Pass, Step};
use crate::import::assessment::forecast_rules::{Basis, Input};
use crate::import::digits::{round, shortest, within};

/// Where two are alike, the first is taken.
const BASES: [Basis; 5] = [
    Basis::DeadCatch,
    Basis::Landings,
    Basis::DeadCatchN,
    Basis::LandingsN,
    Basis::F,
];
/// A forecast's catches are as a rule all dead catch, or all landings.
const USUAL_BASES: [&[Basis]; 2] = [
    &[Basis::DeadCatch, Basis::DeadCatchN, Basis::F],
    &[Basis::Landings, Basis::LandingsN, Basis::F],
];
/// How near the search for F comes to a catch, at worst.
const MET: f64 = 1e-3;
/// How near it usually comes, with the rounding of what is printed.
const PRINTED: f64 = 2e-6;

/// What the search can leave of a tiny catch, in tonnes or thousands of fish.
const LEFT_OVER: f64 = 1.5e-6;

/// One fleet's fishing in a season for which it had an input.
struct Marked {
    year: i32,
    season: usize,
    fished: Fished,
}

/// By fleet, then by year and season. `forecast_file` is the text of forecast.ss, or empty.
pub fn read(
    pass: &Pass,
    layout: &Layout,
    forecast_file: &str,
    notes: &mut Vec<String>,
) -> Vec<Input> {
    let lines: Vec<Row> = forecast_file.lines().map(Row::new).collect();
    let mut inputs = Vec::new();
    let mut inferred = false;

    let by_fleet: Vec<_> = (0..layout.fleets.len())
        .map(|fleet| marked(pass, layout, fleet))
        .collect();
    let digits_in = |bases: &&[Basis]| {
        by_fleet
            .iter()
            .map(|own| roundest(own, bases).1)
            .sum::<usize>()
    };
    let bases = USUAL_BASES
        .into_iter()
        .min_by_key(digits_in)
        .unwrap_or(&BASES);

    for (fleet, marked) in by_fleet.iter().enumerate() {
        let (entry, (likeliest, _)) = (&layout.fleets[fleet], roundest(marked, bases));

        for own in marked {
            let stated = stated(&lines, own, entry.number, layout);
            inferred |= stated.is_none() && is_ambiguous(&own.fished);

            let (basis, amount) = stated.unwrap_or((likeliest, tidy(&own.fished, likeliest)));
            inputs.push(Input {
                fleet,
                season: own.season,
                year: own.year,
                basis,
                amount,
            });
        }
    }

    if inferred {
        let note = "The report does not say whether an input was dead catch, landings or F, in \
                    weight or numbers, so the roundest is taken. The run's own forecast.ss would \
                    say.";
        notes.push(note.to_owned());
    }
    inputs
}

fn marked(pass: &Pass, layout: &Layout, fleet: usize) -> Vec<Marked> {
    let mut marked = Vec::new();

    for year in layout.years.clone() {
        for season in 0..layout.shape.seasons {
            let fished = pass
                .season(year, Step::ByRule, season)
                .map(|own| own.fleets[fleet]);
            let fished = fished.filter(|own| own.has_input);
            marked.extend(fished.map(|fished| Marked {
                year,
                season,
                fished,
            }));
        }
    }
    marked
}

/// From a line of year, season, fleet and amount, if some measure of the fishing has that amount.
fn stated(lines: &[Row], marked: &Marked, number: usize, layout: &Layout) -> Option<(Basis, f64)> {
    let is_its_line = |row: &&Row| {
        row.year(0) == Some(marked.year)
            && row.index(1) == Some(marked.season)
            && row.index(2) == Some(number)
    };
    let given = lines.iter().rfind(is_its_line)?.number(3)?;

    let amount_in = |basis| match basis {
        Basis::F => layout.rate_of(given, marked.season),
        _ => given,
    };
    let gap = |basis| (amount_in(basis) - marked.fished.amount(basis)).abs();

    let nearest = BASES
        .into_iter()
        .min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    let amount = amount_in(nearest);
    within(amount, marked.fished.amount(nearest), MET).then_some((nearest, amount))
}

/// The one of the `bases` in which a fleet's inputs take the fewest digits to write, and how many.
fn roundest(marked: &[Marked], bases: &[Basis]) -> (Basis, usize) {
    let mut counts = Vec::new();

    for &basis in bases {
        let mut amounts: Vec<f64> = marked.iter().map(|own| tidy(&own.fished, basis)).collect();
        amounts.dedup();

        // Landings of nothing say nothing of a fleet that discards all its catch.
        let is_blind = |own: &Marked| own.fished.amount(basis) == 0.0 && is_ambiguous(&own.fished);
        if !marked.iter().any(is_blind) {
            counts.push((basis, amounts.into_iter().map(digits).sum()));
        }
    }

    counts
        .into_iter()
        .min_by_key(|&(_, count)| count)
        .unwrap_or((Basis::F, 0))
}

/// A closed fleet has nothing by any measure.
fn is_ambiguous(fished: &Fished) -> bool {
    fished.amount(Basis::F) > 0.0
}

/// Without the noise of the search for F, and of printing.
fn tidy(fished: &Fished, basis: Basis) -> f64 {
    let amount = fished.amount(basis);
    let noise = PRINTED * amount + if basis == Basis::F { 0.0 } else { LEFT_OVER };

    shortest(amount, |short| (short - amount).abs() <= noise).unwrap_or(amount)
}

/// Significant ones.
fn digits(amount: f64) -> usize {
    (1..8)
        .find(|&count| round(amount, count) == amount)
        .unwrap_or(8)
}
