//! Seasons, growth groups and settlement: invariance, closed forms and rules that name a season.

use crate::support::{Folder, Output, assert_close, run};

/// Weights are by age alone, so that cutting the year changes no catch.
fn stock(settings: &str) -> String {
    format!(
        "stock s {{
          ages = 0..5
          natural_mortality = [0.8, 0.4, 0.3, 0.2, 0.2, 0.2]
          weight = [0.1, 0.5, 1, 1.6, 2, 2.4] kg
          maturity = [0, 0.1, 0.6, 1, 1, 1]
          recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.7)
          start_year = 2025
          {settings}
        }}
        fleet trawl {{ selectivity = [0.1, 0.6, 1, 1, 1, 1], f = 0.2 }}
        fleet line {{
          selectivity = [0, 0.2, 0.5, 1, 1, 1]
          retention = knife_edge(age = 2), release_mortality = 20%
          f = 0.1
        }}
        discard fleet shrimp {{ selectivity = [1, 0.3, 0, 0, 0, 0], f = 0.15 }}
        "
    )
}

const QUARTERS: &str = "seasons = [q1, q2, q3, q4]";

/// One of each kind of request, under rules of each kind.
const STUDY: &str = "
    scenario plain {}
    scenario ruled {
      fix directed at landings = 60 t in 2025
      allocate landings { trawl = 70%, line = 30% } from 2026
      link shrimp to trawl with elasticity 0.5
      set stock.extra_mortality = 0.3 in 2027
    }
    scenario capped { cap trawl at landings = 50 t }
    equilibrium proxy { target spr = 40% }
    equilibrium peak { maximize landings, keep = [landings] }
    projection advice {
      years = 2025..2032
      let ofl = at(spr = 40%).dead_catch
      hold dead_catch = 0.8 * ofl * minimum([1, depletion / 50%])
    }
    projection risk {
      years = 2025..2060
      hold effort = 1
      replicates = 40, deviations = lognormal(sigma = 0.6)
      keep = []
      let usual = mean(landings, last = 20)
      let spawners = mean(ssb, last = 20)
    }
    projection solved { years = 2025..2030, hold landings, target depletion = 35% in 2030 }
    rebuilding plan { goal = depletion >= 50%, from = 2026, limit = proxy.effort, by = 2035 }
";

#[track_caller]
fn assert_same_results(one: &str, other: &str) {
    let [one, other] = [one, other].map(|settings| run(&(stock(settings) + STUDY)).exits(0));
    assert_eq!(one.stdout.lines().count(), other.stdout.lines().count());

    for (one, other) in one.stdout.lines().zip(other.stdout.lines()).skip(1) {
        let [one_value, other_value] = [one, other].map(|line| line.rsplit(',').nth(2).unwrap());

        match (one_value.parse::<f64>(), other_value.parse::<f64>()) {
            (Ok(a), Ok(b)) => assert!((a - b).abs() <= 1e-8 * (1e-3 + a.abs()), "{one}\n{other}"),
            _ => assert_eq!(one, other),
        }
    }
}

fn seasonal(rest: &str) -> Output {
    run(&(stock(&format!(
        "{QUARTERS}, numbers = equilibrium(depletion = 40%)"
    )) + rest))
}

#[test]
fn a_year_cut_into_seasons_with_the_same_rates_gives_the_same_results() {
    let annual = "spawning_time = 0.6, numbers = equilibrium(depletion = 30%)";

    assert_same_results(annual, &format!("{annual}, {QUARTERS}"));
    assert_same_results(
        annual,
        &format!("{annual}, seasons = {{ a = 10%, b = 65%, c = 25% }}"),
    );
}

#[test]
fn identical_growth_groups_equal_one() {
    let one = "numbers = equilibrium(depletion = 30%)";
    let groups = "growth_groups = [a, b, c], recruit_group_share = { a = 15%, b = 70%, c = 15% }";

    assert_same_results(one, &format!("{one}, {groups}"));
}

