//! Which tables a run shows, and under what headings.

use super::cell::UNREACHABLE_NOTE;
use super::defaults::{DefaultTables, trouble};
use super::{Grid, Room};
use crate::ir::{Heading, Table};
use crate::report::Options;
use crate::results::{RequestResults, Results};

/// A request's default tables, or one declared table.
#[derive(Default)]
pub struct Section {
    pub name: String,
    pub title: Option<String>,
    /// What was asked, or where the values come from.
    pub description: String,
    pub declared: bool,
    /// Its note only points to the plots that draw it.
    pub drawn: bool,
    pub grids: Vec<Grid>,
    pub note: Option<String>,
}

/// The declared tables, then the requests that none of them shows.
pub fn sections(results: &Results, options: &Options, room: Room) -> Vec<Section> {
    let mut tables: Vec<_> = results.presentation.tables.iter().collect();
    tables.retain(|table| is_table_shown(table, results, options));

    let mut sections = Vec::new();
    for table in &tables {
        sections.push(Section::of_table(table, results, options));
    }

    let needs_numbers = options.detail || !options.only.is_empty() || room == Room::Unlimited;
    for request in &results.requests {
        if !is_request_shown(&request.heading.name, &tables, results, options) {
            continue;
        }

        let plots = plots_of(request, results);
        if needs_numbers || plots.is_empty() || !is_long(request) {
            sections.push(Section::of_request(request, results, options, room));
        } else {
            sections.push(Section::of_drawn(request, &plots));
        }
    }

    sections
}

fn is_table_shown(table: &Table, results: &Results, options: &Options) -> bool {
    let requests = &table.selection.requests;
    let is_wanted = options.wants(&table.name) || options.wants_all(requests);

    is_wanted && results.has_requests(requests)
}

/// Whether the request gets a section of its own, beside the declared `tables`.
fn is_request_shown(
    name: &String,
    tables: &[&Table],
    results: &Results,
    options: &Options,
) -> bool {
    let is_in_a_table = tables
        .iter()
        .any(|table| table.selection.requests.contains(name));
    if is_in_a_table || options.is_summed_up(name, results) {
        return options.detail;
    }

    // A plot cannot be drawn in text, so its requests stand in for it.
    options.wants(name) || wants_only_plots(results, options)
}

fn wants_only_plots(results: &Results, options: &Options) -> bool {
    let requests = results.requests.iter().map(|request| &request.heading.name);
    let tables = results.presentation.tables.iter().map(|table| &table.name);

    !requests.chain(tables).any(|name| options.wants(name))
}

fn plots_of<'a>(request: &RequestResults, results: &'a Results) -> Vec<&'a str> {
    let plots = results.presentation.plots.iter();

    plots
        .filter(|plot| plot.selection.requests.contains(&request.heading.name))
        .map(|plot| plot.name.as_str())
        .collect()
}

/// Its default table would be an abridgement, which says less than a plot.
fn is_long(request: &RequestResults) -> bool {
    DefaultTables::of(request, false, Room::Page).note.is_some()
}

impl Section {
    fn headed(heading: &Heading) -> Self {
        Self {
            name: heading.name.clone(),
            title: heading.title.clone(),
            description: heading.question.clone(),
            ..Self::default()
        }
    }

    fn of_request(
        request: &RequestResults,
        results: &Results,
        options: &Options,
        room: Room,
    ) -> Self {
        let mut section = Self::headed(&request.heading);
        if request.is_unanswered() {
            section.note = Some(UNREACHABLE_NOTE.to_owned());
            return section;
        }

        let defaults = DefaultTables::of(request, options.detail, room);
        for table in &defaults.tables {
            let grid = Grid::of(table, results, options.previous);
            section.grids.push(grid);
        }
        section.note = defaults.note;

        section.without_empty_grids()
    }

    fn of_drawn(request: &RequestResults, plots: &[&str]) -> Self {
        let note = format!(
            "Drawn in the HTML report by {} {}. For its numbers, use --only {}.{}",
            if plots.len() == 1 { "plot" } else { "plots" },
            plots.join(", "),
            request.heading.name,
            trouble(request)
        );

        Self {
            drawn: true,
            note: Some(note),
            ..Self::headed(&request.heading)
        }
    }

    fn of_table(table: &Table, results: &Results, options: &Options) -> Self {
        let section = Self {
            name: table.name.clone(),
            title: table.title.clone(),
            description: format!("from {}", table.selection.requests.join(", ")),
            declared: true,
            grids: vec![Grid::of(table, results, options.previous)],
            ..Self::default()
        };

        section.without_empty_grids()
    }

    fn without_empty_grids(mut self) -> Self {
        self.grids.retain(|grid| !grid.rows.is_empty());
        if self.grids.is_empty() && self.note.is_none() {
            self.note = Some("There are no values to show.".into());
        }
        self
    }

    pub fn heading(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.name)
    }

    /// The description, with the name where a title has taken its place.
    pub fn subheading(&self) -> String {
        match &self.title {
            Some(_) if self.declared => format!("table {}, {}", self.name, self.description),
            Some(_) if self.description.is_empty() => self.name.clone(),
            Some(_) => format!("{}: {}", self.name, self.description),
            None => self.description.clone(),
        }
    }
}
