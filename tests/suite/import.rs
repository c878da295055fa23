//! `msy import` on reports that it accepts. Expected values come from the model in `import_report`.

use crate::import_report::{Assessment, END_YEAR};
use crate::support::{Folder, Output, assert_close, project_path};

/// What six significant digits in every input allow.
const ROUNDING: f64 = 5e-5;

pub fn run_folder(assessment: Assessment) -> Folder {
    Folder::new()
        .file("run/Report.sso", assessment.report())
        .file("run/Forecast-report.sso", assessment.forecast_report())
}

pub fn import(folder: &Folder) -> Output {
    folder.msy(&["import", "run", "--out", "stock.msy"])
}

fn imported(assessment: Assessment) -> Folder {
    let folder = run_folder(assessment).file("run/wtatage.ss", assessment.wtatage());
    import(&folder).exits(0);
    folder
}

fn stock_text(folder: &Folder) -> String {
    std::fs::read_to_string(folder.path("stock.msy")).unwrap()
}

fn run(folder: &Folder, file: &str) -> Output {
    folder.msy(&["run", file, "--format", "csv"])
}

/// Imports and runs the assessment, compares all its results, and returns the file.
#[track_caller]
fn reproduces(assessment: Assessment) -> String {
    let folder = imported(assessment);
    let output = run(&folder, "stock.msy").exits(0);
    assert_eq!(output.stderr, "");
    let check = |filter: &str, expected: f64| {
        // The report counts eggs in thousands.
        let scale = if assessment.eggs && filter.ends_with("ssb") {
            1000.0
        } else {
            1.0
        };
        assert_close(output.value(filter), scale * expected, ROUNDING);
    };
    let (_, target) = assessment.at_spr_target();
    check("request=unfished quantity=ssb", assessment.virgin().ssb);
    check("request=spr_target quantity=ssb", target.ssb);
    check("request=spr_target quantity=landings", target.landings());
    check(
        "request=spr_target quantity=dead_catch",
        target.dead_catch(),
    );
    for state in assessment
        .years()
        .iter()
        .filter(|state| state.year > END_YEAR)
    {
        for (quantity, value) in [
            ("ssb", state.ssb),
            ("landings", state.landings()),
            ("dead_catch", state.dead_catch()),
        ] {
            check(
                &format!("request=forecast year={} quantity={quantity}", state.year),
                value,
            );
        }
    }
    stock_text(&folder)
}

#[test]
fn a_plain_stock_keeps_its_lengths_and_its_size_limit() {
    let text = reproduces(Assessment::default());
    for line in [
        "weight = allometric(a = 1.2e-5 kg, b = 3.05, per = 1 cm)",
        "retention = size_limit(min = 30 cm, width = 1 cm)",
        "release_mortality = 20%",
        "discard fleet trawl {",
        "2022 = 10%",
    ] {
        assert!(text.contains(line), "no {line} in:\n{text}");
    }
    assert!(
        !text.contains("fleet survey") && !text.contains("ssb0"),
        "{text}"
    );
}

#[test]
fn the_layout_of_version_3_24_is_read() {
    reproduces(Assessment {
        old_layout: true,
        two_sexes: true,
        two_areas: true,
        eggs: true,
        ..Assessment::default()
    });
}

#[test]
fn sex_change_and_movement_follow_both_the_forecast_and_the_benchmarks() {
    let text = reproduces(Assessment {
        sex_change: true,
        two_areas: true,
        ..Assessment::default()
    });
    assert!(text.contains("Males add their weight times 0.5"), "{text}");
}

#[test]
fn sexes_that_start_with_the_same_numbers_are_still_stated_apart() {
    let report = Assessment {
        two_sexes: true,
        no_forecast: true,
        ..Assessment::default()
    }
    .report();
    let numbers = |label: &str| {
        report
            .lines()
            .find_map(|line| line.strip_prefix(label))
            .unwrap()
    };
    let folder = Folder::new().file(
        "run/Report.sso",
        report.replace(numbers("1 1 2 1 2 2020 B"), numbers("1 1 1 1 1 2020 B")),
    );
    import(&folder).exits(0);
    assert!(stock_text(&folder).contains("numbers = {\n    female = ["));
}

