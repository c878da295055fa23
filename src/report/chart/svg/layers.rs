//! What stands inside a panel. Labels go on last, each where it covers no other.

use maud::{Markup, html};

use super::frame::Frame;
use super::pixels;
use super::text::{Font, INK};
use crate::report::chart::scene::{Layer, Pen, Point, Shape, Swatch};

const CONTOUR: &str = "#0072b2";
const STRESSED: &str = "#d55e00";

pub fn draw(layers: &[Layer], frame: &Frame) -> Markup {
    let mut ordered: Vec<_> = layers.iter().collect();
    ordered.sort_by_key(|layer| match layer {
        Layer::Area(..) | Layer::Band(..) => 0,
        Layer::Line(..)
        | Layer::Rule(..)
        | Layer::Contour {
            stressed: false, ..
        } => 1,
        Layer::Contour { .. } | Layer::Marker(..) | Layer::Tag(..) => 2,
    });
    let mut labels = Labels {
        frame,
        layers,
        placed: Vec::new(),
    };
    html! {
        @for layer in ordered { (shape(layer, frame)) }
        @for layer in layers { @if let Some(label) = labels.place(layer) { (label) } }
    }
}

fn route(points: impl Iterator<Item = Point>) -> String {
    let step = |(index, [x, y]): (usize, Point)| {
        format!(
            "{}{} {}",
            if index == 0 { 'M' } else { 'L' },
            pixels(x),
            pixels(y)
        )
    };
    points.enumerate().map(step).collect()
}

fn stroke(route: &str, pen: Pen, width: f64) -> Markup {
    let dashes = Some(pen.dashes).filter(|&dashes| dashes != "none");
    html! {
        path d=(route) fill="none" stroke=(pen.colour) stroke-width=(width) stroke-dasharray=[dashes]
            stroke-linejoin="round" stroke-linecap=[dashes.is_none().then_some("round")] {}
    }
}

