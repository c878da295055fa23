//! Brackets that do not pair. The declaration that holds one is masked, so the rest of the file can
//! still be read.

use std::ops::Range;

use super::draft::{Draft, REPORTED};
use super::words;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

#[derive(Clone, Copy)]
struct Bracket {
    byte: u8,
    position: usize,
    line_start: usize,
    indent: usize,
}

struct Pairing<'a> {
    draft: &'a mut Draft,
    open: Vec<Bracket>,
    /// 1 inside `standalone { }`, whose declarations are mended one by one; else 0.
    floor: usize,
    /// Where the present declaration's first bracket stands.
    start: usize,
    fault: Option<Diagnostic>,
    /// An opener whose closer is indented less than it is, and so probably belongs to an outer one.
    suspect: Option<Bracket>,
}

/// Leaves every bracket of the draft paired.
pub fn pair(draft: &mut Draft) {
    if is_paired(&draft.bytes) {
        return;
    }

    let text = String::from_utf8_lossy(&draft.bytes).into_owned();
    let mut pairing = Pairing {
        draft,
        open: Vec::new(),
        floor: 0,
        start: 0,
        fault: None,
        suspect: None,
    };

    let mut start = 0;
    let mut after_indented = false;
    for line in text.split('\n') {
        if pairing.open.len() > pairing.floor && pairing.starts_declaration(line, after_indented) {
            pairing.abandon(start - 1);
        }
        pairing.read_line(line, start);

        start += line.len() + 1;
        if !line.trim().is_empty() {
            after_indented = line.starts_with(' ');
        }
    }
    pairing.abandon(text.len());

    if let Some(standalone) = pairing.open.first() {
        pairing.start = standalone.position;
        pairing.floor = 0;
        pairing.abandon(text.len());
    }
}

fn closer_of(opener: u8) -> u8 {
    match opener {
        b'(' => b')',
        b'[' => b']',
        _ => b'}',
    }
}

fn is_paired(bytes: &[u8]) -> bool {
    let mut wanted = Vec::new();
    for &byte in bytes {
        match byte {
            b'(' | b'[' | b'{' => wanted.push(closer_of(byte)),
            b')' | b']' | b'}' if wanted.pop() != Some(byte) => return false,
            _ => {}
        }
    }
    wanted.is_empty()
}

impl Pairing<'_> {
    fn starts_declaration(&self, line: &str, after_indented: bool) -> bool {
        let [first, second] = words::first_tokens(line).map(|token| token.text.to_lowercase());

        // `let` may stand inside a block too, but then hardly at the margin below an indented line.
        let outside_block = self.open.last().is_some_and(|opener| opener.byte != b'{');
        let at_margin = !line.starts_with(' ') && (outside_block || after_indented);

        match first.as_str() {
            "standalone" => second == "{",
            "use" => second == "\"",
            "let" | "sweep" | "group" => at_margin && words::is_word(&second),
            first => words::opens_block(first) && words::is_word(&second) && line.contains('{'),
        }
    }

    fn read_line(&mut self, line: &str, line_start: usize) {
        let indent = line.len() - line.trim_start().len();

        for (column, byte) in line.bytes().enumerate() {
            let bracket = Bracket {
                byte,
                position: line_start + column,
                line_start,
                indent,
            };
            match byte {
                b'(' | b'[' | b'{' => self.open(bracket, &line[..column]),
                b')' | b']' | b'}' => self.close(bracket),
                _ => {}
            }
        }
    }

    fn open(&mut self, opener: Bracket, words_before: &str) {
        if self.open.len() == self.floor {
            self.start = opener.position;
        }
        if self.open.is_empty() && words_before.trim().eq_ignore_ascii_case("standalone") {
            self.floor = 1;
        }

        self.open.push(opener);
    }

    fn close(&mut self, closer: Bracket) {
        let inner = &self.open[self.floor..];
        let Some(&innermost) = inner.last() else {
            return self.close_outside_declaration(closer);
        };

        let mut nearest = inner.iter().rev().take(limits::NESTING);
        match nearest.position(|opener| closer_of(opener.byte) == closer.byte) {
            Some(0) => {
                if closer.indent < innermost.indent {
                    self.suspect.get_or_insert(innermost);
                }
                self.open.pop();
            }
            None if innermost.byte == b'{' && innermost.line_start != closer.line_start => {
                self.note_fault(self.stray(closer));
            }
            skipped => {
                let label = format!("this `{}` does not match it", closer.byte as char);
                self.note_fault(self.unclosed(innermost).at(self.span(closer), label));

                let closed = 1 + skipped.unwrap_or(0);
                self.open.truncate(self.open.len() - closed);
            }
        }

        if self.open.len() == self.floor {
            self.end_declaration(self.start..closer.position + 1);
        }
    }

    fn close_outside_declaration(&mut self, closer: Bracket) {
        let ends_standalone = self.floor == 1 && closer.byte == b'}';
        if ends_standalone {
            self.floor = 0;
            self.open.clear();
        } else {
            self.fault = Some(self.stray(closer));
            self.end_declaration(closer.position..closer.position + 1);
        }
    }

    /// Gives up on a declaration that is still open at `end`.
    fn abandon(&mut self, end: usize) {
        let Some(&innermost) = self.open[self.floor..].last() else {
            return;
        };
        let culprit = match self.suspect {
            Some(suspect) if suspect.byte == innermost.byte => suspect,
            _ => innermost,
        };

        self.note_fault(self.unclosed(culprit));
        self.open.truncate(self.floor);
        self.end_declaration(self.start..end);
    }

    /// Only a declaration's first is kept.
    fn note_fault(&mut self, fault: Diagnostic) {
        self.fault.get_or_insert(fault);
    }

    fn end_declaration(&mut self, declaration: Range<usize>) {
        self.suspect = None;
        let Some(fault) = self.fault.take() else {
            return;
        };

        // An unclosed quote swallows the brackets after it, and has been reported already.
        if !self.draft.bytes[declaration.clone()].contains(&REPORTED) {
            self.draft.report(fault);
        }
        self.draft.mask(declaration);
    }

    fn span(&self, bracket: Bracket) -> Span {
        self.draft.span(bracket.position..bracket.position + 1)
    }

    fn unclosed(&self, opener: Bracket) -> Diagnostic {
        let closer = closer_of(opener.byte) as char;

        Diagnostic::error(format!("this `{}` is never closed", opener.byte as char))
            .at(self.span(opener), "opened here")
            .help(format!("add the missing `{closer}`"))
    }

    fn stray(&self, closer: Bracket) -> Diagnostic {
        Diagnostic::error(format!("this `{}` closes nothing", closer.byte as char))
            .at(self.span(closer), "no bracket is open for it")
            .help("remove it, or add the opening bracket that it belongs to")
    }
}
