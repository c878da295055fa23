//! A diagnostic, before it is drawn.

use serde::{Deserialize, Serialize};

use super::span::Span;
use super::warning::Warning;

/// How much a diagnostic matters, which also decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// The results stand, but the reader should know this.
    Warning,
    /// Results were produced, but an answer is unreachable or an `expect` missed.
    Failure,
    /// The input is wrong, and nothing was run.
    Error,
}

/// What is wrong, where, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Of a warning.
    pub kind: Option<Warning>,
    pub message: String,
    /// The first label is the main place. Labels may lie in different files.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            kind: None,
            message: message.into(),
            labels: Vec::new(),
            help: None,
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn failure(message: impl Into<String>) -> Self {
        Self::new(Severity::Failure, message)
    }

    pub fn warning(kind: Warning, message: impl Into<String>) -> Self {
        Self {
            kind: Some(kind),
            ..Self::new(Severity::Warning, message)
        }
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
