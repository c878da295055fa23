//! Fishing one year, for a batch of replicates: what is held, the rules, and the spawning that they both touch.

use super::lane::Lane;
use super::leaves::Trial;
use super::recorder::{Example, Shortfalls};
use super::stock::Stock;
use super::{Forecast, Held, Plan};
use crate::eval::problem::{Problem, Stop};
use crate::eval::rules::{Demand, Newton, Rule, Shortfall, System, YearResponse};
use crate::eval::snapshot::{Fishing, Snapshot, spawn};
use crate::ir::{Measure, Part, Quantity, Regime};
use crate::model::{Catch, flat};
use crate::numeric::{Batch, FixedPoint};

pub struct Year<'a, T> {
    pub forecast: &'a Forecast<'a>,
    pub year: i32,
    system: &'a System<'a>,
    pub stock: Stock<T>,
    pub fishing: Fishing<T>,
    pub shortfalls: Shortfalls<T>,
    /// The deviation of recruits that come of spawning later this same year, and so depend on its F.
    awaited_recruits: Option<T>,
    /// In some lane, caps hold every scaled fleet.
    is_all_capped: bool,
    newton: Newton<T>,
    scratch: Vec<T>,
    /// The y that the mortality in `fishing` stands at, or empty.
    mortality_at: Vec<T>,
    lane: Option<Box<Lane<'a>>>,
    pub(super) trials: Vec<Option<Trial<'a, T>>>,
}

impl<'a, T: Batch> Year<'a, T> {
    /// The first year, not yet fished.
    pub fn first(plan: &Plan<'a>) -> Self {
        let year = *plan.forecast.years.start();
        let structure = plan.forecast.system_in(year).regime.fishery.structure();

        let mut first = Self::new(plan.forecast, year, Stock::new(structure, plan.start));
        first.undo_fishing();
        first
    }

    /// The same fish under other rules.
    pub fn copy_on(&self, forecast: &'a Forecast<'a>) -> Self {
        Self::new(forecast, self.year, self.stock.clone())
    }

    fn new(forecast: &'a Forecast<'a>, year: i32, stock: Stock<T>) -> Self {
        let system = forecast.system_in(year);

        Self {
            forecast,
            year,
            system,
            scratch: vec![T::zero(); stock.numbers.len()],
            stock,
            fishing: Fishing::new(&system.regime.fishery),
            shortfalls: Shortfalls::none(),
            awaited_recruits: None,
            is_all_capped: false,
            newton: Newton::new(system),
            mortality_at: Vec::new(),
            lane: None,
            trials: forecast.trials.iter().map(|_| None).collect(),
        }
    }

    /// Goes on to the next 1 January. Until it is fished, SSB there is as if spawning were on that day.
    pub fn advance(&mut self, deviation: T) {
        self.stock.end_year::<T>(
            &self.system.regime.fishery.biology,
            &self.fishing.mortality.survival,
        );
        self.enter(self.year + 1);
        let fishery = &self.system.regime.fishery;
        self.stock
            .recruit_and_spawn::<f64>(fishery, deviation, flat(&fishery.biology.fecundity));
        let awaited = fishery.structure().first_age == 0 && fishery.biology.spawning_time > 0.0;
        self.awaited_recruits = awaited.then_some(deviation);
    }

    /// Takes the fish of another year as they stood on its 1 January.
    pub fn take_fish_of(&mut self, other: &Self) {
        self.enter(other.year);
        self.stock.numbers.copy_from_slice(&other.stock.numbers);
        self.awaited_recruits = other.awaited_recruits;
        self.undo_fishing();
    }

    /// Puts SSB, and any recruits that await it, back as they stood before the year was fished.
    fn undo_fishing(&mut self) {
        let fishery = &self.system.regime.fishery;
        spawn::<T, f64>(
            &self.stock.numbers,
            flat(&fishery.biology.fecundity),
            &mut self.stock.ssb,
        );
        self.awaited_recruits
            .into_iter()
            .for_each(|deviation| self.stock.recruit(fishery, deviation));
    }

    pub fn enter(&mut self, year: i32) {
        let system = self.forecast.system_in(year);
        if !std::ptr::eq(system, self.system) {
            (self.system, self.newton, self.lane) = (system, Newton::new(system), None);
            self.mortality_at.clear();
        }
        self.year = year;
    }

    pub fn fish(&mut self, held: Held, reads_spawning: bool) -> Result<(), Stop> {
        match held {
            Held::Level(level) => self.fish_at(false, |year| year.obey_level(level)),
            Held::Constant(value) => self.fish_by(false, |_| Ok(T::from(value))),
            Held::Formula(formula) => self.fish_by(reads_spawning, |year| {
                year.in_scope(|scope| scope.value(formula))
            }),
        }
    }

    /// Holds the forecast's measure at a value, which is asked for only where some fleet is there to take it.
    pub fn fish_by(
        &mut self,
        reads_spawning: bool,
        mut value: impl FnMut(&mut Self) -> Result<T, Stop>,
    ) -> Result<(), Stop> {
        self.fish_at(reads_spawning, |year| {
            if !year.forecast.steers_in(year.year) {
                return year.obey_level(0.0);
            }

            let value = value(year)?;
            year.hold(value)
        })
    }

