//! From values to pixels, with ticks at round numbers.

use crate::report::chart::scene::Guide;

pub struct Scale {
    /// The values at the two ends.
    range: [f64; 2],
    /// The pixels at the two ends.
    pub ends: [f64; 2],
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// With about `count` ticks. Its ends are set once it is known how much room the ticks take.
    pub fn new(guide: &Guide, count: usize) -> Self {
        if !guide.categories.is_empty() {
            let ticks = guide
                .categories
                .iter()
                .enumerate()
                .map(|(index, name)| (index as f64, name.clone()))
                .collect();
            return Self {
                range: [-0.5, guide.categories.len() as f64 - 0.5],
                ends: [0.0; 2],
                ticks,
            };
        }
        let mut range = widened(guide.extent.unwrap_or([0.0, 1.0]));
        let step = round_step(range, count, guide.whole);
        if !guide.tight {
            range = [
                (range[0] / step + SLACK).floor() * step,
                (range[1] / step - SLACK).ceil() * step,
            ];
        }
        let decimals = (-step.log10() - SLACK).ceil().max(0.0) as usize;
        let label = |value: f64| match value {
            0.0 => "0".to_owned(),
            _ if decimals > 6 || value.abs() >= 1e9 => format!("{value:.2e}"),
            _ => format!("{value:.decimals$}"),
        };
        Self {
            range,
            ends: [0.0; 2],
            ticks: multiples(range, step)
                .into_iter()
                .map(|value| (value, label(value)))
                .collect(),
        }
    }

    /// Kept within the ends.
    pub fn pixel(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let share = (value.clamp(low, high) - low) / (high - low);
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }
}

/// In steps: a value this close to a tick is on it.
const SLACK: f64 = 1e-6;

/// A range with no width to speak of gets some.
fn widened([low, high]: [f64; 2]) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    match () {
        () if size < 1e-290 => [0.0, 1.0],
        () if high - low > 1e-8 * size => [low, high],
        () => [
            low - (0.1 * size).min(1.0).max(1e-6 * size),
            high + (0.1 * size).min(1.0).max(1e-6 * size),
        ],
    }
}

/// The least of 1, 2 or 5 times a power of ten that gives at most `count` steps.
fn round_step([low, high]: [f64; 2], count: usize, whole: bool) -> f64 {
    let least = (high - low) / count.max(2) as f64;
    let power = libm::pow(10.0, libm::log10(least).floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least * (1.0 - SLACK));
    step.unwrap_or(10.0 * power)
        .max(if whole { 1.0 } else { 0.0 })
}

fn multiples([low, high]: [f64; 2], step: f64) -> Vec<f64> {
    ((low / step - SLACK).ceil() as i64..=(high / step + SLACK).floor() as i64)
        .map(|index| index as f64 * step)
        .collect()
}

/// The round numbers within a range, which has none if it runs backward.
pub fn round_steps(range: [f64; 2], count: usize) -> Vec<f64> {
    let is_proper = (range[1] - range[0]).is_normal() && range[0] < range[1];
    if is_proper {
        multiples(range, round_step(range, count, false))
    } else {
        Vec::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(extent: [f64; 2], tight: bool) -> Vec<String> {
        let guide = Guide {
            extent: Some(extent),
            tight,
            whole: tight,
            ..Guide::default()
        };
        Scale::new(&guide, 5)
            .ticks
            .into_iter()
            .map(|(_, label)| label)
            .collect()
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels([0.0, 0.26], false), ["0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels([2017.0, 2032.0], true), ["2020", "2025", "2030"]);
        assert_eq!(labels([2030.0, 2030.0], true), ["2029", "2030", "2031"]);
    }

    #[test]
    fn no_extent_gives_a_pixel_that_is_not_a_number() {
        for extent in [
            [0.0, 0.0],
            [1e300, 1e300],
            [-1e300, 1e300],
            [0.0, 1e-310],
            [1.0, 1.0 + 1e-15],
        ] {
            let mut scale = Scale::new(
                &Guide {
                    extent: Some(extent),
                    ..Guide::default()
                },
                5,
            );
            scale.ends = [0.0, 100.0];
            assert!(
                (0.0..=100.0).contains(&scale.pixel(extent[1])) && scale.ticks.len() < 10,
                "{extent:?}"
            );
        }
    }
}