#[test]
fn midyear_spawning_gives_recruits_at_age_one() {
    let text = reproduces(Assessment {
        midyear_spawning: true,
        ricker: true,
        deviation: 0.4,
        ..Assessment::default()
    });
    assert!(text.contains("ages = 1..8"), "{text}");
}

#[test]
fn recruits_that_settle_at_age_two_come_of_the_reports_earlier_ssb() {
    let text = reproduces(Assessment {
        midyear_spawning: true,
        late_settlement: true,
        ..Assessment::default()
    });
    assert!(
        text.contains("ages = 2..8") && text.contains(&format!("ssb = {{ {END_YEAR} = ")),
        "{text}"
    );
}

#[test]
fn fixed_recruits_and_deviations_are_followed() {
    let text = reproduces(Assessment {
        fixed_recruits: Some(3000.0),
        deviation: -0.3,
        ..Assessment::default()
    });
    assert!(
        text.contains("recruitment = constant(3000 thousand fish"),
        "{text}"
    );
}

#[test]
fn a_size_limit_that_changes_in_the_forecast_is_followed() {
    let text = reproduces(Assessment {
        new_limit: Some(2023),
        ..Assessment::default()
    });
    assert!(
        text.contains("2023 = size_limit(min = 40 cm, width = 1 cm)"),
        "{text}"
    );
}

#[test]
fn natural_mortality_that_no_table_shows_is_inferred_from_the_numbers() {
    let text = reproduces(Assessment {
        old_layout: true,
        die_off: 0.25,
        ..Assessment::default()
    });
    assert!(text.contains("leaves the report's table in 2022"), "{text}");
}

#[test]
fn a_report_with_no_rows_by_length_keeps_its_lengths_for_the_fleets_that_they_fit() {
    let report = Assessment::default()
        .report()
        .replace("\nLEN_SELEX", "\nOTHER");
    let folder = Folder::new().file("run/Report.sso", report);
    import(&folder).exits(0).says("catch at age for hooks.");
    assert!(stock_text(&folder).contains("allometric"));
}

#[test]
fn weights_from_a_file_are_followed_year_by_year() {
    reproduces(Assessment {
        empirical_weights: true,
        two_sexes: true,
        ..Assessment::default()
    });
}

#[test]
fn a_report_with_no_forecast_starts_in_its_last_year() {
    let text = reproduces(Assessment {
        no_forecast: true,
        ..Assessment::default()
    });
    assert!(
        text.contains("start_year = 2020") && !text.contains("projection forecast"),
        "{text}"
    );
}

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
fn lengths_that_do_not_give_the_reports_rows_are_not_used() {
    let report = Assessment::default().report();
    let spread = report
        .lines()
        .rfind(|line| line.starts_with("sdsize"))
        .unwrap();
    let widened = report.replace(spread, "sdsize 2.4 4.1 5.4 6.3 7 7.5 7.9 8.2 8.4");
    let folder = run_folder(Assessment::default()).file("run/Report.sso", widened);
    import(&folder).exits(0).says("weights by age");
    assert!(stock_text(&folder).contains("discard_weight = ["));
    run(&folder, "stock.msy").exits(0);
}

#[test]
fn the_checks_catch_an_edit() {
    let folder = imported(Assessment::default());
    let edited = stock_text(&folder).replace("release_mortality = 20%", "release_mortality = 30%");
    run(&folder.file("stock.msy", edited), "stock.msy").exits(3);
}

