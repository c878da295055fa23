//! `msy import --draws`, on reports and chains made from `import_report`'s model.

mod chain;
mod reports;

use crate::support::{Folder, Output};

fn import(folder: &Folder, path: &str) -> Output {
    folder.msy(&["import", path, "--out", "stock.msy", "--draws", "draws.csv"])
}

/// The results of `requests` on the imported stock.
fn ask(folder: Folder, requests: &str) -> Output {
    folder
        .file("main.msy", format!("use \"stock.msy\"\n{requests}"))
        .msy(&["run", "main.msy", "--strict", "--format", "csv"])
        .exits(0)
}

#[track_caller]
fn refuses(folder: &Folder, path: &str, cause: &str) {
    import(folder, path).exits(1).says(cause);

    assert!(!folder.path("stock.msy").exists());
    assert!(!folder.path("draws.csv").exists());
}
