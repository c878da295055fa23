//! Brent's method for a root, with an objective that can fail.

/// A position and the objective's value there.
pub type Point = (f64, f64);

const MOST_STEPS: usize = 200;

/// The point nearest a root between two whose values differ in sign. It stops once |value| ≤ `enough` or the bracket
/// has closed, so the caller must look at the value: a jump closes a bracket too.
pub fn root<E>(
    low: Point,
    high: Point,
    enough: f64,
    mut objective: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Point, E> {
    let (mut previous, mut best, mut opposite) = (low, high, low);
    let (mut step, mut step_before) = (high.0 - low.0, high.0 - low.0);
    for _ in 0..MOST_STEPS {
        if opposite.1.abs() < best.1.abs() {
            (previous, best, opposite) = (best, opposite, best);
        }
        let resolution = 2.0 * f64::EPSILON * best.0.abs() + f64::MIN_POSITIVE;
        let half = (opposite.0 - best.0) / 2.0;
        if best.1.abs() <= enough || half.abs() <= resolution {
            break;
        }
        let guess = interpolated_step(previous, best, opposite);
        let trusted =
            guess / half > 0.0 && guess.abs() < (1.5 * half.abs()).min(step_before.abs() / 2.0);
        (step_before, step) = if trusted { (step, guess) } else { (half, half) };
        let position = best.0
            + if step.abs() > resolution {
                step
            } else {
                resolution.copysign(half)
            };
        previous = std::mem::replace(&mut best, (position, objective(position)?));
        if (best.1 > 0.0) == (opposite.1 > 0.0) {
            opposite = previous;
            (step, step_before) = (best.0 - previous.0, best.0 - previous.0);
        }
    }
    Ok(best)
}

/// From `b` to where the inverse parabola through three points, or else the secant through two, meets zero.
fn interpolated_step(a: Point, b: Point, c: Point) -> f64 {
    let toward_a = (a.0 - b.0) * (b.1 / (b.1 - a.1));
    if a.1 == c.1 {
        return toward_a;
    }
    let toward_c = (c.0 - b.0) * (b.1 / (b.1 - c.1));
    toward_a * (c.1 / (c.1 - a.1)) + toward_c * (a.1 / (a.1 - c.1))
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
