//! Fishing one year, for a batch of replicates: what is held, the rules, and the spawning that they
//! both touch.

use super::chance::{Chance, Recruits};
use super::demand::demand_for;
use super::forecast::{Forecast, Held, Period, Plan};
use super::lane::Lane;
use super::past::Past;
use super::recorder::{Example, Shortfalls};
use crate::eval::problem::{Problem, Stop};
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Demand, Newton, Rule, Shortfall, System, YearResponse};
use crate::eval::snapshot::Snapshot;
use crate::ir::Quantity;
use crate::model::{Fishery, Fishing, Stock};
use crate::numeric::{Batch, FixedPoint};

pub struct Year<'a, T: Clone> {
    pub plan: &'a Plan<'a>,
    /// The plan's, or one of its trials.
    forecast: &'a Forecast<'a>,
    pub year: i32,
    pub period: &'a Period<'a>,
    pub quotas: Quotas<T>,
    pub chance: Chance<'a, T>,
    pub past: Past<T>,
    pub stock: Stock<T>,
    pub fishing: Fishing<T>,
    pub shortfalls: Shortfalls<T>,
    /// Recruits that come of spawning later this year, and so depend on its F.
    awaited_recruits: Option<Recruits<T>>,
    /// In some lane, caps hold every scaled fleet.
    is_all_capped: bool,
    newton: Newton<T>,
    scratch: Vec<T>,
    /// The y that the mortality in `fishing` stands at, or empty.
    mortality_at: Vec<T>,
    lane: Option<Box<Lane<'a>>>,
    /// One for each of the forecast's trials, once it has been needed.
    pub(super) trials: Vec<Option<Trial<'a, T>>>,
}

/// The year fished again, under the standing rules, for one `at`.
pub(super) struct Trial<'a, T: Clone> {
    pub year: Year<'a, T>,
    /// The year and the value that it has been fished at.
    pub fished_at: Option<(i32, T)>,
}

impl<'a, T: Batch> Year<'a, T> {
    /// The first year, not yet fished.
    pub fn first(plan: &'a Plan<'a>, chance: Chance<'a, T>) -> Self {
        let year = *plan.forecast.years.start();
        let fishery = &plan.forecast.system_in(year).regime.fishery;

        let mut first = Self::new(plan, plan.forecast, year, plan.start.stock(fishery));
        first.chance = chance;
        first.undo_fishing();
        first
    }

    /// The same fish under other rules.
    pub fn copy_on(&self, forecast: &'a Forecast<'a>) -> Self {
        Self::new(self.plan, forecast, self.year, self.stock.clone())
    }

    fn new(plan: &'a Plan<'a>, forecast: &'a Forecast<'a>, year: i32, stock: Stock<T>) -> Self {
        let period = forecast.period_in(year);

        Self {
            plan,
            forecast,
            year,
            period,
            quotas: Quotas::none(),
            chance: Chance::none(),
            past: Past::new(forecast),
            scratch: vec![T::zero(); stock.numbers.len()],
            stock,
            fishing: Fishing::new(&period.system.regime.fishery),
            shortfalls: Shortfalls::none(),
            awaited_recruits: None,
            is_all_capped: false,
            newton: Newton::new(&period.system),
            mortality_at: Vec::new(),
            lane: None,
            trials: forecast.trials.iter().map(|_| None).collect(),
        }
    }

    fn system(&self) -> &'a System<'a> {
        &self.period.system
    }

