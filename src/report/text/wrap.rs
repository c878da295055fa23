//! Keeping text within the width of a terminal.

use tabled::builder::Builder;
use tabled::settings::style::HorizontalLine;
use tabled::settings::{Padding, Style};
use textwrap::WordSplitter;
use textwrap::core::{Word, break_words, display_width};
use textwrap::wrap_algorithms::wrap_first_fit;

pub const WIDTH: usize = 100;
/// Before each column.
pub const GAP: usize = 2;

/// With a blank for each control character, which a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Breaks at blanks. A word that is too long alone breaks at a joint, or failing that anywhere.
pub fn wrap(text: &str, width: usize) -> String {
    let (text, width) = (printable(text), width.max(1));
    let pieces = text.split_inclusive(' ').flat_map(|word| {
        let is_long = display_width(word.trim_end()) > width;
        word.split_inclusive(move |letter| is_long && is_joint(word, letter))
    });
    let words = break_words(pieces.map(Word::from), width);
    let line = |words: &&[Word]| {
        words
            .iter()
            .flat_map(|word| [word.word, word.whitespace])
            .collect::<String>()
    };
    let lines = wrap_first_fit(&words, &[width as f64]);
    lines
        .iter()
        .map(|words| line(words).trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

/// The least width at which wrapping breaks only at blanks and joints.
pub fn word_width(text: &str) -> usize {
    let pieces = text
        .split(' ')
        .flat_map(|word| word.split_inclusive(move |letter| is_joint(word, letter)));
    pieces.map(display_width).max().unwrap_or(0)
}

/// Where a name such as `east.dead_catch` may break. A number has no such place.
fn is_joint(word: &str, letter: char) -> bool {
    matches!(letter, '_' | '.') && word.starts_with(char::is_alphabetic)
}

/// Whole lines, each with its line end.
pub fn paragraph(text: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(&margin)
        .subsequent_indent(&margin);
    textwrap::fill(
        &printable(text),
        options.word_splitter(WordSplitter::NoHyphenation),
    ) + "\n"
}

pub fn width(text: &str) -> usize {
    text.lines().map(display_width).max().unwrap_or(0)
}

/// The least width at which wrapping cuts no number.
pub fn number_width(text: &str) -> usize {
    let is_number = |word: &&str| {
        word.trim_matches(['%', ',', '(', ')'])
            .parse::<f64>()
            .is_ok()
    };
    text.split(' ')
        .filter(is_number)
        .map(display_width)
        .max()
        .unwrap_or(0)
}

/// Takes from the widest until the widths and their gaps fit in `room`, or each is down to its `least`.
pub fn narrow(widths: &mut [usize], least: &[usize], room: usize) -> bool {
    widths
        .iter_mut()
        .zip(least)
        .for_each(|(width, &least)| *width = (*width).min(room.max(least)));
    while widths.iter().map(|width| width + GAP).sum::<usize>() > room {
        let spare = (0..widths.len()).filter(|&column| widths[column] > least[column]);
        let Some(widest) = spare.max_by_key(|&column| widths[column]) else {
            return false;
        };
        widths[widest] -= 1;
    }
    true
}

/// A table with a rule under its first `heading_rows`.
pub fn ruled(builder: Builder, heading_rows: usize) -> tabled::Table {
    let mut table = builder.build();
    table.with(Style::empty().horizontals([(heading_rows, HorizontalLine::new('─'))]));
    table.with(Padding::new(GAP, 0, 0, 0));
    table
}

/// The table's lines with their line ends, its rule indented like its text.
pub fn lines_of(table: &tabled::Table) -> String {
    let indented = |line: &str| match line.strip_prefix(&"─".repeat(GAP)) {
        Some(rule) => format!("{}{rule}\n", " ".repeat(GAP)),
        None => format!("{}\n", line.trim_end()),
    };
    table.to_string().lines().map(indented).collect()
}

/// A table of text, whose first row is its heading. Columns from `numbers_from` on are set to the right.
pub fn plain_table(rows: &[Vec<String>], numbers_from: usize) -> String {
    let columns = 0..rows.first().map_or(0, Vec::len);
    let widest = |measure: fn(&str) -> usize, column: usize| {
        rows.iter()
            .map(|row| measure(&printable(&row[column])))
            .max()
            .unwrap_or(0)
    };
    let mut widths: Vec<_> = columns
        .clone()
        .map(|column| widest(width, column))
        .collect();
    narrow(
        &mut widths,
        &columns
            .map(|column| widest(number_width, column))
            .collect::<Vec<_>>(),
        WIDTH,
    );
    let wrapped = rows.iter().map(|row| {
        row.iter()
            .zip(&widths)
            .map(|(text, &width)| wrap(text, width))
    });
    let mut table = ruled(Builder::from_iter(wrapped), 1);
    table.modify(
        tabled::settings::object::Columns::new(numbers_from..),
        tabled::settings::Alignment::right(),
    );
    lines_of(&table)
}
