//! Mean and apical F, summary biomass and the harvest rate.

use crate::support::{DIVIDED_STOCK, Output, assert_close, run, textbook};

/// Small enough to work by hand. The trawl kills 70% of the fish that it meets.
const BY_HAND: &str = "
    stock toy {
      ages = 1..3, areas = [east, west], sexes = [female, male]
      natural_mortality = 0.2, weight = [1, 2, 3] kg, maturity = 1
      recruitment = beverton_holt(r0 = 300 thousand fish, steepness = 0.6)
      recruit_share = { east = 60%, west = 40% }
      mean_f_ages = 1..2, summary_age = 2
      numbers = {
        east = { female = [100, 60, 10] thousand fish, male = [100, 20, 10] thousand fish }
        west = [50, 20, 0] thousand fish
      }
      # MORE
    }
    fleet trawl {
      area = east, f = 0.3, retention = 50%, release_mortality = 40%
      selectivity = { female = [0.2, 1, 0.5], male = [0.2, 0.5, 0.5] }
    }
    discard fleet shrimp { area = west, f = 0.1, selectivity = [1, 0, 0.5] }
";

/// For the divided stock: every kind of rule.
const FLEETS_AND_RULES: &str = "
    fleet net { area = east, selectivity = logistic(l50 = 30 cm, l95 = 40 cm), f = { wet = 0.3, dry = 0.1 } }
    fleet line { area = west, selectivity = logistic(l50 = 45 cm, l95 = 55 cm), f = 0.2 }
    fleet pot { area = west, selectivity = knife_edge(age = 2), f = 0.02 }
    discard fleet shrimp { area = east, selectivity = 1 - knife_edge(age = 2), f = 0.05 }
    scenario plain {}
    scenario ruled {
      fix pot at landings = 10 t in 2026..2027
      cap line at landings = 150 t
      link shrimp to net with elasticity 0.5
      set net.selectivity = knife_edge(age = 3) from 2027
    }
    scenario shared { allocate landings { net = 60%, [line, pot] = 40% } }
";

const STATED: &str = "scenario stated { set stock.mean_f_ages = 2..6, set stock.summary_age = 3 }";

fn stock_with(stock: &str, settings: &str, rest: &str) -> Output {
    run(&(stock.replace("# MORE", settings) + rest))
}

fn stated(rest: &str) -> Output {
    textbook(&format!("{STATED}\n{rest}"))
}

#[test]
fn f_at_age_is_the_years_total_weighted_by_the_fish_of_january() {
    let trawl = [200.0 * 0.042 / 300.0, (60.0 * 0.21 + 20.0 * 0.105) / 120.0];
    let shrimp = 100.0 * 0.1 / 300.0;
    let east = [0.042, (60.0 * 0.21 + 20.0 * 0.105) / 80.0];

    for settings in [
        "",
        "seasons = { wet = 30%, dry = 70% }, movement = { wet = { east = { west = 50% } } }",
        "catch_equation = pope",
    ] {
        let output = stock_with(
            BY_HAND,
            settings,
            "projection now { years = 2025..2025, hold effort = 1
               keep = [mean_f, apical_f, trawl.mean_f, shrimp.mean_f, shrimp.apical_f, east.mean_f,
                       east.apical_f, west.apical_f] }",
        )
        .exits(0);

        for (filter, expected) in [
            ("quantity=mean_f", (trawl[0] + shrimp + trawl[1]) / 2.0),
            ("quantity=apical_f", trawl[1]),
            ("quantity=mean_f fleet=trawl", (trawl[0] + trawl[1]) / 2.0),
            ("quantity=mean_f fleet=shrimp", shrimp / 2.0),
            ("quantity=apical_f fleet=shrimp", shrimp),
            ("quantity=mean_f area=east", (east[0] + east[1]) / 2.0),
            ("quantity=apical_f area=east", east[1]),
            ("quantity=apical_f area=west", 0.1),
        ] {
            assert_close(output.value(filter), expected, 1e-12);
        }
    }
}

