//! `msy watch`. Each test waits for what the program says, and not for a time.

mod browser;
mod http;

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::Folder;

/// Only so that a broken program fails a test and does not hang it.
const PATIENCE: Duration = Duration::from_secs(60);

const MAIN: &str =
    "use \"parts/x.msy\"\ncalculation double { let y = 2 * x }\ncalculation fixed { let z = 7 }\n";

/// A child process that is stopped with the test, and the lines of one of its streams.
struct Running {
    child: Child,
    lines: Receiver<String>,
}

impl Running {
    fn new(child: Child, stream: impl Read + Send + 'static) -> Self {
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(stream)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    fn watch(folder: &Folder, options: &[&str]) -> Self {
        let mut command = folder.command();
        command
            .args(["watch", "main.msy"])
            .args(options)
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let stream = child.stderr.take().unwrap();
        Self::new(child, stream)
    }

    /// The rest of the next line that holds `words`.
    #[track_caller]
    fn after(&self, words: &str) -> String {
        loop {
            if let Some((_, rest)) = self
                .lines
                .recv_timeout(PATIENCE)
                .expect(words)
                .split_once(words)
            {
                return rest.into();
            }
        }
    }

    fn port_after(&self, words: &str) -> u16 {
        self.after(words)
            .trim_end_matches(['/', '.'])
            .parse()
            .unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn project() -> Folder {
    Folder::new()
        .file("main.msy", MAIN)
        .file("parts/x.msy", "let x = 1")
}

/// As most editors do.
fn save_by_renaming(folder: &Folder, name: &str, text: &str) {
    fs::write(folder.path("draft"), text).unwrap();
    fs::rename(folder.path("draft"), folder.path(name)).unwrap();
}

#[test]
fn a_save_recomputes_what_it_reaches_and_gives_the_results_of_a_fresh_run() {
    for options in [&["--out", "out.json"][..], &["--out", "out.json", "--poll"]] {
        let folder = project();
        let watch = Running::watch(&folder, options);
        assert!(watch.after("Run 1: ").starts_with("computed double, fixed"));
        for (run, x) in [(2, 5), (3, 6)] {
            save_by_renaming(&folder, "parts/x.msy", &format!("let x = {x}"));
            assert!(
                watch
                    .after(&format!("Run {run}: "))
                    .starts_with("computed double in")
            );
            let fresh = folder
                .msy(&["run", "main.msy", "--format", "json"])
                .exits(0)
                .stdout;
            assert_eq!(fs::read_to_string(folder.path("out.json")).unwrap(), fresh);
        }
    }
}

#[test]
fn a_save_of_another_stock_recomputes_only_its_scenario() {
    let textbook = include_str!("../../../examples/textbook.msy");
    let main = "use \"textbook.msy\"
        scenario base {}
        scenario low { use stock \"runs/low.msy\" }
        equilibrium ours { scenarios = [base], target spr = 40% }
        equilibrium theirs { scenarios = [low], target spr = 30% }";
    let folder = Folder::with_textbook()
        .file("main.msy", main)
        .file("runs/low.msy", textbook);

    let watch = Running::watch(&folder, &["--out", "out.json"]);
    watch.after("Run 1: ");
    save_by_renaming(&folder, "runs/low.msy", &textbook.replace("0.75", "0.6"));
    assert!(watch.after("Run 2: ").starts_with("computed theirs in"));

    let fresh = folder.msy(&["run", "main.msy", "--format", "json"]).stdout;
    assert_eq!(fs::read_to_string(folder.path("out.json")).unwrap(), fresh);
}

#[test]
fn an_error_keeps_the_last_results_and_a_missing_file_is_awaited() {
    let folder = project();
    let watch = Running::watch(&folder, &["--out", "out.csv"]);
    let written = || fs::read_to_string(folder.path("out.csv")).unwrap();
    watch.after("Run 1: ");
    save_by_renaming(&folder, "main.msy", &MAIN.replace("parts/", "later/"));
    assert!(watch.after("Run 2: ").contains("stale"));
    assert!(written().contains(",y,,2"));
    fs::create_dir(folder.path("later")).unwrap();
    save_by_renaming(&folder, "later/x.msy", "let x = 4");
    watch.after("Run 3: computed");
    assert!(written().contains(",y,,8"));
}

#[test]
fn a_save_cancels_a_long_run() {
    let long = "use \"textbook.msy\"\n\
        projection p { years = 2025..2200, hold landings = 100 t, replicates = 200_000\n\
        deviations = lognormal(sigma = 0.5), keep = [ssb] }";
    let folder = Folder::with_textbook().file("main.msy", "");
    let watch = Running::watch(&folder, &[]);
    watch.after("Run 1: ");
    // The long run says nothing as it starts, so it is saved anew until one has been cancelled.
    for attempt in 0..100 {
        save_by_renaming(&folder, "main.msy", &format!("{long} # {attempt}"));
        std::thread::sleep(Duration::from_millis(200));
        if watch
            .lines
            .try_iter()
            .any(|line| line.contains("starting again"))
        {
            save_by_renaming(&folder, "main.msy", "calculation quick { let y = 1 }");
            return drop(watch.after("Run 2: computed quick"));
        }
    }
    panic!("no run was cancelled");
}

#[test]
fn the_server_gives_only_the_report_and_only_to_this_computer() {
    let folder = project();
    let watch = Running::watch(&folder, &["--serve"]);
    let port = watch.port_after("http://127.0.0.1:");
    watch.after("Run 1: ");
    let get = |path: &str, host: &str| {
        http::request(port, &format!("GET {path}"), &format!("{host}:{port}"), "")
    };

    let (status, page) = get("/", "localhost");
    assert_eq!(status, 200);
    assert!(page.contains("double") && !page.contains("Stale:"));
    assert!(matches!(get("/", "localhost.test"), (403, page) if !page.contains("double")));
    assert_eq!(get("/main.msy", "127.0.0.1").0, 404);
    assert_eq!(http::request(port, "POST /", "localhost", "").0, 405);

    save_by_renaming(&folder, "parts/x.msy", "let x = <b>");
    watch.after("Run 2: ");
    let (_, page) = get("/", "127.0.0.1");
    assert!(page.contains("double") && page.contains("Stale:") && page.contains("&lt;b&gt;"));
}
