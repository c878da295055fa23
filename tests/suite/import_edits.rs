//! An analyst's changes to an imported stock. Expected values come from `import_report`'s model.

use crate::import::{ROUNDING, imported, run, seasonal, stock_text};
use crate::import_report::Assessment;
use crate::support::assert_close;

const NEW_LIMIT: &str = "use \"stock.msy\"
scenario larger {
  fix hooks at f = { 2021 = 0.4, 2022 = 0.35, 2023 = 0.3 }
  set hooks.retention = size_limit(min = 40 cm, width = 1 cm) from 2023
}
projection outlook { years = 2021..2024, hold effort = 1 }
";

#[test]
fn a_users_size_limit_gives_what_the_assessment_would_have_and_runs_no_checks() {
    let output = run(
        &imported(Assessment::default()).file("main.msy", NEW_LIMIT),
        "main.msy",
    )
    .exits(0);
    let rerun = Assessment {
        new_limit: Some(2023),
        ..Assessment::default()
    }
    .years();
    assert_close(
        output.value("year=2024 quantity=landings"),
        rerun.last().unwrap().landings(),
        ROUNDING,
    );
    assert_close(
        output.value("year=2024 quantity=dead_catch"),
        rerun.last().unwrap().dead_catch(),
        ROUNDING,
    );
    assert!(
        output
            .rows("")
            .iter()
            .all(|row| row["request"] == "outlook" && row["scenario"] == "larger")
    );
}

#[test]
fn a_users_size_limit_acts_on_each_season_and_growth_group() {
    let questions = NEW_LIMIT.replace(
        "fix hooks at f = { 2021 = 0.4, 2022 = 0.35, 2023 = 0.3 }",
        "fix hooks.season_1 at f = { 2021 = 0.72, 2022 = 0.35, 2023 = 0.3 }
         fix hooks.season_2 at f = { 2021 = 0.16, 2022 = 0.14, 2023 = 0.12 }
         fix hooks.season_3 at f = { 2021 = 0.6, 2022 = 0.525, 2023 = 0.45 }",
    );
    let output = run(
        &imported(seasonal()).file("main.msy", questions),
        "main.msy",
    )
    .exits(0);

    let rerun = Assessment {
        new_limit: Some(2023),
        ..seasonal()
    };
    let last = rerun.years().pop().unwrap();
    assert_close(
        output.value("year=2024 quantity=landings"),
        last.landings(),
        ROUNDING,
    );
}

#[test]
fn a_size_limit_on_weights_by_age_is_an_error() {
    let folder = imported(Assessment {
        empirical_weights: true,
        ..Assessment::default()
    });
    run(&folder.file("main.msy", NEW_LIMIT), "main.msy")
        .exits(1)
        .says("by age");
}

#[test]
fn the_checks_catch_an_edit() {
    let folder = imported(Assessment::default());
    let edited = stock_text(&folder).replace("release_mortality = 20%", "release_mortality = 30%");
    run(&folder.file("stock.msy", edited), "stock.msy").exits(3);
}
