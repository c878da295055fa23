//! The acceptance cases in `tests/cases`. The `source` column of each table says where its expected value comes from:
//! a closed form, a paper, Stock Synthesis, or a separate NumPy model.

use std::collections::HashMap;

use crate::support::{Folder, Row, project_path};

const KEY: [&str; 7] = [
    "request",
    "scenario",
    "year",
    "area",
    "fleet",
    "quantity",
    "statistic",
];

fn table(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn number(text: &str) -> f64 {
    text.parse().unwrap_or(f64::NAN)
}

fn is_in_cell(row: &Row, sweep: &str) -> bool {
    let mut pairs = sweep.split(';').filter_map(|pair| pair.split_once('='));
    pairs.all(|(name, value)| (number(&row[name]) - number(value)).abs() <= 1e-8 * number(value))
}

fn check(name: &str) {
    let case = project_path("tests/cases").join(name);
    let expected = table(&std::fs::read_to_string(case.with_extension("csv")).unwrap());
    let status = if expected.iter().any(|row| row["status"] == "unreachable") {
        3
    } else {
        0
    };
    let output = Folder::new()
        .msy(&[
            "run",
            case.with_extension("msy").to_str().unwrap(),
            "--format",
            "csv",
        ])
        .exits(status);
    let mut found: HashMap<_, Vec<Row>> = HashMap::new();
    for row in table(&output.stdout) {
        found
            .entry(KEY.map(|column| row[column].clone()))
            .or_default()
            .push(row);
    }
    assert!(!expected.is_empty());
    for want in expected {
        let rows = found
            .get(&KEY.map(|column| want[column].clone()))
            .into_iter()
            .flatten();
        let rows: Vec<_> = rows.filter(|row| is_in_cell(row, &want["sweep"])).collect();
        let [row] = rows[..] else {
            panic!("{} rows for {want:?}", rows.len())
        };
        assert_eq!(
            row["status"],
            if want["status"].is_empty() {
                "ok"
            } else {
                &want["status"]
            },
            "{want:?}"
        );
        assert!(
            want["unit"].is_empty() || want["unit"] == row["unit"],
            "{row:?}"
        );
        let (value, wanted) = (number(&row["value"]), number(&want["value"]));
        let slack = if want["abs"].is_empty() {
            number(&want["rel"]) * wanted.abs()
        } else {
            number(&want["abs"])
        };
        assert!(
            want["value"] == row["value"] || (value - wanted).abs() <= slack,
            "{value} for {want:?}"
        );
    }
}

macro_rules! cases {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

cases!(
    assessment_forecast,
    isopleth,
    msst,
    msy_methods,
    shrimp_effort,
    size_limits,
    textbook_changes,
    textbook_equilibrium,
    textbook_no_answer,
    textbook_noise,
    textbook_projection
);
