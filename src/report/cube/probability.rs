//! Telling from its statistics over replicates that a series is a condition, which is 0 or 1.

use crate::results::Reading;

/// The other arguments are columns of the `rows`.
///
/// A condition's means lie between 0 and 1, and its percentiles at those ends. Its variance is
/// p(1 − p), which nothing else between 0 and 1 reaches. One percentile of a row may lie between
/// the ends, where it falls between the last 0 and the first 1.
pub fn is_probability(
    rows: &[&[Reading]],
    mean: usize,
    sd: usize,
    percentiles: [usize; 4],
) -> bool {
    for row in rows {
        let p = number_at(row, mean);
        let variance = number_at(row, sd).powi(2);
        let percentiles = percentiles.map(|column| number_at(row, column));

        let in_range = percentiles
            .iter()
            .chain([&p])
            .all(|number| (0.0..=1.0).contains(number));
        let is_bernoulli = variance >= p * (1.0 - p) * (1.0 - 1e-9);
        let fractions = percentiles.into_iter().filter(|&own| is_fraction(own));
        if !in_range || !is_bernoulli || fractions.count() > 1 {
            return false;
        }
    }

    rows.iter().any(|row| is_fraction(number_at(row, mean)))
}

fn number_at(row: &[Reading], column: usize) -> f64 {
    row.get(column)
        .and_then(|reading| reading.number())
        .unwrap_or(0.0)
}

fn is_fraction(number: f64) -> bool {
    number != 0.0 && number != 1.0
}
