//! Multipliers of recruitment. A replicate has the same ones in every scenario and unpooled sweep,
//! so they are drawn once.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::ir::{Deviations, Program, Question, Replicates, Task};
use crate::numeric::{Batch, Draws, Lanes, Real};

/// Draws beyond this many bytes are made again for each run.
const BUDGET: usize = 48 << 20;
/// No more series than this are kept or searched, so that a sweep over seeds does not take
/// quadratic time.
const MOST_SERIES: usize = 64;

pub struct DeviationBank<'a>(Vec<Series<'a>>);

struct Series<'a> {
    replicates: &'a Replicates,
    years: usize,
    batches: Vec<OnceLock<Vec<Lanes>>>,
}

impl<'a> Series<'a> {
    /// None for a task without replicates.
    fn of(task: &'a Task) -> Option<Self> {
        let replicates = task.setting()?.replicates.as_ref()?;
        let years = match &task.question {
            Question::Projection(projection) => projection.years.clone(),
            Question::Rebuilding(plan) => plan.years(),
            _ => return None,
        };

        Some(Self {
            replicates,
            years: years.count(),
            batches: Vec::new(),
        })
    }
}

impl<'a> DeviationBank<'a> {
    pub fn for_program(program: &'a Program) -> Self {
        let mut bank: Vec<Series> = Vec::new();

        let tasks = program.cases.iter().flat_map(|case| &case.tasks);
        for new in tasks.filter_map(Series::of) {
            let mut latest = bank.iter_mut().rev().take(MOST_SERIES);
            match latest.find(|series| series.replicates == new.replicates) {
                Some(series) => series.years = series.years.max(new.years),
                None => bank.push(new),
            }
        }
        bank.truncate(MOST_SERIES);

        let mut room = BUDGET;
        let mut kept = Vec::new();
        for mut series in bank {
            let count = series.replicates.count;
            let bytes = count * series.years * size_of::<f64>();

            if bytes <= room {
                room -= bytes;
                series
                    .batches
                    .resize_with(count.div_ceil(Lanes::WIDTH), OnceLock::new);
                kept.push(series);
            }
        }

        Self(kept)
    }

    /// At least `years` of them for each lane of a batch. Spare lanes repeat the last replicate.
    pub fn batch(&self, replicates: &Replicates, batch: usize, years: usize) -> Cow<'_, [Lanes]> {
        for series in &self.0 {
            if series.replicates == replicates && series.years >= years {
                let kept =
                    series.batches[batch].get_or_init(|| draw(replicates, batch, series.years));
                return Cow::Borrowed(kept);
            }
        }

        Cow::Owned(draw(replicates, batch, years))
    }
}

fn draw(replicates: &Replicates, batch: usize, years: usize) -> Vec<Lanes> {
    let mut multipliers = vec![Lanes::zero(); years];
    let first = batch * Lanes::WIDTH;
    let width = (replicates.count - first).min(Lanes::WIDTH);

    for lane in 0..width {
        let stream = ((replicates.member as u64) << 32) + (first + lane) as u64;
        let mut draws = Draws::new(replicates.seed, stream);
        let mut deviation = None;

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
            for lane in lane..filled {
                multiplier.set_lane(lane, value);
            }
        }
    }

    multipliers
}
