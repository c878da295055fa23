//! The fast path for replicates whose F does not depend on the stock, so that all share each year's
//! mortality.

use std::ops::RangeInclusive;

use super::chance::Chance;
use super::forecast::{self, Held, Plan, Watch};
use super::recorder::{Record, Recorder, Shortfalls};
use super::year::Year;
use crate::eval::formula::Scope;
use crate::eval::problem::Stop;
use crate::eval::quotas::Quotas;
use crate::eval::snapshot::Snapshot;
use crate::ir::{Distribution, Formula, Quantity, Regime, Summary, SummaryKind, reaches};
use crate::model::{Cohorts, Fishing, Stock};
use crate::numeric::Lanes;

/// Fewer years than this are quicker taken one by one. More are taken in parts, so that they stay
/// in the cache.
const YEARS_AT_ONCE: RangeInclusive<i32> = 4..=250;

/// The F of every year, worked out once for all replicates.
pub struct Schedule<'a>(Vec<Period<'a>>);

/// Years with the same rules and the same F.
struct Period<'a> {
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

        let mut periods: Vec<Period> = Vec::new();
        let mut state = Year::<f64>::first(plan, Chance::none());

        for year in *plan.forecast.years.start()..=*plan.watch.years.end() {
            if let Some(period) = periods.last_mut()
                && is_like_the_year_before(plan, year)?
            {
                period.last_year = year;
                continue;
            }

            state.enter(year);
            state.fish()?;

            let regime = plan.forecast.system_in(year).regime;
            periods.push(Period {
                last_year: year,
                regime,
                fishing: state.fishing.clone(),
                cohorts: Cohorts::new(&regime.fishery, &state.fishing),
                shortfalls: Shortfalls {
                    lanes: state.shortfalls.lanes.into(),
                    examples: state.shortfalls.examples.clone(),
                },
            });
        }

        Ok(Some(Self(periods)))
    }
}

/// In its rules, its quotas and what is held.
fn is_like_the_year_before(plan: &Plan, year: i32) -> Result<bool, Stop> {
    let period = plan.forecast.period_in(year);
    if !std::ptr::eq(period, plan.forecast.period_in(year - 1)) {
        return Ok(false);
    }

    let [held_before, held] = [year - 1, year].map(|year| {
        let formula = period.hold.value.as_ref().filter(|_| period.steers())?;
        let scope = Scope::new(plan.forecast.lets(), Some(year), |_: &Formula| f64::NAN);

        Some(scope.solving(plan.unknown()).value(formula))
    });
    let [quotas_before, quotas] =
        [year - 1, year].map(|year| Quotas::of(period.system.regime, Some(year)));

    Ok(held_before == held && quotas_before? == quotas?)
}

/// Replicates then differ in nothing but a factor on their recruits.
fn ignores_the_stock(plan: &Plan) -> bool {
    let (forecast, watch) = (plan.forecast, &plan.watch);

    let has_other_chance = forecast.replicates().is_some_and(|replicates| {
        let mut deviations = replicates.deviations.iter();
        replicates.survival_deviations.is_some() || deviations.any(Distribution::draws_recruits)
    });

    let summarized = watch.summaries.iter().map(|summary| &summary.of);
    let watches_a_trial = (watch.yearly.iter().copied().chain(summarized)).any(|formula| {
        reaches(formula, forecast.lets(), &|part| {
            matches!(part, Formula::At(_))
        })
    });

    forecast.reads.is_empty()
        && !has_other_chance
        && !watches_a_trial
        && forecast.periods.iter().all(|own| sets_one_f(own, plan))
}

fn sets_one_f(period: &forecast::Period, plan: &Plan) -> bool {
    let hold = period.hold;

    let is_a_level = hold.value.is_none() && matches!(plan.held, Held::Level(_));
    let holds_f = matches!(
        hold.measure.quantity,
        Quantity::Effort | Quantity::F | Quantity::MeanF | Quantity::ApicalF | Quantity::Spr
    );
    let reads_the_stock = hold.value.iter().any(|value| {
        reaches(value, plan.forecast.lets(), &|part| {
            matches!(part, Formula::Measure(_) | Formula::At(_))
        })
    });

    (holds_f || is_a_level)
        && !reads_the_stock
        && period.system.regime.rule_with_at().is_none()
        && period.system.ignores_the_stock()
}

