//! The text made plain for the grammar. Every byte keeps its place, so spans hold for the original
//! too.

use std::ops::Range;

use super::draft::Draft;
use super::{brackets, commas};
use crate::diagnostic::{Diagnostic, FileId, Span};
use crate::limits;

const CURLY_QUOTES: [char; 3] = ['“', '”', '„'];

pub struct Plain {
    pub text: String,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
}

impl Plain {
    pub fn of(file: FileId, source: &str) -> Self {
        let mut draft = Draft::new(file, source);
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

    /// Returns the end of the text that `quote` opens.
    fn blank_text(&mut self, quote: char, start: usize, rest: &str) -> usize {
        let inside = start + quote.len_utf8();
        let Some(length) = length_through_closing(quote, rest) else {
            let error = Diagnostic::error("this text has no closing quote")
                .at(self.span(start..inside), "opened here")
                .help("end it with `\"` on the same line");
            self.report(error);
            self.mask(start..inside + rest.len());
            return inside + rest.len();
        };

        let end = inside + length;
        self.bytes[start..end].fill(b' ');
        self.bytes[start] = b'"';
        self.bytes[end - 1] = b'"';
        end
    }

    fn blank_unusual(&mut self, character: char, source: &str, place: Range<usize>) {
        let before = &source[..place.start];
        let after = &source[place.end..];
        let is_invisible = is_invisible(character);
        let is_within_token = before.ends_with(is_token_part) && after.starts_with(is_token_part);

        let error = if is_thin_space_in_number(before, character, after) {
            Diagnostic::error("this thin space could be a thousands separator")
                .help("write `1500` or `1_500` for one number")
        } else if character.is_whitespace() || (is_invisible && !is_within_token) {
            return self.bytes[place].fill(b' ');
        } else if is_invisible || character.is_control() {
            let code = character as u32;
            Diagnostic::error(format!(
                "there is an invisible character here (U+{code:04X})"
            ))
            .help("delete it, or retype the line")
        } else {
            return;
        };

        self.report(error.at(self.span(place.clone()), "here"));
        self.mask(place);
    }

    /// A token takes some hundreds of bytes in the tree, so the limit on a file's size does not
    /// bound memory well.
    fn refuse_too_many_tokens(&mut self) {
        let limit = limits::TOKENS;
        if self.bytes.len() <= limit || count_tokens(&self.bytes) < limit {
            return;
        }

        let message =
            format!("this file has more than the limit of {limit} words, numbers and signs");
        let error = Diagnostic::error(message)
            .at(self.span(0..0), "")
            .help("keep long tables in a CSV file, and read them with `rows` or `column`");
        self.errors = vec![error];
        self.mask(0..self.bytes.len());
    }

    /// What depends on the enclosing bracket: the limit on depth, line ends within `( )`, and
    /// commas between digits.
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
                b')' | b']' | b'}' => _ = open.pop(),
                b'\n' if open.last() == Some(&b'(') => self.bytes[position] = b' ',
                b'\n' => line_has_error = false,
                b',' => {
                    let bracket = open.last().copied();
                    line_has_error |= commas::check(self, position, bracket, line_has_error);
                }
                _ => {}
            }
            position += 1;
        }
    }

    /// Masks the bracket at `start` with all that it holds, and returns the place of its closer.
    fn refuse_depth(&mut self, start: usize) -> usize {
        let limit = limits::NESTING;
        let error = Diagnostic::error(format!("brackets are nested more than {limit} deep"))
            .at(self.span(start..start + 1), "too deep")
            .help("name the inner parts with `let`");
        self.report(error);

        let end = start + offset_of_closer(&self.bytes[start..]).unwrap_or(0);
        self.mask(start..end + 1);
        end
    }
}

/// A quote of the same style closes a text where there is one, so that a title may hold quotes of
/// the other style.
fn length_through_closing(quote: char, rest: &str) -> Option<usize> {
    let styles: [&[char]; 2] = match quote {
        '"' => [&['"'], &CURLY_QUOTES],
        _ => [&CURLY_QUOTES, &['"']],
    };

    let (offset, closing) = styles
        .into_iter()
        .find_map(|style| rest.match_indices(style).next())?;
    Some(offset + closing.len())
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
    )
}

fn is_token_part(character: char) -> bool {
    character.is_alphanumeric() || character == '.'
}

fn is_thin_space_in_number(before: &str, character: char, after: &str) -> bool {
    matches!(character, '\u{2009}' | '\u{202f}')
        && before.ends_with(|last: char| last.is_ascii_digit())
        && commas::leading_digits(after.as_bytes()) == 3
}

/// Roughly, and without the first.
fn count_tokens(bytes: &[u8]) -> usize {
    bytes
        .windows(2)
        .filter(|pair| starts_token(pair[0], pair[1]))
        .count()
}

fn starts_token(previous: u8, byte: u8) -> bool {
    match (previous, byte) {
        (b'0'..=b'9', b'.') | (b'.', b'0'..=b'9') => false,
        _ if is_word_byte(previous) && is_word_byte(byte) => false,
        _ => !byte.is_ascii_whitespace(),
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Of the bracket that the bytes start with.
fn offset_of_closer(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0;
    for (offset, byte) in bytes.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 1 => return Some(offset),
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
    }

    None
}
