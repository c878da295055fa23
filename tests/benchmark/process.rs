//! The wall time and peak memory of a whole process.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fmt, fs};

use tempfile::TempDir;
use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub mebibytes: f64,
}

/// Two cells of a Markdown table.
impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "{:.1} ms | {:.0} MiB",
            1e3 * self.seconds,
            self.mebibytes
        )
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Output is written to a file, as a user's would be. A run that fails stops the benchmark: its
/// time would mean nothing.
pub fn cost(command: &mut Command) -> Cost {
    let output = tempfile::tempfile().expect("a scratch file");
    command
        .stdin(Stdio::null())
        .stdout(output)
        .stderr(Stdio::null());
    let start = Instant::now();
    let ended = command
        .spawn()
        .and_then(|child| child.wait4())
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let seconds = start.elapsed().as_secs_f64();

    let status = ended.status;
    assert!(status.success(), "{command:?} ended with {status}");

    let mebibytes = ended.rusage.maxrss as f64 / f64::from(1 << 20);
    Cost { seconds, mebibytes }
}

/// The median time and the greatest memory.
pub fn median_of(runs: usize, mut run: impl FnMut() -> Cost) -> Cost {
    let costs: Vec<Cost> = (0..runs).map(|_| run()).collect();

    Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        mebibytes: costs.iter().map(|cost| cost.mebibytes).fold(0.0, f64::max),
    }
}

pub fn median_cost(runs: usize, command: &mut Command) -> Cost {
    median_of(runs, || cost(command))
}

pub fn run_cost(file: &Path, runs: usize) -> Cost {
    median_cost(runs, &mut running(msy(), file))
}

/// Has a build of `msy` run a file.
pub fn running(mut command: Command, file: &Path) -> Command {
    command.arg("run").arg(file).args(["--format", "csv"]);

    // The NumPy baseline takes one of the example's two readings of M.
    if file.ends_with("spr_proxies.msy") {
        command.args(["--set", "m_over=\"mature\""]);
    }

    command
}

/// Of running a file with this text.
pub fn text_cost(text: &str, runs: usize) -> Cost {
    let folder = scratch_folder();
    let file = folder.path().join("main.msy");
    fs::write(&file, text).expect("a scratch file");

    run_cost(&file, runs)
}

pub fn msy() -> Command {
    Command::new(env!("CARGO_BIN_EXE_msy"))
}

pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn scratch_folder() -> TempDir {
    tempfile::tempdir().expect("a scratch folder")
}

/// Of a Markdown table.
pub fn print_heading(headings: &str) {
    let rule = " --- |".repeat(headings.split('|').count());
    println!("\n| {headings} |\n|{rule}");
}
