//! This build against an earlier one. Their runs alternate, so that drift falls on both alike.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::process::{cost, median, msy, print_heading, project_path, running, scratch_folder};

const FILES: [&str; 6] = [
    "tests/cases/assessment_forecast.msy",
    "tests/cases/shrimp_effort.msy",
    "tests/cases/isopleth.msy",
    "examples/red_snapper/msy_methods.msy",
    "examples/control_rules.msy",
    "examples/reef_fish/spr_proxies.msy",
];
/// With 41, a ratio moves by 0.03 from run to run, which is most of what is allowed.
const PAIRS: usize = 301;

pub fn report() {
    let Some(earlier) = env::var_os("MSY_EARLIER") else {
        return println!("\nAn earlier build: not measured. Set MSY_EARLIER to its executable.");
    };

    let folder = scratch_folder();
    let earlier = copy(earlier.as_ref(), folder.path().join("earlier"));
    let present = copy(msy().get_program().as_ref(), folder.path().join("present"));

    print_heading("work | time over the earlier build's");

    for file in FILES {
        let mut before = running(Command::new(&earlier), &project_path(file));
        let mut now = running(Command::new(&present), &project_path(file));

        let ratios = (0..PAIRS).map(|_| cost(&mut now).seconds / cost(&mut before).seconds);
        println!("| {file} | {:.2} |", median(ratios.collect()));
    }
}

/// The same bytes take about 1 ms longer to load as the linker wrote them than as a copy.
fn copy(executable: &Path, to: PathBuf) -> PathBuf {
    fs::copy(executable, &to).expect("an executable to copy");
    to
}
