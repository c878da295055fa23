//! The default output.

use std::ops::Range;

use tabled::builder::Builder;
use tabled::settings::formatting::AlignmentStrategy;
use tabled::settings::object::{Columns, Rows};
use tabled::settings::{Alignment, Color, Span};

use super::closing::closing_lines;
use super::fit::{Fitted, spanned};
use super::table::{GAP, lines_of, ruled};
use super::wrap::{paragraph, width, wrap};
use crate::report::Options;
use crate::report::grid::{Cell, Grid, Room, Section, sections, spans};
use crate::report::words::{join, message_in_words};
use crate::results::{Results, Status};

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);

    let mut parts = Vec::new();
    for section in &sections {
        parts.push(section_text(section, options.colour));
    }
    if !options.messages_are_shown {
        parts.push(paragraphs(results.messages.iter().map(message_in_words)));
    }
    parts.push(paragraphs(closing_lines(results, &sections)));

    join(parts, "\n")
}

fn paragraphs(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().map(|text| paragraph(&text, 0)).collect()
}

fn indented(line: &str) -> String {
    if line.is_empty() {
        String::new()
    } else {
        paragraph(line, GAP)
    }
}

fn section_text(section: &Section, colour: bool) -> String {
    let mut text = paragraph(section.heading(), 0);
    if colour {
        text = Color::BOLD.colorize(text.trim_end()) + "\n";
    }
    text += &indented(&section.subheading());

    for (index, grid) in section.grids.iter().enumerate() {
        if index > 0 && !grid.caption.is_empty() {
            text.push('\n');
        }
        text += &indented(&grid.caption);

        let fitted = Fitted::of(grid);
        for columns in &fitted.blocks {
            text.push('\n');
            text += &block(grid, &fitted, columns.clone(), colour);
        }

        text.extend(grid.notes.iter().map(|note| indented(note)));
    }

    text.extend(section.note.as_deref().map(indented));
    text
}

fn block(grid: &Grid, fitted: &Fitted, columns: Range<usize>, colour: bool) -> String {
    let depth = grid.heading_depth();
    let stub = fitted.labels[0].len();

    let mut table = ruled(block_text(grid, fitted, columns.clone()), depth);
    table.modify(Columns::new(stub..), Alignment::right());
    table.with(AlignmentStrategy::PerLine);
    table.modify(Rows::new(..depth), Alignment::bottom());

    for level in 0..depth {
        for span in spans(&grid.columns[columns.clone()], level) {
            let position = (level, stub + span.columns.start);
            table.modify(position, Span::column(span.columns.len() as isize));
        }
    }

    if colour {
        for (index, row) in grid.rows.iter().enumerate() {
            for (column, cell) in row.cells[columns.clone()].iter().enumerate() {
                if let Some(colour) = cell.as_ref().and_then(colour_of) {
                    table.modify((depth + index, stub + column), colour);
                }
            }
        }
    }

    lines_of(&table)
}

fn block_text(grid: &Grid, fitted: &Fitted, columns: Range<usize>) -> Builder {
    let depth = grid.heading_depth();
    let titles = &fitted.labels[0];
    let widths = &fitted.widths[columns.clone()];
    let mut builder = Builder::new();

    for level in 0..depth {
        let mut record = if level + 1 == depth {
            titles.clone()
        } else {
            vec![String::new(); titles.len()]
        };
        record.extend(headings(&grid.columns[columns.clone()], widths, level));
        builder.push_record(record);
    }

    for (row, labels) in fitted.labels[1..].iter().enumerate() {
        let mut record = labels.clone();
        for (column, &width) in columns.clone().zip(widths) {
            record.push(format!("{:>width$}", fitted.cells[column][row]));
        }
        builder.push_record(record);
    }

    builder
}

/// One row of headings. A rule on either side shows which columns a heading covers.
fn headings(columns: &[Vec<String>], widths: &[usize], level: usize) -> Vec<String> {
    let mut row = vec![String::new(); columns.len()];
    for span in spans(columns, level) {
        let room = spanned(&widths[span.columns.clone()]);
        let heading = wrap(span.heading, room);

        let is_one_line = !heading.is_empty() && !heading.contains('\n');
        let has_rules = span.columns.len() > 1 && is_one_line && width(&heading) + 4 <= room;
        row[span.columns.start] = if has_rules {
            between_rules(&heading, room)
        } else {
            heading
        };
    }
    row
}

fn between_rules(heading: &str, room: usize) -> String {
    let spare = room - width(heading) - 2;
    let left = "─".repeat(spare / 2);
    let right = "─".repeat(spare - spare / 2);

    format!("{left} {heading} {right}")
}

fn colour_of(cell: &Cell) -> Option<Color> {
    match cell.value.status {
        _ if cell.value.change.is_some() => Some(Color::BOLD | Color::FG_CYAN),
        Status::Unreachable => Some(Color::FG_RED),
        Status::Shortfall => Some(Color::FG_YELLOW),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Heading, RequestKind, Series};
    use crate::results::{Answer, Column, Reading, RequestResults};

    fn calculated(values: &[(&str, f64)]) -> Results {
        let column = |&(name, _): &(&str, f64)| Column {
            series: Series {
                quantity: name.into(),
                ..Series::default()
            },
            statistic: None,
        };
        let overall = values
            .iter()
            .map(|&(_, value)| Reading::Number(value))
            .collect();
        let request = RequestResults {
            heading: Heading {
                name: "c".into(),
                kind: RequestKind::Calculation,
                title: None,
                question: String::new(),
            },
            dimensions: Vec::new(),
            yearly: Vec::new(),
            overall: values.iter().map(column).collect(),
            answers: vec![Answer {
                scenario: "default".into(),
                label_indices: vec![],
                status: Status::Ok,
                years: vec![],
                overall,
            }],
        };
        Results {
            requests: vec![request],
            ..Results::default()
        }
    }

    #[test]
    fn changes_are_marked_with_or_without_colour() {
        let before = calculated(&[("down", 5.0), ("up", 1.0), ("same", 3.0 + 1e-12)]);
        let now = calculated(&[("up", 2.0), ("down", 4.0), ("same", 3.0), ("new", 7.0)]);
        let options = Options {
            previous: Some(&before),
            ..Options::default()
        };
        let words = render(&now, &options)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        assert!(
            words.contains("up 2↑ down 4↓ same 3 new 7• Since the last run"),
            "{words}"
        );
        assert!(!words.contains('\u{1b}'));
        let coloured = render(
            &now,
            &Options {
                colour: true,
                ..options
            },
        );
        assert_eq!(
            coloured
                .lines()
                .skip(1)
                .filter(|line| line.contains('\u{1b}'))
                .count(),
            3
        );
    }
}
