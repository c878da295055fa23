//! `at(…)` in the value of a `fix` or a `cap`, and under another scenario.

use crate::support::{Output, assert_close, run};

/// Every fish is met alike and weighs 1 kg, so a fleet's catch is (f/Z)·(1 − e^(−Z)) of the biomass.
fn two_fleets(rest: &str) -> Output {
    run(&format!(
        "stock s {{
           ages = 1..5, natural_mortality = 0.2, weight = 1 kg, maturity = 1
           recruitment = constant(1 million fish), start_year = 2025, numbers = unfished
         }}
         fleet a {{ selectivity = 1, f = 0.1 }}
         fleet b {{ selectivity = 1, f = 0.3 }}
         {rest}"
    ))
}

fn share_caught(f: f64, z: f64) -> f64 {
    f / z * (1.0 - (-z).exp())
}

#[test]
fn a_quota_may_be_a_share_of_the_years_limit_in_every_replicate() {
    let output = two_fleets(
        "scenario quota { fix a at landings = 60% * at(effort = 1).landings in 2025..2028 }
         projection p {
           years = 2025..2028, hold effort = 0.5
           replicates = 40, deviations = lognormal(sigma = 0.6)
           let share = a.landings / biomass
         }",
    )
    .exits(0);

    for statistic in ["q05", "q95"] {
        let share = output.value(&format!("year=2028 quantity=share statistic={statistic}"));
        assert_close(share, 0.6 * share_caught(0.4, 0.6), 1e-9);
    }
}

#[test]
fn another_scenario_lends_its_standing_rules_and_not_its_fish() {
    let output = two_fleets(
        "scenario own { cap b at landings = at(effort = 1, scenario = other).b.landings from 2026 }
         scenario other {
           set a.f = 0.9, set stock.numbers = [1, 1, 1, 1, 1] fish
           fix b at f = 0 in 2026
         }
         projection p {
           scenarios = [own], years = 2025..2026, hold effort = 2
           let share = b.landings / biomass
         }",
    )
    .exits(0);

    assert_close(
        output.value("year=2025 quantity=share"),
        share_caught(0.6, 1.0),
        1e-9,
    );
    assert_close(
        output.value("year=2026 quantity=share"),
        share_caught(0.3, 1.4),
        1e-9,
    );
}

#[test]
fn a_shortfall_in_a_rules_at_marks_the_year() {
    let output = two_fleets(
        "scenario quota { fix a at f = 1% * at(landings = 1 million t).f in 2025 }
         projection p { years = 2025..2026, hold effort = 0.5, keep = [f] }",
    )
    .exits(0);

    assert_eq!(output.rows("year=2025 status=shortfall").len(), 1);
    assert_eq!(output.rows("year=2026 status=ok").len(), 1);
}

#[test]
fn what_has_no_meaning_is_refused() {
    let projection = "projection p { scenarios = [own], years = 2025..2026, hold effort = 1 }";
    let lasting = "scenario own { fix a at landings = at(effort = 1).a.landings }";
    let temporary = "scenario own { fix a at landings = at(effort = 1).a.landings in 2025 }";
    let other_ages = "scenario other { set stock.ages = 1..9 }
        scenario own { fix a at f = at(effort = 1, scenario = other).f in 2025 }";

    for (scenario, request, words) in [
        (lasting, projection, "standing rules that use `at`"),
        (
            lasting,
            "equilibrium e { target effort = 1 }",
            "needs an end",
        ),
        (
            temporary,
            "rebuilding r { goal = depletion >= 40%, from = 2026, limit = 1 }",
            "only in a projection",
        ),
        (other_ages, projection, "the same ages"),
    ] {
        two_fleets(&format!("{scenario}\n{request}"))
            .exits(1)
            .says(words);
    }
}
