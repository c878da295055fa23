//! Lists and maps, and the rules for numbers that only spaces separate.

use super::Rule;
use super::reader::{Pair, Reader};
use super::tree::{Expression, ExpressionKind};
use crate::diagnostic::{Diagnostic, Span};

impl Reader<'_> {
    pub fn map(&mut self, pair: Pair) -> Vec<(Expression, Expression)> {
        let parts = &mut pair.into_inner();
        std::iter::from_fn(|| {
            Some((
                self.optional_expression(parts)?,
                self.next_expression(parts),
            ))
        })
        .collect()
    }

    pub fn list(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let (mut items, mut spaced) = (Vec::new(), Vec::new());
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
                spaced.push(first..items.len());
            }
        }
        match spaced
            .into_iter()
            .find_map(|row| self.check_row(&items, row, all_plain).err())
        {
            Some(error) => self.broken(span, error),
            None => Expression {
                kind: ExpressionKind::List(items),
                span,
            },
        }
    }

    fn check_row(
        &self,
        items: &[Expression],
        row: std::ops::Range<usize>,
        all_plain: bool,
    ) -> Result<(), Diagnostic> {
        let span = items[row.start].span.to(items[row.end - 1].span);
        let share_a_line =
            |left: Span, right: Span| !self.plain[left.end..right.start].contains('\n');
        if items[..row.start]
            .last()
            .is_some_and(|before| share_a_line(before.span, span))
            || items
                .get(row.end)
                .is_some_and(|after| share_a_line(span, after.span))
        {
            return Err(Diagnostic::error("this line separates numbers with both commas and spaces")
                .at(span, "only spaces between these")
                .help("if those are decimal commas, write points (`0.2`); otherwise use one kind of separator"));
        }
        if !all_plain {
            return Err(Diagnostic::error(
                "spaces separate entries only in a list of plain numbers",
            )
            .at(span, "only spaces between these")
            .help("put commas between them"));
        }
        let is_digit_group = |item: &Expression| {
            matches!(
                self.written(item.span).as_bytes(),
                [b'0', b'0'..=b'9', b'0'..=b'9', ..]
            )
        };
        match items[row].windows(2).find(|pair| is_digit_group(&pair[1])) {
            Some(pair) => Err(
                Diagnostic::error("this space could be a thousands separator")
                    .at(pair[0].span.to(pair[1].span), "one number, or two?")
                    .help("write one number as `1000` or `1_000`"),
            ),
            None => Ok(()),
        }
    }
}
