//! One replicate's year on its own, for whatever a batch cannot solve together.

use super::forecast::Period;
use crate::eval::problem::{Problem, Stop};
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Cause, Demand, Horizon, Rule, Shortfall, Solver, YearResponse};
use crate::eval::snapshot::Snapshot;
use crate::ir::{Quantity, TOLERANCE};
use crate::model::{Fishing, Stock};
use crate::numeric::scan::{Direction, Grid, Level, Place, Sample, first_crossing};

/// It serves one span of years with the same rules.
pub struct Lane<'a> {
    period: &'a Period<'a>,
    pub quotas: Quotas,
    pub solver: Solver<'a>,
    pub stock: Stock<f64>,
    pub fishing: Fishing<f64>,
    scratch: Vec<f64>,
    /// The search that `fishing` stands at, where its answer holds for any numbers of fish.
    lasting_search: Option<LastingSearch>,
}

struct LastingSearch {
    value: f64,
    quotas: Quotas,
    shortfalls: Vec<Shortfall>,
}

impl<'a> Lane<'a> {
    pub fn new(period: &'a Period<'a>) -> Self {
        let regime = period.system.regime;

        Self {
            period,
            quotas: Quotas::none(),
            solver: Solver::new(regime, Horizon::Year, Some(&period.hold.measure)),
            stock: Stock::empty(&regime.fishery),
            fishing: Fishing::new(&regime.fishery),
            scratch: vec![0.0; regime.fishery.structure().classes()],
            lasting_search: None,
        }
    }

    /// Sets F by fleet for the present stock. It starts afresh, so that no replicate depends on the
    /// one before.
    pub fn solve(&mut self, year: i32, demand: Demand<f64>) -> Result<Vec<Shortfall>, Stop> {
        let demands = self.quotas.with(demand);
        let mut response = YearResponse {
            numbers: &mut self.stock.numbers,
            mortality: &mut self.fishing.mortality,
            mortality_at: &mut Vec::new(),
            scratch: &mut self.scratch,
        };

        self.lasting_search = None;
        self.solver.restart();

        self.solver
            .solve(&mut response, &demands, &mut self.fishing.f)
            .map_err(|_| Problem::unsolved(self.period.hold.span, Some(year)).into())
    }

    /// The same for a hold on something that is no sum over fleets: SPR, or SSB at a spawning time
    /// within the year.
    pub fn search(&mut self, year: i32, value: f64) -> Result<Vec<Shortfall>, Stop> {
        if let Some(last) = &self.lasting_search
            && last.value == value
            && last.quotas == self.quotas
        {
            return Ok(last.shortfalls.clone());
        }

        let shortfalls = self.search_afresh(year, value)?;

        if self.period.hold.measure.quantity == Quantity::Spr
            && self.period.system.ignores_the_stock()
        {
            self.lasting_search = Some(LastingSearch {
                value,
                quotas: self.quotas.clone(),
                shortfalls: shortfalls.clone(),
            });
        }

        Ok(shortfalls)
    }

    fn search_afresh(&mut self, year: i32, value: f64) -> Result<Vec<Shortfall>, Stop> {
        let system = &self.period.system;
        let is_displaced = system.regime.displaces_effort();

        let grid = Grid {
            first: 0.05 * system.natural_level(),
            ratio: 3.0,
            end: system.level_beyond_max_f(),
        };
        let wanted = Level {
            value,
            direction: match is_displaced {
                true => Direction::Falling,
                false => Direction::Either,
            },
            tolerance: TOLERANCE * value.abs(),
        };
        let found = first_crossing(grid.refined(is_displaced), wanted, |level| {
            self.sample(year, level)
        })?;

        let level = found.unwrap_or_else(|miss| miss.position);
        let mut shortfalls = self.solve(year, Demand::Level(level))?;

        if let Err(miss) = found {
            shortfalls.push(Shortfall {
                rule: Rule::Scaled,
                asked: value,
                nearest: miss.value,
                cause: match miss.place {
                    _ if !self.solver.is_obeyed(Rule::Scaled) => Cause::Capped,
                    Place::Start | Place::Inside => Cause::AlreadyPassed,
                    _ => Cause::MaxF,
                },
            });
        }

        Ok(shortfalls)
    }

    /// The held measure at a level of the scaled fleets.
    fn sample(&mut self, year: i32, level: f64) -> Result<Sample, Stop> {
        let regime = self.period.system.regime;
        let shortfalls = self.solve(year, Demand::Level(level))?;

        self.fishing.update(&regime.fishery);
        self.stock
            .live_through(&regime.fishery.biology, &self.fishing);

        let snapshot = Snapshot::of(regime, &self.fishing, &self.stock);
        let limit = shortfalls.iter().find(|own| own.rule == Rule::Scaled);

        Ok(Sample {
            value: snapshot.measure(&self.period.hold.measure),
            end: limit.map(|limit| limit.nearest),
        })
    }
}
