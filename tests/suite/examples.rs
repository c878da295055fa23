//! The files of `examples/`. Their own `expect` lines hold the published values.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, Output, assert_close, project_path};

const TONNES_IN_A_MILLION_LB: f64 = 453.59237;

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    files.sort();
    files
}

/// Each file of `examples/`, by its path from the project's root.
fn example_files() -> Vec<String> {
    let relative = |path: &PathBuf| {
        path.strip_prefix(project_path(""))
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    };
    files_under(&project_path("examples"))
        .iter()
        .map(relative)
        .collect()
}

pub fn folder_with_examples() -> Folder {
    example_files().iter().fold(Folder::new(), |folder, name| {
        folder.file(name, fs::read(project_path(name)).unwrap())
    })
}

fn example(name: &str, options: &[&str]) -> Output {
    folder_with_examples()
        .msy(&[&["run", &format!("examples/{name}.msy")], options].concat())
        .exits(0)
}

#[track_caller]
fn assert_published(words: &str) {
    let page = fs::read_to_string(project_path("docs/published.md")).unwrap();
    assert!(
        page.contains(words),
        "docs/published.md should have: {words}"
    );
}

/// The rows of a source's table, below its header.
fn source_table(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(project_path(&format!(
        "examples/red_snapper/published/{name}.csv"
    )))
    .unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

#[test]
fn every_example_exits_0_within_100_columns_and_with_no_warning() {
    let folder = folder_with_examples();
    for name in example_files().iter().filter(|name| name.ends_with(".msy")) {
        // The reef fish study has its own test at full size.
        let smaller = if name.contains("reef_fish/") {
            &["--set", "runs=20"][..]
        } else {
            &[]
        };
        let Output {
            status,
            stdout,
            stderr,
        } = folder.msy(&[&["run", "--strict", name], smaller].concat());
        assert_eq!(status, 0, "{name}\n{stderr}");
        assert_eq!(
            stdout.lines().find(|line| line.chars().count() > 100),
            None,
            "{name}"
        );
    }
}

#[test]
fn every_example_is_in_the_canonical_layout() {
    folder_with_examples()
        .msy(&["fmt", "--check", "examples"])
        .exits(0);
}

#[test]
fn the_first_example_leads_with_table_3() {
    assert!(
        example("red_snapper/msy_methods", &[])
            .stdout
            .starts_with("Table 3.")
    );
}

#[test]
fn the_published_page_has_our_global_msy_beside_the_papers() {
    let output = example(
        "red_snapper/msy_methods",
        &["--only", "table_3", "--format", "csv"],
    );
    // Goethel et al., Table 3: the global MSY, and the yield and harvest rate of today's fleets at its SPR.
    for [steepness, age, spr, rate, fleets_yield, fleets_rate] in [
        ["1", "10", "0.24", "0.0097", "0.38", "0.0502"],
        ["0.85", "11", "0.29", "0.0088", "0.34", "0.0500"],
        ["0.7", "13", "0.38", "0.0073", "0.30", "0.0487"],
    ] {
        let ours = |request, quantity| {
            output.value(&format!(
                "request={request} steepness={steepness} quantity={quantity}"
            ))
        };
        let [our_age, our_spr, our_rate] =
            ["age", "spr", "exploitation"].map(|quantity| ours("global", quantity));
        assert_published(&format!(
            "| {steepness} | {age} | {our_age} | {spr} | {our_spr:.3} | {rate} | {our_rate:.4} |"
        ));
        let [our_yield, our_rate] =
            ["relative_yield", "exploitation"].map(|quantity| ours("at_global_spr", quantity));
        assert_published(&format!(
            "| {steepness} | {fleets_yield} | {our_yield:.2} | {fleets_rate} | {our_rate:.4} |"
        ));
    }
}

#[test]
fn the_published_page_has_our_abcs_beside_the_memos() {
    let (output, mut largest) = (
        example("red_snapper/shrimp_effort", &["--format", "csv"]),
        0.0_f64,
    );
    for row in source_table("shrimp_abc") {
        let abcs = output.values(&format!("request=rebuild year={} quantity=abc", row[0]));
        let mut line = format!("| {} |", row[0]);
        for (ours, memo) in abcs
            .iter()
            .map(|abc| abc / TONNES_IN_A_MILLION_LB)
            .zip(&row[1..])
        {
            line += &format!(" {ours:.1} ({memo}) |");
            largest = largest.max((ours - memo.parse::<f64>().unwrap()).abs());
        }
        assert_published(&format!("{line}\n"));
    }
    assert_published(&format!(
        "The largest difference is {largest:.2} million lb"
    ));
}

/// The normal quantile of 45% is from tables.
#[test]
fn the_control_rules_match_their_definitions_worked_by_hand() {
    let output = example("control_rules", &["--format", "csv"]);
    let of = |request: &str, quantity: &str| {
        output.value(&format!("request={request} year=2027 quantity={quantity}"))
    };
    let at_spr = |level: f64, quantity: &str| {
        output.value(&format!("request=limits level={level} quantity={quantity}"))
    };
    let buffer = (-0.125_661_346_855_f64 * 0.5 * (1.0 + 2.0 * 0.075)).exp();
    for (rule, limit, target) in [("pacific_40_10", 0.1, 0.4), ("pacific_25_5", 0.05, 0.25)] {
        let depletion = of(rule, "depletion");
        assert_close(of(rule, "abc"), buffer * of(rule, "ofl"), 1e-10);
        assert_close(
            of(rule, "acl"),
            of(rule, "abc") * (depletion - limit) / (target - limit) * target / depletion,
            1e-12,
        );
        assert_close(of(rule, "dead_catch"), of(rule, "acl"), 1e-9);
    }
    let b40 = at_spr(0.4, "ssb_at_mean_recruits");
    assert_close(
        of("alaska", "effort"),
        at_spr(0.4, "effort") * (of("alaska", "ssb") / b40 - 0.05) / 0.95,
        1e-9,
    );
    let msy = |quantity: &str| output.value(&format!("request=msy quantity={quantity}"));
    assert_close(
        of("ices", "effort"),
        msy("effort") * of("ices", "ssb") / (0.7 * msy("ssb")),
        1e-9,
    );
}

/// The example holds age 0 apart from the trawls. Here the stock really starts at age 1, with the recruits that
/// survive age 0. The two differ only by the directed fleets' trace of selectivity at age 0.
#[test]
fn the_age_1_model_is_a_stock_that_starts_at_age_1() {
    let stock = fs::read_to_string(project_path("examples/red_snapper/stock.msy")).unwrap();
    let mut lists = stock.split("= [\n");
    let mut older = lists
        .next()
        .unwrap()
        .replace("ages = 0..20", "ages = 1..20");
    lists.for_each(|list| older += &format!("= [\n{}", list.split_once(',').unwrap().1));
    let [east, west] = [(0.345636, 0.00694144), (0.654364, 0.153699)]
        .map(|(share, trawls): (f64, f64)| 163.212e6 * share * (-1.0 - trawls).exp());
    let question =
        "fix shrimp at effort = 40% }\n equilibrium e { scenarios = [cut], target spr = 30% }";
    let direct = format!(
        "{older}\n scenario cut {{ set stock.recruitment.r0 = {} fish
           set stock.recruit_share = {{ east = {east}, west = {west} }} / {}\n {question}",
        east + west,
        east + west
    );
    let example = format!(
        "use \"examples/red_snapper/models_2005.msy\"\n scenario cut extends model {{ {question}"
    );
    let folder = folder_with_examples()
        .file("direct.msy", direct)
        .file("example.msy", example);
    let direct = folder
        .msy(&["run", "direct.msy", "--format", "csv"])
        .exits(0);
    let example = folder
        .msy(&[
            "run",
            "example.msy",
            "--format",
            "csv",
            "--set",
            "first_age=1",
            "--set",
            "region=total",
        ])
        .exits(0);
    for quantity in ["effort", "landings", "ssb", "depletion"] {
        let filter = format!("quantity={quantity}");
        assert_close(example.value(&filter), direct.value(&filter), 1e-4);
    }
}
