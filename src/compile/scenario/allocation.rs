//! When an allocation holds, when it rests, and what it conflicts with.

use super::in_force::InForce;
use super::rule::{Act, Rule, Share};
use crate::compile::Compiler;
use crate::compile::declare::Declarations;
use crate::compile::expression::Wanted;
use crate::compile::reporter::{Checked, each, error};
use crate::compile::words::brief;
use crate::diagnostic::Diagnostic;
use crate::ir::{Allocation, Domain, Quantity};
use crate::model::Fishery;

/// None where there is none, or it rests.
pub(super) fn allocation<'a>(
    compiler: &mut Compiler<'a>,
    now: &InForce<'_, 'a>,
    fishery: Option<&Fishery>,
) -> Checked<Option<Allocation>> {
    let Some(rule) = now.allocation else {
        return Ok(None);
    };
    let Act::Allocate(quantity, written) = &rule.act else {
        return Ok(None);
    };

    let holds = compiler.declared.allocation_holds(now, rule, written);
    let holds = holds.or_else(|conflict| compiler.fail(conflict));
    let values = share_values(compiler, rule, written)?;
    if !holds? {
        return Ok(None);
    }

    let mut shares = Vec::new();
    for (share, value) in written.iter().zip(values) {
        let fleets = now.open(&share.fleets);

        if value > 0.0 && fishery.is_some_and(|own| !can_take(own, share, &fleets, *quantity)) {
            return compiler.fail_here(cannot_take(share, *quantity));
        }
        if !fleets.is_empty() {
            shares.push((fleets, value));
        }
    }

    Ok(Some(Allocation {
        quantity: *quantity,
        shares,
        span: rule.span,
    }))
}

pub(super) fn share_values<'a>(
    compiler: &mut Compiler<'a>,
    rule: &Rule,
    shares: &[Share<'a>],
) -> Checked<Vec<f64>> {
    let values = each(shares.iter().map(|share| {
        let value = compiler.evaluate(share.value)?;
        compiler.number(&value, Wanted::plain("a share", Domain::Share))
    }))?;

    let span = match shares.first().zip(shares.last()) {
        Some((first, last)) => first.key.span.to(last.value.span),
        None => rule.span,
    };
    compiler.whole_shares(values, span)
}

/// Fleets with no declared F take none, unless that is so of them all.
fn can_take(fishery: &Fishery, share: &Share, open: &[usize], quantity: Quantity) -> bool {
    let take_equal_f = fishery.declared_f(&share.fleets) == 0.0;

    (open.iter().map(|&fleet| &fishery.fleets[fleet]))
        .filter(|fleet| take_equal_f || fleet.declared_f > 0.0)
        .any(|fleet| match quantity {
            Quantity::Catch(catch) => fleet.gear.can_take(catch),
            _ => true,
        })
}

fn cannot_take(share: &Share, quantity: Quantity) -> Diagnostic {
    let (group, quantity) = (brief(share.key), quantity.name());
    let message = format!("`{group}` has a share of `{quantity}`, but can take none");

    error(message, share.key.span, "")
        .help("give it 0%, leave it out, or allocate a catch that it has, such as `dead_catch`")
}

impl Declarations<'_> {
    /// False where it rests.
    pub fn allocation_holds(
        &self,
        now: &InForce,
        rule: &Rule,
        shares: &[Share],
    ) -> Result<bool, Diagnostic> {
        let mut named: Vec<usize> = shares.iter().flat_map(|own| own.fleets.to_vec()).collect();
        named.sort_unstable();
        let fleets = now.open(&named);

        if !self.divides_a_total(now, rule, &fleets)? {
            let (scaled, others): (Vec<usize>, Vec<usize>) =
                fleets.iter().partition(|&&fleet| now.is_scaled(fleet));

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
                let name = self.fleet_name(fleet);
                let message = format!("`{name}` has both a share and a cap, which conflict");

                return Err(error(message, rule.span, "gives it a share")
                    .at(cap.span, "caps it")
                    .help(
                        "a capped fleet could not take its share; give the two rules different \
                         years",
                    ));
            }
        }

        Ok(true)
    }

    /// Whether `fleets` are exactly those of one `fix … at`.
    fn divides_a_total(
        &self,
        now: &InForce,
        allocation: &Rule,
        fleets: &[usize],
    ) -> Result<bool, Diagnostic> {
        for (rule, governed) in now.governing() {
            if !matches!(rule.act, Act::Fix(_, Some(_))) {
                continue;
            }
            if governed == fleets {
                return Ok(true);
            }

            if *now.open(&now.counted_by(rule)) == *fleets
                && let Some(&fleet) = fleets.iter().find(|fleet| !governed.contains(fleet))
                && let Some(seasonal) = now.governors[fleet]
            {
                let name = self.name_with_season(fleet);
                let message = format!("`{name}` has both a share and a rule of its own");

                return Err(error(message, allocation.span, "gives it a share")
                    .at(seasonal.span, "decides for that season")
                    .help(SEASON_IN_A_SHARE));
            }
        }

        Ok(false)
    }

    fn partly_scaled(&self, now: &InForce, rule: &Rule, scaled: usize, other: usize) -> Diagnostic {
        let (scaled, name) = (self.name_with_season(scaled), self.name_with_season(other));
        let message = "only some of the fleets of this allocation are scaled";
        let error = error(
            message,
            rule.span,
            format!("`{scaled}` is, `{name}` is not"),
        );

        let error = match now.governors[other] {
            Some(governor) => error.at(governor.span, format!("this decides for `{name}`")),
            None => error.at(
                self.fleet_block(other).name().span,
                "a discard fleet is fixed unless a rule scales it",
            ),
        };

        error.help(match now.is_seasonal(other) {
            true => SEASON_IN_A_SHARE,
            false => {
                "scale them all, fix their joint total with one `fix … at`, or give the rules \
                 different years"
            }
        })
    }
}

const SEASON_IN_A_SHARE: &str = "within an allocation a season can be closed, with `at f = 0`, or \
                                 have a share of its own, as in `trawl.spring = 10%`";
