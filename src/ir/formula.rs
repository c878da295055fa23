//! What is left of an expression once its constants are folded: arithmetic on values known only
//! during a run.
//!
//! Truth is 1 and falsehood 0. Two values stand for the lack of a number, and never reach the
//! output as such: NaN for one that is undefined (a division by zero), and +∞ for a year that is
//! not reached.

use std::sync::Arc;

use serde::Serialize;

use super::function::Function;
use super::id::CaseId;
use super::operator::Operator;
use super::quantity::Measure;
use super::statistic::Statistic;
use crate::diagnostic::Span;

#[derive(Clone, Debug, Serialize)]
pub enum Formula {
    Constant(f64),
    /// Only in a projection.
    Year,
    /// Rising keys: the value of the latest not after the year, and the first before that. Outside
    /// a year, the last.
    ByYear(Arc<[(i32, Formula)]>),
    Measure(Measure),
    /// Only in a projection.
    At(Arc<At>),
    /// `at.ssb` or `at.depletion`: under the F that the innermost `at` around it is trying.
    Tried(Measure),
    /// An index into the task's `lets`.
    Let(usize),
    /// An index into the projection's `summaries`.
    Summary(usize),
    Finding(Finding),
    Result(Reference),
    Binary {
        operator: Operator,
        operands: Arc<[Formula; 2]>,
    },
    /// Condition, then, else.
    If(Arc<[Formula; 3]>),
    Call {
        function: Function,
        arguments: Arc<[Formula]>,
    },
}

#[derive(Clone, Debug, Serialize)]
pub struct Let {
    pub value: Formula,
    #[serde(skip)]
    pub span: Span,
}

/// `at(held = value).measure`: from this year's fish, under the year's standing rules.
#[derive(Clone, Debug, Serialize)]
pub struct At {
    pub held: Measure,
    pub value: Formula,
    pub measure: Measure,
    /// It also tells this `at` from the others of its projection.
    #[serde(skip)]
    pub span: Span,
}

/// A result that only one kind of request has. None of them is by year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Finding {
    /// Of `maximize landings at one age`.
    Age,
    /// How many replicates fell short in any year. It has no statistics.
    ShortfallReplicates,
    Tmin,
    TminYear,
    GenerationTime,
    TmaxGeneration,
    TmaxDouble,
    Tmax75,
    RebuildingEffort,
    ConstantLandings,
    /// A value that every row of a network or a decision has.
    InEveryRow,
    /// One that only some rows have.
    InSomeRows,
}

/// One number from the results of an earlier case.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Reference {
    pub case: CaseId,
    /// An index into the `outputs` of that case's request.
    pub output: usize,
    pub when: When,
    /// Present exactly where the output has statistics.
    pub statistic: Option<Statistic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum When {
    /// The output is not by year.
    Once,
    /// A year of that case's projection.
    Year(i32),
    /// The caller's year. That case's projection covers all of the caller's.
    SameYear,
    /// A row of that case's network or decision.
    Row(usize),
}

impl Formula {
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary {
            operator,
            operands: Arc::new([left, right]),
        }
    }

    /// The formulas directly inside this one. Those of lets and summaries stand apart.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (listed, by_year): (&[Self], &[(i32, Self)]) = match self {
            Self::ByYear(entries) => (&[], entries),
            Self::At(at) => (std::slice::from_ref(&at.value), &[]),
            Self::Binary { operands, .. } => (&operands[..], &[]),
            Self::If(parts) => (&parts[..], &[]),
            Self::Call { arguments, .. } => (arguments, &[]),
            _ => (&[], &[]),
        };

        listed.iter().chain(by_year.iter().map(|(_, value)| value))
    }

    /// Whether this formula, or one inside it, passes the test.
    pub fn contains<'f>(&'f self, test: &mut impl FnMut(&'f Self) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.contains(test))
    }

    /// Calls `visit` on this formula, and on each one inside it.
    pub fn walk<'f>(&'f self, visit: &mut impl FnMut(&'f Self)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// None unless the year alone decides it.
    pub fn value_in(&self, year: i32, lets: &[Let]) -> Option<f64> {
        match self {
            Self::Year => Some(f64::from(year)),
            Self::Let(index) => lets.get(*index)?.value.value_in(year, lets),
            Self::ByYear(entries) => Self::entry_in(entries, year).value_in(year, lets),
            Self::Binary { operator, operands } => {
                let left = operands[0].value_in(year, lets)?;
                let right = operands[1].value_in(year, lets)?;
                Some(operator.apply(left, right))
            }
            _ => self.constant(),
        }
    }

    /// Of a map by year.
    pub fn entry_in(entries: &[(i32, Self)], year: i32) -> &Self {
        let begun = entries.partition_point(|&(first, _)| first <= year);
        let (_, value) = &entries[begun.saturating_sub(1)];

        value
    }

    pub fn constant(&self) -> Option<f64> {
        if let Self::Constant(value) = *self {
            Some(value)
        } else {
            None
        }
    }
}
