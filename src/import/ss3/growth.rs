//! Lengths at age, length bins and the weight of a length.

use super::document::{Section, Table, number, words};
use super::tables::Report;
use super::yearly::Yearly;
use crate::import::assessment::{ByAge, BySex, Growth};
use crate::import::digits::{ROUNDING, all_same, combine, shortest, within};
use crate::limits;
use crate::model::Allometry;

#[derive(Clone)]
pub struct GrowthTables<'a> {
    /// As in AGE_LENGTH_KEY, which is printed for one year only, and does not say which.
    pub printed: Growth,
    /// Mean lengths at mid-year, by morph.
    means: Yearly<'a>,
    morphs: Vec<usize>,
    /// Whether the spread is a standard deviation, which stays when the mean changes; otherwise it is a CV.
    fixed_sd: bool,
}

impl<'a> GrowthTables<'a> {
    /// None where the report has no lengths, or none that a normal spread and an allometric weight describe.
    pub fn read(report: &Report<'a>) -> Option<Self> {
        let key = report
            .document
            .section("AGE_LENGTH_KEY")
            .filter(|key| !key.mentions("Lognormal"))?;
        let biology = report
            .document
            .section("BIOLOGY")?
            .table(&["GP Bin", "Bin"])
            .ok()?;
        let lower_edges = column(&biology, &["Low", "Len_lo"])?;
        let midpoints = column(&biology, &["Mean_Size", "Len_mean"])?;
        let usable = (2..=limits::IMPORTED_LENGTH_BINS).contains(&lower_edges.len())
            && lower_edges.is_sorted_by(|a, b| a < b)
            && [0, lower_edges.len()].contains(&report.by_length.width());
        if report.layout.empirical_weights || !usable {
            return None;
        }
        let weights = [["Wt_len_F", "Wt_F"], ["Wt_len_M", "Wt_M"]];
        let weight = report
            .by_sex(|sex| fit_allometry(&midpoints, &column(&biology, weights.get(sex)?)?))?;
        let middle = middle_subseason(key);
        let summary = |name| key_summary(key, middle, name, report);
        let title = report.document.section("Biology_at_age*");
        Some(Self {
            printed: Growth {
                lower_edges,
                mean: summary("mean")?,
                sd: summary("sdsize")?,
                weight,
            },
            means: mean_lengths(report, middle).unwrap_or_default(),
            morphs: report.layout.morphs.clone(),
            fixed_sd: title.is_some_and(|title| title.mentions("with_SD=")),
        })
    }

    /// The same, taking the key's standard deviations to belong to the mean lengths of `year`. Where growth changes in
    /// the forecast, the key has the end year's means above the spread of the last year that was worked out.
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
        let mean = self
            .morphs
            .iter()
            .map(|&morph| self.means.filled(("", morph, 0), year));
        let mean: BySex<ByAge> = mean.collect::<Option<_>>()?;
        if mean.iter().zip(&printed.mean).all(|(a, b)| all_same(a, b))
            || mean.iter().flatten().any(|&mean| mean <= 0.0)
        {
            return None;
        }
        let sd = |sex: usize| {
            let stretch = combine(&mean[sex], &printed.mean[sex], |new, old| {
                if self.fixed_sd { 1.0 } else { new / old }
            });
            combine(&printed.sd[sex], &stretch, |sd, stretch| sd * stretch)
        };
        Some(Growth {
            sd: (0..mean.len()).map(sd).collect(),
            mean,
            ..printed.clone()
        })
    }
}

fn column(table: &Table, names: &[&str]) -> Option<Vec<f64>> {
    let column = table.find(names)?;
    table.rows().map(|row| row.number(column)).collect()
}

/// The sub-season and morph that a line such as `Seas: 1 Sub_Seas: 2 Morph: 1` announces. Early 3.24 has only mid-year.
fn key_block(line: &str) -> Option<(usize, usize)> {
    let after = |label| {
        words(line)
            .skip_while(|&word| word != label)
            .nth(1)?
            .parse::<usize>()
            .ok()
    };
    line.trim_start().starts_with("Seas:").then_some(())?;
    Some((
        after("Sub_Seas:").unwrap_or(1),
        after("Morph:")?.checked_sub(1)?,
    ))
}

/// Counted from 1: the one that starts at mid-year.
fn middle_subseason(key: Section) -> usize {
    key.lines()
        .filter_map(key_block)
        .map(|(subseason, _)| subseason)
        .max()
        .unwrap_or(1)
        / 2
        + 1
}

/// The `mean` or `sdsize` line that closes each sex's block.
fn key_summary(
    key: Section,
    subseason: usize,
    name: &str,
    report: &Report,
) -> Option<BySex<ByAge>> {
    report.by_sex(|sex| {
        let block = Some((subseason, report.layout.morphs[sex]));
        let mut lines = key.lines().skip_while(|line| key_block(line) != block);
        let line = lines.find(|line| words(line).next() == Some(name))?;
        let values: ByAge = words(line).skip(1).map(number).collect::<Option<_>>()?;
        (values.len() == report.layout.structure.ages && values.iter().all(|&value| value > 0.0))
            .then_some(values)
    })
}

fn mean_lengths<'a>(report: &Report<'a>, subseason: usize) -> Option<Yearly<'a>> {
    let table = report.document.table("MEAN_SIZE_TIMESERIES", "Morph")?;
    let (column, middle) = match table.find(&["SubSeas"]) {
        Some(column) => (column, subseason.to_string()),
        None => (table.find(&["Beg/Mid"])?, "1".to_owned()),
    };
    let ages = report.layout.structure.ages;
    Yearly::by_age(&table, ages, |row| {
        row.is(column, &middle).then_some(("", row.index(0)?, 0))
    })
    .ok()
}

/// Least squares on ln W = ln a + b·ln L, cut back to the fewest digits that still give every weight.
fn fit_allometry(lengths: &[f64], weights: &[f64]) -> Option<Allometry> {
    let logs = |values: &[f64]| {
        values
            .iter()
            .map(|&value| libm::log(value))
            .collect::<Vec<_>>()
    };
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (x, y) = (logs(lengths), logs(weights));
    let (x_mean, y_mean) = (mean(&x), mean(&y));
    let covariance = mean(&combine(&x, &y, |x, y| (x - x_mean) * (y - y_mean)));
    let slope = covariance / mean(&combine(&x, &x, |x, _| (x - x_mean).powi(2)));
    let with_exponent = |b: f64| {
        let relation = |a| Allometry { a, b, per: 1.0 };
        let fits = |a| {
            lengths
                .iter()
                .zip(weights)
                .all(|(&l, &w)| within(relation(a).weight(l), w, ROUNDING / 2.0))
        };
        shortest(libm::exp(y_mean - b * x_mean), fits).map(relation)
    };
    with_exponent(shortest(slope, |b| with_exponent(b).is_some())?)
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
