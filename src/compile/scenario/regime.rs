//! The rules in force in one period, as the evaluator takes them.

use std::sync::Arc;

use super::allocation::allocation;
use super::in_force::InForce;
use super::links;
use super::plan::{Plan, Rules};
use super::rule::{Act, Rule, Total};
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::value::Needs;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Fleets, Formula, Link, Operator, Quantity, Quota, Regime};
use crate::model::{Fate, Fishery};

/// In the year that is bound. The totals of lasting rules are those of that year alone.
pub fn regime<'a>(
    compiler: &mut Compiler<'a>,
    plan: &Plan<'a>,
    rules: Rules,
) -> Checked<Arc<Regime>> {
    let year = compiler.bindings.peek(Slot::YEAR);

    compiler.memoized(
        |compiler| &mut compiler.scenario_cache.regimes,
        (plan.period(year), rules),
        |compiler| {
            // The key means a period of this very plan, so the result depends on all that it does.
            compiler.plan()?;
            new_regime(compiler, plan, rules, year).map(Arc::new)
        },
    )
}

fn new_regime<'a>(
    compiler: &mut Compiler<'a>,
    plan: &Plan<'a>,
    rules: Rules,
    year: i32,
) -> Checked<Regime> {
    let fleets = compiler.declared.fleet_seasons();
    let span = plan.rules.first().map(|rule| rule.span);
    compiler.budget.hold_bytes(256 + 32 * fleets);
    compiler.spend(plan.rules.len() + fleets, span.unwrap_or_default())?;
    if !plan.is_whole {
        return Err(Reported);
    }

    let now = match rules {
        Rules::InForce => plan.in_force(year),
        Rules::Standing => plan.standing(year),
        Rules::Lasting => plan.lasting(year),
    };

    let mut builder = RegimeBuilder {
        compiler,
        now: &now,
        is_equilibrium: rules == Rules::Lasting,
    };
    let mut regime = builder.build()?;

    if rules == Rules::InForce && leaves_only_idle_fleets(&regime, &now, plan, year) {
        regime.scaled = Fleets::default();
    }

    match rules {
        Rules::Standing => keep_own_f(&mut regime, plan, year),
        _ => compiler.check_regime(&now, &regime),
    }

    Ok(regime)
}

/// Whether temporary rules have taken every fleet that has a declared F. The others fish in no
/// other year, so what is held must not open them in this one, unless a rule of these years asks
/// it.
fn leaves_only_idle_fleets(regime: &Regime, now: &InForce, plan: &Plan, year: i32) -> bool {
    let (scaled, fishery) = (&regime.scaled, &regime.fishery);
    if scaled.is_empty() || fishery.declared_f(scaled) > 0.0 || regime.allocation.is_some() {
        return false;
    }

    let is_asked_to = |&fleet: &usize| {
        now.is_seasonal(fleet) || now.governors[fleet].is_some_and(Rule::is_temporary)
    };
    let standing = plan.standing(year);
    let fishes_otherwise =
        |fleet| standing.is_scaled(fleet) && fishery.fleets[fleet].declared_f > 0.0;

    !scaled.iter().any(is_asked_to) && (0..fishery.fleets.len()).any(fishes_otherwise)
}

struct RegimeBuilder<'b, 'a> {
    compiler: &'b mut Compiler<'a>,
    now: &'b InForce<'b, 'a>,
    is_equilibrium: bool,
}

