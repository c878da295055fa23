//! The words inside a panel. They go on last, each where it covers no other.

use maud::{Markup, html};

use super::area::PlotArea;
use super::layers::contour_colour;
use super::scale::pixels;
use super::text::{Font, INK};
use crate::report::chart::scene::{Layer, Point, X, Y, between};

const HALF_HEIGHT: f64 = 7.0;

/// Where a tag may stand from its point, rightward and downward, the best first.
const TAG_DIRECTIONS: [Point; 6] = [
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
    [-1.0, 1.0],
    [1.0, -1.0],
];

pub fn draw(layers: &[Layer], area: &PlotArea) -> Markup {
    let mut labels = Labels {
        area,
        layers,
        placed: Vec::new(),
    };

    html! {
        @for layer in layers {
            @if let Some(label) = labels.place(layer) { (label) }
        }
    }
}

struct Labels<'a> {
    area: &'a PlotArea,
    layers: &'a [Layer],
    placed: Vec<Label<'a>>,
}

/// In pixels.
#[derive(Clone, Copy)]
struct Label<'a> {
    words: &'a str,
    x: f64,
    y: f64,
    half_width: f64,
}

impl Label<'_> {
    fn is_within(&self, [x, y]: Point, [across, down]: Point) -> bool {
        (self.x - x).abs() < across && (self.y - y).abs() < down
    }

    fn covers(&self, point: Point) -> bool {
        self.is_within(point, [self.half_width, HALF_HEIGHT])
    }

    fn repeats(&self, other: &Self) -> bool {
        self.words == other.words && self.is_within([other.x, other.y], [30.0, 12.0])
    }

    fn is_clear_of(&self, other: &Self) -> bool {
        (self.x - other.x).abs() > self.half_width + other.half_width
            || (self.y - other.y).abs() > 2.0 * HALF_HEIGHT
    }

    fn background(&self) -> Markup {
        html! {
            rect x=(pixels(self.x - self.half_width)) y=(pixels(self.y - HALF_HEIGHT))
                width=(pixels(2.0 * self.half_width)) height=(2.0 * HALF_HEIGHT)
                rx="3" fill="#ffffff" {}
        }
    }
}

impl<'a> Labels<'a> {
    fn place(&mut self, layer: &'a Layer) -> Option<Markup> {
        let (words, font) = words_of(layer)?;
        let half_width = font.width(words) / 2.0 + 2.0;

        let mut candidates = Vec::new();
        for [x, y] in self.centres(layer, half_width) {
            let label = Label {
                words,
                x,
                y,
                half_width,
            };
            if self.placed.iter().any(|other| label.repeats(other)) {
                return None;
            }
            if self.has_room(&label) {
                candidates.push(label);
            }
        }

        let off_the_lines = candidates.iter().find(|label| !self.is_on_a_line(label));
        let label = *off_the_lines.or(candidates.first())?;
        self.placed.push(label);

        Some(html! {
            @if matches!(layer, Layer::Contour { .. }) { (label.background()) }
            (font.text(words, [label.x, label.y + 4.0], "middle"))
        })
    }

    /// For the layer's label, the best first.
    fn centres(&self, layer: &Layer, half_width: f64) -> Vec<Point> {
        match layer {
            Layer::Tag(at, _) => {
                let [x, y] = self.area.pixel(*at);
                TAG_DIRECTIONS
                    .map(|[right, down]| [x + right * (half_width + 7.0), y + down * 14.0])
                    .to_vec()
            }
            Layer::Rule(height, ..) => {
                let [left, right] = self.area.x.ends;
                let y = self.area.y.pixel(*height);
                let xs = [
                    left + half_width + 3.0,
                    right - half_width - 3.0,
                    (left + right) / 2.0,
                ];
                xs.map(|x| [[x, y - 9.0], [x, y + 9.0]]).concat()
            }
            Layer::Contour { segments, .. } => {
                let points = segments.iter().flat_map(|ends| self.along(ends));
                from_the_middle_out(points.collect())
            }
            _ => Vec::new(),
        }
    }

    fn has_room(&self, label: &Label) -> bool {
        let bounds = self.area.bounds();
        let is_inside = label.x - label.half_width >= bounds.left
            && label.x + label.half_width <= bounds.right
            && label.y - HALF_HEIGHT >= bounds.top
            && label.y + HALF_HEIGHT <= bounds.bottom;

        is_inside && self.placed.iter().all(|other| label.is_clear_of(other))
    }

    /// Judged at a few points of each piece of line.
    fn is_on_a_line(&self, label: &Label) -> bool {
        self.layers.iter().any(|layer| match layer {
            Layer::Line(points, _) => points
                .windows(2)
                .flat_map(|ends| self.along(ends))
                .any(|point| label.covers(point)),
            _ => false,
        })
    }

    /// Pixels spread between the two ends of a piece of line.
    fn along(&self, ends: &[Point]) -> [Point; 4] {
        let start = self.area.pixel(ends[0]);
        let end = self.area.pixel(ends[1]);

        [0.0, 0.25, 0.5, 0.75].map(|share| between(start, end, share))
    }
}

fn words_of(layer: &Layer) -> Option<(&str, Font)> {
    match layer {
        Layer::Tag(_, words) => Some((words, Font::regular(11.0, INK))),
        Layer::Rule(_, words, pen) => Some((words, Font::regular(11.0, pen.colour))),
        Layer::Contour {
            label, stressed, ..
        } => {
            let mut font = Font::regular(11.0, contour_colour(*stressed));
            font.bold = *stressed;
            Some((label, font))
        }
        _ => None,
    }
}

fn from_the_middle_out(mut points: Vec<Point>) -> Vec<Point> {
    let count = points.len().max(1) as f64;
    let middle = [X, Y].map(|axis| points.iter().map(|at| at[axis]).sum::<f64>() / count);

    points.sort_by(|&one, &other| distance(one, middle).total_cmp(&distance(other, middle)));
    points
}

/// Across plus down.
fn distance(one: Point, other: Point) -> f64 {
    (one[X] - other[X]).abs() + (one[Y] - other[Y]).abs()
}
