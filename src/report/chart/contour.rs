//! Marching squares, on a grid that may be uneven and may have holes, as a sweep with unreachable answers does.

use super::scene::Point;

pub struct Surface {
    /// Rising.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// By y, then by x.
    pub heights: Vec<Option<f64>>,
}

impl Surface {
    /// The pieces of the contour at `level`, by linear interpolation. A square with an unknown corner has none.
    pub fn contour(&self, level: f64) -> Vec<[Point; 2]> {
        let squares =
            (1..self.y.len()).flat_map(|row| (1..self.x.len()).map(move |column| (column, row)));
        squares
            .filter_map(|(column, row)| self.corners(column, row))
            .flat_map(|corners| pieces(corners, level))
            .collect()
    }

    /// Going round the square whose upper right corner this is.
    fn corners(&self, column: usize, row: usize) -> Option<[(Point, f64); 4]> {
        let at = |column: usize, row: usize| {
            Some((
                [self.x[column], self.y[row]],
                self.heights[row * self.x.len() + column]?,
            ))
        };
        Some([
            at(column - 1, row - 1)?,
            at(column, row - 1)?,
            at(column, row)?,
            at(column - 1, row)?,
        ])
    }
}

fn pieces(corners: [(Point, f64); 4], level: f64) -> Vec<[Point; 2]> {
    let crossing = |edge: usize| {
        let ((start, from), (end, to)) = (corners[edge], corners[(edge + 1) % 4]);
        let share = (level - from) / (to - from);
        ((from >= level) != (to >= level))
            .then(|| [0, 1].map(|side| start[side] + share * (end[side] - start[side])))
    };
    let centre = corners.iter().map(|(_, height)| height / 4.0).sum::<f64>();
    match (0..4).filter_map(crossing).collect::<Vec<_>>()[..] {
        [a, b] => vec![[a, b]],
        // A saddle: the two corners on the centre's side of the level are joined through it.
        [a, b, c, d] if (centre >= level) == (corners[0].1 >= level) => vec![[a, b], [c, d]],
        [a, b, c, d] => vec![[d, a], [b, c]],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plane() -> Surface {
        let (x, y) = (vec![0.0, 1.0, 4.0], vec![0.0, 0.5, 3.0]);
        let heights = y
            .iter()
            .flat_map(|y| x.iter().map(move |x| Some(x + 2.0 * y)))
            .collect();
        Surface { x, y, heights }
    }

    #[test]
    fn the_contour_of_a_plane_is_its_line() {
        let pieces = plane().contour(2.5);
        assert_eq!(pieces.len(), 3);
        assert!(
            pieces
                .iter()
                .flatten()
                .all(|[x, y]| (x + 2.0 * y - 2.5).abs() < 1e-12)
        );
    }

    #[test]
    fn no_line_crosses_a_hole() {
        let mut surface = plane();
        surface.heights[4] = None;
        assert!(surface.contour(2.5).is_empty());
    }

    #[test]
    fn a_saddle_cuts_off_the_corners_unlike_its_centre() {
        let heights = [4.0, 0.0, 0.0, 4.0].map(Some).to_vec();
        let pieces = Surface {
            x: vec![0.0, 1.0],
            y: vec![0.0, 1.0],
            heights,
        }
        .contour(1.0);
        assert_eq!(
            pieces,
            [[[0.75, 0.0], [1.0, 0.25]], [[0.25, 1.0], [0.0, 0.75]]]
        );
    }
}
