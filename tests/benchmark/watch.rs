//! From a save to new output, under `msy watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::msy;
use crate::process::median;

/// Each save changes the stock's steepness, so that every request is computed again.
pub fn report() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let made = msy()
        .args(["new", "--example", "red_snapper"])
        .current_dir(folder.path())
        .output();
    assert!(
        made.is_ok_and(|made| made.status.success()),
        "msy writes its example"
    );
    let folder = folder.path().join("red_snapper");
    let path = folder.join("stock.msy");
    let stock = fs::read_to_string(&path).expect("the stock");
    assert!(stock.contains("steepness = 0.99"));
    let mut command = msy();
    command
        .args(["watch", "shrimp_effort.msy"])
        .current_dir(&folder);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("msy starts");
    let lines = BufReader::new(child.stderr.take().expect("a pipe"))
        .lines()
        .map_while(Result::ok);
    let mut runs = lines.filter(|line| line.starts_with("Run "));
    runs.next().expect("a first run");
    let save = |count: u32| {
        std::thread::sleep(Duration::from_millis(200));
        let start = Instant::now();
        fs::write(
            &path,
            stock.replace("steepness = 0.99", &format!("steepness = 0.990{count:02}")),
        )
        .expect("a save");
        runs.next().expect("a run after a save");
        1e3 * start.elapsed().as_secs_f64()
    };
    let times: Vec<f64> = (1..=15).map(save).collect();
    child.kill().and_then(|()| child.wait()).expect("msy stops");
    let longest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "\nWatch, from a save to new output: median {:.0} ms, longest {longest:.0} ms (target 150 ms)",
        median(times)
    );
}
