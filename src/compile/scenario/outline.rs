//! A scenario in words: what each fleet does in each period, and which line decided it.

use std::collections::HashSet;

use super::plan::InForce;
use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::bindings::{BEFORE, Slot};
use crate::compile::reporter::{Checked, joined};
use crate::compile::stock::Holder;
use crate::compile::words::{brief, path_words, years_words};
use crate::ir::{Decision, PeriodOutline, ScenarioOutline};
use crate::syntax::tree::Action;

fn decided(rule: &Rule, words: String) -> Decision {
    Decision {
        words,
        span: Some(rule.span),
    }
}

fn by_default(words: &str) -> Decision {
    Decision {
        words: words.into(),
        span: None,
    }
}

impl<'a> Compiler<'a> {
    /// Of the present scenario.
    pub fn outline(&mut self) -> Checked<ScenarioOutline> {
        let (plan, fleets) = (self.plan()?, self.declared.fleets.len());
        let name = self.declared.scenarios[self.bindings.peek(Slot::SCENARIO) as usize].name;
        let (mut periods, mut defaults) = (Vec::new(), [false; 2]);
        for (index, first) in [BEFORE]
            .into_iter()
            .chain(plan.boundaries.iter().copied())
            .enumerate()
        {
            let now = plan.in_force(first, fleets);
            self.budget.hold_bytes(160 * (fleets + now.sets.len()));
            self.spend(
                plan.rules.len() + fleets * (1 + now.sets.len() + now.caps.len()),
                name.span,
            )?;
            for fleet in (0..fleets).filter(|&fleet| now.governors[fleet].is_none()) {
                defaults[usize::from(!self.declared.is_directed(fleet))] = true;
            }
            periods.push(PeriodOutline {
                first_year: (index > 0).then_some(first),
                last_year: plan.boundaries.get(index).map(|next| next - 1),
                fleets: self.fleet_outlines(&now),
                stock: stock_outline(&now),
            });
        }
        let decisions = periods.iter().flat_map(|period| {
            period
                .fleets
                .iter()
                .flat_map(|(_, own)| own)
                .chain(&period.stock)
        });
        let effective: HashSet<_> = decisions.filter_map(|decision| decision.span).collect();
        let defaults = [
            "Scale the directed fleets",
            "Keep the discard fleets at their declared F",
        ]
        .into_iter()
        .zip(defaults);
        let rules = plan
            .rules
            .iter()
            .filter(|rule| effective.contains(&rule.span))
            .map(|rule| decided(rule, sentence(rule)));
        let rules = defaults
            .filter(|&(_, holds)| holds)
            .map(|(words, _)| by_default(words))
            .chain(rules)
            .collect();
        Ok(ScenarioOutline {
            name: name.text.clone(),
            rules,
            periods,
        })
    }

    fn fleet_outlines(&self, now: &InForce) -> Vec<(String, Vec<Decision>)> {
        let default = |fleet| {
            by_default(if self.declared.is_directed(fleet) {
                "scaled"
            } else {
                "fixed at its declared F"
            })
        };
        let mut decisions: Vec<_> = (0..now.governors.len())
            .map(|fleet| vec![default(fleet)])
            .collect();
        for (rule, fleets) in now.governing() {
            let words = role(rule, fleets.len() > 1);
            fleets
                .into_iter()
                .for_each(|fleet| decisions[fleet] = vec![decided(rule, words.clone())]);
        }
        if let Some(
            rule @ Rule {
                act: Act::Allocate(quantity, shares),
                ..
            },
        ) = now.allocation
            && self.declared.allocation_holds(now, rule, shares) == Ok(true)
        {
            for share in shares {
                let who = if share.fleets.len() > 1 {
                    format!("{} takes", brief(share.key))
                } else {
                    "takes".into()
                };
                let words = format!("{who} {} of {}", brief(share.value), quantity.name());
                share
                    .fleets
                    .iter()
                    .for_each(|&fleet| decisions[fleet].push(decided(rule, words.clone())));
            }
        }
        for rule in &now.caps {
            let Act::Cap(fleets, _) = &rule.act else {
                continue;
            };
            let words = role(rule, fleets.len() > 1);
            fleets
                .iter()
                .for_each(|&fleet| decisions[fleet].push(decided(rule, words.clone())));
        }
        for (fleet, own) in decisions.iter_mut().enumerate() {
            own.extend(sets_on(now, Holder::Fleet(fleet)));
        }
        decisions
            .into_iter()
            .enumerate()
            .map(|(fleet, own)| (self.declared.fleet_name(fleet).to_owned(), own))
            .collect()
    }
}

