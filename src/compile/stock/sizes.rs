//! The sizes at age of one compartment in one season.

use crate::model::{Allometry, Lengths};

pub struct Sizes {
    /// At mid-season, as the next three are.
    pub mean_length: Option<Vec<f64>>,
    pub lengths: Option<Lengths>,
    pub allometry: Option<Allometry>,
    pub weight: Vec<f64>,
    /// The default of `stock_weight`, where this is the first season.
    pub january_weight: Vec<f64>,
}

pub(super) struct MeanLengths {
    pub mid_season: Vec<f64>,
    /// Only a growth curve gives these.
    pub january: Option<Vec<f64>>,
}

/// Of lengths, at each age.
pub(super) enum Spread {
    Sd(Vec<f64>),
    Cv(Vec<f64>),
}

pub(super) enum Weight {
    OfLength(Allometry),
    ByAge(Vec<f64>),
}

impl Sizes {
    /// Weight by length needs `mean`.
    pub(super) fn new(
        mean: Option<MeanLengths>,
        spread: Option<Spread>,
        edges: Option<&[f64]>,
        weight: Weight,
    ) -> Self {
        let lengths = mean.as_ref().map(|mean| {
            let mean = mean.mid_season.clone();
            let sd = match spread {
                Some(Spread::Cv(cv)) => cv.iter().zip(&mean).map(|(cv, mean)| cv * mean).collect(),
                Some(Spread::Sd(sd)) => sd,
                None => vec![0.0; mean.len()],
            };

            Lengths::new(mean, sd, edges)
        });

        let (allometry, weight) = match weight {
            Weight::ByAge(weight) => (None, weight),
            Weight::OfLength(allometry) => {
                let weight = lengths.as_ref().map(|own| own.mean_weights(allometry));
                (Some(allometry), weight.unwrap_or_default())
            }
        };

        let january_lengths = mean.as_ref().and_then(|mean| mean.january.as_ref());
        let january_weight = match allometry.zip(january_lengths) {
            Some((allometry, lengths)) => {
                lengths.iter().map(|&own| allometry.weight(own)).collect()
            }
            None => weight.clone(),
        };

        Self {
            mean_length: mean.map(|mean| mean.mid_season),
            lengths,
            allometry,
            weight,
            january_weight,
        }
    }

    pub(super) fn are_finite(&self) -> bool {
        let mut weights = self.weight.iter().chain(&self.january_weight);

        weights.all(|weight| weight.is_finite())
    }
}
