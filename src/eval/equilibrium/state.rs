//! The equilibrium that a regime comes to at any level of its scaled fleets.

use crate::diagnostic::{Span, Warning};
use crate::eval::formula::Scope;
use crate::eval::problem::{Problem, Stop};
use crate::eval::quotas::Quotas;
use crate::eval::rules::{Demand, EquilibriumResponse, Horizon, Rule, Shortfall, Solver, System};
use crate::eval::shortfall;
use crate::eval::snapshot::Snapshot;
use crate::eval::wording::significant;
use crate::ir::{Formula, Let, Measure, Quantity, Regime};
use crate::model::{Fishing, Stock};
use crate::numeric::scan::{Grid, Sample};

pub struct Equilibria<'a> {
    pub(super) regime: &'a Regime,
    /// The line that a failure is laid to.
    pub(super) span: Span,
    quotas: Quotas,
    solver: Solver<'a>,
    response: EquilibriumResponse,
    pub(super) fishing: Fishing<f64>,
    stock: Stock<f64>,
    shortfalls: Vec<Shortfall>,
    /// The lowest level that a search had to pass over, since the rules could not be solved there.
    unsolved: Option<f64>,
}

impl<'a> Equilibria<'a> {
    pub fn new(regime: &'a Regime, span: Span) -> Result<Self, Stop> {
        let fishery = &regime.fishery;
        Ok(Self {
            regime,
            span,
            quotas: Quotas::of(regime, None)?,
            solver: Solver::new(regime, Horizon::Equilibrium, None),
            response: EquilibriumResponse::new(fishery),
            fishing: Fishing::new(fishery),
            stock: Stock::empty(fishery),
            shortfalls: Vec::new(),
            unsolved: None,
        })
    }

    /// Goes to the equilibrium at a level. Where `max_f` forbids that, it goes to the highest
    /// allowed, and returns it.
    pub fn go_to(&mut self, level: f64) -> Result<Option<f64>, Stop> {
        let demands = self.quotas.with(Demand::Level(level));
        let solved = self
            .solver
            .solve(&mut self.response, &demands, &mut self.fishing.f);
        self.shortfalls = solved.map_err(|_| Problem::unsolved(self.span, None))?;

        self.fishing.update(&self.regime.fishery);
        self.repopulate();

        let limited = self
            .shortfalls
            .iter()
            .position(|shortfall| shortfall.rule == Rule::Scaled);
        Ok(limited.map(|index| self.shortfalls.remove(index).nearest))
    }

    /// Works out numbers and SSB from `fishing`.
    pub(super) fn repopulate(&mut self) {
        let fishery = &self.regime.fishery;
        let per_recruit = self.fishing.per_recruit(fishery);
        let output = &self.fishing.output;

        fishery.equilibrium(per_recruit, output, &mut self.stock.numbers);
        self.stock.spawn(&fishery.biology, output);
    }

    /// A point on the curve of `value` against level.
    pub fn sample(&mut self, level: f64, value: impl FnOnce(&Self) -> f64) -> Result<Sample, Stop> {
        match self.go_to(level) {
            Ok(end) => Ok(Sample {
                value: value(self),
                end,
            }),
            Err(Stop::Unreachable(_)) if level > 0.0 => {
                self.unsolved = Some(self.unsolved.map_or(level, |lowest| lowest.min(level)));
                Ok(Sample::from(f64::NAN))
            }
            Err(stop) => Err(stop),
        }
    }

    /// Comes to a level by way of the grid, as a search did. Shares of a dwindling stock can be met
    /// in more than one way, and this keeps to the one that low effort leads to.
    pub(super) fn return_to(&mut self, level: f64) -> Result<(), Stop> {
        if self.regime.allocation.is_some() {
            self.solver.restart();

            let ratio = self.grid().ratio;
            let mut step = self.system().natural_level() / 10.0;
            while step < level {
                self.sample(step, |_| 0.0)?;
                step *= ratio;
            }
        }

        self.go_to(level).map(drop)
    }

    /// Levels from none to beyond `max_f`, in steps short enough not to pass over a peak.
    pub fn grid(&self) -> Grid {
        Grid {
            first: 2e-3 * self.system().natural_level(),
            ratio: 1.25,
            end: self.system().level_beyond_max_f(),
        }
    }

    pub(super) fn system(&self) -> &System<'a> {
        self.solver.system()
    }

    pub fn snapshot(&self) -> Snapshot<'_, f64, f64> {
        Snapshot {
            per_recruit: Some(self.fishing.per_recruit(&self.regime.fishery)),
            ..Snapshot::of(self.regime, &self.fishing, &self.stock)
        }
    }

    pub(super) fn total(&self, quantity: Quantity) -> f64 {
        self.snapshot().measure(&Measure::total(quantity))
    }

    pub(super) fn value(&self, formula: &Formula, lets: &[Let]) -> f64 {
        Scope::new(lets, None, self.snapshot()).value(formula)
    }

    pub fn falls_short(&self) -> bool {
        !self.shortfalls.is_empty()
    }

    pub fn warnings(&self) -> Vec<Problem> {
        let mut warnings = Vec::new();

        let shortfalls = self.shortfalls.iter().copied();
        for unmet in shortfalls.chain(self.solver.overruled_catches()) {
            let warning =
                shortfall::warning(&unmet, self.regime, self.span, Quantity::Effort, None);
            warnings.push(warning);
        }

        warnings.extend(self.effort_is_mixed());
        warnings.extend(self.gap_in_search());
        warnings
    }

    fn gap_in_search(&self) -> Option<Problem> {
        let lowest = significant(self.unsolved?);

        let what = "was not searched everywhere";
        let detail = format!("no set of F met the rules at some efforts from {lowest} up");
        let help = "the answer is the best among the other efforts";

        Some(Problem::warning(Warning::IncompleteSearch, self.span, what, detail).help(help))
    }

    /// Analysts feed an equilibrium's effort to `hold effort`, which gives other F where only some
    /// fleets are capped.
    fn effort_is_mixed(&self) -> Option<Problem> {
        let Regime { scaled, caps, .. } = self.regime;
        let mut binding = self.solver.binding_caps().iter().map(|&cap| &caps[cap]);

        let is_capped = |fleet| binding.clone().any(|cap| cap.fleets.contains(fleet));
        if scaled.iter().all(is_capped) {
            return None;
        }
        let cap = binding.find(|cap| cap.fleets.iter().any(|fleet| scaled.contains(fleet)))?;

        let what = "has scaled fleets at different efforts";
        let help = "the total's `effort` counts the capped fleets; to hold the same F, use the \
                    effort of a fleet with no cap";

        Some(Problem::warning(Warning::MixedEffort, cap.span, what, "this cap binds").help(help))
    }
}
