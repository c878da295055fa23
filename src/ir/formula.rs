//! What is left of an expression once its constants are folded: arithmetic on values known only
//! during a run.
//!
//! Truth is 1 and falsehood 0. Two values stand for the lack of a number, and never reach the
//! output as such: NaN for one that is undefined (a division by zero), and +∞ for a year that is
//! not reached. One kind of NaN, [`BLANK`], is left out of the output on purpose.

use std::ops::RangeInclusive;
use std::slice;
use std::sync::Arc;

use serde::Serialize;

use super::chance::{Draw, Paired};
use super::function::Function;
use super::id::CaseId;
use super::operator::Operator;
use super::quantity::Measure;
use super::reduction::SummaryKind;
use super::statistic::Statistic;
use crate::diagnostic::Span;

/// A NaN that formulas pass on bit for bit. Whatever does not look for it takes it as undefined.
pub const BLANK: f64 = f64::from_bits(0x7ff8_0000_000b_1a2c);

pub fn is_blank(value: f64) -> bool {
    value.to_bits() == BLANK.to_bits()
}

#[derive(Clone, Debug, Serialize)]
pub enum Formula {
    Constant(f64),
    Blank,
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
    Window(Arc<Window>),
    Pooled(Arc<Pooled>),
    Draw(Arc<Draw>),
    /// The value of a projection's `solve`.
    Unknown,
    Finding(Finding),
    Result(Reference),
    /// What a result that names no statistic comes to, once its case has run.
    Paired(Arc<Paired>),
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
    /// Of a list.
    Reduced {
        kind: SummaryKind,
        items: Arc<[Formula]>,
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
    /// Whose standing rules, where they are not the present scenario's.
    pub scenario: Option<usize>,
    /// It also tells this `at` from the others of its projection.
    #[serde(skip)]
    pub span: Span,
}

/// Over years of one replicate that the run has already reached: `landings[year - 1]`, or
/// `mean(f, years = year - 2..year)`.
#[derive(Clone, Debug, Serialize)]
pub struct Window {
    pub kind: SummaryKind,
    /// It uses no summary. It may use the let that the window stands in.
    pub of: Formula,
    /// The first and the last year, which the present year alone decides.
    pub ends: [Formula; 2],
    #[serde(skip)]
    pub span: Span,
}

/// `median(x, over = pool)`: over all the replicates and pooled values, in the present year.
#[derive(Clone, Debug, Serialize)]
pub struct Pooled {
    pub statistic: Statistic,
    pub of: Formula,
    /// It also tells this from the others of its projection.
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
    TmaxGenerationYear,
    TmaxDoubleYear,
    Tmax75Year,
    RebuildingEffort,
    RebuildingSpr,
    ConstantLandings,
    /// A value that every row of a network or a decision has.
    InEveryRow,
    /// One that only some rows have.
    InSomeRows,
}

impl Window {
    /// None where an end is no whole number. They may be empty.
    pub fn years_in(&self, year: i32) -> Option<RangeInclusive<i32>> {
        let [first, last] = self.ends.each_ref().map(|end| {
            let end = end.value_in(year, &[])?;
            (end.fract() == 0.0).then_some(end as i32)
        });

        Some(first?..=last?)
    }
}

impl Finding {
    /// It is of the year in which a stock is to be rebuilt.
    pub fn needs_by(self) -> bool {
        matches!(
            self,
            Self::RebuildingEffort | Self::RebuildingSpr | Self::ConstantLandings
        )
    }
}

/// One number from the results of an earlier case.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Reference {
    pub case: CaseId,
    /// An index into the `outputs` of that case's request.
    pub output: usize,
    pub when: When,
    /// None where the output has no statistics, or is read replicate by replicate.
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

    /// The formulas directly inside this one. Those of lets, summaries and windows stand apart.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (listed, by_year): (&[Self], &[(i32, Self)]) = match self {
            Self::ByYear(entries) => (&[], entries),
            Self::At(at) => (slice::from_ref(&at.value), &[]),
            Self::Pooled(pooled) => (slice::from_ref(&pooled.of), &[]),
            Self::Binary { operands, .. } => (&operands[..], &[]),
            Self::If(parts) => (&parts[..], &[]),
            Self::Call { arguments, .. } => (arguments, &[]),
            Self::Reduced { items, .. } => (items, &[]),
            _ => (&[], &[]),
        };

        listed.iter().chain(by_year.iter().map(|(_, value)| value))
    }

    /// This formula, with each of its [parts](Self::parts) replaced.
    pub fn map_parts(&self, mut replace: impl FnMut(&Self) -> Self) -> Self {
        let mut whole = self.clone();

        for part in whole.parts_mut() {
            *part = replace(part);
        }
        whole
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        let (listed, by_year): (&mut [Self], &mut [(i32, Self)]) = match self {
            Self::ByYear(entries) => (&mut [], Arc::make_mut(entries)),
            Self::At(at) => (slice::from_mut(&mut Arc::make_mut(at).value), &mut []),
            Self::Pooled(pooled) => (slice::from_mut(&mut Arc::make_mut(pooled).of), &mut []),
            Self::Binary { operands, .. } => (&mut Arc::make_mut(operands)[..], &mut []),
            Self::If(parts) => (&mut Arc::make_mut(parts)[..], &mut []),
            Self::Call { arguments, .. } => (Arc::make_mut(arguments), &mut []),
            Self::Reduced { items, .. } => (Arc::make_mut(items), &mut []),
            _ => (&mut [], &mut []),
        };

        (listed.iter_mut()).chain(by_year.iter_mut().map(|(_, value)| value))
    }

    /// As [`Self::contains`], but also within windows.
    pub fn contains_in_any_year<'f>(&'f self, test: &mut impl FnMut(&'f Self) -> bool) -> bool {
        match self {
            _ if test(self) => true,
            Self::Window(window) => window.of.contains_in_any_year(test),
            _ => self.parts().any(|part| part.contains_in_any_year(test)),
        }
    }

    /// As [`Self::walk`], but also within windows.
    pub fn walk_in_any_year<'f>(&'f self, visit: &mut impl FnMut(&'f Self)) {
        self.contains_in_any_year(&mut |part| {
            visit(part);
            false
        });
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
                let [left, right] = (operands.each_ref())
                    .map(|operand| operand.value_in(year, lets).unwrap_or(f64::NAN));

                // One side may decide an `and` or an `or`.
                Some(operator.apply(left, right)).filter(|value| !value.is_nan())
            }
            Self::If(parts) => match parts[0].value_in(year, lets)? {
                0.0 => parts[2].value_in(year, lets),
                _ => parts[1].value_in(year, lets),
            },
            Self::Call {
                function,
                arguments,
            } => {
                let values = arguments.iter().map(|own| own.value_in(year, lets));
                let value = function.apply(&values.collect::<Option<Vec<_>>>()?);
                Some(value).filter(|value| !value.is_nan())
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
