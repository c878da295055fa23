//! The rectangle that a panel's data are drawn in.

use super::scale::Scale;
use crate::report::chart::scene::Point;

pub struct PlotArea {
    pub x: Scale,
    pub y: Scale,
}

/// In pixels.
pub struct Bounds {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl PlotArea {
    pub fn pixel(&self, [x, y]: Point) -> Point {
        [self.x.pixel(x), self.y.pixel(y)]
    }

    pub fn bounds(&self) -> Bounds {
        let [left, right] = self.x.ends;
        let [one, other] = self.y.ends;

        Bounds {
            left,
            top: one.min(other),
            right,
            bottom: one.max(other),
        }
    }
}
