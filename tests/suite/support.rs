//! Files and arguments in; output and exit status out.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// Divided in every way. A test may put further settings in place of its comment.
pub const DIVIDED_STOCK: &str = "
    stock hake {
      ages = 0..9, areas = [east, west], sexes = [female, male]
      seasons = { wet = 40%, dry = 60% }
      growth_groups = [slow, fast], recruit_group_share = { slow = 30%, fast = 70% }
      settlement_time = 0.5, spawning_time = 0.2
      natural_mortality = { female = 0.2, male = 0.3 }
      length = {
        slow = von_bertalanffy(linf = 60 cm, k = 0.2, t0 = -0.5)
        fast = von_bertalanffy(linf = 80 cm, k = 0.3, t0 = -0.5)
      }
      weight = allometric(a = 1e-5 kg, b = 3, per = 1 cm), maturity = knife_edge(age = 3)
      movement = { east = { west = 10% } }
      recruitment = beverton_holt(r0 = 1 million fish, steepness = 0.8)
      recruit_share = { east = 60%, west = 40% }
      mean_f_ages = 2..6, summary_age = 0
      # MORE
    }
";

/// A scratch folder that `msy` runs in.
pub struct Folder(TempDir);

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// One line of CSV output, by column.
pub type Row = HashMap<String, String>;

pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// Runs `source` with CSV output, beside a copy of `examples/textbook.msy`.
pub fn run(source: &str) -> Output {
    Folder::with_textbook()
        .file("main.msy", source)
        .msy(&["run", "main.msy", "--format", "csv"])
}

/// The same, with that stock used.
pub fn textbook(rest: &str) -> Output {
    run(&format!("use \"textbook.msy\"\n{rest}"))
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    let close = (actual - expected).abs() <= relative * expected.abs();
    assert!(
        close,
        "{actual} is not within a relative {relative:e} of {expected}"
    );
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with_textbook() -> Self {
        Self::new().file("textbook.msy", include_str!("../../examples/textbook.msy"))
    }

    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_msy"));
        command.current_dir(self.0.path());
        command
    }

    pub fn msy(&self, arguments: &[&str]) -> Output {
        Output::of(self.command().args(arguments))
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().expect("msy was killed"),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.stderr);
        self
    }

    /// Asserts that standard error holds `words`, wherever its lines were wrapped.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let unwrapped: Vec<_> = self
            .stderr
            .split_whitespace()
            .filter(|&word| word != "│")
            .collect();
        assert!(
            unwrapped.join(" ").contains(words),
            "no {words:?} in:\n{}",
            self.stderr
        );
        self
    }

    /// The CSV rows that match `column=value` pairs such as `"request=msy quantity=ssb"`.
    /// They are totals, unless the filter names an area or a fleet.
    pub fn rows(&self, filter: &str) -> Vec<Row> {
        let mut wanted = HashMap::from([("area", ""), ("fleet", "")]);
        wanted.extend(
            filter
                .split_whitespace()
                .map(|pair| pair.split_once('=').unwrap()),
        );
        let mut reader = csv::Reader::from_reader(self.stdout.as_bytes());
        let header = reader.headers().unwrap().clone();
        let place = |column: &str| header.iter().position(|name| name == column).expect(column);
        let wanted: Vec<_> = wanted
            .into_iter()
            .map(|(column, value)| (place(column), value))
            .collect();
        let records = reader.records().map(Result::unwrap);
        let matching = records.filter(|record| {
            wanted
                .iter()
                .all(|&(column, value)| &record[column] == value)
        });
        matching
            .map(|record| record.deserialize(Some(&header)).unwrap())
            .collect()
    }

    pub fn values(&self, filter: &str) -> Vec<f64> {
        self.rows(filter)
            .iter()
            .map(|row| row["value"].parse().expect(filter))
            .collect()
    }

    /// The value of the one row that matches.
    #[track_caller]
    pub fn value(&self, filter: &str) -> f64 {
        let values = self.values(filter);
        assert_eq!(values.len(), 1, "rows matching {filter}\n{}", self.stderr);
        values[0]
    }
}
