//! Loops over slices, written so that they become vector instructions in whatever function they are
//! inlined into.

use std::ops::Mul;

use super::real::Real;

/// Declares a function that is compiled for several instruction sets, and picks one when it is
/// first called.
macro_rules! vectorized {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512vl+avx512dq+avx2",
            "x86_64+avx2"
        ))]
        $function
    };
}
pub(crate) use vectorized;

/// Σ values × weights. Four running sums hide the latency of addition, and fix its order on every
/// processor.
#[inline(always)]
pub fn dot<T: Real + Mul<W, Output = T>, W: Copy>(values: &[T], weights: &[W]) -> T {
    let (value_chunks, value_rest) = values.as_chunks::<4>();
    let (weight_chunks, weight_rest) = weights[..values.len()].as_chunks::<4>();

    let mut sums = [T::zero(); 4];
    for (values, weights) in value_chunks.iter().zip(weight_chunks) {
        for index in 0..4 {
            T::keep_loop_scalar();
            sums[index] += values[index] * weights[index];
        }
    }

    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (&value, &weight) in value_rest.iter().zip(weight_rest) {
        T::keep_loop_scalar();
        sum += value * weight;
    }
    sum
}

#[inline(always)]
pub fn sum<T: Real>(values: &[T]) -> T {
    let mut sums = [T::zero(); 2];
    for &value in values {
        T::keep_loop_scalar();
        sums = [sums[1], sums[0] + value];
    }
    sums[0] + sums[1]
}

/// Σ values × (factors × weights)
#[inline(always)]
pub fn weighted_dot<T: Real + Mul<S, Output = T>, S: Real>(
    values: &[T],
    factors: &[S],
    weights: &[f64],
) -> T {
    let (chunks, rest) = values.as_chunks::<4>();
    let (factor_chunks, factor_rest) = factors[..values.len()].as_chunks::<4>();
    let (weight_chunks, weight_rest) = weights[..values.len()].as_chunks::<4>();

    let mut sums = [T::zero(); 4];
    for ((values, factors), weights) in chunks.iter().zip(factor_chunks).zip(weight_chunks) {
        for index in 0..4 {
            T::keep_loop_scalar();
            sums[index] += values[index] * (factors[index] * weights[index]);
        }
    }

    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for ((&value, &factor), &weight) in rest.iter().zip(factor_rest).zip(weight_rest) {
        T::keep_loop_scalar();
        sum += value * (factor * weight);
    }
    sum
}

/// sums += factor × terms
#[inline(always)]
pub fn add_scaled<T: Real>(sums: &mut [T], factor: T, terms: &[f64]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        T::keep_loop_scalar();
        *sum += factor * term;
    }
}
