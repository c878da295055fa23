//! The same tables as GitHub-flavoured Markdown.

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use super::closing::closing_lines;
use super::wrap::printable;
use crate::report::Options;
use crate::report::grid::{Grid, Room, Section, sections};
use crate::report::words::message_in_words;
use crate::results::Results;

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);
    let mut parts: Vec<String> = sections.iter().flat_map(section_parts).collect();

    if !results.messages.is_empty() {
        let items: Vec<_> = results
            .messages
            .iter()
            .map(|message| format!("- {}", escape(&message_in_words(message))))
            .collect();
        parts.push("## Warnings".to_owned());
        parts.push(items.join("\n"));
    }
    parts.extend(closing_lines(results, &sections));

    parts.retain(|part| !part.is_empty());
    for part in &mut parts {
        part.push('\n');
    }
    parts.join("\n")
}

fn section_parts(section: &Section) -> Vec<String> {
    let mut parts = vec![
        format!("## {}", escape(section.heading())),
        escape(&section.subheading()),
    ];

    for grid in &section.grids {
        parts.push(escape(&grid.caption));
        parts.push(table(&rows_of(grid), grid.stub.len()));
        parts.extend(grid.notes.iter().map(|note| escape(note)));
    }

    parts.extend(section.note.as_deref().map(escape));
    parts
}

fn rows_of(grid: &Grid) -> Vec<Vec<String>> {
    let mut headings = grid.stub.clone();
    for column in &grid.columns {
        headings.push(joined_heading(column, &grid.name_depths));
    }

    let mut rows = vec![headings];
    for row in &grid.rows {
        let labels = row.labels.iter().map(|label| label.printed().to_owned());
        let cells = row.cells.iter().map(|cell| match cell {
            Some(cell) => cell.text() + &cell.marks(),
            None => String::new(),
        });
        rows.push(labels.chain(cells).collect());
    }
    rows
}

/// Markdown has one row of headings, so those of several axes are joined.
fn joined_heading(headings: &[String], name_depths: &[usize]) -> String {
    let mut text = String::new();
    for (depth, heading) in headings.iter().enumerate() {
        if !heading.is_empty() {
            let is_name = name_depths.contains(&depth);
            text += heading;
            text += if is_name { " = " } else { ", " };
        }
    }

    text.trim_end_matches([',', ' ']).to_owned()
}

/// The first row is the heading. Columns from `numbers_from` on are set to the right.
pub fn table(rows: &[Vec<String>], numbers_from: usize) -> String {
    let escaped = rows.iter().map(|row| row.iter().map(|text| escape(text)));
    let mut table = Builder::from_iter(escaped).build();
    table.with(Style::markdown());
    table.modify(Columns::new(numbers_from..), Alignment::right());

    let mut lines: Vec<String> = table.to_string().lines().map(str::to_owned).collect();
    if let Some(rule) = lines.get_mut(1) {
        *rule = mark_right_aligned(rule, numbers_from);
    }
    lines.join("\n")
}

/// `|---|---|` to `|---|--:|`.
fn mark_right_aligned(rule: &str, numbers_from: usize) -> String {
    let mut parts = Vec::new();
    for (index, dashes) in rule.split('|').enumerate() {
        parts.push(match dashes.strip_suffix('-') {
            Some(rest) if index > numbers_from => format!("{rest}:"),
            _ => dashes.to_owned(),
        });
    }
    parts.join("|")
}

/// So that no text is read as markup.
pub fn escape(text: &str) -> String {
    let letters: Vec<char> = printable(text).trim().chars().collect();

    let mut escaped = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        if is_markup(&letters[..index], letter, letters.get(index + 1)) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

fn is_markup(before: &[char], letter: char, next: Option<&char>) -> bool {
    let follows_word = before.last().is_some_and(|last| last.is_alphanumeric());
    let precedes_word = next.is_some_and(|next| next.is_alphanumeric());

    match letter {
        // Within a word it is safe, and names stay readable without the escape.
        '_' => !follows_word || !precedes_word,
        '-' | '+' | '=' => before.is_empty() && !precedes_word,
        '.' | ')' => {
            let follows_number = follows_word && before.iter().all(char::is_ascii_digit);
            follows_number && next.is_none_or(|&next| next == ' ')
        }
        _ => "\\`*[]<>|#~&$".contains(letter),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_escaped_and_names_are_not() {
        assert_eq!(
            escape("MSY|global <b> _a_ dead_catch"),
            r"MSY\|global \<b\> \_a\_ dead_catch"
        );
        assert_eq!(escape("- one\n# two"), r"\- one \# two");
        assert_eq!(escape("1. one"), r"1\. one");
        assert_eq!(escape("-1.5"), "-1.5");
    }
}
