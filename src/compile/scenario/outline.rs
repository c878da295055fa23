//! A scenario in words: what each fleet does in each period, and which line decided it.

use std::collections::HashSet;

use super::in_force::InForce;
use super::plan::Plan;
use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::bindings::BEFORE;
use crate::compile::declare::{Declarations, StockUse};
use crate::compile::reporter::{Checked, joined};
use crate::compile::stock::Holder;
use crate::compile::words::{brief, held_words, path_words, subject_and_value, years_words};
use crate::ir::{Decision, PeriodOutline, ScenarioOutline};
use crate::syntax::tree::{Action, Expression};

impl Compiler<'_> {
    /// Of the present scenario.
    pub fn outline(&mut self) -> Checked<ScenarioOutline> {
        let (plan, declared) = (self.plan()?, self.declared);
        let scenario = self.bindings.scenario();
        let used = declared.stock_used_by(scenario);

        let mut periods = Vec::new();
        let mut takes_default = vec![false; declared.fleet_seasons()];
        let first_years = [BEFORE].into_iter().chain(plan.boundaries.iter().copied());

        for (index, first) in first_years.enumerate() {
            let now = plan.in_force(first);
            count_period(self, &plan, &now)?;

            for (takes_default, governor) in takes_default.iter_mut().zip(&now.governors) {
                *takes_default |= governor.is_none();
            }

            periods.push(PeriodOutline {
                first_year: (index > 0).then_some(first),
                last_year: plan.boundaries.get(index).map(|next| next - 1),
                fleets: fleet_outlines(declared, &now),
                stock: stock_outline(used, &now),
            });
        }

        let steering = steering_outline(declared, scenario);
        let rules = (used
            .iter()
            .map(|&used| taken("Take the stock and fleets of", used)))
        .chain(default_rules(declared, &takes_default))
        .chain(effective_rules(&plan, &periods))
        .chain(steering.iter().cloned());

        Ok(ScenarioOutline {
            name: declared.scenarios[scenario].name.text.clone(),
            rules: rules.collect(),
            steering,
            periods,
        })
    }
}

/// Against the limits on time and memory.
fn count_period(compiler: &mut Compiler, plan: &Plan, now: &InForce) -> Checked<()> {
    let fleets = compiler.declared.fleet_seasons();
    let steps = plan.rules.len() + fleets * (1 + now.sets.len() + now.caps.len());
    let name = compiler.declared.scenarios[compiler.bindings.scenario()].name;

    compiler.budget.hold_bytes(160 * (fleets + now.sets.len()));
    compiler.spend(steps, name.span)
}

/// Its `hold` lines, a parent's first, and its `target` or `maximize`.
fn steering_outline(declared: &Declarations, scenario: usize) -> Vec<Decision> {
    let steerings = declared.steerings(scenario);
    let mut lines = Vec::new();

    for (hold, span) in steerings.iter().flat_map(|own| own.holds()) {
        let words = format!(
            "Hold {}{}",
            held_words(hold),
            years_words(hold.years.as_ref())
        );
        lines.push((words, span));
    }

    if let Some(goal) = steerings.iter().flat_map(|own| own.goals()).last()
        && let Some((word, rest)) = subject_and_value(&goal.statement)
    {
        lines.push((
            format!("{}{} {rest}", word[..1].to_uppercase(), &word[1..]),
            goal.span,
        ));
    }

    let decisions = lines.into_iter().map(|(words, span)| Decision {
        words,
        span: Some(span),
    });
    decisions.collect()
}

fn decided(rule: &Rule, words: String) -> Decision {
    Decision {
        words,
        span: Some(rule.span),
    }
}

fn taken(words: &str, used: StockUse) -> Decision {
    Decision {
        words: format!("{words} {}", used.path),
        span: Some(used.span),
    }
}

fn by_default(words: &str) -> Decision {
    Decision {
        words: words.into(),
        span: None,
    }
}

fn effective_rules(plan: &Plan, periods: &[PeriodOutline]) -> Vec<Decision> {
    let mut spans = HashSet::new();

    for period in periods {
        let of_fleets = period.fleets.iter().flat_map(|(_, decisions)| decisions);
        spans.extend(of_fleets.chain(&period.stock).filter_map(|own| own.span));
    }

    let effective = plan.rules.iter().filter(|rule| spans.contains(&rule.span));
    effective
        .map(|rule| decided(rule, sentence(rule)))
        .collect()
}

fn default_rules(declared: &Declarations, takes_default: &[bool]) -> Vec<Decision> {
    let mut rules = Vec::new();

    for (is_directed, words) in [
        (true, "Scale the directed fleets"),
        (false, "Keep the discard fleets at their declared F"),
    ] {
        let mut fleets = (0..takes_default.len()).filter(|&fleet| takes_default[fleet]);
        if fleets.any(|fleet| declared.is_directed(fleet) == is_directed) {
            rules.push(by_default(words));
        }
    }
    rules
}

/// A fleet has one line, or one for each season where they differ.
fn fleet_outlines(declared: &Declarations, now: &InForce) -> Vec<(String, Vec<Decision>)> {
    let decisions = decisions_by_fleet(declared, now);
    let all: Vec<usize> = (0..decisions.len()).collect();
    let mut lines = Vec::new();

    for seasons in declared.by_fleet(&all) {
        let first = &decisions[seasons[0]];

        if seasons.iter().all(|&fleet| decisions[fleet] == *first) {
            lines.push((declared.fleet_name(seasons[0]).to_owned(), first.clone()));
        } else {
            for &fleet in seasons {
                let name = declared.name_with_season(fleet);
                lines.push((name.to_owned(), decisions[fleet].clone()));
            }
        }
    }
    lines
}

