//! Values that read earlier years. Each is checked against the run's own output, worked by hand.

use crate::support::{Output, assert_close, textbook};

fn series(output: &Output, quantity: &str) -> Vec<f64> {
    output.values(&format!("request=p quantity={quantity}"))
}

#[test]
fn running_summaries_reach_back_into_the_history() {
    let output = textbook(
        "scenario s { set stock.history = { ssb = { 2023 = [800, 2000] t } } }
         projection p {
           years = 2025..2028
           hold effort = 1
           let middle = median(ssb, years = year - 2..year)
           let spread = sd(ssb[year - 1..year])
           let typical = geometric_mean(ssb, years = year - 1..year)
           let so_far = sum(ssb, years = 2025..year - 1)
           let relative = ssb / ssb[2025]
           let once = mean(ssb, years = 2023..2025)
         }",
    )
    .exits(0);
    let ssb = [&[800.0, 2000.0], &series(&output, "ssb")[..]].concat();

    for (index, three) in ssb.windows(3).enumerate() {
        let value = |name| series(&output, name)[index];
        let mut sorted = three.to_vec();
        sorted.sort_by(f64::total_cmp);

        assert_eq!(value("middle"), sorted[1]);
        assert_close(
            value("spread"),
            (three[2] - three[1]).abs() / 2_f64.sqrt(),
            1e-12,
        );
        assert_close(value("typical"), (three[2] * three[1]).sqrt(), 1e-12);
        assert_close(value("so_far"), ssb[2..2 + index].iter().sum(), 1e-12);
        assert_close(value("relative"), three[2] / ssb[2], 1e-12);
    }
    assert_close(
        output.value("quantity=once"),
        ssb[..3].iter().sum::<f64>() / 3.0,
        1e-12,
    );
}

#[test]
fn a_let_reads_its_own_past_from_the_history() {
    let output = textbook(
        "scenario s { set stock.history = { quota = { 2024 = 100 t }, tac = { 2024 = 7 t } } }
         projection p {
           years = 2025..2027
           hold landings = quota
           let quota = 110% * quota[year - 1]
           let tac = 9 t
           let before = tac[year - 1]
         }",
    )
    .exits(0);

    for (landed, expected) in series(&output, "landings")
        .iter()
        .zip([110.0, 121.0, 133.1])
    {
        assert_close(*landed, expected, 1e-9);
    }
    assert_eq!(series(&output, "before"), [7.0, 9.0, 9.0]);
}

#[test]
fn each_replicate_has_its_own_quota_and_cap() {
    let output = textbook(
        "scenario s {
           set stock.history = { ssb = { 2024 = 800 t }, landings = { 2024 = { com = 60 t, rec = 40 t } } }
           fix com at landings = 8% * ssb[year - 1] in 2025..2035
           cap rec at landings = 30% * landings[year - 1] in 2025..2035
         }
         projection p {
           years = 2025..2035
           replicates = 70
           deviations = lognormal(sigma = 0.8)
           hold effort = 3
           let com_share = com.landings / ssb[year - 1]
           let rec_share = rec.landings / landings[year - 1]
           keep = [ssb]
         }",
    )
    .exits(0);

    assert!(output.value("quantity=ssb year=2035 statistic=sd") > 100.0);
    for (name, share) in [("com_share", 0.08), ("rec_share", 0.3)] {
        for statistic in ["q05", "q95"] {
            let values = output.values(&format!("quantity={name} statistic={statistic}"));
            values
                .iter()
                .for_each(|&value| assert_close(value, share, 1e-8));
        }
    }
}

#[test]
fn a_status_on_a_running_mean_counts_a_fleet_on_a_quota() {
    let output = textbook(
        "scenario s {
           set stock.history = { effort = { 2024 = 2 } }
           fix com at effort = 3 in 2025
         }
         projection p {
           years = 2025..2026
           hold effort = 1
           let recent = mean(effort, years = year - 1..year)
           overfishing = recent > 2
         }",
    )
    .exits(0);
    let in_2025 = (3.0 * 0.10 + 0.08) / 0.18;

    let ratios = series(&output, "effort_over_limit");
    assert_close(ratios[0], (2.0 + in_2025) / 4.0, 1e-12);
    assert_close(ratios[1], (in_2025 + 1.0) / 4.0, 1e-12);
    assert_eq!(series(&output, "overfishing"), [1.0, 0.0]);
}

