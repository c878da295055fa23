//! The files that `msy import` reads and writes.

use crate::import::{import, imported, run, run_folder, stock_text};
use crate::import_advice::{advised, west_coast};
use crate::import_report::{Assessment, Curve};
use crate::support::{Folder, project_path};

#[test]
fn files_with_carriage_returns_alone_give_the_same_stock() {
    let assessment = Assessment {
        empirical_weights: true,
        ..Assessment::default()
    };
    let folder = Folder::new()
        .file("run/Report.sso", assessment.report().replace('\n', "\r"))
        .file(
            "run/Forecast-report.sso",
            assessment.forecast_report().replace('\n', "\r"),
        )
        .file("run/wtatage.ss", assessment.wtatage().replace('\n', "\r"));

    import(&folder).exits(0);
    assert_eq!(stock_text(&folder), stock_text(&imported(assessment)));
}

#[test]
fn a_gzipped_report_with_windows_line_ends_gives_the_same_stock() {
    use std::io::Write;
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer
        .write_all(
            Assessment::default()
                .report()
                .replace('\n', " \r\n")
                .as_bytes(),
        )
        .unwrap();
    let folder = Folder::new()
        .file("run/report.sso.gz", packer.finish().unwrap())
        .file(
            "run/FORECAST-REPORT.SSO",
            Assessment::default().forecast_report(),
        );
    folder
        .msy(&["import", "run/report.sso.gz", "--out", "stock.msy"])
        .exits(0);
    let body = |text: String| text.split_once("\nstock ").unwrap().1.to_owned();
    assert_eq!(
        body(stock_text(&folder)),
        body(stock_text(&imported(Assessment::default())))
    );
}

#[test]
fn the_forecast_report_of_another_run_is_not_used() {
    let other = Assessment {
        curve: Curve::Ricker,
        ..Assessment::default()
    }
    .forecast_report();
    let folder = run_folder(Assessment::default()).file("run/Forecast-report.sso", other);
    import(&folder)
        .exits(0)
        .says("from another run")
        .says("`spr_target` is left out");
    assert!(
        run(&folder, "stock.msy")
            .exits(0)
            .rows("request=spr_target")
            .is_empty()
    );
}

#[test]
fn illegal_fleet_names_are_mended_and_named() {
    let report = Assessment::default()
        .report()
        .replace("hooks", "1-Hook&Line")
        .replace("trawl", "Discards");
    let folder = run_folder(Assessment::default()).file("run/Report.sso", report);
    import(&folder)
        .exits(0)
        .says("1-Hook&Line is fleet_1_Hook_Line, Discards is fleet_Discards");
    run(&folder, "stock.msy").exits(0);
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let folder = run_folder(Assessment::default()).file("stock.msy", "# mine\n");
    import(&folder).exits(1).says("--force");
    assert_eq!(stock_text(&folder), "# mine\n");
    folder
        .msy(&["import", "run", "--out", "stock.msy", "--force"])
        .exits(0);
    folder.msy(&["fmt", "--check", "stock.msy"]).exits(0);
    assert!(
        stock_text(&folder)
            .starts_with("# Imported from run/Report.sso, written by Stock Synthesis 3.30.22.1.")
    );
}

/// Set `UPDATE_EXAMPLES` to write them again.
#[test]
fn the_example_report_and_its_import_are_current() {
    let folder = advised(west_coast());
    for name in [
        "run/Report.sso",
        "run/Forecast-report.sso",
        "stock.msy",
        "advice.msy",
    ] {
        let (fresh, kept) = (
            std::fs::read_to_string(folder.path(name)).unwrap(),
            project_path("examples/import").join(name),
        );
        if std::env::var_os("UPDATE_EXAMPLES").is_some() {
            std::fs::write(&kept, &fresh).unwrap();
        }
        assert_eq!(
            std::fs::read_to_string(kept).unwrap().replace('\r', ""),
            fresh,
            "{name}"
        );
    }
}
