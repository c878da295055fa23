//! Reference points on other catches, the range around MSY, and the councils' arithmetic.

use crate::support::{assert_close, run, textbook};

#[test]
fn f0_1_and_fmax_on_dead_catch_are_those_of_a_fleet_that_lands_all_it_kills() {
    textbook(
        "scenario discarding { fix byc at f = 0, set rec.release_mortality = 100% }
         scenario landing extends discarding { set rec.retention = 100% }
         sweep kind = [f0_1, fmax]
         equilibrium dead { scenarios = [discarding], reference_point = kind, yield = dead_catch }
         equilibrium landed { reference_point = kind }
         expect dead[discarding].effort = landed[landing].effort within 0.0001%
         expect dead[discarding].effort > 1.02 * landed[discarding].effort",
    )
    .exits(0);
}

#[test]
fn the_two_crossings_lie_on_either_side_of_the_peak() {
    let output = textbook(
        "equilibrium msy { maximize landings }
         equilibrium range { sweep share = [50%, 95%, 99.99%], sweep side = [lower, upper]
           target landings = share * msy.landings, crossing = side
           let miss = landings / (share * msy.landings), let relative = effort / msy.effort }",
    )
    .exits(0);

    let [lower, upper] =
        ["lower", "upper"].map(|side| output.values(&format!("quantity=relative side={side}")));
    assert!(lower.len() == 3 && lower.is_sorted() && lower[2] < 1.0);
    assert!(1.0 < upper[2] && upper[2] < upper[1] && upper[1] < upper[0]);

    for miss in output.values("quantity=miss") {
        assert_close(miss, 1.0, 1e-9);
    }
}

#[test]
fn the_upper_crossing_runs_from_the_peak_to_collapse() {
    textbook(
        "equilibrium msy { maximize landings }
         equilibrium crash { reference_point = fcrash }
         equilibrium whole { target landings = msy.landings, crossing = upper }
         equilibrium none { target landings = 0 t, crossing = upper }
         equilibrium open_access { let profit = landings / 100 t - effort
           target profit = 0, crossing = upper }
         expect whole.effort = msy.effort within 0.01%
         expect none.effort = crash.effort within 0.0001%
         expect open_access.landings = open_access.effort * 100 t within 0.0001%
         expect open_access.effort > msy.effort",
    )
    .exits(0);
}

#[test]
fn an_upper_crossing_that_is_not_there_is_unreachable() {
    textbook("equilibrium e { target landings = 9000 t, crossing = upper }")
        .exits(3)
        .says("landings turns back there");

    textbook(
        "scenario flat { set stock.recruitment = constant(1 million fish) }
         equilibrium e { target landings = 10 t, crossing = upper }",
    )
    .exits(3)
    .says("max_f");
}

#[test]
fn fmed_has_the_ssb_per_recruit_of_the_median_year() {
    // A year later, recruits are 100, 900, 600 and 400 a tonne. Two years later, 1800, 150 and 800.
    textbook(
        "scenario next_year { set stock.history = {
           ssb = { 2019 = [1000, 2000, 500, 1000, 77] t }
           recruits = { 2019 = [5, 100, 1800, 300, 400] thousand fish } } }
         scenario later extends next_year { set stock.recruit_lag = 2 }
         equilibrium fmed { reference_point = fmed, let ratio = recruits / ssb * 1 t }
         expect fmed[next_year].ratio = 500 fish within 0.000001%
         expect fmed[later].ratio = 800 fish within 0.000001%",
    )
    .exits(0);
}

#[test]
fn fmed_is_unreachable_where_the_stock_did_not_replace_itself_unfished() {
    textbook(
        "scenario poor { set stock.history = { ssb = { 2019 = [1000, 1000, 1000] t }
           recruits = { 2020 = [10, 20, 30] thousand fish } } }
         equilibrium e { reference_point = fmed }",
    )
    .exits(3)
    .says("asked for Fmed's spr");
}

#[test]
fn a_value_called_fmed_keeps_its_meaning() {
    textbook(
        "let fmed = fmax
         equilibrium named { reference_point = fmed }
         equilibrium plain { reference_point = fmax }
         expect named.effort = plain.effort within 0",
    )
    .exits(0);
}

#[test]
fn halves_are_rounded_away_from_zero() {
    for (call, expected) in [
        ("round(2.5)", "3"),
        ("round(-2.5)", "-3"),
        ("round(-0.4)", "0"),
        ("round(1.005, digits = 2)", "1.01"),
        ("round(0.93449, digits = 3)", "0.934"),
        ("round(1250, digits = -2)", "1300"),
        ("round(0.31, step = 0.1)", "0.3"),
        ("round(1.5, digits = 400)", "1.5"),
        ("round(1235 t, step = 10 t)", "1240"),
        ("round(1234567 kg, step = 1 thousand t, digits = 2)", "1230"),
    ] {
        let output = run(&format!("calculation c {{ let x = {call} }}")).exits(0);
        let value = output.value("quantity=x");
        assert_eq!(value.to_string(), expected, "{call}");
    }
}

#[test]
fn sigma_stops_at_its_ceiling_and_sea_lions_close_a_fishery_below_b20() {
    run("calculation c {}
         expect pacific_sigma(1, years = [3, 21], ceiling = 2) = [1.15, 2] within 1e-12
         expect pacific_sigma(1, years = 21) = 2.5 within 1e-12
         expect alaska_tier3([199, 210] t, ssb40 = 400 t, sea_lion_prey = true) = [0, 0.5] within 1e-12
         expect alaska_tier3(199 t, ssb40 = 400 t) = 0.4475 / 0.95 within 1e-12")
    .exits(0);
}

#[test]
fn a_fishery_that_would_take_prey_below_b20_before_spawning_stops_there() {
    let output = textbook(
        "scenario late { set stock.spawning_time = 0.3 }
         projection near { years = 2025..2040, start = equilibrium(depletion = 19%)
           replicates = 300, deviations = lognormal(sigma = 1.2), keep = [effort, depletion]
           hold effort = 1.5 * alaska_tier3(ssb, ssb40 = 40% * ssb0, sea_lion_prey = true)
           let breach = ever(effort > 0 and depletion < 20%) }
         expect near.depletion[2025].mean = 20% within 0.01%
         expect near.effort[2025].mean > 0",
    )
    .exits(0);

    assert_eq!(output.value("quantity=breach statistic=mean"), 0.0);
}
