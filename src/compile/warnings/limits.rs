//! A limit or a status that moves with something that it should not.

use super::checker::Warnings;
use super::rules::overlap;
use super::stock::EVENT;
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

pub struct LimitCheck<'c, 'a> {
    pub warnings: Warnings<'c, 'a>,
    pub block: &'c RequestBlock<'c>,
    pub projection: &'c Projection,
    pub lets: &'c [Let],
    pub plan: &'c Plan<'a>,
}

impl<'c, 'a> LimitCheck<'c, 'a> {
    pub fn check(mut self) {
        if !self.projection.trials.is_empty() {
            self.check_ssb_within_at();
            self.check_temporary_shares();
        }

        // What the file itself calls the OFL must not follow the year's catch.
        if let Some(index) = self.block.let_named("ofl") {
            let ofl = &self.lets[index];
            self.check_ofl_is_no_catch(ofl);
            self.check_fished_ssb(&ofl.value, ofl.span);
        }

        if self.spr_decides() {
            self.check_events_in_spr();
        }

        if self.plan.rules.iter().any(|rule| rule.is_temporary()) {
            self.check_partial_effort();
        }
    }

    /// Those that are in force in some year of the projection.
    fn rules(&self) -> impl DoubleEndedIterator<Item = &'c Rule<'a>> + use<'c, 'a> {
        let years = &self.projection.years;
        let rules = self.plan.rules.iter().map(|rule| &**rule);

        rules.filter(|rule| overlap(&rule.years, years))
    }

    fn check_ofl_is_no_catch(&mut self, ofl: &Let) {
        // An `if` may have dealt with the years of a fixed catch.
        if ofl
            .value
            .contains(&mut |part| matches!(part, Formula::If(_)))
            || !reaches(&ofl.value, self.lets, &|part| self.is_a_catch_taken(part))
        {
            return;
        }

        let Some(rule) = self.rules().find(|rule| self.fixes_a_catch(rule)) else {
            return;
        };

        let year = rule.years.start().max(self.projection.years.start());
        let message = format!("in {year} this is the catch that a rule fixes, and no limit");
        let help = "`at(spr = 40%).landings` gives the OFL in every year, whatever was caught";
        let warning = warning(Warning::NothingToScale, message, ofl.span, "").help(help);
        self.warnings.warn(warning.at(rule.span, "that rule"));
    }

    /// In this projection or another.
    fn is_a_catch_taken(&self, part: &Formula) -> bool {
        let Formula::Result(reference) = part else {
            return is_a_catch(part);
        };

        self.warnings
            .layout
            .source_of(reference)
            .is_some_and(|source| {
                matches!(source.task.question, Question::Projection(_))
                    && is_a_catch(source.formula)
            })
    }

    fn fixes_a_catch(&self, rule: &Rule) -> bool {
        let mut fleets = rule.governed().iter();

        matches!(rule.act, Act::Fix(..))
            && rule.is_temporary()
            && fleets.any(|&fleet| self.warnings.declared.is_directed(fleet))
    }

    fn check_temporary_shares(&mut self) {
        let last_year = *self.projection.years.end();

        for rule in &self.plan.rules {
            let first = *rule.years.start();

            if matches!(rule.act, Act::Allocate(..))
                && rule.is_temporary()
                && *rule.years.end() >= last_year
                && (first..=last_year).count() >= YEARS_OF_A_PLAN
            {
                let message = "`at` leaves these shares out, since they have an end, though they \
                               last the whole projection";
                let help = format!("for limits under these shares, write `from {first}`");
                self.warnings
                    .warn(warning(Warning::OtherYears, message, rule.span, "").help(help));
            }
        }
    }

    fn check_ssb_within_at(&mut self) {
        let of_lets = self.lets.iter().map(|own| &own.value);

        for formula in self.projection.formulas().chain(of_lets) {
            formula.walk(&mut |part| {
                if let Formula::At(at) = part {
                    self.check_fished_ssb(&at.value, at.span);
                }
            });
        }
    }

    fn check_fished_ssb(&mut self, formula: &Formula, span: Span) {
        if spawns_after_fishing(&self.projection.setting.timeline)
            && reaches(formula, self.lets, &is_fished_ssb)
        {
            let message =
                "this reads the SSB under the F that is fished, so it moves with the year's catch";
            let help = "put the rule within the brackets of `at`, where `at.ssb` and \
                        `at.depletion` are under the F being tried";
            self.warnings
                .warn(warning(Warning::FishedSsb, message, span, "").help(help));
        }
    }

    /// It is held, or it is the measure of a status.
    fn spr_decides(&self) -> bool {
        let trials = self.projection.trials.iter().map(|own| &own.hold);
        let mut holds = trials.chain(&self.projection.holds);
        if holds.any(|hold| hold.measure.quantity == Quantity::Spr) {
            return true;
        }

        let mut lets = self.lets.iter().zip(&self.block.lets);
        lets.any(|(own, declared)| {
            declared.role.is_of_a_status()
                && own
                    .value
                    .contains(&mut |part| is_own(part, &[Quantity::Spr]))
        })
    }

    /// A higher M leaves less to lose to fishing, so the same SPR then allows more F.
    fn check_events_in_spr(&mut self) {
        let temporary = self
            .rules()
            .rev()
            .filter(|rule| rule.is_temporary() && sets(rule, &["natural_mortality"]));

        for span in temporary
            .map(|rule| rule.span)
            .chain(self.passing_mortality())
        {
            let message =
                "SPR is measured on this passing mortality, which moves the F that an SPR allows";
            let help = "SPR leaves out an event that is written as in `set stock.extra_mortality \
                        = 0.3 in 2027`";
            self.warnings
                .warn(warning(Warning::EventInSpr, message, span, "").help(help));
        }
    }

