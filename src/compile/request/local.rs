//! The request whose names are in scope, and its lets.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::outputs::findings;
use crate::compile::Compiler;
use crate::compile::declare::{LetRole, RequestBlock, a_block};
use crate::compile::reporter::{Checked, Reported, each};
use crate::compile::value::{Bulk, Located, Needs, Scalar, Unit, Value};
use crate::ir::{At, Finding, Formula, Let, RequestKind, Summary};
use crate::limits;

pub struct Local {
    request: usize,
    is_header: bool,
    /// The task's place in its pool.
    pub member: usize,
    /// What each let's name gives, once it has been asked for.
    values: Vec<Option<Checked<Located>>>,
    /// The value of each let that is a number.
    numbers: Vec<Option<Scalar>>,
    pub summaries: Vec<Summary>,
    /// Of a projection, once they are known.
    pub years: Option<Checked<RangeInclusive<i32>>>,
}

/// What the output must know of a let that is a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub unit: Unit,
    pub truth: bool,
    pub yearly: bool,
}

impl Local {
    pub fn new(request: usize, block: &RequestBlock, is_header: bool) -> Box<Self> {
        let (values, numbers) = (vec![None; block.lets.len()], vec![None; block.lets.len()]);
        Box::new(Self {
            request,
            is_header,
            member: 0,
            values,
            numbers,
            summaries: Vec::new(),
            years: None,
        })
    }

    pub fn of_member(request: usize, block: &RequestBlock, member: usize) -> Box<Self> {
        let mut local = Self::new(request, block, false);
        local.member = member;
        local
    }
}

/// What the lets of a request may read.
pub fn allowed_in(block: &RequestBlock) -> Needs {
    let of_an_equilibrium = Needs::RESULT | Needs::BY_YEAR | Needs::QUANTITIES | Needs::FINDING;
    match block.kind {
        RequestKind::Calculation | RequestKind::Network | RequestKind::Decision => Needs::RESULT,
        RequestKind::Rebuilding => Needs::RESULT | Needs::FINDING,
        RequestKind::Equilibrium if block.is_one_age() => of_an_equilibrium.without(Needs::FLEETS),
        RequestKind::Equilibrium | RequestKind::YieldCurve => of_an_equilibrium,
        RequestKind::Projection => Needs::OF_A_YEAR | Needs::SUMMARY,
    }
}

impl<'a> Compiler<'a> {
    pub fn request(&self) -> Option<&'a RequestBlock<'a>> {
        self.local
            .as_ref()
            .map(|local| &self.declared.requests[local.request])
    }

    pub fn is_in_header(&self) -> bool {
        self.local.as_ref().is_some_and(|local| local.is_header)
    }

    pub fn projected_years(&self) -> Option<Checked<RangeInclusive<i32>>> {
        self.local.as_ref()?.years.clone()
    }

    pub fn finding(&self, key: &str) -> Option<Scalar> {
        let is_meant = |&(name, finding, _): &(&str, Finding, Unit)| {
            name == key && finding != Finding::ShortfallReplicates
        };
        let (_, finding, unit) = findings(self.request()?).into_iter().find(is_meant)?;
        Some(Scalar::new(Formula::Finding(finding), unit, Needs::FINDING))
    }

    pub fn request_let(&mut self, index: usize) -> Checked<Located> {
        if let Some(value) = &self.local.as_ref().ok_or(Reported)?.values[index] {
            return value.clone();
        }
        let block = self.request().ok_or(Reported)?;
        let own = &block.lets[index];
        let value = self.enter(&own.name.text, own.name.span, |compiler| {
            let value = match own.role {
                LetRole::Written => compiler.evaluate(own.value),
                LetRole::Flag(flag) => compiler.status_flag(flag, own.value),
                LetRole::Ratio(flag) => {
                    compiler.request_let(block.let_named(flag.name()).ok_or(Reported)?)?;
                    compiler.status_ratio(own.value)
                }
            }?;
            compiler.keep_let(block, index, value)
        });
        self.local.as_mut().ok_or(Reported)?.values[index] = Some(value.clone());
        value
    }

