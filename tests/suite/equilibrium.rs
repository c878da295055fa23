//! Equilibria against closed forms, and against their own inversions.

use crate::support::{assert_close, run};

const M: f64 = 0.2;

/// Fish of 1 kg that spawn and are caught from age 1: per recruit, numbers sum to 1/(1 − e^−Z) and catch is F/Z.
fn flat_stock(recruitment: &str) -> String {
    format!(
        "stock flat {{ ages = 1..3, natural_mortality = {M}, weight = 1 kg, maturity = 1, recruitment = {recruitment} }}
         fleet net {{ selectivity = 1, f = 0.1 }}\n"
    )
}

fn spr_at(f: f64) -> f64 {
    (1.0 - (-M).exp()) / (1.0 - (-M - f).exp())
}

fn f_at(spr: f64) -> f64 {
    -(1.0 - (1.0 - (-M).exp()) / spr).ln() - M
}

const BEVERTON_HOLT: &str = "beverton_holt(r0 = 1000 fish, steepness = 0.4)";

#[test]
fn an_spr_target_has_its_closed_form() {
    let output =
        run(&(flat_stock(BEVERTON_HOLT) + "equilibrium proxy { target spr = 50% }")).exits(0);
    let (f, depletion) = (f_at(0.5), (4.0 * 0.4 * 0.5 - 0.6) / (5.0 * 0.4 - 1.0));
    assert_close(output.value("quantity=f"), f, 1e-10);
    assert_close(output.value("quantity=effort"), f / 0.1, 1e-10);
    assert_close(output.value("quantity=depletion"), depletion, 1e-10);
    assert_close(
        output.value("quantity=landings_n"),
        1000.0 * depletion / 0.5 * f / (f + M),
        1e-10,
    );
}

#[test]
fn msy_is_the_peak_of_the_closed_form() {
    let output =
        run(&(flat_stock(BEVERTON_HOLT) + "equilibrium msy { maximize landings }")).exits(0);
    let tonnes = |f: f64| (1.6 - 0.6 / spr_at(f)) * f / (f + M);
    let f = output.value("quantity=f");
    assert_close(output.value("quantity=landings"), tonnes(f), 1e-10);
    assert!(
        (tonnes(f + 1e-6) - tonnes(f - 1e-6)).abs() / 2e-6 < 1e-8,
        "the curve is not level at F = {f}"
    );
}

#[test]
fn f01_has_its_closed_form() {
    // The slope of F/(F + M) is M/(F + M)², a tenth of 1/M at F = M·(√10 − 1).
    let output =
        run(&(flat_stock(BEVERTON_HOLT) + "equilibrium tenth { reference_point = f0_1 }")).exits(0);
    assert_close(output.value("quantity=f"), M * (10f64.sqrt() - 1.0), 1e-7);
}

#[test]
fn fcrash_is_where_the_curve_meets_its_slope_at_the_origin() {
    let ricker = ("ricker(r0 = 1000 fish, steepness = 0.6)", 3f64.powf(-1.25));
    for (curve, spr) in [
        (BEVERTON_HOLT, 0.6 / 1.6),
        ricker,
        ("hockey_stick(r0 = 1000 fish, hinge = 30%)", 0.3),
    ] {
        let requests = "equilibrium crash { reference_point = fcrash }\n equilibrium gone { target ssb = 0 t }";
        let output = run(&(flat_stock(curve) + requests)).exits(0);
        assert_close(output.value("request=crash quantity=f"), f_at(spr), 1e-9);
        assert_close(output.value("request=gone quantity=f"), f_at(spr), 1e-9);
        assert_eq!(output.value("request=crash quantity=ssb"), 0.0);
    }
}

