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
use crate::compile::declare::Steering;
use crate::compile::reporter::{Checked, each, warning};
use crate::compile::stock::StockHistory;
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
            |compiler| compiler.build_timeline(years, rules),
        )
    }

    fn build_timeline(&mut self, years: &RangeInclusive<i32>, rules: Rules) -> Checked<Timeline> {
        let plan = self.plan()?;
        self.warnings().doubt_rules_outside(&plan, years);

        let timeline = Timeline(self.regimes(&plan, years, rules)?.into());

        for (period, regime) in timeline.periods(*years.end()) {
            for quota in regime.quotas_and_caps() {
                let value = Scalar::new(quota.value.clone(), Unit::NONE, Needs::SAME_YEAR);
                self.check_same_years(&value, &period, quota.span)?;
            }
        }

        self.budget.hold_bytes(size_of_val(&timeline.0[..]));
        Ok(timeline)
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

        let plan = self.plan()?;
        let mut temporary = plan.rules.iter().filter(|rule| rule.is_temporary());
        if temporary.all(|rule| matches!(rule.act, Act::Set(_))) {
            return Ok(in_force);
        }

        if let Some(standing) = self.attempt(|compiler| compiler.timeline(years, Rules::Standing)) {
            return Ok(standing);
        }

        let message = "the lasting rules conflict in some year, so this keeps that year's quotas \
                       and closures";
        let help = "`msy explain` lists the rules; they must also hold together without the \
                    temporary ones";
        self.warn(warning(Warning::Assumed, message, span, "under the rules in force").help(help));

        Ok(in_force)
    }

    /// A new regime starts where a rule starts or ends, and where a setting that was read takes
    /// another value.
    fn regimes(
        &mut self,
        plan: &Plan<'a>,
        years: &RangeInclusive<i32>,
        rules: Rules,
    ) -> Checked<Vec<(i32, Arc<Regime>)>> {
        let mut regimes = Vec::new();
        let mut next = Some(*years.start());

        while let Some(year) = next
            && years.contains(&year)
            && !self.is_stopped()
        {
            let (regime, mut reads) = self.observed(&[(Slot::YEAR, year)], |compiler| {
                regime(compiler, plan, rules)
            });
            regimes.push(regime.map(|regime| (year, regime)));

            reads.note_change(plan.boundaries.get(plan.period(year)).copied());
            if reads.each_year && *years.end() != AFTER {
                reads.note_change(Some(year + 1));
            }
            next = reads.next_change;
        }

        self.spend(regimes.len(), Span::default())?;
        each(regimes)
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
        // Each check is made even if one before it fails, so that all the errors are reported.
        let rules = self.check_rules();
        let plan = self.plan()?;

        let first = self.start_year().unwrap_or_default().unwrap_or(BEFORE);
        let regimes = self.regimes(&plan, &(first..=AFTER), Rules::InForce);
        let start = self.declared_start();
        let history = StockHistory::check(self);
        let year_length = self.undated_stock(|stock| stock.year_length());

        start.and(year_length).and(history).and(regimes).and(rules)
    }

    /// The present scenario's own rules, each by itself.
    pub fn check_rules(&mut self) -> Checked<()> {
        let start_year = self.start_year().unwrap_or_default();
        let scenario = self.bindings.peek(Slot::SCENARIO) as usize;
        let own_rules = self.declared.scenarios[scenario].rules.clone();

        let steering = self.declared.scenarios[scenario].block.map(Steering::of);
        for (_, span) in steering.into_iter().flat_map(Steering::holds) {
            self.warnings().doubt_hold_line(span, false);
        }

        each(own_rules.map(|index| {
            let rule = Rule::read(self, index)?;
            if let Some(start) = start_year {
                self.warn_if_out_of_reach(&rule, start);
                self.warn_if_recruits_are_known(&rule, start);
            }

            let first_year = [(Slot::YEAR, *rule.years.start())];
            self.with(&first_year, |compiler| compiler.check_values(&rule))
        }))?;

        Ok(())
    }

    fn warn_if_out_of_reach(&mut self, rule: &Rule, start: i32) {
        let when = if *rule.years.end() < start {
            "ends before"
        } else if *rule.years.start() > start + FAR_FUTURE {
            "starts long after"
        } else {
            return;
        };

        let message = format!("this rule {when} the stock's start in {start}");
        self.warn(warning(Warning::NoEffect, message, rule.span, "").help("check its years"));
        self.warnings().clear_doubt(rule.span, Doubt::NotReached);
    }

    fn warn_if_recruits_are_known(&mut self, rule: &Rule, start: i32) {
        if let Act::Set(change) = &rule.act
            && matches!(change.setting, "given_recruits" | "recruit_multiplier")
            && *rule.years.end() == start
        {
            let message =
                format!("the recruits of {start} are among the stock's starting `numbers`");
            let help = "change the first of the `numbers`, or name a later year";
            self.warn(warning(Warning::NoEffect, message, rule.span, "has no effect").help(help));
        }
    }

    /// Even where later rules leave this one no effect.
    fn check_values(&mut self, rule: &Rule<'a>) -> Checked<()> {
        match &rule.act {
            Act::Fix(fleets, Some(total)) | Act::Cap(fleets, total) => {
                total_value(self, rule, *total, fleets, false).map(drop)
            }
            Act::Link { followers, .. } => link(self, rule, followers.clone()).map(drop),
            Act::Allocate(_, shares) => share_values(self, rule, shares).map(drop),
            Act::Set(change) => {
                let mut stock = self.stock(&[]);
                stock.setting_value(change.setting, change.value).map(drop)
            }
            Act::Scale(_) | Act::Fix(_, None) => Ok(()),
        }
    }
}
