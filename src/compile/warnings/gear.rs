//! Curves that miss the stock's ages or lengths, and settings of a fleet that its other settings
//! leave idle.

use super::checker::Warnings;
use super::doubts::Doubt;
use super::stock::greatest;

use crate::compile::reporter::warning;
use crate::compile::value::{Form, Located, Model, Value};
use crate::compile::words::approximately;
use crate::diagnostic::{Span, Warning};
use crate::model::Structure;

/// Over the mean length of the oldest fish. A length outside this is an age, or in the wrong unit.
const USUAL_LENGTHS: std::ops::Range<f64> = 0.06..1.5;

impl Warnings<'_, '_> {
    pub fn check_curve_by_age(&mut self, model: &Model, structure: Structure) {
        let last_age = structure.first_age + structure.ages - 1;

        for name in ["a50", "age"] {
            if let Some((age, written)) = model.optional(name).zip(model.argument(name))
                && age > last_age as f64
            {
                let message = format!(
                    "`{name}` is taken as an age of {}, but the stock's last is {last_age}",
                    approximately(age)
                );
                let help =
                    "for a length, write `logistic(l50 = …, l95 = …)` or `size_limit(min = …)`";
                self.warn(
                    warning(
                        Warning::WrongMeasure,
                        message,
                        written.span,
                        "past every age",
                    )
                    .help(help),
                );
            }
        }
    }

    pub fn check_curve_by_length(&mut self, model: &Model, mean_lengths: &[f64]) {
        let longest = greatest(mean_lengths);

        // No limit may be written as a `min` of 0, or as a `max` beyond every fish.
        for (name, may_be_beyond) in [("l50", false), ("min", false), ("max", true)] {
            let Some((length, written)) = model.optional(name).zip(model.argument(name)) else {
                continue;
            };

            let is_meant = length <= 0.0 || (may_be_beyond && length > longest);

            let holds = !is_meant && !USUAL_LENGTHS.contains(&(length / longest));
            self.doubt(written.span, Doubt::OutOfRange, holds, || {
                let length = approximately(length);
                let longest = approximately(longest);
                let message = format!(
                    "`{name}` is taken as {length} cm, but the oldest fish are about \
                         {longest} cm"
                );
                let help = "check its unit, and that it is no age";
                warning(Warning::WrongUnit, message, written.span, "out of scale").help(help)
            });
        }
    }

    /// For the selectivity or retention of a directed fleet, which is not likely to be of the
    /// smallest fish alone.
    pub fn check_not_reversed(&mut self, curve: &Located) {
        let Value::Model(model) = &curve.value else {
            return;
        };

        let (half, most) = match model.form {
            Form::Logistic => ("a50", "a95"),
            Form::LogisticByLength => ("l50", "l95"),
            _ => return,
        };

        if model.number(most) < model.number(half) {
            let message = format!(
                "`{most}` is below `{half}`, so this curve falls, and spares the large fish"
            );
            let help = "swap the two";
            self.warn(warning(Warning::Implausible, message, curve.span, "falls").help(help));
        }
    }

    /// For a setting of released fish on a directed fleet, or of landed fish on a discard fleet.
    pub fn doubt_setting_of_catch(&mut self, span: Span, is_idle: bool, is_directed: bool) {
        self.doubt(span, Doubt::Unused, is_idle, || {
            let (message, help) = if is_directed {
                (
                    "this is about released fish, but the fleet lands all that it meets",
                    "give the fleet a `retention`",
                )
            } else {
                (
                    "this is about landed fish, but a discard fleet lands none",
                    "give it as `discard_weight`",
                )
            };

            warning(Warning::NoEffect, message, span, "no effect").help(help)
        });
    }
}
