//! Working with numbers that were printed to six significant digits.

/// The relative difference that rounding alone can leave between printed numbers or their ratios.
pub const ROUNDING: f64 = 2e-5;

pub fn within(a: f64, b: f64, relative: f64) -> bool {
    (a - b).abs() <= relative * a.abs().max(b.abs())
}

/// Equal but for rounding.
pub fn same(a: f64, b: f64) -> bool {
    within(a, b, ROUNDING)
}

pub fn all_same(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| same(a, b))
}

/// The one value of a list that does not vary.
pub fn constant(values: &[f64]) -> Option<f64> {
    values
        .first()
        .copied()
        .filter(|&first| values.iter().all(|&value| same(value, first)))
}

/// To `digits` significant digits.
pub fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1))
        .parse()
        .unwrap_or(value)
}

/// The shortest rounding of `value` that `fits`, so that 2.953 is not written as 2.9530004.
pub fn shortest(value: f64, mut fits: impl FnMut(f64) -> bool) -> Option<f64> {
    (1..=8)
        .map(|digits| round(value, digits))
        .find(|&rounded| fits(rounded))
}

/// A ratio as a signed percentage, for a note: 1.0526 is +5.3%.
pub fn percent_change(ratio: f64) -> String {
    format!("{:+.1}%", 100.0 * (ratio - 1.0)).replace("-0.0", "+0.0")
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Element by element.
pub fn combine(a: &[f64], b: &[f64], operation: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| operation(a, b)).collect()
}

pub fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| value * factor).collect()
}

/// Whether one list is a multiple of the other, but for rounding. Neither may be all zeros.
pub fn in_proportion(a: &[f64], b: &[f64]) -> bool {
    let total_a: f64 = a.iter().sum();
    let total_b: f64 = b.iter().sum();

    total_a > 0.0 && total_b > 0.0 && all_same(&scaled(a, total_b), &scaled(b, total_a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_rounding_drops_only_the_noise() {
        assert_eq!(
            shortest(2.953_000_4, |b| (b - 2.953_000_4_f64).abs() < 1e-6),
            Some(2.953)
        );
        assert_eq!(shortest(2.953, |_| false), None);
    }
}
