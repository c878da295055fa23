//! Round numbers within a range, for ticks and for contours.

/// In steps: a value this close to a tick is on it.
pub const SLACK: f64 = 1e-6;

/// The least of 1, 2 or 5 times a power of ten that gives at most `count` steps.
pub fn round_step([low, high]: [f64; 2], count: usize) -> f64 {
    let least = (high - low) / count.max(2) as f64;
    let power = libm::pow(10.0, libm::log10(least).floor());

    [power, 2.0 * power, 5.0 * power]
        .into_iter()
        .find(|&step| step >= least * (1.0 - SLACK))
        .unwrap_or(10.0 * power)
}

pub fn multiples([low, high]: [f64; 2], step: f64) -> Vec<f64> {
    let first = (low / step - SLACK).ceil() as i64;
    let last = (high / step + SLACK).floor() as i64;

    (first..=last).map(|index| index as f64 * step).collect()
}

/// About `count` of them. A range that runs backward has none.
pub fn round_numbers([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    if low >= high || !(high - low).is_normal() {
        return Vec::new();
    }

    multiples([low, high], round_step([low, high], count))
}
