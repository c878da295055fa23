//! The spread of lengths at each age, and curves over length.

use std::f64::consts::SQRT_2;

use serde::Serialize;

/// A normal spread is integrated this many standard deviations each way; 1e-17 of it lies beyond.
const REACH: i32 = 9;
/// Nodes and weights of eight-point Gauss-Legendre quadrature on −1..1, each for a pair ±x.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// Weight = a × (length/per)^b.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Allometry {
    pub a: f64,
    pub b: f64,
    pub per: f64,
}

impl Allometry {
    pub fn weight(&self, length: f64) -> f64 {
        self.a * libm::pow(length / self.per, self.b)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LengthCurve {
    /// top/(1 + e^(−(L − min)/width))/(1 + e^((L − max)/width)); a width of 0 is a sharp edge.
    /// A logistic curve is one with no `max`, and its width is negative where it falls.
    SizeLimit {
        min: f64,
        max: Option<f64>,
        width: f64,
        top: f64,
    },
    /// A value for each length bin. Only for lengths that have that many bins.
    ByBin(Vec<f64>),
}

/// Fish of one length, or one bin of them.
#[derive(Clone, Copy)]
pub(super) struct LengthClass {
    pub length: f64,
    /// Half the bin's width; zero for a single length.
    half_width: f64,
    bin: usize,
}

impl LengthClass {
    fn single(length: f64) -> Self {
        Self {
            length,
            half_width: 0.0,
            bin: 0,
        }
    }

    /// The share of the class that lies between two sharp limits.
    fn share_within(self, min: f64, max: f64) -> f64 {
        let (length, half_width) = (self.length, self.half_width);

        if half_width > 0.0 {
            let within = (length + half_width).min(max) - (length - half_width).max(min);
            return (within / (2.0 * half_width)).clamp(0.0, 1.0);
        }

        // The slack keeps a fish that is at the limit but for the rounding of a unit conversion.
        let slack = 1e-12 * length;
        f64::from(length + slack >= min && length - slack <= max)
    }
}

impl LengthCurve {
    /// 50% at `l50` and 95% at `l95`.
    pub fn logistic(l50: f64, l95: f64) -> Self {
        Self::SizeLimit {
            min: l50,
            max: None,
            width: (l95 - l50) / libm::log(19.0),
            top: 1.0,
        }
    }

    pub(super) fn at(&self, class: LengthClass) -> f64 {
        match *self {
            Self::ByBin(ref values) => values[class.bin],
            Self::SizeLimit {
                min,
                max,
                width,
                top,
            } => {
                if width == 0.0 {
                    return top * class.share_within(min, max.unwrap_or(f64::INFINITY));
                }

                let below = libm::exp((min - class.length) / width);
                let above = max.map_or(0.0, |max| libm::exp((class.length - max) / width));
                top / (1.0 + below) / (1.0 + above)
            }
        }
    }

    /// Lengths at which quadrature panels should end, so that the curve is smooth within each.
    pub(super) fn breaks(&self) -> Vec<f64> {
        const WIDTHS: [i32; 11] = [-32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32];

        match *self {
            Self::ByBin(_) => Vec::new(),
            Self::SizeLimit {
                min, max, width, ..
            } => std::iter::once(min)
                .chain(max)
                .flat_map(|edge| WIDTHS.map(|widths| edge + f64::from(widths) * width))
                .collect(),
        }
    }
}

/// Mid-season lengths at each age in one compartment.
#[derive(Clone, Debug)]
pub struct Lengths {
    mean: Vec<f64>,
    /// Zero where there is no spread.
    sd: Vec<f64>,
    bins: Option<Bins>,
}

#[derive(Clone, Debug)]
struct Bins {
    /// One more than there are bins.
    edges: Vec<f64>,
    /// The share of each age in each bin.
    shares: Vec<Vec<f64>>,
}

impl Lengths {
    /// `lower_edges`, where given, rise and number at least two. No mean or deviation is negative.
    pub fn new(mean: Vec<f64>, sd: Vec<f64>, lower_edges: Option<&[f64]>) -> Self {
        let bins = lower_edges.map(|lower_edges| Bins::new(&mean, &sd, lower_edges));

        Self { mean, sd, bins }
    }

    /// The mean weight at each age, over the spread.
    pub fn mean_weights(&self, allometry: Allometry) -> Vec<f64> {
        self.means(&[], |class| [allometry.weight(class.length)])
            .into_flattened()
    }

    /// The mean of each of `terms` at each age.
    pub(super) fn means<const N: usize>(
        &self,
        breaks: &[f64],
        terms: impl Fn(LengthClass) -> [f64; N],
    ) -> Vec<[f64; N]> {
        let mut means = Vec::with_capacity(self.mean.len());

        if let Some(bins) = &self.bins {
            let by_bin: Vec<_> = bins.classes().map(terms).collect();

            for shares in &bins.shares {
                let nodes = shares.iter().copied().zip(by_bin.iter().copied());
                means.push(weighted_mean(nodes));
            }
            return means;
        }

        for (&mean, &sd) in self.mean.iter().zip(&self.sd) {
            let nodes = truncated_normal_nodes(mean, sd, breaks)
                .into_iter()
                .map(|(share, length)| (share, terms(LengthClass::single(length))));
            means.push(weighted_mean(nodes));
        }
        means
    }
}

impl Bins {
    /// The last bin is as wide as the one before.
    fn new(mean: &[f64], sd: &[f64], lower: &[f64]) -> Self {
        let top = 2.0 * lower[lower.len() - 1] - lower[lower.len() - 2];

        Self {
            edges: lower.iter().copied().chain([top]).collect(),
            shares: (mean.iter().zip(sd))
                .map(|(&mean, &sd)| bin_shares(mean, sd, lower))
                .collect(),
        }
    }

    fn classes(&self) -> impl Iterator<Item = LengthClass> {
        self.edges.windows(2).enumerate().map(|(bin, edges)| {
            let half_width = (edges[1] - edges[0]) / 2.0;

            LengthClass {
                length: edges[0] + half_width,
                half_width,
                bin,
            }
        })
    }
}

fn weighted_mean<const N: usize>(nodes: impl Iterator<Item = (f64, [f64; N])>) -> [f64; N] {
    let mut total = 0.0;
    let mut sums = [0.0; N];

    for (share, terms) in nodes {
        total += share;

        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += share * term;
        }
    }

    sums.map(|sum| sum / total)
}

/// Of a normal spread. The first and last bins take the tails.
fn bin_shares(mean: f64, sd: f64, lower_edges: &[f64]) -> Vec<f64> {
    let mut below = vec![0.0];

    for &edge in &lower_edges[1..] {
        below.push(if sd > 0.0 {
            0.5 * libm::erfc((mean - edge) / (sd * SQRT_2))
        } else {
            f64::from(mean < edge)
        });
    }
    below.push(1.0);

    below.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// Pairs of an unscaled probability and a length, for a normal spread cut off at zero.
fn truncated_normal_nodes(mean: f64, sd: f64, breaks: &[f64]) -> Vec<(f64, f64)> {
    if sd <= 1e-12 * mean {
        return vec![(1.0, mean)];
    }

    let ends = panel_ends(mean, sd, breaks);
    let mut nodes = Vec::with_capacity(8 * ends.len());
    for panel in ends.windows(2) {
        let middle = (panel[0] + panel[1]) / 2.0;
        let half = (panel[1] - panel[0]) / 2.0;

        for (x, weight) in GAUSS {
            for length in [middle - x * half, middle + x * half] {
                let density = libm::exp(-0.5 * ((length - mean) / sd).powi(2));
                nodes.push((weight * half * density, length));
            }
        }
    }
    nodes
}

/// Rising: each whole number of standard deviations from the mean, and the `breaks` among them.
fn panel_ends(mean: f64, sd: f64, breaks: &[f64]) -> Vec<f64> {
    let mut ends: Vec<f64> = (-REACH..=REACH)
        .map(|steps| (mean + f64::from(steps) * sd).max(0.0))
        .collect();

    let spread = ends[0]..ends[ends.len() - 1];
    ends.extend(breaks.iter().filter(|length| spread.contains(length)));

    ends.sort_by(f64::total_cmp);
    ends.dedup();
    ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_cube_of_a_normal_length_has_its_closed_form() {
        // E[L³] = μ³ + 3μσ², and nothing is cut off ten deviations from zero.
        let weights = Lengths::new(vec![50.0], vec![5.0], None).mean_weights(Allometry {
            a: 1.0,
            b: 3.0,
            per: 1.0,
        });
        assert!((weights[0] / (125_000.0 + 3.0 * 50.0 * 25.0) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn a_sharp_slot_keeps_the_normal_share_between_its_limits() {
        let slot = LengthCurve::SizeLimit {
            min: 47.5,
            max: Some(52.5),
            width: 0.0,
            top: 1.0,
        };
        let kept = Lengths::new(vec![50.0], vec![5.0], None)
            .means(&slot.breaks(), |class| [slot.at(class)]);
        // Φ(0.5) − Φ(−0.5)
        assert!((kept[0][0] - 0.382_924_922_548_026).abs() < 1e-12);
    }

    #[test]
    fn a_sharp_edge_keeps_the_part_of_a_bin_above_it() {
        let limit = LengthCurve::SizeLimit {
            min: 41.5,
            max: None,
            width: 0.0,
            top: 1.0,
        };
        let lengths = Lengths::new(vec![41.0], vec![0.01], Some(&[38.0, 40.0, 42.0]));
        assert_eq!(lengths.means(&[], |class| [limit.at(class)]), [[0.25]]);
    }
}
