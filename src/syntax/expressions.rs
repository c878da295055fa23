//! Operands, from the grammar's pairs.

use super::operators::{self, Link};
use super::reader::{Pair, Pairs, Reader, next};
use super::tree::{Argument, Expression, ExpressionKind, Name, UnitWords};
use super::{Rule, commas, words};
use crate::diagnostic::{Diagnostic, Span, nearest_name};
use crate::limits;

impl Reader<'_> {
    pub fn optional_expression(&mut self, pairs: &mut Pairs) -> Option<Expression> {
        next(pairs, Rule::expression).map(|pair| self.expression(pair))
    }

    /// An expression that the grammar guarantees.
    pub fn next_expression(&mut self, pairs: &mut Pairs) -> Expression {
        let missing = |reader: &mut Self| {
            reader.broken(
                reader.span_of(0..0),
                Diagnostic::error("a value is missing"),
            )
        };
        self.optional_expression(pairs)
            .unwrap_or_else(|| missing(self))
    }

    pub fn expression(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let parts = pair.into_inner();
        let operators = parts
            .clone()
            .filter(|part| part.as_rule() != Rule::operand)
            .count();
        self.below(operators, span, |reader| reader.chain(parts, span))
    }

    /// Reads what lies under `operators` more operators, unless the tree would grow too deep to walk.
    fn below(
        &mut self,
        operators: usize,
        span: Span,
        read: impl FnOnce(&mut Self) -> Expression,
    ) -> Expression {
        if self.depth + operators > limits::OPERATORS {
            let error = Diagnostic::error(format!(
                "this expression has more than {} operators",
                limits::OPERATORS
            ));
            let start = Span {
                end: span.start + 1,
                ..span
            };
            return self.broken(
                span,
                error
                    .at(start, "it starts here")
                    .help("name its parts with `let`"),
            );
        }
        self.depth += operators;
        let expression = read(self);
        self.depth -= operators;
        expression
    }

    fn chain(&mut self, parts: Pairs, span: Span) -> Expression {
        let (mut links, mut shown_as) = (Vec::new(), None);
        for part in parts {
            match part.as_rule() {
                Rule::operand => links.push(Link::Operand(self.operand(part))),
                Rule::shown_as => shown_as = next(&mut part.into_inner(), Rule::unit),
                _ => links.push(Link::Operator(
                    operators::spelling(part.as_str()),
                    self.span(&part),
                )),
            }
        }
        let value =
            operators::arrange(links, span).unwrap_or_else(|error| self.broken(span, error));
        match shown_as {
            Some(unit) => self.with_unit(value, unit, |value, unit| ExpressionKind::ShownAs {
                value,
                unit,
            }),
            None => value,
        }
    }

    fn operand(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let Some(primary) = parts.next() else {
            return self.next_expression(&mut parts);
        };
        self.below(parts.len(), span, |reader| {
            let primary = reader.primary(primary);
            parts.fold(primary, |value, suffix| reader.suffixed(value, suffix))
        })
    }

    fn primary(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number => return self.number(&pair),
            Rule::list => return self.list(pair),
            Rule::text => ExpressionKind::Text(self.text(&pair)),
            Rule::boolean => ExpressionKind::Boolean(pair.as_str().eq_ignore_ascii_case("true")),
            Rule::map => ExpressionKind::Map(self.map(pair)),
            Rule::parenthesized => {
                ExpressionKind::Parenthesized(self.next_expression(&mut pair.into_inner()).into())
            }
            Rule::call => self
                .call(pair.into_inner())
                .unwrap_or(ExpressionKind::Broken),
            _ => ExpressionKind::Name(self.name(&pair)),
        };
        Expression { kind, span }
    }

    fn suffixed(&mut self, value: Expression, suffix: Pair) -> Expression {
        let span = value.span.to(self.span(&suffix));
        let kind = match suffix.as_rule() {
            Rule::unit => {
                return self.with_unit(value, suffix, |value, unit| ExpressionKind::WithUnit {
                    value,
                    unit,
                });
            }
            Rule::index => {
                self.arguments(suffix.into_inner(), None)
                    .map(|arguments| ExpressionKind::Index {
                        of: value.into(),
                        arguments,
                    })
            }
            _ => self
                .next_name(&mut suffix.into_inner())
                .map(|name| ExpressionKind::Field {
                    of: value.into(),
                    name,
                }),
        };
        Expression {
            kind: kind.unwrap_or(ExpressionKind::Broken),
            span,
        }
    }

    fn call(&mut self, mut parts: Pairs) -> Option<ExpressionKind> {
        let function = self.name(&parts.next()?);
        let arguments = self.arguments(parts, Some(&function))?;
        Some(ExpressionKind::Call {
            function,
            arguments,
        })
    }

    /// `None` after reporting a decimal comma, as in `steepness = 0,75`.
    fn arguments(&mut self, parts: Pairs, function: Option<&Name>) -> Option<Vec<Argument>> {
        let takes_several_unnamed =
            function.is_none_or(|name| matches!(name.key.as_str(), "min" | "max"));
        let mut arguments: Vec<Argument> = Vec::new();
        for pair in parts.filter(|part| part.as_rule() == Rule::argument) {
            let parts = &mut pair.into_inner();
            let name = self.argument_name(parts.clone());
            let value = self.next_expression(parts);
            if let Some(previous) = arguments.last()
                && (previous.name.is_some() || !takes_several_unnamed)
                && let Some(span) = self.digits_around_comma(previous.value.span.end)
            {
                self.report(commas::decimal_comma(span, self.written(span)));
                return None;
            }
            arguments.push(Argument { name, value });
        }
        Some(arguments)
    }

    /// It may have two words, as in `at(east.effort = 1)`.
    fn argument_name(&self, parts: Pairs) -> Option<Name> {
        let words = parts.take_while(|part| matches!(part.as_rule(), Rule::word | Rule::field));
        let span = words.map(|word| self.span(&word)).reduce(Span::to)?;

        Some(self.name_at(span))
    }

    /// The whole of `0,75`, if such a comma stands at `position`.
    pub fn digits_around_comma(&self, position: usize) -> Option<Span> {
        let (before, after) = self.plain.as_bytes().split_at(position);
        let whole = before
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let fraction = commas::leading_digits(after.strip_prefix(b",")?);
        (whole > 0 && fraction > 0).then(|| self.span_of(position - whole..position + 1 + fraction))
    }

    fn with_unit(
        &mut self,
        value: Expression,
        pair: Pair,
        kind: fn(Box<Expression>, UnitWords) -> ExpressionKind,
    ) -> Expression {
        let span = self.span(&pair);
        let whole = value.span.to(span);
        let mut names = pair.into_inner().map(|word| self.name(&word));
        let (multiplier, unit) = match (names.next(), names.next()) {
            (Some(first), second) if words::MULTIPLIERS.contains(&first.key.as_str()) => {
                (Some(first), second)
            }
            (Some(first), Some(second)) => {
                return self.broken(whole, not_a_multiplier(&first, &second));
            }
            (first, _) => (None, first),
        };
        Expression {
            kind: kind(
                value.into(),
                UnitWords {
                    multiplier,
                    unit,
                    span,
                },
            ),
            span: whole,
        }
    }

    pub fn number(&mut self, pair: &Pair) -> Expression {
        let span = self.span(pair);
        match value_of(pair.as_str()).filter(|value| value.is_finite()) {
            Some(value) => Expression {
                kind: ExpressionKind::Number {
                    value,
                    percent: pair.as_str().ends_with('%'),
                },
                span,
            },
            None => {
                let error =
                    Diagnostic::error("this number is too large").at(span, "beyond 1.8e308");
                self.broken(span, error.help("check its exponent"))
            }
        }
    }
}

