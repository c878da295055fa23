//! Solving x = g(x) for a few positive values that move together, in each lane of a batch.

use super::real::Batch;

const CONVERGED: f64 = 1e-12;
const MOST_STEPS: usize = 150;
/// By this step the proportions between the values have converged, and bounds on their sum hold.
const BOUNDED_FROM: usize = 10;
/// After this step, every second one is a bisection.
const BISECTED_AFTER: usize = 20;

/// Secant steps (Anderson's method of depth one), with bisection on the sum where they stray. That
/// is sure to work for one value and a continuous g that is not negative.
pub struct FixedPoint<T> {
    guess: Vec<T>,
    previous: Vec<Iterate<T>>,
    /// Bounds on the sum of the values.
    low: T,
    high: T,
    steps: usize,
}

struct Iterate<T> {
    /// g(x)
    value: T,
    /// g(x) − x
    change: T,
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

    /// Takes g of the last guess. Returns true if that is the solution. Otherwise it leaves the
    /// next guess in its place and returns false, or returns none once it has given up.
    pub fn improve(&mut self, values: &mut [T]) -> Option<bool> {
        let changes: Vec<T> = values
            .iter()
            .zip(&self.guess)
            .map(|(&value, &guess)| value - guess)
            .collect();
        let sum = T::total(self.guess.iter().copied());

        let distance = T::total(changes.iter().map(|change| change.magnitude()));
        let unconverged = distance - sum * CONVERGED;
        if !unconverged.is_ever_positive() {
            return Some(true);
        }

        self.steps += 1;
        self.narrow_bounds(sum, &changes);

        let secant = self.secant(values, &changes);
        self.previous = (values.iter().zip(changes))
            .map(|(&value, change)| Iterate { value, change })
            .collect();

        self.move_guess(values, &secant, unconverged);
        values.copy_from_slice(&self.guess);

        (self.steps < MOST_STEPS).then_some(false)
    }

    /// In the `unconverged` lanes: to the `secant` where that is trusted, and else to the `values`,
    /// scaled so that their sum is midway between its bounds.
    fn move_guess(&mut self, values: &[T], secant: &[T], unconverged: T) {
        let trusted = self.trust_in(secant);
        let middle = (self.low + self.high) * 0.5;
        let total = T::total(values.iter().copied());
        let guessed_total = T::total(self.guess.iter().copied());

        for ((guess, &value), &secant) in self.guess.iter_mut().zip(values).zip(secant) {
            // Values that are all zero have no proportions, so it keeps those of the guess.
            let halved =
                total.if_positive(value * (middle / total), *guess * (middle / guessed_total));
            let next = trusted.if_positive(secant, halved);

            *guess = unconverged.if_positive(next, *guess);
        }
    }

    fn narrow_bounds(&mut self, sum: T, changes: &[T]) {
        if self.steps == BOUNDED_FROM && changes.len() > 1 {
            self.low = T::zero();
            self.high = sum * 1e3;
        }

        let rise = T::total(changes.iter().copied());
        self.low = rise.if_positive(sum, self.low);
        self.high = rise.if_positive(self.high, sum);

        // The first guess is usually an upper bound, but need not be.
        let raised = (self.high - self.low).if_positive(self.high, (sum + rise) * 1e3);
        self.high = rise.if_positive(raised, self.high);
    }

    /// Above zero in the lanes that are to take the secant step.
    fn trust_in(&self, secant: &[T]) -> T {
        if secant.len() > 1 && self.steps < BOUNDED_FROM {
            let least = secant
                .iter()
                .fold(T::from(1.0), |least, &value| value.lesser(least));
            return least + f64::MIN_POSITIVE;
        }

        if self.steps > BISECTED_AFTER && self.steps.is_multiple_of(2) {
            return T::zero();
        }

        // Zero itself may be the answer, and halving would never reach it.
        let sum = T::total(secant.iter().copied());
        let floor = self.low.if_positive(self.low, T::from(-f64::MIN_POSITIVE));
        (sum - floor).lesser(self.high - sum)
    }

    fn secant(&self, values: &[T], changes: &[T]) -> Vec<T> {
        if self.previous.is_empty() {
            return values.to_vec();
        }

        // The weight on the last step that leaves the least change, by least squares.
        let mut squares = T::zero();
        let mut products = T::zero();
        for (&change, before) in changes.iter().zip(&self.previous) {
            T::keep_loop_scalar();
            let shift = change - before.change;
            squares += shift * shift;
            products += change * shift;
        }
        let weight = squares.if_positive(products / squares, T::zero());

        values
            .iter()
            .zip(&self.previous)
            .map(|(&value, before)| value - weight * (value - before.value))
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
    fn finds_zero_and_a_solution_above_the_first_guess() {
        assert_eq!(solve(1.0, |_| 0.0), Some(0.0));
        assert!((solve(1.0, |x| (6.0 + x).sqrt()).unwrap() - 3.0).abs() < 1e-11);
    }

    #[test]
    fn finds_the_omega_constant() {
        assert!((solve(1.0, |x| (-x).exp()).unwrap() - 0.567_143_290_409_783_8).abs() < 1e-12);
    }

    #[test]
    fn solves_a_steep_ramp_that_plain_iteration_would_circle() {
        // On the ramp, x = 0.9 − 40·(x − 0.5).
        let found = solve(1.0, |x| (0.9 - 40.0 * (x - 0.5)).clamp(0.1, 0.9)).unwrap();
        assert!((found - 20.9 / 41.0).abs() < 1e-11);
    }

    #[test]
    fn gives_up_on_a_jump() {
        assert_eq!(solve(1.0, |x| if x > 0.5 { 0.2 } else { 0.8 }), None);
    }
}