#[test]
fn the_history_serves_the_stocks_own_settings() {
    let output = textbook(
        "scenario s {
           set stock.history = { recruits = { 2021 = [100, 400, 1600] thousand fish } }
           set stock.recruitment = constant(geometric_mean(history.recruits[2021..2022]))
         }
         projection p { years = 2025..2026, hold effort = 1 }",
    )
    .exits(0);

    assert_close(series(&output, "recruits")[1], 200e3, 1e-12);
}

#[test]
fn a_year_that_only_the_run_shows_to_be_needed_is_no_silent_number() {
    textbook(
        "projection p {
           years = 2025..2026
           hold landings = if depletion < 50% then landings[year - 1] else 100 t
         }",
    )
    .exits(3)
    .says("has no value in 2025");
}

#[test]
fn blank_and_hidden_values_are_left_out() {
    let output = textbook(
        "projection p {
           years = 2025..2027
           hold effort = 1
           let twice = 2 * landings
           let abc = if year < 2027 then blank else twice
           let acl = round(abc / 1 t) / 2
           hide = [twice]
         }
         expect p.twice[2025] = 2 * p.landings[2025]",
    )
    .exits(0);
    let last = series(&output, "landings")[2];

    assert!(output.rows("quantity=twice").is_empty());
    assert_eq!(series(&output, "abc"), [2.0 * last]);
    assert_eq!(series(&output, "acl"), [(2.0 * last).round() / 2.0]);
}

#[test]
fn summaries_leave_out_blank_years() {
    let output = textbook(
        "projection p {
           years = 2025..2029
           hold effort = 1
           let n = if year < 2027 then blank else abs(2029 - 2 * (year - 2026) - 2024)
           let average = mean(n)
           let middle = median(n)
           let spread = sd(n)
           let least = minimum(n)
           let first = first_year(n > 0)
           let early = sum(n, years = 2025..2026)
           let so_far = sum(n, years = 2025..year)
           let spread_so_far = sd(n, years = 2025..year)
         }
         calculation c { let listed = mean(p.n[2025..2028]) }",
    )
    .exits(0);
    let value = |name| output.value(&format!("quantity={name}"));

    assert_eq!(series(&output, "so_far"), [3.0, 4.0, 5.0]);
    assert_eq!(series(&output, "spread_so_far").len(), 2);
    assert_eq!(value("listed"), 2.0);
    assert_close(value("average"), 5.0 / 3.0, 1e-12);
    assert_close(value("spread"), (4.0_f64 / 3.0).sqrt(), 1e-12);
    assert_eq!(["middle", "least", "first"].map(value), [1.0, 1.0, 2027.0]);
    assert!(output.rows("quantity=early").is_empty());
}

#[test]
fn a_scenario_adds_a_series_to_the_history() {
    let output = textbook(
        "scenario a { set stock.history.landings = { 2024 = 100 t } }
         scenario b extends a { set stock.history.f = { 2024 = 0.3 } }
         projection p {
           scenarios = [b], years = 2025..2025
           hold landings = landings[year - 1]
           let last_f = f[year - 1]
         }",
    )
    .exits(0);

    assert_close(series(&output, "landings")[0], 100.0, 1e-9);
    assert_eq!(series(&output, "last_f"), [0.3]);
}

#[test]
fn a_list_in_the_history_is_out_of_scale_only_as_a_whole() {
    let with = |landings: &str| {
        textbook(&format!(
            "scenario s {{ set stock.history.landings = {{ 2022 = {landings} }} }}
             projection p {{ years = 2025..2025, hold landings = landings[year - 1] }}"
        ))
    };

    assert_eq!(with("[0.01, 90, 200] t").exits(0).stderr, "");
    with("[0.01, 90, 200] kg").exits(0).says("out of scale");
}