/// With those on named selectivities, which belong to no one fleet.
fn stock_outline(now: &InForce) -> Vec<Decision> {
    let mut decisions = sets_on(now, Holder::Stock);
    for rule in &now.sets {
        if let (Act::Set(change), Action::Set { path, value }) = (&rule.act, &rule.written.action)
            && change.is_of_a_selectivity()
        {
            decisions.push(decided(
                rule,
                format!("{} = {}", path_words(path), brief(value)),
            ));
        }
    }
    decisions
}

/// Each `set` on a block that no later one undoes.
fn sets_on(now: &InForce, holder: Holder) -> Vec<Decision> {
    let mut standing: Vec<(&Rule, _)> = Vec::new();
    for &rule in &now.sets {
        if let Act::Set(change) = &rule.act
            && change.touches(holder)
        {
            standing.retain(|&(_, earlier)| !change.covers_path_of(earlier));
            standing.push((rule, change));
        }
    }
    standing
        .into_iter()
        .map(|(rule, _)| decided(rule, role(rule, false)))
        .collect()
}

/// What a rule does to one of its fleets.
fn role(rule: &Rule, is_joint: bool) -> String {
    let jointly = |fleets| {
        if is_joint {
            format!(", as part of {}", brief(fleets))
        } else {
            String::new()
        }
    };
    match &rule.written.action {
        Action::Scale { .. } => "scaled".into(),
        Action::Fix { at: None, .. } => "fixed at its declared F".into(),
        Action::Fix {
            fleets,
            at: Some((quantity, value)),
        } => {
            format!(
                "fixed at {} = {}{}",
                quantity.key,
                brief(value),
                jointly(fleets)
            )
        }
        Action::Link {
            leaders,
            elasticity,
            ..
        } => {
            let elasticity = elasticity.as_ref().map_or(String::new(), |value| {
                format!(", with elasticity {}", brief(value))
            });
            format!("linked to {}{elasticity}", brief(leaders))
        }
        Action::Cap {
            fleets,
            quantity,
            value,
        } => {
            format!(
                "capped at {} = {}{}",
                quantity.key,
                brief(value),
                jointly(fleets)
            )
        }
        Action::Set { path, value } => format!(
            "{} = {}",
            path_words(path.get(1..).unwrap_or_default()),
            brief(value)
        ),
        Action::Allocate { quantity, .. } => format!("takes a share of {}", quantity.key),
    }
}

fn sentence(rule: &Rule) -> String {
    let action = match &rule.written.action {
        Action::Scale { fleets } => format!("Scale {}", brief(fleets)),
        Action::Fix { fleets, at: None } => format!("Keep {} at the declared F", brief(fleets)),
        Action::Fix {
            fleets,
            at: Some((quantity, value)),
        } => {
            format!(
                "Fix {} at {} = {}",
                brief(fleets),
                quantity.key,
                brief(value)
            )
        }
        Action::Link { followers, .. } => {
            format!(
                "Link {}{}",
                brief(followers),
                role(rule, false).trim_start_matches("linked")
            )
        }
        Action::Allocate { quantity, shares } => {
            let shares: Vec<_> = shares
                .iter()
                .map(|(key, value)| format!("{} to {}", brief(value), brief(key)))
                .collect();
            format!("Allocate {}: {}", quantity.key, joined(&shares, "and"))
        }
        Action::Cap {
            fleets,
            quantity,
            value,
        } => {
            format!(
                "Cap {} at {} = {}",
                brief(fleets),
                quantity.key,
                brief(value)
            )
        }
        Action::Set { path, value } => format!("Set {} to {}", path_words(path), brief(value)),
    };
    action + &years_words(rule.written.years.as_ref())
}
