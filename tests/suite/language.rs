//! Values, names, sweeps and references.

use crate::support::{Folder, Output, assert_close, run};

/// The value and the unit that a calculation reports for an expression.
fn calculate(expression: &str) -> (f64, String) {
    let output = run(&format!("calculation sums {{ let x = {expression} }}")).exits(0);
    (
        output.value("quantity=x"),
        output.rows("quantity=x")[0]["unit"].clone(),
    )
}

fn with_textbook(source: &str) -> Output {
    run(&format!("use \"textbook.msy\"\n{source}"))
}

fn column(output: &Output, filter: &str, name: &str) -> Vec<String> {
    output
        .rows(filter)
        .iter()
        .map(|row| row[name].clone())
        .collect()
}

#[test]
fn operators_bind_in_their_order() {
    let cases = [
        ("1 + 2 * 3 ^ 2", 19.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-2 ^ 2", -4.0),
        ("8 / 4 / 2 - 1 - 1", -1.0),
        ("not 1 > 2 and 3 >= 3 or false", 1.0),
        ("if 1 == 2 then 5 else 6 + 1", 7.0),
        ("(2 > 1) + (2 != 2)", 1.0),
        ("0.1 + 0.2 == 0.3", 1.0),
        ("min(3, 1, 2) + MAX(4, 5)", 6.0),
        ("sum([0.5 -0.25]) + mean(1..4) + maximum(2 * [1, 4])", 10.75),
        ("\"Gag\" == \"gag\"", 1.0),
    ];
    for (expression, expected) in cases {
        assert_eq!(calculate(expression).0, expected, "{expression}");
    }
}

#[test]
fn units_are_converted_and_carried_through_arithmetic() {
    // The pound is 0.45359237 kg and the inch 2.54 cm, by definition.
    let cases = [
        ("3 million lb", 1360.77711, "t"),
        ("1500 g + 500 kg", 0.5015, "t"),
        ("16 inch - 4 mm", 40.24, "cm"),
        ("2 thousand fish", 2e3, "fish"),
        ("1.5 billion eggs", 1.5e9, "eggs"),
        ("4 t / 2 thousand fish", 0.002, "t/fish"),
        ("sqrt(3 cm * 12 cm)", 6.0, "cm"),
        ("1 t / 250 kg", 4.0, ""),
        ("ramp(150 t, low = 100 t, high = 0.3 million kg)", 0.25, ""),
    ];
    for (expression, expected, unit) in cases {
        let (value, reported) = calculate(expression);
        assert_close(value, expected, 1e-15);
        assert_eq!(reported, unit, "{expression}");
    }
}

#[test]
fn a_range_gives_the_numbers_that_one_would_write() {
    let output = run("calculation sums { sweep cut = 0%..60% by 1%, let x = 1 }").exits(0);
    let swept: Vec<f64> = column(&output, "", "cut")
        .iter()
        .map(|cut| cut.parse().unwrap())
        .collect();
    let written: Vec<f64> = (0..=60)
        .map(|percent| format!("{percent}e-2").parse().unwrap())
        .collect();
    assert_eq!(swept, written);
}

#[test]
fn an_if_guards_the_branch_that_it_does_not_take() {
    let source = "sweep m = [0, 4]\nlet inverse = 1 / m
        calculation sums { let x = if m > 0 then inverse + 0 * ln(m) else -1, let y = m > 0 and inverse < 1 }";
    let output = run(source).exits(0);
    assert_eq!(output.values("quantity=x"), [-1.0, 0.25]);
    assert_eq!(output.values("quantity=y"), [0.0, 1.0]);
}

#[test]
fn a_map_by_year_gives_the_latest_key_not_after_the_year() {
    let source = "projection ahead { years = 2025..2029, hold effort = level, let level = { 2028 = 0.5, 2026 = 1.5 } }";
    let output = with_textbook(source).exits(0);
    assert_eq!(output.values("quantity=level"), [1.5, 1.5, 1.5, 0.5, 0.5]);
    assert_close(output.value("quantity=f fleet=com year=2028"), 0.05, 1e-12);
}

#[test]
fn declarations_come_in_any_order_and_any_letter_case() {
    let output =
        run("CALCULATION Sums { LET x = Later * 2 KG }\nlet later = LATEST + 1\nlet latest = 499")
            .exits(0);
    assert_eq!(output.value("request=Sums quantity=x"), 1.0);
}

#[test]
fn each_kind_of_thing_has_its_own_names() {
    let source =
        "let com = 50%\nscenario rec { scale byc, fix com at effort = com, fix rec at f = 0.3 }
        scenario effort {}, let runs = [effort]
        equilibrium com { scenarios = runs, target effort = 0 }
        calculation byc { scenarios = rec, let x = com.com.f + com.rec.f }";
    assert_close(
        with_textbook(source).exits(0).value("request=byc"),
        0.35,
        1e-12,
    );
}

#[test]
fn a_word_of_a_later_version_gives_way_to_the_users_name() {
    let source = "let mean = 2\nlet total = 3\nsweep age = [4]
        equilibrium table { target spr = 40%, let encounters = mean * total, let within = encounters + age, keep = [] }";
    assert_eq!(with_textbook(source).exits(0).values(""), [6.0, 10.0]);
}

#[test]
fn a_sweep_replaces_the_files_let_everywhere_and_a_let_only_hides_it() {
    let source = "let m = 0.2\nlet twice = 2 * m\nscenario own { set stock.natural_mortality = m }
        equilibrium swept { sweep m = [0.2, 0.4], target effort = 1, let x = twice }
        equilibrium hidden { let m = 0.4, target effort = 1, let x = twice + m }";
    let output = with_textbook(source).exits(0);
    assert_eq!(output.values("quantity=x"), [0.4, 0.8, 0.8]);
    let spr = output.values("quantity=spr");
    assert_eq!(spr[2], spr[0]);
    assert!(spr[1] > spr[0]);
}

#[test]
fn the_files_sweep_applies_to_every_request_and_the_last_varies_fastest() {
    let output = run(
        "sweep a = [1, 2]\ncalculation one { let x = 7 }\ncalculation two { sweep b = [10, 20], let x = a + b }",
    );
    let output = output.exits(0);
    assert_eq!(column(&output, "request=one", "a"), ["1", "2"]);
    assert_eq!(output.values("request=two"), [11.0, 21.0, 12.0, 22.0]);
}

#[test]
fn set_replaces_a_let_or_a_sweep_wherever_it_stands() {
    let source = "let a = 1 t\ncalculation sums { sweep b = [1, 2], let c = 3, let x = a * b * c }";
    let folder = Folder::new().file("main.msy", source);
    let with = |settings: &[&str]| {
        folder.msy(&[&["run", "main.msy", "--format", "csv"], settings].concat())
    };
    assert_eq!(
        with(&["--set", "A=500 kg", "--set", "c=4"])
            .exits(0)
            .values("quantity=x"),
        [2.0, 4.0]
    );
    assert_eq!(
        with(&["--set", "b=5"]).exits(0).values("quantity=x"),
        [15.0]
    );
    assert_eq!(
        with(&["--set", "b=3..5"]).exits(0).values("quantity=x"),
        [9.0, 12.0, 15.0]
    );
    with(&["--set", "aa=1"]).exits(1).says("did you mean `a`?");
}

#[test]
fn a_reference_is_worked_out_under_the_callers_scenario_and_swept_values() {
    let source = "let level = 40%\nscenario base {}\nscenario linked { link byc to directed }
        equilibrium proxy { scenarios = [base], target spr = level, keep = [] }
        equilibrium again { scenarios = [linked], sweep level = [30%, 45%], target effort = proxy.effort }
        calculation pinned { scenarios = [base], let x = proxy[linked, level = 35%].spr }";
    let output = with_textbook(source).exits(0);
    assert!(output.rows("request=proxy").is_empty());
    assert_close(
        output.value("request=again level=0.3 quantity=spr"),
        0.3,
        1e-8,
    );
    assert_close(
        output.value("request=again level=0.45 quantity=spr"),
        0.45,
        1e-8,
    );
    assert_close(output.value("request=pinned"), 0.35, 1e-8);
}

#[test]
fn a_rule_may_take_a_result_from_another_scenario() {
    let source = "scenario base {}\nscenario halved { fix com at f = proxy[base].com.f / 2 }
        equilibrium proxy { target spr = 40% }";
    let f = with_textbook(source)
        .exits(0)
        .values("quantity=f fleet=com");
    assert_close(f[1], f[0] / 2.0, 1e-12);
}

#[test]
fn a_projections_results_are_read_by_year() {
    let source = "projection first { years = 2025..2030, hold landings = (year - 2020) * 10 t }
        projection second { years = 2025..2027, hold landings = first.landings / 2 }
        calculation sums { let one = first.landings[2026], let three = mean(first.landings[2027..2029]) }";
    let output = with_textbook(source).exits(0);
    assert_close(
        output.value("request=second year=2027 quantity=landings"),
        35.0,
        1e-9,
    );
    assert_close(output.value("quantity=one"), 60.0, 1e-9);
    assert_close(output.value("quantity=three"), 80.0, 1e-9);
}

#[test]
fn summaries_are_reported_once_with_no_year() {
    let source = "projection ahead { years = 2025..2030, hold effort = 1, keep = []
        let step = year - 2025
        let whole = sum(step), let late = mean(step, last = 2), let early = maximum(step, years = 2025..2027)
        let ratio = step[2027] / last(step), let reached = first_year(step >= 3), let never = ever(step > 9) }";
    assert_eq!(
        with_textbook(source).exits(0).values("year="),
        [15.0, 4.5, 2.0, 0.4, 2028.0, 0.0]
    );
}

