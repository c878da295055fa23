//! `msy import` on what it cannot import: exit 1, the cause named, and no file.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::import::{import, run_folder};
use crate::import_report::{Assessment, Curve};
use crate::support::{Folder, Output};

fn report() -> String {
    Assessment::default().report()
}

#[track_caller]
fn refused(report: impl AsRef<[u8]>) -> Output {
    let folder = Folder::new().file("run/Report.sso", report);
    let output = import(&folder).exits(1);
    assert!(!folder.path("stock.msy").exists());
    output
}

#[test]
fn each_unsupported_feature_is_named() {
    let report = report();
    for (plain, changed, cause) in [
        ("#V3.30.22.1", "#V3.23b", "version 3.23b"),
        ("N_seasons: 1", "N_seasons: 13", "13 seasons"),
        ("N_seasons: 1", "N_seasons: 4", "lengths of 4 seasons"),
        ("Function: 3", "Function: 11", "unknown stock-recruit curve"),
        ("Function: 3", "Function: 8", "parameters are missing"),
        ("\n1 1 1 1 1 2020 B", "\n1 2 1 1 2 2020 B", "lacks"),
        ("\n1 1 1 1 1 2020 B", "\n1 1 3 1 2 2020 B", "each sex"),
    ] {
        assert!(report.contains(plain), "{plain}");
        refused(report.replace(plain, changed)).says(cause);
    }
}

#[test]
fn more_growth_groups_than_the_limit_are_refused() {
    let platoons: String = (2..=61)
        .map(|platoon| format!("\n1 1 1 {platoon} {platoon} 2020 B 1 1 1 1 1 1 1 1 1"))
        .collect();
    let row = "\n1 1 1 1 1 2020 B";

    refused(report().replace(row, &(platoons + row))).says("61 growth groups");
}

#[test]
fn a_report_cut_anywhere_is_truncated() {
    let report = report();
    let end = report.rfind("Dynamic_Bzero").unwrap();
    for cut in (200..end).step_by(end / 12) {
        refused(&report[..cut]).says("truncated");
        refused(&report[..=report[..cut].rfind('\n').unwrap()]).says("truncated");
    }
}

#[test]
fn a_report_cut_within_its_last_tables_is_truncated() {
    refused(report().replace("Note: not worked out", "1 1 2019 0.7 0.5")).says("truncated");
    refused(report() + "\nSPR/YPR_Profile\nSPRloop Iter Fmult\n0 1 0.5\n").says("truncated");
}

#[test]
fn a_cut_gzip_stream_is_truncated() {
    refused([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 0x4b]).says("truncated");
}

#[test]
fn a_report_without_detailed_output_says_how_to_get_it() {
    let brief = report()
        .replace("Y AGE_SELEX", "N AGE_SELEX")
        .replace("\nAGE_SELEX", "\nOTHER");
    refused(brief)
        .says("was written without detailed output")
        .says("starter.ss");
    let old = Assessment {
        old_layout: true,
        ..Assessment::default()
    }
    .report();
    let without_numbers = old
        .lines()
        .filter(|line| !line.contains(" B ") && !line.contains(" M "));
    refused(without_numbers.collect::<Vec<_>>().join("\n"))
        .says("was written without detailed output");
}

#[test]
fn other_files_are_no_report() {
    let version_alone = format!("#V3.30.22.1\n{}", Assessment::default().forecast_report());
    for contents in [
        &b""[..],
        b"year,catch\n2020,15\n",
        &[0xff, 0xfe, 0, 1, 2],
        version_alone.as_bytes(),
    ] {
        refused(contents).says("not a Stock Synthesis report");
    }
    import(&Folder::new().file("run/starter.ss", ""))
        .exits(1)
        .says("no Report.sso");
    import(&Folder::new()).exits(1).says("cannot read");
}

#[test]
fn a_stale_fecundity_asks_for_the_wtatage_file() {
    refused(
        Assessment {
            empirical_weights: true,
            ..Assessment::default()
        }
        .report(),
    )
    .says("wtatage.ss");
}

#[test]
fn a_stock_that_the_language_rejects_is_not_written() {
    refused(report().replace("SR_BH_steep 0.7", "SR_BH_steep 0.1")).says("steepness");
}

#[test]
fn a_report_that_is_not_reproduced_is_written_with_a_warning_at_its_head() {
    let report = report();
    let stated = report
        .lines()
        .find(|line| line.starts_with("Dead_Catch_SPR"))
        .unwrap();
    let folder = run_folder(Assessment::default()).file(
        "run/Report.sso",
        report.replace(stated, "Dead_Catch_SPR 1 0"),
    );
    import(&folder).exits(3).says("does not reproduce");
    let text = std::fs::read_to_string(folder.path("stock.msy")).unwrap();
    assert!(
        text.split("\nstock ")
            .next()
            .unwrap()
            .contains("spr_target.dead_catch"),
        "{text}"
    );
}

/// Report.sso and Forecast-report.sso of stocks that between them reach every table.
static VARIED: LazyLock<[(String, String); 3]> = LazyLock::new(|| {
    let mixed = Assessment {
        sex_change: true,
        two_areas: true,
        new_limit: Some(2023),
        ..Assessment::default()
    };
    let old = Assessment {
        old_layout: true,
        curve: Curve::Ricker,
        fixed_recruits: Some(3000.0),
        ..Assessment::default()
    };
    let seasonal = Assessment {
        three_seasons: true,
        two_patterns: true,
        pope: true,
        ..mixed
    };
    [mixed, old, seasonal].map(|assessment| (assessment.report(), assessment.forecast_report()))
});

const DAMAGE: [&str; 11] = [
    "",
    "0",
    "-1",
    "2",
    "1e59",
    "1e-300",
    "nan",
    "_",
    "\n",
    "99999999999999999999",
    "é",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 72,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_damaged_report_is_refused_or_gives_a_sound_file(
        which in 0..3_usize,
        damage in prop::collection::vec((any::<Index>(), select(&DAMAGE[..])), 1..4),
    ) {
        let (report, forecast_report) = &VARIED[which];
        let mut words: Vec<&str> = report.split(' ').collect();
        for (place, word) in damage {
            *place.get_mut(&mut words) = word;
        }
        if let Ok(text) = msy::import_report(&words.join(" "), Some(forecast_report)) {
            let failed = msy::Program::from_text(&text).unwrap().run().failed();
            prop_assert_eq!(failed, text.contains("WARNING"));
        }
    }
}
