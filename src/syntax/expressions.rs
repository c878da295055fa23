//! Operands, from the grammar's pairs.

use super::grammar::{Pair, Pairs, Rule, next};
use super::operators::{self, Operator, Term};
use super::reader::Reader;
use super::tree::{Argument, Expression, ExpressionKind, Name, UnitWords};
use super::{numbers, words};
use crate::diagnostic::{Diagnostic, Span, nearest_name};
use crate::limits;

impl Reader<'_> {
    pub fn optional_expression(&mut self, pairs: &mut Pairs) -> Option<Expression> {
        next(pairs, Rule::expression).map(|pair| self.expression(pair))
    }

    /// An expression that the grammar guarantees.
    pub fn next_expression(&mut self, pairs: &mut Pairs) -> Expression {
        match self.optional_expression(pairs) {
            Some(expression) => expression,
            None => self.broken(self.span_of(0..0), Diagnostic::error("a value is missing")),
        }
    }

    pub fn expression(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let parts = pair.into_inner();
        let operators = parts.clone().filter(|part| part.as_rule() != Rule::operand);

        self.below(operators.count(), span, |reader| reader.chain(parts, span))
    }

    /// Reads what lies under `operators` more operators, unless the tree would grow too deep to
    /// walk.
    fn below(
        &mut self,
        operators: usize,
        span: Span,
        read: impl FnOnce(&mut Self) -> Expression,
    ) -> Expression {
        if self.depth + operators > limits::OPERATORS {
            let start = self.span_of(span.start..span.start + 1);
            return self.broken(span, too_many_operators(start));
        }

        self.depth += operators;
        let expression = read(self);
        self.depth -= operators;
        expression
    }

    fn chain(&mut self, parts: Pairs, span: Span) -> Expression {
        let mut terms = Vec::new();
        let mut shown_as = None;
        for part in parts {
            match part.as_rule() {
                Rule::operand => terms.push(Term::Operand(self.operand(part))),
                Rule::shown_as => shown_as = next(&mut part.into_inner(), Rule::unit),
                _ => {
                    let operator = Operator::new(part.as_str(), self.span(&part));
                    terms.push(Term::Operator(operator));
                }
            }
        }

        let value =
            operators::arrange(terms, span).unwrap_or_else(|error| self.broken(span, error));
        let Some(unit) = shown_as else {
            return value;
        };

        let span = value.span.to(self.span(&unit));
        let value = value.into();
        match self.unit(unit) {
            Some(unit) => Expression::new(ExpressionKind::ShownAs { value, unit }, span),
            None => Expression::new(ExpressionKind::Broken, span),
        }
    }

    fn operand(&mut self, pair: Pair) -> Expression {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let Some(primary) = parts.next() else {
            return self.next_expression(&mut parts);
        };

        self.below(parts.len(), span, |reader| {
            let mut value = reader.primary(primary);
            for suffix in parts {
                let span = value.span.to(reader.span(&suffix));
                let kind = reader.suffixed(value.into(), suffix);
                value = Expression::new(kind.unwrap_or(ExpressionKind::Broken), span);
            }
            value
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
            Rule::call => self.call(pair).unwrap_or(ExpressionKind::Broken),
            _ => ExpressionKind::Name(self.name(&pair)),
        };

        Expression::new(kind, span)
    }

    fn suffixed(&mut self, value: Box<Expression>, suffix: Pair) -> Option<ExpressionKind> {
        Some(match suffix.as_rule() {
            Rule::unit => ExpressionKind::WithUnit {
                value,
                unit: self.unit(suffix)?,
            },
            Rule::index => ExpressionKind::Index {
                of: value,
                arguments: self.arguments(suffix.into_inner(), None)?,
            },
            _ => ExpressionKind::Field {
                of: value,
                name: self.next_name(&mut suffix.into_inner())?,
            },
        })
    }

    fn call(&mut self, pair: Pair) -> Option<ExpressionKind> {
        let mut parts = pair.into_inner();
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
                && let Some(error) = self.decimal_comma_at(previous.value.span.end)
            {
                self.report(error);
                return None;
            }
            arguments.push(Argument { name, value });
        }

        Some(arguments)
    }

    /// It may have dots in it, as in `at(east.effort = 1)`.
    fn argument_name(&self, parts: Pairs) -> Option<Name> {
        let words = parts.take_while(|part| matches!(part.as_rule(), Rule::word | Rule::field));
        let span = words.map(|word| self.span(&word)).reduce(Span::to)?;

        Some(self.name_at(span))
    }

    /// `None` after reporting two words that make no unit.
    fn unit(&mut self, pair: Pair) -> Option<UnitWords> {
        let span = self.span(&pair);
        let mut names = pair.into_inner().map(|word| self.name(&word));

        let (multiplier, unit) = match (names.next(), names.next()) {
            (Some(first), second) if words::MULTIPLIERS.contains(&first.key.as_str()) => {
                (Some(first), second)
            }
            (Some(first), Some(second)) => {
                self.report(not_a_multiplier(&first, &second));
                return None;
            }
            (first, _) => (None, first),
        };

        Some(UnitWords {
            multiplier,
            unit,
            span,
        })
    }

    pub fn number(&mut self, pair: &Pair) -> Expression {
        let span = self.span(pair);
        let Some(value) = numbers::value_of(pair.as_str()).filter(|value| value.is_finite()) else {
            let error = Diagnostic::error("this number is too large")
                .at(span, "beyond 1.8e308")
                .help("check its exponent");
            return self.broken(span, error);
        };

        let percent = pair.as_str().ends_with('%');
        Expression::new(ExpressionKind::Number { value, percent }, span)
    }
}

fn too_many_operators(start: Span) -> Diagnostic {
    let limit = limits::OPERATORS;

    Diagnostic::error(format!("this expression has more than {limit} operators"))
        .at(start, "it starts here")
        .help("name its parts with `let`")
}

fn not_a_multiplier(first: &Name, second: &Name) -> Diagnostic {
    let help = match nearest_name(&first.key, words::MULTIPLIERS) {
        Some(multiplier) => format!("did you mean `{multiplier} {}`?", second.text),
        None => {
            "a unit is one word, with `thousand`, `million` or `billion` before it if wanted".into()
        }
    };

    Diagnostic::error(format!("`{} {}` is not a unit", first.text, second.text))
        .at(first.span.to(second.span), "unknown unit")
        .help(help)
}