#[test]
fn keep_reports_only_what_it_names_and_the_lets() {
    let source = "equilibrium proxy { target spr = 40%, keep = [ssb, rec.encounters_n], let list = [1, 2], let x = 1 }";
    let lines: Vec<_> = with_textbook(source)
        .exits(0)
        .stdout
        .lines()
        .skip(1)
        .map(str::to_owned)
        .collect();
    let series = |line: &String| {
        line.split(',')
            .skip(4)
            .take(2)
            .collect::<Vec<_>>()
            .join(".")
    };
    assert_eq!(
        lines.iter().map(series).collect::<Vec<_>>(),
        [".ssb", "rec.encounters_n", ".x"]
    );
}

#[test]
fn the_rows_of_a_table_are_swept_pinned_and_pooled() {
    let source = "sweep species = rows(\"data/species.csv\")
        calculation each { let x = if species.kind == \"grouper\" then species.change_age else species.m }
        calculation pinned { let x = each[species = \"Gag\"].x, let m = sum(column(\"data/species.csv\", name = \"m\")) }
        calculation pooled { pool = [species], let m = species.m }";
    let table = "name,kind,M,Change age\nRed snapper,snapper,0.25,NA\nGag,grouper,0.5,11\n";
    let folder = Folder::new()
        .file("main.msy", source)
        .file("data/species.csv", table);
    let output = folder.msy(&["run", "main.msy", "--format", "csv"]).exits(0);
    assert_eq!(
        column(&output, "request=each", "species"),
        ["Red snapper", "Gag"]
    );
    assert_eq!(output.values("request=each"), [0.25, 11.0]);
    assert_eq!(output.values("request=pinned"), [11.0, 0.75, 11.0, 0.75]);
    assert_eq!(output.value("request=pooled statistic=mean"), 0.375);
}

#[test]
fn a_swept_name_may_hold_fleets_or_the_total() {
    let source = "sweep sector = [total, com]\nequilibrium level { target sector.landings = 50 t }";
    let output = with_textbook(source).exits(0);
    assert_close(output.value("sector=total quantity=landings"), 50.0, 1e-8);
    assert_close(
        output.value("sector=com fleet=com quantity=landings"),
        50.0,
        1e-8,
    );
}

#[test]
fn a_file_is_used_once_by_a_path_from_its_user_and_without_its_standalone_part() {
    let folder = Folder::new()
        .file(
            "main.msy",
            "use \"parts/a.msy\"\nuse \"parts/b.msy\"\ncalculation sums { let x = a + b }",
        )
        .file(
            "parts/a.msy",
            "use \"b.msy\"\nlet a = b + 1\nstandalone { calculation own { let x = a } }",
        )
        .file("parts/b.msy", "let b = 10");
    assert_eq!(
        folder
            .msy(&["run", "main.msy", "--format", "csv"])
            .exits(0)
            .values(""),
        [21.0]
    );
    assert_eq!(
        folder
            .msy(&["run", "parts/a.msy", "--format", "csv"])
            .exits(0)
            .values(""),
        [11.0]
    );
}

#[test]
fn an_expectation_holds_for_each_scenario_and_cell_that_it_does_not_pin() {
    let request = "scenario base {}\nscenario closed { fix byc at f = 0 }
        equilibrium proxy { sweep level = [30%, 40%], target spr = level }\n";
    let expecting = |claims: &str| with_textbook(&format!("{request}{claims}"));
    expecting("expect proxy.spr = level\nexpect proxy.byc.f = 0.1 for base").exits(0);
    expecting(
        "expect proxy[level = 40%].spr = 0.41 within 3%\nexpect proxy.spr = 0.35 within 0.06",
    )
    .exits(0);
    expecting("expect proxy[level = 40%].spr = 0.41 within 2%").exits(3);
    expecting("expect proxy.spr < 35%")
        .exits(3)
        .says("level = 40%");
    expecting("expect proxy.byc.f = 0.1")
        .exits(3)
        .says("scenario closed");
    expecting("expect proxy[level = 95%] is unreachable for base").exits(0);
    expecting("expect proxy[level = 95%] is unreachable for closed").exits(3);
}

#[test]
fn status_settings_report_a_flag_and_a_ratio() {
    let source = "projection ahead { years = 2025..2026, hold effort = { 2025 = 3, 2026 = 1 }
        overfishing = effort > 2, overfished = depletion < 50%, let years_over = sum(overfishing) }";
    let output = with_textbook(source).exits(0);
    assert_eq!(output.values("quantity=overfishing"), [1.0, 0.0]);
    assert_close(
        output.value("quantity=effort_over_limit year=2025"),
        1.5,
        1e-12,
    );
    let depletion = output.value("quantity=depletion year=2025");
    assert_close(
        output.value("quantity=ssb_over_msst year=2025"),
        2.0 * depletion,
        1e-12,
    );
    assert_eq!(output.value("quantity=years_over"), 1.0);
}