struct Run<'a> {
    plan: &'a Plan<'a>,
    /// The first is that of the last year run.
    periods: &'a [Period<'a>],
    stock: Stock<Lanes>,
    deviations: &'a [Lanes],
    recorder: Recorder<'a, Lanes>,
}

/// As [`super::run::run_solving`] does.
pub fn run_with_shared_f(
    plan: &Plan,
    Schedule(periods): &Schedule,
    width: usize,
    deviations: &[Lanes],
) -> Record {
    let fishery = &periods[0].regime.fishery;
    let mut stock = plan.start.stock::<Lanes>(fishery);
    stock.live_through(&fishery.biology, &periods[0].fishing);

    let mut run = Run {
        plan,
        periods,
        stock,
        deviations,
        recorder: Recorder::new(plan, 0, width),
    };

    let mut next = *plan.forecast.years.start();
    while next <= *plan.watch.years.end() {
        let reached = run.take_years(next).unwrap_or_else(|| run.take_year(next));

        run.recorder
            .end_years(next..=reached, &run.periods[0].shortfalls);
        next = reached + 1;
    }

    run.recorder.finish()
}

impl Run<'_> {
    /// Returns the year.
    fn take_year(&mut self, year: i32) -> i32 {
        if let Some(index) = self.plan.forecast.offset(year).checked_sub(1) {
            let before = &self.periods[0];
            self.stock
                .end_year(&before.regime.fishery.biology, &before.fishing);

            self.periods = &self.periods[usize::from(year > before.last_year)..];

            let now = &self.periods[0];
            self.stock
                .pass_year(&now.regime.fishery, &now.fishing, self.deviations[index]);
        }

        if self.plan.watch.records_in(year) {
            self.periods[0].record(year, &self.stock, self.plan, &mut self.recorder);
        }
        year
    }

    /// Takes as many years at once as it can from `first` on, and returns the last of them.
    fn take_years(&mut self, first: i32) -> Option<i32> {
        let (period, watch) = (&self.periods[0], &self.plan.watch);
        let cohorts = period.cohorts.as_ref()?;
        let offset = self.plan.forecast.offset(first).checked_sub(1)?;

        let last = last_of_like_years(watch, first)?
            .min(*watch.years.end())
            .min(period.last_year)
            .min(first + YEARS_AT_ONCE.end() - 1);
        let years = Some(last + 1 - first).filter(|years| YEARS_AT_ONCE.contains(years))?;
        let deviations = &self.deviations[offset..][..years as usize];

        let mut sums = (watch.records_in(first)).then(|| Stock::empty(&period.regime.fishery));
        cohorts.advance_years(&mut self.stock, deviations, sums.as_mut());

        if let Some(sums) = &sums {
            period.record(last, sums, self.plan, &mut self.recorder);
        }
        Some(last)
    }
}

impl Period<'_> {
    fn record(&self, year: i32, stock: &Stock<Lanes>, plan: &Plan, recorder: &mut Recorder<Lanes>) {
        let snapshot = Snapshot::of(self.regime, &self.fishing, stock);
        let mut scope =
            Scope::new(plan.forecast.lets(), Some(year), snapshot).solving(plan.unknown());

        recorder.record(year, &mut scope);
    }
}

/// How long from `first` on all that is watched can be measured once, on the fish of those years
/// added together.
fn last_of_like_years(watch: &Watch, first: i32) -> Option<i32> {
    let mut last = match watch.yearly {
        [] => i32::MAX,
        _ => watch.years.start() - 1,
    };

    for summary in watch.summaries {
        last = last.min(match &summary.years {
            years if first < *years.start() => years.start() - 1,
            years if first > *years.end() => continue,
            years if adds_up(summary) => *years.end(),
            _ => return None,
        });
    }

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
