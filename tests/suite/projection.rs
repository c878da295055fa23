//! Projections against years worked by hand, and against their own inversions.

use crate::support::{Output, assert_close, run, textbook};

/// Two ages, so that a year can be worked by hand. `more` adds settings of the stock.
fn small(more: &str, rest: &str) -> Output {
    run(&format!(
        "stock small {{
           ages = 1..2, natural_mortality = 0.2, weight = [1 2] kg, maturity = [0 1], start_year = 2000
           recruitment = beverton_holt(r0 = 1000 fish, steepness = 0.6), numbers = [800 1500] fish\n {more}
         }}
         fleet net {{ selectivity = [0.5 1], retention = [0 1], release_mortality = 40%, f = 0.3 }}\n {rest}"
    ))
}

#[test]
fn one_year_matches_the_equations_by_hand() {
    let output = small(
        "spawning_time = 0.25",
        "projection p { years = 2000..2001, hold effort = 1 }",
    )
    .exits(0);
    let (young, old): (f64, f64) = (0.2 + 0.3 * 0.5 * 0.4, 0.5);
    let (young_mean, old_mean) = (
        800.0 * (1.0 - (-young).exp()) / young,
        1500.0 * (1.0 - (-old).exp()) / old,
    );
    let (ssb, ssb0) = (
        3.0 * (-0.25 * old).exp(),
        2.0 * (-0.25f64).exp() / (1.0 - (-0.2f64).exp()),
    );
    let recruits = 1000.0 * 2.4 * (ssb / ssb0) / (0.4 + 2.0 * ssb / ssb0);
    let survivors = 800.0 * (-young).exp() + 1500.0 * (-old).exp();
    for (filter, expected) in [
        ("year=2000 quantity=landings", 0.3 * old_mean * 0.002),
        (
            "year=2000 quantity=dead_discards_n",
            0.15 * 0.4 * young_mean,
        ),
        (
            "year=2000 quantity=released_alive_n",
            0.15 * 0.6 * young_mean,
        ),
        ("year=2000 quantity=depletion", ssb / ssb0),
        ("year=2001 quantity=recruits", recruits),
        (
            "year=2001 quantity=biomass",
            0.001 * recruits + 0.002 * survivors,
        ),
    ] {
        assert_close(output.value(filter), expected, 1e-13);
    }
}

#[test]
fn encounters_are_landed_killed_or_released() {
    let output = textbook(
        "scenario slot {
           set stock.length_cv = 0.16
           set rec.retention = size_limit(min = 16 inch, max = 26 inch)
           set com.retention = size_limit(min = 50 cm, width = 2 cm, top = 90%), set com.release_mortality = 60%
         }
         projection p {
           years = 2025..2030, hold effort = 2
           let by_weight = (landings + dead_discards + released_alive) / encounters
           let by_number = (landings_n + dead_discards_n + released_alive_n) / encounters_n
         }",
    )
    .exits(0);
    let ratios = [
        output.values("quantity=by_weight"),
        output.values("quantity=by_number"),
    ]
    .concat();
    assert_eq!(ratios.len(), 12);
    ratios
        .into_iter()
        .for_each(|ratio| assert_close(ratio, 1.0, 1e-13));
}

#[test]
fn whatever_is_held_is_what_is_measured() {
    let holds = [
        ("landings", "150 t", 150.0),
        ("dead_catch_n", "90 thousand fish", 9e4),
        ("f", "0.35", 0.35),
        ("spr", "45%", 0.45),
        ("exploitation", "9%", 0.09),
    ];
    for (quantity, written, value) in holds {
        let output = textbook(&format!(
            "scenario s {{ allocate landings {{ com = 60%, rec = 40% }}, link byc to com }}
             projection p {{ years = 2025..2029, hold {quantity} = {written} }}"
        ))
        .exits(0);
        for year in 2025..=2029 {
            let of = |filter: &str| output.value(&format!("year={year} status=ok {filter}"));
            assert_close(of(&format!("quantity={quantity}")), value, 1e-9);
            assert_close(
                of("fleet=com quantity=landings"),
                0.6 * of("quantity=landings"),
                1e-9,
            );
            assert_close(
                of("fleet=byc quantity=effort"),
                of("fleet=com quantity=effort"),
                1e-9,
            );
        }
    }
}

