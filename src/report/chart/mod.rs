//! Charts: a plot becomes a [`scene::Chart`] in the units of its data, which is then drawn as SVG.

mod contour;
mod defaults;
mod figure;
mod scene;
mod svg;
mod ticks;

use super::options::Options;
use super::words::{message_in_words, same_name};
use crate::ir::Plot;
use crate::results::{RequestResults, Results};

pub struct Picture {
    /// Fit for a file's name, and unique in a run.
    pub name: String,
    /// The request whose default chart this is; none for a declared plot.
    pub request: Option<String>,
    pub svg: String,
}

/// The declared plots, then a default chart for each request that none of them shows.
pub fn charts(results: &Results, options: &Options) -> Vec<Picture> {
    let mut plots = Vec::from_iter(&results.presentation.plots);
    plots.retain(|plot| is_plot_shown(plot, results, options));

    let mut pictures = Vec::new();
    for plot in &plots {
        pictures.push(Picture {
            name: plot.name.clone(),
            request: None,
            svg: draw(plot, None, results, options),
        });
    }

    for request in &results.requests {
        if gets_default_charts(request, &plots, results, options) {
            add_default_charts(&mut pictures, request, results, options);
        }
    }

    pictures
}

fn add_default_charts(
    pictures: &mut Vec<Picture>,
    request: &RequestResults,
    results: &Results,
    options: &Options,
) {
    for mut plot in defaults::plots(request, results) {
        let note = defaults::abridge(&mut plot, request);
        if pictures.iter().any(|own| same_name(&own.name, &plot.name)) {
            plot.title.get_or_insert_with(|| plot.name.clone());
            plot.name += "-default";
        }

        pictures.push(Picture {
            svg: draw(&plot, note, results, options),
            name: plot.name,
            request: Some(request.heading.name.clone()),
        });
    }
}

fn is_plot_shown(plot: &Plot, results: &Results, options: &Options) -> bool {
    let requests = &plot.selection.requests;
    let is_wanted =
        options.wants(&plot.name) || (!requests.is_empty() && options.wants_all(requests));

    is_wanted && results.has_requests(requests)
}

fn gets_default_charts(
    request: &RequestResults,
    plots: &[&Plot],
    results: &Results,
    options: &Options,
) -> bool {
    let name = &request.heading.name;
    if !options.wants(name) || request.is_unanswered() {
        return false;
    }

    let is_plotted = plots
        .iter()
        .any(|plot| plot.selection.requests.contains(name) || plot.marks.contains(name));
    let mut tables = results.presentation.tables.iter();
    let has_table = tables.any(|table| table.selection.requests.contains(name));
    // A file with plots of its own has chosen its figures, so a table is enough for a request.
    let is_shown = is_plotted || (has_table && !plots.is_empty());

    options.detail || !(is_shown || options.is_summed_up(name, results))
}

fn draw(plot: &Plot, note: Option<String>, results: &Results, options: &Options) -> String {
    let mut chart = figure::chart(plot, results);
    chart.notes.extend(note);

    if !options.messages_are_shown {
        let messages = results.messages.iter().map(message_in_words);
        chart.notes.extend(messages);
    }

    svg::draw(&chart)
}
