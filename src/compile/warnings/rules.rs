//! Rules that decide nothing, that no request reaches, or that do other than they seem to.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::Doubt;
use super::Warnings;
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE};
use crate::compile::reporter::warning;
use crate::compile::scenario::{Act, InForce, Plan, Rule};
use crate::compile::stock::Holder;
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{Quantity, Quota, Regime};
use crate::syntax::tree::{Action, ExpressionKind};

impl<'a> Warnings<'_, 'a> {
    /// Overriding a parent's rule is what `extends` is for, so only the last `own` rules are put in
    /// doubt.
    pub fn check_plan(&mut self, plan: &Plan<'a>, own: usize) {
        let mut deciding = HashSet::new();

        for year in [BEFORE].iter().chain(&plan.boundaries) {
            deciding.extend(self.deciding_rules(&plan.in_force(*year, self.declared.fleets.len())));
        }

        for (index, rule) in plan.rules.iter().enumerate() {
            let later = &plan.rules[index + 1..];
            self.doubt_keys_after(rule);

            if deciding.contains(&rule.span) {
                self.clear_doubt(rule.span, Doubt::Overridden);
            } else if later.len() < own {
                let winner = later
                    .iter()
                    .find(|other| other.overrides(rule) && overlap(&other.years, &rule.years));

                // One without years that overrides one with years has a warning of its own.
                let is_told = winner.is_some_and(|winner| rule.is_dated() && !winner.is_dated());
                let says_nothing =
                    winner.is_none() && matches!(rule.act, Act::Scale(_) | Act::Fix(_, None));

                let warning = || idle_rule(rule, winner.map(|winner| winner.span));
                self.doubt(
                    rule.span,
                    Doubt::Overridden,
                    !is_told && !says_nothing,
                    warning,
                );
            }
        }
    }

    /// A map that is written into a rule is for that rule alone.
    fn doubt_keys_after(&mut self, rule: &Rule) {
        let (Action::Fix {
            at: Some((_, value)),
            ..
        }
        | Action::Cap { value, .. }
        | Action::Set { value, .. }) = &rule.written.action
        else {
            return;
        };

        let map = if let ExpressionKind::WithUnit { value, .. } = &value.kind {
            value
        } else {
            value
        };

        if let ExpressionKind::Map(entries) = &map.kind
            && let Some((key, _)) = entries.last()
            && let ExpressionKind::Number { value: year, .. } = key.kind
        {
            self.doubt(
                key.span,
                Doubt::NotReached,
                year > f64::from(*rule.years.end()),
                || {
                    let message = format!(
                        "the rule ends in {}, so this year's value is never read",
                        rule.years.end()
                    );
                    warning(Warning::NoEffect, message, key.span, "no effect")
                        .help("check the years of the rule")
                },
            );
        }
    }

    /// The rules in force that no later one undoes, and that do not rest.
    pub(super) fn deciding_rules(&self, now: &InForce) -> Vec<Span> {
        let holds = |rule: &&Rule| matches!(&rule.act, Act::Allocate(_, shares) if self.declared.allocation_holds(now, rule, shares) != Ok(false));
        let has_fleets =
            |rule: &&Rule| !matches!(&rule.act, Act::Cap(fleets, _) if fleets.is_empty());

        let is_standing = |index: usize| {
            let Act::Set(change) = &now.sets[index].act else {
                return false;
            };
            let is_undone = |holder: Holder| {
                now.sets[index + 1..].iter().any(|later| {
                    matches!(&later.act, Act::Set(later) if later.touches(holder) && later.covers_path_of(change))
                })
            };

            !change.holders().into_iter().all(is_undone)
        };

        let governors = now.governors.iter().flatten().copied();
        let sets = (0..now.sets.len())
            .filter(|&index| is_standing(index))
            .map(|index| now.sets[index]);
        let caps = now.caps.iter().copied().filter(has_fleets);

        governors
            .chain(now.allocation.filter(holds))
            .chain(caps)
            .chain(sets)
            .map(|rule| rule.span)
            .collect()
    }

    /// For a request that looks at these years. An equilibrium looks at [`AFTER`].
    pub fn doubt_rules_outside(&mut self, plan: &Plan, years: &RangeInclusive<i32>) {
        for rule in plan.rules.iter().filter(|rule| rule.is_dated()) {
            self.doubt(
                rule.span,
                Doubt::NotReached,
                !overlap(&rule.years, years),
                || {
                    let help = if *years.start() == AFTER {
                        "an equilibrium leaves out rules with an end; write `from` for one that \
                         lasts, or add a projection"
                    } else {
                        "check its years, and those of the projections that run its scenario"
                    };

                    warning(
                        Warning::NoEffect,
                        "no request reaches the years of this rule",
                        rule.span,
                        "no effect",
                    )
                    .help(help)
                },
            );
        }
    }

    /// For fleets whose joint F is solved for by the line at `span`.
    pub(super) fn check_equal_f(&mut self, regime: &Regime, fleets: &[usize], span: Span) {
        if fleets.len() > 1 && regime.fishery.declared_f(fleets) == 0.0 {
            let message =
                "the fleets that this moves have no declared F, so each is given the same F";
            let help = "declare an `f` for each in the right proportions; to close them, write \
                        `fix … at f = 0`";

            self.warn(warning(Warning::EqualF, message, span, "assumes equal F").help(help));
        }
    }

    /// A later rule that takes a fleet out of a total leaves all of that total to the others.
    fn check_whole_total(&mut self, now: &InForce, regime: &Regime, quota: &Quota) {
        let Some(rule) = now.governors[quota.fleets[0]] else {
            return;
        };
        let is_closed = |fleet: usize| {
            regime
                .quotas
                .iter()
                .any(|other| other.fleets.contains(&fleet) && other.value.constant() == Some(0.0))
        };

        let mut lost = rule
            .governed()
            .iter()
            .filter(|&&fleet| !quota.fleets.contains(&fleet) && !is_closed(fleet));
        let Some((&fleet, Some(later))) = lost.next().map(|fleet| (fleet, now.governors[*fleet]))
        else {
            return;
        };

        let name = self.declared.fleet_name(fleet);
        let message = format!(
            "a later rule decides for `{name}`, so the other fleets take all of this total, and \
             `{name}` adds to it"
        );
        let help = format!(
            "name only the other fleets here, with their own total; or `cap {name}` within it"
        );

        let warning = warning(
            Warning::Overridden,
            message,
            rule.span,
            format!("leaves out `{name}`"),
        );
        self.warn(warning.at(later.span, "the later rule").help(help));
    }
}

