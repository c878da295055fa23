//! Brent's method for a peak, with an objective that can fail.

use super::root::Point;

/// (3 − √5)/2
const GOLDEN: f64 = 0.381_966_011_250_105;
/// Values are flat near a peak, so comparing them places it to about the square root of their precision.
const SMOOTH: f64 = 1e-7;
/// A peak on a corner or the edge of a jump can be placed by comparison alone.
const SHARP: f64 = 1e-12;

/// The peak between `low` and `high`, given a point between them that is above both.
pub fn peak<E>(
    low: f64,
    start: Point,
    high: f64,
    mut objective: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Point, E> {
    let near = climb(low, start, high, SMOOTH, &mut objective)?;
    match where_slope_vanishes(near, low, high, &mut objective)? {
        Some(found) => Ok(found),
        None => climb(low, near, high, SHARP, &mut objective),
    }
}

fn climb<E>(
    mut low: f64,
    start: Point,
    mut high: f64,
    precision: f64,
    objective: &mut impl FnMut(f64) -> Result<f64, E>,
) -> Result<Point, E> {
    let (mut best, mut second, mut third) = (start, start, start);
    let (mut step, mut step_before) = (0.0_f64, 0.0_f64);
    let resolution = precision * start.0.abs();
    for _ in 0..200 {
        if (best.0 - low).max(high - best.0) <= 2.0 * resolution {
            break;
        }
        let wider_side = if best.0 - low > high - best.0 {
            low - best.0
        } else {
            high - best.0
        };
        let guess = parabolic_step(best, second, third);
        let inside = (low + resolution..high - resolution).contains(&(best.0 + guess));
        let trusted = inside && guess.abs() < step_before.abs() / 2.0;
        (step_before, step) = if trusted {
            (step, guess)
        } else {
            (wider_side, GOLDEN * wider_side)
        };
        let position = best.0
            + if step.abs() >= resolution {
                step
            } else {
                resolution.copysign(wider_side)
            };
        let tried = (position, objective(position)?);
        if tried.1 > best.1 {
            *(if position > best.0 {
                &mut low
            } else {
                &mut high
            }) = best.0;
            (third, second, best) = (second, best, tried);
        } else {
            *(if position > best.0 {
                &mut high
            } else {
                &mut low
            }) = position;
            if tried.1 >= second.1 || second.0 == best.0 {
                (third, second) = (second, tried);
            } else if tried.1 >= third.1 || third.0 == best.0 || third.0 == second.0 {
                third = tried;
            }
        }
    }
    Ok(best)
}

/// From `a` to the vertex of the parabola through three points.
fn parabolic_step(a: Point, b: Point, c: Point) -> f64 {
    let (with_b, with_c) = ((a.0 - b.0) * (a.1 - c.1), (a.0 - c.0) * (a.1 - b.1));
    ((a.0 - c.0) * with_c - (a.0 - b.0) * with_b) / (2.0 * (with_b - with_c))
}

/// One Newton step on five-point differences, which places a smooth peak to about 1e-11. None if it is not smooth.
fn where_slope_vanishes<E>(
    near: Point,
    low: f64,
    high: f64,
    objective: &mut impl FnMut(f64) -> Result<f64, E>,
) -> Result<Option<Point>, E> {
    let h = (1e-3 * near.0)
        .min((near.0 - low) / 2.0)
        .min((high - near.0) / 2.0);
    let mut at = |steps: f64| objective(near.0 + steps * h);
    let (far_left, left, right, far_right) = (at(-2.0)?, at(-1.0)?, at(1.0)?, at(2.0)?);
    let slope = (8.0 * (right - left) - (far_right - far_left)) / 12.0;
    let (bend, wide_bend) = (
        left + right - 2.0 * near.1,
        (far_left + far_right - 2.0 * near.1) / 4.0,
    );
    let steps = -slope / bend;
    let smooth = (bend / wide_bend - 1.0).abs() < 0.01 && steps.abs() < 0.1;
    Ok(if smooth {
        Some((near.0 + steps * h, at(steps)?))
    } else {
        None
    })
}

#[cfg(test)]
mod tests {
    use super::peak;

    #[test]
    fn places_a_smooth_peak_past_the_square_root_of_precision() {
        let curve = |x: f64| x * (-x).exp();
        let found = peak(0.5, (0.8, curve(0.8)), 2.0, |x| Ok::<_, ()>(curve(x))).unwrap();
        assert!((found.0 - 1.0).abs() < 1e-10, "{found:?}");
    }

    #[test]
    fn places_a_peak_on_the_edge_of_a_cliff() {
        let found = peak(0.5, (0.8, 0.8), 2.0, |x| {
            Ok::<_, ()>(if x < 1.1 { x } else { 0.0 })
        })
        .unwrap();
        assert!((found.1 - 1.1).abs() < 1e-10, "{found:?}");
    }
}
