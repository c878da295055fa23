//! Networks and decision tables, on results that can be weighed by hand.

use crate::support::{Folder, Output, assert_close, run};

/// `gain` is x × y.
fn grid(rest: &str) -> Output {
    run(&format!(
        "calculation grid {{ sweep x = [0.2, 0.5, 0.8], sweep y = [1, 2], let gain = x * y }}\n{rest}"
    ))
}

fn chances(output: &Output, filter: &str) -> Vec<(String, f64)> {
    output
        .rows(filter)
        .iter()
        .map(|row| (row["bin"].clone(), row["value"].parse().unwrap()))
        .collect()
}

#[test]
fn priors_weigh_the_bins_and_nothing_is_dropped() {
    let output = grid(
        "network n {
           from = grid, outcomes = { gain = [0.3, 0.5, 1] }, by = [y]
           priors = { flat = { x = uniform }, sure = { x = point(0.5) }, bell = { x = beta(a = 3, b = 2) }, given = { x = [1, 0, 3] } }
         }",
    )
    .exits(0);
    // The beta density goes as x²(1 − x).
    let bell = [0.032, 0.125, 0.128].map(|density| density / 0.285);
    let bins = ["under 0.3", "0.3 to 0.5", "0.5 to 1", "1 and over"];
    for (filter, expected) in [
        ("prior=flat y=1", &[1.0 / 3.0, 0.0, 2.0 / 3.0, 0.0][..]),
        ("prior=sure y=2", &[0.0, 0.0, 1.0]),
        ("prior=bell y=2", &[bell[0], 0.0, bell[1] + bell[2]]),
        ("prior=given y=1", &[0.25, 0.0, 0.75, 0.0]),
    ] {
        let found = chances(&output, &format!("request=n {filter}"));
        assert_eq!(
            found.iter().map(|(bin, _)| bin).collect::<Vec<_>>(),
            bins[4 - expected.len()..]
        );
        found
            .iter()
            .zip(expected)
            .for_each(|((_, chance), &expected)| assert_close(*chance, expected, 1e-14));
    }
}

