//! A scenario's rules in order, and which of them decide in a year.

use std::rc::Rc;

use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::declare::Declarations;
use crate::compile::reporter::{Checked, warning};
use crate::compile::stock::Change;
use crate::diagnostic::Warning;
use crate::ir::Quantity;

pub struct Plan<'a> {
    /// A parent's come first.
    pub rules: Vec<Rc<Rule<'a>>>,
    /// The years, rising, in which a rule starts or has just ended. They cut time into periods.
    pub boundaries: Vec<i32>,
    /// False where a rule was lost to an error, so that a conflict among the rest may be none.
    pub is_whole: bool,
}

/// Which of a year's rules are meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rules {
    InForce,
    Standing,
    /// For an equilibrium.
    Lasting,
}

/// The rules that decide in one period.
pub struct InForce<'p, 'a> {
    /// For each fleet, its last `scale`, `fix` or `link`; none where the default holds.
    pub governors: Vec<Option<&'p Rule<'a>>>,
    pub allocation: Option<&'p Rule<'a>>,
    pub caps: Vec<&'p Rule<'a>>,
    pub sets: Vec<&'p Rule<'a>>,
}

impl<'a> Plan<'a> {
    pub fn period(&self, year: i32) -> usize {
        self.boundaries
            .partition_point(|&boundary| boundary <= year)
    }

    pub fn in_force(&self, year: i32, fleets: usize) -> InForce<'_, 'a> {
        self.deciding(year, fleets, |_, _| true)
    }

    /// The rules without an end that have begun by this year.
    pub fn lasting(&self, year: i32, fleets: usize) -> InForce<'_, 'a> {
        self.deciding(year, fleets, |rule, _| !rule.is_temporary())
    }

    /// Those in force, less what temporary rules say of directed fleets.
    pub fn standing(&self, year: i32, declared: &Declarations) -> InForce<'_, 'a> {
        let fleets = declared.fleets.len();
        let in_force = self.in_force(year, fleets);
        let any_is_directed =
            |fleets: &[usize]| fleets.iter().any(|&fleet| declared.is_directed(fleet));

        self.deciding(year, fleets, |rule, fleet| match &rule.act {
            _ if !rule.is_temporary() => true,
            Act::Set(_) => true,
            // A joint catch or cap says nothing of the discard fleets alone.
            Act::Fix(_, Some((Quantity::Catch(_), _)))
                if any_is_directed(&in_force.governed_by(rule)) =>
            {
                false
            }
            Act::Cap(capped, _) => !any_is_directed(capped),
            Act::Allocate(_, shares) => !shares.iter().any(|share| any_is_directed(&share.fleets)),
            _ => !any_is_directed(fleet.as_slice()),
        })
    }

    /// `counts` is asked of each rule for this year, and for one that governs fleets, of each fleet.
    fn deciding(
        &self,
        year: i32,
        fleets: usize,
        counts: impl Fn(&Rule, Option<usize>) -> bool,
    ) -> InForce<'_, 'a> {
        let mut now = InForce {
            governors: vec![None; fleets],
            allocation: None,
            caps: Vec::new(),
            sets: Vec::new(),
        };

        for rule in self
            .rules
            .iter()
            .map(Rc::as_ref)
            .filter(|rule| rule.years.contains(&year))
        {
            match rule.act {
                _ if !counts(rule, None) => {}
                Act::Allocate(..) => now.allocation = Some(rule),
                Act::Cap(..) => {
                    now.caps.retain(|earlier| !rule.overrides(earlier));
                    now.caps.push(rule);
                }
                Act::Set(_) => now.sets.push(rule),
                _ => {
                    for &fleet in rule
                        .governed()
                        .iter()
                        .filter(|&&fleet| counts(rule, Some(fleet)))
                    {
                        now.governors[fleet] = Some(rule);
                    }
                }
            }
        }

        now
    }
}

