//! A scenario's rules in order, and which of them decide in a year.

use std::rc::Rc;

use super::in_force::InForce;
use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::declare::Declarations;
use crate::compile::reporter::{Checked, warning};
use crate::compile::stock::{Change, other_stock};
use crate::diagnostic::Warning;
use crate::ir::Quantity;

pub struct Plan<'a> {
    declared: &'a Declarations<'a>,
    /// What `use stock` puts in place of ours.
    other_stock: Option<Change<'a>>,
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

impl<'a> Plan<'a> {
    pub fn period(&self, year: i32) -> usize {
        self.boundaries
            .partition_point(|&boundary| boundary <= year)
    }

    pub fn in_force(&self, year: i32) -> InForce<'_, 'a> {
        self.deciding(year, |_, _| true)
    }

    /// The rules without an end that have begun by this year.
    pub fn lasting(&self, year: i32) -> InForce<'_, 'a> {
        self.deciding(year, |rule, _| !rule.is_temporary())
    }

    /// Those in force, less what temporary rules say of directed fleets.
    pub fn standing(&self, year: i32) -> InForce<'_, 'a> {
        let in_force = self.in_force(year);

        self.deciding(year, |rule, fleet| match &rule.act {
            _ if !rule.is_temporary() => true,
            Act::Set(_) => true,
            // A joint catch or cap says nothing of the discard fleets alone.
            Act::Fix(_, Some((Quantity::Catch(_), _)))
                if self.any_is_directed(&in_force.governed_by(rule)) =>
            {
                false
            }
            Act::Cap(capped, _) => !self.any_is_directed(capped),
            Act::Allocate(_, shares) => !shares.iter().any(|own| self.any_is_directed(&own.fleets)),
            _ => !self.any_is_directed(fleet.as_slice()),
        })
    }

    fn any_is_directed(&self, fleets: &[usize]) -> bool {
        fleets.iter().any(|&fleet| self.declared.is_directed(fleet))
    }

    /// `counts` is asked of each of the year's rules, and then of each fleet that one governs.
    fn deciding(
        &self,
        year: i32,
        counts: impl Fn(&Rule, Option<usize>) -> bool,
    ) -> InForce<'_, 'a> {
        let mut now = InForce::new(self.declared, self.other_stock.as_ref());

        for rule in &self.rules {
            if rule.years.contains(&year) && counts(rule, None) {
                now.add(rule, |fleet| counts(rule, Some(fleet)));
            }
        }

        now
    }
}

impl<'a> Compiler<'a> {
    /// Of the present scenario.
    pub fn plan(&mut self) -> Checked<Rc<Plan<'a>>> {
        self.memoized(
            |compiler| &mut compiler.scenario_cache.plans,
            (),
            |compiler| compiler.with(&[(Slot::YEAR, UNBOUND)], new_plan),
        )
    }

    /// The present scenario's `use stock`, and its `set` rules without years.
    pub fn undated_changes(&mut self) -> Vec<Change<'a>> {
        self.plan()
            .map(|plan| plan.in_force(BEFORE).changes())
            .unwrap_or_default()
    }
}

fn new_plan<'a>(compiler: &mut Compiler<'a>) -> Checked<Rc<Plan<'a>>> {
    let declared = compiler.declared;
    let scenario = compiler.bindings.read(Slot::SCENARIO) as usize;
    let lineage: Vec<_> = (declared.lineage(scenario))
        .map(|index| &declared.scenarios[index])
        .collect();

    let written: Vec<usize> = (lineage.iter().rev())
        .flat_map(|scenario| scenario.rules.clone())
        .collect();
    compiler.budget.hold_bytes(16 * written.len());
    compiler.spend(written.len(), lineage[0].name.span)?;

    let rules: Vec<_> = (written.iter())
        .filter_map(|&index| Rule::read(compiler, index).ok())
        .collect();
    warn_of_overrides(compiler, &rules)?;

    let used = declared.stock_used_by(scenario);
    let stock = used.map(|used| other_stock(compiler, used)).transpose();
    let is_damaged = stock.is_err() || lineage.iter().any(|own| own.damaged);

    let plan = Plan {
        declared,
        other_stock: stock.unwrap_or_default(),
        boundaries: boundaries(&rules),
        is_whole: rules.len() == written.len() && !is_damaged,
        rules,
    };
    if plan.is_whole {
        let own_rules = lineage[0].rules.len();
        compiler.warnings().check_plan(&plan, own_rules);
    }

    Ok(Rc::new(plan))
}

fn boundaries(rules: &[Rc<Rule>]) -> Vec<i32> {
    let mut boundaries: Vec<i32> = (rules.iter())
        .flat_map(|rule| [*rule.years.start(), rule.years.end().saturating_add(1)])
        .filter(|&year| year != BEFORE && year != AFTER)
        .collect();

    boundaries.sort_unstable();
    boundaries.dedup();
    boundaries
}

fn warn_of_overrides(compiler: &mut Compiler, rules: &[Rc<Rule>]) -> Checked<()> {
    let mut dated: Vec<&Rule> = Vec::new();

    for rule in rules {
        if rule.is_dated() {
            dated.push(rule);
            continue;
        }

        compiler.spend(dated.len(), rule.span)?;
        if let Some(earlier) = dated.iter().find(|earlier| rule.overrides(earlier)) {
            let message = "this rule has no years, so it overrides one that has";
            let help = "give it years, such as `from 2019`, or put it before the rule with years";

            let warning = warning(
                Warning::Overridden,
                message,
                rule.span,
                "holds in every year",
            );
            compiler.warn(warning.at(earlier.span, "overridden").help(help));
        }
    }

    Ok(())
}
