//! Brent's method for a peak, with an objective that can fail.

use super::point::Point;

const MOST_STEPS: usize = 200;
/// (3 − √5)/2
const GOLDEN: f64 = 0.381_966_011_250_105;
/// Values are flat near a peak, so comparing them places it to about the square root of their
/// precision.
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
    low: f64,
    start: Point,
    high: f64,
    precision: f64,
    objective: &mut impl FnMut(f64) -> Result<f64, E>,
) -> Result<Point, E> {
    let mut bracket = Bracket::new(low, start, high, precision);

    for _ in 0..MOST_STEPS {
        if bracket.is_closed() {
            break;
        }

        let position = bracket.next_position();
        bracket.narrow(Point::new(position, objective(position)?));
    }

    Ok(bracket.best)
}

/// The bounds on a peak, and the three highest points that have been tried.
struct Bracket {
    low: f64,
    high: f64,
    best: Point,
    second: Point,
    third: Point,
    /// The shortest step.
    resolution: f64,
    step: f64,
    step_before: f64,
}

impl Bracket {
    fn new(low: f64, start: Point, high: f64, precision: f64) -> Self {
        Self {
            low,
            high,
            best: start,
            second: start,
            third: start,
            resolution: precision * start.position.abs(),
            step: 0.0,
            step_before: 0.0,
        }
    }

    fn is_closed(&self) -> bool {
        self.wider_side().abs() <= 2.0 * self.resolution
    }

    /// From the best point to the farther bound.
    fn wider_side(&self) -> f64 {
        let below = self.best.position - self.low;
        let above = self.high - self.best.position;

        if below > above { -below } else { above }
    }

    /// The parabola is followed while it stays inside and its steps shrink. Otherwise the wider
    /// side is cut at its golden section.
    fn next_position(&mut self) -> f64 {
        let (from, wider_side) = (self.best.position, self.wider_side());
        let inside = self.low + self.resolution..self.high - self.resolution;
        let guess = parabolic_step(self.best, self.second, self.third);

        if inside.contains(&(from + guess)) && guess.abs() < self.step_before.abs() / 2.0 {
            self.step_before = self.step;
            self.step = guess;
        } else {
            self.step_before = wider_side;
            self.step = GOLDEN * wider_side;
        }

        if self.step.abs() >= self.resolution {
            from + self.step
        } else {
            from + self.resolution.copysign(wider_side)
        }
    }

    /// The lower of the best point and the one `tried` becomes a bound.
    fn narrow(&mut self, tried: Point) {
        let is_above = tried.position > self.best.position;

        match (tried.value > self.best.value, is_above) {
            (true, true) => self.low = self.best.position,
            (true, false) => self.high = self.best.position,
            (false, true) => self.high = tried.position,
            (false, false) => self.low = tried.position,
        }

        self.rank(tried);
    }

    /// A point that repeats another gives way to any new one.
    fn rank(&mut self, tried: Point) {
        let Self {
            best,
            second,
            third,
            ..
        } = *self;
        let third_repeats = third.position == best.position || third.position == second.position;

        if tried.value > best.value {
            (self.best, self.second, self.third) = (tried, best, second);
        } else if tried.value >= second.value || second.position == best.position {
            (self.second, self.third) = (tried, second);
        } else if tried.value >= third.value || third_repeats {
            self.third = tried;
        }
    }
}

/// From `a` to the vertex of the parabola through three points.
fn parabolic_step(a: Point, b: Point, c: Point) -> f64 {
    let from_b = a.position - b.position;
    let from_c = a.position - c.position;
    let with_b = from_b * (a.value - c.value);
    let with_c = from_c * (a.value - b.value);

    (from_c * with_c - from_b * with_b) / (2.0 * (with_b - with_c))
}

/// One Newton step on five-point differences, which places a smooth peak to about 1e-11. None if it
/// is not smooth.
fn where_slope_vanishes<E>(
    near: Point,
    low: f64,
    high: f64,
    objective: &mut impl FnMut(f64) -> Result<f64, E>,
) -> Result<Option<Point>, E> {
    let Point { position, value } = near;
    let h = (1e-3 * position)
        .min((position - low) / 2.0)
        .min((high - position) / 2.0);

    let far_left = objective(position - 2.0 * h)?;
    let left = objective(position - h)?;
    let right = objective(position + h)?;
    let far_right = objective(position + 2.0 * h)?;

    // In units of h.
    let slope = (8.0 * (right - left) - (far_right - far_left)) / 12.0;
    let curvature = left + right - 2.0 * value;
    let wide_curvature = (far_left + far_right - 2.0 * value) / 4.0;
    let steps = -slope / curvature;

    let is_smooth = (curvature / wide_curvature - 1.0).abs() < 0.01 && steps.abs() < 0.1;
    if !is_smooth {
        return Ok(None);
    }

    let top = position + steps * h;
    Ok(Some(Point::new(top, objective(top)?)))
}

#[cfg(test)]
mod tests {
    use super::{Point, peak};

    fn peak_of(curve: impl Fn(f64) -> f64) -> Point {
        let start = Point::new(0.8, curve(0.8));

        peak(0.5, start, 2.0, |x| Ok::<_, ()>(curve(x))).unwrap()
    }

    #[test]
    fn places_a_smooth_peak_past_the_square_root_of_precision() {
        let found = peak_of(|x| x * (-x).exp());

        assert!((found.position - 1.0).abs() < 1e-10, "{found:?}");
    }

    #[test]
    fn places_a_peak_on_the_edge_of_a_cliff() {
        let found = peak_of(|x| if x < 1.1 { x } else { 0.0 });

        assert!((found.value - 1.1).abs() < 1e-10, "{found:?}");
    }
}
