//! The advice file of a Stock Synthesis report, and the stock file beside it. Expected values come
//! from `import_report`'s model.

use std::fs;

use crate::import::{ROUNDING, run, run_folder, stock_text};
use crate::import_report::{Assessment, END_YEAR, Rules};
use crate::support::{Folder, Output, assert_close};

/// What the control rule's floor of 0.0001 may add to the rounding.
const WITH_FLOOR: f64 = 2e-4;
/// With seasons the first year's recruits come of that year's F, and are caught in it. A stock's
/// `numbers` hold those of the F that was taken, so only the import's own tolerance applies.
const WITH_SEASONS: f64 = 1e-3;

fn with(rules: Rules) -> Assessment {
    Assessment {
        rules: Some(rules),
        ..Assessment::default()
    }
}

/// A catch that has been taken, and then the ramp with a buffer on F that grows.
pub fn west_coast() -> Assessment {
    with(Rules {
        method: 1,
        buffer_step: 0.025,
        input: Some(650.0),
        ..Rules::default()
    })
}

fn advise(folder: &Folder) -> Output {
    folder.msy(&[
        "import",
        "run",
        "--out",
        "stock.msy",
        "--advice",
        "advice.msy",
    ])
}

pub fn advised(assessment: Assessment) -> Folder {
    let folder = run_folder(assessment).file("run/wtatage.ss", assessment.wtatage());
    advise(&folder).exits(0);
    folder
}

fn advice_text(folder: &Folder) -> String {
    fs::read_to_string(folder.path("advice.msy")).unwrap()
}

/// A comment's words, whatever its line ends.
fn unwrapped(text: &str) -> String {
    text.replace("\n#   ", " ").replace("\n# ", " ")
}

/// Imports the assessment, compares the advice's results, and returns the file.
#[track_caller]
fn gives_its_advice(assessment: Assessment) -> String {
    let folder = advised(assessment);
    let output = run(&folder, "advice.msy").exits(0);
    assert_eq!(output.stderr, "");

    let tolerance = if assessment.three_seasons {
        WITH_SEASONS
    } else {
        WITH_FLOOR
    };
    let years = assessment.years();
    let forecast = years.iter().filter(|state| state.year > END_YEAR);

    for (state, steps) in forecast.zip(assessment.plan()) {
        for (quantity, value) in [
            ("ofl", assessment.yield_of(&steps.at_limit)),
            ("catch", assessment.yield_of(state)),
            ("ssb", state.ssb),
        ] {
            let filter = format!("request=advice year={} quantity={quantity}", state.year);
            assert_close(output.value(&filter), value, tolerance);
        }
    }
    advice_text(&folder)
}

/// The results of a file that uses the imported stock.
fn ask(folder: Folder, request: &str) -> Output {
    let folder = folder.file("own.msy", format!("use \"stock.msy\"\n{request}"));
    run(&folder, "own.msy").exits(0)
}

#[test]
fn each_control_rule_is_stated_with_its_buffers() {
    for (method, rule) in [
        (1, "pacific_rule("),
        (2, "ramp("),
        (3, "pacific_rule("),
        (4, "ramp("),
    ] {
        let text = gives_its_advice(with(Rules {
            method,
            buffer_step: 0.025,
            ..Rules::default()
        }));
        assert!(
            text.contains(rule) && text.contains("2024 = 0.925"),
            "{text}"
        );
    }

    let text = gives_its_advice(with(Rules::default()));
    assert!(text.contains("hold effort = f_limit\n"), "{text}");
}

#[test]
fn the_limit_is_solved_for_and_follows_an_edit() {
    let folder = advised(west_coast());
    let text = advice_text(&folder);
    assert!(
        text.contains("fix hooks at landings = 650 t in 2021"),
        "{text}"
    );

    let (rules, _) = text.split_once("# The report's OFLCatch").unwrap();
    let folder = folder.file(
        "edited.msy",
        rules.replace("target spr = 40%", "target spr = 50%"),
    );
    let [before, after] = ["advice.msy", "edited.msy"].map(|file| run(&folder, file).exits(0));

    let ofl = "request=advice year=2021 quantity=ofl";
    assert_close(after.value("request=reference quantity=spr"), 0.5, 1e-9);
    assert!(after.value(ofl) < 0.8 * before.value(ofl));
}

#[test]
fn the_limit_may_be_msy_without_the_bycatch() {
    let rules = Rules {
        limit_is_msy: true,
        bycatch_not_in_yield: true,
        ..west_coast().rules.unwrap()
    };
    let text = gives_its_advice(with(rules));
    assert!(text.contains("maximize in_yield.dead_catch"), "{text}");

    let assessment = with(rules);
    let output = run(&advised(assessment), "stock.msy").exits(0);
    let msy = output.value("request=msy fleet=in_yield quantity=dead_catch");
    assert_close(msy, assessment.yield_of(&assessment.at_msy()), ROUNDING);
}

