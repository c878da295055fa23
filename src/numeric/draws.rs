//! Random draws that are the same on every machine: ChaCha8, with a stream for each replicate.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub struct Draws {
    generator: ChaCha8Rng,
    spare_normal: Option<f64>,
}

impl Draws {
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self {
            generator,
            spare_normal: None,
        }
    }

    /// Above 0 and at most 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.generator.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64
    }

    /// Standard normal, by the Box-Muller transform. A library's sampler may change between its
    /// versions, and with it every result that a user has stored for a seed.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare_normal.take() {
            return spare;
        }

        let radius = (-2.0 * libm::log(self.uniform())).sqrt();
        let (sine, cosine) = libm::sincos(std::f64::consts::TAU * self.uniform());

        self.spare_normal = Some(radius * sine);
        radius * cosine
    }

    /// With mean 1, by the method of Michael, Schucany and Haas (1976).
    pub fn inverse_gaussian(&mut self, variance: f64) -> f64 {
        let half = variance * self.normal().powi(2) / 2.0;

        // The two roots are x and 1/x, and the lower is taken with the chance 1/(1 + x).
        let higher = 1.0 + half + (half * (half + 2.0)).sqrt();
        let lower = 1.0 / higher;

        if self.uniform() * (1.0 + lower) <= 1.0 {
            lower
        } else {
            higher
        }
    }

    /// Below `count`, each as likely as the next.
    pub fn index(&mut self, count: usize) -> usize {
        ((u128::from(self.generator.next_u64()) * count as u128) >> 64) as usize
    }
}
