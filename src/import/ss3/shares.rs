//! Retention and release mortality, recovered from rows that hold their products with selectivity.

use crate::import::digits::{ROUNDING, combine, constant, dot, shortest};
use crate::model::LengthCurve;

/// Below this part of the selectivity, a difference of two rounded numbers says too little about a share.
const TELLING: f64 = 1e-3;

/// What a fleet meets, lands and kills, at each age or length.
pub struct Fates<'a> {
    pub met: &'a [f64],
    pub landed: &'a [f64],
    pub dead: &'a [f64],
}

impl Fates<'_> {
    /// Landed over met. `stated` is the report's own row, used where it agrees: averages over years need not.
    pub fn retention(&self, stated: Option<Vec<f64>>) -> Vec<f64> {
        share(self.landed, self.met, self.met, stated)
    }

    /// Dead discards over all discards.
    pub fn release_mortality(&self, stated: Option<Vec<f64>>) -> Vec<f64> {
        let beyond_landed = |values| combine(values, self.landed, |value, landed| value - landed);
        share(
            &beyond_landed(self.dead),
            &beyond_landed(self.met),
            self.met,
            stated,
        )
    }
}

/// `part/whole`, where both are known only to a rounding of `scale`. Where that leaves the share open, it follows the
/// report's row, a constant or its neighbours, so that it still makes sense under another size limit.
fn share(part: &[f64], whole: &[f64], scale: &[f64], stated: Option<Vec<f64>>) -> Vec<f64> {
    let fits = |at: usize, share: f64| (share * whole[at] - part[at]).abs() <= ROUNDING * scale[at];
    let all_fit = |shares: &[f64]| {
        shares
            .iter()
            .enumerate()
            .all(|(at, &share)| fits(at, share))
    };
    if let Some(stated) = stated.filter(|stated| all_fit(stated)) {
        return stated
            .into_iter()
            .map(|share| share.clamp(0.0, 1.0))
            .collect();
    }
    let telling: Vec<usize> = (0..part.len())
        .filter(|&at| whole[at] > TELLING * scale[at])
        .collect();
    let mean = if telling.is_empty() {
        1.0
    } else {
        (dot(part, whole) / dot(whole, whole)).clamp(0.0, 1.0)
    };
    if let Some(constant) = shortest(mean, |share| all_fit(&vec![share; part.len()])) {
        return vec![constant; part.len()];
    }
    let ratio = |at: usize| {
        if whole[at] > 0.0 {
            (part[at] / whole[at]).clamp(0.0, 1.0)
        } else {
            1.0
        }
    };
    let nearest = |at: usize| {
        telling
            .iter()
            .min_by_key(|other| other.abs_diff(at))
            .map(|&other| ratio(other))
    };
    (0..part.len())
        .map(|at| {
            nearest(at)
                .filter(|&share| fits(at, share))
                .unwrap_or_else(|| ratio(at))
        })
        .collect()
}

/// The logistic curve that gives `retention` at the bins' midpoints, if there is one.
pub fn as_size_limit(retention: &[f64], lower_edges: &[f64]) -> Option<LengthCurve> {
    let mut lengths: Vec<f64> = lower_edges
        .windows(2)
        .map(|edges| (edges[0] + edges[1]) / 2.0)
        .collect();
    lengths.push(2.0 * lower_edges.last()? - lengths.last()?);
    let top = *retention.last().filter(|_| constant(retention).is_none())?;
    // ln(top/r − 1) = (min − L)/width, through the two points that rounding disturbs least.
    let mut points: Vec<(f64, f64)> = lengths
        .iter()
        .zip(retention)
        .map(|(&l, r)| (l, libm::log(top / r - 1.0)))
        .collect();
    points.retain(|(_, logit)| logit.is_finite() && *logit > -2.0);
    let [.., (shorter, high), (longer, low)] = points[..] else {
        return None;
    };
    let fits = |min: f64, width: f64| {
        let curve = |length: f64| top / (1.0 + libm::exp((min - length) / width));
        width > 0.0
            && lengths
                .iter()
                .zip(retention)
                .all(|(&l, &r)| (curve(l) - r).abs() <= 2.0 * ROUNDING * r + 1e-12)
    };
    let min_for = |width: f64| shortest(longer + low * width, |min| fits(min, width));
    let width = shortest((longer - shorter) / (high - low), |width| {
        min_for(width).is_some()
    })?;
    Some(LengthCurve::SizeLimit {
        min: min_for(width)?,
        max: None,
        width,
        top,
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
