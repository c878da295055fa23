//! A `hold` that gives way, to a `fix` or to a scenario's own.

use std::ops::RangeInclusive;

use super::checker::Warnings;
use super::doubts::Doubt;
use super::rules::overlap;
use super::uses::uses_in_holds;
use crate::compile::bindings::{AFTER, BEFORE};
use crate::compile::declare::{RequestBlock, Steering};
use crate::compile::reporter::warning;
use crate::compile::words::held_words;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Hold, Projection, Quantity, Question, Reference, Task, When, reaches};
use crate::syntax::tree::Years;

/// Years in which a scenario's `hold` steers a projection that has its own.
struct Takeover {
    line: Span,
    years: RangeInclusive<i32>,
}

impl Warnings<'_, '_> {
    pub(super) fn check_holds(&mut self, block: &RequestBlock, task: &Task) {
        self.check_limits_in_lets(block, task);

        let Question::Projection(projection) = &task.question else {
            return;
        };
        let last_year = *projection.years.end();

        for (years, hold) in Hold::periods(&projection.holds, last_year) {
            self.doubt_resting(block, projection, hold, &years);
        }
        for used in uses_in_holds(&projection.holds, &projection.setting.timeline, last_year) {
            self.check_limits_read(used.formula, &used.years, false, used.span);
        }

        // A catch that is known for a few years is meant to be in every projection.
        if let Some(takeover) =
            takeovers(block, projection).find(|own| *own.years.end() == last_year)
        {
            self.check_projections_differ(block, &takeover);
        }
    }

    /// A projection must have a `hold`, and an effort of 1 or 0 is the usual way to write one that
    /// is to rest.
    fn doubt_resting(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        hold: &Hold,
        years: &RangeInclusive<i32>,
    ) {
        let rests = |year: &i32| projection.setting.timeline.in_year(*year).scaled.is_empty();

        let value = hold.value.as_ref().and_then(Formula::constant);
        let is_a_formality =
            hold.measure.quantity == Quantity::Effort && matches!(value, Some(0.0 | 1.0));

        let when = match years.clone().find(rests) {
            _ if is_a_formality || hold.value.is_none() => None,
            _ if years.clone().all(|year| rests(&year)) => Some("every year".to_owned()),
            Some(year) if self.names_its_years(block, hold) => Some(year.to_string()),
            _ => None,
        };

        self.doubt(hold.span, Doubt::Unused, when.is_some(), || {
            let when = when.unwrap_or_default();
            let message = format!(
                "this `hold` rests in {when}, since the scenario fixes or links every fleet"
            );
            let help =
                "a `fix` wins over a `hold`: give the `fix` other years, as in `in 2025..2026`";

            warning(Warning::NoEffect, message, hold.span, "no effect").help(help)
        });
    }

    fn names_its_years(&self, block: &RequestBlock, hold: &Hold) -> bool {
        let mut steerings = self.declared.steerings(self.bindings.scenario());
        steerings.push(Steering::of(block.settings.block));

        let mut lines = steerings.into_iter().flat_map(Steering::holds);
        lines.any(|(line, span)| span == hold.span && matches!(line.years, Some(Years::In(_))))
    }

    /// Two projections that were written to differ, such as a rule and no fishing, and are now one.
    fn check_projections_differ(&mut self, block: &RequestBlock, takeover: &Takeover) {
        let lines = Steering::of(block.settings.block).holds();
        let own: Vec<String> = lines.map(|(line, _)| held_words(line)).collect();
        let name = &block.settings.name().text;

        let taken_over = self.doubts.taken_over.entry(takeover.line);
        let (other, held) = taken_over.or_insert_with(|| (name.clone(), own.clone()));
        if *held == own {
            return;
        }

        let message = format!("`{other}` and `{name}` both follow this `hold`, and not their own");
        let help = format!(
            "for a yardstick, leave this scenario out of its `scenarios`, and refer to it as in \
             `{other}[base].ssb`"
        );
        self.warn(warning(Warning::Overridden, message, takeover.line, "").help(help));
    }

    fn check_limits_in_lets(&mut self, block: &RequestBlock, task: &Task) {
        for (own, declared) in task.lets.iter().zip(&block.lets) {
            // An `if` may have dealt with the years of a known catch.
            if own
                .value
                .contains(&mut |part| matches!(part, Formula::If(_)))
            {
                continue;
            }

            let is_the_ofl = declared.name.key == "ofl";
            let years = task.years().unwrap_or(BEFORE..=AFTER);
            self.check_limits_read(
                &own.value,
                &years,
                is_the_ofl || declared.role.is_of_a_status(),
                own.span,
            );

            if let Question::Projection(projection) = &task.question
                && is_the_ofl
                && reaches(&own.value, &task.lets, &is_fishing)
            {
                self.check_is_its_own(block, projection, &years, own.span);
            }
        }
    }

    /// Another projection's catch is taken for a limit where it stands in one, or is called the OFL.
    fn check_limits_read(
        &mut self,
        formula: &Formula,
        years: &RangeInclusive<i32>,
        is_a_limit: bool,
        span: Span,
    ) {
        let (layout, declared) = (self.layout, self.declared);

        formula.walk(&mut |part| {
            if let Formula::Result(reference) = part
                && let Some(source) = layout.source_of(reference)
                && let Question::Projection(projection) = &source.task.question
                && is_fishing(source.formula)
            {
                let block = &declared.requests[layout.cases()[reference.case].request];
                let mut words = block.settings.name().key.split('_');

                if is_a_limit || words.any(|word| word == "ofl") {
                    self.check_is_its_own(block, projection, &years_read(reference, years), span);
                }
            }
        });
    }

    fn check_is_its_own(
        &mut self,
        block: &RequestBlock,
        projection: &Projection,
        years: &RangeInclusive<i32>,
        span: Span,
    ) {
        let Some(takeover) = takeovers(block, projection).find(|own| overlap(&own.years, years))
        else {
            return;
        };

        let (name, year) = (
            &block.settings.name().text,
            takeover.years.start().max(years.start()),
        );
        let message = format!("in {year} `{name}` follows the scenario's `hold`, and is no limit");
        let help = "`at(spr = 40%).landings` gives the limit in every year, whatever is held";

        let warning = warning(Warning::Overridden, message, span, "").help(help);
        self.warn(warning.at(takeover.line, "that `hold`"));
    }
}

fn takeovers(block: &RequestBlock, projection: &Projection) -> impl Iterator<Item = Takeover> {
    let own = Steering::of(block.settings.block);
    let has_its_own = own.holds().next().is_some();

    // A year that needs no line has a hold with the projection's name for its place.
    let name = block.settings.name().span;
    let is_a_scenarios =
        move |line: Span| line != name && own.holds().all(|(_, span)| span != line);

    Hold::periods(&projection.holds, *projection.years.end())
        .filter(move |(_, hold)| has_its_own && is_a_scenarios(hold.span))
        .map(|(years, hold)| Takeover {
            line: hold.span,
            years,
        })
}

fn years_read(reference: &Reference, of_the_caller: &RangeInclusive<i32>) -> RangeInclusive<i32> {
    match reference.when {
        When::Year(year) => year..=year,
        _ => of_the_caller.clone(),
    }
}

/// A catch or a rate.
fn is_fishing(part: &Formula) -> bool {
    matches!(part, Formula::Measure(measure) if !measure.quantity.is_known_to_hold())
}
