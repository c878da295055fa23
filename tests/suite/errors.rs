//! One small file in `tests/errors/` for each mistake, with what `msy check` says of it in a snapshot beside it.
//!
//! After a change of wording, run `INSTA_UPDATE=always cargo test errors` and read the difference.

use std::path::PathBuf;
use std::process::Command;

use crate::support::{Output, project_path};

fn broken_files() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(project_path("tests/errors"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .filter(|path| path.extension().is_some_and(|extension| extension == "msy"))
        .collect();
    files.sort();
    files
}

#[test]
fn each_mistake_gets_its_message() {
    let folder = project_path("tests/errors");
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(folder.join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let files = broken_files();
    assert!(!files.is_empty());
    for path in files {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_msy"));
        let output = Output::of(
            command
                .current_dir(&folder)
                .arg("check")
                .arg(path.file_name().unwrap()),
        );
        assert_eq!(
            output.status,
            i32::from(!name.starts_with("warning_")),
            "{name}: {}",
            output.stderr
        );
        let message = if cfg!(windows) {
            output.stderr.replace("used\\", "used/")
        } else {
            output.stderr
        };
        settings.bind(|| insta::assert_snapshot!(name, message));
    }
}