    /// Where F and SSB depend on each other, this finds the SSB that the F which it calls for leaves.
    fn fish_at(
        &mut self,
        reads_spawning: bool,
        mut set_f: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let fishery = &self.system.regime.fishery;
        let spawns_later = fishery.biology.spawning_time > 0.0;
        let mut joint = (spawns_later && (reads_spawning || self.awaited_recruits.is_some()))
            .then(|| FixedPoint::new(&self.stock.ssb));
        loop {
            (self.shortfalls, self.is_all_capped) = (Shortfalls::none(), false);
            set_f(self)?;
            self.fishing.update_spawning(fishery);
            if spawns_later {
                spawn::<T, T>(
                    &self.stock.numbers,
                    &self.fishing.output,
                    &mut self.stock.ssb,
                );
            }
            match joint
                .as_mut()
                .map_or(Some(true), |joint| joint.improve(&mut self.stock.ssb))
            {
                Some(true) => return Ok(()),
                Some(false) => self
                    .awaited_recruits
                    .into_iter()
                    .for_each(|deviation| self.stock.recruit(fishery, deviation)),
                None => return Err(self.no_joint_solution().into()),
            }
        }
    }

    fn no_joint_solution(&self) -> Problem {
        Problem::unreachable(self.forecast.span, format!("in {}, no SSB agrees with the F that it calls for", self.year))
            .help("spawning comes after some of the year's fishing, so a rule that jumps at a threshold can have no answer; use a `ramp`")
    }

    /// Before a plan begins, its interim effort takes the place of the level.
    fn obey_level(&mut self, level: f64) -> Result<(), Stop> {
        let interim = self.forecast.interim_effort(self.year);
        let level = interim.map_or(level, |effort| self.system.level_for(effort));

        self.obey(Demand::Level(T::from(level)), Quantity::Effort)
    }

    fn hold(&mut self, value: T) -> Result<(), Stop> {
        let (forecast, year) = (self.forecast, self.year);

        if value.any(|value| !value.is_finite()) {
            return Err(Problem::undefined(forecast.span, Some(year)).into());
        }

        if !System::can_hold(forecast.measure) {
            let search = |alone: &mut Lane, lane| alone.search(year, value.lane(lane));
            return self.alone_in(T::from(1.0), forecast.measure.quantity, search);
        }

        let (demand, quantity) = self.demand_for(value);
        self.obey(demand, quantity)
    }

    /// Sets F by fleet, and the mortality that it causes. The demand is in `quantity`.
    fn obey(&mut self, demand: Demand<T>, quantity: Quantity) -> Result<(), Stop> {
        let (forecast, year) = (self.forecast, self.year);
        let Fishing { f, mortality, .. } = &mut self.fishing;
        let mut response = YearResponse {
            numbers: &self.stock.numbers,
            mortality,
            mortality_at: &mut self.mortality_at,
            scratch: &mut self.scratch,
        };
        let failed = self.newton.solve(
            self.system,
            &mut response,
            &forecast.quotas_in(year).with(demand),
            f,
        );
        if !failed.is_ever_positive() {
            response.move_to(self.system, self.newton.y());
            return Ok(());
        }
        self.alone_in(failed, quantity, |alone, lane| {
            alone.solve(year, demand.lane(lane))
        })
    }

    /// With the quantity that the demand is in.
    fn demand_for(&self, value: T) -> (Demand<T>, Quantity) {
        match self.forecast.measure {
            Measure {
                quantity: Quantity::Effort,
                part: Part::Total,
            } => (
                Demand::Level(self.system.level_for(value)),
                Quantity::Effort,
            ),
            Measure {
                quantity: Quantity::Exploitation,
                part,
            } => (
                Demand::Total(value * self.snapshot().abundance(part)),
                Quantity::Catch(Catch::DEATHS),
            ),
            measure => (Demand::Total(value), measure.quantity),
        }
    }

    /// Sets F in each of the marked lanes on its own.
    fn alone_in(
        &mut self,
        marked: T,
        quantity: Quantity,
        solve: impl Fn(&mut Lane, usize) -> Result<Vec<Shortfall>, Stop>,
    ) -> Result<(), Stop> {
        for lane in (0..T::WIDTH).filter(|&lane| marked.lane(lane) > 0.0) {
            let alone = self
                .lane
                .get_or_insert_with(|| Box::new(Lane::new(self.forecast, self.year)));
            alone
                .numbers
                .iter_mut()
                .zip(&self.stock.numbers)
                .for_each(|(alone, batch)| *alone = batch.lane(lane));

            for shortfall in solve(alone, lane)?
                .into_iter()
                .chain(alone.solver.overruled_catches())
            {
                let example = Example {
                    shortfall,
                    quantity,
                    year: self.year,
                    trial: None,
                };
                self.shortfalls
                    .add(T::from_fn(|other| f64::from(other == lane)), example);
            }

            self.is_all_capped |= !alone.solver.is_obeyed(Rule::Scaled);
            self.fishing
                .f
                .iter_mut()
                .zip(&alone.fishing.f)
                .for_each(|(batch, &alone)| batch.set_lane(lane, alone));
        }
        let fishery = &self.system.regime.fishery;
        fishery.apply_f(
            &fishery.biology,
            &self.fishing.f,
            &mut self.fishing.mortality,
        );
        self.mortality_at.clear();
        Ok(())
    }

    /// Whether what is held had any say in the F of the directed fleets.
    pub fn moved_scaled_fleets(&self) -> bool {
        let Regime {
            scaled, fishery, ..
        } = self.system.regime;
        let is_directed = |&fleet: &usize| fishery.fleets[fleet].directed;
        let has_no_effort = self.forecast.measure.quantity == Quantity::Effort
            && self.system.declared_f(scaled) == 0.0;

        scaled.iter().any(is_directed) && !has_no_effort && !self.is_all_capped
    }

    pub fn snapshot(&self) -> Snapshot<'_, T, T> {
        Snapshot {
            regime: self.system.regime,
            fishing: &self.fishing,
            numbers: &self.stock.numbers,
            ssb: &self.stock.ssb,
        }
    }
}
