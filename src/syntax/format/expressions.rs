//! Values. Numbers keep their digits as written.

use super::page::Page;
use crate::diagnostic::Span;
use crate::syntax::expressions::ascii_number;
use crate::syntax::operators;
use crate::syntax::tree::{Argument, Expression, ExpressionKind, UnitWords};

/// The most entries on one line.
const LIST_ROW: usize = 7;
const MAP_ROW: usize = 3;
const ARGUMENT_ROW: usize = 5;

impl Page<'_> {
    pub fn after(&mut self, words: &str, value: &Expression) {
        self.write(words);
        self.expression(value);
    }

    fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Number { .. } => self.write(&number(self.written(span))),
            ExpressionKind::Boolean(truth) => self.write(&truth.to_string()),
            ExpressionKind::Text(text) => self.text(text, span),
            ExpressionKind::Name(name) => self.write(&name.text),
            ExpressionKind::List(items) => self.list(items, span),
            ExpressionKind::Map(entries) => self.map(entries, span),
            ExpressionKind::Range { first, last, step } => {
                self.expression(first);
                self.after("..", last);
                step.iter().for_each(|step| self.after(" by ", step));
            }
            ExpressionKind::WithUnit { value, unit } => self.with_unit(value, "", unit),
            ExpressionKind::ShownAs { value, unit } => self.with_unit(value, " as", unit),
            ExpressionKind::Parenthesized(inner) => {
                self.after("(", inner);
                self.write(")");
            }
            ExpressionKind::Negate(inner) => self.after("-", inner),
            ExpressionKind::Not(inner) => self.after("not ", inner),
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                self.expression(left);
                self.after(&format!(" {} ", operators::symbol(*operator)), right);
            }
            ExpressionKind::If { .. } => self.conditional(expression),
            ExpressionKind::Call {
                function,
                arguments,
            } => {
                self.write(&function.text);
                self.arguments(["(", ")"], arguments, span);
            }
            ExpressionKind::Field { of, name } => {
                self.expression(of);
                self.write(&format!(".{}", name.text));
            }
            ExpressionKind::Index { of, arguments } => {
                self.expression(of);
                let is_bracketed = !self
                    .written(Span {
                        start: of.span.end,
                        ..span
                    })
                    .trim_start()
                    .starts_with(['i', 'I']);
                match arguments.as_slice() {
                    [year] if !is_bracketed => self.after(" in ", &year.value),
                    _ => self.arguments(["[", "]"], arguments, span),
                }
            }
            ExpressionKind::Broken => self.write(self.written(span)),
        }
    }

    /// Curly quotes stay only around text that holds straight ones.
    pub fn text(&mut self, text: &str, span: Span) {
        if text.contains('"') {
            self.write(self.written(span))
        } else {
            self.write(&format!("\"{text}\""))
        }
    }

    fn with_unit(&mut self, value: &Expression, joint: &str, unit: &UnitWords) {
        self.expression(value);
        self.write(joint);
        for word in unit.multiplier.iter().chain(&unit.unit) {
            self.write(" ");
            self.write(if word.text.is_ascii() {
                &word.key
            } else {
                &word.text
            });
        }
    }

    /// A chain of several conditions has a line for each.
    fn conditional(&mut self, mut rest: &Expression) {
        let mut is_chain = false;
        while let ExpressionKind::If {
            condition,
            then,
            otherwise,
        } = &rest.kind
        {
            self.after("if ", condition);
            self.after(" then ", then);
            is_chain |= matches!(otherwise.kind, ExpressionKind::If { .. });
            if is_chain {
                self.continue_below()
            } else {
                self.write(" ")
            }
            self.write("else ");
            rest = otherwise;
        }
        self.expression(rest);
    }

    fn list(&mut self, items: &[Expression], span: Span) {
        if items.len() <= LIST_ROW
            && items.iter().all(is_short)
            && !self.has_comment_before(span.end)
        {
            return self.on_one_line(["[", "]"], items, Self::expression);
        }
        let row_length = if items.iter().all(is_number) {
            LIST_ROW
        } else {
            1
        };
        self.indented(["[", "]"], span.end, |page| {
            let mut in_row = row_length;
            for item in items {
                if in_row == row_length || page.has_comment_before(item.span.start) {
                    page.line_for(item.span.start);
                    in_row = 0;
                }
                page.after(if in_row == 0 { "" } else { " " }, item);
                page.write(",");
                in_row += 1;
            }
        });
    }

    pub fn map(&mut self, entries: &[(Expression, Expression)], span: Span) {
        let entry = |page: &mut Self, (key, value): &(Expression, Expression)| {
            page.expression(key);
            page.after(" = ", value);
        };
        let fits = entries.len() <= MAP_ROW && entries.iter().all(|(_, value)| is_short(value));
        if fits && !self.has_comment_before(span.end) {
            return self.on_one_line(
                if entries.is_empty() {
                    ["{", "}"]
                } else {
                    ["{ ", " }"]
                },
                entries,
                entry,
            );
        }
        self.indented(["{", "}"], span.end, |page| {
            for pair in entries {
                page.line_for(pair.0.span.start);
                entry(page, pair);
            }
        });
    }

    fn arguments(&mut self, brackets: [&str; 2], arguments: &[Argument], span: Span) {
        let argument = |page: &mut Self, argument: &Argument| {
            if let Some(name) = &argument.name {
                page.write(&format!("{} = ", name.text));
            }
            page.expression(&argument.value);
        };
        if arguments.len() <= ARGUMENT_ROW && !self.has_comment_before(span.end) {
            return self.on_one_line(brackets, arguments, argument);
        }
        self.indented(brackets, span.end, |page| {
            for each in arguments {
                page.line_for(
                    each.name
                        .as_ref()
                        .map_or(each.value.span, |name| name.span)
                        .start,
                );
                argument(page, each);
                page.write(",");
            }
        });
    }

    fn on_one_line<T>(
        &mut self,
        [opener, closer]: [&str; 2],
        items: &[T],
        write: impl Fn(&mut Self, &T),
    ) {
        self.write(opener);
        for (index, item) in items.iter().enumerate() {
            self.write(if index == 0 { "" } else { ", " });
            write(self, item);
        }
        self.write(closer);
    }
}

/// With a digit on both sides of its point, which also keeps `0 .. .5` from becoming three dots.
fn number(written: &str) -> String {
    let number = ascii_number(written).to_ascii_lowercase();
    let Some((whole, fraction)) = number.split_once('.') else {
        return number;
    };
    let zero_unless = |has_digit| if has_digit { "" } else { "0" };
    let is_digit = |character: char| character.is_ascii_digit();
    format!(
        "{whole}{}.{}{fraction}",
        zero_unless(whole.ends_with(is_digit)),
        zero_unless(fraction.starts_with(is_digit))
    )
}

fn bare(expression: &Expression) -> &ExpressionKind {
    match &expression.kind {
        ExpressionKind::WithUnit { value, .. } | ExpressionKind::Negate(value) => bare(value),
        kind => kind,
    }
}

fn is_number(expression: &Expression) -> bool {
    matches!(bare(expression), ExpressionKind::Number { .. })
}

fn is_short(expression: &Expression) -> bool {
    use ExpressionKind::{Call, If, List, Map};
    !matches!(bare(expression), List(_) | Map(_) | Call { .. } | If { .. })
}
