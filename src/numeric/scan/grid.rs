//! The positions that a search tries, and what it finds there.

use crate::numeric::point::Point;

/// Zero, then `first` and each `ratio` times the last, up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub first: f64,
    pub ratio: f64,
    pub end: f64,
}

impl Grid {
    /// With more steps near zero, for a curve that `may_turn` before the first.
    pub fn refined(mut self, may_turn: bool) -> Self {
        if may_turn {
            self.first /= 500.0;
        }
        self
    }

    pub(super) fn position_after(self, position: f64) -> f64 {
        (position * self.ratio).max(self.first).min(self.end)
    }
}

/// The curve's value at a position.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub value: f64,
    /// Where the curve ends, if that is at or before the position asked for. The value is then the
    /// one there.
    pub end: Option<f64>,
}

impl From<f64> for Sample {
    fn from(value: f64) -> Self {
        Self { value, end: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Start,
    Inside,
    End,
    /// Where the curve jumps over the level.
    Jump,
    /// The start of a curve that passes the level only in the other direction.
    WrongWay,
}

/// The nearest that a curve comes to what was sought.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    pub position: f64,
    pub value: f64,
    pub place: Place,
}

impl Miss {
    /// Of a curve that has no value anywhere.
    pub(super) const UNDEFINED: Self = Self {
        position: 0.0,
        value: f64::NAN,
        place: Place::Start,
    };

    pub(super) fn at(Point { position, value }: Point, place: Place) -> Self {
        Self {
            position,
            value,
            place,
        }
    }
}

/// Steps along the grid. Points where the curve is undefined are passed over.
pub(super) struct Walk {
    grid: Grid,
    next: Option<f64>,
    /// The end of the curve, once it is found and until it is given out.
    last: Option<Point>,
    reached: f64,
}

impl Walk {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            next: Some(0.0),
            last: None,
            reached: 0.0,
        }
    }

    pub fn step<E>(
        &mut self,
        curve: &mut impl FnMut(f64) -> Result<Sample, E>,
    ) -> Result<Option<Point>, E> {
        while let Some(position) = self.next.take() {
            let sample = curve(position)?;
            if sample.end.is_some() || position >= self.grid.end {
                let end = Point::new(sample.end.unwrap_or(position), sample.value);
                return self.approach(end, curve);
            }

            self.next = Some(self.grid.position_after(position));
            self.reached = position;
            if !sample.value.is_nan() {
                return Ok(Some(Point::new(position, sample.value)));
            }
        }

        Ok(self.last.take())
    }

    /// A point just short of the end comes first, to show a turn within the last step.
    fn approach<E>(
        &mut self,
        end: Point,
        curve: &mut impl FnMut(f64) -> Result<Sample, E>,
    ) -> Result<Option<Point>, E> {
        self.last = (!end.value.is_nan()).then_some(end);

        let short = end.position * (1.0 - 1e-4);
        if short > self.reached {
            let value = curve(short)?.value;
            if !value.is_nan() {
                return Ok(Some(Point::new(short, value)));
            }
        }

        Ok(self.last.take())
    }
}
