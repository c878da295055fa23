//! The lines, bands, markers and areas inside a panel.

use maud::{Markup, html};

use super::area::PlotArea;
use super::scale::pixels;
use super::text::INK;
use crate::report::chart::scene::{Layer, Pen, Point, Shape, Swatch};

pub fn draw(layers: &[Layer], area: &PlotArea) -> Markup {
    let mut ordered = Vec::from_iter(layers);
    ordered.sort_by_key(|layer| stacking_order(layer));

    html! { @for layer in ordered { (draw_layer(layer, area)) } }
}

/// From the bottom up.
fn stacking_order(layer: &Layer) -> u8 {
    match layer {
        Layer::Area(..) | Layer::Band(..) => 0,
        Layer::Line(..) | Layer::Rule(..) => 1,
        Layer::Contour { stressed, .. } if !stressed => 1,
        Layer::Contour { .. } | Layer::Marker(..) | Layer::Tag(..) => 2,
    }
}

pub fn contour_colour(stressed: bool) -> &'static str {
    if stressed { "#d55e00" } else { "#0072b2" }
}

fn draw_layer(layer: &Layer, area: &PlotArea) -> Markup {
    match layer {
        Layer::Line(points, pen) if points.len() == 1 => {
            marker(area.pixel(points[0]), Shape::Circle, *pen)
        }
        Layer::Line(points, pen) => stroke(&path_through(points, area), *pen, 2.0),
        Layer::Band(points, pen) => {
            let outline = path_through(points, area) + "Z";
            html! { path d=(outline) fill=(pen.colour) fill-opacity="0.15" {} }
        }
        Layer::Marker(at, shape, pen) => marker(area.pixel(*at), *shape, *pen),
        Layer::Rule(height, _, pen) => {
            let ends = [[f64::MIN, *height], [f64::MAX, *height]];
            stroke(&path_through(&ends, area), *pen, 1.2)
        }
        &Layer::Area([[left, low], [right, high]], colour) => {
            let corners = [[left, low], [right, low], [right, high], [left, high]];
            let outline = path_through(&corners, area) + "Z";
            html! { path d=(outline) fill=(colour) shape-rendering="crispEdges" {} }
        }
        Layer::Contour {
            segments, stressed, ..
        } => {
            let path: String = segments.iter().map(|own| path_through(own, area)).collect();
            let width = if *stressed { 3.5 } else { 1.2 };
            stroke(&path, Pen::solid(contour_colour(*stressed)), width)
        }
        Layer::Tag(..) => html! {},
    }
}

fn path_through(points: &[Point], area: &PlotArea) -> String {
    path(points.iter().map(|&point| area.pixel(point)))
}

/// Through pixels.
fn path(points: impl IntoIterator<Item = Point>) -> String {
    let mut path = String::new();
    for [x, y] in points {
        let command = if path.is_empty() { 'M' } else { 'L' };
        path += &format!("{command}{} {}", pixels(x), pixels(y));
    }
    path
}

fn stroke(path: &str, pen: Pen, width: f64) -> Markup {
    let is_solid = pen.dashes == "none";

    html! {
        path d=(path) fill="none" stroke=(pen.colour) stroke-width=(width)
            stroke-dasharray=[(!is_solid).then_some(pen.dashes)]
            stroke-linejoin="round" stroke-linecap=[is_solid.then_some("round")] {}
    }
}

fn marker(at: Point, shape: Shape, pen: Pen) -> Markup {
    let outline = match shape {
        Shape::Circle => "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0",
        Shape::Square => "m-4 -4h8v8h-8z",
        Shape::Triangle => "m0 -6l5.5 10h-11z",
        Shape::Diamond => "m0 -6l6 6l-6 6l-6 -6z",
        Shape::Wedge => "m0 6l5.5 -10h-11z",
        Shape::Cross => "m-3.5 -3.5l7 7m0 -7l-7 7",
    };
    let (edge, width) = match shape {
        Shape::Cross => (pen.colour, 1.5),
        _ => (INK, 1.0),
    };

    html! {
        path d={ (path([at])) (outline) } fill=(pen.colour) stroke=(edge) stroke-width=(width) {}
    }
}

/// A legend's sample, from the middle of its left edge.
pub fn swatch(swatch: Swatch, [left, y]: Point, width: f64) -> Markup {
    let right = left + width;

    match swatch {
        Swatch::Line(pen) => stroke(&path([[left, y], [right, y]]), pen, 2.0),
        Swatch::Marker(Shape::Cross) => marker([right - 6.0, y], Shape::Cross, Pen::INK),
        Swatch::Marker(shape) => marker([right - 6.0, y], shape, Pen::solid("#ffffff")),
        Swatch::Area(colour) => html! {
            rect x=(pixels(right - 16.0)) y=(pixels(y - 6.0)) width="16" height="12"
                fill=(colour) stroke="#999999" {}
        },
    }
}
