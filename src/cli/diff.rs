//! `msy diff`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::failure::{Exit, Failure, Outcome};
use super::job::Job;
use super::paths::{file_of, has_extension};
use super::recorder::Recorder;
use super::revision::Revision;
use super::{destination, output, terminal};
use crate::input::{self, Disk, Files};
use crate::report;
use crate::results::Results;

/// Show which assumptions changed between two versions, and what that did to the results
#[derive(clap::Args)]
#[command(
    override_usage = "msy diff [OPTIONS] <OLD> <NEW>\n       msy diff [OPTIONS] --rev <REV> <FILE>"
)]
pub struct Diff {
    /// The old .msy file, or results saved as .json; with --rev, the file to compare with its own
    /// past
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
            Some(name) => self.results_at_revision(name)?,
            None => self.results(&self.old, &disk)?,
        };
        let new = self.results(self.new.as_ref().unwrap_or(&self.old), &disk)?;

        let text = report::diff(&old, &new, self.is_markdown());
        if let Some(path) = file_of(self.out.as_deref()) {
            destination::refuse_if_input(path, &disk)?;
            output::create(path, text.as_bytes(), true)?;
        } else {
            output::print(&text)?;
        }

        Ok(Exit::Done)
    }

    fn is_markdown(&self) -> bool {
        match (self.format, &self.out) {
            (Some(format), _) => format == Format::Markdown,
            (None, Some(path)) => has_extension(path, "md"),
            (None, None) => false,
        }
    }

    fn results_at_revision(&self, name: &str) -> Result<Results, Failure> {
        let revision = Revision::find(name, &self.old)?;

        self.results(&self.old, &revision)
            .inspect_err(|_| terminal::tell(&format!("At revision {name}:")))
    }

    fn results(&self, path: &Path, files: &dyn Files) -> Result<Results, Failure> {
        if !has_extension(path, "json") {
            let checked = self.job.compile(path, files)?;
            return Ok(self.job.evaluate(&checked)?.results);
        }

        if self.job.changes_results() {
            return Err(Failure::usage(
                "--set and --only cannot act on saved results",
                "compare two .msy files instead",
            ));
        }
        saved_results(path, files)
    }
}

fn saved_results(path: &Path, files: &dyn Files) -> Result<Results, Failure> {
    let bytes = files.read(path).map_err(Failure::unreadable(path))?;
    let saved = input::decode(&bytes).map_err(Failure::unreadable(path))?;

    report::read_json(&saved.text)
        .map_err(|reason| Failure::input(format!("{} {reason}", path.display())))
}
