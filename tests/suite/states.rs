//! Other assessments as scenarios, and draws as rows of a table.
//!
//! What a scenario gives with `use stock` is held to what that file gives by plain `use`.

use std::collections::BTreeMap;

use crate::support::{Folder, Output, Row};

/// One run of an assessment. Every run declares the same names, and has a table of the same name.
fn assessment(m: f64, a50: f64) -> String {
    format!(
        r#"use "../growth.msy"
let m = {m}
let proxy = {{ effort = {m} }}
let curve = logistic(a50 = {a50}, a95 = 5)

stock run {{
  ages = 1..5
  natural_mortality = m
  weight = weights
  maturity = knife_edge(age = 3)
  recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.7)
  start_year = 2025
  numbers = column("numbers.csv", name = "n") thousand fish
}}

selectivity hooks {{ age = curve }}

fleet com {{ selectivity = hooks, f = proxy.effort }}
fleet rec {{ selectivity = 0.5 * hooks, f = 0.08 }}
discard fleet byc {{ selectivity = [1 0 0 0 0], f = 0.1 }}
"#
    )
}

fn low() -> String {
    let com = "fleet com { selectivity = hooks, f = proxy.effort }\n";
    let ignored = "scenario base { scale nobody }\nequilibrium msy { target nothing = 1 }\n";

    assessment(0.15, 2.0).replace(com, "") + com + ignored
}

fn folder() -> Folder {
    Folder::new()
        .file("growth.msy", "let weights = [1 2 3 4 5] kg * (1 + m)")
        .file("base/run.msy", assessment(0.25, 3.0))
        .file("base/numbers.csv", "n\n900\n700\n500\n400\n900\n")
        .file("low/run.msy", low())
        .file("low/numbers.csv", "n\n600\n500\n300\n200\n400\n")
}

const STATES: &str = r#"use "base/run.msy"
scenario base {}
scenario low { use stock "low/run.msy" }
"#;

const PROJECTION: &str = "projection ahead { years = 2025..2028, hold effort = 1 }\n";

fn run(folder: Folder, main: &str) -> Output {
    let folder = folder.file("main.msy", main);

    folder.msy(&["run", "main.msy", "--format", "csv"])
}

/// In an order that does not depend on that of the fleets.
fn results(output: &Output, scenario: &str) -> Vec<String> {
    let rows = csv::Reader::from_reader(output.stdout.as_bytes()).into_deserialize::<Row>();
    let mut results = Vec::new();

    for mut row in rows.map(Result::unwrap) {
        if row.remove("scenario").unwrap() == scenario {
            // Sums over fleets in another order differ in the last bit.
            if let Ok(value) = row["value"].parse::<f64>() {
                row.insert("value".into(), format!("{value:.7e}"));
            }

            let cells: Vec<_> = BTreeMap::from_iter(row).into_values().collect();
            results.push(cells.join(","));
        }
    }

    assert!(!results.is_empty(), "{}", output.stderr);
    results.sort();
    results
}

/// Runs the rules and requests under `other` as a state of `base`, and under `other` alone.
#[track_caller]
fn assert_as_on_its_own(base: &str, other: &str, rules: &str, requests: &str) {
    let files = |other: &str| {
        let folder = folder().file("base/run.msy", base);
        folder.file("low/run.msy", other)
    };

    let main = format!("{STATES}scenario plan extends low {{\n{rules}\n}}\n{requests}");
    let as_a_state = run(files(other), &main).exits(0);

    let taken = other.split("scenario base").next().unwrap();
    let main = format!("use \"low/run.msy\"\nscenario plan {{\n{rules}\n}}\n{requests}");
    let alone = run(files(taken), &main).exits(0);

    assert_eq!(results(&as_a_state, "plan"), results(&alone, "plan"));
    assert_ne!(results(&as_a_state, "base"), results(&alone, "plan"));
}

