//! Precedence: a flat chain of operands and operators becomes a tree.

use std::iter::Peekable;

use super::tree::{BinaryOperator, Expression, ExpressionKind};
use crate::diagnostic::{Diagnostic, Span};

pub enum Term {
    Operand(Expression),
    Operator(Operator),
}

#[derive(Clone, Copy)]
pub struct Operator {
    /// The usual one.
    spelling: &'static str,
    span: Span,
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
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

const BINARY: [(&str, BinaryOperator, Precedence); 13] = [
    ("or", BinaryOperator::Or, Precedence::Or),
    ("and", BinaryOperator::And, Precedence::And),
    ("<", BinaryOperator::Less, Precedence::Comparison),
    ("<=", BinaryOperator::LessOrEqual, Precedence::Comparison),
    (">", BinaryOperator::Greater, Precedence::Comparison),
    (">=", BinaryOperator::GreaterOrEqual, Precedence::Comparison),
    ("==", BinaryOperator::Equal, Precedence::Comparison),
    ("!=", BinaryOperator::NotEqual, Precedence::Comparison),
    ("+", BinaryOperator::Add, Precedence::Sum),
    ("-", BinaryOperator::Subtract, Precedence::Sum),
    ("*", BinaryOperator::Multiply, Precedence::Product),
    ("/", BinaryOperator::Divide, Precedence::Product),
    ("^", BinaryOperator::Power, Precedence::Power),
];

const OTHER_SPELLINGS: [&str; 6] = ["..", "by", "not", "if", "then", "else"];

const IF_FORM: &str = "write `if condition then one_value else another`";

pub fn symbol(operator: BinaryOperator) -> &'static str {
    let entry = BINARY.iter().find(|&&(_, listed, _)| listed == operator);
    entry.map_or("", |&(symbol, ..)| symbol)
}

impl Operator {
    /// From what the grammar has matched. Only the dashes are not listed.
    pub fn new(written: &str, span: Span) -> Self {
        let spelling = BINARY
            .iter()
            .map(|&(symbol, ..)| symbol)
            .chain(OTHER_SPELLINGS)
            .find(|spelling| spelling.eq_ignore_ascii_case(written))
            .unwrap_or("-");

        Self { spelling, span }
    }
}

pub fn arrange(terms: Vec<Term>, span: Span) -> Result<Expression, Diagnostic> {
    let mut chain = Chain {
        terms: terms.into_iter().peekable(),
        span,
    };
    let expression = chain.tighter_than(Precedence::Any)?;

    match chain.peek_operator() {
        None => Ok(expression),
        Some(operator) => Err(left_over(operator)),
    }
}

fn left_over(Operator { spelling, span }: Operator) -> Diagnostic {
    if spelling == "by" {
        return Diagnostic::error("`by` has no range before it")
            .at(span, "")
            .help("a range with steps reads `0%..60% by 10%`; a target's year follows `in`");
    }

    Diagnostic::error(format!("`{spelling}` has no `if` before it"))
        .at(span, "")
        .help(IF_FORM)
}

struct Chain {
    terms: Peekable<std::vec::IntoIter<Term>>,
    span: Span,
}

impl Chain {
    fn peek_operator(&mut self) -> Option<Operator> {
        match self.terms.peek()? {
            Term::Operator(operator) => Some(*operator),
            Term::Operand(_) => None,
        }
    }

    fn take(&mut self, word: &str) -> bool {
        self.terms
            .next_if(|term| matches!(term, Term::Operator(own) if own.spelling == word))
            .is_some()
    }

    fn tighter_than(&mut self, floor: Precedence) -> Result<Expression, Diagnostic> {
        let mut left = self.prefixed(floor)?;
        let mut previous = Precedence::Any;

        while let Some(Operator { spelling, span }) = self.peek_operator() {
            let binary = BINARY.iter().find(|&&(symbol, ..)| symbol == spelling);
            let precedence = match binary {
                Some(&(.., precedence)) => precedence,
                None if spelling == ".." => Precedence::Range,
                None => break,
            };
            if precedence <= floor {
                break;
            }
            if precedence == previous {
                check_repeatable(precedence, span)?;
            }

            self.terms.next();
            left = match binary {
                Some(&(_, operator, _)) => self.binary(left, operator, precedence)?,
                None => self.range(left)?,
            };
            previous = precedence;
        }

        Ok(left)
    }

    fn binary(
        &mut self,
        left: Expression,
        operator: BinaryOperator,
        precedence: Precedence,
    ) -> Result<Expression, Diagnostic> {
        let right = match precedence {
            // Powers group from the right.
            Precedence::Power => self.tighter_than(Precedence::Sign)?,
            _ => self.tighter_than(precedence)?,
        };

        let span = left.span.to(right.span);
        let kind = ExpressionKind::Binary {
            operator,
            left: left.into(),
            right: right.into(),
        };
        Ok(Expression::new(kind, span))
    }

    fn range(&mut self, first: Expression) -> Result<Expression, Diagnostic> {
        let last = Box::new(self.tighter_than(Precedence::Range)?);
        let mut step = None;
        if self.take("by") {
            step = Some(Box::new(self.tighter_than(Precedence::Range)?));
        }

        let span = first.span.to(step.as_ref().unwrap_or(&last).span);
        let first = first.into();
        Ok(Expression::new(
            ExpressionKind::Range { first, last, step },
            span,
        ))
    }

    fn prefixed(&mut self, floor: Precedence) -> Result<Expression, Diagnostic> {
        let prefix = match self.terms.next() {
            Some(Term::Operand(operand)) => return Ok(operand),
            Some(Term::Operator(operator)) => operator,
            None => return Err(Diagnostic::error("a value is missing").at(self.span, "")),
        };
        let precedence = match prefix.spelling {
            "if" => return self.conditional(prefix.span),
            "not" => Precedence::Not,
            _ => Precedence::Sign,
        };

        let operand = self.tighter_than(precedence.max(floor))?;
        let span = prefix.span.to(operand.span);
        let kind = match prefix.spelling {
            "not" => ExpressionKind::Not(operand.into()),
            "-" => ExpressionKind::Negate(operand.into()),
            _ => return Ok(operand),
        };
        Ok(Expression::new(kind, span))
    }

    fn conditional(&mut self, start: Span) -> Result<Expression, Diagnostic> {
        let condition = self.tighter_than(Precedence::Any)?.into();
        let then = self.branch("then", start)?;
        let otherwise = self.branch("else", start)?;

        let span = start.to(otherwise.span);
        let kind = ExpressionKind::If {
            condition,
            then,
            otherwise,
        };
        Ok(Expression::new(kind, span))
    }

    fn branch(&mut self, word: &str, start: Span) -> Result<Box<Expression>, Diagnostic> {
        if !self.take(word) {
            let error = Diagnostic::error(format!("this `if` has no `{word}`"));
            return Err(error.at(start, "").help(IF_FORM));
        }

        Ok(self.tighter_than(Precedence::Any)?.into())
    }
}

/// A comparison counts as 0 or 1, so `a < b < c` would give a number, and the wrong one.
fn check_repeatable(precedence: Precedence, span: Span) -> Result<(), Diagnostic> {
    let (message, help) = match precedence {
        Precedence::Comparison => ("comparisons cannot be chained", "write `a < b and b < c`"),
        Precedence::Range => ("a range has only two ends", "for steps, write `0..10 by 2`"),
        _ => return Ok(()),
    };

    Err(Diagnostic::error(message)
        .at(span, "the second one")
        .help(help))
}
