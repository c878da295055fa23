//! The assessments that `msy import` reproduces. Expected values come from `import_report`'s model.

use crate::import_report::{Assessment, Curve, END_YEAR};
use crate::support::{Folder, Output, assert_close};

/// What six significant digits in every input allow.
pub const ROUNDING: f64 = 5e-5;

pub fn run_folder(assessment: Assessment) -> Folder {
    Folder::new()
        .file("run/Report.sso", assessment.report())
        .file("run/Forecast-report.sso", assessment.forecast_report())
}

pub fn import(folder: &Folder) -> Output {
    folder.msy(&["import", "run", "--out", "stock.msy"])
}

pub fn imported(assessment: Assessment) -> Folder {
    let folder = run_folder(assessment).file("run/wtatage.ss", assessment.wtatage());
    import(&folder).exits(0);
    folder
}

pub fn stock_text(folder: &Folder) -> String {
    std::fs::read_to_string(folder.path("stock.msy")).unwrap()
}

pub fn run(folder: &Folder, file: &str) -> Output {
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
    let target = assessment.at_spr_target();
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
    assert_has(
        &text,
        &[
            "weight = allometric(a = 1.2e-5 kg, b = 3.05, per = 1 cm)",
            "retention = size_limit(min = 30 cm, width = 1 cm)",
            "release_mortality = 20%",
            "discard fleet trawl {",
            "2022 = 10%",
        ],
    );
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
        curve: Curve::Ricker,
        deviation: 0.4,
        ..Assessment::default()
    });
    assert!(text.contains("ages = 1..8"), "{text}");
}

#[test]
fn a_spawning_time_that_is_not_printed_is_inferred_from_the_virgin_ssb() {
    let assessment = Assessment {
        midyear_spawning: true,
        ..Assessment::default()
    };
    let report = assessment
        .report()
        .replace("Spawn_timing_in_season", "Other");
    let folder = run_folder(assessment).file("run/Report.sso", report);

    import(&folder).exits(0);
    assert_has(&stock_text(&folder), &["spawning_time = 0.5"]);
}

