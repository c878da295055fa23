//! A limit or a status that moves with something that it should not.

use super::Warnings;
use super::requests::is_own;
use super::rules::overlap;
use super::stock::EVENT;
use crate::compile::layout::Source;

use crate::compile::declare::{LetRole, RequestBlock};
use crate::compile::reporter::warning;
use crate::compile::scenario::{Act, Plan, Rule};
use crate::diagnostic::{Span, Warning};
use crate::ir::{
    Formula, Let, Measure, Operator, Part, Projection, Quantity, Question, Regime, Timeline,
    reaches,
};

/// Shares for this many years, up to the end of a projection, are the plan itself and no passing
/// measure.
const YEARS_OF_A_PLAN: usize = 5;

fn reads_fished_ssb(part: &Formula) -> bool {
    is_own(part, &[Quantity::Ssb, Quantity::Depletion])
}

fn spawns_after_fishing(timeline: &Timeline) -> bool {
    timeline
        .0
        .iter()
        .any(|(_, regime)| regime.fishery.biology.spawning_time > 0.0)
}

/// The first year in which the M that SPR is measured on is well above that of a later year.
fn year_of_passing_mortality(timeline: &Timeline) -> Option<i32> {
    let total = |regime: &Regime| {
        regime
            .fishery
            .without_event
            .as_ref()
            .unwrap_or(&regime.fishery.biology)
            .natural_mortality
            .sum()
    };

    let periods = &timeline.0;
    let passes = |&index: &usize| {
        periods[index..]
            .iter()
            .any(|later| total(&periods[index].1) > EVENT * total(&later.1))
    };

    (0..periods.len())
        .find(passes)
        .map(|index| periods[index].0)
}

