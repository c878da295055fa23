//! The report: one file that needs no network and runs no script.

mod inputs;
mod tables;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::chart::{Picture, charts};
use super::grid::{Room, Section, sections};
use super::options::Options;
use super::text::closing_lines;
use super::words::{VERSION, message_in_words};
use crate::ir::Heading;
use crate::results::Results;

pub fn render(results: &Results, options: &Options) -> String {
    let sections = sections(results, options, Room::Page);
    let parts = parts(results, &sections, options);
    let title = match &results.stock {
        Some(stock) => format!("Results for {stock}"),
        None => "Results".into(),
    };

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
                // At the top of a page, the checks come first.
                @for line in closing_lines(results, &sections).iter().rev() { p { (line) } }
                nav {
                    @for part in &parts { a href={ "#" (part.id()) } { (part.name) } " " }
                }
                @for part in &parts {
                    "\n" h2 id=(part.id()) { (part.name) }
                    (part.body)
                }
                footer.quiet {
                    p { "Made by msy " (VERSION) "." }
                    p { "SHA-256 of the inputs: " (results.input_hash) }
                }
            }
        }
    };

    page.into_string() + "\n"
}

struct Part {
    name: &'static str,
    body: Markup,
}

impl Part {
    fn new(name: &'static str, body: Markup) -> Self {
        Self { name, body }
    }

    fn id(&self) -> String {
        self.name.to_lowercase()
    }
}

/// Those that are not empty.
fn parts(results: &Results, sections: &[Section], options: &Options) -> Vec<Part> {
    let options = Options {
        messages_are_shown: true,
        ..*options
    };
    let pictures = charts(results, &options);

    let mut parts = vec![
        Part::new("Warnings", warnings(results)),
        Part::new("Tables", declared_tables(sections)),
        Part::new("Figures", figures(&pictures, None)),
        Part::new("Requests", requests(results, sections, &pictures)),
        Part::new("Scenarios", inputs::scenarios(results)),
        Part::new("Settings", inputs::settings(results)),
    ];
    parts.retain(|part| !part.body.0.is_empty());
    parts
}

fn warnings(results: &Results) -> Markup {
    html! {
        @if !results.messages.is_empty() {
            ul.messages {
                @for message in &results.messages { li { (message_in_words(message)) } }
            }
        }
    }
}

fn declared_tables(sections: &[Section]) -> Markup {
    html! {
        @for section in sections {
            @if section.declared { (tables::section(section)) }
        }
    }
}

/// A request's default charts, or with none, the declared plots. Their text was escaped as it was
/// drawn.
fn figures(pictures: &[Picture], request: Option<&str>) -> Markup {
    html! {
        @for picture in pictures {
            @if picture.request.as_deref() == request { figure { (PreEscaped(&picture.svg)) } }
        }
    }
}

fn requests(results: &Results, sections: &[Section], pictures: &[Picture]) -> Markup {
    html! {
        @for request in &results.requests {
            (tables_or_question(&request.heading, sections))
            (figures(pictures, Some(&request.heading.name)))
        }
    }
}

/// With the question, a declared table's source is on record even where it has no table of its own.
fn tables_or_question(heading: &Heading, sections: &[Section]) -> Markup {
    for section in sections {
        if section.name == heading.name && !section.declared && !section.drawn {
            return tables::section(section);
        }
    }

    html! {
        @if !heading.question.is_empty() {
            h3 { (heading.title.as_ref().unwrap_or(&heading.name)) }
            p.quiet {
                @if heading.title.is_some() { (heading.name) ": " }
                (heading.question)
            }
        }
    }
}
