//! The report: one file that needs no network and runs no script.

use std::ops::Range;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::chart::{Picture, charts};
use super::grid::{Cell, Grid, Room, Row, Section, checks_in_words, sections, spans};
use super::text::{blocks_of, change_legend};
use super::{Options, VERSION, message_in_words};
use crate::ir::Assumption;
use crate::results::{Reading, Results};

/// A table of up to this many rows is printed on one page.
const UNBROKEN_ROWS: usize = 25;

/// A row's label of up to this many characters stays on one line.
const UNBROKEN_LABEL: usize = 28;

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);
    let pictures = charts(
        results,
        &Options {
            messages_are_shown: true,
            ..*options
        },
    );
    let title = results
        .stock
        .as_ref()
        .map_or("Results".into(), |stock| format!("Results for {stock}"));
    let parts = [
        ("Warnings", warnings(results)),
        (
            "Tables",
            html! { @for section in sections.iter().filter(|section| section.declared) { (tables(section)) } },
        ),
        (
            "Figures",
            html! { @for picture in pictures.iter().filter(|own| own.request.is_none()) { (figure(picture)) } },
        ),
        ("Requests", requests(results, &sections, &pictures)),
        ("Scenarios", scenarios(results)),
        ("Settings", settings(results)),
    ];
    let parts: Vec<_> = parts
        .into_iter()
        .filter(|(_, body)| !body.0.is_empty())
        .collect();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                h1 { (title) }
                @for line in checks_in_words(results).into_iter().chain(change_legend(&sections)) { p { (line) } }
                nav { @for (name, _) in &parts { a href={ "#" (name.to_lowercase()) } { (name) } " " } }
                @for (name, body) in &parts { "\n" h2 id=(name.to_lowercase()) { (name) } (body) }
                footer.quiet { p { "Made by msy " (VERSION) "." } p { "SHA-256 of the inputs: " (results.input_hash) } }
            }
        }
    };
    page.into_string() + "\n"
}

fn warnings(results: &Results) -> Markup {
    html! {
        @if !results.messages.is_empty() {
            ul.messages { @for message in &results.messages { li { (message_in_words(message)) } } }
        }
    }
}

/// Each with what it asks, so that a declared table's source is on record even where it has no table of its own.
fn requests(results: &Results, sections: &[Section], pictures: &[Picture]) -> Markup {
    html! {
        @for heading in results.requests.iter().map(|request| &request.heading) {
            @match sections.iter().find(|section| !section.declared && section.name == heading.name && !section.drawn) {
                Some(section) => (tables(section)),
                None if heading.question.is_empty() => {}
                None => {
                    h3 { (heading.title.as_ref().unwrap_or(&heading.name)) }
                    p.quiet { @if heading.title.is_some() { (heading.name) ": " } (heading.question) }
                }
            }
            @for picture in pictures.iter().filter(|own| own.request.as_ref() == Some(&heading.name)) { (figure(picture)) }
        }
    }
}

fn scenarios(results: &Results) -> Markup {
    let list = |rules: &mut dyn Iterator<Item = &String>| html! { ul { @for rule in rules { li { (rule) } } } };
    html! {
        @for (index, (name, rules)) in results.scenarios.iter().enumerate().filter(|(_, (_, rules))| !rules.is_empty()) {
            div.rules {
                h3 { (name) }
                @if let Some(((like, theirs), shared)) = most_alike(rules, &results.scenarios[..index]) {
                    p { "The rules of " b { (like) } @if shared < theirs.len() { ", without:" } @else { "." } }
                    @if shared < theirs.len() { (list(&mut theirs.iter().filter(|rule| !rules[..shared].contains(rule)))) }
                    @if shared < rules.len() { p { "Then:" } (list(&mut rules[shared..].iter())) }
                } @else {
                    (list(&mut rules.iter()))
                }
            }
        }
    }
}

