//! Lengths at age, length bins and the weight of a length.

use std::collections::HashMap;

use super::document::{Section, Table, number, words};
use super::layout::Layout;
use super::tables::Report;
use super::yearly::{Key, Yearly};
use crate::import::assessment::{ByAge, Growth};
use crate::import::digits::{ROUNDING, all_same, combine, shortest, within};
use crate::import::grid::{BY_MORPH, BY_SEASON_AND_MORPH, Grid, Place};
use crate::limits;
use crate::model::Allometry;

/// The names of each sex's column of weights in BIOLOGY.
pub const WEIGHT_COLUMNS: [&[&str]; 2] = [&["Wt_len_F", "Wt_F", "Wt_len"], &["Wt_len_M", "Wt_M"]];

#[derive(Clone)]
pub struct GrowthTables<'a> {
    /// As in AGE_LENGTH_KEY, which is printed for one year only, and does not say which.
    pub printed: Growth,
    /// Mean lengths at mid-season.
    means: Yearly<'a>,
    /// Whether the spread is a standard deviation, which stays when the mean changes, or a CV.
    fixed_sd: bool,
}

impl<'a> GrowthTables<'a> {
    /// None where the report has no lengths that a normal spread and an allometric weight describe.
    pub fn read(report: &Report<'a>) -> Option<Self> {
        let layout = &report.layout;
        let key = report.document.section("AGE_LENGTH_KEY")?;
        if layout.empirical_weights || key.mentions("Lognormal") {
            return None;
        }

        let biology = report.document.section("BIOLOGY")?;
        let biology = biology.table(&["GP Bin", "Bin"]).ok()?;
        let lower_edges = lower_edges(&biology, report)?;
        let weight = weight_relations(&biology, layout)?;

        let middle = middle_subseason(key);
        let title = report.document.section("Biology_at_age*");

        Some(Self {
            printed: Growth {
                lower_edges,
                mean: key_summary(key, middle, "mean", layout)?,
                sd: key_summary(key, middle, "sdsize", layout)?,
                weight,
            },
            means: mean_lengths(report, middle).unwrap_or_default(),
            fixed_sd: title.is_some_and(|title| title.mentions("with_SD=")),
        })
    }

    /// The same, taking the key's standard deviations to belong to the mean lengths of `year`.
    /// Where growth changes in the forecast, the key has the end year's means above the spread of
    /// the last year that was worked out.
    pub fn with_spread_of(&self, year: i32) -> Option<Self> {
        let printed = Growth {
            sd: self.printed.sd.clone(),
            ..self.changed_in(year)?
        };
        Some(Self {
            printed,
            ..self.clone()
        })
    }

    /// The growth that MEAN_SIZE_TIMESERIES gives for `year`, where that is not the printed one.
    pub fn changed_in(&self, year: i32) -> Option<Growth> {
        let printed = &self.printed;
        let mean = printed
            .mean
            .map_all(|place, _| self.means.filled(Key::at(place), year))?;

        let is_printed = mean
            .iter()
            .all(|(place, means)| all_same(means, &printed.mean[place]));
        if is_printed || mean.values().flatten().any(|&mean| mean <= 0.0) {
            return None;
        }

        let sd = printed.sd.map(|place, sd| {
            if self.fixed_sd {
                return sd.clone();
            }
            let stretch = combine(&mean[place], &printed.mean[place], |new, old| new / old);
            combine(sd, &stretch, |sd, stretch| sd * stretch)
        });
        Some(Growth {
            mean,
            sd,
            ..printed.clone()
        })
    }
}

/// None unless they rise, and are those of the tables by length.
fn lower_edges(biology: &Table, report: &Report) -> Option<Vec<f64>> {
    let edges = column(biology, 0, &["Low", "Len_lo"])?;
    let is_usable = (2..=limits::IMPORTED_LENGTH_BINS).contains(&edges.len())
        && edges.is_sorted_by(|a, b| a < b)
        && [0, edges.len()].contains(&report.by_length.width());

    is_usable.then_some(edges)
}

/// By morph.
fn weight_relations(biology: &Table, layout: &Layout) -> Option<Grid<Allometry>> {
    let midpoints = column(biology, 0, &["Mean_Size", "Len_mean"])?;

    layout.shape.full_grid(BY_MORPH, |place| {
        let pattern = layout.groups[place.group].kind.pattern;
        let weights = column(biology, pattern, WEIGHT_COLUMNS[place.sex])?;
        fit_allometry(&midpoints, &weights)
    })
}

/// One growth pattern's part of a column of BIOLOGY.
fn column(table: &Table, pattern: usize, names: &[&str]) -> Option<Vec<f64>> {
    let column = table.find(names)?;
    let pattern_column = table.find(&["GP"]);

    let rows = table
        .rows()
        .filter(|row| row.index_or_first(pattern_column) == Some(pattern));
    rows.map(|row| row.number(column)).collect()
}