impl<'a> Warnings<'_, 'a> {
    pub(super) fn check_limits(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        lets: &[Let],
        plan: &Plan,
    ) {
        if projection.trials.is_some() {
            self.check_ssb_within_at(projection, lets);
            self.check_temporary_shares(projection, plan);
        }

        if let Some((ofl, _)) = lets
            .iter()
            .zip(&block.lets)
            .find(|(_, declared)| declared.name.key == "ofl")
        {
            self.check_ofl(ofl, projection, lets, plan);
        }

        self.check_events_in_spr(block, projection, lets, plan);

        if plan.rules.iter().any(|rule| rule.is_temporary()) {
            self.check_partial_effort(block, projection, lets, plan);
        }
    }

    /// What the file itself calls the OFL must not follow the year's catch.
    fn check_ofl(&mut self, ofl: &Let, projection: &Projection, lets: &[Let], plan: &Plan) {
        let is_a_catch = |part: &Formula| {
            matches!(
                part,
                Formula::Measure(Measure {
                    quantity: Quantity::Catch(_),
                    ..
                })
            )
        };
        let is_fished = |part: &Formula| match part {
            Formula::Result(reference) => {
                self.layout
                    .source_of(reference)
                    .is_some_and(|Source { formula, task }| {
                        matches!(task.question, Question::Projection(_)) && is_a_catch(formula)
                    })
            }
            _ => is_a_catch(part),
        };

        let is_a_catch_taken = |rule: &&Rule| {
            let is_directed = rule
                .governed()
                .iter()
                .any(|&fleet| self.declared.is_directed(fleet));
            matches!(rule.act, Act::Fix(..))
                && is_directed
                && rule.is_temporary()
                && overlap(&rule.years, &projection.years)
        };

        // An `if` may have dealt with those years.
        let is_unconditional = !ofl
            .value
            .contains(&mut |part| matches!(part, Formula::If(_)));

        if is_unconditional
            && reaches(&ofl.value, lets, &is_fished)
            && let Some(rule) = plan.rules.iter().map(|rule| &**rule).find(is_a_catch_taken)
        {
            let year = rule.years.start().max(projection.years.start());
            let message = format!("in {year} this is the catch that a rule fixes, and no limit");
            let warning =
                warning(Warning::NothingToScale, message, ofl.span, "").at(rule.span, "that rule");
            self.warn(warning.help(
                "`at(spr = 40%).landings` gives the OFL in every year, whatever was \
                              caught",
            ));
        }

        if spawns_after_fishing(&projection.setting.timeline)
            && reaches(&ofl.value, lets, &reads_fished_ssb)
        {
            self.warn_of_fished_ssb(ofl.span);
        }
    }

    fn check_temporary_shares(&mut self, Projection { years, .. }: &Projection, plan: &Plan) {
        let is_the_plan = |rule: &Rule| {
            rule.is_temporary()
                && rule.years.end() >= years.end()
                && (*rule.years.start()..=*years.end()).count() >= YEARS_OF_A_PLAN
        };

        for rule in plan
            .rules
            .iter()
            .filter(|rule| matches!(rule.act, Act::Allocate(..)) && is_the_plan(rule))
        {
            let message = "`at` leaves these shares out, since they have an end, though they \
                           last the whole projection";
            let help = format!(
                "for limits under these shares, write `from {}`",
                rule.years.start()
            );
            self.warn(warning(Warning::OtherYears, message, rule.span, "").help(help));
        }
    }

    fn warn_of_fished_ssb(&mut self, span: Span) {
        let message =
            "this reads the SSB under the F that is fished, so it moves with the year's catch";
        let help = "put the rule within the brackets of `at`, where `at.ssb` and `at.depletion` \
                    are under the F being tried";

        self.warn(warning(Warning::FishedSsb, message, span, "").help(help));
    }

    fn check_ssb_within_at(&mut self, projection: &Projection, lets: &[Let]) {
        if !spawns_after_fishing(&projection.setting.timeline) {
            return;
        }

        for formula in projection
            .formulas()
            .chain(lets.iter().map(|named| &named.value))
        {
            formula.walk(&mut |part| {
                if let Formula::At(at) = part
                    && reaches(&at.value, lets, &reads_fished_ssb)
                {
                    self.warn_of_fished_ssb(at.span);
                }
            });
        }
    }

    /// A higher M leaves less to lose to fishing, so the same SPR then allows more F.
    fn check_events_in_spr(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        lets: &[Let],
        plan: &Plan,
    ) {
        let trials = projection.trials.iter().flat_map(|trials| &trials.holds);
        let mut statuses = lets
            .iter()
            .zip(&block.lets)
            .filter(|(_, declared)| declared.role != LetRole::Written);

        let is_held = trials
            .chain([&projection.hold])
            .any(|hold| hold.measure.quantity == Quantity::Spr);
        if !is_held
            && !statuses.any(|(status, _)| {
                status
                    .value
                    .contains(&mut |part| is_own(part, &[Quantity::Spr]))
            })
        {
            return;
        }

        let sets = |rule: &Rule, settings| matches!(&rule.act, Act::Set(change) if change.is_of_the_stock(settings));
        let rules = || {
            plan.rules
                .iter()
                .rev()
                .filter(|rule| overlap(&rule.years, &projection.years))
        };

        // An event may also be a map by year, or a rule that a later one ends.
        let passing = year_of_passing_mortality(&projection.setting.timeline).and_then(|year| {
            let rule = rules().find(|rule| {
                rule.years.contains(&year) && sets(rule, &["natural_mortality", "extra_mortality"])
            });
            rule.map(|rule| rule.span).or(self
                .declared
                .stock
                .as_ref()?
                .written("natural_mortality")
                .map(|value| value.span))
        });

        let temporary =
            rules().filter(|rule| rule.is_temporary() && sets(rule, &["natural_mortality"]));

        for span in temporary.map(|rule| rule.span).chain(passing) {
            let message =
                "SPR is measured on this passing mortality, which moves the F that an SPR allows";
            let help = "SPR leaves out an event that is written as in `set stock.extra_mortality \
                        = 0.3 in 2027`";
            self.warn(warning(Warning::EventInSpr, message, span, "").help(help));
        }
    }

    /// `effort` leaves out a fleet that is on a quota, so a status of one's own would miss its
    /// catch.
    fn check_partial_effort(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        lets: &[Let],
        plan: &Plan,
    ) {
        let is_own_effort = |part: &Formula| {
            matches!(
                part,
                Formula::Measure(Measure {
                    quantity: Quantity::Effort,
                    part: Part::Total | Part::Area(_)
                })
            )
        };
        let is_a_limit = |side: &Formula| {
            self.multiples(side, None)
                .iter()
                .any(|multiple| multiple.is_a_result && multiple.quantity == Quantity::Effort)
        };
        let is_a_status = |part: &Formula| match part {
            Formula::Binary { operator, operands }
                if operator.is_an_inequality() || *operator == Operator::Divide =>
            {
                operands.iter().any(is_own_effort) && operands.iter().any(is_a_limit)
            }
            _ => false,
        };

        let written = lets
            .iter()
            .zip(&block.lets)
            .filter(|(_, declared)| declared.role == LetRole::Written);
        let statuses =
            written.filter(|(named, _)| named.value.contains(&mut |part| is_a_status(part)));
        let spans: Vec<Span> = statuses.map(|(named, _)| named.span).collect();

        for span in spans {
            let Some((year, fleet)) = self.fleet_left_out(&projection.setting.timeline, plan)
            else {
                return;
            };

            let message = format!(
                "in {year} `effort` leaves out `{}`, which a temporary rule decides for",
                self.declared.fleet_name(fleet)
            );
            let help = "`overfishing = effort > LIMIT` counts it, and reports the ratio too; so \
                        does `directed.effort`";
            self.warn(warning(Warning::MixedEffort, message, span, "").help(help));
        }
    }

    /// The first year in which some of the fleets that the standing rules scale are scaled, with
    /// one that is not.
    fn fleet_left_out(&self, timeline: &Timeline, plan: &Plan) -> Option<(i32, usize)> {
        timeline
            .0
            .iter()
            .filter(|(_, regime)| !regime.scaled.is_empty())
            .find_map(|(year, regime)| {
                let standing = plan.standing(*year, self.declared);
                let is_left_out = |fleet: &usize| {
                    self.declared.is_scaled(&standing, *fleet) && !regime.scaled.contains(fleet)
                };

                Some((*year, (0..self.declared.fleets.len()).find(is_left_out)?))
            })
    }
}
