//! Slips within one expression: a dash for a range, a unit against its column's heading, a
//! function's arguments.

use super::checker::Warnings;
use super::usual::Written;

use crate::compile::reporter::warning;
use crate::compile::value::{Located, MULTIPLIERS, Operand, Scalar, Style, Value};
use crate::compile::words::{approximately, rounded};
use crate::diagnostic::{Span, Warning};
use crate::ir::{Formula, Function, Operator, ParameterKind, Quantity};
use crate::syntax::tree::{Expression, ExpressionKind};

/// No projection is this long, and no assessment this old.
const A_CENTURY: f64 = 100.0;

fn whole_number(expression: &Expression) -> Option<f64> {
    match expression.kind {
        ExpressionKind::Number {
            value,
            percent: false,
        } if value.fract() == 0.0 => Some(value),
        _ => None,
    }
}

/// The unit and multiplier that a heading such as "Catch (thousand lb)" names. A ratio names none.
fn style_of_heading(heading: &str) -> Option<Style> {
    let heading = heading.to_lowercase();
    let words: Vec<&str> = heading
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();

    if heading.contains('/') || words.contains(&"per") {
        return None;
    }

    let multiplier = words.iter().find_map(|&word| match word {
        "000" | "000s" | "1000" | "1000s" => Some("thousand"),
        _ => MULTIPLIERS
            .iter()
            .map(|&(name, _)| name)
            .find(|&name| word.trim_end_matches('s') == name),
    });

    // A unit follows what it measures: a first word such as "t" is more likely a name.
    let unit = words
        .iter()
        .skip(1)
        .rev()
        .find_map(|word| Style::unit_spelled(word));

    (multiplier.is_some() || unit.is_some()).then(|| Style::named(multiplier, unit))
}

impl Warnings<'_, '_> {
    /// Weights are scaled to sum to 1, which would hide a slip among percentages.
    pub fn check_percentages(&mut self, weights: &Located) {
        let items: Vec<&Located> = match &weights.value {
            Value::Map(entries) => entries.iter().map(|(_, weight)| weight).collect(),
            _ => weights.items().iter().collect(),
        };
        let percentage = |weight: &Located| match &weight.value {
            Value::Scalar(scalar) if scalar.style.percent => scalar.constant(),
            _ => None,
        };

        // Thirds may be written as 33%.
        let total: Option<f64> = items.into_iter().map(percentage).sum();
        if let Some(total) = total.filter(|total| (total - 1.0).abs() > 0.015) {
            let message = format!("these weights sum to {}%", approximately(100.0 * total));
            let help = "they are scaled to 100%; write relative weights without a percent sign";
            self.warn(warning(Warning::Implausible, message, weights.span, "").help(help));
        }
    }

    /// For an operator between two operands, as written and as evaluated.
    pub fn check_operation(
        &mut self,
        operator: Operator,
        written: [&Expression; 2],
        values: [&Located; 2],
        span: Span,
    ) {
        match operator {
            Operator::Subtract => self.check_subtraction(written[0], written[1], span),
            Operator::Multiply => {
                self.check_unit_by_product(values[0], values[1], span);
                self.check_unit_by_product(values[1], values[0], span);
            }
            _ if operator.compares() => {
                self.note_compared_year(written[0], values[1], span);
                self.note_compared_year(written[1], values[0], span);
            }
            _ => {}
        }
    }

    /// `2026-2027` and `2026-27` are subtractions, and so is `1 - 20` for `1 - 20%`.
    fn check_subtraction(&mut self, left: &Expression, right: &Expression, span: Span) {
        let (Some(first), Some(second)) = (whole_number(left), whole_number(right)) else {
            return;
        };

        let is_unspaced = span.end - span.start
            == (left.span.end - left.span.start) + 1 + (right.span.end - right.span.start);
        let is_a_short_year =
            is_unspaced && first > 1000.0 && second < 100.0 && second > first % 100.0;

        if (second > first && first > 0.0) || is_a_short_year {
            let last = if is_a_short_year {
                first - first % 100.0 + second
            } else {
                second
            };

            let help = if first > 1000.0 {
                format!(
                    "a span of years is `{first}..{last}`, and a test for it is `year >= {first} \
                     and year <= {last}`"
                )
            } else {
                format!("a range is `{first}..{last}`, and a percentage is `{second}%`")
            };

            let message = format!(
                "this is a subtraction, and comes to {}",
                rounded(first - second)
            );
            self.warn(warning(Warning::Dash, message, span, "").help(help));
        }
    }