#[test]
fn a_state_sees_its_own_values_selectivities_and_tables() {
    let rules = "fix com at landings = 300 t in 2025
        allocate landings { com = 60%, rec = 40% } from 2027
        set hooks.age.a95 = 6 from 2026
        set stock.recruitment.steepness = h";
    let requests = "sweep h = [0.6, 0.8]
        equilibrium msy { maximize landings }
        projection advice {
          years = 2025..2030
          let ofl = at(spr = 40%).landings
          hold effort = 0.75 * msy.effort
        }
        projection noisy {
          years = 2025..2030, replicates = 40, seed = 1, deviations = lognormal(0.5)
          pool = [h]
          hold landings = 200 t
        }";

    assert_as_on_its_own(&assessment(0.25, 3.0), &low(), rules, requests);
}

#[test]
fn a_state_has_its_own_history() {
    let with_history = |run: String, ssb: &str| {
        let settings =
            format!("ages = 1..5, recruit_lag = 2, history = {{ ssb = {{ 2024 = {ssb} }} }}");
        run.replace("ages = 1..5", &settings)
    };

    let base = with_history(assessment(0.25, 3.0), "9000 t");
    assert_as_on_its_own(&base, &with_history(low(), "900 t"), "", PROJECTION);
}

#[test]
fn our_results_are_the_same_beside_a_state() {
    let beside = run(folder(), &format!("{STATES}{PROJECTION}")).exits(0);
    let alone = run(folder(), &format!("use \"base/run.msy\"\n{PROJECTION}")).exits(0);

    assert_eq!(results(&beside, "base"), results(&alone, "default"));
    assert_eq!(beside.stderr, "");
}

#[test]
fn a_state_does_not_take_our_request_for_its_own_value() {
    let base = assessment(0.25, 3.0).replace("proxy", "fishing");
    let main = format!("{STATES}equilibrium proxy {{ target spr = 40% }}\n{PROJECTION}");

    let output = run(folder().file("base/run.msy", base), &main).exits(0);
    let filter = "request=ahead scenario=low fleet=com quantity=f year=2025";
    assert_eq!(output.value(filter), 0.15);
}

#[test]
fn a_state_may_have_other_ages_sexes_and_growth_groups() {
    let other = r#"stock other {
      ages = 1..8, sexes = [female, male], growth_groups = [slow, fast]
      natural_mortality = { female = 0.15, male = 0.2 }
      weight = { slow = [1 2 3 4 5 6 7 8] kg, fast = [2 3 4 5 6 7 8 9] kg }
      maturity = knife_edge(age = 3)
      recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.7)
      recruit_group_share = { slow = 30%, fast = 70% }
      start_year = 2025, numbers = unfished
    }
    fleet com { selectivity = knife_edge(age = 3), f = 0.1 }
    fleet rec { selectivity = knife_edge(age = 2), f = 0.1 }
    discard fleet byc { selectivity = 0.1, f = 0.1 }"#;

    let rules = "set stock.natural_mortality.male = 0.3 from 2026";
    assert_as_on_its_own(&assessment(0.25, 3.0), other, rules, PROJECTION);
}

#[test]
fn areas_are_matched_by_name() {
    let stock = |areas: &str, m: f64| {
        format!(
            "stock two {{
              ages = 1..5, areas = {areas}, seasons = [wet, dry]
              natural_mortality = {{ east = {m}, west = 0.3 }}
              weight = [1 2 3 4 5] kg, maturity = knife_edge(age = 3)
              recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.7)
              recruit_share = {{ east = 30%, west = 70% }}
              movement = {{ east = {{ west = 10% }} }}
              start_year = 2025, numbers = unfished
            }}
            fleet com {{ area = east, selectivity = knife_edge(age = 3), f = 0.1 }}
            fleet rec {{ area = west, selectivity = knife_edge(age = 2), f = 0.2 }}"
        )
    };

    let (base, other) = (stock("[east, west]", 0.2), stock("[west, east]", 0.1));
    assert_as_on_its_own(&base, &other, "fix com.dry at f = 0", PROJECTION);
}

