//! What `watch` keeps from one run to the next, and what it shows after each.

use std::time::{Duration, Instant};

use console::Term;

use super::server::Server;
use crate::cli::failure::Failure;
use crate::cli::job::Checked;
use crate::cli::output;
use crate::cli::run::Run;
use crate::cli::terminal::{self, counted};
use crate::eval::{Cache, Progress};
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
        match loaded.and_then(|checked| self.evaluate_and_show(&checked, progress)) {
            Err(failure) if !failure.is_closed_pipe() => self.show_error(failure),
            shown => shown,
        }
    }

    fn evaluate_and_show(&mut self, checked: &Checked, progress: &Progress) -> Result<(), Failure> {
        let started = Instant::now();
        let cache = Some(&mut self.cache);
        let Some(evaluation) = self
            .run
            .job
            .evaluate_until_cancelled(checked, progress, cache)?
        else {
            terminal::tell("A file changed; starting again.");
            return Ok(());
        };
        let mut status = work_done(&evaluation.computed, started.elapsed());

        self.clear_screen();
        self.run
            .deliver(checked, &evaluation, self.last_good.as_ref())?;
        self.serve(&evaluation.results)?;
        self.last_good = Some(evaluation.results);

        if let Some(path) = self.run.destination.file() {
            status += &format!("; wrote {}", path.display());
        }
        self.show_status(&status);
        Ok(())
    }

    fn serve(&mut self, results: &Results) -> Result<(), Failure> {
        let Some(server) = &mut self.server else {
            return Ok(());
        };

        let options = self.run.options(self.last_good.as_ref());
        let mut page = Vec::new();
        report::write(results, Format::Html, &options, &mut page)
            .map_err(|error| Failure::input(format!("cannot make the report: {error}")))?;

        server.show(String::from_utf8_lossy(&page).into_owned());
        Ok(())
    }

    fn show_error(&mut self, failure: Failure) -> Result<(), Failure> {
        self.clear_screen();

        let destination = &self.run.destination;
        if let Some(results) = &self.last_good
            && self.redraws
            && destination.is_on_screen()
        {
            output::print("STALE: these results are from before the error below.\n\n")?;
            destination.write(results, self.run.options(None))?;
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
        if self.redraws
            && let Some(server) = &self.server
        {
            terminal::tell(&server.address());
        }

        let file = self.run.file.display();
        terminal::tell(&format!("Watching {file}. Ctrl-C stops."));
    }
}

fn work_done(requests: &[String], time: Duration) -> String {
    let computed = match requests.len() {
        0 => return "nothing needed computing again".into(),
        1..=6 => requests.join(", "),
        count => counted(count, "request"),
    };

    format!("computed {computed} in {:.2} s", time.as_secs_f64())
}
