//! `msy import`

use std::path::PathBuf;

use super::failure::{Exit, Failure, Outcome};
use super::{output, terminal};
use crate::diagnostic::{Diagnostic, Sources};
use crate::import;

/// Write a Stock Synthesis assessment as a .msy file that checks itself against the report
#[derive(clap::Args)]
pub struct Import {
    /// Report.sso, plain or gzipped, or its folder. Forecast-report.sso and wtatage.ss beside it
    /// are used too
    report: PathBuf,

    /// The .msy file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Import {
    pub fn execute(self) -> Outcome {
        if !self.force {
            output::refuse_to_overwrite(&self.out)?;
        }
        let reports = import::read(&self.report).map_err(Failure::of)?;
        let imported = import::import(&reports).map_err(Failure::of)?;
        output::create(&self.out, imported.text.as_bytes(), self.force)?;
        for note in &imported.notes {
            terminal::tell(&format!("Note: {note}"));
        }

        let file = self.out.display();
        if imported.misses.is_empty() {
            terminal::tell(&format!(
                "Wrote {file}. It reproduces the report: `msy run {file}` shows the checks."
            ));
            return Ok(Exit::Done);
        }

        let misses = imported.misses.join("; ");
        let failure =
            Diagnostic::failure(format!("{file} does not reproduce the report: {misses}"));
        let help = format!(
            "it was written, with this warning at its head; `msy run {file}` shows each check"
        );
        terminal::show(&[failure.help(help)], &Sources::default());
        Ok(Exit::Unmet)
    }
}