#[test]
fn a_stock_that_cannot_stand_in_is_refused_with_both_files() {
    let rec = "fleet rec { selectivity = 0.5 * hooks, f = 0.08 }";
    let more = format!("{rec}\nfleet pots {{ selectivity = 1, f = 0 }}");
    let ages = "ages = 1..5";

    for (old, new, theirs, ours) in [
        (rec, "", "no fleet `rec`", "the fleet `rec`"),
        (rec, &more, "the fleet `pots`", "no fleet `pots`"),
        (
            "discard fleet",
            "fleet",
            "the fleet `byc`",
            "the discard fleet `byc`",
        ),
        ("2025", "2024", "`start_year = 2024`", "`start_year = 2025`"),
        (
            "start_year = 2025",
            "",
            "no `start_year`",
            "`start_year = 2025`",
        ),
        (
            ages,
            "ages = 1..5, areas = [a, b]",
            "the areas `a` and `b`",
            "no areas",
        ),
        (
            ages,
            "ages = 1..5, seasons = [b, a]",
            "the seasons `b` and `a`",
            "no seasons",
        ),
        (
            ages,
            "ages = 1..5, fecundity = 9 eggs",
            "SSB in eggs",
            "SSB as a weight",
        ),
    ] {
        let folder = folder().file("low/run.msy", low().replace(old, new));

        let output = run(folder, &format!("{STATES}{PROJECTION}"))
            .exits(1)
            .says(&format!("run.msy has {theirs}, but base"))
            .says(&format!("run.msy has {ours}"));
        assert_eq!(output.stderr.matches('×').count(), 1, "{}", output.stderr);
    }
}

#[test]
fn a_state_that_needs_what_is_not_taken_is_refused() {
    for (new, words) in [
        ("", "unknown name `m`"),
        ("sweep m = [0.1, 0.2]", "does not take the sweep `m`"),
        (
            "calculation life { let x = 0.2 }\nlet m = life.x",
            "does not take the calculation `life`",
        ),
    ] {
        let folder = folder().file("low/run.msy", low().replace("let m = 0.15", new));

        run(folder, &format!("{STATES}{PROJECTION}"))
            .exits(1)
            .says(words);
    }
}

#[test]
fn a_value_that_does_not_reach_a_state_draws_a_warning() {
    let plain = run(folder(), &format!("{STATES}{PROJECTION}"));

    let swept = run(folder(), &format!("{STATES}{PROJECTION}sweep m = [0.3]"));
    let swept = swept
        .exits(0)
        .says("keeps the value of its `let m`, in spite of the sweep");
    assert_eq!(swept.values("scenario=low"), plain.values("scenario=low"));

    let folder = folder().file("main.msy", format!("{STATES}{PROJECTION}"));
    let set = folder.msy(&["run", "main.msy", "--format", "csv", "--set", "m=0.3"]);
    let set = set.exits(0).says("in spite of `--set`");
    assert_eq!(results(&set, "low"), results(&plain, "low"));
}

#[test]
fn our_name_under_a_state_that_has_its_own_draws_a_warning() {
    let request = |scenario: &str| {
        let settings = format!("scenarios = [{scenario}], target f = m");
        run(folder(), &format!("{STATES}equilibrium e {{ {settings} }}")).exits(0)
    };

    assert_eq!(request("base").stderr, "");
    request("low").says("this is not the `m` of low/run.msy");
}

#[test]
fn a_set_on_a_selectivity_that_the_state_lacks_is_refused() {
    let folder = || folder().file("low/run.msy", low().replace("hooks", "lines"));
    let with = |rule: &str| {
        let plan = format!("scenario plan extends low {{ set {rule}.age = 1 }}");
        run(folder(), &format!("{STATES}{PROJECTION}{plan}"))
    };

    with("hooks")
        .exits(1)
        .says("no fleet of low/run.msy has the selectivity `hooks`");

    let own = with("lines").exits(0);
    assert_ne!(results(&own, "plan"), results(&own, "low"));
}

