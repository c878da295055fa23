//! A let that reads its own earlier years, as a carried-over quota does.
//!
//! Its unit is needed before its value is known. It is taken from the history, or from the parts of
//! its expression that do not lead back to it, and is checked once the let has been worked out.

use std::collections::HashSet;

use crate::compile::Compiler;
use crate::compile::declare::{LetRole, RequestBlock};
use crate::compile::expression::summary_kind;
use crate::compile::reporter::{Checked, error};
use crate::compile::stock::StockHistory;
use crate::compile::tree::{name_of, operator, walk};
use crate::compile::value::{Located, Needs, Scalar, Style, Unit, Value};
use crate::ir::{Formula, Operator, Part, Quantity, SummaryKind};
use crate::syntax::tree::{Argument, Expression, ExpressionKind};

#[derive(Clone, Copy)]
struct Kind {
    unit: Unit,
    truth: bool,
}

const PLAIN: Kind = Kind::of(Unit::NONE);
const CONDITION: Kind = Kind {
    truth: true,
    ..PLAIN
};

impl Kind {
    const fn of(unit: Unit) -> Self {
        Self { unit, truth: false }
    }
}

pub struct Recursion<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    block: &'a RequestBlock<'a>,
    /// The lets whose kind is being inferred.
    visited: HashSet<usize>,
}

impl<'c, 'a> Recursion<'c, 'a> {
    pub fn new(compiler: &'c mut Compiler<'a>, block: &'a RequestBlock<'a>) -> Self {
        Self {
            compiler,
            block,
            visited: HashSet::new(),
        }
    }

    /// Whether to work out the let would need one that is already being worked out.
    pub fn leads_back(&self, index: usize) -> bool {
        self.any_leads_back(vec![index])
    }

    fn any_leads_back(&self, mut pending: Vec<usize>) -> bool {
        let mut seen = HashSet::new();

        while let Some(index) = pending.pop() {
            if self.compiler.scope.is_being_worked_out(index) {
                return true;
            }
            if self.compiler.scope.let_value(index).is_none() && seen.insert(index) {
                pending.extend(self.lets_in(self.block.lets[index].value));
            }
        }
        false
    }

    fn lets_in(&self, expression: &Expression) -> Vec<usize> {
        let mut lets = Vec::new();

        walk(expression, &mut |inner| {
            lets.extend(name_of(inner).and_then(|name| self.block.let_named(&name.key)));
        });
        lets
    }

    /// Stands for the let until it has been worked out.
    pub fn assume(mut self, index: usize) -> Checked<Located> {
        let name = &self.block.lets[index].name;

        let Some(kind) = self.of_let(index)? else {
            let message = format!(
                "`{}` reads its own earlier years, and has none to start from",
                name.text
            );
            let help = format!(
                "give it a first value with `if year == … then … else …`, or with `history = {{ {} \
                 = {{ … }} }}` in the stock",
                name.key
            );
            return self.compiler.fail(error(message, name.span, "").help(help));
        };

        self.compiler.scope.assume_unit(index, kind.unit)?;
        let scalar = Scalar {
            truth: kind.truth,
            ..Scalar::new(Formula::Let(index), kind.unit, Needs::YEAR)
        };
        Ok(Value::Scalar(scalar).at(name.span))
    }

    fn of_let(&mut self, index: usize) -> Checked<Option<Kind>> {
        let own = &self.block.lets[index];

        let inferred = match own.role {
            LetRole::Flag(_) => Some(CONDITION),
            LetRole::Ratio(_) => Some(PLAIN),
            _ if self.visited.insert(index) => self.of(own.value)?,
            _ => None,
        };
        if inferred.is_some() {
            return Ok(inferred);
        }

        let history = StockHistory::of(self.compiler)?;
        let past = history.series(&own.name.key, &Part::Total);
        Ok(past.map(|series| Kind::of(series.unit)))
    }

    fn of(&mut self, expression: &'a Expression) -> Checked<Option<Kind>> {
        if self.any_leads_back(self.lets_in(expression)) {
            self.compiler.spend(1, expression.span)?;
            return self.of_parts(expression);
        }

        let value = self.compiler.evaluate(expression)?;
        let scalar = self.compiler.maybe_flawed(&value)?;
        let kind = Kind {
            unit: scalar.unit,
            truth: scalar.truth,
        };
        Ok((!matches!(scalar.formula, Formula::Blank)).then_some(kind))
    }

    fn of_parts(&mut self, expression: &'a Expression) -> Checked<Option<Kind>> {
        match &expression.kind {
            ExpressionKind::Name(name) if let Some(index) = self.block.let_named(&name.key) => {
                self.of_let(index)
            }
            ExpressionKind::Parenthesized(inner)
            | ExpressionKind::Negate(inner)
            | ExpressionKind::Index { of: inner, .. } => self.of(inner),
            ExpressionKind::Not(_) => Ok(Some(CONDITION)),
            ExpressionKind::If {
                then, otherwise, ..
            } => self.of_any([&**then, &**otherwise]),
            ExpressionKind::List(items) => self.of_any(items),
            ExpressionKind::Map(entries) => self.of_any(entries.iter().map(|(_, value)| value)),
            ExpressionKind::WithUnit { unit, .. } => {
                Ok(Style::of(unit).ok().map(|style| Kind::of(style.unit())))
            }
            ExpressionKind::Binary {
                operator: written,
                left,
                right,
            } => self.of_operation(operator(*written), [left, right]),
            ExpressionKind::Call {
                function,
                arguments,
            } => self.of_call(&function.key, arguments),
            ExpressionKind::Field { name, .. } if let Some(own) = Quantity::named(&name.key) => {
                Ok(Some(Kind::of(self.compiler.quantity_unit(own, name.span)?)))
            }
            _ => Ok(None),
        }
    }

    /// Of values that must all have one unit.
    fn of_any(&mut self, alike: impl IntoIterator<Item = &'a Expression>) -> Checked<Option<Kind>> {
        for expression in alike {
            if let Some(kind) = self.of(expression)? {
                return Ok(Some(kind));
            }
        }
        Ok(None)
    }

    fn of_operation(
        &mut self,
        operator: Operator,
        sides: [&'a Expression; 2],
    ) -> Checked<Option<Kind>> {
        let power = match operator {
            Operator::Add | Operator::Subtract => {
                return Ok(self.of_any(sides)?.map(|kind| Kind::of(kind.unit)));
            }
            Operator::Multiply => 1.0,
            Operator::Divide => -1.0,
            Operator::Power => return Ok(Some(PLAIN)),
            _ => return Ok(Some(CONDITION)),
        };

        let (Some(left), Some(right)) = (self.of(sides[0])?, self.of(sides[1])?) else {
            return Ok(None);
        };
        Ok(left.unit.times(right.unit, power).map(Kind::of))
    }

    fn of_call(&mut self, function: &str, arguments: &'a [Argument]) -> Checked<Option<Kind>> {
        let values = arguments.iter().map(|argument| &argument.value);

        let kind = match (function, summary_kind(function)) {
            (_, Some(SummaryKind::Ever)) => return Ok(Some(CONDITION)),
            (_, Some(SummaryKind::FirstYear)) => Some(PLAIN),
            ("min" | "max", _) => self.of_any(values)?,
            ("abs" | "round", _) | (_, Some(_)) => self.of_any(values.take(1))?,
            _ => Some(PLAIN),
        };
        Ok(kind.map(|kind| Kind::of(kind.unit)))
    }
}
