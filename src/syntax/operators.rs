//! Precedence: a flat chain of operands and operators becomes a tree.

use std::iter::Peekable;

use super::tree::{BinaryOperator, Expression, ExpressionKind};
use crate::diagnostic::{Diagnostic, Span};

pub enum Link {
    Operand(Expression),
    Operator(&'static str, Span),
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Range,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

const BINARY: [(&str, BinaryOperator, Level); 13] = [
    ("or", BinaryOperator::Or, Level::Or),
    ("and", BinaryOperator::And, Level::And),
    ("<", BinaryOperator::Less, Level::Comparison),
    ("<=", BinaryOperator::LessOrEqual, Level::Comparison),
    (">", BinaryOperator::Greater, Level::Comparison),
    (">=", BinaryOperator::GreaterOrEqual, Level::Comparison),
    ("==", BinaryOperator::Equal, Level::Comparison),
    ("!=", BinaryOperator::NotEqual, Level::Comparison),
    ("+", BinaryOperator::Add, Level::Sum),
    ("-", BinaryOperator::Subtract, Level::Sum),
    ("*", BinaryOperator::Multiply, Level::Product),
    ("/", BinaryOperator::Divide, Level::Product),
    ("^", BinaryOperator::Power, Level::Power),
];

pub fn is_minus(character: char) -> bool {
    matches!(character, '-' | '\u{2212}' | '\u{2010}'..='\u{2014}')
}

pub fn symbol(operator: BinaryOperator) -> &'static str {
    BINARY
        .iter()
        .find(|&&(_, listed, _)| listed == operator)
        .map_or("", |&(symbol, ..)| symbol)
}

/// The usual spelling of an operator that the grammar has matched. Only the dashes are not listed.
pub fn spelling(written: &str) -> &'static str {
    let mut spellings = BINARY
        .iter()
        .map(|&(symbol, ..)| symbol)
        .chain(["..", "by", "not", "if", "then", "else"]);
    spellings
        .find(|spelling| spelling.eq_ignore_ascii_case(written))
        .unwrap_or("-")
}

pub fn arrange(links: Vec<Link>, span: Span) -> Result<Expression, Diagnostic> {
    let mut chain = Chain {
        links: links.into_iter().peekable(),
        span,
    };
    let expression = chain.tighter_than(Level::Any)?;
    match chain.operator() {
        None => Ok(expression),
        Some(("by", span)) => Err(Diagnostic::error("`by` has no range before it")
            .at(span, "")
            .help("a range with steps reads `0%..60% by 10%`; a target's year follows `in`")),
        Some((word, span)) => Err(Diagnostic::error(format!("`{word}` has no `if` before it"))
            .at(span, "")
            .help(IF_FORM)),
    }
}

const IF_FORM: &str = "write `if condition then one_value else another`";

struct Chain {
    links: Peekable<std::vec::IntoIter<Link>>,
    span: Span,
}

impl Chain {
    fn operator(&mut self) -> Option<(&'static str, Span)> {
        match self.links.peek()? {
            &Link::Operator(spelling, span) => Some((spelling, span)),
            Link::Operand(_) => None,
        }
    }

    fn take(&mut self, word: &str) -> bool {
        self.links
            .next_if(|link| matches!(link, Link::Operator(spelling, _) if *spelling == word))
            .is_some()
    }

    fn tighter_than(&mut self, floor: Level) -> Result<Expression, Diagnostic> {
        let mut left = self.prefixed(floor)?;
        let mut previous = Level::Any;
        while let Some((spelling, span)) = self.operator() {
            let binary = BINARY.iter().find(|&&(symbol, ..)| symbol == spelling);
            let level = binary.map_or(
                if spelling == ".." {
                    Level::Range
                } else {
                    Level::Any
                },
                |&(.., level)| level,
            );
            if level <= floor {
                break;
            }
            refuse_repeat(level, previous, span)?;
            self.links.next();
            left = match binary {
                Some(&(_, operator, _)) => self.binary(left, operator, level)?,
                None => self.range(left)?,
            };
            previous = level;
        }
        Ok(left)
    }

    fn binary(
        &mut self,
        left: Expression,
        operator: BinaryOperator,
        level: Level,
    ) -> Result<Expression, Diagnostic> {
        // Powers group from the right.
        let right = self.tighter_than(if level == Level::Power {
            Level::Sign
        } else {
            level
        })?;
        let span = left.span.to(right.span);
        Ok(Expression {
            kind: ExpressionKind::Binary {
                operator,
                left: left.into(),
                right: right.into(),
            },
            span,
        })
    }

    fn range(&mut self, first: Expression) -> Result<Expression, Diagnostic> {
        let last = self.tighter_than(Level::Range)?;
        let step = if self.take("by") {
            Some(Box::new(self.tighter_than(Level::Range)?))
        } else {
            None
        };
        let span = first
            .span
            .to(step.as_ref().map_or(last.span, |step| step.span));
        Ok(Expression {
            kind: ExpressionKind::Range {
                first: first.into(),
                last: last.into(),
                step,
            },
            span,
        })
    }

    fn prefixed(&mut self, floor: Level) -> Result<Expression, Diagnostic> {
        let (spelling, start) = match self.links.next() {
            Some(Link::Operand(operand)) => return Ok(operand),
            Some(Link::Operator("if", start)) => return self.conditional(start),
            Some(Link::Operator(spelling, start)) => (spelling, start),
            None => return Err(Diagnostic::error("a value is missing").at(self.span, "")),
        };
        let level = if spelling == "not" {
            Level::Not
        } else {
            Level::Sign
        };
        let operand = self.tighter_than(if floor > level { floor } else { level })?;
        let span = start.to(operand.span);
        Ok(match spelling {
            "not" => Expression {
                kind: ExpressionKind::Not(operand.into()),
                span,
            },
            "-" => Expression {
                kind: ExpressionKind::Negate(operand.into()),
                span,
            },
            _ => operand,
        })
    }

    fn conditional(&mut self, start: Span) -> Result<Expression, Diagnostic> {
        let condition = self.tighter_than(Level::Any)?.into();
        let then = self.branch("then", start)?;
        let otherwise = self.branch("else", start)?;
        Ok(Expression {
            span: start.to(otherwise.span),
            kind: ExpressionKind::If {
                condition,
                then,
                otherwise,
            },
        })
    }

    fn branch(&mut self, word: &str, start: Span) -> Result<Box<Expression>, Diagnostic> {
        if !self.take(word) {
            return Err(Diagnostic::error(format!("this `if` has no `{word}`"))
                .at(start, "")
                .help(IF_FORM));
        }
        Ok(self.tighter_than(Level::Any)?.into())
    }
}

/// A comparison counts as 0 or 1, so `a < b < c` would give a number, and the wrong one.
fn refuse_repeat(level: Level, previous: Level, span: Span) -> Result<(), Diagnostic> {
    let (message, help) = match level {
        _ if level != previous => return Ok(()),
        Level::Comparison => ("comparisons cannot be chained", "write `a < b and b < c`"),
        Level::Range => ("a range has only two ends", "for steps, write `0..10 by 2`"),
        _ => return Ok(()),
    };
    Err(Diagnostic::error(message)
        .at(span, "the second one")
        .help(help))
}