#[test]
fn a_solved_constant_meets_its_target_and_does_not_vary() {
    for quantity in ["effort", "landings", "spr", "exploitation"] {
        let output = textbook(&format!(
            "projection p {{ years = 2025..2036, hold {quantity}, target depletion = 35% in 2035 }}"
        ));
        let output = output.exits(0);
        assert_close(output.value("year=2035 quantity=depletion"), 0.35, 1e-9);
        let held = output.values(&format!("quantity={quantity}"));
        held.iter()
            .for_each(|&value| assert_close(value, held[0], 1e-9));
    }
}

#[test]
fn a_target_out_of_reach_names_the_nearest() {
    let output = textbook(
        "projection none { years = 2025..2026, hold effort = 0 }
         projection soon { years = 2025..2026, hold effort, target depletion = 60% in 2026 }",
    );
    let nearest = format!(
        "nearest possible is {:.4}",
        100.0 * output.value("request=none year=2026 quantity=depletion")
    );
    assert_eq!(
        output
            .exits(3)
            .says(&nearest[..nearest.len() - 1])
            .rows("request=soon status=unreachable")
            .len(),
        1
    );
}

#[test]
fn a_shortfall_stops_at_max_f_with_the_shares_kept() {
    let output = textbook(
        "scenario s { set stock.max_f = 0.5, allocate landings { com = 20%, rec = 80% } }
         projection p { years = 2025..2027, hold landings = { 2025 = 5000 t, 2027 = 10 t } }",
    );
    let output = output.exits(0).says("max_f of 0.5");
    let short = |filter: &str| output.value(&format!("year=2026 status=shortfall {filter}"));
    assert_close(short("fleet=rec quantity=f"), 0.5, 1e-10);
    assert_close(
        short("fleet=com quantity=landings"),
        0.2 * short("quantity=landings"),
        1e-9,
    );
    assert_close(
        output.value("year=2027 status=ok quantity=landings"),
        10.0,
        1e-9,
    );
}

#[test]
fn fixed_fleets_that_pass_a_catch_stop_the_rest() {
    let output = textbook("projection p { years = 2025..2025, hold dead_catch = 1 t }")
        .exits(0)
        .says("at rest");
    assert_eq!(output.value("quantity=landings status=shortfall"), 0.0);
    assert_eq!(output.value("fleet=byc quantity=f"), 0.1);
}

#[test]
fn a_cap_binds_only_where_it_would_be_passed() {
    let output = textbook(
        "scenario free {}
         scenario capped { cap com at landings = 110 t }
         projection p { years = 2025..2040, hold effort = 1 }
         projection total { scenarios = [capped], years = 2025..2025, hold landings = 300 t }",
    )
    .exits(0);
    let com = |scenario: &str, year| {
        output.value(&format!(
            "request=p scenario={scenario} year={year} fleet=com quantity=landings"
        ))
    };
    assert!(com("free", 2025) < 110.0 && com("free", 2040) > 110.0);
    assert_eq!(com("capped", 2025), com("free", 2025));
    assert_close(com("capped", 2040), 110.0, 1e-9);
    assert_close(
        output.value("request=p scenario=capped year=2040 fleet=rec quantity=effort"),
        1.0,
        1e-12,
    );
    assert_close(
        output.value("request=total fleet=rec quantity=landings"),
        190.0,
        1e-9,
    );
}

#[test]
fn of_two_caps_on_the_same_fleets_the_tighter_binds_and_a_wider_one_moves_the_rest() {
    let output = textbook(
        "scenario same { cap com at landings = 60 t, cap com at f = 0.02 }
         scenario nested { cap com at landings = 30 t, cap directed at landings = 70 t }
         scenario full { cap directed at landings = 70 t }
         projection p { scenarios = [same, nested], years = 2025..2025, hold effort = 1 }
         projection more { scenarios = [full], years = 2025..2025, hold landings = 100 t }",
    );
    let output = output.exits(0).says("caps hold every fleet");
    assert_close(
        output.value("scenario=same fleet=com quantity=f"),
        0.02,
        1e-9,
    );
    assert_close(
        output.value("scenario=nested fleet=com quantity=landings"),
        30.0,
        1e-9,
    );
    assert_close(
        output.value("scenario=nested fleet=rec quantity=landings"),
        40.0,
        1e-9,
    );
    assert_close(
        output.value("scenario=full quantity=landings status=shortfall"),
        70.0,
        1e-9,
    );
}