pub(super) fn overlap(one: &RangeInclusive<i32>, other: &RangeInclusive<i32>) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}

fn idle_rule(rule: &Rule, winner: Option<Span>) -> Diagnostic {
    let idle = |kind, message, help| warning(kind, message, rule.span, "no effect").help(help);

    match (winner, &rule.act) {
        (Some(winner), _) => {
            let help = "the last rule wins; take one out, change their order, or check their years";
            idle(
                Warning::Overridden,
                "later rules take the place of this one in all its years",
                help,
            )
            .at(winner, "this wins")
        }
        (None, Act::Allocate(..)) => {
            let help = "it divides the catch of scaled fleets, or the total of one `fix … at` on \
                        just its fleets";
            idle(
                Warning::NoEffect,
                "this allocation rests in all its years",
                help,
            )
        }
        (None, _) => idle(
            Warning::NoEffect,
            "this rule has no fleets",
            "check which fleets are declared as `discard fleet`",
        ),
    }
}

impl<'a> Compiler<'a> {
    pub fn check_regime(&mut self, now: &InForce, regime: &Regime) {
        let is_closure = |quota: &Quota| quota.value.constant() == Some(0.0);

        let efforts = regime
            .quotas
            .iter()
            .filter(|quota| quota.quantity == Quantity::Effort && !is_closure(quota));
        let efforts = efforts.map(|quota| (&quota.fleets, quota.span));

        for (fleets, span) in
            efforts.chain(regime.links.iter().map(|link| (&link.followers, link.span)))
        {
            self.warnings().doubt(
                span,
                Doubt::Unused,
                regime.fishery.declared_f(fleets) == 0.0,
                || {
                    let message =
                        "these fleets have no declared F, so they do not fish at any effort";
                    warning(Warning::NoEffect, message, span, "no effect")
                        .help("give them an `f` above 0")
                },
            );
        }

        for quota in regime
            .quotas
            .iter()
            .filter(|quota| quota.quantity != Quantity::Effort && !is_closure(quota))
        {
            self.warnings()
                .check_equal_f(regime, &quota.fleets, quota.span);
            self.warnings().check_whole_total(now, regime, quota);
        }

        if let Some(allocation) = &regime.allocation {
            for (fleets, _) in allocation.shares.iter().filter(|&&(_, share)| share > 0.0) {
                self.warnings()
                    .check_equal_f(regime, fleets, allocation.span);
            }
        }

        let directed = self.declared.built_in_group("directed");
        for quota in regime.quotas.iter().chain(&regime.caps) {
            if quota.fleets == directed {
                self.check_amount(quota.quantity, &quota.value, quota.span);
            } else {
                self.warnings()
                    .check_catch_of_fleets(quota, &regime.fishery);
            }
        }
    }
}
