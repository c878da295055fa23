//! Files and results as a release stored them. They are never edited: what fails here has broken a user's files.
//!
//! The stored numbers are what that release gave, so this guards against change, and other tests against error.

use std::fs;

use crate::support::{Folder, Row, assert_close, project_path};

/// Stored values that were wrong, by release, request, scenario, year and quantity, each with the right one.
///
/// The catch fixed for 2030 came back as that year's OFL. The right values are from `tests/reference/frozen_ofl.py`.
const CORRECTED: [([&str; 5], f64); 4] = [
    (["format-1", "advice", "base", "2030", "ofl"], 122.227_260_9),
    (["format-1", "advice", "base", "2030", "abc"], 114.783_923_3),
    (
        ["format-1", "advice", "changes", "2030", "ofl"],
        130.976_140_6,
    ),
    (
        ["format-1", "advice", "changes", "2030", "abc"],
        123.000_017_8,
    ),
];

fn corrected(release: &str, row: &Row) -> Option<f64> {
    let cells = ["request", "scenario", "year", "quantity"].map(|column| row[column].as_str());
    let is_it = |[name, wanted @ ..]: &[&str; 5]| release.ends_with(name) && *wanted == cells;

    CORRECTED
        .iter()
        .find(|(key, _)| is_it(key))
        .map(|&(_, value)| value)
}

fn releases() -> Vec<String> {
    let folders = fs::read_dir(project_path("tests/frozen")).unwrap();
    let folders: Vec<_> = folders
        .map(|folder| folder.unwrap().path().display().to_string())
        .collect();
    assert!(!folders.is_empty());
    folders
}

fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn old_files_give_their_old_rows() {
    for release in releases() {
        let stored = fs::read_to_string(format!("{release}/results.csv")).unwrap();
        let now = Folder::new()
            .msy(&["run", &format!("{release}/requests.msy"), "--format", "csv"])
            .exits(0)
            .stdout;
        assert_eq!(now.lines().next(), stored.lines().next());
        // A later version may add rows, but the old ones keep their order.
        let mut now = rows(&now).into_iter();
        for old in rows(&stored) {
            let is_it = |new: &Row| {
                old.iter()
                    .all(|(column, cell)| column == "value" || new[column] == *cell)
            };
            let new = now.find(is_it).unwrap_or_else(|| panic!("lost: {old:?}"));
            match old["value"].parse() {
                Ok(value) => assert_close(
                    new["value"].parse().unwrap(),
                    corrected(&release, &old).unwrap_or(value),
                    1e-7,
                ),
                Err(_) => assert_eq!(new["value"], old["value"]),
            }
        }
    }
}

#[test]
fn old_json_results_open_whole() {
    for release in releases() {
        let (stored, folder) = (format!("{release}/results.json"), Folder::new());
        let text = fs::read_to_string(&stored).unwrap();
        let mut altered: serde_json::Value = serde_json::from_str(&text).unwrap();
        let last = altered["records"]
            .as_array_mut()
            .unwrap()
            .last_mut()
            .unwrap();
        last["value"] = 123_456.into();
        let folder = folder.file("altered.json", altered.to_string());
        let changes = folder
            .msy(&["diff", &stored, "altered.json"])
            .exits(0)
            .stdout;
        assert!(changes.replace(',', "").contains("123456"), "{changes}");
        folder
            .msy(&["diff", &stored, &format!("{release}/requests.msy")])
            .exits(0);
    }
}