#[test]
fn a_rule_on_ssb_at_spawning_time_is_solved_with_the_f_that_it_sets() {
    let rule =
        "projection p { years = 2000..2010, hold effort = 2 * alaska_tier3(ssb, ssb40 = 4 t) }";
    let output = small("spawning_time = 0.6", rule).exits(0);
    for (effort, ssb) in output
        .values("quantity=effort")
        .into_iter()
        .zip(output.values("quantity=ssb"))
    {
        assert_close(effort, 2.0 * (ssb / 4.0 - 0.05) / 0.95, 1e-10);
    }
    let jump = "projection p { years = 2000..2001, hold effort = if ssb > 2.5 t then 3 else 0 }";
    small("spawning_time = 0.6", jump)
        .exits(3)
        .says("no SSB agrees with the F");
}

#[test]
fn recruits_of_age_zero_come_of_the_spawning_later_that_year() {
    let output = run("stock s {
          ages = 0..6, natural_mortality = 0.3, weight = 1 kg, maturity = knife_edge(age = 2), spawning_time = 0.5
          recruitment = beverton_holt(r0 = 1000 fish, steepness = 0.5)
        }
        fleet net { selectivity = 1, f = 0.1 }
        projection p { years = 1..8, hold landings = 0.3 t, let limit = at(effort = effort_now).landings, let effort_now = 1 }")
    .exits(0);
    for year in 2..=8 {
        let of = |quantity| output.value(&format!("year={year} quantity={quantity}"));
        assert_close(
            of("recruits"),
            2000.0 * of("depletion") / (0.5 + 1.5 * of("depletion")),
            1e-10,
        );
        assert_close(of("landings"), 0.3, 1e-10);
    }
}

#[test]
fn recruits_of_age_three_come_of_the_spawning_three_years_before() {
    let output = run("stock s {
          ages = 3..6, natural_mortality = 0.3, weight = 1 kg, maturity = 1
          recruitment = beverton_holt(r0 = 1000 fish, steepness = 0.5)
        }
        fleet net { selectivity = 1, f = 0.4 }
        projection p { years = 1..9, hold effort = 1 }")
    .exits(0);
    for year in 2..=9 {
        let depletion = output.value(&format!(
            "year={} quantity=depletion",
            i32::max(year - 3, 1)
        ));
        assert_close(
            output.value(&format!("year={year} quantity=recruits")),
            2000.0 * depletion / (0.5 + 1.5 * depletion),
            1e-12,
        );
    }
}

#[test]
fn at_gives_what_the_year_would_be_at_another_effort() {
    let output = textbook(
        "scenario s { allocate landings { com = 60%, rec = 40% } }
         projection limit { years = 2025..2025, hold effort = 1.5 }
         projection advice { years = 2025..2030, let ofl = at(effort = 1.5).dead_catch, hold dead_catch = 80% * ofl }",
    )
    .exits(0);
    assert_close(
        output.value("year=2025 quantity=ofl"),
        output.value("request=limit quantity=dead_catch"),
        1e-10,
    );
    for (ofl, taken) in output
        .values("quantity=ofl")
        .into_iter()
        .zip(output.values("request=advice quantity=dead_catch"))
    {
        assert_close(taken, 0.8 * ofl, 1e-10);
    }
}

#[test]
fn a_red_tide_kills_fish_that_are_neither_catch_nor_f() {
    let rest = "scenario tide { set stock.extra_mortality = 0.3 in 2000 }\n projection p { years = 2000..2001, hold effort = 0 }";
    let output = small("", rest).exits(0);
    assert_eq!(
        [
            output.value("year=2000 quantity=dead_catch"),
            output.value("year=2000 quantity=f")
        ],
        [0.0; 2]
    );
    assert_close(
        output.value("year=2001 quantity=ssb"),
        0.002 * 2300.0 * (-0.5f64).exp(),
        1e-13,
    );
}

