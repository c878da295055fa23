//! The whole solve for one replicate: which caps bind, and which rules fall short.

use super::bracket::{Bracketing, nearest_level};
use super::demand::{Demand, Demands};
use super::newton::Newton;
use super::response::Response;
use super::shortfall::{Cause, Rule, Shortfall, Unsolved};
use super::system::{Horizon, System};
use crate::ir::{Measure, Quantity, Regime, TOLERANCE};
use crate::numeric::scan::{Grid, Sample};

type Solved = Result<Vec<Shortfall>, Unsolved>;

pub struct Solver<'a> {
    regime: &'a Regime,
    horizon: Horizon,
    held: Option<&'a Measure>,
    /// A system for each list of binding caps tried so far. The first has none.
    attempts: Vec<Attempt<'a>>,
    /// The attempt that holds the last solution.
    solved: usize,
}

struct Attempt<'a> {
    binding: Vec<usize>,
    system: System<'a>,
    newton: Newton<f64>,
}

impl Attempt<'_> {
    /// The sum that a `hold` fixes.
    fn held(&mut self, response: &mut impl Response<f64>) -> f64 {
        self.newton.update_rates(&self.system, response);
        self.newton.sum(&self.system.held)
    }

    fn taken_under(&self, cap: usize) -> f64 {
        self.newton.sum(&self.system.capped[cap])
    }

    /// The total F of a cap's fleets.
    fn f_under(&self, cap: usize) -> f64 {
        let regime = self.system.regime;
        let mut f = vec![0.0; regime.fishery.fleets.len()];

        self.system.f_by_fleet(&self.newton.y, &mut f);
        regime.caps[cap].fleets.iter().map(|&fleet| f[fleet]).sum()
    }
}

impl<'a> Solver<'a> {
    pub fn new(regime: &'a Regime, horizon: Horizon, held: Option<&'a Measure>) -> Self {
        let mut solver = Self {
            regime,
            horizon,
            held,
            attempts: Vec::new(),
            solved: 0,
        };

        solver.attempt_for(&[]);
        solver
    }

