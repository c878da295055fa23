//! The comment that opens a file, and others of several lines.

const WIDTH: usize = 100;

pub fn header(opening: &str, notes: &[String], misses: &[String]) -> String {
    let mut text = comment(opening) + &list(notes);

    if !misses.is_empty() {
        text += "#\n# WARNING: this file does not reproduce its report.\n";
        text += &list(misses);
    }
    text
}

pub fn comment(text: &str) -> String {
    wrapped(text, "# ", "# ")
}

fn list(items: &[String]) -> String {
    items
        .iter()
        .map(|item| wrapped(item, "# - ", "#   "))
        .collect()
}

/// The words of `text`, wrapped. No character of a file's or a fleet's name can end the comment.
fn wrapped(text: &str, first_prefix: &str, prefix: &str) -> String {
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
