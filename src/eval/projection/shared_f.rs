//! The fast path for replicates whose F does not depend on the stock, so that all share each year's mortality.

use std::ops::RangeInclusive;

use super::cohorts::{Cohorts, Sums};
use super::recorder::{Record, Recorder, Shortfalls};
use super::stock::Stock;
use super::year::Year;
use super::{Held, Plan, Watch};
use crate::eval::formula::{Scope, plain_value};
use crate::eval::problem::Stop;
use crate::eval::snapshot::{Fishing, Snapshot, spawn};
use crate::ir::{Formula, Quantity, Regime, Summary, SummaryKind, reaches};
use crate::numeric::{Lanes, Real};

/// Fewer years than this are quicker taken one by one. More are taken in parts, so that they stay in the cache.
const YEARS_AT_ONCE: RangeInclusive<i32> = 4..=250;

/// The F of every year, worked out once for all replicates.
pub struct Schedule<'a>(Vec<Stretch<'a>>);

/// Years with the same rules and the same F.
struct Stretch<'a> {
    last_year: i32,
    regime: &'a Regime,
    fishing: Fishing<f64>,
    cohorts: Option<Cohorts<'a>>,
    shortfalls: Shortfalls<Lanes>,
}

impl<'a> Schedule<'a> {
    /// None where F depends on the stock.
    pub fn of(plan: &'a Plan<'a>) -> Result<Option<Self>, Stop> {
        if !ignores_the_stock(plan) {
            return Ok(None);
        }
        let forecast = plan.forecast;
        let setting = |year| {
            let held = if let Held::Formula(formula) = plan.held {
                plain_value(formula, forecast.lets, Some(year))
            } else {
                0.0
            };
            (
                &forecast.by_year[forecast.offset(year)],
                forecast.steers_in(year).then_some(held),
            )
        };
        let (mut stretches, mut state) = (Vec::<Stretch>::new(), Year::<f64>::first(plan));
        for year in *forecast.years.start()..=*plan.watch.years.end() {
            match stretches.last_mut() {
                Some(stretch) if setting(year) == setting(year - 1) => stretch.last_year = year,
                _ => {
                    state.enter(year);
                    state.fish(plan.held, false)?;
                    let shortfalls = Shortfalls {
                        lanes: state.shortfalls.lanes.into(),
                        examples: state.shortfalls.examples.clone(),
                    };
                    let regime = forecast.system_in(year).regime;
                    let (fishing, cohorts) = (
                        state.fishing.clone(),
                        Cohorts::new(&regime.fishery, &state.fishing),
                    );
                    stretches.push(Stretch {
                        last_year: year,
                        regime,
                        fishing,
                        cohorts,
                        shortfalls,
                    });
                }
            }
        }
        Ok(Some(Self(stretches)))
    }
}

fn ignores_the_stock(plan: &Plan) -> bool {
    let (forecast, watch) = (plan.forecast, &plan.watch);
    let mut watched = watch
        .yearly
        .iter()
        .copied()
        .chain(watch.summaries.iter().map(|summary| &summary.of));
    (matches!(forecast.measure.quantity, Quantity::Effort | Quantity::F)
        || matches!(plan.held, Held::Level(_)))
        && forecast
            .systems
            .iter()
            .all(|system| system.ignores_the_stock())
        && !plan.hold_reaches(&|part| matches!(part, Formula::Measure(_) | Formula::At(_)))
        && !watched.any(|formula| {
            reaches(formula, forecast.lets, &|part| {
                matches!(part, Formula::At(_))
            })
        })
}

struct SharedFRun<'a> {
    plan: &'a Plan<'a>,
    /// The first is that of the last year run.
    stretches: &'a [Stretch<'a>],
    stock: Stock<Lanes>,
    deviations: &'a [Lanes],
    recorder: Recorder<'a, Lanes>,
}

