//! Which tables a run shows, and under what headings.

use super::{Grid, Room, summary};
use crate::ir::{Heading, Plot, Table};
use crate::report::Options;
use crate::results::{RequestResults, Results, Status};

/// A request's default tables, or one declared table.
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
    let shows = |table: &&Table| {
        let requests = &table.selection.requests;
        let asked =
            is_wanted(options, &table.name) || requests.iter().all(|name| is_wanted(options, name));
        asked && is_at_hand(results, requests)
    };
    let tables: Vec<_> = results.presentation.tables.iter().filter(shows).collect();
    let stands_alone = |request: &&RequestResults| {
        let name = &request.heading.name;
        let feeds = tables
            .iter()
            .any(|table| table.selection.requests.contains(name));
        if feeds || is_summed_up(results, options, name) {
            options.detail
        } else {
            is_wanted(options, name) || only_feeds_plots(results, options)
        }
    };
    let requests = results.requests.iter().filter(stands_alone).map(|request| {
        let plots = plots_of(request, results);
        match plots.is_empty()
            || options.detail
            || !options.only.is_empty()
            || room == Room::Unlimited
        {
            true => Section::of_request(request, results, options, room),
            false => Section::of_drawn(request, &plots),
        }
    });
    tables
        .iter()
        .map(|table| Section::of_table(table, results, options))
        .chain(requests)
        .collect()
}

/// Whether a network or a decision stands in for the request. One that is asked for by name is shown all the same.
pub fn is_summed_up(results: &Results, options: &Options, name: &String) -> bool {
    results.presentation.analysed.contains(name)
        && !options
            .only
            .iter()
            .any(|only| only.to_lowercase() == name.to_lowercase())
}

fn plots_of<'a>(request: &RequestResults, results: &'a Results) -> Vec<&'a str> {
    let plots = results.presentation.plots.iter();
    let shows = |plot: &&Plot| plot.selection.requests.contains(&request.heading.name);
    plots
        .filter(shows)
        .filter(|_| is_long(request))
        .map(|plot| plot.name.as_str())
        .collect()
}

/// Its default table would be an abridgement, which says less than the plot.
fn is_long(request: &RequestResults) -> bool {
    summary::tables(request, false, Room::Page).1.is_some()
}

/// A plot cannot be drawn in text, so where only plots are asked for, their requests stand in for them.
fn only_feeds_plots(results: &Results, options: &Options) -> bool {
    let tables = results.presentation.tables.iter().map(|table| &table.name);
    !results
        .requests
        .iter()
        .map(|request| &request.heading.name)
        .chain(tables)
        .any(|name| is_wanted(options, name))
}

pub fn is_unanswered(request: &RequestResults) -> bool {
    request
        .answers
        .iter()
        .all(|answer| answer.status == Status::Unreachable)
}

pub fn is_wanted(options: &Options, name: &str) -> bool {
    options.only.is_empty()
        || options
            .only
            .iter()
            .any(|wanted| wanted.to_lowercase() == name.to_lowercase())
}

pub fn is_at_hand(results: &Results, requests: &[String]) -> bool {
    requests.iter().all(|name| {
        results
            .requests
            .iter()
            .any(|request| request.heading.name == *name)
    })
}

/// "All 12 expect checks passed."
pub fn checks_in_words(results: &Results) -> Option<String> {
    let (all, passed) = (
        results.checks.len(),
        results.checks.iter().filter(|check| check.passed).count(),
    );
    let checks = if all == 1 { "check" } else { "checks" };
    let failed = if passed < all {
        format!("; {} FAILED", all - passed)
    } else {
        String::new()
    };
    (all > 0).then(|| format!("{passed} of {all} expect {checks} passed{failed}."))
}

impl Section {
    fn of_request(
        request: &RequestResults,
        results: &Results,
        options: &Options,
        room: Room,
    ) -> Self {
        let (tables, note) = match is_unanswered(request) {
            true => (
                Vec::new(),
                Some("unreachable: the question has no answer.".to_owned()),
            ),
            false => summary::tables(request, options.detail, room),
        };
        let grids = tables
            .iter()
            .map(|table| Grid::of(table, results, options.previous))
            .collect();
        let heading = &request.heading;
        let (name, title, description) = (
            heading.name.clone(),
            heading.title.clone(),
            heading.question.clone(),
        );
        Self {
            name,
            title,
            description,
            declared: false,
            drawn: false,
            grids,
            note,
        }
        .without_empty_grids()
    }

    fn of_drawn(request: &RequestResults, plots: &[&str]) -> Self {
        let Heading {
            name,
            title,
            question,
            ..
        } = request.heading.clone();
        let plots = format!(
            "{} {}",
            if plots.len() == 1 { "plot" } else { "plots" },
            plots.join(", ")
        );
        let note = format!(
            "Drawn in the HTML report by {plots}. For its numbers, use --only {name}.{}",
            summary::trouble(request)
        );
        Self {
            name,
            title,
            description: question,
            declared: false,
            drawn: true,
            grids: Vec::new(),
            note: Some(note),
        }
    }

    fn of_table(table: &Table, results: &Results, options: &Options) -> Self {
        let (name, title) = (table.name.clone(), table.title.clone());
        let description = format!("from {}", table.selection.requests.join(", "));
        let grids = vec![Grid::of(table, results, options.previous)];
        Self {
            name,
            title,
            description,
            declared: true,
            drawn: false,
            grids,
            note: None,
        }
        .without_empty_grids()
    }

    fn without_empty_grids(mut self) -> Self {
        self.grids.retain(|grid| !grid.rows.is_empty());
        if self.grids.is_empty() {
            self.note
                .get_or_insert("There are no values to show.".into());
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
