//! The rules in force in one period, as the evaluator takes them.

use std::sync::Arc;

use super::plan::{InForce, Plan, Rules};
use super::rule::{Act, Rule, Total};
use crate::compile::Compiler;
use crate::compile::bindings::{Slot, UNBOUND};
use crate::compile::declare::Declarations;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, Reported, each, error, warning};
use crate::compile::value::Needs;
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::{Domain, Fleets, Formula, Link, Operator, Quantity, Quota, Regime};
use crate::model::{Fate, Fishery};
use crate::syntax::tree::Expression;

impl<'a> Compiler<'a> {
    /// In the year that is bound. The totals of lasting rules are those of that year alone.
    pub fn regime(&mut self, plan: &Plan<'a>, rules: Rules) -> Checked<Arc<Regime>> {
        let period = plan.period(self.bindings.peek(Slot::YEAR));

        self.memoized(
            |compiler| &mut compiler.scenario_cache.regimes,
            (period, rules),
            |compiler| {
                // The key means a period of this very plan, so the result depends on all that the plan does.
                compiler.plan()?;
                let fleets = compiler.declared.fleets.len();
                compiler.budget.hold_bytes(256 + 32 * fleets);
                compiler.spend(
                    plan.rules.len() + fleets,
                    plan.rules.first().map(|rule| rule.span).unwrap_or_default(),
                )?;

                if plan.is_whole {
                    compiler.chosen_regime(plan, rules)
                } else {
                    Err(Reported)
                }
            },
        )
    }

    fn chosen_regime(&mut self, plan: &Plan<'a>, rules: Rules) -> Checked<Arc<Regime>> {
        let (year, fleets) = (self.bindings.peek(Slot::YEAR), self.declared.fleets.len());

        let now = match rules {
            Rules::InForce => plan.in_force(year, fleets),
            Rules::Standing => plan.standing(year, self.declared),
            Rules::Lasting => plan.lasting(year, fleets),
        };

        let mut regime = self.new_regime(&now, rules == Rules::Lasting)?;

        match rules {
            Rules::Standing => keep_own_f(&mut regime, plan, year),
            _ => self.check_regime(&now, &regime),
        }

        Ok(Arc::new(regime))
    }

    fn new_regime(&mut self, now: &InForce<'_, 'a>, is_equilibrium: bool) -> Checked<Regime> {
        let changes = now.changes();
        let fishery = if is_equilibrium {
            self.fishery(&changes)
        } else {
            self.fishery_in_a_year(&changes)
        };

        let (mut quotas, mut links) = (Vec::new(), Vec::new());
        for (rule, fleets) in now.governing() {
            match &rule.act {
                &Act::Fix(_, Some(total)) => {
                    quotas.push(self.quota(rule, fleets.into(), total, is_equilibrium))
                }
                Act::Link {
                    leaders,
                    elasticity,
                    ..
                } => links.push(self.link(rule, [fleets.into(), leaders.clone()], *elasticity)),
                _ => {}
            }
        }
        let caps = each(now.caps.iter().filter_map(|rule| match &rule.act {
            Act::Cap(fleets, total) if !fleets.is_empty() => {
                self.warn_of_a_mixed_cap(now, rule, fleets);
                Some(self.quota(rule, fleets.clone(), *total, is_equilibrium))
            }
            _ => None,
        }));
        let links = each(links).and_then(|links| self.ordered(links));
        let allocation = self.allocation(now);
        let (fishery, links, allocation) = (fishery?, links?, allocation?);
        let followed = each(links.iter().map(|link| self.check_leaders(link, &fishery)));
        self.check_shares_can_be_taken(now, allocation.as_ref(), &fishery)
            .and(followed)?;
        let scaled = (0..now.governors.len())
            .filter(|&fleet| self.declared.is_scaled(now, fleet))
            .collect();
        Ok(Regime {
            fishery,
            scaled,
            quotas: each(quotas)?,
            links,
            allocation,
            caps: caps?,
        })
    }

    /// A cap that binds puts its fleets in their declared proportions, which can raise one that another rule holds down.
    fn warn_of_a_mixed_cap(&mut self, now: &InForce, cap: &Rule, fleets: &[usize]) {
        let behaviour = |fleet: usize| match now.governors[fleet] {
            Some(rule) if matches!(rule.act, Act::Fix(_, Some(_)) | Act::Link { .. }) => {
                (false, Some(rule.span))
            }
            _ => (self.declared.is_scaled(now, fleet), None),
        };
        if let Some(&other) = fleets
            .iter()
            .find(|&&fleet| behaviour(fleet) != behaviour(fleets[0]))
        {
            let (first, other) = (
                self.declared.fleet_name(fleets[0]),
                self.declared.fleet_name(other),
            );
            let warning = warning(
                Warning::MixedEffort,
                format!("this caps `{first}` and `{other}`, which follow different rules"),
                cap.span,
                "",
            );
            self.warn(warning.help(
                "where the cap binds it replaces those rules, and all its fleets take one effort, even a closed one; \
                 to leave the others as they are, cap only the scaled fleets",
            ));
        }
    }

