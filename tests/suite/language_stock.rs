//! The settings of a stock and its fleets, and the rules that change them, against values worked by hand.

use crate::support::{Output, assert_close, run};

/// One fish at each of ages 1, 2 and 3, so that each total is a plain sum over ages.
fn three_ages(settings: &str, rest: &str) -> Output {
    run(&format!(
        "stock small {{ ages = 1..3, start_year = 1, numbers = 1 fish
           recruitment = beverton_holt(r0 = 1 fish, steepness = 0.8)
           {settings} }}
         {rest}"
    ))
}

const PLAIN: &str = "natural_mortality = 0.2, weight = [1, 2, 3] t, maturity = 1";
const TWO_FLEETS: &str =
    "fleet a { selectivity = 1, f = 0.1 }\nfleet b { selectivity = 1, f = 0.3 }\n";
const ONE_YEAR: &str = "\nprojection now { years = 1, hold effort = 1 }";
const FOUR_YEARS: &str = "\nprojection ahead { years = 1..4, hold effort = 1 }";

#[track_caller]
fn assert_all_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len(), "{actual:?}");
    actual
        .iter()
        .zip(expected)
        .for_each(|(&actual, &expected)| assert_close(actual, expected, 1e-9));
}

/// Baranov: the share of one age that a fleet with this F meets, when M is 0.2.
fn caught(f: f64, z: f64) -> f64 {
    f / z * (1.0 - (-z).exp())
}

#[test]
fn the_catch_is_weighed_at_mid_year_and_the_stock_on_1_january() {
    let settings = "natural_mortality = 0.2, length = von_bertalanffy(linf = 100 cm, k = 0.5, t0 = -1)
        weight = allometric(a = 2 t, b = 3, per = 100 cm), maturity = logistic(a50 = 2, a95 = 3), female_share = 50%";
    let output = three_ages(
        settings,
        &format!("fleet a {{ selectivity = knife_edge(3), f = 0.3 }}{ONE_YEAR}"),
    )
    .exits(0);
    let weight = |age: f64| 2.0 * (1.0 - (-0.5 * (age + 1.0)).exp()).powi(3);
    assert_close(
        output.value("quantity=biomass"),
        weight(1.0) + weight(2.0) + weight(3.0),
        1e-12,
    );
    assert_close(
        output.value("quantity=ssb"),
        0.5 * (0.05 * weight(1.0) + 0.5 * weight(2.0) + 0.95 * weight(3.0)),
        1e-12,
    );
    assert_close(
        output.value("quantity=landings"),
        caught(0.3, 0.5) * weight(3.5),
        1e-12,
    );
}

#[test]
fn ssb_has_the_unit_of_fecundity_and_curves_take_arithmetic() {
    let settings = "natural_mortality = 0.2, weight = 1 t, fecundity = (1 - knife_edge(3)) * [1, 2, 4] thousand eggs";
    let output = three_ages(settings, ONE_YEAR).exits(0);
    assert_eq!(
        (
            output.value("quantity=ssb"),
            output.rows("quantity=ssb")[0]["unit"].as_str()
        ),
        (3000.0, "eggs")
    );
}

#[test]
fn lorenzen_mortality_goes_inversely_as_length_with_the_mean_given() {
    // M is 0.8, 0.4 and 0.2; the two oldest ages, which make the plus group, have the mean 0.3.
    let settings = "length = [10, 20, 40] cm, natural_mortality = lorenzen(mean = 0.3, ages = 2..3)
        weight = [0, 1, 10] t, maturity = 1";
    let output = three_ages(settings, FOUR_YEARS).exits(0);
    let expected = (-0.8_f64).exp() + 10.0 * ((-0.4_f64).exp() + (-0.2_f64).exp());
    assert_close(output.value("quantity=biomass year=2"), expected, 1e-12);
}

#[test]
fn selectivity_by_age_and_by_length_multiply() {
    let rest = "selectivity nets { age = [1, 0.5, 2], length = [0, 1, 0.25] }\nfleet a { selectivity = nets, f = 0.4 }";
    let settings = format!("{PLAIN}, length = [15, 25, 35] cm, length_bins = [10, 20, 30] cm");
    let output = three_ages(&settings, &format!("{rest}{ONE_YEAR}")).exits(0);
    assert_close(
        output.value("quantity=landings"),
        caught(0.2, 0.4) * (2.0 + 3.0),
        1e-12,
    );
}

#[test]
fn set_changes_one_argument_of_each_fleet_and_keeps_the_others() {
    let fleet = |name, top| {
        format!(
            "fleet {name} {{ selectivity = 1, retention = size_limit(min = 10 cm, width = 0, top = {top})
                   release_mortality = 1, f = 0.1 }}\n"
        )
    };
    let rest = fleet("a", 1.0)
        + &fleet("b", 0.5)
        + "scenario slot { set all.retention.min = 20 cm, set b.retention.max = 30 cm }";
    let output = three_ages(
        &format!("{PLAIN}, length = [15, 25, 35] cm"),
        &(rest + ONE_YEAR),
    )
    .exits(0);
    assert_close(
        output.value("fleet=a quantity=landings_n"),
        2.0 * caught(0.1, 0.4),
        1e-12,
    );
    assert_close(
        output.value("fleet=b quantity=landings_n"),
        0.5 * caught(0.1, 0.4),
        1e-12,
    );
}