#[test]
fn a_gzipped_report_with_windows_line_ends_gives_the_same_stock() {
    use std::io::Write;
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer
        .write_all(
            Assessment::default()
                .report()
                .replace('\n', " \r\n")
                .as_bytes(),
        )
        .unwrap();
    let folder = Folder::new()
        .file("run/report.sso.gz", packer.finish().unwrap())
        .file(
            "run/FORECAST-REPORT.SSO",
            Assessment::default().forecast_report(),
        );
    folder
        .msy(&["import", "run/report.sso.gz", "--out", "stock.msy"])
        .exits(0);
    let body = |text: String| text.split_once("\nstock ").unwrap().1.to_owned();
    assert_eq!(
        body(stock_text(&folder)),
        body(stock_text(&imported(Assessment::default())))
    );
}

#[test]
fn the_forecast_report_of_another_run_is_not_used() {
    let other = Assessment {
        ricker: true,
        ..Assessment::default()
    }
    .forecast_report();
    let folder = run_folder(Assessment::default()).file("run/Forecast-report.sso", other);
    import(&folder)
        .exits(0)
        .says("from another run")
        .says("`spr_target` is left out");
    assert!(
        run(&folder, "stock.msy")
            .exits(0)
            .rows("request=spr_target")
            .is_empty()
    );
}

#[test]
fn the_benchmarks_fecundity_comes_from_the_forecast_report_where_the_report_prints_zeros() {
    let assessment = Assessment {
        empirical_weights: true,
        ..Assessment::default()
    };
    let report = assessment.report();
    let printed = report
        .lines()
        .find(|line| line.starts_with("Fecund NA 2016"))
        .unwrap();
    let stated = format!(
        "Repro_output_by_age: {}\n",
        printed.split_once('_').unwrap().1
    );
    let folder = Folder::new()
        .file(
            "run/Report.sso",
            report.replace(printed, "Fecund NA 2016 1 _ 0 0 0 0 0 0 0 0 0"),
        )
        .file(
            "run/Forecast-report.sso",
            stated + &assessment.forecast_report(),
        )
        .file("run/wtatage.ss_new", assessment.wtatage());
    import(&folder).exits(0);
    assert_close(
        run(&folder, "stock.msy").value("request=unfished quantity=ssb"),
        assessment.virgin().ssb,
        ROUNDING,
    );
}

#[test]
fn illegal_fleet_names_are_mended_and_named() {
    let report = Assessment::default()
        .report()
        .replace("hooks", "1-Hook&Line")
        .replace("trawl", "Discards");
    let folder = run_folder(Assessment::default()).file("run/Report.sso", report);
    import(&folder)
        .exits(0)
        .says("1-Hook&Line is fleet_1_Hook_Line, Discards is fleet_Discards");
    run(&folder, "stock.msy").exits(0);
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let folder = run_folder(Assessment::default()).file("stock.msy", "# mine\n");
    import(&folder).exits(1).says("--force");
    assert_eq!(stock_text(&folder), "# mine\n");
    folder
        .msy(&["import", "run", "--out", "stock.msy", "--force"])
        .exits(0);
    folder.msy(&["fmt", "--check", "stock.msy"]).exits(0);
    assert!(
        stock_text(&folder)
            .starts_with("# Imported from run/Report.sso, a report of Stock Synthesis 3.30.22.1.")
    );
}

/// Set `UPDATE_EXAMPLES` to write them again.
#[test]
fn the_example_report_and_its_import_are_current() {
    let folder = imported(Assessment::default());
    for name in ["run/Report.sso", "run/Forecast-report.sso", "stock.msy"] {
        let (fresh, kept) = (
            std::fs::read_to_string(folder.path(name)).unwrap(),
            project_path("examples/import").join(name),
        );
        if std::env::var_os("UPDATE_EXAMPLES").is_some() {
            std::fs::write(&kept, &fresh).unwrap();
        }
        assert_eq!(
            std::fs::read_to_string(kept).unwrap().replace('\r', ""),
            fresh,
            "{name}"
        );
    }
}