#[test]
fn a_long_seasonal_projection_ends_at_the_seasonal_equilibrium() {
    let source = "
        stock s {
          ages = 0..8, areas = [inshore, offshore], sexes = [female, male]
          seasons = { winter = 20%, spring = 30%, rest = 50% }
          growth_groups = [early, late]
          recruit_group_share = { early = 60%, late = 40% }
          recruit_share = { inshore = 90%, offshore = 10% }
          settlement_time = { early = 0.6, late = 1.1 }
          spawning_time = 0.3
          natural_mortality = { winter = 0.5, spring = 0.3, rest = 0.25 }
          length = {
            early = von_bertalanffy(linf = 70 cm, k = 0.3, t0 = -0.2)
            late = von_bertalanffy(linf = 60 cm, k = 0.3, t0 = 0)
          }
          length_cv = 10%
          weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm)
          maturity = knife_edge(age = 2)
          sex_change = { spring = 10% }
          movement = { winter = { offshore = { inshore = 60% } }, rest = { inshore = { offshore = 50% } } }
          recruitment = shepherd(r0 = 1 million fish, steepness = 0.6, c = 1.1)
          start_year = 2025, numbers = unfished
          catch_equation = equation
        }
        sweep equation = [\"baranov\", \"pope\"]
        fleet net {
          area = inshore, selectivity = logistic(l50 = 30 cm, l95 = 40 cm)
          retention = size_limit(min = 38 cm), release_mortality = 30%
          f = { winter = 0.1, spring = 0.6, rest = 0.2 }
        }
        fleet trawl { area = offshore, selectivity = 1, f = 0.1 }
        scenario s {
          fix trawl.spring at f = 0
          allocate landings { net = 55%, trawl = 45% }
        }
        equilibrium end { target effort = 0.8 }
        projection long { years = 2025..2400, hold effort = 0.8 }";
    let output = run(source).exits(0);

    for equation in ["baranov", "pope"] {
        for quantity in ["ssb", "landings", "dead_discards_n", "biomass", "recruits"] {
            let filter = format!("equation={equation} quantity={quantity}");
            assert_close(
                output.value(&format!("request=long year=2400 {filter}")),
                output.value(&format!("request=end {filter}")),
                1e-9,
            );
        }
    }
}

/// Two ages of 1 kg fish, with 1,000 recruits a year and no plus group.
fn small(settings: &str, rest: &str) -> Output {
    run(&format!(
        "stock s {{
          ages = 1..2, plus_group = false, weight = 1 kg, maturity = 1
          recruitment = constant(1000 fish)
          {settings}
        }}
        {rest}
        equilibrium now {{ target effort = 1 }}"
    ))
}

#[test]
fn each_seasons_catch_comes_from_the_survivors_of_the_one_before() {
    let output = small(
        "seasons = { wet = 25%, dry = 75% }, natural_mortality = { wet = 0.4, dry = 0.2 }
         spawning_time = 0.5",
        "fleet net { selectivity = [1, 0], f = { wet = 0.8, dry = 0.1 } }
         group wet_net = net.wet",
    )
    .exits(0);

    let after_wet = 1000.0 * (-0.25 * 1.2f64).exp();
    let after_dry = after_wet * (-0.75 * 0.3f64).exp();
    let wet = (1000.0 - after_wet) * 0.8 / 1.2;
    let dry = (after_wet - after_dry) * 0.1 / 0.3;
    assert_close(
        output.value("fleet=wet_net quantity=landings_n"),
        wet,
        1e-13,
    );
    assert_close(output.value("quantity=landings_n"), wet + dry, 1e-13);

    assert_close(output.value("fleet=wet_net quantity=f"), 0.8, 1e-13);
    assert_close(output.value("quantity=f"), 0.25 * 0.8 + 0.75 * 0.1, 1e-13);

    let young = after_wet * (-0.25 * 0.3f64).exp();
    let old = after_dry * (-0.25 * 0.4 - 0.25 * 0.2f64).exp();
    assert_close(output.value("quantity=ssb"), (young + old) / 1e3, 1e-13);
}

#[test]
fn recruits_suffer_nothing_until_they_settle() {
    let output = small(
        "natural_mortality = 0.2, settlement_time = 0.75",
        "fleet net { selectivity = [1, 0], f = 0.6 }",
    )
    .exits(0);

    let survivors = 1000.0 * (-0.25 * 0.8f64).exp();
    assert_close(output.value("quantity=recruits"), 1000.0, 1e-13);
    assert_close(output.value("quantity=biomass"), survivors / 1e3, 1e-13);
    assert_close(
        output.value("quantity=landings_n"),
        (1000.0 - survivors) * 0.6 / 0.8,
        1e-13,
    );
}

