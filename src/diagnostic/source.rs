//! The texts that were read.

use super::message::Diagnostic;
use super::span::{FileId, Span};
use super::warning::Warning;

#[derive(Clone, Debug)]
pub struct Source {
    /// The path as the user would write it.
    pub name: String,
    /// Decoded, with `\n` line ends.
    pub text: String,
    accepted: Vec<Acceptance>,
}

/// A statement at which a file accepts a kind of warning.
#[derive(Clone, Debug)]
struct Acceptance {
    statement: Span,
    kind: Warning,
}

#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.0.push(Source {
            name: name.into(),
            text: text.into(),
            accepted: Vec::new(),
        });
        FileId(self.0.len() - 1)
    }

    pub fn accept(&mut self, statement: Span, kind: Warning) {
        let acceptance = Acceptance { statement, kind };
        self.0[statement.file.0].accepted.push(acceptance);
    }

    /// A warning may be accepted at any of the places that it points to.
    pub fn accepts(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.labels.iter().any(|&(place, _)| {
            let mut accepted = self.get(place.file).accepted.iter();
            accepted.any(|own| diagnostic.kind == Some(own.kind) && own.statement.contains(place))
        })
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.0[file.0]
    }

    pub fn text(&self, span: Span) -> &str {
        let text = &self.get(span.file).text;
        text.get(span.start..span.end).unwrap_or_default()
    }

    /// Counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let bytes = self.get(span.file).text.bytes();
        bytes.take(span.start).filter(|&byte| byte == b'\n').count() + 1
    }
}
