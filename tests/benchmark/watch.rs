//! From a save to new output, under `msy watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::process::{median, msy, scratch_folder};

pub fn report() {
    let folder = scratch_folder();
    let example = write_example(folder.path());

    let mut child = msy()
        .args(["watch", "shrimp_effort.msy"])
        .current_dir(&example)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("msy starts");
    let mut runs = BufReader::new(child.stderr.take().expect("a pipe"))
        .lines()
        .map_while(Result::ok)
        .filter(|line| line.starts_with("Run "));

    runs.next().expect("a first run");
    let times = time_saves(&example.join("stock.msy"), &mut runs);
    child.kill().and_then(|()| child.wait()).expect("msy stops");

    let longest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "\nWatch, from a save to new output: median {:.0} ms, longest {longest:.0} ms \
         (target 150 ms)",
        median(times)
    );
}

fn write_example(folder: &Path) -> PathBuf {
    let made = msy()
        .args(["new", "--example", "red_snapper"])
        .current_dir(folder)
        .output();
    assert!(
        made.is_ok_and(|made| made.status.success()),
        "msy writes its example"
    );

    folder.join("red_snapper")
}

/// In milliseconds. Each save changes the stock's steepness, so that every request is computed
/// again.
fn time_saves(path: &Path, runs: &mut impl Iterator<Item = String>) -> Vec<f64> {
    let stock = fs::read_to_string(path).expect("the stock");
    assert!(stock.contains("steepness = 0.99"));

    let mut times = Vec::new();
    for count in 1..=15 {
        let changed = stock.replace("steepness = 0.99", &format!("steepness = 0.990{count:02}"));
        std::thread::sleep(Duration::from_millis(200));

        let start = Instant::now();
        fs::write(path, changed).expect("a save");
        runs.next().expect("a run after a save");
        times.push(1e3 * start.elapsed().as_secs_f64());
    }
    times
}
