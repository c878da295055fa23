//! The default output.

use std::ops::Range;

use tabled::builder::Builder;
use tabled::settings::formatting::AlignmentStrategy;
use tabled::settings::object::{Columns, Rows};
use tabled::settings::{Alignment, Color, Span};

use super::fit::{Fitted, spanned};
use super::wrap::{GAP, lines_of, paragraph, ruled, width, wrap};
use crate::report::grid::{Cell, Grid, Room, Section, sections, spans};
use crate::report::{Options, message_in_words};
use crate::results::{Results, Status};

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);
    let parts = sections
        .iter()
        .map(|section| section_text(section, options.colour));
    let closing: String = super::closing_lines(results, &sections)
        .iter()
        .map(|line| paragraph(line, 0))
        .collect();
    let last_parts = [messages(results, options), closing]
        .into_iter()
        .filter(|text| !text.is_empty());

    parts.chain(last_parts).collect::<Vec<_>>().join("\n")
}

fn messages(results: &Results, options: &Options) -> String {
    if options.messages_are_shown {
        return String::new();
    }

    results
        .messages
        .iter()
        .map(|message| paragraph(&message_in_words(message), 0))
        .collect()
}

fn section_text(section: &Section, colour: bool) -> String {
    let heading = paragraph(section.heading(), 0);
    let mut text = if colour {
        Color::BOLD.colorize(heading.trim_end()) + "\n"
    } else {
        heading
    };
    let indented = |line: &str| {
        if line.is_empty() {
            String::new()
        } else {
            paragraph(line, GAP)
        }
    };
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
    let (depth, stub) = (grid.heading_depth(), fitted.labels[0].len());
    let mut builder = Builder::new();
    for level in 0..depth {
        let titles = if level + 1 == depth {
            fitted.labels[0].clone()
        } else {
            vec![String::new(); stub]
        };
        let headings = headings(
            &grid.columns[columns.clone()],
            &fitted.widths[columns.clone()],
            level,
        );
        builder.push_record(titles.into_iter().chain(headings));
    }
    for (row, labels) in fitted.labels[1..].iter().enumerate() {
        let cell =
            |column: usize| format!("{:>1$}", fitted.cells[column][row], fitted.widths[column]);
        builder.push_record(labels.iter().cloned().chain(columns.clone().map(cell)));
    }
    let mut table = ruled(builder, depth);
    table
        .modify(Columns::new(stub..), Alignment::right())
        .with(AlignmentStrategy::PerLine);
    table.modify(Rows::new(..depth), Alignment::bottom());
    for level in 0..depth {
        let mut start = stub;
        for span in spans(&grid.columns[columns.clone()], level) {
            table.modify((level, start), Span::column(span.len() as isize));
            start += span.len();
        }
    }
    for (row, own) in grid.rows.iter().enumerate().filter(|_| colour) {
        for (column, cell) in own.cells[columns.clone()].iter().enumerate() {
            if let Some(colour) = cell.as_ref().and_then(colour_of) {
                table.modify((depth + row, stub + column), colour);
            }
        }
    }
    lines_of(&table)
}

/// One row of headings. A rule on either side shows which columns a heading covers.
fn headings(columns: &[Vec<String>], mut widths: &[usize], level: usize) -> Vec<String> {
    let mut row = Vec::new();
    for span in spans(columns, level) {
        let (own, rest) = widths.split_at(span.len());
        let (room, heading) = (spanned(own), wrap(&span[0][level], spanned(own)));
        let has_rule = span.len() > 1
            && !heading.is_empty()
            && !heading.contains('\n')
            && width(&heading) + 4 <= room;
        row.push(if has_rule {
            between_rules(&heading, room)
        } else {
            heading
        });
        row.resize(row.len() + span.len() - 1, String::new());
        widths = rest;
    }
    row
}

fn between_rules(heading: &str, room: usize) -> String {
    let spare = room - width(heading) - 2;
    format!(
        "{} {heading} {}",
        "─".repeat(spare / 2),
        "─".repeat(spare - spare / 2)
    )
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