/// As [`super::run::run_solving`] does.
pub fn run_with_shared_f(
    plan: &Plan,
    Schedule(stretches): &Schedule,
    width: usize,
    deviations: &[Lanes],
) -> Record {
    let mut stock = Stock::new(stretches[0].regime.fishery.structure(), plan.start);
    spawn::<Lanes, f64>(&stock.numbers, &stretches[0].fishing.output, &mut stock.ssb);
    let mut run = SharedFRun {
        plan,
        stretches,
        stock,
        deviations,
        recorder: Recorder::new(plan, width),
    };
    let (mut next, last) = (*plan.forecast.years.start(), *plan.watch.years.end());
    while next <= last {
        let reached = run.advance_years(next, last).unwrap_or_else(|| {
            run.take_year(next);
            next
        });
        run.recorder
            .end_years(next..=reached, &run.stretches[0].shortfalls);
        next = reached + 1;
    }
    run.recorder.finish()
}

impl SharedFRun<'_> {
    fn take_year(&mut self, year: i32) {
        if let Some(index) = self.plan.forecast.offset(year).checked_sub(1) {
            let before = &self.stretches[0];
            self.stock.end_year::<f64>(
                &before.regime.fishery.biology,
                &before.fishing.mortality.survival,
            );
            self.stretches = &self.stretches[usize::from(year > before.last_year)..];
            let now = &self.stretches[0];
            self.stock.recruit_and_spawn::<f64>(
                &now.regime.fishery,
                self.deviations[index],
                &now.fishing.output,
            );
        }
        if self.plan.watch.records_in(year) {
            self.stretches[0].record(
                year,
                &self.stock.numbers,
                &self.stock.ssb,
                self.plan,
                &mut self.recorder,
            );
        }
    }

    /// Takes as many years at once as it can from `first` on, and returns the last of them.
    fn advance_years(&mut self, first: i32, until: i32) -> Option<i32> {
        let (stretch, watch) = (&self.stretches[0], &self.plan.watch);
        let (cohorts, offset) = (
            stretch.cohorts.as_ref()?,
            self.plan.forecast.offset(first).checked_sub(1)?,
        );
        let last = last_of_like_years(watch, first)?
            .min(until)
            .min(stretch.last_year)
            .min(first + YEARS_AT_ONCE.end() - 1);
        let years = Some(last + 1 - first).filter(|years| YEARS_AT_ONCE.contains(years))? as usize;
        let zeros = |count| vec![Lanes::zero(); count];
        let mut sums = watch.records_in(first).then(|| Sums {
            numbers: zeros(self.stock.numbers.len()),
            ssb: zeros(self.stock.ssb.len()),
        });
        cohorts.advance_years(
            &mut self.stock,
            &self.deviations[offset..][..years],
            sums.as_mut(),
        );
        if let Some(Sums { numbers, ssb }) = &sums {
            stretch.record(last, numbers, ssb, self.plan, &mut self.recorder);
        }
        Some(last)
    }
}

impl Stretch<'_> {
    fn record(
        &self,
        year: i32,
        numbers: &[Lanes],
        ssb: &[Lanes],
        plan: &Plan,
        recorder: &mut Recorder<Lanes>,
    ) {
        let snapshot = Snapshot {
            regime: self.regime,
            fishing: &self.fishing,
            numbers,
            ssb,
        };
        recorder.record(
            year,
            &mut Scope::new(plan.forecast.lets, Some(year), snapshot),
        );
    }
}

/// How long from `first` on all that is watched can be measured once, on the fish of those years added together.
fn last_of_like_years(watch: &Watch, first: i32) -> Option<i32> {
    let yearly = (!watch.yearly.is_empty()).then(|| watch.years.start() - 1);
    let of_summary = |summary: &Summary| match &summary.years {
        years if first < *years.start() => years.start() - 1,
        years if first > *years.end() => i32::MAX,
        years if adds_up(summary) => *years.end(),
        _ => i32::MIN,
    };
    let last = watch
        .summaries
        .iter()
        .map(of_summary)
        .chain(yearly)
        .min()
        .unwrap_or(i32::MAX);
    (last >= first).then_some(last)
}

/// At one F, a sum over years of these is the same measure of the summed numbers.
fn adds_up(summary: &Summary) -> bool {
    use Quantity::{Biomass, Catch, Depletion, Recruits, Ssb, VulnerableBiomass};
    let Formula::Measure(measure) = &summary.of else {
        return false;
    };
    matches!(summary.kind, SummaryKind::Mean | SummaryKind::Sum)
        && matches!(
            measure.quantity,
            Catch(_) | Ssb | Depletion | Biomass | Recruits | VulnerableBiomass
        )
}
