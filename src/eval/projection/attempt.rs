//! How one run of a pool compares with its target.

use crate::ir::{Condition, Operator, TOLERANCE, TargetKind};
use crate::numeric::{Sample, weighted_mean};

#[derive(Clone, Copy)]
pub struct Attempt {
    /// Zero where the target is met. For `maximize` it is the value itself.
    pub gap: f64,
    pub asked: f64,
    /// The share of replicates that meet a condition.
    pub chance: f64,
    /// As for a [`crate::numeric::scan::Sample`].
    pub end: Option<f64>,
}

impl Attempt {
    /// From the two sides of the target in each replicate.
    pub fn of(kind: &TargetKind, values: &[f64], asked: &[f64], weights: Option<&[f64]>) -> Self {
        let mean_asked = weighted_mean(asked, weights);

        let (gap, chance) = match kind {
            TargetKind::Value(_) | TargetKind::Maximize(_) => {
                (weighted_mean(values, weights) - mean_asked, 0.0)
            }
            TargetKind::Chance {
                condition,
                probability,
            } => {
                let pairs = values.iter().zip(asked);
                let margins = pairs.map(|(&value, &threshold)| margin(condition, value, threshold));
                at_a_chance(&Sample::new(margins.collect(), weights), *probability)
            }
        };

        Self {
            gap,
            asked: mean_asked,
            chance,
            end: None,
        }
    }
}

/// The gap and the chance. A probability moves in steps, but the margin of the last replicate
/// needed moves smoothly through zero.
fn at_a_chance(margins: &Sample, probability: f64) -> (f64, f64) {
    let gap = (margins.nan().next()).unwrap_or_else(|| margins.reached_by(probability));

    (gap, margins.shares(&[0.0], |margin, zero| margin < zero)[1])
}

/// By how much a value meets a condition. A strict inequality must clear the tolerance of
/// comparisons.
fn margin(condition: &Condition, value: f64, threshold: f64) -> f64 {
    let clearance = 3.0 * TOLERANCE * threshold.abs();

    match condition.comparison {
        Operator::Less => threshold - value - clearance,
        Operator::LessOrEqual => threshold - value,
        Operator::Greater => value - threshold - clearance,
        _ => value - threshold,
    }
}