#[test]
fn bins_count_replicates_as_a_condition_does() {
    let output = run(r#"use "textbook.msy"
        projection p {
          years = 2025..2035, hold effort = 1, replicates = 333, deviations = lognormal(sigma = 0.6), keep = []
          let end = last(ssb), let middling = end >= 1500 t and end < 2000 t
        }
        network n { from = p, outcomes = { end = [1500, 2000] t } }"#)
    .exits(0);
    let found = chances(&output, "request=n");
    assert_eq!(found[1].0, "1500 t to 2000 t");
    assert_close(
        found[1].1,
        output.value("quantity=middling statistic=mean"),
        1e-14,
    );
    assert_close(found.iter().map(|(_, chance)| chance).sum(), 1.0, 1e-14);
    assert!(found.iter().all(|&(_, chance)| chance > 0.05), "{found:?}");
}

#[test]
fn groups_come_from_a_column_of_the_swept_rows() {
    let source = r#"calculation c { sweep kind = rows("fish.csv"), let size = kind.length }
        network n { from = c, outcomes = { size = [0, 50] }, by = [kind.family] }"#;
    let table = "name,family,length\na,snapper,30\nb,grouper,90\nc,snapper,70\nd,snapper,20\n";
    let folder = Folder::new()
        .file("main.msy", source)
        .file("fish.csv", table);
    let output = folder.msy(&["run", "main.msy", "--format", "csv"]).exits(0);
    assert_eq!(
        output.values("request=n family=snapper"),
        [2.0 / 3.0, 1.0 / 3.0]
    );
    assert_eq!(output.values("request=n family=grouper"), [0.0, 1.0]);
}

#[test]
fn a_decision_weighs_the_states_and_picks_the_best_option() {
    let output = run("calculation c { sweep bet = [1, 3], sweep truth = [1, 4], let score = 10 - (bet - truth) ^ 2 }
        decision d { from = c, options = bet, states = truth, prior = { truth = [20%, 80%] }, maximize score }
        expect d[bet = 3, state = weighted].score = 8.4 within 1e-12")
    .exits(0);
    assert_eq!(
        output.values("request=d bet=1 quantity=score")[..2],
        [10.0, 1.0]
    );
    assert_close(
        output.value("bet=1 state=weighted quantity=score"),
        0.2 * 10.0 + 0.8,
        1e-14,
    );
    assert_eq!(
        output.values("bet=1 quantity=state_weight"),
        [0.2, 0.8, 1.0]
    );
    let best: Vec<_> = output
        .rows("quantity=best")
        .iter()
        .map(|row| format!("{} if {}", row["bet"], row["state"]))
        .collect();
    assert_eq!(best, ["1 if 1", "3 if 4", "3 if weighted"]);
}

#[test]
fn scenarios_can_be_the_options_or_the_states() {
    let output = run(r#"use "textbook.msy"
        scenario low { set stock.natural_mortality = 0.15 }
        scenario high { set stock.natural_mortality = 0.25 }
        equilibrium e { sweep rate = [0.5, 1], target effort = rate }
        decision by_rate { from = e, options = rate, states = scenario, prior = { scenario = { low = 1, high = 3 } }, value = landings }
        decision by_scenario { from = e, options = scenario, states = rate, value = landings }"#)
    .exits(0);
    let landings = |filter: &str| output.values(&format!("quantity=landings {filter}"));
    let (at_one, when_high) = (
        landings("request=e rate=1"),
        landings("request=e scenario=high"),
    );
    assert_close(
        landings("request=by_rate rate=1 state=weighted")[0],
        0.25 * at_one[0] + 0.75 * at_one[1],
        1e-14,
    );
    assert_close(
        landings("request=by_scenario scenario=high state=weighted")[0],
        (when_high[0] + when_high[1]) / 2.0,
        1e-14,
    );
}

#[test]
fn an_unreachable_cell_is_not_left_out_unless_it_has_no_weight() {
    let output = run(r#"use "textbook.msy"
        equilibrium e { sweep goal = [40%, 95%], target spr = goal }
        expect e[goal = 95%] is unreachable
        network n { from = e, outcomes = { depletion = [0, 1] }, priors = { both = { goal = uniform }, one = { goal = point(40%) } } }"#);
    let output = output
        .exits(3)
        .says("leaving a case out would bias the result");
    assert!(
        output
            .rows("prior=both")
            .iter()
            .all(|row| row["status"] == "unreachable")
    );
    assert_eq!(output.values("prior=one"), [1.0, 0.0]);
}

#[test]
fn mistakes_are_named() {
    for (block, words) in [
        (
            "network n { from = gird, outcomes = { gain = [0, 1] } }",
            "did you mean `grid`?",
        ),
        (
            "network n { from = grid, outcomes = { gian = [0, 1] } }",
            "did you mean `gain`?",
        ),
        (
            "network n { from = grid, outcomes = { gain = [1, 0] } }",
            "must rise",
        ),
        (
            "network n { from = grid, outcomes = { gain = [0, 1] t } }",
            "takes no unit",
        ),
        (
            "network n { from = grid, outcomes = { gain = 0..1 }, by = [z] }",
            "does not sweep `z`",
        ),
        (
            "network n { from = grid, outcomes = { gain = 0..1 }, prior = { x = [1, 2] } }",
            "2 weights, but `x` has 3",
        ),
        (
            "network n { from = grid, outcomes = { gain = 0..1 }, prior = { x = point(0.6) } }",
            "no weight to any",
        ),
        (
            "network n { from = grid, outcomes = { gain = 0..1 }, prior = { y = beta(2, b = 2) } }",
            "no finite density at 2",
        ),
        (
            "network n { from = grid, outcomes = { gain = 0..1 }, prior = { x = point(0.5) }, by = [x] }",
            "nothing to weigh",
        ),
        (
            "decision d { from = grid, options = x, states = x, value = gain }",
            "cannot be states of nature",
        ),
        (
            "decision d { from = grid, options = x, states = y }",
            "has no `value`",
        ),
        (
            "decision d { from = grid, options = x, states = y, value = gain }\nexpect d[x = 0.5].gain > 0",
            "for each `state`",
        ),
    ] {
        grid(block).exits(1).says(words);
    }
}
