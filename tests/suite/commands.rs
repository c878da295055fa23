//! The command line: options, exit statuses and where output goes.

use std::fs;
use std::process::Stdio;

use crate::support::{Folder, Output};

const SUMS: &str =
    "let x = 2\ncalculation double { let y = 2 * x }\ncalculation triple { let z = 3 * x }\n";

fn sums() -> Folder {
    Folder::new().file("sums.msy", SUMS)
}

fn read(folder: &Folder, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(folder.path(name)).unwrap()).into_owned()
}

#[test]
fn only_and_set_choose_and_change_requests() {
    let output = sums()
        .msy(&[
            "run", "sums.msy", "--format", "csv", "--only", "TRIPLE", "--set", "x=5",
        ])
        .exits(0);
    assert_eq!(output.values(""), [15.0]);
    sums()
        .msy(&["run", "sums.msy", "--only", "tripel"])
        .exits(1)
        .says("did you mean `triple`?");
}

#[test]
fn wrong_usage_exits_with_2_and_wrong_input_with_1() {
    let folder = sums().file("broken.msy", "let x = (");
    for arguments in [
        &["run"][..],
        &["run", "sums.msy", "--set", "x"],
        &["run", "sums.msy", "--out", "a.doc"],
        &[],
    ] {
        assert_eq!(folder.msy(arguments).exits(2).stdout, "");
    }
    for command in ["run", "check", "explain", "fmt", "watch"] {
        folder
            .msy(&[command, "absent.msy"])
            .exits(1)
            .says("absent.msy");
    }
    let output = folder
        .msy(&["check", "broken.msy", "sums.msy"])
        .exits(1)
        .says("never closed")
        .says("no errors");
    assert!(!output.stderr.contains('\u{1b}'), "colour in a pipe");
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = sums();
    let starts = [
        ("a.CSV", "request,"),
        ("a.json", "{"),
        ("a.md", "#"),
        ("a.html", "<!DOCTYPE"),
        ("a.xlsx", "PK"),
    ];
    for (name, start) in starts {
        assert_eq!(
            folder
                .msy(&["run", "sums.msy", "--out", name])
                .exits(0)
                .stdout,
            ""
        );
        assert!(read(&folder, name).starts_with(start), "{name}");
    }
}