fn decisions_by_fleet(declared: &Declarations, now: &InForce) -> Vec<Vec<Decision>> {
    let mut decisions = vec![Vec::new(); declared.fleet_seasons()];

    for fleet in (0..decisions.len()).filter(|&fleet| now.governors[fleet].is_none()) {
        decisions[fleet].push(match declared.is_directed(fleet) {
            true => by_default("scaled"),
            false => by_default("fixed at its declared F"),
        });
    }

    for (fleets, decision) in stated_decisions(declared, now) {
        for fleet in fleets {
            decisions[fleet].push(decision.clone());
        }
    }

    for (fleet, own) in decisions.iter_mut().enumerate() {
        own.extend(sets_on(now, Holder::Fleet(fleet)));
    }
    decisions
}

/// Each `scale`, `fix` and `link`, then the shares, then the caps; each with its fleets.
fn stated_decisions(declared: &Declarations, now: &InForce) -> Vec<(Vec<usize>, Decision)> {
    let caps = now.caps.iter().filter_map(|&rule| match &rule.act {
        Act::Cap(fleets, _) => Some((rule, fleets.to_vec())),
        _ => None,
    });
    let in_words = |(rule, fleets): (&Rule, Vec<usize>)| {
        let words = role(rule, is_joint(declared, &fleets));
        (fleets, decided(rule, words))
    };

    (now.governing().into_iter().map(in_words))
        .chain(shares_in_words(declared, now))
        .chain(caps.map(in_words))
        .collect()
}

fn shares_in_words(declared: &Declarations, now: &InForce) -> Vec<(Vec<usize>, Decision)> {
    let mut decisions = Vec::new();

    if let Some(rule) = now.allocation
        && let Act::Allocate(quantity, shares) = &rule.act
        && declared.allocation_holds(now, rule, shares) == Ok(true)
    {
        for share in shares {
            let fleets = now.open(&share.fleets);
            let mut words = format!("takes {} of {}", brief(share.value), quantity.name());

            if is_joint(declared, &fleets) {
                words = format!("{} {words}", brief(share.key));
            }
            decisions.push((fleets.to_vec(), decided(rule, words)));
        }
    }

    decisions
}

/// Whether these take more than one line of an outline.
fn is_joint(declared: &Declarations, fleets: &[usize]) -> bool {
    let is_one_whole_fleet =
        fleets.len() == declared.season_count() && declared.by_fleet(fleets).count() == 1;

    fleets.len() > 1 && !is_one_whole_fleet
}

/// With those on named selectivities, which belong to no one fleet.
fn stock_outline(used: Option<StockUse>, now: &InForce) -> Vec<Decision> {
    let mut decisions = Vec::from_iter(used.map(|used| taken("with its fleets, from", used)));
    decisions.extend(sets_on(now, Holder::Stock));

    for rule in &now.sets {
        if let (Act::Set(change), Action::Set { path, value }) = (&rule.act, &rule.written.action)
            && change.is_of_a_selectivity()
        {
            let words = format!("{} = {}", path_words(path), brief(value));
            decisions.push(decided(rule, words));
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

    (standing.into_iter())
        .map(|(rule, _)| decided(rule, role(rule, false)))
        .collect()
}

/// What a rule does to one of its fleets.
fn role(rule: &Rule, is_joint: bool) -> String {
    let jointly = |fleets: &Expression| match is_joint {
        true => format!(", as part of {}", brief(fleets)),
        false => String::new(),
    };

    match &rule.written.action {
        Action::Scale { .. } => "scaled".into(),
        Action::Fix { at: None, .. } => "fixed at its declared F".into(),
        Action::Fix { fleets, .. } => format!("fixed {}{}", total_words(rule), jointly(fleets)),
        Action::Link { .. } => format!("linked {}", link_words(rule)),
        Action::Cap { fleets, .. } => format!("capped {}{}", total_words(rule), jointly(fleets)),
        Action::Set { path, value } => {
            let within = path.get(1..).unwrap_or_default();
            format!("{} = {}", path_words(within), brief(value))
        }
        Action::Allocate { quantity, .. } => format!("takes a share of {}", quantity.key),
    }
}

fn sentence(rule: &Rule) -> String {
    let action = match &rule.written.action {
        Action::Scale { fleets } => format!("Scale {}", brief(fleets)),
        Action::Fix { fleets, at: None } => format!("Keep {} at the declared F", brief(fleets)),
        Action::Fix { fleets, .. } => format!("Fix {} {}", brief(fleets), total_words(rule)),
        Action::Link { followers, .. } => format!("Link {} {}", brief(followers), link_words(rule)),
        Action::Allocate { quantity, shares } => {
            let shares: Vec<String> = (shares.iter())
                .map(|(key, value)| format!("{} to {}", brief(value), brief(key)))
                .collect();
            format!("Allocate {}: {}", quantity.key, joined(&shares, "and"))
        }
        Action::Cap { fleets, .. } => format!("Cap {} {}", brief(fleets), total_words(rule)),
        Action::Set { path, value } => format!("Set {} to {}", path_words(path), brief(value)),
    };

    action + &years_words(rule.written.years.as_ref())
}

/// "at landings = 100 t"
fn total_words(rule: &Rule) -> String {
    match &rule.act {
        Act::Fix(_, Some((quantity, value))) | Act::Cap(_, (quantity, value)) => {
            format!("at {} = {}", quantity.name(), brief(value))
        }
        _ => String::new(),
    }
}

/// "to com, with elasticity 0.5"
fn link_words(rule: &Rule) -> String {
    let Action::Link {
        leaders,
        elasticity,
        ..
    } = &rule.written.action
    else {
        return String::new();
    };

    match elasticity {
        Some(value) => format!("to {}, with elasticity {}", brief(leaders), brief(value)),
        None => format!("to {}", brief(leaders)),
    }
}
