//! The rules that each `at(…)` of a projection fishes under.

use std::ops::RangeInclusive;
use std::slice;
use std::sync::Arc;

use super::holds::check_movable;
use super::task::TaskBuilder;
use crate::compile::bindings::Slot;
use crate::compile::reporter::{Checked, error};
use crate::ir::{At, Formula, Hold, Let, Projection, Regime, Timeline, Trial};
use crate::model::Fishery;

impl TaskBuilder<'_, '_> {
    pub fn trials(&mut self, projection: &Projection, lets: &[Let]) -> Checked<Vec<Trial>> {
        let of_lets = lets.iter().map(|named| &named.value);
        let mut ats = Vec::new();
        add_ats(&mut ats, projection.formulas().chain(of_lets));
        add_ats(&mut ats, rule_values(&projection.setting.timeline));

        // The rules that one of them fishes under may hold more.
        let mut trials = Vec::new();
        while let Some(at) = ats.get(trials.len()).cloned() {
            let trial = self.trial(&at, projection)?;
            add_ats(&mut ats, rule_values(&trial.timeline));
            trials.push(trial);
        }

        self.check_no_cycle(&trials)?;
        Ok(trials)
    }

    fn trial(&mut self, at: &At, projection: &Projection) -> Checked<Trial> {
        let years = &projection.years;
        let scenario = at.scenario.map(|index| (Slot::SCENARIO, index as i32));
        let timeline = self.compiler.with(scenario.as_slice(), |compiler| {
            compiler.standing_timeline(years, at.span)
        })?;

        if !has_the_same_fish(&timeline, &projection.setting.timeline, years) {
            let message = "`at` cannot fish this stock under that scenario, which has another";
            let help =
                "the two need the same ages, sexes, growth groups, populations and `recruit_lag`";
            return self.compiler.fail(error(message, at.span, "").help(help));
        }

        let hold = Hold {
            first_year: *years.start(),
            measure: at.held.clone(),
            value: None,
            span: at.span,
        };
        check_movable(
            slice::from_ref(&hold),
            &timeline,
            &mut self.compiler.reporter,
        )?;

        Ok(Trial { timeline, hold })
    }

    /// An `at` that stands in one trial's rules must find none in its own.
    fn check_no_cycle(&mut self, trials: &[Trial]) -> Checked<()> {
        let mut within_trials = Vec::new();
        for trial in trials {
            add_ats(&mut within_trials, rule_values(&trial.timeline));
        }

        for trial in trials {
            if within_trials.iter().any(|at| at.span == trial.hold.span)
                && let Some(rule) = trial.timeline.regimes().find_map(Regime::rule_with_at)
            {
                let message =
                    "this `at` sets a rule, and fishes under standing rules that use `at`";
                let help = "give the rule an end, as in `in 2025..2040`, or name a scenario \
                            without it, as in `at(spr = 40%, scenario = base)`";
                let error = error(message, trial.hold.span, "").at(rule.span, "a standing rule");
                return self.compiler.fail(error.help(help));
            }
        }
        Ok(())
    }

    /// For a request that fishes no year a second time.
    pub fn check_no_rule_has_at(&mut self, timeline: &Timeline) -> Checked<()> {
        let Some(rule) = timeline.regimes().find_map(Regime::rule_with_at) else {
            return Ok(());
        };

        let request = self.block.settings.name();
        let message = "a rule that uses `at(…)` works only in a projection";
        let error = error(message, rule.span, "").at(request.span, "is no projection");
        self.compiler
            .fail(error.help("leave this scenario out of its `scenarios`"))
    }
}

fn rule_values(timeline: &Timeline) -> impl Iterator<Item = &Formula> {
    let rules = timeline.regimes().flat_map(Regime::quotas_and_caps);
    rules.map(|rule| &rule.value)
}

fn add_ats<'f>(known: &mut Vec<Arc<At>>, formulas: impl Iterator<Item = &'f Formula>) {
    for formula in formulas {
        formula.walk_in_any_year(&mut |part| {
            if let Formula::At(at) = part
                && known.iter().all(|other| other.span != at.span)
            {
                known.push(Arc::clone(at));
            }
        });
    }
}

/// Whether numbers at age and past SSB mean the same in both.
fn has_the_same_fish(one: &Timeline, other: &Timeline, years: &RangeInclusive<i32>) -> bool {
    let layout = |fishery: &Fishery| {
        (
            fishery.structure(),
            fishery.recruit_lag,
            fishery.populations.len(),
        )
    };
    let first = *years.start();

    layout(&one.in_year(first).fishery) == layout(&other.in_year(first).fishery)
}
