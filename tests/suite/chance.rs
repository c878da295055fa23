//! Draws in formulas, distributions, paired replicates and weighted pools.

use crate::support::{Output, assert_close, textbook};

fn statistic(output: &Output, filter: &str, statistic: &str) -> f64 {
    output.value(&format!("{filter} statistic={statistic}"))
}

#[test]
fn each_draw_that_is_written_is_independent_and_a_named_one_is_shared() {
    let output = textbook(
        "scenario a {}
         scenario b { set com.f = 0.2 }
         projection p {
           years = 2025..2026, replicates = 20_000, hold effort = 1, keep = []
           let error = lognormal(sigma = 0.5, rho = 0.6)
           let twice = ln(error * error)
           let apart = ln(lognormal(sigma = 0.5) * lognormal(sigma = 0.5))
           let step = if year == 2025 then blank else ln(error / error[year - 1])
         }",
    )
    .exits(0);
    let sd = |scenario, name| {
        statistic(
            &output,
            &format!("scenario={scenario} quantity={name} year=2026"),
            "sd",
        )
    };

    assert_close(sd("a", "twice"), 1.0, 0.02);
    assert_close(sd("a", "apart"), 0.5_f64.sqrt(), 0.02);
    assert_close(sd("a", "step"), 0.5 * (2.0_f64 * (1.0 - 0.6)).sqrt(), 0.02);
    assert_eq!(sd("a", "apart"), sd("b", "apart"));
}

#[test]
fn other_chance_and_other_lines_leave_the_draws_alone() {
    let recruits = |lines: &str| {
        let output = textbook(&format!(
            "scenario s {{ set stock.recruitment = constant(1 million fish) }}
             projection p {{
               years = 2025..2030, replicates = 40, deviations = lognormal(sigma = 0.6, rho = 0.5)
               {lines}
             }}"
        ));
        output.exits(0).values("quantity=recruits statistic=q75")
    };
    let plain = recruits("hold effort = 1");
    let later = recruits("hold effort = 1, deviations_from = 2028");

    assert_eq!(later[1..3], [1e6, 1e6]);
    assert_eq!(later[3..], plain[3..]);

    let with_errors = recruits(
        "hold effort = lognormal(sigma = 0.2), survival_deviations = lognormal(sigma = 0.1)",
    );
    for (one, other) in with_errors.iter().zip(&plain) {
        assert_close(*one, *other, 1e-12);
    }
}

#[test]
fn a_mixture_takes_recruits_from_the_list_or_the_curve() {
    for ages in ["1..20", "0..19"] {
        let output = textbook(&format!(
            "scenario s {{
               set stock.ages = {ages}
               set stock.spawning_time = 0.5
               set stock.recruitment = constant(1 million fish)
               set stock.history = {{ recruits = {{ 2020 = [200, 400] thousand fish }} }}
             }}
             projection p {{
               years = 2025..2026, replicates = 10_000, hold landings = 100 t, keep = [recruits]
               deviations = mixture([lognormal(sigma = 0), resample(history.recruits)], weights = [3, 1])
               let lowest = recruits[2026] == 200 thousand fish
             }}"
        ))
        .exits(0);

        assert_close(
            statistic(&output, "quantity=recruits year=2026", "mean"),
            825e3,
            0.015,
        );
        assert_close(statistic(&output, "quantity=lowest", "mean"), 0.125, 0.08);
    }
}

#[test]
fn joined_conditions_meet_their_probability() {
    let output = textbook(
        "projection p {
           years = 2025..2035, replicates = 200, deviations = lognormal(sigma = 0.6), keep = []
           solve share = 0..5
           hold effort = share * ices_rule(ssb, trigger = 2000 t)
           let bad = ever(depletion < 15% and year > 2029) or not (ssb[2035] >= 1200 t)
           target probability(bad) = 10%
         }
         expect p.share > 0",
    )
    .exits(0);

    assert_close(statistic(&output, "quantity=bad", "mean"), 0.1, 1e-12);
}

#[test]
fn replicates_are_paired_member_by_member() {
    let output = textbook(
        "sweep m = [0.15, 0.25]
         scenario s { set stock.natural_mortality = m }
         let noise = lognormal(sigma = 0.6)
         equilibrium proxy { pool = [m], target spr = 40% }
         projection first {
           years = 2025..2030, replicates = 40, deviations = noise, pool = [m]
           hold effort = proxy.effort
           let total = sum(landings)
         }
         projection again {
           years = 2025..2030, replicates = 40, deviations = noise, pool = [m], keep = [spr]
           hold landings = first.landings
           let yearly = ssb / first.ssb
           let once = sum(landings) / first.total * ssb[2028] / first.ssb[2028]
         }",
    )
    .exits(0);

    for end in ["min", "max"] {
        assert_close(
            statistic(&output, "quantity=yearly year=2030", end),
            1.0,
            1e-8,
        );
        assert_close(statistic(&output, "quantity=once", end), 1.0, 1e-8);
        assert_close(
            statistic(&output, "request=again quantity=spr year=2030", end),
            0.4,
            1e-7,
        );
    }
}

#[test]
fn weights_are_the_same_as_repeated_members() {
    let pooled = |states: &str, pool: &str| {
        textbook(&format!(
            "{states}
             projection p {{
               years = 2025..2035, pool = {pool}, hold effort
               target probability(depletion >= 30%) = 75% in 2035
             }}
             rebuilding plan {{ goal = depletion >= 30%, from = 2025, limit = 0.5, by = 2035, probability = 75%, pool = {pool} }}"
        ))
        .exits(0)
    };
    let swept = |values| {
        format!("sweep h = {values}\nscenario s {{ set stock.recruitment.steepness = h }}")
    };

    let repeated = pooled(&swept("[0.5, 0.7, 0.7, 0.9]"), "[h]");
    let weighted = pooled(
        &swept("[0.3, 0.5, 0.7, 0.9]"),
        "{ h = [0%, 25%, 50%, 25%] }",
    );
    let scenarios = pooled(
        "scenario low { set stock.recruitment.steepness = 0.5 }
         scenario base { set stock.recruitment.steepness = 0.7 }
         scenario high { set stock.recruitment.steepness = 0.9 }",
        "{ scenario = { low = 1, base = 2, high = 1 } }",
    );

    for filter in [
        "quantity=ssb year=2035 statistic=mean",
        "quantity=ssb year=2035 statistic=min",
        "quantity=ssb year=2035 statistic=q50",
        "quantity=tmin statistic=mean",
        "quantity=rebuilding_effort statistic=mean",
        "quantity=rebuilding_spr statistic=mean",
    ] {
        assert_close(weighted.value(filter), repeated.value(filter), 1e-8);
        assert_close(scenarios.value(filter), repeated.value(filter), 1e-8);
    }
}

#[test]
fn the_pools_median_catch_is_taken_from_every_member() {
    let output = textbook(
        "sweep m = [0.15, 0.2, 0.3]
         scenario s { set stock.natural_mortality = m, set stock.spawning_time = 0.5 }
         projection stream {
           years = 2025..2029, pool = [m]
           hold landings = median(10% * ssb, over = pool)
         }
         projection each { years = 2025..2029, hold landings = stream.landings.mean }",
    )
    .exits(0);

    for year in 2025..=2029 {
        let mut ssb = output.values(&format!("request=each quantity=ssb year={year}"));
        ssb.sort_by(f64::total_cmp);

        for end in ["min", "max"] {
            let taken = statistic(
                &output,
                &format!("request=stream quantity=landings year={year}"),
                end,
            );
            assert_close(taken, 0.1 * ssb[1], 1e-8);
        }
    }
}