#[test]
fn the_harvest_rate_is_dead_catch_over_summary_biomass() {
    let output = stock_with(
        BY_HAND,
        "",
        "projection now { years = 2025..2025, hold effort = 1
           keep = [summary_biomass, west.summary_biomass, shrimp.harvest_rate, west.harvest_rate] }",
    )
    .exits(0);

    // Baranov's catch from 100 t of the first age.
    let catch = 100.0 * 0.1 / 0.3 * (1.0 - (-0.3_f64).exp());
    for (filter, expected) in [
        ("quantity=summary_biomass", 2.0 * 120.0 + 3.0 * 20.0),
        ("quantity=summary_biomass area=west", 80.0),
        ("quantity=harvest_rate fleet=shrimp", catch / 300.0),
        ("quantity=harvest_rate area=west", catch / 80.0),
    ] {
        assert_close(output.value(filter), expected, 1e-12);
    }
}

#[test]
fn a_held_mean_f_gives_the_values_of_a_separate_model() {
    stated(
        "projection ahead { years = 2025..2027, hold mean_f = 0.25 }
         projection by_rate { years = 2025..2025, hold harvest_rate = 10% }
         projection tried { years = 2025..2025, hold effort = 0
           let effort_there = at(mean_f = 0.25).effort
           let apex = at(effort = 1.853796).apical_f }
         expect ahead.effort[2025] = 1.853796 within 0.0001%
         expect ahead.apical_f[2025] = 0.33368328 within 0.0001%
         expect ahead.summary_biomass[2025] = 1109.1636 t within 0.0001%
         expect by_rate.dead_catch[2025] = 110.91636 t within 0.0001%
         expect tried.effort_there[2025] = 1.853796 within 0.0001%
         expect tried.apex[2025] = 0.33368328 within 0.0001%",
    )
    .exits(0);
}

#[test]
fn what_is_held_is_met_in_every_replicate_under_any_rules() {
    let holds = [
        "mean_f",
        "apical_f",
        "harvest_rate",
        "net.mean_f",
        "net.dry.apical_f",
        "east.mean_f",
        "east.harvest_rate",
    ];

    for settings in ["", "catch_equation = pope"] {
        for held in holds {
            let request = format!(
                "projection ahead {{ years = 2025..2028, hold {held} = 0.08, keep = [effort]
                   replicates = 3, deviations = lognormal(sigma = 0.8), let met = {held} }}"
            );
            let output = stock_with(
                DIVIDED_STOCK,
                settings,
                &format!("{FLEETS_AND_RULES}{request}"),
            )
            .exits(0);

            for statistic in ["q05", "q95"] {
                let met = output.values(&format!("quantity=met statistic={statistic}"));
                assert_eq!(met.len(), 12);
                met.iter().for_each(|&met| assert_close(met, 0.08, 1e-9));
            }
        }
    }
}

#[test]
fn an_apical_f_is_held_where_bycatch_has_the_apex_at_low_effort() {
    let output = textbook(
        "scenario alone { fix rec at f = 0, fix byc at f = 0.3 }
         projection ahead { sweep apex = [0.4, 0.2], years = 2025..2026, hold apical_f = apex }",
    );

    // The bycatch is of ages 1 and 2, and `com` has an F of 0.1 from age 4.
    assert_close(
        output.value("quantity=effort apex=0.4 year=2026"),
        4.0,
        1e-10,
    );
    assert_eq!(output.value("quantity=effort apex=0.2 year=2026"), 0.0);
    output.says("asked for apical_f = 0.2 in 2025; the nearest possible is 0.3");
}

#[test]
fn replicates_that_share_a_mean_f_agree_with_those_solved_apart() {
    // A hold that reads the stock cannot take the shared path.
    let output = stated(
        "projection shared { years = 2025..2032, hold mean_f = 0.25, keep = [ssb]
           replicates = 40, deviations = lognormal(sigma = 0.6) }
         projection apart { years = 2025..2032, hold mean_f = 0.25 + 0 * depletion, keep = [ssb]
           replicates = 40, deviations = lognormal(sigma = 0.6) }",
    )
    .exits(0);

    let [shared, apart] = ["shared", "apart"].map(|name| {
        output.value(&format!(
            "request={name} quantity=ssb year=2032 statistic=sd"
        ))
    });
    assert_close(shared, apart, 1e-10);
}

#[test]
fn the_ages_follow_a_dated_set() {
    let output = textbook(
        "scenario moved { fix rec at f = 0
           set stock.mean_f_ages = 1..4, set stock.mean_f_ages = 4..8 from 2026 }
         projection ahead { years = 2025..2026, hold mean_f = 0.2 }",
    )
    .exits(0);

    // (0.1 + 0.1 + 0 + 0.1·E)/4, and then 0.1·E.
    assert_close(output.value("quantity=effort year=2025"), 6.0, 1e-10);
    assert_close(output.value("quantity=effort year=2026"), 2.0, 1e-10);
}

