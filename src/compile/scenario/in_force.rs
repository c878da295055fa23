//! The rules that decide in one period.
//!
//! The last rule wins, fleet by fleet. But a rule that names a season wins over those that name the
//! whole fleet, wherever they stand: a quota does not reopen a closed season.

use super::rule::{Act, Rule};
use crate::compile::declare::Declarations;
use crate::compile::stock::Change;
use crate::ir::Fleets;

/// Its lists by fleet count each fleet once for each season, as [`Fleets`] does.
pub struct InForce<'p, 'a> {
    declared: &'a Declarations<'a>,
    other_stock: Option<&'p Change<'a>>,
    /// By fleet: the `scale`, `fix` or `link` that decides; none where the default does.
    pub governors: Vec<Option<&'p Rule<'a>>>,
    /// By fleet: the last of those rules that names all its seasons.
    year_long: Vec<Option<&'p Rule<'a>>>,
    shut_out: Vec<&'p Rule<'a>>,
    pub allocation: Option<&'p Rule<'a>>,
    pub caps: Vec<&'p Rule<'a>>,
    pub sets: Vec<&'p Rule<'a>>,
}

impl<'p, 'a> InForce<'p, 'a> {
    pub(super) fn new(declared: &'a Declarations<'a>, other_stock: Option<&'p Change<'a>>) -> Self {
        Self {
            declared,
            other_stock,
            governors: vec![None; declared.fleet_seasons()],
            year_long: vec![None; declared.fleet_seasons()],
            shut_out: Vec::new(),
            allocation: None,
            caps: Vec::new(),
            sets: Vec::new(),
        }
    }

    /// Takes in the next rule. One that governs fleets does so only for those that `counts`.
    pub(super) fn add(&mut self, rule: &'p Rule<'a>, counts: impl Fn(usize) -> bool) {
        match rule.act {
            Act::Allocate(..) => self.allocation = Some(rule),
            Act::Cap(..) => {
                self.caps.retain(|earlier| !rule.overrides(earlier));
                self.caps.push(rule);
            }
            Act::Set(_) => self.sets.push(rule),
            _ => {
                for seasons in self.declared.by_fleet(rule.governed()) {
                    if counts(seasons[0]) {
                        self.govern(seasons, rule);
                    }
                }

                let has_a_total = matches!(rule.act, Act::Fix(_, Some(_))) && !rule.closes;
                if has_a_total && !self.governors.iter().any(|&own| is(own, rule)) {
                    self.shut_out.push(rule);
                }
            }
        }
    }

    /// `seasons` are of one fleet.
    fn govern(&mut self, seasons: &[usize], rule: &'p Rule<'a>) {
        let is_year_long = seasons.len() == self.declared.season_count();
        let has_none_left = seasons.iter().all(|&fleet| self.is_seasonal(fleet));

        for &fleet in seasons {
            let takes_over = !is_year_long
                || !self.is_seasonal(fleet)
                || (rule.closes || has_none_left) && !self.is_closed_season(fleet);

            if takes_over {
                self.governors[fleet] = Some(rule);
            }
            if is_year_long {
                self.year_long[fleet] = Some(rule);
            }
        }
    }

    /// Whether a rule that names the season decides.
    pub fn is_seasonal(&self, fleet: usize) -> bool {
        let [governor, year_long] =
            [&self.governors, &self.year_long].map(|rules| rules[fleet].map(|rule| rule.span));

        governor != year_long
    }

    fn is_closed_season(&self, fleet: usize) -> bool {
        self.is_seasonal(fleet) && self.governors[fleet].is_some_and(|rule| rule.closes)
    }

    pub fn is_scaled(&self, fleet: usize) -> bool {
        match self.governors[fleet] {
            Some(rule) => matches!(rule.act, Act::Scale(_)),
            None => self.declared.is_directed(fleet),
        }
    }

    /// Without the seasons in which they are closed.
    pub(super) fn open(&self, fleets: &[usize]) -> Fleets {
        (fleets.iter().copied())
            .filter(|&fleet| !self.is_closed_season(fleet))
            .collect()
    }

    /// The fleets that a cap moves when it binds. A year-long one leaves seasons to their own
    /// rules, if it has others to move.
    pub(super) fn moved_by_cap(&self, capped: &[usize]) -> Fleets {
        let mut moved = Vec::new();

        for seasons in self.declared.by_fleet(capped) {
            let is_year_long = seasons.len() == self.declared.season_count();
            let free = seasons.iter().filter(|&&fleet| !self.is_seasonal(fleet));

            if is_year_long && free.clone().next().is_some() {
                moved.extend(free);
            } else {
                moved.extend(self.open(seasons).iter());
            }
        }

        moved.into()
    }

    /// The fleets that a `fix … at` totals: those that it governs, in all their seasons if it
    /// names them all.
    pub fn counted_by(&self, rule: &Rule) -> Fleets {
        (rule.governed().iter().copied())
            .filter(|&fleet| is(self.governors[fleet], rule) || is(self.year_long[fleet], rule))
            .collect()
    }

    /// The year-long `fix … at` rules that found every season of their fleets closed.
    pub(super) fn shut_out(&self) -> Vec<&'p Rule<'a>> {
        let mut rules = self.shut_out.clone();

        rules.retain(|rule| self.year_long.iter().any(|&own| is(own, rule)));
        rules
    }

    pub fn changes(&self) -> Vec<Change<'a>> {
        let mut changes = Vec::from_iter(self.other_stock.cloned());

        for rule in &self.sets {
            if let Act::Set(change) = &rule.act {
                changes.push(change.clone());
            }
        }
        changes
    }

    /// The fleets that a rule still governs; or, where later rules have taken them all, those that
    /// it names.
    pub fn governed_by(&self, rule: &Rule) -> Vec<usize> {
        let mut own = rule.governed().to_vec();
        own.retain(|&fleet| is(self.governors[fleet], rule));

        match own.is_empty() {
            true => rule.governed().to_vec(),
            false => own,
        }
    }

    /// Each rule that still governs some fleets, with those fleets.
    pub fn governing(&self) -> Vec<(&'p Rule<'a>, Vec<usize>)> {
        let mut rules: Vec<(&Rule, Vec<usize>)> = Vec::new();

        for (fleet, &governor) in self.governors.iter().enumerate() {
            let Some(rule) = governor else { continue };

            match rules.iter_mut().find(|(known, _)| known.span == rule.span) {
                Some((_, fleets)) => fleets.push(fleet),
                None => rules.push((rule, vec![fleet])),
            }
        }
        rules
    }
}

fn is(governor: Option<&Rule>, rule: &Rule) -> bool {
    governor.is_some_and(|governor| governor.span == rule.span)
}
