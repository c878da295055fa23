//! A report for each draw.

use std::fs;

use super::{ask, import, refuses};
use crate::import::{ROUNDING, seasonal, stock_text};
use crate::import_report::{Assessment, Curve, END_YEAR};
use crate::support::{Folder, assert_close};

fn bootstraps(draws: &[Assessment]) -> Folder {
    let mut folder = Folder::new();

    for (number, draw) in (9..).zip(draws) {
        folder = folder
            .file(&format!("run/{number}/Report.sso"), draw.report())
            .file(
                &format!("run/{number}/Forecast-report.sso"),
                draw.forecast_report(),
            );
    }
    folder
}

/// As `-mceval` writes it.
fn without_its_end(draw: Assessment) -> String {
    let report = draw.report();
    let (start, _) = report.rsplit_once("Dynamic_Bzero").unwrap();

    format!("{start}SELEX_database\n1 2020 L 1 10 1\n end selex output \n")
}

/// Each setting is a map by year in one draw, and a plain value in the others.
fn three_draws(base: Assessment) -> [Assessment; 3] {
    [
        Assessment {
            deviation: 0.4,
            ..base
        },
        base,
        Assessment {
            new_limit: Some(END_YEAR + 3),
            ..base
        },
    ]
}

#[test]
fn each_draw_gives_its_own_forecast() {
    let two_areas = Assessment {
        two_areas: true,
        two_sexes: true,
        ..Assessment::default()
    };

    for draws in [two_areas, seasonal()].map(three_draws) {
        let folder = bootstraps(&draws);
        import(&folder, "run").exits(0);

        let text = stock_text(&folder).replace("keep = []", "keep = [ssb, landings]");
        let output = (folder.file("shown.msy", text))
            .msy(&["run", "shown.msy", "--strict", "--format", "csv"])
            .exits(0);

        for (number, draw) in (9..).zip(draws) {
            let last = draw.years().pop().unwrap();
            let row = format!(
                "request=forecast draw={number}/Report.sso year={}",
                last.year
            );

            let ours = |quantity| output.value(&format!("{row} quantity={quantity}"));
            assert_close(ours("ssb"), last.ssb, ROUNDING);
            assert_close(ours("landings"), last.landings(), ROUNDING);
        }
    }
}

/// The one report's retention is too far from a logistic curve to be written as one.
#[test]
fn a_size_limit_in_one_draw_joins_shares_by_length_in_another() {
    let nudged = |line: &str| {
        let mut cells: Vec<String> = line.split(' ').map(str::to_owned).collect();
        if line.starts_with("Keep 1 ") {
            cells[6] = (cells[6].parse::<f64>().unwrap() + 2e-4).to_string();
        }
        cells.join(" ") + "\n"
    };
    let base = Assessment::default();
    let report: String = base.report().lines().map(nudged).collect();

    let folder = bootstraps(&[base; 2]).file("run/10/Report.sso", report);
    import(&folder, "run").exits(0);
    assert!(stock_text(&folder).contains("retention = by_length(columns(draw"));
}

#[test]
fn a_pool_runs_the_draws_and_brings_in_no_request() {
    let levels = [2000.0, 3000.0, 7000.0];
    let folder = bootstraps(&levels.map(|level| Assessment {
        fixed_recruits: Some(level),
        ..Assessment::default()
    }));
    import(&folder, "run").exits(0).says("with 3 draws");

    let request = "projection p { years = 2021..2023, pool = [draw], hold effort = 1 }";
    let output = ask(folder, request);
    let recruits = |of| output.value(&format!("year=2023 quantity=recruits statistic={of}"));

    assert_close(recruits("q50"), 3e6, ROUNDING);
    assert_close(recruits("mean"), 4e6, ROUNDING);
    assert!(output.rows("").iter().all(|row| row["request"] == "p"));
    assert!(
        output
            .rows("")
            .iter()
            .all(|row| row["scenario"] == "default")
    );
}

