//! What a chart shows, in the units of its data, with nothing of pixels.

use crate::limits::MARKS;

pub type Point = [f64; 2];

#[derive(Default)]
pub struct Chart {
    pub title: String,
    /// What all the values share.
    pub caption: String,
    pub legend: Vec<(Swatch, String)>,
    pub panels: Vec<Panel>,
    /// How many panels make a natural row, if any number does.
    pub across: Option<usize>,
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Panel {
    pub title: String,
    /// Along x, then y.
    pub guides: [Guide; 2],
    pub layers: Vec<Layer>,
}

#[derive(Clone, Default)]
pub struct Guide {
    pub title: String,
    /// The least and greatest values to make room for; none where there are no values.
    pub extent: Option<[f64; 2]>,
    /// The side ends at its extent, and not at the next round number.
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

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Their yellow is too pale.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
const DASHES: [&str; 4] = ["none", "8 4", "2 3", "9 3 2 3"];

impl Pen {
    pub const COLOURS: usize = COLOURS.len();
    pub const COUNT: usize = COLOURS.len() * DASHES.len();
    pub const INK: Self = Self {
        colour: "#333333",
        dashes: "none",
    };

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

    pub fn include(&mut self, value: f64) {
        // Beyond this, the width of a range could overflow.
        let value = value.clamp(-1e300, 1e300);
        let [low, high] = self.extent.unwrap_or([value; 2]);
        self.extent = Some([low.min(value), high.max(value)]);
    }
}

impl Panel {
    /// Adds the layer, and makes room for it.
    pub fn add(&mut self, layer: Layer) {
        let points = match &layer {
            Layer::Line(points, _) | Layer::Band(points, _) => &points[..],
            Layer::Marker(point, ..) => std::slice::from_ref(point),
            Layer::Rule(height, ..) => {
                self.guides[1].include(*height);
                &[]
            }
            Layer::Tag(..) | Layer::Area(..) | Layer::Contour { .. } => &[],
        };
        for point in points {
            self.guides
                .iter_mut()
                .zip(point)
                .for_each(|(guide, &value)| guide.include(value));
        }
        self.layers.push(layer);
    }
}

impl Chart {
    pub fn explain(&mut self, swatch: Swatch, words: &str) {
        if !words.is_empty()
            && !self
                .legend
                .iter()
                .any(|(known, own)| *known == swatch && own == words)
        {
            self.legend.push((swatch, words.to_owned()));
        }
    }

    /// Gives sides with the same title the same extent, so that panels can be compared by eye.
    pub fn align_panels(&mut self) {
        for side in 0..2 {
            let guides: Vec<_> = self
                .panels
                .iter()
                .map(|panel| panel.guides[side].clone())
                .collect();
            for guide in self.panels.iter_mut().map(|panel| &mut panel.guides[side]) {
                let alike: Vec<_> = guides
                    .iter()
                    .filter(|other| other.title == guide.title)
                    .collect();
                alike
                    .iter()
                    .filter_map(|other| other.extent)
                    .flatten()
                    .for_each(|value| guide.include(value));
            }
        }
    }
}
