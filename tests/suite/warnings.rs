//! What draws a warning, what must not, and how one is accepted and reported.

use std::fs;

use crate::support::{Folder, Output};

const PROXY: &str = "equilibrium proxy { target spr = 40% }";
const AHEAD: &str = "projection ahead { years = 2025..2030, hold effort = 1 }";

/// A warning's name and a line that draws it, with any lines that go before it.
const SLIPS: &[(&str, &str, &str)] = &[
    (
        "other_years",
        "scenario s { link byc to com from 2028 }\nPROXY",
        "IN { hold effort = proxy.effort }",
    ),
    (
        "other_years",
        "scenario s { fix rec at f = 0 from 2028 }\nPROXY",
        "IN { hold f = proxy.f }",
    ),
    (
        "other_years",
        "IN { hold effort = at(spr = 40%).effort }",
        "scenario s { allocate f { com = 1, rec = 0 } in 2025..2030 }",
    ),
    (
        "nothing_to_scale",
        "scenario s { fix com at f = 0.2 in 2025 }",
        "IN { hold spr = 40%, let ofl = landings }",
    ),
    (
        "fished_ssb",
        "scenario s { set stock.spawning_time = 0.5 }",
        "IN { hold f = 0.1, let ofl = depletion * at(f = 1).landings }",
    ),
    (
        "event_in_spr",
        "IN { hold spr = 40% }\nscenario s {",
        "set stock.extra_mortality = 0.3 from 2026\nset stock.extra_mortality = 0 from 2027 }",
    ),
    (
        "reaches_back",
        "AHEAD",
        "scenario s { set stock.natural_mortality = { 2025 = 0.4, 2026 = 0.2 } }",
    ),
    (
        "lasts_for_ever",
        "AHEAD",
        "scenario s { set stock.given_recruits = { 2025 = 7e5, 2026 = 1e5 } fish }",
    ),
    (
        "no_effect",
        "AHEAD",
        "scenario s { fix com at f = { 2025 = 0.1, 2027 = 0.2 } in 2025..2026 }",
    ),
    (
        "no_effect",
        "sweep m = [0.2, 0.3]\nscenario s { set stock.natural_mortality = m }",
        "IN { hold f = 0, let m = 0.1 }",
    ),
    (
        "percent",
        "",
        "IN { hold spr = 40%, let abc = at(spr = 40%).landings * (1 - 25) }",
    ),
    (
        "percent",
        "sweep e = [1, 2]\nIN { hold effort = e, let d = last(depletion) }",
        "network n { from = p, outcomes = { d = 0..80 by 20 }, prior = { e = uniform } }",
    ),
    (
        "wrong_unit",
        "AHEAD",
        "scenario s { fix com at landings = 80 kg in 2025 }",
    ),
    (
        "wrong_unit",
        "AHEAD",
        "scenario s { cap rec at landings_n = 30 fish }",
    ),
    (
        "wrong_measure",
        "",
        "calculation c { let x = msst_recovery(r = 0.2, years = 2030) }",
    ),
    (
        "nothing_to_scale",
        "scenario s { fix directed }",
        "IN { hold effort = 1, let ofl = at(effort = 2).landings }",
    ),
    (
        "fished_ssb",
        "scenario s { set stock.spawning_time = 0.5 }",
        "IN { hold effort = 1, let x = at(effort = depletion).f }",
    ),
    (
        "mixed_effort",
        "scenario s { fix com at f = 0.3 in 2025 }\nPROXY",
        "IN { hold effort = 1, let x = effort / proxy.effort }",
    ),
    (
        "event_in_spr",
        "IN { hold spr = 40% }",
        "scenario s { set stock.natural_mortality = 0.5 in 2026 }",
    ),
    (
        "reaches_back",
        "",
        "IN { hold landings = { 2027 = 100 t, 2028 = 120 t } }",
    ),
    (
        "reaches_back",
        "AHEAD",
        "scenario s { cap com at landings = { 2027 = 50 t } }",
    ),
    (
        "reaches_back",
        "AHEAD",
        "scenario s { set rec.release_mortality = { 2027 = 10%, 2029 = 20% } }",
    ),
    (
        "lasts_for_ever",
        "PROXY",
        "scenario s { set stock.recruit_multiplier = { 2025 = 1, 2026 = 50% } }",
    ),
    (
        "lasts_for_ever",
        "PROXY",
        "scenario s { set stock.given_recruits = 500 thousand fish from 2026 }",
    ),
    ("no_effect", "PROXY", "sweep steepness = [0.6, 0.9]"),
    ("no_effect", "PROXY", "let steepness = 0.6"),
    ("no_effect", "PROXY", "selectivity spare { age = 1 }"),
    (
        "no_effect",
        "PROXY",
        "scenario s { fix com at f = 0 in 2026 }",
    ),
    (
        "no_effect",
        "AHEAD",
        "scenario s { set com.release_mortality = 50% }",
    ),
    (
        "no_effect",
        "scenario s { fix directed }",
        "IN { hold landings = 100 t }",
    ),
    (
        "no_effect",
        "",
        "IN { hold effort = if year > 2205 then 0.5 else 1 }",
    ),
    (
        "no_effect",
        "sweep case = [\"low\", \"high\"]",
        "IN { hold effort = if case == \"Lo\" then 0.5 else 1 }",
    ),
    (
        "overridden",
        "AHEAD\nscenario s {",
        "fix com at f = 0.2\nfix directed at f = 0.1 }",
    ),
    (
        "overridden",
        "AHEAD\nscenario s {",
        "set com.f = 0.2\nset com.f = 0.3 }",
    ),
    (
        "overridden",
        "AHEAD\nscenario s {",
        "fix directed at landings = 90 t\nfix rec at f = 0.05 }",
    ),
    (
        "ambiguous_name",
        "equilibrium com { target spr = 30% }",
        "calculation c { let z = com.f }",
    ),
    ("percent", "", "IN { hold effort = 75 }"),
    ("percent", "PROXY", "IN { hold effort = 75 * proxy.effort }"),
    (
        "percent",
        "",
        "IN { hold effort = 1, let low = depletion < 20 }",
    ),
    (
        "percent",
        "",
        "IN { hold effort = 1, replicates = 9, deviations = lognormal(sigma = 60) }",
    ),
    ("percent", "AHEAD", "scenario s { fix byc at effort = 60 }"),
    (
        "percent",
        "AHEAD",
        "scenario s { set stock.recruit_multiplier = 80 in 2027 }",
    ),
    (
        "percent",
        "AHEAD",
        "scenario s { link byc to com with elasticity 50 }",
    ),
    (
        "percent",
        "AHEAD",
        "scenario s { set stock.natural_mortality = 0.2% }",
    ),
    ("percent", "PROXY", "expect proxy.depletion = 0.3 within 10"),
    ("wrong_measure", "PROXY", "IN { hold f = proxy.effort }"),
    (
        "wrong_measure",
        "PROXY",
        "IN { hold landings = proxy.dead_catch }",
    ),
    (
        "wrong_measure",
        "PROXY",
        "IN { hold effort = 1, let low = biomass < 50% * proxy.ssb }",
    ),
    (
        "wrong_measure",
        "AHEAD",
        "scenario s { set rec.retention = knife_edge(age = 45) }",
    ),
    (
        "wrong_measure",
        "",
        "IN { hold effort = 1, let x = pacific_sigma(0.5, years = year) }",
    ),
    (
        "wrong_measure",
        "",
        "IN { hold effort = 1, replicates = 9, deviations = resample([0.8, 1.3, 0.9, 1.1]) }",
    ),
    (
        "wrong_unit",
        "AHEAD",
        "scenario s { set rec.retention = size_limit(min = 40 mm) }",
    ),
    (
        "wrong_unit",
        "AHEAD",
        "scenario s { set stock.weight = allometric(a = 1e-5 g, b = 3, per = 1 cm) }",
    ),
    (
        "wrong_unit",
        "AHEAD",
        "scenario s { set stock.given_recruits = 800 fish in 2027 }",
    ),
    ("wrong_unit", "", "IN { hold landings = 100 kg }"),
    (
        "wrong_unit",
        "",
        "IN { hold effort = 1, overfished = ssb < 1300 kg }",
    ),
    (
        "table_ages",
        "AHEAD",
        "scenario s { set com.selectivity = column(\"from_0.csv\", name = \"s\") }",
    ),
    (
        "dash",
        "",
        "IN { hold effort = if year == 2026-27 then 0 else 1 }",
    ),
    (
        "implausible",
        "AHEAD",
        "scenario s { set com.selectivity = logistic(a50 = 5, a95 = 3) }",
    ),
    (
        "implausible",
        "",
        "calculation c { let x = pstar_normal(10%, cv = 90%) }",
    ),
    (
        "implausible",
        "",
        "calculation c { let x = pstar_lognormal(60%, sigma = 0.5) }",
    ),
    (
        "implausible",
        "",
        "rebuilding r { goal = depletion <= 40%, from = 2026, limit = 0.5 }",
    ),
    (
        "equal_f",
        "scenario s { set com.f = 0, set rec.f = 0 }",
        "PROXY",
    ),
    (
        "earlier_spawning",
        "AHEAD",
        "scenario s { set stock.ages = 3..22 }",
    ),
    (
        "assumed",
        "",
        "IN { hold effort, target ssb = 1500 t in 2030, replicates = 9, deviations = lognormal(0.5) }",
    ),
    ("shortfall", "", "IN { hold landings = 2000 t }"),
    (
        "shortfall",
        "",
        "IN { hold effort = 1, let x = at(spr = 95%).landings }",
    ),
    (
        "overridden",
        "AHEAD\nscenario s { cap com at f = 0.01",
        "fix com at landings = 50 t }",
    ),
    (
        "overridden",
        "scenario s { hold landings = 250 t in 2025 }\nprojection ofl { years = 2025..2030, hold spr = 35% }",
        "IN { hold spr = 40%, overfishing = landings > ofl.landings }",
    ),
    (
        "overridden",
        "AHEAD\nIN { hold effort = 0 }",
        "scenario s { hold landings = 100 t from 2026 }",
    ),
    (
        "overridden",
        "scenario s { hold landings = 250 t in 2025 }\nprojection ofl { years = 2025..2030, hold spr = 35% }",
        "calculation c { let abc = 75% * mean(ofl.landings[2025..2027]) }",
    ),
    (
        "assumed",
        "",
        "IN { hold effort, target minimum(ssb) = 900 t, replicates = 9, deviations = lognormal(0.5) }",
    ),
    (
        "overridden",
        "scenario s { hold landings = 100 t in 2025 }",
        "IN { hold spr = 35%, let ofl = landings }",
    ),
    (
        "overridden",
        "AHEAD\nscenario a { hold com.landings = 60 t in 2025 }",
        "scenario b extends a { hold rec.landings = 40 t in 2025 }",
    ),
    (
        "no_effect",
        "AHEAD\nscenario a { fix directed at landings = 100 t in 2025 }",
        "scenario b extends a { hold landings = 150 t in 2025..2026 }",
    ),
    (
        "no_effect",
        "scenario s { hold effort = 1 }",
        "IN { solve e = 0..3, hold effort = e, target depletion = 20% in 2030 }",
    ),
    (
        "no_effect",
        "AHEAD",
        "scenario s { set stock.history.f = { 2024 = [0.3, 0.2] } }",
    ),
    (
        "assumed",
        "scenario s { set stock.history.landings = { 2024 = 100 t } }",
        "IN { start = unfished, hold landings = landings[year - 1] }",
    ),
    (
        "implausible",
        "sweep e = [0.5, 1]",
        "IN { hold effort = e, pool = { e = [25%, 50%] } }",
    ),
    (
        "implausible",
        "",
        "IN { hold effort = 0, replicates = 9, deviations = mixture([lognormal(0.3), lognormal(0.6)], weights = [70%, 3%]) }",
    ),
];

