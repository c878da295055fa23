//! Maps by year and dated rules that are taken to hold before they begin, or for ever.

use super::checker::Warnings;
use crate::compile::bindings::{AFTER, BEFORE, Slot, UNBOUND};
use crate::compile::reporter::warning;
use crate::compile::scenario::{Act, Plan};
use crate::compile::stock::Holder;
use crate::compile::value::Located;
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::RequestKind;

pub fn reaches_back(first_key: i32, year: i32, span: Span) -> Diagnostic {
    let message =
        format!("a map by year begins in {first_key}, and its first value is used in {year} too");
    let help = format!(
        "give the map a value for {year}, or give its rule years, as in `from {first_key}`"
    );

    let label = format!("read in {year}");
    warning(Warning::ReachesBack, message, span, label).help(help)
}

impl Warnings<'_, '_> {
    /// For a map that is read in the year that is bound.
    pub fn check_map_by_year(&mut self, map: &Located, first_key: i32, last_key: i32) {
        let year = self.bindings.peek(Slot::YEAR);
        let is_in_an_equilibrium = self.scope.request().is_some_and(|request| {
            matches!(
                request.kind,
                RequestKind::Equilibrium | RequestKind::YieldCurve
            )
        });

        if year == AFTER || (year == UNBOUND && is_in_an_equilibrium) {
            let message =
                format!("equilibria take this map's value of {last_key}, as if it lasted for ever");
            let help = "give the equilibrium a year with `as_of`; or give a rule that passes an \
                        end, as in `in 2025..2027`";
            self.warn_in_request(
                map.with_origin(warning(Warning::LastsForEver, message, map.span, "").help(help)),
            );
        } else if year > BEFORE && year < first_key && !self.checking {
            self.warn(map.with_origin(reaches_back(first_key, year, map.span)));
        }
    }

    /// For an equilibrium with no `as_of`.
    pub fn check_lasting_changes(&mut self, plan: &Plan) {
        for rule in &plan.rules {
            if let Act::Set(change) = &rule.act
                && change.touches(Holder::Stock)
                && rule.is_dated()
                && !rule.is_temporary()
            {
                let message = "equilibria use this change to the stock, since it never ends, \
                               while SSB0 stays where it was";
                let help = "give the equilibrium a year with `as_of`, or give the rule an end \
                            with `in A..B`";
                let warning = warning(
                    Warning::LastsForEver,
                    message,
                    rule.span,
                    "in force for ever",
                );
                self.warn_in_request(warning.help(help));
            }
        }
    }

    /// It may then be accepted at the request, where the line itself is in a file that is not the
    /// analyst's to edit.
    fn warn_in_request(&mut self, mut warning: Diagnostic) {
        if let Some(request) = self.scope.request() {
            warning = warning.at(request.settings.name().span, "this request");
        }

        self.warn(warning);
    }
}
