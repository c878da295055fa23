//! Searches over a whole curve, from zero to wherever it ends: the first crossing of a level, and the highest peak.
//! Both say when there is none, so that the end of a search is never taken for its answer.

use super::peak::peak;
use super::root::{Point, root};

/// Zero, then `first` and each `ratio` times the last, up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub first: f64,
    pub ratio: f64,
    pub end: f64,
}

impl Grid {
    /// With more steps near zero, for a curve that `may_turn` before the first.
    pub fn refined(self, may_turn: bool) -> Self {
        Self {
            first: if may_turn {
                self.first / 500.0
            } else {
                self.first
            },
            ..self
        }
    }
}

/// The curve's value at a position.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub value: f64,
    /// Where the curve ends, if that is at or before the position asked for. The value is then the one there.
    pub end: Option<f64>,
}

impl From<f64> for Sample {
    fn from(value: f64) -> Self {
        Self { value, end: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Rising,
    Falling,
    Either,
}

/// A level to be crossed.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub value: f64,
    pub direction: Direction,
    /// How near is near enough, in the curve's units. Zero stands for 1e-9 of the values around the crossing.
    pub tolerance: f64,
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

/// Steps along the grid. Points where the curve is undefined are passed over.
struct Walk {
    grid: Grid,
    next: Option<f64>,
    last: Option<Point>,
    reached: f64,
}

impl Walk {
    fn new(grid: Grid) -> Self {
        Self {
            grid,
            next: Some(0.0),
            last: None,
            reached: 0.0,
        }
    }

    fn step<E>(
        &mut self,
        curve: &mut impl FnMut(f64) -> Result<Sample, E>,
    ) -> Result<Option<Point>, E> {
        while let Some(position) = self.next.take() {
            let sample = curve(position)?;
            let Some(end) = sample
                .end
                .or((position >= self.grid.end).then_some(position))
            else {
                self.next = Some(
                    (position * self.grid.ratio)
                        .max(self.grid.first)
                        .min(self.grid.end),
                );
                self.reached = position;
                if sample.value.is_nan() {
                    continue;
                }
                return Ok(Some((position, sample.value)));
            };
            // A point just short of the end shows a turn within the last step.
            self.last = Some((end, sample.value)).filter(|last| !last.1.is_nan());
            let short = end * (1.0 - 1e-4);
            let value = if short > self.reached {
                curve(short)?.value
            } else {
                f64::NAN
            };
            if !value.is_nan() {
                return Ok(Some((short, value)));
            }
        }
        Ok(self.last.take())
    }
}

/// The lowest position at which the curve meets the level.
pub fn first_crossing<E>(
    grid: Grid,
    level: Level,
    mut curve: impl FnMut(f64) -> Result<Sample, E>,
) -> Result<Result<f64, Miss>, E> {
    let mut gap = |position| {
        curve(position).map(|sample| Sample {
            value: sample.value - level.value,
            ..sample
        })
    };
    let mut search = Crossing {
        level,
        start: None,
        nearest: None,
        settled: false,
    };
    let (mut walk, mut before, mut previous) = (Walk::new(grid), None::<Point>, None::<Point>);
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
        search.consider(
            point,
            if previous.is_none() {
                Place::Start
            } else {
                Place::End
            },
        );
        (before, previous) = (previous, Some(point));
    }
    let nearest = search.nearest.unwrap_or(Miss {
        position: 0.0,
        value: f64::NAN,
        place: Place::Start,
    });
    if nearest.value.abs() <= level.tolerance {
        return Ok(Ok(nearest.position));
    }
    let recedes =
        previous.is_some_and(|last| (last.1 - nearest.value).abs() > 1e-9 * nearest.value.abs());
    let place = match nearest.place {
        Place::Inside | Place::End if recedes => Place::Inside,
        Place::Inside => Place::End,
        place => place,
    };
    Ok(Err(Miss {
        value: nearest.value + level.value,
        place,
        ..nearest
    }))
}

/// Whether the curve draws near the level and away again, all on one side of it.
fn turns_back(first: Point, middle: Point, last: Point) -> bool {
    let side = middle.1.signum();
    side * middle.1 < (side * first.1).min(side * last.1) * (1.0 - 1e-12)
}

/// Its points hold the gap between the curve and the level.
struct Crossing {
    level: Level,
    start: Option<Point>,
    nearest: Option<Miss>,
    /// The curve has passed the level in a way that does not count, so nearness beyond that would mislead.
    settled: bool,
}

impl Crossing {
    fn consider(&mut self, (position, value): Point, place: Place) {
        self.start.get_or_insert((position, value));
        if !self.settled
            && self
                .nearest
                .is_none_or(|nearest| value.abs() < nearest.value.abs())
        {
            self.nearest = Some(Miss {
                position,
                value,
                place,
            });
        }
    }

