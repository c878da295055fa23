//! Stochastic projections: known distributions, and agreement between the ways that they can be run.

use crate::support::{Folder, Output, assert_close, run};

fn noisy(rules: &str, request: &str, deviations: &str) -> String {
    format!(
        "use \"textbook.msy\"\n scenario s {{ {rules} }}
         projection p {{ years = 2025..2045, replicates = 101, seed = 3, deviations = {deviations}\n {request} }}"
    )
}

const NOISE: &str = "lognormal(sigma = 0.6, rho = 0.4)";
const SHARES: &str = "allocate landings { com = 60%, rec = 40% }, link byc to rec";
const CONTROL_RULE: &str =
    "hold dead_catch = at(effort = 0.8).dead_catch * pacific_rule(depletion)";

fn assert_same_values(first: &Output, second: &Output, relative: f64) {
    for filter in ["", "fleet=rec"] {
        let (first, second) = (first.values(filter), second.values(filter));
        assert!(!first.is_empty() && first.len() == second.len());
        for (first, second) in first.into_iter().zip(second) {
            assert!(
                (first - second).abs() <= relative * second.abs().max(1e-3),
                "{first} is not {second}"
            );
        }
    }
}

#[test]
fn recruits_are_lognormal_with_the_stated_spread_and_correlation() {
    let output = run(r#"use "textbook.msy"
        scenario flat { set stock.recruitment.steepness = 1 }
        projection p {
          years = 2025..2030, hold effort = 1, replicates = 20_000, deviations = lognormal(sigma = 0.6, rho = 0.4)
          let e = ln(recruits / 1 million fish) + 0.18
          let product = e[2029] * e[2030]
          keep = [recruits]
        }"#)
    .exits(0);
    // Each bound is four standard errors at 20,000 replicates.
    for year in [2026, 2030] {
        assert!(
            output
                .value(&format!("year={year} quantity=e statistic=mean"))
                .abs()
                < 0.017
        );
        assert_close(
            output.value(&format!("year={year} quantity=e statistic=sd")),
            0.6,
            0.02,
        );
    }
    assert_close(
        output.value("year=2030 quantity=e statistic=q95"),
        0.6 * 1.644_854,
        0.037,
    );
    assert_close(
        output.value("quantity=product statistic=mean"),
        0.4 * 0.36,
        0.077,
    );
    assert_eq!(
        output.value("year=2025 quantity=recruits statistic=sd"),
        0.0
    );
}

#[test]
fn a_sigma_of_zero_is_the_deterministic_run_to_the_last_bit() {
    for (rules, hold) in [
        ("", "hold effort = 1"),
        (SHARES, CONTROL_RULE),
        ("cap com at landings = 110 t", "hold landings = 230 t"),
    ] {
        let plain = run(&format!(
            "use \"textbook.msy\"\n scenario s {{ {rules} }}\n projection p {{ years = 2025..2045, {hold} }}"
        ));
        let (plain, replicated) = (
            plain.exits(0),
            run(&noisy(rules, hold, "lognormal(sigma = 0)")).exits(0),
        );
        assert!(
            replicated
                .values("statistic=sd")
                .iter()
                .all(|&sd| sd == 0.0)
        );
        assert_eq!(
            replicated.values("statistic=mean"),
            plain.values(""),
            "{hold}"
        );
    }
}

#[test]
fn the_fast_path_agrees_with_the_plain_year_step() {
    // A cap that never binds changes nothing, but makes every replicate solve its own years.
    let watched = [
        "",
        "keep = [], let late = mean(landings, last = 5), let low = minimum(ssb, years = 2040..2041)",
    ];
    for changes in [
        "",
        "set stock.natural_mortality = 0.3 in 2030..2032, set stock.spawning_time = 0.3, link byc to com",
    ] {
        for watch in watched {
            let request = format!("hold effort = {{ 2025 = 1, 2028 = 0.5 }}\n {watch}");
            let fast = run(&noisy(changes, &request, NOISE)).exits(0);
            let plain = run(&noisy(
                &format!("{changes}\n cap com at landings = 1 million t"),
                &request,
                NOISE,
            ))
            .exits(0);
            if watch.is_empty() {
                assert_same_values(&fast, &plain, 1e-12);
            } else {
                fast.values("")
                    .into_iter()
                    .zip(plain.values(""))
                    .for_each(|(fast, plain)| assert_close(fast, plain, 1e-12));
            }
        }
    }
}

#[test]
fn rules_hold_in_every_replicate() {
    let checks = "let share = com.landings / landings
        let wanted = at(effort = 0.8).dead_catch * pacific_rule(depletion)
        let off = ever(dead_catch != wanted or share != 60% or byc.effort != rec.effort)";
    let output = run(&noisy(SHARES, &format!("{CONTROL_RULE}\n {checks}"), NOISE)).exits(0);
    assert_eq!(
        [
            output.value("quantity=off statistic=mean"),
            output.value("quantity=shortfall_replicates")
        ],
        [0.0; 2]
    );
    assert!(output.value("year=2045 quantity=wanted statistic=sd") > 10.0);
}

#[test]
fn replicates_that_fall_short_stay_in_and_are_counted() {
    let request = "hold landings = 230 t, let missed = ever(landings < 230 t), keep = [landings]";
    let output = run(&noisy("set stock.max_f = 0.3", request, NOISE))
        .exits(0)
        .says("of 101 replicates fall short");
    let count = output.value("quantity=shortfall_replicates");
    assert!(count > 0.0 && count < 101.0, "{count}");
    assert_close(
        output.value("quantity=missed statistic=mean"),
        count / 101.0,
        1e-12,
    );
    assert!(output.value("year=2045 quantity=landings statistic=mean status=shortfall") < 230.0);
}

#[test]
fn a_target_on_a_probability_is_met_by_just_enough_replicates() {
    for (hold, chance, replicates) in [("effort", "50%", 51.0), ("landings", "80%", 81.0)] {
        let request = format!(
            "hold {hold}, target probability(depletion >= 30%) = {chance} in 2040, let rebuilt = depletion >= 30%"
        );
        let output = run(&noisy(SHARES, &request, NOISE)).exits(0);
        assert_close(
            output.value("year=2040 quantity=rebuilt statistic=mean"),
            replicates / 101.0,
            1e-12,
        );
    }
}

#[test]
fn rebuilding_under_replicates_uses_the_chance_asked_for() {
    let plan = format!(
        "\n rebuilding plan {{
           goal = depletion >= 40%, from = 2025, limit = 0.7, by = 2040, probability = 75%
           replicates = 101, seed = 3, deviations = {NOISE}
         }}"
    );
    let output = run(&(noisy("", "hold effort = plan.rebuilding_effort", NOISE) + &plan)).exits(0);
    // 76 of 101 replicates are needed, and the 76th from the top is the lower quartile.
    assert_close(
        output.value("year=2040 quantity=depletion statistic=q25"),
        0.4,
        1e-9,
    );
}

