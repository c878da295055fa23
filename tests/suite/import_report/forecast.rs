//! The made-up assessment's forecast by rules, in Stock Synthesis's passes and steps.

use super::dynamics::{Trial, Year, bisect};
use super::*;

pub const CUTOFF: f64 = 0.1;
/// High, so that the stock is on the ramp.
pub const INFLECTION: f64 = 0.6;
/// The rows of a fleet's rates that hold its landed and its dead weight.
const LANDED: usize = 4;
const DEAD: usize = 5;

#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// The control rule's option.
    pub method: u8,
    /// What the buffer falls by in each year after the first.
    pub buffer_step: f64,
    pub limit_is_msy: bool,
    /// The hooks' landings in the first season.
    pub input: Option<f64>,
    /// On the hooks' dead catch, from the second year on.
    pub cap: Option<f64>,
    /// The hooks' share of all dead catch, likewise.
    pub share: Option<f64>,
    pub bycatch_not_in_yield: bool,
    /// σ²/2
    pub bias: f64,
    /// On the log of the last year's recruits.
    pub last_regime: f64,
}

/// One year of the second pass.
pub struct Steps {
    pub at_limit: Year,
    pub(super) by_rule: Year,
    pub(super) taken: Year,
    /// On F.
    pub(super) factor: f64,
}

impl Rules {
    pub(super) fn buffer(&self, year: i32) -> f64 {
        1.0 - self.buffer_step * f64::from(year - END_YEAR - 1)
    }

    fn factor_on_f(&self, year: i32, depletion: f64) -> f64 {
        let line = (depletion - CUTOFF) / (INFLECTION - CUTOFF);
        let ramp = match self.method {
            0 => return 1.0,
            1 | 3 => line * INFLECTION / depletion,
            _ => line,
        };

        let buffer = if self.method <= 2 {
            self.buffer(year)
        } else {
            1.0
        };
        buffer * (0.0001 + 0.9999 * ramp).min(1.0)
    }
}

/// By season and fleet.
fn dead_catches(state: &Year) -> Vec<[f64; 2]> {
    let seasons = state.seasons.iter();
    seasons
        .map(|fish| [0, 1].map(|fleet| fish.catch(fleet, DEAD)))
        .collect()
}

fn f_of(state: &Year) -> Vec<[f64; 2]> {
    state.seasons.iter().map(|fish| fish.f).collect()
}

/// The F that takes these dead `catches`, found from a first guess.
fn f_for(catches: &[[f64; 2]], mut f: Vec<[f64; 2]>, fish: Trial) -> Vec<[f64; 2]> {
    for _ in 0..40 {
        let taken = dead_catches(&fish(&f));
        for (season, fleet) in (0..f.len()).flat_map(|season| [(season, 0), (season, 1)]) {
            f[season][fleet] *= catches[season][fleet] / taken[season][fleet];
        }
    }
    f
}

impl Assessment {
    pub fn at_msy(&self) -> Year {
        let yield_at = |hooks| self.yield_of(&self.benchmark(hooks));
        self.benchmark(bisect(|hooks| {
            yield_at(hooks + 1e-3) > yield_at(hooks - 1e-3)
        }))
    }

    pub fn yield_of(&self, state: &Year) -> f64 {
        let counts_bycatch = !self.rules.unwrap().bycatch_not_in_yield;
        let catches = dead_catches(state).into_iter();

        catches
            .map(|[hooks, trawl]| hooks + f64::from(counts_bycatch) * trawl)
            .sum()
    }

    pub(super) fn limit(&self) -> Year {
        if self.rules.unwrap().limit_is_msy {
            self.at_msy()
        } else {
            self.at_spr_target()
        }
    }

    /// The first pass.
    pub(super) fn at_limit(&self) -> Vec<Year> {
        let limit = f_of(&self.limit());
        self.run(|year, _| {
            if year > END_YEAR {
                limit.clone()
            } else {
                self.usual_f(year)
            }
        })
    }

    /// The second pass, which has no deviation or bias adjustment.
    pub fn plan(&self) -> Vec<Steps> {
        let rules = Rules {
            bias: 0.0,
            ..self.rules.unwrap()
        };
        let expected = Self {
            deviation: 0.0,
            rules: Some(rules),
            ..*self
        };
        let limit = f_of(&self.limit());
        let mut plan = Vec::new();

        expected.run(|year, fish| {
            if year <= END_YEAR {
                return self.usual_f(year);
            }
            plan.push(self.steps(year, &limit, fish));
            f_of(&plan.last().unwrap().taken)
        });
        plan
    }

    /// The third pass.
    pub(super) fn outcome(&self) -> Vec<Year> {
        let plan = self.plan();

        self.run(
            |year, fish| match plan.iter().find(|steps| steps.taken.year == year) {
                Some(steps) => f_for(&dead_catches(&steps.taken), f_of(&steps.taken), fish),
                None => self.usual_f(year),
            },
        )
    }

    /// Version 3.24 scales the trawl too.
    fn scaled(&self, [hooks, trawl]: [f64; 2], factor: f64) -> [f64; 2] {
        [
            hooks * factor,
            if self.old_layout {
                trawl * factor
            } else {
                trawl
            },
        ]
    }

    fn steps(&self, year: i32, limit: &[[f64; 2]], fish: Trial) -> Steps {
        let rules = self.rules.unwrap();
        let at_limit = fish(limit);
        let factor = rules.factor_on_f(year, at_limit.ssb / self.virgin().ssb);
        let mut f: Vec<_> = limit.iter().map(|&f| self.scaled(f, factor)).collect();

        if let Some(landings) = rules.input.filter(|_| year == END_YEAR + 1) {
            f[0][0] = bisect(|hooks| {
                let mut tried = f.clone();
                tried[0][0] = hooks;
                fish(&tried).seasons[0].catch(0, LANDED) < landings
            });
        }

        let by_rule = fish(&f);
        let catches = self.shared(year, self.buffered(&by_rule));
        let taken = fish(&f_for(&catches, f, fish));
        Steps {
            at_limit,
            by_rule,
            taken,
            factor,
        }
    }

    /// Dead catch by season and fleet, after any buffer on catch.
    pub(super) fn buffered(&self, by_rule: &Year) -> Vec<[f64; 2]> {
        let rules = self.rules.unwrap();
        let buffer = if rules.method >= 3 {
            rules.buffer(by_rule.year)
        } else {
            1.0
        };

        dead_catches(by_rule)
            .into_iter()
            .map(|catch| self.scaled(catch, buffer))
            .collect()
    }

    /// After the cap and the allocation.
    fn shared(&self, year: i32, catches: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        let rules = self
            .rules
            .filter(|_| year > END_YEAR + 1)
            .unwrap_or_default();
        let [hooks, trawl] = [0, 1].map(|fleet| catches.iter().map(|own| own[fleet]).sum::<f64>());

        let capped = hooks.min(rules.cap.unwrap_or(f64::INFINITY));
        let total = capped + trawl;
        let [new_hooks, new_trawl] = rules.share.map_or([capped, trawl], |share| {
            [share * total, (1.0 - share) * total]
        });

        let seasons = catches.into_iter();
        seasons
            .map(|own| [own[0] * new_hooks / hooks, own[1] * new_trawl / trawl])
            .collect()
    }
}
