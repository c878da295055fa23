//! The number types that the model is written over, so that one set of equations gives plain values
//! (`f64`), exact derivatives (`Dual`) and many replicates at once (`Lanes`).

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::exponential;

pub trait Real:
    Copy
    + Send
    + Sync
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
    + AddAssign
{
    fn exp(self) -> Self;

    fn ln(self) -> Self;

    /// `then` where `self` is above zero, else `otherwise`. The one not chosen may be NaN.
    fn if_positive(self, then: Self, otherwise: Self) -> Self;

    /// In any lane.
    fn is_ever_positive(self) -> bool;

    /// Called once a turn in a loop over a slice. A type that fills the vector registers by itself
    /// stops the compiler from also vectorizing across the turns, which it would do with gathers,
    /// at a tenth of the speed.
    #[inline(always)]
    fn keep_loop_scalar() {}

    #[inline(always)]
    fn zero() -> Self {
        Self::from(0.0)
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        (other - self).if_positive(other, self)
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        (self - other).if_positive(other, self)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.if_positive(self, -self)
    }

    /// For an exponent that is not negative. A base below zero is taken as zero.
    fn power(self, exponent: Self) -> Self {
        let of_zero = exponent.if_positive(Self::zero(), Self::from(1.0));

        self.if_positive((exponent * self.ln()).exp(), of_zero)
    }

    #[inline(always)]
    fn total(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut total = Self::zero();
        for term in terms {
            Self::keep_loop_scalar();
            total += term;
        }
        total
    }
}

/// One or more independent values, each of which gets exactly the arithmetic that a lone `f64`
/// would.
pub trait Batch: Real {
    const WIDTH: usize;

    fn from_fn(value: impl FnMut(usize) -> f64) -> Self;

    fn lane(&self, lane: usize) -> f64;

    fn set_lane(&mut self, lane: usize, value: f64);

    #[inline(always)]
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|lane| function(self.lane(lane)))
    }

    #[inline(always)]
    fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|lane| function(self.lane(lane), other.lane(lane)))
    }

    #[inline(always)]
    fn any(&self, test: impl Fn(f64) -> bool) -> bool {
        (0..Self::WIDTH).fold(false, |found, lane| found | test(self.lane(lane)))
    }
}

impl Real for f64 {
    #[inline(always)]
    fn exp(self) -> Self {
        exponential::exp(self)
    }

    fn ln(self) -> Self {
        libm::log(self)
    }

    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        if self > 0.0 { then } else { otherwise }
    }

    #[inline(always)]
    fn is_ever_positive(self) -> bool {
        self > 0.0
    }
}

impl Batch for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        value(0)
    }

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        *self
    }

    #[inline(always)]
    fn set_lane(&mut self, _: usize, value: f64) {
        *self = value;
    }
}
