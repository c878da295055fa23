//! A panel's place on the page, with its title, ticks and the titles of its axes.

use maud::{Markup, html};

use super::area::{Bounds, PlotArea};
use super::scale::{Scale, pixels};
use super::text::Font;
use super::{labels, layers};
use crate::report::chart::scene::{Guide, Panel, Point, X, Y};

const RIGHT_MARGIN: f64 = 18.0;
const TICK_GAP: f64 = 6.0;
const ROW_OF_BARS: f64 = 26.0;
/// Of a panel's width, the share that the names beside flat bars may take.
const NAMES_SHARE: f64 = 0.45;
const LONGEST_SLANTED: f64 = 130.0;

pub struct Frame<'a> {
    panel: &'a Panel,
    /// The upper left.
    corner: Point,
    width: f64,
    area: PlotArea,
    /// By line.
    x_title: Vec<String>,
    y_title: Vec<String>,
    x_labels: TickLabels,
    pub bottom: f64,
}

struct TickLabels {
    /// How far they reach below the plotting area.
    depth: f64,
    slanted: bool,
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
        let [x_guide, y_guide] = &panel.guides;
        let height = height_of_rows(panel).unwrap_or(height);
        let top = corner[Y] + 8.0 + Font::PANEL.height_of(title_lines);

        let y = vertical_scale(y_guide, top, [width, height]);
        let y_title = Font::LABEL.lines(&y_guide.title, height + 30.0);

        let y_labels_width = widest_label(&y).max(20.0);
        let left =
            corner[X] + Font::LABEL.height_of(y_title.len()) + y_labels_width + 2.0 * TICK_GAP;
        let right = (corner[X] + width - RIGHT_MARGIN).max(left + 20.0);

        let mut x = Scale::new(x_guide, ((right - left) / 60.0) as usize + 1);
        x.ends = [left, right];
        let x_labels = fit_labels(&mut x, x_guide.has_categories());
        let x_title = Font::LABEL.lines(&x_guide.title, right - left + 2.0 * RIGHT_MARGIN);

        Self {
            bottom: top + height + x_labels.depth + Font::LABEL.height_of(x_title.len()) + 8.0,
            panel,
            corner,
            width,
            area: PlotArea { x, y },
            x_title,
            y_title,
            x_labels,
        }
    }

    pub fn draw(&self) -> Markup {
        let Bounds {
            left,
            top,
            right,
            bottom,
        } = self.area.bounds();

        html! {
            g {
                (self.title())
                path d=(self.grid_lines()) stroke="#e8e8e8" fill="none" {}
                rect x=(pixels(left)) y=(pixels(top))
                    width=(pixels(right - left)) height=(pixels(bottom - top))
                    stroke="#999999" fill="none" {}
                (layers::draw(&self.panel.layers, &self.area))
                (labels::draw(&self.panel.layers, &self.area))
                (self.tick_labels())
                (self.axis_titles())
            }
        }
    }

    fn title(&self) -> Markup {
        let bounds = self.area.bounds();
        let lines = Self::title_lines(self.panel, self.width);
        let widest = Font::PANEL.widest(&lines);
        let x = bounds
            .left
            .min(self.corner[X] + self.width - RIGHT_MARGIN - widest);

        html! {
            @for (index, line) in lines.iter().rev().enumerate() {
                @let y = bounds.top - 8.0 - Font::PANEL.height_of(index);
                (Font::PANEL.text(line, [x, y], "start"))
            }
        }
    }

    fn grid_lines(&self) -> String {
        let PlotArea { x, y } = &self.area;
        let bounds = self.area.bounds();
        let [left, top, right, bottom] =
            [bounds.left, bounds.top, bounds.right, bounds.bottom].map(pixels);

        let mut path = String::new();
        if !self.panel.guides[X].has_categories() {
            for tick in &x.ticks {
                path += &format!("M{} {top}V{bottom}", pixels(x.pixel(tick.value)));
            }
        }
        if !self.panel.guides[Y].has_categories() {
            for tick in &y.ticks {
                path += &format!("M{left} {}H{right}", pixels(y.pixel(tick.value)));
            }
        }
        path
    }

    fn tick_labels(&self) -> Markup {
        let Bounds { left, bottom, .. } = self.area.bounds();

        html! {
            @for tick in &self.area.x.ticks {
                @let x = self.area.x.pixel(tick.value);
                @if self.x_labels.slanted {
                    (Font::TICK.turned(&tick.label, [x + 4.0, bottom + 10.0], "end", 45))
                } @else {
                    (Font::TICK.text(&tick.label, [x, bottom + 15.0], "middle"))
                }
            }
            @for tick in &self.area.y.ticks {
                @let y = self.area.y.pixel(tick.value);
                (Font::TICK.text(&tick.label, [left - TICK_GAP, y + 4.0], "end"))
            }
        }
    }

    fn axis_titles(&self) -> Markup {
        let Bounds {
            left,
            top,
            right,
            bottom,
        } = self.area.bounds();

        html! {
            @for (index, line) in self.x_title.iter().enumerate() {
                @let y = bottom + self.x_labels.depth + Font::LABEL.height_of(index + 1) - 2.0;
                (Font::LABEL.text(line, [(left + right) / 2.0, y], "middle"))
            }
            @for (index, line) in self.y_title.iter().enumerate() {
                @let x = self.corner[X] + Font::LABEL.height_of(index + 1) - 4.0;
                (Font::LABEL.turned(line, [x, (top + bottom) / 2.0], "middle", 90))
            }
        }
    }
}

/// Of a panel whose bars lie flat.
fn height_of_rows(panel: &Panel) -> Option<f64> {
    let names = panel.guides[Y].categories.len();
    let for_names = names as f64 * ROW_OF_BARS;
    let for_bars = panel.layers.len().min(150) as f64 * 9.0;

    (names > 0).then_some(for_names.max(for_bars).max(60.0))
}

fn widest_label(scale: &Scale) -> f64 {
    Font::TICK.widest(scale.ticks.iter().map(|tick| &tick.label))
}

fn cut_labels(scale: &mut Scale, room: f64) {
    for tick in &mut scale.ticks {
        tick.label = Font::TICK.cut(&tick.label, room);
    }
}

/// Slants names that would touch, and drops labels that still would.
fn fit_labels(x: &mut Scale, are_names: bool) -> TickLabels {
    let spacing = match &x.ticks[..] {
        [first, second, ..] => x.pixel(second.value) - x.pixel(first.value),
        _ => x.ends[1] - x.ends[0],
    };
    let mut needed = widest_label(x) + TICK_GAP;

    let slanted = are_names && needed > spacing;
    if slanted {
        cut_labels(x, LONGEST_SLANTED);
        needed = 15.0;
    }

    let stride = ((needed / spacing).ceil() as usize).max(1);
    x.ticks = x.ticks.drain(..).step_by(stride).collect();

    let depth = if slanted {
        16.0 + 0.71 * widest_label(x)
    } else {
        19.0
    };
    TickLabels { depth, slanted }
}

/// Numbers rise up the page, and names run down it.
fn vertical_scale(guide: &Guide, top: f64, [width, height]: Point) -> Scale {
    let mut scale = Scale::new(guide, (height / 40.0) as usize + 1);
    cut_labels(&mut scale, NAMES_SHARE * width);

    scale.ends = if guide.has_categories() {
        [top, top + height]
    } else {
        [top + height, top]
    };
    scale
}
