//! The edge of a stretch over which a curve stays on its level.

use super::grid::Grid;

/// A step that takes any curve with a slope well off its level, relative to the position.
const NUDGE: f64 = 1e-4;
const HALVINGS: usize = 44;

/// For a curve that is on its level at `found`. If it stays there, the answer is where it leaves:
/// the far edge of a plateau that begins at zero, and the near edge of any other. None where it
/// never leaves.
pub fn edge_of_plateau<E>(
    grid: Grid,
    found: f64,
    mut is_level: impl FnMut(f64) -> Result<bool, E>,
) -> Result<Option<f64>, E> {
    let beside = match found {
        0.0 => NUDGE * grid.first,
        _ => found * (1.0 - NUDGE),
    };
    if !is_level(beside)? {
        return Ok(Some(found));
    }
    if found > 0.0 {
        return last_level(beside, 0.0, is_level).map(Some);
    }

    let mut on = beside;
    while on < grid.end {
        let next = grid.position_after(on);

        if !is_level(next)? {
            return last_level(on, next, is_level).map(Some);
        }
        on = next;
    }

    Ok(None)
}

/// By bisection, between a position that is `on` the plateau and one that is `off` it.
fn last_level<E>(
    mut on: f64,
    mut off: f64,
    mut is_level: impl FnMut(f64) -> Result<bool, E>,
) -> Result<f64, E> {
    for _ in 0..HALVINGS {
        let middle = on.midpoint(off);

        if is_level(middle)? {
            on = middle;
        } else {
            off = middle;
        }
    }

    Ok(on)
}
