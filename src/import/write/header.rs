//! The comment that opens the file.

use crate::import::assessment::Assessment;

const WIDTH: usize = 100;

pub fn header(
    assessment: &Assessment,
    source: &str,
    notes: &[String],
    misses: &[String],
) -> String {
    let period = match assessment.forecast {
        Some(_) => "forecast",
        None => "last year",
    };
    let opening = format!(
        "Imported from {source}, a report of {}. The stock is that at the start of {}, with the \
         biology, selectivity and recruitment of the report's {period}. The history, the surveys \
         and the rules that set the forecast's F are left out.",
        assessment.program, assessment.start_year,
    );

    let mut text = comment(&opening, "# ", "# ") + &list(notes);
    if !misses.is_empty() {
        text += "#\n# WARNING: this file does not reproduce its report.\n";
        text += &list(misses);
    }
    text
}

fn list(items: &[String]) -> String {
    items
        .iter()
        .map(|item| comment(item, "# - ", "#   "))
        .collect()
}

/// The words of `text`, wrapped. No character of a file's or a fleet's name can end the comment.
fn comment(text: &str, first_prefix: &str, prefix: &str) -> String {
    let words = text.split(|character: char| character.is_whitespace() || character.is_control());
    let mut lines: Vec<String> = Vec::new();

    for word in words.filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{prefix}{word}")),
            None => lines.push(format!("{first_prefix}{word}")),
        }
    }
    lines.join("\n") + "\n"
}
