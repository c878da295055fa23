//! Cutting long source lines down to the parts that a diagnostic points at.

use std::ops::Range;

/// Bytes of a line that fit beside the line numbers in 100 columns.
const WIDTH: usize = 92;
/// Bytes kept on each side of either end of a label, in a longer line.
const MARGIN: usize = 22;
/// A label over more lines than this marks only the first.
const MOST_LINES: usize = 12;

/// The text with the same lines, none of them long, and where the labels now stand in it.
pub fn excerpt(text: &str, labels: &[Range<usize>]) -> (String, Vec<Range<usize>>) {
    let ends: Vec<usize> = labels
        .iter()
        .flat_map(|label| ends_of(text, label))
        .collect();
    let (mut short, mut moved, mut line_start) = (String::new(), vec![0; ends.len()], 0);
    for line in text.split('\n') {
        let within = |end: &usize| {
            end.checked_sub(line_start)
                .filter(|&offset| offset <= line.len())
        };
        let mut reached = 0;
        for part in kept_parts(line, ends.iter().filter_map(within).collect()) {
            short.extend((part.start > reached).then_some('…'));
            for (end, moved) in ends.iter().zip(&mut moved) {
                if let Some(offset) =
                    within(end).filter(|offset| (part.start..=part.end).contains(offset))
                {
                    *moved = short.len() + offset - part.start;
                }
            }
            short.push_str(&line[part.clone()]);
            reached = part.end;
        }
        short.push_str(if reached < line.len() { "…\n" } else { "\n" });
        line_start += line.len() + 1;
    }
    // A blank in place of the last line end gives a label at the very end of the file something to stand on.
    short.pop();
    short.push(' ');
    (
        short,
        moved.chunks(2).map(|ends| ends[0]..ends[1]).collect(),
    )
}

fn ends_of(text: &str, label: &Range<usize>) -> [usize; 2] {
    let start = text.floor_char_boundary(label.start);
    let marked = &text[start..text.ceil_char_boundary(label.end).max(start)];
    let is_tall = marked.split('\n').nth(MOST_LINES).is_some();
    [
        start,
        start
            + marked
                .find('\n')
                .filter(|_| is_tall)
                .unwrap_or(marked.len()),
    ]
}

fn kept_parts(line: &str, mut marks: Vec<usize>) -> Vec<Range<usize>> {
    if line.len() <= WIDTH || marks.is_empty() {
        return std::iter::once(0..line.floor_char_boundary(WIDTH)).collect();
    }
    marks.sort_unstable();
    let spread = marks[marks.len() - 1] - marks[0];
    let margin = MARGIN.max(WIDTH.saturating_sub(spread + 2) / 2);
    let mut parts: Vec<Range<usize>> = Vec::new();
    for mark in marks {
        let part = line.floor_char_boundary(mark.saturating_sub(margin))
            ..line.ceil_char_boundary(mark + margin);
        match parts.last_mut() {
            Some(last) if part.start <= last.end + 3 => last.end = part.end,
            _ => parts.push(part),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::excerpt;

    #[test]
    fn a_long_line_keeps_only_what_surrounds_the_label() {
        let text = format!(
            "first\n{}wrong{}\n{}",
            "é ".repeat(500),
            " 2".repeat(500),
            "x".repeat(300)
        );
        let start = text.find("wrong").unwrap();
        let (short, labels) = excerpt(&text, std::slice::from_ref(&(start..start + 5)));
        assert_eq!(&short[labels[0].clone()], "wrong");
        assert_eq!(short.lines().count(), 3);
        assert!(
            short.starts_with("first\n…") && short.lines().all(|line| line.chars().count() <= 94),
            "{short}"
        );
    }
}
