//! The whole solve for one replicate: which caps bind, and which rules fall short.

use super::bracket::{Bracketing, nearest_level};
use super::system::{Horizon, System, sum};
use super::{Cause, Demand, Demands, Newton, Response, Rule, Shortfall, Unsolved};
use crate::ir::{Measure, Quantity, Regime, TOLERANCE};
use crate::numeric::scan::{Grid, Sample};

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
        &self.attempts[self.solved].binding
    }

    /// Forgets the starting points that earlier solves left.
    pub fn restart(&mut self) {
        self.attempts
            .iter_mut()
            .for_each(|attempt| attempt.newton.y.fill(0.0));
    }

    /// Writes F by fleet.
    pub fn solve(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
        f: &mut [f64],
    ) -> Result<Vec<Shortfall>, Unsolved> {
        let mut solved = self.solve_with_caps(response, demands);
        let is_out_of_reach = |short: &Shortfall| {
            short.rule == Rule::Scaled && matches!(short.cause, Cause::MaxF | Cause::TooFewFish)
        };
        let has_rivals = !self.regime.caps.is_empty()
            || self
                .system()
                .constraints
                .iter()
                .any(|constraint| !constraint.total.is_empty());
        if let Demand::Total(asked) = demands.scaled
            && has_rivals
            && solved
                .as_ref()
                .map_or(true, |shortfalls| shortfalls.iter().any(is_out_of_reach))
        {
            solved = self.approach(asked, response, demands);
        }
        let attempt = &self.attempts[self.solved];
        attempt.system.f_by_fleet(&attempt.newton.y, f);
        Ok(solved?.into_iter().chain(self.links_at_max_f()).collect())
    }

    fn links_at_max_f(&self) -> impl Iterator<Item = Shortfall> {
        let Attempt { system, newton, .. } = &self.attempts[self.solved];

        system
            .followers
            .iter()
            .filter(|follower| follower.excess(&newton.y) > 0.0)
            .map(|follower| Shortfall {
                rule: Rule::Link(follower.link),
                asked: follower.ceiling + follower.excess(&newton.y),
                nearest: follower.ceiling,
                cause: Cause::MaxF,
            })
    }

    /// Whether the rule moves any fleet in the last solution.
    pub fn is_obeyed(&self, rule: Rule) -> bool {
        self.attempts[self.solved]
            .system
            .constraints
            .iter()
            .any(|constraint| constraint.rule == rule)
    }

    /// The fixed catches that the last solution leaves untaken, since caps hold all their fleets.
    pub fn overruled_catches(&self) -> impl Iterator<Item = Shortfall> {
        let quotas = self.regime.quotas.iter().enumerate();
        let catches = quotas.filter(|(_, quota)| matches!(quota.quantity, Quantity::Catch(_)));

        catches
            .map(|(index, _)| Rule::Quota(index))
            .filter(|&rule| !self.is_obeyed(rule))
            .map(Shortfall::overruled)
    }

    /// The nearest to a held catch when quotas and caps come first: they are solved anew at each level that is tried.
    fn approach(
        &mut self,
        asked: f64,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<Vec<Shortfall>, Unsolved> {
        let grid = Grid {
            first: 0.25 * self.system().natural_level(),
            ratio: 3.0,
            end: self.system().level_beyond_max_f(),
        };
        let regime = self.regime;
        let mut at_level = |level| {
            let mut shortfalls = self.solve_with_caps(
                response,
                &Demands {
                    scaled: Demand::Level(level),
                    ..*demands
                },
            )?;
            let end = shortfalls
                .iter()
                .position(|short| short.rule == Rule::Scaled)
                .map(|index| shortfalls.remove(index).nearest);
            let Attempt { system, newton, .. } = &mut self.attempts[self.solved];
            response.rates(system, &newton.y, &mut newton.rates);
            Ok((
                Sample {
                    value: sum(&system.held, &newton.y, &newton.rates),
                    end,
                },
                shortfalls,
            ))
        };
        let (level, cause) = nearest_level(regime, grid, asked, |level| Ok(at_level(level)?.0))?;
        let (Sample { value: nearest, .. }, mut shortfalls) = at_level(level)?;
        if (nearest - asked).abs() > TOLERANCE * asked.abs() {
            shortfalls.push(Shortfall {
                rule: Rule::Scaled,
                asked,
                nearest,
                cause: cause.unwrap_or(Cause::TooFewFish),
            });
        }
        Ok(shortfalls)
    }

    fn solve_with_caps(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<Vec<Shortfall>, Unsolved> {
        let mut binding = Vec::new();
        for _ in 0..=4 * self.regime.caps.len() {
            let mut shortfalls = self.solve_with(&binding, response, demands)?;
            let mut pressures = Vec::new();
            for cap in (0..self.regime.caps.len()).filter(|cap| !binding.contains(cap)) {
                pressures.extend(
                    self.pressure(cap, response, demands)
                        .map(|pressure| (pressure, cap)),
                );
            }
            let Some((_, worst)) = pressures.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
                shortfalls.extend(self.unmoved_rules(response, demands));
                return Ok(shortfalls);
            };
            binding = self.bind(binding, worst, response, demands)?;
        }
        Err(Unsolved)
    }

    /// Adds a cap, and frees any other that its fleets would then keep to anyway.
    fn bind(
        &mut self,
        binding: Vec<usize>,
        cap: usize,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<Vec<usize>, Unsolved> {
        let mut binding = self.with_cap(&binding, cap);
        for other in binding.clone().into_iter().filter(|&other| other != cap) {
            let without: Vec<usize> = binding
                .iter()
                .copied()
                .filter(|&cap| cap != other)
                .collect();
            self.solve_with(&without, response, demands)?;
            if self.pressure(other, response, demands).is_none() {
                binding = without;
            }
        }
        Ok(binding)
    }

    /// It replaces any cap on the same fleets. A cap on fewer fleets comes first, so that one which includes them moves
    /// only the rest.
    fn with_cap(&self, binding: &[usize], cap: usize) -> Vec<usize> {
        let caps = &self.regime.caps;
        let others = binding
            .iter()
            .copied()
            .filter(|&other| caps[other].fleets != caps[cap].fleets);
        let mut binding: Vec<usize> = others.chain([cap]).collect();
        binding.sort_by_key(|&cap| (caps[cap].fleets.len(), cap));
        binding
    }

    fn solve_with(
        &mut self,
        binding: &[usize],
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Result<Vec<Shortfall>, Unsolved> {
        let attempt = self.attempt_for(binding);
        if std::mem::replace(&mut self.solved, attempt) != attempt {
            response.forget();
        }
        let Attempt { system, newton, .. } = &mut self.attempts[self.solved];
        newton.ask(system, demands);
        if newton.converge_within_limits(system, response) > 0.0 {
            return Bracketing::solve(system, newton, response);
        }
        if !system.capped.is_empty() {
            response.rates(system, &newton.y, &mut newton.rates);
        }
        Ok(Vec::new())
    }

    fn attempt_for(&mut self, binding: &[usize]) -> usize {
        self.attempts
            .iter()
            .position(|attempt| attempt.binding == binding)
            .unwrap_or_else(|| {
                let system = System::new(self.regime, self.horizon, self.held, binding);
                self.attempts.push(Attempt {
                    binding: binding.to_vec(),
                    newton: Newton::new(&system),
                    system,
                });
                self.attempts.len() - 1
            })
    }

    /// How hard the last solution presses on a cap that does not bind it, from 0 to 1. None where it keeps to the cap.
    ///
    /// In equilibrium, fleets can also be under a cap because they have fished the stock down, by way of catches that
    /// the cap forbids. So there it binds wherever it can be reached with less F than they would otherwise have.
    fn pressure(
        &mut self,
        cap: usize,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Option<f64> {
        let (taken, allowed) = (self.taken_under(cap), demands.caps[cap] * (1.0 + TOLERANCE));
        if taken > allowed {
            return Some(1.0 - allowed / taken);
        }
        if self.horizon == Horizon::Year
            || !matches!(self.regime.caps[cap].quantity, Quantity::Catch(_))
        {
            return None;
        }
        let (free, free_f, binding) = (
            self.solved,
            self.f_under(cap),
            self.with_cap(self.binding_caps(), cap),
        );
        let reached = self.solve_with(&binding, response, demands).is_ok()
            && self.taken_under(cap) >= demands.caps[cap] * (1.0 - TOLERANCE);
        let spared = 1.0 - self.f_under(cap) / free_f;
        self.solved = free;
        (reached && spared > 1e3 * TOLERANCE).then_some(spared)
    }

    fn taken_under(&self, cap: usize) -> f64 {
        let Attempt { system, newton, .. } = &self.attempts[self.solved];
        sum(&system.capped[cap], &newton.y, &newton.rates)
    }

    /// The total F of a cap's fleets in the last solution.
    fn f_under(&self, cap: usize) -> f64 {
        let Attempt { system, newton, .. } = &self.attempts[self.solved];
        let mut f = vec![0.0; self.regime.fishery.fleets.len()];
        system.f_by_fleet(&newton.y, &mut f);
        self.regime.caps[cap]
            .fleets
            .iter()
            .map(|&fleet| f[fleet])
            .sum()
    }

    /// A `hold` or a cap whose fleets have all gone to other caps has no equation, and may not be met.
    fn unmoved_rules(
        &mut self,
        response: &mut impl Response<f64>,
        demands: &Demands<f64>,
    ) -> Vec<Shortfall> {
        let Attempt {
            system,
            newton,
            binding,
        } = &mut self.attempts[self.solved];
        let unmoved = |rule| {
            !binding.is_empty()
                && system
                    .constraints
                    .iter()
                    .all(|constraint| constraint.rule != rule)
        };
        let mut missed = Vec::new();
        if let Demand::Total(asked) = demands.scaled
            && !self.regime.scaled.is_empty()
            && unmoved(Rule::Scaled)
        {
            response.rates(system, &newton.y, &mut newton.rates);
            let nearest = sum(&system.held, &newton.y, &newton.rates);
            if (nearest - asked).abs() > TOLERANCE * asked.abs() {
                missed.push(Shortfall {
                    rule: Rule::Scaled,
                    asked,
                    nearest,
                    cause: Cause::Capped,
                });
            }
        }
        for &cap in binding.iter().filter(|&&cap| unmoved(Rule::Cap(cap))) {
            let (asked, nearest) = (
                demands.caps[cap],
                sum(&system.capped[cap], &newton.y, &newton.rates),
            );
            if nearest > asked * (1.0 + TOLERANCE) {
                missed.push(Shortfall {
                    rule: Rule::Cap(cap),
                    asked,
                    nearest,
                    cause: Cause::Capped,
                });
            }
        }
        missed
    }
}
