//! The text made plain for the grammar. Every byte keeps its place, so spans hold for the original too.

use std::ops::Range;

use super::{brackets, commas};
use crate::diagnostic::{Diagnostic, FileId, Span};
use crate::limits;

/// Stands in for text whose error has been reported. No rule of the grammar accepts it.
pub const REPORTED: u8 = 0;

const CURLY_QUOTES: [char; 3] = ['“', '”', '„'];

pub struct Plain {
    pub text: String,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
}

/// The plain text while it is being made.
pub struct Draft {
    file: FileId,
    pub bytes: Vec<u8>,
    errors: Vec<Diagnostic>,
}

impl Plain {
    pub fn of(file: FileId, source: &str) -> Self {
        let mut draft = Draft {
            file,
            bytes: source.into(),
            errors: Vec::new(),
        };
        let comments = draft.blank_comments_and_texts(source);
        draft.refuse_too_many_tokens();
        brackets::pair(&mut draft);
        draft.follow_nesting();
        Self {
            text: String::from_utf8_lossy(&draft.bytes).into_owned(),
            comments,
            errors: draft.errors,
        }
    }
}

impl Draft {
    pub fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start,
            end: range.end,
        }
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.errors.len() <= limits::SYNTAX_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn mask(&mut self, range: Range<usize>) {
        self.bytes[range].fill(REPORTED);
    }

    fn blank_comments_and_texts(&mut self, source: &str) -> Vec<Span> {
        let mut comments = Vec::new();
        let mut start = 0;
        for line in source.split('\n') {
            comments.extend(self.blank_line(source, start..start + line.len()));
            start += line.len() + 1;
        }
        comments
    }

    /// Returns the line's comment.
    fn blank_line(&mut self, source: &str, line: Range<usize>) -> Option<Span> {
        let mut position = line.start;
        while let Some(character) = source[position..line.end].chars().next() {
            let mut end = position + character.len_utf8();
            match character {
                '#' => {
                    self.bytes[position..line.end].fill(b' ');
                    return Some(self.span(position..line.end));
                }
                '"' | '“' | '”' | '„' => {
                    end = self.blank_text(character, position, &source[end..line.end])
                }
                ' '..='~' => {}
                _ => self.blank_unusual(character, source, position..end),
            }
            position = end;
        }
        None
    }

    /// Returns the end of the text that `quote` opens. A quote of the same style closes it where there is one, so
    /// that a title may hold quotes of the other style.
    fn blank_text(&mut self, quote: char, start: usize, rest: &str) -> usize {
        let straight = || rest.match_indices('"').next();
        let curly = || rest.match_indices(CURLY_QUOTES).next();
        let closing = if quote == '"' {
            straight().or_else(curly)
        } else {
            curly().or_else(straight)
        };
        let inside = start + quote.len_utf8();
        let Some((offset, closing)) = closing else {
            let error = Diagnostic::error("this text has no closing quote")
                .at(self.span(start..inside), "opened here");
            self.report(error.help("end it with `\"` on the same line"));
            self.mask(start..inside + rest.len());
            return inside + rest.len();
        };
        let end = inside + offset + closing.len();
        self.bytes[start..end].fill(b' ');
        (self.bytes[start], self.bytes[end - 1]) = (b'"', b'"');
        end
    }

    fn blank_unusual(&mut self, character: char, source: &str, place: Range<usize>) {
        let invisible = matches!(
            character,
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
        );
        let inside = |test: fn(char) -> bool| {
            source[..place.start].ends_with(test) && source[place.end..].starts_with(test)
        };
        let (message, help) = if matches!(character, '\u{2009}' | '\u{202f}')
            && source[..place.start].ends_with(|before: char| before.is_ascii_digit())
            && commas::leading_digits(&source.as_bytes()[place.end..]) == 3
        {
            (
                "this thin space could be a thousands separator".into(),
                "write `1500` or `1_500` for one number",
            )
        } else if character.is_whitespace()
            || invisible && !inside(|side| side.is_alphanumeric() || side == '.')
        {
            return self.bytes[place].fill(b' ');
        } else if invisible || character.is_control() {
            (
                format!(
                    "there is an invisible character here (U+{:04X})",
                    character as u32
                ),
                "delete it, or retype the line",
            )
        } else {
            return;
        };
        self.report(
            Diagnostic::error(message)
                .at(self.span(place.clone()), "here")
                .help(help),
        );
        self.mask(place);
    }

    /// A token takes some hundreds of bytes in the tree, so the limit on a file's size does not bound memory well.
    fn refuse_too_many_tokens(&mut self) {
        if self.bytes.len() <= limits::TOKENS {
            return;
        }
        let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        let starts_token = |pair: &&[u8]| {
            let in_number = |digit: u8, point: u8| digit.is_ascii_digit() && point == b'.';
            let continues = in_word(pair[0]) && in_word(pair[1])
                || in_number(pair[0], pair[1])
                || in_number(pair[1], pair[0]);
            !continues && !pair[1].is_ascii_whitespace()
        };
        if self.bytes.windows(2).filter(starts_token).count() >= limits::TOKENS {
            let message = format!(
                "this file has more than the limit of {} words, numbers and signs",
                limits::TOKENS
            );
            let error = Diagnostic::error(message).at(self.span(0..0), "");
            self.errors = vec![
                error.help("keep long tables in a CSV file, and read them with `rows` or `column`"),
            ];
            self.mask(0..self.bytes.len());
        }
    }

    /// What depends on the enclosing bracket: the limit on depth, line ends within `( )`, and commas between digits.
    fn follow_nesting(&mut self) {
        let mut open = Vec::new();
        let mut line_has_error = false;
        let mut position = 0;
        while let Some(&byte) = self.bytes.get(position) {
            match byte {
                b'(' | b'[' | b'{' if open.len() == limits::NESTING => {
                    position = self.refuse_depth(position)
                }
                b'(' | b'[' | b'{' => open.push(byte),
                b')' | b']' | b'}' => drop(open.pop()),
                b'\n' if open.last() == Some(&b'(') => self.bytes[position] = b' ',
                b'\n' => line_has_error = false,
                b',' => {
                    line_has_error |=
                        commas::check(self, position, open.last().copied(), line_has_error)
                }
                _ => {}
            }
            position += 1;
        }
    }

    /// Masks the bracket at `start` with all that it holds, and returns the place of its closer.
    fn refuse_depth(&mut self, start: usize) -> usize {
        let mut depth = 0usize;
        let closes = |byte: &u8| {
            depth = depth + usize::from(b"([{".contains(byte)) - usize::from(b")]}".contains(byte));
            depth == 0
        };
        let end = start + self.bytes[start..].iter().position(closes).unwrap_or(0);
        let error = Diagnostic::error(format!(
            "brackets are nested more than {} deep",
            limits::NESTING
        ));
        self.report(
            error
                .at(self.span(start..start + 1), "too deep")
                .help("name the inner parts with `let`"),
        );
        self.mask(start..end + 1);
        end
    }
}