    /// An event may also be a map by year, or a rule that a later one ends.
    fn passing_mortality(&self) -> Option<Span> {
        let year = year_of_passing_mortality(&self.projection.setting.timeline)?;
        let scenario = self.warnings.bindings.scenario();
        let stock = (self.warnings.declared.of_scenario(scenario).stock).as_ref()?;

        let settings = ["natural_mortality", "extra_mortality"];
        match self
            .rules()
            .rfind(|rule| rule.years.contains(&year) && sets(rule, &settings))
        {
            Some(rule) => Some(rule.span),
            None => Some(stock.written("natural_mortality")?.span),
        }
    }

    /// `effort` leaves out a fleet that is on a quota, so a status of one's own would miss its
    /// catch.
    fn check_partial_effort(&mut self) {
        for (own, declared) in self.lets.iter().zip(&self.block.lets) {
            if declared.role == LetRole::Written
                && own
                    .value
                    .contains(&mut |part| self.is_effort_against_a_limit(part))
                && let Some((year, fleet)) = self.fleet_left_out()
            {
                let fleet = self.warnings.declared.fleet_name(fleet);
                let message = format!(
                    "in {year} `effort` leaves out `{fleet}`, which a temporary rule decides \
                         for"
                );
                let help = "`overfishing = effort > LIMIT` counts it, and reports the ratio too; \
                            so does `directed.effort`";
                self.warnings
                    .warn(warning(Warning::MixedEffort, message, own.span, "").help(help));
            }
        }
    }

    fn is_effort_against_a_limit(&self, part: &Formula) -> bool {
        let Formula::Binary { operator, operands } = part else {
            return false;
        };

        (operator.is_an_inequality() || *operator == Operator::Divide)
            && operands.iter().any(is_effort_of_scaled_fleets)
            && operands.iter().any(|side| self.is_a_limit_on_effort(side))
    }

    fn is_a_limit_on_effort(&self, side: &Formula) -> bool {
        let mut multiples = self.warnings.multiples(side, None).into_iter();
        multiples.any(|own| own.is_a_result && own.quantity == Quantity::Effort)
    }

    /// The first year in which some of the fleets that the standing rules scale are scaled, with
    /// one that is not.
    fn fleet_left_out(&self) -> Option<(i32, usize)> {
        let declared = self.warnings.declared;

        for (year, regime) in self.projection.setting.timeline.0.iter() {
            if regime.scaled.is_empty() {
                continue;
            }

            let standing = self.plan.standing(*year);
            for fleet in 0..declared.fleet_seasons() {
                if standing.is_scaled(fleet) && !regime.scaled.contains(&fleet) {
                    return Some((*year, fleet));
                }
            }
        }

        None
    }
}

impl Warnings<'_, '_> {
    /// For a `fix … at effort` on fleets of which some season has its own rule.
    pub fn check_effort_of_other_seasons(&mut self, value: &Formula, span: Span) {
        let reads_a_fleets_effort = value.contains_in_any_year(&mut |part| {
            let read = match part {
                Formula::Result(reference) => {
                    self.layout.source_of(reference).map(|own| own.formula)
                }
                _ => Some(part),
            };

            matches!(
                read,
                Some(Formula::Measure(Measure {
                    quantity: Quantity::Effort,
                    part: Part::Fleets(_)
                }))
            )
        });

        if reads_a_fleets_effort {
            let message = "this sets the effort of some seasons, but a fleet's reported effort counts them all";
            let help = "a season has a rule of its own; `fix … at f` gives the year's F exactly";
            self.warn(warning(Warning::MixedEffort, message, span, "").help(help));
        }
    }
}

/// Whether it is one of these quantities, and not a result of another request.
pub fn is_own(formula: &Formula, quantities: &[Quantity]) -> bool {
    matches!(formula, Formula::Measure(measure) if quantities.contains(&measure.quantity))
}

fn is_fished_ssb(part: &Formula) -> bool {
    is_own(part, &[Quantity::Ssb, Quantity::Depletion])
}

fn is_a_catch(part: &Formula) -> bool {
    matches!(part, Formula::Measure(measure) if matches!(measure.quantity, Quantity::Catch(_)))
}

fn is_effort_of_scaled_fleets(part: &Formula) -> bool {
    let Formula::Measure(measure) = part else {
        return false;
    };

    measure.quantity == Quantity::Effort && matches!(measure.part, Part::Total | Part::Area(_))
}

fn sets(rule: &Rule, settings: &[&str]) -> bool {
    matches!(&rule.act, Act::Set(change) if change.is_of_the_stock(settings))
}

fn spawns_after_fishing(timeline: &Timeline) -> bool {
    timeline
        .0
        .iter()
        .any(|(_, regime)| regime.fishery.biology.spawns_after_january())
}

/// The sum of the M that SPR is measured on.
fn mortality_in_spr(regime: &Regime) -> f64 {
    let fishery = &regime.fishery;
    let biology = fishery.without_event.as_ref().unwrap_or(&fishery.biology);

    biology.natural_mortality.sum()
}

/// The first year in which that M is well above that of a later year.
fn year_of_passing_mortality(timeline: &Timeline) -> Option<i32> {
    for (index, (year, regime)) in timeline.0.iter().enumerate() {
        let mortality = mortality_in_spr(regime);
        let mut later = timeline.0[index..].iter();

        if later.any(|(_, regime)| mortality > EVENT * mortality_in_spr(regime)) {
            return Some(*year);
        }
    }

    None
}
