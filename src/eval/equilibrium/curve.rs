//! A whole yield curve, from no effort to collapse or `max_f`.

use super::state::Equilibria;
use crate::diagnostic::Span;
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::samples::{Findings, Samples};
use crate::ir::{Formula, Let, Quantity, Regime};
use crate::numeric::scan::highest;
use crate::numeric::{Point, root};

/// Points are spread evenly in SPR: even steps in effort would crowd the part that matters into the
/// first few.
pub fn yield_curve(
    regime: &Regime,
    points: usize,
    span: Span,
    lets: &[Let],
    outputs: &[&Formula],
) -> Result<Findings, Stop> {
    let mut state = Equilibria::new(regime, span)?;
    let start = state.start_of_curve()?;
    let end = state.end_of_curve()?;

    let lowest_spr = state.spr_at(end)?;
    let highest_spr = state.spr_at(start)?;
    if lowest_spr >= highest_spr {
        let detail = "SPR does not fall with effort, so there is no curve to draw";
        return Err(state.explain_if_unscaled(Problem::unreachable(span, detail)));
    }

    let mut samples = Samples::new(1);
    let mut problems = Vec::new();
    let mut level = start;

    for point in 0..points {
        if point + 1 == points {
            level = end;
        } else if point > 0 {
            let spr = highest_spr + (lowest_spr - highest_spr) * point as f64 / (points - 1) as f64;
            level = state.level_for_spr(spr, level, end)?;
        }
        state.go_to(level)?;

        let mut scope = Scope::new(lets, None, state.snapshot());
        for output in outputs {
            samples.by_period.push(scope.value(output));
        }

        samples.short_by_period.push(state.falls_short());
        if state.falls_short() {
            problems.extend(state.warnings());
        }
    }

    Ok(Findings { samples, problems })
}

impl Equilibria<'_> {
    /// The level with the highest SPR, which is above 0 only under a negative elasticity.
    pub(super) fn start_of_curve(&mut self) -> Result<f64, Stop> {
        if !self.regime.displaces_effort() {
            return Ok(0.0);
        }

        let peak = highest(self.grid(), |level| {
            self.sample(level, |state| state.total(Quantity::Spr))
        })?;
        Ok(peak.position)
    }

    fn end_of_curve(&mut self) -> Result<f64, Stop> {
        if let Some(Ok(collapse)) = self.collapse(None)? {
            return Ok(collapse);
        }

        let grid = self.grid();
        let mut level = grid.first;
        while level < grid.end {
            if let Some(end) = self.go_to(level)? {
                return Ok(end);
            }
            level *= grid.ratio;
        }

        Ok(self.go_to(grid.end)?.unwrap_or(grid.end))
    }

    /// Steps up from `low`, so that each solve starts near the last.
    fn level_for_spr(&mut self, wanted: f64, low: f64, end: f64) -> Result<f64, Stop> {
        let first = self.grid().first;
        let mut gap = |level| self.spr_at(level).map(|spr| spr - wanted);
        let mut low = Point::new(low, gap(low)?);

        loop {
            let next = (1.5 * low.position).max(first).min(end);
            let high = Point::new(next, gap(next)?);

            if high.value <= 0.0 || next == end {
                let (level, _) = root(low, high, 1e-13, gap)?;
                return Ok(level);
            }
            low = high;
        }
    }

    fn spr_at(&mut self, level: f64) -> Result<f64, Stop> {
        self.go_to(level)?;
        Ok(self.total(Quantity::Spr))
    }
}