#[test]
fn set_changes_one_area_alone() {
    let settings =
        format!("{PLAIN}, areas = [east, west], recruit_share = 50%, plus_group = false");
    let rest = format!("scenario tide {{ set stock.extra_mortality.east = 0.5 in 1 }}{FOUR_YEARS}");
    let output = three_ages(&settings.replace("[1, 2, 3]", "[0, 1, 1]"), &rest).exits(0);
    assert_close(
        output.value("year=2 area=east quantity=biomass"),
        2.0 * (-0.7_f64).exp(),
        1e-12,
    );
    assert_close(
        output.value("year=2 area=west quantity=biomass"),
        2.0 * (-0.2_f64).exp(),
        1e-12,
    );
}

#[test]
fn ssb0_follows_a_change_without_years_and_the_first_value_of_a_map() {
    let rest = "scenario base {}\nscenario always { set stock.weight = [2, 4, 6] t }
        scenario dated { set stock.weight = [2, 4, 6] t from 3 }
        scenario mapped { set stock.weight = { 1 = 1, 3 = 2 } * [1, 2, 3] t }";
    let output = three_ages(PLAIN, &format!("{rest}{FOUR_YEARS}")).exits(0);
    let ssb0 = |scenario: &str| {
        let [ssb, depletion] = ["ssb", "depletion"]
            .map(|name| output.value(&format!("scenario={scenario} year=4 quantity={name}")));
        ssb / depletion
    };
    let survival = (-0.2_f64).exp();
    let base = 1.0 + 2.0 * survival + 3.0 * survival.powi(2) / (1.0 - survival);
    assert_all_close(
        &["base", "always", "dated", "mapped"].map(ssb0),
        &[base, 2.0 * base, base, base],
    );
    assert_eq!(
        output.values("scenario=mapped quantity=ssb"),
        output.values("scenario=dated quantity=ssb")
    );
}

#[test]
fn ages_and_years_may_differ_from_cell_to_cell() {
    let source = "sweep oldest = [2, 4]
        stock small { ages = 1..oldest, natural_mortality = 0.2, weight = 1 t, maturity = 1, numbers = 1 fish
          recruitment = constant(1 fish) }
        projection ahead { years = 1..oldest, hold effort = 1, keep = [biomass] }";
    let output = run(source).exits(0);
    assert_eq!(output.values("year=1"), [2.0, 4.0]);
    assert_eq!(output.rows("").len(), 6);
}

#[test]
fn the_last_rule_wins_for_each_fleet_and_year_and_a_fix_totals_those_it_still_governs() {
    let rules = "scenario base { fix all at f = 0.8 from 2 }\nscenario child extends base { scale a in 3, fix b in 4 }";
    let output = three_ages(PLAIN, &format!("{TWO_FLEETS}{rules}{FOUR_YEARS}")).exits(0);
    assert_all_close(
        &output.values("scenario=child fleet=a quantity=f"),
        &[0.1, 0.2, 0.1, 0.8],
    );
    assert_all_close(
        &output.values("scenario=child fleet=b quantity=f"),
        &[0.3, 0.6, 0.8, 0.3],
    );
}

#[test]
fn shares_elasticities_and_settings_change_with_the_year() {
    let rules = "discard fleet c { selectivity = 1, f = 0.01 }
        scenario shares { allocate f { a = { 1 = 50%, 3 = 75% }, b = { 1 = 50%, 3 = 25% } } }
        scenario follows { fix a at effort = 4, link c to a with elasticity { 1 = 0.5, 2 = 1 } }
        scenario creeps { set c.f = year / 100 in 2..3 }";
    let output = three_ages(PLAIN, &format!("{TWO_FLEETS}{rules}{FOUR_YEARS}")).exits(0);
    assert_all_close(
        &output.values("scenario=shares fleet=a quantity=f"),
        &[0.2, 0.2, 0.3, 0.3],
    );
    assert_all_close(
        &output.values("scenario=follows fleet=c quantity=f"),
        &[0.02, 0.04, 0.04, 0.04],
    );
    assert_all_close(
        &output.values("scenario=creeps fleet=c quantity=f"),
        &[0.01, 0.02, 0.03, 0.01],
    );
}

#[test]
fn a_later_allocation_or_cap_replaces_an_earlier_one() {
    let rules =
        "scenario shares { allocate f { a = 50%, b = 50% }, allocate f { a = 100%, b = 0% } in 2, fix all in 3 }
        scenario caps { cap b at f = 0.1, cap b at f = 0.2 from 3 }";
    let output = three_ages(PLAIN, &format!("{TWO_FLEETS}{rules}{FOUR_YEARS}")).exits(0);
    assert_all_close(
        &output.values("scenario=shares fleet=a quantity=f"),
        &[0.2, 0.4, 0.1, 0.2],
    );
    assert_all_close(
        &output.values("scenario=caps fleet=b quantity=f"),
        &[0.1, 0.1, 0.2, 0.2],
    );
}

#[test]
fn an_equilibrium_uses_the_rules_that_never_end_and_the_last_value_of_a_map() {
    let rules =
        "scenario plan { fix a at f = { 2 = 0.5, 9 = 0.25 } from 2, fix b at f = 1 in 2..50 }
        equilibrium steady { target effort = 2 }";
    let output = three_ages(PLAIN, &format!("{TWO_FLEETS}{rules}")).exits(0);
    assert_all_close(
        &["a", "b"].map(|fleet| output.value(&format!("fleet={fleet} quantity=f"))),
        &[0.25, 0.6],
    );
}

#[test]
fn the_fleets_and_the_years_of_a_rule_may_be_swept() {
    let rules = "sweep closed = [a, b]\nsweep since = [2, 4]\nscenario plan { fix closed at f = 0 from since }";
    let output = three_ages(PLAIN, &format!("{TWO_FLEETS}{rules}{FOUR_YEARS}")).exits(0);
    assert_all_close(&output.values("year=3 quantity=f"), &[0.3, 0.4, 0.1, 0.4]);
}
