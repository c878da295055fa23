//! The reef-fish study at full size, against the separate NumPy model in `tests/benchmark/reef_numpy.py`.

use crate::examples::folder_with_examples;
use crate::support::assert_close;

type ByProxy = [f64; 4];

/// What that script prints for each reading of M: the chances of ending within 20% of B_MSY and of MSY, at SPR 30, 40, 50 and 60%.
const NUMPY: [(&str, &str, &str, ByProxy, ByProxy); 12] = [
    (
        "mature",
        "gonochoristic",
        "certain",
        [0.77, 0.25, 0.00, 0.00],
        [0.85, 0.86, 0.72, 0.24],
    ),
    (
        "mature",
        "gonochoristic",
        "informative",
        [0.35, 0.30, 0.17, 0.08],
        [0.64, 0.74, 0.69, 0.40],
    ),
    (
        "mature",
        "gonochoristic",
        "flat",
        [0.24, 0.26, 0.22, 0.17],
        [0.49, 0.63, 0.66, 0.49],
    ),
    (
        "mature",
        "hermaphroditic",
        "certain",
        [0.19, 0.56, 0.45, 0.12],
        [0.77, 0.84, 0.84, 0.80],
    ),
    (
        "mature",
        "hermaphroditic",
        "informative",
        [0.15, 0.34, 0.42, 0.28],
        [0.53, 0.68, 0.75, 0.75],
    ),
    (
        "mature",
        "hermaphroditic",
        "flat",
        [0.10, 0.24, 0.36, 0.33],
        [0.39, 0.55, 0.66, 0.72],
    ),
    (
        "lifetime",
        "gonochoristic",
        "certain",
        [0.78, 0.26, 0.00, 0.00],
        [0.85, 0.87, 0.73, 0.24],
    ),
    (
        "lifetime",
        "gonochoristic",
        "informative",
        [0.35, 0.30, 0.17, 0.08],
        [0.64, 0.75, 0.69, 0.40],
    ),
    (
        "lifetime",
        "gonochoristic",
        "flat",
        [0.25, 0.26, 0.22, 0.17],
        [0.49, 0.64, 0.67, 0.49],
    ),
    (
        "lifetime",
        "hermaphroditic",
        "certain",
        [0.10, 0.59, 0.58, 0.21],
        [0.75, 0.84, 0.86, 0.83],
    ),
    (
        "lifetime",
        "hermaphroditic",
        "informative",
        [0.09, 0.33, 0.47, 0.35],
        [0.51, 0.67, 0.76, 0.78],
    ),
    (
        "lifetime",
        "hermaphroditic",
        "flat",
        [0.06, 0.24, 0.39, 0.38],
        [0.37, 0.54, 0.67, 0.75],
    ),
];

#[test]
fn the_probabilities_agree_with_numpy_within_three_points() {
    let arguments = [
        "run",
        "examples/reef_fish/spr_proxies.msy",
        "--format",
        "csv",
        "--only",
        "outcomes",
        "--only",
        "choice",
    ];
    let output = folder_with_examples().msy(&arguments).exits(0);
    for (m_over, assemblage, prior, biomass, catch) in NUMPY {
        for (outcome, near, expected) in [
            ("relative_biomass", "near_bmsy", biomass),
            ("relative_catch", "near_msy", catch),
        ] {
            let group = format!("m_over={m_over} assemblage={assemblage} prior={prior}");
            let rows = output.rows(&format!("{group} quantity={outcome}"));
            let chance = |row: &crate::support::Row| row["value"].parse::<f64>().unwrap();
            assert_close(rows.iter().map(chance).sum(), 4.0, 1e-12);
            let binned: Vec<f64> = rows
                .iter()
                .filter(|row| row["bin"] == "0.8 to 1.2")
                .map(chance)
                .collect();
            let weighted = output.values(&format!("{group} state=weighted quantity={near}"));
            for proxy in 0..4 {
                assert!(
                    (binned[proxy] - expected[proxy]).abs() <= 0.03,
                    "{group} {outcome}: {binned:?}"
                );
                assert!((binned[proxy] - weighted[proxy]).abs() < 1e-12);
            }
        }
    }
}
