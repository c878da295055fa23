//! The texts that were read, and places in them.

use super::{Diagnostic, Warning};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(usize);

/// A range of bytes in the decoded text of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, later: Span) -> Span {
        Span {
            end: later.end,
            ..self
        }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    /// The path as the user would write it.
    pub name: String,
    /// Decoded, with `\n` line ends.
    pub text: String,
    /// The statements at which the file accepts a kind of warning.
    accepted: Vec<(Span, Warning)>,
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
        self.0[statement.file.0].accepted.push((statement, kind));
    }

    /// A warning may be accepted at any of the places that it points to.
    pub fn accepts(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.labels.iter().any(|&(place, _)| {
            let mut accepted = self.get(place.file).accepted.iter();
            accepted.any(|&(statement, kind)| {
                diagnostic.kind == Some(kind) && statement.contains(place)
            })
        })
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.0[file.0]
    }

    pub fn text(&self, span: Span) -> &str {
        self.get(span.file)
            .text
            .get(span.start..span.end)
            .unwrap_or_default()
    }

    /// Counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let bytes = self.get(span.file).text.bytes();
        bytes.take(span.start).filter(|&byte| byte == b'\n').count() + 1
    }
}
