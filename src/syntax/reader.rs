//! The state of turning the grammar's pairs into the tree.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::commas;
use super::grammar::{Pair, Pairs, Rule, next};
use super::tree::{Expression, ExpressionKind, Name};
use crate::diagnostic::{Diagnostic, FileId, Span};
use crate::limits;

pub struct Reader<'a> {
    file: FileId,
    source: &'a str,
    pub plain: &'a str,
    pub errors: Vec<Diagnostic>,
    /// An upper bound on the operators that stand above the expression being read.
    pub depth: usize,
    /// There, `value in YEAR` means `value[YEAR]`.
    pub in_table_or_plot: bool,
}

impl<'a> Reader<'a> {
    pub fn new(file: FileId, source: &'a str, plain: &'a str, errors: Vec<Diagnostic>) -> Self {
        Self {
            file,
            source,
            plain,
            errors,
            depth: 0,
            in_table_or_plot: false,
        }
    }

    pub fn span_of(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    /// Without the blanks that a rule takes in when its optional last part is absent.
    pub fn span(&self, pair: &Pair) -> Span {
        let start = pair.as_span().start();
        self.span_of(start..start + pair.as_str().trim_ascii_end().len())
    }

    pub fn written(&self, span: Span) -> &str {
        &self.source[span.start..span.end]
    }

    /// An accent may be saved as part of its letter or after it; both spell the same name.
    pub fn name_at(&self, span: Span) -> Name {
        let written = self.written(span);
        let text: String = if written.is_ascii() {
            written.into()
        } else {
            written.nfc().collect()
        };
        Name {
            key: text.to_lowercase(),
            text,
            span,
        }
    }

    pub fn name(&self, pair: &Pair) -> Name {
        self.name_at(self.span(pair))
    }

    pub fn next_name(&self, pairs: &mut Pairs) -> Option<Name> {
        next(pairs, Rule::word).map(|word| self.name(&word))
    }

    /// What stands between the quotes, backslashes and all.
    pub fn text(&self, pair: &Pair) -> String {
        let mut characters = self.written(self.span(pair)).chars();
        characters.next();
        characters.next_back();
        characters.as_str().into()
    }

    pub fn has_room_for_errors(&self) -> bool {
        self.errors.len() <= 2 * limits::SYNTAX_ERRORS + 1
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.has_room_for_errors() {
            self.errors.push(error);
        }
    }

    pub fn broken(&mut self, span: Span, error: Diagnostic) -> Expression {
        self.report(error);
        Expression::new(ExpressionKind::Broken, span)
    }

    /// The error for a number such as `0,75`, if its comma stands at `position`.
    pub fn decimal_comma_at(&self, position: usize) -> Option<Diagnostic> {
        let span = self.span_of(commas::digits_around(self.plain.as_bytes(), position)?);
        Some(commas::decimal_comma(span, self.written(span)))
    }
}
