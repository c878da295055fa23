//! The rules behind the forecast's F, gathered from Forecast-report.sso and forecast.ss.

use super::forecast_report::{Benchmark, ForecastReport};
use super::forecast_settings::ForecastSettings;
use super::passes::Step;
use super::recruitment::ForecastRecruits;
use super::tables::Report;
use super::{control_rule, inputs, sharing};
use crate::import::assessment::forecast_rules::{
    Basis, ControlRule, Expected, ForecastRules, Limit, Recruits,
};
use crate::import::assessment::synthesis::Fishing;
use crate::import::digits::{all_same, round, same, within};
use crate::import::grid::Grid;

pub const NO_FORECAST: &str = "the report has no forecast";
pub const NO_SETTINGS: &str = "its settings are only in this run's Forecast-report.sso, which is \
                               missing, damaged or from another run";
const NO_BENCHMARK: &str = "the benchmark that sets its F is not in Forecast-report.sso";
const NO_RESULTS: &str = "the report's derived quantities have no forecast catch";

pub struct Reader<'a> {
    pub report: &'a Report<'a>,
    pub settings: &'a ForecastSettings<'a>,
    pub benchmarks: Option<ForecastReport<'a>>,
    /// The text of forecast.ss, or empty.
    pub forecast_file: &'a str,
    pub unfished_and_virgin_ssb: [f64; 2],
    pub recruits: &'a ForecastRecruits,
    pub numbers: &'a Grid<Vec<f64>>,
    /// By fleet.
    pub in_yield: &'a [bool],
}