/// Near to some slip, and meant.
const SOUND: &[&str] = &[
    "scenario s { hold landings = 100 t in 2025 }\nAHEAD\nIN { hold effort = 0, let gain = ssb / ahead.ssb }",
    "scenario base {}\nscenario s { hold f = 0.1 }\nAHEAD\nIN { hold effort = 1, let gain = ssb / ahead.ssb }",
    "scenario s { hold landings = 90 t in 2025 }\nprojection ofl { years = 2025..2030, hold spr = 35% }\nIN { hold landings = 90% * ofl.landings, let later = ofl.landings[2026] }",
    "scenario s { hold com.landings = 60 t in 2025, hold rec.landings = 40 t from 2026 }\nAHEAD",
    "scenario s { fix directed at landings = 100 t in 2025, hold landings = 120 t }\nAHEAD",
    "sweep e = [0, 0.5, 1]\nIN { hold effort = e, pool = { e = [33%, 33%, 33%] } }",
    "scenario s { fix directed at landings = 100 t in 2025..2026 }\nPROXY\nIN { hold effort = proxy.effort }",
    "scenario s { set rec.retention = knife_edge(age = 6) from 2028 }\nIN { hold spr = 40% }",
    "scenario s { set rec.f = 0.2 from 2028 }\nPROXY\nIN { hold spr = 40%, overfished = ssb < 50% * proxy.ssb }",
    "scenario s { set stock.extra_mortality = 0.3 in 2026 }\nPROXY\nIN { hold effort = proxy.effort }",
    "scenario s { fix directed at landings = { 2027 = 90 t, 2028 = 80 t } from 2027 }\nAHEAD",
    "scenario s { set rec.f = { 2025 = 0.1, 2027 = 0.2 } }\nequilibrium e { as_of = 2025, target spr = 40% }",
    "scenario a { fix com at f = 0.2 }\nscenario b extends a { fix com at f = 0.3 }\nAHEAD",
    "sweep open = [directed, com]\nscenario s { fix directed, scale open }",
    "sweep cut = [0, 50%]\nscenario a {}\nscenario b { fix byc at effort = 1 - cut }\nAHEAD",
    "PROXY\nIN { hold effort = proxy.effort * min(1, depletion / 40%), let x = 100 * landings / dead_catch }",
    "scenario s { fix com at landings = 2 t, set stock.natural_mortality = { 2025 = 0.2, 2028 = 0.3 } }\nIN { hold spr = 30% }",
    "IN { hold spr = 40%, let ofl = landings, let revenue = 20 * ofl }",
    "IN { hold effort = 1500%, let since = year - 2024, let gap = 2030 - 2025 }",
    "scenario s { fix directed in 2025 }\nIN { hold effort = 1, let abc = landings * { 2026 = 95%, 2027 = 90% } }",
];

