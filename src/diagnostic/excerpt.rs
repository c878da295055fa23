//! Cutting long source lines down to the parts that a diagnostic points at.

use std::ops::Range;

/// Bytes of a line that fit beside the line numbers in 100 columns.
const WIDTH: usize = 92;
/// Bytes kept on each side of either end of a label, in a longer line.
const MARGIN: usize = 22;
/// A label over more lines than this marks only the first.
const MOST_LINES: usize = 12;

pub struct Excerpt {
    /// With the same lines, none of them long.
    pub text: String,
    /// Where the labels now stand.
    pub labels: Vec<Range<usize>>,
}

/// The start or the end of a label.
struct Mark {
    in_source: usize,
    in_excerpt: usize,
}

pub fn excerpt(text: &str, labels: &[Range<usize>]) -> Excerpt {
    let mut marks: Vec<_> = labels
        .iter()
        .flat_map(|label| ends_of(text, label))
        .map(|in_source| Mark {
            in_source,
            in_excerpt: 0,
        })
        .collect();

    let mut short = String::new();
    let mut line_start = 0;
    for line in text.split('\n') {
        push_line(&mut short, line, line_start, &mut marks);
        line_start += line.len() + 1;
    }

    // A blank in place of the last line end gives a label at the very end of the file something to
    // stand on.
    short.pop();
    short.push(' ');

    let labels = marks
        .chunks(2)
        .map(|ends| ends[0].in_excerpt..ends[1].in_excerpt);
    Excerpt {
        text: short,
        labels: labels.collect(),
    }
}

/// Adds what is kept of the line, and moves the marks that lie in it.
fn push_line(short: &mut String, line: &str, line_start: usize, marks: &mut [Mark]) {
    let offsets = marks
        .iter()
        .filter_map(|mark| mark.in_source.checked_sub(line_start))
        .filter(|&offset| offset <= line.len());

    let mut reached = 0;
    for part in kept_parts(line, offsets.collect()) {
        if part.start > reached {
            short.push('…');
        }

        let start = line_start + part.start;
        for mark in marks.iter_mut() {
            if (start..=line_start + part.end).contains(&mark.in_source) {
                mark.in_excerpt = short.len() + mark.in_source - start;
            }
        }

        reached = part.end;
        short.push_str(&line[part]);
    }

    short.push_str(if reached < line.len() { "…\n" } else { "\n" });
}

fn ends_of(text: &str, label: &Range<usize>) -> [usize; 2] {
    let start = text.floor_char_boundary(label.start);
    let end = text.ceil_char_boundary(label.end).max(start);

    let marked = &text[start..end];
    let is_tall = marked.split('\n').nth(MOST_LINES).is_some();
    match marked.find('\n') {
        Some(first_line) if is_tall => [start, start + first_line],
        _ => [start, end],
    }
}

fn kept_parts(line: &str, mut marks: Vec<usize>) -> Vec<Range<usize>> {
    if line.len() <= WIDTH || marks.is_empty() {
        let opening = 0..line.floor_char_boundary(WIDTH);
        return vec![opening];
    }

    marks.sort_unstable();
    let spread = marks[marks.len() - 1] - marks[0];
    let margin = MARGIN.max(WIDTH.saturating_sub(spread + 2) / 2);

    let mut parts: Vec<Range<usize>> = Vec::new();
    for mark in marks {
        let start = line.floor_char_boundary(mark.saturating_sub(margin));
        let end = line.ceil_char_boundary(mark + margin);
        match parts.last_mut() {
            Some(last) if start <= last.end + 3 => last.end = end,
            _ => parts.push(start..end),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_keeps_only_what_surrounds_the_label() {
        let text = format!(
            "first\n{}wrong{}\n{}",
            "é ".repeat(500),
            " 2".repeat(500),
            "x".repeat(300)
        );
        let start = text.find("wrong").unwrap();
        let Excerpt {
            text: short,
            labels,
        } = excerpt(&text, std::slice::from_ref(&(start..start + 5)));
        assert_eq!(&short[labels[0].clone()], "wrong");
        assert_eq!(short.lines().count(), 3);
        assert!(
            short.starts_with("first\n…") && short.lines().all(|line| line.chars().count() <= 94),
            "{short}"
        );
    }
}
