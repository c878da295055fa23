//! Values in rising order, each with a weight or all with the same.

use std::ops::Range;

use super::statistics::{mean, quantile, sort, standard_deviation};

/// Sums of weights within this of a probability count as reaching it.
const ROUNDING: f64 = 1e-12;

/// Not empty. Its statistics mean nothing where it [has a NaN](Self::nan).
#[derive(Clone, Debug)]
pub struct Sample {
    values: Vec<f64>,
    /// The weight of each value and of all below it, as a share of the whole.
    cumulative: Option<Vec<f64>>,
    pub mean: f64,
    pub standard_deviation: f64,
}

impl Sample {
    /// The weights sum to 1. A value with none is left out.
    pub fn new(mut values: Vec<f64>, weights: Option<&[f64]>) -> Self {
        if let Some(weights) = weights {
            return Self::weighted(values, weights);
        }

        let mean = mean(&values);
        let standard_deviation = standard_deviation(&values, mean);
        sort(&mut values);

        Self {
            values,
            cumulative: None,
            mean,
            standard_deviation,
        }
    }

    fn weighted(values: Vec<f64>, weights: &[f64]) -> Self {
        let mut pairs: Vec<(f64, f64)> = values.into_iter().zip(weights.iter().copied()).collect();
        pairs.retain(|&(_, weight)| weight > 0.0);
        pairs.sort_by(|one, other| one.0.total_cmp(&other.0));

        let (values, weights): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let mean = weighted_mean(&values, Some(&weights));
        let standard_deviation = weighted_standard_deviation(&values, &weights, mean);

        let mut cumulative = weights;
        for index in 1..cumulative.len() {
            cumulative[index] += cumulative[index - 1];
        }

        Self {
            values,
            cumulative: Some(cumulative),
            mean,
            standard_deviation,
        }
    }

    /// Each NaN among the values.
    pub fn nan(&self) -> impl Iterator<Item = f64> {
        // Sorting has put them at the ends.
        let low = self.values.iter().take_while(|value| value.is_nan());
        let high = self.values.iter().rev().take_while(|value| value.is_nan());

        low.chain(high).copied()
    }

    /// Without weights it is interpolated, as in R. With them it is the lowest value whose
    /// cumulative weight reaches the probability, or midway to the next where that is just met.
    pub fn quantile(&self, probability: f64) -> f64 {
        let Some(cumulative) = &self.cumulative else {
            return quantile(&self.values, probability);
        };

        let [below, above] = [-ROUNDING, ROUNDING].map(|shift| {
            let index = cumulative.partition_point(|&weight| weight < probability + shift);
            self.values[index.min(self.values.len() - 1)]
        });
        if below == above {
            below
        } else {
            below.midpoint(above)
        }
    }

    /// The highest value that a share `probability` of the sample is at or above.
    pub fn reached_by(&self, probability: f64) -> f64 {
        let count = self.values.len();

        let left_below = match &self.cumulative {
            Some(cumulative) => {
                cumulative.partition_point(|&weight| weight <= 1.0 - probability + ROUNDING)
            }
            None => {
                let needed = (probability * count as f64 * (1.0 - ROUNDING)).ceil();
                count.saturating_sub(needed as usize)
            }
        };
        self.values[left_below.min(count - 1)]
    }

    /// The share of the sample under the first edge, between each two, and from the last on.
    pub fn shares(&self, edges: &[f64], is_under: impl Fn(f64, f64) -> bool) -> Vec<f64> {
        let mut counts = vec![0];
        for &edge in edges {
            counts.push(self.values.partition_point(|&value| is_under(value, edge)));
        }
        counts.push(self.values.len());

        let bins = counts.windows(2);
        bins.map(|bin| self.share_of(bin[0]..bin[1])).collect()
    }

    fn share_of(&self, places: Range<usize>) -> f64 {
        let Some(cumulative) = &self.cumulative else {
            return places.len() as f64 / self.values.len() as f64;
        };

        let [below, through] = [places.start, places.end].map(|count| cumulative[..count].last());
        through.unwrap_or(&0.0) - below.unwrap_or(&0.0)
    }
}

/// The weights sum to 1. Summed about one value, so that equal values have exactly that mean.
pub fn weighted_mean(values: &[f64], weights: Option<&[f64]>) -> f64 {
    let Some(weights) = weights else {
        return mean(values);
    };

    let pairs = values
        .iter()
        .zip(weights)
        .filter(|(_, weight)| **weight > 0.0);
    let first = pairs.clone().next().map(|(&value, _)| value);
    let origin = first.filter(|value| value.is_finite()).unwrap_or(0.0);

    let excess: f64 = pairs.map(|(value, weight)| weight * (value - origin)).sum();
    origin + excess
}

/// √(Σ w·(x − mean)² / (1 − Σ w²)), which for equal weights has n − 1 degrees of freedom.
fn weighted_standard_deviation(values: &[f64], weights: &[f64], mean: f64) -> f64 {
    if mean.is_infinite() {
        return f64::INFINITY;
    }

    let pairs = values.iter().zip(weights);
    let squares: f64 = pairs.map(|(x, weight)| weight * (x - mean).powi(2)).sum();
    let concentration: f64 = weights.iter().map(|weight| weight * weight).sum();

    if squares == 0.0 {
        0.0
    } else {
        (squares / (1.0 - concentration)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::Sample;

    #[test]
    fn weights_match_values_worked_by_hand() {
        let sample = Sample::new(vec![4.0, 1.0, 99.0, 2.0], Some(&[0.25, 0.25, 0.0, 0.5]));

        assert_eq!(sample.mean, 2.25);
        assert_eq!(sample.standard_deviation, (1.1875_f64 / 0.625).sqrt());
        assert_eq!(
            [0.0, 0.05, 0.25, 0.5, 1.0].map(|probability| sample.quantile(probability)),
            [1.0, 1.0, 1.5, 2.0, 4.0]
        );
        assert_eq!(
            [0.25, 0.26, 0.75, 0.76].map(|probability| sample.reached_by(probability)),
            [4.0, 2.0, 2.0, 1.0]
        );
        assert_eq!(sample.shares(&[3.0], |x, edge| x < edge), [0.75, 0.25]);
    }
}
