//! Retention and release mortality, recovered from rows that hold their products with selectivity.

use crate::import::digits::{ROUNDING, combine, constant, dot, shortest};
use crate::model::LengthCurve;

/// Below this part of the selectivity, a difference of rounded numbers says too little of a share.
const TELLING: f64 = 1e-3;

/// What a fleet meets, lands and kills, at each age or length.
pub struct Fates<'a> {
    pub met: &'a [f64],
    pub landed: &'a [f64],
    pub dead: &'a [f64],
}

impl Fates<'_> {
    /// Landed over met. `stated` is the report's own row, used where it agrees: averages over years
    /// need not.
    pub fn retention(&self, stated: Option<Vec<f64>>) -> Vec<f64> {
        let quotient = Quotient {
            part: self.landed,
            whole: self.met,
            scale: self.met,
        };
        quotient.shares(stated)
    }

    /// Dead discards over all discards.
    pub fn release_mortality(&self, stated: Option<Vec<f64>>) -> Vec<f64> {
        let quotient = Quotient {
            part: &combine(self.dead, self.landed, |dead, landed| dead - landed),
            whole: &combine(self.met, self.landed, |met, landed| met - landed),
            scale: self.met,
        };
        quotient.shares(stated)
    }
}

/// `part/whole`, where both are known only to a rounding of `scale`.
struct Quotient<'a> {
    part: &'a [f64],
    whole: &'a [f64],
    scale: &'a [f64],
}

impl Quotient<'_> {
    /// Where rounding leaves a share open, it follows the report's row, a constant or its
    /// neighbours, so that it still makes sense under another size limit.
    fn shares(&self, stated: Option<Vec<f64>>) -> Vec<f64> {
        if let Some(stated) = stated.filter(|stated| self.all_fit(stated)) {
            return stated.iter().map(|share| share.clamp(0.0, 1.0)).collect();
        }

        let count = self.part.len();
        let telling: Vec<usize> = (0..count)
            .filter(|&at| self.whole[at] > TELLING * self.scale[at])
            .collect();

        let mean = if telling.is_empty() {
            1.0
        } else {
            self.least_squares()
        };
        if let Some(constant) = shortest(mean, |share| self.all_fit(&vec![share; count])) {
            return vec![constant; count];
        }

        (0..count)
            .map(|at| self.like_nearest(at, &telling))
            .collect()
    }

    /// The one share that fits best.
    fn least_squares(&self) -> f64 {
        (dot(self.part, self.whole) / dot(self.whole, self.whole)).clamp(0.0, 1.0)
    }

    /// The share at the nearest of the `telling` places, if that fits here too.
    fn like_nearest(&self, at: usize, telling: &[usize]) -> f64 {
        let nearest = telling.iter().min_by_key(|other| other.abs_diff(at));

        nearest
            .map(|&other| self.at(other))
            .filter(|&share| self.fits(at, share))
            .unwrap_or(self.at(at))
    }

    fn at(&self, at: usize) -> f64 {
        if self.whole[at] > 0.0 {
            (self.part[at] / self.whole[at]).clamp(0.0, 1.0)
        } else {
            1.0
        }
    }

    fn fits(&self, at: usize, share: f64) -> bool {
        (share * self.whole[at] - self.part[at]).abs() <= ROUNDING * self.scale[at]
    }

    fn all_fit(&self, shares: &[f64]) -> bool {
        (0..shares.len()).all(|at| self.fits(at, shares[at]))
    }
}

/// The logistic curve that gives `retention` at the bins' midpoints, if there is one.
pub fn as_size_limit(retention: &[f64], lower_edges: &[f64]) -> Option<LengthCurve> {
    let top = *retention.last().filter(|_| constant(retention).is_none())?;
    let lengths = midpoints(lower_edges)?;

    // ln(top/r − 1) = (min − L)/width, through the two points that rounding disturbs least.
    let logits: Vec<f64> = retention.iter().map(|r| libm::log(top / r - 1.0)).collect();
    let mut usable = (0..logits.len()).filter(|&bin| logits[bin].is_finite() && logits[bin] > -2.0);
    let longer = usable.next_back()?;
    let shorter = usable.next_back()?;

    let min_for = |width: f64| {
        let min = lengths[longer] + logits[longer] * width;
        shortest(min, |min| is_logistic(retention, &lengths, top, min, width))
    };
    let width = (lengths[longer] - lengths[shorter]) / (logits[shorter] - logits[longer]);
    let width = shortest(width, |width| min_for(width).is_some())?;

    Some(LengthCurve::SizeLimit {
        min: min_for(width)?,
        max: None,
        width,
        top,
    })
}

/// The last bin is as wide as the one before.
fn midpoints(lower_edges: &[f64]) -> Option<Vec<f64>> {
    let mut midpoints = combine(lower_edges, &lower_edges[1..], f64::midpoint);

    midpoints.push(2.0 * lower_edges.last()? - midpoints.last()?);
    Some(midpoints)
}

/// Whether r = top/(1 + e^((min − L)/width)) at each length, but for rounding.
fn is_logistic(retention: &[f64], lengths: &[f64], top: f64, min: f64, width: f64) -> bool {
    width > 0.0
        && retention.iter().zip(lengths).all(|(printed, length)| {
            let ours = top / (1.0 + libm::exp((min - length) / width));
            (ours - printed).abs() <= 2.0 * ROUNDING * printed + 1e-12
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::digits::round;

    #[test]
    fn a_constant_release_mortality_holds_even_where_nothing_is_released() {
        let fates = Fates {
            met: &[0.2, 0.9, 1.0],
            landed: &[0.0, 0.45, 1.0],
            dead: &[0.05, 0.5625, 1.0],
        };
        assert_eq!(fates.retention(None), [0.0, 0.5, 1.0]);
        assert_eq!(fates.release_mortality(None), [0.25; 3]);
    }

    #[test]
    fn a_stated_row_that_disagrees_with_the_products_is_passed_over() {
        let fates = Fates {
            met: &[1.0, 1.0],
            landed: &[0.25, 0.5],
            dead: &[1.0, 1.0],
        };
        assert_eq!(fates.retention(Some(vec![0.3, 0.5])), [0.25, 0.5]);
    }

    #[test]
    fn logistic_retention_becomes_a_size_limit_and_a_slot_does_not() {
        let edges: Vec<f64> = (5..40).map(|step| f64::from(2 * step)).collect();
        let logistic = |edge: &f64| round(0.9 / (1.0 + f64::exp((33.02 - (edge + 1.0)) / 1.5)), 6);
        let mut retention: Vec<f64> = edges.iter().map(logistic).collect();
        let limit = LengthCurve::SizeLimit {
            min: 33.02,
            max: None,
            width: 1.5,
            top: 0.9,
        };
        assert_eq!(as_size_limit(&retention, &edges), Some(limit));
        retention[25] = 0.5;
        assert_eq!(as_size_limit(&retention, &edges), None);
    }
}
