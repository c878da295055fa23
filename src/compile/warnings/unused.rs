//! Lets, sweeps, pins and comparisons that change no result.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::checker::Warnings;
use super::doubts::Doubt;
use crate::compile::layout::Layout;

use crate::compile::bindings::Reads;
use crate::compile::declare::{FLEET_SETTINGS, STOCK_SETTINGS};
use crate::compile::reporter::warning;
use crate::compile::sweeps::Sweep;
use crate::compile::value::{FORMS, Located, Value};
use crate::diagnostic::{Diagnostic, Span, Warning};
use crate::ir::{Task, Unknown};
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
    /// Comes last. After an error some cases were never looked at, and one of them might have
    /// cleared a line.
    pub fn warn_of_doubts(&mut self) {
        if self.reporter.has_errors() {
            return;
        }

        self.doubt_unused_lets();
        self.doubt_compared_years();

        let run_file = self.loaded.paths.first().map(|&(file, _)| file);
        for (span, warning) in self.doubts.take_standing() {
            // What has no effect in a file that is used may have some for its other users.
            if warning.kind != Some(Warning::NoEffect) || Some(span.file) == run_file {
                self.warn(warning);
            }
        }
    }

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

    pub fn doubt_hold_line(&mut self, span: Span, is_taken: bool) {
        let holds = !is_taken && !self.declared.requests.is_empty();

        self.doubt(span, Doubt::NotReached, holds, || {
            let message = "this `hold` is in force in no year of any projection";
            let help = "check its years, and those of later `hold` lines; an equilibrium takes a \
                        `target`";

            warning(Warning::NoEffect, message, span, "no effect").help(help)
        });
    }

    pub fn doubt_solve(&mut self, unknown: &Unknown, is_idle: bool) {
        self.doubt(unknown.span, Doubt::Unused, is_idle, || {
            let message = format!(
                "no scenario's `hold` uses `{}`, so it is not solved for",
                unknown.name
            );
            let help = "a scenario's `hold` takes the place of the projection's; give it years";

            warning(Warning::NoEffect, message, unknown.span, "no effect").help(help)
        });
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
        if !is_equal && !sides.iter().any(|side| self.varies(side.origin)) {
            return;
        }

        self.doubt(span, Doubt::Unused, !is_equal, || {
            let message = "these two are never equal, in any row or for any swept value";
            let label = "always comes out the same";
            warning(Warning::NoEffect, message, span, label).help("check the spelling")
        });
    }

    /// Whether a value that was written here comes from a table, or from a sweep that `--set` has
    /// left alone.
    fn varies(&self, origin: Span) -> bool {
        let declared = self.declared;

        self.tables.heading_behind(origin).is_some()
            || declared.sweeps.iter().any(|sweep| {
                sweep.value.span.contains(origin) && declared.replacement(&sweep.name.key).is_none()
            })
    }

    /// Notes a comparison of `year`, as written on one side, with a number on the other.
    pub fn note_compared_year(&mut self, written: &Expression, other: &Located, span: Span) {
        if let (ExpressionKind::Name(name), Value::Scalar(other)) = (&written.kind, &other.value)
            && name.key == "year"
            && let Some(year) = other.constant()
        {
            self.doubts.note_compared_year(span, year as i64);
        }
    }

    fn doubt_compared_years(&mut self) {
        let compared = self.doubts.take_compared_years();
        if compared.is_empty() {
            return;
        }

        let Some((first, last)) = years_projected(self.layout).map(RangeInclusive::into_inner)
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
                let help = "check the year";
                warning(
                    Warning::NoEffect,
                    message,
                    span,
                    "outside the years projected",
                )
                .help(help)
            });
        }
    }

    fn doubt_unused_lets(&mut self) {
        let declared = self.declared;
        if declared.requests.is_empty() {
            return;
        }

        for (index, binding) in declared.lets.iter().enumerate() {
            let Name { key, span, .. } = binding.name;
            let mut requests = declared.requests.iter();

            if self.doubts.is_let_used(index)
                || declared.swept_name(key).is_some()
                || requests.any(|request| request.let_named(key).is_some())
            {
                continue;
            }

            if declared.replacement(key).is_some() {
                self.warn(unused_let(binding.name));
            } else {
                let holds = is_named_like_a_setting(key);
                self.doubt(*span, Doubt::Unused, holds, || unused_let(binding.name));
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
            let holds = !declared.requests.is_empty();
            self.doubt(span, Doubt::Unused, holds, || {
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

fn unused_let(Name { text, span, .. }: &Name) -> Diagnostic {
    let message = format!("nothing uses `{text}`, so its value changes no result");
    let help = format!("write `{text}` in the setting, rule or request that it is for");

    warning(Warning::NoEffect, message, *span, "never read").help(help)
}

/// From the first year of any case to the last.
fn years_projected(layout: &Layout) -> Option<RangeInclusive<i32>> {
    let tasks = layout.cases().iter().flat_map(|case| &case.tasks);
    let spans = tasks.filter_map(Task::years);

    spans.reduce(|one, other| *one.start().min(other.start())..=*one.end().max(other.end()))
}
