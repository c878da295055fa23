//! Multipliers of recruitment. A replicate has the same ones in every scenario and unpooled sweep,
//! so they are drawn once.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::ir::{Deviations, Program, Question, Replicates};
use crate::numeric::{Batch, Draws, Lanes, Real};

/// Draws beyond this many bytes are made again for each run.
const BUDGET: usize = 48 << 20;

pub struct DeviationBank<'a>(Vec<Series<'a>>);

struct Series<'a> {
    replicates: &'a Replicates,
    years: usize,
    batches: Vec<OnceLock<Vec<Lanes>>>,
}

impl<'a> DeviationBank<'a> {
    pub fn for_program(program: &'a Program) -> Self {
        let mut bank: Vec<Series> = Vec::new();
        for task in program.cases.iter().flat_map(|case| &case.tasks) {
            let (setting, years) = match &task.question {
                Question::Projection(projection) => {
                    (&projection.setting, projection.years.clone().count())
                }
                Question::Rebuilding(plan) => (&plan.setting, plan.years().count()),
                _ => continue,
            };
            let Some(replicates) = &setting.replicates else {
                continue;
            };
            // Only the latest few are searched, so that a sweep over seeds does not take quadratic
            // time.
            match bank
                .iter_mut()
                .rev()
                .take(64)
                .find(|series| series.replicates == replicates)
            {
                Some(series) => series.years = series.years.max(years),
                None => bank.push(Series {
                    replicates,
                    years,
                    batches: Vec::new(),
                }),
            }
        }
        let mut room = BUDGET;
        bank.truncate(64);
        bank.retain_mut(|series| {
            let Some(left) =
                room.checked_sub(series.replicates.count * series.years * size_of::<f64>())
            else {
                return false;
            };
            series.batches.resize_with(
                series.replicates.count.div_ceil(Lanes::WIDTH),
                OnceLock::new,
            );
            room = left;
            true
        });
        Self(bank)
    }

    /// At least `years` of them for each lane of a batch. Spare lanes repeat the last replicate.
    pub fn batch(&self, replicates: &Replicates, batch: usize, years: usize) -> Cow<'_, [Lanes]> {
        match self
            .0
            .iter()
            .find(|series| series.replicates == replicates && series.years >= years)
        {
            Some(series) => Cow::Borrowed(
                series.batches[batch].get_or_init(|| draw(replicates, batch, series.years)),
            ),
            None => Cow::Owned(draw(replicates, batch, years)),
        }
    }
}

fn draw(replicates: &Replicates, batch: usize, years: usize) -> Vec<Lanes> {
    let mut multipliers = vec![Lanes::zero(); years];
    let first = batch * Lanes::WIDTH;
    let width = (replicates.count - first).min(Lanes::WIDTH);

    for lane in 0..width {
        let stream = ((replicates.member as u64) << 32) + (first + lane) as u64;
        let (mut draws, mut deviation) = (Draws::new(replicates.seed, stream), None);
        for multiplier in &mut multipliers {
            let value = match replicates.deviations {
                Deviations::Resample(ref past) => past[draws.index(past.len())],
                Deviations::Lognormal { sigma, rho } => {
                    // Stationary AR(1): e′ = ρ·e + √(1 − ρ²)·σ·z. Less σ²/2, the multiplier has a
                    // mean of 1.
                    let shock = sigma * draws.normal();
                    let next = deviation.map_or(shock, |last: f64| {
                        rho * last + (1.0 - rho * rho).sqrt() * shock
                    });
                    deviation = Some(next);
                    Real::exp(next - sigma * sigma / 2.0)
                }
            };
            let filled = if lane + 1 == width {
                Lanes::WIDTH
            } else {
                lane + 1
            };
            (lane..filled).for_each(|lane| multiplier.set_lane(lane, value));
        }
    }
    multipliers
}