#[test]
fn resampling_draws_only_the_deviations_given() {
    let request = "hold effort = 1, let times = recruits / 1 million fish, let other = ever(year > 2025 and times != 0.5 and times != 2)";
    let output = run(&noisy(
        "set stock.recruitment.steepness = 1",
        request,
        "resample([ln(0.5), ln(2)], centered = false)",
    ))
    .exits(0);
    assert_eq!(output.value("quantity=other statistic=mean"), 0.0);
    assert_close(
        output.value("year=2030 quantity=times statistic=q05"),
        0.5,
        1e-14,
    );
    assert_close(
        output.value("year=2030 quantity=times statistic=q95"),
        2.0,
        1e-14,
    );
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::with_textbook().file(
        "main.msy",
        noisy(
            SHARES,
            "sweep tac = [150 260] t, hold landings = tac",
            NOISE,
        ),
    );
    let with = |threads| {
        folder
            .msy(&["run", "main.msy", "--format", "csv", "--threads", threads])
            .exits(0)
    };
    let (one, five) = (with("1"), with("5"));
    assert!(one.stdout == five.stdout && one.stderr == five.stderr && one.stdout.len() > 10_000);
}

#[test]
fn pooling_takes_statistics_over_the_swept_values() {
    let output = run(r#"use "textbook.msy"
        equilibrium all_of_them { sweep goal = [30%, 40%, 80%], pool = [goal], target spr = goal }
        calculation span { let width = all_of_them.spr.max - all_of_them.spr.min }"#)
    .exits(0);
    assert_close(output.value("quantity=spr statistic=mean"), 0.5, 1e-9);
    assert_close(output.value("quantity=spr statistic=q50"), 0.4, 1e-9);
    assert_close(output.value("quantity=width"), 0.5, 1e-9);
}

#[test]
fn the_fast_path_agrees_on_two_areas_and_sexes_with_any_first_age() {
    for (ages, plus_group) in [("0..9", true), ("1..9", false), ("3..4", true)] {
        let with = |rule: &str| {
            run(&format!(
                "stock s {{
                   ages = {ages}, plus_group = {plus_group}, areas = [east, west], sexes = [female, male], spawning_time = 0.4
                   natural_mortality = {{ female = 0.2, male = 0.3 }}, weight = 2 kg, maturity = knife_edge(age = 3)
                   recruitment = {{ east = ricker(r0 = 900 fish, steepness = 0.8), west = beverton_holt(r0 = 500 fish, steepness = 0.6) }}
                 }}
                 fleet a {{ area = east, selectivity = logistic(a50 = 2, a95 = 4), f = 0.2 }}
                 fleet b {{ area = west, selectivity = 1, f = 0.1 }}
                 scenario s {{ fix b at effort = 0.5 from 140\n {rule} }}
                 projection p {{
                   years = 1..260, hold effort = 1, replicates = 20, deviations = {NOISE}, keep = []
                   let caught = sum(b.landings, years = 20..200), let stock_size = mean(biomass), let young = mean(east.recruits, last = 9)
                   let spawners = mean(west.ssb, years = 131..150), let least = minimum(depletion, years = 60..63)
                 }}"
            ))
            .exits(0)
            .values("")
        };
        let (fast, plain) = (with(""), with("cap a at landings = 1 million t"));
        assert_eq!((fast.len(), plain.len()), (35, 35));
        fast.into_iter()
            .zip(plain)
            .for_each(|(fast, plain)| assert_close(fast, plain, 1e-11));
    }
}

#[test]
fn a_run_too_large_to_hold_at_once_gives_the_same_values() {
    // All quantities of 8,000 replicates are too many to hold for 21 years at once, and one is not.
    for hold in ["hold effort = 1", "hold landings = 200 t"] {
        let with = |keep: &str| {
            let source = noisy(
                "",
                &format!("{hold}, let low = minimum(ssb)\n {keep}"),
                NOISE,
            )
            .replace("101", "8000");
            let output = run(&source).exits(0);
            [output.values("quantity=ssb"), output.values("quantity=low")].concat()
        };
        let (in_parts, whole) = (with(""), with("keep = [ssb]"));
        assert_eq!([in_parts.len(), whole.len()], [22 * 7; 2]);
        in_parts
            .into_iter()
            .zip(whole)
            .for_each(|(in_parts, whole)| assert_close(in_parts, whole, 1e-12));
    }
}
