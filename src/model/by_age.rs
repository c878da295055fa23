//! Curves over age, in years: growth, maturity or selectivity, and natural mortality.

/// Von Bertalanffy's growth: L = L∞·(1 − e^(−k·(age − t₀))), in the unit of L∞, with k per year.
///
/// The curve is negative before t₀, where a fish has no length yet.
pub fn von_bertalanffy(age: f64, linf: f64, k: f64, t0: f64) -> f64 {
    (linf * -libm::expm1(-k * (age - t0))).max(0.0)
}

/// 1/(1 + e^(−ln 19·(age − a50)/(a95 − a50))), which is 50% at a50 and 95% at a95.
pub fn logistic(age: f64, a50: f64, a95: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-libm::log(19.0) * (age - a50) / (a95 - a50)))
}

/// 0 below the edge, and 1 from it on. The slack keeps an edge that was worked out, and rounded.
pub fn knife_edge(age: f64, edge: f64) -> f64 {
    f64::from(age >= edge * (1.0 - 1e-9))
}

/// Lorenzen's natural mortality at each of `lengths`: M = c/L, per year.
///
/// c makes M average `mean` over some reference ages. `inverse_lengths` has, for each of those,
/// the mean of 1/L through the year.
pub fn lorenzen(lengths: &[f64], mean: f64, inverse_lengths: &[f64]) -> Vec<f64> {
    let c = mean * inverse_lengths.len() as f64 / inverse_lengths.iter().sum::<f64>();

    lengths.iter().map(|length| c / length).collect()
}