#[test]
fn a_draws_deviation_stays_out_of_the_stock() {
    let base = Assessment::default();
    let folder = bootstraps(&[
        base,
        Assessment {
            deviation: 0.9,
            ..base
        },
    ]);
    import(&folder, "run").exits(0);

    let output = ask(
        folder,
        "projection p { years = 2021..2022, hold effort = 1 }",
    );
    let recruits = output.values("year=2022 quantity=recruits");

    assert_eq!(recruits.len(), 2);
    assert_close(recruits[1], recruits[0], ROUNDING);
}

#[test]
fn the_checks_fail_when_a_draw_is_changed() {
    let folder = bootstraps(&three_draws(Assessment::default()));
    import(&folder, "run").exits(0);

    let table = fs::read_to_string(folder.path("draws.csv")).unwrap();
    let (start, _) = table.trim_end().rsplit_once(',').unwrap();

    (folder.file("draws.csv", format!("{start},1\n")))
        .msy(&["run", "stock.msy"])
        .exits(3)
        .says("draw = 11/Report.sso");
}

#[test]
fn a_draw_that_misses_its_report_is_named() {
    let base = Assessment::default();
    let folder = bootstraps(&[
        base,
        Assessment {
            die_off: 0.2,
            ..base
        },
    ]);

    import(&folder, "run").exits(3).says("draw = 10/");
    assert!(stock_text(&folder).contains("# WARNING"));
}

#[test]
fn numbered_reports_may_end_early_and_the_best_fit_is_no_draw() {
    let [first, second, best] = three_draws(Assessment::default());
    let folder = Folder::new()
        .file("run/Report.sso", best.report())
        .file("run/Report_mce_0001.sso", without_its_end(first))
        .file("run/Report_mce_0002.sso", without_its_end(second));

    import(&folder, "run").exits(0).says("with 2 draws");
    folder
        .msy(&["import", "run", "--out", "best.msy"])
        .exits(0)
        .says("There are 2 reports here that may be draws");
}

#[test]
fn a_folder_of_only_draws_gets_a_hint() {
    bootstraps(&three_draws(Assessment::default()))
        .msy(&["import", "run", "--out", "stock.msy"])
        .exits(1)
        .says("add `--draws draws.csv`");
}

#[test]
fn draws_that_are_all_alike_are_noted() {
    let folder = bootstraps(&[Assessment::default(); 2]);
    import(&folder, "run")
        .exits(0)
        .says("The draws are all alike");
}

#[test]
fn another_model_or_a_damaged_report_is_refused_by_name() {
    let base = Assessment::default();
    let whole = base.report();
    let zeroed = whole.replace(
        "Label Value StdDev\n",
        "Label Value StdDev\nSSB_Virgin 0 0\n",
    );

    for (report, cause) in [
        (
            Assessment {
                two_sexes: true,
                ..base
            }
            .report(),
            "sexes = [female, male]",
        ),
        (
            Assessment {
                curve: Curve::Ricker,
                ..base
            }
            .report(),
            "{ recruitment }",
        ),
        (
            whole[..whole.len() - 200].to_owned(),
            "the report is truncated",
        ),
        (zeroed, "zeros for its results"),
    ] {
        let folder = bootstraps(&[base; 2]).file("run/odd/Report.sso", report);

        refuses(&folder, "run", cause);
        refuses(&folder, "run", "odd/Report.sso");
    }
}

#[test]
fn one_report_is_no_pool() {
    refuses(
        &bootstraps(&[Assessment::default()]),
        "run",
        "there are no draws in run",
    );
}

#[test]
fn the_table_may_stand_elsewhere_but_replaces_nothing() {
    let folder = bootstraps(&three_draws(Assessment::default())).file("tables/old.csv", "kept");
    let with =
        |more: &[&str]| folder.msy(&[&["import", "run", "--out", "stock.msy"], more].concat());

    with(&["--draws", "tables/old.csv"]).exits(1);
    with(&["--draws", "draws.xlsx"])
        .exits(1)
        .says("end its name in .csv");
    with(&["--draws", "draws.csv", "--advice", "advice.msy"])
        .exits(1)
        .says("no advice file for draws");
    assert!(!folder.path("stock.msy").exists());

    with(&["--draws", "tables/new.csv"]).exits(0);
    folder.msy(&["run", "--strict", "stock.msy"]).exits(0);
    folder.msy(&["fmt", "--check", "stock.msy"]).exits(0);
}
