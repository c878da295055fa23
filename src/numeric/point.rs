//! A point on a curve that is being searched.

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub position: f64,
    pub value: f64,
}

impl Point {
    pub fn new(position: f64, value: f64) -> Self {
        Self { position, value }
    }
}

impl From<(f64, f64)> for Point {
    fn from((position, value): (f64, f64)) -> Self {
        Self { position, value }
    }
}
