//! `msy check`

use std::path::{Path, PathBuf};

use super::job::{self, Overrides};
use super::terminal::{self, counted};
use super::{Exit, Failure, Outcome};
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
        let exits: Vec<Exit> = self
            .files
            .iter()
            .map(|file| self.check(file).unwrap_or_else(Failure::show))
            .collect();
        let gravest = [Exit::BadInput, Exit::Unmet]
            .into_iter()
            .find(|exit| exits.contains(exit));

        Ok(gravest.unwrap_or(Exit::Done))
    }

    fn check(&self, file: &Path) -> Outcome {
        let compiled = job::compile(file, &self.overrides.set, &Disk)?;
        terminal::show(&compiled.warnings, &compiled.sources);

        let scenarios = counted(compiled.program.scenarios.len(), "scenario");
        let requests = counted(compiled.program.requests.len(), "request");
        terminal::tell(&format!(
            "{}: no errors ({scenarios}, {requests})",
            file.display()
        ));

        Ok(if self.strict && !compiled.warnings.is_empty() {
            Exit::Unmet
        } else {
            Exit::Done
        })
    }
}
