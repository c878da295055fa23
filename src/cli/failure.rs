//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::terminal;
use crate::diagnostic::{Diagnostic, Sources};

pub type Outcome = Result<Exit, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    BadInput = 1,
    BadUsage = 2,
    /// Results were written, but an answer was unreachable, an `expect` failed, or `--strict` met a
    /// warning.
    Unmet = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Failure {
    pub fn in_sources(diagnostics: Vec<Diagnostic>, sources: Sources) -> Self {
        Self {
            exit: Exit::BadInput,
            diagnostics,
            sources,
        }
    }

    /// For a diagnostic that points into no file.
    pub fn of(diagnostic: Diagnostic) -> Self {
        Self::in_sources(vec![diagnostic], Sources::default())
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::of(Diagnostic::error(message))
    }

    pub fn with_help(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::of(Diagnostic::error(message).help(help))
    }

    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            exit: Exit::BadUsage,
            ..Self::with_help(message, help)
        }
    }

    /// For `map_err`, which gives it the reason.
    pub fn unreadable<Reason: Display>(path: &Path) -> impl FnOnce(Reason) -> Self {
        move |reason| Self::input(format!("cannot read {}: {reason}", path.display()))
    }

    /// Whoever reads the output has seen enough, as `head` does.
    pub fn closed_pipe() -> Self {
        Self {
            exit: Exit::Done,
            ..Self::in_sources(Vec::new(), Sources::default())
        }
    }

    pub fn is_closed_pipe(&self) -> bool {
        self.exit == Exit::Done
    }

    pub fn no_thread(error: io::Error) -> Self {
        Self::input(format!("cannot start a thread: {error}"))
    }

    pub fn text(&self, colour: bool) -> String {
        terminal::render(&self.diagnostics, &self.sources, colour)
    }

    pub fn show(self) -> Exit {
        terminal::show(&self.diagnostics, &self.sources);
        self.exit
    }
}