    pub(super) fn quota(
        &mut self,
        rule: &Rule,
        fleets: Fleets,
        (quantity, value): Total<'a>,
        is_equilibrium: bool,
    ) -> Checked<Quota> {
        let name = format!("`{}`", quantity.name());
        let wanted = Wanted::amount(&name, self.quantity_unit(quantity, rule.span)?);
        let (year, allowed): (&[_], _) = if is_equilibrium {
            (&[], Needs::RESULT)
        } else {
            (&[(Slot::YEAR, UNBOUND)], Needs::OF_A_RULE)
        };
        let evaluate = |compiler: &mut Self| {
            let value = compiler.evaluate(value)?;
            compiler.permitted(
                &value,
                if is_equilibrium {
                    "a rule in an equilibrium"
                } else {
                    "a rule"
                },
                allowed,
            )?;
            compiler.demand(&value, wanted, allowed).inspect(|total| {
                compiler
                    .warnings()
                    .check_value_for(quantity, total, value.span)
            })
        };
        let words = self.loaded.sources.text(rule.span);
        let value = self
            .with(year, |compiler| compiler.enter(words, rule.span, evaluate))?
            .formula;
        let is_asked = matches!(rule.act, Act::Fix(..)) && !matches!(value, Formula::Constant(0.0));
        let lands_nothing =
            !fleets.is_empty() && !fleets.iter().any(|&fleet| self.declared.is_directed(fleet));
        if is_asked
            && lands_nothing
            && matches!(quantity, Quantity::Catch(catch) if catch.fate == Fate::Landed)
        {
            let error = error(
                "this asks for landings from discard fleets, which land nothing",
                rule.span,
                "",
            );
            return self.fail(error.help("fix their `dead_discards`, `effort` or `f`"));
        }
        Ok(Quota {
            fleets,
            quantity,
            value,
            span: rule.span,
        })
    }

    pub(super) fn link(
        &mut self,
        rule: &Rule,
        [followers, leaders]: [Fleets; 2],
        elasticity: Option<&'a Expression>,
    ) -> Checked<Link> {
        let elasticity = elasticity.map_or(Ok(1.0), |elasticity| {
            let value = self.evaluate(elasticity)?;
            self.usual_number(&value, Wanted::plain("`elasticity`", Domain::Any))
        })?;
        Ok(Link {
            followers,
            leaders,
            elasticity,
            span: rule.span,
        })
    }

    fn check_leaders(&mut self, link: &Link, fishery: &Fishery) -> Checked<()> {
        if link
            .leaders
            .iter()
            .any(|&fleet| fishery.fleets[fleet].declared_f > 0.0)
        {
            return Ok(());
        }
        let error = error(
            "this links to fleets that have no declared F, and so no effort to follow",
            link.span,
            "",
        );
        self.fail_here(error.help("effort is F over declared F; give them an `f` above 0"))
    }

    /// Leaders before their followers.
    fn ordered(&mut self, mut waiting: Vec<Link>) -> Checked<Vec<Link>> {
        let (mut ordered, mut is_waiting) = (Vec::new(), vec![false; self.declared.fleets.len()]);
        waiting
            .iter()
            .flat_map(|link| link.followers.iter())
            .for_each(|&fleet| is_waiting[fleet] = true);
        while let Some(next) = waiting
            .iter()
            .position(|link| !link.leaders.iter().any(|&fleet| is_waiting[fleet]))
        {
            let link = waiting.remove(next);
            link.followers
                .iter()
                .for_each(|&fleet| is_waiting[fleet] = false);
            ordered.push(link);
        }
        if waiting.is_empty() {
            Ok(ordered)
        } else {
            self.fail(link_cycle(&waiting))
        }
    }
}

/// Where a temporary total F is on fleets of both kinds, the discard fleets keep the part of it that was theirs.
fn keep_own_f(standing: &mut Regime, plan: &Plan, year: i32) {
    let fishery = &standing.fishery;
    let in_force = plan.in_force(year, fishery.fleets.len());

    for quota in standing
        .quotas
        .iter_mut()
        .filter(|quota| quota.quantity == Quantity::F)
    {
        let Some(rule) = plan
            .rules
            .iter()
            .find(|rule| rule.span == quota.span && rule.is_temporary())
        else {
            continue;
        };
        let all = in_force.governed_by(rule);

        let share = match fishery.declared_f(&all) {
            0.0 => quota.fleets.len() as f64 / all.len() as f64,
            total => fishery.declared_f(&quota.fleets) / total,
        };

        quota.value = Formula::binary(
            Operator::Multiply,
            quota.value.clone(),
            Formula::Constant(share),
        );
    }
}

/// Each of these links waits for another of them, so a walk from any of them comes round.
fn link_cycle(links: &[Link]) -> Diagnostic {
    let awaited = |index: usize| {
        links
            .iter()
            .position(|other| {
                other
                    .followers
                    .iter()
                    .any(|fleet| links[index].leaders.contains(fleet))
            })
            .unwrap_or(index)
    };
    let start = (0..links.len()).fold(0, |index, _| awaited(index));
    let cycle = std::iter::successors(Some(start), |&index| {
        Some(awaited(index)).filter(|&next| next != start)
    });
    let mut spans: Vec<_> = cycle.map(|index| links[index].span).collect();
    spans.sort_unstable();
    let label = if spans.len() == 1 {
        "a fleet is on both sides"
    } else {
        "part of the cycle"
    };
    let error = spans.into_iter().fold(
        Diagnostic::error("fleets are linked in a cycle"),
        |error, span| error.at(span, label),
    );
    error.help("every chain of links must end at fleets that are scaled or fixed")
}

impl Declarations<'_> {
    pub fn is_scaled(&self, now: &InForce, fleet: usize) -> bool {
        now.governors[fleet].map_or(self.is_directed(fleet), |rule| {
            matches!(rule.act, Act::Scale(_))
        })
    }
}
