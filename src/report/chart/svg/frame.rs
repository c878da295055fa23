//! A panel's place on the page, with its title, ticks and the titles of its sides.

use maud::{Markup, html};

use super::scale::Scale;
use super::text::Font;
use super::{layers, pixels};
use crate::report::chart::scene::{Panel, Point};

const RIGHT_MARGIN: f64 = 18.0;
const TICK_GAP: f64 = 6.0;
const ROW_OF_BARS: f64 = 26.0;
/// Of a panel's width, the share that the names beside flat bars may take.
const NAMES_SHARE: f64 = 0.45;
const LONGEST_SLANTED: f64 = 130.0;

pub struct Frame<'a> {
    panel: &'a Panel,
    corner: Point,
    width: f64,
    pub x: Scale,
    pub y: Scale,
    /// The lines of each side's title.
    titles: [Vec<String>; 2],
    /// How far the labels under the panel reach down, and whether they slant.
    labels: (f64, bool),
    pub bottom: f64,
}

impl<'a> Frame<'a> {
    pub fn title_lines(panel: &Panel, width: f64) -> Vec<String> {
        Font::PANEL.lines(&panel.title, width - RIGHT_MARGIN)
    }

    /// `height` is that of the plotting area, unless the panel has a row for each name.
    pub fn new(
        panel: &'a Panel,
        corner: Point,
        [width, height]: Point,
        title_lines: usize,
    ) -> Self {
        let names = panel.guides[1].categories.len();
        let bars = panel.layers.len() as f64;
        let height = if names > 0 {
            (names as f64 * ROW_OF_BARS)
                .max(bars.min(150.0) * 9.0)
                .max(60.0)
        } else {
            height
        };
        let mut y = Scale::new(&panel.guides[1], (height / 40.0) as usize + 1);
        y.ticks
            .iter_mut()
            .for_each(|(_, label)| *label = Font::TICK.cut(label, NAMES_SHARE * width));
        let y_title = Font::LABEL.lines(&panel.guides[1].title, height + 30.0);
        let top = corner[1] + 8.0 + title_lines as f64 * Font::PANEL.line_height();
        y.ends = if names > 0 {
            [top, top + height]
        } else {
            [top + height, top]
        };
        let left = corner[0]
            + y_title.len() as f64 * Font::LABEL.line_height()
            + widest(&y).max(20.0)
            + 2.0 * TICK_GAP;
        let right = (corner[0] + width - RIGHT_MARGIN).max(left + 20.0);
        let mut x = Scale::new(&panel.guides[0], ((right - left) / 60.0) as usize + 1);
        x.ends = [left, right];
        let labels = fit_labels(&mut x, !panel.guides[0].categories.is_empty());
        let x_title = Font::LABEL.lines(&panel.guides[0].title, right - left + 2.0 * RIGHT_MARGIN);
        let bottom =
            top + height + labels.0 + x_title.len() as f64 * Font::LABEL.line_height() + 8.0;
        Self {
            panel,
            corner,
            width,
            x,
            y,
            titles: [x_title, y_title],
            labels,
            bottom,
        }
    }

    pub fn pixel(&self, [x, y]: Point) -> Point {
        [self.x.pixel(x), self.y.pixel(y)]
    }

    /// The upper left and lower right corners of the plotting area.
    pub fn bounds(&self) -> [Point; 2] {
        let [one, other] = self.y.ends;
        [
            [self.x.ends[0], one.min(other)],
            [self.x.ends[1], one.max(other)],
        ]
    }

    pub fn draw(&self) -> Markup {
        let [[left, top], [right, bottom]] = self.bounds();
        let title = Self::title_lines(self.panel, self.width);
        let title_left = left.min(
            self.corner[0] + self.width
                - RIGHT_MARGIN
                - title
                    .iter()
                    .map(|line| Font::PANEL.width(line))
                    .fold(0.0, f64::max),
        );
        html! {
            g {
                @for (index, line) in title.iter().rev().enumerate() {
                    (Font::PANEL.text(line, [title_left, top - 8.0 - index as f64 * Font::PANEL.line_height()], "start"))
                }
                path d=(self.grid_lines()) stroke="#e8e8e8" fill="none" {}
                rect x=(pixels(left)) y=(pixels(top)) width=(pixels(right - left)) height=(pixels(bottom - top))
                    stroke="#999999" fill="none" {}
                (layers::draw(&self.panel.layers, self))
                (self.sides())
            }
        }
    }

    fn grid_lines(&self) -> String {
        let [[left, top], [right, bottom]] = self.bounds().map(|corner| corner.map(pixels));
        let [has_x, has_y] = self
            .panel
            .guides
            .each_ref()
            .map(|guide| guide.categories.is_empty());
        let upright = self
            .x
            .ticks
            .iter()
            .filter(|_| has_x)
            .map(|(at, _)| format!("M{} {top}V{bottom}", pixels(self.x.pixel(*at))));
        let level = self
            .y
            .ticks
            .iter()
            .filter(|_| has_y)
            .map(|(at, _)| format!("M{left} {}H{right}", pixels(self.y.pixel(*at))));
        upright.chain(level).collect()
    }

    fn sides(&self) -> Markup {
        let [[left, top], [right, bottom]] = self.bounds();
        let ((depth, slanted), step) = (self.labels, Font::LABEL.line_height());
        html! {
            @for (value, label) in &self.x.ticks {
                @let x = self.x.pixel(*value);
                @if slanted { (Font::TICK.turned(label, [x + 4.0, bottom + 10.0], "end", 45)) }
                @else { (Font::TICK.text(label, [x, bottom + 15.0], "middle")) }
            }
            @for (value, label) in &self.y.ticks {
                (Font::TICK.text(label, [left - TICK_GAP, self.y.pixel(*value) + 4.0], "end"))
            }
            @for (index, line) in self.titles[0].iter().enumerate() {
                (Font::LABEL.text(line, [(left + right) / 2.0, bottom + depth + (index + 1) as f64 * step - 2.0], "middle"))
            }
            @for (index, line) in self.titles[1].iter().enumerate() {
                (Font::LABEL.turned(line, [self.corner[0] + (index + 1) as f64 * step - 4.0, (top + bottom) / 2.0], "middle", 90))
            }
        }
    }
}

fn widest(scale: &Scale) -> f64 {
    scale
        .ticks
        .iter()
        .map(|(_, label)| Font::TICK.width(label))
        .fold(0.0, f64::max)
}

/// Slants names that would touch, and drops labels that still would. Returns their depth, and whether they slant.
fn fit_labels(x: &mut Scale, are_names: bool) -> (f64, bool) {
    let spacing = match x.ticks[..] {
        [(first, _), (second, _), ..] => x.pixel(second) - x.pixel(first),
        _ => x.ends[1] - x.ends[0],
    };
    let slanted = are_names && widest(x) + TICK_GAP > spacing;
    if slanted {
        x.ticks
            .iter_mut()
            .for_each(|(_, label)| *label = Font::TICK.cut(label, LONGEST_SLANTED));
    }
    let needed = if slanted { 15.0 } else { widest(x) + TICK_GAP };
    x.ticks = std::mem::take(&mut x.ticks)
        .into_iter()
        .step_by(((needed / spacing).ceil() as usize).max(1))
        .collect();
    (
        if slanted {
            16.0 + 0.71 * widest(x)
        } else {
            19.0
        },
        slanted,
    )
}