#[test]
fn each_is_a_target_and_a_start() {
    for quantity in ["mean_f", "apical_f", "harvest_rate", "summary_biomass"] {
        let mut requests = format!(
            "equilibrium known {{ target effort = 0.8 }}
             equilibrium found {{ target {quantity} = known.{quantity} }}
             projection run {{ years = 2025..2028, hold effort = 0.8 }}
             projection solved {{ years = 2025..2028, hold effort
               target {quantity} = run.{quantity}[2028] in 2028 }}
             expect found.effort = 0.8 within 1e-8
             expect solved.effort[2025] = 0.8 within 1e-7\n"
        );
        if quantity != "summary_biomass" {
            requests += &format!(
                "projection constant {{ years = 2025..2028, hold {quantity}
                   target ssb = steady.ssb[2028] in 2028
                   start = equilibrium({quantity} = known.{quantity}) }}
                 projection steady {{ years = 2025..2028, hold effort = 0.8
                   start = equilibrium(effort = 0.8) }}
                 expect constant.effort[2028] = 0.8 within 1e-7"
            );
        }

        stock_with(BY_HAND, "", &requests).exits(0);
    }
}

#[test]
fn the_rates_at_collapse_go_on_from_those_of_the_last_fish() {
    stock_with(
        &BY_HAND
            .replace("west = 40%", "west = 1%")
            .replace("60%,", "99%,"),
        "max_f = 20",
        "equilibrium crash { reference_point = fcrash }
         equilibrium near { target effort = 0.999999 * crash.effort }
         expect crash.ssb = 0 t within 0 t
         expect near.ssb > 0 t
         expect crash.mean_f = near.mean_f within 0.001%
         expect crash.harvest_rate = near.harvest_rate within 0.001%",
    )
    .exits(0);
}

#[test]
fn the_global_msy_has_a_harvest_rate_and_no_f() {
    let request = "equilibrium best { maximize landings at one age";

    stated(&format!(
        "{request} }}
         expect best.harvest_rate = best.landings / best.summary_biomass within 1e-12"
    ))
    .exits(0);
    stated(&format!("{request}, keep = [mean_f] }}"))
        .exits(1)
        .says("has no result `mean_f`");
}

#[test]
fn each_scenario_that_uses_one_needs_its_setting() {
    let both = "scenario bare {}\nequilibrium proxy { target spr = 40% }";

    for used in [
        "projection p { years = 2025..2026, hold mean_f = 0.2 }",
        "projection p { years = 2025..2026, hold effort = 1, keep = [com.mean_f] }",
        "projection p { years = 2025..2026, hold effort = at(mean_f = 0.2).effort }",
        "projection p { years = 2025..2026, hold effort = 1, start = equilibrium(mean_f = 0.2) }",
        "calculation c { scenarios = [stated], let x = proxy[bare].mean_f }",
    ] {
        stated(&format!("{both}\n{used}"))
            .exits(1)
            .says("`mean_f` needs the stock's `mean_f_ages`");
    }

    stated(&format!(
        "{both}
         calculation c {{ scenarios = [bare], let x = proxy[stated].mean_f }}
         equilibrium e {{ scenarios = [stated], target mean_f = 0.1, keep = [harvest_rate] }}"
    ))
    .exits(0);
}

#[test]
fn a_files_own_names_win() {
    let output = stock_with(
        BY_HAND,
        "seasons = [mean_f, dry], growth_groups = [apical_f, fast]
         recruit_group_share = { apical_f = 50%, fast = 50% }",
        "let harvest_rate = 7
         let shrimp = { summary_biomass = 8 }
         scenario shut { fix trawl.mean_f at f = 0 }
         projection now { years = 2025..2025, hold effort = 1
           let own = harvest_rate + shrimp.summary_biomass
           let closed = trawl.mean_f.landings }",
    )
    .exits(0);

    assert_eq!(output.value("quantity=own"), 15.0);
    assert_eq!(output.value("quantity=closed"), 0.0);
    assert!(output.rows("quantity=summary_biomass").is_empty());
}

#[test]
fn one_measure_of_f_given_for_another_draws_a_warning() {
    stated(
        "equilibrium proxy { target spr = 40% }
         projection ahead { years = 2025..2026, hold f = round(proxy.mean_f, digits = 3) }",
    )
    .says("this is `mean_f`, but is taken as `f`");
}
