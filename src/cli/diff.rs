//! `msy diff`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::job::Job;
use super::recorder::Recorder;
use super::revision::Revision;
use super::{Exit, Failure, Outcome, destination, has_extension, output, terminal};
use crate::input::{self, Disk, Files};
use crate::report;
use crate::results::Results;

/// Show which assumptions changed between two versions, and what that did to the results
#[derive(clap::Args)]
#[command(
    override_usage = "msy diff [OPTIONS] <OLD> <NEW>\n       msy diff [OPTIONS] --rev <REV> <FILE>"
)]
pub struct Diff {
    /// The old .msy file, or results saved as .json; with --rev, the file to compare with its own past
    old: PathBuf,

    /// The new .msy file, or results saved as .json
    #[arg(required_unless_present = "rev", conflicts_with = "rev")]
    new: Option<PathBuf>,

    /// Take the old version, and all that it uses, from this git revision
    #[arg(long)]
    rev: Option<String>,

    /// Markdown suits a pull request [default: markdown where --out ends in .md, or else table]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    /// Write to this file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,

    #[command(flatten)]
    job: Job,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    #[value(alias = "md")]
    Markdown,
}

impl Diff {
    pub fn execute(self) -> Outcome {
        let disk = Recorder::new(Disk);
        let old = match &self.rev {
            Some(name) => self
                .results(&self.old, &Revision::find(name, &self.old)?)
                .inspect_err(|_| terminal::tell(&format!("At revision {name}:")))?,
            None => self.results(&self.old, &disk)?,
        };
        let new = self.results(self.new.as_ref().unwrap_or(&self.old), &disk)?;
        let named_as_markdown = self
            .out
            .as_ref()
            .is_some_and(|path| has_extension(path, "md"));
        let text = report::diff(
            &old,
            &new,
            self.format
                .map_or(named_as_markdown, |format| format == Format::Markdown),
        );
        match self.out.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => destination::spare_inputs(path, &disk)
                .and_then(|()| output::create(path, text.as_bytes(), true))?,
            None => output::print(&text)?,
        }
        Ok(Exit::Done)
    }

    fn results(&self, path: &Path, files: &dyn Files) -> Result<Results, Failure> {
        if !has_extension(path, "json") {
            return Ok(self.job.evaluate(&self.job.compile(path, files)?)?.results);
        }
        if self.job.changes_results() {
            return Err(Failure::usage(
                "--set and --only cannot act on saved results",
                "compare two .msy files instead",
            ));
        }
        let saved = files
            .read(path)
            .map_err(|error| error.to_string())
            .and_then(|bytes| input::decode(&bytes));
        let saved = saved.map_err(|reason| {
            Failure::input(format!("cannot read {}: {reason}", path.display()))
        })?;
        report::read_json(&saved.text)
            .map_err(|reason| Failure::input(format!("{} {reason}", path.display())))
    }
}
