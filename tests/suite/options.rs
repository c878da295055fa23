//! `hold` and `target` in scenarios, `solve` and `maximize`, tested by inversion.

use crate::support::{Folder, assert_close, textbook};

#[test]
fn a_scenario_takes_over_the_hold_and_its_target() {
    let output = textbook(
        "scenario own {}
         scenario closed { hold effort = 0 }
         scenario by_catch { hold landings = 2 * first in 2025, hold landings from 2026 }
         scenario higher extends by_catch { target depletion = 35% in 2032 }
         projection p {
           years = 2025..2032
           let first = 75 t
           hold effort
           target depletion = 30% in 2032
         }",
    )
    .exits(0);
    let value = |scenario, rest: &str| output.value(&format!("scenario={scenario} {rest}"));

    for (scenario, depletion) in [("own", 0.3), ("by_catch", 0.3), ("higher", 0.35)] {
        assert_close(
            value(scenario, "quantity=depletion year=2032"),
            depletion,
            1e-8,
        );
    }
    assert_eq!(value("closed", "quantity=landings year=2030"), 0.0);
    assert_close(value("higher", "quantity=landings year=2025"), 150.0, 1e-9);
    assert_close(
        value("higher", "quantity=landings year=2026"),
        value("higher", "quantity=landings year=2031"),
        1e-8,
    );
}

#[test]
fn a_hold_before_a_rebuilding_plan_is_the_same_as_a_fix() {
    let output = textbook(
        "scenario held { hold landings = 300 t in 2025 }
         scenario fixed { fix directed at landings = 300 t in 2025 }
         scenario neither {}
         rebuilding plan { goal = depletion >= 35%, from = 2026, limit = 0.5, by = 2036 }",
    )
    .exits(0);
    let effort =
        |scenario| output.value(&format!("scenario={scenario} quantity=rebuilding_effort"));

    assert_close(effort("held"), effort("fixed"), 1e-8);
    assert!(effort("held") < effort("neither"));
}

#[test]
fn explain_and_diff_show_a_scenarios_hold() {
    let file = |catch| {
        format!(
            "use \"textbook.msy\"\nscenario s {{ hold landings = {catch} t from 2026 }}\n\
             projection p {{ years = 2025..2026, hold effort = 1 }}"
        )
    };
    let folder = Folder::with_textbook()
        .file("a.msy", file(100))
        .file("b.msy", file(120));

    let explained = folder.msy(&["explain", "a.msy"]).exits(0).stdout;
    assert!(
        explained.contains("Hold landings = 100 t from 2026"),
        "{explained}"
    );

    let compared = folder.msy(&["diff", "a.msy", "b.msy"]).stdout;
    assert!(
        compared.contains("scenario s: hold from 2026"),
        "{compared}"
    );
}

#[test]
fn targets_on_summaries_are_met() {
    let output = textbook(
        "projection total { years = 2025..2030, hold effort, target sum(landings) = 900 t }
         projection ahead { years = 2025..2030, hold landings, target ssb = 70% * ssb[2030] in 2027 }
         projection growth {
           years = 2025..2030
           solve tac = 0 t..400 t
           hold landings = tac * 1.05 ^ (year - 2025)
           target ssb = 105% * ssb[year - 1] in 2030
         }",
    )
    .exits(0);
    let series =
        |request, quantity| output.values(&format!("request={request} quantity={quantity}"));

    assert_close(series("total", "landings").iter().sum(), 900.0, 1e-8);
    assert_close(
        series("ahead", "ssb")[2],
        0.7 * series("ahead", "ssb")[5],
        1e-8,
    );
    assert_close(
        series("growth", "ssb")[5],
        1.05 * series("growth", "ssb")[4],
        1e-8,
    );
    assert_close(
        series("growth", "landings")[0],
        output.value("quantity=tac"),
        1e-9,
    );
}

#[test]
fn the_peak_of_a_long_runs_last_year_is_msy() {
    let output = textbook(
        "equilibrium msy { maximize landings }
         projection long { years = 2025..2424, hold effort, maximize last(landings), keep = [effort] }
         projection by_share {
           years = 2025..2424
           solve share = 0..10
           hold effort = share / 2
           maximize last(landings)
           keep = []
         }",
    )
    .exits(0);
    let effort = output.value("request=msy quantity=effort");

    assert_close(
        output.value("request=long quantity=effort year=2025"),
        effort,
        1e-6,
    );
    assert_close(output.value("quantity=share"), 2.0 * effort, 1e-6);
}

#[test]
fn no_bound_is_passed_off_as_an_answer() {
    let solving = |lines: &str| {
        textbook(&format!("projection p {{ years = 2025..2030\n{lines}\n}}")).exits(3)
    };

    solving("solve e = 0..0.1, hold effort = e, target depletion = 15% in 2030")
        .says("the high end of the range");
    solving("solve e = 2..3, hold effort = e, maximize last(ssb)").says("the low end of the range");
    solving("solve e = 0..3, hold effort = e, target ssb = ssb[2025] in 2025")
        .says("does not depend on `e`");
    solving("hold effort, maximize landings[2025]").says("has no peak");
    solving("hold landings, maximize sum(landings)").says("until the fleets cannot take the catch");
    solving("hold landings, target minimum(ssb, years = 2025..2025) = ssb[2025]").says("whatever");
}

