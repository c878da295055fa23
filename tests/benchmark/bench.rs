//! Times whole `msy` processes beside their baselines, in one run: `cargo bench`. `docs/speed.md`
//! gives the method.

mod baselines;
mod earlier;
mod process;
mod scaling;
mod watch;

use std::{env, fs};

use process::{
    Cost, median_cost, msy, print_heading, project_path, run_cost, scratch_folder, text_cost,
};

fn main() {
    let parts: [(&str, fn()); 6] = [
        ("baselines", against_baselines),
        ("replicates", replicates_solved_one_by_one),
        ("earlier", earlier::report),
        ("import", import),
        ("watch", watch::report),
        ("scaling", scaling::report),
    ];
    let mut chosen: Vec<String> = env::args().skip(1).collect();
    chosen.retain(|argument| !argument.starts_with('-'));

    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            part();
        }
    }
}

struct Baseline {
    name: &'static str,
    cost: Option<Cost>,
}

fn against_baselines() {
    let ss3 = Baseline {
        name: "SS3",
        cost: baselines::stock_synthesis(),
    };
    let numpy = Baseline {
        name: "NumPy",
        cost: baselines::numpy(),
    };

    print_heading("work | time | peak memory | baseline | share of it | target");
    compare("tests/cases/assessment_forecast.msy", &ss3, 150.0, 25.0);
    compare("tests/cases/shrimp_effort.msy", &ss3, 100.0, 25.0);
    compare("tests/cases/isopleth.msy", &ss3, 8.0, 60.0);
    compare("examples/reef_fish/spr_proxies.msy", &numpy, 15.0, 100.0);
}

/// The target is to be this many `times` as fast as the baseline, within this many `mebibytes`.
fn compare(file: &str, baseline: &Baseline, times: f64, mebibytes: f64) {
    let cost = run_cost(&project_path(file), 21);
    let ratio = baseline.cost.map(|own| own.seconds / cost.seconds);

    let share = ratio.map_or("not measured".into(), |ratio| format!("1/{ratio:.0}"));
    let outcome = match ratio {
        Some(ratio) if ratio >= times && cost.mebibytes <= mebibytes => "met",
        Some(_) => "MISSED",
        None => "not judged",
    };

    let name = baseline.name;
    println!("| {file} | {cost} | {name} | {share} | 1/{times}, {mebibytes} MiB: {outcome} |");
}

fn replicates_solved_one_by_one() {
    let noise = "replicates = 20_000, deviations = lognormal(sigma = 0.6)";
    let shares = "allocate landings { commercial = 51%, recreational = 49% }";

    print_heading("20,000 runs of red snapper, 16 years | time | peak memory");
    time_projection(
        "replicates at a fixed effort",
        "",
        "hold effort = 1.6",
        noise,
    );
    time_projection(
        "replicates with a catch and shares",
        shares,
        "hold landings = 6000 t",
        noise,
    );
    time_projection(
        "replicates with a control rule and shares",
        shares,
        "hold landings = at(effort = 1.6).landings * pacific_rule(depletion)",
        noise,
    );
    time_projection(
        "the catch and shares as a sweep, not in lanes",
        shares,
        "hold landings = 6000 t + run * 1 kg",
        "sweep run = 1..20_000, pool = [run]",
    );
}

fn time_projection(name: &str, rules: &str, hold: &str, runs: &str) {
    let stock = project_path("tests/cases/red_snapper.msy");
    let text = format!(
        "use \"{}\"\n\
         scenario s {{ {rules} }}\n\
         projection p {{ years = 2017..2032, {hold}, {runs}, keep = [], \
         let end = last(depletion) }}\n",
        stock.display()
    );

    println!("| {name} | {} |", text_cost(&text, 5));
}

fn import() {
    let Some(report) = env::var_os("SS3_REPORT") else {
        return println!("\nImport: not measured. Set SS3_REPORT to a Report.sso.");
    };

    let folder = scratch_folder();
    let mut command = msy();
    command.arg("import").arg(&report).arg("--force");
    command.arg("--out").arg(folder.path().join("stock.msy"));
    let cost = median_cost(5, &mut command);

    let megabytes = fs::metadata(&report).map_or(0.0, |file| file.len() as f64 / 1e6);
    println!(
        "\nImport of a {megabytes:.1} MB report: {:.0} ms, {:.0} MiB",
        1e3 * cost.seconds,
        cost.mebibytes
    );
}
