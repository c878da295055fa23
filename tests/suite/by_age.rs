//! Numbers, catch and F at age.

use crate::support::{DIVIDED_STOCK, Folder, Output, assert_close, run, textbook};

/// Small enough to work by hand. The trawl lands half the fish that it meets, and 40% of the rest
/// die.
const TOY: &str = "
    stock toy {
      ages = 2..4, natural_mortality = 0.2, weight = [1, 2, 3] kg, maturity = 1
      recruitment = constant(1000 fish), numbers = [1000, 600, 100] fish, start_year = 2025
    }
    fleet trawl { f = 0.3, selectivity = [0.2, 1, 0.5], retention = 50%, release_mortality = 40% }
";
const TOY_F: [f64; 3] = [0.3 * 0.7 * 0.2, 0.3 * 0.7, 0.3 * 0.7 * 0.5];

/// For the divided stock.
const FLEETS: &str = "
    fleet net {
      area = east, selectivity = logistic(l50 = 30 cm, l95 = 40 cm), f = { wet = 0.3, dry = 0.1 }
      retention = knife_edge(age = 3), release_mortality = 50%
    }
    fleet line { area = west, selectivity = logistic(l50 = 45 cm, l95 = 55 cm), f = 0.2 }
    discard fleet shrimp { area = east, selectivity = 1 - knife_edge(age = 2), f = 0.05 }
";

fn toy(rest: &str) -> Output {
    run(&format!("{TOY}{rest}"))
}

fn printed(rest: &str) -> String {
    let folder = Folder::new().file("main.msy", format!("{TOY}{rest}"));
    let text = folder.msy(&["run", "main.msy"]).exits(0).stdout;

    let lines = text
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
    Vec::from_iter(lines).join("\n")
}

#[test]
fn a_projection_follows_baranov() {
    let output = toy("projection p {
          years = 2025..2026, hold effort = 1
          keep = [numbers_at_age, f_at_age, dead_catch_n_at_age, landings_at_age]
        }")
    .exits(0);

    let mut survivors = Vec::new();
    for (index, (numbers, f)) in [1000.0, 600.0, 100.0].into_iter().zip(TOY_F).enumerate() {
        let age = index + 2;
        let value = |name: &str| output.value(&format!("year=2025 age={age} quantity={name}"));

        let z = f + 0.2;
        let dead = numbers * f / z * (1.0 - (-z).exp());
        let tonnes = (index + 1) as f64 / 1000.0;
        survivors.push(numbers * (-z).exp());

        assert_eq!(value("numbers_at_age"), numbers);
        assert_close(value("f_at_age"), f, 1e-12);
        assert_close(value("dead_catch_n_at_age"), dead, 1e-12);
        assert_close(value("landings_at_age"), dead * 0.5 / 0.7 * tonnes, 1e-12);
    }

    let plus_group = output.value("year=2026 age=4 quantity=numbers_at_age");
    assert_close(plus_group, survivors[1] + survivors[2], 1e-12);
}

#[test]
fn ages_add_up_to_the_totals() {
    let catches = ["landings", "dead_discards_n", "dead_catch"];
    let parts = [
        ("total", ""),
        ("east", "area=east"),
        ("net", "fleet=net"),
        ("net.dry", "fleet=net.dry"),
    ];

    let mut keep = vec!["recruits, exploitation, dead_catch_n, numbers_at_age".to_owned()];
    for (part, _) in parts {
        keep.extend(catches.map(|name| format!("{part}.{name}, {part}.{name}_at_age")));
    }
    let keep = format!("keep = [{}]", keep.join(", "));

    let chance =
        "start = unfished, years = 2025..2035, replicates = 40, deviations = lognormal(0.5)";
    let output = run(&format!(
        "{DIVIDED_STOCK}{FLEETS}
        equilibrium e {{ target spr = 40%, {keep} }}
        yield_curve c {{ points = 5, {keep} }}
        projection shared {{ {chance}, hold effort = 1, {keep} }}
        projection solved {{ {chance}, hold landings = 50 t, {keep} }}"
    ))
    .exits(0);

    for case in [
        "request=e",
        "request=c point=3",
        "request=shared year=2035 statistic=mean",
        "request=solved year=2035 statistic=mean",
    ] {
        for (_, part) in parts {
            for name in catches {
                let by_age = output.values(&format!("{case} {part} quantity={name}_at_age"));
                let whole = output.value(&format!("{case} {part} quantity={name} age="));

                assert_eq!(by_age.len(), 10);
                assert_close(by_age.iter().sum(), whole, 1e-12);
            }
        }

        let youngest = output.value(&format!("{case} quantity=numbers_at_age age=0"));
        assert_close(
            youngest,
            output.value(&format!("{case} quantity=recruits")),
            1e-12,
        );
    }

    let of_e = |name: &str| output.values(&format!("request=e quantity={name}"));
    let all_fish = of_e("dead_catch_n")[0] / of_e("exploitation")[0];
    assert_close(of_e("numbers_at_age").iter().sum(), all_fish, 1e-12);
}