#[test]
fn the_shares_of_m_and_f_before_spawning_differ_by_age() {
    let output = small(
        "natural_mortality = 0.2, m_before_spawning = [0.5, 0.25], f_before_spawning = [0, 0.9]",
        "fleet net { selectivity = 1, f = 0.6 }",
    )
    .exits(0);

    let young = (-0.5 * 0.2f64).exp();
    let old = (-0.8 - 0.25 * 0.2 - 0.9 * 0.6f64).exp();
    assert_close(output.value("quantity=ssb"), young + old, 1e-13);
}

#[test]
fn recruits_of_age_0_can_come_of_an_earlier_years_spawning() {
    let settings = "recruit_lag = 2, history = { ssb = { 2024 = 300 t } }
        numbers = [900, 300, 150, 80, 40, 60] thousand fish";
    let rest = "projection p { years = 2025..2028, hold effort = 1, keep = [ssb, ssb0, recruits] }";
    let output = run(&(stock(settings) + rest)).exits(0);

    let ssb0 = output.value("year=2025 quantity=ssb0");
    let parents = [300.0].into_iter().chain(output.values("quantity=ssb"));

    for (&recruits, ssb) in output.values("quantity=recruits")[1..].iter().zip(parents) {
        let d = ssb / ssb0;
        assert_close(recruits, 1e6 * 2.8 * d / (0.3 + 2.5 * d), 1e-13);
    }
}

#[test]
fn pope_takes_the_catch_at_mid_year() {
    let output = small(
        "natural_mortality = 0.2, catch_equation = pope",
        "fleet net { selectivity = [0.5, 1], f = 0.4 }",
    )
    .exits(0);

    let (half, older) = ((-0.1f64).exp(), 1000.0 * (-0.2f64).exp() * 0.8);
    let landings = 1000.0 * half * 0.2 + older * half * 0.4;
    assert_close(output.value("quantity=landings_n"), landings, 1e-13);
    assert_close(output.value("quantity=ssb"), 1.0 + older / 1e3, 1e-13);
}

#[test]
fn a_catch_beyond_popes_limit_is_a_shortfall() {
    let source = "
        stock s {
          ages = 1..2, natural_mortality = 0.2, weight = 1 kg, maturity = 1, catch_equation = pope
          recruitment = constant(1000 fish), start_year = 2025, numbers = [1000, 1000] fish
        }
        fleet net { selectivity = [0.1, 1], f = 0.1 }
        fleet line { selectivity = [0, 1], f = 0.1 }
        scenario s { fix line at f = 0.3 }
        projection p { years = 2025..2025, hold net.landings_n = 800 fish }";
    let output = run(source).says("Pope's limit");

    // The line takes 30% of the older fish, which leaves the net a harvest rate of 70%.
    let row = &output.rows("fleet=net quantity=landings_n")[0];
    assert_eq!(row["status"], "shortfall");
    assert_close(
        row["value"].parse().unwrap(),
        0.7 * 1100.0 * (-0.1f64).exp(),
        1e-9,
    );
}

#[test]
fn an_annual_quota_holds_across_seasons_and_does_not_reopen_one() {
    let output = seasonal(
        "scenario closed { fix trawl.q2 at f = 0 }
         scenario quota extends closed {
           fix trawl.q3 at landings = 15 t
           fix trawl at landings = 40 t
         }
         scenario capped extends closed { cap trawl at landings = 30 t }
         scenario shared extends closed {
           fix directed at landings = 60 t
           allocate landings { trawl = 75%, line = 25% }
         }
         scenario annual_f extends closed { fix trawl at f = 0.3 }
         scenario capped_f extends annual_f { cap trawl.q3 at f = 0.2 }
         projection p {
           years = 2025..2026
           hold effort = 1
           keep = [trawl.landings, trawl.q2.landings, trawl.q3.landings, trawl.f, trawl.q1.f]
         }",
    )
    .exits(0);
    assert_eq!(output.stderr, "");

    for (scenario, fleet, quantity, expected) in [
        ("quota", "trawl", "landings", 40.0),
        ("quota", "trawl.q3", "landings", 15.0),
        ("capped", "trawl", "landings", 30.0),
        ("shared", "trawl", "landings", 45.0),
        ("annual_f", "trawl", "f", 0.3),
        ("annual_f", "trawl.q1", "f", 0.4),
        ("capped_f", "trawl.q1", "f", 0.5),
    ] {
        let filter = format!("scenario={scenario} year=2026 fleet={fleet} quantity={quantity}");
        assert_close(output.value(&filter), expected, 1e-10);
    }

    assert_eq!(output.values("fleet=trawl.q2"), [0.0; 12]);
}