#[test]
fn fmax_is_the_msy_of_constant_recruitment() {
    let output = run(r#"use "textbook.msy"
        scenario curve {}
        scenario flat { set stock.recruitment.steepness = 1 }
        equilibrium fmax { scenarios = [curve], reference_point = fmax }
        equilibrium msy { scenarios = [flat], maximize landings }"#)
    .exits(0);
    assert_close(
        output.value("request=fmax quantity=effort"),
        output.value("request=msy quantity=effort"),
        1e-8,
    );
}

#[test]
fn a_curve_with_no_peak_or_no_crash_is_unreachable_and_the_rest_still_runs() {
    let requests = "equilibrium msy { maximize landings }
        equilibrium crash { reference_point = fcrash }
        equilibrium none { target effort = 0 }";
    let output = run(&(flat_stock("beverton_holt(r0 = 1000 fish, steepness = 1)") + requests));
    let output = output
        .exits(3)
        .says("has no peak")
        .says("no effort collapses");
    for request in ["request=msy", "request=crash"] {
        let rows = output.rows(request);
        assert_eq!(
            (rows.len(), &*rows[0]["status"], &*rows[0]["value"]),
            (1, "unreachable", "")
        );
    }
    assert_eq!(output.value("request=none quantity=landings"), 0.0);
    assert_close(output.value("request=none quantity=depletion"), 1.0, 1e-14);
}

#[test]
fn a_stock_that_bycatch_collapses_has_numbers_but_no_msy() {
    let more = "discard fleet trawl { selectivity = 1, f = 2 }
        equilibrium now { target effort = 1 }
        equilibrium msy { maximize landings }";
    let output = run(&(flat_stock(BEVERTON_HOLT) + more))
        .exits(3)
        .says("collapse the stock by themselves");
    assert_eq!(output.value("request=now quantity=ssb"), 0.0);
    assert_close(output.value("request=now quantity=spr"), spr_at(2.1), 1e-12);
}

#[test]
fn maximize_passes_a_low_peak_for_a_higher_one() {
    // Two areas with the same growth: the west is three times the size, and a sixtieth as hard to overfish.
    let output = run("stock two {
          ages = 1..20, areas = [east, west], natural_mortality = 0.2, maturity = 1, max_f = 50
          length = von_bertalanffy(linf = 80 cm, k = 0.2, t0 = 0)
          weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm)
          recruitment = constant(1 million fish), recruit_share = { east = 40%, west = 60% }
        }
        fleet fast { area = east, selectivity = 1, f = 0.6 }
        fleet slow { area = west, selectivity = 1, f = 0.01 }
        equilibrium msy { maximize landings }
        equilibrium walk { sweep e = 0.1..60 by 0.1, target effort = e, keep = [landings] }")
    .exits(0);
    let walk = output.values("request=walk quantity=landings");
    let peaks: Vec<f64> = walk
        .windows(3)
        .filter(|near| near[1] > near[0].max(near[2]))
        .map(|near| near[1])
        .collect();
    assert!(peaks.len() == 2 && peaks[0] < peaks[1], "{peaks:?}");
    let msy = output.value("request=msy quantity=landings");
    assert!(msy >= peaks[1] && msy < peaks[1] * 1.0001, "{msy}");
}

const RULES: &str = r#"use "textbook.msy"
    scenario plain {}
    scenario shares { allocate landings { com = 30%, rec = 70% }, link byc to rec with elasticity 0.5 }
    scenario quota { fix com at landings = 80 t }
    scenario ricker { set stock.recruitment = ricker(r0 = 1 million fish, steepness = 0.8), set stock.spawning_time = 0.4 }
    equilibrium proxy { target spr = 40% }
"#;

#[test]
fn a_long_projection_settles_on_the_equilibrium() {
    let kept = "ssb, biomass, recruits, landings, dead_discards_n, spr, f, exploitation";
    let long = format!(
        "projection long {{ years = 2025..2300, hold effort = proxy.effort, keep = [{kept}] }}"
    );
    let output = run(&(RULES.to_owned() + &long)).exits(0);
    for scenario in ["plain", "shares", "quota", "ricker"] {
        for quantity in kept.split(", ") {
            let value = |request| {
                output.value(&format!(
                    "{request} scenario={scenario} quantity={quantity}"
                ))
            };
            assert_close(
                value("request=long year=2300"),
                value("request=proxy"),
                1e-9,
            );
        }
    }
}

#[test]
fn a_solved_target_fed_back_gives_the_same_state() {
    let requests = ["effort", "depletion", "exploitation", "f"].map(|quantity| {
        format!("equilibrium by_{quantity} {{ target {quantity} = proxy.{quantity} }}\n")
    });
    let output = run(&(RULES.to_owned() + &requests.concat())).exits(0);
    for request in ["by_effort", "by_depletion", "by_exploitation", "by_f"] {
        let spr = output.values(&format!("request={request} quantity=spr"));
        assert_eq!(spr.len(), 4);
        spr.into_iter().for_each(|spr| assert_close(spr, 0.4, 1e-9));
    }
}

