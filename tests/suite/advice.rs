//! Limits and risks where two features meet.

use std::fs;
use std::path::Path;

use crate::examples::files_under;
use crate::support::{Folder, assert_close, project_path, textbook};

/// Every `expect` is met. A file with lines that end in `# warns` draws a warning at one of them, and any other none.
fn check(file: &Path) {
    let (text, name) = (
        fs::read_to_string(file).unwrap(),
        file.file_name().unwrap().to_str().unwrap(),
    );
    let output = Folder::new()
        .msy(&["run", file.to_str().unwrap(), "--format", "json"])
        .exits(0);
    let results: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();

    let expects = text
        .lines()
        .filter(|line| line.starts_with("expect "))
        .count();
    let marked = text
        .lines()
        .zip(1..)
        .filter(|(line, _)| line.ends_with("# warns"));
    let marked: Vec<_> = marked
        .map(|(_, number)| format!("{name}:{number}"))
        .collect();

    assert!(expects + marked.len() > 0, "{name} checks nothing");
    assert!(
        results["checks"].as_array().unwrap().len() >= expects,
        "{name}"
    );

    let messages = results["messages"].as_array().unwrap();
    let is_marked =
        |message: &serde_json::Value| marked.iter().any(|place| message["location"] == **place);

    assert!(
        if marked.is_empty() {
            messages.is_empty()
        } else {
            messages.iter().any(is_marked)
        },
        "{name}: {messages:?}"
    );
}

#[test]
fn each_file_gives_its_value_or_its_warning() {
    let files = ["limits", "rules", "warnings"]
        .map(|folder| files_under(&project_path("tests/advice").join(folder)))
        .concat();
    let files: Vec<_> = files
        .iter()
        .filter(|file| file.extension().unwrap() == "msy")
        .collect();

    assert!(files.len() >= 30);
    files.into_iter().for_each(|file| check(file));
}

#[test]
fn a_users_own_names_win_over_the_new_words() {
    let output = textbook(
        "let ssb0 = 7\n let as_of = 2\n let history = 3\n
         projection p { years = 2025..2025, hold effort = 1, let x = ssb0 * as_of * history }",
    );

    assert_eq!(output.exits(0).value("quantity=x"), 42.0);
}

#[test]
fn ssb0_is_what_depletion_divides_by_and_is_reported_only_when_asked_for() {
    let output = textbook(
        "equilibrium plain { target spr = 40% }
         equilibrium unfished { scenarios = [none], target effort = 0, keep = [ssb, ssb0] }
         equilibrium half { scenarios = [none], target ssb = 50% * ssb0 }
         scenario none { scale all }",
    );

    assert!(output.rows("request=plain quantity=ssb0").is_empty());
    assert_close(
        output.value("request=unfished quantity=ssb0"),
        output.value("request=unfished quantity=ssb"),
        1e-12,
    );
    assert_close(output.value("request=half quantity=depletion"), 0.5, 1e-9);
}

#[test]
fn as_of_gives_the_equilibrium_of_the_rules_begun_by_then() {
    let output = textbook(
        "scenario old {}
         scenario new { set rec.retention = knife_edge(age = 6) }
         scenario dated { set rec.retention = knife_edge(age = 6) from 2028 }
         equilibrium e { sweep when = [2027, 2028], as_of = when, target spr = 40% }",
    );
    let effort = |scenario: &str, when: i32| {
        output.value(&format!("scenario={scenario} when={when} quantity=effort"))
    };

    assert_eq!(effort("dated", 2027), effort("old", 2027));
    assert_eq!(effort("dated", 2028), effort("new", 2028));
    assert!(effort("dated", 2028) > 1.05 * effort("dated", 2027));
}

/// Each catch is met twice: once more near no effort, where the linked fleet takes most of it.
#[test]
fn under_a_negative_elasticity_a_catch_is_met_where_more_effort_takes_more() {
    let rules = "scenario s { link rec to com with elasticity -0.3 }";
    let asked = textbook(&format!(
        "{rules}\n projection p {{ years = 2025..2025, hold effort = 0.8 }}"
    ));
    let catch = asked.value("quantity=dead_catch");

    let found = textbook(&format!(
        "{rules}\n projection p {{ years = 2025..2025, hold dead_catch = {catch} t }}"
    ));

    assert_close(found.value("quantity=effort"), 0.8, 1e-9);
    assert_close(
        found.value("quantity=f fleet=rec"),
        0.08 * 0.8_f64.powf(-0.3),
        1e-9,
    );
}

#[test]
fn a_closure_under_a_negative_elasticity_stops_at_max_f_and_says_so() {
    let output = textbook(
        "scenario s { link byc to rec with elasticity -0.3 }\n projection p { years = 2025..2025, hold effort = 0 }",
    );
    let output = output.exits(0).says("has a shortfall");

    assert_eq!(output.value("quantity=f fleet=byc"), 5.0);
}

#[test]
fn a_pooled_target_that_each_member_meets_apart_says_so() {
    let source = "use \"textbook.msy\"\n sweep h = [0.6, 0.9]\n scenario s { set stock.recruitment.steepness = h }
                  projection p { years = 2025..2030, hold effort, target depletion = 25% in 2030, pool = [h] }";

    let text = Folder::with_textbook()
        .file("main.msy", source)
        .msy(&["run", "main.msy"])
        .exits(0)
        .stdout;

    assert!(text.contains("met by each h apart"), "{text}");
}
