//! Messages on standard error, and whether to use colour.

use std::io::{self, Write};

use console::Term;

use crate::diagnostic::{self, Diagnostic, Sources};

/// Only on a terminal, and not when `NO_COLOR` is set.
pub fn has_colour(stream: &Term) -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && stream.features().colors_supported()
}

/// One line. Unlike `eprintln!`, it does not panic where standard error is closed.
pub fn tell(message: &str) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let rendered: Vec<_> = diagnostics
        .iter()
        .map(|each| diagnostic::render(each, sources, colour))
        .collect();
    rendered.join("\n")
}

pub fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    if !diagnostics.is_empty() {
        tell(render(diagnostics, sources, has_colour(&Term::stderr())).trim_end());
    }
}

/// "1 request", "2 requests".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
