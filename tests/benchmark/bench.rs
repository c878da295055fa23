//! Times whole `msy` processes beside their baselines, in one run: `cargo bench`. `docs/speed.md` gives the method.

mod baselines;
mod process;
mod scaling;
mod watch;

use std::path::{Path, PathBuf};
use std::process::Command;

use process::{Cost, median_cost};

fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn msy() -> Command {
    Command::new(env!("CARGO_BIN_EXE_msy"))
}

fn run_cost(file: &Path, runs: usize) -> Cost {
    // The NumPy baseline takes one of the example's two readings of M.
    let pins = if file.ends_with("spr_proxies.msy") {
        &["--set", "m_over=mature"][..]
    } else {
        &[]
    };

    median_cost(
        runs,
        msy()
            .arg("run")
            .arg(file)
            .args(["--format", "csv"])
            .args(pins),
    )
}

fn against_baselines() {
    let (stock_synthesis, numpy) = (baselines::stock_synthesis(), baselines::numpy());
    println!(
        "\n| work | time | peak memory | baseline | share of it | target |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (file, name, baseline, times, mebibytes) in [
        (
            "tests/cases/assessment_forecast.msy",
            "SS3",
            stock_synthesis,
            150.0,
            25.0,
        ),
        (
            "tests/cases/shrimp_effort.msy",
            "SS3",
            stock_synthesis,
            100.0,
            25.0,
        ),
        (
            "tests/cases/isopleth.msy",
            "SS3",
            stock_synthesis,
            8.0,
            60.0,
        ),
        (
            "examples/reef_fish/spr_proxies.msy",
            "NumPy",
            numpy,
            15.0,
            100.0,
        ),
    ] {
        let cost = run_cost(&project_path(file), 21);
        let (share, outcome) = match baseline.map(|baseline| baseline.seconds / cost.seconds) {
            Some(ratio) => (
                format!("1/{ratio:.0}"),
                if ratio >= times && cost.mebibytes <= mebibytes {
                    "met"
                } else {
                    "MISSED"
                },
            ),
            None => ("not measured".to_owned(), "not judged"),
        };
        println!("| {file} | {cost} | {name} | {share} | 1/{times}, {mebibytes} MiB: {outcome} |");
    }
}

fn replicates_solved_one_by_one() {
    println!(
        "\n| 20,000 runs of red snapper, 16 years | time | peak memory |\n| --- | --- | --- |"
    );
    let folder = tempfile::tempdir().expect("a scratch folder");
    let stock = project_path("tests/cases/red_snapper.msy")
        .display()
        .to_string();
    let noise = "replicates = 20_000, deviations = lognormal(sigma = 0.6)";
    let shares = "allocate landings { commercial = 51%, recreational = 49% }";
    let control_rule = "hold landings = at(effort = 1.6).landings * pacific_rule(depletion)";
    for (name, rules, hold, runs) in [
        (
            "replicates at a fixed effort",
            "",
            "hold effort = 1.6",
            noise,
        ),
        (
            "replicates with a catch and shares",
            shares,
            "hold landings = 6000 t",
            noise,
        ),
        (
            "replicates with a control rule and shares",
            shares,
            control_rule,
            noise,
        ),
        (
            "the catch and shares as a sweep, not in lanes",
            shares,
            "hold landings = 6000 t + run * 1 kg",
            "sweep run = 1..20_000, pool = [run]",
        ),
    ] {
        let file = folder.path().join("main.msy");
        let request = format!(
            "projection p {{ years = 2017..2032, {hold}, {runs}, keep = [], let end = last(depletion) }}"
        );
        std::fs::write(
            &file,
            format!("use \"{stock}\"\nscenario s {{ {rules} }}\n{request}\n"),
        )
        .expect("a scratch file");
        println!("| {name} | {} |", run_cost(&file, 5));
    }
}

fn import() {
    let Some(report) = std::env::var_os("SS3_REPORT") else {
        return println!("\nImport: not measured. Set SS3_REPORT to a Report.sso.");
    };
    let folder = tempfile::tempdir().expect("a scratch folder");
    let cost = median_cost(
        5,
        msy()
            .arg("import")
            .arg(&report)
            .arg("--force")
            .arg("--out")
            .arg(folder.path().join("stock.msy")),
    );
    let megabytes = std::fs::metadata(&report).map_or(0.0, |file| file.len() as f64 / 1e6);
    println!(
        "\nImport of a {megabytes:.1} MB report: {:.0} ms, {:.0} MiB",
        1e3 * cost.seconds,
        cost.mebibytes
    );
}

fn main() {
    let parts: [(&str, fn()); 5] = [
        ("baselines", against_baselines),
        ("replicates", replicates_solved_one_by_one),
        ("import", import),
        ("watch", watch::report),
        ("scaling", scaling::report),
    ];
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    parts
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|choice| choice == name))
        .for_each(|(_, part)| part());
}