fn folder(source: &str) -> Folder {
    let source = source.replace("PROXY", PROXY).replace("AHEAD", AHEAD);
    let source = source.replace("IN {", "projection p { years = 2025..2030,");
    let ages: String = (0..20).map(|age| format!("{age},1\n")).collect();

    Folder::with_textbook()
        .file("main.msy", format!("use \"textbook.msy\"\n{source}\n"))
        .file("from_0.csv", format!("age,s\n{ages}"))
}

fn strictly(source: &str) -> Output {
    folder(source).msy(&["run", "main.msy", "--strict", "--format", "json"])
}

/// The name and place of each.
fn warnings(output: &Output) -> Vec<String> {
    let results: serde_json::Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
    let text = |value: &serde_json::Value| value.as_str().unwrap_or("?").to_owned();
    let messages = results["messages"].as_array().unwrap().iter();

    messages
        .map(|message| format!("{} {}", text(&message["name"]), text(&message["location"])))
        .collect()
}

#[test]
fn each_slip_draws_its_warning_at_its_line_and_can_be_accepted_there() {
    let mut faults = Vec::new();

    for &(name, before, slip) in SLIPS {
        let wanted = format!("{name} main.msy:{}", before.split('\n').count() + 2);
        let output = strictly(&format!("{before}\n{slip}"));

        if output.status != 3 || !warnings(&output).contains(&wanted) {
            faults.push(format!("no {wanted} for {slip}\n{}", output.stderr));
            continue;
        }

        let accepted = warnings(&strictly(&format!("{before}\n# accept: {name}\n{slip}")));

        if accepted.iter().any(|warning| warning.starts_with(name)) {
            faults.push(format!("{name} stays for {slip}"));
        }
    }

    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn sound_files_draw_none() {
    let outputs: Vec<_> = SOUND.iter().copied().map(strictly).collect();
    let alarms: Vec<_> = outputs
        .iter()
        .filter(|output| output.status != 0)
        .map(|output| &*output.stderr)
        .collect();

    assert!(alarms.is_empty(), "{}", alarms.join("\n"));
}

#[test]
fn an_acceptance_covers_one_name_at_one_place() {
    let source = |comment: &str| {
        format!(
            "IN {{\n hold effort = 1\n let a = depletion < 20 {comment}\n let b = depletion < 30\n}}"
        )
    };

    assert_eq!(
        warnings(&strictly(&source("# accept: percent (a test)"))),
        ["percent main.msy:5"]
    );
    assert_eq!(
        warnings(&strictly(&source("# accept: dash"))),
        ["percent main.msy:4", "percent main.msy:5"]
    );
    assert_eq!(
        warnings(&strictly(&source(
            "# accept: dash (a reason, percent aside)"
        )))
        .len(),
        2
    );
    strictly(&format!("# accept: dash, percent\n{}", source(""))).exits(0);
}

#[test]
fn an_acceptance_outlasts_formatting() {
    let folder = folder(
        "IN { hold effort = 1, let a = depletion < 20, let b = depletion < 30 }  # accept: percent",
    );

    folder.msy(&["fmt", "main.msy"]).exits(0);
    folder.msy(&["run", "main.msy", "--strict"]).exits(0);
}

#[test]
fn only_strict_makes_a_warning_fail_and_results_are_still_written() {
    let folder = folder("IN { hold effort = 1, let low = depletion < 20 }");

    for command in ["run", "check"] {
        folder
            .msy(&[command, "main.msy"])
            .exits(0)
            .says("# accept: percent");
        folder.msy(&[command, "main.msy", "--strict"]).exits(3);
    }

    assert_eq!(
        folder
            .msy(&["run", "main.msy", "--strict", "--format", "csv"])
            .values("quantity=low"),
        [1.0; 6]
    );
}

#[test]
fn a_warning_is_in_every_report() {
    let folder =
        folder("IN { hold effort = 1, let low = depletion < 20 }\nplot ssb { from = p, y = ssb }");

    for name in ["out.txt", "out.md", "out.json", "out.html", "out.svg"] {
        folder.msy(&["run", "main.msy", "--out", name]).exits(0);
        assert!(
            fs::read_to_string(folder.path(name))
                .unwrap()
                .contains("which is 2000%"),
            "{name}"
        );
    }

    assert!(
        folder
            .msy(&["diff", "out.json", "main.msy"])
            .stdout
            .contains("which is 2000%")
    );

    folder
        .msy(&["run", "main.msy", "--out", "out.xlsx"])
        .exits(0);
    let mut workbook = calamine::open_workbook_auto(folder.path("out.xlsx")).unwrap();
    let about = calamine::Reader::worksheet_range(&mut workbook, "about").unwrap();

    assert!(
        about
            .used_cells()
            .any(|(_, _, cell)| cell.to_string().contains("which is 2000%"))
    );
}