    /// For a value that is given a unit, which may have come straight from a table.
    pub fn check_unit_of_column(&mut self, value: &Located, given: Style, span: Span) {
        let Some(heading) = self.tables.heading_behind(value.origin) else {
            return;
        };

        let Some(stated) = style_of_heading(heading) else {
            return;
        };

        let Some(factor) = given
            .times_larger_than(stated)
            .filter(|factor| (factor - 1.0).abs() > 1e-9)
        else {
            return;
        };

        let (_, unit) = given.scale(given.unit());

        let message = format!(
            "the column is headed \"{heading}\" but is read as `{unit}`, which makes it {} times \
             as large",
            approximately(factor)
        );
        let help = "give it the unit of its heading";
        self.warn(warning(Warning::WrongUnit, message, span, "").help(help));
    }

    /// `column(…) * 1 kg` gives a unit too.
    fn check_unit_by_product(&mut self, value: &Located, factor: &Located, span: Span) {
        if let Value::Scalar(scalar) = &factor.value
            && scalar.style.names_a_unit()
            && scalar.constant() == Some(scalar.style.convert(1.0))
        {
            self.check_unit_of_column(value, scalar.style, span);
        }
    }

    pub fn check_call(
        &mut self,
        function: Function,
        arguments: &[Operand],
        result: &Formula,
        span: Span,
    ) {
        let definition = function.definition();

        for (parameter, &argument) in definition.parameters.iter().zip(arguments) {
            if let Some(number) = Written::of(argument.scalar, argument.span) {
                self.check_usual_argument(definition.name, parameter.name, number);
            }

            if parameter.kind == ParameterKind::Measured && argument.span != arguments[0].span {
                self.check_compared(arguments[0], argument);
            }
        }

        match (function, arguments) {
            (Function::PacificRule, [depletion, ..]) => {
                self.check_argument_is(Quantity::Depletion, depletion.scalar, depletion.span);
            }
            (Function::PacificSigma, [_, years, ..]) => {
                self.check_years_since(&years.scalar.formula, years.span)
            }
            (Function::MsstRecovery, [_, years, ..]) => self.check_is_no_date(*years),
            (Function::PstarNormal, [_, cv]) if cv.scalar.constant().is_some_and(|cv| cv < 2.0) => {
                self.check_buffer(result, span);
            }
            _ => {}
        }
    }

    fn check_is_no_date(&mut self, years: Operand) {
        if years.scalar.constant().is_some_and(|years| years > 1000.0) {
            let message = "this is taken as a count of years, and not as a date";
            let help = "write it as in `years = 10`";
            self.warn(warning(Warning::WrongMeasure, message, years.span, "").help(help));
        }
    }

    fn check_buffer(&mut self, buffer: &Formula, span: Span) {
        if let Some(buffer) = buffer.constant().filter(|&buffer| buffer <= 0.0) {
            let message = format!(
                "this buffer is {}, so it leaves no catch",
                approximately(buffer)
            );
            let help = "with so large a CV, use `pstar_lognormal`";
            self.warn(warning(Warning::Implausible, message, span, "").help(help));
        }
    }

    fn check_years_since(&mut self, years: &Formula, span: Span) {
        let (at_start, at_end) = match self.scope.projected_years() {
            _ if years.constant().is_some() => (years.constant(), years.constant()),
            Some(Ok(projected)) => {
                let years = self.scope.without_lets(years);
                (
                    years.value_in(*projected.start(), &[]),
                    years.value_in(*projected.end(), &[]),
                )
            }
            _ => return,
        };

        let as_a_date = at_start.filter(|&count| count > A_CENTURY);
        let reversed = at_end.filter(|&count| count < 0.0);

        if let Some(count) = as_a_date.or(reversed) {
            let count = approximately(count);
            let message = format!("this is taken as {count} years since the assessment");
            let help = "write it as in `years = year - 2024`";
            self.warn(warning(Warning::WrongMeasure, message, span, "").help(help));
        }
    }

    /// `within 10` for `within 10%` is a check that cannot fail.
    pub fn check_tolerance(&mut self, expected: &Scalar, tolerance: Written) {
        if !tolerance.has_percent_sign
            && tolerance.value >= 1.0
            && !expected.style.names_a_unit()
            && let Some(value) = expected.constant()
            && value.fract() != 0.0
            && value.abs() <= tolerance.value
        {
            let width = rounded(tolerance.value);
            let message =
                format!("this allows a miss of {width}, which is more than the value expected");
            let help = format!("for a percentage, write `{width}%`");
            self.warn(warning(Warning::Percent, message, tolerance.span, "").help(help));
        }
    }
}