    pub fn system(&self) -> &System<'a> {
        &self.attempts[0].system
    }

    /// The caps that bind in the last solution.
    pub fn binding_caps(&self) -> &[usize] {
        &self.solution().binding
    }

    /// Forgets the starting points that earlier solves left.
    pub fn restart(&mut self) {
        for attempt in &mut self.attempts {
            attempt.newton.y.fill(0.0);
        }
    }

    /// Writes F by fleet.
    pub fn solve(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
        f: &mut [f64],
    ) -> Solved {
        let mut solved = self.solve_with_caps(response, demands);

        if let Demand::Total(asked) = demands.scaled
            && self.has_quotas_or_caps()
            && is_out_of_reach(&solved)
        {
            solved = self.approach(asked, response, demands);
        }

        let Attempt { system, newton, .. } = self.solution();
        system.f_by_fleet(&newton.y, f);

        let mut shortfalls = solved?;
        shortfalls.extend(self.links_at_max_f());
        Ok(shortfalls)
    }

    /// Whether the rule moves any fleet in the last solution.
    pub fn is_obeyed(&self, rule: Rule) -> bool {
        let constraints = &self.solution().system.constraints;

        constraints.iter().any(|constraint| constraint.rule == rule)
    }

    /// The fixed catches that the last solution leaves untaken, since caps hold all their fleets.
    pub fn overruled_catches(&self) -> impl Iterator<Item = Shortfall> {
        (self.regime.quotas.iter().enumerate())
            .filter(|(_, quota)| matches!(quota.quantity, Quantity::Catch(_)))
            .map(|(index, _)| Rule::Quota(index))
            .filter(|&rule| !self.is_obeyed(rule))
            .map(|rule| Shortfall::of(rule, Cause::Overruled))
    }

    fn solution(&self) -> &Attempt<'a> {
        &self.attempts[self.solved]
    }

    fn has_quotas_or_caps(&self) -> bool {
        let constraints = &self.system().constraints;

        !self.regime.caps.is_empty() || constraints.iter().any(|own| !own.total.is_empty())
    }

    fn links_at_max_f(&self) -> impl Iterator<Item = Shortfall> {
        let Attempt { system, newton, .. } = self.solution();

        (system.followers.iter())
            .filter(|follower| follower.excess(&newton.y) > 0.0)
            .map(|follower| Shortfall {
                rule: Rule::Link(follower.link),
                asked: follower.ceiling + follower.excess(&newton.y),
                nearest: follower.ceiling,
                cause: Cause::MaxF,
            })
    }

    /// The nearest to a held catch when quotas and caps come first: they are solved anew at each
    /// level that is tried.
    fn approach(
        &mut self,
        asked: f64,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Solved {
        let grid = Grid {
            first: 0.25 * self.system().natural_level(),
            ratio: 3.0,
            end: self.system().level_beyond_max_f(),
        };

        let (level, cause) = nearest_level(self.regime, grid, asked, |level| {
            Ok(self.held_at(level, response, demands)?.0)
        })?;
        let (nearest, mut shortfalls) = self.held_at(level, response, demands)?;

        if (nearest.value - asked).abs() > TOLERANCE * asked.abs() {
            shortfalls.push(Shortfall {
                rule: Rule::Scaled,
                asked,
                nearest: nearest.value,
                cause: cause.unwrap_or(Cause::TooFewFish),
            });
        }

        Ok(shortfalls)
    }

    /// The held sum at a level of the scaled fleets, with the shortfalls of the other rules.
    fn held_at(
        &mut self,
        level: f64,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<(Sample, Vec<Shortfall>), Unsolved> {
        let scaled = Demand::Level(level);
        let mut shortfalls = self.solve_with_caps(response, &Demands { scaled, ..*demands })?;

        let end = (shortfalls.iter())
            .position(|shortfall| shortfall.rule == Rule::Scaled)
            .map(|index| shortfalls.remove(index).nearest);
        let value = self.attempts[self.solved].held(response);

        Ok((Sample { value, end }, shortfalls))
    }

    fn solve_with_caps(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Solved {
        let caps = self.regime.caps.len();
        let mut binding = Vec::new();

        for _ in 0..=4 * caps {
            let mut shortfalls = self.solve_with(&binding, response, demands)?;

            let (futile, free): (Vec<usize>, Vec<usize>) = (0..caps)
                .filter(|cap| !binding.contains(cap))
                .partition(|&cap| self.is_futile(cap, demands));
            let worst = (free.into_iter())
                .filter_map(|cap| Some((cap, self.pressure(cap, response, demands)?)))
                .max_by(|a, b| a.1.total_cmp(&b.1));

            let Some((cap, _)) = worst else {
                shortfalls.extend(self.unmoved_hold(response, demands));
                shortfalls.extend(self.unmoved_caps(&futile, demands));
                return Ok(shortfalls);
            };

            binding = self.bind(&binding, cap, response, demands)?;
        }

        Err(Unsolved)
    }

    /// Whether a binding cap on the same fleets is passed, as when a linked season alone takes too
    /// much. Those fleets then take the least that they can, and no other cap on them can do more.
    fn is_futile(&self, cap: usize, demands: &Demands<f64>) -> bool {
        let caps = &self.regime.caps;

        (self.binding_caps().iter())
            .filter(|&&other| caps[other].fleets == caps[cap].fleets)
            .any(|&other| self.is_passed(other, demands))
    }

    fn is_passed(&self, cap: usize, demands: &Demands<f64>) -> bool {
        self.solution().taken_under(cap) > demands.caps[cap] * (1.0 + TOLERANCE)
    }

    /// Adds a cap, and frees any other that its fleets would then keep to anyway.
    fn bind(
        &mut self,
        binding: &[usize],
        cap: usize,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<Vec<usize>, Unsolved> {
        let mut binding = self.with_cap(binding, cap);

        for other in binding.clone().into_iter().filter(|&other| other != cap) {
            let mut without = binding.clone();
            without.retain(|&cap| cap != other);

            self.solve_with(&without, response, demands)?;
            if self.pressure(other, response, demands).is_none() {
                binding = without;
            }
        }

        Ok(binding)
    }

    /// It replaces any cap on the same fleets. A cap on fewer fleets comes first, so that one which
    /// includes them moves only the rest.
    fn with_cap(&self, binding: &[usize], cap: usize) -> Vec<usize> {
        let caps = &self.regime.caps;
        let mut binding = binding.to_vec();

        binding.retain(|&other| caps[other].fleets != caps[cap].fleets);
        binding.push(cap);
        binding.sort_by_key(|&cap| (caps[cap].fleets.len(), cap));
        binding
    }

    fn solve_with(
        &mut self,
        binding: &[usize],
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Solved {
        let attempt = self.attempt_for(binding);
        if std::mem::replace(&mut self.solved, attempt) != attempt {
            response.forget();
        }

        let Attempt { system, newton, .. } = &mut self.attempts[attempt];
        newton.ask(system, demands);
        if newton.converge_within_limits(system, response) > 0.0 {
            return Bracketing::solve(system, newton, response);
        }

        if !system.capped.is_empty() {
            newton.update_rates(system, response);
        }
        Ok(Vec::new())
    }

    fn attempt_for(&mut self, binding: &[usize]) -> usize {
        if let Some(known) = self.attempts.iter().position(|own| own.binding == binding) {
            return known;
        }

        let system = System::new(self.regime, self.horizon, self.held, binding);
        self.attempts.push(Attempt {
            binding: binding.to_vec(),
            newton: Newton::new(&system),
            system,
        });
        self.attempts.len() - 1
    }

    /// How hard the last solution presses on a cap that does not bind it, from 0 to 1. None where
    /// it keeps to the cap.
    ///
    /// In equilibrium, fleets can also be under a cap because they have fished the stock down, by
    /// way of catches that the cap forbids. So there it binds wherever it can be reached with less
    /// F than they would otherwise have.
    fn pressure(
        &mut self,
        cap: usize,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Option<f64> {
        let taken = self.solution().taken_under(cap);
        let allowed = demands.caps[cap] * (1.0 + TOLERANCE);
        if taken > allowed {
            return Some(1.0 - allowed / taken);
        }

        let is_on_catch = matches!(self.regime.caps[cap].quantity, Quantity::Catch(_));
        if self.horizon == Horizon::Year || !is_on_catch {
            return None;
        }

        let (free, free_f) = (self.solved, self.solution().f_under(cap));
        let binding = self.with_cap(self.binding_caps(), cap);

        let is_reached = self.solve_with(&binding, response, demands).is_ok()
            && self.solution().taken_under(cap) >= demands.caps[cap] * (1.0 - TOLERANCE);
        let spared = 1.0 - self.solution().f_under(cap) / free_f;
        self.solved = free;

        (is_reached && spared > 1e3 * TOLERANCE).then_some(spared)
    }

    /// A `hold` whose fleets have all gone to caps has no equation, and may not be met.
    fn unmoved_hold(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Option<Shortfall> {
        let Demand::Total(asked) = demands.scaled else {
            return None;
        };
        let has_fleets = !self.regime.scaled.is_empty();
        if !has_fleets || self.binding_caps().is_empty() || self.is_obeyed(Rule::Scaled) {
            return None;
        }

        let nearest = self.attempts[self.solved].held(response);

        ((nearest - asked).abs() > TOLERANCE * asked.abs()).then_some(Shortfall {
            rule: Rule::Scaled,
            asked,
            nearest,
            cause: Cause::Capped,
        })
    }

    /// The caps that are passed and have no equation: binding ones whose fleets have all gone to
    /// other caps, and `futile` ones.
    fn unmoved_caps(&self, futile: &[usize], demands: &Demands<f64>) -> Vec<Shortfall> {
        let without_fleets = (self.binding_caps().iter())
            .filter(|&&cap| !self.is_obeyed(Rule::Cap(cap)))
            .map(|&cap| (cap, Cause::Capped));
        let futile = futile.iter().map(|&cap| (cap, Cause::AlreadyPassed));

        (without_fleets.chain(futile))
            .filter(|&(cap, _)| self.is_passed(cap, demands))
            .map(|(cap, cause)| Shortfall {
                rule: Rule::Cap(cap),
                asked: demands.caps[cap],
                nearest: self.solution().taken_under(cap),
                cause,
            })
            .collect()
    }
}

/// Whether the scaled fleets could not reach their total, or nothing could be solved.
fn is_out_of_reach(solved: &Solved) -> bool {
    let Ok(shortfalls) = solved else { return true };

    shortfalls.iter().any(|shortfall| {
        shortfall.rule == Rule::Scaled && matches!(shortfall.cause, Cause::MaxF | Cause::TooFewFish)
    })
}
