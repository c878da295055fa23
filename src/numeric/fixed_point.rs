//! Solving x = g(x) for a few positive values that move together, in each lane of a batch.

use super::Batch;

const CONVERGED: f64 = 1e-12;
const MOST_STEPS: usize = 150;

/// Secant steps (Anderson's method of depth one), with bisection on the sum where they stray. That is sure to work
/// for one value and a continuous g that stays within zero and the first guess.
pub struct FixedPoint<T> {
    guess: Vec<T>,
    /// The last g(x), with its g(x) − x.
    previous: Vec<(T, T)>,
    /// Bounds on the sum of the values.
    low: T,
    high: T,
    steps: usize,
}

impl<T: Batch> FixedPoint<T> {
    pub fn new(guess: &[T]) -> Self {
        Self {
            guess: guess.to_vec(),
            previous: Vec::new(),
            low: T::zero(),
            high: T::total(guess.iter().copied()),
            steps: 0,
        }
    }

    /// Takes g of the last guess. Returns true if that is the solution. Otherwise it leaves the next guess in its place
    /// and returns false, or returns none once it has given up.
    pub fn improve(&mut self, values: &mut [T]) -> Option<bool> {
        let changes: Vec<T> = values
            .iter()
            .zip(&self.guess)
            .map(|(&value, &guess)| value - guess)
            .collect();
        let sum = T::total(self.guess.iter().copied());
        let open = T::total(changes.iter().map(|change| change.magnitude())) - sum * CONVERGED;
        if !open.is_ever_positive() {
            return Some(true);
        }
        self.steps += 1;
        // Once the proportions between the values have had time to settle, bounds found before that are dropped.
        if self.steps == 10 && values.len() > 1 {
            (self.low, self.high) = (T::zero(), sum * 1e3);
        }
        let rise = T::total(changes.iter().copied());
        (self.low, self.high) = (
            rise.if_positive(sum, self.low),
            rise.if_positive(self.high, sum),
        );
        let secant = self.secant(values, &changes);
        let secant_sum = T::total(secant.iter().copied());
        let mut trusted = (secant_sum - self.low).lesser(self.high - secant_sum);
        if values.len() > 1 && self.steps < 10 {
            trusted = secant
                .iter()
                .fold(T::from(1.0), |least, &value| value.lesser(least))
                + f64::MIN_POSITIVE;
        } else if self.steps > 20 && self.steps.is_multiple_of(2) {
            trusted = T::zero();
        }
        let halving = (self.low + self.high) * 0.5 / T::total(values.iter().copied());
        self.previous = values.iter().copied().zip(changes).collect();
        for ((value, guess), secant) in values.iter_mut().zip(&mut self.guess).zip(secant) {
            *guess = open.if_positive(trusted.if_positive(secant, *value * halving), *guess);
            *value = *guess;
        }
        (self.steps < MOST_STEPS).then_some(false)
    }

    fn secant(&self, values: &[T], changes: &[T]) -> Vec<T> {
        if self.previous.is_empty() {
            return values.to_vec();
        }
        let shifts = || {
            changes
                .iter()
                .zip(&self.previous)
                .map(|(&change, &(_, before))| (change, change - before))
        };
        let size = T::total(shifts().map(|(_, shift)| shift * shift));
        let weight = size.if_positive(
            T::total(shifts().map(|(change, shift)| change * shift)) / size,
            T::zero(),
        );
        values
            .iter()
            .zip(&self.previous)
            .map(|(&value, &(before, _))| value - weight * (value - before))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::FixedPoint;

    fn solve(start: f64, function: impl Fn(f64) -> f64) -> Option<f64> {
        let mut values = [start];
        let mut search = FixedPoint::new(&values);
        loop {
            values[0] = function(values[0]);
            if search.improve(&mut values)? {
                return Some(values[0]);
            }
        }
    }

    #[test]
    fn finds_the_omega_constant() {
        assert!((solve(1.0, |x| (-x).exp()).unwrap() - 0.567_143_290_409_783_8).abs() < 1e-12);
    }

    #[test]
    fn settles_a_steep_ramp_that_plain_iteration_would_circle() {
        // On the ramp, x = 0.9 − 40·(x − 0.5).
        let found = solve(1.0, |x| (0.9 - 40.0 * (x - 0.5)).clamp(0.1, 0.9)).unwrap();
        assert!((found - 20.9 / 41.0).abs() < 1e-11);
    }

    #[test]
    fn gives_up_on_a_jump() {
        assert_eq!(solve(1.0, |x| if x > 0.5 { 0.2 } else { 0.8 }), None);
    }
}
