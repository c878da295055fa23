//! `msy check`

use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure, Outcome};
use super::job::{self, Overrides};
use super::terminal::{self, counted};
use crate::input::Disk;

/// Look for errors in files, without answering their requests
#[derive(clap::Args)]
pub struct Check {
    /// The .msy files
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    overrides: Overrides,

    /// Exit with 3 if there is a warning that its file does not accept
    #[arg(long)]
    strict: bool,
}

impl Check {
    pub fn execute(self) -> Outcome {
        let mut gravest = Exit::Done;
        for file in &self.files {
            match self.check(file).unwrap_or_else(Failure::show) {
                Exit::BadInput => gravest = Exit::BadInput,
                Exit::Unmet if gravest == Exit::Done => gravest = Exit::Unmet,
                _ => {}
            }
        }

        Ok(gravest)
    }

    fn check(&self, file: &Path) -> Outcome {
        let compiled = job::compile(file, &self.overrides.set, &Disk)?;
        terminal::show(&compiled.warnings, &compiled.sources);

        let file = file.display();
        let scenarios = counted(compiled.program.scenarios.len(), "scenario");
        let requests = counted(compiled.program.requests.len(), "request");
        terminal::tell(&format!("{file}: no errors ({scenarios}, {requests})"));

        if self.strict && !compiled.warnings.is_empty() {
            return Ok(Exit::Unmet);
        }
        Ok(Exit::Done)
    }
}