    fn between<E>(
        &mut self,
        low: Point,
        high: Point,
        gap: &mut impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Option<f64>, E> {
        let right_way = match self.level.direction {
            Direction::Rising => high.1 >= low.1,
            Direction::Falling => high.1 <= low.1,
            Direction::Either => true,
        };
        if right_way
            && low.1.abs() <= self.level.tolerance
            && (low.0 == 0.0 || low.1 * high.1 >= 0.0)
        {
            return Ok(Some(low.0));
        }
        if low.1 * high.1 >= 0.0 {
            return Ok(None);
        }
        if !right_way {
            let (position, value) = self.start.unwrap_or(low);
            (self.nearest, self.settled) = (
                Some(Miss {
                    position,
                    value,
                    place: Place::WrongWay,
                }),
                true,
            );
            return Ok(None);
        }
        let tolerance = if self.level.tolerance > 0.0 {
            self.level.tolerance
        } else {
            1e-9 * (high.1 - low.1).abs()
        };
        let found = root(low, high, 1e-4 * tolerance, gap)?;
        if found.1.abs() <= tolerance {
            return Ok(Some(found.0));
        }
        (self.nearest, self.settled) = (
            Some(Miss {
                position: found.0,
                value: found.1,
                place: Place::Jump,
            }),
            true,
        );
        Ok(None)
    }

    /// The curve may touch or pass the level between the points of the grid.
    fn around_turn<E>(
        &mut self,
        points: [Point; 3],
        gap: &mut impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Option<f64>, E> {
        let [first, middle, last] = points;
        let toward = -middle.1.signum();
        let turn = peak(first.0, (middle.0, toward * middle.1), last.0, |position| {
            Ok(toward * gap(position)?)
        })?;
        let turn = (turn.0, toward * turn.1);
        if turn.1.abs() <= self.level.tolerance {
            return Ok(Some(turn.0));
        }
        let found = self.between(first, turn, gap)?;
        self.consider(turn, Place::Inside);
        if found.is_some() {
            Ok(found)
        } else {
            self.between(turn, last, gap)
        }
    }
}

/// The highest point of the curve, and where it lies. At [`Place::End`] the curve is still rising, and has no peak.
pub fn highest<E>(grid: Grid, mut curve: impl FnMut(f64) -> Result<Sample, E>) -> Result<Miss, E> {
    let mut best = Miss {
        position: 0.0,
        value: f64::NAN,
        place: Place::Start,
    };
    let (mut walk, mut before, mut previous) = (Walk::new(grid), None::<Point>, None::<Point>);
    let mut consider = |(position, value): Point, place| {
        // A plateau that is level but for rounding counts from where it is first reached.
        if best.value.is_nan() || value > best.value + 1e-11 * best.value.abs() {
            best = Miss {
                position,
                value,
                place,
            };
        }
    };
    while let Some(point) = walk.step(&mut curve)? {
        match (before, previous) {
            (Some(first), Some(middle))
                if middle.1 > first.1 && point.1 <= middle.1 + 1e-11 * middle.1.abs() =>
            {
                consider(
                    peak(first.0, middle, point.0, |position| {
                        Ok(curve(position)?.value)
                    })?,
                    Place::Inside,
                );
            }
            (_, None) => consider(point, Place::Start),
            _ => {}
        }
        (before, previous) = (previous, Some(point));
    }
    if let Some(last) = previous {
        consider(last, Place::End);
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: Grid = Grid {
        first: 0.01,
        ratio: 1.3,
        end: 20.0,
    };

    fn crossing(value: f64, direction: Direction, curve: impl Fn(f64) -> f64) -> Result<f64, Miss> {
        let level = Level {
            value,
            direction,
            tolerance: 1e-9 * value,
        };
        first_crossing(GRID, level, |x| Ok::<_, ()>(curve(x).into())).unwrap()
    }

    #[test]
    fn finds_both_crossings_just_under_a_peak() {
        let dome = |x: f64| x * (2.0 - x);
        assert!((crossing(1.0 - 1e-6, Direction::Rising, dome).unwrap() - 0.999).abs() < 1e-9);
        assert!((crossing(1.0 - 1e-6, Direction::Falling, dome).unwrap() - 1.001).abs() < 1e-9);
    }

    #[test]
    fn says_how_near_it_came() {
        let miss = crossing(1.5, Direction::Rising, |x| x * (2.0 - x)).unwrap_err();
        assert!((miss.value - 1.0).abs() < 1e-12 && miss.place == Place::Inside);
        assert_eq!(
            crossing(0.5, Direction::Rising, |x| 1.0 + x - x * x)
                .unwrap_err()
                .place,
            Place::WrongWay
        );
        assert_eq!(
            crossing(30.0, Direction::Rising, |x| x).unwrap_err().place,
            Place::End
        );
        assert_eq!(
            crossing(2.0, Direction::Falling, |x| 1.0 - x)
                .unwrap_err()
                .place,
            Place::Start
        );
        assert_eq!(
            crossing(0.5, Direction::Rising, |x| f64::from(x > 1.0))
                .unwrap_err()
                .place,
            Place::Jump
        );
    }

    #[test]
    fn prefers_the_higher_of_two_peaks_and_knows_when_there_is_none() {
        let two =
            |x: f64| (-8.0 * (x - 1.0).powi(2)).exp() + 2.0 * (-(x - 9.0).powi(2) / 2.0).exp();
        assert!(
            (highest(GRID, |x| Ok::<_, ()>(two(x).into()))
                .unwrap()
                .position
                - 9.0)
                .abs()
                < 1e-8
        );
        assert_eq!(
            highest(GRID, |x| Ok::<_, ()>((x / (1.0 + x)).into()))
                .unwrap()
                .place,
            Place::End
        );
    }
}
