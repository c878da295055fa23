//! The present scenario's regimes: through the years of a projection, or for an equilibrium.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::allocation::share_values;
use super::links::link;
use super::plan::{Plan, Rules};
use super::regime::{regime, total_value};
use super::rule::{Act, Rule};
use crate::compile::Compiler;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::reporter::{Checked, each, warning};
use crate::compile::value::{Needs, Scalar, Unit};
use crate::compile::warnings::Doubt;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Regime, Timeline};

/// A rule that starts this long after `start_year` is taken for a slip of the pen.
const FAR_FUTURE: i32 = 1_000;

impl<'a> Compiler<'a> {
    pub fn timeline(&mut self, years: &RangeInclusive<i32>, rules: Rules) -> Checked<Timeline> {
        self.memoized(
            |compiler| &mut compiler.scenario_cache.timelines,
            (years.clone(), rules),
            |compiler| {
                let plan = compiler.plan()?;
                compiler.warnings().doubt_rules_outside(&plan, years);

                let timeline = Timeline(compiler.regimes(&plan, years, rules)?.into());

                for (own, regime) in timeline.periods(*years.end()) {
                    for quota in regime.quotas.iter().chain(&regime.caps) {
                        let value = Scalar::new(quota.value.clone(), Unit::NONE, Needs::SAME_YEAR);
                        compiler.check_same_years(&value, &own, quota.span)?;
                    }
                }

                compiler.budget.hold_bytes(size_of_val(&timeline.0[..]));
                Ok(timeline)
            },
        )
    }

    /// For the line at `span`, which asks for the standing rules.
    ///
    /// Lasting rules may conflict in years in which temporary ones keep them apart. Such a file is
    /// still to run.
    pub fn standing_timeline(
        &mut self,
        years: &RangeInclusive<i32>,
        span: Span,
    ) -> Checked<Timeline> {
        let in_force = self.timeline(years, Rules::InForce)?;

        if !self
            .plan()?
            .rules
            .iter()
            .any(|rule| rule.is_temporary() && !matches!(rule.act, Act::Set(_)))
        {
            return Ok(in_force);
        }

        Ok(self.attempt(|compiler| compiler.timeline(years, Rules::Standing)).unwrap_or_else(|| {
            let message = "the lasting rules conflict in some year, so this keeps that year's quotas and closures";
            let help = "`msy explain` lists the rules; they must also hold together without the temporary ones";
            self.warn(warning(Warning::Assumed, message, span, "under the rules in force").help(help));

            in_force
        }))
    }

    /// A new regime starts where a rule starts or ends, and where a setting that was read takes
    /// another value.
    fn regimes(
        &mut self,
        plan: &Plan<'a>,
        years: &RangeInclusive<i32>,
        rules: Rules,
    ) -> Checked<Vec<(i32, Arc<Regime>)>> {
        let (mut regimes, mut next) = (Vec::new(), Some(*years.start()));
        while let Some(year) = next.filter(|year| years.contains(year) && !self.is_stopped()) {
            let (regime, mut reads) = self.observed(&[(Slot::YEAR, year)], |compiler| {
                regime(compiler, plan, rules)
            });
            reads.note_change(plan.boundaries.get(plan.period(year)).copied());
            reads.note_change((reads.each_year && *years.end() != AFTER).then_some(year + 1));
            regimes.push(regime.map(|regime| (year, regime)));
            next = reads.next_change;
        }
        self.spend(regimes.len(), Default::default())
            .and(each(regimes))
    }

    /// Under the rules that never end: those that have begun by the year that is bound, or else all
    /// of them.
    pub fn lasting_regime(&mut self) -> Checked<Arc<Regime>> {
        let plan = self.plan()?;

        if self.bindings.peek(Slot::YEAR) != UNBOUND {
            // Whoever names a year has chosen which rules are to count.
            self.warnings()
                .doubt_rules_outside(&plan, &(BEFORE..=AFTER));
            return regime(self, &plan, Rules::Lasting);
        }

        self.warnings().doubt_rules_outside(&plan, &(AFTER..=AFTER));
        self.warnings().check_lasting_changes(&plan);
        self.with(&[(Slot::YEAR, AFTER)], |compiler| {
            regime(compiler, &plan, Rules::Lasting)
        })
    }

    /// Under the rules without years.
    pub fn undated_regime(&mut self) -> Checked<Arc<Regime>> {
        let plan = self.plan()?;
        self.with(&[(Slot::YEAR, BEFORE)], |compiler| {
            regime(compiler, &plan, Rules::Lasting)
        })
    }

    /// Checks the present scenario in every year from the stock's start, whether or not a request
    /// goes there.
    pub fn check_scenario(&mut self) -> Checked<()> {
        let (rules, plan) = (self.check_rules(), self.plan()?);
        let first = self.start_year().unwrap_or_default().unwrap_or(BEFORE);
        let regimes = self.regimes(&plan, &(first..=AFTER), Rules::InForce);
        self.declared_start()
            .and(self.undated_stock(|stock| stock.history()))
            .and(regimes)
            .and(rules)
    }

    /// The present scenario's own rules, each by itself.
    pub fn check_rules(&mut self) -> Checked<()> {
        let start_year = self.start_year().unwrap_or_default();
        let own = self.declared.scenarios[self.bindings.peek(Slot::SCENARIO) as usize]
            .rules
            .clone();
        each(own.map(|index| {
            Rule::read(self, index).and_then(|rule| self.check_rule(&rule, start_year))
        }))
        .map(drop)
    }

    /// Looks at its values even where later rules leave it no effect.
    fn check_rule(&mut self, rule: &Rule<'a>, start_year: Option<i32>) -> Checked<()> {
        let (first, last) = (*rule.years.start(), *rule.years.end());
        if let Some(start) = start_year.filter(|&start| last < start || first > start + FAR_FUTURE)
        {
            let when = if last < start {
                "ends before"
            } else {
                "starts long after"
            };
            let warning = warning(
                Warning::NoEffect,
                format!("this rule {when} the stock's start in {start}"),
                rule.span,
                "",
            );
            self.warn(warning.help("check its years"));
            self.warnings().clear_doubt(rule.span, Doubt::NotReached);
        }
        let sets_recruits = matches!(&rule.act, Act::Set(change) if ["given_recruits", "recruit_multiplier"].contains(&change.setting));
        if sets_recruits && start_year == Some(last) {
            let warning = warning(
                Warning::NoEffect,
                format!("the recruits of {last} are among the stock's starting `numbers`"),
                rule.span,
                "has no effect",
            );
            self.warn(warning.help("change the first of the `numbers`, or name a later year"));
        }
        self.with(&[(Slot::YEAR, first)], |compiler| match &rule.act {
            Act::Fix(fleets, Some(total)) | Act::Cap(fleets, total) => {
                total_value(compiler, rule, *total, fleets, false).map(drop)
            }
            Act::Link { followers, .. } => link(compiler, rule, followers.clone()).map(drop),
            Act::Allocate(_, shares) => share_values(compiler, rule, shares).map(drop),
            Act::Set(change) => compiler
                .stock(&[])
                .setting_value(change.setting, change.value)
                .map(drop),
            Act::Scale(_) | Act::Fix(_, None) => Ok(()),
        })
    }
}