fn shape(layer: &Layer, frame: &Frame) -> Markup {
    let through = |points: &[Point]| route(points.iter().map(|&point| frame.pixel(point)));
    match layer {
        Layer::Line(points, pen) if points.len() == 1 => {
            marker(frame.pixel(points[0]), Shape::Circle, *pen)
        }
        Layer::Line(points, pen) => stroke(&through(points), *pen, 2.0),
        Layer::Band(points, pen) => {
            html! { path d={ (through(points)) "Z" } fill=(pen.colour) fill-opacity="0.15" {} }
        }
        Layer::Marker(at, shape, pen) => marker(frame.pixel(*at), *shape, *pen),
        Layer::Rule(height, _, pen) => stroke(
            &through(&[[f64::MIN, *height], [f64::MAX, *height]]),
            *pen,
            1.2,
        ),
        Layer::Area([[left, low], [right, high]], colour) => {
            let corners = through(&[
                [*left, *low],
                [*right, *low],
                [*right, *high],
                [*left, *high],
            ]);
            html! { path d={ (corners) "Z" } fill=(colour) shape-rendering="crispEdges" {} }
        }
        Layer::Contour {
            segments, stressed, ..
        } => {
            let (colour, width) = if *stressed {
                (STRESSED, 3.5)
            } else {
                (CONTOUR, 1.2)
            };
            stroke(
                &segments
                    .iter()
                    .map(|segment| through(segment))
                    .collect::<String>(),
                Pen { colour, ..Pen::INK },
                width,
            )
        }
        Layer::Tag(..) => html! {},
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
    let (edge, width) = if shape == Shape::Cross {
        (pen.colour, 1.5)
    } else {
        (INK, 1.0)
    };
    html! { path d={ (route([at].into_iter())) (outline) } fill=(pen.colour) stroke=(edge) stroke-width=(width) {} }
}

/// A legend's sample, from the middle of its left edge.
pub fn swatch(swatch: Swatch, [x, y]: Point, width: f64) -> Markup {
    match swatch {
        Swatch::Line(pen) => stroke(&route([[x, y], [x + width, y]].into_iter()), pen, 2.0),
        Swatch::Marker(Shape::Cross) => marker([x + width - 6.0, y], Shape::Cross, Pen::INK),
        Swatch::Marker(shape) => marker(
            [x + width - 6.0, y],
            shape,
            Pen {
                colour: "#ffffff",
                ..Pen::INK
            },
        ),
        Swatch::Area(colour) => html! {
            rect x=(pixels(x + width - 16.0)) y=(pixels(y - 6.0)) width="16" height="12" fill=(colour) stroke="#999999" {}
        },
    }
}

struct Labels<'a> {
    frame: &'a Frame<'a>,
    layers: &'a [Layer],
    /// The centre, half-width and words of each.
    placed: Vec<(Point, f64, &'a str)>,
}

const HALF_HEIGHT: f64 = 7.0;

impl<'a> Labels<'a> {
    fn place(&mut self, layer: &'a Layer) -> Option<Markup> {
        let (words, colour, bold) = match layer {
            Layer::Tag(_, words) => (words, INK, false),
            Layer::Rule(_, words, pen) => (words, pen.colour, false),
            Layer::Contour {
                label, stressed, ..
            } => (label, if *stressed { STRESSED } else { CONTOUR }, *stressed),
            _ => return None,
        };
        let font = Font {
            size: 11.0,
            bold,
            colour,
        };
        let half = font.width(words) / 2.0 + 2.0;
        let candidates = self.candidates(layer, half);
        let is_said = |&([x, y], _, said): &(Point, f64, &str)| {
            said == words
                && candidates
                    .iter()
                    .any(|at| (at[0] - x).abs() < 30.0 && (at[1] - y).abs() < 12.0)
        };
        if self.placed.iter().any(is_said) {
            return None;
        }
        let mut free = candidates
            .iter()
            .copied()
            .filter(|&at| self.is_free(at, half));
        let [x, y] = free
            .clone()
            .find(|&at| !self.is_on_a_line(at, half))
            .or_else(|| free.next())?;
        self.placed.push(([x, y], half, words));
        Some(html! {
            @if matches!(layer, Layer::Contour { .. }) {
                rect x=(pixels(x - half)) y=(pixels(y - HALF_HEIGHT)) width=(pixels(2.0 * half))
                    height=(2.0 * HALF_HEIGHT) rx="3" fill="#ffffff" {}
            }
            (font.text(words, [x, y + 4.0], "middle"))
        })
    }

    /// Centres for the label, the best first.
    fn candidates(&self, layer: &Layer, half: f64) -> Vec<Point> {
        let [[left, _], [right, _]] = self.frame.bounds();
        match layer {
            Layer::Tag(at, _) => {
                let [x, y] = self.frame.pixel(*at);
                let sides = [
                    [0.0, -1.0],
                    [0.0, 1.0],
                    [1.0, 0.0],
                    [-1.0, 0.0],
                    [-1.0, 1.0],
                    [1.0, -1.0],
                ];
                sides
                    .map(|[right, down]| [x + right * (half + 7.0), y + down * 14.0])
                    .to_vec()
            }
            Layer::Rule(height, ..) => {
                let y = self.frame.y.pixel(*height);
                let xs = [left + half + 3.0, right - half - 3.0, (left + right) / 2.0];
                xs.into_iter()
                    .flat_map(|x| [[x, y - 9.0], [x, y + 9.0]])
                    .collect()
            }
            Layer::Contour { segments, .. } => {
                let mut points: Vec<Point> =
                    segments.iter().flat_map(|&ends| self.along(ends)).collect();
                let centre = [0, 1].map(|side| {
                    points.iter().map(|at| at[side]).sum::<f64>() / points.len().max(1) as f64
                });
                let distance = |at: &Point| (at[0] - centre[0]).abs() + (at[1] - centre[1]).abs();
                points.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
                points
            }
            _ => Vec::new(),
        }
    }

    /// Judged at a few points of each piece of line.
    fn is_on_a_line(&self, [x, y]: Point, half: f64) -> bool {
        let lines = self.layers.iter().filter_map(|layer| {
            if let Layer::Line(points, _) = layer {
                Some(points)
            } else {
                None
            }
        });
        let mut pieces = lines.flat_map(|points| points.windows(2));
        let is_covered = |at: Point| (at[0] - x).abs() < half && (at[1] - y).abs() < HALF_HEIGHT;
        pieces.any(|piece| self.along([piece[0], piece[1]]).into_iter().any(is_covered))
    }

    /// Pixels spread along a piece of line.
    fn along(&self, ends: [Point; 2]) -> [Point; 4] {
        let [start, end] = ends.map(|end| self.frame.pixel(end));
        [0.0, 0.25, 0.5, 0.75]
            .map(|share| [0, 1].map(|side| start[side] + share * (end[side] - start[side])))
    }

    fn is_free(&self, [x, y]: Point, half: f64) -> bool {
        let [[left, top], [right, bottom]] = self.frame.bounds();
        let inside = x - half >= left
            && x + half <= right
            && y - HALF_HEIGHT >= top
            && y + HALF_HEIGHT <= bottom;
        let clear = |&(at, other, _): &(Point, f64, &str)| {
            (at[0] - x).abs() > half + other || (at[1] - y).abs() > 2.0 * HALF_HEIGHT
        };
        inside && self.placed.iter().all(clear)
    }
}
