//! Values. Numbers keep their digits as written.

use super::page::Page;
use crate::diagnostic::Span;
use crate::syntax::numbers::ascii_number;
use crate::syntax::operators;
use crate::syntax::tree::{Argument, Expression, ExpressionKind, Name, UnitWords};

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
                if let Some(step) = step {
                    self.after(" by ", step);
                }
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
            ExpressionKind::Index { of, arguments } => self.index(of, arguments, span),

            ExpressionKind::Broken => self.write(self.written(span)),
        }
    }

    /// `value[2032]` or `value in 2032`, as it was written.
    fn index(&mut self, of: &Expression, arguments: &[Argument], span: Span) {
        self.expression(of);

        let suffix = self.written(Span::new(span.file, of.span.end..span.end));
        match arguments {
            [year] if suffix.trim_start().starts_with(['i', 'I']) => {
                self.after(" in ", &year.value)
            }
            _ => self.arguments(["[", "]"], arguments, span),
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

        for Name { text, key, .. } in unit.multiplier.iter().chain(&unit.unit) {
            self.write(" ");
            self.write(if text.is_ascii() { key } else { text });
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
                self.continue_below();
            } else {
                self.write(" ");
            }

            self.write("else ");
            rest = otherwise;
        }

        self.expression(rest);
    }

    fn list(&mut self, items: &[Expression], span: Span) {
        let fits = items.len() <= LIST_ROW && items.iter().all(is_short);
        if fits && !self.has_comment_before(span.end) {
            return self.on_one_line(["[", "]"], items, Self::expression);
        }

        self.indented(["[", "]"], span.end, |page| page.rows(items));
    }

    /// Numbers share lines, and anything else has its own.
    fn rows(&mut self, items: &[Expression]) {
        let all_numbers = items.iter().all(is_number);
        let row_length = if all_numbers { LIST_ROW } else { 1 };

        let mut in_row = row_length;
        for item in items {
            if in_row == row_length || self.has_comment_before(item.span.start) {
                self.line_for(item.span.start);
                in_row = 0;
            } else {
                self.write(" ");
            }

            self.expression(item);
            self.write(",");
            in_row += 1;
        }
    }

    pub fn map(&mut self, entries: &[(Expression, Expression)], span: Span) {
        let fits = entries.len() <= MAP_ROW && entries.iter().all(|(_, value)| is_short(value));
        if fits && !self.has_comment_before(span.end) {
            return match entries {
                [] => self.write("{}"),
                _ => self.on_one_line(["{ ", " }"], entries, Self::map_entry),
            };
        }

        self.indented(["{", "}"], span.end, |page| {
            for entry @ (key, _) in entries {
                page.line_for(key.span.start);
                page.map_entry(entry);
            }
        });
    }

    fn map_entry(&mut self, (key, value): &(Expression, Expression)) {
        self.expression(key);
        self.after(" = ", value);
    }

    fn arguments(&mut self, brackets: [&str; 2], arguments: &[Argument], span: Span) {
        if arguments.len() <= ARGUMENT_ROW && !self.has_comment_before(span.end) {
            return self.on_one_line(brackets, arguments, Self::argument);
        }

        self.indented(brackets, span.end, |page| {
            for argument in arguments {
                let first_part = match &argument.name {
                    Some(name) => name.span,
                    None => argument.value.span,
                };
                page.line_for(first_part.start);
                page.argument(argument);
                page.write(",");
            }
        });
    }

    fn argument(&mut self, argument: &Argument) {
        if let Some(name) = &argument.name {
            self.write(&format!("{} = ", name.text));
        }
        self.expression(&argument.value);
    }

    fn on_one_line<T>(
        &mut self,
        [opener, closer]: [&str; 2],
        items: &[T],
        write: impl Fn(&mut Self, &T),
    ) {
        self.write(opener);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.write(", ");
            }
            write(self, item);
        }
        self.write(closer);
    }
}

/// With a digit on both sides of its point, which also keeps `0 .. .5` from becoming three dots.
fn number(written: &str) -> String {
    let mut number = ascii_number(written).to_ascii_lowercase();
    let Some(point) = number.find('.') else {
        return number;
    };

    if !number[point + 1..].starts_with(|next: char| next.is_ascii_digit()) {
        number.insert(point + 1, '0');
    }
    if !number[..point].ends_with(|last: char| last.is_ascii_digit()) {
        number.insert(point, '0');
    }
    number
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
