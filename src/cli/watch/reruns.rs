//! What `watch` keeps from one run to the next, and what it shows after each.

use std::time::Instant;

use console::Term;

use super::server::Server;
use crate::cli::job::Checked;
use crate::cli::run::Run;
use crate::cli::terminal::{self, counted};
use crate::cli::{Failure, output};
use crate::eval::{Cache, Evaluation, Progress};
use crate::report::{self, Format};
use crate::results::Results;

pub struct Reruns<'a> {
    pub run: &'a Run,
    server: Option<Server>,
    cache: Cache,
    last_good: Option<Results>,
    runs: usize,
    /// Whether each run replaces the last on the screen. In a pipe they follow one another.
    redraws: bool,
}

impl<'a> Reruns<'a> {
    pub fn new(run: &'a Run, server: Option<Server>) -> Self {
        let redraws =
            Term::stdout().is_term() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        if let Some(server) = &server {
            terminal::tell(&server.address());
        }
        Self {
            run,
            server,
            cache: Cache::default(),
            last_good: None,
            runs: 0,
            redraws,
        }
    }

    /// Fails only where there is no reader left.
    pub fn finish(
        &mut self,
        loaded: Result<Checked, Failure>,
        progress: &Progress,
    ) -> Result<(), Failure> {
        let started = Instant::now();
        let shown = loaded.and_then(|checked| {
            match self.run.job.evaluate_until_cancelled(
                &checked,
                progress,
                Some(&mut self.cache),
            )? {
                Some(evaluation) => self.show_results(&checked, evaluation, started),
                None => {
                    terminal::tell("A file changed; starting again.");
                    Ok(())
                }
            }
        });
        match shown {
            Err(failure) if !failure.is_closed_pipe() => self.show_error(failure),
            shown => shown,
        }
    }

    fn show_results(
        &mut self,
        checked: &Checked,
        evaluation: Evaluation,
        started: Instant,
    ) -> Result<(), Failure> {
        let seconds = started.elapsed().as_secs_f64();
        self.clear_screen();
        self.run
            .deliver(checked, &evaluation, self.last_good.as_ref())?;
        if let Some(server) = &mut self.server {
            let mut page = Vec::new();
            report::write(
                &evaluation.results,
                Format::Html,
                &self.run.options(self.last_good.as_ref()),
                &mut page,
            )
            .map_err(|error| Failure::input(format!("cannot make the report: {error}")))?;
            server.show(String::from_utf8_lossy(&page).into_owned());
        }
        let work = match evaluation.computed.as_slice() {
            [] => "nothing needed computing again".into(),
            names if names.len() > 6 => format!(
                "computed {} in {seconds:.2} s",
                counted(names.len(), "request")
            ),
            names => format!("computed {} in {seconds:.2} s", names.join(", ")),
        };
        let file = self
            .run
            .destination
            .file()
            .map(|path| format!("; wrote {}", path.display()));
        self.last_good = Some(evaluation.results);
        self.show_status(&format!("{work}{}", file.unwrap_or_default()));
        Ok(())
    }

    fn show_error(&mut self, failure: Failure) -> Result<(), Failure> {
        self.clear_screen();
        if let Some(results) = &self.last_good
            && self.redraws
            && self.run.destination.is_on_screen()
        {
            output::print("STALE: these results are from before the error below.\n\n")?;
            self.run
                .destination
                .write(results, self.run.options(None))?;
        }
        if let Some(server) = &self.server {
            server.show_error(&failure.text(false));
        }
        failure.show();
        self.show_status(match self.last_good {
            Some(_) => "failed, so the last results are stale",
            None => "failed, and there are no results yet",
        });
        Ok(())
    }

    fn clear_screen(&self) {
        if self.redraws {
            let _ = Term::stdout().clear_screen();
        }
    }

    fn show_status(&mut self, outcome: &str) {
        self.runs += 1;
        terminal::tell(&format!("\nRun {}: {outcome}.", self.runs));
        if let Some(server) = self.server.as_ref().filter(|_| self.redraws) {
            terminal::tell(&server.address());
        }
        terminal::tell(&format!(
            "Watching {}. Ctrl-C stops.",
            self.run.file.display()
        ));
    }
}