#[test]
fn a_catch_can_be_allocated_among_seasons() {
    let output = seasonal(
        "scenario s {
           fix trawl at landings = 40 t
           allocate landings { trawl.q1 = 40%, [trawl.q2, trawl.q3] = 60%, trawl.q4 = 0% }
         }
         equilibrium e { target effort = 1 }
         expect e.trawl.q1.landings = 16 t within 1e-8 t
         expect e.trawl.q4.landings = 0 t within 1e-8 t",
    );

    assert_eq!(output.exits(0).stderr, "");
}

#[test]
fn a_closure_for_some_years_leaves_the_limit_as_it_was() {
    let output = seasonal(
        "scenario open {}
         scenario closed { fix directed.q1 at f = 0 in 2025 }
         projection p {
           years = 2025..2025
           hold effort = 1
           let ofl = at(effort = 1.2).dead_catch
           let early = at(effort = 1.2).directed.q1.landings
           let back = at(directed.q1.landings = early).effort
         }",
    )
    .exits(0);

    assert_close(output.value("scenario=closed quantity=back"), 1.2, 1e-10);

    for quantity in ["ofl", "early"] {
        let [open, closed] = output.values(&format!("quantity={quantity}"))[..] else {
            panic!("two scenarios")
        };
        assert!(open > 0.0);
        assert_close(closed, open, 1e-13);
    }
}

#[test]
fn a_swept_name_can_stand_for_the_season() {
    let output = seasonal(
        "projection p {
           years = 2025..2025
           hold effort = 1
           sweep season = [q1, q2, q3, q4]
           let taken = trawl.season.landings
         }",
    )
    .exits(0);

    assert_close(
        output.values("quantity=taken").iter().sum(),
        output.value("season=q1 fleet=trawl quantity=landings"),
        1e-13,
    );
}

#[test]
fn the_new_words_leave_a_users_names_alone() {
    let rest = "let seasons = 2, let pope = 0.5, let survival = 1, let settlement_time = 3
        equilibrium e {
          sweep season = [1, 2]
          target effort = pope * season * survival * seasons / settlement_time
        }";
    let output = run(&(stock("") + rest)).exits(0);

    assert_close(output.value("season=2 quantity=effort"), 2.0 / 3.0, 1e-12);
}

#[test]
fn two_caps_that_a_linked_season_passes_are_both_shortfalls() {
    // In the first half of the year M is 0.1, the net's F 0.1 and the shrimp fleet's 0.3. Closing
    // its second half is the nearest that it can come to either cap.
    let by_pope = 2000.0 * 0.3 * (-0.05f64).exp();
    let by_baranov = 2000.0 * 0.3 / 0.5 * (1.0 - (-0.5f64).exp());

    for (equation, taken) in [("pope", by_pope), ("baranov", by_baranov)] {
        let output = run(&format!(
            "stock s {{
              ages = 1..2, natural_mortality = 0.2, weight = 1 kg, maturity = 1
              seasons = [early, late], catch_equation = {equation}
              recruitment = constant(1000 fish), start_year = 2025, numbers = [1000, 1000] fish
            }}
            fleet net {{ selectivity = 1, f = 0.1 }}
            discard fleet shrimp {{ selectivity = 1, f = 0.3 }}
            scenario s {{
              link shrimp.early to net
              cap shrimp at dead_catch_n = 200 fish
              cap shrimp at f = 0.1
            }}
            projection p {{ years = 2025..2025, hold effort = 2, keep = [shrimp.dead_catch_n] }}"
        ))
        .exits(0)
        .says("asked for dead_catch_n = 200")
        .says("asked for f = 0.1");

        let row = &output.rows("fleet=shrimp quantity=dead_catch_n")[0];
        assert_eq!(row["status"], "shortfall");
        assert_close(row["value"].parse().unwrap(), taken, 1e-9);
    }
}

#[test]
fn a_stock_that_popes_limit_has_emptied_falls_short_in_every_later_year() {
    let source = "
        stock s {
          ages = 0..6, natural_mortality = 0.2, weight = 1 kg, maturity = knife_edge(age = 2)
          spawning_time = 0.75, catch_equation = pope
          recruitment = beverton_holt(r0 = 1000 fish, steepness = 0.6)
        }
        fleet net { f = 0.2, selectivity = 1 }
        projection p { years = 2025..2030, hold landings = 3 t, keep = [ssb] }";
    let rows = run(source).exits(0).rows("quantity=ssb");

    assert_eq!(rows.len(), 6);
    for row in &rows[1..] {
        assert_eq!((&*row["value"], &*row["status"]), ("0", "shortfall"));
    }
}

