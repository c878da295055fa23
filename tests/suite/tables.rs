//! Declared tables. Their values are set by hand in the file, so that each cell's place can be checked.

use crate::output::{assert_has_lines, lines, run_as};

const PLANS: &str = r#"use "textbook.msy"
scenario base { fix directed at landings = 100 thousand lb * (year - 2024) }
scenario high { fix directed at landings = 150 thousand lb * (year - 2024) }
projection p { years = 2025..2027, hold effort = 1, let half = landings / 2 }
projection q { years = 2025..2026, hold effort = 1, keep = [landings] }
calculation c { scenarios = [base], sweep a = [1, 2], sweep b = [10%, 30%], let x = a * b }
"#;

fn table(settings: &str) -> String {
    run_as(
        &format!("{PLANS}table mine {{ {settings} }}"),
        &["--only", "mine"],
    )
    .exits(0)
    .stdout
}

/// The rows below the rule.
fn body(settings: &str) -> Vec<String> {
    let lines = lines(&table(settings));
    lines[lines
        .iter()
        .rposition(|line| line.starts_with('─'))
        .unwrap()
        + 1..]
        .to_vec()
}

#[test]
fn years_by_scenario_in_the_users_units_and_words() {
    let text = table(
        r#"from = p, rows = year, columns = scenario, value = half as million lb, digits = 3, title = "ABC"
           where = { year = 2026..2027, scenario = [high, base] }, headings = { year = "Year", base = "Status quo" }"#,
    );
    assert_has_lines(
        &text,
        &[
            "ABC",
            "table mine, from p",
            "half (million lb)",
            "",
            "Year high Status quo",
        ],
    );
    assert_has_lines(&text, &["2026 0.150 0.100", "2027 0.225 0.150"]);
}

#[test]
fn an_axis_left_over_is_added_to_the_rows() {
    assert_eq!(
        body("from = c, rows = b, value = x, digits = 1"),
        ["1 10% 0.1", "30% 0.3", "2 10% 0.2", "30% 0.6"]
    );
    let both =
        body("from = [p, q], columns = scenario, value = landings as thousand lb, digits = 0");
    assert_eq!(
        both,
        [
            "p 2025 100 150",
            "2026 200 300",
            "2027 300 450",
            "q 2025 100 150",
            "2026 200 300"
        ]
    );
}

#[test]
fn requests_with_a_scenario_each_are_named_in_the_caption() {
    let source = "scenario a {}\nscenario b {}
        calculation one { scenarios = [a], let x = 1 }
        calculation two { scenarios = [b], let x = 2 }
        table mine { from = [one, two], columns = scenario, value = x }";
    assert_has_lines(
        &run_as(source, &[]).exits(0).stdout,
        &["x; a from one; b from two", "", "a b", "────", "1 2"],
    );
}

#[test]
fn an_axis_with_one_value_is_stated() {
    assert!(table("from = c, rows = a, value = x, where = { b = 0.3 }").contains("b = 30%"));
    assert!(
        table("from = q, value = landings, where = { scenario = high, year = 2026 }")
            .contains("scenario high; year 2026")
    );
}

#[test]
fn a_baseline_need_not_be_shown() {
    let of_high = "from = p, rows = year, value = landings as thousand lb, digits = 1, where = { scenario = high }";
    assert_eq!(
        body(&format!("{of_high}, difference_from = base")),
        ["2025 +50.0", "2026 +100.0", "2027 +150.0"]
    );
    assert_eq!(
        body(&format!("{of_high}, ratio_to = base")),
        ["2025 1.5", "2026 1.5", "2027 1.5"]
    );
    assert_eq!(
        body(&format!("{of_high}, ratio_to = {{ year = 2026 }}")),
        ["2025 0.5", "2026 1.0", "2027 1.5"]
    );
}

#[test]
fn a_value_with_no_baseline_is_marked() {
    let settings =
        "from = [p, q], rows = year, value = landings as percent, digits = 0, ratio_to = q";
    let rows = body(&format!(
        "{settings}, where = {{ scenario = base, request = p }}"
    ));
    assert_eq!(rows[..3], ["2025 100", "2026 100", "2027 n/a"]);
}

#[test]
fn values_can_name_their_request_year_and_fleet() {
    let values = r#"{ "A" = p.half[2027], "B" = q.landings[2026], "C" = p.byc.landings[2025] } as thousand lb"#;
    assert_eq!(
        body(&format!(
            "from = [p, q], rows = scenario, value = {values}, digits = [0, 1, 0]"
        )),
        ["base 150 200.0 0", "high 225 300.0 0"]
    );
}

