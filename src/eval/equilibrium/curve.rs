//! A whole yield curve, from no effort to collapse or `max_f`.

use super::Equilibria;
use crate::diagnostic::Span;
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::samples::{Findings, Samples};
use crate::ir::{Formula, Let, Quantity, Regime};
use crate::numeric::root;
use crate::numeric::scan::highest;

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
    let (start, end) = (state.start_of_curve()?, state.end_of_curve()?);
    let spr_at =
        |state: &mut Equilibria, level| state.go_to(level).map(|_| state.total(Quantity::Spr));
    let (lowest, highest) = (spr_at(&mut state, end)?, spr_at(&mut state, start)?);
    if lowest >= highest {
        let problem = Problem::unreachable(
            span,
            "SPR does not fall with effort, so there is no curve to draw",
        );
        return Err(state.explain_if_unscaled(problem).into());
    }
    let (mut findings, mut level) = (
        Findings {
            samples: Samples::new(1),
            problems: Vec::new(),
        },
        start,
    );
    for point in 0..points {
        let wanted = highest + (lowest - highest) * point as f64 / (points - 1) as f64;
        if point + 1 == points {
            level = end;
        } else if point > 0 {
            level = state.level_for_spr(wanted, level, end)?;
        }
        state.go_to(level)?;
        let mut scope = Scope::new(lets, None, state.snapshot());
        findings
            .samples
            .by_period
            .extend(outputs.iter().map(|output| scope.value(output)));
        findings.samples.short_by_period.push(state.falls_short());
        findings
            .problems
            .extend(state.warnings().into_iter().filter(|_| state.falls_short()));
    }
    Ok(findings)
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
        let mut gap = |level| {
            self.go_to(level)
                .map(|_| self.total(Quantity::Spr) - wanted)
        };
        let mut low = (low, gap(low)?);
        loop {
            let next = (1.5 * low.0).max(first).min(end);
            let high = (next, gap(next)?);
            if high.1 <= 0.0 || next == end {
                return Ok(root(low, high, 1e-13, gap)?.0);
            }
            low = high;
        }
    }
}
