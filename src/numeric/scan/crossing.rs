//! The first crossing of a level by a curve.

use super::grid::{Grid, Miss, Place, Sample, Walk};
use crate::numeric::peak::peak;
use crate::numeric::point::Point;
use crate::numeric::root::root;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Rising,
    Falling,
    Either,
}

impl Direction {
    fn allows(self, low: Point, high: Point) -> bool {
        match self {
            Self::Rising => high.value >= low.value,
            Self::Falling => high.value <= low.value,
            Self::Either => true,
        }
    }
}

/// A level to be crossed.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub value: f64,
    pub direction: Direction,
    /// How near is near enough, in the curve's units. Zero stands for 1e-9 of the values around the
    /// crossing.
    pub tolerance: f64,
}

/// The lowest position at which the curve meets the level.
pub fn first_crossing<E>(
    grid: Grid,
    level: Level,
    mut curve: impl FnMut(f64) -> Result<Sample, E>,
) -> Result<Result<f64, Miss>, E> {
    let mut gap = |position| {
        let mut sample = curve(position)?;
        sample.value -= level.value;
        Ok(sample)
    };

    let mut search = Crossing {
        level,
        start: None,
        nearest: None,
        has_passed: false,
    };
    let mut walk = Walk::new(grid);
    let mut before = None;
    let mut previous = None;

    while let Some(point) = walk.step(&mut gap)? {
        let mut value = |position| gap(position).map(|sample| sample.value);
        let found = match (before, previous) {
            (Some(first), Some(middle)) if turns_back(first, middle, point) => {
                search.around_turn([first, middle, point], &mut value)?
            }
            (_, Some(previous)) => search.between(previous, point, &mut value)?,
            _ => None,
        };
        if let Some(position) = found {
            return Ok(Ok(position));
        }

        match previous {
            None => search.consider(point, Place::Start),
            Some(_) => search.consider(point, Place::End),
        }
        before = previous;
        previous = Some(point);
    }

    Ok(search.conclude(previous))
}

/// Whether the curve draws near the level and away again, all on one side of it.
fn turns_back(first: Point, middle: Point, last: Point) -> bool {
    let side = middle.value.signum();

    side * middle.value < (side * first.value).min(side * last.value) * (1.0 - 1e-12)
}

/// Its points hold the gap between the curve and the level.
struct Crossing {
    level: Level,
    start: Option<Point>,
    nearest: Option<Miss>,
    /// The curve has passed the level in a way that does not count, so nearness beyond that would
    /// mislead.
    has_passed: bool,
}

impl Crossing {
    fn consider(&mut self, point: Point, place: Place) {
        self.start.get_or_insert(point);

        let is_nearer = self
            .nearest
            .is_none_or(|nearest| point.value.abs() < nearest.value.abs());
        if is_nearer && !self.has_passed {
            self.nearest = Some(Miss::at(point, place));
        }
    }

    fn note_passing(&mut self, point: Point, place: Place) {
        self.nearest = Some(Miss::at(point, place));
        self.has_passed = true;
    }

    fn between<E>(
        &mut self,
        low: Point,
        high: Point,
        gap: &mut impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Option<f64>, E> {
        let right_way = self.level.direction.allows(low, high);
        let same_side = low.value * high.value >= 0.0;
        let is_near_enough = low.value.abs() <= self.level.tolerance;

        if right_way && is_near_enough && (low.position == 0.0 || same_side) {
            return Ok(Some(low.position));
        }
        if same_side {
            return Ok(None);
        }
        if !right_way {
            self.note_passing(self.start.unwrap_or(low), Place::WrongWay);
            return Ok(None);
        }

        self.close_in(low, high, gap)
    }

    /// On the root between two points on either side of the level. None where the curve jumps.
    fn close_in<E>(
        &mut self,
        low: Point,
        high: Point,
        gap: &mut impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Option<f64>, E> {
        let tolerance = if self.level.tolerance > 0.0 {
            self.level.tolerance
        } else {
            1e-9 * (high.value - low.value).abs()
        };

        let (position, value) = root(low, high, 1e-4 * tolerance, gap)?;
        if value.abs() <= tolerance {
            return Ok(Some(position));
        }

        self.note_passing(Point::new(position, value), Place::Jump);
        Ok(None)
    }

    /// The curve may touch or pass the level between the points of the grid.
    fn around_turn<E>(
        &mut self,
        [first, middle, last]: [Point; 3],
        gap: &mut impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Option<f64>, E> {
        // With this sign, the turn is a peak.
        let sign = -middle.value.signum();
        let start = Point::new(middle.position, sign * middle.value);
        let top = peak(first.position, start, last.position, |position| {
            Ok(sign * gap(position)?)
        })?;

        let turn = Point::new(top.position, sign * top.value);
        if turn.value.abs() <= self.level.tolerance {
            return Ok(Some(turn.position));
        }

        let found = self.between(first, turn, gap)?;
        self.consider(turn, Place::Inside);
        if found.is_some() {
            return Ok(found);
        }

        self.between(turn, last, gap)
    }

    /// For a walk that ended at `last` without a crossing. Its nearest point may still be near
    /// enough.
    fn conclude(self, last: Option<Point>) -> Result<f64, Miss> {
        let nearest = self.nearest.unwrap_or(Miss::UNDEFINED);
        if nearest.value.abs() <= self.level.tolerance {
            return Ok(nearest.position);
        }

        let recedes = last
            .is_some_and(|last| (last.value - nearest.value).abs() > 1e-9 * nearest.value.abs());
        let place = match nearest.place {
            Place::Inside | Place::End if recedes => Place::Inside,
            Place::Inside => Place::End,
            place => place,
        };

        Err(Miss {
            position: nearest.position,
            value: nearest.value + self.level.value,
            place,
        })
    }
}