/// What the requests and the file's values say, so that the report can be checked without the file. The stock and its
/// fleets would take pages, and are left to the hash.
fn settings(results: &Results) -> Markup {
    let is_of_a_request = |subject: &str| {
        let block = subject
            .split_once(": ")
            .and_then(|(block, _)| block.split_once(' '));
        block.is_some_and(|(kind, _)| !["scenario", "selectivity"].contains(&kind))
    };
    let is_shown = |own: &&Assumption| {
        is_of_a_request(&own.subject)
            || ["let ", "sweep ", "file "]
                .iter()
                .any(|word| own.subject.starts_with(word))
    };
    let shown: Vec<_> = results.assumptions.iter().filter(is_shown).collect();
    html! {
        @if !shown.is_empty() {
            ul.settings { @for own in shown { li { (own.subject) " = " code { (own.value) } } } }
        }
    }
}

type Scenario = (String, Vec<String>);

/// The earlier scenario that says the first of these rules, in their order, with the fewest lines left to add or take
/// away; and how many it says. A long inherited list would hide the one rule that differs.
fn most_alike<'a>(rules: &[String], earlier: &'a [Scenario]) -> Option<(&'a Scenario, usize)> {
    let shared = |(_, theirs): &Scenario| {
        let mut theirs = theirs.iter();
        rules
            .iter()
            .take_while(|rule| theirs.any(|their| their == *rule))
            .count()
    };
    let lines =
        |&((_, theirs), shared): &(&Scenario, usize)| theirs.len() + rules.len() - 2 * shared;
    let best = earlier
        .iter()
        .map(|scenario| (scenario, shared(scenario)))
        .min_by_key(lines);
    best.filter(|best| lines(best) + 3 < rules.len())
}

/// The chart's own text was escaped as it was drawn.
fn figure(picture: &Picture) -> Markup {
    html! { figure { (PreEscaped(&picture.svg)) } }
}

fn tables(section: &Section) -> Markup {
    html! {
        "\n" h3 { (section.heading()) }
        p.quiet { (section.subheading()) }
        @for grid in &section.grids {
            @if !grid.caption.is_empty() { p.quiet { (grid.caption) } }
            // Split as in a terminal, since a page cannot scroll.
            @for columns in blocks_of(grid) { div.scroll.short[grid.rows.len() <= UNBROKEN_ROWS] { (table(grid, columns)) } }
            @for note in &grid.notes { p.quiet { (note) } }
        }
        @if let Some(note) = &section.note { p.quiet { (note) } }
    }
}

fn table(grid: &Grid, columns: Range<usize>) -> Markup {
    let depth = grid.heading_depth();
    html! {
        table {
            thead {
                @for level in 0..depth {
                    tr {
                        @for title in grid.stub.iter().filter(|_| level == 0) { th.stub rowspan=(depth) { (title) } }
                        @for span in spans(&grid.columns[columns.clone()], level) {
                            th.group[level + 1 < depth] colspan=(span.len()) { (breakable(&span[0][level])) }
                        }
                    }
                }
            }
            tbody { @for own in &grid.rows { (row(own, columns.clone())) "\n" } }
        }
    }
}

/// A long name may break after an underscore.
fn breakable(words: &str) -> Markup {
    html! { @for (index, part) in words.split_inclusive('_').enumerate() { @if index > 0 { wbr; } (part) } }
}

fn row(row: &Row, columns: Range<usize>) -> Markup {
    html! {
        tr.first[row.labels.len() > 1 && !row.labels[0].repeated] {
            @for label in &row.labels { th.brief[label.text.chars().count() <= UNBROKEN_LABEL] { (label.printed()) } }
            @for own in &row.cells[columns] { @if let Some(own) = own { (cell(own)) } @else { td {} } }
        }
    }
}

fn cell(cell: &Cell) -> Markup {
    let marks = cell.marks();
    let (unreachable, changed) = (
        cell.value.reading == Reading::Unreachable,
        cell.value.change.is_some(),
    );
    let classes = [
        ("shortfall", cell.falls_short()),
        ("unreachable", unreachable),
        ("changed", changed),
    ];
    let classes: Vec<_> = classes
        .into_iter()
        .filter_map(|(class, applies)| applies.then_some(class))
        .collect();
    html! {
        td class=[(!classes.is_empty()).then(|| classes.join(" "))] {
            (cell.text()) @if !marks.is_empty() { span.mark { (marks) } }
        }
    }
}
