//! The same tables as GitHub-flavoured Markdown.

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use super::printable;
use crate::report::Options;
use crate::report::grid::{Grid, Room, Section, sections};
use crate::results::Results;

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);
    let mut parts: Vec<String> = sections.iter().flat_map(section_parts).collect();
    if !results.messages.is_empty() {
        let item = |message| format!("- {}", escape(&crate::report::message_in_words(message)));
        parts.extend([
            "## Warnings".to_owned(),
            results
                .messages
                .iter()
                .map(item)
                .collect::<Vec<_>>()
                .join("\n"),
        ]);
    }
    parts.extend(super::closing_lines(results, &sections));
    parts
        .iter()
        .filter(|part| !part.is_empty())
        .map(|part| format!("{part}\n"))
        .collect::<Vec<_>>()
        .join("\n")
}

fn section_parts(section: &Section) -> Vec<String> {
    let mut parts = vec![
        format!("## {}", escape(section.heading())),
        escape(&section.subheading()),
    ];
    for grid in &section.grids {
        parts.extend([
            escape(&grid.caption),
            table(&rows_of(grid), grid.stub.len()),
        ]);
        parts.extend(grid.notes.iter().map(|note| escape(note)));
    }
    parts.extend(section.note.as_deref().map(escape));
    parts
}

/// Markdown has one row of headings, so those of several axes are joined.
fn rows_of(grid: &Grid) -> Vec<Vec<String>> {
    let joined = |headings: &Vec<String>| {
        let given = headings
            .iter()
            .enumerate()
            .filter(|(_, heading)| !heading.is_empty());
        let parts = given.flat_map(|(depth, heading)| {
            [
                heading.as_str(),
                if grid.naming.contains(&depth) {
                    " = "
                } else {
                    ", "
                },
            ]
        });
        parts
            .collect::<String>()
            .trim_end_matches([',', ' '])
            .to_owned()
    };
    let headings = grid
        .stub
        .iter()
        .cloned()
        .chain(grid.columns.iter().map(joined))
        .collect();
    let rows = grid.rows.iter().map(|row| {
        let cells = row.cells.iter().map(|cell| {
            cell.map(|cell| cell.text() + &cell.marks())
                .unwrap_or_default()
        });
        row.labels
            .iter()
            .map(|label| label.printed().to_owned())
            .chain(cells)
            .collect()
    });
    [headings].into_iter().chain(rows).collect()
}

/// The first row is the heading. Columns from `numbers_from` on are set to the right.
pub fn table(rows: &[Vec<String>], numbers_from: usize) -> String {
    let mut table =
        Builder::from_iter(rows.iter().map(|row| row.iter().map(|text| escape(text)))).build();
    table
        .with(Style::markdown())
        .modify(Columns::new(numbers_from..), Alignment::right());
    let mut lines: Vec<String> = table.to_string().lines().map(str::to_owned).collect();
    if let Some(rule) = lines.get_mut(1) {
        let align = |(column, dashes): (usize, &str)| match dashes.strip_suffix('-') {
            Some(rest) if column > numbers_from => format!("{rest}:"),
            _ => dashes.to_owned(),
        };
        *rule = rule
            .split('|')
            .enumerate()
            .map(align)
            .collect::<Vec<_>>()
            .join("|");
    }
    lines.join("\n")
}

/// So that no text is read as markup. An underscore within a word is safe, and names stay readable without the escape.
pub fn escape(text: &str) -> String {
    let letters: Vec<char> = printable(text).trim().chars().collect();
    let is_word = |index: usize| {
        letters
            .get(index)
            .is_some_and(|letter| letter.is_alphanumeric())
    };
    let mut escaped = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let ends_word = letters.get(index + 1).is_none_or(|&next| next == ' ');
        let special = match letter {
            '_' => index == 0 || !is_word(index - 1) || !is_word(index + 1),
            '-' | '+' | '=' => index == 0 && !is_word(1),
            '.' | ')' => {
                ends_word && index > 0 && letters[..index].iter().all(char::is_ascii_digit)
            }
            _ => "\\`*[]<>|#~&$".contains(letter),
        };
        escaped.extend(special.then_some('\\').into_iter().chain([letter]));
    }
    escaped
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