/// What a line such as `Seas: 1 Sub_Seas: 2 Morph: 1` announces, each counted from 0.
struct KeyBlock {
    season: usize,
    subseason: usize,
    morph: usize,
}

impl KeyBlock {
    fn opened_by(line: &str) -> Option<Self> {
        if !line.trim_start().starts_with("Seas:") {
            return None;
        }
        Some(Self {
            season: index_after(line, "Seas:")?,
            // Early 3.24 has only mid-season.
            subseason: index_after(line, "Sub_Seas:").unwrap_or(0),
            morph: index_after(line, "Morph:")?,
        })
    }
}

fn index_after(line: &str, label: &str) -> Option<usize> {
    let word = words(line).skip_while(|&word| word != label).nth(1)?;
    word.parse::<usize>().ok()?.checked_sub(1)
}

/// The one that starts at mid-season.
fn middle_subseason(key: Section) -> usize {
    let blocks = key.lines().filter_map(KeyBlock::opened_by);
    blocks
        .map(|block| block.subseason)
        .max()
        .unwrap_or(0)
        .div_ceil(2)
}

/// The `mean` or `sdsize` line that closes each block, by season and morph.
fn key_summary(key: Section, subseason: usize, name: &str, layout: &Layout) -> Option<Grid<ByAge>> {
    let mut lines = HashMap::new();
    let mut open = None;

    for line in key.lines() {
        if let Some(block) = KeyBlock::opened_by(line) {
            let morph = layout
                .morph(block.morph)
                .filter(|_| block.subseason == subseason);
            open = morph.map(|morph| Place {
                season: block.season,
                ..morph
            });
        } else if let Some(place) = open.take_if(|_| words(line).next() == Some(name)) {
            lines.entry(place).or_insert(line);
        }
    }

    layout.shape.full_grid(BY_SEASON_AND_MORPH, |place| {
        let values: ByAge = words(lines.get(&place)?)
            .skip(1)
            .map(number)
            .collect::<Option<_>>()?;
        (values.len() == layout.ages && values.iter().all(|&value| value > 0.0)).then_some(values)
    })
}

fn mean_lengths<'a>(report: &Report<'a>, subseason: usize) -> Option<Yearly<'a>> {
    let table = report.document.table("MEAN_SIZE_TIMESERIES", "Morph")?;
    let (column, middle) = match table.find(&["SubSeas"]) {
        Some(column) => (column, (subseason + 1).to_string()),
        None => (table.find(&["Beg/Mid"])?, "1".to_owned()),
    };

    let means = Yearly::by_age(
        &table,
        &report.layout,
        |_| BY_SEASON_AND_MORPH,
        |row| row.is(column, &middle).then_some(""),
    );
    means.ok()
}

/// Least squares on ln W = ln a + b·ln L, cut back to the fewest digits that give every weight.
fn fit_allometry(lengths: &[f64], weights: &[f64]) -> Option<Allometry> {
    let x: Vec<f64> = lengths.iter().copied().map(libm::log).collect();
    let y: Vec<f64> = weights.iter().copied().map(libm::log).collect();
    let (x_mean, y_mean) = (mean(&x), mean(&y));

    let covariance = mean(&combine(&x, &y, |x, y| (x - x_mean) * (y - y_mean)));
    let variance = mean(&combine(&x, &x, |x, _| (x - x_mean).powi(2)));

    let factor_for = |b: f64| {
        shortest(libm::exp(y_mean - b * x_mean), |a| {
            gives_weights(Allometry { a, b, per: 1.0 }, lengths, weights)
        })
    };
    let b = shortest(covariance / variance, |b| factor_for(b).is_some())?;

    Some(Allometry {
        a: factor_for(b)?,
        b,
        per: 1.0,
    })
}

fn gives_weights(relation: Allometry, lengths: &[f64], weights: &[f64]) -> bool {
    (lengths.iter().zip(weights))
        .all(|(&length, &weight)| within(relation.weight(length), weight, ROUNDING / 2.0))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weight_relation_is_recovered_from_rounded_weights() {
        // 1.25e-5 × L^3.04, to six digits.
        let fitted =
            fit_allometry(&[11.0, 35.0, 87.0], &[0.018_312_3, 0.617_841, 9.841_21]).unwrap();
        assert_eq!((fitted.a, fitted.b), (1.25e-5, 3.04));
    }

    #[test]
    fn weights_that_follow_no_power_law_are_not_fitted() {
        assert!(fit_allometry(&[10.0, 20.0, 30.0], &[1.0, 8.0, 20.0]).is_none());
        assert!(fit_allometry(&[10.0, 20.0], &[0.0, 8.0]).is_none());
    }
}
