//! From values to pixels, with ticks at round numbers.

use crate::report::chart::scene::Guide;
use crate::report::chart::ticks::{SLACK, multiples, round_step};

pub struct Scale {
    /// The values at the two ends.
    range: [f64; 2],
    /// The pixels at the two ends.
    pub ends: [f64; 2],
    pub ticks: Vec<Tick>,
}

pub struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    /// With about `count` ticks. Its ends are set once it is known how much room the ticks take.
    pub fn new(guide: &Guide, count: usize) -> Self {
        if guide.has_categories() {
            return Self::of_categories(&guide.categories);
        }

        let [mut low, mut high] = widened(guide.extent.unwrap_or([0.0, 1.0]));
        let mut step = round_step([low, high], count);
        if guide.whole {
            step = step.max(1.0);
        }
        if !guide.tight {
            low = (low / step + SLACK).floor() * step;
            high = (high / step - SLACK).ceil() * step;
        }

        let values = multiples([low, high], step).into_iter();
        Self {
            range: [low, high],
            ends: [0.0; 2],
            ticks: values.map(|value| Tick::new(value, step)).collect(),
        }
    }

    fn of_categories(names: &[String]) -> Self {
        let ticks = names.iter().enumerate().map(|(index, name)| Tick {
            value: index as f64,
            label: name.clone(),
        });

        Self {
            range: [-0.5, names.len() as f64 - 0.5],
            ends: [0.0; 2],
            ticks: ticks.collect(),
        }
    }

    /// Kept within the ends.
    pub fn pixel(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let share = (value.clamp(low, high) - low) / (high - low);
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }
}

impl Tick {
    fn new(value: f64, step: f64) -> Self {
        let decimals = (-step.log10() - SLACK).ceil().max(0.0) as usize;
        let label = match value {
            0.0 => "0".to_owned(),
            _ if decimals > 6 || value.abs() >= 1e9 => format!("{value:.2e}"),
            _ => format!("{value:.decimals$}"),
        };

        Self { value, label }
    }
}

/// To a tenth of a pixel.
pub fn pixels(value: f64) -> String {
    ((value * 10.0).round() / 10.0 + 0.0).to_string()
}

/// A range with no width to speak of gets some.
fn widened([low, high]: [f64; 2]) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    if size < 1e-290 {
        return [0.0, 1.0];
    }
    if high - low > 1e-8 * size {
        return [low, high];
    }

    let margin = (0.1 * size).min(1.0).max(1e-6 * size);
    [low - margin, high + margin]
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
            .map(|tick| tick.label)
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
