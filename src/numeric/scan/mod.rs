//! Searches over a whole curve, from zero to wherever it ends: the first crossing of a level, and
//! the highest peak. Both say when there is none, so that the end of a search is never taken for
//! its answer.

mod crossing;
mod grid;
mod highest;
mod plateau;

pub use crossing::{Direction, Level, first_crossing};
pub use grid::{Grid, Miss, Place, Sample};
pub use highest::highest;
pub use plateau::edge_of_plateau;

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: Grid = Grid {
        first: 0.01,
        ratio: 1.3,
        end: 20.0,
    };

    fn crossing(value: f64, direction: Direction, curve: impl Fn(f64) -> f64) -> Result<f64, Miss> {
        let level = Level {
            value,
            direction,
            tolerance: 1e-9 * value,
        };
        first_crossing(GRID, level, |x| Ok::<_, ()>(curve(x).into())).unwrap()
    }

    #[test]
    fn finds_both_crossings_just_under_a_peak() {
        let dome = |x: f64| x * (2.0 - x);
        assert!((crossing(1.0 - 1e-6, Direction::Rising, dome).unwrap() - 0.999).abs() < 1e-9);
        assert!((crossing(1.0 - 1e-6, Direction::Falling, dome).unwrap() - 1.001).abs() < 1e-9);
    }

    #[test]
    fn says_how_near_it_came() {
        let miss = crossing(1.5, Direction::Rising, |x| x * (2.0 - x)).unwrap_err();
        assert!((miss.value - 1.0).abs() < 1e-12 && miss.place == Place::Inside);

        let miss = crossing(0.5, Direction::Rising, |x| 1.0 + x - x * x).unwrap_err();
        assert_eq!(miss.place, Place::WrongWay);

        let miss = crossing(30.0, Direction::Rising, |x| x).unwrap_err();
        assert_eq!(miss.place, Place::End);

        let miss = crossing(2.0, Direction::Falling, |x| 1.0 - x).unwrap_err();
        assert_eq!(miss.place, Place::Start);

        let miss = crossing(0.5, Direction::Rising, |x| f64::from(x > 1.0)).unwrap_err();
        assert_eq!(miss.place, Place::Jump);
    }

    #[test]
    fn prefers_the_higher_of_two_peaks_and_knows_when_there_is_none() {
        let two =
            |x: f64| (-8.0 * (x - 1.0).powi(2)).exp() + 2.0 * (-(x - 9.0).powi(2) / 2.0).exp();
        let best = highest(GRID, |x| Ok::<_, ()>(two(x).into())).unwrap();
        assert!((best.position - 9.0).abs() < 1e-8);

        let best = highest(GRID, |x| Ok::<_, ()>((x / (1.0 + x)).into())).unwrap();
        assert_eq!(best.place, Place::End);
    }
}
