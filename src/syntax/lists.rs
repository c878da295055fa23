//! Lists and maps, and the rules for numbers that only spaces separate.

use std::ops::Range;

use super::grammar::{Pair, Rule};
use super::reader::Reader;
use super::tree::{Expression, ExpressionKind};
use crate::diagnostic::{Diagnostic, Span};

impl Reader<'_> {
    pub fn map(&mut self, pair: Pair) -> Vec<(Expression, Expression)> {
        let parts = &mut pair.into_inner();

        let mut entries = Vec::new();
        while let Some(key) = self.optional_expression(parts) {
            entries.push((key, self.next_expression(parts)));
        }
        entries
    }

    pub fn list(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);

        let mut items = Vec::new();
        let mut spaced_rows = Vec::new();
        let mut all_plain = true;
        for part in pair.into_inner() {
            let first = items.len();
            match part.as_rule() {
                Rule::row => items.extend(part.into_inner().map(|number| self.number(&number))),
                Rule::expression => {
                    all_plain = false;
                    items.push(self.expression(part));
                }
                _ => {}
            }
            if items.len() > first + 1 {
                spaced_rows.push(first..items.len());
            }
        }

        for row in spaced_rows {
            if let Err(error) = self.check_row(&items, row, all_plain) {
                return self.broken(span, error);
            }
        }
        Expression::new(ExpressionKind::List(items), span)
    }

    fn check_row(
        &self,
        items: &[Expression],
        row: Range<usize>,
        all_plain: bool,
    ) -> Result<(), Diagnostic> {
        let span = items[row.start].span.to(items[row.end - 1].span);
        let before = items[..row.start].last();
        let after = items.get(row.end);

        if before.is_some_and(|before| self.share_a_line(before.span, span))
            || after.is_some_and(|after| self.share_a_line(span, after.span))
        {
            return Err(mixed_separators(span));
        }
        if !all_plain {
            return Err(spaces_among_expressions(span));
        }

        for pair in items[row].windows(2) {
            if is_digit_group(self.written(pair[1].span)) {
                return Err(space_within_number(pair[0].span.to(pair[1].span)));
            }
        }
        Ok(())
    }

    fn share_a_line(&self, left: Span, right: Span) -> bool {
        !self.plain[left.end..right.start].contains('\n')
    }
}

/// Such as the `000` of `1 000`.
fn is_digit_group(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'9', b'0'..=b'9', ..])
}

fn mixed_separators(row: Span) -> Diagnostic {
    Diagnostic::error("this line separates numbers with both commas and spaces")
        .at(row, "only spaces between these")
        .help(
            "if those are decimal commas, write points (`0.2`); otherwise use one kind of \
             separator",
        )
}

fn spaces_among_expressions(row: Span) -> Diagnostic {
    Diagnostic::error("spaces separate entries only in a list of plain numbers")
        .at(row, "only spaces between these")
        .help("put commas between them")
}

fn space_within_number(numbers: Span) -> Diagnostic {
    Diagnostic::error("this space could be a thousands separator")
        .at(numbers, "one number, or two?")
        .help("write one number as `1000` or `1_000`")
}
