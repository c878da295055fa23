//! `quantiles` in a request, and `interval` in a table or a plot.

use crate::support::{Folder, assert_close, run, textbook};

/// As R interpolates them, the quantile of x at p is 1000·p.
const EVEN: &str = "
    calculation even {
      sweep draw = 0..1000 by 100
      pool = [draw]
      quantiles = [97.5%, 10%, 2.5%, 50%]
      let x = draw
    }
";

fn printed(source: &str, arguments: &[&str]) -> String {
    let folder = Folder::with_textbook().file("main.msy", source);

    let arguments = [&["run", "main.msy"], arguments].concat();
    folder.msy(&arguments).exits(0).stdout
}

#[test]
fn they_join_the_standard_statistics_in_order() {
    let output = run(EVEN).exits(0);
    let rows = output.rows("quantity=x");

    let names = Vec::from_iter(rows.iter().map(|row| row["statistic"].as_str()));
    assert_eq!(
        names.join(" "),
        "mean sd q02_5 q05 q10 q25 q50 q75 q95 q97_5 min max"
    );

    for (name, expected) in [
        ("q02_5", 25.0),
        ("q10", 100.0),
        ("q97_5", 975.0),
        ("max", 1000.0),
    ] {
        assert_close(output.value(&format!("statistic={name}")), expected, 1e-12);
    }
}

#[test]
fn references_read_each_statistic_from_its_own_place() {
    run(&format!(
        "{EVEN}
        expect even.x.q2_5 = 25 within 1e-9
        expect even.x.q02_5 = 25 within 1e-9
        expect even.x.q5 = 50 within 1e-9
        expect even.x.q50 = 500 within 1e-9
        expect even.x.q97_5 = 975 within 1e-9
        expect even.x.max = 1000 within 1e-9"
    ))
    .exits(0);
}

#[test]
fn they_follow_the_weights_of_a_pool() {
    let output = run("calculation c {
          sweep state = [1, 2, 3]
          pool = { state = [3%, 95%, 2%] }
          quantiles = [2.5%, 97.5%, 99%]
          let x = state
        }")
    .exits(0);

    for (name, expected) in [("q02_5", 1.0), ("q05", 2.0), ("q97_5", 2.0), ("q99", 3.0)] {
        assert_eq!(output.value(&format!("statistic={name}")), expected);
    }
}

#[test]
fn those_of_replicates_are_the_distributions() {
    let output = textbook(
        "projection p {
          years = 2025..2025, hold effort = 1, replicates = 40000, keep = []
          deviations = lognormal(0.5), quantiles = [2.5%, 97.5%]
          let factor = 1 * lognormal(sigma = 0.2)
        }",
    )
    .exits(0);

    // exp(z·σ − σ²/2). The standard error of either is 0.3%.
    for (name, z) in [("q02_5", -1.959964_f64), ("q97_5", 1.959964)] {
        let filter = format!("quantity=factor statistic={name}");
        assert_close(output.value(&filter), (z * 0.2 - 0.02).exp(), 0.01);
    }
}

#[test]
fn tables_and_charts_say_which_interval_they_show() {
    let default = printed(EVEN, &[]);
    assert!(default.contains("500 (25 to 975)"), "{default}");
    assert!(default.contains("Median (2.5th to 97.5th percentile)."));

    let chosen = format!("{EVEN} table t1 {{ from = even, value = x, interval = [10%, 75%] }}");
    let chosen = printed(&chosen, &[]);
    assert!(chosen.contains("500 (100 to 750)"), "{chosen}");
    assert!(chosen.contains("Median (10th to 75th percentile)."));

    let chart = printed(
        "use \"textbook.msy\"
        projection p {
          years = 2025..2030, hold effort = 1, replicates = 50, deviations = lognormal(0.5)
          quantiles = [30%, 70%]
        }",
        &["--format", "html"],
    );
    assert!(chart.contains("Bands run from the 30th to the 70th percentile."));
}

#[test]
fn a_stored_result_is_read_back() {
    let folder = Folder::new().file("old.msy", EVEN).file(
        "new.msy",
        EVEN.replace("x = draw", "x = max(draw, 100 - draw)"),
    );
    folder
        .msy(&["run", "old.msy", "--out", "old.json"])
        .exits(0);

    // The lowest draw rises to 100, and with it the minimum, q02_5, q05, the mean and the sd.
    let report = folder.msy(&["diff", "old.json", "new.msy"]).stdout;
    assert!(report.contains("5 of 12 values"), "{report}");
}

#[test]
fn the_library_names_them() {
    let results = msy::Program::from_text(EVEN).unwrap().run();
    let record = results.records().find(|own| own.statistic == Some("q97_5"));

    assert_close(record.unwrap().value.unwrap(), 975.0, 1e-12);
}

#[test]
fn a_users_name_may_look_like_one() {
    run("stock s {
          ages = 1..2, seasons = [q1, q2], natural_mortality = 0.2, weight = 1 kg, maturity = 1
          recruitment = constant(1000 fish)
        }
        fleet net { selectivity = 1, f = { q1 = 0.3, q2 = 0 } }
        equilibrium e { target effort = 1, let net = 2, let e = 5, let q10 = 3 }
        table t1 { from = e, value = e.q10 }
        expect e.net.q1.landings = e.landings within 1e-9%
        expect e.total.q10 = 3 within 0")
    .exits(0);
}