#[test]
fn recruits_can_be_multiplied_given_or_set_at_a_recent_mean() {
    let output = small(
        "",
        "scenario plain {}
         scenario half { set stock.recruit_multiplier = 50% in 2001 }
         scenario given { set stock.given_recruits = { 2001 = 70 fish, 2002 = 90 fish } in 2001..2002 }
         scenario recent { set stock.recruitment = constant(mean([400 500 900] fish)) from 2001 }
         projection p { years = 2000..2002, hold effort = 1 }",
    )
    .exits(0);
    let recruits =
        |scenario: &str| output.values(&format!("scenario={scenario} quantity=recruits"));
    assert_close(recruits("half")[1], 0.5 * recruits("plain")[1], 1e-14);
    assert_eq!(
        (recruits("given"), recruits("recent")),
        (vec![800.0, 70.0, 90.0], vec![800.0, 600.0, 600.0])
    );
    let depletion = output.values("year=2000 quantity=depletion");
    assert!(
        depletion.len() == 4 && depletion.iter().all(|&value| value == depletion[0]),
        "SSB0 moved"
    );
}

#[test]
fn a_start_from_equilibrium_stays_there_and_can_be_solved_for() {
    let output = textbook(
        "equilibrium low { target depletion = 15% }
         projection stay { years = 2025..2030, start = equilibrium(depletion = 15%), hold effort = low.effort }
         projection rest { years = 2025..2030, start = equilibrium(depletion = 15%), hold effort = 0 }
         projection back { years = 2025..2030, start = equilibrium, hold effort = 0, target ssb = rest.ssb[2030] in 2030 }",
    )
    .exits(0);
    assert_close(
        output.value("request=stay year=2030 quantity=depletion"),
        0.15,
        1e-9,
    );
    assert_close(
        output.value("request=back year=2025 quantity=depletion"),
        0.15,
        1e-9,
    );
}

#[test]
fn status_flags_a_limit_that_is_passed_and_not_one_that_is_just_met() {
    let output = textbook(
        "equilibrium proxy { target spr = 40% }
         projection p {
           years = 2025..2040
           hold effort = proxy.effort * { 2025 = 1.5, 2027 = 1 }
           overfishing = spr < 40%
           overfished = ssb < 50% * proxy.ssb
           let recovered = first_year(ssb >= 50% * proxy.ssb)
           let never = first_year(depletion > 90%)
           let three_years = mean(landings, years = 2027..2029)
         }",
    )
    .exits(0);
    assert_eq!(
        output.values("quantity=overfishing")[..4],
        [1.0, 1.0, 0.0, 0.0]
    );
    let (ssb, msst) = (
        output.values("request=p quantity=ssb"),
        0.5 * output.value("request=proxy quantity=ssb"),
    );
    assert_close(
        output.value("year=2025 quantity=ssb_over_msst"),
        ssb[0] / msst,
        1e-14,
    );
    let years_under = ssb.iter().filter(|&&ssb| ssb < msst).count() as f64;
    assert_eq!(
        output.values("quantity=overfished").iter().sum::<f64>(),
        years_under
    );
    assert_eq!(output.value("quantity=recovered"), 2025.0 + years_under);
    assert_eq!(
        output
            .rows("quantity=never status=not_reached value=")
            .len(),
        1
    );
    let landings = output.values("request=p quantity=landings");
    assert_close(
        output.value("quantity=three_years"),
        landings[2..5].iter().sum::<f64>() / 3.0,
        1e-14,
    );
}

#[test]
fn a_let_that_divides_by_zero_has_no_value_and_the_others_stand() {
    let output = textbook(
        "projection p { years = 2025..2026, hold effort = { 2025 = 1, 2026 = 0 }, let mean_weight = landings / landings_n }",
    );
    let output = output.exits(3).says("no value in 2026");
    assert!(output.value("year=2025 quantity=mean_weight") > 0.0);
    assert_eq!(
        output
            .rows("year=2026 quantity=mean_weight status=unreachable value=")
            .len(),
        1
    );
}