#[test]
fn a_target_that_is_met_over_a_range_gives_its_edge() {
    let output = textbook(
        "projection most { years = 2025..2030, hold landings, target minimum(ssb) = ssb[2025] }
         projection capped { years = 2025..2030, hold effort, target min(depletion, 20%) = 20% in 2030 }
         projection least {
           years = 2025..2030
           solve tac = 0 t..400 t
           hold landings = min(tac, 150 t)
           target landings = 150 t in 2030
         }",
    )
    .exits(0);
    let ssb = output.values("request=most quantity=ssb");
    let lowest_later = ssb[1..].iter().copied().fold(f64::MAX, f64::min);

    assert_close(lowest_later, ssb[0], 1e-9);
    assert_close(
        output.value("request=capped quantity=depletion year=2030"),
        0.2,
        1e-9,
    );
    assert_close(output.value("quantity=tac"), 150.0, 1e-9);
}

#[test]
fn displaced_effort_gives_the_same_answer_however_it_is_asked() {
    let output = textbook(
        "scenario lasting { link rec to com with elasticity -0.4 }
         scenario passing { link rec to com with elasticity -0.4 in 2025..2029 }
         projection held { years = 2025..2030, hold effort, target depletion = 18% in 2030 }
         projection summary { years = 2025..2030, hold effort, target last(depletion) = 18% }
         projection rising {
           years = 2025..2030, solve e = 0..6, hold effort = e, target depletion = 18% in 2030
         }
         projection falling {
           years = 2025..2030, solve e = 0..6, hold effort = 6 - e, target depletion = 18% in 2030
         }",
    )
    .exits(0);
    let landings =
        |request| output.values(&format!("request={request} quantity=landings year=2027"));

    for request in ["summary", "rising", "falling"] {
        for scenario in [0, 1] {
            assert_close(
                landings(request)[scenario],
                landings("held")[scenario],
                1e-7,
            );
        }
    }
}

#[test]
fn a_solve_is_left_out_with_the_hold_that_uses_it() {
    let output = textbook(
        "scenario rule {}
         scenario fixed { hold effort = 1 }
         scenario by_catch { hold landings }
         projection p {
           years = 2025..2030
           solve share = 0..3
           let rate = share / 2
           hold effort = rate
           target depletion = 20% in 2030
         }",
    )
    .exits(0);
    let last = |scenario, quantity| {
        output.value(&format!(
            "scenario={scenario} quantity={quantity} year=2030"
        ))
    };

    assert_eq!(output.rows("quantity=share").len(), 1);
    assert_close(last("rule", "depletion"), 0.2, 1e-8);
    assert_close(last("by_catch", "depletion"), 0.2, 1e-8);
    assert_close(last("fixed", "effort"), 1.0, 1e-12);
}

#[test]
fn rebuilding_takes_its_year_from_tmax_and_gives_the_spr() {
    let output = textbook(
        "rebuilding plan { goal = depletion >= 70%, from = 2025, limit = 0.5, by = tmax_generation_year }
         projection check { years = 2025..2060, hold spr = plan.rebuilding_spr, keep = [depletion] }
         scenario low_bycatch { fix byc at effort = 10% }",
    )
    .exits(0);
    let finding = |name| output.value(&format!("request=plan quantity={name}"));
    let year = 2025.0 + (finding("tmin") + finding("generation_time")).floor();

    assert!(finding("tmin") > 10.0);
    assert_eq!(finding("tmax_generation_year"), year);
    assert_eq!(finding("tmax_double_year"), 2025.0 + 2.0 * finding("tmin"));
    assert_close(
        output.value(&format!("request=check quantity=depletion year={year}")),
        0.7,
        1e-8,
    );
}

#[test]
fn a_plan_is_the_most_fishing_that_meets_the_goal_where_a_stock_overshoots() {
    let output = textbook(
        "scenario s { set stock.recruitment = ricker(r0 = 1 million fish, steepness = 4), fix byc at f = 0 }
         rebuilding plan { goal = depletion >= 80%, from = 2025, limit = 2, by = 2046, keep = [rebuilding_effort] }
         projection check {
           sweep times = [0, 0.99, 1, 1.01]
           years = 2025..2046
           hold effort = times * plan.rebuilding_effort
         }",
    )
    .exits(0);
    let depletion = output.values("request=check quantity=depletion year=2046");

    assert!(depletion[0] < 0.8 && depletion[1] > 0.8 && depletion[3] < 0.8);
    assert_close(depletion[2], 0.8, 1e-8);
}

#[test]
fn rebuilt_in_that_year_or_before_is_the_chance_of_ever() {
    let output = textbook(
        "let noise = lognormal(sigma = 0.8)
         rebuilding plan {
           goal = ever(depletion >= 35%), from = 2025, limit = 0.5, by = 2045, probability = 60%
           replicates = 50, deviations = noise, horizon = 30
         }
         projection check {
           years = 2025..2045, replicates = 50, deviations = noise, keep = []
           hold effort = plan.rebuilding_effort
           let by_then = ever(depletion >= 35%)
           let just_then = depletion[2045] >= 35%
         }",
    )
    .exits(0);

    assert_close(output.value("quantity=by_then statistic=mean"), 0.6, 1e-12);
    assert!(output.value("quantity=just_then statistic=mean") < 0.6);
}

#[test]
fn the_ten_year_rule_is_in_calendar_years() {
    let output = textbook(
        "scenario quarters { set stock.year_length = 25% }
         rebuilding plan { goal = depletion >= 70%, from = 2025, limit = 0.5 }",
    )
    .exits(0);

    assert!(output.value("quantity=tmin") > 10.0);
    assert_eq!(output.value("quantity=tmax_double"), 40.0);
}
