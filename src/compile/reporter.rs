//! Collecting diagnostics, each once.

use std::collections::HashSet;

use crate::diagnostic::{Diagnostic, Severity, Sources, Span, Warning, nearest_name};
use crate::limits;

/// Stands for an error that is on record. Whatever depends on it is passed over in silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reported;

pub type Checked<T> = Result<T, Reported>;

#[derive(Clone)]
pub struct Reporter<'a> {
    sources: &'a Sources,
    diagnostics: Vec<Diagnostic>,
    seen: HashSet<(Option<Span>, String)>,
    errors: usize,
    warnings: usize,
}

pub fn error(message: impl Into<String>, span: Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).at(span, label)
}

pub fn warning(
    kind: Warning,
    message: impl Into<String>,
    span: Span,
    label: impl Into<String>,
) -> Diagnostic {
    Diagnostic::warning(kind, message).at(span, label)
}

/// Unlike `collect`, it goes on after an error, so that the later items are checked too.
pub fn each<T>(items: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut kept = Vec::new();
    let mut outcome = Ok(());

    for item in items {
        match item {
            Ok(item) => kept.push(item),
            Err(Reported) => outcome = Err(Reported),
        }
    }

    outcome.map(|()| kept)
}

/// The help for a name that is not among `known`: the nearest, or else a few of them.
pub fn suggestion<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
    plural: &str,
) -> String {
    let known: Vec<_> = known.into_iter().collect();
    match nearest_name(typed, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => format!("there are no {plural}"),
        None if known.len() > 30 => format!("the {plural} include {}", quoted(&known[..10], "and")),
        None => format!("the {plural} are {}", quoted(&known, "and")),
    }
}

/// "`a`, `b` and `c`"
pub fn quoted(names: &[&str], conjunction: &str) -> String {
    let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    joined(&names, conjunction)
}

pub fn joined(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

impl<'a> Reporter<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            diagnostics: Vec::new(),
            seen: HashSet::new(),
            errors: 0,
            warnings: 0,
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.report(error))
    }

    /// Unless the file accepts it.
    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.sources.accepts(&warning) {
            self.report(warning);
        }
    }

    /// A mistake that is met in many cases differs only in its numbers, and is kept the first time.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        let count = if diagnostic.severity == Severity::Error {
            &mut self.errors
        } else {
            &mut self.warnings
        };

        if *count > limits::DIAGNOSTICS {
            return Reported;
        }

        let place = diagnostic.labels.first().map(|&(span, _)| span);
        let wording = diagnostic.message.replace(is_part_of_a_number, "");
        if place.is_some() && !self.seen.insert((place, wording)) {
            return Reported;
        }

        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        }
        Reported
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// No further error would be shown, so there is no use in looking for one.
    pub fn is_full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    /// Those that have no place come last.
    pub fn in_order(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| {
            let place = diagnostic
                .labels
                .first()
                .map(|(span, _)| (span.file, span.start));
            (place.is_none(), place)
        });

        let limit = limits::DIAGNOSTICS;
        if self.warnings > limit {
            let message = format!("only {limit} warnings are shown");
            self.diagnostics
                .push(Diagnostic::new(Severity::Warning, message));
        }

        if self.errors > limit {
            let message = format!("only {limit} errors are shown");
            self.diagnostics.push(Diagnostic::error(message));
        }

        self.diagnostics
    }
}

fn is_part_of_a_number(letter: char) -> bool {
    letter.is_ascii_digit() || "-.,".contains(letter)
}
