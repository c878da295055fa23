//! Marching squares, on a grid that may be uneven and may have holes, as a sweep with unreachable
//! answers does.

use super::scene::{Point, between};

pub struct Surface {
    /// Rising.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// By y, then by x.
    pub heights: Vec<Option<f64>>,
}

#[derive(Clone, Copy)]
struct Corner {
    at: Point,
    height: f64,
}

impl Surface {
    /// The pieces of the contour at `level`, by linear interpolation. A square with an unknown
    /// corner has none.
    pub fn contour(&self, level: f64) -> Vec<[Point; 2]> {
        let mut contour = Vec::new();
        for row in 1..self.y.len() {
            for column in 1..self.x.len() {
                if let Some(corners) = self.corners(column, row) {
                    contour.extend(pieces(corners, level));
                }
            }
        }
        contour
    }

    /// Going round the square whose upper right corner this is.
    fn corners(&self, column: usize, row: usize) -> Option<[Corner; 4]> {
        Some([
            self.corner(column - 1, row - 1)?,
            self.corner(column, row - 1)?,
            self.corner(column, row)?,
            self.corner(column - 1, row)?,
        ])
    }

    fn corner(&self, column: usize, row: usize) -> Option<Corner> {
        Some(Corner {
            at: [self.x[column], self.y[row]],
            height: self.heights[row * self.x.len() + column]?,
        })
    }
}

fn pieces(corners: [Corner; 4], level: f64) -> Vec<[Point; 2]> {
    let mut crossings = Vec::new();
    for (edge, start) in corners.iter().enumerate() {
        let end = corners[(edge + 1) % 4];
        if (start.height >= level) != (end.height >= level) {
            let share = (level - start.height) / (end.height - start.height);
            crossings.push(between(start.at, end.at, share));
        }
    }

    let centre: f64 = corners.iter().map(|corner| corner.height / 4.0).sum();
    match crossings[..] {
        [a, b] => vec![[a, b]],
        // A saddle: the two corners on the centre's side of the level are joined through it.
        [a, b, c, d] if (centre >= level) == (corners[0].height >= level) => vec![[a, b], [c, d]],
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
