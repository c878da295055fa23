//! `msy run`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::destination::{self, Destination};
use super::failure::{Exit, Failure, Outcome};
use super::job::{Checked, Job};
use super::recorder::Recorder;
use super::terminal;
use crate::eval::Evaluation;
use crate::input::Disk;
use crate::report::Options;
use crate::results::Results;

/// Answer the requests of a file
#[derive(clap::Args)]
pub struct RunOnce {
    #[command(flatten)]
    run: Run,

    /// Exit with 3 if there is a warning that the file does not accept
    #[arg(long)]
    strict: bool,
}

// What `run` and `watch` share.
#[derive(clap::Args)]
pub struct Run {
    /// The .msy file
    pub file: PathBuf,

    #[command(flatten)]
    pub job: Job,

    #[command(flatten)]
    pub destination: Destination,
}

impl RunOnce {
    pub fn execute(self) -> Outcome {
        let Self { run, strict } = self;
        run.destination.check()?;

        let checked = run.load(&Recorder::new(Disk))?;
        run.job.start_workers(&checked.program);
        let evaluation = run.job.evaluate(&checked)?;

        // The process is about to end, and freeing these piece by piece would only add to its time.
        let checked = ManuallyDrop::new(checked);
        let evaluation = ManuallyDrop::new(evaluation);
        let results = &evaluation.results;

        match run.deliver(&checked, &evaluation, None) {
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ if results.failed() || (strict && !results.messages.is_empty()) => Ok(Exit::Unmet),
            _ => Ok(Exit::Done),
        }
    }
}

impl Run {
    pub fn load(&self, inputs: &Recorder<Disk>) -> Result<Checked, Failure> {
        let checked = self.job.compile(&self.file, inputs)?;
        if let Some(path) = self.destination.file() {
            destination::refuse_if_input(path, inputs)?;
        }

        Ok(checked)
    }

    pub fn options<'a>(&'a self, previous: Option<&'a Results>) -> Options<'a> {
        Options {
            detail: self.destination.detail,
            only: &self.job.only,
            previous,
            ..Options::default()
        }
    }

    /// The messages follow the results, so that a long table does not push them off the screen.
    pub fn deliver(
        &self,
        checked: &Checked,
        evaluation: &Evaluation,
        previous: Option<&Results>,
    ) -> Result<(), Failure> {
        let options = self.options(previous);
        let written = self.destination.write(&evaluation.results, options);

        let messages = [checked.warnings.as_slice(), &evaluation.diagnostics].concat();
        terminal::show(&messages, &checked.sources);
        if checked.program.requests.is_empty() {
            let file = self.file.display();
            let example = "equilibrium msy { maximize landings }";
            terminal::tell(&format!(
                "{file} has no requests. Add one, such as `{example}`."
            ));
        }

        written
    }
}
