//! What a chart shows, in the units of its data, with nothing of pixels.

use crate::limits::MARKS;

pub type Point = [f64; 2];

/// Indices into a point, and into a panel's guides.
pub const X: usize = 0;
pub const Y: usize = 1;

/// This `share` of the way from `start` to `end`.
pub fn between(start: Point, end: Point, share: f64) -> Point {
    [X, Y].map(|axis| start[axis] + share * (end[axis] - start[axis]))
}

#[derive(Default)]
pub struct Chart {
    pub title: String,
    /// What all the values share.
    pub caption: String,
    pub legend: Vec<LegendEntry>,
    pub panels: Vec<Panel>,
    /// How many panels make a natural row, if any number does.
    pub across: Option<usize>,
    pub notes: Vec<String>,
}

#[derive(PartialEq)]
pub struct LegendEntry {
    pub swatch: Swatch,
    pub words: String,
}

#[derive(Default)]
pub struct Panel {
    pub title: String,
    /// Along x, then y.
    pub guides: [Guide; 2],
    pub layers: Vec<Layer>,
}

/// An axis of a panel.
#[derive(Clone, Default)]
pub struct Guide {
    pub title: String,
    /// The least and greatest values to make room for; none where there are no values.
    pub extent: Option<[f64; 2]>,
    /// The axis ends at its extent, and not at the next round number.
    pub tight: bool,
    /// Ticks fall on whole numbers.
    pub whole: bool,
    /// If any, they stand at 0, 1, 2 and so on, in place of numbers.
    pub categories: Vec<String>,
}

pub enum Layer {
    /// A lone point is drawn as a dot.
    Line(Vec<Point>, Pen),
    /// The outline of a band of uncertainty.
    Band(Vec<Point>, Pen),
    Marker(Point, Shape, Pen),
    /// Text beside a point, left out where there is no room.
    Tag(Point, String),
    /// A labelled line across the panel at this height.
    Rule(f64, String, Pen),
    /// Opposite corners, which may lie beyond the panel.
    Area([Point; 2], &'static str),
    Contour {
        segments: Vec<[Point; 2]>,
        label: String,
        stressed: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Swatch {
    Line(Pen),
    Marker(Shape),
    Area(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Cross,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub colour: &'static str,
    /// An SVG dash pattern.
    pub dashes: &'static str,
}

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
/// Their yellow is too pale.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
const DASHES: [&str; 4] = ["none", "8 4", "2 3", "9 3 2 3"];

impl Pen {
    pub const COLOURS: usize = COLOURS.len();
    pub const COUNT: usize = COLOURS.len() * DASHES.len();
    pub const INK: Self = Self::solid("#333333");

    pub const fn solid(colour: &'static str) -> Self {
        Self {
            colour,
            dashes: "none",
        }
    }

    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            dashes: DASHES[index / COLOURS.len() % DASHES.len()],
        }
    }

    pub fn dashed(self) -> Self {
        Self {
            dashes: "5 4",
            ..self
        }
    }
}

impl Shape {
    /// For the requests that a plot marks. The cross is kept for shortfalls.
    pub fn nth(index: usize) -> Self {
        const SHAPES: [Shape; MARKS] = [
            Shape::Circle,
            Shape::Square,
            Shape::Triangle,
            Shape::Diamond,
            Shape::Wedge,
        ];
        SHAPES[index % MARKS]
    }
}

impl Guide {
    pub fn titled(title: &str) -> Self {
        Self {
            title: title.to_owned(),
            ..Self::default()
        }
    }

    pub fn has_categories(&self) -> bool {
        !self.categories.is_empty()
    }

    fn align_with(&mut self, other: &Self) {
        if self.title == other.title
            && let Some([low, high]) = other.extent
        {
            self.include(low);
            self.include(high);
        }
    }

    pub fn include(&mut self, value: f64) {
        // Beyond this, the width of a range could overflow.
        let value = value.clamp(-1e300, 1e300);
        let [low, high] = self.extent.unwrap_or([value; 2]);
        self.extent = Some([low.min(value), high.max(value)]);
    }
}

impl Panel {
    pub fn new(x: Guide, y: Guide) -> Self {
        Self {
            guides: [x, y],
            ..Self::default()
        }
    }

    /// Adds the layer, and makes room for it.
    pub fn add(&mut self, layer: Layer) {
        match &layer {
            Layer::Line(points, _) | Layer::Band(points, _) => {
                for &point in points {
                    self.include(point);
                }
            }
            Layer::Marker(point, ..) => self.include(*point),
            Layer::Rule(height, ..) => self.guides[Y].include(*height),
            Layer::Tag(..) | Layer::Area(..) | Layer::Contour { .. } => {}
        }

        self.layers.push(layer);
    }

    /// A line that breaks where there is no point.
    pub fn add_line(&mut self, points: &[Option<Point>], pen: Pen) {
        for run in points.split(Option::is_none).filter(|run| !run.is_empty()) {
            self.add(Layer::Line(run.iter().flatten().copied().collect(), pen));
        }
    }

    pub fn include(&mut self, [x, y]: Point) {
        self.guides[X].include(x);
        self.guides[Y].include(y);
    }
}

impl Chart {
    pub fn add_to_legend(&mut self, swatch: Swatch, words: &str) {
        let entry = LegendEntry {
            swatch,
            words: words.to_owned(),
        };
        if !words.is_empty() && !self.legend.contains(&entry) {
            self.legend.push(entry);
        }
    }

    /// Unless the chart has it already.
    pub fn add_note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Gives axes with the same title the same extent, so that panels can be compared by eye.
    pub fn align_panels(&mut self) {
        for axis in [X, Y] {
            let guides: Vec<_> = self
                .panels
                .iter()
                .map(|panel| panel.guides[axis].clone())
                .collect();

            for panel in &mut self.panels {
                for other in &guides {
                    panel.guides[axis].align_with(other);
                }
            }
        }
    }
}