#[test]
fn a_failed_run_leaves_old_output_and_no_run_overwrites_its_input() {
    let source = "calculation c { let m = mean(column(\"data.csv\", name = \"m\")) }";
    let folder = Folder::new()
        .file("main.msy", source)
        .file("data.csv", "m\n1\n")
        .file("old.csv", "old");
    folder
        .msy(&["run", "main.msy", "--out", "./data.csv"])
        .exits(2)
        .says("is an input");
    folder
        .msy(&["run", "main.msy", "--out", "old.csv", "--set", "nothing=1"])
        .exits(1);
    folder
        .msy(&["run", "main.msy", "--out", "absent/new.csv"])
        .exits(1)
        .says("there is no folder absent");
    assert_eq!(
        [read(&folder, "data.csv"), read(&folder, "old.csv")],
        ["m\n1\n", "old"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn links_streams_and_full_disks_are_respected() {
    let folder = sums().file("log.txt", "earlier\n");
    std::os::unix::fs::symlink("real.csv", folder.path("link.csv")).unwrap();
    folder
        .msy(&["run", "sums.msy", "--out", "link.csv"])
        .exits(0);
    assert!(
        folder.path("link.csv").is_symlink() && read(&folder, "real.csv").starts_with("request,")
    );

    let appending = |path| fs::OpenOptions::new().append(true).open(path).unwrap();
    let arguments = ["run", "sums.msy", "--format", "csv", "--out", "/dev/stdout"];
    Output::of(
        folder
            .command()
            .args(arguments)
            .stdout(appending(folder.path("log.txt"))),
    )
    .exits(0);
    assert!(read(&folder, "log.txt").starts_with("earlier\nrequest,"));
    Output::of(
        folder
            .command()
            .args(&arguments[..4])
            .stdout(appending("/dev/full".into())),
    )
    .exits(1)
    .says("disk is full");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new().file("long.msy", "calculation c { sweep x = 1..2000, let y = x }");
    for arguments in [
        "run long.msy",
        "run long.msy --format csv",
        "run long.msy --format json",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Output::of(
            folder
                .command()
                .args(arguments.split(' '))
                .stdout(Stdio::from(writer)),
        );
        assert_eq!(output.exits(0).stderr, "", "{arguments}");
    }
}

#[test]
fn the_starter_runs_and_is_not_overwritten_unasked() {
    let folder = Folder::new();
    folder.msy(&["new"]).exits(0);
    assert_eq!(folder.msy(&["run", "starter.msy"]).exits(0).stderr, "");
    folder.msy(&["fmt", "--check"]).exits(0);
    let explanation = folder
        .msy(&["explain", "starter.msy", "--scenario", "even_split"])
        .exits(0)
        .stdout;
    assert!(
        explanation.contains("starter.msy:") && !explanation.contains("status_quo"),
        "{explanation}"
    );

    let folder = folder.file("starter.msy", "mine");
    folder.msy(&["new"]).exits(1).says("--force");
    assert_eq!(read(&folder, "starter.msy"), "mine");
    folder.msy(&["new", "--force"]).exits(0);
    folder.msy(&["check", "starter.msy"]).exits(0);
}

#[test]
fn charts_are_written_as_files() {
    let folder = Folder::new();
    folder.msy(&["new"]).exits(0);
    folder
        .msy(&[
            "run",
            "starter.msy",
            "--only",
            "advice",
            "--charts",
            "my charts",
        ])
        .exits(0);
    let chart = fs::read_dir(folder.path("my charts"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    assert!(fs::read_to_string(chart).unwrap().contains("<svg"));
}

#[test]
fn every_example_is_written_with_all_that_it_needs() {
    let names = Folder::new().msy(&["new", "--example"]).exits(0).stdout;
    assert!(names.contains("red_snapper/stock"));
    for name in names.lines() {
        let folder = Folder::new();
        folder.msy(&["new", "--example", name]).exits(0);
        folder.msy(&["check", &format!("{name}.msy")]).exits(0);
    }
    Folder::new()
        .msy(&["new", "--example", "texbook"])
        .exits(1)
        .says("did you mean `textbook`?");
}

#[test]
fn fmt_keeps_line_ends_and_encoding_and_spares_broken_files() {
    let folder = Folder::new()
        .file("a/old.msy", b"let  p\xeache=1 # \x93a\x94\r\nlet b=2")
        .file("broken.msy", "let  a = [");
    folder
        .msy(&["fmt", "--check", "a"])
        .exits(1)
        .says("old.msy is not formatted");
    folder.msy(&["fmt"]).exits(1).says("never closed");
    assert_eq!(
        fs::read(folder.path("a/old.msy")).unwrap(),
        b"let p\xeache = 1  # \x93a\x94\r\nlet b = 2\r\n"
    );
    assert_eq!(read(&folder, "broken.msy"), "let  a = [");
    folder.msy(&["fmt", "--check", "a"]).exits(0);
}

#[test]
fn diff_compares_saved_results_with_a_file() {
    let main = "use \"../common/x.msy\"\ncalculation c { let y = 1000 + x }";
    let folder = Folder::new()
        .file("work/main.msy", main)
        .file("common/x.msy", "let x = 111");
    folder
        .msy(&["run", "work/main.msy", "--out", "old.json"])
        .exits(0);

    let folder = folder.file("common/x.msy", "let x = 222");
    let text = folder
        .msy(&["diff", "old.json", "work/main.msy"])
        .exits(0)
        .stdout
        .replace(',', "");

    assert!(text.contains("1111") && text.contains("1222"), "{text}");
}

#[test]
fn diff_names_a_changed_cell_and_rules_that_changed_places() {
    let source = |rules: &str| {
        format!(
            "use \"textbook.msy\"\n let all_m = column(\"m.csv\", name = \"m\")\n scenario s {{ {rules} }}"
        )
    };
    let folder = Folder::with_textbook()
        .file("main.msy", source("fix com, scale directed"))
        .file(
            "m.csv",
            "name,max_age,m\nRed grouper,29,0.14\nGag,31,0.13\n",
        );
    folder
        .msy(&["run", "main.msy", "--out", "old.json"])
        .exits(0);
    let folder = folder.file("main.msy", source("scale directed, fix com"));
    let folder = folder.file(
        "m.csv",
        "name,max_age,m\nRed grouper,29,0.17\nGag,31,0.13\n",
    );
    let changes = folder
        .msy(&["diff", "old.json", "main.msy"])
        .exits(0)
        .stdout;
    let line = |words: &str| {
        changes
            .lines()
            .find(|line| line.contains(words))
            .unwrap_or_else(|| panic!("{changes}"))
    };
    assert!(
        line("Red grouper").contains("0.14") && line("Red grouper").contains("0.17"),
        "{changes}"
    );
    assert!(
        line("order of rules").contains("fix com") && !changes.contains("Gag"),
        "{changes}"
    );
}

#[test]
fn a_column_of_percentages_does_not_pass_for_plain_numbers() {
    let folder = Folder::new().file("m.csv", "name,M (%)\nGag,30\n");
    let folder = folder.file(
        "main.msy",
        "calculation c { sweep row = rows(\"m.csv\"), let rate = row.m }",
    );
    folder.msy(&["run", "main.msy"]).exits(1).says("m_percent");
}
