//! Brent's method for a root, with an objective that can fail.

use super::point::Point;

const MOST_STEPS: usize = 200;

/// The position nearest a root between two points whose values differ in sign, and the value there.
/// It stops once |value| ≤ `enough` or the bracket has closed, so the caller must look at the
/// value: a jump closes a bracket too.
pub fn root<E>(
    low: impl Into<Point>,
    high: impl Into<Point>,
    enough: f64,
    mut objective: impl FnMut(f64) -> Result<f64, E>,
) -> Result<(f64, f64), E> {
    let mut best: Point = high.into();
    let mut opposite: Point = low.into();
    let mut previous = opposite;
    let mut step = best.position - opposite.position;
    let mut step_before = step;

    for _ in 0..MOST_STEPS {
        if opposite.value.abs() < best.value.abs() {
            previous = best;
            std::mem::swap(&mut best, &mut opposite);
        }

        let resolution = 2.0 * f64::EPSILON * best.position.abs() + f64::MIN_POSITIVE;
        let half = (opposite.position - best.position) / 2.0;
        if best.value.abs() <= enough || half.abs() <= resolution {
            break;
        }

        // Interpolation is taken while it heads into the bracket and its steps shrink. Otherwise
        // the bracket is halved.
        let guess = interpolated_step(previous, best, opposite);
        let longest = (1.5 * half.abs()).min(step_before.abs() / 2.0);
        if guess / half > 0.0 && guess.abs() < longest {
            step_before = step;
            step = guess;
        } else {
            step_before = half;
            step = half;
        }

        let position = if step.abs() > resolution {
            best.position + step
        } else {
            best.position + resolution.copysign(half)
        };
        previous = best;
        best = Point::new(position, objective(position)?);

        if (best.value > 0.0) == (opposite.value > 0.0) {
            opposite = previous;
            step = best.position - previous.position;
            step_before = step;
        }
    }

    Ok((best.position, best.value))
}

/// From `b` to where the inverse parabola through three points, or else the secant through two,
/// meets zero.
fn interpolated_step(a: Point, b: Point, c: Point) -> f64 {
    let toward_a = (a.position - b.position) * (b.value / (b.value - a.value));
    if a.value == c.value {
        return toward_a;
    }

    let toward_c = (c.position - b.position) * (b.value / (b.value - c.value));

    toward_a * (c.value / (c.value - a.value)) + toward_c * (a.value / (a.value - c.value))
}

#[cfg(test)]
mod tests {
    use super::root;

    #[test]
    fn finds_the_cube_root_of_two_in_few_steps() {
        let mut steps = 0;
        let found = root((0.0, -2.0), (2.0, 6.0), 0.0, |x| {
            steps += 1;
            Ok::<_, ()>(x * x * x - 2.0)
        });
        assert!((found.unwrap().0 - 2f64.cbrt()).abs() < 1e-15);
        assert!(steps <= 12, "{steps} steps");
    }

    #[test]
    fn a_jump_shows_in_the_value() {
        let found = root((0.0, -1.0), (1.0, 1.0), 1e-12, |x| {
            Ok::<_, ()>(if x < 0.3 { -1.0 } else { 1.0 })
        })
        .unwrap();
        assert!((found.0 - 0.3).abs() < 1e-14 && found.1.abs() == 1.0);
    }
}
