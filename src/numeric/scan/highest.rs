//! The highest peak of a curve.

use super::grid::{Grid, Miss, Place, Sample, Walk};
use crate::numeric::peak::peak;
use crate::numeric::point::Point;

/// Values within this relative distance differ only by rounding.
const ROUNDING: f64 = 1e-11;

/// The highest point of the curve, and where it lies. At [`Place::End`] the curve is still rising,
/// and has no peak.
pub fn highest<E>(grid: Grid, mut curve: impl FnMut(f64) -> Result<Sample, E>) -> Result<Miss, E> {
    let mut best = Miss::UNDEFINED;
    let mut walk = Walk::new(grid);
    let mut before = None;
    let mut previous = None;

    while let Some(point) = walk.step(&mut curve)? {
        match (before, previous) {
            // Past `max_f` a curve is level but for rounding, and each of its values is slow.
            (_, Some(middle)) if is_level(middle, point) && !is_higher(middle, best) => {}
            (Some(first), Some(middle)) if turns_down(first, middle, point) => {
                let value = |position| Ok(curve(position)?.value);
                let top = peak(first.position, middle, point.position, value)?;
                keep_higher(&mut best, top, Place::Inside);
            }
            (_, None) => keep_higher(&mut best, point, Place::Start),
            _ => {}
        }

        before = previous;
        previous = Some(point);
    }

    if let Some(last) = previous {
        keep_higher(&mut best, last, Place::End);
    }
    Ok(best)
}

fn is_level(one: Point, next: Point) -> bool {
    (next.value - one.value).abs() <= ROUNDING * one.value.abs()
}

fn is_higher(point: Point, best: Miss) -> bool {
    best.value.is_nan() || point.value > best.value + ROUNDING * best.value.abs()
}

fn turns_down(first: Point, middle: Point, last: Point) -> bool {
    middle.value > first.value && last.value <= middle.value + ROUNDING * middle.value.abs()
}

/// A plateau that is level but for rounding counts from where it is first reached.
fn keep_higher(best: &mut Miss, point: Point, place: Place) {
    if is_higher(point, *best) {
        *best = Miss::at(point, place);
    }
}