impl<'p, 'a> InForce<'p, 'a> {
    pub fn changes(&self) -> Vec<Change<'a>> {
        self.sets
            .iter()
            .filter_map(|rule| {
                if let Act::Set(change) = &rule.act {
                    Some(change.clone())
                } else {
                    None
                }
            })
            .collect()
    }

    /// The fleets that a rule still governs; or, where later rules have taken them all, those that it names.
    pub fn governed_by(&self, rule: &Rule) -> Vec<usize> {
        let is_its_own = |&&fleet: &&usize| {
            self.governors[fleet].is_some_and(|governor| governor.span == rule.span)
        };
        let own: Vec<usize> = rule.governed().iter().filter(is_its_own).copied().collect();

        if own.is_empty() {
            rule.governed().to_vec()
        } else {
            own
        }
    }

    /// Each rule that still governs some fleets, with those fleets.
    pub fn governing(&self) -> Vec<(&'p Rule<'a>, Vec<usize>)> {
        let mut rules: Vec<(&Rule, Vec<usize>)> = Vec::new();
        for (fleet, rule) in self
            .governors
            .iter()
            .enumerate()
            .filter_map(|(fleet, rule)| Some((fleet, (*rule)?)))
        {
            match rules.iter_mut().find(|(known, _)| known.span == rule.span) {
                Some((_, fleets)) => fleets.push(fleet),
                None => rules.push((rule, vec![fleet])),
            }
        }
        rules
    }
}

impl<'a> Compiler<'a> {
    /// Of the present scenario.
    pub fn plan(&mut self) -> Checked<Rc<Plan<'a>>> {
        self.memoized(
            |compiler| &mut compiler.scenario_cache.plans,
            (),
            |compiler| compiler.with(&[(Slot::YEAR, UNBOUND)], Self::new_plan),
        )
    }

    fn new_plan(&mut self) -> Checked<Rc<Plan<'a>>> {
        let declared = self.declared;
        let lineage: Vec<_> = declared
            .lineage(self.bindings.read(Slot::SCENARIO) as usize)
            .map(|at| &declared.scenarios[at])
            .collect();
        let written: Vec<_> = lineage
            .iter()
            .rev()
            .flat_map(|scenario| scenario.rules.clone())
            .collect();
        self.budget.hold_bytes(16 * written.len());
        self.spend(written.len(), lineage[0].name.span)?;
        let rules: Vec<_> = written
            .iter()
            .filter_map(|&index| self.rule(index).ok())
            .collect();
        let is_whole =
            rules.len() == written.len() && !lineage.iter().any(|scenario| scenario.damaged);
        let mut boundaries: Vec<_> = rules
            .iter()
            .flat_map(|rule| [*rule.years.start(), rule.years.end().saturating_add(1)])
            .collect();
        boundaries.retain(|&year| year != BEFORE && year != AFTER);
        boundaries.sort_unstable();
        boundaries.dedup();
        self.warn_of_overrides(&rules)?;

        let plan = Plan {
            rules,
            boundaries,
            is_whole,
        };
        if is_whole {
            self.warnings().check_plan(&plan, lineage[0].rules.len());
        }

        Ok(Rc::new(plan))
    }

    fn warn_of_overrides(&mut self, rules: &[Rc<Rule>]) -> Checked<()> {
        let mut dated: Vec<&Rule> = Vec::new();
        for rule in rules {
            if rule.is_dated() {
                dated.push(rule);
                continue;
            }
            self.spend(dated.len(), rule.span)?;
            if let Some(earlier) = dated.iter().find(|earlier| rule.overrides(earlier)) {
                let warning = warning(
                    Warning::Overridden,
                    "this rule has no years, so it overrides one that has",
                    rule.span,
                    "holds in every year",
                );
                let help =
                    "give it years, such as `from 2019`, or put it before the rule with years";
                self.warn(warning.at(earlier.span, "overridden").help(help));
            }
        }
        Ok(())
    }

    /// The present scenario's `set` rules without years.
    pub fn undated_changes(&mut self) -> Vec<Change<'a>> {
        self.plan()
            .map(|plan| plan.in_force(BEFORE, self.declared.fleets.len()).changes())
            .unwrap_or_default()
    }
}
