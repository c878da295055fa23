//! Statistics of a sample that is not empty and holds no NaN.

/// Summed about the first value, so that a sample of equal values has exactly that mean.
pub fn mean(values: &[f64]) -> f64 {
    let origin = if values[0].is_finite() {
        values[0]
    } else {
        0.0
    };
    let excess: f64 = values.iter().map(|value| value - origin).sum();

    origin + excess / values.len() as f64
}

/// With n − 1 degrees of freedom. Infinite where the mean is.
pub fn standard_deviation(values: &[f64], mean: f64) -> f64 {
    if mean.is_infinite() {
        return f64::INFINITY;
    }

    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / (values.len() - 1).max(1) as f64).sqrt()
}

/// By way of whole numbers in the same order, which are quicker to compare.
pub fn sort(values: &mut [f64]) {
    let mut keys: Vec<i64> = values
        .iter()
        .map(|value| flip_negative(value.to_bits().cast_signed()))
        .collect();
    keys.sort_unstable();

    for (value, key) in values.iter_mut().zip(keys) {
        *value = f64::from_bits(flip_negative(key).cast_unsigned());
    }
}

/// The bits of negative floats stand in reverse order. This turns them round, and back again.
#[inline(always)]
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

/// Interpolated between order statistics, as R and NumPy do by default.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let rank = probability * (sorted.len() - 1) as f64;
    let below = sorted[rank.floor() as usize];
    let above = sorted[rank.ceil() as usize];

    if below == above {
        below
    } else {
        below + rank.fract() * (above - below)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn match_values_worked_by_hand() {
        let mut signed = [3.0, -1.0, f64::INFINITY, -2.5, 0.0];
        sort(&mut signed);
        assert_eq!(signed, [-2.5, -1.0, 0.0, 3.0, f64::INFINITY]);

        let values = [1.0, 2.0, 4.0, 9.0];
        assert_eq!(mean(&values), 4.0);
        assert_eq!(standard_deviation(&values, 4.0), (38.0f64 / 3.0).sqrt());
        assert_eq!(
            [0.0, 0.25, 0.5, 1.0].map(|probability| quantile(&values, probability)),
            [1.0, 1.75, 3.0, 9.0]
        );
    }
}
