//! Rules that decide nothing, that no request reaches, or that do other than they seem to.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::checker::Warnings;
use super::doubts::Doubt;
use crate::compile::declare::Declarations;

use crate::compile::bindings::{AFTER, BEFORE};
use crate::compile::reporter::warning;
use crate::compile::scenario::{Act, InForce, Plan, Rule};
use crate::compile::stock::Change;
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{Quantity, Quota, Regime};
use crate::syntax::tree::{Action, ExpressionKind};

impl<'a> Warnings<'_, 'a> {
    /// Overriding a parent's rule is what `extends` is for, so only the last `own` rules are put in
    /// doubt.
    pub fn check_plan(&mut self, plan: &Plan<'a>, own: usize) {
        let mut deciding = HashSet::new();
        for &year in [BEFORE].iter().chain(&plan.boundaries) {
            let now = plan.in_force(year);
            deciding.extend(deciding_rules(&now, self.declared));
        }

        for (index, rule) in plan.rules.iter().enumerate() {
            self.doubt_keys_after(rule);

            let later = &plan.rules[index + 1..];
            if deciding.contains(&rule.span) {
                self.clear_doubt(rule.span, Doubt::Overridden);
            } else if later.len() < own {
                self.doubt_idle_rule(rule, later);
            }
        }
    }

    fn doubt_idle_rule(&mut self, rule: &Rule<'a>, later: &[Rc<Rule<'a>>]) {
        let winner = later
            .iter()
            .find(|other| other.overrides(rule) && overlap(&other.years, &rule.years));

        let holds = match winner {
            // One without years that overrides one with years has a warning of its own.
            Some(winner) => winner.is_dated() || !rule.is_dated(),
            None => !matches!(rule.act, Act::Scale(_) | Act::Fix(_, None)),
        };

        self.doubt(rule.span, Doubt::Overridden, holds, || {
            idle_rule(rule, winner.map(|winner| winner.span))
        });
    }

    pub(super) fn check_rules_in_force(&mut self, now: &InForce, regime: &Regime) {
        for quota in &regime.quotas {
            if quota.quantity == Quantity::Effort && !is_closure(quota) {
                self.doubt_declared_f(regime, &quota.fleets, quota.span);
            }
        }

        for link in &regime.links {
            self.doubt_declared_f(regime, &link.followers, link.span);
        }

        for quota in &regime.quotas {
            if quota.quantity != Quantity::Effort && !is_closure(quota) {
                self.check_equal_f(regime, &quota.fleets, quota.span);
                self.check_whole_total(now, regime, quota);
            }
        }

        if let Some(allocation) = &regime.allocation {
            for (fleets, _) in allocation.shares.iter().filter(|&&(_, share)| share > 0.0) {
                self.check_equal_f(regime, fleets, allocation.span);
            }
        }
    }

    /// For fleets whose effort is set by the line at `span`.
    fn doubt_declared_f(&mut self, regime: &Regime, fleets: &[usize], span: Span) {
        let holds = regime.fishery.declared_f(fleets) == 0.0;

        self.doubt(span, Doubt::Unused, holds, || {
            let message = "these fleets have no declared F, so they do not fish at any effort";
            warning(Warning::NoEffect, message, span, "no effect").help("give them an `f` above 0")
        });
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
            let holds = year > f64::from(*rule.years.end());
            self.doubt(key.span, Doubt::NotReached, holds, || {
                let message = format!(
                    "the rule ends in {}, so this year's value is never read",
                    rule.years.end()
                );
                let help = "check the years of the rule";
                warning(Warning::NoEffect, message, key.span, "no effect").help(help)
            });
        }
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

                    let message = "no request reaches the years of this rule";
                    warning(Warning::NoEffect, message, rule.span, "no effect").help(help)
                },
            );
        }
    }

    /// For fleets whose joint F is solved for by the line at `span`.
    pub(super) fn check_equal_f(&mut self, regime: &Regime, fleets: &[usize], span: Span) {
        if self.declared.by_fleet(fleets).count() > 1 && regime.fishery.declared_f(fleets) == 0.0 {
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

        let counted = now.counted_by(rule);
        let mut governed = rule.governed().iter().copied();
        let Some(fleet) =
            governed.find(|&fleet| !counted.contains(&fleet) && !is_closed(regime, fleet))
        else {
            return;
        };

        let Some(later) = now.governors[fleet] else {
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

        let label = format!("leaves out `{name}`");
        self.warn(
            warning(Warning::Overridden, message, rule.span, label)
                .at(later.span, "the later rule")
                .help(help),
        );
    }
}

pub fn overlap(one: &RangeInclusive<i32>, other: &RangeInclusive<i32>) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}

fn is_closure(quota: &Quota) -> bool {
    quota.value.constant() == Some(0.0)
}

fn is_closed(regime: &Regime, fleet: usize) -> bool {
    let mut quotas = regime.quotas.iter();
    quotas.any(|quota| quota.fleets.contains(&fleet) && is_closure(quota))
}

/// The rules in force that no later one undoes, and that do not rest.
pub(super) fn deciding_rules(now: &InForce, declared: &Declarations) -> Vec<Span> {
    let mut spans: Vec<_> = now
        .governors
        .iter()
        .flatten()
        .map(|rule| rule.span)
        .collect();

    if let Some(rule) = now.allocation
        && let Act::Allocate(_, shares) = &rule.act
        && declared.allocation_holds(now, rule, shares) != Ok(false)
    {
        spans.push(rule.span);
    }

    for rule in &now.caps {
        if !matches!(&rule.act, Act::Cap(fleets, _) if fleets.is_empty()) {
            spans.push(rule.span);
        }
    }

    for (index, rule) in now.sets.iter().enumerate() {
        if let Act::Set(change) = &rule.act
            && !is_undone(change, &now.sets[index + 1..])
        {
            spans.push(rule.span);
        }
    }

    spans
}

fn is_undone(change: &Change, later: &[&Rule]) -> bool {
    change.holders().into_iter().all(|holder| {
        later.iter().any(|rule| match &rule.act {
            Act::Set(other) => other.touches(holder) && other.covers_path_of(change),
            _ => false,
        })
    })
}

fn idle_rule(rule: &Rule, winner: Option<Span>) -> Diagnostic {
    if let Some(winner) = winner {
        let message = "later rules take the place of this one in all its years";
        let help = "the last rule wins; take one out, change their order, or check their years";
        let warning = warning(Warning::Overridden, message, rule.span, "no effect");
        return warning.at(winner, "this wins").help(help);
    }

    let (message, help) = match rule.act {
        Act::Allocate(..) => (
            "this allocation rests in all its years",
            "it divides the catch of scaled fleets, or the total of one `fix … at` on just its \
             fleets",
        ),
        _ if !rule.governed().is_empty() => (
            "rules that name seasons leave this one none",
            "they win wherever they stand; take one of them out, or check their years",
        ),
        _ => (
            "this rule has no fleets",
            "check which fleets are declared as `discard fleet`",
        ),
    };

    warning(Warning::NoEffect, message, rule.span, "no effect").help(help)
}
