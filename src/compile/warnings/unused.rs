//!  sweeps, pins and comparisons that change no result.

use std::rc::Rc;

use super::Doubt;
use super::Warnings;

use crate::compile::bindings::Reads;
use crate::compile::declare::{FLEET_SETTINGS, STOCK_SETTINGS};
use crate::compile::reporter::warning;
use crate::compile::sweeps::Sweep;
use crate::compile::value::{FORMS, Located, Value};
use crate::diagnostic::{Span, Warning};
use crate::ir::Question;
use crate::syntax::tree::{Action, Expression, ExpressionKind, Name};

/// A `let` of such a name looks as if it set that by itself.
fn is_named_like_a_setting(key: &str) -> bool {
    let arguments = FORMS
        .iter()
        .flat_map(|form| form.parameters)
        .map(|parameter| parameter.name);

    STOCK_SETTINGS
        .into_iter()
        .chain(FLEET_SETTINGS)
        .chain(arguments)
        .any(|name| name == key)
}

impl Warnings<'_, '_> {
    /// `reads` are those of one of the cases that the sweeps tell apart.
    pub fn doubt_sweeps(&mut self, sweeps: &[Rc<Sweep>], reads: Reads) {
        for sweep in sweeps {
            self.doubt(sweep.span, Doubt::Unused, !reads.has(sweep.slot), || {
                let name = &sweep.dimension.name;
                let message =
                    format!("nothing reads `{name}`, so each of its values gives the same results");
                let help =
                    format!("use `{name}` in the setting, rule or target that it is to change");

                warning(Warning::NoEffect, message, sweep.span, "never read").help(help)
            });
        }
    }

    pub fn doubt_pin(&mut self, request: &str, pin: Span, is_read: bool) {
        self.doubt(pin, Doubt::Unused, !is_read, || {
            let message =
                format!("`{request}` never reads what is pinned here, so the pin changes nothing");
            let help = format!(
                "a pin replaces a sweep or the file's `let`, but not a `let` within `{request}`"
            );

            warning(Warning::NoEffect, message, pin, "no effect").help(help)
        });
    }

    /// Text that no row of a table and no swept value has is most often misspelt.
    pub fn doubt_text_comparison(&mut self, sides: [&Located; 2], is_equal: bool, span: Span) {
        let declared = self.declared;
        let is_swept = |origin: Span| {
            let mut sweeps = declared
                .sweeps
                .iter()
                .filter(|sweep| declared.replacement(&sweep.name.key).is_none());
            sweeps.any(|sweep| sweep.value.span.contains(origin))
        };

        if is_equal
            || sides.iter().any(|side| {
                self.tables.heading_behind(side.origin).is_some() || is_swept(side.origin)
            })
        {
            self.doubt(span, Doubt::Unused, !is_equal, || {
                let message = "these two are never equal, in any row or for any swept value";
                warning(
                    Warning::NoEffect,
                    message,
                    span,
                    "always comes out the same",
                )
                .help("check the spelling")
            });
        }
    }

    /// Notes a comparison of `year`, as written on one side, with a number on the other.
    pub fn note_compared_year(&mut self, written: &Expression, other: &Located, span: Span) {
        if let (ExpressionKind::Name(name), Value::Scalar(other)) = (&written.kind, &other.value)
            && name.key == "year"
            && let Some(year) = other.constant()
        {
            self.doubts
                .compared_years
                .entry(span)
                .or_default()
                .insert(year as i64);
        }
    }

    pub(super) fn doubt_compared_years(&mut self) {
        let compared = std::mem::take(&mut self.doubts.compared_years);
        if compared.is_empty() {
            return;
        }

        let years = self
            .layout
            .cases()
            .iter()
            .flat_map(|case| &case.tasks)
            .filter_map(|task| match &task.question {
                Question::Projection(projection) => Some(projection.years.clone().into_inner()),
                Question::Rebuilding(plan) => Some(plan.years().into_inner()),
                _ => None,
            });
        let Some((first, last)) =
            years.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
        else {
            return;
        };

        // `year > 2024` is a fair way to say every year from 2025.
        let near = i64::from(first) - 1..=i64::from(last) + 1;

        for (span, years) in compared {
            // A negative year comes of a dash, which has a warning of its own.
            let is_outside = years.iter().all(|year| *year >= 0 && !near.contains(year));

            self.doubt(span, Doubt::NotReached, is_outside, || {
                let message =
                    format!("this comes out the same in every year from {first} to {last}");
                warning(
                    Warning::NoEffect,
                    message,
                    span,
                    "outside the years projected",
                )
                .help("check the year")
            });
        }
    }

    pub(super) fn doubt_unused_declarations(&mut self) {
        let declared = self.declared;
        if declared.requests.is_empty() {
            return;
        }

        for (index, name) in declared.lets.iter().map(|binding| binding.name).enumerate() {
            let is_named_again = declared.swept_name(&name.key).is_some()
                || declared
                    .requests
                    .iter()
                    .any(|request| request.let_named(&name.key).is_some());

            if self.doubts.used_lets[index].get() || is_named_again {
                continue;
            }

            let unused = || {
                let message = format!(
                    "nothing uses `{}`, so its value changes no result",
                    name.text
                );
                let help = format!(
                    "write `{}` in the setting, rule or request that it is for",
                    name.text
                );
                warning(Warning::NoEffect, message, name.span, "never read").help(help)
            };

            if declared.replacement(&name.key).is_some() {
                self.warn(unused());
            } else {
                self.doubt(
                    name.span,
                    Doubt::Unused,
                    is_named_like_a_setting(&name.key),
                    unused,
                );
            }
        }
    }

    /// A request that reports `steepness = 0.7` beside results for the file's steepness would
    /// mislead.
    pub fn check_hidden_lets(&mut self) {
        let declared = self.declared;
        let mut of_the_model = None;

        for own in declared.requests.iter().flat_map(|request| &request.lets) {
            let Name { text, key, span } = &own.name;
            let is_of_the_file = declared.let_named(key).is_some()
                || declared.sweeps.iter().any(|sweep| sweep.name.key == *key);
            if !is_of_the_file {
                continue;
            }

            let used = of_the_model.get_or_insert_with(|| declared.names_in_the_model());
            if used.contains(key.as_str()) {
                let message = format!(
                    "this `let` does not change the `{text}` that the stock, fleets and \
                         scenarios use"
                );
                let help = format!(
                    "to run this request with another value, write `sweep {text} = [VALUE]`"
                );
                let label = "only within this request";
                self.warn(warning(Warning::NoEffect, message, *span, label).help(help));
            }
        }
    }

    /// For a selectivity that no fleet has in any scenario.
    pub fn doubt_selectivity(&mut self, index: usize) {
        let declared = self.declared;
        let name = declared.selectivities[index].name();
        let sets = declared.rules.iter().filter(
            |(rule, _)| matches!(&rule.action, Action::Set { path, .. } if path[0].key == name.key),
        );

        for span in sets.map(|&(_, span)| span).chain([name.span]) {
            self.doubt(span, Doubt::Unused, !declared.requests.is_empty(), || {
                let message = format!("no fleet has the selectivity `{}`", name.text);
                let help = format!(
                    "give it to one with `set FLEET.selectivity = {}`",
                    name.text
                );
                warning(Warning::NoEffect, message, span, "no effect").help(help)
            });
        }
    }
}
