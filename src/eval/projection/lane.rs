//! One replicate's year on its own, for whatever a batch cannot settle together.

use super::Forecast;
use crate::eval::problem::{Problem, Stop};
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Cause, Demand, Horizon, Rule, Shortfall, Solver, YearResponse};
use crate::eval::snapshot::{Fishing, Snapshot, spawn};
use crate::ir::{Quantity, TOLERANCE};
use crate::numeric::scan::{Direction, Grid, Level, Place, Sample, first_crossing};

/// It serves one span of years with the same rules.
pub struct Lane<'a> {
    forecast: &'a Forecast<'a>,
    pub solver: Solver<'a>,
    pub numbers: Vec<f64>,
    pub fishing: Fishing<f64>,
    scratch: Vec<f64>,
    /// The search that `fishing` stands at, where its answer holds for any numbers of fish.
    lasting_search: Option<LastingSearch<'a>>,
}

struct LastingSearch<'a> {
    value: f64,
    quotas: &'a Quotas,
    shortfalls: Vec<Shortfall>,
}

impl<'a> Lane<'a> {
    pub fn new(forecast: &'a Forecast<'a>, year: i32) -> Self {
        let regime = forecast.system_in(year).regime;
        let zeros = vec![0.0; regime.fishery.structure().cells()];
        let solver = Solver::new(regime, Horizon::Year, Some(forecast.measure));
        Self {
            forecast,
            solver,
            numbers: zeros.clone(),
            fishing: Fishing::new(&regime.fishery),
            scratch: zeros,
            lasting_search: None,
        }
    }

    /// Sets F by fleet for the present `numbers`. It starts afresh, so that no replicate depends on the one before.
    pub fn solve(&mut self, year: i32, demand: Demand<f64>) -> Result<Vec<Shortfall>, Stop> {
        let Fishing { f, mortality, .. } = &mut self.fishing;
        let mut response = YearResponse {
            numbers: &self.numbers,
            mortality,
            mortality_at: &mut Vec::new(),
            scratch: &mut self.scratch,
        };
        self.lasting_search = None;
        self.solver.restart();
        let solved = self.solver.solve(
            &mut response,
            &self.forecast.quotas_in(year).with(demand),
            f,
        );
        solved.map_err(|_| Problem::unsolved(self.forecast.span, Some(year)).into())
    }

    /// The same for a hold on something that is no sum over fleets: SPR, or SSB at a spawning time within the year.
    pub fn search(&mut self, year: i32, value: f64) -> Result<Vec<Shortfall>, Stop> {
        let quotas = self.forecast.quotas_in(year);

        if let Some(last) = self
            .lasting_search
            .as_ref()
            .filter(|last| last.value == value && last.quotas == quotas)
        {
            return Ok(last.shortfalls.clone());
        }

        let shortfalls = self.search_afresh(year, value)?;

        if self.forecast.measure.quantity == Quantity::Spr
            && self.forecast.system_in(year).ignores_the_stock()
        {
            self.lasting_search = Some(LastingSearch {
                value,
                quotas,
                shortfalls: shortfalls.clone(),
            });
        }

        Ok(shortfalls)
    }

    fn search_afresh(&mut self, year: i32, value: f64) -> Result<Vec<Shortfall>, Stop> {
        let system = self.forecast.system_in(year);
        let (regime, measure) = (system.regime, self.forecast.measure);
        let mut ssb = vec![0.0; regime.fishery.structure().areas];
        let grid = Grid {
            first: 0.05 * system.natural_level(),
            ratio: 3.0,
            end: system.level_beyond_max_f(),
        };
        let direction = if regime.displaces_effort() {
            Direction::Falling
        } else {
            Direction::Either
        };
        let level = Level {
            value,
            direction,
            tolerance: TOLERANCE * value.abs(),
        };
        let found = first_crossing(grid.refined(regime.displaces_effort()), level, |level| {
            let shortfalls = self.solve(year, Demand::Level(level))?;
            self.fishing.update(&regime.fishery);
            spawn(&self.numbers, &self.fishing.output, &mut ssb);
            let value = Snapshot {
                regime,
                fishing: &self.fishing,
                numbers: &self.numbers,
                ssb: &ssb,
            }
            .measure(measure);
            let end = shortfalls
                .iter()
                .find(|shortfall| shortfall.rule == Rule::Scaled)
                .map(|limit| limit.nearest);
            Ok::<_, Stop>(Sample { value, end })
        })?;
        let mut shortfalls = self.solve(
            year,
            Demand::Level(found.unwrap_or_else(|miss| miss.position)),
        )?;
        if let Err(miss) = found {
            let cause = match miss.place {
                _ if !self.solver.is_obeyed(Rule::Scaled) => Cause::Capped,
                Place::Start | Place::Inside => Cause::AlreadyPassed,
                _ => Cause::MaxF,
            };
            shortfalls.push(Shortfall {
                rule: Rule::Scaled,
                asked: value,
                nearest: miss.value,
                cause,
            });
        }
        Ok(shortfalls)
    }
}
