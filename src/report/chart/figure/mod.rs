//! A plot and its results as a scene: a file for each kind of figure.

mod bars;
mod curve;
mod facets;
mod gear;
mod isopleth;
mod lines;
mod marks;
mod numeric_axis;
mod path;
mod targets;

use super::scene::{Chart, Swatch};
use crate::ir::{Axis, Figure, Plot};
use crate::report::cube::Cube;
use crate::results::Results;

pub fn chart(plot: &Plot, results: &Results) -> Chart {
    let mut chart = figure(plot, results).unwrap_or_default();
    chart.title = plot.title.as_ref().unwrap_or(&plot.name).clone();
    if chart.panels.is_empty() {
        chart.add_note("There are no values to draw.");
    }

    chart
        .legend
        .sort_by_key(|entry| !matches!(entry.swatch, Swatch::Line(_)));
    chart.align_panels();
    chart
}

fn figure(plot: &Plot, results: &Results) -> Option<Chart> {
    match &plot.figure {
        Figure::Lines { x } => {
            let cube = gather(plot, results, Some(&x.axis));
            lines::chart(plot, &cube, x, results)
        }
        Figure::Path { along, kobe } => {
            let cube = gather(plot, results, None);
            path::chart(plot, &cube, along.as_ref(), *kobe, results)
        }
        Figure::Isopleth { x, y, levels } => {
            isopleth::chart(plot, &gather(plot, results, None), [x, y], levels)
        }
        Figure::Histogram { x } => bars::chart(plot, &gather(plot, results, Some(x)), x),
        Figure::Selectivity(curves) => Some(gear::chart(curves)),
    }
}

fn gather(plot: &Plot, results: &Results, x: Option<&Axis>) -> Cube {
    let mut axes = facets::axes_of(plot);
    axes.extend(x.cloned());

    Cube::gather(results, &plot.selection, &axes)
}