    fn fishery(&self) -> &'a Fishery {
        &self.system().regime.fishery
    }

    /// Goes on to the next 1 January.
    pub fn advance(&mut self) {
        self.stock
            .end_year::<T>(&self.fishery().biology, &self.fishing);
        self.enter(self.year + 1);

        let fishery = self.fishery();
        let offset = self.forecast.offset(self.year);
        self.chance.apply_survival(offset, fishery, &mut self.stock);

        let recruits = self.chance.recruits(offset);
        self.stock.open_year(fishery, recruits.factor);
        self.awaited_recruits = fishery.recruits_depend_on_f().then_some(recruits);

        if let Some(others) = recruits.others {
            self.stock.add_recruits(fishery, others);
            self.stock.spawn_in_january(&fishery.biology);
        }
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
        self.stock.spawn_in_january(&self.fishery().biology);
        self.renew_awaited_recruits();
    }

    fn renew_awaited_recruits(&mut self) {
        let Some(recruits) = self.awaited_recruits else {
            return;
        };

        self.stock.recruit(self.fishery(), recruits.factor);
        if let Some(others) = recruits.others {
            self.stock.add_recruits(self.fishery(), others);
        }
    }

    pub fn enter(&mut self, year: i32) {
        let period = self.forecast.period_in(year);

        if !std::ptr::eq(period, self.period) {
            self.period = period;
            self.newton = Newton::new(&period.system);
            self.lane = None;
            self.mortality_at.clear();
        }

        self.year = year;
    }

    /// As the plan says.
    pub fn fish(&mut self) -> Result<(), Stop> {
        if self.trials.is_empty() {
            self.work_out_quotas()?;
            return self.fish_as_held();
        }

        // An `at` within a quota can fall short, and fishing starts a new record.
        self.shortfalls = Shortfalls::none();
        self.work_out_quotas()?;
        let of_quotas = std::mem::replace(&mut self.shortfalls, Shortfalls::none());

        self.fish_as_held()?;
        self.shortfalls.merge(&of_quotas);
        Ok(())
    }

    fn work_out_quotas(&mut self) -> Result<(), Stop> {
        let (regime, year) = (self.system().regime, Some(self.year));

        self.quotas =
            self.in_scope(|scope| Quotas::worked_out(regime, year, |own| scope.value(own)))??;
        Ok(())
    }

    fn fish_as_held(&mut self) -> Result<(), Stop> {
        match (&self.period.hold.value, self.plan.held) {
            (Some(formula), _) => self.fish_by(self.period.reads_spawning, |year| {
                year.in_scope(|scope| scope.value(formula))
            }),
            (None, Held::Value(value)) => self.fish_by(false, |_| Ok(T::from(value))),
            (None, Held::Level(level)) => self.fish_at(false, |year| year.obey_level(level)),
        }
    }

    /// Holds the period's measure at a value, which is asked for only where some fleet is there to
    /// take it.
    pub fn fish_by(
        &mut self,
        reads_spawning: bool,
        mut value: impl FnMut(&mut Self) -> Result<T, Stop>,
    ) -> Result<(), Stop> {
        self.fish_at(reads_spawning, |year| {
            if !year.period.steers() {
                return year.obey_level(0.0);
            }

            let value = value(year)?;
            year.hold(value)
        })
    }

    /// Where F and SSB depend on each other, this finds the SSB that the F which it calls for
    /// leaves.
    fn fish_at(
        &mut self,
        reads_spawning: bool,
        mut set_f: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let biology = &self.fishery().biology;
        let f_needs_ssb = reads_spawning || self.awaited_recruits.is_some();
        let mut joint = (f_needs_ssb && biology.spawns_after_january())
            .then(|| FixedPoint::new(&self.stock.ssb));

        loop {
            self.shortfalls = Shortfalls::none();
            self.is_all_capped = false;
            set_f(self)?;

            self.fishing.update_spawning(biology);
            self.stock.fish::<T>(biology, &self.fishing);

            let Some(joint) = &mut joint else {
                return Ok(());
            };
            match joint.improve(&mut self.stock.ssb) {
                Some(true) => return Ok(()),
                Some(false) => self.renew_awaited_recruits(),
                None => return Err(self.no_joint_solution().into()),
            }
        }
    }

    fn no_joint_solution(&self) -> Problem {
        let year = self.year;
        let detail = format!("in {year}, no SSB agrees with the F that it calls for");

        Problem::unreachable(self.period.hold.span, detail).help(
            "spawning comes after some of the year's fishing, so a rule that jumps at a threshold \
             can have no answer; use a `ramp`",
        )
    }

    fn obey_level(&mut self, level: f64) -> Result<(), Stop> {
        self.obey(Demand::Level(T::from(level)), Quantity::Effort)
    }

    fn hold(&mut self, value: T) -> Result<(), Stop> {
        let (hold, year) = (self.period.hold, self.year);

        if value.any(|value| !value.is_finite()) {
            return Err(Problem::undefined(hold.span, Some(year)).into());
        }

        if !System::can_hold(&hold.measure) {
            return self.alone_in(T::from(1.0), hold.measure.quantity, |alone, lane| {
                alone.search(year, value.lane(lane))
            });
        }

        let (demand, quantity) = demand_for(&hold.measure, value, self.system(), &self.snapshot());
        self.obey(demand, quantity)
    }

    /// Sets F by fleet, and the mortality that it causes. The demand is in `quantity`.
    fn obey(&mut self, demand: Demand<T>, quantity: Quantity) -> Result<(), Stop> {
        let (system, year) = (self.system(), self.year);
        let demands = self.quotas.with(demand);
        let mut response = YearResponse {
            numbers: &mut self.stock.numbers,
            mortality: &mut self.fishing.mortality,
            mortality_at: &mut self.mortality_at,
            scratch: &mut self.scratch,
        };

        let failed = (self.newton).solve(system, &mut response, &demands, &mut self.fishing.f);
        if !failed.is_ever_positive() {
            response.move_to(system, self.newton.y());
            return Ok(());
        }

        self.alone_in(failed, quantity, |alone, lane| {
            alone.solve(year, demand.lane(lane))
        })
    }

    /// Sets F in each of the marked lanes on its own.
    fn alone_in(
        &mut self,
        marked: T,
        quantity: Quantity,
        solve: impl Fn(&mut Lane, usize) -> Result<Vec<Shortfall>, Stop>,
    ) -> Result<(), Stop> {
        let (period, year) = (self.period, self.year);

        for lane in (0..T::WIDTH).filter(|&lane| marked.lane(lane) > 0.0) {
            let alone = (self.lane).get_or_insert_with(|| Box::new(Lane::new(period)));
            alone.quotas = self.quotas.lane(lane);
            for (alone, batch) in alone.stock.numbers.iter_mut().zip(&self.stock.numbers) {
                *alone = batch.lane(lane);
            }

            let mut shortfalls = solve(alone, lane)?;
            shortfalls.extend(alone.solver.overruled_catches());

            for shortfall in shortfalls {
                let this_lane = T::from_fn(|other| f64::from(other == lane));
                self.shortfalls
                    .add(this_lane, Example::new(shortfall, quantity, year));
            }

            self.is_all_capped |= !alone.solver.is_obeyed(Rule::Scaled);
            for (batch, &alone) in self.fishing.f.iter_mut().zip(&alone.fishing.f) {
                batch.set_lane(lane, alone);
            }
        }

        let fishery = self.fishery();
        self.fishing.update_mortality(fishery, &fishery.biology);
        self.mortality_at.clear();
        Ok(())
    }

    /// Whether what is held had any say in the F of the directed fleets.
    pub fn moved_scaled_fleets(&self) -> bool {
        let (scaled, fleets) = (&self.system().regime.scaled, &self.fishery().fleets);
        let has_no_effort = self.period.hold.measure.quantity == Quantity::Effort
            && self.system().declared_f(scaled) == 0.0;

        scaled.iter().any(|&fleet| fleets[fleet].directed) && !has_no_effort && !self.is_all_capped
    }

    pub fn snapshot(&self) -> Snapshot<'_, T, T> {
        Snapshot::of(self.system().regime, &self.fishing, &self.stock)
    }
}
