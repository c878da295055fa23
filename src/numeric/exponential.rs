//! An exponential with no branches or tables, so that loops over it become vector instructions. It
//! uses no fused multiply-add, and so gives the same bits on every processor.

/// 1.5 × 2^52: adding it rounds to a whole number, which is left in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// ln 2 in two parts, the first short enough that k × it is exact.
const LN_2_HIGH: f64 = 2_977_044_471.0 / 4_294_967_296.0;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// 1/n!
const TAYLOR: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut n = 1;
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// e^x = 2^k × e^r with |r| ≤ (ln 2)/2, to two units in the last place. `x` is taken to lie within
/// ±700.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = x.clamp(-700.0, 700.0);
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (x - k * LN_2_HIGH) - k * LN_2_LOW;

    // Estrin's scheme, whose three parts can be worked out side by side.
    let c = &TAYLOR;
    let r2 = r * r;
    let r4 = r2 * r2;
    let low = (c[2] + c[3] * r) + (c[4] + c[5] * r) * r2;
    let middle = (c[6] + c[7] * r) + (c[8] + c[9] * r) * r2;
    let high = (c[10] + c[11] * r) + (c[12] + c[13] * r) * r2;
    let series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));

    let two_to_the_k = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    series * two_to_the_k
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_library() {
        for step in -69_000..69_000 {
            let x = f64::from(step) * 0.010_123;
            assert!(
                (super::exp(x) / x.exp() - 1.0).abs() <= 2.0 * f64::EPSILON,
                "at {x}"
            );
        }
        assert_eq!(super::exp(0.0), 1.0);
    }
}
