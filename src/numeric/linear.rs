//! Small dense linear systems.

use super::real::Real;

/// Solves A·x = b by Gaussian elimination, leaving x in `right`. `matrix` holds A row by row, and
/// is overwritten.
///
/// Rows are exchanged by selection, so each lane of a batch pivots as it would alone. A singular
/// system gives values that are not finite.
#[inline(always)]
pub fn solve<T: Real>(matrix: &mut [T], right: &mut [T]) {
    let size = right.len();

    for column in 0..size {
        for row in column + 1..size {
            let larger = matrix[row * size + column].magnitude()
                - matrix[column * size + column].magnitude();
            if !larger.is_ever_positive() {
                continue;
            }

            exchange_if_positive(larger, right, column, row);
            for index in column..size {
                exchange_if_positive(larger, matrix, column * size + index, row * size + index);
            }
        }

        for row in column + 1..size {
            // Fleets in other areas leave many zeros.
            if !matrix[row * size + column].magnitude().is_ever_positive() {
                continue;
            }

            let factor = matrix[row * size + column] / matrix[column * size + column];
            right[row] = right[row] - factor * right[column];
            for index in column + 1..size {
                matrix[row * size + index] =
                    matrix[row * size + index] - factor * matrix[column * size + index];
            }
        }
    }

    for row in (0..size).rev() {
        for index in row + 1..size {
            right[row] = right[row] - matrix[row * size + index] * right[index];
        }
        right[row] = right[row] / matrix[row * size + row];
    }
}

#[inline(always)]
fn exchange_if_positive<T: Real>(test: T, values: &mut [T], first: usize, second: usize) {
    let (a, b) = (values[first], values[second]);
    (values[first], values[second]) = (test.if_positive(b, a), test.if_positive(a, b));
}

#[cfg(test)]
mod tests {
    #[test]
    fn pivots_past_a_zero_on_the_diagonal() {
        // The right-hand side is A·(1, 2, 3).
        let mut matrix = [0.0, 2.0, 1.0, 1.0, 1.0, 1.0, 4.0, 0.0, -1.0];
        let mut right = [7.0, 6.0, 1.0];
        super::solve(&mut matrix, &mut right);
        for (found, expected) in right.iter().zip([1.0, 2.0, 3.0]) {
            assert!(f64::abs(found - expected) < 1e-14);
        }
    }
}
