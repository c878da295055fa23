//! Comments such as `# accept: no_effect`, and the statements that they speak of.

use super::tree::{Entry, File, Statement};
use super::words;
use crate::diagnostic::{Span, Warning};

/// Each kind of warning that a file accepts, with the statement at which it does.
pub fn acceptances(file: &File, text: &str) -> Vec<(Span, Warning)> {
    let mut accepted = Vec::new();

    for &comment in &file.comments {
        let kinds = kinds_named(&text[comment.start..comment.end]);

        if !kinds.is_empty()
            && let Some(statement) = subject(comment, &file.entries, text)
        {
            accepted.extend(kinds.into_iter().map(|kind| (statement, kind)));
        }
    }

    accepted
}

/// The names are parted by commas, and a reason may follow them.
fn kinds_named(comment: &str) -> Vec<Warning> {
    let Some((opening, names)) = comment.split_once(':') else {
        return Vec::new();
    };

    let opening = opening.trim_start_matches('#').trim();
    if !opening.eq_ignore_ascii_case("accept") {
        return Vec::new();
    }

    let mut kinds = Vec::new();
    for part in names.split(',').map(str::trim) {
        let name = words::leading_word(part);
        kinds.extend(name.parse::<Warning>());

        if name != part {
            break;
        }
    }

    kinds
}

/// The statements that begin or end on the comment's line. A comment on a line of its own speaks of
/// the next one.
fn subject(comment: Span, entries: &[Entry], text: &str) -> Option<Span> {
    let line_start = text[..comment.start]
        .rfind('\n')
        .map_or(0, |line_end| line_end + 1);
    let line = line_start..=comment.start;

    let mut on_the_line = entries
        .iter()
        .map(|entry| entry.span)
        .filter(|span| line.contains(&span.start) || line.contains(&span.end));

    if let Some(first) = on_the_line.next() {
        return Some(first.to(on_the_line.next_back().unwrap_or(first)));
    }

    let entry = entries
        .iter()
        .find(|entry| entry.span.end > comment.start)?;

    match &entry.statement {
        Statement::Block(block) if entry.span.contains(comment) => {
            subject(comment, &block.entries, text)
        }
        Statement::Standalone(inner) if entry.span.contains(comment) => {
            subject(comment, inner, text)
        }
        _ => Some(entry.span),
    }
}
