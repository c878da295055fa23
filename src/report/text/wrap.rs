//! Keeping text within the width of a terminal.

use textwrap::WordSplitter;
use textwrap::core::{Word, break_words, display_width};
use textwrap::wrap_algorithms::wrap_first_fit;

pub const WIDTH: usize = 100;

/// With a blank for each control character, which a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Breaks at blanks. A word that is too long alone breaks at a joint, or failing that anywhere.
pub fn wrap(text: &str, width: usize) -> String {
    let text = printable(text);
    let width = width.max(1);

    let mut pieces = Vec::new();
    for word in text.split_inclusive(' ') {
        if display_width(word.trim_end()) > width {
            pieces.extend(split_at_joints(word).map(Word::from));
        } else {
            pieces.push(Word::from(word));
        }
    }
    let words = break_words(pieces, width);

    let mut lines = Vec::new();
    for line in wrap_first_fit(&words, &[width as f64]) {
        let line: String = line
            .iter()
            .flat_map(|word| [word.word, word.whitespace])
            .collect();
        lines.push(line.trim_end().to_owned());
    }
    lines.join("\n")
}

/// Where a name such as `east.dead_catch` may break. A number has no such place.
fn split_at_joints(word: &str) -> impl Iterator<Item = &str> {
    let is_name = word.starts_with(char::is_alphabetic);
    word.split_inclusive(move |letter| is_name && matches!(letter, '_' | '.'))
}

/// Whole lines, each with its line end.
pub fn paragraph(text: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(&margin)
        .subsequent_indent(&margin)
        .word_splitter(WordSplitter::NoHyphenation);

    textwrap::fill(&printable(text), options) + "\n"
}

pub fn width(text: &str) -> usize {
    text.lines().map(display_width).max().unwrap_or(0)
}

/// The least width at which wrapping breaks only at blanks and joints.
pub fn word_width(text: &str) -> usize {
    let pieces = text.split(' ').flat_map(split_at_joints);
    pieces.map(display_width).max().unwrap_or(0)
}

/// The least width at which wrapping cuts no number.
pub fn number_width(text: &str) -> usize {
    let numbers = text.split(' ').filter(|word| is_number(word));
    numbers.map(display_width).max().unwrap_or(0)
}

fn is_number(word: &str) -> bool {
    let digits = word.trim_matches(['%', ',', '(', ')']);
    digits.parse::<f64>().is_ok()
}
