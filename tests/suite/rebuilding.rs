//! Rebuilding times on a stock whose recovery has a closed form.

use crate::support::{Output, assert_close, run};

/// With constant recruitment and fish that are all alike, depletion at a constant F closes on its equilibrium by a
/// factor of e^−Z a year. It starts at 10%.
fn plan(goal: f64, more: &str) -> Output {
    let spawners = 0.1 * 1000.0 / (1.0 - (-0.05f64).exp());
    run(&format!(
        "stock alike {{
           ages = 1..2, natural_mortality = 0.05, weight = 1 kg, maturity = 1, recruitment = constant(1000 fish)
           start_year = 2000, numbers = [1000, {}] fish
         }}
         fleet net {{ selectivity = 1, f = 0.04 }}
         rebuilding plan {{ goal = depletion >= {goal}, from = 2000, limit = 1\n {more} }}",
        spawners - 1000.0
    ))
}

fn depletion_after(years: i32, f: f64) -> f64 {
    let settled = (1.0 - (-0.05f64).exp()) / (1.0 - (-0.05 - f).exp());
    settled + (0.1 - settled) * (-(0.05 + f) * f64::from(years)).exp()
}

fn tmax(output: &Output) -> [f64; 3] {
    ["tmax_generation", "tmax_double", "tmax_75"]
        .map(|quantity| output.value(&format!("quantity={quantity}")))
}

#[test]
fn a_tmin_of_exactly_ten_years_gives_a_tmax_of_ten() {
    let output = plan(depletion_after(10, 0.0), "").exits(0);
    assert_eq!(
        [
            output.value("quantity=tmin"),
            output.value("quantity=tmin_year")
        ],
        [10.0, 2010.0]
    );
    assert_eq!(tmax(&output), [10.0; 3]);
}

#[test]
fn a_tmin_of_eleven_years_gives_three_different_tmax() {
    let goal = depletion_after(10, 0.0) + 1e-6;
    let output = plan(goal, "").exits(0);
    // Ages of spawners are geometric from 1, with a mean of 1/(1 − e^−M).
    let generation = 1.0 / (1.0 - (-0.05f64).exp());
    let cautious = (0..)
        .find(|&years| depletion_after(years, 0.03) >= goal)
        .unwrap();
    assert_eq!(output.value("quantity=tmin"), 11.0);
    assert_close(output.value("quantity=generation_time"), generation, 1e-12);
    assert_close(tmax(&output)[0], 11.0 + generation, 1e-12);
    assert_eq!(tmax(&output)[1..], [22.0, f64::from(cautious)]);
}

#[test]
fn a_stock_that_is_already_rebuilt_needs_no_years() {
    let output = plan(0.05, "").exits(0);
    assert_eq!(
        [
            output.value("quantity=tmin"),
            output.value("quantity=tmin_year")
        ],
        [0.0, 2000.0]
    );
}

#[test]
fn a_stock_that_never_rebuilds_is_unreachable() {
    let output = plan(1.01, "").exits(3).says("not reached within 200 years");
    assert_eq!(output.rows("status=unreachable").len(), 1);
}

#[test]
fn three_quarters_of_the_limit_may_never_rebuild() {
    assert_eq!(
        plan(0.8, "")
            .exits(0)
            .rows("quantity=tmax_75 status=not_reached value=")
            .len(),
        1
    );
}

#[test]
fn the_rebuilding_effort_is_the_one_that_the_goal_came_from() {
    let output = plan(depletion_after(20, 0.02), "by = 2020").exits(0);
    assert_close(output.value("quantity=rebuilding_effort"), 0.5, 1e-9);
}

#[test]
fn a_year_before_tmin_leaves_the_times_standing() {
    let output = plan(depletion_after(10, 0.0), "by = 2005")
        .exits(3)
        .says("cannot rebuild in the year chosen");
    assert_eq!(output.value("quantity=tmin"), 10.0);
    assert_eq!(
        output
            .rows("quantity=constant_landings status=unreachable")
            .len(),
        1
    );
}

#[test]
fn the_constant_catch_rebuilds_in_the_chosen_year_and_tmin_stops_bycatch_too() {
    let output = run(r#"use "textbook.msy"
        scenario base {}
        scenario closed { fix all at f = 0 from 2027 }
        rebuilding plan { scenarios = [base], goal = depletion >= 40%, from = 2027, limit = 0.7, by = 2038 }
        projection idle { scenarios = [closed], years = 2025..2038, hold effort = 1, let done = first_year(depletion >= 40%) }
        projection steady {
          scenarios = [base], years = 2025..2038
          hold landings = if year < 2027 then at(effort = 1).landings else plan.constant_landings
        }"#)
    .exits(0);
    assert_close(
        output.value("request=steady year=2038 quantity=depletion"),
        0.4,
        1e-9,
    );
    assert_eq!(
        output.value("quantity=tmin_year"),
        output.value("quantity=done")
    );
}
