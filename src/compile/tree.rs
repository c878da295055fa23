//! Ways to look into the syntax tree.

use crate::diagnostic::Span;
use crate::ir::Operator;
use crate::syntax::tree::{
    Action, Argument, BinaryOperator, Expression, ExpressionKind, Name, Rule, Statement,
};

/// The items of a list; anything else is a list of one.
pub fn items(expression: &Expression) -> &[Expression] {
    match &expression.kind {
        ExpressionKind::List(items) => items,
        _ => std::slice::from_ref(expression),
    }
}

pub fn name_of(expression: &Expression) -> Option<&Name> {
    match &expression.kind {
        ExpressionKind::Name(name) => Some(name),
        _ => None,
    }
}

/// Calls `visit` on the expression and on each one within it.
pub fn walk<'a>(expression: &'a Expression, visit: &mut impl FnMut(&'a Expression)) {
    visit(expression);

    for inner in children(expression) {
        walk(inner, visit);
    }
}

/// Those that a run may work out, of a statement and of any within it.
pub fn values_stated_in(statement: &Statement) -> Vec<&Expression> {
    match statement {
        Statement::Block(block) => (block.entries.iter())
            .flat_map(|entry| values_stated_in(&entry.statement))
            .collect(),
        Statement::Let { value, .. } | Statement::Setting { value, .. } => vec![value],
        Statement::Sweep { values, .. } => vec![values],
        Statement::Hold(hold) => hold.value.iter().collect(),
        Statement::Target {
            quantity, value, ..
        } => vec![quantity, value],
        Statement::Maximize { quantity, .. } => vec![quantity],
        Statement::Rule(rule) => values_of_rule(rule),
        _ => Vec::new(),
    }
}

pub fn values_of_rule(rule: &Rule) -> Vec<&Expression> {
    match &rule.action {
        Action::Fix { at, .. } => at.iter().map(|(_, value)| value).collect(),
        Action::Cap { value, .. } | Action::Set { value, .. } => vec![value],
        Action::Link { elasticity, .. } => elasticity.iter().collect(),
        Action::Allocate { shares, .. } => shares.iter().map(|(_, share)| share).collect(),
        Action::Scale { .. } => Vec::new(),
    }
}

fn children(expression: &Expression) -> Vec<&Expression> {
    match &expression.kind {
        ExpressionKind::List(items) => items.iter().collect(),
        ExpressionKind::Map(entries) => entries.iter().map(|(_, value)| value).collect(),
        ExpressionKind::Range { first, last, step } => match step {
            Some(step) => vec![first, last, step],
            None => vec![first, last],
        },
        ExpressionKind::WithUnit { value: inner, .. }
        | ExpressionKind::ShownAs { value: inner, .. }
        | ExpressionKind::Parenthesized(inner)
        | ExpressionKind::Negate(inner)
        | ExpressionKind::Not(inner)
        | ExpressionKind::Field { of: inner, .. } => vec![inner],
        ExpressionKind::Binary { left, right, .. } => vec![left, right],
        ExpressionKind::If {
            condition,
            then,
            otherwise,
        } => vec![condition, then, otherwise],
        ExpressionKind::Call { arguments, .. } => values(arguments).collect(),
        ExpressionKind::Index { of, arguments } => {
            [&**of].into_iter().chain(values(arguments)).collect()
        }
        _ => Vec::new(),
    }
}

fn values(arguments: &[Argument]) -> impl Iterator<Item = &Expression> {
    arguments.iter().map(|argument| &argument.value)
}

pub fn operator(written: BinaryOperator) -> Operator {
    match written {
        BinaryOperator::Or => Operator::Or,
        BinaryOperator::And => Operator::And,
        BinaryOperator::Less => Operator::Less,
        BinaryOperator::LessOrEqual => Operator::LessOrEqual,
        BinaryOperator::Greater => Operator::Greater,
        BinaryOperator::GreaterOrEqual => Operator::GreaterOrEqual,
        BinaryOperator::Equal => Operator::Equal,
        BinaryOperator::NotEqual => Operator::NotEqual,
        BinaryOperator::Add => Operator::Add,
        BinaryOperator::Subtract => Operator::Subtract,
        BinaryOperator::Multiply => Operator::Multiply,
        BinaryOperator::Divide => Operator::Divide,
        BinaryOperator::Power => Operator::Power,
    }
}

pub fn unparenthesized(mut expression: &Expression) -> &Expression {
    while let ExpressionKind::Parenthesized(inner) = &expression.kind {
        expression = inner;
    }
    expression
}

#[derive(Clone, Copy)]
pub enum Suffix<'a> {
    Field(&'a Name),
    /// With the span of the whole expression up to its closing bracket.
    Index(&'a [Argument], Span),
}

pub fn suffixes(expression: &Expression) -> (&Expression, Vec<Suffix<'_>>) {
    let mut base = expression;
    let mut suffixes = Vec::new();

    loop {
        match &base.kind {
            ExpressionKind::Field { of, name } => {
                suffixes.push(Suffix::Field(name));
                base = of;
            }
            ExpressionKind::Index { of, arguments } => {
                suffixes.push(Suffix::Index(arguments, base.span));
                base = of;
            }
            _ => break,
        }
    }

    suffixes.reverse();
    (base, suffixes)
}

/// A name that the file does not spell out.
pub fn made_name(text: String, span: Span) -> Name {
    Name {
        key: text.to_lowercase(),
        text,
        span,
    }
}
