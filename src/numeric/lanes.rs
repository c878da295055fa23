//! Thirty-two values side by side: four AVX-512 registers, or eight of AVX2. The width spreads the
//! cost of whatever is done once a batch.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::real::{Batch, Real};

const WIDTH: usize = 32;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Lanes([f64; WIDTH]);

macro_rules! lane_by_lane {
    ($($operation:ident $method:ident),*) => {$(
        impl $operation for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..WIDTH {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }

        impl $operation<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::from(other))
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; WIDTH])
    }
}

impl Real for Lanes {
    /// The fence binds only the compiler, and costs no instruction.
    #[inline(always)]
    fn keep_loop_scalar() {
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
    }

    #[inline(always)]
    fn exp(mut self) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = Real::exp(self.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn is_ever_positive(self) -> bool {
        self.any(|lane| lane > 0.0)
    }

    fn ln(self) -> Self {
        self.map(Real::ln)
    }

    #[inline(always)]
    fn if_positive(mut self, then: Self, otherwise: Self) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = self.0[lane].if_positive(then.0[lane], otherwise.0[lane]);
        }
        self
    }
}

impl Batch for Lanes {
    const WIDTH: usize = WIDTH;

    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = Self::zero();
        for lane in 0..WIDTH {
            lanes.0[lane] = value(lane);
        }
        lanes
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.0[lane]
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        self.0[lane] = value;
    }
}