#[test]
fn recruits_that_settle_at_age_two_come_of_the_reports_earlier_ssb() {
    let text = reproduces(Assessment {
        midyear_spawning: true,
        late_settlement: true,
        ..Assessment::default()
    });
    assert!(
        text.contains("ages = 2..8") && text.contains("history = {"),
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

pub fn seasonal() -> Assessment {
    Assessment {
        three_seasons: true,
        two_patterns: true,
        ..Assessment::default()
    }
}

#[track_caller]
fn assert_has(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(text.contains(line), "no {line} in:\n{text}");
    }
}

#[test]
fn seasons_and_morphs_that_settle_on_either_side_of_new_year_are_followed() {
    let text = reproduces(Assessment {
        two_sexes: true,
        deviation: 0.3,
        ..seasonal()
    });

    assert_has(
        &text,
        &[
            "ages = 0..9",
            "growth_groups = [pattern_1_october_settlers, pattern_2_january_settlers]",
            "The ages of pattern_2_january_settlers are the report's +1",
            "retention = size_limit(min = 30 cm, width = 1 cm)",
            "fix hooks.season_1 at f",
            "fix trawl at f = 0.15",
        ],
    );
}

#[test]
fn seasons_combine_with_movement_sex_change_and_spawning_within_a_season() {
    reproduces(Assessment {
        two_areas: true,
        sex_change: true,
        midyear_spawning: true,
        ..seasonal()
    });
}

#[test]
fn the_birth_seasons_of_version_3_24_are_read() {
    let text = reproduces(Assessment {
        old_layout: true,
        two_sexes: true,
        two_areas: true,
        die_off: 0.25,
        ..seasonal()
    });
    assert_has(&text, &["pattern_1_september_settlers", "table in 2022"]);
}

#[test]
fn seasonal_weights_from_a_file_are_followed() {
    reproduces(Assessment {
        empirical_weights: true,
        ..seasonal()
    });
}

#[test]
fn fish_that_settle_after_the_report_ends_are_among_the_starting_numbers() {
    let first_year = "use \"stock.msy\"
        projection outlook { years = 2020..2021, hold f = 0.3 }";
    let assessment = Assessment {
        no_forecast: true,
        ..seasonal()
    };
    let output = run(
        &imported(assessment).file("main.msy", first_year),
        "main.msy",
    )
    .exits(0);

    assert_close(
        output.value("year=2020 quantity=recruits"),
        1000.0 * assessment.entering(END_YEAR),
        ROUNDING,
    );
}

#[test]
fn growth_patterns_in_an_annual_model_are_growth_groups() {
    let text = reproduces(Assessment {
        two_patterns: true,
        two_areas: true,
        ..Assessment::default()
    });

    assert_has(
        &text,
        &["ages = 0..8", "growth_groups = [pattern_1, pattern_2]"],
    );
    assert!(!text.contains("season_1") && !text.contains("settlement_time"));
}

#[test]
fn popes_approximation_is_followed_with_and_without_seasons() {
    for assessment in [Assessment::default(), seasonal()] {
        let text = reproduces(Assessment {
            pope: true,
            ..assessment
        });
        assert_has(&text, &["catch_equation = pope"]);
    }
}

#[test]
fn years_that_are_quarters_have_rates_per_quarter() {
    let text = reproduces(Assessment {
        quarters: true,
        two_areas: true,
        ..Assessment::default()
    });

    // A quarter of the report's 0.3.
    assert_has(
        &text,
        &["0.25 of a real year", "year_length = 0.25", "f = 0.075"],
    );
}

#[test]
fn each_stock_recruit_curve_is_followed() {
    for (curve, spelling) in [
        (Curve::FlatTopped, "flat_top = true"),
        (Curve::Survival, "survival("),
        (Curve::Shepherd, "shepherd("),
        (Curve::RickerPower, "ricker_power("),
        (Curve::AlphaBeta, "beverton_holt("),
    ] {
        let text = reproduces(Assessment {
            curve,
            eggs: curve == Curve::Survival,
            three_seasons: true,
            ..Assessment::default()
        });
        assert_has(&text, &[spelling]);
        assert!(!text.contains("do not lie on"), "{text}");
    }
}

#[test]
fn predation_is_natural_mortality() {
    let report = Assessment::default()
        .report()
        .replace("2 3 1 1 survey", "2 4 1 1 seals")
        .replace("\nArea Sex Yr", "\narea 0 shows M1 only\nArea Sex Yr")
        .replace(
            "\n1 1 2016 0.7",
            "\n0 1 2016 1 1 1 1 1 1 1 1 1\n1 1 2016 0.7",
        );
    let folder = run_folder(Assessment::default()).file("run/Report.sso", report);

    import(&folder).exits(0).says("predation by seals");
    assert_has(&stock_text(&folder), &["0.7, 0.5, 0.433333"]);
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
fn a_benchmark_that_the_lengths_miss_is_taken_from_its_rows_by_age() {
    // The benchmark year's selectivity of young fish is halved, and its realised rows are not.
    let assessment = Assessment::default();
    let report = assessment.report().replace(
        "Asel 1 2016 1 _ 1 1 1 1 1 1 1 1 1",
        "Asel 1 2016 1 _ 0.5 0.5 0.5 1 1 1 1 1 1",
    );
    let folder = run_folder(assessment).file("run/Report.sso", report);

    import(&folder).exits(0).says("`benchmark` scenario");
    assert_has(&stock_text(&folder), &["retention = size_limit("]);
    assert_close(
        run(&folder, "stock.msy").value("request=spr_target quantity=landings"),
        assessment.at_spr_target().landings(),
        ROUNDING,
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