#[test]
fn shares_quotas_and_links_hold_in_equilibrium() {
    let output = run(RULES).exits(0);
    let shares = |filter: &str| output.value(&format!("scenario=shares {filter}"));
    assert_close(
        shares("fleet=com quantity=landings"),
        0.3 * shares("quantity=landings"),
        1e-10,
    );
    assert_close(
        shares("fleet=byc quantity=effort"),
        shares("fleet=rec quantity=effort").sqrt(),
        1e-10,
    );
    assert_close(
        output.value("scenario=quota fleet=com quantity=landings"),
        80.0,
        1e-10,
    );
}

#[test]
fn a_fixed_catch_is_taken_at_the_stable_f_or_as_nearly_as_can_be() {
    let more = "fleet idle { selectivity = 1, f = 0.1 }
        scenario alone { fix idle at f = 0 }
        scenario modest { fix net at landings = 90% * msy[alone].landings }
        scenario greedy { fix net at landings = 1 t }
        equilibrium msy { scenarios = [alone], maximize landings }
        equilibrium rest { scenarios = [modest, greedy], target effort = 0 }";
    let output = run(&(flat_stock(BEVERTON_HOLT) + more))
        .exits(0)
        .says("too few fish");
    assert!(output.value("scenario=modest quantity=f") < output.value("request=msy quantity=f"));
    let nearest = output.value("scenario=greedy quantity=landings status=shortfall");
    assert_close(
        nearest,
        output.value("request=msy quantity=landings"),
        1e-10,
    );
}

#[test]
fn a_yield_curve_runs_from_no_fishing_to_collapse_along_the_closed_form() {
    let output = run(&(flat_stock(BEVERTON_HOLT) + "yield_curve curve { points = 11 }")).exits(0);
    let (spr, f) = (output.values("quantity=spr"), output.values("quantity=f"));
    assert_eq!(spr.len(), 11);
    for (point, (spr, f)) in spr.into_iter().zip(f).enumerate() {
        assert_close(spr, 1.0 - 0.0625 * point as f64, 1e-9);
        assert_close(spr_at(f), spr, 1e-12);
    }
}

#[test]
fn the_global_msy_takes_every_fish_at_the_best_age() {
    let output = run("stock s {
          ages = 1..4, plus_group = false, natural_mortality = 0.5, weight = [1 3 6 7] kg, maturity = 1
          recruitment = constant(1000 fish)
        }
        fleet net { selectivity = 1, f = 0.1 }
        equilibrium global { maximize landings at one age }")
    .exits(0);
    assert_eq!(output.value("quantity=age"), 3.0);
    assert_close(
        output.value("quantity=landings"),
        6.0 * (-1f64).exp(),
        1e-12,
    );
    assert_close(
        output.value("quantity=ssb"),
        1.0 + 3.0 * (-0.5f64).exp() + 6.0 * (-1f64).exp(),
        1e-12,
    );
}

#[test]
fn a_capped_fleet_cannot_get_under_its_cap_by_collapsing_the_stock() {
    let output = run(r#"use "textbook.msy"
        scenario s { link byc to com, cap com at landings = 50 t }
        equilibrium hard { target rec.effort = 3.2 }
        projection long { years = 2025..2800, hold effort = 3.2, keep = [landings] }"#)
    .exits(0);
    assert_close(output.value("fleet=com quantity=landings"), 50.0, 1e-9);
    assert_close(
        output.value("request=hard quantity=landings"),
        output.value("year=2800 quantity=landings"),
        1e-7,
    );
}

#[test]
fn maximize_keeps_to_efforts_at_which_the_quotas_can_be_taken() {
    let output = run(r#"use "textbook.msy"
        scenario s { fix rec at landings = 50 t, fix byc at dead_discards = 5 t }
        equilibrium msy { maximize landings }
        equilibrium near { sweep step = [0.99, 1.01], target effort = step * msy.effort }"#)
    .exits(0);
    let msy = output.value("request=msy quantity=landings status=ok");
    assert_eq!(
        output
            .values("request=near quantity=landings")
            .iter()
            .filter(|&&near| near < msy)
            .count(),
        2
    );
}

#[test]
fn a_stock_on_the_brink_still_has_its_small_msy() {
    // The trawl takes all but a millionth of the F that collapses the stock.
    let trawl = f_at(0.6 / 1.6) * (1.0 - 1e-6);
    let more = format!(
        "discard fleet trawl {{ selectivity = 1, f = {trawl} }}\n equilibrium msy {{ maximize landings }}"
    );
    let output = run(&(flat_stock(BEVERTON_HOLT) + &more)).exits(0);
    // So near collapse, yield is a parabola in F.
    assert_close(
        output.value("fleet=net quantity=f"),
        0.5e-6 * f_at(0.6 / 1.6),
        1e-3,
    );
}
