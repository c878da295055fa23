//! What can be saved of a statement that does not parse.

use pest::Parser;

use super::draft::REPORTED;
use super::grammar::{Grammar, Rule};
use super::reader::Reader;
use super::tree::{Expression, ExpressionKind, Name, Statement};
use super::words::{self, Token, is_word, opens_block};
use crate::diagnostic::{Span, nearest_name};

impl Reader<'_> {
    /// Parses the entry again on its own, to learn where it goes wrong.
    pub fn broken_statement(&mut self, span: Span) -> Statement {
        let text = &self.plain[span.start..span.end];
        if !text.as_bytes().contains(&REPORTED) && self.has_room_for_errors() {
            match Grammar::parse(Rule::lone_statement, text) {
                Err(error) => self.report_mistake(span.start..span.end, &error),
                Ok(_) => self.report_mistake_after(span),
            }
        }

        self.what_it_declares(span)
    }

    /// Keeps the name that a broken statement declares, so that its uses draw no errors of their
    /// own.
    fn what_it_declares(&self, span: Span) -> Statement {
        let tokens = words::first_tokens::<3>(&self.plain[span.start..span.end]);
        let [first, second, third] = tokens.map(|token| self.name_of(token, span));
        let opener = nearest_name(tokens[0].text, words::openers());
        let value = Expression::new(ExpressionKind::Broken, span);

        let Some(name) = second else {
            return match first {
                Some(key) if tokens[1].text == "=" => Statement::Setting { key, value },
                declares => Statement::Broken { declares },
            };
        };

        let declares = match opener {
            Some("let") => return Statement::Let { name, value },
            Some("discard") => third.or(Some(name)),
            Some("sweep" | "group") => Some(name),
            Some(opener) => opens_block(opener).then_some(name),
            None if matches!(tokens[2].text, "{" | "=") => Some(name),
            None => first,
        };
        Statement::Broken { declares }
    }

    fn name_of(&self, token: Token, statement: Span) -> Option<Name> {
        let start = statement.start + token.offset;
        is_word(token.text).then(|| self.name_at(self.span_of(start..start + token.text.len())))
    }
}
