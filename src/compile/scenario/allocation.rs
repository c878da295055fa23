//! When an allocation holds, when it rests, and what it conflicts with.

use super::plan::InForce;
use super::rule::{Act, Rule, Share};
use crate::compile::Compiler;
use crate::compile::declare::Declarations;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::words::brief;
use crate::diagnostic::Diagnostic;
use crate::ir::{Allocation, Domain, Quantity};
use crate::model::Fishery;

impl<'a> Compiler<'a> {
    /// None where there is none, or it rests.
    pub(super) fn allocation(&mut self, now: &InForce<'_, 'a>) -> Checked<Option<Allocation>> {
        let Some(
            rule @ Rule {
                act: Act::Allocate(quantity, shares),
                ..
            },
        ) = now.allocation
        else {
            return Ok(None);
        };
        let holds = self
            .declared
            .allocation_holds(now, rule, shares)
            .or_else(|conflict| self.fail(conflict));
        let values = self.shares(rule, shares)?;
        let shares = shares.iter().map(|share| share.fleets.clone()).zip(values);
        let shares = shares
            .filter(|(fleets, share)| !fleets.is_empty() || *share > 0.0)
            .collect();
        Ok(holds?.then_some(Allocation {
            quantity: *quantity,
            shares,
            span: rule.span,
        }))
    }

    pub(super) fn shares(&mut self, rule: &Rule, shares: &[Share<'a>]) -> Checked<Vec<f64>> {
        let values = each(shares.iter().map(|share| {
            let value = self.evaluate(share.value)?;
            self.number(&value, Wanted::plain("a share", Domain::Share))
        }))?;
        let ends = shares.first().zip(shares.last());
        self.whole_shares(
            values,
            ends.map_or(rule.span, |(first, last)| {
                first.key.span.to(last.value.span)
            }),
        )
    }

    pub(super) fn check_shares_can_be_taken(
        &mut self,
        now: &InForce,
        allocation: Option<&Allocation>,
        fishery: &Fishery,
    ) -> Checked<()> {
        let (
            Some(allocation),
            Some(Rule {
                act: Act::Allocate(_, written),
                ..
            }),
        ) = (allocation, now.allocation)
        else {
            return Ok(());
        };
        let catches = |fleet: usize| match allocation.quantity {
            Quantity::Catch(catch) => fishery.fleets[fleet]
                .gear
                .per_f(catch)
                .iter()
                .any(|&rate| rate > 0.0),
            _ => true,
        };
        for (fleets, _) in allocation.shares.iter().filter(|&&(_, share)| share > 0.0) {
            let fishes = |fleet: usize| fishery.fleets[fleet].declared_f > 0.0;
            let take_equal_f = !fleets.iter().copied().any(fishes);
            if let Some(share) = written.iter().find(|share| share.fleets == *fleets)
                && !fleets
                    .iter()
                    .any(|&fleet| catches(fleet) && (take_equal_f || fishes(fleet)))
            {
                let message = format!(
                    "`{}` has a share of `{}`, but can take none",
                    brief(share.key),
                    allocation.quantity.name()
                );
                let help = "give it 0%, leave it out, or allocate a catch that it has, such as `dead_catch`";
                return self.fail_here(error(message, share.key.span, "").help(help));
            }
        }
        Ok(())
    }
}

impl Declarations<'_> {
    /// False where it rests.
    pub fn allocation_holds(
        &self,
        now: &InForce,
        rule: &Rule,
        shares: &[Share],
    ) -> Result<bool, Diagnostic> {
        let mut fleets: Vec<_> = shares
            .iter()
            .flat_map(|share| share.fleets.iter().copied())
            .collect();
        fleets.sort_unstable();
        let is_their_total = |(rule, governed): &(&Rule, Vec<usize>)| {
            matches!(rule.act, Act::Fix(_, Some(_))) && *governed == fleets
        };
        if !now.governing().iter().any(is_their_total) {
            let (scaled, others): (Vec<usize>, Vec<usize>) = fleets
                .iter()
                .partition(|&&fleet| self.is_scaled(now, fleet));
            match (scaled.first(), others.first()) {
                (None, _) => return Ok(false),
                (Some(&scaled), Some(&other)) => {
                    return Err(self.partly_scaled(now, rule, scaled, other));
                }
                (Some(_), None) => {}
            }
        }
        for cap in &now.caps {
            if let Act::Cap(capped, _) = &cap.act
                && let Some(&fleet) = capped.iter().find(|fleet| fleets.contains(fleet))
            {
                let message = format!(
                    "`{}` has both a share and a cap, which conflict",
                    self.fleet_name(fleet)
                );
                let error = error(message, rule.span, "gives it a share").at(cap.span, "caps it");
                return Err(error.help(
                    "a capped fleet could not take its share; give the two rules different years",
                ));
            }
        }
        Ok(true)
    }

    fn partly_scaled(&self, now: &InForce, rule: &Rule, scaled: usize, other: usize) -> Diagnostic {
        let (scaled, name) = (self.fleet_name(scaled), self.fleet_name(other));
        let error = error(
            "only some of the fleets of this allocation are scaled",
            rule.span,
            format!("`{scaled}` is, `{name}` is not"),
        );
        let error = match now.governors[other] {
            Some(governor) => error.at(governor.span, format!("this decides for `{name}`")),
            None => error.at(
                self.fleets[other].name().span,
                "a discard fleet is fixed unless a rule scales it",
            ),
        };
        error.help("scale them all, fix their joint total with one `fix … at`, or give the rules different years")
    }
}