impl<'a> RegimeBuilder<'_, 'a> {
    /// Every rule is worked out before any error is passed on, so that all are checked.
    fn build(&mut self) -> Checked<Regime> {
        let (now, changes) = (self.now, self.now.changes());
        let fishery = match self.is_equilibrium {
            true => self.compiler.stock(&changes).fishery(),
            false => self.compiler.stock(&changes).fishery_in_a_year(),
        };

        let (mut quotas, mut links) = (Vec::new(), Vec::new());
        for (rule, fleets) in now.governing() {
            match rule.act {
                Act::Fix(_, Some(total)) => {
                    quotas.push(self.quota(rule, total, fleets.into(), now.counted_by(rule)));
                }
                Act::Link { .. } => links.push(links::link(self.compiler, rule, fleets.into())),
                _ => {}
            }
        }

        let caps = each(now.caps.iter().filter_map(|rule| self.cap(rule)));
        let links = each(links).and_then(|links| links::in_order(self.compiler, links));
        let allocation = allocation(self.compiler, now, fishery.as_deref().ok());

        let (fishery, links) = (fishery?, links?);
        each((links.iter()).map(|link| links::check_leaders(self.compiler, link, &fishery)))?;

        let scaled: Vec<usize> = (0..fishery.fleets.len())
            .filter(|&fleet| now.is_scaled(fleet))
            .collect();
        let quotas = self.with_a_season_to_fish(each(quotas)?, &fishery);
        self.warn_of_links_across_seasons(&links);

        Ok(Regime {
            scaled: self.without_off_seasons(&scaled, &fishery),
            fishery,
            quotas,
            links,
            allocation: allocation?,
            caps: caps?,
        })
    }

    /// Fleets with no declared F take equal F. That must not send a fleet whose own seasons are
    /// closed into those in which it does not fish.
    fn without_off_seasons(&self, fleets: &[usize], fishery: &Fishery) -> Fleets {
        if fishery.declared_f(fleets) > 0.0 {
            return fleets.into();
        }

        let declared = self.compiler.declared;
        let never_fishes = |fleet| {
            let mut seasons = declared.all_seasons_of(fleet);
            seasons.all(|own| fishery.fleets[own].declared_f == 0.0)
        };

        (fleets.iter().copied())
            .filter(|&fleet| self.now.is_seasonal(fleet) || never_fishes(fleet))
            .collect()
    }

    /// Warns of the other quotas.
    fn with_a_season_to_fish(&mut self, mut quotas: Vec<Quota>, fishery: &Fishery) -> Vec<Quota> {
        let mut idle: Vec<Span> = self.now.shut_out().iter().map(|rule| rule.span).collect();

        for quota in &mut quotas {
            let fleets = self.without_off_seasons(&quota.fleets, fishery);

            if !fleets.is_empty() || quota.value.constant() != Some(0.0) {
                idle.extend(fleets.is_empty().then_some(quota.span));
                quota.fleets = fleets;
            }
        }

        for span in idle {
            let message = "other rules decide every season in which these fleets fish";
            let help = "a rule that names a season wins; check the years of those rules";
            let warning = warning(Warning::Overridden, message, span, "is not taken");
            self.compiler.warn(warning.help(help));
        }

        quotas.retain(|quota| !quota.fleets.is_empty());
        quotas
    }

    /// Where a rule sets one season of the leaders apart, an analyst may expect it of the
    /// followers.
    fn warn_of_links_across_seasons(&mut self, links: &[Link]) {
        let declared = self.compiler.declared;

        for link in links {
            let mut seasons = link.leaders.iter().map(|&fleet| declared.season_of(fleet));
            let first = seasons.next();
            let spans_seasons = seasons.any(|season| Some(season) != first);

            if spans_seasons && link.leaders.iter().any(|&own| self.now.is_seasonal(own)) {
                let message = "in every season this follows its leaders' effort over all seasons";
                let help = "a season of theirs has a rule of its own; to follow that, link each \
                            season, as in `link bycatch.spring to trawl.spring`";
                let warning = warning(Warning::Assumed, message, link.span, "");
                self.compiler.warn(warning.help(help));
            }
        }
    }

    /// None where it has no fleets.
    fn cap(&mut self, rule: &Rule<'a>) -> Option<Checked<Quota>> {
        let Act::Cap(capped, total) = &rule.act else {
            return None;
        };

        let moved = Some(self.now.moved_by_cap(capped)).filter(|moved| !moved.is_empty())?;
        self.warn_of_a_mixed_cap(rule, &moved);

        Some(self.quota(rule, *total, moved, capped.clone()))
    }

    fn quota(
        &mut self,
        rule: &Rule,
        total: Total<'a>,
        fleets: Fleets,
        counted: Fleets,
    ) -> Checked<Quota> {
        let quantity = total.0;
        let value = total_value(self.compiler, rule, total, &fleets, self.is_equilibrium)?;

        let sets_a_season_apart =
            |fleet: &usize| self.now.is_seasonal(*fleet) && !fleets.contains(fleet);
        if let (Act::Fix(named, _), Quantity::Effort) = (&rule.act, quantity)
            && named.iter().any(sets_a_season_apart)
        {
            self.compiler
                .warnings()
                .check_effort_of_other_seasons(&value, rule.span);
        }

        Ok(Quota {
            counted,
            fleets,
            quantity,
            value,
            span: rule.span,
        })
    }

    /// A cap that binds puts its fleets in their declared proportions, which can raise one that
    /// another rule holds down.
    fn warn_of_a_mixed_cap(&mut self, cap: &Rule, fleets: &[usize]) {
        let (now, declared) = (self.now, self.compiler.declared);
        let behaviour = |fleet: usize| match now.governors[fleet] {
            Some(rule) if matches!(rule.act, Act::Fix(_, Some(_)) | Act::Link { .. }) => {
                (false, Some(rule.span))
            }
            _ => (now.is_scaled(fleet), None),
        };

        let first = fleets[0];
        let Some(&other) = fleets
            .iter()
            .find(|&&own| behaviour(own) != behaviour(first))
        else {
            return;
        };

        let (first, other) = (
            declared.name_with_season(first),
            declared.name_with_season(other),
        );
        let message = format!("this caps `{first}` and `{other}`, which follow different rules");
        self.compiler
            .warn(warning(Warning::MixedEffort, message, cap.span, "").help(
            "where the cap binds it replaces those rules, and all its fleets take one effort, even \
             a closed one; to leave the others as they are, cap only the scaled fleets",
        ));
    }
}