#[test]
fn a_fleet_whose_seasons_are_closed_does_not_move_into_the_others() {
    let output = seasonal(
        "scenario s {
           set line.f = { q1 = 0, q2 = 0.1, q3 = 0.3, q4 = 0 }
           fix [line.q2, line.q3] at f = 0
           fix line at landings = 10 t
         }
         equilibrium e { target effort = 1 }",
    )
    .exits(0)
    .says("other rules decide every season in which these fleets fish");

    assert_eq!(output.value("fleet=line quantity=landings"), 0.0);
}

#[test]
fn a_closed_season_stays_closed_after_a_moratorium() {
    let output = seasonal(
        "scenario s {
           fix trawl.q1 at f = 0
           fix trawl at f = 0 from 2026
           fix trawl at landings = 40 t from 2027
         }
         projection p { years = 2025..2027, hold effort = 1, keep = [trawl.q1.f, trawl.landings] }",
    )
    .exits(0);

    assert_eq!(output.values("fleet=trawl.q1"), [0.0; 3]);
    assert_close(output.value("year=2027 fleet=trawl"), 40.0, 1e-10);
}

#[test]
fn seasonal_lines_that_may_not_mean_what_they_say_are_warned_of() {
    const REQUEST: &str = "\n equilibrium e { target effort = 1 }";

    for (rules, words) in [
        ("fix q1 at f = 0", "discard fleets too"),
        (
            "link shrimp to trawl, fix trawl.q1 at f = 0",
            "effort over all seasons",
        ),
        (
            "set stock.m_before_spawning = 0.5",
            "a share of the first season",
        ),
        (
            "set stock.spawning_time = 0.8, set stock.settlement_time = 0.25",
            "`recruit_lag = 1`",
        ),
    ] {
        seasonal(&format!("scenario s {{ {rules} }}{REQUEST}"))
            .exits(0)
            .says(words);
    }
}

#[test]
fn generation_time_counts_from_spawning() {
    let [none, one] = [0, 1].map(|lag| {
        let rest = "rebuilding r { goal = depletion >= 50%, from = 2025, limit = 1 }";
        let settings = format!("recruit_lag = {lag}, numbers = equilibrium(depletion = 30%)");

        run(&(stock(&settings) + rest)).value("quantity=generation_time")
    });

    assert_close(one, none + 1.0, 1e-13);
}

#[test]
fn a_table_and_a_set_can_name_a_season() {
    let source = stock(QUARTERS)
        + "sweep season = [q2]
           scenario s { set trawl.season.f = 0.48 }
           equilibrium e { target effort = 1, keep = [trawl.q2.f, q2.f] }
           table rates { from = e, columns = quantity, value = [trawl.q2.f, q2.f], digits = 2 }";
    let folder = Folder::new().file("main.msy", source);
    let printed = folder.msy(&["run", "main.msy"]).exits(0).stdout;

    // With the line's 0.1 and the shrimp trawls' 0.15.
    assert!(
        printed.contains("0.48") && printed.contains("0.73"),
        "{printed}"
    );
}

#[test]
fn the_history_can_be_by_fleet_and_season() {
    let output = seasonal(
        "scenario known { set stock.history.landings = { 2024 = { trawl.q1 = 4 t, line = 6 t } } }
         projection p {
           years = 2025..2026
           hold trawl.q1.landings = trawl.q1.landings[year - 1] + history.trawl.q1.landings[2024]
           keep = [trawl.q1.landings]
         }",
    )
    .exits(0);
    let landings = output.values("fleet=trawl.q1 quantity=landings");

    assert_close(landings[0], 8.0, 1e-9);
    assert_close(landings[1], 12.0, 1e-9);
}

#[test]
fn an_effort_over_the_year_that_is_fixed_on_the_open_seasons_draws_a_warning() {
    let fixed_at = |quantity: &str| {
        let output = seasonal(&format!(
            "scenario closed {{
               fix trawl.q1 at f = 0
               fix trawl at {quantity} = trawl.{quantity}[year - 1] in 2026..2027
             }}
             projection p {{ years = 2025..2027, hold effort = 1 }}"
        ));
        output.exits(0).stderr
    };

    assert!(fixed_at("effort").contains("accept: mixed_effort"));
    assert_eq!(fixed_at("f"), "");
}
