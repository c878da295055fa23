//! The programs that `msy` is timed against. Neither comes with it, so each says when it is missing.

use std::fs;
use std::process::Command;

use crate::process::{Cost, cost, median_cost, median_of};
use crate::project_path;

pub fn stock_synthesis() -> Option<Cost> {
    let (Some(executable), Some(inputs)) = (
        std::env::var_os("SS3_EXECUTABLE"),
        std::env::var_os("SS3_INPUTS"),
    ) else {
        println!(
            "SS3: not measured. Set SS3_EXECUTABLE to the program and SS3_INPUTS to the folder of its input files."
        );
        return None;
    };
    let executable = fs::canonicalize(executable).expect("SS3_EXECUTABLE names a file");
    // It overwrites some of its inputs, so each run gets its own copy.
    let found = median_of(5, || {
        let folder = tempfile::tempdir().expect("a scratch folder");
        for file in fs::read_dir(&inputs)
            .expect("SS3_INPUTS names a folder")
            .flatten()
            .filter(|file| file.path().is_file())
        {
            fs::read(file.path())
                .and_then(|bytes| fs::write(folder.path().join(file.file_name()), bytes))
                .expect("a copy");
        }
        let cost = cost(
            Command::new(&executable)
                .arg("-nohess")
                .current_dir(folder.path()),
        );
        let forecast = fs::metadata(folder.path().join("Forecast-report.sso"));
        assert!(
            forecast.is_ok_and(|file| file.len() > 1000),
            "Stock Synthesis wrote no forecast"
        );
        cost
    });
    println!("SS3: {found}");
    Some(found)
}

pub fn numpy() -> Option<Cost> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    if !Command::new(&python)
        .args(["-c", "import numpy, scipy"])
        .output()
        .is_ok_and(|output| output.status.success())
    {
        println!("NumPy: not measured. Set PYTHON to an interpreter that has numpy and scipy.");
        return None;
    }
    let found = median_cost(
        3,
        Command::new(python).arg(project_path("tests/benchmark/reef_numpy.py")),
    );
    println!("NumPy: {found}");
    Some(found)
}
