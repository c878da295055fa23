//! Charts: a plot becomes a [`scene::Chart`] in the units of its data, which is then drawn as SVG.

mod contour;
mod figure;
mod scene;
mod svg;
mod usual;

use super::grid::{is_at_hand, is_unanswered, is_wanted};
use super::{Options, message_in_words};
use crate::ir::Plot;
use crate::results::Results;

pub struct Picture {
    /// Fit for a file's name, and unique in a run.
    pub name: String,
    /// The request whose default chart this is; none for a declared plot.
    pub request: Option<String>,
    pub svg: String,
}

/// The declared plots, then a default chart for each request that none of them shows.
pub fn charts(results: &Results, options: &Options) -> Vec<Picture> {
    let shows = |plot: &&Plot| {
        let requests = &plot.selection.requests;
        let by_request =
            !requests.is_empty() && requests.iter().all(|name| is_wanted(options, name));
        (by_request || is_wanted(options, &plot.name)) && is_at_hand(results, requests)
    };
    let plots: Vec<_> = results.presentation.plots.iter().filter(shows).collect();
    let mut pictures: Vec<_> = plots
        .iter()
        .map(|plot| picture(plot, None, results, options, None))
        .collect();
    for request in &results.requests {
        let name = &request.heading.name;
        let is_shown = plots
            .iter()
            .any(|plot| plot.selection.requests.contains(name) || plot.marks.contains(name));
        // A file with plots of its own has chosen its figures, so a table is enough for a request.
        let has_table = results
            .presentation
            .tables
            .iter()
            .any(|table| table.selection.requests.contains(name));
        let is_shown = is_shown
            || (has_table && !plots.is_empty())
            || super::grid::is_summed_up(results, options, name);
        if is_wanted(options, name) && !is_unanswered(request) && (options.detail || !is_shown) {
            for (mut plot, note) in usual::plots(request, results) {
                if pictures
                    .iter()
                    .any(|picture| picture.name.to_lowercase() == plot.name.to_lowercase())
                {
                    plot.title.get_or_insert_with(|| plot.name.clone());
                    plot.name += "-default";
                }
                pictures.push(picture(&plot, note, results, options, Some(name)));
            }
        }
    }
    pictures
}

fn picture(
    plot: &Plot,
    note: Option<String>,
    results: &Results,
    options: &Options,
    request: Option<&String>,
) -> Picture {
    let mut chart = figure::chart(plot, results);
    chart.notes.extend(note);

    if !options.messages_are_shown {
        chart
            .notes
            .extend(results.messages.iter().map(message_in_words));
    }

    Picture {
        name: plot.name.clone(),
        request: request.cloned(),
        svg: svg::draw(&chart),
    }
}
