//! Which of a request's quantities its default tables and charts show.

use std::collections::HashSet;

use crate::ir::{Axis, Quantity, Series, Shown};
use crate::results::{Column, RequestResults};

/// A request that lacks any of these totals has chosen its quantities with `keep`.
const GIVEN_WITHOUT_KEEP: [&str; 5] =
    ["landings", "released_alive_n", "recruits", "biomass", "spr"];

/// The `let` values, then what `keep` names or, without it, the `usual` totals and what the
/// question names.
pub fn headline(request: &RequestResults, columns: &[Column], usual: &[&str]) -> Vec<Shown> {
    let (standard, mut chosen): (Vec<_>, Vec<_>) = series_of(columns)
        .into_iter()
        .partition(|series| is_standard(series));
    let paths: Vec<_> = standard.iter().map(|series| shown(series).path()).collect();

    let has_keep = !GIVEN_WITHOUT_KEEP
        .iter()
        .all(|name| paths.iter().any(|path| path == name));
    if has_keep {
        return chosen.into_iter().chain(standard).map(shown).collect();
    }

    let question = request.heading.question.to_lowercase();
    let asked =
        question.split(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.'));
    for name in usual.iter().copied().chain(asked) {
        if let Some(index) = paths.iter().position(|path| path.to_lowercase() == name)
            && !chosen.contains(&standard[index])
        {
            chosen.push(standard[index]);
        }
    }

    chosen.into_iter().map(shown).collect()
}

/// Every total, with the `let` values first.
pub fn totals(columns: &[Column]) -> Vec<Shown> {
    let mut totals = series_of(columns);
    totals.retain(|series| series.area.is_empty() && series.fleet.is_empty());
    totals.sort_by_key(|series| Quantity::is_established(&series.quantity));
    totals.into_iter().map(shown).collect()
}

/// The quantities given for each area or fleet. Where there are many, only the `usual` ones.
pub fn by_part(columns: &[Column], part: &Axis, usual: Option<&[&str]>) -> Vec<Shown> {
    let mut names: Vec<&str> = Vec::new();
    for Column { series, .. } in columns {
        let part_name = match part {
            Axis::Area => &series.area,
            _ => &series.fleet,
        };
        if !part_name.is_empty()
            && series.age.is_none()
            && !names.contains(&series.quantity.as_str())
        {
            names.push(&series.quantity);
        }
    }

    if let Some(usual) = usual
        && names.len() > usual.len()
    {
        names.retain(|name| usual.contains(name));
    }

    names.into_iter().map(quantity).collect()
}

/// Each value that is given by age. The lists above leave them out.
pub fn by_age(columns: &[Column]) -> Vec<Shown> {
    let mut values = Vec::new();

    for column in columns.iter().filter(|own| own.series.age.is_some()) {
        let value = shown(&column.series);
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

/// The total, or where a view has areas or fleets, the value for each.
pub fn quantity(name: &str) -> Shown {
    Shown {
        quantity: name.to_owned(),
        ..Shown::default()
    }
}

fn is_standard(series: &Series) -> bool {
    Quantity::STANDARD
        .iter()
        .any(|&(name, _)| name == series.quantity)
}

fn series_of(columns: &[Column]) -> Vec<&Series> {
    let mut seen = HashSet::new();
    columns
        .iter()
        .map(|column| &column.series)
        .filter(|&series| series.age.is_none() && seen.insert(series))
        .collect()
}

fn shown(series: &Series) -> Shown {
    Shown {
        area: Some(series.area.clone()),
        fleet: Some(series.fleet.clone()),
        ..quantity(&series.quantity)
    }
}