#[test]
fn fleets_come_with_their_total() {
    let settings = "from = p, rows = fleet, value = landings[2025] as thousand lb, digits = 0";
    assert_eq!(
        body(&format!(
            "{settings}, where = {{ scenario = base, fleet = [byc, total] }}"
        )),
        ["byc 0", "total 100"]
    );
}

#[test]
fn rows_are_sorted_within_their_outer_labels() {
    let rows = body(
        "from = c, rows = [a, b], value = x as percent, digits = 0, sort_by = x, descending = true",
    );
    assert_eq!(rows, ["1 30% 30", "10% 10", "2 30% 60", "10% 20"]);
}

#[test]
fn a_request_and_scenario_can_share_a_label() {
    let settings = r#"from = [p, q], rows = [request, scenario], value = landings[2025] as thousand lb, digits = 0
        headings = { p.base = "First", q.high = "Last" }"#;
    assert_eq!(
        body(settings),
        ["First 100", "p, high 150", "q, base 100", "Last 150"]
    );
}

#[test]
fn a_table_stands_in_for_its_request_unless_detail_is_asked() {
    let source =
        "calculation c { let shown = 1, let hidden = 2 }\ntable mine { from = c, value = shown }";
    assert!(!run_as(source, &[]).exits(0).stdout.contains("hidden"));
    assert!(run_as(source, &["--detail"]).stdout.contains("hidden"));
}

#[test]
fn set_wins_over_where_and_leaves_out_a_flattened_isopleth() {
    let source = "calculation c { sweep a = [1, 2], sweep b = [3, 4], let x = a * b }
        table mine { from = c, rows = [a, b], value = x, where = { a = 1 } }
        plot flat { from = c, x = a, y = b, contour = x }";
    let output = run_as(source, &["--set", "a=5"])
        .exits(0)
        .says("plot `flat` is left out");
    assert_has_lines(&output.stdout, &["5 3 15", "4 20"]);
}

#[test]
fn a_heading_for_nothing_draws_a_warning() {
    let source =
        format!("{PLANS}table mine {{ from = p, value = half, headings = {{ bsae = \"B\" }} }}");
    run_as(&source, &[]).exits(0).says("did you mean `base`?");
}

#[track_caller]
pub fn assert_refused(block: &str, words: &str) {
    run_as(&format!("{PLANS}{block}"), &[])
        .exits(1)
        .says(words)
        .says("main.msy:7:");
}

#[test]
fn bad_tables_are_refused_at_their_line() {
    for (settings, words) in [
        ("from = pp, value = half", "there is no request named `pp`"),
        ("from = p", "has no `value`"),
        ("from = q, value = ssb", "`q` does not keep `ssb`"),
        ("from = p, value = halff", "did you mean `half`?"),
        ("from = p, value = q.landings", "add it to `from`"),
        ("from = p, value = half * 2", "not the name of a result"),
        ("from = p, value = spr as lb", "cannot be shown as lb"),
        (
            "from = p, value = half as percent",
            "cannot be shown as percent",
        ),
        ("from = p, value = half[2040]", "has no year `2040`"),
        ("from = p, value = half.q50", "has no `q50`"),
        (
            "from = p, value = half, rows = yaer",
            "did you mean `year`?",
        ),
        (
            "from = p, value = half, rows = year, columns = year",
            "`year` is used twice",
        ),
        (
            "from = c, value = x, rows = year",
            "no value here is given by year",
        ),
        (
            "from = p, value = com.landings, rows = fleet",
            "names its own area or fleet",
        ),
        (
            "from = p, value = [landings, ssb], where = { fleet = com }",
            "leaves nothing of `ssb`",
        ),
        (
            "from = c, value = x, where = { b = 20% }",
            "it has 10%, 30%",
        ),
        (
            "from = c, value = x, where = { a = 1 t }",
            "`a` is a plain number",
        ),
        (
            "from = p, value = half, digits = [1, 2]",
            "`digits` has 2 numbers",
        ),
        (
            "from = p, value = half, ratio_to = base, difference_from = base",
            "not both",
        ),
        (
            "from = c, value = x, ratio_to = high",
            "has no scenario `high`",
        ),
        (
            "from = p, value = half, sort_by = ssb",
            "does not show this value",
        ),
    ] {
        assert_refused(&format!("table mine {{ {settings} }}"), words);
    }
}