#[test]
fn what_is_worked_out_from_a_shortfall_is_marked_as_one() {
    let output = textbook(
        "projection p { years = 2025..2026, hold landings = { 2025 = 10 t, 2026 = 9000 t } }
         calculation early { let taken = p.landings[2025] }
         calculation late { let taken = p.landings[2026] }
         projection beside { years = 2025..2026, hold effort = 1, let more = p.landings - landings }",
    )
    .exits(0);
    let statuses = |filter| {
        output
            .rows(filter)
            .iter()
            .map(|row| row["status"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [statuses("quantity=taken"), statuses("quantity=more")],
        [["ok", "shortfall"]; 2]
    );
}

#[test]
fn several_rules_can_fall_short_at_once_and_a_search_gets_past_them() {
    let output = textbook(
        "scenario s { fix com at landings = 50 t, link byc to directed }
         projection greedy { years = 2025..2040, hold landings = 500 t }
         projection plan { years = 2025..2040, hold landings, target depletion = 30% in 2040 }",
    )
    .exits(0);
    let last = |filter: &str| {
        output.value(&format!(
            "request=greedy year=2040 status=shortfall {filter}"
        ))
    };
    assert!(last("quantity=landings") < 1.0);
    assert_close(
        last("fleet=byc quantity=effort"),
        last("fleet=directed quantity=effort"),
        1e-9,
    );
    assert_close(
        output.value("request=plan year=2040 quantity=depletion status=ok"),
        0.3,
        1e-9,
    );
}

#[test]
fn a_reported_value_can_try_a_share_of_the_years_own_effort() {
    let output = textbook(
        "projection p { years = 2025..2025, hold landings = 150 t, let half = at(effort = effort / 2).com.f }",
    );
    let output = output.exits(0);
    assert_close(
        output.value("quantity=half"),
        output.value("fleet=com quantity=f") / 2.0,
        1e-14,
    );
}

#[test]
fn what_could_mislead_draws_a_warning() {
    for (source, words) in [
        (
            "scenario s { fix com at f = 0, cap directed at landings = 50 t }",
            "follow different rules",
        ),
        (
            "scenario s { set stock.natural_mortality = { 2025 = 0.2, 2030 = 0.3 } }\n equilibrium e { target effort = 1 }",
            "as if it lasted for ever",
        ),
        (
            "scenario s { fix com at f = 0.1 in 2026, fix com at f = 0.2 in 2026 }",
            "take the place of this one",
        ),
        (
            "scenario s { set stock.given_recruits = 5 fish in 2025 }",
            "among the stock's starting",
        ),
        (
            "equilibrium com { target spr = 30% }\n calculation c { let z = com.f }",
            "both a request and a fleet",
        ),
        (
            "let x = 0.4\n scenario s { fix byc at f = x }\n calculation c { let x = 0.1 }",
            "write `sweep x = [VALUE]`",
        ),
    ] {
        textbook(source).exits(0).says(words);
    }
}

#[test]
fn a_total_f_holds_beside_a_cap_on_one_of_its_fleets() {
    let output = textbook(
        "scenario s { fix directed at f = 0.3, cap com at f = 0.05 }
         projection p { years = 2025..2025, hold effort = 1 }",
    )
    .exits(0);

    assert_close(output.value("fleet=com quantity=f"), 0.05, 1e-12);
    assert_close(output.value("fleet=rec quantity=f"), 0.25, 1e-12);
}

#[test]
fn a_years_quota_does_not_open_a_fleet_with_no_f() {
    let output = textbook(
        "scenario under { set rec.f = 0, fix com at landings = 50 t in 2025 }
         scenario over extends under { fix com at landings = 150 t in 2025 }
         scenario opened extends under { scale rec in 2025 }
         projection p { years = 2025..2026, hold landings = 100 t, keep = [landings] }",
    )
    .exits(0);

    assert!(output.rows("status=shortfall").is_empty());
    for (scenario, landings) in [("under", 50.0), ("over", 150.0), ("opened", 100.0)] {
        assert_close(
            output.value(&format!("scenario={scenario} year=2025")),
            landings,
            1e-9,
        );
    }
}