fn not_a_multiplier(first: &Name, second: &Name) -> Diagnostic {
    let help = match nearest_name(&first.key, words::MULTIPLIERS) {
        Some(multiplier) => format!("did you mean `{multiplier} {}`?", second.text),
        None => {
            "a unit is one word, with `thousand`, `million` or `billion` before it if wanted".into()
        }
    };
    let error = Diagnostic::error(format!("`{} {}` is not a unit", first.text, second.text));
    error
        .at(first.span.to(second.span), "unknown unit")
        .help(help)
}

/// A number with only ASCII in it, and no blanks.
pub fn ascii_number(written: &str) -> String {
    let kept = written
        .chars()
        .filter(|&character| character.is_ascii_graphic() || operators::is_minus(character));
    kept.map(|character| if character.is_ascii() { character } else { '-' })
        .collect()
}

/// A percentage moves the exponent, since dividing by 100 would round twice.
fn value_of(written: &str) -> Option<f64> {
    if let Ok(value) = written.parse() {
        return Some(value);
    }
    let number = ascii_number(written).replace('_', "");
    let Some(percentage) = number.strip_suffix('%') else {
        return number.parse().ok();
    };
    let (digits, exponent) = percentage
        .split_once(['e', 'E'])
        .unwrap_or((percentage, "0"));
    format!(
        "{digits}e{}",
        exponent.parse::<i64>().ok()?.saturating_sub(2)
    )
    .parse()
    .ok()
}
