//! The programs that `msy` is timed against. Neither comes with it, so each says when it is
//! missing.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::process::{Cost, cost, median_cost, median_of, project_path, scratch_folder};

pub fn stock_synthesis() -> Option<Cost> {
    let Some((executable, inputs)) = env::var_os("SS3_EXECUTABLE").zip(env::var_os("SS3_INPUTS"))
    else {
        println!(
            "SS3: not measured. Set SS3_EXECUTABLE to the program and SS3_INPUTS to the folder of \
             its input files."
        );
        return None;
    };
    let executable = fs::canonicalize(executable).expect("SS3_EXECUTABLE names a file");

    let found = median_of(5, || run_stock_synthesis(&executable, inputs.as_ref()));
    println!("SS3: {found}");
    Some(found)
}

/// It overwrites some of its inputs, so each run gets its own copy.
fn run_stock_synthesis(executable: &Path, inputs: &Path) -> Cost {
    let folder = scratch_folder();
    let files = fs::read_dir(inputs).expect("SS3_INPUTS names a folder");
    for file in files.flatten().filter(|file| file.path().is_file()) {
        let bytes = fs::read(file.path()).expect("an input");
        fs::write(folder.path().join(file.file_name()), bytes).expect("a copy");
    }

    let cost = cost(Command::new(executable).arg("-nohess").current_dir(&folder));

    let forecast = fs::metadata(folder.path().join("Forecast-report.sso"));
    assert!(
        forecast.is_ok_and(|file| file.len() > 1000),
        "Stock Synthesis wrote no forecast"
    );
    cost
}

pub fn numpy() -> Option<Cost> {
    let python = env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let trial = Command::new(&python)
        .args(["-c", "import numpy, scipy"])
        .output();
    if !trial.is_ok_and(|output| output.status.success()) {
        println!("NumPy: not measured. Set PYTHON to an interpreter that has numpy and scipy.");
        return None;
    }

    let script = project_path("tests/benchmark/reef_numpy.py");
    let found = median_cost(3, Command::new(python).arg(script));
    println!("NumPy: {found}");
    Some(found)
}