impl Reader<'_> {
    pub fn read(&self) -> Result<ForecastRules, &'static str> {
        let (settings, layout) = (self.settings, &self.report.layout);
        let effort = settings.effort().ok_or(NO_SETTINGS)?;
        let (limit, benchmark_effort) = self.limit().ok_or(NO_BENCHMARK)?;

        let relative_f = self.relative_f(effort).ok_or(NO_SETTINGS)?;
        let scaled: Vec<bool> = relative_f.iter().map(|fleet| fleet.scaled).collect();
        let anchors = self.unfished_and_virgin_ssb;
        let mut notes = Vec::new();
        let fleets = [scaled.as_slice(), self.in_yield];
        let control_rule = control_rule::read(
            settings,
            layout,
            &anchors,
            fleets,
            self.forecast_file,
            &mut notes,
        );

        let with_rules = settings.passes.with_rules();
        let inputs =
            with_rules.map(|pass| inputs::read(pass, layout, self.forecast_file, &mut notes));
        let factors =
            |year| buffers_on_catch(control_rule.as_ref(), &scaled, year - layout.start_year());
        let sharing = sharing::read(settings, layout, self.forecast_file, factors, &mut notes);

        let (ofl, fault) = self.ofl();

        Ok(ForecastRules {
            limit,
            effort,
            is_at_max_f: benchmark_effort
                .is_some_and(|own| effort < own && !within(effort, own, 1e-4)),
            relative_f,
            control_rule,
            ssb0: self.recruits.ssb0(),
            inputs: inputs.unwrap_or_default(),
            currency: settings.currency(),
            sharing,
            recruits: self.recruits(),
            ofl,
            catch: Some(self.results("ForeCatch"))
                .filter(|own| !own.is_empty())
                .ok_or(NO_RESULTS)?,
            notes,
            fault,
        })
    }

    /// With the Fmult of its benchmark, if it has one.
    fn limit(&self) -> Option<(Limit, Option<f64>)> {
        let named = self.settings.limit();
        if named.starts_with("ave") {
            return Some((Limit::RecentF, None));
        }
        if named.starts_with("input") {
            return Some((Limit::Given, None));
        }

        let stated = self.benchmarks?;
        let named = stated
            .msy_proxy()
            .filter(|_| named == "fmsy")
            .unwrap_or(named);
        let (limit, benchmark) = match named.as_str() {
            "fspr" => (Limit::SprTarget, Benchmark::SprTarget),
            "fmsy" => (Limit::Msy, Benchmark::Msy),
            "f(btarget)" | "fbtgt" | "f0.1" => {
                (self.biomass_target(stated), Benchmark::BiomassTarget)
            }
            // MSY is set to the F of the last year.
            _ => return Some((Limit::RecentF, None)),
        };
        Some((limit, Some(stated.effort(benchmark)?)))
    }

    fn biomass_target(&self, stated: ForecastReport) -> Limit {
        let Some(share) = stated.biomass_target() else {
            return Limit::F01;
        };

        let reached = self.report.derived.positive(&["SSB_Btgt"]).unwrap_or(0.0);
        let [unfished, virgin] = self.unfished_and_virgin_ssb;
        let is_of_virgin = (share * virgin - reached).abs() < (share * unfished - reached).abs();

        let ssb = if is_of_virgin { virgin } else { unfished };
        Limit::BiomassTarget { share, ssb }
    }

    /// From the first pass, which fishes at the limit.
    fn relative_f(&self, effort: f64) -> Option<Vec<Fishing>> {
        let layout = &self.report.layout;
        let mut fleets = Vec::new();

        for (index, fleet) in layout.fleets.iter().enumerate() {
            let stated = self.benchmarks.and_then(|own| own.scales(fleet.number));
            let scaled = stated.unwrap_or(!fleet.bycatch);
            let mut f = Vec::new();

            for season in 0..layout.shape.seasons {
                let row = self.settings.passes.first().season(
                    layout.start_year(),
                    Step::AtLimit,
                    season,
                )?;
                let rate = row.fleets[index].amount(Basis::F);

                f.push(match (scaled, effort > 0.0) {
                    (false, _) => rate,
                    (true, true) => rate / effort,
                    // A limit of no fishing shows no proportions, and needs none.
                    (true, false) => 1.0 / layout.fleets.len() as f64,
                });
            }
            fleets.push(Fishing { f, scaled });
        }
        Some(fleets)
    }

    fn recruits(&self) -> Recruits {
        let (multiplier, is_on_replaced_curve) = self.recruits.planned();
        let expected = self.sets_catches_on_other_recruits().then(|| Expected {
            multiplier,
            is_on_replaced_curve,
            numbers: self.numbers_with_expected_recruits(),
        });

        Recruits {
            realised: self.recruits.realised(),
            expected,
            offset: self.recruits.offset(),
        }
    }

    fn sets_catches_on_other_recruits(&self) -> bool {
        let (passes, layout) = (&self.settings.passes, &self.report.layout);
        let season = layout.calendar.spawning_season;

        layout.years.clone().any(|year| {
            let [second, last] = [passes.with_rules(), Some(passes.last())]
                .map(|pass| Some(pass?.season(year, Step::Taken, season)?.recruits));

            second
                .zip(last)
                .is_some_and(|(second, last)| !within(second, last, 1e-4))
        })
    }

    /// None where they are the stock's own.
    fn numbers_with_expected_recruits(&self) -> Option<Grid<Vec<f64>>> {
        let layout = &self.report.layout;
        let first = self.report.spawnings.years.get(&layout.start_year())?;
        if layout.recruit_lag() > 0 || same(first.planned, first.realised) {
            return None;
        }

        let mut numbers = self.numbers.clone();
        for (_, by_age) in numbers.iter_mut() {
            by_age[0] *= first.planned / first.realised;
        }
        Some(numbers)
    }

    /// With the fault in the report's own figure, if it has that of versions 3.30.16 to 3.30.18.
    fn ofl(&self) -> (Vec<f64>, Option<String>) {
        let layout = &self.report.layout;
        let stated = self.results("OFLCatch");

        let pass = self
            .settings
            .passes
            .with_rules()
            .unwrap_or(self.settings.passes.first());
        let in_season = |year, season| {
            let fleets = pass
                .season(year, Step::AtLimit, season)
                .map_or(&[][..], |own| &own.fleets);
            let counted = fleets
                .iter()
                .zip(self.in_yield)
                .filter(|&(_, &counts)| counts);
            counted
                .map(|(fleet, _)| fleet.amount(Basis::DeadCatch))
                .sum::<f64>()
        };

        let years = layout.years.clone().take(stated.len());
        let last = layout.shape.seasons - 1;
        let annual: Vec<f64> = years
            .clone()
            .map(|year| (0..=last).map(|season| in_season(year, season)).sum())
            .collect();
        let of_last_season: Vec<f64> = years.map(|year| in_season(year, last)).collect();

        if all_same(&stated, &annual) || !all_same(&stated, &of_last_season) {
            return (stated, None);
        }

        let fault = format!(
            "its OFLCatch is the last season's alone, a fault of Stock Synthesis 3.30.16 to \
             3.30.18: {} t in {}, where the year's is {} t. `ofl` is the year's, and is checked \
             against the seasons' sum in Forecast-report.sso",
            stated[0],
            layout.start_year(),
            round(annual[0], 6)
        );
        (annual, Some(fault))
    }

    /// From the start year on, for as long as the derived quantities go.
    fn results(&self, label: &str) -> Vec<f64> {
        let years = self.report.layout.years.clone();
        years
            .map_while(|year| self.report.derived.value(&format!("{label}_{year}")))
            .collect()
    }
}

/// By fleet, so many years after the start.
fn buffers_on_catch(rule: Option<&ControlRule>, scaled: &[bool], years: i32) -> Vec<f64> {
    let on_catch = rule.filter(|rule| rule.buffer_is_on_catch);
    let buffer = on_catch.map_or(1.0, |rule| rule.buffer[years as usize]);

    scaled
        .iter()
        .map(|&scaled| if scaled { buffer } else { 1.0 })
        .collect()
}
