//! The place where a statement or a value stops making sense, and the tokens around it.

use std::ops::Range;

use pest::error::{Error, ErrorVariant, InputLocation};

use crate::diagnostic::Span;
use crate::syntax::grammar::Rule;
use crate::syntax::reader::Reader;
use crate::syntax::words::{self, Token};

pub struct Mistake<'a> {
    pub reader: &'a Reader<'a>,
    pub statement: &'a str,
    /// Of the statement, in the file.
    pub start: usize,
    /// The statement before the mistake, and from it on.
    pub before: &'a str,
    pub after: &'a str,
    wanted: &'a [Rule],
}

impl<'a> Mistake<'a> {
    pub fn new(reader: &'a Reader<'a>, range: Range<usize>, error: &'a Error<Rule>) -> Self {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let statement = &reader.plain[range.clone()];
        let after = statement[offset..].trim_start_matches(' ');

        let wanted = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
            ErrorVariant::CustomError { .. } => &[],
        };

        Self {
            reader,
            statement,
            start: range.start,
            before: &statement[..statement.len() - after.len()],
            after,
            wanted,
        }
    }

    /// In the file.
    pub fn position(&self) -> usize {
        self.start + self.before.len()
    }

    /// Whether the grammar would have taken this here.
    pub fn wants(&self, rule: Rule) -> bool {
        self.wanted.contains(&rule)
    }

    /// Empty at the end of a line.
    pub fn found(&self) -> Token<'a> {
        let [next] = words::first_tokens(self.after);

        Token {
            text: if next.offset == 0 { next.text } else { "" },
            offset: self.before.len(),
        }
    }

    /// The token `back` places before the mistake, counted from 1.
    pub fn earlier(&self, back: usize) -> Token<'a> {
        let index = words::tokens(self.before).count().checked_sub(back);

        index
            .and_then(|index| words::tokens(self.before).nth(index))
            .unwrap_or_default()
    }

    /// Of a token of the statement.
    pub fn span(&self, token: Token) -> Span {
        let start = self.start + token.offset;
        self.reader.span_of(start..start + token.text.len())
    }
}
