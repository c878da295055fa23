//! A `hold` that gives way, to a `fix` or to a scenario's own.

use std::ops::RangeInclusive;

use super::checker::Warnings;
use super::doubts::Doubt;
use crate::compile::declare::{RequestBlock, Steering};
use crate::compile::reporter::warning;
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Hold, Let, Projection, Quantity, Question, Reference, reaches};
use crate::syntax::tree::Years;

pub struct HoldCheck<'c, 'a> {
    pub warnings: Warnings<'c, 'a>,
    pub block: &'c RequestBlock<'c>,
    pub projection: &'c Projection,
    pub lets: &'c [Let],
}

/// A scenario's `hold`, in force in a projection that has its own.
struct Takeover {
    line: Span,
    first_year: i32,
    /// It lasts to the end of that projection.
    is_lasting: bool,
}

impl HoldCheck<'_, '_> {
    pub fn check(mut self) {
        let projection = self.projection;

        for (years, hold) in Hold::periods(&projection.holds, *projection.years.end()) {
            self.doubt_resting(hold, &years);
        }

        for (own, declared) in self.lets.iter().zip(&self.block.lets) {
            let is_the_ofl = declared.name.key == "ofl";

            if is_the_ofl {
                self.check_own_catch(own);
            }
            own.value.walk_in_any_year(&mut |part| {
                if let Formula::Result(reference) = part {
                    let is_a_limit = is_the_ofl || declared.role.is_of_a_status();
                    self.check_reference(reference, is_a_limit, own.span);
                }
            });
        }
    }

    /// A projection must have a `hold`, and an effort of 1 or 0 is the usual way to write one that
    /// is to rest.
    fn doubt_resting(&mut self, hold: &Hold, years: &RangeInclusive<i32>) {
        let timeline = &self.projection.setting.timeline;
        let rests = |year: &i32| timeline.in_year(*year).scaled.is_empty();

        let value = hold.value.as_ref().and_then(Formula::constant);
        let is_a_formality =
            hold.measure.quantity == Quantity::Effort && matches!(value, Some(0.0 | 1.0));

        let when = match years.clone().find(rests) {
            _ if is_a_formality || hold.value.is_none() => None,
            _ if years.clone().all(|year| rests(&year)) => Some("every year".to_owned()),
            Some(year) if self.names_its_years(hold) => Some(year.to_string()),
            _ => None,
        };

        self.warnings
            .doubt(hold.span, Doubt::Unused, when.is_some(), || {
                let when = when.unwrap_or_default();
                let message = format!(
                    "this `hold` rests in {when}, since the scenario fixes or links every fleet"
                );
                let help =
                    "a `fix` wins over a `hold`: give the `fix` other years, as in `in 2025..2026`";

                warning(Warning::NoEffect, message, hold.span, "no effect").help(help)
            });
    }

    fn names_its_years(&self, hold: &Hold) -> bool {
        let scenario = self.warnings.bindings.scenario();
        let mut steerings = self.warnings.declared.steerings(scenario);
        steerings.push(Steering::of(self.block.settings.block));

        let mut lines = steerings.into_iter().flat_map(Steering::holds);
        lines.any(|(line, span)| span == hold.span && matches!(line.years, Some(Years::In(_))))
    }

    /// `hold spr = 35%` with `let ofl = landings` is a limit only while that `hold` is in force.
    fn check_own_catch(&mut self, ofl: &Let) {
        let has_a_guard = ofl
            .value
            .contains(&mut |part| matches!(part, Formula::If(_)));
        if has_a_guard || !reaches(&ofl.value, self.lets, &is_fishing) {
            return;
        }

        if let Some(takeover) = takeovers(self.block, self.projection).first() {
            self.warn_of(takeover, self.block, ofl.span);
        }
    }

    /// Where one line steers both projections, this one is compared with itself. A catch that is
    /// known for a few years is meant to be in both, but is no limit in those years.
    fn check_reference(&mut self, reference: &Reference, is_a_limit: bool, span: Span) {
        let (layout, declared) = (self.warnings.layout, self.warnings.declared);
        let Some(source) = layout.source_of(reference) else {
            return;
        };
        let Question::Projection(other) = &source.task.question else {
            return;
        };

        let block = &declared.requests[layout.cases()[reference.case].request];
        let is_no_limit = is_a_limit && is_fishing(source.formula);
        let is_shared = |line: Span| self.projection.holds.iter().any(|own| own.span == line);

        let mut all = takeovers(block, other).into_iter();
        if let Some(found) = all.find(|own| is_shared(own.line) && (own.is_lasting || is_no_limit))
        {
            self.warn_of(&found, block, span);
        }
    }

    fn warn_of(&mut self, takeover: &Takeover, block: &RequestBlock, span: Span) {
        let (name, year) = (&block.settings.name().text, takeover.first_year);

        let message = format!("in {year} `{name}` follows the scenario's `hold`, and not its own");
        let help = format!(
            "for a limit use `at(spr = 40%).landings`; or name a scenario with no `hold`, as in \
             `{name}[base].ssb`"
        );

        let warning = warning(Warning::Overridden, message, span, "").help(help);
        self.warnings.warn(warning.at(takeover.line, "that `hold`"));
    }
}

fn takeovers(block: &RequestBlock, projection: &Projection) -> Vec<Takeover> {
    let lines = Steering::of(block.settings.block).holds();
    let own: Vec<Span> = lines.map(|(_, span)| span).collect();
    let last_year = *projection.years.end();

    let mut found = Vec::new();
    for (years, hold) in Hold::periods(&projection.holds, last_year) {
        // A year that needs no line has a hold with the projection's name for its place.
        let is_a_line = hold.span != block.settings.name().span;

        if is_a_line && !own.is_empty() && !own.contains(&hold.span) {
            found.push(Takeover {
                line: hold.span,
                first_year: hold.first_year,
                is_lasting: *years.end() == last_year,
            });
        }
    }
    found
}

/// A catch or a rate.
fn is_fishing(part: &Formula) -> bool {
    matches!(part, Formula::Measure(measure) if !measure.quantity.is_known_to_hold())
}