#[test]
fn a_cap_and_an_allocation_act_after_the_rule_and_the_exact_form_is_measured() {
    let rules = Rules {
        method: 3,
        cap: Some(380.0),
        share: Some(0.8),
        ..west_coast().rules.unwrap()
    };
    let text = unwrapped(&gives_its_advice(with(rules)));

    assert!(text.contains("let hooks_cap = 380 t"), "{text}");
    assert!(
        text.contains(".dead_catch`. That changes the OFL by"),
        "{text}"
    );
    assert!(
        text.contains("`allocate dead_catch { [hooks] = 80%, [trawl] = 20% } from 2022`"),
        "{text}"
    );
}

#[test]
fn the_rules_hold_with_every_structure() {
    let rules = west_coast().rules.unwrap();
    let shared = Rules {
        method: 4,
        share: Some(0.8),
        ..rules
    };

    for rules in [rules, shared] {
        let plain = with(rules);
        gives_its_advice(Assessment {
            three_seasons: true,
            two_patterns: true,
            ..plain
        });
        gives_its_advice(Assessment {
            two_areas: true,
            two_sexes: true,
            midyear_spawning: true,
            ..plain
        });
        gives_its_advice(Assessment {
            pope: true,
            empirical_weights: true,
            ..plain
        });
    }
    gives_its_advice(Assessment {
        old_layout: true,
        ..west_coast()
    });
}

#[test]
fn catches_are_set_on_expected_recruits_and_taken_from_those_that_come() {
    let biased = with(Rules {
        bias: 0.18,
        ..west_coast().rules.unwrap()
    });
    let deviating = Assessment {
        deviation: -0.8,
        ..west_coast()
    };

    for assessment in [biased, deviating] {
        assert!(gives_its_advice(assessment).contains("projection plan"));
    }

    // Catches that the plan does not have are an error, and never 0.
    let folder = advised(biased);
    let text = advice_text(&folder);
    let other_scenario = text.replace("[outcome]", "[outcome, forecast]");
    let more_years = text.replace(
        "[outcome]\n  years = 2021..2024",
        "[outcome]\n  years = 2021..2026",
    );

    for edited in [other_scenario, more_years] {
        run(&advised(biased).file("advice.msy", edited), "advice.msy").exits(1);
    }
}

#[test]
fn a_bias_adjustment_and_a_last_regime_do_not_last() {
    let rules = west_coast().rules.unwrap();
    let request = "scenario own { scale all }
        equilibrium own { as_of = 2030, target effort = 0 }";
    let unfished = |rules| ask(advised(with(rules)), request).value("quantity=recruits");

    for changed in [
        Rules {
            bias: 0.18,
            ..rules
        },
        Rules {
            last_regime: -0.5,
            ..rules
        },
    ] {
        assert_close(unfished(changed), unfished(rules), 1e-9);
    }
}

#[test]
fn a_mean_in_a_one_year_forecast_is_a_level() {
    let assessment = Assessment {
        one_year: true,
        fixed_recruits: Some(3000.0),
        ..west_coast()
    };
    let output = ask(advised(assessment), "equilibrium own { target spr = 25% }");

    assert_close(output.value("quantity=recruits"), 3e6, 1e-9);
}

#[test]
fn the_history_has_the_assessments_years_and_its_summary_biomass() {
    let assessment = Assessment {
        two_areas: true,
        ..west_coast()
    };
    let output = ask(
        advised(assessment),
        "calculation past {
           let spawners = history.ssb[2020], let landed = history.landings[2019]
           let rate = history.harvest_rate[2020], let entering = history.recruits[2020]
         }
         projection ahead { years = 2021..2021, hold effort = 1, keep = [summary_biomass] }",
    );

    let years = assessment.years();
    let summary = |index: usize| {
        (0..2)
            .map(|area| assessment.summary_biomass(&years[index], area))
            .sum::<f64>()
    };
    for (quantity, value) in [
        ("spawners", years[1].ssb),
        ("landed", years[0].landings()),
        ("rate", years[1].dead_catch() / summary(1)),
        ("entering", 1000.0 * assessment.entering(2020)),
        ("summary_biomass", summary(2)),
    ] {
        assert_close(
            output.value(&format!("quantity={quantity}")),
            value,
            ROUNDING,
        );
    }
}