#[test]
fn a_decision_weighs_the_states() {
    let requests = "projection ahead {
          years = 2025..2028
          sweep tac = [100 t, 200 t]
          hold landings = tac
          let final = depletion[2028]
        }
        decision choice {
          from = ahead, options = tac, states = scenario
          prior = { scenario = [75%, 25%] }
          maximize final
        }";
    let output = run(folder(), &format!("{STATES}{requests}")).exits(0);

    let finals = output.values("request=ahead quantity=final tac=100");
    let weighed = output.values("request=choice quantity=final tac=100");
    let expected = 0.75 * finals[0] + 0.25 * finals[1];

    assert!(finals[0] != finals[1]);
    assert!(
        weighed.iter().any(|own| (own - expected).abs() < 1e-9),
        "{weighed:?}"
    );
}

#[test]
fn explain_diff_and_the_hash_see_the_other_file() {
    let folder = folder().file("main.msy", format!("{STATES}{PROJECTION}"));
    let explained = folder.msy(&["explain", "main.msy", "--scenario", "low"]);
    assert!(
        explained
            .stdout
            .contains("with its fleets, from low/run.msy")
    );

    let json = |folder: &Folder| folder.msy(&["run", "main.msy", "--format", "json"]).stdout;
    let old = json(&folder);
    let folder = folder
        .file("low/run.msy", low().replace("let m = 0.15", "let m = 0.17"))
        .file("low/numbers.csv", "n\n601\n500\n300\n200\n400\n")
        .file("old.json", &old);

    let hash = |json: &str| {
        json.lines()
            .find(|line| line.contains("hash"))
            .unwrap()
            .to_owned()
    };
    assert_ne!(hash(&old), hash(&json(&folder)));

    let diff = folder.msy(&["diff", "old.json", "main.msy"]).stdout;
    for words in [
        "scenario low: its let m",
        "0.17",
        "numbers.csv of low/run.msy",
        "601",
    ] {
        assert!(diff.contains(words), "no {words:?} in:\n{diff}");
    }
}

fn with_numbers(numbers: &str, table: &str) -> Output {
    let written = r#"column("numbers.csv", name = "n")"#;
    let stock = assessment(0.25, 3.0).replace(written, numbers);
    let folder = folder()
        .file("base/run.msy", stock)
        .file("draws.csv", table);

    let main = format!("use \"base/run.msy\"\nsweep draw = rows(\"draws.csv\")\n{PROJECTION}");
    run(folder, &main)
}

#[test]
fn a_run_of_columns_is_the_list_of_its_cells() {
    let by_hand = with_numbers(
        "[draw.a, draw.b, draw.c, draw.d, draw.e]",
        "x,a,b,c,d,e\n0,9,7,5,4,8\n0,90,70,50,40,80\n",
    );

    for (first, last, table) in [
        (
            "A",
            "e",
            "x,a,b,c,d,e,y\n0,9,7,5,4,8,1\n0,90,70,50,40,80,\n",
        ),
        (
            "n0",
            "n5",
            "n0,n1,n2,n3,n4,n5+\n1,9,7,5,4,8\n1,90,70,50,40,80\n",
        ),
        ("n5", "n1", "n5,n4,n3,n2,n1\n8,4,5,7,9\n80,40,50,70,90\n"),
    ] {
        let list = format!("columns(draw, first = \"{first}\", last = \"{last}\")");
        let output = with_numbers(&list, table).exits(0);

        assert_eq!(results(&output, "default"), results(&by_hand, "default"));
    }
}

#[test]
fn a_bad_run_of_columns_is_refused_at_its_cause() {
    let table = "n1,n2,n3,n4,n5,n6,note\n9,7,5,4,8,1,fine\n9,7,,4,8,1,fine\n";

    for (arguments, words) in [
        (
            r#"draw, first = "n1", last = "n7""#,
            "draws.csv has no column `n7`",
        ),
        (
            r#"draw, first = "n5", last = "n1""#,
            "`n1` comes before `n5`",
        ),
        (
            r#"draw, first = "n1", last = "n5""#,
            "no number in line 3, column `n3`",
        ),
        (
            r#"draw, first = "n3", last = "note""#,
            "no number in line 2, column `note`",
        ),
        (
            r#""draws.csv", first = "n1", last = "n5""#,
            "a row of a table",
        ),
    ] {
        with_numbers(&format!("columns({arguments})"), table)
            .exits(1)
            .says(words);
    }
}