    /// A let that the run must work out afresh is used by its index; any other stands in place.
    fn keep_let(&mut self, block: &RequestBlock, index: usize, value: Located) -> Checked<Located> {
        let is_number = match &value.value {
            Value::Map(entries)
                if value.value.is_by_year() && allowed_in(block).any_of(Needs::BY_YEAR) =>
            {
                entries
                    .iter()
                    .all(|(_, entry)| matches!(entry.value, Value::Scalar(_)))
            }
            // One that reads `at.ssb` has a value only within the `at` that uses it.
            Value::Scalar(scalar) => !scalar.needs.any_of(Needs::TRIED),
            _ => false,
        };
        if !is_number {
            return Ok(value);
        }
        let scalar = self.permitted(
            &value,
            &format!("a `let` in {}", a_block(block.settings.block.kind)),
            allowed_in(block),
        )?;
        self.check_years_read(&scalar, &value)?;
        if usize::from(scalar.bulk.depth) >= limits::DEPTH {
            return self.too_deep(value.span);
        }
        let stands_in_place = matches!(value.value, Value::Map(_))
            || scalar.constant().is_some()
            || scalar.needs.without(Needs::RESULT) == Needs::NOTHING;
        let used = if stands_in_place {
            value
        } else {
            value.with(Scalar {
                formula: Formula::Let(index),
                bulk: Bulk::above([scalar.bulk]),
                ..scalar.clone()
            })
        };
        self.hold_bytes(size_of::<Formula>() * scalar.bulk.count as usize);
        self.local.as_mut().ok_or(Reported)?.numbers[index] = Some(scalar);
        Ok(used)
    }

    pub(super) fn check_years_read(&mut self, scalar: &Scalar, value: &Located) -> Checked<()> {
        match self.projected_years() {
            Some(years) if scalar.needs.any_of(Needs::SAME_YEAR) => {
                self.check_same_years(scalar, &years?, value.span)
            }
            _ => Ok(()),
        }
    }

    /// A let that is no number keeps its place, with a value that nothing reads.
    pub(super) fn lets(&mut self, block: &RequestBlock) -> Checked<(Vec<Let>, Vec<Option<Shape>>)> {
        each((0..block.lets.len()).map(|index| self.request_let(index)))?;
        let numbers = &self.local.as_ref().ok_or(Reported)?.numbers;
        let shape = |scalar: &Scalar| {
            let yearly =
                block.kind == RequestKind::Projection && !scalar.needs.any_of(Needs::SUMMARY);
            Shape {
                unit: scalar.unit,
                truth: scalar.truth,
                yearly,
            }
        };
        let lets = numbers.iter().zip(&block.lets).map(|(number, own)| {
            let value = number
                .as_ref()
                .map_or(Formula::Constant(0.0), |scalar| scalar.formula.clone());
            (
                Let {
                    value,
                    span: own.name.span,
                },
                number.as_ref().map(shape),
            )
        });
        Ok(lets.unzip())
    }

    /// Of a let in scope that is a number.
    pub fn let_formula(&self, index: usize) -> Option<&Formula> {
        Some(&self.local.as_ref()?.numbers.get(index)?.as_ref()?.formula)
    }

    /// The formula with each let written out. A scalar's `bulk` is the size of this.
    pub fn without_lets(&self, formula: &Formula) -> Formula {
        let inner = |part: &Formula| self.without_lets(part);
        match formula {
            Formula::Let(index) => self
                .let_formula(*index)
                .map_or_else(|| formula.clone(), inner),
            Formula::ByYear(entries) => Formula::ByYear(
                entries
                    .iter()
                    .map(|(year, value)| (*year, inner(value)))
                    .collect(),
            ),
            Formula::At(at) => Formula::At(Arc::new(At {
                value: inner(&at.value),
                ..At::clone(at)
            })),
            Formula::Binary { operator, operands } => {
                Formula::binary(*operator, inner(&operands[0]), inner(&operands[1]))
            }
            Formula::If(parts) => Formula::If(Arc::new(parts.each_ref().map(inner))),
            Formula::Call {
                function,
                arguments,
            } => Formula::Call {
                function: *function,
                arguments: arguments.iter().map(inner).collect(),
            },
            _ => formula.clone(),
        }
    }
}