#[test]
fn one_age_serves_as_any_quantity() {
    let output = toy("equilibrium e { target trawl.f_at_age[age = 3] = 0.42 }
        projection p {
          years = 2025..2027
          hold landings_n = 10% * numbers_at_age[age = 3]
          let before = if year > 2025 then numbers_at_age[age = 3][year - 1] else 0 fish
          let doubled = at(effort = 2).f_at_age[age = 3]
          keep = [trawl.f_at_age[age = 4]]
        }
        expect e.effort = 2 within 1e-6%
        expect p.landings_n[2025] = 60 fish within 1e-6%
        expect p.before[2026] = 600 fish within 0 fish
        expect p.doubled[2027] = 0.42 within 1e-6%
        expect p.numbers_at_age[age = 4][2025] = 100 fish within 0 fish")
    .exits(0);

    assert_eq!(output.rows("request=p fleet=trawl").len(), 3);
    assert_eq!(output.rows("request=p fleet=trawl age=4").len(), 3);
    assert!(output.rows("quantity=numbers_at_age").is_empty());
}

#[test]
fn each_scenario_reports_the_ages_of_its_own_stock() {
    let output = run("stock s {
          ages = 2..4, natural_mortality = 0.2, weight = 1 kg, maturity = 1, plus_group = false
          recruitment = constant(1000 fish)
        }
        fleet net { selectivity = 1, f = 0.1 }
        scenario base {}
        scenario wide { set stock.ages = 1..6 }
        equilibrium e { target effort = 1, keep = [numbers_at_age] }")
    .exits(0);

    for (scenario, ages) in [("base", 2..=4), ("wide", 1..=6)] {
        let rows = output.rows(&format!("scenario={scenario}"));
        assert_eq!(rows.len(), ages.clone().count());

        for (years, age) in (0..).zip(ages) {
            let numbers = output.value(&format!("scenario={scenario} age={age}"));
            assert_close(numbers, 1000.0 * (-0.3 * f64::from(years)).exp(), 1e-9);
        }
    }
}

#[test]
fn only_a_file_that_asks_has_the_column() {
    let header = |rest: &str| toy(rest).stdout.lines().next().unwrap().to_owned();

    let one_age = header("equilibrium e { target effort = 1, let x = f_at_age[age = 2] }");
    assert!(one_age.starts_with("request,scenario,year,area,"));

    let all_ages = header("equilibrium e { target effort = 1, keep = [f_at_age] }");
    assert!(all_ages.starts_with("request,scenario,year,age,area,"));

    let unreachable = toy("equilibrium e { target landings = 99 t, keep = [f_at_age] }").exits(3);
    assert_eq!(unreachable.rows("status=unreachable age=").len(), 1);
}

#[test]
fn a_users_names_win() {
    let output = textbook(
        "let numbers_at_age = 7
        equilibrium global { maximize landings at one age, keep = [age, total.numbers_at_age] }
        equilibrium e {
          sweep age = [1, 5]
          target effort = 1
          let f_at_age = com.f_at_age[age = age] * numbers_at_age
          keep = [com.f_at_age]
        }
        expect e[age = 5].f_at_age = 0.7 within 1e-6%",
    )
    .exits(0);

    assert_eq!(output.value("request=e age=1 quantity=f_at_age"), 0.0);
    assert_close(
        output.value("request=e age=1 at_age=5 fleet=com"),
        0.1,
        1e-9,
    );

    // Every fish is taken at the best age.
    let best = output.value("request=global quantity=age");
    assert!(output.value(&format!("request=global at_age={best}")) > 1.0);
    assert!(output.value(&format!("request=global at_age={}", best + 1.0)) < 1e-100);
}

#[test]
fn another_stock_keeps_its_own_names_and_ages() {
    let other = TOY
        .replace("2..4", "1..3")
        .replace("[1000, 600, 100] fish", "numbers_at_age.low");
    let other = format!("let numbers_at_age = {{ low = [500, 300, 50] fish }}\n{other}");
    let main = format!(
        "{TOY}
        scenario base {{}}
        scenario low {{ use stock \"low.msy\" }}
        projection p {{ years = 2025..2025, hold effort = 1, keep = [numbers_at_age] }}"
    );

    let folder = Folder::new().file("low.msy", other).file("main.msy", main);
    let output = folder.msy(&["run", "main.msy", "--format", "csv"]).exits(0);

    assert_eq!(output.values("age=1"), [500.0]);
    assert_eq!(output.values("age=2"), [1000.0, 300.0]);
    assert_eq!(output.values("age=4"), [100.0]);
}

#[test]
fn tables_lay_ages_out() {
    let request = "projection p { years = 2025..2026, hold effort = 1, keep = [numbers_at_age] }";

    let default = printed(request);
    assert!(default.contains("year 2 3 4\n"), "{default}");
    assert!(default.contains("2025 1000 600 100\n"), "{default}");

    let declared = printed(&format!(
        "{request}
        table down {{ from = p, rows = age, value = numbers_at_age[2025], where = {{ age = 3..4 }} }}
        table one {{ from = p, rows = year, value = numbers_at_age[age = 3], digits = 0 }}
        plot curve {{ from = p, x = age, y = numbers_at_age }}"
    ));
    assert!(declared.contains("\n3 600\n4 100\n"), "{declared}");
    assert!(declared.contains("\n2025 600\n"), "{declared}");
}

#[test]
fn diff_matches_a_stored_result_age_by_age() {
    let source = format!(
        "{TOY} projection p {{ sweep age = [9], years = 2025..2025, hold effort = 1, keep = [numbers_at_age] }}"
    );
    let folder = Folder::new()
        .file("old.msy", &source)
        .file("new.msy", source.replace("600, 100]", "660, 101]"));
    folder
        .msy(&["run", "old.msy", "--out", "old.json"])
        .exits(0);

    let report = folder.msy(&["diff", "old.json", "new.msy"]).stdout;
    let rows = Vec::from_iter(
        report
            .lines()
            .filter(|line| line.contains("numbers_at_age")),
    );

    assert_eq!(rows.len(), 1, "{report}");
    assert!(
        rows[0].contains("age 3") && rows[0].contains("+10.00%"),
        "{report}"
    );
}
