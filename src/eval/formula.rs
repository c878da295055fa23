//! Working out a formula, for one value or a batch of replicates.

use std::ops::Mul;

use super::snapshot::Snapshot;
use crate::ir::{BLANK, Formula, Function, Let, Operator, Reduction};
use crate::numeric::vector::vectorized;
use crate::numeric::{Batch, Real};

/// Supplies what a formula cannot work out by itself: measures, `at`, summaries and findings. NaN
/// for any that it lacks.
pub trait Leaves<T> {
    fn leaf(&mut self, leaf: &Formula) -> T;
}

impl<T, F: FnMut(&Formula) -> T> Leaves<T> for F {
    fn leaf(&mut self, leaf: &Formula) -> T {
        self(leaf)
    }
}

impl<T: Real + From<S> + Mul<S, Output = T>, S: Real> Leaves<T> for Snapshot<'_, T, S> {
    fn leaf(&mut self, leaf: &Formula) -> T {
        if let Formula::Measure(measure) = leaf {
            self.measure(measure)
        } else {
            f64::NAN.into()
        }
    }
}

/// Where formulas are worked out. Each let is worked out once, when first needed.
pub struct Scope<'a, T, L> {
    lets: &'a [Let],
    known: Vec<Option<T>>,
    year: Option<i32>,
    unknown: f64,
    pub leaves: L,
}

/// The value of a formula that uses no measure.
pub fn plain_value(formula: &Formula, lets: &[Let], year: Option<i32>) -> f64 {
    Scope::new(lets, year, |_: &Formula| f64::NAN).value(formula)
}

impl<'a, T: Batch, L: Leaves<T>> Scope<'a, T, L> {
    pub fn new(lets: &'a [Let], year: Option<i32>, leaves: L) -> Self {
        Self {
            lets,
            known: Vec::new(),
            year,
            unknown: f64::NAN,
            leaves,
        }
    }

    /// With the value that a `solve` is trying.
    pub fn solving(self, unknown: f64) -> Self {
        Self { unknown, ..self }
    }

    pub fn value(&mut self, formula: &Formula) -> T {
        match formula {
            Formula::Constant(value) => T::from(*value),
            Formula::Blank => T::from(BLANK),
            Formula::Unknown => T::from(self.unknown),
            Formula::Year => T::from(self.year.map_or(f64::NAN, f64::from)),
            Formula::ByYear(entries) => {
                self.value(Formula::entry_in(entries, self.year.unwrap_or(i32::MAX)))
            }
            Formula::Let(index) => self.named(*index),
            Formula::Binary { operator, operands } => {
                let left = self.value(&operands[0]);
                let right = self.value(&operands[1]);
                combine(*operator, left, right)
            }
            Formula::If(parts) => self.choice(parts),
            Formula::Call {
                function,
                arguments,
            } => self.call(*function, arguments),
            Formula::Reduced { kind, items } => Reduction::of(*kind, &self.values(items)),
            Formula::Measure(_)
            | Formula::At(_)
            | Formula::Tried(_)
            | Formula::Summary(_)
            | Formula::Window(_)
            | Formula::Pooled(_)
            | Formula::Draw(_)
            | Formula::Paired(_)
            | Formula::Finding(_)
            | Formula::Result(_) => self.leaves.leaf(formula),
        }
    }

    fn values(&mut self, formulas: &[Formula]) -> Vec<T> {
        formulas.iter().map(|own| self.value(own)).collect()
    }

    fn named(&mut self, index: usize) -> T {
        self.known.resize(self.lets.len(), None);
        if let Some(value) = self.known[index] {
            return value;
        }

        let value = self.value(&self.lets[index].value);
        self.known[index] = Some(value);
        value
    }

    /// A branch that no lane takes is not worked out.
    fn choice(&mut self, [condition, then, otherwise]: &[Formula; 3]) -> T {
        let condition = self.value(condition);

        let then = if condition.any(|lane| lane != 0.0) {
            self.value(then)
        } else {
            T::zero()
        };
        let otherwise = if condition.any(|lane| lane == 0.0) {
            self.value(otherwise)
        } else {
            T::zero()
        };

        let chosen = condition.magnitude().if_positive(then, otherwise);
        condition.zip(
            chosen,
            |test, chosen| if test.is_nan() { test } else { chosen },
        )
    }

    fn call(&mut self, function: Function, arguments: &[Formula]) -> T {
        let arguments = self.values(arguments);

        let mut numbers = Vec::with_capacity(arguments.len());
        let mut in_lane = |lane| {
            numbers.clear();
            numbers.extend(arguments.iter().map(|argument| argument.lane(lane)));

            let undefined = numbers.iter().copied().find(|number| number.is_nan());
            undefined.unwrap_or_else(|| function.apply(&numbers))
        };

        let varies = arguments
            .iter()
            .any(|argument| argument.any(|lane| lane != argument.lane(0)));
        if varies {
            T::from_fn(in_lane)
        } else {
            T::from(in_lane(0))
        }
    }
}

/// Each operator gets a loop of its own, with no branch in it.
fn combine<T: Batch>(operator: Operator, left: T, right: T) -> T {
    if T::WIDTH == 1 {
        left.zip(right, |left, right| operator.apply(left, right))
    } else {
        combine_lanes(operator, &left, &right)
    }
}

vectorized! {
    fn combine_lanes<T: Batch>(operator: Operator, left: &T, right: &T) -> T {
        macro_rules! each_of {
            ($($name:ident)*) => {
                match operator {
                    $(Operator::$name => left.zip(
                        *right,
                        #[inline(always)]
                        |left, right| Operator::$name.apply(left, right),
                    ),)*
                }
            };
        }

        each_of!(
            Add Subtract Multiply Divide Power Minimum Maximum
            Less LessOrEqual Greater GreaterOrEqual Equal NotEqual And Or
        )
    }
}