#[test]
fn the_header_gives_the_size_and_the_cause_of_a_gap_from_the_benchmark() {
    let assessment = Assessment {
        fixed_recruits: Some(3000.0),
        ..west_coast()
    };
    let target = assessment.at_spr_target();

    // At one SPR, SSB is in proportion to recruits.
    let ssb = 0.4 * assessment.virgin().ssb * 3000.0 / 5000.0;
    let gap = format!("by {:+.1}% in SSB", 100.0 * (ssb / target.ssb - 1.0));

    let text = unwrapped(&stock_text(&advised(assessment)));
    assert!(
        text.contains(&gap) && text.contains("its own recruitment"),
        "{gap}\n{text}"
    );
}

#[test]
fn a_scaled_bycatch_fleet_stays_scaled() {
    let assessment = Assessment {
        old_layout: true,
        ..west_coast()
    };
    let output = ask(advised(assessment), "equilibrium own { target effort = 0 }");

    assert_close(
        output.value("quantity=ssb"),
        assessment.virgin().ssb,
        ROUNDING,
    );
}

#[test]
fn forecast_ss_says_what_was_given_and_when_a_cap_starts() {
    let assessment = with(Rules {
        cap: Some(9000.0),
        ..west_coast().rules.unwrap()
    });
    let folder = run_folder(assessment);
    advise(&folder)
        .exits(0)
        .says("only forecast.ss says when they start");

    let dead = assessment.years()[2].dead_catch_in(0, 0);
    let settings = format!("2023 # FirstYear for caps\n2021 1 1 {dead:.3}\n-9999 0 0 0\n");
    let folder = run_folder(assessment).file("run/forecast.ss", settings);
    advise(&folder).exits(0);

    let text = advice_text(&folder);
    assert!(
        text.contains("fix hooks at dead_catch = 6") && text.contains("hooks_cut from 2023"),
        "{text}"
    );
}

#[test]
fn an_ofl_that_the_rules_do_not_give_is_a_miss() {
    let assessment = west_coast();
    let report = assessment
        .report()
        .replace("OFLCatch_2023 ", "OFLCatch_2023 1");
    let folder = run_folder(assessment).file("run/Report.sso", report);

    advise(&folder).exits(3).says("advice.ofl");
    assert!(advice_text(&folder).contains("WARNING"));
}

#[test]
fn an_ofl_of_the_last_season_alone_is_set_aside() {
    let assessment = Assessment {
        three_seasons: true,
        ..west_coast()
    };
    let mut report = assessment.report();
    let plan = assessment.plan();

    for at_limit in plan.iter().map(|steps| &steps.at_limit) {
        let last = at_limit.dead_catch_in(2, 0) + at_limit.dead_catch_in(2, 1);
        let label = format!("OFLCatch_{} ", at_limit.year);
        report = report.replace(&label, &format!("{label}{last:.3} "));
    }

    let folder = run_folder(assessment).file("run/Report.sso", report);
    advise(&folder).exits(3).says("last season's");

    let ofl = run(&folder, "advice.msy")
        .exits(0)
        .value("request=advice year=2021 quantity=ofl");
    assert_close(ofl, plan[0].at_limit.dead_catch(), WITH_SEASONS);
}

#[test]
fn without_the_forecasts_settings_nothing_is_written() {
    let other_run = Assessment {
        new_limit: Some(2022),
        ..west_coast()
    };

    for beside in [String::new(), other_run.forecast_report()] {
        let folder = run_folder(west_coast()).file("run/Forecast-report.sso", beside);
        advise(&folder).exits(1).says("Forecast-report.sso");
        assert!(!folder.path("stock.msy").exists() && !folder.path("advice.msy").exists());
    }
}

#[test]
fn the_advice_finds_its_stock_from_another_folder_and_never_replaces_it() {
    let folder = run_folder(west_coast()).file("council/.keep", "");
    let import = |advice| folder.msy(&["import", "run", "--out", "stock.msy", "--advice", advice]);

    import("./stock.msy").exits(1).says("named for two files");
    import("council/advice.msy").exits(0);
    run(&folder, "council/advice.msy").exits(0);
}

#[test]
fn the_user_may_name_the_unit_of_ssb() {
    let assessment = Assessment {
        eggs: true,
        ..west_coast()
    };
    let folder = run_folder(assessment);
    let files = ["--out", "stock.msy", "--advice", "advice.msy"];
    folder
        .msy(&[&["import", "run", "--ssb-unit", "billion eggs"], &files[..]].concat())
        .exits(0);

    let ssb = run(&folder, "advice.msy")
        .exits(0)
        .value("request=advice year=2021 quantity=ssb");
    assert_close(ssb, 1e9 * assessment.years()[2].ssb, ROUNDING);
}
