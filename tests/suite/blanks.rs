//! How reports show what has no value, or no scenario.

use crate::support::Folder;

fn printed(rest: &str, arguments: &[&str]) -> String {
    let source = format!("use \"textbook.msy\"\n{rest}");
    let folder = Folder::with_textbook().file("main.msy", source);

    let arguments = [&["run", "main.msy"], arguments].concat();
    folder.msy(&arguments).exits(0).stdout
}

#[test]
fn a_line_breaks_at_a_blank() {
    let count_lines = |value: &str, x: &str| {
        let source = format!(
            "projection p {{ years = 2025..2031, hold effort = 1, let abc = {value} }}
            plot chart {{ from = p, x = {x}, y = abc }}"
        );
        let svg = printed(&source, &["--only", "chart", "--format", "svg"]);

        svg.matches("<path").count()
    };

    for x in ["year", "ssb"] {
        let broken = count_lines("if year == 2028 then blank else landings", x);
        assert_eq!(broken, count_lines("landings", x) + 1);
    }
}

#[test]
fn a_network_that_weighs_every_scenario_has_its_table() {
    let text = printed(
        "scenario light {}
        scenario heavy { fix byc at effort = 3 }
        equilibrium e { target effort = 1, let bycatch = byc.effort }
        network n {
          from = e, outcomes = { bycatch = [0, 2, 4] }, priors = { w = { scenario = [70%, 30%] } }
        }",
        &["--format", "markdown"],
    );

    let share_in = |bin: &str| text.lines().find(|line| line.contains(bin)).expect(&text);
    assert!(share_in("0 to 2").contains("0.70"), "{text}");
    assert!(share_in("2 to 4").contains("0.30"), "{text}");
}

#[test]
fn a_let_named_like_a_newer_quantity_comes_first_in_the_default_chart() {
    let svg = printed(
        "projection p {
          years = 2025..2030, hold effort = 1
          let mean_f = 2 * f, let one = 1 * f, let two = 3 * f
        }",
        &["--format", "svg"],
    );

    assert!(svg.contains(">mean_f<") && !svg.contains(">two<"), "{svg}");
}
