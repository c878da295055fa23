//! This build against an earlier one. Their runs alternate, so that drift falls on both alike.

use std::env;
use std::process::Command;

use crate::process::{cost, median, msy, print_heading, project_path, running};

const FILES: [&str; 6] = [
    "tests/cases/assessment_forecast.msy",
    "tests/cases/shrimp_effort.msy",
    "tests/cases/isopleth.msy",
    "examples/red_snapper/msy_methods.msy",
    "examples/control_rules.msy",
    "examples/reef_fish/spr_proxies.msy",
];
const PAIRS: usize = 41;

pub fn report() {
    let Some(earlier) = env::var_os("MSY_EARLIER") else {
        return println!("\nAn earlier build: not measured. Set MSY_EARLIER to its executable.");
    };

    print_heading("work | time over the earlier build's");

    for file in FILES {
        let mut before = running(Command::new(&earlier), &project_path(file));
        let mut now = running(msy(), &project_path(file));

        let ratios = (0..PAIRS).map(|_| cost(&mut now).seconds / cost(&mut before).seconds);
        println!("| {file} | {:.2} |", median(ratios.collect()));
    }
}
