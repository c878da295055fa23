//! The default tables and the data formats.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use serde_json::Value;

use crate::support::{Folder, Output, assert_close};

pub fn run_as(source: &str, options: &[&str]) -> Output {
    Folder::with_textbook()
        .file("main.msy", source)
        .msy(&[&["run", "main.msy"], options].concat())
}

/// Each line with single blanks between its words.
pub fn lines(text: &str) -> Vec<String> {
    text.lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

#[track_caller]
pub fn assert_has_lines(text: &str, wanted: &[&str]) {
    assert!(
        lines(text).windows(wanted.len()).any(|run| run == wanted),
        "no {wanted:#?} in:\n{text}"
    );
}

const NO_ANSWER: &str = r#"
use "textbook.msy"
equilibrium too_high { target spr = 95% }
projection too_much {
  years = 2025..2027
  hold landings = 1 million t
  let recovered = first_year(depletion > 90%)
}
"#;

const NOISY: &str = r#"
use "textbook.msy"
projection noisy {
  years = 2025..2030
  hold effort = 1
  replicates = 200
  seed = 1
  deviations = lognormal(sigma = 0.6)
  let good = recruits > 700 thousand fish
  keep = [landings]
}
"#;

const MARKUP: &str = r#"
calculation sums {
  title = "=1+1 <script>alert(1)</script> a|b"
  sweep label = ["=SUM(A1)", "<b>|</b>"]
  let third = 1 t / 3
}
"#;

#[test]
fn csv_has_the_documented_shape() {
    let source =
        "calculation a { sweep m = [1, 0.5], let x = m * 2 kg }\ncalculation b { let y = 1 / 3 }";
    assert_eq!(
        run_as(source, &["--format", "csv"]).exits(0).stdout,
        "request,scenario,m,year,area,fleet,quantity,statistic,value,unit,status\n\
         a,default,1,,,,x,,0.002,t,ok\n\
         a,default,0.5,,,,x,,0.001,t,ok\n\
         b,default,,,,,y,,0.3333333333333333,,ok\n"
    );
}

#[test]
fn json_records_are_the_rows_of_the_csv() {
    for source in [NO_ANSWER, NOISY] {
        let json: Value =
            serde_json::from_str(&run_as(source, &["--format", "json"]).stdout).unwrap();
        assert_eq!(json["format_version"], 1);
        let csv = run_as(source, &["--format", "csv"]).stdout;
        let rows: Vec<crate::support::Row> = csv::Reader::from_reader(csv.as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect();
        let records = json["records"].as_array().unwrap();
        assert!(records.len() == rows.len() && rows.len() > 10);
        for (column, cell, record) in rows
            .iter()
            .zip(records)
            .flat_map(|(row, record)| row.iter().map(move |(a, b)| (a, b, record)))
        {
            match record.get(column).unwrap() {
                Value::Number(number) => assert_eq!(number.as_f64(), cell.parse().ok()),
                other => assert_eq!(other.as_str().unwrap_or_default(), cell),
            }
        }
    }
}

#[test]
fn many_long_names_stay_within_100_columns_and_cut_no_number() {
    let name = |index: usize| {
        format!(
            "a_scenario_with_{}_{index}",
            "averyverylongname".repeat(index % 9)
        )
    };
    let scenarios: String = (1..=20)
        .map(|index| format!("scenario {} {{ fix byc at f = {index}e-3 }}\n", name(index)))
        .collect();
    let sweeps: String = (0..9)
        .map(|index| format!("sweep a_long_swept_name_{index} = [123456.5, 2]\n"))
        .collect();
    let source = format!(
        "use \"textbook.msy\"\n{scenarios}
         equilibrium e {{ target effort = 1 }}
         projection p {{ years = 2025..2026, hold effort = 1, let x = 123456 }}
         calculation c {{\n{sweeps} let y = 1 }}"
    );
    let text = run_as(&source, &[]).exits(0).stdout;
    assert_eq!(
        text.split_whitespace()
            .filter(|&word| word == "123456")
            .count(),
        40,
        "{text}"
    );
    for text in [text, run_as(&source, &["--detail"]).exits(0).stdout] {
        assert_eq!(text.lines().find(|line| line.chars().count() > 100), None);
        assert!(text.contains("123456.5"));
    }
}

#[test]
fn questions_with_no_answer_are_marked() {
    let text = run_as(NO_ANSWER, &[]).exits(3).stdout;
    assert_has_lines(
        &text,
        &[
            "target spr = 95%",
            "unreachable: the question has no answer.",
        ],
    );
    assert_has_lines(&text, &["recovered not reached"]);
    assert!(
        text.lines()
            .any(|line| line.trim_start().starts_with("2026") && line.ends_with('*')),
        "{text}"
    );
    assert!(text.contains("* shortfall"));
}

#[test]
fn an_abridged_table_says_so_and_counts_what_it_hides() {
    let source = "use \"textbook.msy\"\nequilibrium e { sweep x = 1%..100% by 1%, target spr = x }";
    let unreachable = run_as(source, &["--format", "csv"])
        .rows("status=unreachable")
        .len();
    let text = lines(&run_as(source, &[]).stdout).join(" ");
    assert!(
        text.contains("Abridged to 51 of 100 values of x") && text.contains("--format csv"),
        "{text}"
    );
    assert!(
        text.contains(&format!("Unreachable: {unreachable} of 100 answers")),
        "{text}"
    );
}

#[test]
fn replicates_give_a_median_with_its_interval_and_a_condition_its_mean() {
    let csv = run_as(NOISY, &["--format", "csv"]).exits(0);
    let [low, median, high] = ["q05", "q50", "q95"]
        .map(|own| csv.value(&format!("year=2030 quantity=landings statistic={own}")));
    let chance = csv.value("year=2030 quantity=good statistic=mean");
    assert_has_lines(
        &run_as(NOISY, &[]).stdout,
        &[&format!(
            "2030 {chance:.3} {median:.1} ({low:.1} to {high:.1})"
        )],
    );
}

#[test]
fn detail_adds_the_fleets() {
    let source =
        "use \"textbook.msy\"\nequilibrium e { target effort = 2 }\nexpect e.effort = 2 within 1%";
    let text = run_as(source, &[]).exits(0).stdout;
    assert!(
        !text.contains("byc") && text.contains("1 of 1 expect check passed"),
        "{text}"
    );
    // Twice the declared F of 0.08.
    assert!(
        lines(&run_as(source, &["--detail"]).stdout)
            .iter()
            .any(|line| line.starts_with("rec 2") && line.contains(" 0.160 "))
    );
}

#[test]
fn text_stays_text_in_csv_markdown_and_html() {
    assert!(
        run_as(MARKUP, &["--format", "csv"])
            .stdout
            .contains(",'=SUM(A1),")
    );
    assert_has_lines(
        &run_as(MARKUP, &["--format", "markdown"]).stdout,
        &[r"| \<b\>\|\</b\> | 0.333 |"],
    );
    let html = run_as(MARKUP, &["--format", "html"]).exits(0).stdout;
    assert!(html.contains("&lt;script&gt;") && !html.contains("<script") && !html.contains("<b>"));
}

#[test]
fn a_workbook_holds_real_numbers_and_no_formula_and_is_the_same_each_time() {
    let folder = Folder::new().file("main.msy", MARKUP);
    let [bytes, again] = ["a.xlsx", "b.xlsx"].map(|name| {
        folder.msy(&["run", "main.msy", "--out", name]).exits(0);
        std::fs::read(folder.path(name)).unwrap()
    });
    assert!(bytes == again);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
    assert_eq!(workbook.sheet_names(), ["sums", "about"]);
    assert!(workbook.worksheet_formula("sums").unwrap().is_empty());
    let sheet = workbook.worksheet_range("sums").unwrap();
    assert_eq!(
        sheet.get_value((4, 0)),
        Some(&Data::String("=SUM(A1)".into()))
    );
    let Some(&Data::Float(third)) = sheet.get_value((4, 1)) else {
        panic!("{sheet:?}")
    };
    assert_close(third, 1.0 / 3.0, 1e-15);
}

#[test]
fn a_report_gives_a_scenario_by_how_it_differs() {
    let dated: String = (2025..2031)
        .map(|year| format!("fix com at f = 0.{year} in {year}\n"))
        .collect();
    let source = format!(
        "use \"textbook.msy\"\nscenario base {{\n{dated}}}
         scenario cut extends base {{ fix rec at f = 0.0123 }}
         equilibrium e {{ target effort = 1 }}"
    );
    let html = run_as(&source, &["--format", "html"]).exits(0).stdout;
    assert!(html.contains("The rules of <b>base</b>"), "{html}");
    assert_eq!(
        ["f = 0.2027", "f = 0.0123"].map(|rule| html.matches(rule).count()),
        [1, 1]
    );
}

#[test]
fn explain_merges_fleets_that_do_the_same() {
    let source = "use \"textbook.msy\"\nscenario plan {\n  fix com at landings = 120 t in 2025\n}\nequilibrium e { target effort = 1 }";
    let text = Folder::with_textbook()
        .file("main.msy", source)
        .msy(&["explain", "main.msy", "--scenario", "plan"])
        .exits(0)
        .stdout;
    let (dated, undated) = text
        .split_once("In 2025")
        .unwrap()
        .1
        .split_once("From 2026")
        .unwrap();
    assert!(
        lines(dated)
            .iter()
            .any(|line| line.starts_with("com ") && line.ends_with("main.msy:3")),
        "{text}"
    );
    assert!(
        lines(undated)
            .iter()
            .any(|line| line.starts_with("com, rec ") && line.ends_with("default")),
        "{text}"
    );
}

fn diff(old: &str, new: &str, stored: bool) -> String {
    let folder = Folder::with_textbook()
        .file("old.msy", old)
        .file("new.msy", new);
    folder.msy(&["run", "old.msy", "--out", "old.json"]);
    folder
        .msy(&[
            "diff",
            if stored { "old.json" } else { "old.msy" },
            "new.msy",
        ])
        .stdout
}

#[test]
fn a_stored_result_reads_back_as_the_run_that_wrote_it() {
    let repeated = "calculation c { sweep m = [1, 1, 2], let x = m }";
    let curve = "use \"textbook.msy\"\nyield_curve c { points = 5 }";
    for source in [NO_ANSWER, NOISY, MARKUP, repeated, curve] {
        assert_has_lines(
            &diff(source, source, true),
            &[
                "No assumption changed.",
                "",
                "Results",
                "",
                "No result changed.",
            ],
        );
    }
}

#[test]
fn diff_puts_the_largest_change_first() {
    let source = |m: u32| {
        format!(
            "let m = {m}\ncalculation c {{ let small = 100 + m, let large = m * m, let same = 7 }}"
        )
    };
    for stored in [false, true] {
        let text = diff(&source(2), &source(3), stored);
        assert_has_lines(&text, &["c large 4 9 +125.00%", "c small 102 103 +0.98%"]);
        assert!(text.contains("2 of 3 values changed"), "{text}");
    }
}

#[test]
fn diff_shows_an_answer_that_became_unreachable() {
    let source =
        |spr: u32| format!("use \"textbook.msy\"\nequilibrium e {{ target spr = {spr}% }}");
    assert_has_lines(
        &diff(&source(40), &source(95), true),
        &["e every quantity ok unreachable"],
    );
}