/// The value of a `fix … at` or a `cap` on `fleets`.
pub(super) fn total_value<'a>(
    compiler: &mut Compiler<'a>,
    rule: &Rule,
    (quantity, written): Total<'a>,
    fleets: &[usize],
    is_equilibrium: bool,
) -> Checked<Formula> {
    let name = format!("`{}`", quantity.name());
    let wanted = Wanted::amount(&name, compiler.quantity_unit(quantity, rule.span)?);
    let (year, allowed, place): (&[_], _, _) = match is_equilibrium {
        true => (&[], Needs::RESULT, "a rule in an equilibrium"),
        false => (
            &[(Slot::YEAR, UNBOUND)],
            Needs::OF_A_RULE | Needs::AT,
            "a rule",
        ),
    };

    let words = compiler.loaded.sources.text(rule.span);
    let value = compiler.with(year, |compiler| {
        compiler.enter(words, rule.span, |compiler| {
            let value = compiler.evaluate(written)?;
            compiler.permitted(&value, place, allowed)?;

            let total = compiler.demand(&value, wanted, allowed)?;
            compiler
                .warnings()
                .check_value_for(quantity, &total, value.span);
            Ok(total.formula)
        })
    })?;

    if matches!(rule.act, Act::Fix(..)) && value.constant() != Some(0.0) {
        check_can_land(compiler, quantity, fleets, rule.span)?;
    }
    Ok(value)
}

fn check_can_land(
    compiler: &mut Compiler,
    asked: Quantity,
    fleets: &[usize],
    span: Span,
) -> Checked<()> {
    let asks_for_landings = matches!(asked, Quantity::Catch(catch) if catch.fate == Fate::Landed);
    let is_directed = |&fleet: &usize| compiler.declared.is_directed(fleet);

    if !asks_for_landings || fleets.is_empty() || fleets.iter().any(is_directed) {
        return Ok(());
    }

    let message = "this asks for landings from discard fleets, which land nothing";
    let help = "fix their `dead_discards`, `effort` or `f`";
    compiler.fail(error(message, span, "").help(help))
}

/// Where a temporary total F is on fleets of both kinds, the discard fleets keep the part of it
/// that was theirs.
fn keep_own_f(standing: &mut Regime, plan: &Plan, year: i32) {
    let fishery = &standing.fishery;
    let in_force = plan.in_force(year);

    for quota in &mut standing.quotas {
        let rule = plan.rules.iter().find(|rule| rule.span == quota.span);
        let Some(rule) = rule.filter(|rule| rule.is_temporary() && quota.quantity == Quantity::F)
        else {
            continue;
        };

        let all = in_force.governed_by(rule);
        let share = match fishery.declared_f(&all) {
            0.0 => quota.fleets.len() as f64 / all.len() as f64,
            total => fishery.declared_f(&quota.fleets) / total,
        };

        let (whole, share) = (quota.value.clone(), Formula::Constant(share));
        quota.value = Formula::binary(Operator::Multiply, whole, share);
    }
}
